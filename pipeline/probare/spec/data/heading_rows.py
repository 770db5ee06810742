"""Find the row of names above a table's numbers, the units that go with it, and the settings under it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from probare.errors import Refusal, quoted, suggest
from probare.spec.data.cells import RawCell, is_number, is_value, text_of_cell
from probare.spec.data.headings import (
    bare_unit,
    has_name_and_unit,
    matching_columns,
    names_a_range,
    rescaling_in,
    split_heading,
    states_unit,
    unit_in,
)
from probare.spec.data.shape import VALUE, WORD, Row, RowShape, is_comment, kinds_of, label_of

# Under a date or a time stands its format, or a word such as TS; a row of units may have a label.
_IN_PLACE_OF_UNIT = re.compile(r"(?i)hh|dd|чч|дд|^(?:TS|RN|text|unitless)$|^\W*units?\W*$")
_MOST_NUMERIC_SETTINGS = 3


@dataclass(frozen=True)
class Headings:
    """These are the headings with their units. `names` and `units` are the indices of their rows."""

    texts: tuple[str, ...] = ()
    names: int | None = None
    units: int | None = None

    @property
    def end(self) -> int:
        return max((index + 1 for index in (self.names, self.units) if index is not None), default=0)


def _texts(cells: Sequence[RawCell]) -> tuple[str, ...]:
    return tuple(text_of_cell(cell).removeprefix("#").strip() for cell in cells)


def _with_units(headings: Sequence[str], cells: Sequence[RawCell]) -> tuple[str, ...] | None:
    """Join a row's units on to the headings, or return None if that row is not one of units."""
    units = [bare_unit(text_of_cell(cell)) for cell in cells]
    if any(is_number(cell) and text_of_cell(cell) != "1" for cell in cells) or any(units[len(headings) :]):
        return None
    if any(map(has_name_and_unit, units)):
        return None
    bracketed = all(text_of_cell(cell)[:1] in "([" or cell == "-" for cell in cells)
    if not (bracketed or any(unit_in(unit) for unit in units if unit not in ("", "-", "1"))):
        return None
    joined = list(headings)
    for index, unit in enumerate(units[: len(headings)]):
        text = split_heading(headings[index])[1]
        # Above a unit, the (1) of "Strain (1)" is an index.
        if unit and (unit_in(text) is None or (text == "1" and unit not in ("-", "1"))):
            joined[index] = f"{headings[index]} [{unit}]"
    return tuple(joined)


def refuse_two_units(headings: Headings, rows: Sequence[Row]) -> None:
    """Call this once the headings are settled: a title such as "Smith, J." seems to state a unit too."""
    line, cells = rows[headings.units] if headings.units is not None else (0, [])
    for heading, unit in zip(headings.texts, map(bare_unit, _texts(cells)), strict=False):
        stated = unit_in(split_heading(heading)[1])
        if unit not in ("", "-") and stated is not None and unit_in(unit) not in (None, stated):
            cause = f"the heading {quoted(heading)} has the unit {quoted(unit)} beneath it"
            raise Refusal(cause, "remove the one that is wrong", line=line)


def is_all_units(cells: Sequence[RawCell]) -> bool:
    return not any(map(is_value, set(_texts(cells)) - {"1"})) and all(
        not text or _IN_PLACE_OF_UNIT.search(text) or unit_in(bare_unit(text)) is not None
        for text in _texts(cells)
    )


def _is_mostly_units(cells: Sequence[RawCell]) -> bool:
    """A rig may count in "segments" beside its Sec and kN. A single letter is as likely a name."""
    texts = list(filter(None, _texts(cells)))
    return sum(len(text) > 1 and unit_in(bare_unit(text)) is not None for text in texts) > len(texts) / 2


