"""A study keeps the doubts of the results that it reruns."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

from probare.methods.limit_states.limit_state import LimitState
from probare.methods.studies.scanning import edge
from support import calculate, outcome_of, refusal, warnings_of

CURVED = """
parameters:
  R: 5
  x: {distribution: normal, mean: 0, std: 1}
  y: {distribution: normal, mean: 0, std: 1}
reliability:
  ls: {method: limit_state, g: R - x - 0.1 * y^2, solver: form}
"""
# Whatever the dependence, both fail with a probability between 0 and that of either, Φ(S − 5).
PAIR = """
parameters:
  S: 2
  R: {distribution: normal, mean: 5, std: 1}
  both: = a.failure_probability * b.failure_probability
reliability:
  a: {method: margin, resistance: R, load: S}
  b: {method: margin, resistance: R, load: S}
"""
RANDOM = """
parameters:
  A: 2
  F: {distribution: normal, mean: 10, std: 1}
  twice: = 2 * F * A
loads:
  stress: {method: formula, expression: F / A}
"""


def true_probability(resistance):
    def density(y):
        return math.exp(-(y**2) / 2) / math.sqrt(2 * math.pi) * special.ndtr(0.1 * y**2 - resistance)

    return integrate.quad(density, -12, 12)[0]


def study(spec, fields):
    return f"{spec}studies:\n  s: {{{fields}}}\n"


def outputs(spec):
    return next(block for block in outcome_of(spec).blocks if block.name == "s").sheet.result.outputs


def test_a_value_found_by_form_has_a_range_that_holds_the_true_one():
    spec = study(CURVED, "method: solve, vary: R, between: [2, 6], output: ls.beta, equals: 3")
    true = optimize.brentq(lambda r: true_probability(r) - stats.norm.sf(3), 2, 6)
    value = outputs(spec)["value"]
    assert value.magnitude == pytest.approx(3)
    assert value.low == pytest.approx(3)
    assert true < value.high < true + 0.1
    assert [(doubt.cause, doubt.block) for doubt in value.doubts] == [("approximation", "ls")]
    check = "checks:\n  c: {method: requirement, value: 3.05, at_least: = s.value}"
    assert calculate(spec + check, figures=True).verdict == "inconclusive"


def test_a_wide_range_leaves_the_value_exact_and_may_have_no_end():
    spec = study(PAIR, "method: solve, vary: S, between: [0, 4], output: both, equals: 1e-4")
    value = outputs(spec)["value"]
    assert value.magnitude == pytest.approx(5 + stats.norm.ppf(1e-2))
    assert 1.1 < value.low <= 5 + stats.norm.ppf(1e-4)
    assert value.high == math.inf
    assert "may lie beyond" in warnings_of(calculate(spec, figures=True), "s")


def test_an_answer_that_its_cross_check_overturns_is_sought_again(monkeypatch):
    """The stand-in solver sees the true load of 1 only when it is cross-checked."""
    solve = LimitState.calculate

    def missing_a_load(self, sheet):
        if sheet.context.cross_checks:
            return solve(self, sheet)
        unloaded = replace(self.g, fixed=self.g.fixed | {"S": replace(self.g.fixed["S"], magnitude=0.0)})
        return solve(self.model_copy(update={"g": unloaded}), sheet)

    monkeypatch.setattr(LimitState, "calculate", missing_a_load)
    spec = """
parameters: {R: 3, S: 1, x: {distribution: normal, mean: 0, std: 1}}
reliability:
  ls: {method: limit_state, g: R - S - x, solver: monte_carlo, samples: 20000}
"""
    found = outputs(study(spec, "method: solve, vary: R, between: [1, 4], output: ls.beta, equals: 2"))
    assert found["value"].magnitude == pytest.approx(3, abs=0.1)


@pytest.mark.slow
def test_the_ranges_of_an_optimum_hold_the_true_one():
    spec = study(
        CURVED, "method: minimise, vary: R, between: [2, 6], objective: R + 300 * ls.failure_probability"
    )
    true = optimize.minimize_scalar(lambda r: r + 300 * true_probability(r), bounds=(2, 6))
    found = outputs(spec)
    assert 2.5 < found["value"].low < true.x < found["value"].high < 4.2
    assert found["minimum"].low < true.fun < found["minimum"].high < true.fun + 0.1


def test_a_sweep_tabulates_no_pass_on_an_unchecked_approximation():
    assert true_probability(3.05) > stats.norm.sf(3)
    spec = study(CURVED, "method: sweep, vary: {R: [2, 3.05, 5]}, outputs: [c.verdict, ls.beta]")
    results = calculate(
        spec + "checks:\n  c: {method: requirement, value: = ls.beta, at_least: 3}", figures=True
    )
    assert results["s.c.verdict"].value == ["fail", "inconclusive", "pass"]
    assert "fails at 1 of 3 points: R = 2" in warnings_of(results, "s").replace("\xa0", " ")
    assert "inconclusive at 1 of 3 points: R = 3.05" in warnings_of(results, "s").replace("\xa0", " ")
    assert results.verdict == "pass"


def test_a_sweep_shows_the_range_of_a_parameter():
    spec = study(PAIR, "method: sweep, vary: {S: [2, 3]}, outputs: [both]")
    calculate(spec, figures=True)
    table = next(i for i in outcome_of(spec).blocks[-1].sheet.items if getattr(i, "name", "") == "results")
    assert table.columns[2].heading.key == "study.range"
    assert [end.magnitude for end in table.rows[1][2].parts] == pytest.approx([0, stats.norm.sf(2)])


def test_a_sweep_says_that_a_random_result_is_at_the_means():
    spec = study(RANDOM, "method: sweep, vary: {A: [2, 4]}, outputs: [stress.value]")
    assert calculate(spec, figures=True)["s.stress.value"].value == [5, 2.5]
    items = repr(outcome_of(spec).blocks[-1].sheet.items)
    assert "sweep.at_means" in items
    assert "label_at_means" in items


@pytest.mark.parametrize(
    "fields",
    [
        "method: solve, vary: A, between: [1, 9], output: stress.value, equals: 3",
        "method: minimise, vary: A, between: [1, 9], objective: A + stress.value",
        "method: sweep, vary: {A: [1]}, outputs: [twice]",
        "method: sweep, vary: {A: [1]}, outputs: [F]",
    ],
)
def test_the_refusal_of_a_random_result_says_what_the_mean_loses(fields):
    message = refusal(study(RANDOM, fields))
    assert "limit_state" in message
    assert "drops the scatter" in message


@settings(derandomize=True, max_examples=60)
@given(st.floats(0.01, 20), st.floats(0.2, 6), st.floats(1e-6, 30), st.sampled_from([-1, 1]))
def test_an_edge_is_never_short_of_the_root(root, power, guess, side):
    found = edge(lambda x: abs(x) ** power - root**power, 0, 0, side * guess, side * 10)
    if root > 10:
        assert found is None
    else:
        assert side * found >= root * (1 - 1e-12)
        # From a wild guess the few steps that are allowed may end well past it, which is the safe side.
        assert power < 1 or guess > 10 * root or side * found <= 1.5 * root
