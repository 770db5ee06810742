"""Turn a whole `Report` into its HTML page."""

from collections import Counter
from dataclasses import fields

from probare.report.document.model import Chapter, Headline, Report, Section, Summary, SummaryCheck
from probare.report.html import views
from probare.report.html.elements import Viewer, data_uri
from probare.report.html.gost import title_blocks
from probare.report.html.page import Page, render
from probare.report.language import Language
from probare.worksheet.items import Cell, Link, Phrase, Rounded

_DATE_FORMATS = {"en": "%Y-%m-%d", "ru": "%d.%m.%Y"}


def report_page(report: Report) -> tuple[Page, dict[str, str]]:
    """Return the rendered page, and the SVG of each of its figures by file name."""
    language = Language(
        report.heading.language,
        report.section_numbers,
        list(report.references),
        report.meanings,
        report.symbols,
        report.own_names,
        report.parameters,
    )
    viewer = Viewer(language, report.own_references, is_gost=report.heading.layout == "gost")
    view = _report_view(report, viewer)
    # A company's template may look a chapter's title up by its key.
    titles = {f"chapters.{chapter.key}": chapter.title for chapter in view.chapters}
    page = render("report.html", view, language, report.heading.templates, titles)
    return page, viewer.figures


def _report_view(report: Report, viewer: Viewer) -> views.ReportView:
    heading, summary, language = report.heading, report.summary, viewer.language
    return views.ReportView(
        heading={name: value for name, value in heading if isinstance(value, str | int)},
        date=heading.date.strftime(_DATE_FORMATS[heading.language]) if heading.date else "",
        iso_date=heading.date.isoformat() if heading.date else "",
        logo=data_uri(heading.logo),
        subject=report.subject,
        verdict=summary.verdict,
        checks=[_check(row, viewer) for row in summary.checks],
        listed_checks=[_check(row, viewer) for row in summary.listed],
        unlisted=language.html(_unlisted(summary)),
        counts=dict(Counter(row.check.verdict for row in summary.checks)),
        headlines=[_headline(row, language) for row in summary.headlines],
        warnings=[
            views.WarningView(language.html(Link(row.section.name)), language.html(row.text))
            for row in summary.warnings
        ],
        change_sheet=None if report.change_sheet is None else viewer.elements(report.change_sheet),
        frame=title_blocks(heading, language) if heading.layout == "gost" else None,
        chapters=[_chapter(chapter, viewer) for chapter in report.chapters],
        summary_number=report.summary_number,
        conclusion_number=report.conclusion.number,
        references=viewer.references(),
        provenance=report.provenance,
    )


def _chapter(chapter: Chapter, viewer: Viewer) -> views.ChapterView:
    return views.ChapterView(
        key=chapter.key,
        number=chapter.number,
        title=viewer.language.html(chapter.title),
        views=viewer.elements(chapter.elements),
        sections=[_section(section, viewer) for section in chapter.sections],
        appendix=chapter.appendix,
    )


def _section(section: Section, viewer: Viewer) -> views.SectionView:
    return views.SectionView(
        name=section.name,
        method=section.method,
        changed=section.changed,
        number=section.number,
        title=viewer.language.html(section.title),
        notes=list(section.notes),
        views=viewer.elements(section.elements),
    )


def _check(row: SummaryCheck, viewer: Viewer) -> views.SummaryCheckView:
    check = viewer.check(row.check)
    return views.SummaryCheckView(
        **{field.name: getattr(check, field.name) for field in fields(check) if field.init},
        name=row.section.name,
        number=row.section.number,
        changed=row.section.changed,
        title=viewer.language.html(row.section.title),
    )


def _unlisted(summary: Summary) -> Cell:
    listed = {id(row.check) for row in summary.listed}
    others = [row.check.utilisation for row in summary.checks if id(row.check) not in listed]
    if not others:
        return ""
    return Phrase("report.unlisted", {"count": len(others), "utilisation": Rounded(max(others), 3)})


def _headline(row: Headline, language: Language) -> views.HeadlineView:
    place = row.section
    return views.HeadlineView(
        name=place.name if isinstance(place, Section) else "",
        anchor=f"block-{place.name}" if isinstance(place, Section) else f"chapter-{place.key}",
        number=row.section.number,
        title=language.html(row.section.title),
        label=language.html(row.label),
        value=language.html(row.value),
    )
