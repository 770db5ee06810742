"""Guard an assessment against a region of failure that was missed, and against one that g hides past a pole."""

from dataclasses import replace

import numpy as np

from probare.methods.limit_states.assessment.problem import AssessmentProblem
from probare.methods.limit_states.solvers.budget import Budget
from probare.methods.limit_states.solvers.guard import Guard
from probare.methods.limit_states.solvers.plain_sampling import quick_normals
from probare.methods.limit_states.solvers.poles import draws_past, nearest_pole
from probare.methods.limit_states.solvers.standard_space import StandardLimitState
from probare.numerics.arrays import Array

_WORK, _BATCH_NUMBERS = 1.5e9, 400_000
_ENOUGH_FAILURES = 300
_SLIGHT_SLOPE = 0.1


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
            live = _renewing if problem.renewed and not problem.integrated else _by_lots
            guard = guard.pooled(live(problem, points, random))
    return guard


def _by_lots(problem: AssessmentProblem, points: Array, random: np.random.Generator) -> Guard:
    fates, lots = problem.fates(problem.members(points), random), random.random(points.shape[1])
    return Guard(int(np.count_nonzero(lots < fates.standing[0])), points[:, lots < fates.failing.sum(axis=0)])


def _renewing(problem: AssessmentProblem, points: Array, random: np.random.Generator) -> Guard:
    """Take each member through its life with new loads in every step. One that fails keeps the loads that broke it."""
    members, renewed = problem.members(points.copy()), points[-len(problem.renewed) :]
    stood = standing = np.ones(members.count, dtype=bool)
    for step, g in enumerate(problem.steps):
        if step == problem.survived:
            stood = standing
        np.copyto(renewed, quick_normals(random, *renewed.shape), where=standing)
        standing = standing & (members.value(g, problem.renewal(g, renewed)) >= 0)
    return Guard(int(np.count_nonzero(stood)), points[:, stood & ~standing])


def safe_past_pole(problem: AssessmentProblem, random: np.random.Generator) -> float:
    """Return the mean likelihood of the members that never fail although the last g has passed a pole."""
    problem = replace(problem, straightening=None)
    last = StandardLimitState(
        lambda points: problem.members(points).value(problem.steps[-1]), problem.dimension
    )
    if not problem.on_arrays or not (pole := nearest_pole(last)):
        return 0.0
    points, mass = draws_past(pole, random)
    members = problem.members(points)
    fates = problem.fates(members, random)
    standing = np.maximum(fates.standing[-1] - fates.failing[-1], 0)
    # A renewed variable can take a member past the pole in any step.
    is_renewed = problem.renewed and np.abs(pole.normal[-len(problem.renewed) :]).max() > _SLIGHT_SLOPE
    tries = len(fates.standing) if is_renewed else 1
    return tries * mass * float(np.mean(np.exp(members.log_likelihood(problem.evidence)) * standing))
