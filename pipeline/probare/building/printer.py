"""Print the PDF in a second process, which loads WeasyPrint while the first one calculates.

The process only saves time. Whatever it fails at is done again in the build's own process, so neither the
bytes nor the errors depend on it.
"""

import contextlib
import gc
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from probare.numerics.cores import cores

if TYPE_CHECKING:
    from probare.report.pdf.writing import Attachment

# -P keeps the current folder, which may be a stranger's, off the path of imports.
COMMAND = (sys.executable, "-P", "-c", "from probare.building.printer import serve; serve()")
# Printing any page loads the parts of WeasyPrint and Pango that wait for their first use.
_REHEARSAL = "<html lang=en><p>1<table><td>1</table><svg><text>1</text></svg>"


class Printer:
    """A printer works in the process that it is given, or else in this one."""

    def __init__(self, process: "subprocess.Popen[bytes] | None" = None) -> None:
        self._process = process

    def pdf(self, html: str, attachments: Sequence["Attachment"]) -> bytes:
        from probare.report.pdf.writing import write_pdf

        if process := self._process:
            assert process.stdin and process.stdout
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                pickle.dump((html, attachments), process.stdin)
                process.stdin.flush()
                return bytes(pickle.load(process.stdout))
            process.kill()
            self._process = None
        return write_pdf(html, attachments)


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
    """Be the printer's process: print pages until the build ends, or one of them fails."""
    replies = os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not get among the answers.
    os.dup2(2, 1)
    tempfile.tempdir = sys.argv[1]
    gc.set_threshold(200_000, 10, 10)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    try:
        from probare.report.pdf.writing import write_pdf

        write_pdf(_REHEARSAL)
        gc.freeze()
        while True:
            pickle.dump(write_pdf(*calls.get()), replies)
            replies.flush()
    finally:
        _leave()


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
