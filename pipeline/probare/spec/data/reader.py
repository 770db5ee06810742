"""Read columns of a data file as arrays, with a record of how the file was read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from probare.errors import Refusal, quoted
from probare.numerics.arrays import Array
from probare.spec.data.bulk import read_in_bulk
from probare.spec.data.cells import (
    NumberNotation,
    proven_marks,
    reads_either_way,
)
from probare.spec.data.layout import ColumnName
from probare.spec.data.row_by_row import DECIMAL_HINT, RowReader
from probare.spec.data.segments import Outline
from probare.spec.data.summaries import summary_rows
from probare.spec.data.text_rows import TextTable, open_text
from probare.spec.data.workbook import Sheet, is_workbook, open_sheet
from probare.spec.files import InputFile


@dataclass(frozen=True)
class Settings:
    """These are the spec's statements about a file. Whatever is None is detected from the file."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    first_line: int | None = None
    skip_gaps: bool = False
    # For each numeric column, the infinity that an empty cell stands for, if it may be empty.
    open_ends: tuple[float | None, ...] = ()


@dataclass(frozen=True)
class FileColumns:
    """These are the columns read from a file, in the order asked for.

    `positions` and `headings` list numbers before texts.
    """

    numbers: list[Array]
    texts: list[list[str]]
    positions: tuple[int, ...]
    headings: tuple[str, ...]
    lines: Sequence[int]
    blank_rows: int
    gap_lines: list[int]
    # As found, or as the spec set them.
    settings: Settings
    # Positions whose cells a workbook shows as percentages; their numbers are fractions.
    percentages: frozenset[int]
    # For a look at the columns that were not asked for.
    table: TextTable | Sheet
    outline: Outline = field(default_factory=Outline)
    # Positions whose unit is stated only in the preamble.
    implied_units: frozenset[int] = frozenset()


def read_columns(
    file: InputFile, numeric: Sequence[ColumnName], textual: Sequence[ColumnName], settings: Settings
) -> FileColumns:
    with reading(file):
        return _read(file, numeric, textual, settings)


@contextmanager
def reading(file: InputFile) -> Iterator[None]:
    """Place the refusals that are raised inside in this file."""
    try:
        yield
        file.confirm_unchanged()
    except Refusal as refusal:
        refusal.file = file.name
        raise
    except OSError as error:
        raise Refusal(f"cannot read the file: {error.strerror}", file=file.name) from None


def open_table(
    file: InputFile, numeric: Sequence[ColumnName], textual: Sequence[ColumnName], settings: Settings
) -> TextTable | Sheet:
    """Find the named columns, or all of them if none is named."""
    table: TextTable | Sheet
    if is_workbook(file):
        for name in ("encoding", "delimiter"):
            if getattr(settings, name) is not None:
                raise Refusal(f"{name} is given, but this is a workbook", f"remove {name}")
        table = open_sheet(file, [*numeric, *textual], settings.sheet, settings.first_line)
    elif settings.sheet is not None:
        raise Refusal("sheet is given, but this is not a workbook", "remove sheet")
    else:
        table = open_text(
            file,
            numeric,
            textual,
            settings.encoding,
            settings.delimiter,
            settings.decimal,
            settings.first_line,
        )
    return table


def found_settings(table: TextTable | Sheet, notation: NumberNotation) -> Settings:
    return Settings(
        sheet=table.name if isinstance(table, Sheet) else None,
        encoding=table.encoding if isinstance(table, TextTable) else None,
        delimiter=table.delimiter if isinstance(table, TextTable) else None,
        decimal="point" if notation.mark == "." else "comma",
        first_line=table.layout.first_line,
    )


def _read(
    file: InputFile, numeric: Sequence[ColumnName], textual: Sequence[ColumnName], settings: Settings
) -> FileColumns:
    table = open_table(file, numeric, textual, settings)
    layout = table.layout
    number_columns, text_columns = layout.columns[: len(numeric)], layout.columns[len(numeric) :]
    notation = notation_of(table, number_columns, settings.decimal)
    rows = RowReader(table, number_columns, text_columns, notation, settings.skip_gaps)
    rows.open_ends = settings.open_ends
    bulk = (
        read_in_bulk(table, number_columns, notation, rows.thousands)
        if isinstance(table, TextTable) and not textual and not any(settings.open_ends)
        else None
    )
    if bulk is None:
        rows.read()
    numbers = bulk.numbers if bulk else [np.array(values) for values in rows.numbers]
    lines, outline = (bulk.lines, bulk.outline) if bulk else (rows.lines, rows.segments.outline)
    outline.taken += [row for row in summary_rows(table.body, lines, numbers) if row not in outline.taken]
    return FileColumns(
        numbers,
        rows.texts,
        layout.columns,
        tuple(layout.headings[index] if index < len(layout.headings) else "" for index in layout.columns),
        lines,
        bulk.blank_rows if bulk else rows.blank_rows,
        rows.gap_lines,
        found_settings(table, notation),
        table.percent_columns if isinstance(table, Sheet) else frozenset(),
        table,
        outline,
        layout.implied_units,
    )


def notation_of(table: TextTable | Sheet, columns: Sequence[int], stated: str | None) -> NumberNotation:
    if stated:
        return NumberNotation("." if stated == "point" else ",", certain=True)
    # The settings in a later segment's heading may have another decimal mark than the readings.
    body = [row for row in table.body if not table.layout.shape.is_no_reading(row[1])]
    wanted = [(line, cells[index]) for line, cells in body for index in columns if index < len(cells)]
    if marks := proven_marks(cell for _, cell in wanted):
        return NumberNotation(marks[0], certain=True)
    # Spreadsheets separate with semicolons because their decimal mark is the comma.
    usual = "," if isinstance(table, TextTable) and table.delimiter == "semicolon" else "."
    # Other columns prove less: 1.2 may be a specimen's number.
    elsewhere = set(proven_marks(cell for _, cells in body for cell in cells))
    if len(elsewhere) == 1:
        mark = elsewhere.pop()
        if mark == usual or not any(usual in str(cell) for _, cell in wanted if reads_either_way(cell)):
            return NumberNotation(mark, certain=True)
        usual = mark
    for line, cell in wanted:
        if reads_either_way(cell) and usual not in str(cell):
            cause = f"in {quoted(cell)} the mark may be decimal, or may separate thousands"
            raise Refusal(cause, DECIMAL_HINT, line=line)
    return NumberNotation(usual, certain=False)
