"""Learn what a table's rows of readings look like, so that any other line can be told from them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

from probare.spec.data.cells import RawCell, is_gap, is_number, is_summary, is_value, text_of_cell, tidy

# A row with its line number. Blank rows are left out of a sample.
Row: TypeAlias = tuple[int, list[RawCell]]

VALUE, WORD, EMPTY = "v", "w", "-"
_STARTS_AS_NUMBER = re.compile(r"[-+<>~]?[.,]?\d")
_SETTING = re.compile(r"[^\W\d].*(?:=|:(?:\s|$))|[*=_-]{3}|(?i:end|eof)$")
_PROSE = re.compile(r"[^\W\d]{3} [^\W\d]{2}")
_NUMBERED = re.compile(r"# \d+[^\W\d]?")


def is_comment(cells: Sequence[RawCell]) -> bool:
    return text_of_cell(cells[0])[:2] in ("#", "# ")


def label_of(cells: Sequence[RawCell]) -> str:
    return next(filter(None, map(text_of_cell, cells)), "")


def _is_word(text: str) -> bool:
    # A lone sign may stand for the open end of an interval.
    return not is_gap(text) and text not in ("*", "∞", "-∞") and not _STARTS_AS_NUMBER.match(tidy(text))


def kinds_of(cells: Sequence[RawCell]) -> str:
    """Write a letter for each cell, up to the last one that is filled."""
    kinds = "".join(VALUE if is_value(cell) else EMPTY if is_gap(cell) else WORD for cell in cells)
    is_name = text_of_cell(cells[0])[:1] == "#" and re.match(r"#[ \d]", text_of_cell(cells[0]))
    return (WORD + kinds[1:] if is_name else kinds).rstrip(EMPTY)


@dataclass(frozen=True)
class RowShape:
    """This is the usual row of a table. It `has_clock` if the first column counts time or samples."""

    kinds: str
    has_clock: bool = False
    # The marks, such as "Failed", that follow the first column, each with its column.
    marks: frozenset[tuple[int, str]] = frozenset()
    # The most cells in such a row, with any empty ones at its end.
    cells: int = 0

    @property
    def lead(self) -> str:
        return self.kinds[:1] or WORD

    @cached_property
    def value_columns(self) -> list[int]:
        return [index for index, kind in enumerate(self.kinds) if kind == VALUE]

    def in_value_columns(self, cells: Sequence[RawCell]) -> list[str]:
        return [text_of_cell(cells[index]) if index < len(cells) else "" for index in self.value_columns]

    def holds_values(self, cells: Sequence[RawCell]) -> bool:
        """Say whether any column of values has one in this row, even a mistyped one."""
        texts = self.in_value_columns(cells)
        return any(_STARTS_AS_NUMBER.match(tidy(text)) and not _PROSE.search(text) for text in texts)

    def is_labelled(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the row starts with a word, though the usual row does not."""
        return self.lead != WORD and (_is_word(text_of_cell(cells[0])) or self.has_word_for_value(cells))

    def has_word_for_value(self, cells: Sequence[RawCell]) -> bool:
        """Say whether a word stands where the usual row starts with a value, after any empty columns."""
        margin = len(self.kinds) - len(self.kinds.lstrip(EMPTY))
        if self.kinds[margin : margin + 1] != VALUE or (margin and len(self.value_columns) < 2):
            return False
        return not label_of(cells[:margin]) and _is_word(label_of(cells[margin : margin + 1]))

    def is_statistic(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the row gives a channel's maximum or the like, as some loggers do above a record."""
        return self.has_clock and is_summary(text_of_cell(cells[0]), among_values=True)

    def is_numbered_name(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the row is that of a specimen such as "# 3", which no other row's name would be
        without its #.
        """
        is_numbered = _NUMBERED.fullmatch(text_of_cell(cells[0]))
        return self.lead == WORD and bool(is_numbered) and self.holds_values(cells)

    def is_marked_setting(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the row is written as "Points: 6" or "dt = 20 ms" is."""
        return bool(_SETTING.match(text_of_cell(cells[0])))

    def has_mark(self, cells: Sequence[RawCell]) -> bool:
        return any((index, text_of_cell(cell)) in self.marks for index, cell in enumerate(cells))

    def has_signs_of_reading(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the row, whatever its label, has what only a reading would have."""
        texts = self.in_value_columns(cells)
        if any(is_gap(text) and text[:1].isalpha() for text in texts):
            return True
        if self.has_mark(cells):
            return True
        if self.is_marked_setting(cells) and self.lead == VALUE:
            return False
        # The first column may name a specimen such as A2, or only the first row of each group.
        is_named = self.lead != VALUE or bool(re.search(r"\d", text_of_cell(cells[0])))
        others = texts[self.lead == VALUE :]
        return is_named and bool(others) and all(map(is_value, others))

    def _is_judged_alone(self, cells: Sequence[RawCell]) -> bool:
        label = label_of(cells) if self.holds_values(cells) else text_of_cell(cells[0])
        is_total = is_summary(label, among_values=True)
        return is_total or is_comment(cells) or all(map(is_gap, cells)) or self.has_signs_of_reading(cells)

    def is_no_reading(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the row is plainly a setting or a note, and not a reading that went wrong."""
        is_marked = self.is_marked_setting(cells)
        if self.holds_values(cells):
            is_plain = self.is_labelled(cells) and (self.has_clock or is_marked)
        else:
            is_alone = not any(map(text_of_cell, cells[1:]))
            is_plain = (
                ((is_marked or len(text_of_cell(cells[0]).split()) > 2) and (is_alone or self.lead != WORD))
                or (self.lead == VALUE and len(self.value_columns) > 1)
                or (self.lead == EMPTY and is_alone)
                or all(map(_SETTING.match, self.in_value_columns(cells) or [""]))
            )
        return is_plain and not self._is_judged_alone(cells)

    def stands_apart(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the row is no reading, given that a blank line parts it from the readings."""
        has_label = len(self.value_columns) > 1 and self.has_word_for_value(cells)
        return (has_label or not any(self.in_value_columns(cells))) and not self._is_judged_alone(cells)


def shape_of(rows: Sequence[Row]) -> RowShape:
    """Find the commonest row of numbers. A long preamble of labelled settings does not outvote it."""
    numeric = [
        (kinds_of(cells), cells)
        for _, cells in rows
        if any(map(is_number, cells))
        and (not is_comment(cells) or _NUMBERED.fullmatch(text_of_cell(cells[0])))
    ]
    if not numeric:
        return RowShape("")
    tally = Counter(kinds for kinds, _ in reversed(numeric))
    usual = tally.most_common(1)[0][0]
    if usual[0] == WORD:
        rivals = [
            kinds
            for kinds, _ in tally.most_common()
            if kinds[0] != WORD and kinds.count(VALUE) >= usual.count(VALUE)
        ]
        # Rows with gaps in different places count together.
        usual = rivals[0] if sum(tally[kinds] for kinds in rivals) > 2 else usual
    firsts = [text_of_cell(cells[0]) for kinds, cells in numeric if kinds == usual]
    worded = [index for index, kind in enumerate(usual) if kind == WORD and index]
    marks = frozenset(
        (i, text_of_cell(cells[i])) for kinds, cells in numeric if kinds == usual for i in worded
    )
    has_clock = usual[0] == VALUE and usual.count(VALUE) > 1 and _is_clock(firsts)
    return RowShape(usual, has_clock, marks, max(len(cells) for kinds, cells in numeric if kinds == usual))


def _is_clock(texts: Sequence[str]) -> bool:
    """Specimens are numbered too, but in whole numbers from 1, and there are few of them."""
    if all(":" in text for text in texts):
        return True
    try:
        numbers = [float(text.replace(",", ".")) for text in texts]
    except ValueError:
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    rises = sum(step > 0 for step in steps) > 0.8 * len(steps)
    counts_from_zero = numbers[0] == 0 and len(steps) > 2 and steps.count(steps[0]) > 0.8 * len(steps)
    return rises and (counts_from_zero or len(numbers) > 100 or 0 < sorted(steps)[len(steps) // 2] < 1)
