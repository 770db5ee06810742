"""Estimate the probabilities of a problem by importance sampling from one fitted mixture."""

import math
from dataclasses import dataclass, replace

import numpy as np

from probare import limits
from probare.errors import Refusal, Unfinished
from probare.methods.limit_states.assessment.curve import Curve
from probare.methods.limit_states.assessment.densities import covering, refitted, safeguarded
from probare.methods.limit_states.assessment.exploration import failure_clouds, posterior_of
from probare.methods.limit_states.assessment.guard import guard_of, safe_past_pole
from probare.methods.limit_states.assessment.problem import AssessmentProblem, Fates, Members
from probare.methods.limit_states.assessment.ratios import Ratios
from probare.methods.limit_states.solvers.estimates import Estimate
from probare.methods.limit_states.solvers.guard import Guard
from probare.methods.limit_states.solvers.importance import Mixture
from probare.methods.limit_states.solvers.poles import MATERIAL_SHARE
from probare.methods.limit_states.solvers.standard_space import stream
from probare.numerics.arrays import Array
from probare.worksheet.context import BlockContext

_PURPOSE, _GUARD_PURPOSE = 20, 21
_BATCH, _SMALL_BATCH, _BATCH_NUMBERS = 16_000, 500, 2_000_000
_ROUNDS = 4
_GUARD_PARTS = 4
_FEWEST_BATCHES = 3
_FEWEST_HITS = 30
# Without `samples`, the sampler gives up after some seconds of work.
_MOST_WORK, _MOST_DRAWS, _MOST_RERUNS = 8e9, 5_000_000, 3000
# No effort is spent on a step less likely to fail than this, unless it is the worst.
_NEGLIGIBLE = 1e-8
# How much less exact than the target the probability of one step may be: the worst or the last, and another.
_CHIEF_SLACK, _OTHER_SLACK = 1.5, 4.0


@dataclass(frozen=True)
class Assessment:
    """This is what the sampler found.

    `cov` and `upper`, the one-sided 95 % bound, are those of the last cumulative probability. `step_cov`
    is the larger of those of the worst and the last step. `observed` and `agreement` are as in `Posterior`.
    `moments` has the mean and the standard deviation of each variable, given the evidence. `guard` counts
    the failures among plain draws, and `refuted` says that they are far more than the estimate allows.
    The intervals are widened by `past_pole`, the chance to seem safe only because a divisor has changed its sign.
    """

    cumulative: Curve
    annual: Curve
    cov: float
    step_cov: float
    upper: float
    converged: bool
    draws: int
    undefined: int
    undefined_probability: float
    observed: float
    agreement: float
    moments: Array
    guard: Estimate | None
    refuted: bool
    past_pole: float


@dataclass(frozen=True)
class _Batch:
    """These are the draws that agree with the evidence; the fates are multiplied by their weights."""

    points: Array
    members: Members
    fates: Fates


class _Sums:
    def __init__(self, problem: AssessmentProblem) -> None:
        steps = len(problem.steps) - problem.survived
        self.cumulative, self.annual = Ratios.empty(steps), Ratios.empty(steps)
        self.draws, self.undefined, self.undefined_weight = 0, 0, 0.0
        self._medians = np.array([[v.distribution.from_normal(0.0)] for v in problem.joint.variables])
        self._powers = np.zeros((2, problem.dimension))

    def add(self, batch: _Batch, draws: int) -> None:
        fates = batch.fates
        self.draws += draws
        self.annual.add(fates.failing, fates.standing)
        self.cumulative.add(np.cumsum(fates.failing, axis=0), fates.standing[0])
        self.undefined += int(np.count_nonzero(fates.undefined))
        self.undefined_weight += float(fates.undefined.sum())
        offsets = np.nan_to_num(
            np.array(list(batch.members.draws.values())) - self._medians, posinf=0, neginf=0
        )
        weighted = offsets * fates.standing[0]
        self._powers += [weighted.sum(axis=1), (weighted * offsets).sum(axis=1)]

    @property
    def mass(self) -> float:
        """Return the weight of the members that agree with the evidence and have stood until then."""
        return float(self.annual.sums[1, 0])

    @property
    def moments(self) -> Array:
        first, second = self._powers / self.mass
        return np.array([self._medians[:, 0] + first, np.sqrt(np.maximum(second - first**2, 0))]).T

    @property
    def slacks(self) -> Array:
        """Return for each step how many times the target its coefficient of variation may be."""
        values = np.where(self.annual.sums[1] > 0, self.annual.values, 0.0)
        slacks = np.full(len(values), _OTHER_SLACK)
        slacks[[int(values.argmax()), -1]] = _CHIEF_SLACK
        # A step that hardly any member reaches adds nothing to the whole.
        matters = self.annual.sums[0] >= min(_NEGLIGIBLE * self.mass, self.annual.sums[0].max())
        return np.where(matters & (values > 0), slacks, np.inf)

    def reaches(self, target: float, others: bool = True) -> bool:
        slacks = self.slacks if others else np.where(self.slacks == _CHIEF_SLACK, _OTHER_SLACK, np.inf)
        is_exact = self.cumulative.covs[-1] <= target and self.cumulative.hits[-1] >= _FEWEST_HITS
        return bool(is_exact and np.all(self.annual.covs <= slacks * target))


