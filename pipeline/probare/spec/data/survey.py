"""Survey every column of a data file, for someone who has yet to write its spec."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

from probare.errors import Refusal
from probare.formula.units import parse_unit
from probare.spec.data.cells import RawCell, is_gap, text_of_cell
from probare.spec.data.headings import split_heading, unit_in
from probare.spec.data.layout import ColumnName, Layout
from probare.spec.data.reader import FileColumns, Settings, notation_of, open_table, read_columns, reading
from probare.spec.data.text_rows import TextTable
from probare.spec.data.whole_layout import number_columns
from probare.spec.data.workbook import Sheet
from probare.spec.files import InputFile

MOST_MARKS = 8


@dataclass
class ColumnSurvey:
    """This sums up a column. Its `marks` stop being counted once there are too many to be marks."""

    heading: str
    is_numeric: bool
    least: float = math.inf
    most: float = -math.inf
    gaps: int = 0
    marks: Counter[str] = field(default_factory=Counter)

    def add(self, cell: RawCell, number: float | None) -> None:
        if len(self.marks) <= MOST_MARKS:
            self.marks[text_of_cell(cell)] += 1
        if number is None:
            self.gaps += self.is_numeric or is_gap(cell)
        else:
            self.least, self.most = min(self.least, number), max(self.most, number)


@dataclass(frozen=True)
class Survey:
    """`found` is the file as a block would read the column `chosen`, from 0, by its `name`.

    `fault` is what would stop that block unless it has `gaps: skip`.
    """

    layout: Layout
    columns: list[ColumnSurvey]
    chosen: int
    name: ColumnName
    found: FileColumns
    fault: Refusal | None


def survey(file: InputFile, settings: Settings) -> Survey:
    with reading(file):
        table = _any_table(file, settings)
        layout = table.layout
        numeric = [index for index in sorted(number_columns(table.body)) if index < layout.width]
        if not numeric:
            raise Refusal("no column holds numbers", "check delimiter; a table of words is read by tables")
        headings = [*layout.headings, *[""] * layout.width][: layout.width]
        chosen = _likeliest(numeric, headings, layout)
        number = notation_of(table, numeric, settings.decimal).number
    name, found, fault = _read(file, _name_of(headings[chosen]) or chosen + 1, chosen, settings)
    columns = [ColumnSurvey(heading, index in numeric) for index, heading in enumerate(headings)]
    readings, left_out = set(found.lines), set(found.gap_lines)
    with reading(file):
        for line, cells in table.rows():
            for column, cell in zip(columns, [*cells, *[""] * len(columns)], strict=False):
                if line in readings or (line in left_out and column is columns[chosen]):
                    column.add(cell, number(cell) if column.is_numeric and line in readings else None)
    return Survey(layout, columns, chosen, name, found, fault)


def _any_table(file: InputFile, settings: Settings) -> TextTable | Sheet:
    try:
        table = open_table(file, (), (), settings)
        if table.layout.width >= len(table.layout.shape.kinds):
            return table
    except Refusal as refusal:
        if refusal.cause.startswith("several sheets"):
            raise
    # The file may have no headings.
    return open_table(file, (1,), (), settings)


def _likeliest(numeric: list[int], headings: list[str], layout: Layout) -> int:
    """Choose the column for the example: a stress or a strain, or else the first that is no clock."""

    def merit(index: int) -> tuple[bool, ...]:
        unit = unit_in(split_heading(headings[index])[1])
        has_unit = unit is not None and bool(unit.factors)
        dimension = unit.dimension if unit and has_unit else None
        is_clock = dimension == parse_unit("s").dimension or (index == 0 and layout.shape.has_clock)
        is_strain = has_unit and not dimension
        return dimension == parse_unit("Pa").dimension, is_strain, not is_clock, has_unit, index > 0

    return max(numeric, key=merit)


def _name_of(heading: str) -> str:
    """A spec would take a heading of digits for a column's number."""
    name, unit = split_heading(heading)
    name = name if unit_in(unit) is not None else heading
    return name if any(map(str.isalpha, name)) and not name.startswith("=") else ""


def _read(
    file: InputFile, name: ColumnName, position: int, settings: Settings
) -> tuple[ColumnName, FileColumns, Refusal | None]:
    try:
        return name, read_columns(file, [name], [], settings), None
    except Refusal as refusal:
        if "gaps: skip" in refusal.hint:
            return name, read_columns(file, [name], [], replace(settings, skip_gaps=True)), refusal
        if isinstance(name, str) and refusal.line is None:
            return _read(file, position + 1, position, settings)
        raise
