"""The names that a field may use, and a record of those it did use.

A block is validated twice. The first time no name has a value yet, which finds the faults that are
plain from the text, and what the block depends on. The second time it gets real values.
"""

import contextlib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from probare import limits
from probare.errors import Refusal, closest, quoted, suggest
from probare.formula import tree
from probare.formula.parser import NAME
from probare.formula.quantity import Quantity, is_array
from probare.formula.ranges import Ranged
from probare.formula.tables import DataTable, TableRow
from probare.formula.tree import Lookup, Node, Number, Symbol, WholeColumn
from probare.formula.units import parse_unit
from probare.spec.draws import BlockModel, Draws, RandomOutput
from probare.spec.files import Files, InputFile, beside
from probare.spec.values import BlockResult, Formula, Named, Output, RandomVariable, Reusable, Withheld

_LATIN_TWINS = str.maketrans("АВЕКМНОРСТХаеорсух", "ABEKMHOPCTXaeopcyx")


class Pending(Exception):
    """A name is known but has no value yet."""


@dataclass
class Randomness:
    """How a block's fields depend on the draws. `undefined` marks the draws that some field cannot take."""

    variables: dict[str, RandomVariable] = field(default_factory=dict)
    fields: set[str] = field(default_factory=set)
    # The random blocks that the fields use, each with whether its product is taken rather than an output.
    models: dict[BlockModel, bool] = field(default_factory=dict)
    undefined: Any = False


