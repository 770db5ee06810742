"""Read a table one row at a time, which is slower than `bulk.py` but names the line of any fault."""

import re
from array import array
from collections.abc import Sequence

from probare.errors import Refusal, quoted
from probare.spec.data.cells import (
    NumberNotation,
    RawCell,
    is_gap,
    is_number,
    is_summary,
    is_value,
    open_end,
    text_of_cell,
)
from probare.spec.data.segments import Segments
from probare.spec.data.shape import label_of
from probare.spec.data.text_rows import TextTable
from probare.spec.data.thousands import SplitThousands
from probare.spec.data.workbook import Sheet

DECIMAL_HINT = "set decimal: point or decimal: comma in the block"


def segments_of(table: TextTable | Sheet, needed: Sequence[int], *, is_whole: bool = False) -> Segments:
    spaced = isinstance(table, TextTable) and table.delimiter == "space"
    return Segments(table.layout, table.head, needed, spaced=spaced, is_whole=is_whole)


class RowReader:
    """This reads a table carefully, row by row, and names the line of any fault."""

    def __init__(
        self,
        table: TextTable | Sheet,
        number_columns: Sequence[int],
        text_columns: Sequence[int],
        notation: NumberNotation,
        skip_gaps: bool,
    ) -> None:
        self.table, self.notation, self.skip_gaps = table, notation, skip_gaps
        self.number_columns, self.text_columns = number_columns, text_columns
        self.numbers = [array("d") for _ in number_columns]
        self.texts: list[list[str]] = [[] for _ in text_columns]
        self.lines = array("q")
        self.gap_lines: list[int] = []
        self.blank_rows = 0
        self.open_ends: Sequence[float | None] = ()
        firsts = [label_of(cells) for _, cells in table.body]
        self.starts_with_values = sum(map(is_value, firsts)) > len(firsts) / 2
        self.segments = segments_of(table, number_columns)
        has_commas = isinstance(table, TextTable) and table.delimiter == "comma"
        body = table.body if has_commas else []
        self.thousands = SplitThousands(body, table.layout.columns, number_columns)

    def read(self) -> None:
        width, number, blank_run = self.table.layout.width, self.notation.number, 0
        notes, shortest = self.segments.notes, len(self.thousands.kinds) or width
        for line, cells in self.segments.readings(self.table.rows()):
            first = str(cells[0]).lstrip() if cells else ""
            if not cells or (first[:1] == "#" and self.is_comment(line, cells)):
                blank_run += 1
                continue
            # A sheet's table may start in any column, and a total's label often stands next to its number.
            first = first or label_of(cells)
            if first > "A" and is_summary(first, among_values=self.starts_with_values):
                self.note_summary(line, first)
                continue
            if line in notes:
                self.note_words(line, cells)
                continue
            if len(cells) > shortest:
                self.thousands.check(line, cells)
            if len(cells) != width:
                cells = self.fitted(line, cells)
            values = [number(cells[index]) for index in self.number_columns]
            if values.count(None) == 1 and self.open_ends:
                place = values.index(None)
                values[place] = open_end(cells[self.number_columns[place]], self.open_ends[place])
            if None in values:
                self.note_gap(line, cells[self.number_columns[values.index(None)]])
                continue
            for column, value in zip(self.numbers, values, strict=True):
                column.append(value or 0.0)
            for texts, index in zip(self.texts, self.text_columns, strict=True):
                texts.append(text_of_cell(cells[index]))
            self.lines.append(line)
            self.blank_rows, blank_run = self.blank_rows + blank_run, 0
        if not self.lines:
            raise Refusal("no row holds the numbers that are needed", "check the columns")

    def is_comment(self, line: int, cells: list[RawCell]) -> bool:
        """Say whether the cell starts a comment. A spreadsheet's #N/A is a gap, not a comment."""
        cell = text_of_cell(cells[0])
        if self.table.layout.shape.is_numbered_name(cells):
            return False
        if self.starts_with_values and re.match(r"#[-+]?\d", cell):
            cause = f"{quoted(cell)} may start a comment or a reading"
            raise Refusal(cause, "put a space after # to leave the row out, or remove the #", line=line)
        return cell == "#" or cell.startswith("# ")

    def note_summary(self, line: int, label: str) -> None:
        if not self.skip_gaps:
            cause = f"the row {quoted(label)} looks like a summary of the others, not a reading"
            raise Refusal(cause, "delete or rename it, or set gaps: skip to leave it out", line=line)
        self.gap_lines.append(line)

    def note_words(self, line: int, cells: list[RawCell]) -> None:
        """The hint does not offer `gaps: skip`, since the numbers above may belong to a preamble."""
        if not self.skip_gaps:
            text = quoted(" ".join(filter(None, map(text_of_cell, cells))))
            hint = 'start a note with "# "; if the numbers above it are settings, set first_line past them'
            raise Refusal(f"{text} is not a number or a row of readings", hint, line=line)
        self.gap_lines.append(line)

    def fitted(self, line: int, cells: list[RawCell]) -> list[RawCell]:
        width = self.table.layout.width
        delimiter = self.table.delimiter if isinstance(self.table, TextTable) else None
        overflows = delimiter is not None and any(text_of_cell(cell) for cell in cells[width:])
        # Between spaces an empty cell cannot be seen, and those after it would move left.
        if overflows or (delimiter == "space" and len(cells) < width):
            if self.skip_gaps and not (overflows and any(map(is_number, cells))):
                return [""] * width
            hint = (
                "a comma within a number needs quotes or another delimiter; check the row, or set delimiter"
            )
            hint = hint if overflows else "fill the gap, or set gaps: skip to leave such rows out"
            raise Refusal(f"this row has {len(cells)} cells, the table {width}", hint, line=line)
        return cells + [""] * (width - len(cells))

    def note_gap(self, line: int, cell: RawCell) -> None:
        if (
            is_number(cell)
            and NumberNotation("." if self.notation.mark == "," else ",", True).number(cell) is not None
        ):
            cause = f"{quoted(cell)} does not have the decimal mark {self.notation.mark!r} of the other rows"
            raise Refusal(cause, f"write them alike, or {DECIMAL_HINT}", line=line)
        if not self.skip_gaps:
            what = "the cell is empty" if cell == "" else f"{quoted(cell)} is not a number"
            cause = f"there is a gap in the data: {what}" if is_gap(cell) else what
            hint = "correct the row, or set gaps: skip to leave such rows out"
            # Leaving out the tests that were stopped would bias the rest.
            if re.match(r"[>≥]\s*\d", text_of_cell(cell)):
                hint = "write the number alone; if the test was stopped, mark that in another column"
            raise Refusal(cause, hint, line=line)
        self.gap_lines.append(line)
