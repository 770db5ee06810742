"""Find a column by its heading, and read the unit that the heading states."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from probare.errors import Refusal
from probare.formula.unit_names import IN_FILES
from probare.formula.units import Unit, parse_unit

# These are units wherever they stand in a heading: "stress_MPa", "Strain (um/m) gauge 2".
_UNMISTAKABLE = (
    r"(?i:[kmg]pa|[кмг]па|[kp]si|n/mm\^?[2²]|[uµμm]m/m|мк?м/м|(?:micro|u|µ|μ)strain|[µμ]ε|ue)|kN|кН|%"
)
_WITH_UNIT = (
    re.compile(r"(.*?)\s*\[([^\[\]]*)\]"),
    re.compile(r"(.*?)\s*\(((?:[^()]|\([^()]*\))*)\)"),
    re.compile(r"(.*\S)\s*(?:,|\s/\s)\s*([^,]+)"),
    re.compile(rf"(.*?)\s*[(\[]({_UNMISTAKABLE})[)\]].*"),
    re.compile(rf"(?:(.*?)(?:[\s_]+|/|(?=%)))?({_UNMISTAKABLE})"),
    # A multiplier is no unit, and so is refused rather than ignored.
    re.compile(r"(.*?)\s*((?:(?<![^\W_])[xх]|[×*·])\s*10(?:00+|[\^⁰¹²³⁴⁵⁶⁷⁸⁹⁻].*))"),
)
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
# Each says that the cells are not the values themselves: "Thousands of cycles", "lg N", "N/1000".
_MULTIPLES = r"thousands?|millions?|(?:kilo|mega|[km])[-\s_]?cycles?|тыс(?:яч\w*)?|млн|миллион\w*|килоцикл\w*"
_LOGARITHMS = r"(?:lg|ln|log10)[\s_]*[nsσ]?|log[\s_]*(?:[nσ]|cycles|life|stress)"
_REVERSALS = r"2\s?N_?f|reversals[\s_]to[\s_]failure"
_FACTORS = rf"(?:[/*×·]|{_START}[xх])\s*(?:1000+|10\^?[-−]\d|10\^\d|10[⁻¹²³⁴⁵⁶⁷⁸⁹]+|1e[-+]?\d)"
_RESCALING = re.compile(rf"(?i){_START}(?:{_MULTIPLES}|{_LOGARITHMS}|{_REVERSALS}){_END}|{_FACTORS}")
_RANGE = re.compile(
    rf"(?i:{_START}(?:ranges?|размах\w*|peak.to.peak|delta[\s_]?s(?:igma)?|2[sσ]_?a){_END})|[Δ∆]"
)
# A channel of an array, such as Strain(2). With 100 or 1000 in the brackets it may be a multiplier.
_INDEX = re.compile(r"(?<=\w)\((?!10{2,}\))\d{1,3}(?:,\d{1,2})*\)$")
_HYPHEN = re.compile(r"(?i)(?<=[a-zа-я])-(?=(?:[mcмс]?[mм]|in|ft|lbf?|lbs|kips?)\d?\b)")
_LONGEST = 300
_WIDE_SIGNS = str.maketrans("（）［］，", "()[],")
# Units that are still plain when a whole heading has been put in one case.
_COMMON_UNITS = "Pa kPa MPa GPa psi ksi N kN kgf m mm cm km um µm microstrain МПа ГПа кН Н м мм см мкм"
_IN_ANY_CASE = {unit.casefold(): unit for unit in _COMMON_UNITS.split()}


def split_heading(heading: str) -> tuple[str, str | None]:
    """Split a heading such as "Stress (MPa)" or "Stress, MPa" into its name and the text where a unit would
    be.
    """
    heading = heading.strip().translate(_WIDE_SIGNS)
    for pattern in _WITH_UNIT if len(heading) <= _LONGEST else ():
        if _INDEX.search(heading) and pattern in _WITH_UNIT[:3]:
            continue
        if match := pattern.fullmatch(heading):
            return match[1] or "", match[2].strip()
    return heading, None


def unit_in(text: str | None) -> Unit | None:
    """Read a unit that may be spelt as instruments and analysis programs do: Volts, KN, kN-m, Deg C."""
    if text is None:
        return None
    text = _HYPHEN.sub("*", re.sub(r"(?i)\bdeg[ _]?([CF])\b", lambda name: "deg" + name[1].upper(), text))
    text = re.sub(r"[^\W\d²³]+", lambda word: IN_FILES.get(word[0].lower(), word[0]), text)
    if text.isupper() or text.islower():
        text = re.sub(r"[^\W\d²³]+", lambda word: _IN_ANY_CASE.get(word[0].casefold(), word[0]), text)
    try:
        return parse_unit(text)
    except Refusal:
        return None


def rescaling_in(heading: str) -> str | None:
    """Find the words of a heading's name that speak of a multiplier or a logarithm."""
    match = _RESCALING.search(split_heading(heading)[0][:_LONGEST])
    return match[0] if match else None


def names_a_range(heading: str) -> bool:
    return bool(_RANGE.search(heading))


def _folded(text: str) -> str:
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", text).casefold())


def matching_columns(name: str, headings: Sequence[str]) -> list[int]:
    """Find the columns that `name` may mean, at the strictest reading that finds any."""
    bare, unit_text = split_heading(name)

    def same_name_and_unit(heading: str) -> bool:
        other_bare, other_unit = split_heading(heading)
        same_unit = unit_in(unit_text) is not None and unit_in(unit_text) == unit_in(other_unit)
        return _folded(other_bare) == _folded(bare) and (unit_text is None or same_unit)

    readings: tuple[Callable[[str], bool], ...] = (
        lambda heading: heading.strip() == name,
        lambda heading: _folded(heading) == _folded(name),
        same_name_and_unit,
        lambda heading: _folded(split_heading(heading)[0]) == _folded(name),
        lambda heading: _folded(_INDEX.sub("", split_heading(heading)[0])) == _folded(name),
    )
    for matches in readings:
        if found := [index for index, heading in enumerate(headings) if matches(heading)]:
            return found
    return []


def bare_unit(cell: str) -> str:
    """Strip the brackets from a cell in a row of units."""
    name, unit = split_heading(cell)
    return unit if unit is not None and not name else cell.strip()


def has_name_and_unit(cell: str) -> bool:
    """Say whether the text is a name with a unit, like "S (MPa)", rather than one unit, like "kJ/(mol*K)"."""
    name = split_heading(cell)[0]
    return name[-1:].isalnum() and cell.rstrip().endswith((")", "]")) and states_unit(cell)


def states_unit(cell: str) -> bool:
    """Say whether the text states a unit in the way that a heading does."""
    unit = unit_in(split_heading(cell)[1])
    return unit is not None and bool(unit.factors)
