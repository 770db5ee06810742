"""Read one cell of a data file as a number, and tell which decimal mark a file uses."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

# A spreadsheet's numbers arrive as floats, everything else as text.
RawCell: TypeAlias = str | float

_TYPOGRAPHY = str.maketrans("−–—‒‐‑\u00a0\u2007\u2009\u202f’", "------    '")
_GAP_WORDS = {"", "-", "--", "nan", "na", "n/a", "null", "none", "inf", "-inf", "+inf", "?", "н/д"}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DATE, _TIME = r"\d{1,4}([-./])\d\d?\1\d{2,4}", r"\d\d?:\d\d(?::\d\d)?(?:\.\d+)?(?: ?[AP]M|Z|[-+][\d:]+)?"
_MOMENT = re.compile(rf"{_DATE}(?:[ T]{_TIME})?|{_TIME}")
_SUMMARY = re.compile(
    r"(?i)\s*(total|sum|mean(?: value)?|average|avg|median|std|std?\.? ?dev|standard deviation"
    r"|итого|всего|сумма|среднее(?: значение)?)[\s.:]*"
)
_EXTREME = re.compile(r"(?i)\s*(min|max|minimum|maximum|мин|макс|минимум|максимум)[\s.:]*")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"\d+|\d{{1,3}}(?:[ ']\d{{3}})+|[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+"
    # "5." is a number, but the comma of "5," ends a cell.
    fraction = r"\.\d*" if mark == "." else r",\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:{fraction})?|[{mark}]\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def text_of_cell(cell: RawCell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def tidy(cell: str) -> str:
    return cell.translate(_TYPOGRAPHY).strip().removeprefix("'")


# The first rows of a file are looked at many times over.
@lru_cache(maxsize=1 << 14)
def marks_that_fit(cell: RawCell) -> tuple[str, ...]:
    """Return the decimal marks under which the cell is a number."""
    if isinstance(cell, float):
        return ".", ","
    text = tidy(cell)
    return tuple(mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text))


def is_number(cell: RawCell) -> bool:
    return bool(marks_that_fit(cell))


@lru_cache(maxsize=1 << 14)
def is_value(cell: RawCell) -> bool:
    """Say whether the cell is a number, a date or a time of day."""
    return is_number(cell) or bool(_MOMENT.fullmatch(str(cell).strip()))


def is_summary(cell: str, *, among_values: bool) -> bool:
    """Say whether the cell labels a row of totals.

    In a column of words, max and min may mark a record's peaks.
    """
    return bool(_SUMMARY.fullmatch(cell) or (among_values and _EXTREME.fullmatch(cell)))


def is_gap(cell: RawCell) -> bool:
    return isinstance(cell, str) and (tidy(cell).casefold() in _GAP_WORDS or cell.strip().startswith("#"))


def open_end(cell: RawCell, end: float | None) -> float | None:
    """Return the infinity `end` if the cell leaves that end of an interval open, and otherwise None."""
    word = tidy(str(cell)).casefold().replace("∞", "inf").removeprefix("+")
    return end if word in ("", "-", "*", "na", str(end)) else None


def reads_either_way(cell: RawCell) -> bool:
    """Say whether the cell is a number under either decimal mark, as 1,234 is."""
    return isinstance(cell, str) and bool(_EITHER_WAY.fullmatch(tidy(cell)))


def proven_marks(cells: Iterable[RawCell]) -> list[str]:
    """Collect the decimal marks of the cells that can be read in one way only."""
    return [marks[0] for marks in map(marks_that_fit, cells) if len(marks) == 1]


@dataclass(frozen=True)
class NumberNotation:
    """This reads numbers by a file's decimal mark.

    Only when that is `certain` may the other mark separate thousands.
    """

    mark: str
    certain: bool

    def number(self, cell: RawCell) -> float | None:
        """Return the cell's value, or None if it has no finite one."""
        if isinstance(cell, float):
            return cell if math.isfinite(cell) else None
        other = "," if self.mark == "." else "."
        if other not in cell and "_" not in cell:
            try:
                value = float(cell.replace(",", "."))
                return value if math.isfinite(value) else None
            except ValueError:
                pass
        text = tidy(cell)
        if not _PATTERNS[self.mark].fullmatch(text) or (other in text and not self.certain):
            return None
        value = float(re.sub(f"[ '{other}]", "", text).replace(",", ".").lower().replace("d", "e"))
        return value if math.isfinite(value) else None
