"""What is valid but hardly meant gets a warning, and the same spec put right gets none."""

import pytest

from support import outcome_of

TIES = """
parameters: {f_y: 235 MPa, N: 400 kN}
calculations:
  tie: {inputs: {N_Ed: {unit: kN}, f_y: 355 MPa}, steps: [{check: N_Ed <= 20 cm^2 * f_y}]}
design:
  T1: {method: calculation, use: tie, with: {N_Ed: = N, f_y: = f_y}}
  T2: {method: calculation, use: tie, with: {%s}}
"""
WELD = """
parameters: {D: {distribution: lognormal, mean: 1, cov: 0.3}}
statistics: {weld: {method: sn_curve, form: en1993, edition: 2005, category: 71 MPa}}
loads:
  lorry: {method: load_block, ranges: [100 MPa], counts: [1]}
  traffic: {method: duty, period: 1 year, cases: [{spectrum: lorry, rate: 30 1/day}]}
durability: {toe: {method: miner, curve: weld, spectrum: traffic, %s}}
"""
DAMAGE = WELD + "checks: {c: {method: requirement, value: = toe.damage, at_most: 1}}"
LIFE = WELD + "checks: {c: {method: requirement, value: = toe.life, at_least: 50 year}}"
INDEX = (
    WELD
    + """\
reliability: {r: {method: limit_state, g: ln(D / toe.damage), solver: form}}
checks: {c: {method: reliability_target, of: r, norm: en1990, class: RC2, reference_period: 50 year}}
"""
)
SCHEDULE = """
tables: {f: {key: M, headings: [M, Type, P], rows: [[C1, strut, 900], [C2, %s, 2500]]}}
calculations:
  col: {inputs: {N: {unit: 1}, kind: {word: }}, steps: [{if: kind == "strut", then: [{check: N <= 1000}]}]}
design: {s: {method: schedule, of: col, table: f, with: {N: = row.P, kind: = row.Type}}}
"""


@pytest.mark.parametrize(
    ("spec", "slip", "right", "warning"),
    [
        (TIES, "N_Ed: 600 kN", "N_Ed: 600 kN, f_y: 355 MPa", "slips.not_passed"),
        (TIES, "N_Ed: 1.35 N, f_y: = f_y", "N_Ed: 500 N, f_y: = f_y", "slips.unit"),
        (DAMAGE, "", "repeats: 1", "slips.one_repeat"),
        (INDEX, "service_life: 10 year", "service_life: 50 year", "slips.shorter"),
        (INDEX, "", "repeats: 100", "slips.shorter"),
        (SCHEDULE, "Strut", "strut", "schedule.unchecked"),
    ],
    ids=lambda each: each[-20:],
)
def test_a_slip_is_a_warning(spec, slip, right, warning):
    assert keys(spec % slip) == [warning]
    assert keys(spec % right) == []


def test_a_life_needs_no_period_of_service():
    assert keys(LIFE % "") == []


def keys(spec):
    return [warning.key for block in outcome_of(spec).blocks for warning in block.sheet.warnings]
