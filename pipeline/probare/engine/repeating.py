"""Rerunning a chain of blocks for many cases, on all cores if that is worth their start."""

import contextlib
import time
from collections.abc import Collection, Generator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from probare.errors import Refusal, quoted
from probare.formula.quantity import Quantity
from probare.numerics.cores import cores
from probare.spec.scope import output_named
from probare.spec.values import Output
from probare.worksheet.context import Changes, Findings, Trial

if TYPE_CHECKING:
    from probare.engine.calculating import Calculator, State

# The clock only chooses which process takes a case. A case gives the same findings in any of them.
SECONDS_WORTH_WORKERS = 3.0
_SECONDS_IN_A_BATCH = 0.2


@dataclass(frozen=True)
class ChainRepeater:
    calculator: "Calculator"
    base: "State"

    def behind(self, wanted: Collection[str], held: Collection[str] = ()) -> set[str]:
        return self.calculator.spec.upstream(*wanted, held=held)

    def in_full(self, changes: Changes, wanted: Collection[str]) -> Trial:
        return self.calculator.trial(self.base, changes, wanted, in_full=True, for_verdict=True)

    def one(self, changes: Changes, wanted: Collection[str], outputs: Collection[str]) -> Findings:
        trial = self.calculator.trial(self.base, changes, wanted, for_verdict=True)
        return Findings({name: _output(name, trial) for name in outputs}, trial.warnings, trial.checks)

    def each(
        self, cases: Sequence[Changes], wanted: Collection[str], outputs: Collection[str]
    ) -> Generator[Findings, None, None]:
        # A worker starts from the report's own values, so a rerun within a rerun stays here.
        processes = cores() if self.base.is_printed else 1
        start = time.perf_counter()
        for done, changes in enumerate(cases, 1):
            yield self.one(changes, wanted, outputs)
            spent, left = time.perf_counter() - start, len(cases) - done
            # The first cases also pay for imports, so they alone say little.
            is_long = spent >= SECONDS_WORTH_WORKERS / 10 and spent / done * left >= SECONDS_WORTH_WORKERS
            if min(processes, left) > 1 and is_long:
                size = max(1, min(int(_SECONDS_IN_A_BATCH * done / (spent or 1)), left // processes))
                yield from self._in_workers(cases[done:], wanted, outputs, min(processes, left), size)
                return

    def _in_workers(
        self,
        cases: Sequence[Changes],
        wanted: Collection[str],
        outputs: Collection[str],
        count: int,
        size: int,
    ) -> Generator[Findings, None, None]:
        from probare.engine import workers

        spec, behind = self.calculator.spec, self.behind(wanted)
        sheets = {
            name: replace(sheet, items=()) for name, sheet in self.calculator.sheets.items() if name in behind
        }
        brief = workers.Brief(
            spec.source.file, spec.content, spec.files, sheets, tuple(wanted), tuple(outputs)
        )
        batches = [cases[first : first + size] for first in range(0, len(cases), size)]
        with contextlib.closing(workers.answers(brief, batches, count)) as answers:
            for batch, answer in zip(batches, answers, strict=True):
                self._adopt_files(answer.files)
                yield from answer.findings
                # What a worker could not do is done here, which raises its error as if there were no workers.
                yield from (self.one(changes, wanted, outputs) for changes in batch[len(answer.findings) :])

    def _adopt_files(self, files: dict[str, str]) -> None:
        """Open the files that a worker read, so that they are attached, watched and part of the cache's key."""
        for name, sha256 in files.items():
            if self.calculator.spec.files.get(name).sha256 != sha256:
                raise Refusal(f"{quoted(name)} changed during the build", "build again once it is complete")
        self.calculator.rerun_files |= files


def _output(name: str, trial: Trial) -> Output:
    value = output_named(name, trial.values) if "." in name else trial.values[name]
    assert isinstance(value, Quantity | str | int), "only single numbers and words are asked for"
    return value
