"""This method sums damage by the linear rule of Palmgren and Miner."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from probare.errors import Refusal
from probare.formula.quantity import Quantity
from probare.methods.fatigue.curves.sn import SNCurve, power_of_ten
from probare.methods.fatigue.damage.case_shares import share_of
from probare.methods.fatigue.damage.damage import DamageMethod
from probare.methods.fatigue.damage.damage_display import draw_spectrum, show_damage_table
from probare.methods.fatigue.damage.loading import DamageSum
from probare.methods.fatigue.loading.mixture import LoadCases
from probare.spec.fields import Measured, Plain
from probare.worksheet.sheet import Worksheet, listing

_MEDIAN = 0.5


class Miner(DamageMethod):
    """Fatigue damage of a repeated spectrum by the linear rule, D = repeats·Σ n/N(γ·σ).

    Any S-N curve goes with any spectrum, and σ is an amplitude or a range as the curve takes. One
    repeat is the counted record, the load block, or `cycles_per_block` cycles of an amplitude
    distribution, which is one cycle unless given. The partial factor γ multiplies each stress after any
    mean-stress correction. Under an `en1993` curve, ranges between the cut-off and the knee do damage
    even if none exceeds the knee.

    A `duty` with a `period`, a `psd` and a record with a `duration` know how long a repeat lasts. Give
    `service_life` in place of `repeats`; `life` is then the time to a damage of 1. For a duty, `shares` lists
    each case's share of the damage. In a `reliability_in_time`, write `service_life: = t`.

    At a `survival`, an `sn_fit` curve gives its prediction line, which allows for the uncertainty of the fit.

    The curve, the spectrum and every number here may be random; name `damage` in the `g` of a
    `limit_state`. That damage is on the median curve, so there is a warning if the curve has `lg_life_std`.
    Sampling is quickest on curves that are straight on logarithmic axes. To allow for the scatter of life:

    - For an `sn_fit`, define `U: {distribution: uniform, lower: 0, upper: 1}` and give `survival: = U`. Each
      draw then lies on its own prediction line, so the uncertainty of the fit is included.
    - For any other curve, define a normal variable `epsilon` with a mean of 0 and the deviation `lg_life_std`,
      and write `g: 1 - toe.damage / 10^epsilon`. Then give `survival: 0.5` to say that the median is meant.

    These are warnings: stresses outside those tested, for a fitted curve; a stress whose life is under
    10⁴ cycles; and tensile mean stresses left uncorrected, unless the curve is a standard's. A life
    beyond the range of a float is `inf`, and `lg_life_repeats` still holds it. Check the damage with a
    `requirement`.

    ```yaml
    statistics:
      weld: {method: sn_curve, form: en1993, edition: 2005, category: 71 MPa}
    loads:
      lorry: {method: cycles, stress: {values: [0, 62, 25, 80, -12, 0], unit: MPa}, counting: full_cycles}
    durability:
      toe: {method: miner, curve: weld, spectrum: lorry, repeats: 2e5, partial_factor: 1.35}
    ```
    """

    headline = ("damage", "life_repeats", "life")
    array_fields = DamageMethod.array_fields | {"repeats", "service_life", "partial_factor"}

    repeats: Annotated[float, Plain(at_least=1e-12, at_most=1e30)] = 1
    """How many times the spectrum is applied."""
    service_life: Annotated[Quantity, Measured("s", at_least=0)] | None = None
    """How long it is applied, in place of `repeats`, for a spectrum that knows its period."""
    partial_factor: Annotated[float, Plain(at_least=0.1, at_most=10)] = 1
    """γ, such as the product of γ_Ff and γ_Mf."""
    survival: Annotated[float, Plain(above=0, below=1)] | None = None
    """Use the curve at this probability of survival; it needs `lg_life_std`. A fixed one is at least 0.5."""

    @model_validator(mode="after")
    def _repeats_or_time(self) -> Self:
        if self.service_life is not None and "repeats" in self.model_fields_set:
            raise Refusal("repeats and service_life exclude each other", "keep one", field="repeats")
        return self

    def check_values(self) -> None:
        if self.service_life is not None and self.spectrum.period is None:
            cause = "it is not known how long one repeat of the spectrum lasts"
            hint = "make the spectrum a case of a duty with a period, or give repeats"
            raise Refusal(cause, hint, field="service_life")

    def accumulated(self) -> tuple[str, Quantity, bool] | None:
        if (period := self.spectrum.period) is None:
            return None
        is_chosen = bool(self.model_fields_set & {"repeats", "service_life"})
        time = self.service_life or replace(period, magnitude=period.magnitude * self.repeats)
        # One repeat of a record or a density is often a whole test, or a whole event.
        return "damage", time, is_chosen or not isinstance(self.spectrum, LoadCases)

    def cost_of_draws(self, random_fields: Collection[str]) -> float:
        return 50 + self.cost_of_a_sum(self._curve, random_fields)

    @property
    def _curve(self) -> SNCurve:
        """Return the curve that is summed on. Known scatter is the same at every stress, and is applied after."""
        return self.curve.at(1 - self.survival) if self.survival and self.curve.prediction else self.curve

    def calculate(self, sheet: Worksheet) -> None:
        sheet.introduce("miner")
        self.show_spectrum(sheet)
        if period := self.spectrum.period:
            sheet.given("period", "T", period, self.spectrum.source)
        if self.service_life is None:
            sheet.given("repeats", "r", self.repeats)
        else:
            sheet.given("service_life", "t", self.service_life)
        sheet.given("partial_factor", "gamma", self.partial_factor)
        self._show_scatter(sheet)
        repeats = sheet.step("repeats", "r = t / T", "").magnitude if self.service_life else self.repeats
        with np.errstate(divide="ignore"):
            lg_repeats = np.log10(repeats)
        curve = self._curve
        if curve.prediction and sheet.context.for_draws and "survival" in sheet.context.random_fields:
            curve = replace(curve, prediction=curve.prediction.for_draws)
        loading = self.loading(sheet, curve, self.partial_factor)
        if loading.curve.probability:
            from probare.methods.fatigue.curves.prediction_display import show_prediction_at

            sheet.text("prediction:used", curve=self.curve.source)
            sheet.show(lambda sheet: show_prediction_at(sheet, loading.curve, loading.top))
        per_repeat = self.show_sum(sheet, loading, "gamma * ")
        sheet.show(show_damage_table, loading, per_repeat)
        if per_repeat.is_nil:
            sheet.output(damage=0.0, life_repeats=math.inf, lg_life_repeats=math.inf)
        else:
            self._show_damage(sheet, per_repeat, lg_repeats)
        if period:
            self._show_life(sheet, period, per_repeat)
        if not (per_repeat.is_nil or self.survival or self.curve.design):
            sheet.text("median")
        if isinstance(duty := loading.spectrum, LoadCases) and not sheet.context.for_draws:
            sheet.output(shares=listing([share_of(part, loading, per_repeat) for part in duty.parts]))
        sheet.show(draw_spectrum, loading, lg_repeats)
        sheet.review(self._warn)

    def _warn(self, sheet: Worksheet) -> None:
        if self.partial_factor < 1 and "partial_factor" not in sheet.context.random_fields:
            sheet.warn("small_factor")
        curve = self.curve
        is_median = self.survival == _MEDIAN and "survival" not in sheet.context.random_fields
        # No variable of the user's own can stand for the uncertainty of a fit, which differs along the line.
        if curve.lg_life_std and not curve.design and (not self.survival or (is_median and curve.prediction)):
            if curve.prediction:
                warning = sheet.phrase("fit_left_out")
            else:
                warning = sheet.phrase("scatter_left_out", block=sheet.context.block, std=curve.lg_life_std)
            if sheet.context.random:
                sheet.warn(warning)
            else:
                sheet.if_sampled = warning

    def _show_scatter(self, sheet: Worksheet) -> None:
        if self.survival is None:
            return
        if self.survival < _MEDIAN and "survival" not in sheet.context.random_fields:
            cause = f"must be at least {_MEDIAN}, not {self.survival:g}"
            raise Refusal(
                cause, "give the probability of survival, not of failure, as in 0.95", field="survival"
            )
        if self.curve.design:
            cause = "a design curve already lies at a high probability of survival"
            raise Refusal(cause, "remove it, and use partial_factor", field="survival")
        if self.curve.lg_life_std is None:
            cause = "the curve has no scatter, so it gives the median life only"
            raise Refusal(cause, "give the curve its lg_life_std", field="survival")
        sheet.given("survival", "R", self.survival)
        if not self.curve.prediction:
            sheet.given("sn:lg_life_std", "S_lgN", self.curve.lg_life_std, self.curve.source)

    def _show_damage(self, sheet: Worksheet, per_repeat: DamageSum, lg_repeats: Any) -> None:
        shifted = self.survival and not self.curve.prediction
        if shifted:
            sheet.step("scatter", "k_R = 10^(Phi_inv(R) * S_lgN)")
        if not per_repeat.needs_logarithms:
            damage = sheet.step("outputs.damage", "D = r * k_R * d" if shifted else "D = r * d")
            # A service life may be 0.
            inverse = ("1 / (k_R * d)" if shifted else "1 / d") if self.service_life else "r / D"
            life = sheet.step("outputs.life_repeats", f"L = {inverse}").magnitude
            sheet.output(damage=damage, life_repeats=life, lg_life_repeats=np.log10(life))
        else:
            logarithm = "-Lambda_d - lg(k_R)" if shifted else "-Lambda_d"
            lg_life = sheet.step("outputs.lg_life_repeats", f"Lambda_L = {logarithm}").magnitude
            sheet.output(damage=power_of_ten(lg_repeats - lg_life))
            sheet.output(life_repeats=power_of_ten(lg_life), lg_life_repeats=lg_life)

    def _show_life(self, sheet: Worksheet, period: Quantity, per_repeat: DamageSum) -> None:
        unit, repeats = (self.service_life or period).unit, sheet.outputs["life_repeats"]
        assert isinstance(repeats, Quantity)
        if per_repeat.is_nil or per_repeat.needs_logarithms:
            sheet.output(life=Quantity.of(repeats.magnitude * period.value_in(unit), unit))
        else:
            sheet.output(life=sheet.step("outputs.life", "t_L = L * T", unit))
