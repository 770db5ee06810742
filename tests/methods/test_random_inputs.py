"""Any number of a deterministic method may be random, and nothing takes such a block for a fixed one."""

import inspect
import json
import math
import re

import pytest
from ruamel.yaml import YAML
from scipy import integrate, stats

from probare import InputError
from probare.errors import Refusal
from probare.formula.quantity import parse_quantity
from probare.manual.reference import page
from probare.methods.fatigue.pipe_joints import endurance_fit
from probare.methods.registry import method_named, usual_stages
from probare.methods.static_life.fibre.fibre_strength import FibreStrength
from probare.spec.data import selection
from support import calculate, outcome_of, refusal, warnings_of

DETERMINISTIC = [name for name in usual_stages() if method_named(name).deterministic]


def numbers_in(node):
    """Each number within a mapping or list, with its holder and key. Of a list of numbers, the first."""
    for key, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
        if key == "runout":
            continue
        if isinstance(value, dict | list):
            yield from numbers_in(value)
            continue
        try:
            quantity = parse_quantity(str(value))
        except Refusal:
            continue
        yield node, key, quantity
        if isinstance(node, list):
            return


def make_each_number_random_in_turn(text):
    """`outcome_of` compares arrays, single draws and the printed section. The scatter is wide, to cross branches."""
    spec = json.loads(json.dumps(YAML(typ="safe").load(text)))
    parameters = spec.pop("parameters", {})
    # A check needs fixed numbers.
    spec.pop("checks", None)
    blocks = [block for stage in spec.values() for block in stage.values()]
    fields = [block for block in blocks if block["method"] in DETERMINISTIC]
    sampled = 0
    for holder, key, number in list(numbers_in([parameters, *fields])):
        written, std = holder[key], f"{0.25 * abs(number.magnitude) or 1} {number.unit**1}"
        variable = {"distribution": "normal", "mean": written, "std": std}
        if is_parameter := holder is parameters:
            changed = parameters | {key: variable}
        else:
            changed, holder[key] = parameters | {"drawn": variable}, "= drawn"
        body = "".join(
            f"{name}: {json.dumps(part)}\n" for name, part in {"parameters": changed, **spec}.items()
        )
        try:
            sampled += any(block.sheet.at_means for block in outcome_of(body).blocks)
        except InputError as error:
            if not is_parameter and "a whole number cannot be random" not in str(error):
                raise
        holder[key] = written
    assert sampled


@pytest.mark.parametrize("name", DETERMINISTIC)
@pytest.mark.slow
def test_each_number_of_the_documented_example_may_be_random(name):
    make_each_number_random_in_turn(
        re.search(r"```yaml\n(.*?)```", inspect.cleandoc(method_named(name).__doc__), re.DOTALL)[1]
    )


RING = """ring: {method: endurance_curve, mean_limit: 197.6 MPa, mean_limit_lower: 192.8 MPa,
    std_upper: 13.6 MPa, v0: 39.8 MPa, knee_cycles: 4.15e5, confidence: 0.95}"""
LUG = """method: fatigue_safety_factor, alloy: aluminium, endurance_limit: 150 MPa, amplitude: 30 MPa,
    stress_concentration: 2.3, similarity_slope: 0.2, lg_similarity: 4"""
BARRIER = "method: thermofluctuation_life, activation_energy: 130 kJ/mol, temperature: 300 K"
SPAN = (
    "method: fibre_life, strength: f, n: 23, ln_ks: 42, length: 7 cm, stress: 2 GPa, failure_probability: 3 %"
)
FIBRE = "method: fibre_strength, gauge_length: 120 mm, modes: [{shape: 28, scale: 5.5 GPa}"
# What the examples leave out, with values near the points where the formula changes.
BRANCHES = [
    f"{RING}, b: {{method: constant_amplitude_life, curve: ring, survival: 0.99, stress: 170 MPa}}",
    f"b: {{{LUG}, model: serensen, psi: 0.3, mean_stress: 0 MPa, surface_factor: 0.9}}",
    f"b: {{{LUG}, model: heywood, ultimate_strength: 550 MPa, mean_stress: 50 MPa}}",
    f"b: {{{LUG}, ultimate_strength: 550 MPa, yield_strength: 160 MPa, mean_stress: 165 MPa, chi: 2}}",
    f"""b: {{{BARRIER}, model: micro_stress, stress: 90 MPa, critical_stress: 100 MPa, tau_0: h/kT,
        gamma_2: 0.003 kJ/(mol*MPa^2), micro_stress_cov: 0.2, distribution: lognormal, cov: 0.4,
        survival: 0.9, service_life: 1 h}}""",
    f"b: {{{BARRIER}, model: zhurkov, stress: 90 MPa, gamma: 0.3 kJ/(mol*MPa), survival: 0.9}}",
    """b: {method: thermofluctuation_life, model: birth_death, rupture_rate: 1 1/year, repair_rate: 1.1 1/year,
        critical_fraction: 0.5, distribution: exponential, survival: 0.6, service_life: 2 year}""",
    f"f: {{{FIBRE}]}}, b: {{{SPAN}}}",
    f"f: {{{FIBRE}, {{shape: 5, scale: 5.2 GPa}}], combine: competing}}, b: {{{SPAN}}}",
    "b: {method: availability, failure_rate: 0.1 1/h, mttr: 10 h}",
    "b: {method: bridge_load, model: nk80, span: 24 m, effect: support_shear, share: 0.5}",
    "b: {method: material_strength, grade: B20, cov: 0.15, working_factor: 0.9}",
]


