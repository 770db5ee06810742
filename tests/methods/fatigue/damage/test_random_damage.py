"""Random inputs flow through curves, spectra and damage sums."""

import math

import numpy as np
import pytest
import rainflow as peer
from scipy import integrate, optimize, stats

from probare.engine.loading import read_spec
from probare.engine.runner import Runner
from probare.methods.fatigue.loading import cycles
from probare.spec.draws import Draws
from support import (
    assert_arrays_agree_with_single_draws,
    calculate,
    outcome_of,
    refusal,
    warnings_of,
    write_spec,
)

B = "parameters:\n  u: 1 MPa\n  B: {distribution: lognormal, mean: 1, cov: 0.1}\n"
LAW_OF_B = stats.lognorm(math.sqrt(math.log(1.01)), scale=1.01**-0.5)
RECORD = np.random.default_rng(3).normal(15, 30, 60).round(1).tolist()
WELD = "method: sn_curve, form: en1993, category: 71 MPa"
POWER = "method: sn_curve, form: power, coefficient: 2000 MPa, exponent: 4"
STEPNOV = "method: sn_curve, form: stepnov, limit: 30 MPa, coefficient: 1500 MPa, exponent: 2"
FIT = (
    "method: sn_fit, stress: {values: [100, 100, 60, 60, 30, 30], unit: MPa},"
    " cycles: [1e5, 2e5, 7e5, 13e5, 9e6, 2e7]"
)
COUNTED = f"method: cycles, stress: {{values: {RECORD}, unit: MPa}}"
SCALED = COUNTED.replace("MPa", "MPa, scale: = B")
WEIBULL = "method: amplitude_distribution, distribution: weibull, shape: 0.8, scale: 4 MPa"
RAYLEIGH = "method: amplitude_distribution, distribution: rayleigh, scale: = B * 25 * u, maximum: 90 MPa"
GOODMAN = "mean_correction: goodman, ultimate_strength: 400 MPa"


def spec(curve, spectrum, fields="", method="miner"):
    return (
        f"{B}statistics: {{c: {{{curve}}}}}\nloads:\n  r: {{{COUNTED}}}\n  s: {{{spectrum}}}\n"
        f"durability: {{d: {{method: {method}, curve: c, spectrum: s, {fields}}}}}\n"
    )


def varied(text, number):
    assert number in text
    return text.replace(f": {number} MPa", f": {number} * u", 1).replace(
        f": {number}", f": = B * {number}", 1
    )


def beta_of(body, g):
    return calculate(body + f"reliability: {{f: {{method: limit_state, g: {g}, solver: form}}}}")[
        "f.beta"
    ].value


def weld_damage(size):
    knee = 71 * 0.4 ** (1 / 3)
    return (size >= knee * 0.05**0.2) * (size / knee) ** (3 if size > knee else 5) / 5e6


