"""What a name in a spec can stand for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from probare.errors import Refusal, quoted
from probare.formula import tree
from probare.formula.dimensions import calculate, gives_word, unit_of
from probare.formula.evaluate import evaluate_array, evaluate_word
from probare.formula.quantity import Quantity, is_array
from probare.formula.ranges import carried
from probare.formula.tables import DataTable, TableRow
from probare.formula.tree import Node, Symbol, Word
from probare.formula.units import Unit
from probare.spec.draws import BlockModel, Draws, RandomOutput

if TYPE_CHECKING:
    from probare.numerics.distributions import Distribution


@dataclass(frozen=True)
class RandomVariable:
    """A named random quantity. `distribution` is in SI units; `unit` is for showing it.

    Variables with one name are one variable; all others are independent unless a block correlates them.
    """

    name: str
    distribution: "Distribution"
    unit: Unit
    # In SI units, where the variable was given by one.
    characteristic: float | None = field(default=None, kw_only=True)

    @property
    def names_behind(self) -> frozenset[str]:
        """The variables that this one is made of. Two are independent only if they share none of these."""
        return frozenset({self.name})

    @property
    def mean(self) -> Quantity:
        return Quantity.from_si(self.distribution.mean, self.unit)

    @property
    def std(self) -> Quantity:
        spread_unit = self.unit**1  # a spread of degC is in K
        return Quantity.from_si(self.distribution.std, spread_unit)

    def quantile(self, probability: float) -> Quantity:
        return Quantity.from_si(self.distribution.ppf(probability), self.unit)

    @property
    def statistics(self) -> dict[str, Quantity]:
        """What `name.mean` and the like give in an expression."""
        found = {"mean": self.mean, "std": self.std, "median": self.quantile(0.5)}
        if self.distribution.mean:
            found["cov"] = Quantity(self.distribution.std / abs(self.distribution.mean))
        return found


@dataclass(frozen=True)
class Withheld:
    """A block hands this on in place of a product that it cannot give, to tell whoever asks for one."""

    cause: str
    hint: str


@dataclass(frozen=True)
class Formula:
    """An expression with every name bound to a fixed quantity, a word, a random variable or a random output.

    `random` holds every variable behind it, also those behind the outputs in `through`. A random parameter
    that is itself an expression is written out in `expression`, so that a solver sees all of it, and keeps
    its name in `as_written`, for the report. `steps` holds those parameters, each after the ones it uses.
    """

    expression: Node
    fixed: dict[str, Quantity]
    random: dict[str, RandomVariable]
    words: dict[str, Any] = field(default_factory=dict, kw_only=True)
    through: dict[str, RandomOutput] = field(default_factory=dict, kw_only=True)
    steps: dict[str, "Formula"] = field(default_factory=dict, kw_only=True)
    as_written: Node | None = field(default=None, kw_only=True)

    @cached_property
    def unit(self) -> Unit:
        """A natural unit for the result; asking for it checks the dimensions."""
        return unit_of(self.expression, self._units, self._known_exponents)

    @cached_property
    def is_word(self) -> bool:
        """Whether the result is a word rather than a number; asking checks the expression."""
        return gives_word(self.expression, self._units, self._known_exponents)

    @property
    def _units(self) -> dict[str, Unit]:
        units = {name: value.unit for name, value in self.fixed.items()}
        units |= {name: variable.unit for name, variable in self.random.items()}
        return units | {name: output.at_means.unit for name, output in self.through.items()}

    @property
    def _known_exponents(self) -> dict[str, Any]:
        return {name: value for name, value in self._fixed_si.items() if not is_array(value)} | self.words

    @cached_property
    def _fixed_si(self) -> dict[str, Any]:
        return {name: value.si for name, value in self.fixed.items()} | self.words

    @property
    def operands(self) -> dict[str, Quantity | str]:
        """The fixed values and the words, as an equation prints them."""
        return {**self.fixed, **self.words}

    @property
    def variable(self) -> RandomVariable | None:
        """The random variable, if the expression is nothing more than one."""
        is_name = isinstance(self.expression, Symbol) and not self.through
        return self.random.get(tree.written(self.expression)) if is_name else None

    @property
    def cost(self) -> float:
        """Roughly how many arithmetic operations one draw takes; one takes about a nanosecond."""
        models = {model: cost for out in self.through.values() for model, cost in out.model.costs.items()}
        return sum(1 for _ in tree.walk(self.expression)) + sum(models.values())

    @property
    def on_arrays(self) -> bool:
        """False if a block behind it has to be rerun draw by draw."""
        return all(model.on_arrays for output in self.through.values() for model in output.model.costs)

    def value(self, unit: Unit | None = None) -> Quantity:
        """The result of an expression that must be fixed, with the range that its operands give it."""
        if self.random:
            raise self.not_fixed()
        result = calculate(self.expression, self.fixed, unit, self.words)
        if is_array(result.magnitude):
            return result
        spelt_out = {name: Word(word) for name, word in self.words.items()}
        return carried(
            tree.replaced(self.expression, spelt_out) if spelt_out else self.expression, self.fixed, result
        )

    def word(self) -> Any:
        """The result of a fixed expression that gives a word; an array of them if an operand is an array."""
        if self.random:
            raise self.not_fixed()
        if not self.is_word:
            raise Refusal(
                f"{quoted(tree.written(self.expression))} is {self.unit.describe()}, and a word is needed here",
                "write a word as {word: ...} or in quotation marks",
            )
        is_single = not any(map(is_array, self._fixed_si.values()))
        return (evaluate_word if is_single else evaluate_array)(self.expression, self._fixed_si)

    def not_fixed(self) -> Refusal:
        """The refusal of a random expression where a fixed number is needed."""
        name = next(iter(self.through or self.random))
        variable = next(iter(self.through[name].variables)) if self.through else name
        what = f"is random, since it rests on {quoted(variable)}" if self.through else "is a random variable"
        hint = (
            "method: limit_state gives the probability of passing a limit, and method: response a fractile; "
            f"{variable}.mean is a fixed number, but drops the scatter"
        )
        return Refusal(f"{quoted(name)} {what}, and a fixed number is needed here", hint)

    def at_means(self) -> "Formula":
        """The expression as it was written, with every random variable at its mean."""
        values = self.fixed | {name: variable.mean for name, variable in self.random.items()}
        values |= {name: output.at_means for name, output in self.through.items()}
        for name, step in self.steps.items():
            values[name] = calculate(step.as_written or step.expression, values, words=self.words)
        expression = self.as_written or self.expression
        used = tree.names(expression)
        words = {name: word for name, word in self.words.items() if name in used}
        return Formula(
            expression, {name: values[name] for name in used if name not in words}, {}, words=words
        )

    def sample(self, draws: Mapping[str, Any]) -> Any:
        """SI results for arrays of SI values of the random variables; NaN where undefined."""
        values = {**self._fixed_si, **draws}
        if self.through:
            shared = Draws.of(draws)
            values |= {name: out.model.sample(out.output, shared) for name, out in self.through.items()}
        return evaluate_array(self.expression, values)


@dataclass(frozen=True)
class Listing:
    """An output that is a list, or a list of lists, in one unit."""

    values: np.ndarray[Any, np.dtype[np.float64]]
    unit: Unit


Words: TypeAlias = tuple["str | Words", ...]
Output: TypeAlias = Quantity | Listing | int | bool | str | Words


@dataclass(frozen=True)
class BlockResult:
    """What a block leaves for others: its outputs, and the curve, spectrum or law that it made.

    A block with random inputs has a `model`. Its outputs are then those at the means, and its product is
    left to the model, so that nothing can take it for a fixed one. `fields` is the block's Method.
    The engine adds these two after the cache, which could not hold them.
    """

    method: str
    outputs: dict[str, Output]
    product: object
    model: BlockModel | None = None
    fields: object = None


class Reusable:
    """A definition that blocks use as a whole, such as a named calculation."""


Named: TypeAlias = Quantity | str | RandomVariable | Formula | DataTable | TableRow | Reusable | BlockResult