def assess(
    problem: AssessmentProblem,
    context: BlockContext,
    target: float,
    samples: int | None,
    *,
    guarded: bool = True,
) -> Assessment:
    """Draw until the coefficient of variation is `target`, or `samples` times at most."""
    _refuse_too_slow(problem)
    with np.errstate(all="ignore"):
        sampler = _Sampler(problem, stream(context.seed, _PURPOSE))
        guard, past_pole = Guard(0, np.zeros((problem.dimension, 0))), 0.0
        if guarded:
            random = stream(context.seed, _GUARD_PURPOSE)
            guard = guard_of(problem, random, trial=not context.cross_checks)
            past_pole = safe_past_pole(problem, random)
        return sampler.run(context, target, samples, guard, past_pole)


def _refuse_too_slow(problem: AssessmentProblem) -> None:
    """Refuse a problem that is too slow. The search takes about as many draws as the shortest estimate."""
    needed = 2 * (_ROUNDS + _FEWEST_BATCHES) * _SMALL_BATCH * problem.reruns
    if needed > limits.DRAWS_ONE_BY_ONE:
        cause = (
            f"g rests on a block that is rerun for each draw, which would take about {needed} reruns, "
            f"and at most {limits.DRAWS_ONE_BY_ONE} are made"
        )
        raise Unfinished(cause, "take fewer and longer steps, or write that block's result as an expression")