@pytest.mark.parametrize(
    "body",
    [
        spec(varied(WELD, "71"), COUNTED),
        spec(
            varied(POWER, "4")
            + ", knee_cycles: = B * 1e7, second_exponent: = 7 / B, cutoff_cycles: = B * 1e9",
            COUNTED,
        ),
        spec(varied(POWER, "4"), varied(WEIBULL, "0.8") + ", cycles_per_block: = 9 * B"),
        spec(varied(STEPNOV, "30"), COUNTED),
        spec(varied(STEPNOV, "1500"), varied(WEIBULL.replace("0.8", "0.4"), "0.4")),
        spec(STEPNOV + ", calibrate: {stress: = B * 70 * u, cycles: = 1e6 / B}", varied(RAYLEIGH, "90")),
        spec("method: sn_curve, form: generalised, endurance_limit: = B * 40 * u", RAYLEIGH),
        spec(
            "method: sn_curve, form: a_priori, alloy: aluminium, loading: axial, exponent: 2,"
            " strength_exponent: = 0.6 * B^0.1, ultimate_strength: = B * 400 * u, mean_stress: = B * 20 * u",
            RAYLEIGH,
        ),
        spec("method: sn_curve, form: dnv, category: F", SCALED + ", gate: 50 MPa, exponent: = 3 * B"),
        spec(POWER, SCALED + ", gate: = B^2 * 60 * u", GOODMAN),
        spec(POWER, COUNTED, varied(GOODMAN, "400")),
        spec(POWER, COUNTED, GOODMAN + ", partial_factor: = B, repeats: = 5 * B"),
        spec(POWER, COUNTED, "mean_correction: walker, walker_exponent: = B / 2"),
        spec(POWER, COUNTED.replace("values: [", "values: [= 99 * B, ")),
        spec(POWER, "method: amplitude_distribution, distribution: polynomial, cycles: r, psi: = B / 5"),
        spec(varied(WELD, "71"), "method: amplitude_distribution, distribution: polynomial, cycles: r"),
        spec(POWER + ", lg_life_std: = B / 5", WEIBULL, "survival: 0.9"),
        spec(FIT + ", calibrate: {stress: = 50 * u / B, cycles: 1e6}", SCALED, "survival: 0.9"),
        spec(FIT.replace("MPa", "MPa, scale: = B"), WEIBULL),
        spec(varied(STEPNOV, "30") + ", lg_life_std: = B / 5", RAYLEIGH, method="corrected_linear_life"),
        spec(FIT, SCALED, GOODMAN, method="corrected_linear_life"),
    ],
    ids=lambda body: "",
)
def test_a_draw_gives_what_the_same_fixed_number_gives(body, tmp_path):
    output = "median_cycles" if "corrected" in body else "damage"
    fixed = outcome_of(body.replace(B, "parameters:\n  u: 1 MPa\n  B: 1.2\n")).blocks[-1].sheet.result
    runner = Runner(read_spec(write_spec(tmp_path, body)))
    runner.run()
    for value in runner.state.values.values():
        if getattr(value, "model", None):
            assert_arrays_agree_with_single_draws(value)
    model = runner.state.values["d"].model
    drawn = model.sample(output, Draws({"B": np.array([0.9, 1.2])}))
    assert drawn[1] == pytest.approx(fixed.outputs[output].si, rel=1e-6, abs=0)
    assert drawn[0] != pytest.approx(drawn[1], rel=1e-6, abs=0)
    assert model.on_arrays != any(text in body for text in ("[= 99", "psi", "30], unit: MPa, scale"))


def test_the_index_on_two_slopes_with_a_cut_off_and_one_count(monkeypatch):
    counts, count = [], cycles.rainflow
    monkeypatch.setattr(cycles, "rainflow", lambda record: counts.append(1) or count(record))

    def margin(scale):
        return 1 - 3e4 * sum(n * weld_damage(scale * size) for size, n in peer.count_cycles(RECORD))

    expected = stats.norm.ppf(LAW_OF_B.cdf(optimize.brentq(margin, 0.5, 3)))
    assert beta_of(spec(WELD, SCALED, "repeats: 3e4"), "1 - d.damage") == pytest.approx(expected, abs=1e-3)
    # Two blocks are printed, and one of them is counted once more for all its draws.
    assert len(counts) == 3


@pytest.mark.parametrize("shape", [0.3, 0.8, 2])
@pytest.mark.parametrize(
    ("curve", "damage", "breaks"),
    [
        (WELD, lambda a: weld_damage(2 * a), [14.367, 26.157]),
        (STEPNOV, lambda a: 10 ** -math.sqrt(1500 / (a - 30)), [30]),
    ],
)
def test_a_law_with_no_maximum(shape, curve, damage, breaks):
    law = stats.weibull_min(shape, scale=12)
    expected = integrate.quad(
        lambda x: damage(math.exp(x)) * law.pdf(math.exp(x)) * math.exp(x),
        math.log(breaks[0]),
        math.log(law.isf(1e-40)),
        points=np.log(breaks[1:]),
        epsabs=0,
    )[0]
    spectrum = f"method: amplitude_distribution, distribution: weibull, shape: {shape}, scale: 12 MPa"
    assert calculate(spec(curve, spectrum))["d.damage"].value == pytest.approx(expected, rel=1e-4, abs=0)


def test_one_slope_gives_a_lognormal_damage():
    body = spec(POWER, varied(WEIBULL, "4"), "repeats: 1e8")
    at_one = 1e8 * (4 / 2000) ** 4 * math.gamma(1 + 4 / 0.8)
    assert beta_of(body, "1 - d.damage") == pytest.approx(
        stats.norm.ppf(LAW_OF_B.cdf(at_one**-0.25)), abs=1e-4
    )
    assert not calculate(body, figures=True).warnings