def named_headings(rows: Sequence[Row], names: Sequence[str], shape: RowShape, width: int) -> Headings:
    """Find the row that has all these names."""
    found: Headings | None = None
    nearest: tuple[str, ...] = ()
    for index, (_, cells) in enumerate(rows):
        if any(map(is_number, cells)) and len(cells) >= width and (found or all(map(is_number, cells))):
            if found and not shape.is_no_reading(cells):
                break
            continue
        # The s of a row of units is not the column S.
        if found and found.units == index and is_all_units(cells):
            continue
        plain = _texts(cells)
        joined = _with_units(plain, rows[index + 1][1]) if index + 1 < len(rows) else None
        headings = joined or plain
        if len(plain) > len(nearest) and not any(map(is_number, cells)):
            nearest = headings
        # A title may repeat a column's name; the last such row before the numbers heads the table.
        if all(matching_columns(name, headings) for name in names):
            found = Headings(headings, index, index + 1 if joined else None)
        elif not joined and not any(map(is_number, cells)):
            lower = with_lower_units(Headings(plain, index), rows[: index + 4])
            if not found and all(matching_columns(name, lower.texts) for name in names):
                found = lower
    if found:
        return found
    usual = headings_above(rows[: _first_usual(rows, shape)], shape).texts
    nearest = usual if len(usual) >= width else nearest
    missing = next((name for name in names if not matching_columns(name, nearest)), names[0])
    hint = suggest(missing, filter(None, nearest), "columns") or "it has no headings; use a column number"
    raise Refusal(f"there is no column {quoted(missing)}", hint)


def _first_usual(rows: Sequence[Row], shape: RowShape) -> int:
    usual = (
        index
        for index, (_, cells) in enumerate(rows)
        if all(map(is_value, shape.in_value_columns(cells))) and not shape.is_labelled(cells)
    )
    return next(usual, 0)


def with_lower_units(headings: Headings, head: Sequence[Row]) -> Headings:
    """Take the units from further down, as when a row of descriptions follows the names."""
    for index in range(headings.end, len(head)) if headings.texts and headings.units is None else ():
        cells = head[index][1]
        if is_all_units(cells) and (joined := _with_units(headings.texts, cells)):
            return replace(headings, texts=joined, units=index)
    return headings


def headings_above(head: Sequence[Row], shape: RowShape) -> Headings:
    """Find the headings when none is named, by going up from the numbers past the rows of settings."""

    def could_name(cells: Sequence[RawCell]) -> bool:
        texts = [text.removeprefix("#").strip() for text in shape.in_value_columns(cells)]
        is_plain = not any(is_value(text) or "=" in text for text in texts)
        # An empty corner cell stands above a column of indices.
        return is_plain and all(texts[1:] or texts) and len(set(texts)) == len(texts)

    for index in reversed(range(len(head))):
        cells = head[index][1]
        above = head[index - 1][1] if index else []
        # Under a row of units, Min tells how a channel was sampled; and a setting names no columns.
        may_be_names = (
            above
            and kinds_of(above) != WORD + VALUE
            and not (
                index > 1 and _IN_PLACE_OF_UNIT.fullmatch(text_of_cell(above[0])) and is_all_units(above)
            )
        )
        # Under a title, the letters of "t,S" are names, though each is a unit too.
        are_letters = could_name(cells) and all(re.fullmatch(r"[^\W\d]?", text) for text in _texts(cells))
        may_be_names = may_be_names and (not are_letters or could_name(above))
        are_units = is_all_units(cells) or (_is_mostly_units(cells) and could_name(above))
        if may_be_names and are_units and (joined := _with_units(_texts(above), cells)):
            # A row of descriptions may stand between the names and the units, and serves as well.
            return Headings(joined, index - 1, index)
        if could_name(cells) and (index == len(head) - 1 or not _has_units_above(head[:index])):
            if index == len(head) - 1 and _has_units_above(head[:index]) and not _states_units(cells):
                continue
            # Further up, a line with a number, or with more cells than the readings, is a title.
            fits = (len(kinds := kinds_of(cells)) <= shape.cells and VALUE not in kinds) or _states_units(
                cells
            )
            if index == len(head) - 1 or (fits and not _states_units(head[-1][1])):
                return Headings(_texts(cells), index)
    return Headings(_texts(head[-1][1]), len(head) - 1) if head else Headings()


def _states_units(cells: Sequence[RawCell]) -> bool:
    return any(unit_in(split_heading(text)[1]) is not None for text in _texts(cells))


def _has_units_above(head: Sequence[Row]) -> bool:
    """Say whether these rows end in names with a row of units, and so what follows is a setting."""
    return any(
        len(cells) > 1
        and len(cells) == len(above)
        and is_all_units(cells)
        and _with_units(_texts(above), cells)
        for (_, above), (_, cells) in zip(head[-4:], head[-4:][1:], strict=False)
    )


