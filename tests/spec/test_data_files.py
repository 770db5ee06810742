"""Data files as people save them give the clean file's numbers, or a message that settles the doubt."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from probare.errors import Refusal
from probare.report.language import Language
from probare.spec.data import bulk
from probare.spec.data.conversion import near_misses
from probare.spec.data.marks import distinct_marks
from probare.spec.data.reader import Settings, read_columns
from probare.spec.files import snapshot
from probare.worksheet.items import Paragraph
from support import calculate, outcome_of, refusal, warnings_of

VALUES = [-21.0, 10.5, -1031.5, 52.25]
CLEAN = "Time (s),Stress (MPa)\n0,-21.0\n1,10.5\n2,-1031.5\n3,52.25\n"
RUSSIAN = (
    CLEAN.replace(",", ";")
    .replace(".", ",")
    .replace("Time (s)", "Время, с")
    .replace("Stress (MPa)", "Напряжение, МПа")
)
BODY = CLEAN.partition("\n")[2]


@pytest.fixture
def read(tmp_path):
    def reading(content, column="Stress (MPa)", **settings):
        (tmp_path / "d").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_columns(snapshot("d", tmp_path / "d"), [column], [], Settings(**settings))

    return reading


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if title == "percent" else ():
            cell.number_format = "0.0%"
    book.save(stream)
    return stream.getvalue()


def record(content, fields="stress: Stress (MPa)"):
    return f"loads:\n  g: {{method: cycles, data: d.csv, {fields}}}", {"d.csv": content}


FORMS = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.replace("Time", "Durée").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": 'Time (s),Stress (MPa)\n0,"-21,0"\n1,"10,5"\n2,"-1031,5"\n3,"52,25"\n',
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned, with commas": CLEAN.replace(",", "    ").replace(".", ","),
    "padded": CLEAN.replace(",", " , "),
    "spaced thousands": CLEAN.replace("1031", "1\u00a0031"),
    "plain spaced thousands": CLEAN.replace("1031", "1 031"),
    "comma thousands": CLEAN.replace("-1031.5", '"-1,031.5"'),
    "point thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1031", "1.031"),
    "minus signs": CLEAN.replace("-", "−"),
    "titles": "Test 12, rig 4\nStress (MPa)\n\n" + CLEAN,
    "padded titles": "Test 12,\n,\n" + CLEAN + ",\n,\n",
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "units row": "Time,Stress\ns,MPa\n" + BODY,
    "bracketed units row": "Time,Stress\n[s],[MPa]\n" + BODY,
    "dashes for units": CLEAN.replace("\n", "\n-,-\n", 1),
    "blank rows": CLEAN.replace("\n", "\n\n"),
    "comments": "# rig 4\n# " + CLEAN.replace("2,", "# paused\n2,"),
    "case and spacing": " TIME (S) ,stress  (mpa)\n" + BODY,
    "square brackets": "Time [s],Stress [MPa]\n" + BODY,
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "comma and space": CLEAN.replace(",", ", "),
    "title, spaces": "# logger 3\n" + CLEAN.replace(",", " "),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "row put out of use": CLEAN.replace("2,", "# 9,99.5\n2,"),
    "xlsx": workbook(A=[["Rig"], [], ["Time (s)", "Stress (MPa)"], *enumerate(VALUES)], B=[["notes"]]),
    "xlsx with text": workbook(A=[["Time (s)", "Stress (MPa)"], *enumerate([-21, "10,5", -1031.5, 52.25])]),
}


@pytest.mark.parametrize("column", ["Stress (MPa)", "Stress", 2])
@pytest.mark.parametrize("form", FORMS)
def test_forms(read, form, column):
    found = read(FORMS[form], column)
    assert list(found.numbers[0]) == VALUES
    assert "mpa" in found.headings[0].lower()


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "utf-16"])
def test_russian(read, encoding):
    assert list(read(RUSSIAN.encode(encoding), "напряжение,  МПа").numbers[0]) == VALUES


@pytest.mark.parametrize("column", ["Напряжение, МПа", 1])
def test_one_column_of_decimal_commas_is_not_two_columns(read, column):
    assert list(read("Напряжение, МПа\n-21,0\n10,5\n-1031,5\n52,25\n", column).numbers[0]) == VALUES


@pytest.mark.parametrize(
    ("content", "column", "cause", "setting", "expected"),
    [
        ("1,5\n2,25\n", 1, "two ways", {"decimal": "comma"}, [1.5, 2.25]),
        ("1,5\n2,25\n", 1, "two ways", {"delimiter": "comma"}, [1, 2]),
        ("a\tN\n1\t20,600\n2\t28,400\n", "N", "thousands", {"decimal": "point"}, [20600, 28400]),
        ("a;N\n1;20.600\n2;28.400\n", "N", "thousands", {"decimal": "comma"}, [20600, 28400]),
        ("Test,bridge\nweb      12,5\nflange    3,25\n", 2, "two ways", {"decimal": "comma"}, [12.5, 3.25]),
        ("Report, final\nRig,4,ok\n\n12,5\n3,25\n", 1, "two ways", {"decimal": "comma"}, [12.5, 3.25]),
        ("Rate;100\n0;5\n1;7\n2;6\n", 2, "heading or the first row", {"first_line": 2}, [5, 7, 6]),
    ],
)
def test_doubt_is_refused_until_a_setting_settles_it(read, content, column, cause, setting, expected):
    with pytest.raises(Refusal, match=cause):
        read(content, column)
    assert list(read(content, column, **setting).numbers[0]) == expected


@pytest.mark.parametrize("column", ["Stress (MPa)", 2])
@pytest.mark.parametrize("line", [2, 3, 5])
@pytest.mark.parametrize(
    "row", ["1,", "1", "1,NaN", "1,inf", "1,1e999", "1,overload", "1,#N/A", "1,1O.5", "1,10,5", "1,1_0"]
)
def test_a_faulty_row_is_named_wherever_it_stands(read, row, line, column):
    lines = CLEAN.splitlines()
    lines[line - 1] = row
    with pytest.raises(Refusal) as caught:
        read("\n".join(lines), column)
    assert caught.value.line == line


@pytest.mark.parametrize("first", ["NaN", "1O.5", "#N/A"])
def test_a_faulty_first_value_is_not_taken_for_a_heading(read, first):
    with pytest.raises(Refusal) as caught:
        read(f"{first}\n1.5\n2.5\n", 1)
    assert caught.value.line == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no numbers"),
        ("Time (s),Stress (MPa)\n", "no numbers"),
        (CLEAN.replace("MPa", "kPa"), "no column"),
        (CLEAN.replace("Time (s)", "Stress (MPa)"), "columns 1 and 2"),
        (CLEAN.replace(",", ";").replace("10.5", "10,5"), "decimal mark"),
        (CLEAN.replace("1,10.5", '1,"10.5'), "quote"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
        (workbook(A=[["Stress (MPa)"], [1]], B=[["Stress (MPa)"], [2]]), "several sheets"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


@pytest.mark.parametrize("form", FORMS)
def test_the_bulk_reader_agrees_with_the_careful_one(read, monkeypatch, form):
    monkeypatch.setattr(bulk, "SMALLEST_BYTES", 0)
    assert list(read(FORMS[form]).numbers[0]) == VALUES


@pytest.mark.parametrize("row", ["9,", "9,NaN", "9,word", "9,10,5", "9", "Total,100", '" Mean",7'])
@pytest.mark.parametrize("after", ["", "0,1.5\n" * 3000], ids=["last", "midway"])
def test_the_bulk_reader_misses_no_fault(read, monkeypatch, row, after):
    monkeypatch.setattr(bulk, "SMALLEST_BYTES", 0)
    with pytest.raises(Refusal) as caught:
        read(f"{CLEAN}{BODY * 2000}{row}\n{after}")
    assert caught.value.line == 8006


@given(
    st.lists(st.floats(-1e9, 1e9), min_size=2, max_size=20),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), (" ", ",")]),
)
def test_any_numbers_read_back(tmp_path_factory, values, style):
    delimiter, mark = style
    rows = "".join(f"{i / 2}{delimiter}{value!r}\n".replace(".", mark) for i, value in enumerate(values))
    path = tmp_path_factory.mktemp("data") / "d"
    path.write_text(f"t{delimiter}x\n{rows}")
    assert np.array_equal(read_columns(snapshot("d", path), ["x"], [], Settings()).numbers[0], values)


def test_gaps_are_skipped_only_on_request_and_with_a_warning():
    gappy = CLEAN.replace("10.5", "NaN")
    assert "d.csv:3" in refusal(*record(gappy))
    assert "the first on line 3" in warnings_of(calculate(*record(gappy, "stress: 2, gaps: skip")), "g")


def test_units_and_scales():
    strain = CLEAN.replace("Stress (MPa)", "Strain (µm/m)")
    results = calculate(*record(strain, "stress: {column: Strain, scale: 200 GPa}"))
    assert results["g.max_range"].to("MPa") == approx(1083.75 * 0.2)
    assert "a stress is needed" in refusal(*record(strain, "stress: Strain"))
    assert "another unit" in warnings_of(calculate(*record(CLEAN, "stress: {column: 2, unit: kPa}")), "g")


@pytest.mark.parametrize("heading", ["STRAIN (UM/M)", "Strain（um/m）", "strain [µε]", "Strain, мкм/м"])
def test_a_strain_keeps_its_millionths_however_the_heading_is_typed(heading):
    results = calculate(*record(f'"{heading}"\n0.5\n100.5\n', "stress: {column: Strain, scale: 200 GPa}"))
    assert results["g.max_range"].to("MPa") == approx(20)


def test_a_modulus_does_not_excuse_an_unknown_unit():
    assert "not a known unit" in refusal(
        *record("Strain (mikro)\n0\n100\n", "stress: {column: 1, scale: 200 GPa}")
    )


def test_units_that_differ_only_in_case_are_not_confused():
    assert "its heading" in refusal(*record("Stress (mPa)\n0\n100\n"))


def test_an_unknown_word_in_place_of_a_unit_is_not_ignored():
    body = "loads:\n  b: {method: load_block, data: d.csv, stresses: 1, counts: 2}"
    assert "'thousands'" in refusal(body, {"d.csv": "S (MPa),N (thousands)\n50.5,2\n40,9\n"})


def test_the_report_states_how_the_file_was_read():
    (block,) = outcome_of(*record(RUSSIAN.encode("cp1251"), "stress: 2")).blocks
    text = " ".join(
        Language("en").text(item.text) for item in block.sheet.items if isinstance(item, Paragraph)
    )
    for words in ("CP1251", "semicolons", "decimal comma", "lines 2 to 5", "Напряжение, МПа"):
        assert words in text


@pytest.mark.parametrize(
    ("content", "column", "expected"),
    [
        ("136.636, ok\n7.858, bad\n", 1, [136.636, 7.858]),
        ("-271,\n-74,\n-5,4\n", 1, [-271, -74, -5]),
        ("12:00:00 4,36\n12:00:01 115,39\n", 2, [4.36, 115.39]),
        ("Rig 4, channel 2\n\n01.03.2024 203,7\n02.03.2024 256,5\n", 2, [203.7, 256.5]),
        ("Stress (MPa)\n-56,39\n-149,17\n", 1, [-56.39, -149.17]),
        ("Stress, MPa\n200,65\n123,39\n", "Stress", [200.65, 123.39]),
        ("S, N\n240,15000\n200,90000\n", 2, [15000, 90000]),
        ("Specimen,Stress\nBar 1,240.5\nBar 2,230.5\n", 2, [240.5, 230.5]),
        ("# logger 3\n-205 1\n-202 2\n", 1, [-205, -202]),
    ],
)
def test_the_delimiter_is_the_one_that_leaves_cells_whole(read, content, column, expected):
    assert list(read(content, column).numbers[0]) == expected


@pytest.mark.parametrize(
    ("content", "column", "cause", "line"),
    [
        ("Test 12\n12:00:00 15\n12:00:01 24\n", 2, "heading or the first row", 1),
        ("No;S\n1.1;2,345\n1.2;3,125\n", "S", "thousands", 2),
        (CLEAN + "Total,-989.75\n", 2, "summary", 6),
        (CLEAN.replace("2,", "#9,99.5\n2,"), 2, "comment or a reading", 4),
        (workbook(A=[["S"], [1], ["#N/A"], [2]]), "S", "#N/A", 3),
        (workbook(A=[["S"], [1], [2], ["=A2*2"]]), "S", "no saved value", 4),
    ],
    ids=lambda value: "xlsx" if isinstance(value, bytes) else None,
)
def test_rows_that_would_be_taken_or_lost_silently(read, content, column, cause, line):
    with pytest.raises(Refusal, match=cause) as caught:
        read(content, column)
    assert caught.value.line == line


def test_a_file_of_comments_is_refused(read):
    with pytest.raises(Refusal):
        read('1-"\n;\n# #\n# \n#1\t', 1, first_line=2, skip_gaps=True)


def test_skipping_gaps_does_not_join_two_tables(read):
    assert len(read(CLEAN + CLEAN, skip_gaps=True).lines) == 8
    with pytest.raises(Refusal, match="looks like a heading"):
        read(CLEAN + CLEAN.replace("MPa", "kPa"), skip_gaps=True)


@pytest.mark.parametrize(
    "rows", ["c;1.234\n", '"c;1\nd;2\ne";3\n', "# c;9\nd;1\n", "Total;9\n", "шов;1,5\n", '"c";"7,5"']
)
@pytest.mark.parametrize("label", ["a", "01.03.2024"])
def test_the_readers_agree_on_what_follows_the_sampled_rows(read, monkeypatch, rows, label):
    def reading():
        try:
            found = read(("Имя;S\r\n" + f"{label};1,5\r\n" * 600 + rows).encode("cp1251"), "S")
        except Refusal as refused:
            return refused.cause, refused.line
        return list(found.numbers[0]), list(found.lines)

    careful = reading()
    monkeypatch.setattr(bulk, "SMALLEST_BYTES", 0)
    assert reading() == careful


@pytest.mark.parametrize(
    "head", ["t,strain_um/m", "t,Strain (um/m) gauge 2", "t,Strain microstrain", "Time,Strain\nhh:mm,um/m"]
)
def test_a_strain_keeps_its_millionths_wherever_the_unit_stands(head):
    results = calculate(*record(f"{head}\n0,0.5\n1,100.5\n", "stress: {column: 2, scale: 200 GPa}"))
    assert results["g.max_range"].to("MPa") == approx(20)


def test_a_multiplier_in_a_heading_is_not_ignored():
    body = "loads:\n  b: {method: load_block, data: d.csv, stresses: 1, counts: 2}"
    assert "'x1000'" in refusal(body, {"d.csv": "S (MPa),N x1000\n50.5,2\n40,9\n"})


@pytest.mark.parametrize("heading", ["Strain (%)", "Strain"])
def test_percent_cells_are_read_as_they_are_shown(heading):
    book = workbook(percent=[[heading], [0], [0.001]])
    results = calculate(*record(book, "stress: {column: 1, scale: 200 GPa}"))
    assert results["g.max_range"].to("MPa") == approx(200)


def test_a_setting_that_does_not_fit_the_file_is_refused(read):
    with pytest.raises(Refusal, match="not in UTF-16"):
        read(CLEAN, encoding="utf-16")
    with pytest.raises(Refusal, match="is a workbook"):
        read(FORMS["xlsx"], delimiter="comma")


def test_wide_letters_are_the_same_mark():
    assert len(distinct_marks(["Failed", "Ｆａｉｌｅｄ"], None)) == 1


def test_a_mark_that_nearly_matches_is_noticed():
    marks = ["Failure"] * 3 + ["Run-out", "Run-out*"]
    assert near_misses("Run-out", distinct_marks([mark for mark in marks if mark != "Run-out"], None)) == [
        "run-out*"
    ]
    assert near_misses("broken", distinct_marks(["unbroken"], None)) == []


BLOCK = "loads:\n  b: {method: load_block, data: d.csv, stresses: 1, counts: 2}"


@pytest.mark.parametrize(
    "heading",
    [
        "Thousands of Cycles",
        "Тысяч циклов",
        "N тыс.",
        "N/1000",
        "N*10-3",
        "kcycles",
        "Kilocycles",
        "Million cycles",
        "n_megacycles",
        "Cycles in thousands",
        "lg N",
        "lgN",
        "log10 N",
        "log cycles",
    ],
)
def test_a_multiplier_in_the_name_is_refused_until_a_scale_settles_it(heading):
    files = {"d.csv": f"S (MPa),{heading}\n50.5,2\n40,9\n"}
    assert "suggests a multiplier" in refusal(BLOCK, files)
    scaled = BLOCK.replace("counts: 2", "counts: {column: 2, scale: 1000}")
    assert calculate(scaled, files)["b.cycles_per_block"].value == 11_000


@pytest.mark.parametrize(
    "heading", ["Cycles", "Log 1", "Logger N", "Logs", "Box1000", "Gauge/101", "Block cycles"]
)
def test_an_innocent_name_is_no_multiplier(heading):
    assert calculate(BLOCK, {"d.csv": f"S (MPa),{heading}\n50.5,2\n40,9\n"})["b.cycles_per_block"].value == 11


def test_a_sample_may_stay_in_millions_but_says_so():
    body = "statistics:\n  s: {method: sample, data: d.csv, values: megacycles, distribution: normal}"
    results = calculate(body, {"d.csv": "megacycles\n10\n20\n30\n25\n15\n"})
    assert results["s.mean"].value == approx(20)
    assert "no allowance for “megacycles”" in warnings_of(results, "s")


@pytest.mark.parametrize("heading", ["Stress range (MPa)", "Δσ (MPa)", "Размах напряжений [МПа]"])
def test_ranges_are_not_taken_for_amplitudes(heading):
    files = {"d.csv": f"{heading},N\n200,125000\n100,1000000\n50,8000000\n"}
    fit = "statistics:\n  w: {method: sn_fit, data: d.csv, stress: 1, cycles: 2}"
    assert "measure: range" in refusal(fit, files)
    assert calculate(fit.replace("}", ", measure: range}"), files)["w.slope"].value == approx(3)
    assert "speaks of ranges" in refusal(BLOCK, files)
    halved = BLOCK.replace("stresses: 1", "stresses: {column: 1, scale: 0.5}")
    assert calculate(halved, files)["b.maximum"].to("MPa") == approx(100)


def test_a_gauge_factor_is_not_taken_for_a_modulus():
    strain = "Strain (µε)\n0\n500\n"
    assert "0.2 MPa/(um/m)" in refusal(*record(strain, "stress: {column: 1, scale: 0.2 MPa}"))
    results = calculate(*record(strain, "stress: {column: 1, scale: 0.2 MPa/(um/m)}"))
    assert results["g.max_range"].to("MPa") == approx(100)
    assert not results.warnings


def test_microstrain_taken_for_strain_is_noticed():
    results = calculate(*record("Strain\n0\n500\n", "stress: {column: 1, scale: 200 GPa}"))
    assert "unit and scale" in warnings_of(results, "g")


@pytest.mark.parametrize("title", ["Specimen,A-12", "sep=,"])
@pytest.mark.parametrize("heading", ["S (MPa)", "σ (MPa)", "P [MPa]"])
def test_symbols_under_a_title_are_headings_not_units(title, heading):
    assert calculate(BLOCK, {"d.csv": f"{title}\n{heading},N\n50.5,2\n40,9\n"})["b.maximum"].to("MPa") == 50.5


@pytest.mark.parametrize(
    "title", ["Rig,4,ok", "Bridge, north span, gauge A", "Rig,north,ok\n", "Report, final\nStress"]
)
def test_a_title_with_commas_does_not_split_decimal_commas(read, title):
    assert list(read(f"{title}\n1,86\n5,25\n-3,5\n7,75\n", 1).numbers[0]) == [1.86, 5.25, -3.5, 7.75]


@pytest.mark.parametrize("top", ["Life,Count,Remark", "Life (h),Count,Remark\n"])
def test_headings_above_short_rows_are_no_title(read, top):
    with pytest.raises(Refusal, match="split in two ways"):
        read(f"{top}\n105,4\n194,1\n", 1)


@pytest.mark.parametrize(
    ("content", "column", "heading"),
    [
        ("Rig,north,ok\n12,50\n7,00\n3,25\n", 1, "Rig,north,ok"),
        ("12,5\n7\n3,25\n", 1, ""),
        ("Rig north\nRate: 100 Hz\n0.1 12.5\n0.2 7\n0.3 3.25\n", 2, "north"),
        ("Rig 4, channel 2, run 7\nS1 12,5\nS2 7,0\nS3 3,25\n", 2, ""),
        ("Bridge A, span 2\n12,5\n7\n3,25\n", 1, "Bridge A, span 2"),
        (
            "Test 3, rig 2\nRate: 100 Hz\n# logger 3\nRun 2\nName;S, MPa\nS1;12,5\nS2;7\nS3;3,25\n",
            2,
            "S, MPa",
        ),
        ("Rig,north,ok\nRate: 100 Hz\n10:00:00, 12.5\n10:00:01, 7\n10:00:02, 3.25\n", 2, ""),
        ("Exported 01.03.2024, 10:15\n# t,S (MPa)\n1,12.5\n2,7\n3,3.25\n", 2, "S (MPa)"),
        ("Table 1, MPa,\nStress,Cycles\n12.5,400\n7,900\n3.25,2000\n", "Stress", "Stress"),
        ("Smith, J.\t\nStress\tTravel\nMPa\tmm\n12,5\t1\n7\t2\n3,25\t3\n", "Stress", "Stress [MPa]"),
        ("Sheet1,\nt,S\n0.1,12.5\n0.2,7\n0.3,3.25\n", 2, "S"),
    ],
)
def test_a_title_changes_no_reading(read, content, column, heading):
    found = read(content, column)
    assert (list(found.numbers[0]), found.headings) == ([12.5, 7, 3.25], (heading,))
    assert not (found.outline.left_out or found.outline.taken)
