"""A fitted S-N line carries the uncertainty of its fit."""

import math

import numpy as np
import pytest
from scipy import stats

from probare.methods.fatigue.curves.censored_regression import censored_regression
from probare.methods.fatigue.curves.prediction import Prediction
from support import calculate, outcome_of

STRESS = np.array([200, 200, 160, 160, 130, 130, 110, 110, 180, 145.0])
CYCLES = 1000 * np.array([300, 119, 704, 307, 415, 951, 1887, 787, 312, 432.0])


def spec(amplitudes, counts, block, fields=""):
    return f"""
statistics:
  fit: {{method: sn_fit, stress: {{values: {STRESS.tolist()}, unit: MPa}}, cycles: {CYCLES.tolist()}, {fields}}}
loads:
  s: {{method: load_block, stresses: {{values: {amplitudes}, unit: MPa}}, counts: {counts}}}
durability:
  d: {{curve: fit, spectrum: s, {block}}}
"""


def predicted(stress, probability):
    """The textbook's prediction limit, in matrix form."""
    design = np.vander(np.log10(STRESS), 2)
    line, (squares,), *_ = np.linalg.lstsq(design, np.log10(CYCLES))
    row = np.array([math.log10(stress), 1])
    leverage = row @ np.linalg.inv(design.T @ design) @ row
    return 10 ** (row @ line + stats.t.ppf(probability, 8) * math.sqrt(squares / 8 * (1 + leverage)))


def test_ten_specimens_fail_a_check_that_exact_constants_would_pass():
    block = "method: miner, repeats: 426000, survival: 0.977"
    assert calculate(spec([115], [1], block), figures=True)["d.damage"].value == pytest.approx(
        1.4039, abs=1e-4
    )
    ignored = spec([115], [1], block, "uncertainty: ignore")
    assert calculate(ignored)["d.damage"].value == pytest.approx(0.95, abs=0.005)
    assert "prediction.ignored" in repr(outcome_of(ignored).blocks[0].sheet.items)


def test_each_stress_has_its_own_point_of_the_line():
    results = calculate(spec([190, 90], [1, 30], "method: miner, survival: 0.99"))
    assert results["d.damage"].value == pytest.approx(1 / predicted(190, 0.01) + 30 / predicted(90, 0.01))


def test_a_calibrated_line_takes_its_prediction_with_it():
    test = f"calibrate: {{stress: 120 MPa, cycles: {predicted(150, 0.5)}}}"
    results = calculate(spec([0.8 * 110], [1], "method: miner, survival: 0.99", test))
    assert results["d.life_repeats"].value == pytest.approx(predicted(110, 0.01))


def test_small_cycles_are_never_worse_than_larger_ones():
    longest = max(predicted(stress, 1e-4) for stress in np.geomspace(20, 200, 400))
    assert predicted(0.01, 1e-4) < longest / 10
    results = calculate(spec([0.01], [1], "method: miner, survival: 0.9999"))
    assert results["d.life_repeats"].value == pytest.approx(longest, rel=1e-4)


def test_the_corrected_life_and_its_law_follow_the_prediction_lines():
    damage_sum = (190 + 3 * 120) / 4 / 190
    life = {p: 4 * damage_sum / (1 / predicted(190, p) + 3 / predicted(120, p)) for p in (0.003, 0.5, 0.9)}
    body = spec([190, 120], [1, 3], f"method: corrected_linear_life, probabilities: {list(life)}")
    body += f"reliability: {{short: {{method: limit_state, g: d - {life[0.003]}, solver: form}}}}\n"
    results = calculate(body, figures=True)
    assert results["d.lg_cycles"].value == pytest.approx(np.log10(list(life.values())))
    assert results["short.failure_probability"].value == pytest.approx(0.003, rel=1e-3)


def fitted(stress, lg_lives, runout):
    design = np.vander(np.log10(stress / stress.min()), 2, increasing=True)
    fit = censored_regression(design, lg_lives, runout)
    residuals = lg_lives - design @ fit.coefficients
    return fit, Prediction.of(stress, residuals, runout, -fit.coefficients[1])


@pytest.mark.parametrize("specimens", [3, 10])
@pytest.mark.parametrize("probability", [1e-5, 0.023, 0.9])
def test_a_run_out_that_tells_nothing_leaves_students_line(specimens, probability):
    stress, lives, none = STRESS[-specimens:], np.log10(CYCLES[-specimens:]), np.zeros(specimens, bool)
    plain = fitted(stress, lives, none)[1]
    censored = fitted(np.append(stress, 150), np.append(lives, -1e12), np.append(none, True))[1]
    censored = Prediction(censored.x, np.append(plain.residuals, -1e12), censored.runout, plain.slope)
    x = np.array([-0.5, 0, 0.15, 0.4])
    assert censored.shift(probability, x) == pytest.approx(plain.shift(probability, x), rel=3e-3)


@pytest.mark.parametrize(("stopped_at", "series", "within"), [(math.inf, 1500, 0.1), (6.0, 60, 0.5)])
@pytest.mark.slow
def test_a_new_specimen_fails_as_often_as_the_line_promises(stopped_at, series, within):
    rng, x, chances = np.random.default_rng(11), np.array([0.0, 0.15]), []
    for _ in range(series):
        lives = 6.1 - 4 * np.log10(STRESS / 110) + 0.2 * rng.standard_normal(10)
        fit, prediction = fitted(STRESS, np.minimum(lives, stopped_at), lives > stopped_at)
        error = fit.coefficients[0] + fit.coefficients[1] * x - (6.1 - 4 * x)
        chances.append([error + prediction.shift(0.023, x), error + stats.norm.ppf(0.023) * fit.std])
    predictive, plug_in = stats.norm.cdf(np.array(chances) / 0.2).mean(axis=0)
    assert predictive == pytest.approx([0.023, 0.023], rel=within)
    assert plug_in.min() > 0.05
