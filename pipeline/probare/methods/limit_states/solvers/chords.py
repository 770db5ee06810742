"""Map millions of normal draws to a law by the chords of a fine table, ten times as fast as by the law."""

from collections.abc import Callable

import numpy as np

from probare.numerics.arrays import Array

# Plain draws never come this far.
_REACH = 8
_STEPS_IN_ONE = 1024
# A chord must give the exact value of a draw that is at most this far from the true one.
_TOLERATED_SHIFT = 1e-5
# What a table takes to make and to check.
TABLE_EVALUATIONS = 4 * _REACH * _STEPS_IN_ONE


def by_chords(from_normal: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """Return a quick form of a rising function, or the function itself if chords cannot follow it."""
    with np.errstate(all="ignore"):
        exact = from_normal(np.linspace(-_REACH, _REACH, TABLE_EVALUATIONS + 1))
        values, middles = exact[::2].copy(), exact[1::2]
        rises = np.diff(values)
        allowed = _TOLERATED_SHIFT * _STEPS_IN_ONE * rises + 4 * np.spacing(np.abs(middles))
        if not (np.abs(values[:-1] + rises / 2 - middles) <= allowed).all():
            return from_normal

    def quickly(u: Array) -> Array:
        place = u + _REACH
        place *= _STEPS_IN_ONE
        index = place.astype(np.intp)
        place -= index
        place *= rises.take(index, mode="clip")
        place += values.take(index, mode="clip")
        return place

    return quickly
