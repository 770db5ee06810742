"""A limit-state function that is written the wrong way round is a warning."""

import pytest

from support import outcome_of

SPEC = """\
parameters:
  R: {distribution: normal, mean: 100, std: 15}
  S: {distribution: normal, mean: 50, std: 5}
design:
  d: {method: calculation, steps: [{check: S <= R, name: k}]}
reliability:
  it: {method: limit_state, g: %s, solver: moments}
"""


@pytest.mark.parametrize(
    ("g", "expected"),
    [
        ("d.utilisation - 1", {"solving.rises_with_demand"}),
        ("ln(d.utilisation.k)", {"solving.rises_with_demand"}),
        ("0.9 * R / S", {"solving.bare_ratio"}),
        ("1 - d.utilisation", set()),
        ("R / S - 1", set()),
        ("(R - S) / R", set()),
        ("d.margin.k / R", set()),
    ],
)
def test_the_sense_of_g(g, expected):
    said = {warning.key for warning in outcome_of(SPEC % g).blocks[-1].sheet.warnings}
    assert said & {"solving.rises_with_demand", "solving.bare_ratio"} == expected
