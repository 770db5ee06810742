"""Read one revision of a calculation from a spec, an output folder or a PDF."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, JsonValue, ValidationError, field_validator

from probare.building import names
from probare.engine.checked_spec import PathLike, Spec
from probare.errors import InputError, Problem
from probare.numerics.graphs import reachable
from probare.results import Results, json_text
from probare.spec.document import STAGES


class RecordedFile(BaseModel):
    name: str
    sha256: str
    size: int
    attachment: str | None


class _Hash(BaseModel):
    sha256: str


class Record(BaseModel):
    """This is the content of inputs.json. The file may be untrusted, so its shape is checked."""

    format: Literal[1]
    versions: dict[str, str]
    seed: int
    spec: _Hash
    inputs: list[RecordedFile]
    uses: dict[str, list[str]]
    definition: dict[str, JsonValue]

    @field_validator("versions")
    @classmethod
    def _made_by_probare(cls, versions: dict[str, str]) -> dict[str, str]:
        if "probare" not in versions:
            raise ValueError("the version of Probare is missing")
        return versions

    @classmethod
    def parse(cls, content: bytes) -> Self:
        try:
            return cls.model_validate_json(content)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))
            raise ValueError(
                f"{names.RECORD} is damaged, or from a later Probare ({place}: {first['msg']})"
            ) from None

    def section(self, name: str) -> dict[str, Any]:
        entries = self.definition.get(name)
        return entries if isinstance(entries, dict) else {}

    def fields(self, name: str) -> dict[str, Any]:
        """Return a parameter or block as it was written, in its long form; empty if there is none."""
        for entries in map(self.section, ("parameters", *STAGES)):
            if name in entries:
                return entries[name] if isinstance(entries[name], dict) else {"value": entries[name]}
        return {}

    def upstream(self, name: str) -> set[str]:
        """Return a name together with all the names that it depends on."""
        return reachable([name], lambda each: self.uses.get(each, ()))


@dataclass(frozen=True)
class Revision:
    record: Record
    results: Results

    def draws(self, block: str) -> bool:
        """Tell whether a block is itself a sampling solver. Only those output `converged` with `cov`."""
        return {"converged", "cov"} <= self.results.blocks.get(block, {}).keys()

    def stored(self) -> bytes:
        """Return the revision as the content of previous.json."""
        parts = {"inputs": self.record.model_dump(), "results": json.loads(self.results.to_json())}
        return json_text(parts).encode()

    @classmethod
    def from_stored(cls, content: bytes) -> Self:
        try:
            parts = json.loads(content)
            return cls.parse(json.dumps(parts["inputs"]).encode(), json.dumps(parts["results"]).encode())
        except (ValueError, KeyError, TypeError, RecursionError):
            raise ValueError(f"{names.PREVIOUS} is damaged") from None

    @classmethod
    def parse(cls, record: bytes, results: bytes) -> Self:
        """Read a revision from its inputs.json and results.json. Raises ValueError if either is malformed."""
        return cls(Record.parse(record), Results.from_json(results))


def read_revision(source: Spec | PathLike) -> Revision:
    """A spec is calculated; a folder or a PDF gives the results as they were issued."""
    if isinstance(source, Spec):
        return _calculated(source)
    path = Path(source)
    if path.name in (names.RESULTS, names.RECORD, names.MANIFEST, names.HTML):
        path = path.parent
    try:
        if path.is_dir():
            return Revision.parse((path / names.RECORD).read_bytes(), (path / names.RESULTS).read_bytes())
        if path.suffix.lower() == ".pdf":
            from probare.review.report_file import ReportFile

            attachments = ReportFile(path).attachments
            if not {names.RECORD, names.RESULTS} <= attachments.keys():
                raise ValueError("this PDF carries no Probare results; printing or exporting drops them")
            return Revision.parse(attachments[names.RECORD], attachments[names.RESULTS])
    except (OSError, ValueError) as error:
        cause = (
            f"cannot read {Path(error.filename).name}: {error.strerror}"
            if isinstance(error, OSError)
            else error
        )
        hint = "give a spec, a folder that probare build wrote, or its PDF"
        raise InputError([Problem(str(path), None, "", str(cause), hint)]) from None
    return _calculated(path)


def _calculated(source: Spec | Path) -> Revision:
    from probare.building.artefacts import record_of, results_of
    from probare.building.software import versions
    from probare.engine.loading import read_spec
    from probare.engine.runner import Runner

    spec = source._loaded if isinstance(source, Spec) else read_spec(source)
    outcome = Runner(spec).run()
    return Revision(Record.model_validate(record_of(spec, outcome, versions(pdf=False))), results_of(outcome))
