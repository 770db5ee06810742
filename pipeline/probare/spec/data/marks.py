"""Compare the marks in a column with those that a spec names: words by their letters, numbers as numbers."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from probare.errors import Refusal, quoted
from probare.formula.quantity import parse_quantity
from probare.formula.units import PLAIN
from probare.spec.data.cells import NumberNotation
from probare.spec.data.headings import split_heading, unit_in

# Equal for all the spellings of one mark.
MarkKey: TypeAlias = float | str

_YES_OR_NO: dict[MarkKey, bool] = {"true": True, "yes": True, 1.0: True, "да": True, "истина": True}
_YES_OR_NO |= {"false": False, "no": False, 0.0: False, "нет": False, "ложь": False, "": False}
_MOST_NAMED = 8


@dataclass(frozen=True)
class ColumnMark:
    """One distinct mark of a column, as it is first written there, with the rows that bear it."""

    text: str
    key: MarkKey
    rows: NDArray[np.intp]


def key_of(cell: str, decimal: str | None) -> MarkKey:
    for mark in ",." if decimal == "comma" else ".,":
        if (number := NumberNotation(mark, certain=True).number(cell)) is not None:
            return _rounded(number)
    letters = unicodedata.normalize("NFKC", cell).casefold()
    return re.sub(r"(?<=\w)[-\s_]+(?=[^\W\d])", "", re.sub(r"(?<=\d)[.,]0*$", "", letters))


def wanted_keys(texts: Sequence[str], heading: str) -> set[MarkKey]:
    """Read the marks that a spec names. A number with no unit is in the unit of the heading."""
    keys = {key_of(text, None) for text in texts}
    unit = unit_in(split_heading(heading)[1]) or PLAIN
    for text in texts:
        # What is no quantity of the column's kind, such as 2A, is a word.
        with suppress(Refusal):
            value = parse_quantity(text)
            keys.add(_rounded(value.value_in(unit) if value.unit.factors else value.magnitude))
    return keys


def yes_or_no(key: MarkKey) -> bool | None:
    return _YES_OR_NO.get(key)


def distinct_marks(cells: Sequence[str], decimal: str | None) -> list[ColumnMark]:
    """Group a column's cells by their mark, the commonest first."""
    keys = {cell: key_of(cell, decimal) for cell in set(cells)}
    rows: dict[MarkKey, list[int]] = {}
    for row, cell in enumerate(cells):
        rows.setdefault(keys[cell], []).append(row)
    marks = (ColumnMark(cells[found[0]], key, np.array(found)) for key, found in rows.items())
    return sorted(marks, key=lambda mark: -len(mark.rows))


def rows_with(
    wanted: Sequence[str], heading: str, cells: Sequence[str], decimal: str | None
) -> NDArray[np.bool_]:
    """Say which cells have one of the wanted marks."""
    keys = wanted_keys(wanted, heading)
    fitting = {cell for cell in set(cells) if key_of(cell, decimal) in keys}
    return np.fromiter((cell in fitting for cell in cells), bool, len(cells))


def no_such_mark(text: str, heading: str, cells: Sequence[str], field: str) -> Refusal:
    found = list(dict.fromkeys(cells))
    named = ", ".join(map(quoted, found[:_MOST_NAMED])) + ", ..." * (len(found) > _MOST_NAMED)
    return Refusal(f"no row has {quoted(text)} under {quoted(heading)}", f"it has {named}", field=field)


def _rounded(number: float) -> float:
    """Drop the last bits, in which a converted or calculated number differs from a typed one."""
    return number if number.is_integer() else float(f"{number:.12g}")