@dataclass
class Scope:
    """What the fields of one parameter or block are resolved in."""

    owner: str
    names: Collection[str]
    values: Mapping[str, Named]
    files: Files
    decimal_comma: bool = False
    # The folder of the file that holds the definition, relative to the spec.
    folder: str = ""
    references: Collection[str] = ()
    needs: dict[str, None] = field(default_factory=dict)
    used_files: dict[str, InputFile] = field(default_factory=dict)
    # Each field that was written as an expression, with its result, for the report.
    derivations: list[tuple[str, Formula, Quantity]] = field(default_factory=list)
    inline_variables: list[str] = field(default_factory=list)
    complete: bool = True
    # Set for a deterministic method, whose fields then take a random value at its mean, or at `draws`.
    takes_random: bool = False
    draws: Draws | None = None
    randomness: Randomness = field(default_factory=Randomness)
    # The values with a range that the fields took, by their text. `ends` sets some at an end: True is the upper.
    ranges: dict[str, Ranged] = field(default_factory=dict)
    ends: Mapping[str, bool] = field(default_factory=dict)

    def require(self, *names: str) -> None:
        """Note the dependencies; raise Pending unless they all have values."""
        self.needs.update(dict.fromkeys(name for name in names if name in self.names))
        self.refuse_unknown(*names)
        if any(name not in self.values for name in names):
            self.complete = False
            raise Pending

    def refuse_unknown(self, *names: str, instead: str = "") -> None:
        """`instead` is a further hint, with {} for the name, for one that resembles no other."""
        if unknown := [name for name in names if name not in self.names]:
            listed = ", ".join(map(quoted, unknown[:5]))
            raise Refusal(f"there is no parameter or block named {listed}", self._hint(unknown[0], instead))

    def _hint(self, unknown: str, instead: str) -> str:
        for name in self.names:
            if name.translate(_LATIN_TWINS) == unknown.translate(_LATIN_TWINS):
                return f"{quoted(name)} looks the same, but one of the two has Cyrillic letters"
        others = [name for name in sorted(self.names) if name != self.owner]
        known = suggest(unknown, others, "names")
        if closest(unknown, others):
            return known
        if instead:
            return f"{instead.format(unknown)}; otherwise define it under parameters"
        hint = "define it under parameters"
        with contextlib.suppress(Refusal):
            parse_unit(unknown)
            hint += (
                ", or if it is a unit, put it straight after its number, bracketed if compound: 24 [kN/m^3]"
            )
        return f"{hint}; {known}" if known else hint

    def get(self, name: str) -> Named:
        self.require(name)
        return self.values[name]

    def word_named(self, raw: Any) -> str | None:
        """Return the word that "= name" stands for, or None if `raw` is anything else."""
        name = raw.strip()[1:].strip() if isinstance(raw, str) and raw.lstrip().startswith("=") else ""
        if not re.fullmatch(rf"{NAME}(\.{NAME})*", name) or name.partition(".")[0] not in self.names:
            return None
        formula = self.bind(Symbol(name))
        return formula.word() if formula.is_word else None

    def file(self, name: str) -> InputFile:
        name = beside(self.folder, name)
        self.used_files[name] = self.files.get(name)
        return self.used_files[name]

    def roots(self, expression: Node) -> list[str]:
        """List the parameters, tables and blocks that an expression uses."""
        names = (name if name in self.names else name.partition(".")[0] for name in tree.names(expression))
        return list(dict.fromkeys([*names, *tree.tables(expression)]))

    def refuse_units_that_are_names(self, expression: Node) -> None:
        for part in tree.walk(expression):
            if isinstance(part, Number) and (name := part.spelt.partition("^")[0]) in self.names:
                cause = f"in {quoted(tree.written(part))}, {quoted(name)} is both a unit and a name"
                hint = f"write {part.digits} * {part.spelt} for the name, or {part.digits} [{part.spelt}] for the unit"
                raise Refusal(cause, hint)

    def row(self, lookup: Lookup) -> TableRow:
        """Find the row that `table[key]` stands for; with arrays in the key, a row for each draw."""
        self.refuse_units_that_are_names(lookup)
        self.require(*self.roots(lookup))
        table = self._table(lookup.table)
        self.bind(replace(lookup, column=next(iter(table.columns))))
        formulas = [self.over_ranges(self.bind(part)) for part in lookup.keys]
        key = [formula.word() if formula.is_word else formula.value().si for formula in formulas]
        return TableRow(table, table.rows_of(key) if any(map(is_array, key)) else table.row_of(key))

    def _table(self, name: str) -> DataTable:
        if not isinstance(table := self.values[name], DataTable):
            raise Refusal(
                f"{quoted(name)} is not a table", "square brackets look a row up, as in sections[name]"
            )
        return table

    def _with_tables(self, node: Node) -> Node:
        """Return the tree with its lookups and columns joined to their tables."""
        if isinstance(node, Symbol) and "." in node.name:
            root, _, column = node.name.partition(".")
            if isinstance(table := self.values.get(root), DataTable):
                return WholeColumn(root, column, table)
        node = tree.with_children(node, [self._with_tables(part) for part in tree.children(node)])
        return replace(node, source=self._table(node.table)) if isinstance(node, Lookup) else node

    def bind(self, expression: Node) -> Formula:
        """Bind the names of an expression and check its dimensions."""
        self.refuse_units_that_are_names(expression)
        self.require(*(roots := self.roots(expression)))
        if tree.tables(expression) or any(isinstance(self.values[root], DataTable) for root in roots):
            expression = self._with_tables(expression)
        names = tree.names(expression)
        fixed: dict[str, Quantity] = {}
        words: dict[str, Any] = {}
        random: dict[str, RandomVariable] = {}
        through: dict[str, RandomOutput] = {}
        steps: dict[str, Formula] = {}
        written_out: dict[str, Node] = {}
        renamed: dict[str, Node] = {}
        for name in names:
            value = self._operand(name)
            if isinstance(value, Quantity):
                fixed[name] = value
            elif isinstance(value, RandomVariable):
                random[value.name] = value
                renamed[name] = Symbol(value.name)
            elif isinstance(value, RandomOutput):
                through[name] = value
                random |= value.variables
            elif not isinstance(value, Formula):
                words[name] = value
            else:
                fixed |= value.fixed
                words |= value.words
                random |= value.random
                through |= value.through
                if isinstance(value.expression, Symbol):
                    renamed[name] = value.expression
                else:
                    written_out[name] = value.expression
                    steps |= value.steps | {name: value}
        as_written = tree.replaced(expression, renamed)
        whole = _within_limits(tree.replaced(as_written, written_out))
        formula = Formula(
            whole, fixed, random, words=words, through=through, steps=steps, as_written=as_written
        )
        _ = formula.is_word
        return formula

    def over_ranges(self, formula: Formula) -> Formula:
        """The formula for a block that the engine reruns at the ends of its operands' ranges."""
        return replace(formula, fixed={name: self.over_range(name, v) for name, v in formula.fixed.items()})

    def over_range(self, text: str, value: Quantity) -> Quantity:
        """Note a value that has a range. In a rerun at one of its ends, that end is returned."""
        if not (isinstance(value, Ranged) and value.doubts):
            return value
        self.ranges[text] = value
        return value.end(self.ends[text]) if text in self.ends else value

    def without_randomness(self, formula: Formula, field: str) -> Formula:
        """The formula at the means or at the draws, for a field that takes numbers."""
        if not formula.random:
            return formula
        if not self.takes_random:
            raise formula.not_fixed()
        formula = self.over_ranges(formula)
        self.randomness.variables |= formula.random
        self.randomness.fields.add(field)
        for output in formula.through.values():
            self.randomness.models.setdefault(output.model, False)
        if self.draws is None:
            return formula.at_means()
        values = formula.sample(self.draws)
        self.exclude(np.isnan(values))
        return Formula(Symbol(field), {field: Quantity.from_si(values, formula.unit)}, {})

    def exclude(self, draws: Any) -> None:
        """Mark the block's results as undefined at the draws of this mask."""
        self.randomness.undefined = self.randomness.undefined | draws

    def product(self, name: str, field: str = "") -> object:
        """What the block of this name hands on; None for a parameter."""
        value = self.get(name)
        if not isinstance(value, BlockResult):
            return None
        if (model := value.model) is None or model.product_at_means is None:
            return value.product
        if not self.takes_random:
            cause = (
                f"{quoted(name)} has random inputs ({', '.join(model.variables)}), which would be lost here"
            )
            is_number = isinstance(model.product_at_means, RandomVariable | Formula)
            operand = name if is_number else f"an output of {name}"
            raise Refusal(cause, f"use {operand} in the g of a limit_state, and check that block instead")
        self.randomness.variables |= model.variables
        self.randomness.fields.add(field)
        self.randomness.models[model] = True
        if self.draws is None:
            return model.product_at_means
        product, undefined = model.product(self.draws)
        self.exclude(undefined)
        return product

    def _operand(self, name: str) -> Quantity | str | RandomVariable | RandomOutput | Formula:
        root, _, rest = (name, "", "") if name in self.values else name.partition(".")
        value = self.values[root]
        if isinstance(value, TableRow) and rest:
            cell: Quantity | str = value.cell(rest)
            return cell
        if isinstance(value, TableRow):
            raise Refusal(
                f"{quoted(name)} is a whole row",
                f"name one of its cells, such as {name}.{[*value.table.columns][-1]}",
            )
        if isinstance(value, DataTable):
            raise Refusal(f"{quoted(name)} is a table", f"name one of its cells, as in {name}[key].column")
        if isinstance(value, Reusable):
            raise Refusal(
                f"{quoted(name)} is a calculation", f"run it in a block: {{method: calculation, use: {name}}}"
            )
        model = value.model if isinstance(value, BlockResult) else None
        if rest:
            output = output_named(name, self.values)
            if isinstance(output, int) and not isinstance(output, bool):
                output = Quantity(float(output))
            if isinstance(output, str):
                if model and model.varies(rest):
                    raise Refusal(
                        f"{quoted(name)} is a word that changes from draw to draw",
                        "use a number that follows from it",
                    )
                return output
            if not isinstance(output, Quantity):
                raise Refusal(
                    f"{quoted(name)} is not a single number", "an expression takes numbers and words only"
                )
            return (
                RandomOutput(model, rest, output, model.variables) if model and model.varies(rest) else output
            )
        if not isinstance(value, BlockResult):
            return value
        if model and isinstance(own := model.product_at_means, RandomVariable):
            # The law differs from draw to draw; the variable of this name chooses the place within it.
            return RandomOutput(model, "", own.mean, model.variables | {name: model.place})
        if model and isinstance(own := model.product_at_means, Formula):
            return RandomOutput(model, "", own.value(), model.variables)
        if isinstance(value.product, RandomVariable | Formula):
            return value.product
        if isinstance(value.product, Withheld):
            raise Refusal(f"{quoted(name)} cannot be used here: {value.product.cause}", value.product.hint)
        hint = "name one of its outputs: " + ", ".join(f"{name}.{output}" for output in value.outputs)
        raise Refusal(f"{quoted(name)} is a block, not a number", hint)


