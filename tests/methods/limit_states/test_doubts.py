"""What the solvers do about missed regions, approximations and slow functions. Expected values are closed forms."""

import math

import pytest
from scipy.special import ndtr
from scipy.stats import chi2, gumbel_r, ncx2

from probare.methods.calculations.formula import OwnFormula
from probare.methods.limit_states.solvers.standard_space import StandardLimitState
from probare.worksheet.items import Caution, Paragraph
from support import calculate, outcome_of

PARAMETERS = """
parameters:
  u: {distribution: normal, mean: 0, std: 1}
  v: {distribution: normal, mean: 0, std: 1}
  w: {distribution: normal, mean: 0, std: 1}
  x: {distribution: gumbel, mean: 0, std: 1}
"""
# This is 1000 within 0.003 of u = 0.1, v = 0 and 0 elsewhere; neither a slope nor a branch leads there.
HOLE = "1000 * Phi(1e12 * (0.003^2 - (u - 0.1)^2 - v^2))"
IN_HOLE = ncx2.cdf(0.003**2, 2, 0.1**2)


def solved(g, seed=0, **fields):
    """The block's reliability, and the arguments of its phrases by key, with "!" before that of a warning."""
    rest = "".join(f", {name}: {value}" for name, value in fields.items())
    head = f"format: 1\nreport: {{title: Test, seed: {seed}}}{PARAMETERS}"
    sheet = outcome_of(f'{head}reliability:\n  it: {{method: limit_state, g: "{g}"{rest}}}\n').blocks[0].sheet
    said = {
        "!" * isinstance(item, Caution) + item.text.key.removeprefix("solving."): item.text.arguments
        for item in sheet.items
        if isinstance(item, Paragraph | Caution)
    }
    return sheet.result.product, said


@pytest.mark.parametrize(("g", "rest"), [(f"5.5 - w - {HOLE}", ndtr(-5.5)), (f"5.5 - {HOLE}", 0)])
@pytest.mark.full_guard
def test_a_region_that_only_plain_draws_find_enters_the_estimate(g, rest):
    found, said = solved(g)
    assert found.failure_probability == pytest.approx(IN_HOLE + rest, rel=0.04)
    assert "repaired.failure" in said


def test_the_guard_meets_failures_at_their_true_rate_under_a_tabulated_law():
    guard = solved("5 - x + 0 * u", correlation="[[u, x, 0.6]]")[1]["guard"]
    rate = gumbel_r.sf(5 * math.pi / math.sqrt(6) + 0.5772157)
    assert guard["draws"] > 200_000
    assert guard["failures"] == pytest.approx(rate * guard["draws"], rel=0.2)


@pytest.mark.slow
def test_regions_too_many_to_cover_are_counted():
    found, said = solved("5.5 - w - 1000 * Phi(1e15 * (5e-8 - 1 - cos(1000 * u)))")
    assert found.failure_probability == pytest.approx(math.sqrt(1e-7) / math.pi, rel=0.1)
    assert "repaired.plain" in said


@pytest.mark.full_guard
def test_the_bound_for_any_shape_is_stated():
    guard = solved("7 - u")[1]["guard"]
    assert (guard["draws"], guard["failures"]) == (10**7, 0)
    assert guard["upper"].value == pytest.approx(chi2.ppf(0.95, 2) / 2e7)
    assert solved("2 - u")[1]["guard"]["draws"] < 20_000


@pytest.mark.full_guard
def test_the_check_of_an_approximation_is_guarded_too():
    found, said = solved(f"5.5 - w - {HOLE}", solver="form")
    assert found.interval[1] == pytest.approx(IN_HOLE, rel=0.06) and "!check_disagrees" in said


@pytest.mark.parametrize(
    ("g", "solver", "exact"),
    [
        ("3 - u - v / 2", "moments", True),
        ("u - 3", "sorm", True),
        ("20 - exp(u) / exp(v)", "form", True),
        ("3 - exp(u / 3)", "moments", False),
        ("3 - u - 0.001 * v^2", "form", False),
        ("min(3 - u, 4.5 - v)", "form", False),
    ],
)
def test_only_an_exact_approximation_has_no_range(g, solver, exact):
    assert (solved(g, solver=solver)[0].interval is None) == exact


def test_a_sound_approximation_passes_near_its_target():
    results = calculate(f"""{PARAMETERS}reliability:
  it: {{method: limit_state, g: 3.815 - u + 0.001 * v^2, solver: form}}
checks:
  c: {{method: reliability_target, of: it, norm: custom, beta: 3.8, source: Brief}}
""")
    assert results["c.verdict"].value == "pass" and not results.warnings


@pytest.mark.parametrize("solver", ["moments", "form", "sorm"])
def test_an_approximation_allows_for_undefined_values(solver):
    found, said = solved("3 - u + 0 * sqrt(v + 3.6)", solver=solver)
    assert said["!check_undefined"]["probability"].value == pytest.approx(ndtr(-3.6), rel=0.1)
    assert found.interval[1] > 0.99 * (ndtr(-3) + ndtr(-3.6))


def test_a_fruitless_check_is_a_warning():
    found, said = solved("9 + u / 1000 + u^2", solver="moments")
    assert "!check_fruitless" in said and found.interval[1] > 1e-7


@pytest.fixture
def evaluations(monkeypatch):
    """Make every function count as slow, and record the sizes of its batches."""
    sizes, call = [], StandardLimitState.__call__
    monkeypatch.setattr("probare.spec.values.Formula.cost", 1e6)
    monkeypatch.setattr(
        StandardLimitState, "__call__", lambda g, at: sizes.append(at.shape[1]) or call(g, at)
    )
    return sizes


@pytest.mark.parametrize(
    ("g", "probability"),
    [
        ("4 * sqrt(3) - u - v - w", ndtr(-4)),
        ("16 - u^2", 2 * ndtr(-4)),
        ("where(u + v > 5, -1, 1)", ndtr(-5 / math.sqrt(2))),
        ("max(2 - u, 2 - v)", ndtr(-2) ** 2),
        ("0.5 - u", ndtr(-0.5)),
    ],
)
def test_a_slow_function_gets_an_honest_answer_from_few_draws(evaluations, g, probability):
    held = 0
    for seed in range(10):
        evaluations.clear()
        found, said = solved(g, seed)
        assert sum(evaluations) < 6000
        assert found.failure_probability == pytest.approx(probability, rel=0.25)
        assert "not_searched" in said or probability > 0.1
        held += found.interval[0] < probability < found.interval[1]
    assert held >= 8


def test_a_slow_function_draws_more_when_asked(evaluations):
    found, said = solved("3 - u", target_cov=0.02)
    assert found.interval[1] < 1.09 * found.interval[0] and "!target_missed" not in said


@pytest.mark.parametrize("solver", ["auto", "form"])
def test_a_block_that_is_rerun_for_each_draw(monkeypatch, solver):
    monkeypatch.setattr(OwnFormula, "array_fields", frozenset())
    results = calculate(f"""{PARAMETERS}loads:
  S: {{method: formula, expression: (u + v) / sqrt(2)}}
reliability:
  it: {{method: limit_state, g: 4 - S.value, solver: {solver}}}
""")
    assert results["it.beta"].value == pytest.approx(4, abs=0.04) and not results.warnings
