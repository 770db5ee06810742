"""Limit states with evidence, against closed forms and quadrature."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import ndtr

from support import calculate, outcome_of, refusal, warnings_of

X = np.linspace(-9, 9, 20001)
density = stats.norm.pdf


def spec(*fields, before=""):
    variables = "".join(f"  {name}: {{distribution: normal, mean: 0, std: 1}}\n" for name in "xyz")
    block = "".join(f"    {field}\n" for field in fields)
    return f"parameters:\n{variables}  k: 2\nreliability:\n{before}  a:\n    method: limit_state\n{block}"


def mean_of(values, weights):
    return np.sum(values * weights) / np.sum(weights)


def assert_estimates(sheet, expected):
    found = sheet.result.outputs["failure_probability"]
    assert abs(found.si - expected) < found.high - found.low < 0.1 * expected


def test_a_measured_wall_and_a_proof_load():
    results = calculate("""
        parameters:
          t: {distribution: normal, mean: 8 mm, std: 1 mm}
          t_need: {distribution: gumbel, mean: 4 mm, cov: 0.12}
          R: {distribution: lognormal, mean: 100 kN, cov: 0.15}
          Q: {distribution: gumbel, mean: 55 kN, cov: 0.15}
          P: 85 kN
        reliability:
          gauged: {method: limit_state, g: t - t_need, measured: [{value: t, reading: 7.2 mm, error: 0.03 cm}]}
          proved: {method: limit_state, g: R - Q, given: [R > P], solver: form}
    """)
    assert results["gauged.beta"].value == pytest.approx(3.6679, abs=0.01)
    assert results["proved.beta"].value == pytest.approx(3.1104, abs=0.01)
    assert not results.warnings


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["g: 8 - x - z", "measured: [{value: x + y, reading: 1, error: 1e-4}]"], ndtr(-7.5 / 1.5**0.5)),
        (
            ["g: 6 - x - z", "measured: [{value: y + 0.3 * x^2, reading: 1, error: 1e-4}]"],
            mean_of(ndtr(X - 6), density(X) * density(1 - 0.3 * X**2)),
        ),
        (
            ["g: 7 + x - z", "measured: [{value: (x + 0.5)^2, reading: 4, error: 0.05}]"],
            mean_of(ndtr(-7 - X), density(X) * density(((X + 0.5) ** 2 - 4) / 0.05)),
        ),
        (
            ["g: 4 - x", "correlation: [[x, y, 0.8]]", "given: [y < 1, y > 0]"],
            mean_of(ndtr((0.8 * X - 4) / 0.6), density(X) * (X > 0) * (X < 1)),
        ),
        (
            ["g: 5 - x - z", "given: [y < x]", "measured: [{value: x, reading: 1, error: 0.5}]"],
            mean_of(ndtr(X - 5), density(X) * ndtr(X) * density((X - 1) / 0.5)),
        ),
        (["g: min(5 - x, 5 + y, 5.1 + x)", "given: [z > 2]"], 2 * ndtr(-5) + ndtr(-5.1)),
        (
            ["g: where((x + 3)^2 + (y - 2.5)^2 < 0.09, -1, 5.2 - x)", "given: [z > 0]"],
            stats.ncx2.cdf(0.09, 2, 15.25) + ndtr(-5.2),
        ),
        (["g: 3 + x", "given: ['max(x, 0) <= 0']"], 2 * ndtr(-3)),
    ],
    ids=["precise", "curved", "two roots", "correlated", "both kinds", "modes", "island", "equality holds"],
)
def test_conditional_probabilities(fields, expected):
    sheet = outcome_of(spec(*fields)).blocks[-1].sheet
    assert_estimates(sheet, expected)
    assert not sheet.warnings


@settings(max_examples=4, derandomize=True, deadline=None)
@given(st.floats(-2, 2), st.floats(-4, 0.5), st.floats(1, 8))
def test_a_normal_variable_follows_the_conjugate_formula(reading, exponent, limit):
    error = 10**exponent
    measured = f"measured: [{{value: x, reading: {reading:.9f}, error: {error:.9f}}}]"
    mean, variance = reading / (1 + error**2), error**2 / (1 + error**2)
    sheet = outcome_of(spec(f"g: {limit} - x - z", measured, "solver: form")).blocks[-1].sheet
    assert_estimates(sheet, ndtr((mean - limit) / (1 + variance) ** 0.5))


def test_evidence_through_a_block():
    before = "  s: {method: formula, expression: k * x}\n"
    sheet = outcome_of(spec("g: 3 - x", "given: [s.value > 2]", before=before)).blocks[-1].sheet
    assert_estimates(sheet, ndtr(-3) / ndtr(-1))


def test_the_prior_and_the_probability_of_the_evidence_are_shown():
    sheet = outcome_of(spec("g: 3 - x", "given: [y > 1]")).blocks[-1].sheet
    shown = {
        row.symbol: row.value
        for item in sheet.items
        for row in getattr(item, "rows", ())
        if hasattr(row, "symbol")
    }
    assert shown["P_f_0"].value == pytest.approx(ndtr(-3), rel=0.04)
    assert shown["P_E"].value == pytest.approx(ndtr(-1), rel=0.03)
    assert sheet.result.product.variables == {"x", "y"}


@pytest.mark.parametrize(
    ("evidence", "words"),
    [
        ("given: [x > 4]", "a probability of only"),
        ("measured: [{value: x, reading: 4.5, error: 0.1}]", "readings disagree"),
        (
            "measured: [{value: x, reading: 0, error: 0.1}, {value: x, reading: 1, error: 0.1}]",
            "readings disagree",
        ),
    ],
)
def test_unlikely_evidence_is_a_warning(evidence, words):
    assert words in warnings_of(calculate(spec("g: 2 - z", evidence, "solver: form")), "a")


@pytest.mark.full_guard
def test_evidence_that_rules_failure_out_leaves_a_bound():
    sheet = outcome_of(spec("g: x + 1", "given: [x > 0]", "samples: 10000")).blocks[-1].sheet
    found = sheet.result.outputs["failure_probability"]
    assert found.si == 0 and found.high == pytest.approx(
        3.69 / 5e6, rel=0.01
    )  # half of the 1e7 plain draws are kept
    assert [warning.key for warning in sheet.warnings] == ["assessment.no_failure", "assessment.ruled_out"]


@pytest.mark.parametrize(
    ("evidence", "words"),
    [
        ("given: [x > 1, x < 0]", "cannot happen"),
        ("given: [x == 1]", "belongs in measured"),
        ("given: [k > 1]", "holds no random variable"),
        ("measured: [{value: k, reading: 1, error: 1}]", "holds no random variable"),
        ("measured: [{value: x, reading: 1000, error: 0.1}]", "cannot happen"),
        ("measured: [{value: x, reading: 1 mm, error: 0.1}]", "leave the unit out"),
    ],
)
def test_bad_evidence_is_refused_at_its_line(evidence, words):
    message = refusal(spec("g: 2 - z", evidence))
    assert words in message and ":12" in message
