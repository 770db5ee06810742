"""A calculation that is ready to run: its inputs and steps, and what it takes from beyond itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from probare.errors import Refusal, quoted, suggest
from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.tables import DataTable, TableRow
from probare.formula.tree import Symbol
from probare.methods.calculations.prose import LabelField
from probare.methods.calculations.steps import AnyStep, Described, LetStep, Name, Steps, every_step
from probare.methods.calculations.tracing import NameTracer
from probare.spec.faults import Faults, validated, within
from probare.spec.fields import AnyQuantity, Model, Text, UnitField, expression_of, quantity_of, text_of
from probare.spec.scope import Pending, Scope
from probare.spec.values import Formula, Reusable
from probare.worksheet.items import Cell

# What a name stands for while a calculation runs. A quantity, word or row may hold an array of draws or rows.
Operand: TypeAlias = Quantity | str | DataTable | TableRow


class InputSpec(Described):
    value: AnyQuantity | None = None
    """Its default value."""
    unit: UnitField | None = None
    """Its unit; with no `value`, the input is required."""
    word: Text | None = None
    """Makes it a word, and gives its default; if left empty, the word is required."""
    same_as: Name | None = None
    """With `unit`: an earlier input, whose value it takes by default."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.is_word:
            self.forbid("value", "unit", "same_as", reason="with word")
        elif self.same_as:
            self.forbid("value", reason="with same_as")
            self.require("unit", reason="with same_as")
        elif self.value is None and self.unit is None:
            raise Refusal(
                "an input needs a value, a unit or a word", "for a required plain number write {unit: 1}"
            )
        if self.value is not None:
            self.refuse_bare(self.value)
        return self

    def refuse_bare(self, written: Quantity | str) -> None:
        """Refuse a number with no unit for an input in deg or %, where 30 would be 30 rad or 3000 %."""
        unit = self.unit or (self.value.unit if self.value else None)
        is_bare = isinstance(written, Quantity) and not written.unit.factors and written.magnitude != 0
        if is_bare and unit and not unit.dimension and unit.scale != 1:
            raise Refusal(
                f"this input is in {unit}, but its value has no unit", f"give it one, as in 30 {unit}"
            )

    @property
    def is_word(self) -> bool:
        return "word" in self.model_fields_set

    @property
    def default(self) -> Quantity | str | None:
        return self.word or (self.value and self.value.to(self.unit or self.value.unit))

    @property
    def is_required(self) -> bool:
        return self.default is None and not self.same_as

    def accepted(self, value: Quantity | str) -> Quantity | str:
        """Return a given value in the input's unit, refusing one of another kind."""
        if isinstance(value, Quantity) == self.is_word:
            kinds = ("word", "number") if self.is_word else ("number", "word")
            raise Refusal("a {} is needed here, but this is a {}".format(*kinds), "check the expression")
        if not isinstance(value, Quantity):
            return value
        unit = self.unit or (self.value.unit if self.value else None)
        assert unit is not None
        return value.to(unit)


def _as_mapping(raw: Any) -> Any:
    return raw if isinstance(raw, dict) else {"value": raw}


class NamedCalculation(Model):
    """A calculation that blocks and schedules can use with their own inputs."""

    title: LabelField = None
    """The heading of the sections that use it."""
    inputs: dict[
        Name,
        Annotated[InputSpec, BeforeValidator(_as_mapping, json_schema_input_type=InputSpec | str | float)],
    ] = Field(default_factory=dict)
    """Each is a default value, `{unit}` if it is required, or `{word}`."""
    steps: Steps
    """The steps, in order."""


