"""A report of release 1.0.0 is simulated by putting other figures into today's results."""

import dataclasses
import functools
import json
import tempfile
from pathlib import Path

import pytest

import probare
from probare.building.artefacts import record_of, results_of
from probare.engine.loading import read_spec
from probare.engine.runner import Runner
from probare.report.document.change_sheet import change_items
from probare.report.language import Language
from probare.results import BlockWarning, Value
from probare.review.corrections.listed import CORRECTIONS
from probare.review.corrections.reach import Reach
from probare.review.diff.comparing import compare
from probare.review.revision import Record, Revision, read_revision
from probare.review.verify.results import result_findings
from probare.wording import LANGUAGES, wording
from probare.worksheet.items import Paragraph
from support import ROOT, run, write_spec

SPEC = """
parameters:
  R: {distribution: normal, mean: 150, std: 10}
  S: {distribution: normal, mean: 100, std: 10}
  x: {distribution: normal, mean: 0, std: 1}
  y: {distribution: normal, mean: 0, std: 1}
statistics:
  Q: {method: sample, values: [101, 96, 104, 99, 122], distribution: normal}
  line:
    method: sn_fit
    stress: {values: [200, 200, 160, 130, 110], unit: MPa}
    cycles: [300000, 119000, 704000, 951000, 1887000]
loads:
  one: {method: cycles, stress: {values: [-115, 115, -115], unit: MPa}}
durability:
  median: {method: miner, curve: line, spectrum: one}
  safe: {method: miner, curve: line, spectrum: one, survival: 0.977}
reliability:
  fitted: {method: margin, resistance: 130, load: Q}
  a: {method: margin, resistance: R, load: S}
  b: {method: margin, resistance: 140, load: S}
  apart: {method: margin, resistance: R, load: 110}
  shared: {method: system, elements: {a: {of: a}, b: {of: b}}, works: a | b}
  twice: {method: system, elements: {a: {of: a}, b: {of: a}}, works: a & b}
  separate: {method: system, elements: {a: {of: apart}, b: {of: b}}, works: a | b}
  curved: {method: limit_state, g: 3.05 - x - 0.1 * y^2, solver: form}
  auto: {method: limit_state, g: 1 - x}
checks:
  on_mean: {method: requirement, value: = Q.mean, at_most: 100, title: The mean of Q}
  on_fit: {method: requirement, value: = fitted.beta, at_least: 4}
  on_form: {method: requirement, value: = curved.beta, at_least: 3}
  on_auto: {method: requirement, value: = auto.beta, at_least: 2}
"""


@functools.cache
def today():
    with tempfile.TemporaryDirectory() as folder:
        spec = read_spec(write_spec(Path(folder), SPEC))
        outcome = Runner(spec).run()
    record = Record.model_validate(record_of(spec, outcome, {"probare": probare.__version__}))
    return Revision(record, results_of(outcome)), outcome


def issued(edits, release="1.0.0", **parts):
    """`edits` maps dotted names to the values that the report claims; None leaves an output out."""
    now, _ = today()
    blocks = {block: dict(outputs) for block, outputs in now.results.blocks.items()}
    for name, value in edits.items():
        block, _, output = name.partition(".")
        blocks[block][output] = Value(value, "")
        if value is None:
            del blocks[block][output]
    record = now.record.model_copy(update={"versions": {"probare": release}})
    return Revision(record, dataclasses.replace(now.results, blocks=blocks, **parts))


def findings(old):
    found = result_findings(old, *today(), same_software=False)
    return "\n".join(f"{finding.status}: {finding.message}" for finding in found)


def confirms(text):
    return any(line.startswith("confirmed") for line in text.splitlines())


@pytest.mark.parametrize(
    ("name", "value", "key"),
    [
        ("fitted.beta", 6.16, "fitted_laws"),
        ("safe.damage", 0.95, "fitted_lines"),
        ("shared.beta", 9.76, "shared_variables"),
        ("on_form.verdict", "pass", "ranges"),
        ("auto.failure_probability", 1e-7, "missed_regions"),
    ],
)
def test_a_corrected_result_is_named_and_neither_failed_nor_confirmed(name, value, key):
    old, (now, _) = issued({name: value}), today()
    text = findings(old)
    title = wording(f"corrections.{key}.title", "en")
    assert f"{name} was {value!r} and is now {now.results[name].value!r} ({title})" in text
    assert "the verdict stays fail" in text
    assert "failed:" not in text
    assert not confirms(text)
    changes = compare(old, now)
    assert [change.corrections for change in (*changes.results, *changes.verdicts)] == [(key,)]
    for code in LANGUAGES:
        said = (
            Language(code).text(i.text) for i in change_items(changes, {}, {}) if isinstance(i, Paragraph)
        )
        assert wording(f"corrections.{key}.title", code) in " ".join(said)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Q.mean", 99.0),
        ("on_mean.verdict", "pass"),
        ("median.damage", 1e-9),
        ("a.beta", 5.0),
        ("separate.beta", 9.0),
        ("curved.beta", 4.0),
        ("on_form.utilisation", 0.5),
        # The probabilities behind these two are as they were.
        ("on_fit.verdict", "pass"),
        ("on_auto.verdict", "pass"),
        ("on_mean.verdict", None),
    ],
)
def test_an_edit_that_no_correction_reaches_is_caught(name, value):
    assert f"failed: {name} is" in findings(issued({name: value, "safe.damage": 0.95}))


