"""The commands diff, verify, sign and validate."""

import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from probare.cli.exits import NOT_PASSED, OK
from probare.cli.terminal import print_rows, progress_display, say, say_json, say_status, shown

if TYPE_CHECKING:
    from probare.changes import Diff, ResultChange

PASSWORD_VARIABLE = "PROBARE_KEY_PASSWORD"


class Role(StrEnum):
    preparer = "preparer"
    checker = "checker"
    approver = "approver"


class ReportLanguage(StrEnum):
    en = "en"
    ru = "ru"


def diff(
    old: Annotated[Path, typer.Argument(help="A spec, an output folder or a PDF.")],
    new: Annotated[Path, typer.Argument(help="Likewise.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show what changed between two revisions, and why."""
    from probare.review.diff import comparing

    changes = comparing.diff(old, new)
    if as_json:
        say_json(changes.to_json())
    else:
        _print_changes(changes)


def _print_changes(changes: "Diff") -> None:
    from probare.changes import corrections_in
    from probare.review.corrections.listed import explanation_of, title_of

    other_release = any(change.field == "probare" for change in changes.software)

    def corrected(keys: tuple[str, ...]) -> str:
        return f"corrected: {', '.join(map(title_of, keys))}" if keys else ""

    def reason(change: "ResultChange") -> str:
        known = [
            f"depends on {', '.join(change.causes)}" if change.causes else "",
            corrected(change.corrections),
        ]
        if not any(known) and other_release and not (change.old and change.new):
            return "given by only one of the two releases"
        return "; ".join(filter(None, known)) or "depends on no changed input"

    def percent(relative: float | None) -> str:
        return "" if relative is None else f"{100 * relative:+.3g} %"

    def arrow(old: str | None, new: str | None) -> str:
        return f"{old or '(none)'} -> {new or '(none)'}"

    parts: dict[str, list[tuple[str, ...]]] = {
        "Corrections since the older release": [
            (
                title_of(key),
                f"{explanation_of(key)} {'A verdict changes' if flips else 'No verdict changes'}.",
            )
            for key, flips in corrections_in(changes).items()
        ],
        "Verdicts flipped": [
            (c.block or "(report)", arrow(c.old, c.new), corrected(c.corrections)) for c in changes.verdicts
        ],
        "Inputs changed": [(c.field, arrow(c.old, c.new)) for c in changes.inputs if not c.wording],
        "Results moved": [
            (
                c.name,
                arrow(shown(c.old), shown(c.new)),
                percent(c.relative),
                reason(c),
            )
            for c in changes.results
        ],
        "New warnings": [(warning.block, warning.message) for warning in changes.warnings_added],
        "Warnings gone": [(warning.block, warning.message) for warning in changes.warnings_removed],
        "Wording changed": [(c.field, arrow(c.old, c.new)) for c in changes.inputs if c.wording],
        "Software changed": [(c.field, arrow(c.old, c.new)) for c in changes.software],
    }
    if not changes:
        say("No changes in the inputs or the results.")
    for title, rows in parts.items():
        if rows:
            say(f"{title}:")
            print_rows(rows, "  ")


def verify(
    pdf: Annotated[Path, typer.Argument(help="A report.")],
    data: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A data file that was too large to attach; repeatable."),
    ] = None,
    trust: Annotated[
        list[Path] | None, typer.Option(metavar="CERT", help="A PEM or DER certificate to trust; repeatable.")
    ] = None,
    template: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Your own copy of a template that the report uses; repeatable."),
    ] = None,
) -> None:
    """Recompute a report from its PDF, and check its signatures."""
    from probare.review.verify.verifying import verify_with_progress

    with progress_display() as progress:
        verification = verify_with_progress(pdf, data or [], trust or [], template or [], progress)
    for finding in verification.findings:
        say_status(finding.status, f"{finding.subject}: {finding.message}", 11)
    say(f"{pdf} is {'confirmed' if verification.confirmed else 'NOT confirmed'}.")
    raise typer.Exit(OK if verification.confirmed else NOT_PASSED)


def sign(
    pdf: Annotated[Path, typer.Argument(help="A report.")],
    key: Annotated[
        Path,
        typer.Option(
            metavar="P12",
            help=f"A PKCS#12 key. Its password is asked for, or taken from {PASSWORD_VARIABLE}.",
        ),
    ],
    role: Annotated[Role | None, typer.Option(help="Default: the first that has not signed.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="PDF", help="Default: in place.")
    ] = None,
    timestamp: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Get a time stamp from this RFC 3161 server. Default: no network."),
    ] = None,
) -> None:
    """Add a PAdES signature to a report."""
    from probare.errors import InputError, Problem
    from probare.review.sign import signing
    from probare.review.sign.signatures import can_sign

    password = os.environ.get(PASSWORD_VARIABLE)
    try:
        signer = signing.load_key(key, password or "")
    except InputError:
        if password is not None or not key.is_file() or not can_sign():
            raise
        try:
            password = typer.prompt(f"Password for {key}", hide_input=True, err=True)
        except typer.Abort:
            hint = f"type it, or set {PASSWORD_VARIABLE}"
            raise InputError([Problem(str(key), None, "", "this key needs a password", hint)]) from None
        signer = signing.load_key(key, password)
    signed_as = signing.sign(pdf, signer, role and role.value, output or pdf, timestamp)
    stamped = ", with a time stamp" if timestamp else ""
    say(f"Signed {output or pdf} as {signed_as}{stamped}: {signer.subject_name}")


def validate(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR")] = Path("reports/validation"),
    language: ReportLanguage = ReportLanguage.en,
    no_pdf: Annotated[bool, typer.Option("--no-pdf", help="CSV only.")] = False,
) -> None:
    """Run the published examples and write a validation report."""
    from probare.review.validation.document import write_validation
    from probare.review.validation.running import run_examples

    with progress_display() as progress:
        examples = run_examples(progress)
        written = write_validation(examples, output, language.value, pdf=not no_pdf)
    for example in examples:
        misprints = sum(figure.explained for figure in example.figures)
        counts = f"{len(example.figures)} value(s), {misprints} differing from print for a known reason"
        say_status("pass" if example.passed else "fail", f"{example.name}: {example.error or counts}", 4)
    say(f"Wrote {written}")
    raise typer.Exit(OK if all(example.passed for example in examples) else NOT_PASSED)
