"""Giving one parameter or block its value: for the report, at a study's trial, or at the ends of ranges."""

import hashlib
import math
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

import numpy as np

from probare import limits
from probare.engine.loading import Definition, Loaded
from probare.engine.models import RandomBlock, RerunMeter
from probare.engine.open_checks import OpenChecks
from probare.engine.repeating import ChainRepeater
from probare.engine.widening import Alternatives, Ends, widened, with_ranges_stated
from probare.errors import CalculationError, NotWhole, Refusal, Unfinished
from probare.formula.quantity import Quantity
from probare.formula.ranges import Ranged
from probare.formula.tables import TableRow
from probare.spec.faults import located, within
from probare.spec.files import InputFile
from probare.spec.parameters import Parameter
from probare.spec.scope import Pending, Scope
from probare.spec.values import BlockResult, Listing, Named
from probare.worksheet.context import BlockContext, Changes, Trial
from probare.worksheet.method import Method
from probare.worksheet.outcome import Block, FilledSheet
from probare.worksheet.sheet import Worksheet

# progress(what is being done, the share done if known)
Progress = Callable[[str, float | None], None]


class Store(Protocol):
    """Keeps calculated blocks between builds."""

    def enter(self, definition: Definition, files: Iterable[InputFile]) -> None: ...

    def fetch(self, name: str, calculate: Callable[[], FilledSheet]) -> FilledSheet: ...


@dataclass
class State:
    """The values of a spec so far. A rerun works on a copy with `held` parameters, or with ranges at `ends`."""

    values: dict[str, Named] = field(default_factory=dict)
    # The ranges behind each random variable, word, row and block's product, which cannot carry one themselves.
    ranges: dict[str, dict[str, Ranged]] = field(default_factory=dict)
    held: Changes = field(default_factory=dict)
    ends: Ends = field(default_factory=dict)
    cross_checks: bool = True
    # How many reruns like this one the studies around it are to make.
    reruns: int = 1
    # Set for a rerun whose sections are printed inside another block's.
    in_full: bool = False
    # Set for a block of the engine's own, which has no section.
    aside: bool = False
    # What was already calculated at some ends, since each block downstream asks for it again.
    at_ends: dict[object, Named] = field(default_factory=dict)

    @property
    def is_printed(self) -> bool:
        return not (self.held or self.ends or self.aside)

    def copy(self) -> "State":
        return replace(self, values=dict(self.values), ranges=dict(self.ranges), at_ends={})


