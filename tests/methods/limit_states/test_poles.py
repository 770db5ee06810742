"""Draws past a divisor of zero do not pass for safe ones. Expected values are closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from probare.methods.limit_states.solvers.poles import nearest_pole
from probare.methods.limit_states.solvers.standard_space import StandardLimitState
from support import outcome_of

HEAD = """\
parameters:
  t: &size {distribution: normal, mean: 10, std: 3}
  s: *size
  r: {distribution: lognormal, mean: 0.05 1/year, cov: 0.5}
  age: 0 year
reliability:
"""
TARGET = "checks: {c: {method: reliability_target, of: it, norm: custom, beta: 3.8, source: x, reference_period: %s}}"
BELOW_ZERO = ndtr(-10 / 3)


def assessed(block, before="", period="50 year"):
    """The block's reliability and the keys of its warnings, and the verdict against an index of 3.8."""
    *_, it, check = outcome_of(f"{HEAD}{before}  it: {{{block}}}\n{TARGET % period}").blocks
    return it.sheet.result.product, [each.key for each in it.sheet.warnings], check.sheet.checks[0].verdict


@given(st.floats(0.3, 7), st.floats(0, 1.5), st.floats(-6, 0))
def test_an_oblique_pole_is_found_however_narrow(distance, angle, lg_strength):
    def g(u):
        return 20 - u[2] - 10**lg_strength / (distance - math.cos(angle) * u[0] + math.sin(angle) * u[1])

    assert nearest_pole(StandardLimitState(g, 3)).beta == pytest.approx(distance, abs=0.01)


@pytest.mark.parametrize(
    "g",
    [
        lambda u: 3 - u[0] - u[1],
        lambda u: 10 - np.exp(u[0]),
        lambda u: np.abs(u[0] - 3) - 0.1,
        lambda u: np.where(u[0] < 3, 2.5 - u[0], 1.0),
        lambda u: 20 - 1 / np.abs(3.01 - u[0]),
        lambda u: 1 / (3.01 - u[0]) - 0.1,
        lambda u: 20 - 1 / (9.01 - u[0]),
        lambda u: np.sqrt(3 - u[0]) + np.sin(9 * u[1]),
    ],
)
def test_a_jump_a_resonance_or_a_far_pole_is_none(g):
    assert nearest_pole(StandardLimitState(g, 2)) is None


@pytest.mark.parametrize(
    ("block", "before"),
    [
        ("g: 20 - 1 / t", ""),
        ("g: 20 - 1 / t, solver: monte_carlo, samples: 4e6, target_cov: 0.2", ""),
        ("g: d.margin.k", "  d: {method: calculation, steps: [x = 1 / t, {check: x <= 20, name: k}]}\n"),
    ],
)
def test_the_range_holds_the_draws_past_zero(block, before):
    found, warnings, verdict = assessed(f"method: limit_state, {block}", before)
    assert found.beta > 3.9
    assert found.interval[1] == pytest.approx(ndtr(-9.95 / 3), rel=0.03)
    assert (warnings, verdict) == (["solving.pole"], "inconclusive")


def test_a_pole_that_adds_little_is_no_warning():
    _, warnings, _ = assessed("method: limit_state, g: 0.2 - 1 / t")
    assert warnings == []


@pytest.mark.parametrize(("error", "warnings"), [(4, ["solving.pole"]), (1, [])])
def test_evidence_weighs_the_draws_past_zero(error, warnings):
    g = "10 - 1 / t" if warnings else "0.2 - 1 / t"
    found, said, _ = assessed(
        f"method: limit_state, g: {g}, measured: [{{value: t, reading: 10, error: {error}}}]"
    )
    after = (1 / 3**2 + 1 / error**2) ** -0.5
    assert found.interval[1] == pytest.approx(ndtr(((0.1 if warnings else 5) - 10) / after), rel=0.06)
    assert said == warnings


@pytest.mark.parametrize("period", ["50 year", "1 year"])
def test_a_member_may_not_corrode_through_between_two_steps(period):
    block = (
        "method: reliability_in_time, g: 2000 - 1 / (10 - r * age), time: age, until: 50 year, samples: 50000"
    )
    found, warnings, verdict = assessed(block, period=period)
    zeta = math.sqrt(math.log(1.25))
    assert found.interval[1] == pytest.approx(ndtr(-math.log(4) / zeta - zeta / 2), rel=0.1)
    assert "solving.pole" in warnings and verdict == "inconclusive"


def test_a_joint_system_keeps_the_doubt_of_its_elements():
    members = (
        "  a: {method: limit_state, g: 20 - 1 / t}\n  b: {method: limit_state, g: 20 - 1 / (t + s / 100)}\n"
    )
    found, _, verdict = assessed("method: system, elements: {p: {of: a}, q: {of: b}}, works: p | q", members)
    assert found.failure_probability < BELOW_ZERO / 10 < BELOW_ZERO < found.interval[1]
    assert verdict == "inconclusive"
