"""Examples 7, 11 and 13 of the lectures, closed forms, and bad input."""

import math

import pytest
from scipy.special import log_ndtr, ndtr, ndtri_exp

from probare import limits
from support import calculate, outcome_of, refusal, warnings_of


def spec(elements, more="", **fields):
    lines = [f"      {name}: {{{text}}}" for name, text in elements.items()]
    lines += [f"    {name}: {text}" for name, text in fields.items()]
    return "\n".join(["reliability:", "  s:", "    method: system", "    elements:", *lines, more])


def system(elements, more="", *, figures=False, **fields):
    return calculate(spec(elements, more, **fields), figures=figures)


def alike(names, text):
    return dict.fromkeys(names, text)


def close(value, rel=1e-10):
    return pytest.approx(value, rel=rel, abs=0)


def test_example_7_a_sling():
    results = system({"a": "reliability: 0.99992", "b": "reliability: 0.99998"}, works="a & b")
    assert results["s.reliability"].value == close(0.9999000016, 1e-15)
    assert results["s.improve_first"].value == "a"


def test_example_11_repeated_elements():
    given = dict(zip("abcde", (0.9, 0.8, 0.85, 0.7, 0.95), strict=True))
    results = system(
        {n: f"reliability: {p}" for n, p in given.items()}, works="a & b & c | d & c | a & e", figures=True
    )
    assert results["s.reliability"].value == close(0.950455)
    assert [list(cut) for cut in results["s.cut_sets"].value] == [
        ["a", "d"],
        ["a", "c"],
        ["c", "e"],
        ["b", "d", "e"],
    ]
    # With a working the system works unless e and c & (b | d) fail; with a failed it needs c and d.
    birnbaum = 1 - 0.05 * (1 - 0.85 * 0.94) - 0.85 * 0.7
    assert results["s.birnbaum"].value[0] == close(birnbaum)
    assert results["s.fussell_vesely"].value[0] == close(0.1 * birnbaum / 0.049545)


@pytest.mark.parametrize(
    ("elements", "works"),
    [
        (alike("ab", "failure_rate: 0.01 1/h, repair_rate: 2 1/h"), "a | b"),
        ({"a": "failure_rate: 0.01 1/h, repair_rate: 2 1/h, copies: 2, arrangement: parallel"}, "a"),
    ],
)
def test_example_13_a_repaired_pair(elements, works):
    results = system(elements, works=works)
    assert results["s.availability"].value == close(1 - 1 / 201**2)
    assert (results["s.mtbf"].to("h"), results["s.mttr"].to("h")) == close((10100, 0.25))


def test_repaired_copies_in_series():
    results = system(
        {"a": "failure_rate: 1 1/year, repair_rate: 9 1/year, copies: 3, arrangement: series"}, works="a"
    )
    assert (results["s.availability"].value, results["s.mtbf"].value) == close((0.729, 1 / 3))


def test_repair_within_a_mission_is_not_passed_off_as_reliability():
    results = system({"a": "failure_rate: 1 1/h, repair_rate: 3 1/h"}, works="a", mission_time="30 min")
    assert results["s.failure_probability"].value == close((1 - math.exp(-2)) / 4)
    assert results["s.availability"].value == close(0.75)
    assert "Markov" in warnings_of(results, "s")


def test_mean_life_of_ten_in_parallel_is_a_harmonic_sum():
    unit = {"a": "failure_rate: 0.001 1/h, copies: 10, arrangement: parallel"}
    results = system(unit, works="a", mission_time="1000 h", figures=True)
    assert results["s.mttf"].to("h") == close(1000 * sum(1 / k for k in range(1, 11)))
    assert results["s.failure_probability"].value == close((1 - math.exp(-1)) ** 10)


def test_sudden_failure_and_wear():
    elements = {
        "a": "failure_rate: 0.002 1/year",
        "b": "life: {distribution: normal, mean: 60 year, std: 10 year}",
    }
    results = system(elements, works="a & b", mission_time="40 year")
    assert results["s.reliability"].value == close(math.exp(-0.08) * ndtr(2))
    assert results["s.mttf"].value == close((1 - math.exp(-0.12 + 0.02**2 / 2)) / 0.002, 1e-8)
    assert not results.warnings


def test_a_truncated_life():
    life = "life: {distribution: normal, mean: 5 h, std: 4 h, truncate: {lower: 0 h}}"
    mean = 5 + 4 * math.exp(-(1.25**2) / 2) / math.sqrt(2 * math.pi) / ndtr(1.25)
    assert system({"a": life}, works="a", mission_time="2 h")["s.mttf"].value == close(mean)


def test_lives_in_cycles_from_one_parameter():
    law = "parameters: {N: {distribution: weibull, shape: 2, scale: 1e6}}"
    results = system(alike("ab", "life: N"), law, works="a & b", mission_time="1e5")
    assert results["s.mttf"].value == close(1e6 / math.sqrt(2) * math.gamma(1.5))


