"""Cut a long text file into stretches of readings, which can be parsed in bulk, and the lines between."""

import re
from array import array
from collections.abc import Iterator, Sequence

import numpy as np

from probare.spec.data.cells import is_summary
from probare.spec.data.segments import Segments
from probare.spec.data.shape import WORD, is_comment
from probare.spec.data.text_rows import DELIMITERS, TextTable, split_lines

# polars takes a while to start on each piece, and a longer one gains nothing more.
CHUNK_BYTES = 1 << 23
_NEWLINE = ord("\n")


class Irregular(Exception):
    """The file has a line that only the careful reader can judge."""


def chunks_of(table: TextTable) -> Iterator[bytes]:
    """Give the file from its first line of numbers, in whole lines."""
    with table.file.open() as stream:
        for _ in range(table.layout.first_line - 1):
            refuse_lone_returns(stream.readline())
        while (start := stream.tell()) < table.file.size:
            # Finding the end of the last line first spares a copy.
            length = stream.seek(start + CHUNK_BYTES) + len(stream.readline()) - start
            stream.seek(start)
            chunk = stream.read(length)
            if not chunk:
                raise Irregular
            yield chunk if chunk.endswith(b"\n") else chunk + b"\n"


def refuse_lone_returns(lines: bytes) -> None:
    """A carriage return with no line feed ends a line for the careful reader alone."""
    codes = np.frombuffer(lines, np.uint8)
    if b"\r" in lines and ((codes[:-1] == ord("\r")) & (codes[1:] != _NEWLINE)).any():
        raise Irregular


def _starts_with_numbers(chunk: bytes) -> bool:
    """Say whether every filled line starts as a number does, after any quote or padding."""
    codes = np.frombuffer(chunk, np.uint8)
    is_other = codes - np.uint8(ord("-")) > ord("9") - ord("-")
    if not (is_other[0] or (is_other[1:] & (codes[:-1] == _NEWLINE)).any()):
        return True
    # Taking the padding out is slow, and needless if no word starts anywhere.
    is_sign = is_other & (codes > ord(" ")) & (codes != ord("+"))
    if not (is_sign[0] or (is_sign[1:] & is_other[:-1]).any()):
        return True
    bare = chunk.translate(None, b' \t";|,+')
    return len(bare) < len(chunk) and _starts_with_numbers(bare)


class Stretches:
    """This has the lines between stretches judged as the careful reader would judge them."""

    def __init__(self, table: TextTable, segments: Segments) -> None:
        self.table, self.segments = table, segments
        self.blank_rows = 0
        self._stretches: list[range] = []
        self._line = table.layout.first_line
        self._between: list[bytes] = []
        separator = (
            rb"[ \t]" if table.delimiter == "space" else re.escape(DELIMITERS[table.delimiter].encode())
        )
        start = rb'[ \t";|,]*' if table.layout.shape.lead != WORD else rb"[^\n]*?\S *%b[ \"]*" % separator
        self._other_line = re.compile(rb"\n(?!%b[-+]?[.,]?\d)([^\n]*)(?=\n)" % start)

    def has_other_lines(self, chunk: bytes) -> bool:
        """Say whether any row may be a comment, a summary or a line of a heading."""
        if _starts_with_numbers(chunk):
            return False
        if self.table.layout.shape.lead != WORD:
            return True
        labels = set(re.findall(rb'(?m)^[ \t",;|]*([^\d\s",;|+-][^,;|\t"\r\n]*)', chunk))
        texts = {label.decode(self.table.encoding, "replace").strip() for label in labels}
        texts |= {text.split()[0] for text in texts if text and self.table.delimiter == "space"}
        return any(
            text[:1] == "#" or text in self.segments.labels or is_summary(text, among_values=True)
            for text in texts
        )

    def cut(self, chunk: bytes) -> tuple[bytes, list[int | bytes]]:
        """Return a chunk's readings, and its parts in order: the height of a stretch, or a line between."""
        pieces: list[bytes] = []
        parts: list[int | bytes] = []
        done = 0
        for match in self._other_line.finditer(b"\n" + chunk):
            pieces.append(chunk[done : match.start()])
            parts += [pieces[-1].count(b"\n"), match[1]]
            done = match.end()
        readings = b"".join([*pieces, chunk[done:]])
        if readings and self.table.layout.shape.lead == WORD and self.has_other_lines(readings):
            raise Irregular
        return readings, [*parts, chunk.count(b"\n", done)]

    def follow(self, parts: Sequence[int | bytes]) -> None:
        """Take the parts of the next chunk."""
        for part in parts:
            if isinstance(part, bytes):
                self._between.append(part)
            elif part:
                goes_on = self._stretches and not self._between
                if self._between:
                    self._judge(is_last=False)
                start = self._stretches.pop().start if goes_on else self._line
                self._line += part
                self._stretches.append(range(start, self._line))

    def finish(self) -> Sequence[int]:
        """Judge the lines that close the file, and return the lines of all the readings."""
        self._judge(is_last=True)
        if not self._stretches:
            raise Irregular
        if len(self._stretches) == 1:
            return self._stretches[0]
        lines = array("q")
        for stretch in self._stretches:
            lines.frombytes(np.arange(stretch.start, stretch.stop, dtype=np.int64).tobytes())
        return lines

    def _judge(self, *, is_last: bool) -> None:
        texts = [line.decode(self.table.encoding, "replace").rstrip("\r\x1a") for line in self._between]
        run = split_lines((text.lstrip("\ufeff") for text in texts), self.table.delimiter, self._line)
        rest = list(self.segments.readings(run, is_last=is_last))
        shape = self.table.layout.shape
        if any(cells and (not is_comment(cells) or shape.is_numbered_name(cells)) for _, cells in rest):
            raise Irregular
        if any(text.count('"') % 2 for text in texts):
            raise Irregular
        self.blank_rows += 0 if is_last else len(rest)
        self._line += len(texts)
        self._between = []