def output_named(name: str, values: Mapping[str, Named]) -> Output:
    """Look up "block.output" or "variable.mean"."""
    root, _, rest = name.partition(".")
    value = values[root]
    if isinstance(value, Formula) and value.variable:
        value = value.variable
    outputs: Mapping[str, Output] = {}
    if isinstance(value, RandomVariable):
        outputs = value.statistics
    elif isinstance(value, BlockResult):
        outputs = value.outputs
    if rest not in outputs:
        hint = suggest(rest, outputs, "outputs") or "only blocks and random variables have outputs"
        if isinstance(value, BlockResult) and isinstance(value.product, Withheld):
            hint = f"{value.product.cause}; {value.product.hint}"
        raise Refusal(f"{quoted(root)} has no output {quoted(rest)}", hint)
    return outputs[rest]


def _within_limits(expression: Node) -> Node:
    """Refuse an expression that is too large once the parameters in it are written out.

    A chain of parameters that each use the one before twice would double its size at each step.
    """
    for count, _ in enumerate(tree.walk(expression)):
        if count > limits.EXPRESSION_TERMS:
            raise Refusal(f"written out, the expression has more than {limits.EXPRESSION_TERMS} terms")
    if tree.depth(expression) > 3 * limits.EXPRESSION_DEPTH:
        raise Refusal("written out, the expression is nested too deeply")
    return expression
