"""Compose the chapter of input data: parameters with their sources, and those derived from them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from probare.formula.quantity import Quantity
from probare.formula.table_working import in_symbols
from probare.formula.tables import DataTable, TableRow
from probare.formula.tree import Relation, Symbol
from probare.report.document.entries import as_typed
from probare.report.document.input_tables import table_items
from probare.report.document.model import NumberedEquation, NumberedTable, ReportElement
from probare.spec.parameters import Parameter
from probare.spec.values import Formula, RandomVariable, Reusable
from probare.worksheet import variable_table
from probare.worksheet.citing import with_citations
from probare.worksheet.items import (
    Cell,
    Column,
    Equation,
    Joined,
    Link,
    Math,
    Paragraph,
    Phrase,
    Table,
    worked,
)
from probare.worksheet.outcome import Outcome
from probare.worksheet.sheet import Item


def input_items(outcome: Outcome) -> Iterator[Item]:
    given = [
        p for p in outcome.parameters if isinstance(p.value, Quantity | str | TableRow) and not p.derivations
    ]
    has_parameters = any(not isinstance(p.value, DataTable | Reusable) for p in outcome.parameters)
    random = [p for p in outcome.parameters if isinstance(p.value, RandomVariable)]
    if outcome.blocks:
        yield Paragraph(Phrase("report.inputs.intro" if has_parameters else "report.inputs.in_sections"))
    if given:
        columns = (Column(Phrase("report.symbol")), Column(Phrase("report.value")))
        yield _table("parameters", given, outcome, columns, [(Math(p.name), _as_typed(p)) for p in given])
    if random:
        rows = list(variable_rows(outcome).values())
        yield _table("variables", random, outcome, variable_table.COLUMNS, rows)
    further = [
        *table_items(outcome),
        *(item for p in outcome.parameters for item in _derivations(p, outcome)),
    ]
    yield from further
    if len(outcome.blocks) > 1:
        if further:
            # Otherwise the reference to the plan would end a paragraph on another subject.
            yield Paragraph(Phrase("report.inputs.plan_lead"))
        yield _plan(outcome)


def with_definitions(elements: Sequence[ReportElement], outcome: Outcome) -> Iterator[ReportElement]:
    """Mark the row or the first equation that defines each parameter, for links to lead to."""
    left = {parameter.name for parameter in outcome.parameters}
    for element in elements:
        match element:
            case NumberedTable(table=Table(name="parameters" | "variables", rows=rows)):
                names = tuple(first.text for first, *_ in rows if isinstance(first, Math))
                left.difference_update(names)
                element = replace(element, parameters=names)
            case NumberedEquation(sides=(Symbol(name), *_)) if name in left:
                left.remove(name)
                element = replace(element, parameter=name)
        yield element


def variable_rows(outcome: Outcome) -> dict[str, tuple[Cell, ...]]:
    """Give the row of each random parameter in the table of variables."""
    return {
        p.name: variable_table.variable_row(p.value)
        for p in outcome.parameters
        if isinstance(p.value, RandomVariable)
    }


def _as_typed(parameter: Parameter) -> Cell:
    value = parameter.value
    if isinstance(value, str):
        return value
    if isinstance(value, TableRow):
        return Phrase("data.table.row", {"key": value.table.key_text(value.index), "table": value.table.name})
    assert isinstance(value, Quantity)
    return as_typed(value)


def _table(
    name: str,
    parameters: Sequence[Parameter],
    outcome: Outcome,
    columns: Sequence[Column],
    rows: list[tuple[Cell, ...]],
) -> Table:
    columns = list(columns)
    for place, field in ((1, "description"), (len(columns) + 1, "source")):
        if any(getattr(parameter, field) for parameter in parameters):
            columns.insert(place, Column(Phrase(f"report.{field}")))
            rows = [
                (
                    *row[:place],
                    with_citations(getattr(p, field), outcome.references if field == "source" else ())
                    or None,
                    *row[place:],
                )
                for row, p in zip(rows, parameters, strict=True)
            ]
    return Table(name, Phrase(f"report.inputs.{name}"), tuple(columns), tuple(rows), shown=len(rows))


def _derivations(parameter: Parameter, outcome: Outcome) -> Iterator[Item]:
    symbol = Math(parameter.name)
    lead: Cell = parameter.description.rstrip(".") or Phrase("report.inputs.derived", {"symbol": symbol})
    if parameter.source:
        lead = Joined((lead, " (", with_citations(parameter.source, outcome.references), ")"), "")
    if isinstance(parameter.value, Formula):
        expression = parameter.value.as_written or parameter.value.expression
        yield Equation(lead, "", Relation(Symbol(parameter.name), "=", in_symbols(expression)))
    for field, formula, value in parameter.derivations:
        if field:
            lead = Phrase(
                "report.inputs.variable_field", {"field": Phrase(f"variables.{field}"), "symbol": symbol}
            )
        yield worked(lead, "" if field else parameter.name, formula, value)
    if parameter.characteristic:
        value, fractile = parameter.characteristic
        yield Paragraph(
            Phrase("report.inputs.characteristic", {"symbol": symbol, "value": value, "fractile": fractile})
        )


def _plan(outcome: Outcome) -> Table:
    """Tabulate which other sections and which files each section takes its inputs from."""
    blocks = {block.name for block in outcome.blocks}
    tables = {p.name for p in outcome.parameters if isinstance(p.value, DataTable)}
    rows: list[tuple[Cell, ...]] = []
    for block in outcome.blocks:
        sources: list[Cell] = [Link(name) for name in block.needs if name in blocks]
        sources += [Phrase("report.inputs.file", {"name": name}) for name in block.files]
        sources += [Phrase("data.table.used", {"name": name}) for name in block.needs if name in tables]
        sources += [Phrase("report.inputs.uses_parameters")] if set(block.needs) - blocks - tables else []
        rows.append(
            (Link(block.name), block.heading, block.name, Joined(tuple(sources), ", ") if sources else None)
        )
    columns = tuple(Column(Phrase(f"report.inputs.{key}")) for key in ("place", "step", "block", "takes"))
    return Table("plan", Phrase("report.inputs.plan"), columns, tuple(rows), shown=len(rows))
