"""The parts of a report, in their order and with their numbers, but not yet worded or drawn.

Text is held as cells, which `Language` turns into English or Russian. A number is a string, such as "3.1".
A part that is `changed` differs from the previous revision, and gets a bar in the margin.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from probare.formula.tree import Node
from probare.spec.document import Heading
from probare.spec.images import Picture
from probare.worksheet.figures import Plot, Sketch
from probare.worksheet.items import Caution, Cell, Check, Entries, Joined, Paragraph, Subheading, Table


@dataclass(frozen=True)
class NumberedEquation:
    """An equation is shown as its `sides` with equals signs between them.

    `spoken` is the equation as text. If `substituted`, it has numbers in place of symbols and can be
    recomputed. `where` explains the symbols. `parameter` is the one that it defines, if any.
    """

    number: str
    lead: Cell
    sides: tuple[Node, ...]
    spoken: str
    substituted: bool
    where: Joined
    changed: bool
    parameter: str = ""


@dataclass(frozen=True)
class StepLine:
    """A step is shown as its `sides`, with `joiner` between them, and has its words in the margin.

    `spoken` and `substituted` are as in an equation. `check` is the verdict that the line shows, if any.
    """

    sides: tuple[Node, ...]
    joiner: str
    spoken: str
    substituted: bool
    description: Cell
    source: Cell
    remark: Cell
    check: Check | None


@dataclass(frozen=True)
class NumberedTable:
    """`table` has only the rows that are printed, and `note` says where to find the rest.

    `parameters` names the one that each row defines, in a table of parameters.
    """

    number: str
    table: Table
    note: Cell
    changed_rows: tuple[int, ...]
    parameters: tuple[str, ...] = ()


@dataclass(frozen=True)
class NumberedFigure:
    """A figure is shown on the page and also written to the output folder as `file_name`."""

    number: str
    content: Plot | Sketch | Picture
    caption: Cell
    file_name: str


@dataclass(frozen=True)
class StructureDescription:
    """This is the spec's own account of what is checked. `number` is that of the drawing, if there is one."""

    name: str | None
    paragraphs: tuple[str, ...]
    assumptions: tuple[str, ...]
    drawing: Picture | None
    number: str
    changed: bool


ReportElement: TypeAlias = (
    Paragraph
    | Subheading
    | StepLine
    | Caution
    | NumberedEquation
    | Entries
    | NumberedTable
    | NumberedFigure
    | Check
    | StructureDescription
)


@dataclass(frozen=True)
class Section:
    """A section shows the calculation of the block `name`."""

    name: str
    method: str
    number: str
    title: Cell
    notes: tuple[str, ...]
    elements: tuple[ReportElement, ...]
    changed: bool


@dataclass(frozen=True)
class Chapter:
    """A chapter has its own `elements` first, and then its sections. Links find it by `key`."""

    key: str
    number: str
    title: Cell
    elements: tuple[ReportElement, ...] = ()
    sections: tuple[Section, ...] = ()
    appendix: bool = False


@dataclass(frozen=True)
class SummaryCheck:
    """The summary repeats each check, with the section that makes it."""

    section: Section
    check: Check


@dataclass(frozen=True)
class SummaryWarning:
    """The summary repeats each warning, with the section that raises it."""

    section: Section
    text: Cell


@dataclass(frozen=True)
class Headline:
    """A headline is a main result of a section, or a parameter of the inputs, which the summary repeats."""

    section: Section | Chapter
    label: Cell
    value: Cell


@dataclass(frozen=True)
class Summary:
    """The summary stands before the calculation. Of many `checks`, only the `listed` ones are printed."""

    verdict: str
    checks: tuple[SummaryCheck, ...]
    listed: tuple[SummaryCheck, ...]
    warnings: tuple[SummaryWarning, ...]
    headlines: tuple[Headline, ...]


@dataclass(frozen=True)
class Provenance:
    """A closing section lists the programs, and each file's name, SHA-256, and whether the PDF carries it."""

    versions: Mapping[str, str]
    files: tuple[tuple[str, str, bool], ...]


@dataclass(frozen=True)
class Report:
    """This is the whole content of a report.

    `subject` is the name of the structure. `change_sheet` is None unless there is a previous revision.
    `references` holds keys of references.toml, the first of which is cited as [1]. `chapters` ends with the
    appendices. `summary_number` is empty unless the summary counts as a chapter.
    """

    heading: Heading
    subject: str | None
    summary: Summary
    summary_number: str
    change_sheet: tuple[ReportElement, ...] | None
    chapters: tuple[Chapter, ...]
    conclusion: Chapter
    references: tuple[str, ...]
    provenance: Provenance
    # The user's own sources by key, what each of the spec's names is, and the symbols of dotted ones.
    own_references: Mapping[str, str]
    meanings: Mapping[str, Cell]
    symbols: Mapping[str, str]
    # The names that the engineer wrote, whose subscripts are never translated.
    own_names: frozenset[str]

    @property
    def parameters(self) -> frozenset[str]:
        """Name the parameters that a row or an equation defines."""
        elements = [element for chapter in self.chapters for element in chapter.elements]
        rows = [name for each in elements if isinstance(each, NumberedTable) for name in each.parameters]
        return frozenset(rows + [each.parameter for each in elements if isinstance(each, NumberedEquation)])

    @property
    def section_numbers(self) -> dict[str, str]:
        return {section.name: section.number for chapter in self.chapters for section in chapter.sections}