@pytest.mark.parametrize("blocks", BRANCHES, ids=range(len(BRANCHES)))
def test_each_draw_takes_its_own_branch(blocks):
    make_each_number_random_in_turn(f"durability: {{{blocks}}}")


def beta_of(parameters, blocks, g):
    results = calculate(
        f"parameters: {{{parameters}}}\ndurability: {{{blocks}}}\n"
        f"reliability: {{r: {{method: limit_state, g: {g}, solver: form}}}}"
    )
    return results["r.beta"].value


def test_serensen_factor_with_normal_stresses_has_the_index_of_a_linear_margin():
    block = """n: {method: fatigue_safety_factor, model: serensen, alloy: steel, endurance_limit: = R, psi: 0.2,
        amplitude: = S, mean_stress: 100 MPa, stress_concentration: 2, similarity_slope: 0, lg_similarity: 2}"""
    normal = "{{distribution: normal, mean: {} MPa, std: {} MPa}}".format
    beta = beta_of(f"R: {normal(300, 20)}, S: {normal(80, 12)}", block, "n.factor - 1")
    assert beta == pytest.approx((300 - 2 * 80 - 20) / math.hypot(20, 2 * 12), abs=1e-4)


def test_stepnov_factor_is_one_on_the_diagram():
    block = """n: {method: fatigue_safety_factor, alloy: steel, endurance_limit: 300 MPa, amplitude: = S,
        mean_stress: 200 MPa, ultimate_strength: 800 MPa, notch_mean_stress: false, stress_concentration: 2,
        similarity_slope: 0, lg_similarity: 2}"""
    beta = beta_of("S: {distribution: normal, mean: 80 MPa, std: 12 MPa}", block, "n.factor - 1")
    assert beta == pytest.approx((300 / 2 * 0.75**0.82 - 80) / 12, abs=1e-4)


def test_a_joint_fails_when_its_stress_passes_the_curve():
    limit = 192.8 - stats.norm.ppf(0.99) * 13.6
    cycles = 4.15e5 * limit / 230 * math.log1p(1 / math.expm1((230 - limit) / 39.8))
    block = f"{RING}, b: {{method: constant_amplitude_life, curve: ring, survival: 0.99, stress: = S}}"
    beta = beta_of("S: {distribution: normal, mean: 200 MPa, std: 10 MPa}", block, f"ln(b.cycles / {cycles})")
    assert beta == pytest.approx(3, abs=1e-4)


def test_an_unavailability_passes_its_limit_with_the_repair_time():
    block = "a: {method: availability, mtbf: 990 h, mttr: = T}"
    beta = beta_of("T: {distribution: normal, mean: 6 h, std: 1 h}", block, "0.01 - a.unavailability")
    assert beta == pytest.approx(4, abs=1e-4)


def test_a_life_with_a_random_barrier_is_the_compound_variable():
    block = """life: {method: thermofluctuation_life, model: engineering, activation_energy: = U,
        temperature: 300 K, load_ratio: 0.4, distribution: lognormal, cov: 0.8}"""
    beta = beta_of(
        "U: {distribution: normal, mean: 215 kJ/mol, std: 3 kJ/mol}, t: 1 year", block, "ln(life / t)"
    )
    slope, variance = 0.6 / (8.314462618e-3 * 300), math.log(1.64)
    median = math.log(1e-13 / (365.25 * 86400)) + 215 * slope - variance / 2
    assert beta == pytest.approx(median / math.sqrt((3 * slope) ** 2 + variance), abs=1e-3)


def test_a_life_that_is_unlimited_at_the_means_keeps_its_scatter():
    results = calculate("""
        parameters: {x: {distribution: uniform, lower: 0 1/year, upper: 1.8 1/year}, t: 1 year}
        durability:
          life: {method: thermofluctuation_life, model: birth_death, rupture_rate: = x, repair_rate: 1 1/year,
                 critical_fraction: 0.5, distribution: exponential}
        reliability: {r: {method: limit_state, g: life - t, solver: monte_carlo, target_cov: 0.02}}
    """)
    exact = integrate.quad(lambda x: -math.expm1(-(x - 1) / math.log(2)) / 1.8, 1, 1.8)[0]
    assert results["r.failure_probability"].value == pytest.approx(exact, rel=0.07)


