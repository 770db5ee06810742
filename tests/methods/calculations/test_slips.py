"""Slips that would give a wrong number or a false pass if they were let through."""

import math

import pytest

from support import calculate, refusal, warnings_of

GIVEN = """\
parameters: {T1: 50 degC, T2: 10 degC, alpha: 45 deg, rho: 3 %, s: -300 MPa}
tables:
  t: {key: k, headings: [k, w, a, N (kN)], rows: [[A, "", 30, 1], [B, b, 45, 3]]}
"""


def steps(*written):
    lines = "".join(f"      - {step}\n" for step in written)
    return f"{GIVEN}design:\n  c:\n    method: calculation\n    steps:\n{lines}"


def named(inputs, step, block):
    return (
        f"{GIVEN}calculations:\n  k: {{inputs: {{{inputs}}}, steps: [{step}]}}\ndesign:\n  c: {{{block}}}\n"
    )


USE, SCHEDULE = "method: calculation, use: k", "method: schedule, of: k, table: t"
HEATED = "parameters: {T: {distribution: normal, mean: 90 degC, std: 5 K}}\nreliability: {r: {method: %s}}"
EMPTY, DIFFERENCE = "has no 'w' in the row 'A'", "difference of temperatures"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (steps('x = where(t["A"].w == "b", 1, 2)'), EMPTY),
        (steps('r = t["A"]', '{require: r.w == "b"}'), EMPTY),
        (
            named("x: 0", "{check: x <= 1}", SCHEDULE + """, with: {x: '= where(row.w == "b", 1, 2)'}"""),
            EMPTY,
        ),
        (steps("{check: T1 - T2 <= 20 degC}"), DIFFERENCE),
        (steps("{let: d = 0.9 * abs(T1 - T2), unit: K}", "{check: d <= 20 degC}"), DIFFERENCE),
        (steps("d = T1 - T2", "{let: x = 2 * d, taking: {d: degC}}"), DIFFERENCE),
        (steps("{let: d = 50 degC - 10 degC, unit: degC}"), DIFFERENCE),
        (named("d: {unit: degC}", "x = d", USE + ", with: {d: = T1 - T2}"), DIFFERENCE),
        (GIVEN + "checks: {r: {method: requirement, value: = T1 - T2, at_most: 20 degC}}", DIFFERENCE),
        (HEATED % "limit_state, g: 60 degC - (T - 20 degC)", "comes out as a temperature"),
        (HEATED % "margin, resistance: 60 degC, load: = T - 20 degC", "comes out as a temperature"),
        (steps("{check: rho <= 2}"), "write 2 % or 200 %"),
        (steps("{check: alpha <= 30}"), "write 30 deg or 30 rad"),
        (steps("mu = 0.8 * (60 - alpha) / 30"), "write 60 deg or 60 rad"),
        (steps("x = sin(30)"), "write 30 deg or 30 rad"),
        (steps("{let: x = alpha * cos(alpha), taking: {alpha: deg}}"), "cos takes radians"),
        (steps("x = round(alpha)"), "needs the step"),
        (steps("x = ceil(rho)"), "needs the step"),
        (named("a: {unit: deg}", "x = a", USE + ", with: {a: 30}"), "has no unit"),
        (named("a: {value: 30, unit: deg}", "x = a", USE), "has no unit"),
        (named("a: {unit: deg}", "{check: a <= 40 deg}", SCHEDULE + ", with: {a: = row.a}"), "has no unit"),
        (named("pi: 2 MPa", "x = pi", USE), "has a meaning of its own"),
        ("parameters: {curve: b}", "{word: b}"),
        ("parameters: {spans: [1, 2]}", "under tables"),
        (steps("x = max([1, 2])"), "has no lists"),
        (steps("x = max(s)"), "max(table.column)"),
    ],
)
def test_a_slip_is_refused(spec, message):
    assert message in refusal(spec)


