"""Read a spec file, find every fault that its text shows, and put its definitions in order."""

import graphlib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from probare import limits
from probare.engine.arrangement import chapter_problems, summary_problems
from probare.engine.includes import IncludeReader, SourceFile, with_paths_moved
from probare.errors import InputError, Problem, Refusal, quoted, suggest
from probare.formula.parser import NAME
from probare.formula.tree import PI
from probare.methods.registry import method_named, named_calculation, usual_stages
from probare.numerics.graphs import reachable
from probare.spec.document import STAGES, Document, IncludedFile
from probare.spec.faults import Faults, located, validated
from probare.spec.files import Files, InputFile, spec_bytes
from probare.spec.parameters import Parameter, resolve_parameter
from probare.spec.scope import Pending, Scope
from probare.spec.values import Named
from probare.spec.yaml_source import Source, read_yaml
from probare.worksheet.method import Method

PARAMETERS, TABLES, CALCULATIONS = "parameters", "tables", "calculations"
# The sections that a library may hold too.
SHARED_SECTIONS = (PARAMETERS, TABLES, CALCULATIONS)


@dataclass(frozen=True)
class Definition:
    """A parameter, table, calculation or block as it was written, under the key `section` of the file `origin`."""

    name: str
    section: str
    raw: Any
    origin: SourceFile
    needs: tuple[str, ...] = ()
    files: tuple[InputFile, ...] = ()

    @property
    def method(self) -> str:
        return "" if self.section in SHARED_SECTIONS else str(self.raw["method"])

    def resolve(self, scope: Scope) -> Parameter | Method:
        """Validate with the values that `scope` has. Raises Refusal, or Pending if it lacks some."""
        if self.section == PARAMETERS:
            return resolve_parameter(self.name, self.raw, scope)
        if self.section == TABLES:
            from probare.spec.tables import resolve_table

            return resolve_table(self.name, self.raw, scope, self.origin.source, self.origin.name)
        if self.section == CALCULATIONS:
            return Parameter(self.name, named_calculation(self.name, self.raw, scope))
        if not isinstance(self.raw, dict) or not isinstance(self.raw.get("method"), str):
            raise Refusal("a block needs a method", "write {method: ..., its fields}; see probare methods")
        if self.method not in usual_stages():
            hint = suggest(self.method, usual_stages(), "methods")
            raise Refusal(f"there is no method {quoted(self.method)}", hint, field="method")
        fields = {key: value for key, value in self.raw.items() if key != "method"}
        method = method_named(self.method)
        scope.takes_random = method.deterministic
        block = validated(method, fields, scope)
        if not scope.complete:
            raise Pending
        if scope.draws is None or not scope.draws.shape:
            block.check_values()
        return block


