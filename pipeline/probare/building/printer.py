"""Print the PDF in a second process, which loads WeasyPrint and cuts fonts while the first one calculates.

The process only saves time. Whatever it fails at is done again in the build's own process, so neither the
bytes nor the errors depend on it.
"""

import contextlib
import gc
import importlib
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

from probare.numerics.cores import cores
from probare.report.pdf.pango import skip_library_search

T = TypeVar("T")

# -P keeps the current folder, which may be a stranger's, off the path of imports.
COMMAND = (sys.executable, "-P", "-c", "from probare.building.printer import serve; serve()")


class Printer:
    """A printer works in the process that it is given, or else in this one."""

    def __init__(self, process: "subprocess.Popen[bytes] | None" = None) -> None:
        self._process = process

    def begin(self, function: Callable[..., T], *arguments: object) -> Callable[[], T]:
        """Begin a call, and return the function that waits for its result. Results must be taken in order."""
        with self._unless_it_fails():
            if self._process and self._process.stdin:
                pickle.dump((function, arguments), self._process.stdin)
                self._process.stdin.flush()

        def result() -> T:
            with self._unless_it_fails():
                if self._process and self._process.stdout:
                    return cast(T, pickle.load(self._process.stdout))
            return function(*arguments)

        return result

    def dismiss(self) -> None:
        if self._process:
            self._process.kill()
        self._process = None

    @contextlib.contextmanager
    def _unless_it_fails(self) -> Iterator[None]:
        try:
            yield
        except (OSError, EOFError, pickle.UnpicklingError):
            self.dismiss()


@contextlib.contextmanager
def started_printer() -> Iterator[Printer]:
    """Give a printer, with a process of its own if there is a core for it and WeasyPrint is yet to be loaded."""
    with contextlib.ExitStack() as stack:
        process = None
        if cores() > 1 and "weasyprint" not in sys.modules:
            with contextlib.suppress(OSError):
                # WeasyPrint keeps fonts in temporary files, which a killed process would leave behind.
                scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
                process = subprocess.Popen(
                    [*COMMAND, scratch],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                )
                stack.callback(_stop, process)
        yield Printer(process)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with contextlib.suppress(OSError):
        process.__exit__(None, None, None)
    process.wait()


def serve() -> None:
    """Be the printer's process: answer calls until the build ends, or one of them fails."""
    replies = os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not get among the answers.
    os.dup2(2, 1)
    tempfile.tempdir = sys.argv[1]
    skip_library_search()
    gc.set_threshold(200_000, 10, 10)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    try:
        _rehearse()
        gc.freeze()
        while True:
            function, arguments = calls.get()
            pickle.dump(function(*arguments), replies)
            replies.flush()
    finally:
        _leave()


def _rehearse() -> None:
    """Cut the usual fonts, and load Jinja2 and the parts of WeasyPrint that wait for their first use."""
    from probare.report import fonts
    from probare.report.pdf.writing import write_pdf

    fonts.face_rules(frozenset())
    importlib.import_module("probare.report.html.sandbox")
    text = "<text x=0 y=0>1</text><text x=0 y=0 font-style=italic>1</text>"
    # No lines or cells: Python sizes all the objects of a class after its first few, and laid-out ones are large.
    write_pdf(f'<html lang=en><svg style="display: block" font-family="{fonts.FONT_STACK}">{text}</svg>')


def _listen(calls: "queue.SimpleQueue[Any]") -> None:
    """Read the build's calls. When the build is killed the input closes, and this process leaves too."""
    try:
        with os.fdopen(os.dup(0), "rb") as stream:
            while True:
                calls.put(pickle.load(stream))
    finally:
        _leave()


def _leave() -> None:
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(0)
