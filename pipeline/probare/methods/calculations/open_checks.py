"""Name what a limit state can take in place of each random check of a calculation."""

from collections.abc import Iterator, Mapping

from probare.formula import tree
from probare.formula.tree import Node, Symbol
from probare.methods.calculations.procedure import Given
from probare.methods.calculations.running import CalculationRun
from probare.methods.calculations.steps import CheckStep, LetStep, every_step
from probare.worksheet.open_check import OpenCheck


def open_checks_of(block: str, run: CalculationRun, given: Mapping[str, Given]) -> Iterator[OpenCheck]:
    """A check is assessed by its margin or utilisation, by its capacity, or by both of its sides.

    The last two count only if they cannot be meant for another check.
    """
    steps = list(every_step(run.procedure.steps))
    results = {step.let[0] for step in steps if isinstance(step, LetStep)}
    checks = {run.name_of(step): step for step in steps if isinstance(step, CheckStep)}

    def in_spec(side: Node) -> frozenset[str]:
        """Spell the names of an expression as other blocks do."""
        found: set[str] = set()
        for name in tree.names(side):
            if name in results:
                found.add(f"{block}.{name}")
            elif name in run.procedure.outside:
                found.add(name)
            elif name in given and (formula := given[name].formula):
                found.update(tree.names(formula.expression))
        return frozenset(found)

    for name in (name for name, result in run.checks.items() if result.random):
        step, margin = checks[name], f"{block}.margin.{name}"
        others = [in_spec(other.check) for other in checks.values() if other is not step]
        parts = []
        if len(comparisons := tree.comparisons(step.check)) == 1:
            (only,) = comparisons
            capacity = only.right if only.operator[0] == "<" else only.left
            if isinstance(capacity, Symbol) and capacity.name in results:
                parts.append(in_spec(capacity))
            if in_spec(only.left) and in_spec(only.right):
                parts.append(in_spec(only))
        outputs = (margin, f"{block}.utilisation.{name}", f"{block}.utilisation")
        stand_ins = [frozenset({output}) for output in outputs]
        stand_ins += [part for part in parts if not any(part <= other for other in others)]
        yield OpenCheck(name, step.description or name, margin, tuple(stand_ins))
