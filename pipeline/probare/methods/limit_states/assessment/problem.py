"""Present the steps of a service life, and the evidence on it, as functions of standard normal points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from probare.formula import tree
from probare.formula.tree import Node, Product, Sum, Symbol
from probare.methods.limit_states.assessment.evidence import Evidence, Observation
from probare.methods.limit_states.assessment.straightening import Straightening
from probare.methods.limit_states.joint_law import JointLaw
from probare.numerics.arrays import Array
from probare.spec.draws import Draws
from probare.spec.values import Formula, RandomVariable


class Members:
    """This is a batch of possible members, one for each column of `points`.

    A variable whose law changes with time keeps its place within that law. `log_shift` makes up for
    the change of their density, if the points were moved after they were drawn.
    """

    def __init__(self, joint: JointLaw, points: Array, log_shift: Array | float = 0.0) -> None:
        self._log_shift = log_shift
        self._variables = {variable.name: variable for variable in joint.variables}
        self._images = dict(zip(self._variables, joint.space.images(points), strict=True))
        self.draws = Draws(dict(zip(self._variables, joint.space.values(points), strict=True)))
        self.count = points.shape[1]

    def value(self, formula: Formula, changes: Mapping[str, Any] | None = None) -> Array:
        """Evaluate a formula for each member, with other values for the variables in `changes`."""
        changes = dict(changes or {})
        for name, variable in formula.random.items():
            if name not in changes and variable.distribution is not self._variables[name].distribution:
                changes[name] = variable.distribution.from_normal(self._images[name])
        if not changes:
            return np.broadcast_to(formula.sample(self.draws), self.count)
        draws = Draws({**self.draws, **changes})
        models = {model for output in formula.through.values() for model in output.model.costs}
        untouched = [model for model in models if changes.keys().isdisjoint(model.variables)]
        draws.blocks |= {model: self.draws.blocks[model] for model in untouched if model in self.draws.blocks}
        values = formula.sample(draws)
        self.draws.blocks |= {model: draws.blocks[model] for model in untouched if model in draws.blocks}
        return np.broadcast_to(values, self.count)

    def margin(self, g: Formula, changes: Mapping[str, Any] | None = None) -> Array:
        """Evaluate g, with an undefined value as the worst of failures."""
        values = self.value(g, changes)
        return np.where(np.isnan(values), -np.inf, values)

    def shortfall(self, observation: Observation) -> Array:
        """Return how far each member is from what was seen: negative if it agrees, infinite if undefined."""
        truth = self.value(observation.truth)
        distance = np.nan_to_num(np.abs(self.value(observation.margin)), nan=1.0) + np.finfo(float).tiny
        return np.where(np.isnan(truth), np.inf, -truth * distance)

    def residuals(self, evidence: Evidence) -> Array:
        """Return a row for each reading: its distance from the members' values, in errors."""
        rows = [(self.value(each.value) - each.reading) / each.error for each in evidence.readings]
        return np.reshape(rows, (len(rows), self.count))

    def log_likelihood(self, evidence: Evidence) -> Array:
        """Return ln L, scaled so that it is 0 for a member that agrees with all the evidence exactly."""
        logs = self._log_shift - np.sum(self.residuals(evidence) ** 2, axis=0) / 2
        for observation in evidence.observations:
            logs = np.where(self.value(observation.truth) > 0, logs, -np.inf)
        return np.where(np.isnan(logs), -np.inf, logs)


@dataclass(frozen=True)
class Fates:
    """These have a row for each step that is asked about, and a column for each member.

    `standing` is the chance to reach the step, and `failing` that to reach it and fail in it. `undefined`
    is the part of the failures, over all steps, at which g had no value.
    """

    standing: Array
    failing: Array
    undefined: Array


