"""Calculating a spec: each parameter and block in dependency order."""

from collections.abc import Iterator
from dataclasses import replace

from probare.engine.afterthoughts import Afterthoughts
from probare.engine.arrangement import summary_value
from probare.engine.calculating import Calculator, Progress, State, Store
from probare.engine.loading import SHARED_SECTIONS, Loaded
from probare.engine.open_checks import OpenChecks
from probare.engine.slips import Slips
from probare.errors import CalculationError, InputError, Refusal
from probare.formula.quantity import Quantity
from probare.spec.document import STAGES
from probare.spec.parameters import Parameter
from probare.spec.scope import Pending
from probare.worksheet.items import Caution
from probare.worksheet.outcome import Block, Outcome

__all__ = ["Progress", "Runner", "no_progress"]


def no_progress(task: str, share: float | None) -> None:
    pass


class Runner:
    def __init__(self, spec: Loaded, progress: Progress = no_progress, store: Store | None = None) -> None:
        self.spec, self.calculator, self.state = spec, Calculator(spec, progress, store), State()
        self.parameters: dict[str, Parameter] = {}
        self.blocks: dict[str, Block] = {}
        self.summary: dict[str, Quantity | int | str] = {}

    def check(self, *, inputs_only: bool) -> list[str]:
        """Run what can be run, raising every fault at once. Returns the names that were not reached.

        With `inputs_only`, costly blocks are skipped and one that cannot finish is passed over.
        """
        problems = list(self.spec.problems)
        unfinished: CalculationError | None = None
        for name in self.spec.order:
            definition = self.spec.definitions[name]
            try:
                skip_costly = inputs_only or bool(problems or unfinished)
                settled = self.calculator.settle(definition, self.state, skip_costly=skip_costly)
            except Pending:
                continue
            except Refusal as refusal:
                problems += self.spec.problems_of(refusal, definition.section, name)
            except CalculationError as error:
                unfinished = unfinished or error
            else:
                if isinstance(settled, Parameter):
                    self.parameters[name] = settled
                else:
                    self.blocks[name] = settled
        for index, name in enumerate(self.spec.summary):
            try:
                if name.partition(".")[0] in self.state.values:
                    self.summary[name] = summary_value(name, self.state.values)
            except Refusal as refusal:
                problems.append(self.spec.source.problem(("summary", index), refusal.cause, refusal.hint))
        if problems:
            in_spec = self.spec.source.file
            raise InputError(
                sorted(problems, key=lambda problem: (problem.file != in_spec, problem.line or 0))
            )
        if unfinished and not inputs_only:
            raise unfinished
        return [name for name in self.spec.definitions if name not in self.state.values]

    def run(self) -> Outcome:
        self.check(inputs_only=False)
        assert self.spec.document is not None
        return Outcome(
            self.spec.content,
            self.spec.document,
            tuple(self.spec.files.opened[name] for name in sorted(self.spec.files.opened)),
            tuple(self.parameters[name] for name in self._reading_order() if name in self.parameters),
            tuple(self._final_blocks()),
            self.spec.references,
            {name: definition.needs for name, definition in self.spec.definitions.items()},
            self.summary,
            self.spec.as_written,
        )

    def _final_blocks(self) -> Iterator[Block]:
        afterthoughts = Afterthoughts(self.spec, self.state.values, self.parameters, self.blocks)
        slips = Slips(self.spec, self.state.values, self.blocks)
        open_checks = OpenChecks(self.calculator, self.state, self.blocks, self.blocks.keys())
        for block in (self.blocks[name] for name in self._reading_order() if name in self.blocks):
            sheet = open_checks.closed(block).sheet
            items = (*sheet.items, *map(Caution, (*slips.warnings(block), *afterthoughts.warnings(block))))
            yield replace(block, sheet=replace(sheet, items=items))

    def _reading_order(self) -> list[str]:
        """Order the blocks as they were written, but within a section put each after those that it uses."""
        definitions = self.spec.definitions
        written = {name: index for index, name in enumerate(definitions)}
        rank: dict[str, tuple[int, int]] = {}
        for name in self.spec.order:
            used = [
                rank[n]
                for n in definitions[name].needs
                if definitions[n].section == definitions[name].section
            ]
            rank[name] = max([(written[name], 0), *((place, depth + 1) for place, depth in used)])
        sections = (*SHARED_SECTIONS, *STAGES)
        return sorted(definitions, key=lambda name: (sections.index(definitions[name].section), rank[name]))
