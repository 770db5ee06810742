"""Find a sine, cosine or tangent of a bare number that looks like degrees."""

import math
from collections.abc import Iterator, Mapping

from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.tree import Call, Node, Number, Symbol
from probare.worksheet.items import Phrase

OF_AN_ANGLE = ("sin", "cos", "tan")


def doubts_about_angles(expression: Node, values: Mapping[str, Quantity | str]) -> Iterator[Phrase]:
    for node in tree.walk(expression):
        if isinstance(node, Call) and node.function in OF_AN_ANGLE:
            number = _plain_number(tree.children(node)[0], values)
            # A phase that was calculated can pass a full turn too, but it is no round number.
            if abs(number) > math.tau and round(number, 2) == number:
                yield Phrase("bare_angles.radians", {"call": tree.written(node), "number": number})


def _plain_number(node: Node, values: Mapping[str, Quantity | str]) -> float:
    """Return the value of a name or number that has no unit, or else 0."""
    if isinstance(node, Number) and not node.unit.factors:
        return node.digits.value
    value = values.get(node.name) if isinstance(node, Symbol) else None
    return float(value.magnitude) if isinstance(value, Quantity) and not value.unit.factors else 0.0
