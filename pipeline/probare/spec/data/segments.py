"""Take out of a table's rows the headings of its later segments, and the lines that close the file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from probare.errors import Refusal, quoted
from probare.formula.units import Unit
from probare.spec.data.cells import RawCell, is_gap, is_number, is_summary, is_value, text_of_cell
from probare.spec.data.heading_rows import is_all_units
from probare.spec.data.headings import bare_unit, split_heading, states_unit, unit_in
from probare.spec.data.layout import Layout
from probare.spec.data.shape import VALUE, WORD, Row, is_comment, kinds_of, label_of

_SPEAKS_OF_UNITS = re.compile(r"(?i)(?<![^\W_])(?:units?|einheit|ед\. ?изм|единиц\w*)(?![^\W_])")
_RATIO = re.compile(r"\bR\s*=\s*[-−]?[01]\b")
_NUMBER_STARTS = frozenset("0123456789-+")


@dataclass
class Outline:
    """This records what a file holds besides one plain table.

    `segments` has the line where each later heading starts. Rows that could be readings are listed, each
    with its line and its label, as `left_out` or as `taken`. `retitled` lists the titles of later segments that
    name something else than the first does.
    """

    settings_lines: list[int] = field(default_factory=list)
    segments: list[int] = field(default_factory=list)
    closing_lines: list[int] = field(default_factory=list)
    left_out: list[tuple[int, str]] = field(default_factory=list)
    taken: list[tuple[int, str]] = field(default_factory=list)
    retitled: list[tuple[int, str]] = field(default_factory=list)


def _pattern(cells: Sequence[RawCell]) -> tuple[str, str]:
    """Two lines of a heading have one pattern if they differ only in their values."""
    return re.sub(r"\d+", "0", label_of(cells)), kinds_of(cells)


class Segments:
    """This judges each run of unusual rows as a whole, against the heading at the top of the file.

    `needed` are the columns that must hold numbers. A table `is_whole` if its words are read too.
    """

    def __init__(
        self,
        layout: Layout,
        head: Sequence[Row],
        needed: Sequence[int],
        *,
        spaced: bool,
        is_whole: bool = False,
    ) -> None:
        self.layout, self.shape, self.needed, self.spaced = layout, layout.shape, needed, spaced
        self.is_whole, self.outline = is_whole, Outline(taken=[*layout.possible_titles])
        # Lines that are no readings, but no heading of a segment either.
        self.notes: set[int] = set()
        by_line = dict(head)
        self.names = self._text(by_line.pop(layout.names_line, []))
        self.units = self._text(by_line.pop(layout.units_line, []))
        self.texts = {self._text(cells) for _, cells in head}
        self.patterns = {_pattern(cells): cells for cells in by_line.values() if not is_comment(cells)}
        self.lookalikes = [cells for cells in self.patterns.values() if self._could_be_data(cells)]
        self.labels = {text_of_cell(cells[0]) for cells in self.lookalikes}
        under = [row for row in head if row[0] >= layout.settings_line > 0]
        self.outline.settings_lines = [line for line, _ in under]
        self._note_left_out(under)

    def readings(self, rows: Iterable[Row], *, is_last: bool = True) -> Iterator[Row]:
        """Give the rows, faulty and blank ones too, that belong to no heading and do not close the file."""
        run: list[Row] = []
        is_led_by_values, width = self.shape.lead == VALUE, len(self.shape.kinds)
        for row in rows:
            cells = row[1]
            start = str(cells[0])[:3] if is_led_by_values and len(cells) >= width else ""
            if not run and start[:1] in _NUMBER_STARTS and start != "---":
                yield row
            elif cells and self._is_usual(cells, in_run=bool(run)):
                if run:
                    yield from self._judge(run, is_last=False)
                    run = []
                yield row
            else:
                run.append(row)
        yield from self._judge(run, is_last=is_last)

    def _judge(self, run: Sequence[Row], *, is_last: bool) -> list[Row]:
        """Return the rows of a run that are to be read like any others."""
        filled = [row for row in run if row[1]]
        repeats = [line for line, cells in filled if self._text(cells) == self.names]
        known = [line for line, cells in filled if self._is_known(cells)]
        blank = {line for line, cells in run if not cells}
        sure = repeats + known
        sure += [line for line, cells in filled if self.shape.is_no_reading(cells)]
        sure += [line for line, cells in filled if line - 1 in blank and self.shape.stands_apart(cells)]
        # In a table of named rows, a last name with empty cells may be a row that was left unfinished.
        if is_last and self.shape.lead == WORD and self.is_whole:
            sure = [line for line in sure if line - 1 in blank or line in repeats]
        if is_last:
            closing = [row for row in filled if sure and row[0] >= min(sure) and not self._is_kept(row[1])]
            # With no headings, a few rows above many others are more likely titles than the whole table.
            if closing and not self.layout.names_line and len(closing) > min(sure) - self.layout.first_line:
                closing = []
            self.outline.closing_lines = [line for line, _ in closing]
            self._note_left_out(closing)
            taken_out = set(self.outline.closing_lines)
        elif repeats or known:
            self._refuse_another_table(filled, repeats, blank)
            # A later heading may have settings that the first has not.
            labelled = [
                (line, cells)
                for line, cells in filled
                if repeats and line < min(sure) and self._is_setting(cells)
            ]
            self._note_left_out(labelled)
            sure += [line for line, _ in labelled]
            heading = [row for row in filled if min(sure) <= row[0] <= max(sure)]
            taken_out = {line for line, cells in heading if not all(map(is_gap, cells)) or line in sure}
            taken_out |= {line for line, cells in filled if self._text(cells) in self.texts and repeats}
            self._note_left_out(heading)
            self._note_other_title([row for row in filled if repeats and row[0] < repeats[0]])
            self.outline.segments.append(min(sure))
        else:
            self._refuse_another_table(filled, repeats, blank)
            self._find_notes(filled)
            taken_out = set()
        rest = [row for row in run if row[0] not in taken_out]
        for line, cells in rest:
            if cells and line not in self.notes:
                self._note_if_doubtful(line, cells)
        return rest

    def _text(self, cells: Sequence[RawCell]) -> tuple[str, ...]:
        joined = (" " if self.spaced else "\0").join(map(text_of_cell, cells)).removeprefix("#").rstrip("\0")
        return tuple(joined.split() if self.spaced else map(str.strip, joined.split("\0"))) if joined else ()

    def _could_be_data(self, cells: Sequence[RawCell]) -> bool:
        return bool(self.needed) and all(i < len(cells) and is_number(cells[i]) for i in self.needed)

    def _is_usual(self, cells: Sequence[RawCell], *, in_run: bool) -> bool:
        first = text_of_cell(cells[0])
        if first[:1] == "#" or self.shape.is_labelled(cells):
            return False
        if in_run or first in self.labels:
            pattern = _pattern(cells)
            if pattern in self.patterns and pattern[1] != self.shape.kinds:
                return False
        return not self.shape.kinds or (
            self.shape.holds_values(cells) and not (in_run and self._text(cells) == self.names)
        )

    def _is_known(self, cells: Sequence[RawCell]) -> bool:
        """Say whether the heading at the top has a line like this one, and no reading is like it."""
        if is_value(label_of(cells)) or is_comment(cells) or all(map(is_gap, cells)):
            return False
        pattern = _pattern(cells)
        return self._text(cells) == self.units or (
            pattern in self.patterns and pattern[1] != self.shape.kinds
        )

    def _is_setting(self, cells: Sequence[RawCell]) -> bool:
        label = text_of_cell(cells[0])
        is_plain_label = not (re.search(r"\d", label) or is_summary(label, among_values=True))
        return is_plain_label and self.shape.is_labelled(cells) and self._could_be_data(cells)

    def _is_kept(self, cells: Sequence[RawCell]) -> bool:
        is_reading = self.shape.has_signs_of_reading(cells) and not self.shape.has_clock
        return is_reading and not self._is_known(cells) and self._text(cells) not in self.texts

    def _note_left_out(self, rows: Sequence[Row]) -> None:
        """Lines that all have numbers are told from readings by their labels alone."""
        rows = [row for row in rows if not is_comment(row[1])]
        if all(self.shape.holds_values(cells) for _, cells in rows):
            self.outline.left_out += [
                (line, label_of(cells))
                for line, cells in rows
                if self._could_be_data(cells)
                and len(kinds_of(cells)) <= self.layout.width
                and not is_summary(label_of(cells), among_values=True)
            ]

    def _note_other_title(self, rows: Sequence[Row]) -> None:
        """Tables of specimens under "As welded" and "Ground" are two populations, unlike "Run 1" and "Run 2"."""
        labels = {label for label, _ in self.patterns}
        for line, cells in rows:
            is_title = len(self._text(cells)) == 1 or (self.spaced and not any(map(is_number, cells)))
            if (
                is_title
                and not self.shape.has_clock
                and not is_comment(cells)
                and _pattern(cells)[0] not in labels
            ):
                self.outline.retitled.append((line, " ".join(self._text(cells))))

    def _note_if_doubtful(self, line: int, cells: Sequence[RawCell]) -> None:
        label, shape = label_of(cells), self.shape
        if not self._could_be_data(cells) or is_summary(label, among_values=True):
            return
        if is_comment(cells):
            if shape.is_numbered_name(cells):
                self.outline.taken.append((line, label))
            elif re.fullmatch(r"# \d{1,3}", label) and not shape.has_clock and 0 not in self.needed:
                self.outline.left_out.append((line, label))
        elif shape.has_word_for_value(cells) and not re.search(r"\d", label):
            self.outline.taken.append((line, label))

    def _find_notes(self, rows: Sequence[Row]) -> None:
        """Beside a line of words, a label with a number is a setting, although no headings follow."""
        shape = self.shape
        words = {line for line, cells in rows if shape.is_no_reading(cells) and not shape.holds_values(cells)}
        is_heading = bool(words) or (shape.has_clock and sum(shape.is_no_reading(row[1]) for row in rows) > 1)
        labelled = [(line, cells) for line, cells in rows if shape.is_labelled(cells)]
        self.notes |= words | {
            line
            for line, cells in labelled
            if (is_heading or shape.is_marked_setting(cells))
            and (not shape.has_signs_of_reading(cells) or len(words) > 1 or (shape.has_clock and words))
        }

    def _refuse_another_table(self, rows: Sequence[Row], repeats: Sequence[int], blank: set[int]) -> None:
        if repeats and (alike := [cells for cells in self.lookalikes if not self._is_known(cells)]):
            cause = f"the headings come again, and the line {quoted(label_of(alike[0]))} above them"
            hint = "keep one heading in the file"
            raise Refusal(f"{cause} cannot be told from a reading", hint, line=repeats[0])
        for line, cells in rows:
            if self._text(cells) in self.texts:
                continue
            is_under_names = bool(repeats) and line > repeats[-1]
            if repeats and not self.shape.has_clock and _RATIO.search(" ".join(map(text_of_cell, cells))):
                cause = f"{quoted(label_of(cells))} heads a second table, whose stress ratio may be another"
                raise Refusal(
                    cause, "make one table with a column R, and choose its rows with where", line=line
                )
            if self._has_other_units(cells, line, repeats):
                self._refuse(line, cells, "units")
            if (not repeats or is_under_names) and self._has_other_names(cells, line - 1 in blank, repeats):
                self._refuse(line, cells, "headings")

    def _has_other_units(self, cells: Sequence[RawCell], line: int, repeats: Sequence[int]) -> bool:
        texts = self._text(cells)
        first = self.patterns.get(_pattern(cells))
        if (repeats or first) and any(map(_SPEAKS_OF_UNITS.search, texts)):
            return True
        if first:
            pairs = [(_unit(a), _unit(b)) for a, b in zip(self._text(first), texts, strict=False) if a != b]
            return any(a and b and a != b and a.dimension == b.dimension for a, b in pairs)
        if self.shape.holds_values(cells) or all(map(is_gap, cells)):
            return False
        if repeats and self.units and line - repeats[-1] == self.layout.units_line - self.layout.names_line:
            return True
        stated = [unit for text in texts if (unit := _unit(text)) and unit.factors]
        return bool(stated) and self.shape.lead != WORD and not is_comment(cells) and is_all_units(cells)

    def _has_other_names(self, cells: Sequence[RawCell], is_apart: bool, repeats: Sequence[int]) -> bool:
        if any(map(is_number, cells)) or self._is_known(cells):
            return False
        texts, names = self._text(cells), {split_heading(name)[0] for name in self.names} - {""}
        shares_a_name = any(split_heading(text)[0] in names for text in texts)
        if is_comment(cells) or (self.spaced and len(texts) > len(self.names)):
            return shares_a_name and len(texts) == len(self.names) > 1
        above = self.shape.in_value_columns(cells)
        if shares_a_name or any(map(states_unit, above)):
            return True
        are_names = len(set(above)) == len(above) and not any(is_gap(text) or "=" in text for text in above)
        is_placed = (len(above) > 1 and self.shape.lead != WORD and not self.spaced) or (
            is_apart and len(self.shape.kinds) > 1
        )
        is_reading = self.shape.holds_values(cells) or self.shape.has_signs_of_reading(cells)
        return are_names and is_placed and not repeats and not is_reading

    def _refuse(self, line: int, cells: Sequence[RawCell], what: str) -> NoReturn:
        text = quoted(" ".join(filter(None, map(text_of_cell, cells))))
        cause = f"{text} looks like a heading, but the numbers above it have other {what}"
        hint = "keep one table in the file, or set first_line if all that is above is a preamble"
        raise Refusal(cause, hint, line=line)


def _unit(text: str) -> Unit | None:
    return unit_in(split_heading(text)[1] or bare_unit(text))
