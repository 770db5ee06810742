"""Forged pages and attachments are named; a stranger's PDF can reach nothing."""

import base64
import io
import json
import shutil

import numpy as np
import openpyxl
import pypdf
import pytest
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.DefaultTable import DefaultTable
from PIL import Image
from pypdf.actions import JavaScript
from pypdf.annotations import FreeText
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject

import probare
from probare import limits
from probare.building import software
from probare.building.folder import sha256
from probare.report import fonts
from probare.report.pdf import writing as pdf
from probare.review.verify import attachments
from support import BEAM, RECORD, run, write_spec


def faults(path, **options):
    verification = probare.verify(path, **options)
    found = [
        f"{f.status} {f.subject}: {f.message}"
        for f in verification.findings
        if f.status in ("failed", "unconfirmed")
    ]
    assert verification.confirmed == (not found)
    return "\n".join(found)


def rewritten(path, edit):
    writer = pypdf.PdfWriter(clone_from=path)
    edit(writer)
    writer.write(path)
    return path


def attachment_edit(name, change):
    def edit(writer):
        (file,) = (file for file in writer.attachment_list if file.name.endswith(name))
        content = change(file.content)
        assert content != file.content
        file.pdf_object["/EF"]["/F"].set_data(content)

    return edit


def built(folder, text=BEAM, files=RECORD):
    return probare.build(write_spec(folder, text, files), folder / "out", cache=False).folder / "report.pdf"


def test_a_genuine_report_is_confirmed_even_when_saved_again(report):
    assert faults(report) == ""
    assert faults(rewritten(report, lambda writer: None)) == ""


@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("spec.yaml", b"20 kN", b"10 kN", "spec.yaml was altered"),
        ("spec.yaml", b"Beam", b"Bean", "spec.yaml was altered"),
        ("record.csv", b"41.5", b"21.5", "'record.csv' was altered"),
        ("results.json", b"53.5", b"53.50001", "gauge.max_range is 53.50001"),
        ("results.json", b'"verdict": "pass"', b'"verdict": "fail"', "the verdict is 'fail'"),
        ("results.json", b"{", b"[", "results.json is damaged"),
        ("inputs.json", b"20 kN", b"10 kN", "inputs.json was altered"),
        ("inputs.json", b'"probare"', b'"other"', "inputs.json is damaged"),
        ("results.json", b"53.5", rb'"\ud800"', "results.json is damaged"),
        ("inputs.json", b'"uses"', b'"used"', "inputs.json is damaged"),
    ],
)
def test_forged_attachments(report, name, old, new, named):
    assert named in faults(
        rewritten(report, attachment_edit(name, lambda content: content.replace(old, new)))
    )


def test_a_forged_number_on_a_page(tmp_path, monkeypatch):
    write = pdf.write_pdf
    with monkeypatch.context() as patch:
        patch.setattr(pdf, "write_pdf", lambda html, files: write(html.replace("123.5", "523.1", 1), files))
        forged = built(tmp_path)
    assert "failed pages: page 2 shows '523.1' where the inputs give '123.5'" in faults(forged)


def paint_over(writer):
    stream = writer.pages[1]["/Contents"]
    stream.set_data(stream.get_data() + b"\n1 g 0 0 500 500 re f")


def font_edit(change):
    def edit(writer):
        for font in writer.pages[0]["/Resources"]["/Font"].values():
            file = font["/DescendantFonts"][0]["/FontDescriptor"]["/FontFile2"]
            parsed, stream = TTFont(io.BytesIO(file.get_data())), io.BytesIO()
            change(parsed)
            parsed.save(stream)
            file.set_data(stream.getvalue())

    return edit


def swap_glyphs(font):
    first, second = [name for name in font.getGlyphOrder() if font["glyf"][name].numberOfContours > 0][1:3]
    font["glyf"][first] = font["glyf"][second]


def add_glyph_pictures(font):
    font["SVG "] = DefaultTable("SVG ")
    font["SVG "].data = bytes(12)