def test_a_random_life_keeps_the_scatter_of_its_curve():
    curve = varied(POWER, "2000") + ", lg_life_std: 0.2"
    body = spec(
        curve,
        "method: load_block, stresses: {values: [100], unit: MPa}, counts: [1]",
        "",
        "corrected_linear_life",
    )
    mean, std = (
        math.log(20**4 / 2e4) - 2 * math.log(1.01),
        math.hypot(4 * LAW_OF_B.args[0], 0.2 * math.log(10)),
    )
    assert beta_of(body, "d - 2e4") == pytest.approx(mean / std, abs=1e-4)


def test_a_random_life_on_a_fitted_line():
    block = "method: load_block, stresses: {values: [60], unit: MPa}, counts: [1]"
    curve = FIT + ", calibrate: {stress: = B^0.001 * 50 * u, cycles: 1e6}"
    body = spec(curve, block, "probabilities: [0.01]", "corrected_linear_life")
    (lg_life,) = calculate(body)["d.lg_cycles"].value
    assert beta_of(body, f"lg(d) - {lg_life}") == pytest.approx(stats.norm.isf(0.01), abs=1e-3)


@pytest.mark.parametrize(
    ("curve", "fields", "warns"),
    [
        (POWER + ", lg_life_std: 0.2", "", True),
        (FIT, "", True),
        (POWER + ", lg_life_std: 0.2", "survival: 0.5", False),
        (WELD + ", lg_life_std: 0.2", "", False),
        (POWER, "", False),
    ],
)
def test_a_random_damage_warns_of_the_scatter_that_it_leaves_out(curve, fields, warns):
    remedy = "survival: = U" if curve == FIT else "d.damage / 10^epsilon"
    assert (remedy in warnings_of(calculate(spec(curve, RAYLEIGH, fields)), "d")) == warns


@pytest.mark.parametrize(("curve", "words"), [(FIT, "no upper limit"), (POWER, "low-cycle")])
def test_a_law_with_no_maximum_warns_only_of_stresses_that_do_damage(curve, words):
    assert words not in warnings_of(calculate(spec(curve, WEIBULL.replace("4 MPa", "2 MPa"))), "d")
    assert words in warnings_of(calculate(spec(curve, WEIBULL.replace("4 MPa", "20 MPa"))), "d")


def test_the_corrected_hypothesis_needs_a_largest_stress():
    assert "give an amplitude_distribution its maximum" in refusal(
        spec(POWER, WEIBULL, "", "corrected_linear_life")
    )


UNIFORM = "  U: {distribution: uniform, lower: 0, upper: 1}\n"
ONE_LEVEL = "method: load_block, stresses: [40 MPa], counts: [5e5]"


def on_fitted_line(survival, curve=FIT):
    return spec(curve, ONE_LEVEL, f"survival: {survival}").replace(B, B + UNIFORM)


@pytest.mark.slow
def test_a_random_survival_gives_the_index_of_students_prediction():
    x, y = np.log10([100, 100, 60, 60, 30, 30]), np.log10([1e5, 2e5, 7e5, 13e5, 9e6, 2e7])
    line = stats.linregress(x, y)
    std = math.sqrt(np.sum((y - line.intercept - line.slope * x) ** 2) / 4)
    spread = std * math.sqrt(1 + 1 / 6 + (math.log10(40) - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2))
    chance = stats.t.cdf((math.log10(5e5) - line.intercept - line.slope * math.log10(40)) / spread, 4)
    body = on_fitted_line("= U") + "reliability: {f: {method: limit_state, g: 1 - d.damage, samples: 1500}}"
    assert outcome_of(body).blocks[-1].sheet.result.outputs["beta"].si == pytest.approx(
        -stats.norm.ppf(chance), abs=0.06
    )


def test_with_run_outs_a_drawn_survival_is_interpolated_closely(tmp_path):
    censored = FIT + ", slope: 3.7, runout: [no, no, no, no, no, yes]"
    runner = Runner(read_spec(write_spec(tmp_path, on_fitted_line("= U", censored))))
    runner.run()
    for survival in (0.6, 0.99, 0.9999):
        fixed = outcome_of(on_fitted_line(survival, censored)).blocks[-1].sheet.result.outputs["damage"].si
        drawn = runner.state.values["d"].model.sample("damage", Draws({"U": survival}))
        assert math.log10(drawn) == pytest.approx(math.log10(fixed), abs=0.003)


def test_the_median_of_a_fit_is_no_basis_for_an_index():
    body = on_fitted_line(0.5) + "reliability: {f: {method: limit_state, g: B - d.damage, solver: moments}}"
    assert "survival: = U" in warnings_of(calculate(body), "d")
    assert "at least 0.5" in refusal(on_fitted_line(0.05))
