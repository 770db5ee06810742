"""Schedules. The expected values are closed forms, worked out here in plain Python."""

import csv
import io
import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import special

from probare import InputError, limits
from probare.building.artefacts import results_of, stage_files
from probare.report.document.compose import compose
from probare.report.document.model import Provenance
from probare.report.language import Language
from probare.worksheet.figures import Figure
from probare.worksheet.items import Table
from support import calculate, outcome_of, refusal, warnings_of

TIES = """\
parameters: {{{parameters}}}
tables:
  forces: {{data: forces.csv, key: [Member, Case]}}
calculations:
  tie:
    inputs: {{N: {{unit: kN}}, A: {{unit: cm^2}}, f_y: 200 MPa, spare: 1}}
    steps:
      - {{let: N_Rd = A * f_y, unit: kN}}
      - size = where(A > 15 cm^2, "large", "small")
      - {{require: A > 1 cm^2}}
      - {{check: N <= N_Rd, name: tension}}
      - {{check: A <= 40 cm^2, name: fit}}
  area:
    inputs: {{A: {{unit: cm^2}}}}
    steps: [twice = 2 * A]
design:
  ties: {{method: schedule, of: {of}, table: forces, with: {{{inputs}}}, {more}}}
"""
FORCES = [
    ("T1", "a", 10, 100),
    ("T1", "b", 10, 220),
    ("T1", "c", 10, 240),
    ("T2", "a", 20, 40),
    ("T2", "b", 20, 80),
]


def ties(rows=FORCES, inputs="N: = row.N, A: = row.A", more="", of="tie", parameters="k: 1", after=""):
    lines = ["Member,Case,A (cm^2),N (kN)", *(",".join(map(str, row)) for row in rows)]
    spec = TIES.format(inputs=inputs, more=more, of=of, parameters=parameters) + after
    return spec, {"forces.csv": "\n".join(lines) + "\n"}


def table_of(outcome, name):
    return next(
        item for item in outcome.blocks[-1].sheet.items if isinstance(item, Table) and item.name == name
    )


def test_every_row_counts_and_outputs_are_lists():
    results = calculate(*ties(more="outputs: [N_Rd, size, utilisation.tension]"), figures=True)
    found = {name: value.value for name, value in results.blocks["ties"].items()}
    assert results.verdict == found["verdict"] == "fail"
    assert (found["rows"], found["failed"], found["governing_row"]) == (5, 2, 3)
    assert found["utilisation"] == pytest.approx(1.2)
    assert found["N_Rd"] == pytest.approx([200, 200, 200, 400, 400])
    assert found["utilisation.tension"] == pytest.approx([0.5, 1.1, 1.2, 0.1, 0.2])
    assert found["size"] == ["small"] * 3 + ["large"] * 2


def test_other_blocks_take_the_governing_row():
    after = (
        "  N: {method: formula, expression: 'where(ties.governing.Case == \"c\", 2, 0) * ties.governing.N'}\n"
    )
    assert calculate(*ties(after=after))["N.value"].to("kN") == pytest.approx(480)


def test_a_group_shows_its_worst_row_and_every_failure_and_the_csv_has_all():
    outcome = outcome_of(*ties(more="group_by: Member"))
    assert [row[0] for row in table_of(outcome, "printed").rows] == [2, 3, 4]
    content = stage_files(outcome, results_of(outcome))["design/ties.rows.csv"].decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(content)))
    assert [float(row["Utilisation, fit"]) for row in rows] == pytest.approx([0.25] * 3 + [0.5] * 2)
    assert [row["Verdict"] for row in rows] == ["Pass", "FAIL", "FAIL", "Pass", "Pass"]


def test_a_long_table_leaves_out_no_failure():
    rows = [(f"T{n}", "a", 10, 300 if n % 2 else 100) for n in range(500)]
    printed = table_of(outcome_of(*ties(rows)), "printed")
    assert [row[0] for row in printed.rows[: printed.shown]] == list(range(2, 501, 2))


def test_passes_by_sign_are_one_warning_with_their_rows():
    results = calculate(*ties(inputs="N: = -row.N, A: = row.A"))
    assert len(results.warnings) == 1
    assert "2 of 5 rows (T1 / b; T1 / c)" in warnings_of(results, "ties")


def test_a_schedule_of_results_alone_gives_no_verdict():
    results = calculate(*ties(of="area", inputs="A: = row.A", more="outputs: [twice]"))
    assert results.verdict == "none"
    assert results["ties.twice"].to("cm^2") == pytest.approx([20, 20, 20, 40, 40])