SHARE = "k: {distribution: normal, mean: 0.5, std: 0.05}"
TRAFFIC = "method: bridge_load, span: 24 m, effect: midspan_moment"


@pytest.mark.parametrize("model", ["nk80", "road, class: 11"])
def test_a_load_with_a_random_share_is_the_share_times_the_load(model):
    blocks = f"part: {{{TRAFFIC}, model: {model}, share: = k}}, whole: {{{TRAFFIC}, model: {model}}}"
    through, written_out = (
        beta_of(f"{SHARE}, R: 3000 kN*m", blocks, f"R - {load}") for load in ("part", "k * whole")
    )
    assert through == pytest.approx(written_out, abs=1e-3)


RANDOM_BLOCKS = f"""
parameters: {{{SHARE}, t: 400 h, s: 340 MPa, M: 1 kN*m}}
durability:
  {RING}
  joint: {{method: constant_amplitude_life, curve: ring, survival: 0.99, stress: = k * s}}
  life: {{{BARRIER}, model: engineering, load_ratio: = k, distribution: exponential}}
  press: {{method: availability, mtbf: = k * t, mttr: 6 h}}
  pair: {{method: markov, states: [up, down], initial: up, failed: [down],
         transitions: [[up, down, = k / t], [down, up, 1 1/h]]}}
  road: {{{TRAFFIC}, model: road, class: 11, share: = k}}
  heavy: {{{TRAFFIC}, model: nk80, share: = k}}
  steel: {{method: material_strength, material: bars, characteristic: = k * s}}
"""
TARGET = "reliability_target, norm: custom, beta: 3, source: Own"
FACTORED = "partial_factors, resistance: 9000 kN*m, material_factor: 1"


@pytest.mark.parametrize(
    ("block", "hint"),
    [
        (f"{TARGET}, of: life, required_life: 1 h", "use life in the g"),
        (f"{TARGET}, of: press", "use an output of press in the g"),
        (f"{TARGET}, of: pair", "use an output of pair in the g"),
        ("system, works: a, elements: {a: {of: press}}", "use an output of press in the g"),
        ("system, works: a, mission_time: 1 h, elements: {a: {of: life}}", "use life in the g"),
        ("combination, variable: [road]", "use road in the g"),
        ("combination, permanent: [heavy]", "use heavy in the g"),
        ("combination, permanent: [= road.mean]", "sum in the g"),
        ("combination, permanent: [{value: = k * M, kind: ballast}]", "as a load by itself"),
        (f"{FACTORED}, loads: [road]", "use road in the g"),
        (f"{FACTORED}, loads: [{{value: = road.design, load_factor: 1}}]", "drops the scatter"),
        ("joint_life, of: joint, consequence: other, design_cycles: 1e5", "use an output of joint in the g"),
    ],
)
def test_nothing_takes_a_block_with_random_inputs_at_its_means(block, hint):
    message = refusal(RANDOM_BLOCKS + f"checks: {{c: {{method: {block}}}}}")
    assert re.search(r"spec.yaml:\d+: checks.c", message)
    assert hint in message
    assert "limit_state" in message


def test_a_cube_strength_with_random_inputs_is_still_no_prism_strength():
    results = calculate("""
        parameters: {v: {distribution: uniform, lower: 0.1, upper: 0.15}}
        statistics: {cubes: {method: material_strength, grade: B20, cov: = v}}
        reliability:
          beam: {method: rc_beam, width: 30 cm, height: 80 cm, cover: 7 cm, steel_area: 29.45 cm^2,
                 concrete_strength: cubes, steel_strength: 420 MPa, load: 700 kN*m, solver: form}
    """)
    assert "cube" in warnings_of(results, "beam")


@pytest.mark.parametrize(
    ("owner", "work", "block"),
    [
        (FibreStrength, "_fitted", "fibre_strength, strength: s, gauge_length: = k * L"),
        (selection, "read_columns", "fibre_strength, strength: {column: s, scale: = k}, gauge_length: 1 m"),
        (endurance_fit, "_fitted", "endurance_fit, stress: s, cycles: N, confidence: = 0.8 + k / 5"),
    ],
)
def test_draws_share_the_reading_and_the_fit(owner, work, block, monkeypatch):
    calls, original = [], getattr(owner, work)
    monkeypatch.setattr(owner, work, lambda *arguments: calls.append(1) or original(*arguments))
    rows = "s (MPa),N\n240,20600\n210,35100\n180,63200\n150,138400\n130,215000\n115,466800\n"
    outcome_of(
        f"parameters: {{{SHARE}, L: 1 m}}\nstatistics: {{b: {{method: {block}, data: t.csv}}}}",
        {"t.csv": rows},
    )
    assert len(calls) == 2  # for the section, and for all the draws


def test_the_reference_says_how_a_method_takes_random_inputs():
    assert "quick for `class`, `load_factor`, `share`, `lane_factor`, and" in page("bridge_load")
    assert "sampling through this block is slow" in page("markov")
    assert "only where its type or meaning says so" in page("requirement")
