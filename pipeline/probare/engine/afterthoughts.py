"""Add the warnings that no method can give: those of parameters, and of how other blocks use a block."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from probare.engine.loading import Loaded
from probare.formula.tree import Symbol
from probare.spec.parameters import Parameter
from probare.spec.tables import TableParameter
from probare.spec.values import BlockResult, Formula, Named, RandomVariable
from probare.worksheet.bare_angles import doubts_about_angles
from probare.worksheet.fitted import predictive_names
from probare.worksheet.items import Equation, Link, Math, Phrase, Step
from probare.worksheet.outcome import Block
from probare.worksheet.reliability import Reliability
from probare.worksheet.sheet import Item
from probare.worksheet.tables import doubts_about_rows

_SCATTERS = ("std", "cov", "shape")


@dataclass
class Afterthoughts:
    spec: Loaded
    values: Mapping[str, Named]
    parameters: Mapping[str, Parameter]
    blocks: Mapping[str, Block]

    def warnings(self, block: Block) -> Iterator[Phrase]:
        sheet = block.sheet
        slips = [*self._of_parameters.get(block.name, ()), *_doubts_in(sheet.items)]
        yield from (slip for index, slip in enumerate(slips) if slip not in slips[:index])
        if sheet.if_sampled and block.name in self._behind_probabilities:
            yield sheet.if_sampled
        if predictive_names([sheet.result.product]):
            yield from self._laws_copied_from(block.name)
        if block.name in self._variables and block.name in self._behind_checks:
            yield from self._correlations_left_out(block.name)

    @cached_property
    def _of_parameters(self) -> dict[str, list[Phrase]]:
        """A parameter or table has no section, so its warnings go to the first block that rests on it."""
        found: dict[str, list[Phrase]] = {}
        for name, parameter in self.parameters.items():
            if warnings := list(_doubts_about(parameter)):
                blocks = filter(self.blocks.__contains__, self.spec.order)
                user = next((each for each in blocks if name in self.spec.upstream(each)), "")
                found.setdefault(user, []).extend(warnings)
        return found

    @cached_property
    def _variables(self) -> dict[str, frozenset[str]]:
        """The random variables of each block that gives a probability."""
        products = {name: block.sheet.result.product for name, block in self.blocks.items()}
        return {
            name: p.variables for name, p in products.items() if isinstance(p, Reliability) and p.variables
        }

    @cached_property
    def _behind_probabilities(self) -> set[str]:
        return set(self.spec.upstream(*self._variables))

    @cached_property
    def _behind_checks(self) -> set[str]:
        return set(self.spec.upstream(*(name for name, block in self.blocks.items() if block.sheet.checks)))

    @cached_property
    def _correlations(self) -> list[tuple[str, frozenset[str], float]]:
        """Each correlation that is stated, with its block."""
        return [
            (name, frozenset(pair), value)
            for name, result in self.values.items()
            if isinstance(result, BlockResult)
            for *pair, value in getattr(result.fields, "correlation", ())
        ]

    def _laws_copied_from(self, fit: str) -> Iterator[Phrase]:
        scatters = [Symbol(f"{fit}.{output}") for output in _SCATTERS]
        for name, parameter in self.parameters.items():
            is_copy = any(formula.expression in scatters for _, formula, _ in parameter.derivations)
            if is_copy and isinstance(parameter.value, RandomVariable) and name in self._behind_probabilities:
                yield Phrase("uncertainty.law_copied", {"name": Math(name), "block": fit})

    def _correlations_left_out(self, name: str) -> Iterator[Phrase]:
        """Warn if this block uses two variables without the correlation that another block states for them.

        Only the first block of a chain to use both variables gets the warning.
        """
        earlier = set(self.spec.upstream(name)) - {name}
        settled = {pair for block, pair, _ in self._correlations if block == name}
        for block, pair, value in self._correlations:
            holders = {other for other, variables in self._variables.items() if pair <= variables}
            if value and pair not in settled and name in holders and holders.isdisjoint(earlier):
                settled.add(pair)
                first, second = map(Math, sorted(pair))
                yield Phrase(
                    "uncertainty.correlation_left_out",
                    {"first": first, "second": second, "block": Link(block)},
                )


def _doubts_about(parameter: Parameter) -> Iterator[Phrase]:
    if isinstance(parameter, TableParameter):
        yield from doubts_about_rows(parameter)
    formulas = [parameter.value, *(formula for _, formula, _ in parameter.derivations)]
    for formula in formulas:
        if isinstance(formula, Formula):
            yield from doubts_about_angles(formula.as_written or formula.expression, formula.operands)


def _doubts_in(items: Sequence[Item]) -> Iterator[Phrase]:
    for part in (item.equation if isinstance(item, Step) else item for item in items):
        if isinstance(part, Equation) and part.result is not None:
            yield from doubts_about_angles(part.expression, part.values)
