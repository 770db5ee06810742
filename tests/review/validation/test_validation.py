"""The published examples, and the report on them. test_recomputed.py checks the recomputed values."""

import csv
import io
import json
import re
from dataclasses import replace

import pypdf
import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from probare import library
from probare.cli import app
from probare.methods.registry import usual_stages
from probare.review.validation import running as validation
from probare.review.validation.document import write_validation
from probare.review.validation.printed import Publication, publications
from probare.review.validation.running import coverage, run_examples
from support import ROOT, contents, pdf_text

SHIPPED = {entry[0]: entry for entry in publications()}


@pytest.fixture(scope="module")
def examples():
    return {example.name: example for example in run_examples()}


@pytest.fixture
def ship(monkeypatch):
    """Ship only these examples, with texts replaced in their specs and their printed values."""

    def only(*names, spec=("", ""), printed=("", "")):
        entries = []
        for name, content, figures, publication in map(SHIPPED.get, names):
            altered = Publication.model_validate_json(publication.model_dump_json().replace(*printed))
            entries.append((name, content.decode().replace(*spec).encode(), figures, altered))
        monkeypatch.setattr(validation, "publications", lambda: entries)

    return only


def csv_rows(folder):
    return list(csv.DictReader(io.StringIO((folder / "validation.csv").read_text(encoding="utf-8-sig"))))


@pytest.mark.parametrize("name", SHIPPED)
def test_published_example(examples, name):
    example = examples[name]
    assert example.error == ""
    assert example.figures
    assert [(f.group.label.en, f.expected, f.computed) for f in example.figures if not f.passed] == []


@pytest.mark.parametrize("name", SHIPPED)
def test_every_reason_is_used_and_every_text_is_translated(name):
    publication = SHIPPED[name][-1]
    assert {fix.reason for g in publication.figures for fix in g.recomputed} == publication.reasons.keys()
    texts = [publication.place, publication.title, publication.remark, *publication.reasons.values()]
    for words in filter(None, texts + [group.label for group in publication.figures]):
        assert re.search("[а-я]", words.ru) and not re.search("[а-я]", words.en)


def test_a_wider_tolerance_comes_with_a_remark():
    for name, *_, publication in SHIPPED.values():
        stated = [item.tolerance for group in publication.figures for item in (group, *group.recomputed)]
        assert publication.remark or not any(stated), name


def test_all_288_safety_factors_are_compared_and_three_are_exceptions(examples):
    figures = [f for table in "ab" for f in examples[f"textbook-example-2-1{table}"].figures]
    assert (len(figures), sum(figure.explained for figure in figures)) == (288, 3)


@pytest.mark.parametrize(("printed", "passes"), [("0.9612", True), ("0.9611", False), ("0.96120", False)])
def test_the_tolerance_is_half_of_the_last_printed_digit(ship, printed, passes):
    ship("lectures-example-10", printed=('"0.9612"', f'"{printed}"'))
    (example,) = run_examples()
    assert [figure.passed for figure in example.figures] == [passes, True, True]
    assert example.passed == passes


def test_reproducing_a_known_misprint_fails(ship):
    ship("lectures-example-12", spec=("both, 2 1/h", "both, 1.97 1/h"))
    ((figure,),) = (example.figures for example in run_examples())
    assert figure.computed == pytest.approx(float(figure.expected.printed))
    assert not figure.passed


def test_a_wrong_word_fails(ship):
    ship("lectures-table-4", printed=('"M250"', '"M300"'))
    assert [figure.computed for figure in run_examples()[0].figures if not figure.passed] == ["M250"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spec": ("39.8 MPa", "39.8 kg")}, "gost-example-1.yaml:"),
        ({"spec": ("  ring:", "  ring: [")}, "gost-example-1.yaml"),
        ({"printed": ("allowable.stress", "allowable.strain")}, "strain"),
    ],
)
def test_an_example_that_does_not_calculate_fails_alone(ship, change, message):
    ship("gost-example-1", "lectures-example-10", **change)
    broken, sound = run_examples()
    assert message in broken.error
    assert not broken.passed and not any(figure.passed for figure in broken.figures)
    assert sound.passed


def test_coverage_places_every_method_once(examples):
    groups = coverage(list(examples.values()))
    assert sorted(name for group in vars(groups).values() for name in group) == sorted(usual_stages())
    assert {"block_life", "endurance_curve"} <= set(groups.as_printed)
    assert {"rc_column", "fibre_life"} <= set(groups.recomputed_only)
    assert {"thermofluctuation_life", "endurance_fit"} <= set(groups.without_example)


def test_every_calculation_of_a_library_reproduces_a_printed_value(examples, tmp_path):
    shipped = {
        (name, calculation)
        for name, path in library.shipped().items()
        if "@" in name
        for calculation in YAML(typ="safe").load(path)["calculations"]
    }
    figures = [figure for example in examples.values() for figure in example.figures if not figure.explained]
    # The lectures print no figure for these.
    unprinted = {
        ("probare:lectures@1", f"lectures_{name}")
        for name in ("compression_fatigue", "tension_fatigue", "tendon")
    }
    assert {each for figure in figures for each in figure.calculations} == shipped - unprinted
    text = pdf_text(write_validation([examples["ec3-column"]], tmp_path, "en"))
    assert "probare:en1993-1-1@1 ec3_column 2 2 4.1" in text


