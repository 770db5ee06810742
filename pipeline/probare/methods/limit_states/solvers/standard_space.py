"""Present a limit state to the solvers as a function of independent standard normal variables."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from probare.numerics.arrays import Array, Mask

# Numbers in one batch of points: few enough to stay in the processor's cache.
_BATCH_NUMBERS = 2**18
_SMALLEST_BATCH = 2**11
_FIRST_BATCH = 100


@dataclass(frozen=True)
class StandardLimitState:
    """This is a margin in standard normal space.

    `function` takes points as columns; it is negative at failure and NaN if undefined. `quickened` makes the
    same margin with tabulated laws, for a great many plain draws.
    """

    function: Callable[[Array], Array]
    dimension: int
    quickened: Callable[[], "StandardLimitState"] | None = None

    @property
    def batch(self) -> int:
        return max(_BATCH_NUMBERS // max(self.dimension, 4), _SMALLEST_BATCH)

    def batches(self, total: int) -> Iterator[int]:
        """Split `total` into batches, small ones first, to show the convergence and to stop early."""
        done = 0
        while done < total:
            size = min(max(done // 4, _FIRST_BATCH), self.batch, total - done)
            done += size
            yield size

    def __call__(self, points: Array) -> Array:
        values = np.empty(points.shape[1])
        with np.errstate(all="ignore"):
            for start in range(0, len(values), self.batch):
                part = slice(start, start + self.batch)
                values[part] = self.function(points[:, part])
        return values

    def ranked(self, points: Array) -> Array:
        """Return the margin's values, with an undefined one as the worst of failures."""
        values = self(points)
        return np.where(np.isnan(values), -np.inf, values)

    def opposite(self) -> "StandardLimitState":
        """Return a margin that fails exactly where this one survives."""
        return StandardLimitState(lambda points: -self.ranked(points) - np.finfo(float).tiny, self.dimension)


def fails(values: Array) -> Mask:
    """Say which points fail. An undefined value counts as a failure, which errs on the safe side."""
    return ~(values >= 0)


def stream(seed: int, *purpose: int) -> np.random.Generator:
    """Give each purpose its own random numbers, so that the draws of one stage do not shift those of the
    next.
    """
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=purpose)))


@dataclass(frozen=True)
class Effort:
    """This tells a sampler to draw until the coefficient of variation is `target`, at most `most` times, or
    `exactly` so many if set.

    `work` limits the draws of a fitted mixture further, as their number times its parts and the variables.
    Weighted draws do not stop before `fewest`. The automatic solver checks itself by up to `guard` plain draws.
    """

    seed: int
    target: float
    most: int
    exactly: bool = False
    progress: Callable[[float], None] = lambda share: None
    work: float = math.inf
    fewest: int = 20_000
    guard: int = 0
