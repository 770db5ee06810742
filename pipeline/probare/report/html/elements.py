"""Word and draw the elements of a document: paragraphs, equations, tables, figures and checks."""

import base64
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from markupsafe import Markup

from probare.report.document.model import (
    NumberedEquation,
    NumberedFigure,
    NumberedTable,
    ReportElement,
    StepLine,
    StructureDescription,
)
from probare.report.figures.greys import in_greys
from probare.report.figures.plots import plot_svg
from probare.report.figures.sketches import sketch_svg
from probare.report.formulas.typeset import equation_lines
from probare.report.html import views
from probare.report.html.tables import grids, narrowest_mm
from probare.report.language import Language
from probare.report.runs import Run, html
from probare.spec.images import Picture
from probare.worksheet.figures import Plot
from probare.worksheet.items import (
    Caution,
    Check,
    Entries,
    Joined,
    Math,
    Paragraph,
    Phrase,
    Rounded,
    Subheading,
)

# Formulas are typeset for the larger type of the GOST layout; a step is smaller there too.
_SCALE = 0.9
# The width that a step has, with and without its margin.
_STEP_POINTS, _WIDE_STEP_POINTS = 340.0, 455.0
_ENTRY_COLUMNS_MM = {"symbol": 18, "value": 31, "origin": 25}


def data_uri(picture: Picture | None) -> str:
    return f"data:{picture.media_type};base64,{base64.b64encode(picture.content).decode()}" if picture else ""


@dataclass
class Viewer:
    """A viewer makes views in one language, and keeps the SVG of each figure by its file name."""

    language: Language
    own_references: Mapping[str, str] = field(default_factory=dict)
    is_gost: bool = False
    figures: dict[str, str] = field(default_factory=dict)

    def elements(self, elements: Iterable[ReportElement]) -> list[views.ElementView]:
        return [self._element(each) for each in elements if not isinstance(each, Check) or each.boxed]

    def references(self) -> list[tuple[str, Markup]]:
        """Word each source that has been cited, in the order of their numbers."""
        own = {f"@{key}": text for key, text in self.own_references.items()}
        return [
            (key, self.language.html(own.get(key) or Phrase(f"references.{key}")))
            for key in self.language.cited
        ]

    def check(self, check: Check) -> views.CheckView:
        return views.CheckView(
            verdict=check.verdict,
            quantity=self.language.html(check.quantity),
            actual=self.language.html(check.actual),
            sign="≥" if check.relation == "at_least" else "≤",
            required=self.language.html(check.required),
            utilisation=self.language.html(Rounded(check.utilisation, 3)),
            share=f"{100 * min(max(check.utilisation, 0), 1):.0f}",
            remedy=self.language.html(check.remedy),
        )

    def _element(self, element: ReportElement) -> views.ElementView:
        match element:
            case Paragraph(text, depth, marker):
                return views.ParagraphView(self.language.html(text), depth, marker)
            case Subheading(text):
                return views.SubheadingView(self.language.html(text))
            case StepLine():
                return self._step(element)
            case Caution(text):
                return views.CautionView(self.language.html(text))
            case NumberedEquation():
                return self._equation(element)
            case Entries():
                return self._entries(element)
            case NumberedTable():
                return self._table(element)
            case NumberedFigure():
                return self._figure(element)
            case Check():
                return self.check(element)
            case StructureDescription():
                return _structure(element)

    def _equation(self, equation: NumberedEquation) -> views.EquationView:
        ending = "," if self.is_gost and equation.where.parts else ""
        lines = equation_lines(
            equation.sides, self.language, scale=1 if self.is_gost else _SCALE, ending=ending
        )
        return views.EquationView(
            changed=equation.changed,
            lead=self.language.html(equation.lead),
            number=equation.number,
            lines=list(map(Markup, lines)),
            spoken=equation.spoken,
            substituted=equation.substituted,
            where=self.language.html(equation.where),
            symbols=[html(_in_lower_case(self.language.runs(part))) for part in equation.where.parts],
            parameter=equation.parameter,
        )

    def _step(self, step: StepLine) -> views.StepView:
        words = Joined(tuple(part for part in (step.description, step.source) if part), " ")
        margin = [self.language.html(part) for part in (words, step.remark)]
        room = _STEP_POINTS if any(margin) or step.check else _WIDE_STEP_POINTS
        lines = equation_lines(step.sides, self.language, joiner=step.joiner, room=room, scale=_SCALE)
        return views.StepView(
            lines=list(map(Markup, lines)),
            spoken=step.spoken,
            substituted=step.substituted,
            margin=[line for line in margin if line],
            verdict=step.check.verdict if step.check else "",
            utilisation=self.language.html(Rounded(step.check.utilisation, 3) if step.check else ""),
            remedy=self.language.html(step.check.remedy if step.check else ""),
        )

    def _entries(self, entries: Entries) -> views.EntriesView:
        rows = [
            {
                "label": self.language.runs(row.label),
                "symbol": self.language.runs(Math(row.symbol) if row.symbol else ""),
                "value": self.language.runs(row.value),
                "origin": self.language.runs(row.origin),
            }
            for row in entries.rows
        ]
        # The columns of all these tables line up, unless a long name needs more room.
        widths = {
            column: round(max(least, *(narrowest_mm(row[column]) for row in rows)))
            for column, least in _ENTRY_COLUMNS_MM.items()
        }
        return views.EntriesView(
            role=entries.kind,
            rows=[views.EntryView(**{column: html(runs) for column, runs in row.items()}) for row in rows],
            widths=widths,
            has_origins=any(row.origin != "" for row in entries.rows),
        )

    def _table(self, numbered: NumberedTable) -> views.TableView:
        return views.TableView(
            number=numbered.number,
            caption=self.language.html(numbered.table.caption),
            grids=grids(numbered.table, self.language),
            changed_rows=list(numbered.changed_rows),
            note=self.language.html(numbered.note),
            parameters=numbered.parameters,
        )

    def _figure(self, figure: NumberedFigure) -> views.FigureView:
        if isinstance(figure.content, Picture):
            picture = Markup('<img src="{}" alt="">').format(data_uri(figure.content))
            return views.FigureView(figure.number, self.language.html(figure.caption), picture)
        if isinstance(figure.content, Plot):
            svg = plot_svg(figure.content, self.language, figure.file_name)
        else:
            svg = sketch_svg(figure.content, self.language)
        svg = in_greys(svg) if self.is_gost else svg
        self.figures[figure.file_name] = svg
        return views.FigureView(figure.number, self.language.html(figure.caption), Markup(svg))


def _in_lower_case(runs: list[Run]) -> list[Run]:
    """In Russian, the meaning that follows a symbol and a dash starts with a small letter."""
    runs = [run for run in runs if run.text]
    for place, (dash, words) in enumerate(pairwise(runs), 1):
        if dash.text.endswith("— ") and re.match("[А-ЯЁ][а-яё]", words.text):
            lowered = replace(words, text=words.text[0].lower() + words.text[1:])
            return [*runs[:place], lowered, *runs[place + 1 :]]
    return runs


def _structure(description: StructureDescription) -> views.StructureView:
    return views.StructureView(
        changed=description.changed,
        name=description.name,
        paragraphs=list(description.paragraphs),
        assumptions=description.assumptions,
        drawing=data_uri(description.drawing),
        number=description.number,
    )
