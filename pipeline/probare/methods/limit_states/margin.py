"""Find the probability that one load exceeds one resistance."""

import math
from typing import Annotated

from probare.errors import Refusal, quoted
from probare.formula.quantity import Quantity
from probare.formula.tree import Sum
from probare.formula.units import Unit, parse_unit
from probare.methods.limit_states.densities import Side, draw_densities, draw_reserve, tabulate_integrand
from probare.methods.limit_states.event import FailureEvent, refuse_temperature
from probare.methods.limit_states.interference import LARGEST_INDEX, crossing, reliability_index, support
from probare.methods.limit_states.solving import SolvingMethod
from probare.numerics.distributions import Distribution, Lognormal, Normal, Truncated
from probare.spec.values import Formula, RandomVariable
from probare.spec.variables import Uncertain
from probare.worksheet.fitted import warn_of_fits
from probare.worksheet.items import Cell, Complement, Link, Math
from probare.worksheet.method import Method
from probare.worksheet.random_formulas import show_at_means
from probare.worksheet.reliability import Reliability, publish_reliability
from probare.worksheet.sheet import Worksheet
from probare.worksheet.variable_table import law_of

_FIELDS = {"R": "resistance", "S": "load"}


class Margin(Method):
    """The probability that a load exceeds a resistance, for any two laws or random expressions.

    Two normal laws give β = (R̄ − S̄)/√(s_R² + s_S²), and two lognormal laws have a closed form too.
    Otherwise P_f = ∫F_R·f_S is integrated numerically, to about eight digits in either tail, [up to an
    index of ±37](../limits.md#very-small-probabilities). One side may be a fixed value.

    If a side is a random expression or a random output of a block, the margin is sampled as a
    `limit_state` with g = resistance − load and the default solver, and has that solver's outputs. The
    sides may then share variables. For correlations, or another solver, use `limit_state`.

    `central_factor` is R̄/S̄, given when both means are positive. `crossing` is where the two densities
    meet, given when they do. The area under both curves is not the failure probability.
    For two normal laws, `resistance_index` and `load_index` say how many standard deviations the crossing
    lies from each mean, and `resistance_assurance` and `load_assurance` are Φ of each. Normal laws also get
    a plot of the reserve R − S, with its failure area.

    ```yaml
    parameters:
      R: {distribution: normal, mean: 777.85 kN*m, std: 33.14 kN*m}
      S: {distribution: gumbel, mean: 400 kN*m, cov: 0.12}
    reliability:
      bending: {method: margin, resistance: R, load: S}
    ```
    """

    headline = ("beta", "failure_probability")

    resistance: Annotated[Formula, Uncertain()]
    """What the member can bear: a random variable, a block that yields one, an expression, or a fixed value."""
    load: Annotated[Formula, Uncertain()]
    """The greatest load effect in the reference period, in the same dimension."""

    def calculate(self, sheet: Worksheet) -> Reliability:
        self._refuse_unlike_sides()
        if any(side.random and side.variable is None for side in (self.resistance, self.load)):
            sheet.text("sampled")
            sheet.show(show_at_means, "g", self._difference(), lead="at_means", lead_in_symbols="difference")
            return SolvingMethod.model_construct().solve(sheet, self.failure_event())
        unit = self.resistance.unit
        if unit.offset or self.load.unit.offset:
            unit = parse_unit("K")
        sheet.introduce("reliability_lectures")
        sides = {symbol: _show_side(sheet, symbol, getattr(self, f), unit) for symbol, f in _FIELDS.items()}
        laws = {symbol: side for symbol, side in sides.items() if isinstance(side, Distribution)}
        means = {symbol: f"{symbol}_bar" if symbol in laws else symbol for symbol in sides}
        positive = all(sheet.symbols[mean].si > 0 for mean in means.values())
        if positive:
            sheet.output(
                central_factor=sheet.step("outputs.central_factor", f"xi = {means['R']} / {means['S']}")
            )
        if sheet.symbols[means["S"]].si < 0:
            sheet.warn("negative_load")
        warn_of_fits(sheet, self._variables())
        beta = _index(sheet, laws, means, unit)
        variables = [name for side in self._variables() for name in side.names_behind]
        result = publish_reliability(sheet, beta, variables=variables)
        sheet.found("outputs.reliability", "P", _survival(result))
        at = crossing(laws["R"], laws["S"]) if len(laws) == 2 and math.isfinite(beta) else None
        if at is not None:
            sheet.found("outputs.crossing", "x_0", Quantity.from_si(at, unit))
            sheet.output(crossing=Quantity.from_si(at, unit))
        is_normal = all(type(law) is Normal for law in laws.values())
        if is_normal and at is not None:
            _show_crossing_indices(sheet)
        if is_normal and positive and len(laws) == 2:
            sheet.show(_show_needed_factor, beta)
        sheet.show(draw_densities, sides["R"], sides["S"], unit, at)
        if is_normal:
            spread = math.hypot(*(law.std for law in laws.values()))
            sheet.show(draw_reserve, Normal(beta * spread, spread), unit)
        return result

    def assessed(self) -> Formula:
        return self._difference()

    def failure_event(self) -> FailureEvent:
        return FailureEvent.of(self._difference())

    def _difference(self) -> Formula:
        sides = self.resistance, self.load
        resistance, load = (side.as_written or side.expression for side in sides)
        return Formula(
            Sum((("+", self.resistance.expression), ("-", self.load.expression))),
            {name: value for side in sides for name, value in side.fixed.items()},
            {name: value for side in sides for name, value in side.random.items()},
            words={name: value for side in sides for name, value in side.words.items()},
            through={name: value for side in sides for name, value in side.through.items()},
            steps={name: value for side in sides for name, value in side.steps.items()},
            as_written=Sum((("+", resistance), ("-", load))),
        )

    def _variables(self) -> list[RandomVariable]:
        return [side.variable for side in (self.resistance, self.load) if side.variable]

    def _refuse_unlike_sides(self) -> None:
        resistance, load = self.resistance.unit, self.load.unit
        if resistance.dimension != load.dimension:
            cause = f"the resistance is {resistance.describe()}, but the load is {load.describe()}"
            raise Refusal(cause, "compare like with like, such as two moments", field="load")
        resistance.refuse_other_rate(load, "load")
        refuse_temperature(self._difference(), "resistance")
        behind = [variable.names_behind for variable in self._variables()]
        if not (self.resistance.random or self.load.random):
            hint = "make one of them a random variable, or use method: requirement"
            raise Refusal("the resistance and the load are both fixed", hint, field="load")
        if len(behind) == 2 and (shared := behind[0] & behind[1]):
            cause = f"the resistance and the load both rest on {quoted(min(shared))}, so are not independent"
            hint = "define two variables, or write the terms out as expressions"
            raise Refusal(cause, hint, field="load")


