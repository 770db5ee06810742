"""The report as a file: what it holds, that it repeats, and that a user's text stays text."""

import base64
import csv
import html
import io
import itertools
import json
import re
import socket
from xml.etree import ElementTree

import pypdf
import pytest
from PIL import Image

import probare
from probare.building.folder import sha256
from probare.formula.parser import parse_expression
from probare.formula.quantity import Quantity
from probare.report import fonts
from probare.report.figures.plots import plot_svg
from probare.report.formulas import typeset
from probare.report.html.tables import csv_bytes, grids
from probare.report.language import Language
from probare.report.pdf.pango import load_weasyprint
from probare.worksheet.figures import Axis, Line, Plot
from probare.worksheet.items import Column, Complement, Joined, Math, Table
from support import BEAM, RECORD, assert_recomputes, contents, pdf_text, refusal, run, write_spec

HOSTILE = "=1+1 <b>&amp;</b></style> {{ 7*7 }} {% if %} $x^2$ {file} \\\\frac"
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">{}</svg>'


def built(folder, text, files=None):
    return probare.build(write_spec(folder, text, files), folder / "out", cache=False).folder


def test_the_same_inputs_give_the_same_bytes(tmp_path):
    settings = [
        {"TZ": "UTC", "PYTHONHASHSEED": "1", "LC_ALL": "C"},
        {
            "TZ": "Asia/Tokyo",
            "PYTHONHASHSEED": "2",
            "SOURCE_DATE_EPOCH": "12345678",
            "MATPLOTLIBRC": str(tmp_path),
        },
    ]
    (tmp_path / "matplotlibrc").write_text("lines.solid_capstyle: round\npath.simplify: False\n")
    outputs = []
    for name, environment in zip(("one", "два"), settings, strict=True):
        (tmp_path / name).mkdir()
        spec = write_spec(tmp_path / name, BEAM, RECORD).rename(tmp_path / name / f"{name}.yaml")
        assert run("build", spec, "-o", tmp_path / name / "out", "--no-cache", **environment).returncode == 0
        outputs.append(contents(tmp_path / name / "out"))
    assert outputs[0] == outputs[1]
    assert not any(bytes(tmp_path) in content for content in outputs[0].values())


def test_the_pdf_is_archival_and_carries_its_inputs(tmp_path, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *arguments: pytest.fail("the network was used"))
    out = built(tmp_path, BEAM, RECORD)
    reader = pypdf.PdfReader(out / "report.pdf")
    attached = {name: content for name, (content,) in reader.attachments.items()}
    assert (attached["spec.yaml"], attached["input-1-record.csv"]) == (
        BEAM.encode(),
        RECORD["record.csv"].encode(),
    )
    assert attached["results.json"] == (out / "results.json").read_bytes()
    assert re.search(rb'part="3".*conformance="B"', reader.root_object["/Metadata"].get_data(), re.DOTALL)
    assert [entry.title for entry in reader.outline if not isinstance(entry, list)][:2] == [
        "Summary",
        "Contents",
    ]
    assert f"Page 2 of {len(reader.pages)}" in reader.pages[1].extract_text()
    files = contents(out)
    listed = json.loads(files.pop("manifest.json"))["outputs"]
    assert listed == {name: sha256(content) for name, content in files.items()}
    assert not re.search(r'(src|href)="(?!#|data:)', (out / "report.html").read_text())


def test_what_is_drawn_in_an_equation_is_what_recomputes(tmp_path):
    assert run("init", cwd=tmp_path).returncode == 0
    page = (probare.build(tmp_path / "pipe-joint.yaml", tmp_path / "out").folder / "report.html").read_text()
    equations = re.findall(
        r'substituted" role="math" aria-label="(.*?)">(.*?)<span class="tag">', page, re.DOTALL
    )
    assert len(equations) > 12
    for spoken, drawing in equations:
        assert_recomputes(html.unescape(spoken))
        glyphs = "".join(re.findall(r">([^<]*)</text>", drawing)).replace("\u00a0", "").replace("−", "-")
        printed = iter(glyphs)
        for mantissa in re.findall(r"(?<![e^\d.-])\d[\d.]+", spoken.replace("1/day", "")):
            assert all(char in printed for char in mantissa), f"{mantissa} of {spoken} is not in {glyphs}"


@pytest.mark.parametrize("layout", ["plain", "gost"])
def test_a_users_text_stays_text(tmp_path, layout):
    text = BEAM.replace("title: Beam", f"title: '{HOSTILE}', number: '{HOSTILE}', layout: {layout}")
    text = text.replace("Point load", f"'{HOSTILE}'").replace(
        "method: formula", f"method: formula, title: '{HOSTILE}'"
    )
    out = built(tmp_path, text, {"record.csv": f'"{HOSTILE} (MPa)"\n0\n41.5\n'})
    assert pdf_text(out / "report.pdf").replace(" ", "").count(HOSTILE.replace(" ", "")) >= 5
    page = (out / "report.html").read_text()
    assert "<b>" not in page
    assert page.count("</style>") == page.count("<style>")