@dataclass(frozen=True)
class Procedure(Reusable):
    """`outside` holds what the steps take from their file, by the names that they use. `name` is empty for a
    block's own steps."""

    name: str
    steps: Sequence[AnyStep]
    outside: Mapping[str, Formula | DataTable | TableRow]
    title: Cell = None
    inputs: Mapping[str, InputSpec] = field(default_factory=dict)

    def names_not_in(self, given: Mapping[str, object]) -> tuple[str, ...]:
        """List the inputs that keep their defaults, and the results of a block's own steps."""
        results = (step.let[0] for step in every_step(self.steps) if isinstance(step, LetStep))
        return tuple(
            name for name in dict.fromkeys(self.inputs if self.name else results) if name not in given
        )

    def check_given(self, given: Mapping[str, object], field: str) -> None:
        """Refuse an input that the calculation lacks, and the lack of one that it needs."""
        faults = [
            (
                (field, name),
                Refusal(
                    f"{quoted(self.name)} has no input {quoted(name)}", suggest(name, self.inputs, "inputs")
                ),
            )
            for name in given
            if name not in self.inputs
        ]
        if faults:
            raise Faults([*faults])
        if missing := [name for name, spec in self.inputs.items() if spec.is_required and name not in given]:
            raise Refusal(
                f"{quoted(self.name)} needs {', '.join(missing)}", f"give it under {field}", field=field
            )


def named_calculation(name: str, raw: Any, scope: Scope) -> Procedure:
    """Resolve an entry of `calculations`. Raises Pending while a name that it uses has no value."""
    written = validated(NamedCalculation, raw, scope)
    with within("steps"):
        outside = taken_from_outside(written.steps, written.inputs, scope)
    if not scope.complete:
        raise Pending
    earlier: dict[str, InputSpec] = {}
    for key, spec in written.inputs.items():
        with within("inputs", key):
            if key in (tree.PI, "π"):
                raise Refusal(f"{quoted(key)} has a meaning of its own", "choose another name")
            _ = spec.default
            if spec.same_as:
                _check_same_as(spec, earlier)
        earlier[key] = spec
    return Procedure(name, written.steps, outside, written.title, written.inputs)


def _check_same_as(spec: InputSpec, earlier: Mapping[str, InputSpec]) -> None:
    assert spec.same_as
    with within("same_as"):
        if (other := earlier.get(spec.same_as)) is None:
            raise Refusal(
                f"{quoted(spec.same_as)} is not an earlier input", suggest(spec.same_as, earlier, "inputs")
            )
        spec.accepted(other.value or (Quantity(1.0, other.unit) if other.unit else ""))


def taken_from_outside(
    steps: Sequence[AnyStep], inputs: Mapping[str, object], scope: Scope
) -> dict[str, Formula | DataTable | TableRow]:
    places = NameTracer(scope, inputs, steps).trace()
    scope.require(*dict.fromkeys(name.partition(".")[0] for name in places))
    outside: dict[str, Formula | DataTable | TableRow] = {}
    for name, place in places.items():
        root = name.partition(".")[0]
        if isinstance(whole := scope.values[root], DataTable | TableRow):
            outside[root] = whole
            continue
        with within(*place):
            outside[name] = scope.bind(Symbol(name))
    return outside


@dataclass(frozen=True)
class Given:
    """A value that enters a calculation. `formula` is the expression that gave it, if one did."""

    value: Operand
    formula: Formula | None = None
    is_random: bool = False


def given_by(formula: Formula, scope: Scope, field: str) -> Given:
    """Work an expression out for a calculation: at the means or the draws, if it is random."""
    if formula.is_word:
        formula = scope.over_ranges(formula)
        return Given(formula.word(), formula)
    fixed = scope.without_randomness(formula, field)
    value = scope.over_range(tree.written(fixed.expression), fixed.value())
    return Given(value, fixed, bool(formula.random))


def given_input(raw: Any, spec: InputSpec, scope: Scope, field: str) -> Given:
    """Read one entry of `with`: a quantity, a word, or "= expression"."""
    text = text_of(raw, "a word" if spec.is_word else "a number")
    if text.startswith("="):
        given = given_by(scope.bind(expression_of(text)), scope, field)
    else:
        spec.refuse_bare(written := text if spec.is_word else quantity_of(text, scope))
        given = Given(written)
    assert not isinstance(given.value, DataTable | TableRow)
    return Given(spec.accepted(given.value), given.formula, given.is_random)
