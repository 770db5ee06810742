"""Every example passes, recomputes, and builds with nothing off the page."""

import re

import pypdf
import pytest
from weasyprint import HTML
from weasyprint.formatting_structure import boxes

import probare
from pages import dotted_names, words_of
from probare.engine.loading import read_spec
from probare.engine.runner import Runner
from probare.manual.examples import copy_example, examples
from support import audit

OUR_FONTS = ("Probare-Serif", "Probare-Fallback")
RUSSIAN = "truboprovod"
# Russian words in the narrower GOST frame are the harder case, so only these are also built as they ship.
IN_BOTH_FORMS = ("pipe-joint", "steel-beam", "truss")


def test_the_russian_example_has_no_english_and_no_warning(tmp_path):
    outcome = Runner(read_spec(copy_example(RUSSIAN, tmp_path))).run()
    assert [block.name for block in outcome.blocks if block.sheet.warnings] == []
    calculation = words_of(outcome).rpartition("Сведения для воспроизведения")[0]
    assert "x_пред" in calculation
    assert re.findall("[a-z]{3,}", re.sub("min|max|exp", " ", calculation)) == []


def results_kept(owner, name, monkeypatch):
    """The list to which every result of a method is added."""
    kept, method = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **kwargs: kept.append(method(*args, **kwargs)) or kept[-1])
    return kept


@pytest.mark.parametrize("name", examples())
def test_an_example_loads(name, tmp_path):
    assert read_spec(copy_example(name, tmp_path)).order


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if name in (*IN_BOTH_FORMS, RUSSIAN) else pytest.mark.slow)
        for name in examples()
    ],
)
def test_an_example_passes_recomputes_and_fits_its_pages(name, tmp_path, monkeypatch):
    outcomes, documents = results_kept(Runner, "run", monkeypatch), results_kept(HTML, "render", monkeypatch)
    spec = copy_example(name, tmp_path)
    text = spec.read_text(encoding="utf-8")
    in_russian = text.replace("language: en", "language: ru").replace("layout: plain", "layout: gost")
    assert "language: ru" in in_russian and "layout: gost" in in_russian
    # The second build takes its blocks from the cache.
    for variant in (text, in_russian) if name in IN_BOTH_FORMS else (in_russian,):
        spec.write_text(variant, encoding="utf-8")
        pdf = probare.build(spec, tmp_path / "out").folder / "report.pdf"
        assert_fits(pypdf.PdfReader(pdf), documents.pop(), "gost" if variant == in_russian else "plain")
    audit(outcomes[0], figures=False)
    assert outcomes[0].verdict == "pass"
    assert dotted_names(outcomes[0]) == []


def assert_fits(reader, document, layout):
    fonts = [font["/BaseFont"].partition("+")[2] for font in reader.pages[0]["/Resources"]["/Font"].values()]
    assert [font for font in fonts if not font.startswith(OUR_FONTS)] == []
    contents = reader.outline[0 if layout == "gost" else 1]
    assert contents.title in ("Contents", "Содержание")
    assert reader.get_destination_page_number(contents) <= 2, "the summary is longer than a page"
    for number, page in enumerate(document.pages, 1):
        body = page._page_box.children[0]
        right = body.content_box_x() + body.width + 1
        content = (box for box in body.descendants() if isinstance(box, boxes.TextBox | boxes.ReplacedBox))
        assert [box for box in content if box.position_x + box.width > right] == [], f"page {number}"
