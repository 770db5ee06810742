"""Check a system's logic as a spec writes it, and turn it into one circuit of failures."""

import graphlib
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from probare import limits
from probare.errors import Refusal, quoted, suggest
from probare.formula.parser import NAME
from probare.methods.systems.decision_diagram.gates import Gate
from probare.methods.systems.structures.logic_parser import VOTE, Clause, Logic, names_in, parse_logic
from probare.numerics.graphs import reachable
from probare.spec.faults import Faults
from probare.spec.fields import Count, Custom, Model, text_of
from probare.spec.scope import Scope
from probare.spec.values import BlockResult, Formula, RandomVariable
from probare.spec.yaml_source import Location

_MOST_FAULTS = 20
_MOST_INPUTS = 50 * limits.SYSTEM_ELEMENTS

LogicField = Annotated[Logic, Custom(lambda raw, _: parse_logic(text_of(raw, "logic")), "logic")]


@dataclass(frozen=True)
class Common:
    """This is a name in `common`, with the variables `behind` it: itself, or those of a sum or a formula."""

    name: str
    behind: frozenset[str]


def _common(raw: Any, scope: Scope) -> Common:
    name = text_of(raw, "the name of a random variable")
    named: object = scope.get(name) if name in scope.names else None
    variables: list[RandomVariable] = []
    if isinstance(named, BlockResult):
        if named.model:
            variables += named.model.variables.values()
        named = named.model.product_at_means if named.model else named.product
    if isinstance(named, Formula):
        variables += named.random.values()
    elif isinstance(named, RandomVariable):
        variables.append(named)
    return Common(name, frozenset(n for v in variables for n in v.names_behind) or frozenset({name}))


class Copied(Model):
    copies: Count | None = None
    """It stands for this many like ones."""
    arrangement: Literal["series", "parallel"] | None = None
    """Of the copies: in `series` all must work, in `parallel` one is enough."""
    common: tuple[Annotated[Common, Custom(_common, "name of a random variable")], ...] | None = None
    """The random variables that all copies share, such as a load. The rest are drawn afresh for each copy."""

    def draws_afresh(self, variable: str) -> bool:
        if self.common is None or (self.copies or 1) == 1:
            return False
        return not any(variable in common.behind for common in self.common)

    def check_copies(self) -> None:
        if self.copies is None:
            self.forbid("arrangement", "common", reason="without copies")
        elif self.copies != 1:
            self.require("arrangement", reason="with copies: series or parallel")


class Group(Copied):
    logic: LogicField
    """The group's logic, in the sense of `works` or `fails`. With no copies, write it in place of the mapping."""

    @model_validator(mode="after")
    def _common_needs_copies(self) -> Self:
        if self.copies is None:
            self.forbid("common", reason="without copies")
        return self


def _as_mapping(raw: Any) -> Any:
    return raw if isinstance(raw, dict) else {"logic": raw}


GroupField = Annotated[Group, BeforeValidator(_as_mapping, json_schema_input_type=Group | str)]


@dataclass(frozen=True)
class Wiring:
    """This is the logic as numbered gates.

    Element i is `sources[i]` of the spec; each copy of a group has its own elements.

    `labels` names every element, and the gates that are groups. `places` says for each element which copy it
    is in of each copied group around it, the innermost first.
    """

    gates: dict[int, Gate]
    sources: tuple[str, ...]
    labels: dict[int, str]
    places: tuple[tuple[tuple[str, int], ...], ...]


def check_names(field: str, top: Logic, elements: Collection[str], groups: Mapping[str, Group]) -> None:
    """Refuse names that are malformed, ambiguous, unknown or defined in a circle."""
    faults: list[tuple[Location, Refusal]] = []
    for section, names in (("elements", elements), ("groups", groups)):
        for name in names:
            is_name = re.fullmatch(NAME, name) and unicodedata.is_normalized("NFC", name)
            if not is_name or len(name) > limits.NAME_LENGTH or name == VOTE:
                rule = f"use up to {limits.NAME_LENGTH} letters, digits and _, no digit first, and not {VOTE}"
                faults.append(((section, name), Refusal(f"{quoted(name)} cannot be a name", rule)))
            elif section == "groups" and name in elements:
                faults.append(((section, name), Refusal(f"{quoted(name)} is also an element", "rename one")))
    uses: dict[Location, Logic] = {(field,): top}
    uses |= {("groups", name): group.logic for name, group in groups.items()}
    for place, logic in uses.items():
        for name in dict.fromkeys(names_in(logic)):
            if name not in elements and name not in groups and len(faults) < _MOST_FAULTS:
                hint = suggest(name, [*elements, *groups], "names")
                faults.append((place, Refusal(f"there is no element or group named {quoted(name)}", hint)))
    if faults:
        raise Faults(faults[:_MOST_FAULTS])
    _inner_first(groups)


