"""List the corrections, each with the rule that says in which blocks it arises.

To add one, write its rule, add it to CORRECTIONS, and give it words in corrections.toml and docs/corrections.md.
A rule sees only the later revision, so an edit of the earlier report cannot widen it.
"""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from probare.review.revision import Revision
from probare.spec.data.headings import unit_in
from probare.wording import wording

_WORDS = ("method", "title", "note", "description", "source")
_RANGED_METHODS = ("limit_state", "rc_beam", "rc_column", "system")
# The fields that could name a column of numbers in 1.0.0.
_SERIES = ("counts", "cycles", "strength", "stress", "stresses", "time", "values")


@dataclass(frozen=True)
class Correction:
    """`release` is the first that gives the right result. `arises` takes the name of a parameter or block."""

    key: str
    release: str
    arises: Callable[[Revision, str], bool]
    # For a correction that changes only some outputs, and passes nothing on: it takes a block and an output.
    changes: Callable[[Revision, str, str], bool] | None = None
    # True if it leaves most results as they were, so that a sampled one may agree within its scatter.
    is_rare: bool = False


def title_of(key: str) -> str:
    return wording(f"corrections.{key}.title", "en")


def explanation_of(key: str) -> str:
    return wording(f"corrections.{key}.text", "en")


def _texts(raw: Any) -> Iterator[str]:
    if isinstance(raw, dict):
        raw = [value for key, value in raw.items() if key not in _WORDS or not isinstance(value, str)]
    if isinstance(raw, list):
        yield from itertools.chain.from_iterable(map(_texts, raw))
    else:
        yield str(raw)


def _takes_fit(revision: Revision, name: str, method: str) -> bool:
    """Say whether a definition takes a fit itself, and not merely an output such as `fit.mean`."""
    record = revision.record
    text = " ".join(_texts(record.fields(name)))
    return any(
        record.fields(used).get("method") == method
        and record.fields(used).get("uncertainty") != "ignore"
        and re.search(rf"(?<![\w.]){re.escape(used)}(?![\w.])", text)
        for used in record.uses.get(name, ())
    )


def _takes_fitted_law(revision: Revision, name: str) -> bool:
    return _takes_fit(revision, name, "sample")


def _takes_scatter_of_fitted_line(revision: Revision, name: str) -> bool:
    fields = revision.record.fields(name)
    takes_scatter = "survival" in fields or fields.get("method") == "corrected_linear_life"
    return takes_scatter and _takes_fit(revision, name, "sn_fit")


def _gives_probability(revision: Revision, name: str) -> bool:
    return f"{name}.failure_probability" in revision.results


def _shares_variables(revision: Revision, name: str) -> bool:
    record = revision.record
    elements = record.fields(name).get("elements")
    if record.fields(name).get("method") != "system" or not isinstance(elements, dict):
        return False

    def is_random(used: str) -> bool:
        fields = record.fields(used)
        return (
            "distribution" in fields or fields.get("method") == "sample" or _gives_probability(revision, used)
        )

    blocks = [str(raw["of"]).strip() for raw in elements.values() if isinstance(raw, dict) and "of" in raw]
    behind = [used for block in blocks for used in record.upstream(block) if is_random(used)]
    return len(set(behind)) < len(behind)


def _solver(revision: Revision, name: str) -> object:
    return revision.record.fields(name).get("solver", "auto") if revision.draws(name) else None


def _is_solved_by_auto(revision: Revision, name: str) -> bool:
    return _solver(revision, name) == "auto"


def _rests_on_probability(revision: Revision, name: str) -> bool:
    record = revision.record
    sources = [used for used in record.upstream(name) - {name} if _gives_probability(revision, used)]
    # A target was always judged by the interval of plain sampling.
    if record.fields(name).get("method") == "reliability_target" and len(sources) == 1:
        return _solver(revision, sources[0]) != "monte_carlo"
    return bool(sources)