def test_text_stays_text_in_figures_and_csv():
    plot = Plot(Axis(HOSTILE), Axis("y"), (Line([0, 1], [0, 1], HOSTILE),))
    texts = [
        node.text.replace("\u00a0", " ")
        for node in ElementTree.fromstring(plot_svg(plot, Language("en"), "p")).iter()
        if node.text
    ]
    assert texts.count(HOSTILE) == 2
    table = Table("t", "", (Column("@sum"), Column("x")), ((HOSTILE, -1.5), ("-2+3", None)))
    rows = list(csv.reader(io.StringIO(csv_bytes(table, Language("ru")).decode("utf-8-sig"))))
    assert rows == [["'@sum", "x"], [f"'{HOSTILE}", "-1.5"], ["'-2+3", ""]]


def test_drawings_and_logos(tmp_path):
    logo = io.BytesIO()
    Image.new("RGB", (8, 4), "navy").save(logo, "PNG")
    text = BEAM.replace("revision: A}", "logo: logo.png}\nstructure: {drawing: d.svg}")
    out = built(
        tmp_path, text, RECORD | {"logo.png": logo.getvalue(), "d.svg": SVG.format('<text y="9">Heel</text>')}
    )
    assert base64.b64encode(logo.getvalue()).decode() in (out / "report.html").read_text()
    assert "Heel" in pdf_text(out / "report.pdf")


@pytest.mark.parametrize(
    ("drawing", "cause"),
    [
        (SVG.format('<image href="photo.png"/>'), "refers to another file"),
        (
            SVG.format('<use xmlns:x="http://www.w3.org/1999/xlink" x:href="other.svg#a"/>'),
            "refers to another file",
        ),
        (SVG.format("<style>@import 'other.css';</style>"), "refers to another file"),
        (SVG.format('<rect style="fill: url(other.svg#a)"/>'), "refers to another file"),
        (SVG.format("<script>1</script>"), "<script>"),
        ('<!DOCTYPE svg [<!ENTITY e SYSTEM "record.csv">]>' + SVG.format("&e;"), "entities"),
        (b"\x89PNG broken", "damaged"),
        ("plain words", "not a PNG, JPEG or SVG"),
    ],
)
def test_a_drawing_cannot_pull_in_other_files(drawing, cause):
    assert cause in refusal("structure: {drawing: d.svg}", {"d.svg": drawing})


@pytest.mark.parametrize(
    "part",
    ['<image href="data:image/png;base64,AAAA" width="5" height="5"/>', '<g id="a"><use href="#a"/></g>'],
)
def test_a_drawing_that_cannot_be_drawn_is_not_dropped_in_silence(tmp_path, part):
    spec = "format: 1\nreport: {title: T}\nstructure: {drawing: a.svg}"
    with pytest.raises(probare.CalculationError, match="would lack"):
        built(tmp_path, spec, {"a.svg": SVG.format(part)})
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "tag", ['<link rel="attachment" href="{uri}">', '<img src="{uri}">', '<img src="{name}">']
)
def test_own_templates_fetch_nothing_and_say_so(tmp_path, tag):
    private = tmp_path / "private.svg"
    private.write_text(SVG.format(""))
    own = {"title.html": tag.format(uri=private.as_uri(), name=private.name)}
    with pytest.raises(probare.CalculationError, match="embed files as data: URLs"):
        built(tmp_path, "format: 1\nreport: {title: T, templates: [title.html]}", own)
    assert not (tmp_path / "out").exists()


def test_own_templates_replace_ours(tmp_path):
    own = {"title.html": '<p>House style: {{ heading.title }}</p>{% include "probare/title.html" %}'}
    own["a.css"] = ".kind::after { content: ' of ours' }"
    out = built(tmp_path, BEAM.replace("revision: A", "templates: [title.html, a.css]"), RECORD | own)
    assert "House style: Beam" in pdf_text(out / "report.pdf")
    assert "OFOURS" in pdf_text(out / "report.pdf").replace(" ", "")


@pytest.mark.parametrize(
    "line",
    [
        "{{ ''.__class__.__mro__ }}",
        "{{ t.__globals__ }}",
        "{{ t('../../pyproject:project') }}",
        "{% include '../pyproject.toml' %}",
        "{{ 9 ** (9 ** 9) }}",
        "{{ 'a' * 10 ** 10 }}",
        "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}",
        "{{ misspelt }}",
        "{% if %}",
    ],
)
def test_a_template_is_sandboxed_and_its_faults_have_lines(tmp_path, line):
    with pytest.raises(probare.InputError, match=r"title\.html:2: report\.templates"):
        built(tmp_path, "format: 1\nreport: {title: T, templates: [title.html]}", {"title.html": f"\n{line}"})
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("cell", "english", "russian"),
    [
        (1e-5, "10^−5", "10^−5"),
        (-12345.0, "−12 345", "−12 345"),
        (Quantity.of(2.5, "kJ/(mol*MPa^2)"), "2.5 kJ/(mol·MPa^2)", "2,5 кДж/(моль·МПа^2)"),
        (Quantity.of(21, "year"), "21 years", "21 год"),
        (Quantity.of(25, "year"), "25 years", "25 лет"),
        (Complement(1.3e-6), "0.9999987", "0,9999987"),
        (Complement(2e-20), "1 − 2·10^−20", "1 − 2·10^−20"),
        (Math("sigma_0p2"), "σ_0.2", "σ_0,2"),
        (Math("max(lambda, 0.5)"), "max(λ, 0.5)", "max(λ; 0,5)"),
    ],
)
def test_cells_in_both_languages(cell, english, russian):
    assert (Language("en").text(cell), Language("ru").text(cell)) == (english, russian)