RANDOM = "k: {distribution: normal, mean: 1, std: 0.1}"


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (ties([*FORCES, ("T3", "a", 0.5, 1)]), "in the row 'T3, a' (forces.csv, line 7): in 'tie'"),
        (ties([*FORCES, ("T3", "a", 10, "")]), "in the row 'T3, a' (forces.csv, line 7): with.N"),
        (ties([]), "and rows under it"),
        (ties(inputs="N: = row.N, A: = row.A, spare: 2"), "'spare', so it has no effect"),
        (ties(inputs="N: 1 kN, A: 5 cm^2"), "every row would be the same"),
        (ties(inputs="N: = row.n, A: = row.A"), "did you mean 'N'"),
        (ties(inputs="N: row.N, A: = row.A"), "write '= row.N'"),
        (ties(inputs="N: = N, A: = row.A"), "if it is a column, write row.N"),
        (ties(inputs="N: = row.A, A: = row.A"), "ties.with.N: a force is needed"),
        (ties(inputs="N: = row.Case, A: = row.A"), "a number is needed here, but this is a word"),
        (ties(inputs="N: = k * row.N, A: = row.A", parameters=RANDOM), "'k' is random"),
        (ties(parameters="row: 1"), "also defines that name"),
        (ties(of="area", inputs="A: = row.A"), "no row of 'area' has a check"),
        (ties(of="k"), "neither a named calculation nor a block"),
        (ties(more="outputs: [N_rd]"), "did you mean 'N_Rd'"),
        (ties(more="outputs: [utilisation]"), "has its own output"),
        (ties(more="group_by: Membr"), "did you mean 'Member'"),
    ],
)
def test_bad_input(case, message):
    assert message in refusal(*case)


def test_the_limit_on_rows(monkeypatch):
    monkeypatch.setattr(limits, "SCHEDULE_ROWS", 4)
    assert "at most 4" in refusal(*ties())


BRANCHING = """\
tables:
  grades: {key: g, headings: [g, c], rows: [[a, 2], [b, 3]]}
  rows: {headings: [x, y, g], rows: ROWS}
calculations:
  odd:
    inputs: {x: 0, y: 0, g: {word: a}}
    steps:
      - if: x > y
        then:
          - z = sqrt(x) * grades[g].c
          - {check: z <= 3, name: first}
        else:
          - z = min(2, 1 / (y + 1))
          - {check: -1 <= x + z <= y, name: second}
      - w = where(ln(y + 2) > 1, "high", "low")
      - {check: x * z < 4, name: third}
design:
"""
NUMBERS = st.sampled_from([-2, -1, -0.5, 0, 0.5, 1, 2, 2.25, 4])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(NUMBERS, NUMBERS, st.sampled_from("aabbc")), min_size=1, max_size=3))
@example([(-2, -2, "a"), (1, 0, "a")])
@example([(0, 0, "c"), (-2, -1, "a"), (4, 0, "b")])
def test_a_row_among_others_gives_what_it_gives_alone(rows):
    head = BRANCHING.replace("ROWS", str([list(row) for row in rows]))
    inputs = "{x: = row.x, y: = row.y, g: = row.g}"
    spec = head + f"  s: {{method: schedule, of: odd, table: rows, with: {inputs}, outputs: [z, w]}}\n"
    alone = []
    for number, (x, y, g) in enumerate(rows, 1):
        try:
            one = outcome_of(
                head + f"  s: {{method: calculation, use: odd, with: {{x: {x}, y: {y}, g: {g}}}}}\n"
            )
        except InputError as error:
            assert f"in the row {number} " in (message := refusal(spec))
            assert error.problems[0].cause in message
            return
        alone.append(one.blocks[0].sheet.result.outputs)
    outcome = outcome_of(spec)
    together = outcome.blocks[0].sheet.result.outputs
    assert together["z"].values.tolist() == pytest.approx([each["z"].si for each in alone], rel=1e-14)
    assert list(together["w"]) == [each["w"] for each in alone]
    printed = table_of(outcome, "rows").rows
    assert [row[-2] for row in printed] == pytest.approx(
        [each["utilisation"].si for each in alone], rel=1e-14
    )
    assert [row[-1].key.rpartition(".")[2] for row in printed] == [each["verdict"] for each in alone]


def test_a_division_by_zero_is_refused_though_min_hides_it_but_not_if_where_skips_it():
    rows = [("T1", "a", 20, 0), ("T2", "a", 2, 1)]
    hidden = 'N: "= min(1 [kN^2] / row.N, 1 kN)", A: = row.A'
    assert "in the row 'T1, a'" in refusal(*ties(rows, hidden))
    skipped = 'N: "= where(row.N > 0 kN, 100 [kN^2] / row.N, 0 kN)", A: = row.A'
    assert calculate(*ties(rows, skipped, "outputs: [N]"))["ties.N"].to("kN") == pytest.approx([0, 100])


def test_rows_that_arrays_cannot_take_or_that_have_no_check():
    results = calculate("""
        tables:
          t: {headings: [n], rows: [[0], [2], [3]]}
        calculations:
          power:
            inputs: {n: 1}
            steps:
              - x = (2 m)^n / (1 m)^n
              - {if: n > 0, then: [{check: x <= 5}]}
        design:
          s: {method: schedule, of: power, table: t, with: {n: = row.n}, outputs: [x, utilisation.check_1]}
    """)
    assert results["s.x"].value == pytest.approx([1, 4, 8])
    assert results["s.utilisation.check_1"].value == pytest.approx([0, 0.8, 1.6])
    assert (results["s.failed"].value, results["s.governing_row"].value) == (1, 3)


