"""The libraries against catalogues, and against calculations that reach the same results another way."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtri

from support import calculate, refusal

# h, b, t_w, t_f and r, in mm.
IPE_300, IPE_600 = (300, 150, 7.1, 10.7, 15), (600, 220, 12, 19, 24)
HE_300_A, HE_300_B = (290, 300, 8.5, 14, 27), (300, 300, 11, 19, 27)
CONCRETE = {"b": "300 mm", "h": "550 mm", "d": "500 mm", "f_ck": "30 MPa", "f_yk": "500 MPa"}


def steel(shape, f_y=235):
    sizes = zip(("h", "b", "t_w", "t_f", "r"), shape, strict=True)
    return {name: f"{size} mm" for name, size in sizes} | {"f_y": f"{f_y} MPa"}


USUAL = {
    "ec3_column": steel(HE_300_B) | {"N_Ed": "1000 kN", "L_y": "8 m", "L_z": "4 m"},
    "ec3_beam": steel(IPE_300) | {"M_Ed": "50 kN*m", "V_Ed": "50 kN", "L_LT": "4 m"},
    "ec2_bending": CONCRETE | {"A_s": "1500 mm^2", "M_Ed": "200 kN*m"},
    "ec2_shear": CONCRETE | {"A_sl": "1500 mm^2", "V_Ed": "-150 kN"},
}


def spec(use, rest="", **inputs):
    given = ", ".join(f"{name}: {value}" for name, value in (USUAL[use] | inputs).items())
    library = "probare:en1993-1-1" if use.startswith("ec3") else "probare:en1992-1-1"
    return f'include: ["{library}"]\ndesign:\n  m: {{method: calculation, use: {use}, with: {{{given}}}}}\n{rest}'


def sliced(shape):
    """A, I_y, I_z and W_pl in mm, by summing thin slices of half the section."""
    h, b, t_w, t_f, r = shape
    step = 0.002
    z = np.arange(step / 2, h / 2, step)
    into_fillet = np.clip(z - (h / 2 - t_f - r), 0, r)
    width = np.where(z > h / 2 - t_f, b, t_w + 2 * (r - np.sqrt(r**2 - into_fillet**2)))
    return [2 * step * each.sum() for each in (width, width * z**2, width**3 / 12, width * z)]


def perry(squash, critical, alpha):
    """The load at which a bowed member first yields, which the code's formula solves in closed form."""
    bow = alpha * max(math.sqrt(squash / critical) - 0.2, 0)
    return brentq(lambda n: (squash - n) * (critical - n) - bow * n * critical, 0, min(squash, critical))


@pytest.mark.parametrize(
    ("shape", "catalogue"),
    [
        (IPE_300, {"A": 53.8, "I_y": 8356, "I_z": 604, "W_y": 628, "I_t": 20.1, "I_w": 126e3}),
        (HE_300_B, {"A": 149, "I_y": 25170, "I_z": 8560}),
        ((240, 240, 10, 17, 21), {"A": 106, "I_y": 11260, "I_z": 3923, "W_y": 1053}),
    ],
)
def test_properties_match_the_catalogue(shape, catalogue):
    results = calculate(spec("ec3_beam", **steel(shape)))
    assert {name: results[f"m.{name}"].value for name in catalogue} == pytest.approx(catalogue, rel=1.5e-3)


@pytest.mark.parametrize(
    ("shape", "f_y", "lengths", "alphas", "section_class"),
    [
        (HE_300_B, 235, (8, 5.6), (0.34, 0.49), 1),
        (HE_300_A, 355, (12, 3), (0.34, 0.49), 3),
        (IPE_300, 235, (9, 1), (0.21, 0.34), 2),
        (IPE_300, 275, (0.5, 3), (0.21, 0.34), 2),
    ],
)
def test_column(shape, f_y, lengths, alphas, section_class):
    given = steel(shape, f_y) | {"L_y": f"{lengths[0]} m", "L_z": f"{lengths[1]} m"}
    results = calculate(spec("ec3_column", **given, gamma_M0=1.05, gamma_M1=1.1))
    area, *inertias, _ = sliced(shape)
    loads = (
        perry(area * f_y, math.pi**2 * 210e3 * inertia / (1e3 * length) ** 2, alpha)
        for inertia, length, alpha in zip(inertias, lengths, alphas, strict=True)
    )
    assert results["m.class"].value == section_class
    assert results["m.N_c_Rd"].to("N") == pytest.approx(area * f_y / 1.05, rel=1e-4)
    assert results["m.N_b_Rd"].to("N") == pytest.approx(min(loads) / 1.1, rel=1e-4)


