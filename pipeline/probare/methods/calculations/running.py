"""Run the steps of a calculation, for one set of inputs or for arrays of draws or rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from probare.errors import Refusal, quoted
from probare.formula import tree
from probare.formula.quantity import Quantity, is_array
from probare.formula.tables import NO_ROW, DataTable, TableRow
from probare.formula.tree import Lookup, Node, Relation, Symbol
from probare.formula.units import PLAIN
from probare.methods.calculations.bare_numbers import refuse_bare_numbers
from probare.methods.calculations.branches import joined_check, joined_value
from probare.methods.calculations.comparisons import CheckResult, judged
from probare.methods.calculations.empirical import as_plain_numbers, result_of
from probare.methods.calculations.procedure import Procedure
from probare.methods.calculations.steps import (
    AnyStep,
    BranchStep,
    CheckStep,
    LetStep,
    RequireStep,
    TableStep,
    default_check_names,
    placed_steps,
)
from probare.methods.calculations.strictness import not_finite_within
from probare.spec.faults import Faults, located
from probare.spec.files import Files
from probare.spec.scope import Scope
from probare.spec.values import Formula
from probare.spec.yaml_source import Location


@dataclass(frozen=True)
class DoneStep:
    """A step as it was run, for the page. `sides` are the values of a check's comparisons."""

    step: AnyStep
    formula: Formula | None = None
    result: Any = None
    sides: tuple[Quantity, ...] = ()


