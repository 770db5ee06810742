"""response through whole specs. Expected values are closed forms."""

import math

import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

from probare import CalculationError
from probare.formula.ranges import ends_of
from probare.methods.calculations.formula import OwnFormula
from support import calculate, outcome_of, refusal, warnings_of

PARAMETERS = """
parameters:
  u: {distribution: normal, mean: 0, std: 1}
  v: {distribution: normal, mean: 0, std: 1}
  f: {distribution: lognormal, mean: 280 MPa, cov: 0.032}
  A: {distribution: lognormal, mean: 10 cm^2, cov: 0.024}
  T: {distribution: normal, mean: 20 degC, std: 5 K}
loads:
  N: {method: formula, expression: f * A}
"""
ZETA = math.sqrt(math.log((1 + 0.032**2) * (1 + 0.024**2)))
CAPACITY = stats.lognorm(ZETA, scale=280e3 * math.exp(-(ZETA**2) / 2))


def spec(expression, **fields):
    rest = "".join(f", {name}: {value}" for name, value in fields.items())
    return f'{PARAMETERS}statistics:\n  it: {{method: response, expression: "{expression}"{rest}}}\n'


def outputs(expression, seed=0, **fields):
    body = f"format: 1\nreport: {{title: Test, seed: {seed}}}\n{spec(expression, **fields)}"
    (block,) = (block for block in outcome_of(body).blocks if block.method == "response")
    return block.sheet.result.outputs


def test_a_product_of_lognormal_variables():
    results = calculate(spec("N.value", unit="kN"), figures=True)
    assert results["it.mean"].value == pytest.approx(280, rel=1e-5)
    assert results["it.std"].to("N") == pytest.approx(CAPACITY.std(), rel=1e-3)
    assert results["it.cov"].value == pytest.approx(CAPACITY.std() / 280e3, rel=1e-3)
    assert results["it.characteristic"].to("N") == pytest.approx(CAPACITY.ppf(0.05), rel=2e-4)
    assert results["it.share.f"].value == pytest.approx(0.64, abs=0.005)
    assert not results.warnings


def test_a_slow_model_is_accurate_and_its_intervals_are_honest(monkeypatch):
    monkeypatch.setattr("probare.spec.values.Formula.cost", 1e6)
    truth = {"mean": 280e3, "std": CAPACITY.std(), "characteristic": CAPACITY.ppf(0.05)}
    held = []
    for seed in range(20):
        found = outputs("f * A", seed)
        assert found["samples"] == 2048
        assert found["mean"].si == pytest.approx(280e3, rel=1e-3)
        assert found["characteristic"].si == pytest.approx(truth["characteristic"], rel=3e-3)
        assert found["share.A"].si == pytest.approx(0.36, abs=0.02)
        held += [found[name].low < value < found[name].high for name, value in truth.items()]
    assert sum(held) >= 53


def test_a_block_that_is_rerun_for_each_draw(monkeypatch):
    monkeypatch.setattr(OwnFormula, "array_fields", frozenset())
    assert calculate(spec("N.value"))["it.characteristic"].to("N") == pytest.approx(
        CAPACITY.ppf(0.05), rel=3e-3
    )


@pytest.mark.parametrize("cost", [5, 1e6])
@pytest.mark.parametrize("fractile", [1e-9, 1e-3, 0.98, 0.999999])
def test_far_and_upper_fractiles(monkeypatch, fractile, cost):
    monkeypatch.setattr("probare.spec.values.Formula.cost", cost)
    found = outputs("f * A", fractile=fractile)["characteristic"]
    assert found.si == pytest.approx(CAPACITY.ppf(fractile), rel=3e-3)
    assert abs(found.si - CAPACITY.ppf(fractile)) < found.high - found.low < 0.02 * found.si


def test_a_far_fractile_with_two_tails():
    found = calculate(spec("max(u, v)", fractile=0.9999999))["it.characteristic"]
    assert found.value == pytest.approx(-ndtri(0.5e-7), abs=0.01)


def test_correlation_and_joint_action():
    found = outputs("u + v", correlation="[[u, v, 0.5]]")
    assert found["std"].si == pytest.approx(math.sqrt(3), rel=1e-3)
    assert found["share.u"].si == pytest.approx(0.75, abs=0.005)
    found = outputs("u^2 + u * v")
    assert (found["share.u"].si, found["share.v"].si) == pytest.approx((2 / 3, 0), abs=0.01)


def test_the_spread_of_a_temperature_is_a_difference():
    results = calculate(spec("T"), figures=True)
    assert results["it.characteristic"].to("degC") == pytest.approx(20 + 5 * ndtri(0.05), abs=0.01)
    assert results["it.std"].to("K") == pytest.approx(5, rel=1e-3)


def test_undefined_draws_are_warned_of_and_widen_the_fractile():
    assert "undefined" in warnings_of(calculate(spec("sqrt(u + 2)")), "it")
    low, high = ends_of(outputs("sqrt(u + 2)")["characteristic"])
    assert low == pytest.approx(math.sqrt(2 + ndtri(0.05)), rel=0.002)
    assert high == pytest.approx(math.sqrt(2 + ndtri(0.05 + ndtr(-2))), rel=0.002)
    assert outputs("sqrt(u + 1)")["characteristic"].low == -math.inf


def test_moments_that_do_not_settle_cannot_pass_a_check():
    checks = """checks:
      mean: {method: requirement, value: = it.mean, at_most: 1000}
      tail: {method: requirement, value: = it.characteristic, at_most: 7}
    """
    results = calculate(spec("u / v", fractile=0.95) + checks, figures=True)
    assert "Neither has settled" in warnings_of(results, "it")
    assert results["it.characteristic"].value == pytest.approx(stats.cauchy.ppf(0.95), rel=0.01)
    assert (results["mean.verdict"].value, results["tail.verdict"].value) == ("inconclusive", "pass")


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("Phi(u)^(-0.55)", "It has not settled"),
        ("1 / max(u + 2, 0)", "unlimited"),
        ("exp(u)", ""),
        ("0 * u", ""),
    ],
)
def test_tails_of_other_weights(expression, words):
    warnings = warnings_of(calculate(spec(expression), figures=True), "it")
    assert words in warnings and bool(words) == bool(warnings)


def test_a_fractile_that_is_not_reached_gives_no_number():
    with pytest.raises(CalculationError, match="did not reach this fractile"):
        outcome_of(spec("max(u, 0)", fractile=1e-6))


@pytest.mark.parametrize(
    ("expression", "fields", "words"),
    [
        ("f.mean", {}, "no random variable"),
        ("f", {"unit": "kN"}, "but the result is"),
        ("sqrt(u - 1)", {}, "undefined at 84% of the draws"),
        ("u", {"fractile": 5}, "at most"),
        ("u", {"correlation": "[[u, v, 0.5]]"}, "not a random variable"),
    ],
)
def test_bad_input_is_refused(expression, fields, words):
    assert words in refusal(spec(expression, **fields))


def test_a_response_named_as_a_variable_is_not_steered_to_its_mean():
    said = refusal("""
parameters: {R: {distribution: normal, mean: 5, std: 1}}
statistics: {Y: {method: response, expression: 2 * R}}
reliability: {it: {method: limit_state, g: Y - R}}
""")
    assert "to keep its scatter, make its expression a parameter" in said
