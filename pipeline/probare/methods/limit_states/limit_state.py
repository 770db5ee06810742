"""Find the probability that a limit-state function is negative."""

from dataclasses import replace

from probare.errors import Refusal
from probare.methods.limit_states.assessment.account import conclude, show_evidence, weigh_evidence
from probare.methods.limit_states.assessment.evidence import (
    Evidence,
    GivenCondition,
    Measurement,
    Observation,
)
from probare.methods.limit_states.event import FailureEvent, refuse_temperature
from probare.methods.limit_states.joint_law import joint_law
from probare.methods.limit_states.sense import warn_of_sense
from probare.methods.limit_states.solving import SolvingMethod
from probare.spec.fields import Expression
from probare.spec.values import Formula
from probare.worksheet.items import Rounded
from probare.worksheet.random_formulas import show_at_means
from probare.worksheet.reliability import Reliability
from probare.worksheet.sheet import Worksheet


class LimitState(SolvingMethod):
    """The probability that a function `g` of random variables is negative.

    Variables are independent unless `correlation` joins them. Its coefficients are those of the
    variables themselves, and the Nataf model gives their joint law.

    | `solver` | What it does | Where it fails |
    |---|---|---|
    | `auto` | A pilot sample; then plain sampling if failure is common, or else importance sampling from a normal mixture fitted to every region of failure that it finds. Warns if FORM disagrees | Can miss a narrow region that the slope and the form of `g` do not signal, if it is too rare for the guard |
    | `moments` | Linearises `g` at the means | Ignores the shapes of the laws, and depends on how `g` is written |
    | `form` | The nearest design point, from several starts. β is negative if the medians fail | Curved surfaces, several regions; stops with exit 3 at a corner or a jump |
    | `sorm` | FORM with Breitung's correction for curvature | Small β, strong curvature, several regions |
    | `monte_carlo` | Plain draws on all cores, with the same result on any number; also gives a 99 % upper bound | Needs about 1/(P_f·`target_cov`²) draws |
    | `importance` | Draws around the design points | Regions that have no design point |
    | `subset` | Subset simulation, on levels fixed by a trial run | A `g` that is flat, or falls fastest away from the likeliest failure |

    In case its search misses a region of failure, `auto` also takes up to 10⁷ plain draws as a guard. Any
    region that they find enters the estimate, and the report states the upper bound that they give for any
    shape of `g`. The guard is smaller if `g` is long or has many variables, or if fewer draws would reveal
    a region with 1 % of the estimate. In a study, each trial gets a twentieth of it.

    Every solver but `auto` and `monte_carlo` is checked by `auto`, and warns if the two disagree. The
    result of `moments`, `form` or `sorm` then has a [range](../spec.md#ranges) that covers both its own
    value and the interval of that check, which is about ±2 %. It has no range if the draws show that
    the limit surface is flat. A study's trials skip the check of these three solvers.

    If `g` uses a block that is sampled draw by draw (its method's page says so), it gets a short search and
    about 3000 evaluations, for a coefficient of variation near 5 %. State `target_cov` or `samples` to have
    more.

    A sampled estimate has a two-sided 95 % interval, by which `reliability_target` judges it. If no
    failure is found the estimate is 0, with a warning and the bound of plain sampling. A draw at which
    `g` is undefined counts as a failure and is reported. Write separate failure modes as
    `min(g_1, g_2, ...)`: each branch of `min`, `max`, `abs` and `where` is searched on its own.
    For an index above 37, see [very small probabilities](../limits.md#very-small-probabilities).

    Prefer `f * A - N` to `f - N / A`. If `A` can pass through zero, the second is positive again beyond
    that, and such draws count as safe. Probare looks for this along a few rays, also in the blocks behind
    `g`. If it adds over 2 % to the probability, there is a warning and the range is widened to hold it. A
    size that is squared, as in `d^2`, hides its sign from this search: write `max(d, 0 mm)`.

    Implied partial factors refer to a variable's `characteristic` value if it has one, else to its mean.
    With correlation, the sensitivity factors are the normalised slopes of `g` after each variable is mapped
    to a standard normal one, so they do not depend on the order of the variables.

    ```yaml
    parameters:
      l: 2 m
      b: 0.15 m
      h: 0.26 m
      sigma_y: 240 MPa
      F: {distribution: normal, mean: 580 kN, std: 58 kN}
    reliability:
      yielding: {method: limit_state, g: sigma_y - 3 * F * l / (2 * b * h^2)}
    ```
    """  # noqa: E501

    g: Expression
    """The limit-state function, such as `R - S`; failure is g < 0."""
    given: tuple[GivenCondition, ...] = ()
    """Conditions that were seen to hold, such as `R > P` after a proof load; one that is undefined at a draw
    does not hold there. With `given` or `measured`, the outputs are conditional on that evidence, by Bayes'
    rule. They are then always found by importance sampling, with `samples` as the most draws, and `solver`
    gives only the prior that is shown beside them. Evidence with a prior probability below 0.001 is a warning."""
    measured: tuple[Measurement, ...] = ()
    """Measurements, such as `{value: t, reading: 7.2 mm, error: 0.3 mm}`. Like `given`, they may be of
    variables that `g` does not use, and `correlation` may name those."""

    def check_values(self) -> None:
        if not self.g.random:
            hint = "give a parameter a distribution, or compare fixed values in a requirement block"
            raise Refusal("g holds no random variable", hint, field="g")
        refuse_temperature(self.g, "g")
        evidence = self._evidence()
        evidence.refuse_fixed()
        joint_law(self.g.random | evidence.variables, self.correlation)

    def calculate(self, sheet: Worksheet) -> Reliability:
        sheet.text("intro")
        sheet.show(show_at_means, "g", self.g, lead="at_means", lead_in_symbols="function")
        warn_of_sense(sheet, self.g)
        event = self.failure_event()
        return self.solve(sheet, event) if event else self._update(sheet)

    def assessed(self) -> Formula:
        return self.g

    def failure_event(self) -> FailureEvent | None:
        return None if self.given or self.measured else FailureEvent.of(self.g, self.correlation)

    def _evidence(self) -> Evidence:
        return Evidence(
            [Observation.of(condition, f"given.{row}") for row, condition in enumerate(self.given)],
            [measurement.taken(f"measured.{row}") for row, measurement in enumerate(self.measured)],
        )

    def _update(self, sheet: Worksheet) -> Reliability:
        from probare.methods.limit_states.assessment.problem import AssessmentProblem
        from probare.methods.limit_states.assessment.sampler import assess

        evidence = self._evidence()
        problem = AssessmentProblem(
            joint_law(self.g.random | evidence.variables, self.correlation), [self.g], evidence
        )
        sheet.show(problem.joint.show)
        sheet.show(show_evidence, [(c, None) for c in self.given], [(m, None) for m in self.measured])
        sheet.law("conditional", "P_f = E(L * I_F) / E(L)")
        sheet.introduce("melchers_beck", key="sampled_given")
        if self.solver != "auto":
            sheet.text("solver_for_prior", solver=self.solver)
        sheet.given("assessment:target_cov", "v_t", self.target_cov)
        if self.samples:
            sheet.given("assessment:samples", "", self.samples)
        found = assess(problem, sheet.context, self.target_cov, self.samples)
        sheet.show(self._show_prior)
        weigh_evidence(sheet, problem, found)
        return conclude(sheet, problem, found, self.target_cov)

    def _show_prior(self, sheet: Worksheet) -> None:
        pairs = [pair for pair in self.correlation if {pair[0], pair[1]} <= self.g.random.keys()]
        aside = Worksheet(replace(sheet.context, cross_checks=False))
        prior = self.solve(aside, FailureEvent.of(self.g, pairs))
        sheet.found("prior", "P_f_0", Rounded(prior.failure_probability, 3))
        sheet.found("prior_index", "beta_0", Rounded(prior.beta, 3))
