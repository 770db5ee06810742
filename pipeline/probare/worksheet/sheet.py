"""The sheet on which a method does its calculation, so that the report is a record of it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Concatenate, Literal, ParamSpec, TypeAlias, TypeVar, cast

import numpy as np

from probare.errors import Refusal
from probare.formula import tree
from probare.formula.dimensions import calculate, unit_of
from probare.formula.evaluate import SAME_WITHIN, evaluate_array
from probare.formula.parser import parse_expression, parse_notation
from probare.formula.quantity import Quantity, as_quantity, as_unit, is_array, is_word
from probare.formula.ranges import Cause
from probare.formula.units import Unit
from probare.spec.values import Formula, Listing, Output
from probare.wording import has_wording, wording
from probare.worksheet.context import BlockContext
from probare.worksheet.figures import Figure, Plot, Sketch
from probare.worksheet.items import (
    Caution,
    Cell,
    Check,
    Citation,
    Column,
    Entries,
    Entry,
    Equation,
    Joined,
    Link,
    Math,
    Paragraph,
    Phrase,
    Step,
    Subheading,
    Table,
    Term,
    Verdict,
    worked,
)
from probare.worksheet.open_check import OpenCheck

Item: TypeAlias = Paragraph | Subheading | Step | Caution | Equation | Entries | Table | Figure | Check
# A key in the method's own translations, "topic:key" for another topic's, or a ready phrase.
Key: TypeAlias = str | Phrase

_Arguments = ParamSpec("_Arguments")
_Kept = TypeVar("_Kept")

_LONGEST_ORIGIN = 50
_MOST_NAMES = 12
_MOST_FIELD_EQUATIONS = 12


@dataclass(frozen=True)
class _Postponed:
    """A part of the section that is made only for a report, with the symbols as they stood at its place."""

    add: Callable[["Worksheet"], None]
    symbols: dict[str, Quantity]


@dataclass
class Worksheet:
    """A method works on this sheet, and the sheet records the work for the report."""

    context: BlockContext
    items: list[Item | _Postponed] = field(default_factory=list)
    outputs: dict[str, Output] = field(default_factory=dict)
    symbols: dict[str, Quantity] = field(default_factory=dict)
    # The outputs that the engineer named.
    terms: dict[str, Term] = field(default_factory=dict)
    # Marks the draws at which `require` found the block undefined.
    undefined: Any = False
    open_checks: tuple[OpenCheck, ...] = ()
    # The names that the block gives values itself, whatever a parameter of that name holds.
    own_names: tuple[str, ...] = ()
    # The chief outputs, where the data have left the method without its usual ones.
    headline: tuple[str, ...] = ()
    # A warning that is due only if the probability of a limit state rests on this block.
    if_sampled: Phrase | None = None
    doubted: Cause | None = None
    _derivations_shown: set[int] = field(default_factory=set)
    _calculated: bool = False

    @property
    def link(self) -> Link:
        """This block, for a product to carry so that its users can point back here."""
        return Link(self.context.block)

    def phrase(self, key: Key, /, **arguments: Cell) -> Phrase:
        if isinstance(key, Phrase):
            return key
        return Phrase(key.replace(":", ".") if ":" in key else f"{self.context.method}.{key}", arguments)

    def text(self, key: Key, /, **arguments: Cell) -> None:
        self.items.append(Paragraph(self.phrase(key, **arguments)))

    def introduce(self, *sources: str, key: Key = "intro") -> None:
        """Say what the method does. The phrase places the citations with {source}, {source_2}..."""
        names = ("source" if index == 1 else f"source_{index}" for index in range(1, len(sources) + 1))
        self.text(key, **dict(zip(names, map(Citation, sources), strict=True)))

    def warn(self, key: Key, /, **arguments: Cell) -> None:
        assert not self._calculated, "a warning cannot depend on whether a report is made"
        self.items.append(Caution(self.phrase(key, **arguments)))

    def doubt(self, cause: Cause) -> bool | None:
        """Declare that the product is known only between two ends, and say which is wanted; True is the upper.

        None asks for the product as it is printed. The engine reruns the blocks that take it at both ends.
        """
        self.doubted = cause
        return self.context.end

    def let(self, **symbols: Quantity | float) -> None:
        """Give symbols values without showing them; for constants that the text explains."""
        self.symbols |= {name: as_quantity(value) for name, value in symbols.items()}

    def given(self, key: Key, symbol: str, value: Cell, origin: Cell = "") -> None:
        """An input. If `key` is a field's name, the row says when it is a default or an expression."""
        if self.context.for_draws:
            self._enter("given", Entry("", symbol, value))
            return
        field_name = key.rpartition(":")[2] if isinstance(key, str) else ""
        if field_name in self.context.defaulted and origin == "":
            origin = Phrase("report.default")
        origin = origin or self.origin(field_name, value) or ""
        self._enter("given", Entry(self.phrase(key), symbol, value, origin))

    def origin(self, field: str, value: Cell) -> Math | Phrase | None:
        """The expression that gave a field this value, to be shown beside it."""
        if self.context.for_draws:
            return None
        for index, (name, formula, result) in enumerate(self.context.derivations):
            if name == field and _same(result, value):
                if isinstance(formula.expression, tree.Symbol):
                    self._derivations_shown.add(index)
                text = tree.written(formula.expression)
                return Math(text) if len(text) <= _LONGEST_ORIGIN else Phrase("report.formula_above")
        return None

    def found(self, key: Key, symbol: str, value: Cell) -> None:
        """A result that has no closed form: a fit, a count, a root, a quantile."""
        self._enter("found", Entry(self.phrase(key), symbol, value))

    def _enter(self, kind: Literal["given", "found"], entry: Entry) -> None:
        if entry.symbol and isinstance(entry.value, Quantity | int | float | np.ndarray):
            self.symbols[entry.symbol] = as_quantity(entry.value)
        self._append(Entries(kind, (entry,)))

    def _append(self, item: Item) -> None:
        """Neighbouring entries of one kind make one table."""
        last = self.items[-1] if self.items else None
        if isinstance(last, Entries) and isinstance(item, Entries) and last.kind == item.kind:
            self.items[-1] = Entries(last.kind, last.rows + item.rows)
        else:
            self.items.append(item)

    def show(
        self,
        add: Callable[Concatenate["Worksheet", _Arguments], None],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> None:
        """Have `add(sheet, ...)` fill this place later, and only if the block is printed.

        Tables, figures and whatever else serves the reader alone go through here, so that a rerun does not
        pay for them. `add` can give neither an output nor a warning.
        """
        if self._calculated:
            add(self, *arguments, **keywords)
        else:
            # Holding `self` would make a cycle, and keep each rerun's arrays until the next garbage collection.
            postponed = _Postponed(lambda sheet: add(sheet, *arguments, **keywords), dict(self.symbols))
            self.items.append(postponed)

    def review(
        self,
        warn: Callable[Concatenate["Worksheet", _Arguments], None],
        /,
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> None:
        """Have `warn(sheet, ...)` look the values over now, unless they are draws."""
        if not self.context.for_draws:
            warn(self, *arguments, **keywords)

    def require(self, holds: Any, refusal: Callable[[], Refusal]) -> None:
        """Refuse the block unless a condition holds. Of an array of draws, those that break it are undefined."""
        if is_array(holds):
            self.undefined = self.undefined | ~holds
        elif not holds:
            raise refusal()

    def once(self, key: object, work: Callable[[], _Kept], unless: Iterable[str] = ()) -> _Kept:
        """The result of work that is the same at every draw, such as reading or counting.

        It is done anew each time if one of the fields in `unless` is random.
        """
        if not self.context.for_draws or self.context.random_fields.intersection(unless):
            return work()
        if key not in self.context.kept:
            self.context.kept[key] = work()
        kept: _Kept = self.context.kept[key]
        return kept

    def branch(self, *cases: tuple[Any, Key | None, str], unit: str | Unit | None = None) -> Quantity:
        """As `step`, for the first (condition, key, equation) whose condition holds; each draw takes its own.

        The equations define the same symbol, and the last condition is True.
        """
        if not any(is_array(holds) for holds, _, _ in cases):
            key, equation = next((key, equation) for holds, key, equation in cases if holds)
            return self.step(key, equation, unit)
        known = {name: value.si for name, value in self.symbols.items()}
        units = {name: value.unit for name, value in self.symbols.items()}
        expressions = [parse_expression(equation.partition("=")[2]) for _, _, equation in cases]
        conditions = np.broadcast_arrays(*(holds for holds, _, _ in cases))
        chosen: Any = np.select(conditions, [evaluate_array(each, known) for each in expressions], np.nan)
        symbol = cases[0][2].partition("=")[0].strip()
        self.symbols[symbol] = Quantity.from_si(chosen, unit or unit_of(expressions[0], units, known))
        return self.symbols[symbol]

    def step(self, key: Key | None, equation: str, unit: str | Unit | None = None) -> Quantity:
        """Evaluate "symbol = expression" over the symbols so far, and show it with its numbers."""
        symbol, _, text = (part.strip() for part in equation.partition("="))
        expression = parse_expression(text)
        values = {name: self.symbols[name] for name in tree.names(expression)}
        return self.derive(key, symbol, Formula(expression, values, {}), unit, from_spec=False)

    def derive(
        self,
        key: Key | None,
        symbol: str,
        formula: Formula,
        unit: str | Unit | None = None,
        *,
        from_spec: bool = True,
    ) -> Quantity:
        """As `step`, for a formula that a user wrote."""
        result = formula.value(None if unit is None else as_unit(unit))
        lead = "" if key is None else self.phrase(key)
        if not self.context.for_draws:
            self.items.append(worked(lead, symbol, formula, result, from_spec=from_spec))
        self.symbols[symbol] = result
        return result

    def value(self, expression: str, unit: str | Unit | None = None, **symbols: Quantity | float) -> Quantity:
        """Evaluate without showing, for the rows of a table that a law above it explains."""
        node = parse_expression(expression)
        known = self.symbols | {name: as_quantity(value) for name, value in symbols.items()}
        return calculate(
            node, {n: known[n] for n in tree.names(node)}, None if unit is None else as_unit(unit)
        )

    def law(self, key: Key | None, notation: str | tree.Node) -> None:
        """Show a numbered equation in symbols only; see `parse_notation`."""
        node = parse_notation(notation) if isinstance(notation, str) else notation
        self.items.append(Equation("" if key is None else self.phrase(key), "", node))

    def column(self, heading: Key | Math, unit: str | Unit = "") -> Column:
        return Column(heading if isinstance(heading, Math) else self.phrase(heading), as_unit(unit))

    def table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: Iterable[Iterable[Any]],
        *,
        caption: Phrase | None = None,
        shown: int = 60,
        key_columns: int = 1,
        emphasis: Sequence[int] = (),
    ) -> None:
        """The caption is the phrase `table.<name>` unless one is given."""
        assert self._calculated, "a table belongs in a function that is handed to show"
        cells = tuple(tuple(c.item() if isinstance(c, np.generic) else c for c in row) for row in rows)
        title = caption or self.phrase(f"table.{name}")
        self.items.append(Table(name, title, tuple(columns), cells, shown, key_columns, tuple(emphasis)))

    def figure(self, name: str, content: Plot | Sketch, *, caption: Phrase | None = None) -> None:
        """The caption is the phrase `figure.<name>` unless one is given."""
        assert self._calculated, "a figure belongs in a function that is handed to show"
        self.items.append(Figure(name, caption or self.phrase(f"figure.{name}"), content))

    def output(self, **outputs: Output | float) -> None:
        """Publish results. Each needs a phrase `outputs.<name>`, which also documents it."""
        assert not self._calculated, "an output cannot depend on whether a report is made"
        for name, value in outputs.items():
            plain = value.item() if isinstance(value, np.generic) else value
            # A word that differs between draws is an array too.
            is_number = isinstance(plain, float | np.ndarray) and not is_word(plain)
            self.outputs[name] = Quantity.of(plain) if is_number else cast(Output, plain)

    def check(
        self,
        quantity: Cell,
        actual: Cell,
        relation: Literal["at_least", "at_most"],
        required: Cell,
        utilisation: float,
        *,
        verdict: Verdict | None = None,
        remedy: Cell = "",
    ) -> None:
        """Give the block's verdict: unless one is stated, it passes at a utilisation of at most 1."""
        if math.isclose(utilisation, 1, rel_tol=SAME_WITHIN):
            utilisation = 1.0
        verdict = verdict or ("pass" if utilisation <= 1 else "fail")
        self.items.append(Check(verdict, quantity, actual, relation, required, float(utilisation), remedy))
        self.output(verdict=verdict, utilisation=float(utilisation))

    def conclusions(self) -> tuple[Item, ...]:
        """The warnings and checks, which are all that a rerun needs beside the outputs."""
        return tuple(item for item in self.items if isinstance(item, Caution | Check))

    def printed(self) -> tuple[Item, ...]:
        """The whole section. The expressions that the user wrote in fields follow its introduction."""
        recorded, self.items, self._calculated = self.items, [], True
        for item in recorded:
            if isinstance(item, _Postponed):
                self.symbols = item.symbols
                item.add(self)
            else:
                self._append(item)
        items = [item for item in self.items if not isinstance(item, _Postponed)]
        start = 1 if items and isinstance(items[0], Paragraph) else 0
        if names := self.context.random:
            listed = Joined(tuple(map(Math, names[:_MOST_NAMES])), ", ")
            key = "uncertainty.at_means" if len(names) <= _MOST_NAMES else "uncertainty.at_many_means"
            items.insert(start, Paragraph(Phrase(key, {"variables": listed, "count": len(names)})))
            start += 1
        return (*items[:start], *self._worked_fields(), *items[start:])

    def _worked_fields(self) -> list[Item]:
        distinct = {
            (name, formula.expression): worked(self._field_label(name), "", formula, value)
            for index, (name, formula, value) in enumerate(self.context.derivations)
            if index not in self._derivations_shown
        }
        shown: list[Item] = [*distinct.values()]
        if len(shown) > _MOST_FIELD_EQUATIONS:
            rows = tuple(
                (field, Math(tree.written(step.expression)), step.result)
                for (field, _), step in distinct.items()
            )
            columns = tuple(Column(Phrase(f"report.{key}")) for key in ("field", "expression", "value"))
            shown = [Table("expressions", Phrase("report.expressions"), columns, rows, key_columns=3)]
        return shown

    def _field_label(self, name: str) -> Phrase:
        label = self.phrase(name)
        if has_wording(label.key) and "{" not in wording(label.key, "en"):
            return label
        return Phrase("report.field_expression", {"field": name})


def _same(result: Quantity, value: Cell) -> bool:
    return isinstance(value, Quantity | int | float) and math.isclose(result.si, as_quantity(value).si)


def listing(values: Any, unit: str | Unit = "") -> Listing:
    """A list, or a list of lists, as an output."""
    return Listing(np.asarray(values, dtype=float), as_unit(unit))
