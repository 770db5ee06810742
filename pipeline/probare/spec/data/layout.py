"""Find where the headings and the numbers are in the first rows of a table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import TypeAlias

from probare.errors import Refusal, quoted
from probare.spec.data.cells import RawCell, is_gap, is_number, is_value, text_of_cell
from probare.spec.data.heading_rows import (
    Headings,
    headings_above,
    named_headings,
    past_numeric_settings,
    past_settings,
    refuse_two_units,
    with_continuations,
    with_labelled_units,
    with_lower_units,
)
from probare.spec.data.headings import matching_columns, states_unit
from probare.spec.data.shape import VALUE, WORD, Row, RowShape, is_comment, kinds_of, shape_of

ColumnName: TypeAlias = str | int

SAMPLE_ROWS = 500


@dataclass(frozen=True)
class Layout:
    """This says where a table's parts are. A line is 0 if the table has no such part."""

    first_line: int
    width: int
    headings: tuple[str, ...]
    columns: tuple[int, ...]
    shape: RowShape
    names_line: int = 0
    units_line: int = 0
    # The first of the lines under the headings that were judged to be settings.
    settings_line: int = 0
    # The columns whose unit comes from the preamble.
    implied_units: frozenset[int] = frozenset()
    # The first rows, each with its label, if they are taken as readings but may be titles.
    possible_titles: tuple[tuple[int, str], ...] = ()


def usual_width(rows: Sequence[Row], shape: RowShape | None = None) -> int:
    """Return the commonest length of the rows that hold numbers, other than labelled settings."""
    shape = shape or shape_of(rows)
    numeric = [cells for _, cells in reversed(rows) if any(map(is_number, cells))]
    widths = Counter(len(cells) for cells in numeric if not shape.is_labelled(cells))
    return (widths or Counter(map(len, numeric))).most_common(1)[0][0] if numeric else 0


def find_layout(
    rows: Sequence[Row], wanted: Sequence[ColumnName], first_line: int | None, *, spaced: bool = False
) -> Layout:
    """Find a table's headings and first row of numbers.

    Refusals carry a line but no file. In a `spaced` table any title splits into cells.
    """
    shape = shape_of([row for row in rows if row[0] >= (first_line or 0)])
    if not (width := usual_width(rows, shape)):
        raise Refusal(
            "the file holds no numbers",
            f"check delimiter and encoding, or sheet; set first_line if they start after line {SAMPLE_ROWS}",
        )
    names = [name for name in wanted if isinstance(name, str)]
    if first_line is not None:
        start = next((index for index, (line, _) in enumerate(rows) if line >= first_line), len(rows))
        head = rows[:start]
        found = named_headings(head, names, shape, width) if names else headings_above(head, shape)
    elif names:
        found = named_headings(rows, names, shape, width)
        shape = shape_of(rows[found.end :]) if shape.lead == WORD else shape
        start = past_settings(rows, found.end, shape)
    else:
        numbers = [number - 1 for number in wanted if isinstance(number, int)]
        start = _first_numbers(rows, numbers, shape)
        found = headings_above(rows[:start], shape)
        if earlier := _first_segment(rows, found, shape):
            start, found = earlier, headings_above(rows[:earlier], shape)
    if first_line is None:
        start = past_numeric_settings(rows, start, found, shape)
    if start >= len(rows):
        raise Refusal("there are no rows of numbers", "check first_line and the column names")
    found, width = with_lower_units(found, rows[:start]), usual_width(rows[start:], shape)
    refuse_two_units(found, rows)
    if spaced and not names and len(found.texts) != width:
        found = Headings()
    headings = with_labelled_units(found, rows[:start])
    filled = len(headings) - next((i for i, heading in enumerate(reversed(headings)) if heading), 0)
    width = filled if names else max(width, filled)
    return Layout(
        rows[start][0],
        width,
        with_continuations(headings, found, rows[:start]),
        tuple(_column(name, headings, width, rows[start][0]) for name in wanted),
        shape,
        0 if found.names is None else rows[found.names][0],
        0 if found.units is None else rows[found.units][0],
        rows[found.end][0] if first_line is None and 0 < found.end < start else 0,
        frozenset(index for index, text in enumerate(found.texts) if text != headings[index]),
        _possible_titles(rows[start:], shape) if first_line is None and filled < width else (),
    )


def _possible_titles(body: Sequence[Row], shape: RowShape) -> tuple[tuple[int, str], ...]:
    """With no headings, "Rig,4" has the shape of "S1,250". Only its label is unlike those of the rest."""
    labels = [(line, text_of_cell(cells[0])) for line, cells in body]
    titles = tuple(takewhile(lambda row: re.fullmatch(r"[^\d#]+", row[1]), labels))
    others = [re.sub(r"\d+", "0", label) for _, label in labels[len(titles) :]]
    return titles if shape.lead != VALUE and len(others) > len(titles) and len(set(others)) == 1 else ()