def signature_field(**entries):
    field = {"/Subtype": "/Widget", "/FT": "/Sig", "/Rect": [0, 0, 0, 0]}
    field |= {f"/{key}": value for key, value in entries.items()}

    def edit(writer):
        mark = DictionaryObject({NameObject(key): pdf_object(value) for key, value in field.items()})
        writer.pages[0][NameObject("/Annots")] = ArrayObject([*writer.pages[0].get("/Annots", []), mark])

    return edit


def pdf_object(value):
    if isinstance(value, list):
        return ArrayObject(map(NumberObject, value))
    return NameObject(value) if isinstance(value, str) else value


def test_an_unseen_signature_field_or_a_repacked_font_is_no_forgery(report):
    rewritten(report, signature_field())
    assert not faults(rewritten(report, font_edit(lambda font: None)))


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (paint_over, "page 2 has the right text"),
        (
            lambda writer: writer.add_annotation(2, FreeText(text="Approved", rect=(50, 50, 200, 80))),
            "page 3",
        ),
        (lambda writer: writer.pages[3].rotate(180), "page 4"),
        (lambda writer: writer.add_blank_page(), "pages, but its inputs give"),
        (
            lambda writer: writer.root_object["/Pages"].update({NameObject("/Count"): NumberObject(3)}),
            "Pages",
        ),
        (font_edit(swap_glyphs), "the fonts or images"),
        (font_edit(add_glyph_pictures), "the fonts or images"),
        (signature_field(Rect=[50, 50, 200, 80]), "page 1 has the right text"),
        (signature_field(A=JavaScript("app.alert('Approved')")), "page 1 has the right text"),
        (lambda writer: writer.add_open_action(JavaScript("app.alert('Approved')")), "settings differ"),
        (lambda writer: writer.add_attachment("extra.txt", b"x"), "'extra.txt' is no part"),
    ],
)
@pytest.mark.slow
def test_other_forgeries(report, edit, named):
    assert named in faults(rewritten(report, edit))


def test_a_spec_cannot_read_the_verifiers_files(report, tmp_path):
    (tmp_path / "private.csv").write_text("Stress (MPa)\n0\n777\n")
    edit = attachment_edit(
        "spec.yaml", lambda spec: spec.replace(b"record.csv", bytes(tmp_path / "private.csv"))
    )
    found = faults(rewritten(report, edit))
    assert "not among those supplied" in found
    assert "777" not in found.replace(str(tmp_path), "")


def test_a_recorded_name_is_never_a_path(report, tmp_path):
    target = tmp_path / "planted"
    faults(
        rewritten(
            report,
            attachment_edit(
                "inputs.json", lambda text: text.replace(b'"record.csv"', b'"%s"' % bytes(target))
            ),
        )
    )
    assert not target.exists()


def test_unpacking_is_bounded(report):
    rewritten(report, attachment_edit("record.csv", lambda content: b"0" * 50_000_000))
    assert report.stat().st_size < 1_000_000
    with pytest.raises(probare.InputError, match="cannot read this PDF"):
        probare.verify(report)


def test_what_is_not_a_report(report):
    blank = pypdf.PdfWriter()
    blank.add_blank_page(100, 100)
    blank.write(report)
    with pytest.raises(probare.InputError, match="carries no Probare spec"):
        probare.verify(report)


