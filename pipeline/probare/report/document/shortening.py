"""Leave out of a report what it has already said, and turn its smallest tables into lines."""

from collections.abc import Iterator, Mapping, Sequence

from probare.formula.quantity import Quantity
from probare.report.language import SpecMath
from probare.wording import wording
from probare.worksheet.items import (
    Aside,
    Cell,
    Citation,
    Column,
    Joined,
    Link,
    Math,
    Paragraph,
    Phrase,
    Rounded,
    Table,
)
from probare.worksheet.outcome import Block
from probare.worksheet.sheet import Item

# A shorter paragraph takes no more room than a reference to it.
_SHORTEST_THEORY = 90
_MOST_COLUMNS_IN_A_LINE = 6


def with_theory_once(blocks: Sequence[Block]) -> dict[str, list[Item]]:
    """Give each block's items. If they repeat all the theory of an earlier section, they refer to it instead."""
    told: dict[str, list[tuple[str, list[Item]]]] = {}
    sections = {}
    for block in blocks:
        items = list(block.sheet.items)
        theory = [item for item in items if _is_theory(item)]
        earlier = told.setdefault(block.method, [])
        repeated = [(name, said) for name, said in earlier if all(item in theory for item in said)]
        name, said = max(repeated, key=lambda pair: len(pair[1]), default=("", []))
        if said:
            items[min(map(items.index, said))] = Paragraph(
                Phrase("document.as_before", {"place": Link(name)})
            )
        if any(item not in said for item in theory):
            earlier.append((block.name, theory))
        sections[block.name] = [item for item in items if item not in said] if said else items
    return sections


def _is_theory(item: Item) -> bool:
    """Theory holds no value of its block, and introduces a method, explains its terms or cites a source.

    Any other paragraph may be a finding, which each section must state for itself.
    """
    if not isinstance(item, Paragraph) or not isinstance(phrase := item.text, Phrase):
        return False
    if not all(isinstance(argument, Citation) for argument in phrase.arguments.values()):
        return False
    words = wording(phrase.key, "en").strip()
    explains = ".intro" in phrase.key or phrase.key.endswith("_terms") or bool(phrase.arguments)
    return explains and len(words) >= _SHORTEST_THEORY and words.endswith(".")


def folded(items: Sequence[Item], variables: Mapping[str, tuple[Cell, ...]]) -> Iterator[Item]:
    """Replace a table by a line if it has one row, or only repeats rows of the input data's `variables`."""
    for item in items:
        if not isinstance(item, Table) or not item.shown or not item.rows:
            yield item
        elif all(isinstance(row[0], Math) and variables.get(row[0].text) == row for row in item.rows):
            names = Joined(
                tuple(SpecMath(first.text) for first, *_ in item.rows if isinstance(first, Math)), ", "
            )
            yield Paragraph(Phrase("document.variables_as_given", {"names": names}))
        elif len(item.rows) == 1 and len(item.columns) <= _MOST_COLUMNS_IN_A_LINE:
            cells = [
                Joined((column.heading, ": ", _with_unit(cell, column)), "")
                for column, cell in zip(item.columns, item.rows[0], strict=True)
                if cell is not None and cell != ""
            ]
            yield Paragraph(Joined((item.caption, ". ", Joined(tuple(cells), "; "), "."), ""))
        else:
            yield item


def _with_unit(cell: Cell, column: Column) -> Cell:
    if not column.unit.factors or isinstance(cell, bool):
        return cell
    match cell:
        case Rounded(value, digits):
            quantity = _with_unit(value, column)
            return Rounded(quantity, digits) if isinstance(quantity, Quantity) else cell
        case Quantity():
            return cell.to(column.unit)
        case int() | float():
            return Quantity(float(cell), column.unit)
    return Joined((cell, Aside(column.unit)), "")
