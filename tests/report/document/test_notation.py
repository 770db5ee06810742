"""No page shows a program's spelling such as x.value, and two names never share a symbol."""

import re

from pages import dotted_names, report_of, words_of
from probare.report.html.report import report_page
from support import RECORD, outcome_of

SPEC = """
parameters:
  F: {distribution: normal, mean: 10 kN, std: 1 kN, description: Wheel load}
  mu_F: 0.3
  W: = 2 * F.std
loads:
  M: {method: formula, expression: F.mean * 2 m, title: Moment}
  u: {method: formula, expression: 2 * 3}
design:
  C1:
    method: calculation
    steps:
      - {let: N_b_Rd = 30 kN, description: Buckling resistance}
      - A = 1 m^2
      - {let: slender = 0.5, symbol: lambda_bar}
      - {check: W <= N_b_Rd, name: buckling}
  C2: {method: calculation, steps: [A = 2 m^2]}
reliability:
  member: {method: margin, resistance: {distribution: normal, mean: 20 kN, std: 1 kN}, load: F}
  all:
    method: formula
    expression: (C1.N_b_Rd + C1.margin.buckling) * C1.slender * C1.A / C2.A / M.value * member.beta
checks:
  small: {method: requirement, value: = u.value, at_most: 7}
"""


def test_symbols_are_plain_unless_they_would_be_ambiguous():
    symbols = dict(report_of(outcome_of(SPEC)).symbols)
    symbols.pop("member.resistance", None)
    assert symbols == {
        "F.std": "sigma_F",
        "F.mean": "mu_F_prime",
        "M.value": "M",
        "C1.N_b_Rd": "N_b_Rd",
        "C1.margin.buckling": "Z_buckling",
        "C1.slender": "lambda_bar",
        "C1.A": "A_C1",
        "C2.A": "A_C2",
        "member.beta": "beta_member",
        # A requirement's own section calls its utilisation u.
        "u.value": "u_prime",
    }


def test_each_symbol_is_explained():
    outcome = outcome_of(SPEC)
    assert dotted_names(outcome) == []
    for meaning in (
        "N_b,Rd — Buckling resistance, section 3.1",
        "Z_buckling — Capacity less demand in the check “buckling”, section 3.1",
        "σ_F — Standard deviation of F (Wheel load)",
        "M — Moment, section 2.1",
    ):
        assert meaning in words_of(outcome)


def test_a_symbol_of_the_engineer_is_kept_for_its_own_result():
    outcome = outcome_of("""
    parameters: {R: {distribution: normal, mean: 5, std: 1}}
    loads:
      sigma_R: {method: formula, expression: 2}
      g1: {method: limit_state, g: R - 2, solver: form}
      y: {method: formula, expression: R.std * g1.design_point.R}
    """)
    assert report_of(outcome).symbols == {"R.std": "sigma_R_prime", "g1.design_point.R": "x_star_R_g1"}
    assert "design_point" not in words_of(outcome)


def test_a_value_links_to_the_row_or_the_equation_of_its_parameter():
    spec = """
        parameters:
          F: {value: 20 kN, description: Load}
          G: {value: = 2 * F, description: Design load}
          D: 3
          n: 1000
          s: 90 MPa
        statistics:
          weld: {method: sn_curve, form: en1993, edition: 2005, category: = s}
        loads:
          M: {method: formula, expression: G * 2 m}
          gauge: {method: cycles, data: record.csv, stress: 1}
        durability:
          toe: {method: miner, curve: weld, spectrum: gauge, repeats: = 2 * n}
    """
    html = report_page(report_of(outcome_of(spec, RECORD)))[0].markup
    # The damage D of the Miner sum only looks like the parameter.
    assert set(re.findall('href="#parameter-(\\w+)"', html)) == {"F", "G", "n", "s"}
    rows = re.findall('<tr id="parameter-(\\w+)"[^>]*><td><i>(\\w+)</i>', html)
    assert rows == [(name, name) for name in "FDns"]
    assert re.findall('<div id="parameter-(\\w+)"[^>]* aria-label="[^"]*= 40 kN"', html) == ["G"]


def test_a_check_of_a_sum_is_not_named_after_its_first_term():
    outcome = outcome_of("""
    loads:
      a: {method: formula, expression: 2 kN}
      b: {method: formula, expression: 3 kN}
    checks:
      c: {method: requirement, value: = a.value + b.value, at_most: 9 kN}
    """)
    assert "a + b: 5 kN" in words_of(outcome)
