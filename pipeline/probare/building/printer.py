"""Print the PDF in a second process, which loads WeasyPrint and cuts fonts while the first one calculates.

The process only saves time. Whatever it fails at is done again in the build's own process, so neither the
bytes nor the errors depend on it.
"""

import contextlib
import gc
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from typing import TypeVar, cast

from probare.engine.processes import BROKEN, Channel, Process, command
from probare.numerics.cores import cores
from probare.report.pdf.pango import skip_library_search

T = TypeVar("T")


class Printer:
    """A printer works in the process that it is given, or else in this one."""

    def __init__(self, process: Process | None = None) -> None:
        self._process = process

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        if self._process:
            try:
                self._process.send(pickle.dumps((function, arguments)))
                return cast(T, self._process.receive())
            except BROKEN:
                self.dismiss()
        return function(*arguments)

    def dismiss(self) -> None:
        if self._process:
            self._process.kill()
        self._process = None


@contextlib.contextmanager
def started_printer() -> Iterator[Printer]:
    """Give a printer, with a process of its own if there is a core for it and WeasyPrint is yet to be loaded."""
    with contextlib.ExitStack() as stack:
        process = None
        if cores() > 1 and "weasyprint" not in sys.modules:
            with contextlib.suppress(OSError):
                # WeasyPrint keeps fonts in temporary files, which a killed process would leave behind.
                scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
                process = Process(*command(__name__), scratch)
                stack.callback(process.close)
        yield Printer(process)


def serve() -> None:
    """Be the printer's process: answer calls until the build ends, or one of them fails."""
    scratch = tempfile.tempdir = sys.argv[1]
    channel = Channel(tidy=lambda: shutil.rmtree(scratch, ignore_errors=True))
    skip_library_search()
    gc.set_threshold(200_000, 10, 10)
    try:
        _rehearse()
        gc.freeze()
        while True:
            function, arguments = channel.receive()
            channel.reply(function(*arguments))
    finally:
        channel.leave()


def _rehearse() -> None:
    """Cut the usual fonts, compile the templates, and load the parts of WeasyPrint that wait for their first use."""
    from probare.report import fonts
    from probare.report.html.sandbox import compiled_templates
    from probare.report.pdf.writing import write_pdf

    fonts.face_rules(frozenset())
    fonts.measured()
    compiled_templates()
    text = "<text x=0 y=0>1</text><text x=0 y=0 font-style=italic>1</text>"
    # No lines or cells: Python sizes all the objects of a class after its first few, and laid-out ones are large.
    write_pdf(f'<html lang=en><svg style="display: block" font-family="{fonts.FONT_STACK}">{text}</svg>')
