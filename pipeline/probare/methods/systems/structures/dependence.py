"""Solve a system whose elements depend on each other, one independent part after another.

A part with dependent elements is sampled as one event where their joint law is known, and bounded where it is
not. Every other part keeps its exact decision diagram.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from probare import limits
from probare.errors import Refusal, Unfinished
from probare.formula.ranges import Doubt
from probare.methods.limit_states import FailureEvent, SolvingMethod
from probare.methods.systems.decision_diagram.dependence_bounds import (
    ChanceBounds,
    bounds_for_any_dependence,
    bounds_of_copies,
)
from probare.methods.systems.decision_diagram.gates import Circuit, variables_of
from probare.methods.systems.structures.footing import OWN, Footing, Member, clusters_of
from probare.methods.systems.structures.joint_event import NotJoinable, Obstacle, event_of, joined, stand_in
from probare.methods.systems.structures.open_ties import open_ties
from probare.methods.systems.structures.parts import parts_of, renumbered, structure_of
from probare.methods.systems.structures.solution import Chance, WiredSystem, chances_of
from probare.numerics.arrays import Array
from probare.worksheet.reliability import Reliability, beta_of
from probare.worksheet.sheet import Worksheet

# A joint estimate this far below the least that its members allow has missed a region of failure.
_SHORTFALL = 0.9


@dataclass(frozen=True)
class DependentPart:
    """This records how a part with dependent elements was solved.

    A part that was sampled has the solver's `work`, and any other has the `obstacle` to that.
    """

    members: tuple[Member, ...]
    independent: float
    chance: Chance
    obstacle: Obstacle | None = None
    work: Worksheet | None = None
    has_other_inputs: bool = False
    # The blocks that more than one element is `of`.
    repeated: tuple[str, ...] = ()
    falls_short: bool = False


@dataclass
class DependentSystem:
    sheet: Worksheet
    system: WiredSystem
    members: Sequence[Member]
    clusters: Mapping[int, int]
    # The copies of a group are alike, so one solution serves them all.
    _sampled: dict[object, tuple[Reliability, Worksheet]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.parts = parts_of(self.system.wiring.gates, self.clusters)

    def solve(self, time: Array | None) -> tuple[Chance, dict[int, DependentPart]]:
        """Return the system's chance of having failed at a time, and its dependent parts by number."""
        chances = dict(enumerate(chances_of(self.system, time)))
        dependent: dict[int, DependentPart] = {}
        for number, part in self.parts.items():
            nodes, circuit = variables_of(part), renumbered(part)
            inputs = [chances[node] for node in nodes]
            tied = {
                i: node for i, node in enumerate(nodes) if node in self.clusters and node not in dependent
            }
            if tied:
                dependent[number] = self._dependent_part(circuit, inputs, tied, time)
                chances[number] = dependent[number].chance
            else:
                chances[number] = Chance.of_system(structure_of(circuit, len(inputs)), inputs)
        return chances[list(self.parts)[-1]], dependent

    def _dependent_part(
        self, circuit: Circuit, inputs: Sequence[Chance], tied: Mapping[int, int], time: Array | None
    ) -> DependentPart:
        """Solve a part whose inputs at the keys of `tied` are the dependent elements of these numbers."""
        members = {i: self.members[node] for i, node in tied.items()}
        structure = structure_of(circuit, len(inputs))
        independent = Chance.of_system(structure, inputs)
        intervals = [self._bounds(tied[i], c, time) if i in tied else c.ends for i, c in enumerate(inputs)]
        ties = [1 << self.clusters[tied[i]] if i in tied else 0 for i in range(len(inputs))]
        bounds = bounds_for_any_dependence(circuit, structure, intervals, ties)
        unknown = {Doubt("dependence", self.sheet.context.block)}
        bounded = independent.within(bounds, unknown)
        part = DependentPart(tuple(members.values()), independent.failed, bounded)
        others = {i: chance for i, chance in enumerate(inputs) if i not in tied}
        try:
            if any(chance.interval for chance in others.values()) and not structure.monotone:
                raise NotJoinable("ranges")
            chance, work = self._jointly(circuit, members, others)
        except NotJoinable as error:
            self._refuse_too_many(error.obstacle, tied)
            return replace(part, obstacle=error.obstacle)
        low, high = chance.ends
        # Only a check by sampling says how far an approximate element may be off.
        is_checked = self.sheet.context.cross_checks or not any(map(_is_approximate, part.members))
        if is_checked and chance.failed == 0:
            chance = replace(chance, interval=(low, min(high, bounds[1])))
        falls_short = is_checked and high < _SHORTFALL * bounds[0]
        repeated = repeated_blocks(part.members)
        if falls_short or repeated:
            chance = chance.within(bounds[1:], {*unknown, *independent.doubts})
        return DependentPart(
            part.members, independent.failed, chance, None, work, bool(others), repeated, falls_short
        )

    def _bounds(self, element: int, chance: Chance, time: Array | None) -> ChanceBounds:
        member, law = self.members[element], self.system.model.laws[element]
        if not member.has_dependent_copies:
            return chance.ends
        single = float(law.single(time)[0, 0])
        return bounds_of_copies(
            member.element.interval or (single, single), law.copies, parallel=law.parallel
        )

    def _refuse_too_many(self, obstacle: Obstacle, tied: Mapping[int, int]) -> None:
        """Copies that state what they share ask for the joint solution, so they get no bounds in its place."""
        if obstacle != "size":
            return
        wiring = self.system.wiring
        for element in sorted(tied.values(), key=lambda element: -self.members[element].copies):
            member = self.members[element]
            rules = zip(wiring.places[element], member.groups, strict=True)
            places = [f"elements.{wiring.sources[element]}"] if member.element.common else []
            places += [f"groups.{name}" for (name, _), (rule, _) in rules if rule.common]
            if places:
                cause = f"these copies need more than the {limits.JOINT_VARIABLES} variables that can be solved jointly"
                hint = (
                    "without common the result has bounds for any dependence; an element whose copies "
                    "differ in one resistance alone may have any number of them"
                )
                raise Refusal(cause, hint, field=f"{places[0]}.copies")

    def _jointly(
        self, circuit: Circuit, members: Mapping[int, Member], others: Mapping[int, Chance]
    ) -> tuple[Chance, Worksheet]:
        events = _events(members)

        def sampled(betas: Sequence[float]) -> tuple[Reliability, Worksheet]:
            key = _likeness(circuit, members), tuple(betas)
            if key not in self._sampled:
                stand_ins = {i: stand_in(str(i), beta) for i, beta in zip(others, betas, strict=True)}
                work = Worksheet(self.sheet.context)
                try:
                    self._sampled[key] = (
                        SolvingMethod().solve(work, joined(circuit, events | stand_ins)),
                        work,
                    )
                except Unfinished:
                    raise NotJoinable("cost") from None
            return self._sampled[key]

        result, work = sampled([beta_of(chance.failed, chance.working) for chance in others.values()])
        chance = Chance(result.failure_probability, result.reliability, result.interval, result.doubts)
        if doubts := {doubt for other in others.values() for doubt in other.doubts}:
            for end in (0, 1):
                at_end, _ = sampled([beta_of(other.ends[end]) for other in others.values()])
                chance = chance.within(at_end.interval or (), doubts)
        for member in members.values():
            # The joint limit state can hide the pole of one member's.
            own = member.element.of
            if own and own.interval and (poles := [doubt for doubt in own.doubts if doubt.cause == "pole"]):
                excess = member.copies * (own.interval[1] - own.failure_probability)
                chance = chance.within([min(chance.ends[1] + excess, 1.0)], poles)
        return replace(chance, beta=result.beta), work


