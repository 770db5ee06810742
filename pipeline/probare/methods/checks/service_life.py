"""Set the course of a reliability over the service life against a target."""

from dataclasses import dataclass, replace

import numpy as np

from probare.errors import Refusal, quoted
from probare.formula.quantity import Quantity
from probare.formula.ranges import Doubt
from probare.methods.checks.targets import Target
from probare.methods.limit_states import Curve, ServiceReliability
from probare.worksheet.figures import Axis, Plot, Rule
from probare.worksheet.reliability import Reliability, beta_of, same_period
from probare.worksheet.sheet import Worksheet

_YEAR = Quantity.of(1, "year")


@dataclass(frozen=True)
class ServiceCheck:
    """This takes the worst year for a one-year target, and the cumulative figure for any other."""

    service: ServiceReliability
    target: Target

    @property
    def _is_annual(self) -> bool:
        period = self.target.period
        return period is not None and same_period(period, _YEAR) and same_period(self.service.step, _YEAR)

    @property
    def _curve(self) -> Curve:
        return self.service.annual if self._is_annual else self.service.cumulative

    def _age(self, step: int) -> Quantity:
        return Quantity(float(self.service.times[step]), self.service.start.unit)

    @property
    def reliability(self) -> Reliability:
        """Return the probability that the target applies to."""
        if not self._is_annual:
            return self.service
        curve = self._curve
        worst, low, high = (float(values.max()) for values in (curve.values, curve.lows, curve.highs))
        return replace(
            self.service,
            failure_probability=worst,
            reliability=1 - worst,
            beta=beta_of(worst),
            interval=(low, high) if low < high else None,
            doubts=(self.service.doubts or (Doubt("sampling", self.service.source.block),))
            if low < high
            else (),
        )

    def state_period(self, sheet: Worksheet) -> None:
        """Say what is compared, and refuse a target for a period that the block does not give."""
        service, period, block = self.service, self.target.period, self.service.source
        assert service.period is not None
        if self._is_annual:
            sheet.text("worst_year", block=block, age=self._age(int(self._curve.values.argmax())))
        elif period is None or same_period(period, service.period):
            sheet.text("mission", mission=service.period)
        elif same_period(period, self._age(-1)):
            sheet.warn("partly_past", block=block, period=period, start=service.start, rest=service.period)
        elif same_period(period, _YEAR):
            cause = f"the target is for one year, but {quoted(block.block)} has steps of {service.step}"
            raise Refusal(cause, "give it step: 1 year, with the loads of one year", field="of")
        else:
            cause = f"the target is for {period}, but {quoted(block.block)} covers {service.period}"
            hint = "take a target for one year or for that period, or change until"
            raise Refusal(cause, hint, field="reference_period")
        if service.has_renewed and not same_period(service.step, _YEAR):
            sheet.warn("other_step", block=block, step=service.step)

    def show_last_year(self, sheet: Worksheet) -> None:
        """Give the age up to which every step meets the target over its whole range."""
        from scipy.special import ndtr

        short = np.flatnonzero(self._curve.highs > ndtr(-self.target.beta))
        met = int(short[0]) if short.size else len(self.service.times)
        age = self._age(met - 1) if met else self.service.start
        sheet.text("met_until" if met else "never_met", age=age)
        sheet.output(last_year=age)
        sheet.show(self._draw)

    def _draw(self, sheet: Worksheet) -> None:
        service, beta = self.service, self.target.beta
        if layers := self._curve.layers(
            service.times, sheet.phrase("reached_bar"), band=sheet.phrase("band")
        ):
            start = service.start
            x = Axis(sheet.phrase("age_axis"), start.unit, lower=start.magnitude, upper=service.times[-1])
            y = Axis(sheet.phrase("annual_axis" if self._is_annual else "cumulative_axis"))
            sheet.figure(
                "course", Plot(x, y, (*layers, Rule("y", beta, sheet.phrase("target_bar"))), height=58)
            )
