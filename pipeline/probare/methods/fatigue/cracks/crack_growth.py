"""This method finds the life of a crack, and its size after a given service."""

import math
from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from probare.errors import Refusal
from probare.formula.quantity import Quantity, is_array
from probare.methods.fatigue.cracks import display, doubts
from probare.methods.fatigue.cracks.geometry import PLATES, Geometry
from probare.methods.fatigue.cracks.growth import Growth
from probare.methods.fatigue.cracks.law import INTENSITY, GrowthLaw, OneCycle, millimetres
from probare.methods.fatigue.cracks.levels import RangeLevel, main_levels, ranges_at
from probare.methods.fatigue.cracks.sketch import draw_plate
from probare.methods.fatigue.loading.references import SpectrumField
from probare.methods.fatigue.loading.spectra import Spectrum
from probare.methods.fatigue.stresses import count_of
from probare.methods.fatigue.terms import CycleTerm
from probare.numerics.arrays import plain
from probare.spec.fields import (
    Length,
    Measured,
    Model,
    NonNegative,
    Plain,
    Positive,
    Stress,
)
from probare.worksheet.method import Method
from probare.worksheet.sheet import Worksheet

# The panels of the integral, and the most levels at which it is split besides.
_FINE, _FOR_DRAWS = (200, 1000), (6, 20)
# A failed crack is given as so much larger than critical, or `critical_size - size` would never be negative.
_JUST_PAST = 1 + 1e-10

Intensity = Annotated[Quantity, Measured(INTENSITY, above=0)]


class StageSpec(Model):
    exponent: Annotated[float, Plain(above=0, at_most=30)]
    """Paris's exponent m."""
    rate: Length
    """The growth in one cycle whose ΔK is `at`."""
    at: Intensity
    """With `1 MPa*m^0.5` or `1 N/mm^1.5` here, `rate` is Paris's constant C in those units."""