@dataclass(frozen=True)
class AssessmentProblem:
    """This asks for the probability of failure in each of the `steps`, given the evidence.

    Each step is its g. The member is known to have stood through the first `survived`. The `renewed`
    variables are the last of the joint law. A limit state is a problem of one step.
    """

    joint: JointLaw
    steps: Sequence[Formula]
    evidence: Evidence
    renewed: Sequence[str] = ()
    survived: int = 0
    straightening: Straightening | None = None

    @property
    def dimension(self) -> int:
        return len(self.joint.variables)

    @property
    def cost(self) -> float:
        """Return roughly how many arithmetic operations one member takes."""
        evidence = sum(formula.cost for _, formula in self.evidence.pieces)
        if self.straightening:
            evidence += self.straightening.evaluations * (evidence + 30 * self.dimension)
        return evidence + sum(g.cost + 30 + 60 * len(self.renewed) for g in self.steps) + 100 * self.dimension

    @property
    def on_arrays(self) -> bool:
        return self.steps[-1].on_arrays and all(formula.on_arrays for _, formula in self.evidence.pieces)

    @property
    def reruns(self) -> int:
        """Return how many blocks have to be rerun for one member; one that ages counts at every step."""
        formulas = [*self.steps, *(formula for _, formula in self.evidence.pieces)]
        models = {model for f in formulas for output in f.through.values() for model in output.model.costs}
        slow = [model for model in models if not model.on_arrays]
        renewed = {model.name for model in slow if not model.variables.keys().isdisjoint(self.renewed)}
        return len(slow) + len(renewed) * len(self.steps)

    @cached_property
    def integrated(self) -> bool:
        """Say whether g is linear in a single renewed variable, whose law then gives each step exactly."""
        if len(self.renewed) != 1:
            return False
        name = self.renewed[0]
        return all(
            _is_linear(g.expression, name) and all(name not in out.variables for out in g.through.values())
            for g in self.steps
        )

    def members(self, points: Array) -> Members:
        """Make members of points, which may leave out a variable that is integrated."""
        missing = np.zeros((self.dimension - len(points), points.shape[1]))
        points = np.vstack([points, missing])
        if self.straightening is None:
            return Members(self.joint, points)
        moved = points + self.straightening.shift(points)
        return Members(self.joint, moved, np.sum(points**2 - moved**2, axis=0) / 2)

    def fates(self, members: Members, random: np.random.Generator) -> Fates:
        shape = len(self.steps) - self.survived, members.count
        fates = Fates(np.empty(shape), np.empty(shape), np.zeros(members.count))
        standing = np.ones(members.count)
        for row, (fails, stands, undefined) in enumerate(self._chances(members, random), -self.survived):
            if row >= 0:
                fates.standing[row], fates.failing[row] = standing, standing * fails
                fates.undefined[undefined] += fates.failing[row, undefined]
            standing = standing * stands
        return fates

    def _chances(self, members: Members, random: np.random.Generator) -> Iterator[tuple[Any, Any, Any]]:
        """Yield, step by step, each member's chances to fail and to stand, and where g is undefined."""
        for g in self.steps:
            if self.integrated:
                yield _over_law(members, g, g.random[self.renewed[0]])
                continue
            values = for_standing = members.value(g)
            if self.renewed:
                # The member's own renewed values are drawn towards failure, and weighted for that. They serve
                # for one step only, so it must reach that step under plain draws.
                normals = random.standard_normal((len(self.renewed), members.count))
                for_standing = members.value(g, self.renewal(g, normals))
            yield ~(values >= 0), for_standing >= 0, np.isnan(values)

    def renewal(self, g: Formula, normals: Array) -> dict[str, Array]:
        """Return the values of the renewed variables in one step, from a row of standard normal ones for each."""
        points = np.zeros((self.dimension, normals.shape[1]))
        points[-len(self.renewed) :] = normals
        images = zip(self.renewed, self.joint.space.images(points)[-len(self.renewed) :], strict=True)
        return {name: g.random[name].distribution.from_normal(image) for name, image in images}


def _over_law(members: Members, g: Formula, load: RandomVariable) -> tuple[Array, Array, Any]:
    law = load.distribution
    low, high = float(law.from_normal(0.0)), float(law.from_normal(3.0))
    at_low, at_high = (members.value(g, {load.name: np.full(members.count, x)}) for x in (low, high))
    slope = (at_high - at_low) / (high - low)
    index = -np.sign(slope) * law.to_normal(low - at_low / slope)
    # Where the load makes no difference, or g is infinite or undefined, the sign of g decides.
    index = np.where(np.isfinite(slope) & (slope != 0), index, np.where(at_low >= 0, np.inf, -np.inf))
    fails = special.ndtr(-index)
    return fails, 1 - fails, np.isnan(at_low)


def _is_linear(node: Node, name: str) -> bool:
    if isinstance(node, Symbol) or name not in tree.names(node):
        return True
    if isinstance(node, Sum):
        return all(_is_linear(term, name) for _, term in node.terms)
    if isinstance(node, Product):
        (sign, factor), *others = [pair for pair in node.factors if name in tree.names(pair[1])]
        return not others and sign == "*" and _is_linear(factor, name)
    return False
