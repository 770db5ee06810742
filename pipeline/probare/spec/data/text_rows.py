"""Read a text file as rows of cells: its encoding and its delimiter."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from probare import limits
from probare.errors import Refusal
from probare.spec.data.cells import RawCell, is_gap, is_number, is_value
from probare.spec.data.headings import split_heading, states_unit, unit_in
from probare.spec.data.layout import SAMPLE_ROWS, ColumnName, Layout, find_layout, usual_width
from probare.spec.data.shape import Row, is_comment
from probare.spec.data.whole_layout import whole_layout
from probare.spec.decoding import encoding_of
from probare.spec.files import InputFile

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
_HEAD_BYTES = 1 << 20
_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+)')
_SPACED_HEADING = re.compile(r'"([^"]*)"|([^ \t]+(?:(?<=,) [^ \t]+| [(\[][^ \t]*[)\]])?)')


@dataclass(frozen=True)
class TextTable:
    file: InputFile
    encoding: str
    delimiter: str
    layout: Layout
    sample: list[Row]

    @property
    def body(self) -> list[Row]:
        return [row for row in self.sample if row[0] >= self.layout.first_line]

    @property
    def head(self) -> list[Row]:
        """The filled rows above the numbers, split as those of a later segment's heading will be."""
        lines = islice(_lines(self.file, self.encoding), self.layout.first_line - 1)
        return [row for row in split_lines(lines, self.delimiter, 1) if row[1]]

    def rows(self) -> Iterator[Row]:
        """Give every row from the first line of numbers; a blank row has no cells."""
        first = self.layout.first_line
        return split_lines(islice(_lines(self.file, self.encoding), first - 1, None), self.delimiter, first)


def open_text(
    file: InputFile,
    numeric: Sequence[ColumnName],
    textual: Sequence[ColumnName],
    encoding: str | None,
    delimiter: str | None,
    decimal: str | None,
    first_line: int | None,
) -> TextTable:
    if encoding in (None, "utf-16"):
        with file.open() as stream:
            found = encoding_of(stream.read(_HEAD_BYTES))
        if encoding and not found.startswith(encoding):
            raise Refusal("the file is not in UTF-16", "remove encoding")
        encoding = found
    assert encoding is not None
    lines = list(islice(_lines(file, encoding), SAMPLE_ROWS + (first_line or 0)))
    readings: list[TextTable] = []
    refusals: list[tuple[float, Refusal]] = []
    wanted = [*numeric, *textual]
    for name in [delimiter] if delimiter else _likely_delimiters(lines, decimal, whole=not wanted):
        sample: list[Row] = []
        try:
            sample = _sample(lines, name)
            if wanted:
                layout = find_layout(sample, wanted, first_line, spaced=name == "space")
            else:
                layout = whole_layout(sample, first_line)
                if not delimiter and name in ("none", "space") and _has_comma_cells(sample, layout):
                    continue
            readings.append(TextTable(file, encoding, name, layout, sample))
        except Refusal as refusal:
            refusals.append((_numeric_share(sample) if sample else 1.0, refusal))
    if not readings and not refusals:
        raise Refusal("the rows cannot be split into columns", "set delimiter")
    if not readings:
        raise max(refusals, key=lambda scored: scored[0])[1]
    if not wanted:
        # Under headings parted by tabs, one filled column is not a file of one column.
        if readings[0].delimiter == "tab" and _is_headed(readings[0]) and readings[-1].layout.width == 1:
            return readings[0]
        return max(
            readings, key=lambda each: (_is_headed(each), _numeric_share(each.body), each.layout.width)
        )
    if any(isinstance(name, str) for name in wanted):
        # Under "t,S", the line "s,MPa" holds units, and is not one column S in MPa.
        units_lines = {table.layout.units_line for table in readings}
        readings = [table for table in readings if table.layout.names_line not in units_lines]
    return _best(readings, len(numeric))


def _has_comma_cells(sample: Sequence[Row], layout: Layout) -> bool:
    """Say whether most rows have a comma that is no decimal mark, and so must part their cells."""
    body = [cells for line, cells in sample if line >= layout.first_line]
    return (
        sum(any("," in str(cell) and not is_number(cell) for cell in cells) for cells in body) > len(body) / 2
    )


