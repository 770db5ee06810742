"""A value that is known only to lie in a range, and the range of an expression of such values."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from probare.formula import tree
from probare.formula.evaluate import evaluate_array
from probare.formula.quantity import Quantity, is_array
from probare.formula.tree import Call, Node, Power, Product, Symbol
from probare.formula.units import Unit

Cause: TypeAlias = Literal[
    "sampling", "approximation", "dependence", "normal_sum", "fit", "common_fit", "same_unit", "pole"
]

# An expression is evaluated on a grid over its operands' ranges, of at most so many points.
_GRID_POINTS = 4096
_MOST_POINTS_ALONG = 65


@dataclass(frozen=True, order=True)
class Doubt:
    """Why a value has a range. `block` is where the doubt arose; it is empty for an expression."""

    cause: Cause
    block: str = ""


@dataclass(frozen=True, kw_only=True)
class Ranged(Quantity):
    """A value with the range, in SI units, within which the report knows it to lie.

    A probability also names the random `variables` behind it, even if it is exact, because the product of
    two that share a variable is not the probability of both events. A reliability index holds them as
    `latent`, until `Phi` makes a probability of it again.
    """

    low: float
    high: float
    doubts: tuple[Doubt, ...] = ()
    variables: frozenset[str] = field(default_factory=frozenset)
    latent: frozenset[str] = field(default_factory=frozenset)

    def to(self, unit: str | Unit) -> Quantity:
        converted = Quantity.to(self, unit)
        return replace(self, magnitude=converted.magnitude, unit=converted.unit)

    def end(self, upper: bool) -> Quantity:
        return Quantity.from_si(self.high if upper else self.low, self.unit)


def ranged(
    value: Quantity,
    ends: Iterable[float],
    doubts: Iterable[Doubt],
    variables: Iterable[str] = (),
    latent: Iterable[str] = (),
) -> Quantity:
    """`value` with its range widened to hold the SI numbers `ends`. An undefined end leaves it unbounded."""
    if is_array(value.magnitude):
        return value
    known = [value.si, *ends_of(value), *map(float, ends)]
    low, high = (-math.inf, math.inf) if any(map(math.isnan, known)) else (min(known), max(known))
    behind, hidden = frozenset(variables) | variables_of(value), frozenset(latent) | latent_of(value)
    if low == high and not (behind or hidden):
        return value
    causes = tuple(sorted({*doubts, *doubts_of(value)})) if low < high else ()
    return Ranged(
        value.magnitude, value.unit, low=low, high=high, doubts=causes, variables=behind, latent=hidden
    )


def ends_of(value: Quantity) -> tuple[float, float]:
    """The range in SI units; an exact value is both its ends."""
    return (value.low, value.high) if isinstance(value, Ranged) else (value.si, value.si)


def doubts_of(*values: object) -> tuple[Doubt, ...]:
    """Why these values have ranges; empty if all are exact."""
    return tuple(sorted({doubt for value in values if isinstance(value, Ranged) for doubt in value.doubts}))


def variables_of(*values: object) -> frozenset[str]:
    return frozenset(name for value in values if isinstance(value, Ranged) for name in value.variables)


def latent_of(*values: object) -> frozenset[str]:
    return frozenset(name for value in values if isinstance(value, Ranged) for name in value.latent)


def carried(expression: Node, operands: Mapping[str, Quantity], result: Quantity) -> Quantity:
    """The `result` of an expression, with the range that its operands give it."""
    if not any(isinstance(value, Ranged) for value in operands.values()):
        return result
    values = dict(operands)
    bounded = _with_dependence_bounded(expression, values)
    used = [values[name] for name in tree.names(bounded)]
    ends = _extremes(bounded, values) if doubts_of(*used) else ()
    return ranged(result, ends, doubts_of(*used), _behind(bounded, values), latent_of(*used))


def _extremes(expression: Node, values: Mapping[str, Quantity]) -> tuple[float, float]:
    numbers = {name: values[name].si for name in tree.names(expression)}
    ends = {name: ends_of(values[name]) for name in numbers if doubts_of(values[name])}
    if 2 ** len(ends) <= _GRID_POINTS:
        count = min(int(_GRID_POINTS ** (1 / max(len(ends), 1))), _MOST_POINTS_ALONG)
        axes = np.meshgrid(*(_along(*pair, max(count, 2)) for pair in ends.values()))
        found = evaluate_array(expression, numbers | dict(zip(ends, axes, strict=True)))
    else:
        # Each operand goes to the end that lowers the result, and then to the one that raises it.
        moved = {name: evaluate_array(expression, numbers | {name: np.array(ends[name])}) for name in ends}
        corners = {name: np.array(ends[name])[np.argsort(moved[name], kind="stable")] for name in ends}
        found = evaluate_array(expression, numbers | corners)
    return float(np.min(found)), float(np.max(found))


def _along(low: float, high: float, count: int) -> np.ndarray:
    """List points across a range, not only its ends, since an expression need not be monotonic."""
    return np.linspace(low, high, count) if math.isfinite(high - low) else np.array([low, high])


def _with_dependence_bounded(node: Node, values: dict[str, Quantity]) -> Node:
    """The tree with a new operand, added to `values`, for each product of dependent probabilities."""
    if isinstance(node, Product):
        node = Product(tuple(_flat_factors(node)))
    node = tree.with_children(node, [_with_dependence_bounded(part, values) for part in tree.children(node)])
    if isinstance(node, Power) and _behind(node.base, values) and not _behind(node.exponent, values):
        copies = float(evaluate_array(node.exponent, {name: value.si for name, value in values.items()}))
        if copies > 1 and _extremes(node.base, values)[1] <= 1:
            return _joint(node, [(node.base, copies)], values)
    if not isinstance(node, Product):
        return node
    behind = [_behind(part, values) if sign == "*" else frozenset() for sign, part in node.factors]
    pairs = itertools.combinations([index for index, names in enumerate(behind) if names], 2)
    dependent = sorted({index for i, j in pairs if behind[i] & behind[j] for index in (i, j)})
    if not dependent:
        return node
    together = Product(tuple(node.factors[index] for index in dependent))
    joint = _joint(together, [(part, 1.0) for _, part in together.factors], values)
    others = (factor for index, factor in enumerate(node.factors) if index not in dependent)
    return Product((("*", joint), *others))


def _flat_factors(node: Product) -> Iterable[tuple[str, Node]]:
    for sign, part in node.factors:
        yield from _flat_factors(part) if sign == "*" and isinstance(part, Product) else [(sign, part)]


def _behind(node: Node, values: Mapping[str, Quantity]) -> frozenset[str]:
    calls = [part for part in tree.walk(node) if isinstance(part, Call) and part.function == "Phi"]
    indices = (values[name] for call in calls for name in tree.names(call))
    return variables_of(*(values[name] for name in tree.names(node))) | latent_of(*indices)


def _joint(product: Node, events: list[tuple[Node, float]], values: dict[str, Quantity]) -> Symbol:
    """An operand with Fréchet's bounds on the probability that all the events occur, each so many times."""
    ends = [(*_extremes(event, values), count) for event, count in events]
    if all(low >= 0 and high <= 1 for low, high, _ in ends):
        bounds = [max(0.0, 1 - sum(count * (1 - low) for low, _, count in ends)), min(e[1] for e in ends)]
    else:
        # A factor such as a risk is a probability times something; given it, the others may be certain.
        risks = [(low, high) for low, high, _ in ends if low < 0 or high > 1]
        bounds = [0.0, *map(math.prod, zip(*risks, strict=True))]
    used = [values[name] for name in tree.names(product)]
    value = Quantity(float(evaluate_array(product, {name: known.si for name, known in values.items()})))
    name = f" joint {len(values)}"
    values[name] = ranged(value, bounds, (Doubt("dependence"), *doubts_of(*used)), _behind(product, values))
    return Symbol(name)
