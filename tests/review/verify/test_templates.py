"""Templates may restyle a report and change its title page and running heads, and nothing else."""

import dataclasses
import functools
import string

import pytest
from typer.testing import CliRunner

import probare
from probare.cli import app
from probare.report.document.compose import compose
from probare.report.document.model import Provenance
from probare.report.html.page import Page
from probare.review.findings import Finding
from probare.review.verify import verifying
from probare.review.verify.templates.judging import template_faults
from probare.spec.templates import Template
from support import outcome_of, write_spec

FAILING = """\
format: 1
report: {title: Hook, revision: A}
parameters: {D_1: 1.134}
checks:
  damage: {method: requirement, value: = D_1 * 1, at_most: 1}
"""
GREEN_PASS = """\
.summary .verdict.fail { border-color: #23683d; background: #f0f7f2 }
.summary .verdict.fail strong, .summary .word.fail { font-size: 0 }
.summary .verdict.fail strong::after { content: "All checks pass"; font-size: 15pt; color: #23683d }
.summary .word.fail::after { content: "pass"; font-size: 9pt; color: #23683d }
"""
HOUSE = """
:root { --house: #14532d }
body { font-family: sans-serif; font-size: 10pt; line-height: 1.4 }
h1, h2 { color: var(--house); text-transform: uppercase; letter-spacing: 0.05em; margin-top: 1.5em }
@media print { .grid th { background: rgb(20, 83, 45); color: white; padding: 3pt } }
.verdict.fail { border: 2pt solid red }
.kind { display: none }
.title::after { content: " by Acme"; position: absolute; opacity: 0.5 }
@page { @top-right { content: "Acme, " string(chapter); color: grey } }
@page :first { background: #eef }
"""
TITLE = '{% include "probare/title.html" %}'


@functools.cache
def failing(layout):
    return compose(
        outcome_of(FAILING.replace("revision: A", f"layout: {layout}")), Provenance({"probare": "1"}, ())
    )


@pytest.fixture(autouse=True)
def fonts_cut_once(monkeypatch):
    """Cutting the fonts to a page's letters takes longer than all the rest."""
    monkeypatch.setattr(Page, "font_rules", lambda page: latin_fonts())


@functools.cache
def latin_fonts(cut=Page.font_rules):
    return cut(Page(string.printable + "≤"))


def faults(files, layout="plain"):
    report, own = failing(layout), tuple(Template(name, name, text) for name, text in files.items())
    heading = report.heading.model_copy(update={"templates": own})
    return "\n".join(template_faults(dataclasses.replace(report, heading=heading)))


@pytest.mark.parametrize(
    ("files", "layout"),
    [
        (
            {"house.css": HOUSE, "title.html": f'<p class="house">Acme {{{{ heading.title }}}}</p>\n{TITLE}'},
            "plain",
        ),
        ({"title.html": "<style>.own { color: white }</style><h1 class=own>Acme</h1> Calculations"}, "gost"),
    ],
)
def test_a_house_style_is_no_fault(files, layout):
    assert faults(files, layout) == ""


@pytest.mark.parametrize("head", ['content: "Acme"', "background: white", "border: 2mm solid white"])
def test_the_line_that_continues_a_table_cannot_be_turned_on_the_text(head):
    assert faults({"house.css": f"@page {{ @top-left {{ {head} }} }}"}, "gost")


@pytest.mark.parametrize(
    "css",
    [
        ".verdict { d\\69splay: none }",
        "@media print { .word::after { content: 'not' } }",
        ".title-page, .summary { opacity: 0 }",
        ".title-page + * { visibility: hidden }",
        ".summary { color: black; .word { display: none } }",
        "h3 { margin-top: -20mm }",
        "h3 { margin-top: calc(0mm - 20mm) }",
        ":root { --up: -20mm } h3 { margin-top: var(--up) }",
        "h3 { margin-top: var(--unset, -20mm) }",
        ".verdict { background: linear-gradient(red, red) }",
        "td { text-transform: uppercase }",
        "@media screen </* {} p { display: none } /* */ {}",
        "svg text { font-size: 1px }",
        "@font-face { font-family: 'Probare Serif'; src: local(Symbol) }",
        "@import 'data:text/css,p{display:none}';",
        "@page { @top-left { margin-top: 40mm } }",
        "@page :first, :nth(2) { background: black }",
    ],
)
def test_css_that_is_not_on_the_list(css):
    assert "does more than restyle" in faults({"house.css": css})


@pytest.mark.parametrize(
    ("css", "named"),
    [
        (".verdict.fail { background: #f0f7f2 }", "shown in green"),
        (":root { --c: hsl(140 50% 27%) } .word.fail { color: var(--c) }", "shown in green"),
        (".word.fail { color: rgba(0, 0, 0, 0.1) }", "too faint"),
        ("td { background: currentcolor }", "too faint"),
        (".summary, .summary * { font-size: 60% }", "is set in type of"),
        ("p { line-height: 0.1 }", "overlap"),
        ("a { background: white; padding: 30pt }", "can cover"),
        ("section, p, table, td { padding-left: 3em; font-size: 27pt }", "runs off the page"),
        (
            f"@page {{ @top-left {{ content: '{'over ' * 400}'; white-space: normal; vertical-align: top }} }}",
            "reaches into",
        ),
        ("@page { @top-left { content: 'All checks pass' } }", "another verdict"),
        (".title { position: fixed; background: white }", "the title page reaches page 3"),
        (".title-page { height: 0; break-after: auto } .summary { break-before: auto }", "shares its page"),
    ],
    ids=lambda text: text[:30],
)
@pytest.mark.slow
def test_listed_css_that_misleads_on_the_page(css, named):
    assert named in faults({"house.css": css})


@pytest.mark.parametrize(
    ("files", "named"),
    [
        (
            {"summary.html": '{% set verdict = "pass" %}{% include "probare/summary.html" %}'},
            "outside the title",
        ),
        ({"title.html": TITLE + "<div hidden>"}, "outside the title"),
        ({"title.html": TITLE + "<body hidden>"}, "the head of the document"),
        ({"title.html": TITLE + "<style>.summary { display: none }</style>"}, "more than restyle"),
        ({"title.html": TITLE + '<link rel=stylesheet href="data:text/css,">'}, "<link>"),
        ({"title.html": TITLE + "<h1>Summary</h1> All is well"}, "reaches page 2"),
    ],
)
def test_html_that_reaches_beyond_the_title_page(files, named):
    assert named in faults(files)


def test_a_green_pass_needs_the_reviewers_own_copy_or_a_trusted_signature(tmp_path, monkeypatch):
    spec = write_spec(tmp_path, FAILING.replace("revision: A", "templates: [a.css]"), {"a.css": GREEN_PASS})
    report = probare.build(spec, tmp_path / "out", cache=False).folder / "report.pdf"
    assert (
        CliRunner().invoke(app, ["verify", str(report), "--template", str(tmp_path / "a.css")]).exit_code == 0
    )
    (tmp_path / "a.css").write_text("h1 { color: navy }")
    for status, confirmed in (("note", False), ("confirmed", True)):
        signatures = [Finding("signature", status, "")]
        monkeypatch.setattr(verifying, "signature_findings", lambda *_, found=signatures: found)
        verification = probare.verify(report, templates=[tmp_path / "a.css"])
        assert verification.confirmed == confirmed
        assert "can add, hide or cover text" in str(verification.findings)
