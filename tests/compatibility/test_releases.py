"""What users wrote or stored with a release still works. Each folder here was frozen with one."""

from pathlib import Path

import pytest

import probare
from compatibility.contract import contract
from probare.review.corrections.reach import Reach
from probare.review.diff.comparing import compare
from probare.review.revision import read_revision

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/spec.yaml"))
pytestmark = [
    pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name),
    pytest.mark.full_guard,
]


def test_nothing_public_is_gone(release):
    assert set((release / "contract.txt").read_text(encoding="utf-8").splitlines()) - contract() == set()


def test_the_spec_gives_its_stored_results(release):
    """Only an output that a listed correction reaches may differ, and none of those may be gone."""
    old, new = read_revision(release), read_revision(release / "spec.yaml")
    assert compare(old, new).inputs == ()
    reach = Reach(old, new)
    corrected = False
    for block, outputs in old.results.blocks.items():
        for name, output in outputs.items():
            found = new.results.blocks[block][name]
            assert found.unit == output.unit
            if found.value != output.value and found.value != pytest.approx(output.value, rel=1e-5, abs=0):
                assert reach.corrections(block, name), f"{block}.{name}"
                corrected |= name == "verdict"
    assert corrected or new.results.verdict == old.results.verdict


def test_the_folder_and_the_report_open(release):
    assert not probare.diff(release, release / "report.pdf")


def test_the_report_is_never_called_forged(release):
    """If the pages fail, their wording or layout has changed: raise the version."""
    findings = probare.verify(release / "report.pdf").findings
    assert [finding for finding in findings if finding.status == "failed"] == []
    assert {finding.subject for finding in findings if finding.status == "confirmed"} >= {"inputs", "results"}