@dataclass
class CalculationRun:
    """Holds the values so far. With arrays, `undefined` marks the draws that have no result, and `done` is empty."""

    procedure: Procedure
    values: dict[str, Any]
    random: set[str] = field(default_factory=set)
    checks: dict[str, CheckResult] = field(default_factory=dict)
    done: list[DoneStep] = field(default_factory=list)
    undefined: Any = False
    # Marks the draws at which some step gave a result that is not finite, so that each can be rerun for its cause.
    suspect: Any = False
    # Also suspects a value that is not finite inside a step, which costs too much for a solver's draws.
    strict: bool = False

    def run(self) -> "CalculationRun":
        """Run all the steps. Raises a Refusal that names a faulty one, unless the values are arrays."""
        self._default_names = default_check_names(self.procedure.steps)
        self._copy_inputs()
        self._scope = Scope("", self.values, self.values, Files({}))
        self._on_arrays = any(map(_holds_array, self.values.values()))
        self._run(self.procedure.steps, (), True, random_branch=False)
        return self

    def _copy_inputs(self) -> None:
        """Give each input that was left out the value of the one that it is the same as."""
        for name, spec in self.procedure.inputs.items():
            if spec.same_as and self.values.get(name) is None:
                self.values[name] = spec.accepted(self.values[spec.same_as])
                self.random |= {name} if spec.same_as in self.random else set()

    def name_of(self, step: CheckStep) -> str:
        return step.name or self._default_names[id(step)]

    def _run(self, steps: Sequence[AnyStep], place: Location, active: Any, *, random_branch: bool) -> None:
        """Run these steps for the draws that `active` marks."""
        for here, step in placed_steps(steps, place):
            try:
                holds = self._step(step, active, random_branch)
            except Refusal as refusal:
                if not is_array(active):
                    raise self._placed(refusal, step, here) from None
                # Only some draws come this way, and the others must not suffer for it.
                self.undefined = self.undefined | active
                return
            if isinstance(step, BranchStep):
                is_random = random_branch or self.is_random(step.condition)
                self._branch(step, here, holds, active, random_branch=is_random)

    def _placed(self, refusal: Refusal, step: AnyStep, place: Location) -> Refusal:
        """A fault in a named calculation is one of the block that uses it, so the message names the step."""
        if not self.procedure.name:
            return Faults([((*place, *inner), fault) for inner, fault in located(refusal)])
        where = f", at {step.let[0]}" if isinstance(step, LetStep) else f", at step {int(place[0]) + 1}"
        if isinstance(step, RequireStep) and step.description:
            where = ""
        return Refusal(f"in {quoted(self.procedure.name)}{where}: {refusal.cause}", refusal.hint)

    def _step(self, step: AnyStep, active: Any, random_branch: bool) -> Any:
        done = DoneStep(step)
        match step:
            case LetStep():
                done = self._let(step, active)
                self.values[step.let[0]] = done.result
                if random_branch or self.is_random(step.let[1]):
                    self.random.add(step.let[0])
            case CheckStep():
                done = self._check(step, active, random_branch)
            case BranchStep():
                done = self._condition(step, step.condition, active)
            case RequireStep():
                done = self._condition(step, step.condition, active)
                if is_array(done.result):
                    self.undefined = self.undefined | (active & (done.result != 1))
                elif not done.result:
                    raise _outside_its_range(step, done)
            case TableStep():
                if not isinstance(table := self.values[step.table], DataTable):
                    raise Refusal(f"{quoted(step.table)} is not a table", "name an entry of tables")
                done = DoneStep(step, result=table)
        if not self._on_arrays:
            self.done.append(done)
        elif self.strict and done.formula:
            self.suspect = self.suspect | (active & not_finite_within(done.formula))
        return done.result

    def is_random(self, expression: Node) -> bool:
        return any(
            name in self.random or name.partition(".")[0] in self.random for name in tree.names(expression)
        )

    def _let(self, step: LetStep, active: Any) -> DoneStep:
        expression = step.let[1]
        if isinstance(expression, Lookup) and not expression.column:
            row = self._scope.row(expression)
            self._note_undefined(active, row.index == NO_ROW)
            return DoneStep(step, result=row)
        formula = self._bound(expression, step.taking or {})
        refuse_bare_numbers(formula, step.taking or {})
        if formula.is_word:
            if step.unit is not None:
                raise Refusal("the result is a word, which has no unit", "remove it", field="unit")
            self._note_undefined(active, (word := formula.word()) == "")
            return DoneStep(step, formula, word)
        result = result_of(formula, step.unit, empirical=bool(step.taking))
        self._note_undefined(active, np.isnan(result.magnitude))
        self.suspect = self.suspect | (active & np.isinf(result.magnitude))
        return DoneStep(step, formula, result)

    def _bound(self, expression: Node, taking: Mapping[str, Any]) -> Formula:
        if not taking:
            return self._scope.bind(expression)
        names = [
            name
            for name in tree.names(expression)
            if not isinstance(self.values.get(name.partition(".")[0]), DataTable)
        ]
        operands = {
            name: value for each in names for name, value in self._scope.bind(Symbol(each)).fixed.items()
        }
        values = self.values | as_plain_numbers(operands, taking)
        return replace(self._scope, names=values, values=values).bind(expression)

    def _note_undefined(self, active: Any, mask: Any) -> None:
        self.undefined = self.undefined | (active & mask)

    def _condition(self, step: AnyStep, condition: Node, active: Any) -> DoneStep:
        formula = self._scope.bind(condition)
        refuse_bare_numbers(formula, {})
        holds = formula.value().magnitude
        self._note_undefined(active, np.isnan(holds))
        return DoneStep(
            step, formula, holds, self._sides(condition) if isinstance(condition, Relation) else ()
        )

    def _sides(self, chain: Relation) -> tuple[Quantity, ...]:
        """Work out the numbers that a chain compares, in the unit of the last that has one."""
        parts = tree.comparisons(chain)
        formulas = [self._scope.bind(node) for node in (parts[0].left, *(part.right for part in parts))]
        if formulas[0].is_word:
            return ()
        found = [formula.value() for formula in formulas]
        unit = next((side.unit for side in reversed(found) if side.unit.factors), PLAIN)
        return tuple(side if side.unit == unit else Quantity.from_si(side.si, unit) for side in found)

    def _check(self, step: CheckStep, active: Any, random_branch: bool) -> DoneStep:
        done = self._condition(step, step.check, active)
        is_random = random_branch or self.is_random(step.check)
        self.checks[self.name_of(step)] = judged(step.check, done.sides, done.result == 1, random=is_random)
        return done

    def _branch(
        self, step: BranchStep, place: Location, holds: Any, active: Any, *, random_branch: bool
    ) -> None:
        if not is_array(holds):
            steps, key = (step.then, "then") if holds else (step.otherwise, "else")
            self._run(steps, (*place, key), active, random_branch=random_branch)
            return
        before, earlier_checks, arms = dict(self.values), self.checks, []
        for steps, key, taken in ((step.then, "then", holds == 1), (step.otherwise, "else", holds == 0)):
            self.checks = {}
            self._run(steps, (*place, key), active & taken, random_branch=random_branch)
            arms.append(
                (
                    {name: self.values.pop(name) for name in list(self.values) if name not in before},
                    self.checks,
                )
            )
        (first, first_checks), (second, second_checks) = arms
        self.checks = earlier_checks
        for name in first | second:
            self.values[name] = joined_value(holds == 1, first.get(name), second.get(name), name)
        for name in first_checks | second_checks:
            self.checks[name] = joined_check(
                holds == 1, first_checks.get(name), second_checks.get(name), name
            )


def _holds_array(value: Any) -> bool:
    if isinstance(value, TableRow):
        return is_array(value.index)
    return is_array(value.magnitude if isinstance(value, Quantity) else value)


def _outside_its_range(step: RequireStep, done: DoneStep) -> Refusal:
    assert done.formula is not None
    values = ", ".join(f"{name} = {value}" for name, value in done.formula.operands.items())
    reason = getattr(step.description, "en", step.description)
    cause = f"{tree.written(step.condition)} does not hold ({values})"
    return Refusal(
        f"{reason.rstrip('.')}: {cause}" if reason else cause,
        "this case lies outside the calculation's range",
    )