@pytest.mark.parametrize("form", ["{}", "sqrt({})", "1 / ({})", "exp(-({}))", "2^({})", "min(y, {})"])
def test_a_long_formula_breaks_at_operators_and_loses_nothing(form):
    lines = typeset.equation_lines(
        [parse_expression(form.format(" + ".join(["1.25 * x"] * 60)))], Language("en")
    )
    assert len(lines) > 2
    assert "".join(lines).count("1.25") == 60
    for line in lines:
        assert float(re.search(r'viewBox="0 0 ([\d.]+)', line)[1]) <= typeset.LINE_WIDTH + 2
    assert all(re.search(r">([^<]+)</text>", line)[1][0] in "+·/" for line in lines[2:])


def test_a_wide_table_is_split_and_repeats_its_keys():
    table = Table("t", "", tuple(Column(f"c{i}") for i in range(30)), ((*(1234.5 + i for i in range(30)),),))
    headings = [[text for text, _ in grid.headings] for grid in grids(table, Language("en"))]
    assert len(headings) > 1
    assert {part[0] for part in headings} == {"c0"}
    assert [text for part in headings for text in part[1:]] == [f"c{i}" for i in range(1, 30)]


def test_long_words_stay_inside_the_margins(tmp_path):
    word = "https://example.org/" + "archive_" * 9
    body = BEAM.replace("Point load", f"'{word}', source: '{word}'").replace(
        "Beam", f"Beam, number: '{word}'"
    )
    name = "strain_gauge_" * 7 + ".csv"
    body = body.replace("requirement,", f"requirement, title: '{word}',").replace("record.csv", name)
    built = probare.build(write_spec(tmp_path, body, {name: RECORD["record.csv"]}), tmp_path / "out")
    for page in load_weasyprint().HTML(built.folder / "report.html").render().pages:
        for box in page._page_box.descendants():
            if type(box).__name__ == "TableBox":
                assert box.position_x + box.width < 191 * 96 / 25.4


def test_russian_lists_need_semicolons_only_between_numbers():
    lists = [Language("ru").text(Joined(parts, ", ")) for parts in (("tie", "pin"), (1.5, 2))]
    assert lists == ["tie, pin", "1,5; 2"]


def test_days_are_plural_in_english():
    assert [Language("en").text(Quantity.of(days, "day")) for days in (1, 4.5)] == ["1 day", "4.5 days"]


def test_a_reviewer_can_rebuild_each_law_and_knows_what_a_study_left_unchecked(tmp_path):
    spec = """
report: {title: T, language: ru}
parameters:
  k: 50
  t: {distribution: normal, mean: 1, std: 0.4, truncate: {lower: 0.9}}
  w: {distribution: weibull, shape: 7.5, scale: 3.25}
  x: {distribution: normal, mean: = k, std: 1}
reliability:
  near: {method: limit_state, g: w - t * k / 50, solver: form}
  far: {method: margin, resistance: x, load: 0}
studies:
  s: {method: sweep, vary: {k: [20, 50]}, outputs: [near.beta, c.reliability_class, d.reliability_class]}
checks:
  c: {method: reliability_target, of: far, norm: jcss, consequence: minor, safety_cost: large}
  d: {method: reliability_target, of: near, norm: custom, beta: 1, source: Brief}
"""
    text = " ".join(pdf_text(built(tmp_path, "format: 1" + spec) / "report.pdf").split())
    for words in ("до усечения среднее 1,", "0,4)", "форма 7,5", "3,25", "В каждой точке", "< 10"):
        assert words in text
    assert "large" not in text
    assert "none" not in text


@pytest.mark.parametrize("pairs", range(3, 9))
def test_a_bold_row_of_numbers_and_words_stays_inside_the_gost_frame(pairs):
    """The widths are those of the bold font at 9.5 pt, with the paddings of the style sheet."""
    bold = fonts.advances(fonts.Face("STIXGeneralBol.ttf", bold=True))
    row = (12345, "ВЫПОЛНЕНО") * pairs
    table = Table("t", "", tuple(Column("c") for _ in row), (row,), emphasis=frozenset({0}))
    for grid in grids(table, Language("ru")):
        cells = grid.rows[0][1]
        set_off = sum(left[1] and not right[1] for left, right in itertools.pairwise(cells))
        points = sum(9.5 * sum(map(bold.get, text.striptags())) + 9 for text, _ in cells) + 7.5 * set_off
        assert points * 25.4 / 72 <= 165
