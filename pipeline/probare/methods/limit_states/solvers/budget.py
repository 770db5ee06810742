"""Decide how many evaluations a limit state can afford, from its cost and never from the clock."""

from collections.abc import Sequence
from dataclasses import dataclass

from probare.numerics.distributions import Distribution, Lognormal, Normal

# The coefficient of variation that the draws of a slow function reach with room to spare.
SLOW_TARGET = 0.1
# Work is counted in arithmetic operations, of about a nanosecond each.
_GUARD_WORK, _GUARD_DRAWS = 1.2e9, 10_000_000
_SEARCH_WORK, _ESTIMATE_WORK, _REQUESTED_WORK = 3e9, 1e10, 5e10
# The full search of the automatic solver takes about this many evaluations.
_FULL_SEARCH = 100_000
_FEWEST_EVALUATIONS = 3000
# A study repeats a block many times, and gives each trial this share of the guard.
_TRIAL_SHARE = 0.05
_QUICK_LAW, _OTHER_LAW = 5, 30


@dataclass(frozen=True)
class Budget:
    """This holds what may be spent on a function, one draw of which takes `cost` operations."""

    cost: float

    @staticmethod
    def of(cost: float, laws: Sequence[Distribution]) -> "Budget":
        """Add the cost of drawing the variables to that of the function."""
        drawing = (_QUICK_LAW if isinstance(law, Normal | Lognormal) else _OTHER_LAW for law in laws)
        return Budget(cost + sum(drawing))

    @property
    def evaluations(self) -> int:
        """Return the evaluations that a slow function gets, besides the search for its design points."""
        return max(int(_SEARCH_WORK / self.cost), _FEWEST_EVALUATIONS)

    @property
    def slow(self) -> bool:
        """Say whether the full search is out of reach."""
        return self.evaluations < _FULL_SEARCH

    def guard(self, *, trial: bool, work: float = _GUARD_WORK) -> int:
        """Return the most plain draws that may look for a region of failure that the search missed."""
        return int(min(work / self.cost, _GUARD_DRAWS) * (_TRIAL_SHARE if trial else 1))

    def draws(self, *, requested: bool) -> int:
        """Return the most draws for an estimate. A slow one gets more if its accuracy was `requested`."""
        if not self.slow:
            return int(_ESTIMATE_WORK / self.cost)
        return max(int(_REQUESTED_WORK / self.cost) if requested else 0, self.evaluations // 2)