@dataclass
class Loaded:
    """A spec as far as it could be read.

    `order` leaves out whatever lies on a cycle, and what a library defines but the spec does not use.
    `report` holds the fields of the heading, the libraries' defaults included.
    """

    content: bytes
    source: Source
    files: Files
    document: Document | None = None
    definitions: dict[str, Definition] = field(default_factory=dict)
    references: dict[str, str] = field(default_factory=dict)
    report: dict[str, Any] = field(default_factory=dict)
    order: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # The names that each included file sees: its own, and those of the files that it includes.
    visible: dict[SourceFile, set[str]] = field(default_factory=dict)

    def scope(self, owner: str, values: Mapping[str, Named]) -> Scope:
        origin = self.definitions[owner].origin if owner else None
        if origin is None or not origin.name:
            names: Collection[str] = self.definitions.keys()
            heading, folder = self.report, ""
        else:
            names, heading, folder = self.visible[origin], origin.section("report"), origin.folder
        return Scope(
            owner, names, values, self.files, heading.get("language") == "ru", folder, self.references
        )

    def problems_of(self, refusal: Refusal, *place: str, source: Source | None = None) -> Iterator[Problem]:
        """Place a refusal: in the definition that `place` names by its section and name, or in the spec."""
        source = source or (self.definitions[place[1]].origin.source if place else self.source)
        for location, fault in located(refusal):
            problem = source.problem((*place, *location), fault.cause, fault.hint)
            if fault.file:
                path = str(Path(self.source.file).parent / fault.file)
                problem = Problem(path, fault.line, problem.field, fault.cause, fault.hint)
            yield problem

    @property
    def as_written(self) -> dict[str, Any]:
        """The spec's data, with whatever it takes from its libraries written in."""
        data = dict(self.source.data)
        for definition in self.definitions.values():
            if definition.origin.name:
                data[definition.section] = (data.get(definition.section) or {}) | {
                    definition.name: with_paths_moved(definition.raw, definition.origin.folder)
                }
        return data | {
            key: value for key, value in (("report", self.report), ("references", self.references)) if value
        }

    @property
    def summary(self) -> tuple[str, ...]:
        return (self.document and self.document.summary) or ()

    def upstream(self, *names: str, held: Collection[str] = ()) -> set[str]:
        """These names and all that they depend on, looking no further back than the `held` ones."""
        return reachable(names, lambda name: () if name in held else self.definitions[name].needs)


def read_spec(path: Path, files: Files | None = None, content: bytes | None = None) -> Loaded:
    """Read a spec, and leave its faults in `problems`.

    Raises InputError only if the file is no YAML mapping or is too large.
    """
    content = spec_bytes(path) if content is None else content
    source = read_yaml(content, str(path))
    if not isinstance(source.data, dict):
        hint = "a spec starts with format: 1 and report:; probare init writes an example"
        raise InputError([Problem(str(path), 1, "", "this is not a spec", hint)])
    spec = Loaded(content, source, files or Files(path.parent), problems=list(source.problems))
    main = SourceFile("", source)
    _read_headings(spec, main)
    for file in main.with_included():
        _collect(spec, file)
        _collect_references(spec, file, main)
    _refuse_too_many_blocks(spec)
    for file in main.with_included()[:-1]:
        inside = file.with_included()
        spec.visible[file] = {name for name, each in spec.definitions.items() if each.origin in inside}
    for definition in list(spec.definitions.values()):
        _trace(spec, definition)
    _check_arrangement(spec)
    summarised = {name.partition(".")[0] for name in spec.summary}
    used = spec.upstream(
        *(name for name, each in spec.definitions.items() if each.origin is main or name in summarised)
    )
    spec.definitions = {name: each for name, each in spec.definitions.items() if name in used}
    _sort(spec)
    return spec


def _refuse_too_many_blocks(spec: Loaded) -> None:
    blocks = [each for each in spec.definitions.values() if each.section in STAGES]
    if len(blocks) > limits.BLOCKS:
        first = blocks[limits.BLOCKS]
        cause = f"the spec has {len(blocks)} blocks, and the limit is {limits.BLOCKS}"
        hint = "repeat like blocks with a schedule, or split the spec"
        raise InputError([spec.source.problem((first.section, first.name), cause, hint)])


def _check_arrangement(spec: Loaded) -> None:
    if spec.document:
        blocks = [name for name, each in spec.definitions.items() if each.section in STAGES]
        spec.problems += chapter_problems(spec.document.chapters, blocks, spec.source)
        spec.problems += summary_problems(spec.summary, spec.definitions, spec.source)


