"""The commands check and build."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from probare.cli.exits import BAD_INPUT, exit_code, reported
from probare.cli.terminal import phrase, print_build, progress_display, say, say_status

if TYPE_CHECKING:
    from probare.building.job import Options


def check(spec: Annotated[Path, typer.Argument(help="The YAML spec.")]) -> None:
    """Find the faults in a spec and its data; write nothing."""
    from probare.engine.loading import read_spec
    from probare.engine.runner import Runner

    with progress_display() as progress:
        left = Runner(read_spec(spec), progress).check(inputs_only=True)
    say(f"{spec}: no faults found.")
    if left:
        say(f"Not calculated, so a build may still find faults in: {', '.join(left)}.")


def build(
    specs: Annotated[list[Path], typer.Argument(metavar="SPEC...", help="One YAML spec, or many.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Default: reports/<spec name>. Many specs go inside it."
        ),
    ] = None,
    no_pdf: Annotated[bool, typer.Option("--no-pdf", help="Results only: no PDF, HTML or figures.")] = False,
    previous: Annotated[
        Path | None, typer.Option(metavar="OLD", help="An earlier spec, folder or PDF, for a change sheet.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Build again on each save, until Ctrl-C.")] = False,
    jobs: Annotated[int, typer.Option(min=1, metavar="N", help="Specs to build at a time.")] = 1,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")] = False,
) -> None:
    """Calculate specs and write their reports."""
    from probare.api import read_previous
    from probare.building.job import Job, Options

    if len(specs) > 1 and (previous or watch):
        say("--previous and --watch take one spec", error=True)
        raise typer.Exit(BAD_INPUT)
    options = Options(
        not no_pdf, read_previous(previous), not no_cache, print_aside=len(specs) == 1 and not watch
    )
    if len(specs) > 1:
        raise typer.Exit(_build_many(specs, output or Path("reports"), options, jobs))
    if watch:
        _watch(specs[0], output, options)
    with progress_display() as progress:
        built = Job(specs[0], options, progress).run(output)
    print_build(built, pdf=options.pdf, cache=options.cache)
    raise typer.Exit(exit_code(built.results.verdict))


def _build_many(specs: list[Path], root: Path, options: "Options", jobs: int) -> int:
    from probare.building.register import REGISTER, build_all, write_register

    entries = []
    for entry in build_all(specs, root, options, jobs):
        entries.append(entry)
        warnings = f"  ({phrase(entry.language, 'warnings', count=entry.warnings)})" if entry.warnings else ""
        say_status(entry.verdict, entry.spec + warnings, 12, language=entry.language)
        if entry.message:
            say(entry.message, error=True)
    write_register(entries, specs, root)
    say(f"Wrote {root / REGISTER}")
    return max(exit_code(entry.verdict) for entry in entries)


def _watch(spec: Path, output: Path | None, options: "Options") -> None:
    from probare.building.job import Job
    from probare.building.watching import wait_for_change
    from probare.spec.files import Files, stamp

    try:
        while True:
            files, saved = Files(spec.parent), stamp(spec)
            try:
                with progress_display() as progress:
                    built = Job(spec, options, progress, files).run(output)
                print_build(built, pdf=options.pdf, cache=options.cache)
            except Exception as error:
                reported(error)
            say("Watching for changes; Ctrl-C stops.")
            wait_for_change({spec: saved, **files.sought})
    except KeyboardInterrupt:
        raise typer.Exit from None
