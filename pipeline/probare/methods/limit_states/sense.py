"""Warn of a limit-state function that is written the wrong way round, or as a bare ratio."""

from probare.formula import tree
from probare.formula.evaluate import evaluate_array
from probare.formula.tree import Product, Sum
from probare.spec.values import Formula
from probare.worksheet.items import Math
from probare.worksheet.sheet import Worksheet

# Outputs of which more is always worse.
_DEMANDS = ("damage", "utilisation")


def warn_of_sense(sheet: Worksheet, g: Formula) -> None:
    demands = [name for name, each in g.through.items() if each.output.partition(".")[0] in _DEMANDS]
    if rising := next((name for name in demands if _rises_with(g, name)), None):
        sheet.warn("solving:rises_with_demand", name=Math(rising))
    elif _is_bare_ratio(g):
        sheet.warn("solving:bare_ratio")


def _rises_with(g: Formula, name: str) -> bool:
    values = {key: value.si for key, value in g.fixed.items()} | g.words
    values |= {key: variable.mean.si for key, variable in g.random.items()}
    values |= {key: output.at_means.si for key, output in g.through.items()}
    here, further = (evaluate_array(g.expression, values | {name: values[name] + step}) for step in (0, 0.01))
    return bool(further > here)


def _is_bare_ratio(g: Formula) -> bool:
    """Say whether g divides by a random value, and nothing in it is a difference."""
    if not isinstance(g.expression, Product) or any(
        isinstance(node, Sum) for node in tree.walk(g.expression)
    ):
        return False
    if any(output.output.startswith("margin") for output in g.through.values()):
        return False
    divisors = (name for sign, factor in g.expression.factors if sign == "/" for name in tree.names(factor))
    return any(name in g.random or name in g.through for name in divisors)