def test_general_redundancy_copies_a_whole_group():
    groups = "{line: {logic: a & b, copies: 3, arrangement: parallel}}"
    results = system(
        alike("ab", "failure_rate: 1 1/h"), works="line", groups=groups, mission_time="1 h", figures=True
    )
    assert results["s.failure_probability"].value == close((1 - math.exp(-2)) ** 3)
    assert results["s.mttf"].value == close((1 + 1 / 2 + 1 / 3) / 2)
    assert list(results["s.elements"].value) == ["a.1", "b.1", "a.2", "b.2", "a.3", "b.3"]


def test_copies_within_copies():
    groups = (
        "{x: {logic: a, copies: 2, arrangement: parallel}, y: {logic: x, copies: 3, arrangement: series}}"
    )
    assert system({"a": "reliability: 0.9"}, fails="y", groups=groups)["s.reliability"].value == close(
        0.99**3
    )


@pytest.mark.parametrize(
    ("names", "q", "fails", "expected"),
    [
        ("abc", 0.1, "(a | b) & (a | c)", 0.109),
        ("abcd", 1e-5, "atleast(3, a, b, c, d)", 3.99997e-15),
        ("ab", 1e-20, "a | b", 2e-20),
        ("abc", 0.1, "a & ~b | b & ~(a | c)", 0.09 + 0.081),
        ("ab", 1, "a & b", 1),
        ("ab", 0, "a | b", 0),
    ],
)
def test_fault_trees(names, q, fails, expected):
    results = system(alike(names, f"failure_probability: {q}"), fails=fails, figures=True)
    assert results["s.failure_probability"].value == close(expected)


def test_both_tails_keep_their_digits():
    assert system(alike("ab", "reliability: 1e-20"), works="a | b")["s.reliability"].value == close(2e-20)
    assert system({"a": "reliability: 0.999999999999"}, works="a")["s.failure_probability"].value == 1e-12
    results = system({"a": "failure_probability: 0.1, copies: 1000, arrangement: parallel"}, works="a")
    assert results["s.beta"].value == close(-ndtri_exp(1000 * math.log(0.1)))


@pytest.mark.parametrize(
    ("elements", "fields", "words"),
    [
        (alike("ab", "reliability: 0.9"), {"works": "a"}, "does not use b"),
        ({"a": "reliability: 0.9"}, {"fails": "a & ~a"}, "can never fail"),
        ({"a": "reliability: 0.9"}, {"works": "~a"}, "while every element works"),
        (alike("ab", "failure_rate: 1 1/h"), {"fails": "a & ~b", "mission_time": "1 h"}, "work again"),
        (
            {"a": "life: {distribution: normal, mean: 9 h, std: 5 h}"},
            {"works": "a", "mission_time": "1 h"},
            "negative",
        ),
    ],
)
def test_doubtful_systems_warn(elements, fields, words):
    assert words in warnings_of(system(elements, figures=True, **fields), "s")


MEMBERS = """\
  x: {method: margin, resistance: {distribution: normal, mean: 9, std: 0.6}, load: S}
  y: {method: margin, resistance: {distribution: normal, mean: %s, std: 0.6}, load: %s}
parameters:
  S: {distribution: normal, mean: 5, std: 0.8}
  T: {distribution: normal, mean: 5, std: 0.8}
"""
OF = {"a": "of: x", "b": "of: y"}


def test_members_give_the_structure_its_index():
    results = system(OF, MEMBERS % (9.2, "T"), works="a & b")
    assert results["s.beta"].value == pytest.approx(3.91599, abs=1e-4)
    assert not results.warnings
    remote = system(OF, MEMBERS % (55, "T"), works="a | b")
    assert remote["s.beta"].value == close(-ndtri_exp(log_ndtr(-4) + log_ndtr(-50)))


def test_a_sampled_element_gives_the_system_an_interval():
    more = """\
  x: {method: limit_state, g: R, solver: monte_carlo, samples: 2000}
parameters: {R: {distribution: normal, mean: 2, std: 1}}
"""
    elements = {"a": "of: x, copies: 2, arrangement: series, common: []", "b": "failure_probability: 0.1"}
    products = {
        b.name: b.sheet.result.product for b in outcome_of(spec(elements, more, works="a | b")).blocks
    }
    assert products["s"].interval == close([0.1 * (1 - (1 - end) ** 2) for end in products["x"].interval])


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.slow
def test_a_chain_of_5000(nested):
    names = [f"e{i}" for i in range(5000)]
    fields = {"works": " & ".join(names)}
    if nested:
        links = ", ".join(f"g{i}: g{i + 1} & e{i}" for i in range(4999))
        fields = {"works": "g0", "groups": f"{{{links}, g4999: e4999}}"}
    # Aliases are much quicker to read than 5000 mappings.
    text = spec(alike(names, "?"), **fields).replace("{?}", "&e {failure_probability: 1e-4}", 1)
    (block,) = outcome_of(text.replace("{?}", "*e")).blocks
    outputs = block.sheet.result.outputs
    assert (outputs["reliability"].magnitude, outputs["cut_set_count"]) == (close(0.9999**5000), 5000)