@pytest.mark.parametrize(
    ("shape", "f_y", "shear", "section_class", "alpha"),
    [(IPE_300, 235, 100, 1, 0.21), (IPE_600, 275, -1100, 1, 0.34), (HE_300_A, 355, 600, 3, 0.21)],
)
def test_beam(shape, f_y, shear, section_class, alpha):
    given = {"V_Ed": f"{shear} kN", "M_Ed": "-50 kN*m", "C_1": 1.13, "C_2": 0.45, "z_g": "150 mm"}
    results = calculate(spec("ec3_beam", **steel(shape, f_y), **given, gamma_M0=1.05, gamma_M1=1.1))
    (h, b, t_w, t_f, r), (area, strong, weak, plastic) = shape, sliced(shape)
    web = h - 2 * t_f
    v_pl = max(area - t_f * (2 * b - t_w - 2 * r), 1.2 * web * t_w) * f_y / 3**0.5 / 1.05
    rho = max(2e3 * abs(shear) / v_pl - 1, 0) ** 2
    whole, of_web = (
        (plastic, t_w * web**2 / 4) if section_class < 3 else (2 * strong / h, t_w * web**3 / 6 / h)
    )
    euler = math.pi**2 * 210e3 * weak / 4000**2
    twist = 81e3 * results["m.I_t"].to("mm^4") + math.pi**2 * 210e3 * results["m.I_w"].to("mm^6") / 4000**2
    critical = 1.13 * max(np.roots([1 / euler, 2 * 0.45 * 150, -twist]))
    assert results["m.class"].value == section_class
    assert results["m.utilisation.shear"].value == pytest.approx(1e3 * abs(shear) / v_pl, rel=1e-4)
    assert 50e6 / results["m.utilisation.bending"].value == pytest.approx(
        (whole - rho * of_web) * f_y / 1.05, rel=1e-4
    )
    assert 50e6 / results["m.utilisation.buckling"].value == pytest.approx(
        perry(whole * f_y, critical, alpha) / 1.1, rel=1e-4
    )


def test_a_restrained_beam_has_no_buckling_check():
    results = calculate(spec("ec3_beam", L_LT="0 m"))
    assert results["m.utilisation"].value == pytest.approx(50e6 / (628.4e3 * 235), rel=1e-3)


@pytest.mark.parametrize(("area", "verdict"), [(150, "fail"), (1500, "pass"), (2600, "fail"), (5000, "fail")])
def test_concrete_bending(area, verdict):
    def pull(x):
        return area * min(500 / 1.15, 700 * (500 - x) / x)

    results = calculate(spec("ec2_bending", A_s=f"{area} mm^2", M_Ed="20 kN*m", alpha_cc=0.85))
    x = brentq(lambda x: pull(x) - 0.8 * x * 300 * 17, 1, 500)
    assert results["m.M_Rd"].to("N*mm") == pytest.approx(pull(x) * (500 - 0.4 * x))
    assert results["m.A_s_min"].to("mm^2") == pytest.approx(225.9, abs=0.05)
    assert results["m.verdict"].value == verdict


@pytest.mark.parametrize("links", [0, 20, 100, 300, 900])
def test_concrete_shear(links):
    results = calculate(spec("ec2_shear", A_sw=f"{links} mm^2", s="150 mm" if links else "0 mm"))
    concrete = 0.12 * (1 + 0.4**0.5) * 30 ** (1 / 3) * 300 * 500
    angle = np.linspace(math.atan(0.4), math.pi / 4, 100_000)
    ties, struts = links / 150 * 450 * 500 / 1.15 / np.tan(angle), 300 * 450 * 0.528 * 10 * np.sin(2 * angle)
    resistance = max(concrete, np.minimum(ties, struts).max())
    assert results["m.utilisation.shear"].value == pytest.approx(150e3 / resistance, rel=1e-4)


