"""Read every column of a data file as cells, for one of the engineer's tables."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from probare import limits
from probare.errors import Refusal, quoted
from probare.spec.data.cells import NumberNotation, RawCell, is_summary, text_of_cell
from probare.spec.data.headings import states_unit
from probare.spec.data.reader import Settings, found_settings, notation_of, open_table, reading
from probare.spec.data.row_by_row import segments_of
from probare.spec.data.segments import Outline
from probare.spec.data.shape import WORD, Row, label_of
from probare.spec.data.text_rows import TextTable
from probare.spec.data.whole_layout import number_columns
from probare.spec.data.workbook import Sheet
from probare.spec.files import InputFile

DoubtfulRows: TypeAlias = Literal["refuse", "keep", "skip"]

_TOTAL = re.compile(r"(?i)(?:grand |sub-?)?totals?\b|sum of\b|итог[ои]?\b|всего\b|[Σ∑]$")
DOUBT_HINT = "delete it, or set doubtful_rows: keep to take such rows as data, or skip to leave them out"


@dataclass(frozen=True)
class FileCells:
    """These are a file's cells by column. `percentages` are those that a workbook shows as such."""

    headings: tuple[str, ...]
    columns: list[Sequence[RawCell]]
    lines: list[int]
    blank_rows: int
    skipped_lines: list[int]
    settings: Settings
    notation: NumberNotation
    # By line, and column from 0.
    percentages: frozenset[tuple[int, int]]
    outline: Outline


def is_total(cell: str) -> bool:
    return bool(_TOTAL.match(cell))


def read_cells(file: InputFile, settings: Settings, doubtful: DoubtfulRows) -> FileCells:
    with reading(file):
        table = open_table(file, (), (), settings)
        layout = table.layout
        numeric = [index for index in number_columns(table.body) if index < layout.width]
        # A column with no unit proves less about the decimal mark: 1.2 may be a member's number.
        with_units = [index for index in numeric if states_unit(layout.headings[index])]
        notation = notation_of(table, with_units or numeric, settings.decimal)
        segments = segments_of(table, [index for index in numeric if index], is_whole=True)
        # With `keep`, the spec has said that every row is data.
        source = table.rows() if doubtful == "keep" else segments.readings(table.rows())
        rows, lines, blank_rows, skipped = _rows(table, source, segments.notes, doubtful)
        if doubtful != "keep" and _ends_in_sums(rows, notation):
            if doubtful == "refuse":
                raise Refusal("this row looks like the sum of the others", DOUBT_HINT, line=lines[-1])
            rows.pop()
            skipped = sorted([*skipped, lines.pop()])
        percentages = table.percent_cells if isinstance(table, Sheet) else frozenset()
        found = found_settings(table, notation)
        columns: list[Sequence[RawCell]] = list(zip(*rows, strict=True))
        return FileCells(
            layout.headings,
            columns,
            lines,
            blank_rows,
            skipped,
            found,
            notation,
            percentages,
            segments.outline,
        )


def _rows(
    table: TextTable | Sheet, source: Iterable[Row], notes: set[int], doubtful: DoubtfulRows
) -> tuple[list[list[RawCell]], list[int], int, list[int]]:
    """Return the rows, their lines, the count of blank lines among them, and the lines left out."""
    rows: list[list[RawCell]] = []
    lines: list[int] = []
    skipped: list[int] = []
    width, blank_rows, blank_run = table.layout.width, 0, 0
    firsts = [text_of_cell(cells[0]) for _, cells in table.body]
    # Bar sizes are written #3, #4 and so on.
    all_numbered = all(re.match(r"#\d", first) for first in firsts)
    headings = [heading.partition(" [")[0] for heading in table.layout.headings]
    shape = table.layout.shape
    for line, cells in source:
        first = label_of(cells)
        is_remark = text_of_cell(cells[0])[:2] in ("#", "# ") if cells else False
        is_named = is_remark and shape.is_numbered_name(cells)
        is_remark = is_remark and not is_named
        if not first or is_remark:
            blank_run += 1
            continue
        doubt = ""
        if is_summary(first, among_values=True) or is_total(first):
            doubt = "a summary of the others"
        elif first[0] == "#" and not (all_numbered or is_named):
            doubt = "a comment"
        elif line in notes or (
            width > 1 and (blank_run or len(cells) == 1) and not any(map(text_of_cell, cells[1:]))
        ):
            doubt = "a note or a title"
        elif first.partition(" [")[0] == headings[0] and width > 1 and _repeats(cells, headings):
            doubt = "the headings again"
        if doubt and doubtful == "refuse":
            raise Refusal(f"the row {quoted(first)} looks like {doubt}", DOUBT_HINT, line=line)
        if doubt and doubtful == "skip":
            skipped.append(line)
            continue
        rows.append(cells if len(cells) == width else _fitted(table, line, cells))
        lines.append(line)
        blank_rows, blank_run = blank_rows + blank_run, 0
        if len(rows) * width > limits.TABLE_CELLS:
            raise Refusal(f"a table has at most {limits.TABLE_CELLS} cells", "export fewer rows or columns")
    if not rows:
        raise Refusal("there are no rows under the headings", "check first_line")
    return rows, lines, blank_rows, skipped


def _ends_in_sums(rows: Sequence[Sequence[RawCell]], notation: NumberNotation) -> bool:
    """Say whether the last row has no first cell, and only the sums of its columns, as a total with no label."""
    *others, last = rows
    if len(others) < 2 or text_of_cell(last[0]):
        return False

    def is_sum(index: int) -> bool:
        total, number = sum(notation.number(row[index]) or 0 for row in others), notation.number(last[index])
        return number is not None and math.isclose(number, total, rel_tol=1e-3)

    filled = [index for index, cell in enumerate(last) if text_of_cell(cell)]
    return (
        all(map(is_sum, filled))
        and any(notation.number(last[index]) for index in filled)
        and all(text_of_cell(row[0]) for row in others)
    )


def _repeats(cells: Sequence[RawCell], headings: Sequence[str]) -> bool:
    return all(
        text_of_cell(cell).partition(" [")[0] == heading
        for cell, heading in zip(cells, headings, strict=False)
    )


def _fitted(table: TextTable | Sheet, line: int, cells: list[RawCell]) -> list[RawCell]:
    """A cell too many or too few in a text file would move the others into the wrong columns."""
    width = table.layout.width
    if any(map(text_of_cell, cells[width:])):
        hint = "give every column a heading; a decimal comma needs a delimiter other than the comma"
        raise Refusal(f"this row has {len(cells)} cells, but there are {width} headings", hint, line=line)
    # LabVIEW heads a last column of comments, and writes no cell for it.
    omits_comment = table.layout.headings[len(cells) :] == ("Comment",) and table.layout.shape.lead != WORD
    if len(cells) < width and isinstance(table, TextTable) and not omits_comment:
        hint = "give every row all its cells, even the empty ones; check delimiter"
        raise Refusal(f"this row has {len(cells)} cells, but there are {width} headings", hint, line=line)
    return (cells + [""] * width)[:width]
