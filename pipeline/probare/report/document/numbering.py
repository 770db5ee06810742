"""Turn the items of a worksheet into elements of the report, numbered within their chapter."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Set
from dataclasses import dataclass, field, replace

from probare.formula import tree
from probare.formula.digits import distinguishing
from probare.formula.quantity import Quantity, as_quantity
from probare.report.document.entries import as_line, as_table, with_typed_digits
from probare.report.document.equations import equation_sides, step_line
from probare.report.document.mentions import names_in, parts_of
from probare.report.document.model import NumberedEquation, NumberedFigure, NumberedTable, ReportElement
from probare.report.language import SpecMath
from probare.worksheet.figures import Figure
from probare.worksheet.items import (
    Aside,
    Caution,
    Cell,
    Check,
    Entries,
    Entry,
    Equation,
    Joined,
    Link,
    Math,
    Meaning,
    Paragraph,
    Phrase,
    Rounded,
    Step,
    Subheading,
    Table,
)
from probare.worksheet.sheet import Item

_MOST_NAMES_EXPLAINED = 12


@dataclass(frozen=True)
class Glossary:
    """A glossary tells the reader what the spec's names mean. Each of `blocks` has a section to link to."""

    meanings: Mapping[str, Cell] = field(default_factory=dict)
    blocks: Collection[str] = ()

    def meaning(self, name: str) -> Cell:
        block = name.partition(".")[0]
        return self.meanings.get(name, Link(block) if block in self.blocks else "")

    def listed(self, names: Iterable[str]) -> Joined:
        meanings = [(name, self.meaning(name)) for name in names]
        known = [
            Joined((SpecMath(name), "\u00a0— ", meaning), "") for name, meaning in meanings if meaning != ""
        ]
        return Joined(tuple(known), "; ")

    def where(self, expression: tree.Node) -> Joined:
        """Explain the names in an expression; of too many, only those whose symbols the report chose."""
        names = tree.names(expression)
        every = self.listed(names)
        return (
            every if len(every.parts) <= _MOST_NAMES_EXPLAINED else self.listed(n for n in names if "." in n)
        )

    def linked(self, row: Entry) -> Entry:
        """Link a row to the parameters or the block that gave its value, and add words to any other dotted name."""
        if not isinstance(row.origin, Math):
            return row
        text, origin = row.origin.text, SpecMath(row.origin.text)
        if " " not in text and (block := text.partition(".")[0]) in self.blocks:
            return replace(row, origin=Joined((origin, ", ", Link(block)), ""))
        if " " not in text and "." in text:
            return replace(row, origin=Joined((origin, Aside(self.meaning(text))), ""))
        return replace(row, origin=origin)

    def explained(self, check: Check) -> Check:
        """Name the checked quantity in words, if the check gives only one of the spec's names."""
        text = check.quantity.text if isinstance(check.quantity, Math) else ""
        if text.replace(".", "_").isidentifier() and (meaning := self.meaning(text)) != "":
            return replace(check, quantity=meaning)
        return check


@dataclass
class ChapterNumbering:
    """Equations, tables and figures are each counted from 1 in a chapter, whose number may be any text."""

    chapter: str
    glossary: Glossary = field(default_factory=Glossary)
    # GOST 2.105 knows no table without a number.
    numbers_entries: bool = False
    _counts: Counter[str] = field(default_factory=Counter)

    def next_number(self, kind: str) -> str:
        self._counts[kind] += 1
        return f"{self.chapter}.{self._counts[kind]}"

    def elements(
        self, items: Iterable[Item], file_stem: str = "", changed: Set[str] = frozenset()
    ) -> tuple[ReportElement, ...]:
        """Number the items that are printed. Equations and rows that show a `changed` name get a bar."""
        shown = [item for item in items if not isinstance(item, Table) or item.shown]
        checks = {item.name: item for item in shown if isinstance(item, Check) and item.name}
        elements: list[ReportElement] = []
        explained = {name for item in shown for name in _explained_by(item)}
        for item in shown:
            if isinstance(item, Step):
                elements.append(
                    step_line(item, item.check if isinstance(item.check, Check) else checks.get(item.check))
                )
            else:
                elements.append(self._element(item, file_stem, changed))
            new = [name for name in names_in(item) if "." in name and name not in explained]
            if not isinstance(item, Check) and (meanings := self.glossary.listed(new)).parts:
                elements.append(Paragraph(Phrase("notation.here", {"meanings": meanings})))
                explained.update(new)
        return tuple(elements)

    def _element(
        self,
        item: Paragraph | Subheading | Caution | Equation | Entries | Table | Figure | Check,
        file_stem: str,
        changed: Set[str],
    ) -> ReportElement:
        match item:
            case Paragraph() | Subheading() | Caution():
                return item
            case Equation():
                return self._equation(item, changed)
            case Entries(kind, rows):
                rows = tuple(map(with_typed_digits, rows)) if kind == "given" else rows
                entries = Entries(kind, tuple(map(self.glossary.linked, rows)))
                if line := as_line(entries):
                    return line
                return self._table(as_table(entries), file_stem, set()) if self.numbers_entries else entries
            case Table():
                return self._table(item, file_stem, changed)
            case Figure(name, caption, content):
                return NumberedFigure(self.next_number("figure"), content, caption, f"{file_stem}.{name}.svg")
            case Check():
                return self.glossary.explained(_told_apart(item))

    def _equation(self, item: Equation, changed: Set[str]) -> NumberedEquation:
        sides, spoken = equation_sides(item)
        return NumberedEquation(
            number=self.next_number("equation"),
            lead=item.lead,
            sides=tuple(sides),
            spoken=spoken,
            substituted=item.result is not None,
            where=self.glossary.where(item.expression) if item.from_spec else Joined(()),
            changed=not changed.isdisjoint({item.symbol, *tree.names(item.expression)}),
        )

    def _table(self, item: Table, file_stem: str, changed: Set[str]) -> NumberedTable:
        note: Cell = ""
        if len(item.rows) > item.shown:
            counts = {"shown": item.shown, "total": len(item.rows)}
            note = Phrase("report.rows_shown", {**counts, "file": f"{file_stem}.{item.name}.csv"})
        rows = item.rows[: item.shown]
        changed_rows = tuple(
            index
            for index, (first, *_) in enumerate(rows)
            if isinstance(first, Math) and first.text in changed
        )
        return NumberedTable(self.next_number("table"), replace(item, rows=rows), note, changed_rows)


def _explained_by(item: Item) -> list[str]:
    """List the names that an item explains by itself."""
    if isinstance(item, Equation):
        return list(tree.names(item.expression)) if item.from_spec else []
    rows = item.rows if isinstance(item, Entries) else ()
    origins = [row.origin.text for row in rows if isinstance(row.origin, Math) and row.label]
    return [*origins, *(part.name for part in parts_of(item) if isinstance(part, Meaning))]


def _told_apart(check: Check) -> Check:
    """Put a value and its limit in one unit, with enough digits to show which is larger."""
    if not isinstance(check.actual, Quantity | float) or not isinstance(check.required, Quantity | float):
        return check
    required = as_quantity(check.required)
    actual = as_quantity(check.actual).to(required.unit)
    digits = distinguishing(actual.magnitude, required.magnitude)
    if digits == distinguishing(1, 2):
        return replace(check, actual=actual)
    return replace(check, actual=Rounded(actual, digits), required=Rounded(required, digits))
