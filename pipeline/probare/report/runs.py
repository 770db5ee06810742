"""Styled text on one line, and how a name such as sigma_bar_R becomes a symbol."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import groupby
from operator import attrgetter

from markupsafe import Markup, escape

NO_BREAK = "\u00a0"

_GREEK_NAMES = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma"
_GREEK = {
    spelling: unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    for name in f"{_GREEK_NAMES} tau upsilon phi chi psi omega".split()
    for spelling, case in ((name, "SMALL"), (name.capitalize(), "CAPITAL"))
} | {"infinity": "∞"}
_LONG_WORD = re.compile(r"(\S{25,})")
_MARKS = {"star": "*", "prime": "′"}


@dataclass(frozen=True)
class Run:
    """A run is text in one style. `level` is -1 for a subscript, 1 for a superscript; `link` is an
    anchor's id.
    """

    text: str
    italic: bool = False
    level: int = 0
    bar: bool = False
    link: str = ""
    bold: bool = False


_STYLE = attrgetter(*(field.name for field in fields(Run)[1:]))


def merged(runs: Iterable[Run]) -> list[Run]:
    groups = groupby((run for run in runs if run.text), key=_STYLE)
    return [Run("".join(run.text for run in group), *style) for style, group in groups]


def symbol_runs(name: str, decimal_mark: str = ".") -> list[Run]:
    """Parts after _ are subscripts, except bar, star and prime. In one, neg1 is −1 and 0p2 is 0.2.

    x1 is x with a subscript, DeltaN is ΔN, and block.output stays as it is written.
    """
    if "." in name or "__" in name or name.strip("_") != name:
        return [Run(name)]
    base, *parts = name.split("_")
    if numbered := re.fullmatch(r"(\D+)(\d+)", base):
        base, parts = numbered[1], [numbered[2], *parts]
    runs = []
    if base.startswith("Delta") and (len(base) == 6 or base[5:] in _GREEK):
        runs, base = [Run("Δ")], base[5:]
    letter = _GREEK.get(base, base)
    is_variable = len(letter) == 1 and letter not in "∞ΓΔΘΛΞΠΣΦΨΩ" and not "А" <= letter <= "я"
    runs.append(Run(letter, italic=is_variable, bar="bar" in parts))
    runs += [Run(_MARKS[part]) for part in parts if part in _MARKS]
    indices = [_GREEK.get(part, part) for part in parts if part != "bar" and part not in _MARKS]
    index = re.sub(r"(?<=\d)p(?=\d)", decimal_mark, re.sub(r"neg(?=\d)", "−", ",".join(indices)))
    return merged([*runs, Run(index, italic=index in ("i", "j", "k", "ij"), level=-1)])


def plain_text(runs: Iterable[Run]) -> str:
    """Write runs for CSV and JSON, with _ before a subscript and ^ before a superscript."""
    marks = {-1: "_", 0: "", 1: "^"}
    return "".join(marks[run.level] + run.text for run in merged(runs)).replace(NO_BREAK, " ")


def breakable(text: str) -> Markup:
    """Let very long words break, since an address or a file's name would push its table off the page."""
    parts = _LONG_WORD.split(text)
    return Markup().join(
        Markup('<span class="long-word">{}</span>').format(part) if index % 2 else escape(part)
        for index, part in enumerate(parts)
    )


def html(runs: Iterable[Run]) -> Markup:
    parts = []
    for run in merged(runs):
        text = breakable(run.text)
        # WeasyPrint 70 breaks a line after its first word if only the space before an element overflows it.
        if run.text.endswith(" ") and " " in run.text.strip():
            text = breakable(run.text[:-1]) + Markup("<span> </span>")
        for applies, wrapper in (
            (run.bar, '<span class="bar">{}</span>'),
            (run.italic, "<i>{}</i>"),
            (run.bold, "<b>{}</b>"),
            (run.level < 0, "<sub>{}</sub>"),
            (run.level > 0, "<sup>{}</sup>"),
        ):
            text = Markup(wrapper).format(text) if applies else text
        parts.append(Markup('<a href="#{}">{}</a>').format(run.link, text) if run.link else text)
    return Markup().join(parts)
