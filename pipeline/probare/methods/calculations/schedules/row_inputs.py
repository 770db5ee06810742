"""The entries of a schedule's `with`, worked out for one row or for all at once."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from probare.errors import CalculationError, Refusal, Unfinished, quoted
from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.tables import DataTable, TableRow
from probare.formula.tree import Node, Symbol
from probare.methods.calculations.procedure import Given, InputSpec
from probare.methods.calculations.strictness import not_finite_within
from probare.spec.faults import located, within
from probare.spec.fields import expression_of, quantity_of, text_of
from probare.spec.scope import Scope
from probare.spec.values import BlockResult, Formula

ROW = "row"


def traced(raw: Any, scope: Scope) -> Any:
    """Note the spec's names that an entry of `with` uses."""
    text = text_of(raw, "a quantity, a word or an expression")
    if text.startswith("="):
        roots = [root for root in scope.roots(expression_of(text)) if root != ROW]
        scope.refuse_unknown(*roots, instead=f"if it is a column, write {ROW}.{{}}")
        scope.require(*roots)
    elif text.lstrip("-").startswith(f"{ROW}."):
        raise Refusal(f"{quoted(text)} is an expression", f"write '= {text}'")
    return text


def note_ranges(written: Mapping[str, str], scope: Scope) -> None:
    """Tell the scope of each value with a range that the entries use."""
    for entry, text in written.items():
        for name in tree.names(expression_of(text)) if text.startswith("=") else ():
            if isinstance(scope.values.get(name.partition(".")[0]), Quantity | BlockResult):
                with within("with", entry):
                    scope.over_ranges(scope.bind(Symbol(name)))


def refuse_random(formula: Formula) -> None:
    if formula.random:
        name = next(iter(formula.through or formula.random))
        hint = "give a design value; for a reliability in each row, schedule a reliability_target block"
        raise Refusal(f"{quoted(name)} is random, and a schedule takes fixed values", hint)


def columns_in(expression: Node) -> list[str]:
    return [name.partition(".")[2] for name in tree.names(expression) if name.startswith(f"{ROW}.")]


@contextmanager
def in_row(table: DataTable, index: int) -> Iterator[None]:
    """Name the row in any error that is raised inside."""
    try:
        yield
    except Refusal as refusal:
        location, fault = located(refusal)[0]
        places = [".".join(map(str, location)), _line(fault.file, fault.line) if fault.file else ""]
        cause = ": ".join(filter(None, [_row_name(table, index), *places, fault.cause]))
        raise Refusal(cause, fault.hint, field="table") from None
    except CalculationError as error:
        raise Unfinished(f"{_row_name(table, index)}: {error.block}: {error.cause}", error.remedy) from None


def _line(file: str, line: int | None) -> str:
    return ", ".join(filter(None, [file, f"line {line}" if line else ""]))


def _row_name(table: DataTable, index: int) -> str:
    name = quoted(table.key_text(index)) if table.key else index + 1
    place = _line(table.file, table.lines[index] if len(table.lines) else None)
    return f"in the row {name} ({place})" if place else f"in the row {name}"


@dataclass(frozen=True)
class RowInputs:
    """`constants` were written as values and `expressions` with "=". `kinds` says what each must be."""

    table: DataTable
    scope: Scope
    kinds: Mapping[str, InputSpec]
    constants: Mapping[str, Quantity | str]
    expressions: Mapping[str, Node]

    @staticmethod
    def read(
        written: Mapping[str, str], kinds: Mapping[str, InputSpec], table: DataTable, scope: Scope
    ) -> "RowInputs":
        """Refuse whatever is wrong for all rows alike."""
        expressions = {name: expression_of(text) for name, text in written.items() if text.startswith("=")}
        constants: dict[str, Quantity | str] = {}
        inputs = RowInputs(table, scope, kinds, constants, expressions)
        for name, text in written.items():
            with within("with", name):
                if name in expressions:
                    formula = inputs._bound(name, np.arange(len(table)))
                    refuse_random(formula)
                    kinds[name].accepted("" if formula.is_word else Quantity(1.0, formula.unit))
                    if (
                        isinstance(formula.expression, Symbol)
                        and columns_in(formula.expression)
                        and not formula.is_word
                    ):
                        kinds[name].refuse_bare(Quantity(1.0, formula.unit))
                else:
                    value = text if kinds[name].is_word else quantity_of(text, scope)
                    kinds[name].refuse_bare(value)
                    constants[name] = kinds[name].accepted(value)
        if not inputs.columns:
            hint = f"take an input from the row, as in '= row.{[*table.columns][-1]}'"
            raise Refusal(
                "nothing is taken from the table, so every row would be the same", hint, field="with"
            )
        return inputs

    @property
    def columns(self) -> list[str]:
        """The columns that the inputs are taken from."""
        return list(dict.fromkeys(name for each in self.expressions.values() for name in columns_in(each)))

    def _bound(self, name: str, index: Any) -> Formula:
        values = {**self.scope.values, ROW: TableRow(self.table, index)}
        scope = replace(self.scope, names={ROW, *self.scope.names}, values=values, needs={})
        return self.scope.over_ranges(scope.bind(self.expressions[name]))

    def _value(self, name: str, formula: Formula) -> Any:
        if formula.is_word:
            return formula.word()
        value = formula.value()
        # The engine repeats the whole schedule at the ends of any range, so none is carried from here.
        return self.kinds[name].accepted(Quantity(value.magnitude, value.unit))

    def of_row(self, index: int) -> dict[str, Given]:
        given = {name: Given(value) for name, value in self.constants.items()}
        for name in self.expressions:
            with within("with", name):
                formula = self._bound(name, index)
                given[name] = Given(self._value(name, formula), formula)
        return given

    def of_all_rows(self) -> tuple[dict[str, Given], Any]:
        """Return the inputs as arrays, and a mask of the rows that must be worked out alone to be trusted."""
        given = {name: Given(value) for name, value in self.constants.items()}
        doubtful = np.zeros(len(self.table), bool)
        for name in self.expressions:
            formula = self._bound(name, np.arange(len(self.table)))
            given[name] = Given(self._value(name, formula))
            doubtful |= not_finite_within(formula)
            for operand in formula.fixed.values():
                doubtful |= np.isnan(operand.magnitude)
        return given, doubtful

    def symbol(self, column: str) -> str:
        """A column is printed by its name, unless that also means something else."""
        others = (name for each in self.expressions.values() for name in tree.names(each))
        is_own_input = self.expressions.get(column) == Symbol(f"{ROW}.{column}")
        is_taken = (column in self.kinds and not is_own_input) or column in others
        return f"{column}_{ROW}" if is_taken else column

    def in_symbols(self, expression: Node) -> Node:
        return tree.replaced(
            expression, {f"{ROW}.{name}": Symbol(self.symbol(name)) for name in self.columns}
        )

    def for_the_page(self, index: int) -> dict[str, Given]:
        """As `of_row`, with each column under its symbol."""
        new = {f"{ROW}.{name}": self.symbol(name) for name in self.columns}

        def renamed(formula: Formula) -> Formula:
            fixed = {new.get(name, name): value for name, value in formula.fixed.items()}
            words = {new.get(name, name): word for name, word in formula.words.items()}
            return Formula(self.in_symbols(formula.expression), fixed, {}, words=words)

        return {
            name: replace(each, formula=renamed(each.formula)) if each.formula else each
            for name, each in self.of_row(index).items()
        }
