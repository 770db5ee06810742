"""The failure of a member as an event: a function of random variables that is negative when it fails."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias, runtime_checkable

from probare.errors import Refusal
from probare.formula.tree import Sum
from probare.formula.units import PLAIN, Unit
from probare.methods.limit_states.branches import branches_of
from probare.methods.limit_states.joint_law import Correlations
from probare.numerics.arrays import Array
from probare.spec.values import Formula, RandomVariable

# Takes SI arrays by variable name; negative at failure, NaN where undefined. It is called from threads.
LimitFunction: TypeAlias = Callable[[Mapping[str, Array]], Array]


@dataclass(frozen=True)
class FailureEvent:
    """This is all that a solver needs. `unit` is that of `g`, and `cost` is as `Formula.cost`.

    `modes` are the smooth branches of `g`, which only tell the solvers where to look.
    """

    variables: Mapping[str, RandomVariable]
    g: LimitFunction
    cost: float
    correlation: Correlations = ()
    modes: Sequence[LimitFunction] = ()
    unit: Unit = PLAIN
    on_arrays: bool = True

    @staticmethod
    def of(g: Formula, correlation: Correlations = ()) -> "FailureEvent":
        branches = branches_of(g.expression, {*g.random, *g.through})
        modes = [replace(g, expression=branch).sample for branch in branches]
        return FailureEvent(g.random, g.sample, g.cost, correlation, modes, g.unit, g.on_arrays)

    @property
    def names_behind(self) -> frozenset[str]:
        return frozenset(name for variable in self.variables.values() for name in variable.names_behind)


def refuse_temperature(g: Formula, field: str) -> None:
    """Refuse a function that gives a temperature, which is never below 0 K, where a margin was meant."""
    if not g.unit.offset:
        return
    terms = [term for _, term in g.expression.terms] if isinstance(g.expression, Sum) else [g.expression]
    # A term in plain kelvins may be a temperature too, and then the result is a margin.
    if all(unit.offset or unit.is_difference for unit in (replace(g, expression=t).unit for t in terms)):
        cause = f"the margin comes out as a temperature in {g.unit}, not as a difference of two"
        raise Refusal(cause, "give a limit on a change of temperature in K, as in 60 K", field=field)


@runtime_checkable
class HasFailureEvent(Protocol):
    """A block that can give a system its failure as an event, to be solved jointly with others."""

    def failure_event(self) -> FailureEvent | None:
        """Return None if the block's probability is not simply that of one event."""