def test_the_csv_holds_every_value(examples, tmp_path):
    assert write_validation(list(examples.values()), tmp_path, "en", pdf=False) == tmp_path / "validation.csv"
    assert contents(tmp_path).keys() == {"validation.csv", "manifest.json"}
    rows = csv_rows(tmp_path)
    assert len(rows) == sum(len(example.figures) for example in examples.values())
    (life,) = (row for row in rows if row["printed"] == "5793.8")
    assert (life["output"], life["recomputed"], life["reason"]) == ("life.cycles", "5403.2", "error")
    assert float(life["computed"]) == pytest.approx(5403.231, abs=1e-3)
    assert float(life["deviation_percent"]) == pytest.approx(-6.741, abs=1e-3)


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        ("en", ["evidence, not a certification", "5793.8 5403.23 −6.74 5403.2", "omits the 51.3 MPa step"]),
        ("ru", ["не является сертификатом", "5793,8 5403,23 −6,74 5403,2", "пропущена ступень 51,3 МПа"]),
    ],
)
def test_the_report(examples, tmp_path, language, phrases):
    names = ("gost-example-2-2", "lectures-table-4", "optical-fibre", "textbook-example-2-1b")
    pdf = write_validation([examples[name] for name in names], tmp_path, language)
    text = pdf_text(pdf)
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert [name for name in usual_stages() if name not in text] == []
    # Of a long table, only the exceptions are printed.
    assert re.search("4[.,]700", text) and not re.search("3[.,]237", text)
    assert f"scipy {json.loads((tmp_path / 'manifest.json').read_bytes())['versions']['scipy']}" in text
    attached = {name: content for name, (content,) in pypdf.PdfReader(pdf).attachments.items()}
    assert attached.pop("validation.csv") == (tmp_path / "validation.csv").read_bytes()
    shipped = contents(ROOT / "pipeline/probare/review/validation/published")
    assert attached == {file: content for file, content in shipped.items() if file.startswith(names)}


@pytest.mark.slow
def test_two_runs_write_the_same_bytes(ship, tmp_path):
    ship("lectures-example-15")
    for folder in "ab":
        write_validation(run_examples(), tmp_path / folder, "en")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_a_failure_in_a_long_table_is_printed(examples, tmp_path):
    table = examples["lectures-table-9"]
    wrong = replace(table, figures=(replace(table.figures[0], computed=4.8), *table.figures[1:]))
    text = pdf_text(write_validation([wrong], tmp_path, "en"))
    assert "VALIDATION FAILED: see 4.1" in text
    assert "k = 1 4.74390 4.800000 +1.18 — 0.001 FAIL" in text
    assert coverage([wrong]).failing == ("observed_failures", "sweep")


def test_the_command_exits_with_1_when_an_example_fails_and_still_writes_the_report(ship, tmp_path):
    ship("gost-example-1")
    assert CliRunner().invoke(app, ["validate", "-o", str(tmp_path), "--no-pdf"]).exit_code == 0
    ship("gost-example-1", spec=("39.8 MPa", "39.8 kg"))
    assert CliRunner().invoke(app, ["validate", "-o", str(tmp_path)]).exit_code == 1
    text = pdf_text(tmp_path / "validation.pdf")
    assert "could not be calculated" in text and "Methods in a failed comparison" in text
    assert {row["result"] for row in csv_rows(tmp_path)} == {"fail"}


SOURCES = {
    "en_1990": "EN 1990",
    "astm_e1049": "ASTM E1049-85",
    "diamonds_validation": "BuildSoft’s validation of Diamonds",
    "dnv_c203_2024": "DNV-RP-C203 (2024)",
    "fatigue_textbook": "Fatigue textbook",
    "fibre_paper": "Milkov and Yakovlev",
    "gost_20467": "GOST 20467-85",
    "jrc_steel": "Eurocodes workshop, Brussels 2014",
    "owen": "Owen (1963)",
    "reliability_lectures": "Reliability lectures",
    "reliability_library": "Manual of the Python library reliability",
    "structuralcodes": "Tests of structuralcodes",
}


def manual_tables():
    """The rows of the two tables in docs/validation.md."""
    listed, differences = "", ""
    for name, *_, publication in SHIPPED.values():
        values = [e for group in publication.figures for e in group.expectations(publication.reasons)]
        source, agreeing = (
            f"{SOURCES[publication.source]}, {publication.place.en}",
            [v.reason for v in values],
        )
        listed += (
            f"| `{name}` | {publication.title.en} | {source} | {len(values)} | {agreeing.count(None)} |\n"
        )
        for reason in publication.reasons.values():
            if reason.kind != "rounding":
                pairs = [f"{v.printed} → {v.reference}" for v in values if v.reason == reason]
                shown = "; ".join(pairs[:3]) + ("; …" if pairs[3:] else "")
                differences += f"| `{name}` | {shown} | {reason.en} |\n"
    return listed, differences


def test_the_manual_lists_the_examples_and_their_misprints():
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    assert tuple(re.findall(r"(?m)(?:^\| `.*\n)+", page)) == manual_tables()
