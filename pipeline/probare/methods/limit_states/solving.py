"""This module holds the base of every method that finds the probability of g < 0."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from probare import limits
from probare.errors import Unfinished
from probare.formula.quantity import Quantity
from probare.formula.ranges import Doubt, ranged
from probare.methods.limit_states.event import FailureEvent
from probare.methods.limit_states.joint_law import joint_law
from probare.spec.fields import Plain, Text, Whole
from probare.worksheet.fitted import warn_of_fits
from probare.worksheet.items import Rounded
from probare.worksheet.method import Method
from probare.worksheet.reliability import Reliability, publish_reliability
from probare.worksheet.sheet import Worksheet

if TYPE_CHECKING:
    from probare.methods.limit_states.solver_choice import Solvers

SOLVER_FIELDS = ("solver", "samples", "target_cov", "correlation")
_APPROXIMATIONS = ("moments", "form", "sorm")


class SolvingMethod(Method):
    """`solve` shows the variables and the solver's work, and publishes the outputs."""

    costly = True
    headline: ClassVar[tuple[str, ...]] = ("failure_probability", "beta")

    solver: Literal["auto", "moments", "form", "sorm", "monte_carlo", "importance", "subset"] = "auto"
    """How the failure probability is found; see `limit_state`."""
    samples: Annotated[int, Whole(at_least=1, at_most=limits.SAMPLES)] | None = None
    """Number of draws (for `subset`, at its first level; for `auto`, the most it may take).
    Without it, a sampler draws until it reaches `target_cov` or a limit of its own."""
    target_cov: Annotated[float, Plain(at_least=1e-9, below=1)] = 0.01
    """Coefficient of variation that a sampled estimate should reach; missing it is a warning.
    For a function that is slow to evaluate, the default is 0.1."""
    correlation: tuple[tuple[Text, Text, Annotated[float, Plain(above=-1, below=1)]], ...] = ()
    """Correlation coefficients of the variables themselves, as `[[a, b, 0.5], ...]`; other pairs have none."""

    def solve(self, sheet: Worksheet, event: FailureEvent) -> Reliability:
        """Find and publish the probability of the event."""
        from probare.methods.limit_states.solver_choice import Solvers
        from probare.methods.limit_states.solvers.budget import SLOW_TARGET

        joint = joint_law(event.variables, event.correlation)
        sheet.show(joint.show)
        paired = {name for *pair, value in event.correlation if value for name in pair}
        warn_of_fits(sheet, joint.variables, by_moments=self.solver == "moments", correlated=paired)
        solvers = Solvers(sheet, joint, tuple(event.variables), event.g, event.modes, event.cost)
        names = event.names_behind
        if self.solver in _APPROXIMATIONS:
            if self.model_fields_set & {"samples", "target_cov"}:
                sheet.text("solving:draws_nothing")
            beta, check = solvers.approximate(self.solver, event.unit)
            doubts = [Doubt("approximation", sheet.context.block)]
            published = publish_reliability(sheet, beta, interval=check, doubts=doubts, variables=names)
            return _doubted_past_pole(sheet, replace(published, approximate=True), solvers)
        if not event.on_arrays and self.solver != "auto" and (self.samples or 0) > limits.DRAWS_ONE_BY_ONE:
            cause = f"g rests on a block that is rerun for each draw, at most {limits.DRAWS_ONE_BY_ONE} times"
            raise Unfinished(cause, "give fewer samples, or use solver: auto")
        sheet.given("solving:solver", "", sheet.phrase(f"solving:solvers.{self.solver}"))
        relaxed = solvers.budget.slow and "target_cov" not in self.model_fields_set
        target = SLOW_TARGET if relaxed else self.target_cov
        sheet.given("solving:target_cov", "v_t", target)
        if self.samples:
            sheet.given(
                "solving:most_samples" if self.solver == "auto" else "solving:samples", "", self.samples
            )
        result = solvers.sample(self.solver, target, self.samples)
        published = publish_reliability(
            sheet,
            result.beta,
            failure_probability=result.probability,
            interval=result.interval,
            variables=names,
        )
        return _doubted_past_pole(sheet, published, solvers)


def _doubted_past_pole(sheet: Worksheet, found: Reliability, solvers: "Solvers") -> Reliability:
    """Widen the range to hold the draws that seem safe only because a divisor has changed its sign."""
    if not (chance := solvers.safe_past_pole(found.failure_probability)):
        return found
    sheet.warn("solving:pole", probability=Rounded(chance, 2))
    low, high = found.interval or (found.failure_probability, found.failure_probability)
    doubts = (*found.doubts, Doubt("pole", sheet.context.block))
    found = replace(found, interval=(low, min(high + chance, 1.0)), doubts=doubts)
    sheet.output(**found.outputs)
    for name in ("failure_probability_upper", "failure_probability_upper_99"):
        if isinstance(bound := sheet.outputs.get(name), Quantity):
            sheet.output(**{name: ranged(bound, [min(bound.si + chance, 1.0)], doubts)})
    return found
