"""A long record is thinned here so that it can be drawn with the same outline."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from probare.numerics.arrays import Array


def outline_indices(values: Array, buckets: int = 600) -> NDArray[np.intp]:
    """Choose the points to draw: both ends, and the lowest and highest in each of `buckets` stretches.

    A NaN is a gap, and no two neighbours among the chosen points have a gap between them.
    """
    if len(values) <= 2 * buckets:
        return np.arange(len(values))
    edges = np.linspace(0, len(values), buckets + 1).astype(int)
    kept = [0, len(values) - 1]
    for start, end in pairwise(edges):
        kept += [start + index for index in _outline(values[start:end])]
    return np.array(sorted(set(kept) - {-1, len(values)}))  # np.unique would import numpy.ma


def _outline(stretch: Array) -> list[int]:
    lowest = int(stretch.argmin())
    if not np.isnan(stretch[lowest]):
        return [lowest, int(stretch.argmax())]
    gaps = np.flatnonzero(np.isnan(stretch))
    kept = (
        [] if len(gaps) == len(stretch) else sorted([int(np.nanargmin(stretch)), int(np.nanargmax(stretch))])
    )
    for run in np.split(gaps, np.searchsorted(gaps, kept)):
        kept += [int(run[0]) - 1, int(run[0]), int(run[-1]), int(run[-1]) + 1] if run.size else []
    return kept