def _column(name: ColumnName, headings: Sequence[str], width: int, line: int) -> int:
    if isinstance(name, int):
        if name > width:
            raise Refusal(f"there is no column {name}: the table has {width}", "check delimiter", line=line)
        if str(name) in headings and headings.index(str(name)) != name - 1:
            raise Refusal(f"{name} is both a column's number and another's heading", "rename that column")
        return name - 1
    found = matching_columns(name, headings)
    if len(found) > 1:
        numbers = " and ".join(str(index + 1) for index in found)
        raise Refusal(f"{quoted(name)} fits columns {numbers}", "give the column by its number")
    return found[0]


def _first_numbers(rows: Sequence[Row], wanted: Sequence[int], shape: RowShape) -> int:
    """Find where the numbers start when no heading is named. A faulty first row must not pass as a title."""
    patterns = [frozenset(i for i, cell in enumerate(cells) if is_value(cell)) for _, cells in rows]
    usual = frozenset(shape.value_columns) or Counter(filter(None, reversed(patterns))).most_common(1)[0][0]
    full = [index for index, pattern in enumerate(patterns) if pattern >= usual]
    # Among its settings a channel may have a date, which is a value but no number.
    full = [index for index in full if any(map(is_number, rows[index][1]))] or full
    start = next((index for index in full if not shape.is_labelled(rows[index][1])), full[0])
    # Labelled rows of numbers are a preamble only if a row of words, such as the headings, follows them.
    between = (cells for _, cells in rows[full[0] : start])
    if not any(kinds_of(cells).startswith(2 * WORD) and not shape.holds_values(cells) for cells in between):
        start = full[0]
    width = len(rows[start][1])
    while start:
        line, cells = rows[start - 1]
        above = rows[start - 2][1] if start > 1 and is_comment(cells) else cells
        is_past_remark = (
            above is not cells
            and any(map(is_number, above))
            and not any(states_unit(text_of_cell(cell)) for cell in cells)
        )
        if (
            shape.holds_values(above)
            and (shape.has_mark(above) or (is_past_remark and shape.has_signs_of_reading(above)))
            and not is_comment(above)
        ):
            start -= 1
            continue
        if text_of_cell(cells[0]).startswith("# ") and not shape.is_numbered_name(cells):
            break
        # A labelled row is a setting if there are headings further up; otherwise it may be the headings.
        is_apart = rows[start][0] > line + 1 and shape.stands_apart(cells)
        if (is_apart or shape.is_no_reading(cells) or shape.is_statistic(cells)) and (
            start > 1 or not patterns[start - 1]
        ):
            break
        if len(cells) != width:
            # A short or long row of numbers right under the headings is a faulty row, not a title.
            under_headings = start > 1 and len(rows[start - 2][1]) == width
            if not (under_headings and patterns[start - 1]):
                break
            start -= 1
            continue
        chosen = [cells[index] for index in wanted if index < width]
        if chosen and all(map(is_number, chosen)) and usual & set(wanted) <= patterns[start - 1]:
            if usual - patterns[start - 1] and not all(is_gap(cells[i]) for i in usual - patterns[start - 1]):
                cause = "this row may be a heading or the first row of numbers"
                raise Refusal(cause, "set first_line to the line where the numbers start", line=line)
        elif not (patterns[start - 1] & usual or _looks_like_faulty_numbers(cells, usual)):
            break
        start -= 1
    return start


def _first_segment(rows: Sequence[Row], found: Headings, shape: RowShape) -> int:
    """Find readings under the same headings further up, as when a channel was off in the first segment.

    Return the index of the first of them, or 0 if there are none.
    """
    if found.names is None:
        return 0
    top = next(index for index, (_, cells) in enumerate(rows) if cells == rows[found.names][1])
    readings = (
        index
        for index, (_, cells) in enumerate(rows[top + 1 : found.names], top + 1)
        if shape.holds_values(cells) and not (shape.is_labelled(cells) or is_comment(cells))
    )
    return next(readings, 0)


def _looks_like_faulty_numbers(cells: Sequence[RawCell], columns: frozenset[int]) -> bool:
    texts = [text_of_cell(cells[index]) for index in columns]
    return all(is_gap(text) or re.fullmatch(r"[-+]?[\d.,]+\S*", text) for text in texts) and any(
        text not in ("", "-") and not re.match(r"#\s*[^\W\d_][a-zа-я]", text) for text in texts
    )
