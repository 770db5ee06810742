import csv
import json
import os
import signal
import subprocess
import sys

import pytest

import probare
from probare.errors import Unfinished
from probare.methods.calculations.formula import OwnFormula
from support import BEAM, RECORD, contents, run, write_spec


@pytest.mark.parametrize(("load", "code", "word"), [("20 kN", 0, "PASS"), ("30 kN", 1, "FAIL")])
def test_build_writes_to_reports_and_exits_by_the_verdict(tmp_path, load, code, word):
    done = run("build", write_spec(tmp_path, BEAM.replace("20 kN", load), RECORD), "--no-pdf", cwd=tmp_path)
    assert (done.returncode, f"Verdict: {word}" in done.stdout) == (code, True)
    written = contents(tmp_path / "reports/spec")
    assert json.loads(written["results.json"])["verdict"] == word.lower()
    assert {name.rpartition(".")[2] for name in written} == {"json", "csv"}


@pytest.mark.parametrize("command", ["check", "build"])
def test_bad_input_exits_2_and_writes_nothing(tmp_path, command):
    write_spec(tmp_path, BEAM.replace("2 m", "2 kg"), RECORD)
    done = run(command, "spec.yaml", cwd=tmp_path)
    assert (done.returncode, done.stderr.startswith("spec.yaml:11: checks.strength.at_most")) == (2, True)
    assert not (tmp_path / "reports").exists()