def test_large_data_is_recorded_by_hash_and_supplied_by_option(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ATTACHMENT_BYTES", 10)
    path = built(tmp_path)
    (record,) = json.loads(pypdf.PdfReader(path).attachments["inputs.json"][0])["inputs"]
    assert (record["attachment"], record["sha256"]) == (None, sha256(RECORD["record.csv"].encode()))
    assert "supply it with --data" in faults(path)
    assert "no file given with --data has its hash" in faults(path, data=[tmp_path / "spec.yaml"])
    assert faults(path, data=[tmp_path / "record.csv"]) == ""


@pytest.mark.slow
def test_another_version_gets_a_tolerance_but_no_free_pass(report, monkeypatch):
    monkeypatch.setattr(attachments, "versions", lambda pdf: software.versions(pdf=pdf) | {"numpy": "99"})
    assert faults(report) == ""
    rewritten(report, attachment_edit("results.json", lambda text: text.replace(b"53.5", b"53.50001")))
    assert "results" not in [line.split()[1].rstrip(":") for line in faults(report).splitlines()]
    rewritten(report, attachment_edit("results.json", lambda text: text.replace(b"53.50001", b"53.6")))
    assert "failed results: gauge.max_range" in faults(report)
    assert "unconfirmed pages" in faults(rewritten(report, paint_over))


@pytest.mark.slow
def test_a_drawing_in_a_font_that_the_reviewer_lacks_is_no_forgery(tmp_path, monkeypatch):
    def install(face):
        """Make one of matplotlib's fonts the only one of the system."""
        folder = tmp_path / face
        folder.mkdir()
        shutil.copy(fonts.Face(f"{face}.ttf").path, folder)
        (folder / "fonts.conf").write_text(
            f"<fontconfig><dir>{folder}</dir><cachedir>{folder}</cachedir></fontconfig>"
        )
        monkeypatch.setenv("FONTCONFIG_FILE", str(folder / "fonts.conf"))

    label = '<text y="20" font-family="DejaVu Serif">Weld</text>'
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">{label}</svg>'
    install("DejaVuSerif")
    path = built(tmp_path, BEAM + "structure: {drawing: weld.svg}", RECORD | {"weld.svg": drawing})
    painted = rewritten(shutil.copy(path, tmp_path / "painted.pdf"), paint_over)
    assert "failed pages: page 2" in faults(painted)
    install("DejaVuSansMono")
    found = faults(path)
    assert "failed" not in found
    assert "the system fonts that they use (DejaVu-Serif; here DejaVu-Sans-Mono)" in found


@pytest.mark.slow
def test_a_logo_cannot_lend_the_report_its_own_font(tmp_path):
    font = base64.b64encode(fonts.subset(fonts.Face("DejaVuSansMono.ttf"), frozenset("0123456789 "))).decode()
    face = f"@font-face {{ font-family: Digits; src: url(data:image/png;base64,{font}) }}"
    own = {
        "logo.svg": f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><style>{face}</style></svg>',
        "a.css": "td { font-family: Digits, 'Probare Serif' }",
    }
    path = built(tmp_path, BEAM.replace("revision: A", "logo: logo.svg, templates: [a.css]"), RECORD | own)
    assert "pages: page 2" in faults(path)


@pytest.mark.slow
def test_a_report_with_every_kind_of_file_verifies(tmp_path):
    book, logo = openpyxl.Workbook(), '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
    for row in (["Напряжение, МПа"], [0], [41.5], [-12]):
        book.active.append(row)
    book.save(tmp_path / "запись.xlsx")
    (tmp_path / "spec").mkdir()
    Image.new("RGB", (8, 8), "red").save(tmp_path / "spec/drawing.jpg")
    text = BEAM.replace("record.csv", "../запись.xlsx").replace("Beam", "Балка, logo: logo.svg, layout: gost")
    path = write_spec(tmp_path / "spec", BEAM, {"logo.svg": logo})
    path.write_bytes(f"{text}structure: {{drawing: drawing.jpg}}".encode("cp1251"))
    assert faults(probare.build(path, tmp_path / "out").folder / "report.pdf") == ""


@pytest.mark.full_guard
@pytest.mark.parametrize("example", ["pipe-joint", "steel-beam"])
@pytest.mark.slow
def test_a_report_from_another_kind_of_processor_gives_the_same_results(tmp_path, example):
    """Without its vector routines numpy rounds as an older processor does, which moves fits and samplers."""
    features = " ".join(np.show_config(mode="dicts")["SIMD Extensions"].get("found", []))
    run("init", example, cwd=tmp_path)
    run("build", f"{example}.yaml", "-o", "out", cwd=tmp_path, NPY_DISABLE_CPU_FEATURES=features)
    findings = probare.verify(tmp_path / "out/report.pdf").findings
    assert [finding for finding in findings if finding.status == "failed"] == []
    assert {finding.subject for finding in findings if finding.status == "confirmed"} >= {"inputs", "results"}
    assert not any("random draws" in finding.message for finding in findings)
