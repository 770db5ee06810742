"""Find the headings and the row of units of a table that is read whole, words and all."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from probare.errors import Refusal, quoted
from probare.spec.data.cells import RawCell, is_gap, is_number, text_of_cell
from probare.spec.data.heading_rows import numbers_the_columns
from probare.spec.data.headings import bare_unit, has_name_and_unit, split_heading, unit_in
from probare.spec.data.layout import Layout, find_layout
from probare.spec.data.shape import WORD, Row, is_comment, kinds_of, shape_of

# Analysis programs write these in a row of units.
_NO_UNIT = re.compile(r"(?i)|[-–—1]|text|unitless|yes/no|текст")
_FIRST_LINE = "set first_line to the line of the first row under the headings and units"


def whole_layout(rows: Sequence[Row], first_line: int | None) -> Layout:
    """Find the headings from the top, or, in an instrument's file, by going up from its numbers."""
    try:
        layout = _from_the_top(rows, first_line)
    except Refusal:
        if upward := _from_the_numbers(rows, first_line):
            return upward
        raise
    first = next(cells for line, cells in rows if line == layout.first_line)
    is_data = is_comment(first) or layout.shape.has_signs_of_reading(first) or all(map(is_gap, first))
    is_data = is_data or kinds_of(first) == layout.shape.kinds
    is_sound = is_data and layout.width >= len(layout.shape.kinds) and first_line is None
    if layout.shape.lead == WORD:
        return layout
    upward = _from_the_numbers(rows, first_line)
    is_better = upward and (upward.first_line > layout.first_line or upward.units_line > layout.units_line)
    if upward and is_sound:
        is_better = (
            upward.names_line == layout.names_line and upward.settings_line > 0 and not is_comment(first)
        )
    if upward and upward.implied_units and upward.first_line == layout.first_line:
        return upward
    return upward if upward and is_better else layout


def _from_the_numbers(rows: Sequence[Row], first_line: int | None) -> Layout | None:
    try:
        layout = find_layout(rows, [1], first_line)
    except Refusal:
        return None
    headings = [word_of_cell(heading) for heading in layout.headings[: layout.width]]
    if len(headings) < layout.width - 1 or not headings or any(map(is_number, headings)):
        return None
    # Among words, or in one column, nothing but units tells a heading from a faulty row.
    if (layout.shape.lead == WORD or layout.width == 1) and not layout.units_line:
        return None
    headings = headings[: max(_filled(headings), default=0) + 1]
    for index, heading in enumerate(headings):
        name, unit = split_heading(heading)
        # A logger writes TS under its time stamps and RN under the numbers of its records.
        if unit is not None and (_NO_UNIT.fullmatch(unit) or unit in ("TS", "RN")):
            headings[index] = name
    return replace(layout, width=len(headings), headings=tuple(headings), columns=tuple(range(len(headings))))


def _from_the_top(rows: Sequence[Row], first_line: int | None) -> Layout:
    """Take the first row that is as full as the others for the headings, or the one above `first_line`."""
    if len(rows) < 2:
        raise Refusal("a table needs a row of headings, and rows under it", "check delimiter, or sheet")
    if first_line is None:
        top = _heading_row(rows)
        has_units = _is_units(rows[top + 1 :], sure=False)
        start = top + 1 + has_units
    else:
        start = next((index for index, (line, _) in enumerate(rows) if line >= first_line), len(rows))
        has_units = start > 1 and _is_units(rows[start - 1 :], sure=True)
        top = start - 1 - has_units
    if top < 0:
        raise Refusal("there are no headings above first_line", "add a row of headings, or " + _FIRST_LINE)
    if start >= len(rows):
        raise Refusal("there are no rows under the headings", "check first_line", line=rows[top][0])
    headings = [word_of_cell(cell).removeprefix("# ") for cell in rows[top][1]]
    if has_units:
        headings = _with_units(headings, rows[top + 1])
    if first_line is None and _heads_numbers(rows[start:]):
        raise Refusal("this row may be headings, units or data", _FIRST_LINE, line=rows[start][0])
    width = max(_filled(headings), default=0) + 1
    lines = rows[top][0], rows[top + 1][0] if has_units else 0
    settings_line = rows[start][0] if first_line is None and numbers_the_columns(rows[start:]) else 0
    body, columns = rows[start + bool(settings_line) :], tuple(range(width))
    return Layout(body[0][0], width, tuple(headings[:width]), columns, shape_of(body), *lines, settings_line)


