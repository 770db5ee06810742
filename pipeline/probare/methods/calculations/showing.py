"""Set a calculation that has been run on the sheet: its inputs, then a line for each step."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.tables import DataTable, TableRow
from probare.formula.tree import Lookup, Node, Symbol, WholeColumn
from probare.methods.calculations.empirical import units_taken
from probare.methods.calculations.procedure import Given
from probare.methods.calculations.running import CalculationRun, DoneStep
from probare.methods.calculations.steps import (
    BranchStep,
    CheckStep,
    FigureStep,
    HeadingStep,
    LetStep,
    RequireStep,
    TableStep,
    TextStep,
    expression_in,
)
from probare.worksheet.figures import Figure
from probare.worksheet.items import (
    Aside,
    Cell,
    Entries,
    Entry,
    Equation,
    Joined,
    Math,
    Meaning,
    Paragraph,
    Phrase,
    Step,
    Subheading,
    worked,
)
from probare.worksheet.sheet import Item, Worksheet
from probare.worksheet.tables import table_item


def show_calculation(
    sheet: Worksheet, run: CalculationRun, given: Mapping[str, Given], *, in_full: bool = True
) -> None:
    """`given` holds the inputs that were given, and whatever the steps take from outside."""
    page = _Page(run, symbols_of(run))
    sheet.items += page.inputs(given)
    sheet.items += page.steps() if in_full else page.results()


def symbols_of(run: CalculationRun) -> dict[str, str]:
    """Choose the symbol of each name that is not printed as it is. A row's cell is its column, if that is free."""
    symbols = {
        d.step.let[0]: d.step.symbol for d in run.done if isinstance(d.step, LetStep) and d.step.symbol
    }
    cells = [
        name
        for name in _names_used(run)
        if isinstance(run.values.get(name.partition(".")[0]), TableRow) and "." in name
    ]
    uses = Counter(
        [*(symbols.get(name, name) for name in run.values), *(name.partition(".")[2] for name in cells)]
    )
    for name in cells:
        row, _, column = name.partition(".")
        symbols[name] = column if uses[column] == 1 else f"{column}_{row}"
    return symbols


def _names_used(run: CalculationRun) -> list[str]:
    expressions = (expression_in(done.step) for done in run.done)
    return list(dict.fromkeys(name for each in expressions if each is not None for name in tree.names(each)))


def _listed(kind: Literal["given", "found"], rows: Sequence[Entry]) -> Iterator[Item]:
    """List values in a table if some have descriptions, and otherwise on one line."""
    if any(row.label and not isinstance(row.label, Meaning) for row in rows):
        yield Entries(kind, tuple(rows))
    elif rows:
        values = (
            Joined((Math(row.symbol), "\u00a0=\u00a0", row.value, Aside(row.label or row.origin)), "")
            for row in rows
        )
        yield Paragraph(Phrase(f"calculation.{kind}", {"values": Joined(tuple(values), "; ")}))


def _tables_used(done: DoneStep) -> Cell:
    """Name the tables behind a step, since its formula shows only their columns."""
    assert done.formula is not None
    parts = tree.walk(done.formula.expression)
    names = dict.fromkeys(part.table for part in parts if isinstance(part, Lookup | WholeColumn))
    return (
        Joined(tuple(Phrase("calculation.from_table", {"table": name}) for name in names), "; ")
        if names
        else ""
    )


