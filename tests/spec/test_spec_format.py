"""The spec as people write it, and the errors that they get."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import probare
from support import HEAD, calculate, outcome_of, refusal, write_spec

CLEAN = """\
format: 1
report:
  title: Балка
parameters:
  N: 5,5 кН
  no: {value: 2 м, description: Пролёт}
loads:
  M:
    method: formula
    expression: N * no / 4
"""


def value_of(parameters, expression):
    return calculate(
        f"parameters: {parameters}\nloads:\n  y: {{method: formula, expression: '{expression}'}}"
    )["y.value"]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1251"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace(" ", "\u00a0").encode(),
        CLEAN.replace("  ", "\t").encode(),
        CLEAN.replace(": ", ":\t").replace("\n", " \t\n").encode(),
        CLEAN.replace("    method", "\t\tmethod").replace("    expression", "\t\texpression").encode(),
        b"%YAML 1.1\n---\n" + CLEAN.encode(),
    ],
)
def test_a_spec_as_editors_save_it(tmp_path, content):
    (tmp_path / "s.yaml").write_bytes(content)
    spec = probare.load(tmp_path / "s.yaml")
    assert (spec.title, probare.calculate(spec)["M.value"].to("kN*m")) == ("Балка", 2.75)


def test_text_that_looks_like_a_number_stays_as_written():
    heading = outcome_of("format: 1\nreport: {title: 1e3, revision: 1.10, number: 007}").document.report
    assert (heading.title, heading.revision, heading.number) == ("1e3", "1.10", "007")


def test_a_decimal_comma_inside_braces():
    assert value_of("{a: 5,5 MPa, b: 0,5}", "a * b").value == 2.75


def test_every_fault_is_reported_at_once_with_its_line(tmp_path):
    spec = write_spec(
        tmp_path,
        """
        format: 1
        report: {title: T, langauge: en}
        parameters:
          F: 10 kN
          l: 2 m
          l: 3 m
          bad: = F + l
          a: = b
          b: = a
        loads:
          one: {method: formula, expression: F * L}
          two: {method: cycels}
          three: {method: cycles, data: none.csv, stress: 1, exponent: 3 m}
          four: {method: formula, expression: F * l}
          five: {method: formula, expression: four.valeu}
        """,
    )
    with pytest.raises(probare.InputError) as caught:
        probare.calculate(spec)
    found = [(problem.line, problem.field) for problem in caught.value.problems]
    assert found == [
        (2, "report.langauge"),
        (6, "parameters.l"),
        (7, "parameters.bad"),
        (8, "parameters.a"),
        (11, "loads.one.expression"),
        (12, "loads.two.method"),
        (13, "loads.three.data"),
        (13, "loads.three.exponent"),
        (15, "loads.five.expression"),
    ]
    for hint in ("'language'", "'l'", "'cycles'", "'value'", "a -> b -> a"):
        assert hint in str(caught.value)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("format: 2\nreport: {title: T}", "reads format 1"),
        ("format: 1\nreport: {}", "report.title: this is required"),
        ("format: 1\nreport: {title: T, date: 03/02/2026}", "not a date"),
        ("loads: [1]", "a mapping is needed"),
        ("loads: {a: 5}", "needs a method"),
        ("loads: {a: {method: formula, expression: min(1, 2)}}", "in quotes"),
        (
            "loads: {a: {method: cycles, stress: {values: [1,5, 2,5], unit: MPa}}}",
            "decimal mark or a separator",
        ),
        ("loads: {../a: {method: formula, expression: 1}}", "cannot be a name"),
        ("loads: {a: {method: formula, expression: 1}, A: {method: formula, expression: 1}}", "only in case"),
        ("parameters: {a: 1}\nloads: {a: {method: formula, expression: 1}}", "one namespace"),
        ("parameters: {pi: 3}", "the constant"),
        ("parameters: {a: }", "nothing is given"),
        ("parameters: {a: 1, b: a}", "write '= a'"),
        ("parameters: {P: 1, b: = Р}", "Cyrillic"),
        ("parameters: {a: = 5 * MPa}", "straight after its number"),
        ("parameters: {a: = 5 * width}", "hint: define it under parameters"),
        ("parameters: {a: {value: 5, unit: MPa}}", "a stress is needed"),
        ("parameters:\n  a: 1\n b: 2", "not valid YAML"),
        ('parameters: {a: {value: 1, source: "C:\\b"}}', "control character"),
        ("parameters: &p {a: *p}", "nested more than"),
        ("parameters: " + "[" * 5000, "nested more than"),
        ("x0: &x0 [1]\n" + "".join(f"x{i + 1}: &x{i + 1} [{f'*x{i}, ' * 9}]\n" for i in range(9)), "aliases"),
        ("#" * 2_000_001, "at most 2000000 bytes"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(body, cause):
    assert cause in refusal(body)


def test_random_parameters_that_double_at_each_step_are_refused():
    chain = "".join(f"  x{i + 1}: = x{i} * x{i}\n" for i in range(40))
    assert "written out" in refusal(f"parameters:\n  x0: {{distribution: normal, mean: 1, std: 1}}\n{chain}")


def test_a_long_chain_of_parameters_in_any_order():
    chain = ", ".join(f"x{i}: = x{i + 1} + 1" for i in range(1500))
    assert value_of(f"{{{chain}, x1500: 0}}", "x0").value == 1500


@pytest.mark.parametrize(
    ("fields", "peer"),
    [
        ("distribution: normal, characteristic: 80, fractile: 0.05, cov: 0.1", stats.norm(1, 0.1)),
        (
            "distribution: lognormal, characteristic: 80, fractile: 0.05, cov: 1",
            stats.lognorm(0.8325546, 0, 0.5**0.5),
        ),
        ("distribution: gamma, characteristic: 80, fractile: 0.05, cov: 0.5", stats.gamma(4, scale=0.25)),
    ],
)
def test_a_variable_by_its_characteristic_value(fields, peer):
    assert value_of(f"{{X: {{{fields}}}}}", "X.mean").value == approx(80 / peer.ppf(0.05))


def test_truncation_moves_the_mean():
    variable = "{X: {distribution: normal, mean: 0 mm, std: 1 cm, truncate: {lower: 0}}}"
    assert value_of(variable, "X.mean").to("mm") == approx(10 * stats.halfnorm.mean())


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ("distribution: normal, mean: 1, std: 1, cov: 0.1", "cannot be defined by mean, std, cov"),
        ("distribution: normal, mean: 1 m, std: 1", "X.std: a length is needed"),
        ("distribution: normal, mean: 0, cov: 0.1", "give mean and std"),
        ("distribution: normal, mean: 20 degC, cov: 0.1", "give mean and std"),
        ("distribution: lognormal, mean: -1, cov: 0.1", "is positive"),
        ("distribution: uniform, lower: 2, upper: 1", "above lower"),
        ("distribution: normal, mean: 0, std: 1, truncate: {lower: 50}", "leave nothing"),
        ("distribution: normal, characteristic: 1, fractile: 5, cov: 0.1", "write 5 %"),
        ("distribution: normal, mean: 1, std: 1", "drops the scatter"),
    ],
)
def test_bad_variables(fields, cause):
    assert cause in refusal(
        f"parameters: {{X: {{{fields}}}}}\nloads: {{y: {{method: requirement, value: = X, at_most: 1}}}}"
    )


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from([*"{}[]:,-&*!|>'\"#\n\t%=? a1", "<<", "loads", "parameters", "method"])).map(
        "".join
    )
)
def test_any_text_is_a_spec_or_bad_input(text):
    with contextlib.suppress(probare.InputError):
        assert outcome_of(HEAD + text).verdict == "none"


@pytest.mark.parametrize("text", ["description: Bolt #4 is loose", "assumptions:\n    - Weld #2 is sound"])
def test_text_is_not_cut_short_by_a_number_sign(text):
    assert "would be lost" in refusal(f"structure:\n  {text}")


def test_pasted_text_and_slips_of_case():
    body = "\u200bparameters: {p: &a 2000 pa, t: &a 20 deg C}\nloads:\n"
    results = calculate(body + "  x: {method: formula, expression: p}\n  y: {method: formula, expression: t}")
    assert (results["x.value"].to("kPa"), results["y.value"].to("K")) == pytest.approx((2, 293.15))


def test_a_default_may_be_written_out_where_it_has_no_effect():
    block = "loads:\n  g: {method: cycles, stress: {values: [0, 5], unit: MPa}, gaps: %s}"
    assert calculate(block % "refuse")["g.max_range"].to("MPa") == 5
    assert "no effect" in refusal(block % "skip")


def test_a_title_too_long_for_its_page_is_refused():
    assert "room for 500" in refusal(f"format: 1\nreport: {{title: {'word ' * 101}}}")