class CrackGrowth(Method):
    """The life of a fatigue crack by Paris's law, and its size after a given service.

    ΔK = Y·Δσ·√(πa), and a cycle adds `rate`·(ΔK/`at`)^`exponent` to the size a. If the law has two stages,
    the smaller rate is used. A cycle whose ΔK does not exceed `threshold` adds nothing. The stress is that
    of the gross section. The whole range counts, even its compressive part, and cycles do not interact:
    there is no closure and no retardation after an overload. The cycles of a spectrum are taken as evenly
    mixed, so the life should span many repeats. Yielding of the remaining section is not checked.

    | `geometry` | a | Y, with x = a/W | Holds to |
    |---|---|---|---|
    | `edge` | Depth of one edge crack | 1.12 − 0.231x + 10.55x² − 21.72x³ + 30.39x⁴ | x = 0.6 |
    | `centre` | Half the length of a through crack | √sec(πx) | x = 0.475 |

    The crack fails at `critical_size`, or when Y·`max_stress`·√(πa) reaches `toughness`; with both, at the
    smaller size. The output `size` then stays just above that size, so that a check against the critical
    size fails.

    A spectrum that knows its period, such as a `duty`, gives a `life` in time and takes a `service_life`.
    In a `reliability_in_time`, write `g: crack.life - t`, with the age at the inspection as `service_life`.

    Every number may be random. In a `limit_state`, write `g: crack.life_cycles - 5e6`. For an inspection
    that found nothing, add `given: [crack.size < a_d]`, where `a_d` is the least size that it would find.

    A draw that starts past its critical size has a life of zero, one whose range is not positive does not
    grow, and one that reaches the limit of its geometry fails there. With fixed inputs these are errors.
    Sampling is quickest with a constant Y, one stage and no threshold. With a threshold or two stages it
    splits the integral at 20 levels at most, which may move a life under a long record by about 1 %.

    These are warnings: a rate, threshold or toughness unlike any metal's, which suggests a slip in the
    units; a `max_stress` that the loading exceeds; a life of under 10 repeats; and a crack that fails
    before the given service.

    ```yaml
    durability:
      crack:
        method: crack_growth
        geometry: edge
        width: 100 mm
        initial_size: 1 mm
        law: [{exponent: 3, rate: 6.9e-12 m, at: 1 MPa*m^0.5}]
        threshold: 3 MPa*m^0.5
        range: 120 MPa
        max_stress: 200 MPa
        toughness: 66 MPa*m^0.5
        cycles: 2e5
    ```
    """

    headline = ("life", "life_cycles", "critical_size", "size")
    deterministic = True
    array_fields = frozenset(
        {"width", "geometry_factor", "initial_size", "exponent", "rate", "at", "threshold", "range"}
        | {"spectrum", "critical_size", "toughness", "max_stress", "cycles", "repeats", "service_life"}
    )

    geometry: Literal["edge", "centre"] | None = None
    """A through crack in a plate under tension."""
    width: Length | None = None
    """The full width W of that plate."""
    geometry_factor: Positive | None = None
    """A constant Y, in place of `geometry`."""
    initial_size: Length
    """The size a₀ from which the crack grows."""
    law: Annotated[list[StageSpec], Field(min_length=1, max_length=2)]
    """One stage of growth, or two with the steeper one first."""
    threshold: Annotated[Quantity, Measured(INTENSITY, at_least=0)] | None = None
    """The ΔK up to which a cycle adds nothing."""
    range: Stress | None = None
    """A constant stress range Δσ."""
    spectrum: SpectrumField | None = None
    """The loading, in place of `range`. Amplitudes are doubled."""
    critical_size: Length | None = None
    """The size that counts as failure, such as the thickness of a wall."""
    toughness: Intensity | None = None
    """The stress intensity K_c at which the part breaks."""
    max_stress: Stress | None = None
    """The largest tensile stress, with permanent and residual stresses; it goes with `toughness`."""
    cycles: NonNegative | None = None
    """Give `size` after so many cycles."""
    repeats: NonNegative | None = None
    """Give `size` after so many repeats of the spectrum."""
    service_life: Annotated[Quantity, Measured("s", at_least=0)] | None = None
    """Give `size` after this time, for a spectrum that knows its period."""

    @model_validator(mode="after")
    def _fields_that_go_together(self) -> Self:
        self.one_of("geometry", "geometry_factor")
        self.one_of("range", "spectrum")
        self.one_of("cycles", "repeats", "service_life", optional=True)
        if self.geometry:
            self.require("width", reason=f"with geometry: {self.geometry}")
        else:
            self.forbid("width", reason="with a constant geometry_factor")
        if self.toughness is None:
            self.one_of("critical_size", "toughness")
            self.forbid("max_stress", reason="without toughness")
        else:
            self.require("max_stress", reason="with toughness")
        if self.spectrum is None and (self.repeats is not None or self.service_life is not None):
            field = "service_life" if self.repeats is None else "repeats"
            raise Refusal(f"{field} needs a spectrum", "with a constant range, give cycles", field=field)
        return self

    def check_values(self) -> None:
        if self.service_life is not None and self._period is None:
            cause = "the spectrum does not know how long it lasts"
            raise Refusal(cause, "give repeats, or put the spectrum into a duty block", field="service_life")

    @property
    def _period(self) -> Quantity | None:
        """Return how long a repeat lasts, in the unit in which the life is to be given."""
        period = self.spectrum.period if self.spectrum else None
        return period.to(self.service_life.unit) if period and self.service_life else period

    @property
    def _loading(self) -> Spectrum:
        if self.spectrum is not None:
            return self.spectrum
        assert self.range is not None
        return OneCycle(np.maximum(self.range.value_in("MPa"), 0) / 2)

    def _growth(self, levels: list[RangeLevel], panels: int) -> Growth:
        if self.geometry and self.width:
            geometry = Geometry(PLATES[self.geometry], self.width.si)
        else:
            geometry = Geometry(constant=self.geometry_factor)
        powers = [
            (each.exponent, np.log10(each.rate.si) - each.exponent * np.log10(each.at.value_in(INTENSITY)))
            for each in self.law
        ]
        law = GrowthLaw(powers, self.threshold.value_in(INTENSITY) if self.threshold else None)
        end = np.minimum(self._failing_size(geometry), geometry.limit)
        start, loading = np.minimum(self.initial_size.si, end), self._loading
        return Growth(geometry, law, loading, start, end, ranges_at(levels, loading), panels)

    def _failing_size(self, geometry: Geometry) -> Any:
        size = self.critical_size.si if self.critical_size else math.inf
        if self.toughness and self.max_stress:
            # A draw with no tension gets a size that nothing reaches.
            stress = np.maximum(self.max_stress.value_in("MPa"), 1e-6)
            size = np.minimum(size, geometry.size_at(self.toughness.value_in(INTENSITY) / stress))
        return size

    def _levels(self, most: int) -> list[RangeLevel]:
        if self.threshold is None and len(self.law) == 1:
            return []
        return main_levels(self._loading, float(np.max(self.law[0].exponent)), most)

    def _drawn_levels(self, sheet: Worksheet, most: int) -> list[RangeLevel]:
        """Choose the levels at the means, unless this one draw has a spectrum of its own."""
        at_means = sheet.context.at_means
        assert isinstance(at_means, CrackGrowth)
        if "spectrum" in sheet.context.random_fields and not is_array(
            self._loading.lg_sum(CycleTerm.power(1))
        ):
            return self._levels(most)
        return sheet.once("levels", lambda: at_means._levels(most))

    def cost_of_draws(self, random_fields: Collection[str]) -> float:
        panels, most = _FOR_DRAWS
        return self._growth(self._levels(most), panels).cost("exponent" in random_fields)

    def accumulated(self) -> tuple[str, Quantity, bool] | None:
        return ("size", self.service_life, True) if self.service_life else None

    def calculate(self, sheet: Worksheet) -> None:
        with np.errstate(all="ignore"):
            panels, most = _FOR_DRAWS if sheet.context.for_draws else _FINE
            levels = self._drawn_levels(sheet, most) if sheet.context.for_draws else self._levels(most)
            growth = self._growth(levels, panels)
            sheet.review(self._refuse_fixed_values, growth)
            sheet.introduce("paris")
            self._show_given(sheet)
            sheet.show(draw_plate, self.geometry)
            sheet.show(display.show_laws, growth)
            self._show_critical_size(sheet, growth)
            self._show_life(sheet, growth)
            served = self._show_size(sheet, growth)
            sheet.show(display.draw_growth, growth, self._period, served)
            sheet.review(doubts.warn_of_constants, growth.law, self.toughness)
            sheet.review(doubts.warn_of_life, growth, self.max_stress, served)

    def _refuse_fixed_values(self, sheet: Worksheet, growth: Growth) -> None:
        """Refuse what a draw may be, but an engineer cannot mean."""
        for field in ("range", "max_stress"):
            if (stress := getattr(self, field)) and stress.si <= 0:
                raise Refusal(
                    f"must be above 0, but is {stress}", "check the value and its sign", field=field
                )
        if len(self.law) == 2 and self.law[0].exponent == self.law[1].exponent:
            raise Refusal("two stages with one exponent never meet", "keep one stage", field="law")
        doubts.refuse_sizes(
            growth, self.initial_size, self._failing_size(growth.geometry), self.critical_size
        )

    def _show_given(self, sheet: Worksheet) -> None:
        def given(*fields: tuple[str, str]) -> None:
            for field, symbol in fields:
                if (value := getattr(self, field)) is not None:
                    sheet.given(field, symbol, count_of(value) if field in ("cycles", "repeats") else value)

        if self.spectrum is not None:
            sheet.text("under_spectrum", spectrum=self.spectrum.source)
        given(("width", "W"), ("geometry_factor", "Y"), ("initial_size", "a_0"), ("range", "Deltasigma"))
        if self.spectrum is not None:
            sheet.given("per_repeat", "n", count_of(self.spectrum.total), self.spectrum.source)
            if self._period:
                sheet.given("period", "T", self.spectrum.period, self.spectrum.source)
        for number, stage in enumerate(self.law, 1):
            for field, symbol in (("exponent", "m"), ("rate", "C"), ("at", "DeltaK")):
                value = getattr(stage, field)
                label = sheet.phrase(field if len(self.law) == 1 else f"staged.{field}", stage=number)
                sheet.given(label, f"{symbol}_{number}", value, sheet.origin(field, value) or "")
        given(("threshold", "DeltaK_th"), ("toughness", "K_c"), ("max_stress", "sigma_max"))
        given(("critical_size", "a_lim" if self.toughness else "a_c"))
        given(("cycles", "N_s"), ("repeats", "r"), ("service_life", "t_s"))

    def _show_critical_size(self, sheet: Worksheet, growth: Growth) -> None:
        if self.toughness:
            sheet.show(display.show_critical_size, growth, self.critical_size)
        sheet.let(a_c=millimetres(growth.end))
        sheet.output(critical_size=millimetres(growth.end))

    def _show_life(self, sheet: Worksheet, growth: Growth) -> None:
        sheet.show(display.show_life, growth)
        life = plain(growth.life)
        if self.spectrum is None:
            sheet.output(life_cycles=life)
            return
        # An unlimited life stays so even under a spectrum of no cycles.
        cycles = np.where(life == math.inf, life, life * self.spectrum.total)
        sheet.output(life_repeats=life, life_cycles=plain(cycles))
        if self._period:
            sheet.output(life=Quantity.of(life * self._period.magnitude, self._period.unit))
        sheet.show(display.show_converted_life, life, self._period.unit if self._period else None)

    def _show_size(self, sheet: Worksheet, growth: Growth) -> Any:
        """Give the size after the service, and return that service in repeats; None if there is none."""
        served: Any
        if self.service_life and self._period:
            served = sheet.step("served", "r = t_s / T", "").magnitude
        elif self.cycles is not None and self.spectrum is not None:
            served = self.cycles / np.maximum(self.spectrum.total, 1e-100)
            sheet.show(display.show_served_cycles, growth)
        else:
            served = self.repeats if self.cycles is None else self.cycles
        if served is None:
            return None
        size = millimetres(
            np.where(served >= growth.life, growth.end * _JUST_PAST, growth.size_after(served))
        )
        sheet.show(display.show_size, growth, served, size)
        sheet.output(size=size)
        return served
