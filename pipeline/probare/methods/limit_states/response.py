"""Find the mean, the scatter and a fractile of an expression of random variables."""

import math
from typing import TYPE_CHECKING, Annotated

import numpy as np

from probare.errors import Refusal
from probare.formula.quantity import Quantity
from probare.formula.ranges import Doubt, ranged
from probare.formula.units import PLAIN, Unit
from probare.methods.limit_states.joint_law import ROWS_SHOWN, JointLaw, joint_law
from probare.numerics.arrays import Array
from probare.spec.fields import Expression, Plain, Text, UnitField
from probare.spec.values import Formula, Withheld
from probare.worksheet.figures import Axis, Bars, Plot, Rule
from probare.worksheet.fitted import warn_of_fits
from probare.worksheet.items import Column, Math, Rounded
from probare.worksheet.method import Method
from probare.worksheet.random_formulas import show_at_means
from probare.worksheet.sheet import Worksheet

if TYPE_CHECKING:
    from probare.methods.limit_states.response_sampling import SampledResponse
    from probare.methods.limit_states.solvers.scatter import Statistic

_BARS = 50
_HIDDEN_TAIL = 0.001


class Response(Method):
    """The mean, the scatter and a characteristic value of an expression of random variables.

    Use it for a capacity, a deflection or a life that is calculated from random inputs. The expression
    is evaluated at up to 262 144 evenly spread draws (scrambled Sobol points), or at 2048 if it reruns a
    block for each draw. A fractile too far out for these is found by importance sampling. Each result
    carries its 95 % interval as a range, so a check that the interval leaves open is inconclusive.

    A variable's share of the variance is the part that knowing this variable would remove, on average
    (the first-order Sobol index). The shares of independent variables add up to 1 at most, and the rest
    comes from their joint action. Those of correlated variables overlap.

    Draws at which the expression is undefined are warned of. The results are then those of the other
    draws, and the range of the fractile allows for the undefined ones lying on either side. If a few
    draws carry the mean or the standard deviation, as when a divisor can be near zero, a warning says so
    and that result has no bounds; the fractile still holds. Values so rare that no draw meets them are
    missing from the mean, the standard deviation and their intervals.

    The results are fixed numbers. For a failure probability, give the expression itself to `limit_state`.

    ```yaml
    parameters:
      f_y: {distribution: lognormal, mean: 280 MPa, cov: 0.07}
      W: {distribution: normal, mean: 1200 cm^3, cov: 0.04}
    statistics:
      capacity: {method: response, expression: f_y * W, unit: kN*m}
    ```
    """

    headline = ("mean", "characteristic")
    costly = True

    expression: Expression
    """Over random variables, parameters and other blocks' outputs."""
    unit: UnitField | None = None
    """The unit of the results; by default one that suits the operands."""
    fractile: Annotated[float, Plain(at_least=1e-12, at_most=1 - 1e-12)] = 0.05
    """The probability of a value below the characteristic one: 0.05 for a strength, say, or 0.95 for a load."""
    correlation: tuple[tuple[Text, Text, Annotated[float, Plain(above=-1, below=1)]], ...] = ()
    """Correlation coefficients of the variables themselves, as `[[a, b, 0.5], ...]`; other pairs have none."""

    def check_values(self) -> None:
        if not self.expression.random:
            hint = "give a parameter a distribution, or use method: formula"
            raise Refusal("the expression holds no random variable", hint, field="expression")
        natural = self.expression.unit
        if self.unit is not None and self.unit.dimension != natural.dimension:
            cause = f"{self.unit} is {self.unit.describe()}, but the result is {natural.describe()}"
            raise Refusal(cause, "check the expression and the units of its parameters", field="unit")
        natural.refuse_other_rate(self.unit or natural, "unit")
        joint_law(self.expression.random, self.correlation)

    def assessed(self) -> Formula:
        return self.expression

    def calculate(self, sheet: Worksheet) -> Withheld:
        from probare.methods.limit_states.response_sampling import sample_response

        unit = self.expression.unit if self.unit is None else self.unit
        joint = joint_law(self.expression.random, self.correlation)
        sheet.introduce("melchers_beck")
        sheet.show(show_at_means, "Y", self.expression, lead="at_means", lead_in_symbols="function")
        sheet.show(joint.show)
        paired = {name for *pair, value in self.correlation if value for name in pair}
        warn_of_fits(sheet, joint.variables, correlated=paired)
        sheet.given("fractile", "p", self.fractile)
        found = sample_response(sheet, joint, self.expression, self.fractile)
        sheet.text("sampling", draws=found.scatter.values.size)
        if found.tail_draws:
            sheet.text("far", draws=found.tail_draws)
        if found.slow:
            sheet.text("slow")
        _publish(sheet, found, unit)
        _warn(sheet, found)
        sheet.show(_draw_histogram, found.scatter.finite, found.mean.value, found.fractile.value, unit)
        if found.std.bounded and found.std.value:
            shares = found.scatter.variance_shares(joint.space.images(found.scatter.points))
            named = zip(joint.variables, shares, strict=True)
            sheet.output(**{f"share.{variable.name}": share for variable, share in named})
            sheet.show(_tabulate_shares, joint, shares)
        hint = (
            "to keep its scatter, make its expression a parameter, as in Y: = R - S, and name that; "
            f"{sheet.context.block}.characteristic and its other outputs are fixed numbers"
        )
        return Withheld("a response gives statistics, not a random variable", hint)


