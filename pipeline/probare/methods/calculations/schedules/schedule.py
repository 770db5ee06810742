"""Repeat a calculation for every row of a table."""

import math
from dataclasses import replace
from typing import Annotated, Any, Self, TypeAlias

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from probare import limits
from probare.errors import Refusal, quoted
from probare.formula.quantity import Quantity
from probare.formula.tables import DataTable
from probare.methods.calculations.procedure import Procedure
from probare.methods.calculations.schedules.of_blocks import BlockRows
from probare.methods.calculations.schedules.of_calculation import CalculationRows
from probare.methods.calculations.schedules.presenting import (
    RowTables,
    row_name,
    show_cells,
    show_figure,
    show_inputs,
)
from probare.methods.calculations.schedules.row_inputs import ROW, in_row, note_ranges, traced
from probare.methods.calculations.schedules.row_results import (
    FAIL,
    INCONCLUSIVE,
    UNCHECKED,
    Ranking,
    RowResults,
    worst_check,
)
from probare.spec.faults import within
from probare.spec.fields import Custom, text_of
from probare.spec.scope import Scope
from probare.spec.values import BlockResult
from probare.worksheet.items import Cell, Check, Joined, Link, Subheading, Term
from probare.worksheet.method import Method
from probare.worksheet.sheet import Worksheet, listing

Rows: TypeAlias = CalculationRows | BlockRows

_OWN_OUTPUTS = ("rows", "failed", "inconclusive", "utilisation", "governing_row", "verdict")
_MOST_ROWS_NAMED = 5


def _repeated(raw: Any, scope: Scope) -> str:
    name = text_of(raw, "the name of a calculation or a block").removeprefix("=").strip()
    if not isinstance(scope.get(name), Procedure | BlockResult):
        raise Refusal(
            f"{quoted(name)} is neither a named calculation nor a block", "name what each row repeats"
        )
    return name


def _table(raw: Any, scope: Scope) -> DataTable:
    name = text_of(raw, "the name of a table").removeprefix("=").strip()
    if not isinstance(table := scope.get(name), DataTable):
        raise Refusal(f"{quoted(name)} is not a table", "name an entry of tables")
    if len(table) > limits.SCHEDULE_ROWS:
        cause = f"the table has {len(table)} rows, and a schedule takes at most {limits.SCHEDULE_ROWS}"
        raise Refusal(cause, "split it between several schedules")
    return table


def _column_names(raw: Any, scope: Scope) -> tuple[str, ...]:
    return tuple(text_of(each, "the name of a column") for each in (raw if isinstance(raw, list) else [raw]))


def _output(raw: Any, scope: Scope) -> str:
    name = text_of(raw, "the name of an output").removeprefix("=").strip()
    root, _, rest = name.partition(".")
    if name in _OWN_OUTPUTS or (root == "governing" and rest):
        hint = "the table shows each row's utilisation and verdict; for a list write utilisation.CHECK or BLOCK.OUTPUT"
        raise Refusal(f"the schedule has its own output {quoted(name)}", hint)
    if rest and root in scope.names:
        scope.require(root)
    return name