def _inner_first(groups: Mapping[str, Group]) -> list[str]:
    graph = {name: [n for n in names_in(group.logic) if n in groups] for name, group in groups.items()}
    try:
        return list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        shown = cycle if len(cycle) <= 12 else [*cycle[:10], "...", cycle[-1]]
        cause = f"these groups depend on each other in a circle: {' -> '.join(shown)}"
        raise Refusal(cause, "a group cannot contain itself", field=f"groups.{cycle[0]}") from None


def used_names(top: Logic, groups: Mapping[str, Group]) -> set[str]:
    """Name the elements and groups that `top` depends on."""
    return reachable(names_in(top), lambda name: names_in(groups[name].logic) if name in groups else ())


def wire(top: Logic, elements: Collection[str], groups: Mapping[str, Group], *, works: bool) -> Wiring:
    """Turn the logic into gates over the `elements` and `groups` that it uses.

    With `works` it is the logic of success.
    """
    builder = _Builder(elements, works)
    for name in _inner_first(groups):
        builder.add_group(name, groups[name])
    builder.add(top)
    builder.refuse_leaks()
    return builder.finished()


class _Builder:
    """This builds the gates, numbered from limits.SYSTEM_ELEMENTS up since copies add elements on the way."""

    def __init__(self, elements: Collection[str], works: bool) -> None:
        self.works = works
        self.sources = list(elements)
        self.places: list[tuple[tuple[str, int], ...]] = [()] * len(elements)
        self.labels = dict(enumerate(elements))
        self.numbers = {name: number for number, name in self.labels.items()}
        self.gates: dict[int, Gate] = {}
        self.copied: list[tuple[str, int, list[int]]] = []
        self.copied_inputs = 0

    def gate(self, gate: Gate) -> int:
        number = limits.SYSTEM_ELEMENTS + len(self.gates)
        self.gates[number] = gate
        return number

    def add(self, logic: Logic) -> int:
        clause = Clause(1, (logic,)) if isinstance(logic, str) else logic
        inputs = tuple(self.numbers[p] if isinstance(p, str) else self.add(p) for p in clause.parts)
        gate = Gate(clause.needed, inputs, clause.negated)
        return self.gate(gate.dual if self.works else gate)

    def add_group(self, name: str, group: Group) -> None:
        number = self.numbers[name] = self.add(group.logic)
        self.labels[number] = name
        if group.copies is None or group.copies == 1:
            return
        inside = self.under(number)
        elements = sum(node not in self.gates for node in inside)
        self.copied_inputs += group.copies * sum(len(self.gates[n].inputs) for n in inside[elements:])
        total = len(self.sources) + (group.copies - 1) * elements
        if total > limits.SYSTEM_ELEMENTS or self.copied_inputs > _MOST_INPUTS:
            cause = f"these copies make the system too large; the limit is {limits.SYSTEM_ELEMENTS} elements"
            hint = "make the group a system block, and copy an element that is of it"
            raise Refusal(cause, hint, field=f"groups.{name}.copies")
        tops = (number, *(self.copy(inside, name, index) for index in range(2, group.copies + 1)))
        for node in inside[:elements]:
            self.places[node] += ((name, 1),)
        self.labels |= {node: f"{self.labels[node]}.1" for node in inside if node in self.labels}
        whole = self.numbers[name] = self.gate(Gate(1 if group.arrangement == "series" else len(tops), tops))
        self.labels[whole] = name
        self.copied.append((name, whole, inside))

    def under(self, top: int) -> list[int]:
        return sorted(reachable([top], lambda node: self.gates[node].inputs if node in self.gates else ()))

    def copy(self, nodes: list[int], group: str, index: int) -> int:
        twins: dict[int, int] = {}
        for node in nodes:
            if gate := self.gates.get(node):
                twins[node] = self.gate(Gate(gate.needed, tuple(twins[n] for n in gate.inputs), gate.negated))
            else:
                twins[node] = len(self.sources)
                self.sources.append(self.sources[node])
                self.places.append((*self.places[node], (group, index)))
            if node in self.labels:
                self.labels[twins[node]] = f"{self.labels[node]}.{index}"
        return twins[nodes[-1]]

    def refuse_leaks(self) -> None:
        """Refuse a name used both inside and outside a copied group, since it would not say which copy is
        meant.
        """
        users: dict[int, list[int]] = {}
        for number, gate in self.gates.items():
            for node in gate.inputs:
                users.setdefault(node, []).append(number)
        for name, whole, inside in self.copied:
            allowed = {whole, *inside}
            for node in inside:
                if not allowed.issuperset(users[node]):
                    shared = quoted(self.labels[node].partition(".")[0])
                    cause = f"{shared} is copied with this group, and is also used outside it"
                    hint = "keep what the copies share out of the group"
                    raise Refusal(cause, hint, field=f"groups.{name}")

    def finished(self) -> Wiring:
        return Wiring(self.gates, tuple(self.sources), self.labels, tuple(self.places))
