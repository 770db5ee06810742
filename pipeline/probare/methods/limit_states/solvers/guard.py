"""Guard an estimate with plain draws, which find a region of failure whatever its shape."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from probare.methods.limit_states.solvers.chords import TABLE_EVALUATIONS
from probare.methods.limit_states.solvers.estimates import Estimate, SamplingRun, counted
from probare.methods.limit_states.solvers.importance import Mixture
from probare.methods.limit_states.solvers.plain_sampling import plain_batches
from probare.methods.limit_states.solvers.standard_space import StandardLimitState
from probare.numerics.arrays import Array

_PURPOSE = 5
# With this many failures expected, a region that holds 1 % of the probability is hit 19 times in 20.
_EXPECTED_FAILURES = 300
_MOST_FAILURES = 1000
# A failure is not covered if one draw like it would move the estimate by this share.
_HEAVY_SHARE, _FEWEST_DRAWS = 0.02, 20_000
_TOLERATED_SHARE = 0.005
_SURPRISE = 1e-3


@dataclass(frozen=True)
class Guard:
    """These are the `failures` among some plain draws; at `undefined` of them the margin had no value."""

    draws: int
    failures: Array
    undefined: int = 0

    @property
    def estimate(self) -> Estimate:
        return counted(self.failures.shape[1], self.draws)

    def pooled(self, other: "Guard") -> "Guard":
        failures = np.hstack([self.failures, other.failures])
        return Guard(self.draws + other.draws, failures, self.undefined + other.undefined)

    def as_run(self, target: float) -> SamplingRun:
        estimate = self.estimate
        return SamplingRun((estimate,), estimate.cov <= target, self.undefined, self.undefined / self.draws)

    def refutes(self, estimate: Estimate) -> bool:
        """Say whether there are far more failures than the estimate allows."""
        return self.rules_out(estimate.interval[1])

    def rules_out(self, probability: float) -> bool:
        """Say whether there are far more failures than this probability would give."""
        hits = self.failures.shape[1]
        return hits > 0 and float(special.gammainc(hits, self.draws * probability)) < _SURPRISE

    def missed_by(self, mixture: Mixture, estimate: Estimate) -> Array:
        """Return the failures that the mixture would hardly ever draw, or none if they are too few to matter."""
        if not self.failures.size:
            return self.failures
        heavy = estimate.log_probability + math.log(_HEAVY_SHARE * max(estimate.draws, _FEWEST_DRAWS))
        missed = self.failures[:, mixture.safeguarded().log_weights(self.failures) > heavy]
        matters = missed.shape[1] > _TOLERATED_SHARE * estimate.probability * self.draws
        return missed if matters else missed[:, :0]


def draw_guard(margin: StandardLimitState, seed: int, most: int, probability: float, round_: int) -> Guard:
    """Draw up to `most` times, but no more than it takes to check this `probability`."""
    total = math.ceil(_EXPECTED_FAILURES / probability) if probability * most > _EXPECTED_FAILURES else most
    if margin.quickened and total > 3 * TABLE_EVALUATIONS:
        margin = margin.quickened()
    guard = Guard(0, np.zeros((margin.dimension, 0)))
    for size, failures, undefined in plain_batches(margin, seed, total, (_PURPOSE, round_)):
        guard = guard.pooled(Guard(size, failures, undefined))
        if guard.failures.shape[1] >= _MOST_FAILURES:
            break
    return guard