CHAIN = """\
parameters:
  F: 10 kN
  record: {word: a.csv}
  M: = F * 2 m
  unused: 1
tables:
  beams: {key: Beam, headings: [Beam, F (kN), File], rows: [[B1, 5, a.csv], [B2, 30, b.csv], [B3, 20, c.csv]]}
statistics:
  curve: {method: sn_curve, form: en1993, category: 71 MPa}
loads:
  counted: {method: cycles, data: = record, stress: 1, counting: full_cycles}
design:
  bending:
    method: calculation
    steps: [{let: sigma = M / 200 cm^3, unit: MPa}, {check: sigma <= 250 MPa, name: stress}]
durability:
  toe: {method: miner, curve: curve, spectrum: counted, repeats: 1e5}
checks:
  both: {method: requirement, value: = toe.damage + bending.sigma / 1000 MPa, at_most: 1}
  all: {method: schedule, of: both, table: beams, outputs: [toe.damage, M], with: {F: = row.F, record: = row.File}}
"""
RECORDS = {
    f"{name}.csv": f"Stress (MPa)\n0\n{peak}\n0\n" for name, peak in (("a", 71), ("b", 142), ("c", 100))
}


def test_a_chain_is_rerun_with_every_check_in_it():
    results = calculate(CHAIN, RECORDS)
    damage = [1e5 / 2e6 * (peak / 71) ** 3 for peak in (71, 142, 100)]
    assert results["all.toe.damage"].value == pytest.approx(damage)
    assert results["all.M"].to("kN*m") == pytest.approx([10, 60, 40])
    # The last block passes in every row; the stress before it does not.
    assert (results.verdict, results["all.failed"].value, results["all.governing_row"].value) == (
        "fail",
        1,
        2,
    )
    assert results["all.utilisation"].value == pytest.approx(300 / 250)


def test_the_governing_chain_is_printed_but_counted_once():
    outcome = outcome_of(CHAIN, RECORDS)
    assert [file.name for file in outcome.files] == ["a.csv", "b.csv", "c.csv"]
    names = [
        (type(item), item.name) for item in outcome.blocks[-1].sheet.items if isinstance(item, Table | Figure)
    ]
    assert len(names) == len(set(names)) > 3
    summary = compose(outcome, Provenance({}, ())).summary
    assert [row.section.name for row in summary.checks] == ["bending", "both", "all"]
    assert "B2 (rows that fail: 1 of 3)" in Language("en").text(summary.checks[-1].check.quantity)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("F: = row.F", "unused: = row.F / 1 kN", "'unused' has no effect"),
        ("F: = row.F", "F: = row.F, M: 1 kN*m", "what follows from it is set here too"),
        ("F: = row.F", "curve: = row.F", "no row can set it"),
        ("F: = row.F", "F: = row.Beam", "a number is needed here"),
        ("c.csv", "d.csv", "in the row 'B3' (line 9): counted.data: there is no file 'd.csv'"),
        ("toe.damage, M", "toe.damag", "did you mean 'damage'"),
    ],
)
def test_bad_chains(old, new, message):
    assert message in refusal(CHAIN.replace(old, new), RECORDS)


def test_an_inconclusive_row_governs_those_that_pass():
    results = calculate(f"""
        parameters:
          m: 5
          R: {{distribution: normal, mean: = m, std: 1}}
        tables:
          means: {{headings: [m], rows: [[3], [{-special.ndtri(0.05)}], [4]]}}
        reliability:
          state: {{method: limit_state, g: R - m / 1e9, solver: monte_carlo, samples: 2000}}
        checks:
          target: {{method: requirement, value: = state.failure_probability, at_most: 0.05}}
          all: {{method: schedule, of: target, table: means, with: {{m: = row.m}}}}
    """)
    found = results.blocks["all"]
    assert results.verdict == "inconclusive"
    assert [found[name].value for name in ("failed", "inconclusive", "governing_row")] == [0, 1, 2]
    assert math.isclose(found["utilisation"].value, 1, rel_tol=0.3)


@pytest.mark.parametrize("of", ["limited", "block"])
def test_a_range_in_with_reaches_the_verdict(of):
    results = calculate(f"""
        parameters:
          x: 0
          R: {{distribution: normal, mean: {-special.ndtri(0.05)}, std: 1}}
        tables:
          factors: {{headings: [k], rows: [[0.1], [1]]}}
        calculations:
          limited: {{inputs: {{x: 0}}, steps: [{{check: x <= 0.05}}]}}
        reliability:
          state: {{method: limit_state, g: R, solver: monte_carlo, samples: 2000}}
        checks:
          block: {{method: requirement, value: = x, at_most: 0.05}}
          all: {{method: schedule, of: {of}, table: factors, with: {{x: = row.k * state.failure_probability}}}}
    """)
    assert results["all.verdict"].value == "inconclusive"