class Schedule(Method):
    """Repeat a named calculation, or any block, for every row of a table.

    `with` sets the calculation's inputs, where `row.P` is the cell of the column `P`. If `of` is a block,
    `with` sets parameters, and everything between them and that block is calculated again for each row,
    with the same random numbers. Those blocks also keep their own sections and verdicts, for the values
    under `parameters`.

    Every check of every row counts in the report's verdict. The governing row is the failing row with the
    greatest utilisation. If none fails it is the worst inconclusive row, or else the worst of all. It is
    printed in full, and other blocks can use its cells, as in `= ties.governing.N`.

    A table of the rows follows; with `group_by`, of the worst row in each group. Past 200 rows it keeps
    the worst 200. A row that does not pass is always printed, and `ID.rows.csv` has every row with every
    check. Each kind of warning is given once, with its rows; a row that reaches no check is one.

    Values keep their signs, and many programs export compression as negative: write `= -row.P` for it.
    The rows of a named calculation are worked out together, and those of a block on all cores.

    ```yaml
    tables:
      forces:
        key: [Member, Case]
        headings: [Member, Case, A (cm^2), N (kN)]
        rows: [[T1, snow, 24, 480], [T1, wind, 24, 310], [T2, snow, 30, 520], [T2, wind, 30, 655]]
    calculations:
      tie:
        title: Resistance of a tie
        inputs: {N_Ed: {unit: kN}, A: {unit: cm^2}, f_y: 235 MPa}
        steps:
          - {let: N_Rd = A * f_y, unit: kN}
          - {check: N_Ed <= N_Rd, name: tension}
    design:
      ties:
        method: schedule
        of: tie
        table: forces
        with: {N_Ed: = row.N, A: = row.A}
        group_by: Member
        outputs: [N_Rd]
    ```
    """

    costly = True

    of: Annotated[str, Custom(_repeated, "name of a calculation, or id of a block")]
    """What each row repeats."""
    table: Annotated[DataTable, Custom(_table, "name of a table")]
    """The table of rows."""
    inputs: dict[str, Annotated[str, Custom(traced, "quantity or word", ("string", "number"))]] = Field(
        alias="with"
    )
    """The calculation's inputs, or the parameters behind the block: each a value, or `= expression`."""
    group_by: Annotated[
        tuple[str, ...], Custom(_column_names, "column, or list of columns", ("string", "array"))
    ] = ()
    """Print only the worst of the rows that share this column, and any that do not pass."""
    outputs: list[Annotated[str, Custom(_output, "name")]] = Field(default_factory=list)
    """Results to tabulate, each of which becomes a list: a step's name, or `block.output`."""

    _scope: Scope
    _groups: list[str]
    _of_calculation: CalculationRows | None = None

    @model_validator(mode="after")
    def _with_its_values(self, info: ValidationInfo) -> Self:
        scope = info.context
        assert isinstance(scope, Scope)
        self._scope = scope
        if ROW in scope.names:
            raise Refusal(
                "in a schedule 'row' is the table's row, but the spec also defines that name", "rename it"
            )
        if not scope.complete:
            return self
        with within("group_by"):
            self._groups = [self.table.column_named(name) for name in self.group_by]
        if isinstance(procedure := scope.values[self.of], Procedure):
            self._of_calculation = CalculationRows.read(
                procedure, self.table, self.inputs, self.outputs, scope
            )
        else:
            # Ranges must be known before the block is calculated, for the engine to repeat it at their ends.
            note_ranges(self.inputs, scope)
        return self

    @property
    def heading(self) -> Cell:
        return self.title or (self._of_calculation.procedure.title if self._of_calculation else None)

    def planned_reruns(self) -> int:
        return 1 if self._of_calculation else len(self.table)

    def calculate(self, sheet: Worksheet) -> None:
        assert sheet.context.repeater is not None
        rows: Rows = self._of_calculation or BlockRows.read(
            self.of, self.table, self.inputs, self.outputs, self._scope, sheet.context.repeater
        )
        results = rows.calculate(sheet)
        ranking = Ranking.of(results)
        if ranking is None and not self.outputs:
            hint = "schedule something that has a check, or list the results to tabulate under outputs"
            raise Refusal(
                f"no row of {quoted(self.of)} has a check, and no outputs are asked for", hint, field="of"
            )
        if ranking is None and self.group_by:
            raise Refusal("with no check, a group has no worst row", "remove it", field="group_by")
        row = ranking.order[0] if ranking else 0
        sheet.show(self._show, rows, results, ranking, row)
        with in_row(self.table, row):
            checks = rows.checks_in(sheet, row)
        self._warn(sheet, results, ranking)
        if self._of_calculation:
            sheet.own_names = self._of_calculation.procedure.names_not_in(self.inputs)
        sheet.output(rows=results.count)
        if ranking:
            self._conclude(sheet, ranking, worst_check(checks))
        for name in self.outputs:
            column = results.output(name)
            words = column.unit is None
            sheet.output(
                **{
                    name: tuple(column.values.tolist())
                    if words
                    else listing(column.values, column.unit or "")
                }
            )

    def _conclude(self, sheet: Worksheet, ranking: Ranking, check: Check) -> None:
        row, failed, doubtful = ranking.order[0], ranking.count(FAIL), ranking.count(INCONCLUSIVE)
        key = "tally_inconclusive" if doubtful else "tally"
        tally = sheet.phrase(key, failed=failed, inconclusive=doubtful, total=len(self.table))
        quantity = sheet.phrase(
            "checked", quantity=check.quantity, row=row_name(self.table, row), tally=tally
        )
        sheet.items.append(replace(check, quantity=quantity, name="", boxed=True))
        sheet.output(failed=failed, inconclusive=doubtful, governing_row=row + 1, verdict=check.verdict)
        sheet.output(utilisation=float(np.nanmax(ranking.utilisation)))
        for name, column in self.table.columns.items():
            cell = column.at(row)
            if not (math.isnan(cell.magnitude) if isinstance(cell, Quantity) else cell == ""):
                sheet.output(**{f"governing.{name}": cell})
                sheet.terms[f"governing.{name}"] = Term(f"{name}_gov", sheet.phrase("cell", column=name))

    def _warn(self, sheet: Worksheet, results: RowResults, ranking: Ranking | None) -> None:
        for warning in results.warnings.values():
            rows, text = sorted(set(warning.rows)), warning.text
            if warning.block:
                first = row_name(self.table, rows[0])
                sheet.warn(
                    "block_warning", **self._named(rows), block=Link(warning.block), first=first, warning=text
                )
            else:
                sheet.warn("warning", **self._named(rows), warning=text)
        if ranking and (rows := np.flatnonzero(ranking.severity == UNCHECKED).tolist()):
            sheet.warn("unchecked", **self._named(rows))

    def _named(self, rows: list[int]) -> dict[str, Cell]:
        names = [row_name(self.table, row) for row in rows[:_MOST_ROWS_NAMED]]
        names += ["…"] if len(rows) > len(names) else []
        return {"count": len(rows), "total": len(self.table), "rows": Joined(tuple(names), "; ")}

    def _show(
        self, sheet: Worksheet, rows: Rows, results: RowResults, ranking: Ranking | None, row: int
    ) -> None:
        sheet.text("intro", subject=rows.subject, table=self.table.name, count=results.count)
        show_inputs(sheet, rows.inputs)
        sheet.items.append(
            Subheading(sheet.phrase("governing" if ranking else "first", row=row_name(self.table, row)))
        )
        show_cells(sheet, rows.inputs, row)
        with in_row(self.table, row):
            sheet.items += rows.section(sheet, row)
        sheet.items.append(Subheading(sheet.phrase("all_rows")))
        outputs = [(rows.label(name), results.output(name)) for name in dict.fromkeys(self.outputs)]
        RowTables(rows.inputs, results, ranking, outputs, self._groups).show(sheet)
        if ranking:
            show_figure(sheet, ranking)