def _lines(file: InputFile, encoding: str) -> Iterator[str]:
    # A stray byte in a number becomes a word, which is then refused with its line.
    with io.TextIOWrapper(file.open(), encoding, errors="replace") as text:
        while line := text.readline(limits.DATA_LINE_LENGTH):
            if len(line) >= limits.DATA_LINE_LENGTH:
                cause = f"a line is longer than {limits.DATA_LINE_LENGTH} characters"
                raise Refusal(cause, "put one reading on each line")
            yield line.rstrip("\n\x1a").lstrip("\ufeff")


def split_lines(lines: Iterable[str], delimiter: str, first_line: int) -> Iterator[Row]:
    if delimiter in ("space", "none"):
        for number, line in enumerate(lines, first_line):
            whole: list[RawCell] = [line.strip().strip('"')] if line.strip() else []
            yield number, _spaced(line, _SPACED_CELL) if delimiter == "space" else whole
        return
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=DELIMITERS[delimiter], skipinitialspace=True, strict=False)
    number = first_line
    try:
        for texts in reader:
            if first_line + reader.line_num > number + 1:
                if _swallows_rows(texts, DELIMITERS[delimiter]):
                    raise csv.Error
                texts[:] = [text.replace("\n", " ") for text in texts]
            yield number, list(texts) if "".join(texts).strip() else []
            number = first_line + reader.line_num
    except csv.Error:
        raise Refusal("a quote is opened and not closed on this line", "remove it", line=number) from None


def _swallows_rows(texts: Sequence[str], separator: str) -> bool:
    """Say whether a cell of several lines comes of a stray quote, since its lines are rows themselves."""
    if not any("\n" in text and re.search(rf"\d[{separator}]|[{separator}]\s*-?\d", text) for text in texts):
        return False
    lines = [line.split(separator) for line in separator.join(texts).strip("\n").split("\n")]
    numbers = [sum(map(is_number, cells)) for cells in lines]
    are_rows = [
        count > 0 and (len(cells) >= len(texts) or count >= max(sum(map(is_number, texts)), 2))
        for cells, count in zip(lines, numbers, strict=True)
    ]
    return sum(are_rows) > 1 or any(are_rows[1:-1])


def _spaced(line: str, pattern: re.Pattern[str]) -> list[RawCell]:
    return [quoted or bare for quoted, bare in pattern.findall(line)]


def _sample(lines: Sequence[str], delimiter: str) -> list[Row]:
    rows = [(number, cells) for number, cells in split_lines(lines, delimiter, 1) if cells]
    if delimiter != "space":
        return rows
    # Headings hold spaces of their own; try the splits that give one for each column.
    width = usual_width(rows) or 1
    for index, (number, cells) in enumerate(rows):
        is_remark = cells[0] == "#"
        if len(cells) != width or is_remark:
            line = lines[number - 1].strip().removeprefix("#").strip()
            splits: list[list[RawCell]] = [list(re.split(r" {2,}|\t", line)), _spaced(line, _SPACED_HEADING)]
            fitting = (split for split in splits if len(split) == width and not any(map(is_number, split)))
            if is_remark or not any(map(is_number, cells)):
                cells = [f"# {line}" if is_remark else line]
            rows[index] = (number, next(fitting, cells))
    return rows


def _likely_delimiters(lines: Sequence[str], decimal: str | None, *, whole: bool) -> list[str]:
    numeric = [line.strip(" ") for line in lines if re.search(r"\w" if whole else r"\d", line)][-50:]
    # A long preamble above a few rows of bare numbers must not outvote them.
    bare = [line for line in numeric if re.fullmatch(r"[-+\d\s.,;|:eE]+", line)]
    voters = bare if len(bare) > 2 and numeric[-1] in bare else numeric
    for name in ("semicolon", "tab", "bar"):
        if sum(DELIMITERS[name] in line for line in voters) > len(voters) / 2:
            aligned = name == "tab" and all(re.search(r"^\t|\t\t", line) for line in numeric)
            return [name, "space"] if aligned else [name]
    has_quotes = any('"' in line for line in numeric)
    # Titles may outnumber the rows of a short table.
    at_end = [
        name
        for name in ("semicolon", "tab", "bar")
        if voters and all(DELIMITERS[name] in line for line in voters[-3:])
    ]
    usual = ["none", "space"] if decimal == "comma" and not has_quotes else ["none", "comma", "space"]
    return at_end[:1] + usual