@dataclass(frozen=True)
class _Page:
    run: CalculationRun
    symbols: dict[str, str]

    def inputs(self, given: Mapping[str, Given]) -> Iterator[Item]:
        rows: list[Entry] = []
        worked_out: list[Item] = []
        for name, spec in self.run.procedure.inputs.items():
            origin: Cell = "" if name in given else Phrase("report.default")
            if name not in given and spec.same_as:
                origin = Math(spec.same_as)
            if name in given and (formula := given[name].formula):
                if isinstance(formula.expression, Symbol):
                    origin = Math(formula.expression.name)
                else:
                    origin = Phrase("calculation.below")
                    worked_out.append(Step(worked("", name, formula, self.run.values[name])))
            origin = Joined((origin, spec.source), ", ") if origin and spec.source else origin or spec.source
            rows.append(Entry(spec.description, name, self.run.values[name], origin))
        used = _names_used(self.run)
        for name in self.run.procedure.outside:
            if name in used and isinstance(value := self.run.values[name], Quantity | str):
                rows.append(Entry(Meaning(name), name, value))
        yield from _listed("given", rows)
        yield from worked_out
        for name, value in self.run.procedure.outside.items():
            if isinstance(value, TableRow) and any(each.startswith(f"{name}.") for each in used):
                yield self._row(name, value, "", "")

    def results(self) -> Iterator[Item]:
        rows = [
            Entry(
                done.step.description,
                self.symbols.get(name := done.step.let[0], name),
                done.result,
                done.step.source,
            )
            for done in self.run.done
            if isinstance(done.step, LetStep) and not isinstance(done.result, TableRow)
        ]
        yield from _listed("found", rows)
        yield from (
            self._check(done.step, done) for done in self.run.done if isinstance(done.step, CheckStep)
        )

    def steps(self) -> Iterator[Item]:
        for number, done in enumerate(self.run.done, 1):
            match step := done.step:
                case LetStep() if isinstance(done.result, TableRow):
                    yield self._row(step.let[0], done.result, step.description, step.source)
                case LetStep():
                    equation = self._equation(step.let[0], done, done.result)
                    taking = {
                        self.symbols.get(name, name): unit for name, unit in (step.taking or {}).items()
                    }
                    remark = units_taken(taking) if taking else _tables_used(done)
                    yield Step(
                        replace(equation, empirical=bool(step.taking)), step.description, step.source, remark
                    )
                case CheckStep():
                    yield self._check(step, done)
                case BranchStep() | RequireStep():
                    kind = "holds" if done.result else "does_not_hold"
                    if isinstance(step, RequireStep):
                        kind = "met" if step.description else "in_range"
                    equation = self._equation("", done, Quantity(done.result))
                    yield Step(
                        equation, step.description, step.source, Phrase(f"calculation.{kind}"), done.sides
                    )
                case TextStep():
                    yield from step.text
                case HeadingStep():
                    yield Subheading(step.heading)
                case FigureStep():
                    yield Figure(f"figure_{number}", step.caption or Phrase("report.drawing"), step.figure)
                case TableStep():
                    assert isinstance(done.result, DataTable)
                    yield table_item(done.result, f"{step.table}_{number}", step.caption)

    def _check(self, step: CheckStep, done: DoneStep) -> Step:
        name, equation = self.run.name_of(step), self._equation("", done, Quantity(done.result))
        if self.run.checks[name].random:
            return Step(
                equation, step.description or name, step.source, Phrase("calculation.no_verdict"), done.sides
            )
        return Step(equation, step.description, step.source, sides=done.sides, check=name)

    def _equation(self, name: str, done: DoneStep, result: Quantity | str) -> Equation:
        assert done.formula is not None
        equation = worked("", self.symbols.get(name, name), done.formula, result, from_spec=False)
        renamed: dict[str, Node] = {old: Symbol(new) for old, new in self.symbols.items()}
        return replace(
            equation,
            expression=tree.replaced(equation.expression, renamed),
            in_cells=equation.in_cells or equation.expression,
        )

    def _row(self, name: str, row: TableRow, description: Cell, source: Cell) -> Paragraph:
        """List the cells of a row that the steps use."""
        cells = (
            Joined((Math(self.symbols[used]), row.cell(used.partition(".")[2])), "\u00a0=\u00a0")
            for used in _names_used(self.run)
            if used.startswith(f"{name}.")
        )
        key = Joined(tuple(row.table.columns[column].at(row.index) for column in row.table.key), ", ")
        label = Joined(tuple(part for part in (description, source) if part), " ")
        text = Phrase(
            "calculation.row", {"table": row.table.name, "key": key, "cells": Joined(tuple(cells), "; ")}
        )
        return Paragraph(Joined((label, text), ". ") if label.parts else text)
