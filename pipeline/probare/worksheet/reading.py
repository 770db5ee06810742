"""The statement of how a data file was read."""

from collections.abc import Iterable, Sequence
from functools import reduce

from probare.spec.data.reader import Settings
from probare.spec.data.segments import Outline
from probare.spec.files import InputFile
from probare.worksheet.items import Cell, Joined, Phrase


def reading_statement(
    file: InputFile,
    how: Settings,
    lines: Sequence[int],
    blank_rows: int,
    columns: Sequence[Cell],
    outline: Outline,
) -> Phrase:
    form = Phrase("data.workbook", {"sheet": how.sheet})
    if how.sheet is None:
        text: dict[str, Cell] = {
            "encoding": str(how.encoding).upper(),
            "delimiter": Phrase(f"data.delimiter.{how.delimiter}"),
            "decimal": Phrase(f"data.decimal.{how.decimal}"),
        }
        form = Phrase("data.text", text)
    passed: list[Cell] = [Phrase("data.blank", {"count": blank_rows})] if blank_rows else []
    if outline.settings_lines:
        passed.append(
            Phrase("data.settings", {"count": len(outline.settings_lines), "line": outline.settings_lines[0]})
        )
    if outline.segments:
        passed.append(
            Phrase("data.segments", {"count": len(outline.segments) + 1, "line": outline.segments[0]})
        )
    if outline.closing_lines:
        passed.append(
            Phrase("data.closing", {"count": len(outline.closing_lines), "line": outline.closing_lines[0]})
        )
    return Phrase(
        "data.reading",
        {
            "file": file.base_name,
            "form": form,
            "first": lines[0],
            "last": lines[-1],
            "rows": len(lines),
            "columns": Joined(tuple(columns), "; "),
            "blank": Joined(tuple(passed), "") if passed else "",
        },
    )


def doubtful_rows(file: InputFile, outline: Outline) -> list[tuple[str, dict[str, Cell]]]:
    """List the warnings, each with its values, about rows that may or may not be readings."""
    return [
        (key, {"file": file.base_name, "count": len(rows), "line": rows[0][0], "label": rows[0][1]})
        for key, rows in (
            ("left_out", outline.left_out),
            ("taken", outline.taken),
            ("retitled", outline.retitled),
        )
        if rows
    ]


def choice_statement(conditions: Sequence[tuple[str, Sequence[str]]], kept: int, rows: int) -> Phrase:
    """Say which rows `where` keeps. Each condition is a heading with its marks."""

    def linked(key: str, parts: Iterable[Cell]) -> Cell:
        return reduce(lambda first, second: Phrase(key, {"first": first, "second": second}), parts)

    def condition(heading: str, marks: Sequence[str]) -> Phrase:
        quoted = (Phrase("data.quoted", {"text": mark}) for mark in marks)
        return Phrase("data.condition", {"heading": heading, "marks": linked("data.either", quoted)})

    stated = linked("data.both", (condition(*each) for each in conditions))
    return Phrase("data.chosen", {"conditions": stated, "kept": kept, "rows": rows})
