"""A check on random values cannot drop out of the verdict. Every margin here is normal, so its index is exact."""

import math

import pytest
from scipy.special import ndtr, ndtri

from probare.report.language import Language
from probare.worksheet.items import Paragraph
from support import calculate, outcome_of, warnings_of

TARGET = "checks: {ok: {method: reliability_target, of: r, norm: custom, beta: %s, source: Brief}}\n"


def lug(g="lug.margin.tearing", *, bearing="120 kN", fields="", target=3.8, method="limit_state", more=""):
    return f"""
parameters:
  F: {{distribution: normal, mean: 100 kN, std: 10 kN}}
  R: {{distribution: normal, mean: = R_b, std: 10 kN}}
  R_t: 160 kN
  R_b: {bearing}
  t: 0 year
design:
  lug:
    method: calculation
    steps:
      - F_Ed = F
      - F_t = R_t
      - F_b = R - t * 1 kN / (1 year)
      - {{check: F_Ed <= F_t, name: tearing}}
      - {{check: F_Ed <= F_b, name: bearing}}
{more}
reliability:
  r: {{method: {method}, g: "{g}", {fields}}}
""" + (TARGET % target if target else "")


def left_out(spec):
    """Return the index of the check that the engine added, or None."""
    checks = [
        check for block in outcome_of(spec).blocks if block.name == "lug" for check in block.sheet.checks
    ]
    assert {(check.verdict, check.name) for check in checks} <= {("inconclusive", "bearing")}
    return checks[0].actual.value if checks else None


def near(beta):
    return pytest.approx(beta - 0.03, abs=0.06)


def test_a_likely_failure_that_no_limit_state_takes_is_no_pass():
    results = calculate(lug())
    assert (results["ok.verdict"].value, results["lug.verdict"].value) == ("pass", "inconclusive")
    assert results.verdict == "inconclusive"
    assert left_out(lug()) == near(20 / math.sqrt(200))


def test_a_remote_failure_is_stated_and_costs_no_warning():
    results = calculate(spec := lug(bearing="165 kN"))
    assert (results.verdict, results.warnings) == ("pass", ())
    last = outcome_of(spec).blocks[0].sheet.items[-1]
    assert isinstance(last, Paragraph)
    assert "index of at least 4.5" in Language("en").text(last.text)


def test_it_must_reach_the_strictest_target_of_the_report():
    assert left_out(lug(bearing="165 kN", target=5.2)) == near(65 / math.sqrt(200))


def test_a_report_with_no_verdict_gets_a_warning():
    results = calculate(lug(target=None))
    assert results.verdict == "none"
    assert "Name lug.margin.bearing as the g" in warnings_of(results, "lug")


@pytest.mark.parametrize(
    "g", ["1 - lug.utilisation", "min(lug.margin.tearing, lug.margin.bearing)", "0.9 * lug.F_b - F"]
)
def test_these_functions_assess_the_check(g):
    assert left_out(lug(g, target=0.1, fields="solver: form")) is None


@pytest.mark.parametrize("g", ["lug.F_t - lug.F_Ed", "170 kN - lug.F_Ed"])
def test_a_shared_demand_assesses_nothing(g):
    assert left_out(lug(g)) == near(20 / math.sqrt(200))


def test_evidence_that_the_check_held_is_no_assessment_but_counts():
    assert left_out(lug(fields="given: [lug.margin.bearing > -20 kN]")) == near(
        -ndtri((ndtr(-20 / math.sqrt(200)) - ndtr(-40 / math.sqrt(200))) / ndtr(40 / math.sqrt(200)))
    )


def test_a_correlation_counts():
    spec = lug(bearing="160 kN", fields="correlation: [[F, R, -0.8]]")
    assert left_out(spec) == near(60 / math.sqrt(360))


def test_the_period_of_service_counts():
    spec = lug(
        bearing="170 kN", method="reliability_in_time", fields="time: t, until: 40 year, step: 20 year"
    )
    spec = spec.replace("F_t = R_t", "F_t = R_t - t * 0.1 kN / (1 year)")
    assert left_out(spec) == near(30 / math.sqrt(200))


def test_each_row_of_a_schedule_counts():
    table = "tables: {lugs: {key: id, headings: [id, R_b (kN)], rows: [[A, 180], [B, 120]]}}"
    spec = lug(bearing="180 kN", more=table).replace(
        "checks: {", "checks: {all: {method: schedule, of: ok, table: lugs, with: {R_b: = row.R_b}}, "
    )
    results = calculate(spec)
    assert (results["all.verdict"].value, results["all.governing_row"].value) == ("inconclusive", 2)


def test_a_low_index_with_no_target_beside_other_verdicts_is_a_warning():
    spec = lug().replace(
        "reliability:\n", "reliability:\n  b: {method: limit_state, g: lug.margin.bearing}\n"
    )
    assert "counts in no verdict" in warnings_of(calculate(spec), "lug")


def test_a_fixed_check_that_fails_at_a_later_age_is_a_warning():
    spec = lug(
        bearing="250 kN",
        method="reliability_in_time",
        fields="time: t, until: 60 year, step: 20 year, target_cov: 0.1",
        more="      - {check: t <= 30 year, description: Life of the coating}",
    ).replace("F_t = R_t", "F_t = R_t - t * 0.1 kN / (1 year)")
    warning = warnings_of(calculate(spec), "r").replace("\u00a0", " ")
    assert "At the age of 40 year" in warning and "Life of the coating" in warning


def test_a_verdict_that_rests_on_a_random_requirement_is_a_warning():
    spec = """
    parameters: {f: {distribution: normal, mean: 85 MPa, std: 10 MPa}, d: 1 m}
    design: {c: {method: calculation, steps: [{require: f <= 90 MPa}, {check: d <= 2 m}]}}
    """
    assert "confirmed only at their means" in warnings_of(calculate(spec), "c")


def test_evidence_on_the_future_load_is_named_as_the_reason_for_no_failure():
    spec = lug("R - F", bearing="130 kN", fields="given: [R > F], samples: 2000")
    assert "give the past load a variable of its own" in warnings_of(calculate(spec), "r")


@pytest.mark.parametrize(
    ("g", "bearing", "beta"),
    [
        ("lug.utilisation^2", "120 kN", 2**0.5),
        ("max(lug.margin.tearing, lug.margin.bearing)", "90 kN", -(0.5**0.5)),
    ],
)
def test_a_limit_state_that_does_not_fail_with_the_check_does_not_assess_it(g, bearing, beta):
    assert left_out(lug(g, bearing=bearing)) == near(beta)
