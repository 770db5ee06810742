"""Arrange a calculated spec as a `Report`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from probare.changes import Diff
from probare.report.document.change_sheet import STRUCTURE, affected, change_items
from probare.report.document.citations import cited_in
from probare.report.document.cross_references import with_references
from probare.report.document.inputs import input_items, variable_rows, with_definitions
from probare.report.document.left_sides import with_left_sides
from probare.report.document.model import (
    Chapter,
    Provenance,
    Report,
    ReportElement,
    Section,
    StructureDescription,
)
from probare.report.document.notation import notation_of
from probare.report.document.numbering import ChapterNumbering, Glossary
from probare.report.document.outline import PlannedChapter, described_structure, outline
from probare.report.document.purpose import stated_by_default
from probare.report.document.shortening import folded, with_theory_once
from probare.report.document.summary import summary_of
from probare.report.language import Language
from probare.report.subscripts import own_names
from probare.spec.document import Structure
from probare.worksheet.items import Cell, Joined, Paragraph, Phrase
from probare.worksheet.outcome import Block, Outcome
from probare.worksheet.sheet import Item


def compose(
    outcome: Outcome,
    provenance: Provenance,
    changes: Diff | None = None,
    previous: Mapping[str, object] | None = None,
) -> Report:
    """Compose a report. With `changes` since the revision headed `previous`, it gets a change sheet and bars."""
    heading, structure = outcome.document.report, described_structure(outcome)
    plan = outline(outcome)
    outcome = replace(outcome, blocks=tuple(block for chapter in plan for block in chapter.blocks))
    numbers = {name: number for chapter in plan for name, number in chapter.section_numbers.items()}
    inputs = tuple(input_items(outcome))
    notation = notation_of(outcome, inputs)
    language = Language(heading.language, numbers, meanings=notation.meanings, symbols=notation.symbols)
    glossary = Glossary(notation.meanings, numbers)
    titles = _titles(outcome.blocks, language)
    changed = affected(outcome, changes) if changes else set()

    variables = variable_rows(outcome)
    printed = {
        name: tuple(folded(tuple(with_left_sides(items, notation.symbols)), variables))
        for name, items in with_theory_once(outcome.blocks).items()
    }
    inputs = tuple(with_left_sides(inputs, notation.symbols))

    chapters = {
        each.key: _chapter(each, outcome, inputs, printed, glossary, titles, changed) for each in plan
    }
    conclusion, summary = chapters.pop("conclusion"), chapters.pop("summary", None)
    sections = {section.name: section for chapter in chapters.values() for section in chapter.sections}
    change_sheet = None
    if changes is not None:
        prefix = language.text(Phrase("changes.prefix"))
        if any(chapter.number == prefix for chapter in plan):
            prefix = language.text(Phrase("changes.prefix_beside_appendix"))
        items = change_items(changes, previous or {}, glossary.meanings)
        change_sheet = with_references(ChapterNumbering(prefix, glossary).elements(items, "changes"))
    return Report(
        heading=heading,
        subject=structure.name if structure else "",
        summary=summary_of(outcome, chapters["inputs"], sections, language),
        summary_number=summary.number if summary else "",
        change_sheet=change_sheet,
        chapters=tuple(chapters.values()),
        conclusion=conclusion,
        # The summary only repeats the chapters, so it cites nothing new.
        references=cited_in((*chapters.values(), change_sheet), heading.language),
        provenance=provenance,
        own_references=outcome.references,
        meanings=notation.meanings,
        symbols=notation.symbols,
        own_names=own_names(outcome),
    )


def _titles(blocks: Sequence[Block], language: Language) -> dict[str, Cell]:
    """Give each section a title, adding the block's name where two titles would be the same."""
    uses = Counter(language.text(block.heading) for block in blocks)
    titles: dict[str, Cell] = {}
    for block in blocks:
        is_repeated = uses[language.text(block.heading)] > 1
        titles[block.name] = Joined((block.heading, f": {block.name}"), "") if is_repeated else block.heading
    return titles


def _chapter(
    planned: PlannedChapter,
    outcome: Outcome,
    inputs: Sequence[Item],
    printed: Mapping[str, Sequence[Item]],
    glossary: Glossary,
    titles: Mapping[str, Cell],
    changed: set[str],
) -> Chapter:
    heading = outcome.document.report
    numbering = ChapterNumbering(planned.number, glossary, numbers_entries=heading.layout == "gost")
    elements: tuple[ReportElement, ...] = ()
    if planned.key == "purpose":
        elements = tuple(map(Paragraph, _paragraphs(heading.purpose))) or tuple(
            stated_by_default(outcome, titles)
        )
    elif planned.key == "structure" and outcome.document.structure:
        elements = (_description(outcome.document.structure, numbering, changed),)
    elif planned.key == "inputs":
        elements = with_references(
            tuple(with_definitions(numbering.elements(inputs, changed=changed), outcome))
        )
    numbers = planned.section_numbers
    sections = tuple(
        Section(
            name=block.name,
            method=block.method,
            number=numbers[block.name],
            title=titles[block.name],
            notes=_paragraphs(block.note),
            elements=with_references(numbering.elements(printed[block.name], block.file_stem)),
            changed=block.name in changed,
        )
        for block in planned.blocks
    )
    return Chapter(planned.key, planned.number, planned.title, elements, sections, planned.appendix)


def _description(
    structure: Structure, numbering: ChapterNumbering, changed: set[str]
) -> StructureDescription:
    return StructureDescription(
        name=structure.name,
        paragraphs=_paragraphs(structure.description),
        assumptions=structure.assumptions,
        drawing=structure.drawing,
        number=numbering.next_number("figure") if structure.drawing else "",
        changed=STRUCTURE in changed,
    )


def _paragraphs(text: str | None) -> tuple[str, ...]:
    return tuple(line.strip() for line in (text or "").splitlines() if line.strip())