def _read_headings(spec: Loaded, main: SourceFile) -> None:
    """Read the included files, and check everything outside the definitions."""
    reader = IncludeReader(main, spec.files, spec.problems)
    reader.read(main)
    for file in main.with_included()[:-1]:
        if stage := next((stage for stage in STAGES if stage in file.source.data), None):
            hint = "a library holds parameters, tables, calculations, references and defaults for report"
            spec.problems.append(file.source.problem((stage,), "an included file cannot hold blocks", hint))
            continue
        try:
            validated(IncludedFile, file.source.data, spec.scope("", {}))
        except Refusal as refusal:
            spec.problems += spec.problems_of(refusal, source=file.source)
    fields = reader.report_fields(main)
    spec.report = {key: value for key, (value, _) in fields.items()}
    has_defaults = any(giver is not main for _, giver in fields.values())
    try:
        data = main.source.data | {"report": spec.report} if has_defaults else main.source.data
        spec.document = validated(Document, data, spec.scope("", {}))
    except Refusal as refusal:
        for location, fault in located(refusal):
            giver = (
                fields[str(location[1])][1]
                if location[:1] == ("report",) and location[1:2] and location[1] in fields
                else main
            )
            spec.problems += spec.problems_of(Faults([(location, fault)]), source=giver.source)


def _collect_references(spec: Loaded, file: SourceFile, main: SourceFile) -> None:
    for key, text in file.section("references").items():
        if not re.fullmatch(NAME, key):
            fault = (
                f"{quoted(key)} cannot be the key of a reference",
                "use letters, digits and _, and no digit first",
            )
        elif key in spec.references:
            first = next(other for other in main.with_included() if key in other.section("references"))
            fault = (
                f"{quoted(key)} is also defined at {first.place('references', key)}",
                "rename one, or keep one",
            )
        else:
            spec.references[key] = " ".join(str(text).split())
            continue
        spec.problems.append(file.source.problem(("references", key), *fault))


def _collect(spec: Loaded, file: SourceFile) -> None:
    folded_blocks: dict[str, str] = {}
    for section in (*SHARED_SECTIONS, *(() if file.name else STAGES)):
        for name, raw in file.section(section).items():
            fault: tuple[str, str] | None = None
            twin = (
                folded_blocks.setdefault(f"{section}/{name.casefold()}", name) if section in STAGES else name
            )
            if not re.fullmatch(NAME, name) or not name.isidentifier() or len(name) > limits.NAME_LENGTH:
                rule = f"use up to {limits.NAME_LENGTH} letters, digits and _, and no digit first"
                fault = f"{quoted(name)} cannot be a name", rule
            elif name in (PI, "π"):
                fault = "pi is the constant 3.14159...", "choose another name"
            elif first := spec.definitions.get(name):
                place = first.origin.place(first.section, name)
                used = f"{quoted(name)} is already used under {first.section}, at {place}"
                fault = used, "parameters, tables, calculations and blocks share one namespace; rename one"
            elif twin != name:
                fault = (
                    f"{quoted(name)} and {quoted(twin)} differ only in case",
                    "their files would clash; rename one",
                )
            if fault:
                spec.problems.append(file.source.problem((section, name), *fault))
            spec.definitions.setdefault(name, Definition(name, section, raw, file))


def _trace(spec: Loaded, definition: Definition) -> None:
    scope = spec.scope(definition.name, {})
    try:
        definition.resolve(scope)
    except Pending:
        pass
    except Refusal as refusal:
        spec.problems += spec.problems_of(refusal, definition.section, definition.name)
    files = tuple(scope.used_files.values())
    spec.definitions[definition.name] = replace(definition, needs=tuple(scope.needs), files=files)


def _sort(spec: Loaded) -> None:
    graph = {name: definition.needs for name, definition in spec.definitions.items()}
    on_cycles: set[str] = set()
    while True:
        try:
            order = list(graphlib.TopologicalSorter(graph).static_order())
            break
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            cause = f"these depend on each other in a circle: {' -> '.join(cycle)}"
            first = spec.definitions[cycle[0]]
            place = first.section, first.name
            spec.problems.append(
                first.origin.source.problem(place, cause, "give one of them a value of its own")
            )
            on_cycles.update(cycle)
            graph |= dict.fromkeys(cycle, ())
    spec.order = [name for name in order if name not in on_cycles]