@pytest.mark.parametrize(
    "error", [Unfinished("no root", "widen the range"), ZeroDivisionError(), MemoryError()]
)
def test_a_block_that_cannot_finish_is_named_and_nothing_is_written(tmp_path, monkeypatch, error):
    def fail(self, sheet):
        raise error

    monkeypatch.delenv("PROBARE_DEBUG")
    monkeypatch.setattr(OwnFormula, "calculate", fail)
    with pytest.raises(probare.CalculationError, match=r"(?s)^M: .*remedy"):
        probare.build(write_spec(tmp_path, BEAM, RECORD), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_output_that_cannot_be_written_exits_3(tmp_path):
    spec = write_spec(tmp_path, BEAM, RECORD)
    done = run("build", spec, "-o", spec, "--no-pdf")
    assert (done.returncode, "it is a file" in done.stderr, spec.read_text()) == (3, True, BEAM)


def test_init_overwrites_nothing(tmp_path):
    assert run("init", "pipe-joint", tmp_path / "job").returncode == 0
    (tmp_path / "job/pipe-joint.yaml").write_text("mine")
    assert run("init", cwd=tmp_path / "job").returncode == 2
    assert (tmp_path / "job/pipe-joint.yaml").read_text() == "mine"
    assert "'pipe-joint'" in run("init", "pipe-jiont", cwd=tmp_path).stderr


@pytest.mark.slow
def test_methods_and_schema():
    assert "block_life" in run("methods").stdout
    assert "`survival`" in run("methods", "block_life").stdout
    assert run("methods", "nonsense").returncode == 2
    assert json.loads(run("schema").stdout)["required"] == ["format", "report"]


def test_help_and_an_unchanged_rebuild_load_no_heavy_library(tmp_path):
    build = ("build", write_spec(tmp_path, BEAM, RECORD), "-o", tmp_path / "out", "--no-pdf")
    run(*build)
    for arguments in (["--help"], build):
        imported = {
            line.rpartition("|")[2].strip()
            for line in run(*arguments, PYTHONPROFILEIMPORTTIME="1").stderr.splitlines()
        }
        assert "typer" in imported
        assert not imported & {"numpy", "weasyprint", "pint", "rich"}


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_many_specs_go_on_past_a_bad_one_and_get_a_register(tmp_path, jobs):
    texts = {
        "a": BEAM.replace("Beam", "'=<i>x'"),
        "b": BEAM.replace("2 m", "2"),
        "c": BEAM.replace("20 kN", "30 kN"),
    }
    for name in texts:
        (tmp_path / name).mkdir()
    specs = [write_spec(tmp_path / name, text, RECORD) for name, text in texts.items()]
    assert run("build", *specs, "-o", tmp_path / "out", "--no-pdf", "--jobs", jobs).returncode == 2
    rows = list(
        csv.DictReader((tmp_path / "out/register.csv").read_text("utf-8-sig").splitlines(keepends=True))
    )
    assert [(row["spec"], row["verdict"]) for row in rows] == [
        ("a/spec.yaml", "pass"),
        ("b/spec.yaml", "refused"),
        ("c/spec.yaml", "fail"),
    ]
    assert (rows[0]["title"], rows[1]["message"][:12]) == ("'=<i>x", "spec.yaml:11")
    assert (tmp_path / "out" / rows[2]["report"]).exists()
    assert "=&lt;i&gt;x" in (tmp_path / "out/register.html").read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_watch_rebuilds_on_save_and_survives_errors(tmp_path):
    spec = write_spec(tmp_path, BEAM)
    # The alarm ends a watcher that has missed a save, so the test fails rather than hangs.
    program = (
        "import signal as s, probare.cli as c; s.alarm(120); s.signal(2, s.default_int_handler); c.main()"
    )
    command = [sys.executable, "-c", program, "build", spec, "-o", tmp_path / "out", "--no-pdf", "--watch"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=os.environ
    ) as watcher:

        def said():
            lines = []
            while (line := watcher.stdout.readline()) and not line.startswith("Watching"):
                lines.append(line)
            return "".join(lines)

        try:
            assert "there is no file 'record.csv'" in said()
            write_spec(tmp_path, BEAM, RECORD)
            assert "Verdict: PASS" in said()
            spec.write_text("format: [")
            assert "not valid YAML" in said()
            spec.write_text(BEAM.replace("20 kN", "30 kN"))
            assert "Recalculated: M, strength. From the cache: gauge." in said()
        finally:
            watcher.send_signal(signal.SIGINT)
    assert watcher.returncode == 0


@pytest.mark.slow
def test_diff_and_verify(tmp_path):
    old = write_spec(tmp_path, BEAM, RECORD)
    (tmp_path / "new.yaml").write_text(BEAM.replace("20 kN", "30 kN"))
    assert run("build", "new.yaml", "-o", "B", "--previous", old, cwd=tmp_path).returncode == 1
    assert "20 kN -> 30 kN" in run("diff", old, "B", cwd=tmp_path).stdout
    assert json.loads(run("diff", "B", "B/report.pdf", "--json", cwd=tmp_path).stdout)["inputs"] == []
    (tmp_path / "home").mkdir()
    before = contents(tmp_path)
    done = run(
        "verify",
        "B/report.pdf",
        cwd=tmp_path,
        HOME=str(tmp_path / "home"),
        PROBARE_CACHE=str(tmp_path / "home"),
    )
    assert (done.returncode, "byte for byte" in done.stdout) == (0, True)
    assert contents(tmp_path).keys() == before.keys()
    assert run("verify", old).returncode == 2


def test_a_closed_pipe_does_not_change_the_exit_code(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "probare", "build", write_spec(tmp_path, BEAM, RECORD), "--no-pdf"]
    done = subprocess.run(command, cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_missing_pango_is_named_with_its_remedy_and_results_still_build(tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango-1.0-0: not found')")
    build = ("build", write_spec(tmp_path, BEAM, RECORD), "-o", tmp_path / "out")
    done = run(*build, PYTHONPATH=str(tmp_path))
    assert (done.returncode, "apt-get install libpango" in done.stderr) == (3, True)
    assert not (tmp_path / "out").exists()
    assert run(*build, "--no-pdf", PYTHONPATH=str(tmp_path)).returncode == 0


def test_a_russian_spec_is_answered_in_russian(tmp_path):
    spec = write_spec(
        tmp_path,
        """
        format: 1
        report: {title: Т, language: ru}
        checks:
          sign: {method: requirement, value: -30 MPa, at_most: 20 MPa}
          over: {method: requirement, value: 30 MPa, at_most: 20 MPa}
        """,
    )
    # The second build comes from the cache.
    for reused in ("ничего", "sign, over"):
        done = run("build", spec, "--no-pdf", "-o", tmp_path / "out")
        assert done.returncode == 1
        assert "НЕ ВЫПОЛНЕНО  over, коэффициент использования 1,5\n" in done.stdout
        assert "Предупреждение (sign): Значение −30 МПа удовлетворяет" in done.stdout
        assert f"Взято из кэша: {reused}.\nВывод: НЕ ВЫПОЛНЕНО\n" in done.stdout
    stored = (tmp_path / "out/results.json").read_text(encoding="utf-8")
    assert '"verdict": "fail"' in stored
    assert "passes only by its sign" in stored
    many = run("build", spec, spec, "--no-pdf", "-o", tmp_path / "many")
    assert many.stdout.count("НЕ ВЫПОЛНЕНО") == many.stdout.count("(предупреждений: 1)") == 2
