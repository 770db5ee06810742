"""Turn cells into styled text in one language: phrases, numbers, units and short formulas."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache

from markupsafe import Markup

from probare.formula import tree, unit_names
from probare.formula.digits import SHORT, Digits
from probare.formula.parser import NAME, parse_notation
from probare.formula.quantity import Quantity, as_quantity
from probare.formula.units import Unit
from probare.report.runs import NO_BREAK, Run, html, plain_text, symbol_runs
from probare.report.subscripts import with_local_subscripts
from probare.wording import has_wording, wording
from probare.worksheet.items import (
    Aside,
    Cell,
    Citation,
    Complement,
    Emphasised,
    Joined,
    Link,
    Math,
    Meaning,
    Phrase,
    Rounded,
    Translated,
)

SIGNS = {"-": "−", "*": "·", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "~": "≈"}
_FUNCTION_NAMES = {"Phi": [Run("Φ")], "Phi_inv": [Run("Φ"), Run("−1", level=1)], "gamma": [Run("Γ")]}
_YEAR = Unit((("year", 1.0),))


@dataclass(frozen=True)
class SpecMath(Math):
    """Its names are the spec's own, whereas a method's symbol may only look like a parameter."""


@dataclass
class Language:
    """A language words cells. It numbers a source that is not yet in `cited` when it first meets it."""

    code: str
    # Each block's section number.
    sections: dict[str, str] = field(default_factory=dict)
    cited: list[str] = field(default_factory=list)
    # What each of the spec's names is, in words.
    meanings: Mapping[str, Cell] = field(default_factory=dict)
    # The symbols of names such as M.value. A CSV or JSON file has none, and keeps the spec's spelling.
    symbols: Mapping[str, str] = field(default_factory=dict)
    # The names that the engineer wrote. Other symbols get this language's subscripts; with None, none does.
    own_names: frozenset[str] | None = None
    # The parameters that the input data show, and that the names in a `SpecMath` link to.
    parameters: frozenset[str] = frozenset()
    _links_names: bool = False

    @property
    def decimal_mark(self) -> str:
        return "," if self.code == "ru" else "."

    @property
    def list_mark(self) -> str:
        return "; " if self.code == "ru" else ", "

    def html(self, cell: Cell) -> Markup:
        return html(self.runs(cell))

    def text(self, cell: Cell) -> str:
        return plain_text(self.runs(cell))

    def runs(self, cell: Cell, exact_up_to: int = SHORT) -> list[Run]:
        match cell:
            case str():
                return [Run(cell)]
            case None:
                return [Run("—")]
            case bool():
                return self.runs(Phrase("report.yes" if cell else "report.no"))
            case int():
                return self.number(Digits(str(cell)))
            case float() | Quantity():
                value = as_quantity(cell)
                return self.quantity(value.digits(exact_up_to=exact_up_to), value.unit)
            case Rounded(number, digits):
                value = as_quantity(number)
                return self.quantity(value.digits(digits, exact_up_to=0), value.unit)
            case Complement(probability):
                return self._complement(probability)
            case Unit():
                return self.unit(cell)
            case SpecMath(text):
                return replace(self, _links_names=True).runs(Math(text))
            case Math(text):
                return (
                    self.symbol(text)
                    if re.fullmatch(rf"{NAME}(\.{NAME})*", text)
                    else self.inline(parse_notation(text))
                )
            case Link(block):
                section = self.sections.get(block)
                label = Phrase("report.section", {"number": section}) if section else block
                return [replace(run, link=f"block-{block}" if section else "") for run in self.runs(label)]
            case Citation(key):
                if key not in self.cited:
                    self.cited.append(key)
                return [Run(f"[{self.cited.index(key) + 1}]", link=f"reference-{key}")]
            case Joined(parts, separator):
                return self._joined((self.runs(part, exact_up_to) for part in parts), separator)
            case Meaning(name):
                return self.runs(self.meanings.get(name, ""))
            case Aside(text):
                inside = self.runs(text)
                return [Run(" ("), *inside, Run(")")] if plain_text(inside) else []
            case Emphasised(text, style):
                return [
                    replace(run, bold=True) if style == "bold" else replace(run, italic=True)
                    for run in self.runs(text)
                ]
            case Translated(english, russian):
                return self.runs(russian if self.code == "ru" else english)
            case Phrase():
                return self._phrase(cell)

    def _phrase(self, phrase: Phrase) -> list[Run]:
        """The markup is read before the arguments go in, so a user's $ or { stays text."""
        runs = []
        for piece in _pieces(wording(phrase.key, self.code)):
            if piece.startswith("$"):
                runs += self.runs(Math(piece.strip("$")))
            elif piece.startswith("{"):
                runs += self.runs(phrase.arguments[piece.strip("{}")])
            else:
                runs.append(Run(piece))
        return runs

    def _joined(self, parts: Iterable[list[Run]], separator: str) -> list[Run]:
        listed = list(parts)
        # Only between numbers can a comma be taken for a decimal mark.
        if separator == ", " and any(re.search(r"\d", run.text) for part in listed for run in part):
            separator = self.list_mark
        return [run for part in listed for run in (Run(separator), *part)][1:]

    def _complement(self, probability: float) -> list[Run]:
        if 0 < probability < 1e-9:
            return [Run(f"1{NO_BREAK}−{NO_BREAK}"), *self.runs(probability)]
        if probability >= 0.01 or probability == 0:
            return self.runs(1 - probability)
        return self.number(Digits(f"{1 - Decimal(f'{probability:.2e}').normalize():f}"))

    def number(self, digits: Digits) -> list[Run]:
        if math.isnan(digits.value):
            return [Run("—")]
        whole, point, fraction = digits.mantissa.replace("-", "−").replace("inf", "∞").partition(".")
        if len(whole.lstrip("−")) > 4:
            whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", NO_BREAK, whole)
        text = whole + (self.decimal_mark + fraction if point else "")
        if digits.exponent is None:
            return [Run(text)]
        return [
            Run("10" if text == "1" else f"{text}·10"),
            Run(str(digits.exponent).replace("-", "−"), level=1),
        ]

    def quantity(self, digits: Digits, unit: Unit) -> list[Run]:
        if not unit.factors or math.isinf(digits.value):
            return self.number(digits)
        if str(unit) == "day" and self.code == "en" and _plural(digits) != "single":
            return [*self.number(digits), Run(f"{NO_BREAK}days")]
        if unit == _YEAR:
            return [
                *self.number(digits),
                Run(NO_BREAK + wording(f"report.years.{_plural(digits)}", self.code)),
            ]
        return [
            *self.number(digits),
            Run("" if str(unit) == "deg" else NO_BREAK),
            *self.unit(unit, after_number=True),
        ]

    def unit(self, unit: Unit, *, after_number: bool = False) -> list[Run]:
        def powers(factors: list[tuple[str, float]]) -> list[Run]:
            return self._joined((self._unit_power(symbol, power) for symbol, power in factors), "·")

        if unit == _YEAR:
            return [Run(wording("report.years.many", self.code))]
        above = [(symbol, power) for symbol, power in unit.factors if power > 0]
        below = [(symbol, -power) for symbol, power in unit.factors if power < 0]
        if not below or (not above and after_number):
            return powers(list(unit.factors))
        divisor = powers(below) if len(below) == 1 else [Run("("), *powers(below), Run(")")]
        return [*(powers(above) or [Run("1")]), Run("/"), *divisor]

    def _unit_power(self, symbol: str, power: float) -> list[Run]:
        name = unit_names.PRINTED.get(symbol, symbol)
        if self.code == "ru" and symbol not in unit_names.PRINTED:
            name = unit_names.RUSSIAN.get(symbol, name).split()[0]
        exponent = f"{power:.7g}".replace("-", "−").replace(".", self.decimal_mark)
        return [Run(name)] if power == 1 else [Run(name), Run(exponent, level=1)]

    def symbol(self, name: str) -> list[Run]:
        symbol = self.symbols.get(name, name)
        if self.own_names is not None:
            symbol = with_local_subscripts(symbol, self.code, self.own_names)
        runs, root = symbol_runs(symbol, self.decimal_mark), name.partition(".")[0]
        if self._links_names and root in self.parameters:
            return [replace(run, link=f"parameter-{root}") for run in runs]
        return runs

    def function_name(self, name: str) -> list[Run]:
        if name == "where":
            return [Run(wording("report.if", self.code))]
        if has_wording(f"report.functions.{name}"):
            return [Run(wording(f"report.functions.{name}", self.code))]
        return _FUNCTION_NAMES.get(name) or self.symbol(name)

    def inline(self, node: tree.Node) -> list[Run]:
        """Set a formula within a line of text."""

        def child(part: tree.Node, position: int) -> list[Run]:
            runs = self.inline(part)
            return [Run("("), *runs, Run(")")] if tree.needs_brackets(part, node, position) else runs

        match node:
            case tree.Number(digits, unit):
                return self.quantity(digits, unit)
            case tree.Symbol(name):
                return self.symbol(name)
            case tree.Sum(parts) | tree.Product(parts):
                runs = [Run("−")] if parts[0][0] == "-" else []
                for position, (sign, part) in enumerate(parts):
                    operator = (
                        SIGNS.get(sign, sign) if sign in "*/" else f"{NO_BREAK}{SIGNS.get(sign, sign)} "
                    )
                    runs += [Run(operator if position else ""), *child(part, position)]
                return runs
            case tree.Power(base, exponent):
                raised = self.inline(exponent)
                if any(run.level for run in raised):
                    return [*child(base, 0), Run("^"), *child(exponent, 1)]
                return [*child(base, 0), *(replace(run, level=1) for run in raised)]
            case tree.Word(text):
                return [Run(wording("report.word", self.code).replace("{word}", text))]
            case tree.WholeColumn(_, column):
                return self.symbol(column)
            case tree.Lookup(table, keys, column):
                key = self._joined(map(self.inline, keys), self.list_mark)
                return [*self.symbol(column or table), Run("["), *key, Run("]")]
            case tree.Call("not", (condition,)):
                return [*self.function_name("not"), Run(NO_BREAK), *child(condition, 0)]
            case tree.Call("and" | "or" as connective, conditions):
                joined = [child(condition, 0) for condition in conditions]
                return self._joined(joined, f" {wording(f'report.functions.{connective}', self.code)} ")
            case tree.Call("abs", (argument,)):
                return [Run("|"), *self.inline(argument), Run("|")]
            case tree.Call(function, arguments):
                name_runs = [Run("√")] if function == "sqrt" else self.function_name(function)
                if function in ("lg", "ln", "sqrt") and isinstance(arguments[0], tree.Symbol):
                    return [
                        *name_runs,
                        Run("" if function == "sqrt" else NO_BREAK),
                        *self.inline(arguments[0]),
                    ]
                return [
                    *name_runs,
                    Run("("),
                    *self._joined(map(self.inline, arguments), self.list_mark),
                    Run(")"),
                ]
            case tree.Relation(left, operator, right):
                sign = SIGNS.get(operator, operator)
                return [*self.inline(left), Run(f"{NO_BREAK}{sign}{NO_BREAK}"), *self.inline(right)]


@lru_cache(maxsize=4096)
def _pieces(template: str) -> list[str]:
    text = re.sub(r" (?=[—%])", NO_BREAK, re.sub(r"\s+", " ", template, flags=re.ASCII))
    return re.split(r"(\$[^$]+\$|\{\w+\})", text)


def _plural(digits: Digits) -> str:
    """Choose the form of a noun after this number. English has only "single" and the rest."""
    if digits.exponent is not None:
        return "many"
    if "." in digits.mantissa:
        return "few"
    count = abs(int(digits.value))
    if count == 1:
        return "single"
    if 11 <= count % 100 <= 14:
        return "many"
    return {1: "one", 2: "few", 3: "few", 4: "few"}.get(count % 10, "many")
