"""Make the files of an output folder in memory, from a calculated spec."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from probare import limits
from probare.building import names
from probare.building.folder import sha256
from probare.building.printer import Printer
from probare.engine.loading import Loaded
from probare.engine.runner import Progress, no_progress
from probare.errors import Refusal
from probare.formula.quantity import Quantity
from probare.report.html.tables import csv_bytes
from probare.report.language import Language
from probare.results import BlockWarning, Results, Value, json_text, stored_outputs
from probare.spec.values import Listing, Output
from probare.version import FORMAT
from probare.worksheet.items import Table
from probare.worksheet.outcome import Outcome

if TYPE_CHECKING:
    from probare.changes import Diff
    from probare.report.document.model import Report
    from probare.report.pdf.writing import Attachment


@dataclass(frozen=True)
class Comparison:
    """`stored` is the previous revision as it is attached; `heading` is its `report:` mapping."""

    diff: "Diff"
    heading: Mapping[str, Any]
    stored: bytes


@dataclass(frozen=True)
class UnprintedReport:
    """A report before the costly layout of its pages. `drawings` are SVG files by their names."""

    html: str
    drawings: Mapping[str, str]
    attachments: Sequence["Attachment"]


def results_of(outcome: Outcome) -> Results:
    english = Language("en")
    return Results(
        outcome.verdict,
        {
            b.name: {name: _value(output) for name, output in b.sheet.result.outputs.items()}
            for b in outcome.blocks
        },
        tuple(
            BlockWarning(b.name, english.text(warning))
            for b in outcome.blocks
            for warning in b.sheet.warnings
        ),
    )


def _value(output: Output) -> Value:
    match output:
        case Quantity(magnitude, unit):
            return Value(float(magnitude), str(unit))
        case Listing(values, unit):
            return Value(values.tolist(), str(unit))
        case tuple():
            return Value([_value(item).value for item in output], "")
    return Value(output, "")


def record_of(spec: Loaded, outcome: Outcome, versions: Mapping[str, str]) -> dict[str, Any]:
    """Return the content of inputs.json, which is all that `diff` and `verify` need to know of the inputs."""
    inputs, room = [], limits.ATTACHMENTS_TOTAL_BYTES
    for number, file in enumerate(outcome.files, 1):
        fits = file.size <= min(limits.ATTACHMENT_BYTES, room)
        room -= file.size if fits else 0
        attached_as = (
            f"input-{number}-{re.sub(r'[^A-Za-z0-9._-]', '_', file.base_name)[-60:]}" if fits else None
        )
        inputs.append(
            {"name": file.name, "sha256": file.sha256, "size": file.size, "attachment": attached_as}
        )
    return {
        "format": FORMAT,
        "versions": dict(versions),
        "seed": outcome.document.report.seed,
        "spec": {"sha256": sha256(outcome.spec)},
        "inputs": inputs,
        "uses": {name: list(definition.needs) for name, definition in spec.definitions.items()},
        "definition": spec.as_written,
    }


def stage_files(outcome: Outcome, results: Results) -> dict[str, bytes]:
    """Make each block's JSON and CSV files."""
    files = {}
    language = Language(outcome.document.report.language)
    for block in outcome.blocks:
        record = {
            "format": FORMAT,
            "block": block.name,
            "method": block.method,
            "uses": list(block.needs),
            "results": stored_outputs(results.blocks[block.name]),
            "warnings": [warning.message for warning in results.warnings if warning.block == block.name],
        }
        files[f"{block.file_stem}.json"] = json_text(record).encode()
        tables = (item for item in block.sheet.items if isinstance(item, Table))
        files |= {f"{block.file_stem}.{table.name}.csv": csv_bytes(table, language) for table in tables}
    return files


def composed(outcome: Outcome, results: bytes, record: bytes, comparison: Comparison | None) -> "Report":
    """Arrange the report, whose provenance lists `results` and what `record` names."""
    from probare.report.document.compose import compose
    from probare.report.document.model import Provenance

    attached_as = _attached_as(record)
    listed = [(names.SPEC, sha256(outcome.spec), True)]
    listed += [(file.base_name, file.sha256, attached_as[file.name] is not None) for file in outcome.files]
    listed += [(name, sha256(content), True) for name, content in _derived(results, comparison).items()]
    provenance = Provenance(dict(json.loads(record)["versions"]), tuple(listed))
    if comparison:
        return compose(outcome, provenance, comparison.diff, comparison.heading)
    return compose(outcome, provenance)


def _attached_as(record: bytes) -> dict[str, Any]:
    return {entry["name"]: entry["attachment"] for entry in json.loads(record)["inputs"]}


def _derived(results: bytes, comparison: Comparison | None) -> dict[str, bytes]:
    return {names.RESULTS: results} | ({names.PREVIOUS: comparison.stored} if comparison else {})


def report_files(
    outcome: Outcome,
    results: bytes,
    record: bytes,
    comparison: Comparison | None,
    progress: Progress = no_progress,
    printer: Printer | None = None,
) -> dict[str, bytes]:
    """Make the PDF, the HTML and the figures. `results` and `record` are attached as they are."""
    from probare.report.pdf.writing import write_pdf

    progress("report", None)
    printer = printer or Printer()
    report = unprinted_report(outcome, results, record, comparison, printer)
    _refuse_too_many_pages(report.html)
    progress("PDF", None)
    figures = {name: svg.encode() for name, svg in report.drawings.items()}
    pdf = printer.call(write_pdf, report.html, report.attachments)
    return figures | {names.HTML: report.html.encode(), names.PDF: pdf}


def unprinted_report(
    outcome: Outcome,
    results: bytes,
    record: bytes,
    comparison: Comparison | None,
    printer: Printer | None = None,
) -> UnprintedReport:
    from probare.report import fonts
    from probare.report.html import sandbox
    from probare.report.html.report import report_page
    from probare.report.pdf.writing import Attachment

    printer = printer or Printer()
    attachments, attached_as = [Attachment(names.SPEC, outcome.spec, "Source")], _attached_as(record)
    for file in outcome.files:
        if attached_as[file.name]:
            attachments.append(Attachment(attached_as[file.name], file.read(), "Source"))
    attachments += [
        Attachment(name, content, "Data") for name, content in _derived(results, comparison).items()
    ]
    attachments.append(Attachment(names.RECORD, record, "Supplement"))
    report = composed(outcome, results, record, comparison)
    fonts.MEASURED.update(printer.call(fonts.measured))
    sandbox.COMPILED.update(printer.call(sandbox.compiled_templates))
    page, drawings = report_page(report)
    return UnprintedReport(
        page.self_contained(printer.call(fonts.face_rules, page.signs)), drawings, attachments
    )


def _refuse_too_many_pages(html: str) -> None:
    """Refuse a report that is too long. Lines are counted, since pages are known only after the layout."""
    lines = sum(1 for _ in re.finditer(r"<(?:p|tr|svg)[ >]", html))
    if lines > limits.REPORT_LINES:
        cause = (
            f"the report has {lines} paragraphs, formulas and rows, and the limit is {limits.REPORT_LINES}"
        )
        raise Refusal(cause, "split the spec, or build with --no-pdf")
