"""Work out where a value lies along an axis, and where the ticks go."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import NormalDist
from typing import Any

import numpy as np

from probare.formula.digits import Digits
from probare.numerics.arrays import Array
from probare.report.language import Language
from probare.report.runs import Run
from probare.worksheet.figures import Axis

# In order of preference; one is dropped where it would crowd those before it.
_PROBABILITIES = (
    0.5, 0.1, 0.9, 0.01, 0.99, 0.001, 0.999, 1e-4, 0.9999, 1e-5, 0.99999, 1e-6, 0.999999,
    *(10.0**-power for power in range(7, 31)), 0.3, 0.7, 0.05, 0.95, 0.2, 0.8, 0.02, 0.98,
)  # fmt: skip


@dataclass(frozen=True)
class Ruling:
    lower: float
    upper: float
    ticks: list[tuple[float, list[Run]]]
    fine: list[float]


def on_paper(axis: Axis, values: Any) -> Array:
    """Map values to positions on an axis, with NaN where a value has no place on its scale."""
    values = np.atleast_1d(np.asarray(values, dtype=float))
    with np.errstate(all="ignore"):
        if axis.scale == "log":
            values = np.log10(values)
        elif axis.scale == "weibull":
            values = np.log(-np.log1p(-values))
        elif axis.scale == "normal":
            values = np.array([NormalDist().inv_cdf(p) if 0 < p < 1 else np.nan for p in values])
    return np.where(np.abs(values) < 1e300, values, np.nan)


def ruling(axis: Axis, positions: Sequence[Array], most_ticks: int, language: Language) -> Ruling:
    lower, upper = _extent(axis, positions)
    values: Sequence[float]
    fine: list[float] = []
    if axis.ticks:
        ticks = [(float(on_paper(axis, at)[0]), language.runs(label)) for at, label in axis.ticks]
        return Ruling(lower, upper, [tick for tick in ticks if lower <= tick[0] <= upper], [])
    if axis.scale == "linear":
        values = _round_values(lower, upper, most_ticks)
    elif axis.scale == "log":
        values, fine = _logarithmic_values(lower, upper, most_ticks)
    else:
        values = _probability_values(axis, lower, upper, most_ticks + 4)
    slack = 1e-9 * (upper - lower)
    places = zip(on_paper(axis, values), values, strict=True)
    inside = [(float(at), value) for at, value in places if lower - slack <= at <= upper + slack]
    sizes = [abs(value) for _, value in inside if value] or [1.0]
    if axis.scale == "log":
        in_powers = min(sizes) < 1e-3 or max(sizes) >= 1e5
    else:
        in_powers = max(sizes) < 1e-3 or max(sizes) >= 1e6
    ticks = [
        (at, _label(value, language, in_powers=in_powers or 0 < abs(value) < 1e-4)) for at, value in inside
    ]
    return Ruling(lower, upper, ticks, [at for at in fine if lower < at < upper])


def _extent(axis: Axis, positions: Sequence[Array]) -> tuple[float, float]:
    low, high = (
        math.nan if end is None else float(on_paper(axis, end)[0]) for end in (axis.lower, axis.upper)
    )
    known = np.concatenate([*positions, [low, high]])
    known = known[np.isfinite(known)]
    least, most = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    least, most = (least if math.isnan(low) else low), (most if math.isnan(high) else high)
    if most - least <= 1e-13 * abs(most):
        margin = abs(most) / 10 or 1.0
        return least - margin, most + margin
    margin = 0.04 * (most - least)
    starts_at_zero = axis.scale == "linear" and least == 0
    below = margin if math.isnan(low) and not starts_at_zero else 0.0
    above = margin if math.isnan(high) else 0.0
    return least - below, most + above


def _round_values(lower: float, upper: float, most: int) -> list[float]:
    """Return the multiples of 1, 2 or 5 times a power of ten that make at most `most` steps, but two ticks."""
    (low, high), slack = sorted((Decimal(lower), Decimal(upper))), Decimal("1e-10")
    power = ((high - low) / most).adjusted()
    steps = [Decimal(digit).scaleb(power + shift) for shift in (1, 0, -1) for digit in (5, 2, 1)]
    counts = range(0)
    for step in steps:
        if len(counts) >= 2 and step * most < (high - low) * (1 - slack):
            break
        chosen, counts = step, range(math.ceil(low / step - slack), math.floor(high / step + slack) + 1)
    return [float(count * chosen) for count in counts]


def _logarithmic_values(lower: float, upper: float, most: int) -> tuple[list[float], list[float]]:
    if upper - lower < 0.9:
        return _round_values(10**lower, 10**upper, most - 1), []
    decades = range(max(math.floor(lower), -307), min(math.ceil(upper), 307) + 1)
    stride = math.ceil((upper - lower) / (most + 2))
    leading = (1, 2, 5) if upper - lower < 2.5 else (1,)
    values = [float(f"{digit}e{power}") for power in decades if power % stride == 0 for digit in leading]
    fine = [power + math.log10(digit) for power in decades for digit in range(2, 10)]
    return values, fine if upper - lower < 7 else []


def _probability_values(axis: Axis, lower: float, upper: float, most: int) -> list[float]:
    kept: dict[float, float] = {}
    for value, at in zip(_PROBABILITIES, on_paper(axis, _PROBABILITIES), strict=True):
        if lower <= at <= upper and all(
            abs(at - other) > (upper - lower) / (1.5 * most) for other in kept.values()
        ):
            kept[value] = at
    return sorted(kept)


def _label(value: float, language: Language, *, in_powers: bool) -> list[Run]:
    """Write a tick's label in the notation that all the labels of its axis share."""
    exact = Decimal(f"{value:.13g}").normalize()
    if in_powers and value not in (0, 1):
        return language.number(Digits(f"{exact.scaleb(-exact.adjusted()):f}", exact.adjusted()))
    return language.number(Digits(f"{exact:f}"))