def _show_side(sheet: Worksheet, symbol: str, formula: Formula, unit: Unit) -> Side:
    field, variable = _FIELDS[symbol], formula.variable
    if variable is None:
        value = formula.value()
        if math.isinf(value.magnitude):
            raise Refusal("the value is unlimited, and a finite one is needed here", field=field)
        if any(name.startswith(f"{sheet.context.block}.") for name in formula.fixed):
            sheet.given(field, symbol, value.to(unit))
            return value
        return sheet.derive(field, symbol, formula, unit)
    if not 0 < variable.distribution.std < math.inf:
        cause = f"{quoted(variable.name)} has no finite scatter: its mean is {variable.mean}"
        raise Refusal(cause, "check a life with reliability_target and required_life", field=field)
    origin: Cell = "" if "." in variable.name else Math(variable.name)
    if type(variable) is not RandomVariable:
        origin = Link(variable.name)
    sheet.given(f"{field}_law", "", law_of(variable), origin)
    if isinstance(variable.distribution, Truncated):
        whole = RandomVariable(variable.name, variable.distribution.parent, unit)
        sheet.given("uncut_mean", "", whole.mean)
        sheet.given("uncut_std", "", whole.std)
    sheet.given(f"{field}_mean", f"{symbol}_bar", variable.mean.to(unit))
    sheet.given(f"{field}_std", f"s_{symbol}", variable.std.to(unit))
    return variable.distribution