def word_of_cell(cell: RawCell) -> str:
    """Write a cell's text as a spec would hold it, so that words that look alike are equal."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", unicodedata.normalize("NFC", text_of_cell(cell))).strip()


def number_columns(rows: Sequence[Row]) -> list[int]:
    """List the columns in which most filled cells are numbers."""
    balance: Counter[int] = Counter()
    for _, cells in rows:
        for index, cell in enumerate(cells):
            balance[index] += 1 if is_number(cell) else 0 if is_gap(cell) else -1
    return [index for index, count in balance.items() if count > 0]


def _filled(cells: Sequence[RawCell]) -> list[int]:
    return [index for index, cell in enumerate(cells) if text_of_cell(cell)]


def _heading_row(rows: Sequence[Row]) -> int:
    counts = [len(_filled(cells)) for _, cells in rows]
    tally = Counter(counts[len(rows) // 2 :])
    usual = max(tally, key=lambda count: (tally[count], count))
    # A corner cell may be empty, but a row with one cell above several columns is a title.
    least = max(usual - 1, min(max(tally), 2))
    fitting = [
        index
        for index, (_, cells) in enumerate(rows)
        if counts[index] >= (max(usual, least) if text_of_cell(cells[0]) else least)
    ]
    top = fitting[0]
    # Particulars such as "Project, Bridge" stand apart from the table, or are narrower than its headings.
    for index in fitting[1:]:
        # The same headings again start a second segment, however few cells the rows of the first fill.
        if any(map(is_number, rows[index][1])) or rows[index][1] == rows[top][1]:
            break
        stands_apart = rows[index][0] > rows[index - 1][0] + 1 and _heads_numbers(rows[index:])
        is_wider = _filled(rows[index][1])[-1] > _filled(rows[top][1])[-1] and _heads_numbers(rows[index:])
        if (stands_apart or is_wider) and not _is_units(rows[index:], sure=False):
            top = index
    if any(map(is_number, rows[top][1])):
        cause = "the headings should be here, but this row holds numbers"
        raise Refusal(cause, f"add a row of headings, or {_FIRST_LINE}", line=rows[top][0])
    return top


def _heads_numbers(rows: Sequence[Row]) -> bool:
    """Say whether the first row has no number, but a word above a column of numbers."""
    cells = rows[0][1]
    above = (cells[index] for index in number_columns(rows[1:]) if index < len(cells))
    return not any(map(is_number, cells)) and not all(map(is_gap, above))


def _is_units(rows: Sequence[Row], *, sure: bool) -> bool:
    """Say whether the first row holds units. It is `sure` if the spec says that the row is no data.

    Names such as W1 or A read as units too, so only the cells above numbers can tell.
    """
    if len(rows) < 2:
        return False
    texts, numeric = [text_of_cell(cell) for cell in rows[0][1]], number_columns(rows[1:])
    stated = {index: text for index, text in enumerate(texts) if not _NO_UNIT.fullmatch(bare_unit(text))}
    if any(is_number(text) or has_name_and_unit(text) for text in stated.values()):
        return False
    if not stated:
        return "1" not in texts or sure
    if all(text[0] in "([" for text in stated.values()):
        return True
    known = [index for index, text in stated.items() if unit_in(bare_unit(text)) is not None]
    above_words = set(stated) - set(numeric)
    return bool(set(known) & set(numeric)) and (
        not above_words or (0 not in stated and above_words <= set(known))
    )


def _with_units(headings: list[str], units: Row) -> list[str]:
    joined = list(headings)
    for index, cell in enumerate(units[1][: len(headings)]):
        text = bare_unit(text_of_cell(cell))
        if _NO_UNIT.fullmatch(text):
            continue
        stated = unit_in(split_heading(headings[index])[1])
        if stated is None:
            joined[index] = f"{headings[index]} [{text}]"
        elif unit_in(text) != stated:
            cause = f"the heading {quoted(headings[index])} has the unit {quoted(text)} beneath it"
            raise Refusal(cause, "remove the one that is wrong", line=units[0])
    return joined
