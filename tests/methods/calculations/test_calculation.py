"""The engineer's own steps: results, branches, checks, prose, and the same steps over random inputs."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from probare.errors import Refusal
from probare.methods.calculations.prose import paragraphs_of
from probare.report.document.model import StepLine
from probare.report.document.numbering import ChapterNumbering
from probare.report.language import Language
from probare.spec.scope import Scope
from support import calculate, outcome_of, refusal, warnings_of

SHEAR = """
references: {ec2: EN 1992-1-1}
calculations:
  shear:
    inputs: {f_ck: {unit: MPa}, d: 250 mm, b_w: 100 mm, rho: 0.008, V_Ed: {unit: kN}}
    steps:
      - {require: f_ck <= 90 MPa, description: The rules end at C90}
      - k = min(1 + sqrt(200 mm / d), 2)
      - {let: v_c = 0.12 * k * (100 * rho * f_ck)^(1/3), taking: {f_ck: MPa}, unit: MPa, source: "@ec2 (6.2a)"}
      - {let: V_c = v_c * b_w * d, unit: kN}
      - if: V_Ed <= V_c
        then:
          - text: No links.
          - V_R = V_c
        else:
          - text: Links carry it.
          - V_R = 20 kN
          - {check: V_Ed <= 1.5 * V_c, name: struts}
      - {check: V_Ed <= V_R, name: shear}
