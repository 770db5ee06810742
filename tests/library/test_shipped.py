"""What holds for every library that ships."""

import hashlib
import re

import pytest
from ruamel.yaml import YAML

import probare
from probare import library
from support import calculate, refusal, write_spec

RELEASED = {
    "en1992-1-1.v1.yaml": "be5d3c0a41d0230d12309a4df241c5eb066e4d53c82a357d22d608af9f896285",
    "en1993-1-1.v1.yaml": "ce16ba4b644c384f224a9f5073ca4028fb5be924b74a0dbc9d91f31c17e78e99",
    "lectures.v1.yaml": "3e29d2836b30da427e14a0f7047528bddf3f39534a3ae05f037c3f9ea019297a",
}
FILES = {path.name: path for path in library.shipped().values()}
SLAB = """
include: ["probare:en1992-1-1"]
design:
  slab:
    method: calculation
    use: ec2_bending
    show: results
    with: {b: 1 m, h: 200 mm, d: 170 mm, A_s: 565 mm^2, M_Ed: 30 kN*m, f_ck: 30 MPa, f_yk: 500 MPa}
"""


def test_a_released_library_is_never_edited():
    found = {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in FILES.items()}
    assert found == RELEASED, "stored reports rest on these bytes: add NAME.v2.yaml instead, and list it here"


def labels(node):
    if isinstance(node, dict):
        yield from (node[key] for key in ("title", "description", "text", "heading") if key in node)
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from labels(child)


@pytest.mark.parametrize("name", FILES)
def test_a_library_is_bilingual_and_keeps_to_its_own_names(name):
    content = YAML(typ="safe").load(FILES[name])
    assert content.keys() == {"format", "references", "calculations"}
    assert all(
        re.match(r"(ec\d|lectures)_", key) for key in (*content["references"], *content["calculations"])
    )
    for label in labels(content):
        assert label.keys() == {"en", "ru"}, label
        assert re.search("[а-я]", label["ru"]) and not re.search("[а-я]", label["en"])


@pytest.mark.slow
def test_a_report_verifies_only_against_the_shipped_library(tmp_path, monkeypatch):
    def statuses(folder):
        return {finding.status for finding in probare.verify(folder / "report.pdf").findings}

    spec, edited = write_spec(tmp_path, SLAB), tmp_path / "edited.yaml"
    edited.write_bytes(FILES["en1992-1-1.v1.yaml"].read_bytes() + b"# No result changes.\n")
    assert statuses(probare.build(spec, tmp_path / "sound").folder) <= {"confirmed", "note"}
    with monkeypatch.context() as patch:
        patch.setattr(library, "shipped", lambda: {"probare:en1992-1-1": edited})
        probare.build(spec, tmp_path / "other")
    findings = probare.verify(tmp_path / "other/report.pdf").findings
    assert any(each.status == "failed" and "is not the library" in str(each) for each in findings)


SHARING = """
calculations:
  first:
    inputs: {a: 2 m, b: {unit: mm, same_as: a}}
    steps:
      - &shared
        - c = a + b
        - [d = 2 * c]
      - e = d + c
  second:
    inputs: {a: 1 m, b: 5 m}
    steps: [*shared]
design:
  one: {method: calculation, use: first, with: {a: 3 m}}
  two: {method: calculation, use: first, with: {b: 1 m}}
  three: {method: calculation, use: second}
"""


def test_calculations_share_steps_and_an_input_defaults_to_another():
    results = calculate(SHARING)
    assert [results[name].to("m") for name in ("one.e", "two.e", "three.d")] == pytest.approx([18, 9, 12])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 * c", "2 * z", r"spec.yaml:9\b.*'z'"),
        ("d = 2 * c", "d", r"spec.yaml:9\b.*is not a step"),
        ("same_as: a", "same_as: b", "not an earlier input"),
        ("unit: mm, same", "unit: kN, same", "same_as"),
        ("unit: mm, same", "same", "unit must be given"),
    ],
)
def test_a_slip_in_either_is_placed(old, new, message):
    assert re.search(message, refusal(SHARING.replace(old, new)), re.DOTALL)
