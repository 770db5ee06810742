"""Worker processes that rerun blocks for a build."""

import contextlib
import pickle
import queue
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from probare.engine.calculating import Calculator, State
from probare.engine.loading import Definition, read_spec
from probare.engine.processes import BROKEN, Channel, Process, command
from probare.engine.repeating import ChainRepeater
from probare.spec.files import Files, InputFile
from probare.worksheet.context import Changes, Findings
from probare.worksheet.outcome import FilledSheet

COMMAND = command(__name__)


@dataclass(frozen=True)
class Brief:
    """What a worker starts from. It also serves the worker as the store of the blocks that are already done."""

    path: str
    content: bytes
    files: Files
    sheets: dict[str, FilledSheet]
    wanted: tuple[str, ...]
    outputs: tuple[str, ...]

    def enter(self, definition: Definition, files: Iterable[InputFile]) -> None:
        pass

    def fetch(self, name: str, calculate: Callable[[], FilledSheet]) -> FilledSheet:
        return self.sheets[name]


@dataclass(frozen=True)
class Answer:
    """The findings of a batch up to its first error, and the SHA-256 of each file that was read for them."""

    findings: list[Findings]
    files: dict[str, str]


class _Worker(Process):
    def __init__(self, brief: bytes) -> None:
        super().__init__(*COMMAND)
        self._unsent = brief

    def answer(self, batch: Sequence[Changes]) -> Answer:
        try:
            self.send(self._unsent + pickle.dumps(batch))
            self._unsent = b""
            answer: Answer = self.receive()
        except BROKEN:
            self.kill()
            return Answer([], {})
        return answer


def answers(brief: Brief, batches: Sequence[Sequence[Changes]], count: int) -> Generator[Answer, None, None]:
    """Yield an answer to each batch, in order. That of a worker which died, or never started, is empty."""
    message, started = pickle.dumps(brief), []
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    pool = ThreadPoolExecutor(count)

    def ask(batch: Sequence[Changes]) -> Answer:
        worker = idle.get()
        try:
            return worker.answer(batch)
        finally:
            idle.put(worker)

    try:
        with contextlib.suppress(OSError):
            for _ in range(count):
                started.append(_Worker(message))
                idle.put(started[-1])
        yield from pool.map(ask, batches) if started else (Answer([], {}) for _ in batches)
    finally:
        for worker in started:
            worker.kill()
        pool.shutdown(cancel_futures=True)
        for worker in started:
            worker.close()


def serve() -> None:
    """Be a worker: take a brief, and then answer batches until the build ends."""
    channel = Channel()
    brief: Brief = channel.receive()
    spec = read_spec(Path(brief.path), brief.files, brief.content)
    calculator, state = Calculator(spec, lambda task, share: None, brief), State()
    repeater = ChainRepeater(calculator, state)
    for name in filter(repeater.behind(brief.wanted).__contains__, spec.order):
        calculator.settle(spec.definitions[name], state)
    while True:
        batch, findings, calculator.rerun_files = channel.receive(), [], {}
        # The build repeats a case that fails here, and reports it.
        with contextlib.suppress(Exception):
            for changes in batch:
                findings.append(repeater.one(changes, brief.wanted, brief.outputs))
        channel.reply(Answer(findings, calculator.rerun_files))
