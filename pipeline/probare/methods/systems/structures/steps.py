"""Show a system's structure function in the report: its logic, and the working that gives its probability."""

import math
from collections import Counter
from collections.abc import Mapping

from probare.methods.systems.cells import listed, probability_cell
from probare.methods.systems.decision_diagram.structure_function import (
    Module,
    ModuleDiagram,
    StructureFunction,
)
from probare.methods.systems.structures.logic import Copied, Group, Wiring
from probare.methods.systems.structures.logic_parser import Clause, Logic
from probare.numerics.arrays import Array
from probare.numerics.graphs import reachable
from probare.worksheet.items import Cell, Joined, Math, Phrase
from probare.worksheet.sheet import Worksheet

_MOST_NODES_WORKED = 30
_DEEPEST_STEP = 4
_MOST_PARTS_WRITTEN = 60


def written(logic: Logic, room: int = _MOST_PARTS_WRITTEN) -> Cell:
    """Put logic into words, cut short after about `room` names."""
    if isinstance(logic, str):
        return logic
    is_vote = 1 < logic.needed < len(logic.parts)
    kept = logic.parts[: max(room, 2)]
    parts: list[Cell] = []
    for part in kept:
        text = written(part, room // len(kept))
        is_chain = isinstance(part, Clause) and len(part.parts) > 1 and part.needed in (1, len(part.parts))
        parts.append(Joined(("(", text, ")"), "") if is_chain and not is_vote else text)
    if len(kept) < len(logic.parts):
        parts.append(Phrase("system.more", {"count": len(logic.parts) - len(kept)}))
    if logic.negated:
        return Phrase("system.not", {"part": parts[0]})
    if is_vote:
        return Phrase("system.vote", {"needed": logic.needed, "parts": Joined(tuple(parts), ", ")})
    word = Phrase("system.or" if logic.needed == 1 else "system.and")
    return Joined(tuple(cell for part in parts for cell in (word, part))[1:])


def copies_cell(sheet: Worksheet, copied: Copied) -> Cell:
    """Say how many copies there are, how they are joined and what they share."""
    parts: list[Cell] = [sheet.phrase(f"copies_{copied.arrangement}", copies=copied.copies)]
    if copied.common is not None:
        names = listed([name if "." in (name := common.name) else Math(name) for common in copied.common])
        parts.append(sheet.phrase("sharing", variables=names) if copied.common else sheet.phrase("unshared"))
    return Joined(tuple(parts), ", ")


def show_logic(sheet: Worksheet, top: Logic, groups: Mapping[str, Group], *, works: bool) -> None:
    sheet.text("works_logic" if works else "fails_logic", logic=written(top))
    rows = []
    for name, group in groups.items():
        text = written(group.logic)
        if (group.copies or 1) > 1:
            text = Joined((text, copies_cell(sheet, group)), "; ")
        rows.append((name, text))
    if rows:
        columns = [sheet.column("group"), sheet.column("group_works" if works else "group_fails")]
        sheet.table("groups", columns, rows, shown=25 if len(rows) <= 25 else 12)
    if any((group.copies or 1) > 1 for group in groups.values()):
        sheet.text("copied_groups")


def show_working(
    sheet: Worksheet,
    wiring: Wiring,
    structure: StructureFunction,
    states: Array,
    result: tuple[float, float],
    suffix: str = "",
) -> None:
    """Show how Q and P are found.

    A small diagram is worked out step by step, and a large one is described. `suffix` ends the symbols.
    """
    failed, working = result
    if structure.size <= _MOST_NODES_WORKED + len(structure.modules):
        trial = Worksheet(sheet.context)
        worked = _Working(trial, wiring, states).show(structure, f"Q{suffix}")
        # The steps write 1 - Q for a part's reliability, which under a negation may lose the answer.
        if math.isclose(worked, failed, rel_tol=1e-9):
            sheet.items += trial.items
            _show_reliability(sheet, failed, working, suffix)
            return
    sheet.law("expansion", "Q = q_i * Q_1 + p_i * Q_0")
    sheet.found("modules", "", len(structure.modules))
    sheet.found("nodes", "", structure.size)
    sheet.found("outputs.failure_probability", f"Q{suffix}", probability_cell(failed, working))
    _show_reliability(sheet, failed, working, suffix)


def _show_reliability(sheet: Worksheet, failed: float, working: float, suffix: str) -> None:
    sheet.found("working", f"P{suffix}", probability_cell(working, failed))
    sheet.let(**{f"Q{suffix}": failed, f"P{suffix}": working})


class _Working:
    def __init__(self, sheet: Worksheet, wiring: Wiring, states: Array) -> None:
        self.sheet, self.wiring = sheet, wiring
        self.count = 0
        self.last_result = math.nan
        # Each variable's probabilities of having failed and of working, as text, and its name.
        self.terms: dict[int, tuple[str, str]] = {}
        self.names: dict[int, Cell] = {}
        for element, (failed, working) in enumerate(states):
            self.terms[element] = symbols = f"q_{element + 1}", f"p_{element + 1}"
            self.names[element] = wiring.labels[element]
            sheet.let(**dict(zip(symbols, (float(failed), float(working)), strict=True)))

    def show(self, structure: StructureFunction, top: str) -> float:
        """Write the steps of every module, and return the failure probability that they lead to."""
        for module in structure.modules:
            is_top = module is structure.modules[-1]
            diagram = module.diagram
            if not is_top and (diagram.low[2:], diagram.high[2:]) == ([0], [1]):
                self.terms[module.number] = self.terms[diagram.variables[2]]
                self.names[module.number] = self.names[diagram.variables[2]]
                continue
            text = self.expansion(diagram)
            symbol = self.step(self.lead(module, is_top), text, top if is_top else "")
            self.terms[module.number] = symbol, f"(1 - {symbol})"
            named = module.number in self.wiring.labels and not module.flipped
            self.names[module.number] = self.wiring.labels[module.number] if named else Math(symbol)
        return self.last_result

    def step(self, lead: Phrase, text: str, symbol: str = "") -> str:
        if not symbol:
            self.count += 1
            symbol = f"Q_{self.count}"
        self.last_result = self.sheet.step(lead, f"{symbol} = {text}").magnitude
        return symbol

    def listed(self, diagram: ModuleDiagram, node: int) -> tuple[str, Cell]:
        """Say how the variables under a node are joined, and list their names."""
        nodes = reachable([node], lambda n: (diagram.low[n], diagram.high[n]) if n > 1 else ()) - {0, 1}
        variables = dict.fromkeys(diagram.variables[n] for n in sorted(nodes, reverse=True))
        series, parallel = all(diagram.high[n] == 1 for n in nodes), all(diagram.low[n] == 0 for n in nodes)
        kind = (
            "single" if series and parallel else "series" if series else "parallel" if parallel else "mixed"
        )
        return kind, Joined(tuple(self.names[variable] for variable in variables), ", ")

    def lead(self, module: Module, is_top: bool) -> Phrase:
        kind, names = self.listed(module.diagram, module.diagram.root)
        if is_top:
            subject = self.sheet.phrase("subject_system")
        elif module.number in self.wiring.labels and not module.flipped:
            subject = self.sheet.phrase("subject_group", name=self.wiring.labels[module.number])
        else:
            subject = self.sheet.phrase("subject_part")
        if module.diagram.root < 2:
            return subject
        return self.sheet.phrase(f"joined_{kind}", subject=subject, names=names)

    def expansion(self, diagram: ModuleDiagram) -> str:
        """Write the root's probability as text.

        A node that is used twice, or lies deep, gets a step of its own.
        """
        uses = Counter([*diagram.low, *diagram.high])
        texts, depths = ["0", "1"], [0, 0]
        for node in diagram.nodes:
            branches = (diagram.high[node], diagram.low[node])
            terms = [
                term if branch == 1 else f"{term} * ({texts[branch]})"
                for term, branch in zip(self.terms[diagram.variables[node]], branches, strict=True)
                if branch
            ]
            text, depth = " + ".join(terms), max(depths[branch] for branch in branches) + (len(terms) - 1)
            if node != diagram.root and depth and (uses[node] > 1 or depth >= _DEEPEST_STEP):
                kind, names = self.listed(diagram, node)
                lead = self.sheet.phrase(
                    f"joined_{kind}", subject=self.sheet.phrase("subject_rest"), names=names
                )
                text, depth = self.step(lead, text), 0
            texts.append(text)
            depths.append(depth)
        return texts[diagram.root]