class _Sampler:
    def __init__(self, problem: AssessmentProblem, random: np.random.Generator) -> None:
        self.posterior = posterior_of(problem, random)
        self.problem, self.random = self.posterior.problem, random
        widest = max(len(problem.steps), problem.dimension)
        self.size = min(_BATCH, _BATCH_NUMBERS // widest) if problem.on_arrays else _SMALL_BATCH

    def run(
        self, context: BlockContext, target: float, samples: int | None, guard: Guard, past_pole: float
    ) -> Assessment:
        problem, density, sums = self.problem, self._density(guard.failures), _Sums(self.problem)
        cost = problem.cost + 10 * len(density.parts) * (problem.dimension + 4)
        affordable = (
            min(_MOST_WORK / cost, _MOST_DRAWS) if problem.on_arrays else _MOST_RERUNS / problem.reruns
        )
        most = samples or max(int(affordable), _FEWEST_BATCHES * self.size)
        while sums.draws < most and not (sums.draws >= _FEWEST_BATCHES * self.size and sums.reaches(target)):
            size = min(self.size, most - sums.draws)
            sums.add(self._batch(density, size), size)
            context.progress(sums.draws / most)
            if sums.draws >= _FEWEST_BATCHES * self.size and not sums.mass > 0:
                break
        if not sums.mass > 0:
            field = problem.evidence.pieces[-1][0].field
            cause = "no draw agrees with the evidence" + (
                " and stands until then" if problem.survived else ""
            )
            raise Refusal(cause, "check g and the evidence, or allow more samples", field=field)
        # Without readings the weights sum to the probability of the evidence itself.
        mass = min(sums.mass / sums.draws * math.exp(self.posterior.cloud.log_mass), 1.0)
        plain = guard.estimate if guard.draws else None
        cumulative, annual = _bounded(sums, plain)
        upper = float(sums.cumulative.curve(0.95).highs[-1])
        refuted = guard.rules_out(cumulative.highs[-1])
        excess = 0.0
        if plain and refuted:
            excess, upper = plain.interval[1] - cumulative.values[-1], plain.upper
        elif not cumulative.values[-1]:
            upper = plain.upper if plain else upper
        past_pole = (
            min(past_pole / mass, 1.0)
            if mass and past_pole / mass > MATERIAL_SHARE * cumulative.values[-1]
            else 0.0
        )
        # What was missed may fail in any step.
        cumulative, annual = (
            replace(c, highs=np.minimum(c.highs + excess + past_pole, 1)) for c in (cumulative, annual)
        )
        return Assessment(
            cumulative,
            annual,
            cov=float(sums.cumulative.covs[-1]),
            step_cov=float(sums.annual.covs[sums.slacks == _CHIEF_SLACK].max(initial=0.0)),
            upper=min(upper + past_pole, 1.0),
            converged=sums.reaches(target, others=False),
            draws=sums.draws,
            undefined=sums.undefined,
            undefined_probability=sums.undefined_weight / sums.mass,
            observed=self.posterior.observed if problem.evidence.readings else mass,
            agreement=self.posterior.agreement,
            moments=sums.moments,
            guard=plain,
            refuted=refuted,
            past_pole=past_pole,
        )

    def _density(self, failures: Array) -> Mixture:
        """Cover the clouds and the guard's failures, and refit that mixture by rounds of cross-entropy."""
        problem, cloud = self.problem, self.posterior.cloud
        rows = max(problem.dimension - problem.integrated, 1)
        pieces = 4 if problem.evidence.readings else 2
        parts = covering(cloud.points[:rows], pieces)
        *descents, last = [*failure_clouds(problem, cloud)] or [cloud.points]
        parts += [part for points in descents for part in covering(points[:rows], pieces - 1)]
        if failures.size:
            shift = problem.straightening.shift(failures) if problem.straightening else 0.0
            parts += covering((failures - shift)[:rows], _GUARD_PARTS)
        mixture = Mixture.even([*parts, *covering(last[:rows], 8)])
        for _ in range(_ROUNDS):
            batch, sums = self._batch(safeguarded(mixture), self.size), _Sums(problem)
            sums.add(batch, self.size)
            if sums.mass > 0:
                mixture = refitted(mixture, batch.points, _importance(batch.fates, sums))
        return safeguarded(mixture)

    def _batch(self, density: Mixture, size: int) -> _Batch:
        points = density.draw(size, self.random)
        members = self.problem.members(points)
        logs = members.log_likelihood(self.problem.evidence)
        # The weights are scaled to a mean of about 1, so that unlikely evidence does not underflow.
        weights = np.exp(logs + density.log_weights(points) - self.posterior.cloud.log_mass)
        fates = self.problem.fates(members, self.random)
        return _Batch(
            points,
            members,
            Fates(fates.standing * weights, fates.failing * weights, fates.undefined * weights),
        )


def _bounded(sums: _Sums, plain: Estimate | None) -> tuple[Curve, Curve]:
    """Return the cumulative and the annual curve, with a strict upper end where a step had no failure.

    Such a step is part of the cumulative figure up to the next one that had, and of what the guard counted.
    """
    cumulative, annual = sums.cumulative.curve(), sums.annual.curve()
    whole = plain.interval[1] if plain else 1.0
    if not cumulative.values[-1]:
        highs = np.full(len(annual.highs), whole if plain else cumulative.highs[-1])
        return replace(cumulative, highs=highs), replace(annual, highs=np.minimum(highs / (1 - highs), 1))
    onwards = np.minimum.accumulate(np.where(cumulative.values > 0, cumulative.highs, 1.0)[::-1])[::-1]
    highs = np.where(cumulative.values > 0, cumulative.highs, onwards)
    # The steps that had failures account for most of that figure.
    rest = np.minimum(highs, whole) - cumulative.lows
    strict = np.clip(np.nan_to_num(rest / (1 - np.minimum(highs, whole)), nan=1.0), annual.highs, 1)
    return replace(cumulative, highs=highs), replace(
        annual, highs=np.where(annual.values > 0, annual.highs, strict)
    )


def _importance(fates: Fates, sums: _Sums) -> Array:
    """Weigh the draws towards the density that makes the summed relative variances of all results least."""
    failing, standing = sums.annual.sums[:2]
    squares = (fates.standing[0] / standing[0]) ** 2
    if standing[-1] > 0:
        squares += (fates.standing[-1] / standing[-1] / _CHIEF_SLACK) ** 2
    if failing.sum() > 0:
        squares += (fates.failing.sum(axis=0) / failing.sum()) ** 2
        floor = min(_NEGLIGIBLE * sums.mass, failing.max())
        scales = np.maximum(failing, floor) * np.minimum(sums.slacks, _OTHER_SLACK)
        squares += np.sum((fates.failing / scales[:, None]) ** 2, axis=0)
    return np.asarray(np.sqrt(squares))
