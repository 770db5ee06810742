"""Reliability step by step, against quadrature over the variable that is drawn once."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from support import calculate, outcome_of, refusal, warnings_of

X = np.linspace(-9, 9, 4001)
YEARS = np.arange(1, 21)


def spec(*fields, parameters="", before="", after=""):
    variables = "".join(f"  {name}: {{distribution: normal, mean: 0, std: 1}}\n" for name in "xqr")
    until = [] if any(field.startswith("until") for field in fields) else ["until: 20 year"]
    block = "".join(f"    {field}\n" for field in ("method: reliability_in_time", "time: t", *until, *fields))
    head = f"parameters:\n{variables}  t: 7 year\n  Y: 20 year\n{parameters}"
    return f"{head}reliability:\n{before}  a:\n{block}{after}"


def course(chance, likelihood=1.0, survived=0):
    """The cumulative and annual probabilities, for a `chance(year)` of failure at each value of X."""
    weights, failures, standing = stats.norm.pdf(X) * likelihood, [], []
    for year in YEARS:
        standing.append(weights.sum())
        failures.append(np.sum(weights * chance(year)))
        weights = weights * (1 - chance(year))
    failures, standing = np.array(failures[survived:]), np.array(standing[survived:])
    return np.cumsum(failures) / standing[0], failures / standing


def assert_course(body, cumulative, annual):
    sheet = outcome_of(body).blocks[-1].sheet
    outputs = sheet.result.outputs
    np.testing.assert_allclose(outputs["failure_probabilities"].values, cumulative, rtol=0.1)
    np.testing.assert_allclose(outputs["annual_failure_probabilities"].values, annual, rtol=0.12)
    for name, expected in ("failure_probability", cumulative[-1]), ("annual_failure_probability", annual[-1]):
        assert abs(outputs[name].si - expected) < outputs[name].high - outputs[name].low < 0.13 * expected
    assert not sheet.warnings


def test_a_corroding_member_before_and_after_a_proof_load():
    results = calculate("""
        parameters:
          t: 0 year
          R_0: {distribution: lognormal, mean: 100 kN, cov: 0.12}
          Q: {distribution: gumbel, mean: 40 kN, cov: 0.2}
          A: 0.004 1/year
          R: = R_0 * (1 - A * t)
          P: 80 kN
        reliability:
          new: &new {method: reliability_in_time, g: R - Q, time: t, until: 50 year, renewed: [Q]}
          proved: {<<: *new, given: [{at: 20 year, holds: R > P}]}
    """)
    assert results["new.failure_probability"].value == pytest.approx(0.0400843, rel=0.025)
    assert results["new.annual_failure_probability"].value == pytest.approx(0.00218793, rel=0.025)
    assert results["proved.failure_probability"].value == pytest.approx(0.0169115, rel=0.025)
    assert results["proved.annual_failure_probability"].value == pytest.approx(0.00118543, rel=0.025)
    assert not results.warnings


@pytest.mark.parametrize("margin", [7.6, 3])
@pytest.mark.parametrize(
    ("load", "fields", "tails"),
    [
        ("q", ["renewed: [q]"], 1),
        ("abs(q)", ["renewed: [q]"], 2),
        ("(q + r) / sqrt(3)", ["renewed: [q, r]", "correlation: [[q, r, 0.5]]"], 1),
    ],
)
def test_renewed_loads(margin, load, fields, tails):
    expected = course(lambda year: np.minimum(tails * ndtr(year / 20 - margin - X), 1))
    assert_course(spec(f"g: {margin} - t / Y + x - {load}", *fields), *expected)


def test_with_nothing_renewed_a_year_takes_the_slice_that_first_fails_in_it():
    cumulative = ndtr(YEARS / 20 - 5)
    assert_course(spec("g: 5 - t / Y + 0.6 * x + 0.8 * q"), cumulative, np.diff(cumulative, prepend=0))


def test_a_load_alone_is_integrated_exactly():
    outputs = outcome_of(spec("g: 4 + q", "renewed: [q]")).blocks[-1].sheet.result.outputs
    assert outputs["failure_probability"].si == pytest.approx(1 - ndtr(4) ** 20, rel=1e-9)


def test_time_acts_through_a_law_a_block_and_a_measurement():
    parameters = "  R: {distribution: normal, mean: = 5 - t / Y, std: 1}\n"
    parameters += "  Q: {distribution: normal, mean: 0, std: = 1 + t / Y / 4}\n"
    before = "  left: {method: formula, expression: R - t / Y}\n"
    measured = "measured: [{at: 10 year, value: left.value, reading: 3.5, error: 0.3}]"
    expected = course(
        lambda year: ndtr((year / 10 - 5 - X) / (1 + year / 80)), stats.norm.pdf((4 + X - 3.5) / 0.3), 10
    )
    body = spec("g: left.value - Q", "renewed: [Q]", measured, parameters=parameters, before=before)
    assert_course(body, *expected)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (["g: 4 - q", "renewed: [r]"], "not a random variable that g uses"),
        (["g: 4 - q"], "nothing is renewed"),
        (["g: 4 - q - t / Y", "given: [{at: 20 year, holds: q < 1}]"], "leaves no step"),
        (["g: 4 - q - t / Y", "given: [{at: 2.5 year, holds: q < 1}]"], "not a whole number of steps"),
        (["g: 4 - q", "renewed: [q]", "given: [{at: 2 year, holds: q < 1}]"], "does not carry over"),
        (["g: 4 - q + x", "renewed: [q]", "correlation: [[q, x, 0.5]]"], "cannot be correlated"),
        (["g: 4 - q - t / Y", "step: 1 day"], "more than 1200 steps"),
        (["g: 4 - q - t / Y", "until: 20.5 year"], "not a whole number of steps"),
        (["g: t / Y - 0.5 + 0 * x", "given: [{at: 12 year, holds: x < 1}]", "samples: 999"], "stands until"),
    ],
)
def test_bad_input(fields, words):
    assert words in refusal(spec(*fields))


def target(fields):
    return f"checks:\n  c: {{method: reliability_target, of: a, norm: custom, source: Brief, {fields}}}\n"


def test_a_one_year_target_takes_the_worst_year():
    # The load peaks in year 10, at an index of 3; it is 3.3 in year 7 and 3.2 in year 8.
    fields = "g: 3 + 2 * abs(t / Y - 0.5) - q", "renewed: [q]"
    results = calculate(spec(*fields, after=target("beta: 3.25, reference_period: 1 year")), figures=True)
    assert results["c.beta"].value == pytest.approx(3)
    assert (results["c.verdict"].value, results["c.last_year"].to("year")) == ("fail", 7)


def test_a_target_for_the_whole_period_takes_the_cumulative_figure():
    after = target("failure_probability: 0.01, reference_period: 20 year")
    results = calculate(spec("g: 3 - q", "renewed: [q]", after=after))
    assert results["c.failure_probability"].value == pytest.approx(1 - ndtr(3) ** 20)
    assert results["c.last_year"].to("year") == int(np.log(0.99) / np.log(ndtr(3)))


def test_a_target_within_the_range_is_inconclusive():
    fields = "g: 4 + x - q", "renewed: [q]", "samples: 2000", "target_cov: 0.5"
    # One interval in twenty misses the true index, but each holds its own estimate.
    worst = calculate(spec(*fields))["a.annual_betas"].value[0]
    results = calculate(spec(*fields, after=target(f"beta: {worst}, reference_period: 1 year")))
    assert (results["c.verdict"].value, results["c.last_year"].to("year")) == ("inconclusive", 0)


def test_other_periods_and_steps_do_not_pass_silently():
    yearly, coarse = ("g: 5 - q", "renewed: [q]"), ("g: 5 - q", "renewed: [q]", "step: 5 year")
    assert "covers 20 year" in refusal(spec(*yearly, after=target("beta: 3, reference_period: 50 year")))
    assert "steps of 5 year" in refusal(spec(*coarse, after=target("beta: 3, reference_period: 1 year")))
    whole = target("beta: 3, reference_period: 20 year")
    assert "not every year" in warnings_of(calculate(spec(*coarse, after=whole)), "c")
    seen = "given: [{at: 19 year, holds: x < 1}]"
    assert "for the remaining" in warnings_of(calculate(spec(*yearly, seen, after=whole)), "c")


def test_a_time_that_is_no_parameter_is_told_once_for_each_field_with_the_remedy():
    unused_library = 'include: ["probare:en1992-1-1"]\n'
    said = refusal(unused_library + spec("g: 4 - q - t / Y").replace("  t: 7 year\n", ""))
    assert said.count("a.g:") == said.count("a.time:") == 1
    assert "add t: 0 year under parameters" in said


THROUGH_A_BLOCK = "  rod: {method: calculation, steps: [R = 3 + x / 2, {check: q <= R, name: k}]}\n"


def test_the_plain_draws_count_every_step_of_a_load_that_is_not_integrated():
    body = spec("g: rod.margin.k", "renewed: [q]", "target_cov: 0.1", before=THROUGH_A_BLOCK)
    items = outcome_of(body).blocks[-1].sheet.items
    (plain,) = [
        i.text.arguments for i in items if getattr(getattr(i, "text", None), "key", "") == "solving.guard"
    ]
    exact = np.average(1 - ndtr(3 + X / 2) ** 20, weights=np.exp(-(X**2) / 2))
    assert plain["failures"] / plain["draws"] == pytest.approx(exact, rel=0.15)


def test_a_block_that_takes_a_renewed_load_may_have_its_resistance_measured():
    def measuring(value):
        reading = f"measured: [{{at: 2 year, value: {value}, reading: 3, error: 1}}]"
        return spec(
            "g: rod.margin.k",
            "renewed: [q]",
            "target_cov: 0.1",
            "until: 3 year",
            reading,
            before=THROUGH_A_BLOCK,
        )

    weights = np.exp(-(X**2) / 2 - (X / 2) ** 2 / 2) * ndtr(3 + X / 2) ** 2
    found = outcome_of(measuring("rod.R")).blocks[-1].sheet.result.outputs["failure_probability"]
    assert found.si == pytest.approx(np.average(ndtr(-3 - X / 2), weights=weights), rel=0.1)
    assert "does not carry over" in refusal(measuring("rod.margin.k"))