"""
V_C = 0.12 * (1 + math.sqrt(0.8)) * 16 ** (1 / 3) * 25


def shear(inputs, parameters=""):
    block = f"{{method: calculation, use: shear, with: {{{inputs}}}}}"
    return f"{SHEAR}parameters: {{{parameters}}}\ndesign:\n  b: {block}\n"


def own(*steps, parameters="h: 300 mm"):
    listed = "".join(f"      - {step}\n" for step in steps)
    return f"parameters: {{{parameters}}}\ndesign:\n  c:\n    method: calculation\n    steps:\n{listed}"


@pytest.mark.parametrize("f_ck", ["20 MPa", "0.02 GPa"])
def test_an_empirical_formula_takes_its_numbers_in_their_units(f_ck):
    results = calculate(shear(f"f_ck: {f_ck}, V_Ed: 10 kN"))
    assert results["b.V_c"].to("kN") == pytest.approx(V_C)
    assert results["b.utilisation.shear"].value == pytest.approx(10 / V_C)
    assert results["b.margin.shear"].to("kN") == pytest.approx(V_C - 10)
    assert (results.verdict, results.warnings) == ("pass", ())


def test_only_the_branch_taken_is_printed_and_every_check_counts():
    spec = shear("f_ck: 20 MPa, V_Ed: 21 kN")
    results, items = calculate(spec), repr(outcome_of(spec).blocks[0].sheet.items)
    assert ("Links carry it." in items, "No links." in items) == (True, False)
    assert results["b.utilisation.struts"].value < 1
    assert (results.verdict, results["b.verdict"].value, results["b.utilisation"].value) == (
        "fail",
        "fail",
        pytest.approx(1.05),
    )


def test_a_comparison_that_fails_is_printed_as_it_is():
    items = outcome_of(own("{check: h <= 0.2 m}")).blocks[0].sheet.items
    (line,) = (element for element in ChapterNumbering("1").elements(items) if isinstance(element, StepLine))
    assert [Language("en").inline(side)[0].text for side in line.sides] == ["h", "0.3"]
    assert ([side.operator for side in line.sides], line.check.verdict) == (["<=", ">"], "fail")


@pytest.mark.parametrize(
    ("check", "verdict", "utilisation"),
    [
        ("h <= 0.3 m", "pass", 1),
        ("h < 0.3 m", "fail", 1),
        ("h >= 200 mm", "pass", 2 / 3),
        ("250 mm <= h <= 1 m", "pass", 250 / 300),
        ("100 mm <= h <= 200 mm", "fail", 1.5),
        ("0 <= h", "pass", 0),
        ("-h <= -400 mm", "fail", 4 / 3),
    ],
)
def test_checks(check, verdict, utilisation):
    results = calculate(own(f"{{check: {check}}}"))
    assert (results.verdict, results["c.utilisation.check_1"].value) == (verdict, pytest.approx(utilisation))


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        (["f = 0.3 * sqrt(h)"], "taking"),
        (["N = -5 kN", "{check: N <= 2 kN}"], "only by its sign"),
    ],
)
def test_slips_are_warnings(steps, said):
    assert said in warnings_of(calculate(own(*steps)), "c")


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        (["a = h", "b = a + 1"], "spec.yaml:9: design.c.steps[2]: cannot add"),
        (["b = 2 * a", "a = h"], "spec.yaml:8: design.c.steps[1]: 'a' is used before"),
        (["a = h", "a = 2 * h"], "'a' is defined twice"),
        (["{if: h > 0, then: [a = h]}", "b = a"], "in one branch only"),
        (
            ["{if: h > 0, then: [a = h], else: [a = hh]}"],
            "steps[1].else[1]: there is no parameter or block named 'hh'",
        ),
        (["H = 2 h"], "2 * h"),
        (["m = 3 kg", "x = 2 m"], "both a unit and a name"),
        (["h <= 1 m"], "is not a step"),
        (["{chek: h <= 1 m}"], "did you mean 'check'"),
        (["{check: h > 0, name: a}", "{check: h < 1 m, name: a}"], "two checks are named"),
        (["{check: h < 0, name: check_1}", "{check: h > 0}"], "steps[1].name: 'check_1' is already the name"),
        (["{check: h > 0 and h < 1 m}"], "one comparison"),
        (["verdict = 1"], "meaning of its own"),
        (["{let: a = sqrt(h), unit: mm}"], "taking"),
        (["{let: a = sqrt(h), taking: {h: MPa}}"], "taking.h: a stress is needed"),
        (["b = 1 m", "{let: a = b * sqrt(h), taking: {h: mm}, unit: mm}"], "list b under taking"),
        (["{let: a = h, source: '@ec3 (1)'}"], "no reference 'ec3'"),
        (["text: Let $\\frac{a}{b}$ be"], "not in LaTeX"),
    ],
)
def test_faults_in_steps_have_their_place(steps, said):
    assert said in refusal(own(*steps))


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ("f_ck: 20 MPa", "'shear' needs V_Ed"),
        ("f_ck: 20 MPa, V_ed: 1 kN", "did you mean 'V_Ed'"),
        ("f_ck: 20, V_Ed: 1 kN", "with.f_ck: a stress is needed"),
        ("f_ck: 95 MPa, V_Ed: 1 kN", "The rules end at C90: f_ck <= (90 MPa) does not hold (f_ck = 95 MPa)"),
        ("f_ck: 20 MPa, V_Ed: 1 kN, d: -1 m", "design.b.with: in 'shear', at k:"),
    ],
)
def test_faults_in_inputs_have_their_place(inputs, said):
    assert said in refusal(shear(inputs))


def test_each_draw_takes_its_own_branch():
    """The member fails above 20 kN, but its struts at 1.5 V_c; below V_c, that check does not apply."""
    states = "reliability:\n" + "".join(
        f"  in_{name}: {{method: limit_state, g: b.margin.{name}}}\n" for name in ("shear", "struts")
    )
    results = calculate(
        shear("f_ck: 20 MPa, V_Ed: = V", "V: {distribution: normal, mean: 15 kN, std: 2 kN}") + states
    )
    assert results["in_shear.failure_probability"].value == pytest.approx(ndtr(-2.5), rel=0.04)
    assert results["in_struts.beta"].value == pytest.approx((1.5 * V_C - 15) / 2, abs=0.02)
    assert ("b.verdict" in results, results.verdict) == (False, "none")


def test_only_what_follows_from_a_random_value_is_random():
    spec = own(
        "A = h^2",
        "s = F / A",
        "{check: h <= 1 m}",
        "{check: s <= 1 MPa, name: stress}",
        parameters="h: 300 mm, F: {distribution: normal, mean: 60 kN, cov: 0.1}",
    )
    area = "checks: {area: {method: requirement, value: = c.A, at_most: 1 m^2}}\n"
    results = calculate(
        spec + area + "reliability: {r: {method: limit_state, g: c.margin.stress, solver: form}}"
    )
    assert (results.verdict, results["r.beta"].value) == ("pass", pytest.approx(-ndtri(ndtr(-5))))
    assert "is random" in refusal(spec + area.replace("c.A", "c.s"))


def test_a_check_inside_the_range_of_an_estimate_is_inconclusive():
    trials = "statistics: {t: {method: observed_failures, failures: 20, trials: 1000}}\n"
    results = calculate(
        trials + own("p = 2 * t.failure_probability", "{check: p <= 0.05}", "{check: p <= 0.1}")
    )
    assert results["c.verdict"].value == results.verdict == "inconclusive"


@pytest.mark.parametrize("first", ["a = 1", "{check: p <= 1}"])
@pytest.mark.parametrize(("limit", "is_open"), [(0.01, True), (0.5, False)])
def test_a_check_that_only_an_end_of_a_range_meets_counts(first, limit, is_open):
    """20 in 1000 is 0.02, but may be 0.031, which takes the branch."""
    trials = "statistics: {t: {method: observed_failures, failures: 20, trials: 1000}}\n"
    branch = f"{{if: p > 0.025, then: [{{check: p <= {limit}}}]}}"
    results = calculate(trials + own("p = 1 * t.failure_probability", first, branch))
    settled = "pass" if "check" in first else "none"
    assert results.verdict == ("inconclusive" if is_open else settled)


def worded(text):
    scope = Scope("", (), {}, None, references={"ec3"})
    return [
        (each.depth, each.marker, str(Language("en").html(each.text)).replace("<span> </span>", " "))
        for each in paragraphs_of(text, scope)
    ]


def test_prose():
    assert worded("**Bold** and *so*: $g_k$ by @ec3\n\n1. one\n   - inner\n2. two") == [
        (
            0,
            "",
            '<b>Bold</b> and <i>so</i>: <i>g</i><sub><i>k</i></sub> by <a href="#reference-@ec3">[1]</a>',
        ),
        (1, "1.", "one"),
        (2, "–", "inner"),
        (1, "2.", "two"),
    ]


@pytest.mark.parametrize(
    "text", ["[a](b) ![c](d)", "2*3*4 bolts", "from $5 to $6", "a@b.c", "# no heading `or code`"]
)
def test_all_else_stays_as_written(text):
    assert worded(text) == [(0, "", text)]


@given(st.text("ab <>&*_$@-1.\n\\[]()"))
def test_no_text_becomes_markup(text):
    try:
        html = "".join(line for _, _, line in worded(text))
    except Refusal:
        return
    for tag in ("b", "i", "sub", "sup"):
        html = html.replace(f"<{tag}>", "").replace(f"</{tag}>", "")
    assert "<" not in html.replace('<span class="long-word">', "").replace("</span>", "")


def test_a_formula_block_takes_plain_numbers_too():
    block = "loads: {f_ctm: {method: formula, expression: 0.3 * sqrt(f_ck)%s}}"
    results = calculate("parameters: {f_ck: 0.081 GPa}\n" + block % ", taking: {f_ck: MPa}, unit: MPa")
    assert (results["f_ctm.value"].to("MPa"), results.warnings) == (pytest.approx(2.7), ())
    assert "taking" in warnings_of(calculate("parameters: {f_ck: 27 MPa}\n" + block % ""), "f_ctm")