def _events(members: Mapping[int, Member]) -> dict[int, FailureEvent]:
    variables = {name for member in members.values() for name in member.variables}
    if any(member.is_unstated for member in members.values()):
        raise NotJoinable("unstated")
    if any(m.footing.event is None or variables.intersection(m.lives) for m in members.values()):
        raise NotJoinable("no_event")
    if len(variables) > limits.JOINT_VARIABLES:
        raise NotJoinable("size")
    return {node: event_of(member) for node, member in members.items()}


def _likeness(circuit: Circuit, members: Mapping[int, Member]) -> object:
    """Return what two parts have in common if they differ only in the copy of a group that they are in."""
    numbers: dict[str, int] = {}
    return tuple(circuit.values()), tuple(
        (node, id(member.element), *(numbers.setdefault(name, len(numbers)) for name in member.variables))
        for node, member in members.items()
    )


def _is_approximate(member: Member) -> bool:
    return bool(member.element.of and (member.element.of.approximate or member.element.of.parts))


def repeated_blocks(members: Sequence[Member]) -> tuple[str, ...]:
    """Name the blocks that two elements are `of`, with none of their variables drawn afresh."""
    uses = Counter(
        (member.element.of.source.block, member.variables)
        for member in {id(member.element): member for member in members}.values()
        if member.element.of and member.variables and len(member.variables) == len(member.footing.variables)
    )
    return tuple(dict.fromkeys(block for (block, _), count in uses.items() if count > 1))


def footing_of_system(system: WiredSystem, members: Sequence[Member]) -> Footing:
    """Return what a system rests on as an element of another, with its failure as an event if that is known."""
    variables = frozenset(name for member in members for name in member.variables if OWN not in name)
    lives = frozenset(name for member in members for name in member.lives if OWN not in name)
    clusters, chances = clusters_of(members), chances_of(system, system.time)
    # An event cannot carry a range, so an element that has one must give its own event.
    drawn = {i: m for i, m in enumerate(members) if m.variables or i in clusters or chances[i].interval}
    bare = Footing(variables, lives, None, frozenset(name for m in members for name in m.footing.fits))
    if not variables or repeated_blocks(members) or any(open_ties(system, members)):
        return bare
    stand_ins = {
        i: stand_in(str(i), beta_of(chance.failed, chance.working))
        for i, chance in enumerate(chances)
        if i not in drawn
    }
    try:
        return replace(bare, event=joined(system.wiring.gates, _events(drawn) | stand_ins))
    except NotJoinable:
        return bare
