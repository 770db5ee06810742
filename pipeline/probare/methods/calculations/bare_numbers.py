"""Refuse a bare number that looks like degrees or per cent. Neither has a dimension, so it would pass."""

import math
from collections.abc import Mapping

from probare.errors import Refusal, quoted
from probare.formula import tree
from probare.formula.tables import DataTable
from probare.formula.tree import Call, Lookup, Node, Number, Relation, Sum, Symbol, WholeColumn
from probare.formula.units import Unit
from probare.spec.values import Formula
from probare.worksheet.bare_angles import OF_AN_ANGLE


def refuse_bare_numbers(formula: Formula, taking: Mapping[str, Unit]) -> None:
    """`taking` has the names that enter the formula as plain numbers, with their units."""
    for node in tree.walk(formula.expression):
        if isinstance(node, Call) and node.function in OF_AN_ANGLE:
            _check_argument(node, taking)
        peers = _peers(node)
        bare = next((each for each in peers if _bare_number(each)), None)
        if bare and (angle := next((each for each in peers if _in_degrees(_unit(each, formula))), None)):
            number = tree.written(bare)
            cause = f"{quoted(tree.written(angle))} is an angle, so {number} beside it would be in radians"
            raise Refusal(cause, f"write {number} deg or {number} rad")
        if isinstance(node, Relation) and bare and _bare_number(bare) > 1:
            _check_shares(bare, peers, formula)


def _check_shares(bare: Node, peers: list[Node], formula: Formula) -> None:
    for peer in peers:
        if (unit := _unit(peer, formula)) and not unit.dimension and unit.scale < 1:
            number, scaled = tree.written(bare), f"{_bare_number(bare) / unit.scale:g} {unit}"
            cause = f"{quoted(tree.written(peer))} is in {unit}, so {number} beside it would be {scaled}"
            raise Refusal(cause, f"write {number} {unit} or {scaled}")


def _check_argument(call: Call, taking: Mapping[str, Unit]) -> None:
    (argument,) = tree.children(call)
    if _bare_number(argument) > 2 * math.pi:
        number = tree.written(argument)
        raise Refusal(
            f"{quoted(tree.written(call))} would be in radians", f"write {number} deg or {number} rad"
        )
    taken = [name for name in tree.names(argument) if _in_degrees(taking.get(name))]
    if taken and not any(map(_converts, tree.walk(argument))):
        cause = f"{call.function} takes radians, but {quoted(taken[0])} is taken as a number of {taking[taken[0]]}"
        raise Refusal(cause, f"work {tree.written(call)} out in a step of its own")


def _converts(node: Node) -> bool:
    return node == Symbol(tree.PI) or (isinstance(node, Number) and node.unit.has_angle)


def _peers(node: Node) -> list[Node]:
    """List the operands that must be of one kind."""
    match node:
        case Relation():
            return [side for part in tree.comparisons(node) for side in (part.left, part.right)]
        case Sum() | Call("min" | "max"):
            return list(tree.children(node))
        case Call("where", (*cases, otherwise)):
            return [*cases[1::2], otherwise]
        case Call("interpolate", (xs, _, x)):
            return [xs, x]
    return []


def _bare_number(node: Node) -> float:
    """Return the size of a number that is written with no unit, or else 0."""
    if isinstance(node, Sum) and len(node.terms) == 1:
        return _bare_number(node.terms[0][1])
    return abs(node.digits.value) if isinstance(node, Number) and not node.unit.factors else 0.0


def _unit(node: Node, formula: Formula) -> Unit | None:
    match node:
        case Symbol(name) if name in formula.fixed:
            return formula.fixed[name].unit
        case Number(_, unit):
            return unit
        case Lookup(_, _, column, DataTable() as table) | WholeColumn(_, column, table):
            return table.column(column).unit
        case Call("abs", (inner,)):
            return _unit(inner, formula)
    return None


def _in_degrees(unit: Unit | None) -> bool:
    return unit is not None and unit.has_angle and not unit.dimension and unit.scale != 1
