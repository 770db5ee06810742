"""What spares WeasyPrint work changes no page: each is compared with what WeasyPrint prints unaided."""

import io
import re

import numpy as np
import pypdf
import pytest

from pages import report_of
from probare.report.html.page import Page
from probare.report.html.report import report_page
from probare.report.pdf import long_tables
from probare.report.pdf.pango import load_weasyprint
from probare.report.pdf.writing import write_pdf
from support import BEAM, RECORD, outcome_of

SPEC = BEAM + "structure: {assumptions: [The beam is straight.]}\n"
CONTENTS = """<html lang=en><title>Page</title><!--fonts--><style>
html { font-family: "Probare Serif" }
.contents a { display: block; text-decoration: none }
.contents a::after { content: leader(". . ") target-counter(attr(href), page) }
h1 { break-before: page; width: 40mm }
"""
POINTS = 0.05


def _matrix(numbers):
    return np.column_stack([np.array(numbers, float).reshape(3, 2), [0, 0, 1]])


def _glyphs(font):
    """Give the sign and the width of each glyph."""
    pairs = re.findall(r"<(\w{4})> <(\w+)>", font["/ToUnicode"].get_data().decode())
    listed = font["/DescendantFonts"][0]["/W"]
    runs = zip(listed[::2], listed[1::2], strict=True)
    widths = {code: width for first, run in runs for code, width in enumerate(run, first)}
    return {int(code, 16): (sign, widths.get(int(code, 16))) for code, sign in pairs}


def marks(page):
    """Yield what is drawn, and where: each sign but spaces and dots, and each piece of a path."""
    state, saved = {"cm": np.eye(3), "rg": [], "RG": [], "w": []}, []
    for operands, operator in page.get_contents().operations:
        match operator := operator.decode():
            case "q":
                saved.append(dict(state))
            case "Q":
                state = saved.pop()
            case "cm":
                state["cm"] = _matrix(operands) @ state["cm"]
            case "rg" | "RG" | "w" | "Tm":
                state[operator] = operands
            case "Tf":
                font = page["/Resources"]["/Font"][operands[0]]
                state["Tf"] = font["/BaseFont"].partition("+")[2], _glyphs(font), operands[1]
            case "m" | "l" | "c" | "re":
                place = np.array([*operands[:2], 1], float) @ state["cm"]
                yield (operator, operands[2:], state["rg"], state["RG"], state["w"]), place
            case "TJ":
                (name, glyphs, size), along = state["Tf"], 0
                for part in operands[0]:
                    if not isinstance(part, str | bytes):
                        along -= part
                        continue
                    for sign, width in map(glyphs.get, np.frombuffer(part.original_bytes, ">u2")):
                        place = [along * size / 1000, 0, 1] @ _matrix(state["Tm"]) @ state["cm"]
                        if sign not in ("0020", "00a0", "002e"):
                            yield (sign, name, size, state["rg"]), place
                        along += width


def assert_prints_as_unaided(markup):
    html = Page(markup).self_contained()
    unaided = load_weasyprint().HTML(string=html).write_pdf()
    ours, theirs = (pypdf.PdfReader(io.BytesIO(pdf)).pages for pdf in (write_pdf(html), unaided))
    for number, pages in enumerate(zip(ours, theirs, strict=True), 1):
        (drawn, places), (due, due_places) = (zip(*marks(page), strict=True) for page in pages)
        assert drawn == due, f"page {number}"
        assert np.abs(np.subtract(places, due_places)).max() < POINTS, f"page {number}"


def test_a_report_with_contents_a_list_formulas_and_a_plot():
    html = report_page(report_of(outcome_of(SPEC, RECORD)))[0].markup
    assert all(part in html for part in ("<li>", "<figure><svg", 'role="math"', 'href="#parameter-F"'))
    assert_prints_as_unaided(html)


@pytest.mark.parametrize(
    "rule",
    [
        "@page :first { counter-reset: page 7 }",
        "h1 { display: list-item; list-style: inside upper-roman }",
        "b { float: footnote }",
    ],
)
def test_a_style_sheet_that_asks_for_more(rule):
    assert_prints_as_unaided(
        f"{CONTENTS}{rule}</style><nav class=contents><a href=#end>End</a></nav><h1 id=end>End <b>note</b></h1>"
    )


@pytest.mark.parametrize("rule", ["", "th::after { content: counter(pages) }"])
def test_a_table_of_many_pages(rule, monkeypatch):
    monkeypatch.setattr(long_tables, "_ROWS_KEPT", 1)
    rows = "".join(f"<tr><td>{n}<td>{n * n}" for n in range(16))
    assert_prints_as_unaided(
        f"{CONTENTS}@page {{ size: 80mm }} {rule}</style><table><thead><tr><th>n<th>square<tbody>{rows}</table>"
    )