def past_settings(rows: Sequence[Row], start: int, shape: RowShape) -> int:
    """Return the index of the first row from `start` that is not a setting of the channels."""
    end = start
    for index in range(start, len(rows) - 1):
        line, cells = rows[index]
        has_numbers = any(map(is_number, shape.in_value_columns(cells)))
        if has_numbers and not shape.is_labelled(cells) and (shape.lead == WORD or not is_comment(cells)):
            break
        is_apart = rows[index + 1][0] > line + 1 and shape.stands_apart(cells)
        is_units = not has_numbers and len(cells) > 1 and _states_factors(cells) and is_all_units(cells)
        if is_apart or is_units or shape.is_no_reading(cells) or shape.is_statistic(cells):
            end = index + 1
        elif has_numbers and not (shape.has_clock or is_comment(cells)) and shape.has_signs_of_reading(cells):
            break
    return end


def past_numeric_settings(rows: Sequence[Row], start: int, headings: Headings, shape: RowShape) -> int:
    """Go on past settings that are bare numbers, where the rows around them show that they are such."""
    if shape.lead != WORD and headings.units is not None:
        # Where the row of units has a label, the first column holds the labels of settings.
        has_label = _IN_PLACE_OF_UNIT.fullmatch(text_of_cell(rows[headings.units][1][0]))
        while has_label and start < len(rows) - 1 and shape.is_labelled(cells := rows[start][1]):
            if shape.lead == VALUE and shape.has_signs_of_reading(cells):
                break
            start += 1
    if headings.texts and numbers_the_columns(rows[start:]):
        start += 1
    numeric = 0
    for index, (_, cells) in enumerate(rows[start:-1], start):
        texts = shape.in_value_columns(cells)
        numeric += shape.holds_values(cells)
        if len(texts) > 1 and all("=" in text for text in texts):
            return past_numeric_settings(
                rows, max(past_settings(rows, index, shape), index + 1), Headings(), shape
            )
        if numeric > _MOST_NUMERIC_SETTINGS or not shape.holds_values(cells):
            break
    return start


def numbers_the_columns(rows: Sequence[Row]) -> bool:
    """A printed form has the row 1, 2, 3 under its headings, and then numbers or names its specimens."""
    if len(rows) < 3:
        return False
    texts = list(filter(None, _texts(rows[0][1])))
    counts = texts == [str(number + 1) for number in range(max(len(texts), 3))]
    return counts and (
        [label_of(cells) for _, cells in rows[1:3]] == ["1", "2"] or WORD in kinds_of(rows[1][1])
    )


def _states_factors(cells: Sequence[RawCell]) -> bool:
    return any((unit := unit_in(bare_unit(text))) and unit.factors for text in _texts(cells[1:]))


def with_continuations(texts: Sequence[str], headings: Headings, head: Sequence[Row]) -> tuple[str, ...]:
    """Add what further lines of the heading say of the numbers' meaning, as "thousands" or "range" do."""
    joined = list(texts)
    for index in range(headings.names + 1, len(head)) if headings.names is not None else ():
        cells = _texts(head[index][1])
        if index == headings.units or is_comment(head[index][1]) or any(map(is_value, cells)):
            continue
        # "Range,10V" is a setting.
        is_prose = not re.search(r"\d", "".join(cells))
        for column, cell in enumerate(cells[: len(joined)]):
            name, unit = split_heading(joined[column])
            if not split_heading(cell)[0] and states_unit(cell) and unit is None:
                joined[column] = f"{name} [{bare_unit(cell)}]"
            elif not re.search("[:=]", cell) and (
                rescaling_in(f"{cell} []") or (is_prose and names_a_range(cell))
            ):
                joined[column] = f"{name} {cell}" + (f" [{unit}]" if unit else "")
    return tuple(joined)


def with_labelled_units(headings: Headings, head: Sequence[Row]) -> tuple[str, ...]:
    """Add the units that LabVIEW states above the names, in the columns that they belong to."""
    labels = [_texts(cells) for _, cells in head if text_of_cell(cells[0]) == "Y_Unit_Label"]
    units = dict(enumerate(labels[-1][1:], 1)) if labels else {}
    return tuple(
        f"{text} [{units[index]}]"
        if units.get(index) and unit_in(units[index]) is not None and unit_in(split_heading(text)[1]) is None
        else text
        for index, text in enumerate(headings.texts)
    )