def _publish(sheet: Worksheet, found: "SampledResponse", unit: Unit) -> None:
    # A spread of degC is in K.
    results: list[tuple[str, str, Statistic | None, Unit]] = [
        ("mean", "Y_bar", found.mean, unit),
        ("std", "s_Y", found.std, unit**1),
        ("cov", "v_Y", found.cov, PLAIN),
        ("characteristic", "Y_p", found.fractile, unit),
    ]
    doubts, rows = [Doubt("sampling", sheet.context.block)], []
    for name, symbol, statistic, own in results:
        if statistic:
            value, low, high = (
                Quantity.from_si(x, own) for x in (statistic.value, statistic.low, statistic.high)
            )
            sheet.output(**{name: ranged(value, (statistic.low, statistic.high), doubts)})
            rows.append((sheet.phrase(f"outputs.{name}"), Math(symbol), value, low, high))
    columns = [sheet.column(key) for key in ("statistic", "symbol", "estimate", "low", "high")]
    sheet.show(Worksheet.table, "statistics", columns, rows)


def _warn(sheet: Worksheet, found: "SampledResponse") -> None:
    scatter = found.scatter
    sheet.output(samples=scatter.values.size, undefined=scatter.undefined)
    if scatter.undefined:
        share = Rounded(scatter.undefined / scatter.values.size, 2)
        sheet.warn("undefined", count=scatter.undefined, share=share)
    elif found.tail_undefined:
        (sheet.text if found.fractile.bounded else sheet.warn)("tail_undefined")
    if math.isinf(found.mean.value):
        sheet.warn("unlimited", count=int(np.isinf(scatter.values).sum()))
    elif not found.mean.bounded:
        sheet.warn("unsettled_mean")
    elif not found.std.bounded:
        sheet.warn("unsettled_std")


def _draw_histogram(sheet: Worksheet, values: Array, mean: float, fractile: float, unit: Unit) -> None:
    if not values.size:
        return
    first, low, high, last = np.quantile(values, [_HIDDEN_TAIL, 0.25, 0.75, 1 - _HIDDEN_TAIL])
    if high > low:
        # A heavy tail would squeeze the bulk into one bar.
        first, last = max(first, low - 6 * (high - low)), min(last, high + 6 * (high - low))
    if not last - first > 1e-9 * max(abs(first), abs(last)):
        return
    counts, edges = np.histogram(values, min(_BARS, math.isqrt(values.size) // 2 + 1), (first, last))
    edges = np.array([Quantity.from_si(float(edge), unit).magnitude for edge in edges])
    rules = [
        Rule("x", Quantity.from_si(at, unit).magnitude, sheet.phrase(f"outputs.{name}"), style)
        for name, at, style in (("mean", mean, 1), ("characteristic", fractile, 2))
        if 2 * first - last < at < 2 * last - first
    ]
    bars = Bars(edges[:-1], edges[1:], counts / values.size)
    plot = Plot(
        Axis(sheet.phrase("value_axis"), unit), Axis(sheet.phrase("share_axis"), lower=0), (bars, *rules)
    )
    hidden = Rounded(1 - int(counts.sum()) / values.size, 1)
    sheet.figure("histogram", plot, caption=sheet.phrase("figure.histogram", hidden=hidden))


def _tabulate_shares(sheet: Worksheet, joint: JointLaw, shares: list[float]) -> None:
    if len(shares) < 2:
        return
    sheet.law("shares_correlated" if joint.stated else "shares", "S_i = s_i^2 / s_Y^2")
    order = np.argsort(-np.round(shares, 3), kind="stable")
    rows = [(Math(joint.variables[i].name), round(shares[i], 3)) for i in order]
    sheet.table("shares", [sheet.column("variables:variable"), Column(Math("S_i"))], rows, shown=ROWS_SHOWN)