def _index(sheet: Worksheet, laws: dict[str, Distribution], means: dict[str, str], unit: Unit) -> float:
    """Find β by the simplest exact route, and show it with the failure probability."""
    kinds = {type(law) for law in laws.values()}
    if kinds == {Normal}:
        spread = "sqrt(s_R^2 + s_S^2)" if len(laws) == 2 else f"s_{next(iter(laws))}"
        beta = sheet.step("normal", f"beta = ({means['R']} - {means['S']}) / {spread}").magnitude
    elif kinds == {Lognormal} and len(laws) == 2:
        for symbol, field in _FIELDS.items():
            sheet.step(f"{field}_log_std", f"zeta_{symbol} = sqrt(ln(1 + (s_{symbol} / {symbol}_bar)^2))")
        equation = "beta = (ln(xi) + (zeta_S^2 - zeta_R^2) / 2) / sqrt(zeta_R^2 + zeta_S^2)"
        beta = sheet.step("lognormal", equation).magnitude
    else:
        return _index_from_probability(sheet, laws, unit)
    sheet.step("probability", "P_f = Phi(-beta)")
    return beta


def _index_from_probability(sheet: Worksheet, laws: dict[str, Distribution], unit: Unit) -> float:
    from scipy.special import ndtr

    if len(laws) == 2:
        sheet.law("integral", "P_f = Int(F_R(x) * f_S(x), x, -infinity, infinity)")
        beta = reliability_index(laws["R"], laws["S"])
        if abs(beta) < LARGEST_INDEX:
            sheet.show(tabulate_integrand, laws["R"], laws["S"], unit, float(ndtr(-beta)))
    else:
        ((symbol, law),) = laws.items()
        sign, fixed, notation = (-1, "S", "F_R(S)") if symbol == "R" else (1, "R", "1 - F_S(R)")
        sheet.law(f"only_{_FIELDS[symbol]}", f"P_f = {notation}")
        value, (lowest, highest) = sheet.symbols[fixed].si, support(law)
        beta = sign * float(law.to_normal(value)) + 0.0
        if lowest < value < highest:
            beta = min(max(beta, -LARGEST_INDEX), LARGEST_INDEX)
    if math.isinf(beta):
        sheet.warn("never_fails" if beta > 0 else "always_fails")
    elif abs(beta) == LARGEST_INDEX:
        sheet.text("beyond_range", beta=beta)
    sheet.found("outputs.failure_probability", "P_f", float(ndtr(-beta)))
    sheet.found("index", "beta", beta)
    return beta


def _survival(result: Reliability) -> Cell:
    return Complement(result.failure_probability) if result.failure_probability < 0.5 else result.reliability


def _show_crossing_indices(sheet: Worksheet) -> None:
    for symbol, distance in (("R", "R_bar - x_0"), ("S", "x_0 - S_bar")):
        for name, equation in (
            (f"{_FIELDS[symbol]}_index", f"n_{symbol} = ({distance}) / s_{symbol}"),
            (f"{_FIELDS[symbol]}_assurance", f"P_{symbol} = Phi(n_{symbol})"),
        ):
            sheet.output(**{name: sheet.step(f"outputs.{name}", equation)})


def _show_needed_factor(sheet: Worksheet, beta: float) -> None:
    # Near β·v_R = 1 the formula is 0/0.
    if beta > 0 and beta * sheet.value("s_R / R_bar").magnitude < 0.999:
        sheet.step("resistance_cov", "v_R = s_R / R_bar")
        sheet.step("load_cov", "v_S = s_S / S_bar")
        sheet.step(
            "needed_factor",
            "xi = (1 + sqrt(beta^2 * (v_R^2 + v_S^2) - beta^4 * v_R^2 * v_S^2)) / (1 - beta^2 * v_R^2)",
        )
