"""The engineer's own calculation, step by step."""

import contextlib
import math
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from probare.errors import Refusal, quoted
from probare.formula.quantity import Quantity
from probare.methods.calculations.comparisons import CheckResult
from probare.methods.calculations.open_checks import open_checks_of
from probare.methods.calculations.procedure import Given, Procedure, given_by, given_input, taken_from_outside
from probare.methods.calculations.running import CalculationRun
from probare.methods.calculations.showing import show_calculation
from probare.methods.calculations.steps import CheckStep, Steps, every_step
from probare.methods.calculations.terms import terms_of
from probare.methods.calculations.verdicts import checks_of, outputs_of, warn_of_slips
from probare.spec.faults import within
from probare.spec.fields import Custom, expression_of, text_of
from probare.spec.scope import Pending, Scope
from probare.spec.values import Formula
from probare.worksheet.items import Cell, worst_verdict
from probare.worksheet.method import Method
from probare.worksheet.sheet import Worksheet

# What a step costs a draw, in arithmetic operations.
_COST_OF_A_STEP = 12


def procedure_named(raw: Any, scope: Scope) -> Procedure:
    name = text_of(raw, "the name of a calculation")
    if not isinstance(procedure := scope.get(name), Procedure):
        raise Refusal(f"{quoted(name)} is not a named calculation", "name an entry of calculations")
    return procedure


def traced(raw: Any, scope: Scope) -> Any:
    """Note the names that an entry of `with` uses. It is read later, once the input's kind is known."""
    if isinstance(raw, str) and raw.lstrip().startswith("="):
        scope.require(*scope.roots(expression_of(raw)))
    return raw


def outside_values(procedure: Procedure, scope: Scope, field: str) -> dict[str, Given]:
    """Work out what the steps take from beyond themselves."""
    return {
        name: given_by(value, scope, field) if isinstance(value, Formula) else Given(value)
        for name, value in procedure.outside.items()
    }


def run_with(procedure: Procedure, given: dict[str, Given], *, strict: bool = False) -> CalculationRun:
    """Run a calculation on the given values and its own defaults."""
    values: dict[str, Any] = {name: spec.default for name, spec in procedure.inputs.items()}
    values |= {name: each.value for name, each in given.items()}
    random = {name for name, each in given.items() if each.is_random}
    return CalculationRun(procedure, values, random, strict=strict).run()


class Calculation(Method):
    """Your own calculation, step by step, with its checks.

    Give its `steps`, or `use` a named calculation `with` its inputs. Each result `x` is the output `id.x`,
    and each check counts in the report's verdict. [Your own calculations](../calculations.md) describes the
    steps.

    If an input is random, so is whatever follows from it. To judge a check on a random value, name its
    margin as the `g` of a `limit_state`. One that you leave out is sampled all the same, and is inconclusive
    [unless it is far from failing](../calculations.md#checks-that-you-leave-out).

    ```yaml
    parameters:
      N_Ed: {value: 480 kN, description: Tensile force}
    design:
      tie:
        method: calculation
        steps:
          - {let: A = 120 mm * 20 mm, unit: cm^2, description: Area of the flat}
          - {let: N_Rd = A * 235 MPa / 1.0, unit: kN, description: Resistance}
          - {check: N_Ed <= N_Rd, name: tension}
    ```
    """

    deterministic = True
    array_fields = frozenset({"steps", "with"})

    steps: Steps | None = None
    """The steps, in order."""
    use: Annotated[Procedure, Custom(procedure_named, "name of a calculation")] | None = None
    """A named calculation, in place of `steps`."""
    inputs: dict[str, Annotated[Any, Custom(traced, "quantity or word", ("string", "number"))]] = Field(
        default_factory=dict, alias="with"
    )
    """With `use`: its inputs, each a quantity, a word or `= expression`."""
    show: Literal["all", "results"] = "all"
    """`results` prints only the inputs, the results and the checks."""

    _procedure: Procedure
    _given: dict[str, Given]

    @model_validator(mode="after")
    def _with_its_values(self, info: ValidationInfo) -> Self:
        self.one_of("steps", "use")
        scope = info.context
        assert isinstance(scope, Scope)
        if self.steps is not None and self.inputs:
            raise Refusal("with gives inputs to a named calculation", "use one, or remove with", field="with")
        with contextlib.suppress(Pending):
            self._procedure = self.use or self._own_procedure(scope)
        if scope.complete:
            self._given = self._given_inputs(scope) | outside_values(self._procedure, scope, "steps")
        return self

    def _own_procedure(self, scope: Scope) -> Procedure:
        assert self.steps is not None
        with within("steps"):
            return Procedure("", self.steps, taken_from_outside(self.steps, {}, scope))

    def _given_inputs(self, scope: Scope) -> dict[str, Given]:
        self._procedure.check_given(self.inputs, "with")
        given = {}
        for name, raw in self.inputs.items():
            with within("with", name):
                given[name] = given_input(raw, self._procedure.inputs[name], scope, "with")
        return given

    @property
    def heading(self) -> Cell:
        return self.title or self._procedure.title

    def cost_of_a_draw(self) -> float:
        return _COST_OF_A_STEP * sum(1 for _ in every_step(self._procedure.steps))

    def _with_other_branches(self, run: CalculationRun) -> CalculationRun:
        """Add the checks that only other draws meet. They pass here, with an unlimited margin."""
        steps = (step for step in every_step(self._procedure.steps) if isinstance(step, CheckStep))
        missing = {run.name_of(step) for step in steps} - run.checks.keys()
        if not missing or not run.random:
            return run
        spread = {
            name: replace(given, value=Quantity.of(np.atleast_1d(given.value.magnitude), given.value.unit))
            for name, given in self._given.items()
            if given.is_random and isinstance(given.value, Quantity)
        }
        checks = run_with(self._procedure, self._given | spread).checks
        for name in sorted(missing & checks.keys()):
            run.checks[name] = CheckResult(
                0.0, True, Quantity(math.inf, checks[name].margin.unit), False, True
            )
        return run

    def calculate(self, sheet: Worksheet) -> None:
        with within("with" if self.inputs else "use" if self.use else "steps"):
            run = self._with_other_branches(run_with(self._procedure, self._given))
        sheet.undefined = run.undefined
        sheet.output(**outputs_of(run))
        if sheet.context.for_draws:
            return
        sheet.show(show_calculation, run, self._given, in_full=self.show == "all")
        sheet.terms = terms_of(run)
        warn_of_slips(sheet, run)
        sheet.own_names = self._procedure.names_not_in(self._given)
        sheet.open_checks = tuple(open_checks_of(sheet.context.block, run, self._given))
        if checks := checks_of(run):
            sheet.items += checks
            sheet.output(verdict=worst_verdict(checks))
