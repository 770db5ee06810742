"""An angle that was meant in degrees does not pass for radians unnoticed."""

import pytest

from support import calculate

RANDOM = "R: {distribution: normal, mean: 5, std: 1}"


def doubts(parameters, block):
    results = calculate(f"parameters: {{{parameters}}}\ndesign: {{b: {{{block}}}}}\n")
    return [warning.message for warning in results.warnings if "radians" in warning.message]


@pytest.mark.parametrize(
    ("parameters", "block"),
    [
        ("F: = 5 kN * cos(30)", "method: formula, expression: F * 2 m"),
        ("a: 30", "method: formula, expression: cos(a) + cos(a)"),
        ("a: 30", "method: calculation, steps: [{check: cos(a) <= 1}]"),
        ("a: 30", "method: requirement, value: = cos(a), at_most: 1"),
        (f"a: 30, {RANDOM}, X: = R * cos(a)", "method: limit_state, g: X - 0.1, solver: moments"),
    ],
)
def test_a_bare_thirty_is_warned_of_once(parameters, block):
    (said,) = doubts(parameters, block)
    assert "taken as 30 radians" in said


@pytest.mark.parametrize("angle", ["30 deg", "30 rad", "1.5", "= 10 * pi"])
def test_an_angle_that_is_plainly_meant_is_not(angle):
    assert doubts(f"a: {angle}", "method: formula, expression: cos(a)") == []
