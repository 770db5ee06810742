"""Views are the parts of a document, worded and drawn, as the templates see them.

Companies' own templates read these fields by name, so add fields rather than rename them.
"""

from dataclasses import dataclass, field

from markupsafe import Markup

from probare.report.document.model import Provenance
from probare.report.html.tables import Grid


@dataclass(frozen=True)
class View:
    """A view holds only text, numbers, other views and collections of them."""


@dataclass(frozen=True)
class ElementView(View):
    """The template items.html lays an element out according to its `kind`."""

    kind: str = field(init=False)


@dataclass(frozen=True)
class ParagraphView(ElementView):
    kind: str = field(default="paragraph", init=False)
    text: Markup
    depth: int = 0
    marker: str = ""


@dataclass(frozen=True)
class SubheadingView(ElementView):
    kind: str = field(default="subheading", init=False)
    text: Markup


@dataclass(frozen=True)
class StepView(ElementView):
    """`margin` holds the lines of words beside the step, and `verdict` is empty unless it is a check."""

    kind: str = field(default="step", init=False)
    lines: list[Markup]
    spoken: str
    substituted: bool
    margin: list[Markup]
    verdict: str
    utilisation: Markup
    remedy: Markup


@dataclass(frozen=True)
class CautionView(ElementView):
    kind: str = field(default="caution", init=False)
    text: Markup


@dataclass(frozen=True)
class EquationView(ElementView):
    """`where` explains the symbols in one line, and `symbols` has a line for each."""

    kind: str = field(default="equation", init=False)
    changed: bool
    lead: Markup
    number: str
    lines: list[Markup]
    spoken: str
    substituted: bool
    where: Markup
    symbols: list[Markup]
    parameter: str = ""


@dataclass(frozen=True)
class EntryView(View):
    label: Markup
    symbol: Markup
    value: Markup
    origin: Markup


@dataclass(frozen=True)
class EntriesView(ElementView):
    """`role` is "given" or "found", and `widths` holds the columns' widths in millimetres."""

    kind: str = field(default="entries", init=False)
    role: str
    rows: list[EntryView]
    widths: dict[str, int]
    has_origins: bool


@dataclass(frozen=True)
class TableView(ElementView):
    kind: str = field(default="table", init=False)
    number: str
    caption: Markup
    grids: list[Grid]
    changed_rows: list[int]
    note: Markup
    parameters: tuple[str, ...] = ()


@dataclass(frozen=True)
class FigureView(ElementView):
    kind: str = field(default="figure", init=False)
    number: str
    caption: Markup
    svg: Markup


@dataclass(frozen=True)
class CheckView(ElementView):
    """`share` is how much of the utilisation's gauge is filled, in per cent."""

    kind: str = field(default="check", init=False)
    verdict: str
    quantity: Markup
    actual: Markup
    sign: str
    required: Markup
    utilisation: Markup
    share: str
    remedy: Markup


@dataclass(frozen=True)
class StructureView(ElementView):
    kind: str = field(default="structure", init=False)
    changed: bool
    name: str | None
    paragraphs: list[str]
    assumptions: tuple[str, ...]
    drawing: str
    number: str


@dataclass(frozen=True)
class SectionView(View):
    name: str
    method: str
    changed: bool
    number: str
    title: Markup
    notes: list[str]
    views: list[ElementView]


@dataclass(frozen=True)
class ChapterView(View):
    key: str
    number: str
    title: Markup
    views: list[ElementView]
    sections: list[SectionView]
    appendix: bool


@dataclass(frozen=True)
class SummaryCheckView(CheckView):
    """The added fields are those of the section that makes the check."""

    name: str
    number: str
    changed: bool
    title: Markup


@dataclass(frozen=True)
class HeadlineView(View):
    name: str
    number: str
    title: Markup
    label: Markup
    value: Markup
    anchor: str


@dataclass(frozen=True)
class WarningView(View):
    place: Markup
    text: Markup


@dataclass(frozen=True)
class ReportView(View):
    """Each field is a variable of report.html and of the templates that it includes.

    `chapters` and `checks` hold all there are, so that a template that knows nothing of appendices or of
    `listed_checks` leaves nothing out. `unlisted` speaks of the checks that are not listed.
    """

    heading: dict[str, str | int]
    date: str
    iso_date: str
    logo: str
    subject: str | None
    verdict: str
    checks: list[SummaryCheckView]
    listed_checks: list[SummaryCheckView]
    unlisted: Markup
    counts: dict[str, int]
    headlines: list[HeadlineView]
    warnings: list[WarningView]
    change_sheet: list[ElementView] | None
    frame: dict[str, Markup] | None
    chapters: list[ChapterView]
    summary_number: str
    conclusion_number: str
    references: list[tuple[str, Markup]]
    provenance: Provenance
