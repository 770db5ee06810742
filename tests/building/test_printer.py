"""The second process that prints the PDF changes neither bytes nor errors, and leaves nothing behind."""

import os
import shutil
import sys
import tempfile

import pytest

import probare
from probare.building import printer as printing
from probare.numerics.cores import cores
from probare.report.pdf.glyphs import MissingSigns
from probare.report.pdf.writing import write_pdf
from support import BEAM, RECORD, contents, run, write_spec

PAGE = "<html lang=en><title>Page</title><p>Text"


@pytest.fixture
def printer(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(printing, "cores", lambda: 2)
        patch.delitem(sys.modules, "weasyprint", raising=False)
        patch.setattr(tempfile, "tempdir", str(tmp_path))
        with printing.started_printer() as started:
            patch.undo()
            process = started._process.popen
            yield started
    assert process.returncode is not None
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(cores() < 2, reason="on one core the command prints the PDF itself")
def test_the_command_leaves_printing_to_it_and_gets_the_bytes_of_the_api(tmp_path):
    spec, scratch = write_spec(tmp_path, BEAM, RECORD), tmp_path / "scratch"
    scratch.mkdir()
    done = run("build", spec, "-o", tmp_path / "aside", PYTHONPROFILEIMPORTTIME="1", TMPDIR=str(scratch))
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "jinja2" in imported and not imported & {"weasyprint", "matplotlib", "fontTools"}
    assert contents(tmp_path / "aside") == contents(
        probare.build(spec, tmp_path / "here", cache=False).folder
    )
    assert not list(scratch.iterdir())


@pytest.mark.slow
def test_a_command_that_prints_for_itself_leaves_no_fonts_behind(tmp_path):
    spec, scratch = write_spec(tmp_path, "parameters: {a: 1}"), tmp_path / "scratch"
    scratch.mkdir()
    run(
        "build",
        spec,
        shutil.copy(spec, tmp_path / "other.yaml"),
        "--no-cache",
        cwd=tmp_path,
        TMPDIR=str(scratch),
    )
    assert (tmp_path / "reports/other/report.pdf").exists() and not list(scratch.iterdir())


def test_calls_are_answered_by_the_process(printer):
    assert printer.call(os.getpid) == printer._process.popen.pid


def test_its_error_is_raised_by_the_build(printer):
    with pytest.raises(MissingSigns, match="10FFFD"):
        printer.call(write_pdf, PAGE + "\U0010fffd")


def test_the_build_prints_for_itself_if_the_process_dies(printer):
    printer._process.kill()
    assert printer.call(write_pdf, PAGE) == write_pdf(PAGE)


def test_it_ends_and_clears_up_once_a_killed_build_lets_go_of_the_pipe(printer, tmp_path):
    assert list(tmp_path.iterdir())
    printer._process.popen.stdin.close()
    printer._process.popen.wait(60)
    assert not list(tmp_path.iterdir())