def test_an_outgrown_diagram_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 300)
    names = [f"e{i}" for i in range(60)]
    message = refusal(spec(alike(names, "reliability: 0.9"), works=f"atleast(30, {', '.join(names)})"))
    assert "s.works: the decision diagram outgrows the limit of 300 nodes" in message


@pytest.mark.parametrize(
    ("element", "fields", "words"),
    [
        ("reliability: 0.9", {}, "one of works, fails"),
        ("reliability: 0.9", {"works": "pump", "fails": "pump"}, "exclude each other"),
        ("reliability: 0.9", {"works": "pmup"}, "did you mean 'pump'"),
        ("reliability: 0.9", {"works": "g", "groups": "{g: h & pump, h: g}"}, "g -> h -> g"),
        ("reliability: 0.9", {"works": "pump", "groups": "{pump: pump}"}, "also an element"),
        (
            "reliability: 0.9",
            {"works": "g & pump", "groups": "{g: {logic: pump, copies: 2, arrangement: parallel}}"},
            "also used outside",
        ),
        (
            "reliability: 0.9",
            {"works": "g", "groups": "{g: {logic: pump, copies: 1e9, arrangement: series}}"},
            "too large",
        ),
        ("reliability: 0.9, copies: 2", {"works": "pump"}, "arrangement must be given"),
        ("reliability: 0.9, repair_rate: 1 1/h", {"works": "pump"}, "has no effect"),
        ("reliability: 1.2", {"works": "pump"}, "at most 1"),
        ("failure_rate: 1 1/h", {"works": "pump"}, "mission_time must be given"),
        ("failure_rate: 1 1/h", {"works": "pump", "mission_time": "100"}, "a time is needed"),
        (
            "life: {distribution: exponential, mean: 5 MPa}",
            {"works": "pump", "mission_time": "1 MPa"},
            "a life is a time",
        ),
    ],
)
def test_bad_input(element, fields, words):
    assert words in refusal(spec({"pump": element}, **fields))


def test_a_mission_time_changes_no_given_probability():
    results = system({"a": "reliability: 0.9"}, works="a", mission_time="1 h", figures=True)
    assert results["s.reliability"].value == 0.9
    assert not results.warnings


def test_a_repaired_system_gives_its_availability_as_reliability():
    results = system({"a": "failure_rate: 1 1/h, repair_rate: 3 1/h"}, works="a")
    assert results["s.reliability"].value == results["s.availability"].value == 0.75


def life_block(fields):
    common = "method: thermofluctuation_life, distribution: exponential, survival: 0.9"
    return f"durability:\n  strap: {{{common}, {fields}}}"


@pytest.mark.parametrize("field", ["life", "of"])
@pytest.mark.parametrize(("repair", "rate"), [(1, 2 / math.log(2)), (4, 0)])
def test_a_life_block_as_an_element(field, repair, rate):
    block = life_block(
        f"model: birth_death, rupture_rate: 3 1/year, repair_rate: {repair} 1/year, critical_fraction: 0.5"
    )
    elements = {"a": f"{field}: strap", "b": "failure_rate: 1 1/year"}
    results = system(elements, block, works="a & b", mission_time="0.5 year")
    assert results["s.reliability"].value == close(math.exp(-(rate + 1) / 2))
    assert results["s.mttf"].to("year") == close(1 / (rate + 1))


def test_an_immediate_failure_is_not_called_a_negative_life():
    block = life_block(
        "model: micro_stress, activation_energy: 220 kJ/mol, temperature: 293 K, stress: 400 MPa, "
        "critical_stress: 300 MPa, gamma: 0.1 kJ/(mol*MPa)"
    )
    elements = {"a": "life: strap", "b": "failure_rate: 1 1/year"}
    results = system(elements, block, works="a | b", mission_time="1 year", figures=True)
    assert results["s.reliability"].value == close(math.exp(-1))
    assert not warnings_of(results, "s")


@pytest.mark.parametrize(
    ("mission", "warning"),
    [(", mission_time: 365 day", ""), (", mission_time: 1 h", "different times"), ("", "at one moment")],
)
def test_a_block_for_another_time_than_the_mission_is_a_warning(mission, warning):
    chain = (
        "  pump: {method: markov, states: [up, down], initial: up, failed: [down], "
        f"transitions: [[up, down, 0.1 1/year], [down, up, 1 1/h]]{mission}}}"
    )
    results = system(
        {"a": "of: pump", "b": "failure_rate: 0.1 1/year"}, chain, works="a & b", mission_time="1 year"
    )
    assert warning in warnings_of(results, "s")
    assert bool(results.warnings) == bool(warning)


@pytest.mark.parametrize(("logic", "is_warned"), [("a | b", True), ("a & b", False)])
def test_a_block_behind_two_redundant_elements_is_noticed(logic, is_warned):
    line = "{method: system, elements: {p: {of: power}, q: {reliability: 0.999}}, works: p & q}"
    results = calculate(f"""
reliability:
  power: {{method: availability, mtbf: 1000 h, mttr: 5 h}}
  line: {line}
  plant: {{method: system, elements: {{a: {{of: line}}, b: {{of: power}}}}, works: {logic}}}
""")
    assert ("the same result (power)" in warnings_of(results, "plant")) == is_warned
