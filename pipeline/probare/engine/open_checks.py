"""Keep a check on random values from dropping out of the verdict because no block assesses it."""

import contextlib
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from probare.errors import CalculationError, Refusal
from probare.formula import tree
from probare.formula.quantity import Quantity
from probare.formula.ranges import ends_of
from probare.spec.values import BlockResult, Formula
from probare.worksheet.items import Caution, Cell, Check, Link, Paragraph, Phrase, Rounded, worst_verdict
from probare.worksheet.method import Method
from probare.worksheet.open_check import OpenCheck
from probare.worksheet.outcome import Block
from probare.worksheet.reliability import Reliability
from probare.worksheet.sheet import Item

if TYPE_CHECKING:
    from probare.engine.calculating import Calculator, State

# The targets of EN 1990 for class RC2 over 50 years.
_ULTIMATE, _SERVICEABILITY = 3.8, 1.5
_TARGET_COV = "0.03"


@dataclass
class OpenChecks:
    """`blocks` were calculated just now. Those that are `relevant` may assess a check, or state a target."""

    calculator: "Calculator"
    state: "State"
    blocks: Mapping[str, Block]
    relevant: Collection[str]

    def closed(self, block: Block) -> Block:
        """Add a finding on each of the block's checks that no verdict rests on."""
        sheet = block.sheet
        items = [item for check in sheet.open_checks for item in self._findings(block.name, check)]
        sheet = replace(sheet, items=(*sheet.items, *items))
        if any(isinstance(item, Check) for item in items):
            outputs = sheet.result.outputs | {"verdict": worst_verdict(sheet.checks)}
            sheet = replace(sheet, result=replace(sheet.result, outputs=outputs))
        return replace(block, sheet=sheet)

    def _findings(self, block: str, check: OpenCheck) -> Iterator[Item]:
        assessors = [name for name, function in self._functions.items() if check.is_among(_names(function))]
        if not assessors:
            yield self._unassessed(block, check)
        elif all(self._overlooks(name, block, check) for name in assessors):
            if not isinstance(finding := self._unassessed(block, check, assessors[0]), Paragraph):
                yield finding
        elif self._behind_verdicts and self._behind_verdicts.isdisjoint(assessors):
            yield from self._without_target(assessors[0], check)

    def _overlooks(self, assessor: str, block: str, check: OpenCheck) -> bool:
        """Say whether a limit state never fails, or holds at the means although the check does not."""
        found = self._results[assessor].product
        if not isinstance(found, Reliability):
            return False
        margin = self._results[block].outputs[check.margin.removeprefix(f"{block}.")]
        assert isinstance(margin, Quantity)
        # A g that has no value at the means does not hold there.
        with contextlib.suppress(Refusal):
            return found.beta == math.inf or margin.si < 0 < self._functions[assessor].at_means().value().si
        return False

    def _without_target(self, assessor: str, check: OpenCheck) -> Iterator[Caution]:
        found, target = self._results[assessor].product, max([_SERVICEABILITY, *self._targets])
        if isinstance(found, Reliability) and found.beta < target:
            words: dict[str, Cell] = {"block": Link(assessor), "beta": Rounded(found.beta, 4)}
            yield Caution(Phrase("open_check.no_target", words | {"check": check.label, "target": target}))

    def _unassessed(self, block: str, check: OpenCheck, despite: str = "") -> Item:
        target = max([_ULTIMATE, *self._targets])
        try:
            beta = self._least_index(block, check)
        except (Refusal, CalculationError):
            beta = math.nan
        kind = (
            "never"
            if beta == math.inf
            else "high"
            if beta >= target
            else "low"
            if beta < target
            else "unknown"
        )
        shown = None if kind == "unknown" else Rounded(beta, 4)
        words: dict[str, Cell] = {
            "check": check.label,
            "margin": check.margin,
            "target": target,
            "beta": shown,
        }
        finding = Phrase(f"open_check.{kind}", words)
        if despite and kind == "low":
            finding = Phrase("open_check.unheeded", words | {"block": Link(despite)})
        if beta >= target:
            return Paragraph(finding)
        if not self._behind_verdicts:
            return Caution(finding)
        quantity, utilisation = Phrase("open_check.index", words), target / beta if beta > 0 else math.inf
        return Check("inconclusive", quantity, shown, "at_least", target, utilisation, finding, check.name)

    def _least_index(self, block: str, check: OpenCheck) -> float:
        """Sample the margin in place of each g that rests on the block, or else by itself."""
        own = {"g": check.margin, "target_cov": _TARGET_COV}
        indices = []
        for like, premises in self._premises(block).items():
            # An assessment in time refuses a margin that does not change.
            with contextlib.suppress(Refusal):
                indices.append(self._index(like, premises | own))
        return min(indices) if indices else self._index(block, {"method": "limit_state", **own})

    def _index(self, like: str, raw: Mapping[str, object]) -> float:
        """Return the lower end of the index, or infinity if no failure was found."""
        beta = self.calculator.aside(self.state, like, raw).outputs["beta"]
        assert isinstance(beta, Quantity)
        return math.inf if beta.si == math.inf else ends_of(beta)[0]

    def _premises(self, block: str) -> dict[str, dict[str, Any]]:
        """Find the evidence, correlations and times under which limit states take the block's results."""
        spec, model = self.calculator.spec, self._results[block].model
        assert model is not None
        found: dict[str, dict[str, Any]] = {}
        for name, function in self._functions.items():
            raw = spec.definitions[name].raw
            if "g" not in raw or block not in spec.upstream(name):
                continue
            foreign = function.random.keys() - model.variables.keys()
            premises = {key: raw[key] for key in raw.keys() - {"g", "title", "note", "solver", "samples"}}
            if "correlation" in raw:
                premises["correlation"] = [row for row in raw["correlation"] if foreign.isdisjoint(row[:2])]
            if "renewed" in raw:
                premises["renewed"] = [each for each in raw["renewed"] if each not in foreign]
            if premises not in found.values():
                found[name] = premises
        return found

    @cached_property
    def _results(self) -> dict[str, BlockResult]:
        return {
            name: result
            for name, result in self.state.values.items()
            if name in self.relevant and isinstance(result, BlockResult)
        }

    @cached_property
    def _functions(self) -> dict[str, Formula]:
        """The user's function of each block that finds its probability or law."""
        return {
            name: function
            for name, result in self._results.items()
            if isinstance(result.fields, Method) and (function := result.fields.assessed())
        }

    @cached_property
    def _behind_verdicts(self) -> set[str]:
        return self.calculator.spec.upstream(*(name for name, b in self.blocks.items() if b.sheet.checks))

    @cached_property
    def _targets(self) -> list[float]:
        stated = (result.outputs.get("required_beta") for result in self._results.values())
        return [target.si for target in stated if isinstance(target, Quantity)]


def _names(function: Formula) -> set[str]:
    return {*tree.names(function.expression), *tree.names(function.as_written or function.expression)}