@dataclass
class Calculator:
    spec: Loaded
    progress: Progress
    store: Store | None = None
    meter: RerunMeter = field(default_factory=RerunMeter)
    # The files that reruns have opened for the block being printed; a word may name other files in them.
    rerun_files: dict[str, str] = field(default_factory=dict)
    # The printed blocks, so that a worker process need not calculate them again.
    sheets: dict[str, FilledSheet] = field(default_factory=dict)

    def settle(self, definition: Definition, state: State, *, skip_costly: bool = False) -> Parameter | Block:
        """Calculate a definition and enter its value in `state`. Raises Pending if that cannot be done yet."""
        name = definition.name
        scope = self._scope(name, state.values, state.ends)
        resolved = definition.resolve(scope)
        if not state.is_printed:
            self.rerun_files |= {file.name: file.sha256 for file in scope.used_files.values()}
        elif self.store:
            self.store.enter(definition, scope.used_files.values())
        ranges = dict(scope.ranges)
        for needed in definition.needs:
            ranges |= state.ranges.get(needed, {})
        if isinstance(resolved, Parameter):
            state.values[name] = resolved.value
            state.ranges[name] = (
                _behind_words(definition, state) if isinstance(resolved.value, Quantity) else ranges
            )
            return resolved
        if skip_costly and resolved.costly:
            raise Pending

        def calculate() -> FilledSheet:
            filled = self._calculate(definition, resolved, scope, state)
            if ranges and not state.ends:
                filled = widened(filled, ranges, partial(self._at_ends, definition, state))
            files = tuple(sorted(self.rerun_files.items())) if state.is_printed else ()
            return replace(with_ranges_stated(name, filled), files=files)

        if state.is_printed:
            self.progress(name, None)
            self.rerun_files = {}
            self.meter.progress = partial(self.progress, name)
        filled = self.store.fetch(name, calculate) if self.store and state.is_printed else calculate()
        if state.is_printed:
            self.sheets[name] = filled
        state.values[name] = result = self._result(definition, resolved, scope, filled)
        if filled.doubted:
            ranges = ranges | {name: Alternatives.arising(name, filled.doubted)}
        state.ranges[name] = ranges if result.product or result.model or filled.wavers else {}
        files = tuple(file.base_name for file in scope.used_files.values())
        return Block(
            name, definition.section, resolved.heading, resolved.note, definition.needs, files, filled
        )

    def aside(self, base: State, like: str, raw: Mapping[str, object]) -> BlockResult:
        """Calculate a block that the spec does not hold, and that uses no more than the block `like`."""
        model = self.spec.definitions[like]
        # No name of a user's has a space.
        definition = replace(model, name=f"{like} aside", raw=raw, needs=(like, *model.needs))
        spec = replace(self.spec, definitions=self.spec.definitions | {definition.name: definition})
        state = replace(base.copy(), aside=True, in_full=False, cross_checks=False)
        replace(self, spec=spec).settle(definition, state)
        result = state.values[definition.name]
        assert isinstance(result, BlockResult)
        return result

    def _scope(self, name: str, values: Mapping[str, Named], ends: Ends) -> Scope:
        return replace(self.spec.scope(name, values), ends=ends)

    def _result(
        self, definition: Definition, block: Method, scope: Scope, filled: FilledSheet
    ) -> BlockResult:
        if not scope.randomness.variables:
            return replace(filled.result, fields=block)
        values = {needed: scope.values[needed] for needed in definition.needs}
        new_scope = partial(self._scope, definition.name, values, scope.ends)
        model = RandomBlock(definition, new_scope, block, scope.randomness, filled.result.product, self.meter)
        return replace(filled.result, product=None, model=model, fields=block)

    def _calculate(self, definition: Definition, block: Method, scope: Scope, state: State) -> FilledSheet:
        name = definition.name
        seed = self.spec.document.report.seed if self.spec.document else 0
        within_reruns = replace(state, reruns=_counted(state.reruns, block))
        context = BlockContext(
            name,
            definition.method,
            seed=int.from_bytes(hashlib.sha256(f"{seed} {name}".encode()).digest()[:8]),
            cross_checks=state.cross_checks,
            end=state.ends.get(name),
            progress=partial(self.progress, name) if state.is_printed else lambda share: None,
            rerun=partial(self._rerun, within_reruns),
            repeater=ChainRepeater(self, within_reruns),
            defaulted=frozenset(type(block).model_fields.keys() - block.model_fields_set),
            derivations=tuple(scope.derivations),
            random=tuple(scope.randomness.variables),
            random_fields=frozenset(scope.randomness.fields),
        )
        sheet = Worksheet(context)
        self.meter.count = 0
        try:
            product = block.calculate(sheet)
            _refuse_undefined(sheet)
            items = sheet.printed() if state.is_printed or state.in_full else sheet.conclusions()
        except Unfinished as error:
            raise CalculationError(name, error.cause, error.remedy) from None
        except MemoryError:
            raise CalculationError(name, "the memory ran out", "use less data, or a larger machine") from None
        except (Refusal, CalculationError):
            raise
        except Exception as error:
            if os.environ.get("PROBARE_DEBUG"):
                raise
            remedy = (
                "check the block for extreme values; if they are sound, report this as a fault in Probare"
            )
            raise CalculationError(name, f"the calculation broke down ({error!r})", remedy) from error
        result = BlockResult(definition.method, sheet.outputs, product)
        return FilledSheet(
            result,
            items,
            sheet.headline or block.headline,
            at_means=bool(context.random),
            open_checks=sheet.open_checks,
            own_names=sheet.own_names,
            terms=sheet.terms,
            if_sampled=sheet.if_sampled,
            doubted=sheet.doubted,
        )

    def _at_ends(self, definition: Definition, base: State, ends: Ends) -> FilledSheet:
        """Recalculate the block at the ends of ranges, after the blocks before it that depend on them."""
        state = replace(base.copy(), ends=ends, in_full=False)
        upstream = self.spec.upstream(*definition.needs)
        for name in self.spec.order:
            if name in upstream and (own := ends.keys() & base.ranges.get(name, {}).keys()):
                key = name, frozenset((text, ends[text]) for text in own)
                if key not in base.at_ends:
                    self.settle(self.spec.definitions[name], state)
                    base.at_ends[key] = state.values[name]
                state.values[name] = base.at_ends[key]
        block = self.settle(definition, state)
        assert isinstance(block, Block)
        base.at_ends[definition.name, frozenset(ends.items())] = state.values[definition.name]
        return block.sheet

    def _rerun(
        self, base: State, changes: Changes, wanted: Collection[str], *, cross_checks: bool = False
    ) -> Trial:
        """Make a study's trial, and say in any error at which point it arose."""
        if unrelated := sorted(changes.keys() - self.spec.upstream(*wanted)):
            cause = f"{', '.join(wanted)} does not depend on {unrelated[0]}"
            raise Refusal(cause, "vary a parameter that it uses")
        at = ", ".join(f"{parameter} = {value}" for parameter, value in changes.items())
        try:
            return self.trial(replace(base, cross_checks=cross_checks), changes, wanted)
        except Refusal as refusal:
            location, fault = located(refusal)[0]
            hint = "sweep whole values" if isinstance(fault, NotWhole) else "narrow the range of the study"
            raise Refusal(f"at {at}, {'.'.join(map(str, location))}: {fault.cause}", hint) from None
        except CalculationError as error:
            raise Unfinished(f"at {at}, {error.block}: {error.cause}", error.remedy) from None

    def trial(
        self,
        base: State,
        changes: Changes,
        wanted: Collection[str],
        *,
        in_full: bool = False,
        for_verdict: bool = False,
    ) -> Trial:
        """Recalculate only what lies between the changed parameters and the wanted names."""
        state = replace(base.copy(), held={**base.held, **changes}, in_full=in_full)
        state.values |= changes
        state.ranges |= {name: {} for name in changes}
        stale, relevant = set(changes), self.spec.upstream(*wanted)
        settled: list[Parameter | Block] = []
        for name in self.spec.order:
            definition = self.spec.definitions[name]
            if name in state.held or name not in relevant or stale.isdisjoint(definition.needs):
                continue
            stale.add(name)
            with within(name):
                settled.append(self.settle(definition, state))
        if for_verdict:
            rerun = {each.name: each for each in settled if isinstance(each, Block)}
            open_checks = OpenChecks(self, state, rerun, relevant)
            settled = [open_checks.closed(each) if isinstance(each, Block) else each for each in settled]
        blocks = [each for each in settled if isinstance(each, Block)]
        return Trial(
            state.values,
            tuple((block.name, warning) for block in blocks for warning in block.sheet.warnings),
            tuple((block.name, check) for block in blocks for check in block.sheet.checks),
            tuple(settled) if in_full else (),
        )


def _behind_words(definition: Definition, state: State) -> dict[str, Ranged]:
    """Find the ranges that reach a number through words, rows or counts, and so are not in its own range."""
    found: dict[str, Ranged] = {}
    for needed in definition.needs:
        value = state.values[needed]
        is_plain_block = isinstance(value, BlockResult) and not (value.product or value.model)
        if is_plain_block or isinstance(value, Quantity | str | TableRow):
            found |= state.ranges.get(needed, {})
    return found


def _counted(outer: int, block: Method) -> int:
    if (total := outer * block.planned_reruns()) > limits.NESTED_RERUNS:
        cause = f"studies within studies would make {total} reruns, and the limit is {limits.NESTED_RERUNS}"
        raise Refusal(cause, "give one of them fewer points")
    return total


def _refuse_undefined(sheet: Worksheet) -> None:
    for name, value in sheet.outputs.items():
        if (isinstance(value, Quantity) and math.isnan(value.magnitude)) or (
            isinstance(value, Listing) and np.isnan(value.values).any()
        ):
            raise Unfinished(f"the result {name} is undefined", "check the block for extreme values")
