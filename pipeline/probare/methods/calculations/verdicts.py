"""The outputs, warnings and verdicts of a calculation that has been run."""

from typing import Any, Literal

import numpy as np

from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.tables import TableRow
from probare.formula.tree import Symbol
from probare.methods.calculations.empirical import is_fractional
from probare.methods.calculations.running import CalculationRun, DoneStep
from probare.methods.calculations.showing import symbols_of
from probare.methods.calculations.steps import CheckStep, LetStep, RequireStep, every_step
from probare.worksheet.items import Cell, Check, Math, Phrase, Verdict
from probare.worksheet.sheet import Worksheet
from probare.worksheet.utilisation import utilisation_of


def outputs_of(run: CalculationRun) -> dict[str, Any]:
    """Return every result, and each check's utilisation and margin."""
    names = (step.let[0] for step in every_step(run.procedure.steps) if isinstance(step, LetStep))
    outputs = {
        name: run.values[name]
        for name in names
        if name in run.values and not isinstance(run.values[name], TableRow)
    }
    for name, check in run.checks.items():
        outputs |= {f"utilisation.{name}": Quantity.of(check.utilisation), f"margin.{name}": check.margin}
    if run.checks:
        each = np.broadcast_arrays(*(check.utilisation for check in run.checks.values()))
        outputs["utilisation"] = Quantity.of(np.max(each, axis=0))
    return outputs


def checks_of(run: CalculationRun) -> list[Check]:
    """Return the checks that give a verdict, each by the comparison in it that governs."""
    symbols = symbols_of(run)
    return [
        _check(run, done.step, done, symbols)
        for done in run.done
        if isinstance(done.step, CheckStep) and not run.checks[run.name_of(done.step)].random
    ]


def _check(run: CalculationRun, step: CheckStep, done: DoneStep, symbols: dict[str, str]) -> Check:
    name, parts = run.name_of(step), tree.comparisons(step.check)

    def utilisation(index: int) -> float:
        left, right = (side.si for side in done.sides[index : index + 2])
        return float(utilisation_of(*((left, right) if parts[index].operator[0] == "<" else (right, left))))

    index = max(range(len(parts)), key=utilisation)
    part, (actual, required) = parts[index], done.sides[index : index + 2]
    at_most, subject = part.operator[0] == "<", part.left
    # In a <= x <= b, and in 0.5 <= x, it is x that is checked.
    if (len(parts) > 1 and index == 0) or not tree.names(part.left):
        actual, required, at_most, subject = required, actual, not at_most, part.right
    shown: Cell = Math(
        tree.written(tree.replaced(subject, {old: Symbol(new) for old, new in symbols.items()}))
    )
    if step.description or step.name:
        label = step.description or name.replace("_", " ").capitalize()
        shown = (
            Phrase("calculation.checked", {"label": label, "symbol": shown})
            if isinstance(subject, Symbol)
            else label
        )
    verdict: Verdict = "pass" if run.checks[name].passes else "fail"
    relation: Literal["at_most", "at_least"] = "at_most" if at_most else "at_least"
    return Check(verdict, shown, actual, relation, required, utilisation(index), name=name, boxed=False)


def warn_of_slips(sheet: Worksheet, run: CalculationRun) -> None:
    for done in run.done:
        step = done.step
        if isinstance(step, LetStep) and step.unit is None and isinstance(done.result, Quantity):
            assert done.formula is not None
            inherited = any(is_fractional(value.unit) for value in done.formula.fixed.values())
            if is_fractional(done.result.unit) and not inherited:
                sheet.warn("calculation:fractional", name=Math(step.let[0]), unit=done.result.unit)
        # A random check is sampled, and the draws that break a requirement then count as its failures.
        has_only_verdicts = {check.random for check in run.checks.values()} == {False}
        if isinstance(step, RequireStep) and has_only_verdicts and run.is_random(step.condition):
            sheet.warn("calculation:range_at_means", condition=Math(tree.written(step.condition)))
        if isinstance(step, CheckStep):
            check, name = run.checks[run.name_of(step)], run.name_of(step)
            if check.passes_by_sign:
                sheet.warn("calculation:by_sign", name=name)
            if check.random and not check.passes:
                sheet.warn("calculation:fails_at_means", name=name)
