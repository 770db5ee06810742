"""Build one spec into its output folder, through the cache, with a change sheet if asked."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from probare.building import names
from probare.building.build_store import BuildStore, BuiltFiles
from probare.building.digest import digest_of
from probare.building.folder import publish, sha256, with_manifest
from probare.building.printer import Printer, started_printer
from probare.engine.cache.entries import Cache
from probare.engine.checked_spec import PathLike
from probare.errors import InputError, Refusal
from probare.report.pdf.glyphs import MissingSigns
from probare.report.pdf.pango import installed_pango
from probare.results import Results, json_text
from probare.spec.files import Files, spec_bytes

if TYPE_CHECKING:
    from probare.building.artefacts import Comparison


@dataclass(frozen=True)
class Build:
    """This is what `build` returns: the results, and where they were written.

    `recalculated` names the blocks that did not come from the cache. `kept` are files that were in the
    way and were renamed rather than overwritten, such as a signed report.
    """

    folder: Path
    results: Results
    recalculated: tuple[str, ...]
    kept: tuple[Path, ...]
    _output: BuiltFiles = field(repr=False, compare=False)


class PreviousRevision(Protocol):
    """The revision that a change sheet refers to."""

    def stored(self) -> bytes: ...

    def comparison(self, record: Mapping[str, Any], results: Results) -> "Comparison": ...


@dataclass(frozen=True)
class Options:
    """`print_aside` lets a second process print the PDF, which pays if this one makes only one report."""

    pdf: bool = True
    previous: PreviousRevision | None = None
    cache: bool = True
    print_aside: bool = False


class Job:
    """A job builds one spec. Afterwards, even if it failed, `files.sought` holds the paths that it
    looked at.
    """

    def __init__(
        self,
        path: Path,
        options: Options,
        progress: Callable[[str, float | None], None] = lambda task, share: None,
        files: Files | None = None,
    ) -> None:
        self.path, self.options, self.progress = path, options, progress
        self.files = files or Files(path.parent)
        self.cache = Cache() if options.cache else None
        self.recalculated: tuple[str, ...] = ()

    def run(self, output: PathLike | None, content: bytes | None = None) -> Build:
        folder = Path("reports", self.path.stem) if output is None else Path(output)
        content = spec_bytes(self.path) if content is None else content
        previous = self.options.previous and sha256(self.options.previous.stored())
        pango = installed_pango() if self.options.pdf else None
        store = self.cache and BuildStore(self.cache, content, self.files, pango, previous)
        made = store.get() if store else None
        aside = made is None and self.options.pdf and self.options.print_aside
        with started_printer() if aside else contextlib.nullcontext(Printer()) as printer:
            if made is None:
                made = self._make(content, printer)
                printer.dismiss()  # its process ends while the files are written
                if store:
                    store.put(made)
            kept = publish(folder, made.files)
        return Build(
            folder, Results.from_json(made.files[names.RESULTS]), self.recalculated, tuple(kept), made
        )

    def _make(self, content: bytes, printer: Printer) -> BuiltFiles:
        from probare.building import artefacts
        from probare.building.missing_signs import places_of
        from probare.building.software import versions
        from probare.engine.cache.block_store import BlockStore
        from probare.engine.loading import read_spec
        from probare.engine.runner import Runner

        spec = read_spec(self.path, self.files, content)
        blocks = BlockStore(spec, self.cache) if self.cache else None
        outcome = Runner(spec, self.progress, blocks).run()
        self.recalculated = tuple(b.name for b in outcome.blocks if not (blocks and b.name in blocks.reused))
        results = artefacts.results_of(outcome)
        record = artefacts.record_of(spec, outcome, versions(pdf=self.options.pdf))
        files = {names.RESULTS: results.to_json().encode(), names.RECORD: json_text(record).encode()}
        files |= artefacts.stage_files(outcome, results)
        comparison = None
        if self.options.previous:
            comparison = self.options.previous.comparison(record, results)
            files[names.CHANGES] = comparison.diff.to_json().encode()
        if self.options.pdf:
            try:
                attached = files[names.RESULTS], files[names.RECORD]
                files |= artefacts.report_files(outcome, *attached, comparison, self.progress, printer)
            except MissingSigns as missing:
                raise InputError(places_of(missing, spec, outcome.files)) from None
            except Refusal as refusal:
                raise InputError(spec.problems_of(refusal)) from None
        particulars = {key: record[key] for key in ("versions", "seed", "spec", "inputs")}
        return BuiltFiles(with_manifest(files, **particulars), digest_of(outcome))