@pytest.mark.parametrize(
    ("use", "inputs", "reason"),
    [
        ("ec3_column", steel(IPE_600, 355), "Class 4"),
        ("ec3_column", {"N_Ed": "-1 kN"}, "tension is not covered"),
        ("ec3_column", {"t_f": "41 mm"}, "Flanges over 40 mm"),
        ("ec3_column", {"f_y": "690 MPa"}, "S235 to S460"),
        ("ec3_column", {"r": "0 mm"}, "Only rolled"),
        ("ec3_column", {"L_z": "-4 m"}, "must be positive"),
        ("ec3_beam", steel((990, 300, 16.5, 31, 30), 355), "shear buckling"),
        ("ec3_beam", {"h": "150 mm", "b": "300 mm"}, "Only rolled"),
        ("ec3_beam", {"z_g": "150 mm"}, "off the shear centre"),
        ("ec3_beam", {"L_LT": "-4 m"}, "cannot be negative"),
        ("ec2_bending", {"f_ck": "55 MPa"}, "C50/60"),
        ("ec2_bending", {"M_Ed": "-1 kN*m"}, "stretches the given steel"),
        ("ec2_bending", {"d": "600 mm"}, "within the section"),
        ("ec2_shear", {"f_yk": "240 MPa"}, "400 to 600"),
        ("ec2_shear", {"N_Ed": "-1 kN"}, "Tension"),
        ("ec2_shear", {"A_sw": "100 mm^2"}, "both an area and a spacing"),
    ],
)
def test_a_case_that_is_not_covered_is_refused(use, inputs, reason):
    assert reason in refusal(spec(use, **inputs))


@pytest.mark.slow
def test_a_strong_draw_keeps_the_class_of_the_nominal_steel():
    # At its mean strength this web would be of class 4.
    rest = """\
parameters:
  f: {distribution: normal, mean: 400 MPa, std: 30 MPa}
reliability:
  squash: {method: limit_state, g: m.margin.compression, solver: form}
"""
    given = steel(IPE_300) | {"f_y": "= f", "N_Ed": "1600 kN"}
    results = calculate(spec("ec3_column", rest, **given, f_y_nom="275 MPa"))
    beta = (400 - 1600e3 / sliced(IPE_300)[0]) / 30
    assert -ndtri(results["squash.failure_probability"].value) == pytest.approx(beta, abs=0.02)
    assert "Class 4" in refusal(spec("ec3_column", rest, **given))


@pytest.mark.parametrize(
    ("use", "inputs", "check"),
    [
        ("ec3_beam", {"f_y": "= 280 MPa * X", "V_Ed": "= 200 kN / X"}, "bending"),
        ("ec2_bending", {"f_ck": "= 38 MPa * X", "f_ck_nom": "30 MPa", "A_s": "4500 mm^2"}, "bending"),
        (
            "ec2_shear",
            {"f_ck": "= 55 MPa * X", "f_ck_nom": "45 MPa", "A_sw": "300 mm^2", "s": "0.1 m"},
            "shear",
        ),
    ],
)
def test_draws_take_their_own_branches(use, inputs, check, monkeypatch):
    """Running a spec also compares arrays of draws with single ones."""
    # Sampling every check would take ten times as long as the rest.
    monkeypatch.setattr("probare.engine.open_checks.OpenChecks.closed", lambda _, block: block)
    rest = "parameters:\n  X: {distribution: lognormal, mean: 1, cov: 0.1}\n"
    at_mean = calculate(spec(use, "parameters: {X: 1}", **inputs))[f"m.margin.{check}"].value
    assert calculate(spec(use, rest, **inputs))[f"m.margin.{check}"].value == pytest.approx(at_mean)