def _follows_range(revision: Revision, block: str, output: str) -> bool:
    """A range moves no estimate. It leaves a verdict open, lowers a class or raises an upper bound."""
    last, record = output.rpartition(".")[2], revision.record
    if last == "verdict":
        return "inconclusive" in _texts(revision.results.blocks[block][output].value)
    has_range = any(record.fields(used).get("method") in _RANGED_METHODS for used in record.upstream(block))
    return has_range and last in ("reliability_class", "failure_probability_upper")


def _gives_rate(revision: Revision, name: str) -> bool:
    return name in revision.results.blocks and any(
        _is_named_rate(revision, name, output) for output in revision.results.blocks[name]
    )


def _is_named_rate(revision: Revision, block: str, output: str) -> bool:
    found = revision.results.blocks[block].get(output)
    return found is not None and re.match(r"Hz|rad(\^\d)?/s", found.unit) is not None


def _rests_on_simplification(revision: Revision, name: str) -> bool:
    record = revision.record
    return any(
        fields.get("method") in ("combination", "dynamic_fatigue")
        or (fields.get("method") == "fibre_strength" and "strength" in fields)
        for fields in map(record.fields, record.upstream(name) - {name})
    )


def _follows_simplification(revision: Revision, block: str, output: str) -> bool:
    last = output.rpartition(".")[2]
    return last == "reliability_class" or (last == "verdict" and _follows_range(revision, block, output))


def _has_numeric_mark(revision: Revision, name: str) -> bool:
    flags = (revision.record.fields(name).get(field) for field in ("runout", "censored"))
    return any(isinstance(flag, dict) and re.match(r"[-+.]?\d", str(flag.get("equals"))) for flag in flags)


def _was_misread(revision: Revision, name: str) -> bool:
    """A revision does not hold its files, so this goes by the signs that a misread file leaves in it."""
    fields = revision.record.fields(name)
    if not isinstance(data := fields.get("data"), str):
        return False
    messages = [warning.message for warning in revision.results.warnings if warning.block == name]
    has_labelled_rows = any("judging by their" in message for message in messages)
    return has_labelled_rows or fields.get("gaps") == "skip" or data.lower().endswith(".ods")


def _columns(revision: Revision, name: str) -> list[str]:
    fields = revision.record.fields(name)
    series = (fields.get(field) for field in _SERIES if "data" in fields)
    columns = (raw.get("column") if isinstance(raw, dict) else raw for raw in series)
    return [str(column) for column in columns if isinstance(column, str | int)]


def _names_columns_like_units(revision: Revision, name: str) -> bool:
    """A row of units passed for the headings only if it had every name, in either case."""
    names = [column for column in _columns(revision, name) if not column.isdecimal()]
    return bool(names) and all(any(map(unit_in, (each, each.lower(), each.upper()))) for each in names)


def _numbers_columns(revision: Revision, name: str) -> bool:
    columns = _columns(revision, name)
    return bool(columns) and all(map(str.isdecimal, columns))


CORRECTIONS = (
    Correction("fitted_laws", "1.1.0", _takes_fitted_law),
    Correction("fitted_lines", "1.1.0", _takes_scatter_of_fitted_line),
    Correction("shared_variables", "1.1.0", _shares_variables),
    Correction("ranges", "1.1.0", _rests_on_probability, changes=_follows_range),
    Correction("simplified_laws", "1.1.0", _rests_on_simplification, changes=_follows_simplification),
    Correction("missed_regions", "1.1.0", _is_solved_by_auto, is_rare=True),
    Correction("radians", "1.1.0", _gives_rate, changes=_is_named_rate),
    Correction("numeric_marks", "1.1.0", _has_numeric_mark, is_rare=True),
    Correction("misread_files", "1.1.0", _was_misread, is_rare=True),
    Correction("names_like_units", "1.1.0", _names_columns_like_units, is_rare=True),
    Correction("numbered_columns", "1.1.0", _numbers_columns, is_rare=True),
)
