"""Lay a Table out for the page, or write it as CSV."""

import csv
import io
from dataclasses import dataclass

from markupsafe import Markup

from probare.formula.quantity import Quantity
from probare.report.fonts import text_width
from probare.report.language import Language
from probare.report.runs import Run, html, plain_text
from probare.worksheet.items import Cell, Column, Complement, Joined, Rounded, Table

# The text width, and a cell's padding, in ems of the table's font.
_PAGE_EMS = 49.0
_PADDING_EMS = 1.0
# Text that follows a column of numbers is set off from it.
_SET_OFF_EMS = 0.85
_BOLD = 1.12
_EM_MM = 3.35


@dataclass(frozen=True)
class Grid:
    """A part of a table that fits the page. Each cell is its HTML, and whether it is a number."""

    headings: list[tuple[Markup, bool]]
    rows: list[tuple[bool, list[tuple[Markup, bool]]]]


def _in_column(cell: Cell, column: Column) -> Cell:
    if isinstance(cell, Rounded) and isinstance(cell.value, Quantity) and column.unit.factors:
        return Rounded(cell.value.value_in(column.unit), cell.digits)
    return cell.value_in(column.unit) if isinstance(cell, Quantity) and column.unit.factors else cell


def _heading(column: Column, language: Language) -> list[Run]:
    return language.runs(
        Joined((column.heading, ", ", column.unit), "") if column.unit.factors else column.heading
    )


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Quantity | Rounded | Complement) and not isinstance(cell, bool)


def _narrowest(runs: list[Run]) -> float:
    """Measure the longest word, counting at most 12 ems because a longer word may be broken."""
    return min(12.0, max(text_width(word) for word in "".join(run.text for run in runs).split(" ")))


def narrowest_mm(runs: list[Run]) -> float:
    return (_narrowest(runs) + _PADDING_EMS + 0.2) * _EM_MM


def grids(table: Table, language: Language) -> list[Grid]:
    shown = table.rows[: table.shown]
    headings = [_heading(column, language) for column in table.columns]
    cells = [
        [language.runs(_in_column(*pair)) for pair in zip(row, table.columns, strict=True)] for row in shown
    ]
    indices = range(len(headings))
    numeric = [any(_is_number(row[i]) for row in shown) for i in indices]
    weights = [_BOLD if n in table.emphasis else 1 for n in range(len(cells))]
    widths = [
        max(
            [_BOLD * _narrowest(headings[i])]
            + [w * _narrowest(row[i]) for w, row in zip(weights, cells, strict=True)]
        )
        + _PADDING_EMS
        + (_SET_OFF_EMS if i and numeric[i - 1] and not numeric[i] else 0)
        for i in indices
    ]
    return [
        Grid(
            [(html(headings[i]), numeric[i]) for i in part],
            [
                (n in table.emphasis, [(html(row[i]), numeric[i]) for i in part])
                for n, row in enumerate(cells)
            ],
        )
        for part in _column_groups(widths, table.key_columns)
    ]


def _column_groups(widths: list[float], keys: int) -> list[list[int]]:
    """Split the columns into as few groups as fit the page, of about equal length."""
    others = list(range(keys, len(widths)))
    for count in range(1, len(others) + 1):
        length = -(-len(others) // count)
        groups = [[*range(keys), *others[start : start + length]] for start in range(0, len(others), length)]
        if length == 1 or all(sum(widths[i] for i in group) <= _PAGE_EMS for group in groups):
            return groups
    return [list(range(len(widths)))]


def csv_bytes(table: Table, language: Language) -> bytes:
    """Write a table with its numbers at full precision. The byte order mark makes spreadsheets read UTF-8."""

    def written(cell: Cell) -> str | float:
        match cell:
            case Rounded(value):
                return written(value)
            case Complement(probability):
                return 1 - probability
            case Quantity(magnitude, unit):
                return f"{float(magnitude)!r} {unit}".rstrip()
            case float():
                return float(cell)
            case int() if not isinstance(cell, bool):
                return cell
        return "" if cell is None else inert(language.text(cell))

    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(inert(plain_text(_heading(column, language))) for column in table.columns)
    writer.writerows(
        [written(_in_column(*pair)) for pair in zip(row, table.columns, strict=True)] for row in table.rows
    )
    return stream.getvalue().encode("utf-8-sig")


def inert(text: str) -> str:
    """Escape text that a spreadsheet would otherwise run as a formula."""
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r") else text
