"""The engineer's own formula."""

from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import ValidationInfo, model_validator

from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.tree import Node, Symbol
from probare.methods.calculations.bare_numbers import refuse_bare_numbers
from probare.methods.calculations.empirical import as_plain_numbers, is_fractional, result_of, units_taken
from probare.spec.faults import within
from probare.spec.fields import Custom, UnitField, expression_of
from probare.spec.scope import Scope
from probare.spec.values import Formula
from probare.worksheet.items import Joined, Math, worked
from probare.worksheet.method import Method
from probare.worksheet.sheet import Worksheet


def _traced(raw: Any, scope: Scope) -> Node:
    expression = expression_of(raw)
    scope.refuse_units_that_are_names(expression)
    scope.require(*scope.roots(expression))
    return expression


class OwnFormula(Method):
    """Your own expression, shown with its numbers.

    The block's id is the symbol of the result. Other blocks use it as `id.value`. If an operand is
    random, so is the result: the section is printed at the means, and a `limit_state` samples through it.

    ```yaml
    parameters: {F: 20 kN, l: 3 m}
    loads:
      M: {method: formula, expression: F * l / 4, unit: kN*m}
    ```
    """

    headline = ("value",)
    deterministic = True
    array_fields = frozenset({"expression"})

    expression: Annotated[Node, Custom(_traced, "expression", ("string", "number"))]
    """Over parameters and other blocks' outputs."""
    unit: UnitField | None = None
    """The unit of the result; by default one that suits the operands."""
    taking: dict[str, UnitField] | None = None
    """For an empirical formula: the names that enter it as plain numbers, each with its unit.
    The result is then in `unit`."""

    _formula: Formula

    @model_validator(mode="after")
    def _with_its_values(self, info: ValidationInfo) -> Self:
        scope = info.context
        assert isinstance(scope, Scope)
        if scope.complete:
            # The names of `taking` lose their units before the dimensions are checked.
            plain = {}
            for name in self.taking or ():
                if name in tree.names(self.expression):
                    plain[name] = scope.without_randomness(scope.bind(Symbol(name)), "expression").value()
            plain = as_plain_numbers(plain, self.taking or {})
            local = (
                replace(scope, names={*scope.names, *plain}, values={**scope.values, **plain})
                if plain
                else scope
            )
            with within("expression"):
                self._formula = scope.without_randomness(local.bind(self.expression), "expression")
                _ = self._formula.unit
                if self.taking:
                    refuse_bare_numbers(self._formula, self.taking)
        return self

    def calculate(self, sheet: Worksheet) -> None:
        result = result_of(self._formula, self.unit, empirical=bool(self.taking))
        sheet.output(value=result)
        sheet.show(self._show, result)
        if self.unit is None and is_fractional(result.unit):
            sheet.warn("calculation:fractional", name=Math(sheet.context.block), unit=result.unit)

    def _show(self, sheet: Worksheet, result: Quantity) -> None:
        lead = (
            Joined((sheet.phrase("lead"), units_taken(self.taking)), ". ")
            if self.taking
            else sheet.phrase("lead")
        )
        sheet.items.append(
            replace(worked(lead, sheet.context.block, self._formula, result), empirical=bool(self.taking))
        )
