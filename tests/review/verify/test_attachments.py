"""No edit of an attachment is confirmed, whichever versions the report claims."""

import json
import tempfile
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import probare
from probare.building import artefacts, software
from probare.engine.loading import read_spec
from probare.engine.runner import Runner, no_progress
from probare.results import json_text
from probare.review.findings import Verification
from probare.review.verify.attachments import Attachments
from probare.review.verify.software import software_findings
from support import RECORD, write_spec

SPEC = """
parameters:
  x: {distribution: normal, mean: 0, std: 1}
  D: 1.134
loads:
  gauge: {method: cycles, data: record.csv, stress: 1}
  wear: {method: formula, expression: D}
statistics:
  few: {method: sample, values: [101, 96, 104], distribution: normal}
reliability:
  drawn: {method: limit_state, g: 1 - x, solver: monte_carlo, samples: 2000}
checks:
  life: {method: requirement, value: = wear.value, at_most: 1}
"""
CLAIMS = [{}, {"numpy": "1.26.4"}, {"arithmetic": "00000000"}, {"probare": "1.0.0"}, {"probare": "9.0.0"}]


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    """The outcome of the spec, and the attachments of its report."""
    spec = read_spec(write_spec(tmp_path_factory.mktemp("honest"), SPEC, RECORD))
    outcome = Runner(spec).run()
    record = artefacts.record_of(spec, outcome, software.versions(pdf=True))
    return outcome, {
        "spec.yaml": outcome.spec,
        "input-1-record.csv": RECORD["record.csv"].encode(),
        "results.json": artefacts.results_of(outcome).to_json().encode(),
        "inputs.json": json_text(record).encode(),
    }


def claiming(files, claim):
    record = json.loads(files["inputs.json"])
    record["versions"] |= claim
    return files | {"inputs.json": json_text(record).encode()}


def checked(files):
    with tempfile.TemporaryDirectory() as scratch:
        return Verification(tuple(Attachments(files, Path(scratch), no_progress).findings()))


def places(node):
    """List each container of a JSON document with each of its keys, but for the versions."""
    keys = list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    return [place for key in keys if key != "versions" for place in [(node, key), *places(node[key])]]


def edited_json(content, draw):
    document = json.loads(content)
    node, key = draw(st.sampled_from(places(document)))
    kind = draw(st.sampled_from(["delete", "add", "scale", "replace"]))
    if kind == "delete":
        del node[key]
    elif kind == "add":
        node.update(approved=node[key]) if isinstance(node, dict) else node.append(node[key])
    elif kind == "scale" and type(node[key]) is float:
        node[key] *= draw(st.sampled_from([0.8, 0.999, 1.0001]))
    else:
        node[key] = draw(st.sampled_from(["pass", "", "%", 0, 1, 0.9, True, None, [], {}, ["drawn"]]))
    return json_text(document).encode()


def edited_bytes(content, draw):
    start = draw(st.integers(0, len(content)))
    return content[:start] + draw(st.binary(max_size=2)) + content[start + draw(st.integers(0, 2)) :]


@pytest.mark.parametrize("claim", CLAIMS, ids=str)
def test_unedited_attachments_are_confirmed(honest, claim):
    assert checked(claiming(honest[1], claim))


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(data=st.data())
@pytest.mark.slow
def test_any_edit_of_any_attachment_is_caught(honest, data):
    """Rounding in the last digits is allowed, and the versions are guarded by the page that prints them."""
    files = claiming(honest[1], data.draw(st.sampled_from(CLAIMS)))
    name = data.draw(st.sampled_from([*files, "results.json", "results.json", "inputs.json"]))
    edit = edited_json if name.endswith(".json") else edited_bytes
    content = edit(files[name], data.draw)
    assume(content != files[name])
    assert not checked(files | {name: content})


@pytest.mark.parametrize("claim", [CLAIMS[0], CLAIMS[1], CLAIMS[3]], ids=str)
@pytest.mark.parametrize(
    ("old", "new"),
    [(b"{\n", b'{\n "verdict": "pass",\n'), (b'"unit": "MPa"', b'"unit": "N/mm^2"'), (b"\n}", b"\n} ")],
)
def test_an_edit_that_leaves_the_parsed_values_is_caught(honest, claim, old, new):
    files = claiming(honest[1], claim)
    assert not checked(files | {"results.json": files["results.json"].replace(old, new, 1)})


@pytest.mark.parametrize("claim", [CLAIMS[1], CLAIMS[3]], ids=str)
@pytest.mark.slow
def test_a_lowered_damage_with_pages_to_match_fails(honest, tmp_path, claim):
    outcome, files = honest
    record, results = json.loads(claiming(files, claim)["inputs.json"]), json.loads(files["results.json"])
    record["uses"]["wear"].append("drawn")
    results["results"]["wear"]["value"]["value"] = 0.9
    del results["results"]["life"]["verdict"]
    forged = artefacts.report_files(outcome, json_text(results).encode(), json_text(record).encode(), None)
    (tmp_path / "report.pdf").write_bytes(forged["report.pdf"])
    verification = probare.verify(tmp_path / "report.pdf")
    failed = " ".join(finding.message for finding in verification.findings if finding.status == "failed")
    assert "wear.value is 0.9" in failed
    assert "life.verdict is absent" in failed


HERE = {"probare": "1.1.0", "numpy": "2.4.6", "python": "3.12", "arithmetic": "c6c55bf6", "pango": "1.50.12"}


def test_other_versions_are_given_as_pip_requirements():
    findings = list(software_findings(HERE | {"probare": "1.0.0", "python": "3.11"}, HERE))
    assert Verification(tuple(findings))
    assert findings[-1].message.endswith(
        "Python 3.11 and Pango 1.50.12 with these pip requirements: probare==1.0.0 numpy==2.4.6"
    )


@pytest.mark.parametrize("claim", [{"numpy": "2 --index-url planted"}, {"planted": "1.0"}])
def test_a_report_cannot_put_its_own_words_among_the_requirements(claim):
    findings = list(software_findings(HERE | {"probare": "1.0.0"} | claim, HERE))
    assert not Verification(tuple(findings))
    assert "probare==1.0.0" in findings[-1].message
    assert "planted" not in findings[-1].message