def test_the_sound_spellings_are_taken():
    results = calculate(
        steps(
            "{check: T1 - T2 <= 20 K, name: gradient}",
            "{let: T = T1 - T2 + 300 K, unit: K}",
            "{check: T <= 70 degC, name: heat}",
            "{let: x = cos(alpha * pi / 180), taking: {alpha: deg}}",
            "mu = 0.8 * (60 deg - alpha) / 30 deg",
        )
    )
    expected = {"utilisation.gradient": 2, "margin.heat": 3.15, "x": math.sqrt(0.5), "mu": 0.4}
    assert {name: results[f"c.{name}"].value for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(("check", "warns"), [("235 MPa >= s", True), ("-400 MPa <= -s", False)])
def test_a_pass_by_sign_is_found_on_either_side(check, warns):
    assert ("only by its sign" in warnings_of(calculate(steps(f"{{check: {check}}}")), "c")) == warns


def test_a_row_may_set_an_input_that_only_another_input_copies():
    inputs = "a: {unit: kN}, b: {unit: kN, same_as: a}"
    results = calculate(named(inputs, "{check: b <= 2 kN}", SCHEDULE + ", with: {a: = row.N}"))
    assert results["c.utilisation"].value == pytest.approx(1.5)


# The probability is 0.05. Its estimate from 2000 draws is below 0.06, and the end of its interval above.
CHOICE = 'where(l.failure_probability < 0.06, "low", "high")'
CHECK = "d: {method: calculation, steps: [{check: '%s <= 1.5'}]}"


@pytest.mark.parametrize(
    ("parameters", "blocks"),
    [
        (f"w: '= {CHOICE}'", [CHECK % "t[w].f"]),
        (f"w: '= {CHOICE}', f: '= t[w].f'", [CHECK % "f"]),
        (f"r: '= t[{CHOICE}]'", [CHECK % "r.f"]),
        ("", [f"c: {{method: calculation, steps: ['w = {CHOICE}']}}", CHECK % "t[c.w].f"]),
        ("", [f"d: {{method: calculation, use: by_word, with: {{w: '= {CHOICE}'}}}}"]),
        (
            "",
            [
                "s: {method: schedule, of: limited, table: t, with: {p: = row.f * l.failure_probability}}",
                CHECK % "2 * s.failed",
            ],
        ),
    ],
)
def test_a_range_reaches_a_check_through_a_word_a_row_or_a_count(parameters, blocks):
    results = calculate(f"""
        parameters: {{R: {{distribution: normal, mean: 1.645, std: 1}}, {parameters}}}
        tables:
          t: {{key: k, headings: [k, f], rows: [[low, 1], [high, 2]]}}
        calculations:
          by_word: {{inputs: {{w: {{word: low}}}}, steps: [{{check: 't[w].f <= 1.5'}}]}}
          limited: {{inputs: {{p: 0}}, steps: [{{check: p <= 0.12}}]}}
        reliability:
          l: {{method: limit_state, g: R, solver: monte_carlo, samples: 2000}}
        checks: {{{", ".join(blocks)}}}
    """)
    assert results["d.utilisation"].value < 1
    assert results["d.verdict"].value == "inconclusive"


def test_a_word_may_differ_from_draw_to_draw():
    spec = """
        parameters: {Q: {distribution: normal, mean: 8, std: 1}}
        tables:
          t: {key: k, headings: [k, f], rows: [[low, 1], [high, -1]]}
        design:
          c: {method: calculation, steps: ['w = where(Q < 9, "low", "high")', 'x = t[w].f']}
        reliability:
          l: {method: limit_state, g: '%s', solver: monte_carlo, samples: 4000}
    """
    assert calculate(spec % "c.x")["l.beta"].value == pytest.approx(1, abs=0.08)
    assert "changes from draw to draw" in refusal(spec % "t[c.w].f")


def test_a_row_keeps_its_word_at_the_ends_of_a_range():
    results = calculate(f"""
        parameters: {{R: {{distribution: normal, mean: 1.645, std: 1}}, w: '= {CHOICE}'}}
        tables:
          t: {{key: k, headings: [k, f], rows: [[low, 1], [high, 2]]}}
          rows: {{headings: [k], rows: [[low], [low]]}}
        reliability:
          l: {{method: limit_state, g: R, solver: monte_carlo, samples: 2000}}
        checks:
          {CHECK % "t[w].f"}
          s: {{method: schedule, of: d, table: rows, with: {{w: = row.k}}}}
    """)
    assert (results["d.verdict"].value, results["s.verdict"].value) == ("inconclusive", "pass")


def test_a_temperature_in_kelvins_may_be_taken_from_one_in_degrees():
    results = calculate(HEATED % "limit_state, g: 373.15 K - T, solver: form")
    assert results["r.beta"].value == pytest.approx(2)


@pytest.mark.parametrize(
    ("value", "limit", "meant"),
    [("rho", 2, "200 %"), ("alpha", 30, "1719"), ("rho", 1, ""), ("alpha", 1.5, "")],
)
def test_a_requirement_warns_of_a_limit_that_lacks_its_unit(value, limit, meant):
    results = calculate(GIVEN + f"checks: {{r: {{method: requirement, value: = {value}, at_most: {limit}}}}}")
    warning = warnings_of(results, "r").replace("\u00a0", " ")
    assert meant in warning and bool(warning) == bool(meant)


@pytest.mark.parametrize(
    ("spec", "is_hidden"),
    [
        (steps("s = 100 MPa"), True),
        (named("s: 100 MPa", "x = s", USE), True),
        (named("s: 100 MPa, n: 1 kN", "{check: s * n > 0}", SCHEDULE + ", with: {n: = row.N}"), True),
        (named("s: 100 MPa", "x = s", USE + ", with: {s: = s}"), False),
        (steps("s = 100 MPa") + "  d: {method: formula, expression: 2 * s}", False),
    ],
)
def test_a_parameter_that_only_seems_to_reach_a_calculation_is_a_warning(spec, is_hidden):
    assert ("s is used nowhere" in warnings_of(calculate(spec), "c")) == is_hidden
