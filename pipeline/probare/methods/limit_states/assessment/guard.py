"""Guard an assessment with plain draws, which find a region of failure whatever its shape."""

from dataclasses import replace

import numpy as np

from probare.methods.limit_states.assessment.problem import AssessmentProblem
from probare.methods.limit_states.solvers.budget import Budget
from probare.methods.limit_states.solvers.guard import Guard
from probare.methods.limit_states.solvers.plain_sampling import quick_normals

_WORK, _BATCH_NUMBERS = 1.5e9, 400_000
_ENOUGH_FAILURES = 300


def guard_of(problem: AssessmentProblem, random: np.random.Generator, *, trial: bool) -> Guard:
    """Draw members from the prior, keep each with the likelihood of the evidence, and see which of them fail.

    Those that are kept are exact draws of the updated variables, and they alone are counted.
    """
    problem = replace(problem, straightening=None)
    left = Budget(problem.cost).guard(trial=trial, work=_WORK)
    size = max(_BATCH_NUMBERS // max(len(problem.steps), problem.dimension, 8), 1)
    guard = Guard(0, np.zeros((problem.dimension, 0)))
    while left > 0 and problem.on_arrays and guard.failures.shape[1] < _ENOUGH_FAILURES:
        points = quick_normals(random, problem.dimension, min(size, left))
        left -= size
        if problem.evidence:
            likelihoods = np.exp(problem.members(points).log_likelihood(problem.evidence))
            points = points[:, random.random(points.shape[1]) < likelihoods]
        if points.size:
            fates, lots = problem.fates(problem.members(points), random), random.random(points.shape[1])
            stood = int(np.count_nonzero(lots < fates.standing[0]))
            guard = guard.pooled(Guard(stood, points[:, lots < fates.failing.sum(axis=0)]))
    return guard
