"""The summary, the terminal and the register show what governs."""

import pytest

import probare
from pages import report_of, words_of
from probare.building.job import Options
from probare.building.register import build_all
from probare.cli.terminal import print_build
from probare.report.document.governing import main_results
from support import outcome_of, refusal, write_spec

TIES = """\
format: 1
report: {title: Test}
parameters:
  span: {value: 3 m, description: Span}
  F: {distribution: normal, mean: 10 kN, std: 1 kN}
calculations:
  tie:
    inputs: {N: {unit: kN}}
    steps:
      - A = 10 cm^2
      - {let: N_Rd = A * 100 MPa, unit: kN, description: Resistance}
      - N_u = 2 * N_Rd
      - {check: N <= N_u, name: rupture}
      - {check: N <= N_Rd, name: yielding}
      - {check: N <= 4 * N_u, name: pin}
design:
"""


def ties(*forces):
    lines = (
        f"  T{i}: {{method: calculation, use: tie, with: {{N: {N} kN}}}}\n" for i, N in enumerate(forces)
    )
    return TIES + "".join(lines)


def test_the_results_behind_the_worst_checks_come_first():
    outcome = outcome_of(ties(50, 120, 90) + "  last: {method: formula, expression: 2 * span}")
    assert list(main_results(outcome, 9)) == ["T1.N_Rd", "T2.N_Rd", "T0.N_Rd"]
    assert list(main_results(outcome, 1)) == ["T1.N_Rd"]
    assert "Resistance, N_Rd 100 kN" in words_of(outcome)


def test_with_no_checks_the_unused_results_are_shown():
    spec = """
    loads:
      a: {method: formula, expression: 2 * 3}
      b: {method: calculation, steps: [x = a.value, y = 2 * x, z = 3 * x]}
      c: {method: formula, expression: 2 * b.y}
    """
    assert main_results(outcome_of(spec), 9).keys() == {"b.z", "c.value"}


def test_the_spec_may_choose():
    words = words_of(outcome_of(ties(50) + "summary: [T0.A, span, F.mean]")).partition("Contents")[0]
    assert "A 10 cm2 1 Input data Span, span 3 m Mean of F, μ_F 10 kN" in words
    assert "Resistance" not in words


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("spam", "there is no parameter or block named 'spam'"),
        ("T0.N_rd", "'T0' has no output 'N_rd'"),
        ("T0", "'T0' is a block"),
        ("F", "'F' is a random variable"),
        ("tie", "'tie' is not a single number"),
        ("s.x.value", "'s.x.value' is a list"),
    ],
)
def test_a_faulty_entry_is_refused_at_its_line(name, said):
    study = "  x: {method: formula, expression: span}\n"
    study += "  s: {method: sweep, vary: {span: [1 m, 2 m]}, outputs: [x.value]}\n"
    assert f"22: summary[2]: {said}" in refusal(ties(50) + study + f"summary:\n- span\n- {name}")


@pytest.mark.parametrize(("failing", "listed"), [(2, 7), (9, 18)])
def test_of_many_checks_none_that_fails_is_left_out(failing, listed, tmp_path, capsys):
    spec = ties(*range(50, 70 - failing), *[250] * failing)
    summary = report_of(outcome_of(spec)).summary
    assert (len(summary.checks), len(summary.listed)) == (60, listed)
    assert [row.check.verdict for row in summary.listed[: 2 * failing]] == ["fail"] * 2 * failing
    for _ in ("built", "from the cache"):
        print_build(
            probare.build(write_spec(tmp_path, spec), tmp_path / "out", pdf=False), pdf=False, cache=False
        )
        said = capsys.readouterr().out
        assert said.count("FAIL  T") == 2 * failing
        assert "T19 (yielding), utilisation 2.5" in said
        assert f"the other checks, {60 - listed} in all" in said


def test_the_register_takes_only_checks_that_give_a_verdict(tmp_path):
    spec = ties(50) + "  r: {method: calculation, steps: [{check: F <= 15 kN}, {check: span <= 30 m}]}"
    (row,) = build_all([write_spec(tmp_path, spec)], tmp_path / "out", Options(pdf=False), 1)
    assert row.utilisation == pytest.approx(0.5)