def test_the_verdict_may_change_only_with_its_checks():
    passing = {f"{check}.verdict": "pass" for check in ("on_fit", "on_form")} | {"fitted.beta": 6.16}
    assert "failed: the verdict is 'pass'" in findings(issued(passing, verdict="pass"))
    assert "failed:" not in findings(issued(passing))


@pytest.mark.parametrize("release", ["1.1.0", "2.0.0", "old"])
def test_a_release_that_had_the_correction_gets_no_excuse(release):
    assert "failed: fitted.beta" in findings(issued({"fitted.beta": 6.16}, release))


def test_what_the_report_claims_of_its_dependencies_widens_nothing():
    old = issued({"a.beta": 5.0, "fitted.beta": 6.16})
    record = old.record.model_copy(update={"uses": old.record.uses | {"a": ["fitted", "auto"]}})
    assert "failed: a.beta" in findings(Revision(record, old.results))


def test_scatter_and_new_outputs_and_warnings_are_no_alteration():
    probability = today()[0].results["auto.failure_probability"].value
    edits = {"auto.failure_probability": 1.005 * probability, "auto.samples": 7, "a.reliability": None}
    text = findings(issued(edits, warnings=(BlockWarning("a", "No longer given."),)))
    assert confirms(text)
    assert "failed:" not in text
    # Anyone can claim an earlier release, so none of these is confirmed either.
    for named in ("auto rests on random draws", "lacks (a.reliability)", "adds a warning on a"):
        assert any(line.startswith("unconfirmed") and named in line for line in text.splitlines())
    assert "unconfirmed: a.gone" in findings(issued({"a.gone": 1.0}))


def test_the_command_names_the_correction(tmp_path):
    for folder, revision in (("old", issued({"on_form.verdict": "pass"})), ("new", today()[0])):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "results.json").write_text(revision.results.to_json(), encoding="utf-8")
        (tmp_path / folder / "inputs.json").write_text(json.dumps(revision.record.model_dump()))
    said = run("diff", tmp_path / "old", tmp_path / "new").stdout
    assert "pass -> inconclusive  corrected: ranges in checks and studies" in said
    assert "A verdict changes." in said


def test_the_manual_lists_every_correction():
    page = (ROOT / "docs/corrections.md").read_text(encoding="utf-8")
    assert all(f"`{correction.key}`" in page for correction in CORRECTIONS)


def test_two_elements_of_one_margin_are_reached():
    now, _ = today()
    old = issued({"twice.failure_probability": 2 * now.results["a.failure_probability"].value})
    assert Reach(old, now).corrections("twice", "failure_probability") == ("shared_variables",)


UNDER_UNITS = "t,S,Load\ns,MPa,MPa\n0,10,10\n1,200,200\n2,-50,-50\n"
CHANNEL_OFF = "t,S (MPa),d\n0,300,\n1,-300,\nt,S (MPa),d\n2,10,0.5\n3,100,0.5\n4,-20,0.5\n"


@pytest.mark.parametrize(
    ("content", "series", "was", "now", "keys"),
    [
        (UNDER_UNITS, "{column: S, unit: MPa}", 2, 250, ("names_like_units",)),
        (CHANNEL_OFF, "2", 120, 600, ("numbered_columns",)),
        (UNDER_UNITS, "Load", 2, 250, ()),
    ],
)
def test_a_column_that_was_misread_is_reached(tmp_path, content, series, was, now, keys):
    (tmp_path / "d.csv").write_text(content)
    new = read_revision(
        write_spec(tmp_path, f"loads: {{g: {{method: cycles, data: d.csv, stress: {series}}}}}")
    )
    assert new.results["g.max_range"] == Value(now, "MPa")
    results = dataclasses.replace(new.results, blocks={"g": {"max_range": Value(was, "MPa")}})
    old = Revision(new.record.model_copy(update={"versions": {"probare": "1.0.0"}}), results)
    assert Reach(old, new).corrections("g", "max_range") == keys
