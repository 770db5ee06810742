"""Warn of what is valid in a spec but hardly meant, where it takes more than one block to see that."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from probare.engine.loading import PARAMETERS, Loaded
from probare.errors import Refusal
from probare.formula.parser import NAME
from probare.formula.quantity import Quantity
from probare.formula.units import parse_unit
from probare.spec.values import BlockResult, Named
from probare.worksheet.items import Link, Math, Phrase
from probare.worksheet.method import Method
from probare.worksheet.outcome import Block
from probare.worksheet.reliability import Reliability, same_period

_YEAR = 365.25 * 86400
# A number of the size of a partial factor, and then a word.
_FACTOR_AND_WORD = re.compile(rf"(\d[.,]\d+) *({NAME})")


@dataclass
class Slips:
    spec: Loaded
    values: Mapping[str, Named]
    blocks: Mapping[str, Block]

    def warnings(self, block: Block) -> Iterator[Phrase]:
        yield from self._parameters_passed_over(block)
        yield from self._units_that_are_names(self.spec.definitions[block.name].raw)
        yield from self._short_service(block.name)

    def _parameters_passed_over(self, block: Block) -> Iterator[Phrase]:
        use = self.spec.definitions[block.name].raw.get("use")
        for name in block.sheet.own_names:
            if name in self._unused:
                yield Phrase("slips.hidden", {"name": Math(name)})
            elif other := self._passed.get((use, name)):
                yield Phrase("slips.not_passed", {"name": Math(name), "block": Link(other)})

    @cached_property
    def _unused(self) -> set[str]:
        """The spec's own parameters that nothing takes."""
        definitions = self.spec.definitions.values()
        own = {each.name for each in definitions if each.section == PARAMETERS and not each.origin.name}
        return own.difference(self.spec.summary, *(each.needs for each in definitions))

    @cached_property
    def _passed(self) -> dict[tuple[str, str], str]:
        """For a named calculation and an input, a block that gives it the parameter of the same name."""
        return {
            (raw["use"], name): block
            for block in self.blocks
            if "use" in (raw := self.spec.definitions[block].raw)
            for name, value in (raw.get("with") or {}).items()
            if str(value).replace(" ", "") == f"={name}"
        }

    def _units_that_are_names(self, raw: object) -> Iterator[Phrase]:
        """Find a field such as 1.35 N in a spec that has a force N."""
        if isinstance(raw, dict):
            for value in raw.values():
                yield from self._units_that_are_names(value)
        elif isinstance(raw, str) and (match := _FACTOR_AND_WORD.fullmatch(raw)):
            named = getattr(self.values.get(match[2]), "unit", None)
            try:
                is_alike = named is not None and named.dimension == parse_unit(match[2]).dimension
            except Refusal:
                return
            if is_alike:
                yield Phrase(
                    "slips.unit", {"text": raw, "number": match[1].replace(",", "."), "name": match[2]}
                )

    def _short_service(self, name: str) -> Iterator[Phrase]:
        """Warn if a check takes what has accumulated in less time than it is meant for."""
        fields = self._fields(name)
        if not (accumulated := fields and fields.accumulated()):
            return
        output, time, is_chosen = accumulated
        taken = re.compile(rf"(?<![\w.]){name}\.{output}\b")
        for check, upstream in self._behind_each_check.items():
            users = [each for each in upstream if name in self.spec.definitions[each].needs]
            users = [each for each in users if taken.search(str(self.spec.definitions[each].raw))]
            if not users or any(map(self._has_own_period, upstream)):
                continue
            period = getattr(self._fields(check), "reference_period", None)
            if isinstance(period, Quantity) and time.si < period.si and not same_period(time, period):
                yield Phrase("slips.shorter", {"time": time, "period": period, "block": Link(check)})
                return
            if not (is_chosen or period) and time.si <= _YEAR:
                yield Phrase("slips.one_repeat", {"time": time, "block": Link(check)})
                return

    @cached_property
    def _behind_each_check(self) -> dict[str, set[str]]:
        return {name: self.spec.upstream(name) for name, block in self.blocks.items() if block.sheet.checks}

    def _has_own_period(self, name: str) -> bool:
        product = getattr(self.values.get(name), "product", None)
        return isinstance(product, Reliability) and product.period is not None

    def _fields(self, name: str) -> Method | None:
        result = self.values.get(name)
        return (
            result.fields if isinstance(result, BlockResult) and isinstance(result.fields, Method) else None
        )