def _numeric_share(rows: Sequence[Row]) -> float:
    cells = [cell for _, row in rows[-50:] for cell in row]
    return sum(map(is_number, cells)) / max(len(cells), 1)


def _best(readings: Sequence[TextTable], numeric: int) -> TextTable:
    """Choose the delimiter that suits the file best.

    If two give different numbers and neither is better, refuse.
    """

    def taken(table: TextTable) -> list[Row]:
        columns = table.layout.columns
        shortest = max(columns) + 1 if _may_be_short(table) else table.layout.width
        return [
            (line, [str(cells[index]).strip() for index in columns])
            for line, cells in table.body
            if len(cells) >= shortest
            and not any(cells[table.layout.width :])
            and all(is_number(cells[index]) for index in columns[:numeric])
        ]

    def merit(table: TextTable) -> tuple[bool, ...]:
        count, body = len(taken(table)), _readings(table)
        # Split wrongly, a row has cells such as "12:00 4" or "1.5,".
        whole = sum(all(is_value(cell) or is_gap(cell) for cell in cells) for _, cells in body)
        return count > most / 2, whole > len(body) / 2, _is_headed(table), count >= 0.75 * most

    if len(readings) == 1:
        return readings[0]
    most = max(len(taken(table)) for table in readings)
    merits = {table.delimiter: merit(table) for table in readings}
    best, *others = sorted(
        readings, key=lambda table: (merits[table.delimiter], _numeric_share(table.body)), reverse=True
    )
    for other in others:
        if merits[other.delimiter] == merits[best.delimiter] and taken(other) != taken(best):
            cause = f"the rows can be split in two ways: delimiter {best.delimiter} or {other.delimiter}"
            hint = "set delimiter in the block; none means one column"
            raise Refusal(cause, hint, line=best.layout.first_line)
    return best


def _readings(table: TextTable) -> list[Row]:
    return [row for row in table.body if not table.layout.shape.is_no_reading(row[1])]


def _may_be_short(table: TextTable) -> bool:
    """Say whether rows may leave out their last cells, as they may under headings but not under a title.

    Otherwise "Bridge, north span, gauge A" would split the decimal commas under it.
    """
    layout = table.layout
    if table.delimiter != "comma" or not layout.names_line or _is_far_above(table):
        return False
    line = next(islice(_lines(table.file, table.encoding), layout.names_line - 1, None))
    is_apart = all(number != layout.first_line - 1 for number, _ in table.sample)
    are_fractions = any(re.match(r"0\d", str(cell)) for _, cells in table.body for cell in cells[1:])
    is_title = ", " in line or is_apart or are_fractions or any(map(is_number, layout.headings))
    return not is_title or any(map(states_unit, layout.headings))


def _is_far_above(table: TextTable) -> bool:
    """Say whether other lines part the supposed headings from the numbers, and no unit vouches for them."""
    layout = table.layout
    under = (cells for line, cells in table.sample if layout.names_line < line < layout.first_line)
    return not (all(map(is_comment, under)) or layout.units_line or any(map(states_unit, layout.headings)))


def _is_headed(table: TextTable) -> bool:
    """Say whether the headings split into cells as the rows do."""
    headings = table.layout.headings
    if len(headings) != table.layout.width:
        return False
    if table.delimiter == "comma":
        # "Rig,north,ok" above "1,86" may be a title, and the comma a decimal mark.
        if _is_far_above(table) or len(headings) > 2 >= max(len(cells) for _, cells in table.body):
            return False
        # A wide gap within a cell parts aligned columns.
        if all(
            any(re.search(r"\S {3,}\S", str(cell)) for cell in cells)
            for _, cells in table.body
            if not is_comment(cells)
        ):
            return False
        # "Stress, MPa" above "10,5" is one heading, though it splits in two as the numbers do. "S, N" may be two.
        unit = (
            unit_in(headings[1]) if len(headings) == 2 and not re.fullmatch("[A-Za-z]", headings[1]) else None
        )
        return not (unit and unit.factors)
    if len(headings) == 1:
        name = split_heading(headings[0])[0]
        is_unit = states_unit(headings[0]) and not re.search(r",[A-Za-z]$", headings[0])
        return "," not in name if is_unit else not re.search(r",(?! )", headings[0])
    return not headings[0].endswith(",") or unit_in(headings[1]) is None
