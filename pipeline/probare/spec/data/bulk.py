"""Read a long, clean text file quickly. Anything irregular is left to the careful reader."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from probare.errors import Refusal
from probare.numerics.arrays import Array
from probare.spec.data.cells import NumberNotation
from probare.spec.data.segments import Outline, Segments
from probare.spec.data.shape import VALUE
from probare.spec.data.stretches import Irregular, Stretches, chunks_of, refuse_lone_returns
from probare.spec.data.text_rows import DELIMITERS, TextTable
from probare.spec.data.thousands import SplitThousands

# Below this, importing polars takes longer than reading row by row.
SMALLEST_BYTES = 2_000_000
# The code just below that of the space. No file of readings holds it.
_CELL_END = "\x1f"


@dataclass(frozen=True)
class BulkColumns:
    numbers: list[Array]
    lines: Sequence[int]
    blank_rows: int
    outline: Outline


def read_in_bulk(
    table: TextTable, columns: Sequence[int], notation: NumberNotation, thousands: SplitThousands
) -> BulkColumns | None:
    """Read the columns of a large file quickly, or return None unless every reading has a value for each."""
    if table.file.size < SMALLEST_BYTES or table.encoding.startswith(("utf-16", "utf-32")):
        return None
    if table.delimiter == "comma" and notation.mark == ",":
        return None
    from probare.numerics.threads import in_threads

    segments = Segments(table.layout, table.head, columns, spaced=table.delimiter == "space")
    stretches = Stretches(table, segments)
    parser = _Parser(stretches, columns, notation, thousands)
    numbers, length, size = [np.empty(0) for _ in columns], 0, 0
    try:
        for arrays, parts, chunk_size in in_threads(parser.read, chunks_of(table)):
            stretches.follow(parts)
            end, size = length + len(arrays[0]), size + chunk_size
            if end > len(numbers[0]):
                # Room for the whole file, judging by what has been read. Pages never written take no memory.
                room = int(1.2 * end * table.file.size / size) + 1
                numbers = [_with_room(values[:length], room) for values in numbers]
            for values, more in zip(numbers, arrays, strict=True):
                # Adding zero turns -0 into 0, as the careful reader does.
                np.add(more, 0.0, out=values[length:end])
            length = end
        lines = stretches.finish()
    except (Irregular, Refusal):
        return None
    return BulkColumns([values[:length] for values in numbers], lines, stretches.blank_rows, segments.outline)


def _with_room(values: Array, room: int) -> Array:
    longer = np.empty(room)
    longer[: len(values)] = values
    return longer


def _with_cell_ends(rows: bytes) -> bytes:
    """Mark the first blank after each cell. polars passes over the others, so they need not be deleted."""
    codes = np.frombuffer(rows.replace(b"\t", b" "), np.uint8)
    ends = codes == ord(" ")
    ends[0] = False
    ends[1:] &= codes[:-1] > ord(" ")
    marked: bytes = (codes - ends.view(np.uint8)).tobytes()
    # It knows a quote only at the very start of a cell.
    return marked.translate(None, b" ") if b'"' in rows else marked


@dataclass(frozen=True)
class _Parser:
    stretches: Stretches
    columns: Sequence[int]
    notation: NumberNotation
    thousands: SplitThousands

    def read(self, chunk: bytes) -> tuple[list[Array], Sequence[int | bytes], int]:
        """Return the columns of a chunk, its parts and its size. This changes nothing, so threads share it."""
        refuse_lone_returns(chunk)
        if not self.stretches.has_other_lines(chunk) and (arrays := self._parse(chunk)):
            return arrays, [len(arrays[0])], len(chunk)
        readings, parts = self.stretches.cut(chunk)
        if arrays := self._parse(readings) if readings else [np.empty(0) for _ in self.columns]:
            return arrays, parts, len(chunk)
        raise Irregular

    def _parse(self, rows: bytes) -> list[Array] | None:
        """Return the columns, or None unless each line gives a number for each."""
        import polars

        table, columns, has_comma = self.stretches.table, self.columns, self.notation.mark == ","
        spaced = table.delimiter == "space"
        # The old mark of a file's end would pass as a cell.
        if spaced and (_CELL_END.encode() in rows or b"\x1a" in rows):
            return None
        # With decimal_comma, polars takes a point too, and would read 1.234 thousands as a fraction.
        as_text = has_comma and b"." in rows
        picked = [polars.col(str(column)) for column in dict.fromkeys(columns)]
        if as_text:
            picked = [
                text.str.strip_chars(" ").str.replace_many([".", ","], ["?", "."]).cast(polars.Float64)
                for text in picked
            ]
        width, shape = table.layout.width, table.layout.shape
        # A delimiter may end each row, as long as nothing follows it.
        full_width = max(width + spaced, min((len(cells) for _, cells in table.body[:20]), default=0))
        doubts = [polars.col(str(i)).is_not_null() for i in range(width, full_width)]
        if spaced and width - 1 not in columns:
            doubts.append(polars.col(str(width - 1)).str.ends_with(" ").fill_null(True))
        if 0 < (shortest := len(self.thousands.kinds)) < width:
            spare = [
                i for i in range(1, shortest + 1) if shape.kinds[i : i + 1] != VALUE and i not in columns
            ]
            doubts += [polars.col(str(i)).str.contains(r"^\s*\d{3}").fill_null(False) for i in spare]
        if doubts:
            picked.append(polars.any_horizontal(doubts).alias("doubt"))
        schema = {
            str(i): polars.Float64() if (i in columns and not as_text) or i >= width else polars.String()
            for i in range(full_width)
        }
        try:
            # Every column is parsed, because polars checks the length of a row only then.
            frame = (
                polars.scan_csv(
                    _with_cell_ends(rows) if spaced else rows,
                    has_header=False,
                    separator=DELIMITERS[table.delimiter].strip(" ") or _CELL_END,
                    schema=schema,
                    missing_columns="insert",
                    decimal_comma=has_comma,
                    quote_char='"' if b'"' in rows else None,
                    encoding="utf8" if table.encoding == "utf-8" else "utf8-lossy",
                )
                .select(picked)
                .collect(engine="streaming", optimizations=polars.QueryOptFlags(projection_pushdown=False))
            )
        except (polars.exceptions.PolarsError, OSError):  # it takes rows that start with x^ for zlib
            return None
        # Between two stray quotes, many lines would pass as one cell.
        if (b'"' in rows and frame.height != rows.count(b"\n")) or (doubts and frame["doubt"].any()):
            return None
        arrays = [frame[str(column)].to_numpy() for column in columns]
        return arrays if all(np.isfinite(values).all() for values in arrays) else None
