"""Find the reliability of an ageing member step by step, with what is known of it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from probare import limits
from probare.errors import Refusal, closest, quoted, suggest
from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.units import parse_unit
from probare.methods.limit_states.assessment.account import conclude, show_evidence, weigh_evidence
from probare.methods.limit_states.assessment.clock import Clock
from probare.methods.limit_states.assessment.course import publish_steps, show_course
from probare.methods.limit_states.assessment.curve import ServiceReliability
from probare.methods.limit_states.assessment.evidence import (
    Evidence,
    GivenCondition,
    Measurement,
    Observation,
    WrittenExpression,
)
from probare.methods.limit_states.event import refuse_temperature
from probare.methods.limit_states.joint_law import JointLaw, joint_law
from probare.methods.limit_states.sense import warn_of_sense
from probare.numerics.arrays import Array
from probare.spec.fields import Custom, Duration, Measured, Model, Plain, Text, Whole, text_of
from probare.spec.scope import Scope
from probare.spec.values import Formula
from probare.worksheet.items import Joined, Math, Rounded
from probare.worksheet.method import Method
from probare.worksheet.random_formulas import show_at_means
from probare.worksheet.sheet import Worksheet

if TYPE_CHECKING:
    from probare.methods.limit_states.assessment.problem import AssessmentProblem

Moment = Annotated[Quantity, Measured("s", at_least=0)]
_PRIOR_COV = 0.03
_PROBES = 64


def _time_parameter(raw: Any, scope: Scope) -> str:
    name = text_of(raw, "the name of a parameter").removeprefix("=").strip()
    if name not in scope.names and not closest(name, scope.names):
        raise Refusal(f"there is no parameter {quoted(name)}", f"add {name}: 0 year under parameters")
    value = scope.get(name)
    if not isinstance(value, Quantity) or value.unit.dimension != parse_unit("s").dimension:
        raise Refusal(f"{quoted(name)} is not a fixed time", "name a parameter such as t: 0 year")
    return name


class TimedCondition(Model):
    at: Moment
    """When it was seen: 0, or the end of a step."""
    holds: GivenCondition
    """What was seen, such as `R > P` after a proof load."""


class TimedMeasurement(Measurement):
    at: Moment
    """When it was measured: 0, or the end of a step."""


class ReliabilityInTime(Method):
    """The probability that an ageing member fails, year by year and in all, updated by inspections.

    The parameter `time` is set to the end of each step in turn, from the first `step` to `until`, whatever
    its own value. It may act through parameters, blocks and a variable's law. The member fails in the first
    step at whose end g < 0, so a dip of g between two ends is not seen. If a check in a block behind g stops
    passing at some age, that is a warning.

    Each variable is drawn once for the whole life; if its law changes, it keeps its fractile. The `renewed`
    ones are drawn afresh for each step, so **a renewed load must be the largest of one step**, and a yearly
    load that is left out of `renewed` acts only once.

    With S(t) the probability of standing until t, `failure_probability` is 1 − S(until). The annual
    probability is 1 − S(t)/S(t − step), that of failing in a step for a member that has reached it; it is
    per step if the step is not a year.

    `given` and `measured` are as in `limit_state`, each with its time `at`. They imply that the member was
    still standing at the latest of those times, t_p. The results are for the steps after it, and
    `failure_probability` is 1 − S(until)/S(t_p). For an inspection that found nothing, write
    `holds: size < a_d`. Here `a_d` is the least size that it would find: a random variable whose
    distribution function is the probability of detection. Give each inspection its own `a_d`.

    One importance sample serves all steps. A single renewed variable in which g is linear is integrated
    exactly. `target_cov` is for `failure_probability`; the worst and the last step aim at 1.5 times that
    coefficient, and other steps with a probability above 10⁻⁸ at 4 times. Each has a 95 % interval. A step
    in which no draw fails is given as 0, with an upper bound from the cumulative figure. Plain draws guard
    the search, as in `limit_state`.

    ```yaml
    parameters:
      t: 0 year
      R_0: {distribution: lognormal, mean: 100 kN, cov: 0.12}
      loss: 0.004 1/year
      R: = R_0 * (1 - loss * t)
      Q: {distribution: gumbel, mean: 40 kN, cov: 0.2, description: Largest load of one year}
      P: 80 kN
    reliability:
      ageing:
        method: reliability_in_time
        g: R - Q
        time: t
        until: 50 year
        renewed: [Q]
        given: [{at: 20 year, holds: R > P}]
    ```
    """

    costly = True
    headline = ("failure_probability", "beta", "annual_failure_probability")

    g: WrittenExpression
    """The limit-state function; failure is g < 0."""
    time: Annotated[str, Custom(_time_parameter, "name of a parameter")]
    """The parameter that stands for the age of the member."""
    until: Duration
    """The age at which the assessment ends: a whole number of steps."""
    step: Duration = Quantity.of(1, "year")
    """The length of a step."""
    renewed: tuple[Text, ...] = ()
    """The random variables that are drawn afresh for each step, such as the largest load of a year."""
    given: tuple[TimedCondition, ...] = ()
    """Conditions that were seen to hold."""
    measured: tuple[TimedMeasurement, ...] = ()
    """Measurements, each with its error."""
    correlation: tuple[tuple[Text, Text, Annotated[float, Plain(above=-1, below=1)]], ...] = ()
    """As in `limit_state`. A renewed variable can be correlated with another renewed one only."""
    samples: Annotated[int, Whole(at_least=100, at_most=limits.SAMPLES)] | None = None
    """The most draws to take. Without it, the sampler stops at `target_cov` or at a fixed limit of work."""
    target_cov: Annotated[float, Plain(at_least=1e-9, below=1)] = 0.01
    """Coefficient of variation that `failure_probability` should reach; missing it is a warning."""

    def check_values(self) -> None:
        if self.until.si / self.step.si > limits.TIME_STEPS + 0.5:
            cause = f"{self.until} in steps of {self.step} is more than {limits.TIME_STEPS} steps"
            raise Refusal(cause, "take a longer step, and renew the largest load of that step", field="until")
        count = self._steps_to(self.until, "until")
        for field, piece in self._timed():
            if piece.at.si >= self.until.si or self._steps_to(piece.at, f"{field}.at") >= count:
                cause = f"evidence at {piece.at} leaves no step to assess before until, {self.until}"
                raise Refusal(cause, "until is an age, not the time that remains", field=f"{field}.at")
        refuse_temperature(self.g.bound(), "g")
        self._check_renewed()
        self._joint_law()

    def assessed(self) -> Formula:
        return self.g.bound()

    def _timed(self) -> list[tuple[str, TimedCondition | TimedMeasurement]]:
        return [
            *((f"given.{row}", piece) for row, piece in enumerate(self.given)),
            *((f"measured.{row}", piece) for row, piece in enumerate(self.measured)),
        ]

    def _steps_to(self, moment: Quantity, field: str) -> int:
        steps = moment.si / self.step.si
        if not math.isclose(steps, round(steps), rel_tol=1e-6):
            hint = "round it to the end of a step, or take another step"
            raise Refusal(f"{moment} is not a whole number of steps of {self.step}", hint, field=field)
        return round(steps)

    def _check_renewed(self) -> None:
        variables, evidence = self.g.bound().random, self._evidence(None)
        if not variables:
            raise Refusal("g holds no random variable", "give a parameter a distribution", field="g")
        evidence.refuse_fixed()
        for row, name in enumerate(self.renewed):
            if name not in variables:
                cause = f"{quoted(name)} is not a random variable that g uses"
                raise Refusal(cause, suggest(name, variables, "variables"), field=f"renewed.{row}")
            if name in self.renewed[:row]:
                raise Refusal(f"{quoted(name)} is listed twice", "keep one", field=f"renewed.{row}")
            for piece, formula in evidence.pieces:
                if _depends_on(formula, name):
                    cause = (
                        f"{quoted(name)} is drawn afresh at each step, so evidence on it does not carry over"
                    )
                    hint = "give the load of that moment a parameter of its own, and use that here"
                    raise Refusal(cause, hint, field=piece.field)
        for row, (first, second, _) in enumerate(self.correlation):
            if (first in self.renewed) != (second in self.renewed):
                cause = (
                    f"of {first} and {second}, one is renewed and one is not, so they cannot be correlated"
                )
                hint = "write the renewed one as a lasting part and a renewed part"
                raise Refusal(cause, hint, field=f"correlation.{row}")

    def _joint_law(self) -> JointLaw:
        variables = self.g.bound().random | self._evidence(None).variables
        names = [*(name for name in variables if name not in self.renewed), *self.renewed]
        return joint_law({name: variables[name] for name in names}, self.correlation)

    def _evidence(self, clock: Clock | None) -> Evidence:
        """Bind each piece at its time; without a clock, at the spec's own value of the time."""
        values = clock.values if clock else lambda at, wanted: None
        observations = [
            Observation.of(piece.holds, f"given.{row}", values(piece.at, piece.holds.needs))
            for row, piece in enumerate(self.given)
        ]
        readings = [
            piece.taken(f"measured.{row}", values(piece.at, piece.value.needs))
            for row, piece in enumerate(self.measured)
        ]
        return Evidence(observations, readings)

    def calculate(self, sheet: Worksheet) -> ServiceReliability:
        from probare.methods.limit_states.assessment.problem import AssessmentProblem
        from probare.methods.limit_states.assessment.sampler import assess

        clock, count, unit = (
            Clock(sheet, self.time, {}),
            self._steps_to(self.until, "until"),
            self.until.unit,
        )
        times = np.arange(1, count + 1) * self.until.magnitude / count
        steps = [self.g.bound(clock.values(Quantity(float(at), unit), self.g.needs)) for at in times]
        survived = max((self._steps_to(piece.at, field) for field, piece in self._timed()), default=0)
        problem = AssessmentProblem(self._joint_law(), steps, self._evidence(clock), self.renewed, survived)
        self._refuse_unchanging(problem)
        start = Quantity(survived * self.until.magnitude / count, unit)
        sheet.introduce("melchers_beck")
        sheet.show(self._state, problem, start)
        clock.pass_on_warnings()
        warn_of_sense(sheet, steps[-1])
        found = assess(problem, sheet.context, self.target_cov, self.samples)
        if problem.evidence:
            weigh_evidence(sheet, problem, found)
        period = Quantity(self.until.magnitude - start.magnitude, unit)
        whole = conclude(sheet, problem, found, self.target_cov, period)
        service = ServiceReliability(
            **vars(whole),
            start=start,
            step=self.step,
            times=times[survived:],
            cumulative=found.cumulative,
            annual=found.annual,
            has_renewed=bool(self.renewed),
        )
        publish_steps(sheet, service)
        sheet.show(self._show_course, problem, service, times)
        return service

    def _refuse_unchanging(self, problem: "AssessmentProblem") -> None:
        """Refuse a life in which nothing happens: its later years would seem free of risk."""
        if self.renewed or len(problem.steps) == 1:
            return
        points = 3 * np.random.default_rng(0).standard_normal((problem.dimension, _PROBES))
        members = problem.members(points)
        first = members.margin(problem.steps[0])
        if all(np.array_equal(first, members.margin(g)) for g in reversed(problem.steps[1:])):
            cause = f"g does not change with {self.time} and nothing is renewed, so all steps are one event"
            hint = "list the loads of one step in renewed, or use method: limit_state"
            raise Refusal(cause, hint, field="g")

    def _state(self, sheet: Worksheet, problem: "AssessmentProblem", start: Quantity) -> None:
        sheet.given("until", "T", self.until)
        sheet.given("step", "Deltat", self.step)
        sheet.given("assessment:target_cov", "v_t", self.target_cov)
        if self.samples:
            sheet.given("assessment:samples", "", self.samples)
        sheet.text("at_end", time=Math(self.time), until=self.until)
        show_at_means(sheet, "g", problem.steps[-1], lead="at_means", lead_in_symbols="function")
        if problem.steps[-1].through:
            sheet.text("other_sections", time=Math(self.time))
        problem.joint.show(sheet)
        last = problem.steps[-1].random
        if changing := [v.name for v in problem.joint.variables if last.get(v.name, v) is not v]:
            sheet.text("changing", names=_listed(changing), time=Math(self.time))
        if self.renewed:
            sheet.text("renewed", names=_listed(self.renewed), step=self.step)
        else:
            sheet.text("nothing_renewed")
        if problem.evidence:
            show_evidence(sheet, [(p.holds, p.at) for p in self.given], [(p, p.at) for p in self.measured])
            sheet.law("survival_given", "S(t) = E(L * Prod(1 - q_i, i))")
            sheet.law(sheet.phrase("cumulative_given", start=start), "P_f = 1 - S(t) / S(t_p)")
        else:
            sheet.law("survival", "S(t) = E(Prod(1 - q_i, i))")
            sheet.law("cumulative", "P_f = 1 - S(t)")
        sheet.law("annual", "p = 1 - S(t) / S(t - Deltat)")
        sheet.text("integrated" if problem.integrated else "sampled")

    def _show_course(
        self, sheet: Worksheet, problem: "AssessmentProblem", service: ServiceReliability, times: Array
    ) -> None:
        from probare.methods.limit_states.assessment.sampler import assess

        prior = None
        if problem.evidence and problem.on_arrays:
            before = replace(problem, evidence=Evidence(), survived=0)
            found = assess(
                before, sheet.context, max(self.target_cov, _PRIOR_COV), self.samples, guarded=False
            )
            sheet.found("prior", "P_f_0", Rounded(float(found.cumulative.values[-1]), 2))
            prior = times, found.annual, found.cumulative
        show_course(sheet, service, self.time, prior)


def _listed(names: Sequence[str]) -> Joined:
    return Joined(tuple(map(Math, names)), ", ")


def _depends_on(formula: Formula, name: str) -> bool:
    """A block's output names all the block's variables, so try whether this one changes it."""
    if name not in formula.random or name in tree.names(formula.expression):
        return name in formula.random
    random = np.random.default_rng(0)
    first, second = (
        {
            key: each.distribution.from_normal(2 * random.standard_normal(_PROBES))
            for key, each in formula.random.items()
        }
        for _ in range(2)
    )
    with np.errstate(all="ignore"):
        values = formula.sample(first), formula.sample(first | {name: second[name]})
    return not np.array_equal(*values, equal_nan=True)
