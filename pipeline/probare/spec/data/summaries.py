"""Notice a mean or a total under a table by its value, whatever its label."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from probare.numerics.arrays import Array
from probare.spec.data.cells import text_of_cell
from probare.spec.data.shape import Row, kinds_of, label_of

_FEWEST_ROWS = 3


def summary_rows(
    body: Sequence[Row], lines: Sequence[int], numbers: Sequence[Array]
) -> list[tuple[int, str]]:
    """Name the last readings if each is written unlike any other, and one is the mean or sum of the rest."""
    by_line = dict(body)
    if lines[-1] not in by_line:
        return []
    rows = [by_line.get(line, [""]) for line in lines]
    forms = [(re.sub(r"[-+\d.,]+", "0", text_of_cell(cells[0])), kinds_of(cells)) for cells in rows]
    tally = Counter(forms)
    start = len(rows) - len(list(takewhile(lambda form: tally[form] == 1, reversed(forms))))
    if not _FEWEST_ROWS <= start < len(rows) or not any(_sums_up(values, start) for values in numbers):
        return []
    return [(lines[index], label_of(rows[index])) for index in range(start, len(rows))]


def _sums_up(values: Array, start: int) -> bool:
    above = values[:start]
    # Where all are equal, any reading is their mean.
    if not 0 < above.max() - above.min() < 1e100:
        return False
    rounding = 0.5 * 0.1 ** max(len(f"{value:.12f}".rstrip("0").partition(".")[2]) for value in above)
    rounding = min(rounding, 0.02 * (above.max() - above.min()))
    return any(
        (abs(values[start:] - total) <= rounding + 1e-4 * abs(total)).any()
        for total in (above.mean(), above.sum())
    )
