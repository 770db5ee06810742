"""Synthetic files in the shapes that instruments write give their readings, and nothing else."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from probare.errors import Refusal
from probare.formula.units import parse_unit
from probare.report.language import Language
from probare.spec.data import bulk, stretches
from probare.spec.data.headings import split_heading, unit_in
from probare.spec.data.reader import Settings, read_columns
from probare.spec.data.row_by_row import RowReader
from probare.spec.data.survey import survey
from probare.spec.data.whole import read_cells
from probare.spec.files import snapshot
from probare.worksheet.items import Paragraph
from support import calculate, outcome_of, refusal, warnings_of

VALUES = [0, 180, -60, 240, 20, 130, -150, 210, -30, 90, -110, 0]


def rows(form, part=slice(None)):
    return "".join(form.format(i=i, t=i / 50, x=x) + "\n" for i, x in list(enumerate(VALUES))[part])


def in_two(head, form, second=None):
    return head + rows(form, slice(6)) + (second or head) + rows(form, slice(6, None))


TOA5 = (
    '"TOA5","Site","CR6","0001","Std.12","CPU:a.CR6","101","Fast"\n"TIMESTAMP","RECORD","Load(1)","Load(2)"\n'
)
TOA5 += '"TS","RN","uStrain","uStrain"\n"","","Smp","Smp"\n'
STAMPED = '"2024-05-02 10:00:{i:02}",{i},7,{x}'
CATMAN = "HBM_CATMAN_DATAFILE_40\n\n02.05.2024\n10:15\nCHANNELS: 2\n\nZeit\tLoad\ns\tµm/m\n"
CATMAN += "T0 =02.05.2024 10:00:00\tT0 =02.05.2024 10:00:00\ndt =20 ms\tdt =20 ms\n\n"
MTS = (
    "\nCyclic Acquisition\t\t\tTime:\t10.5\tSec\nStored at: \t100\tcycle\nPoints: \t6\nTime\tLoad\nSec\tkN\n"
)
LVM = "\t\nChannels\t1\t\nSamples\t1000\t\nDate\t2024/05/02\t\nY_Unit_Label\tVolts\t\nX0\t0.0E+0\t\n"
LVM += "Delta_X\t0.001\t\n***End_of_Header***\t\t\nX_Value\tLoad\tComment\n"
LVM_TOP = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\nSeparator\tTab\n***End_of_Header***\t\n"
)
TABS, COMMAS = "{t}\t{x}", "{t},{x}"

# The content, the column's name and number, and its unit.
FILES = {
    "toa5": (TOA5 + rows(STAMPED), "Load(2)", 4, "um/m"),
    "toa5 twice": (in_two(TOA5, STAMPED), "Load(2)", 4, "um/m"),
    "catman": (CATMAN + rows("{t:.2f}\t{x:.1f}\t").replace(".", ","), "Load", 2, "um/m"),
    "catman twice": (in_two(CATMAN, TABS), "Load", 2, "um/m"),
    "mts": ("MTS793|MPT|ENU|1|2|.|/\n" + in_two(MTS, TABS, MTS.replace("100", "200")), "Load", 2, "kN"),
    "labview": (LVM_TOP + in_two(LVM, "\t{x:.4f}"), "Load", 2, "V"),
    "labview with times": (LVM_TOP + in_two(LVM, TABS), "Load", 2, "V"),
    "labview, names once": (LVM_TOP + in_two(LVM, "\t{x}", LVM.partition("X_Value")[0]), "Load", 2, "V"),
    "labview, commas": ((LVM_TOP + in_two(LVM, TABS)).replace("\t", ","), "Load", 2, "V"),
    "simulator": (
        "\nBy a simulation.\n\nTime   \tLoad  \n(s)  \t(kN-m) \n"
        + rows("{t:10.4f}\t{x:10.3E}")
        + "\nThis file was closed on 02-May-2024 at 10:00:00.\n",
        "Load",
        2,
        "kN*m",
    ),
    "spaces": (
        in_two("Run 7 of 9\n  Time    Load\n   (s)    (kN)\n", "{t:6.2f} {x:7.1f} ") + "END OF RUN 7\n",
        "Load",
        2,
        "kN",
    ),
    "spaces, units in names": (in_two("Time (s) Load (kN)\n", "{t} {x}"), "Load", 2, "kN"),
    "commented headings": (in_two("# Time,Load (kN)\n", COMMAS), "Load", 2, "kN"),
    "numeric settings": ("Time,Load\ns,kN\nGain,2.5\nRate:,50\n" + rows(COMMAS), "Load", 2, "kN"),
    "long preamble": (
        "".join(f"Setting {chr(65 + i)},{i}\n" for i in range(25)) + "Time,Load (kN)\n" + rows(COMMAS),
        "Load",
        2,
        "kN",
    ),
    "closing count": ("Time,Load (kN)\n" + rows(COMMAS) + "\nEnd\nSamples,12\n", "Load", 2, "kN"),
    "one column": (in_two("Load\nkN\ndt = 0.02\n", "{x}") + "*** end ***\n", "Load", 1, "kN"),
    "toa5 of minima": (TOA5.replace("Smp", "Min") + rows(STAMPED), "Load(2)", 4, "um/m"),
    "bare numbers among settings": (CATMAN.replace("T0", "12\t12\nT0", 1) + rows(TABS), "Load", 2, "um/m"),
    "column of labels": ("Name,t,Load\nUnit,s,kN\nRate,50,50\n" + rows(",{t},{x}"), "Load", 3, "kN"),
    "new setting": (in_two("X,Load (N)\n", ",{x}", "Samples,1000\nX,Load (N)\n"), "Load", 2, "N"),
    "dates among settings": (
        CATMAN.replace("T0", "02.05.24 10:15:00\t02.05.24 10:15:00\nMX CH 1\tMX CH 2\nT0", 1) + rows(TABS),
        "Load",
        2,
        "um/m",
    ),
    "an unknown unit among others": (
        "Time,Load,Count\nSec,mm,segments\n" + rows("{t},{x},{i}"),
        "Load",
        2,
        "mm",
    ),
    "ruled": ("Time  Load (kN)\n----  ----\n" + rows("{t}  {x}") + "----  ----\n", "Load", 2, "kN"),
    "statistics first": ("Time,Load\ns,kN\nMax,240\nMean,43\n" + rows(COMMAS), "Load", 2, "kN"),
    "three lines of headings": (
        "No,Load,Life\nof,at the,to\nbar,%,failure\n" + rows("{i},{x},7"),
        "Load",
        2,
        "%",
    ),
    "numbered columns": ("No,Load (kN),Mode\n1,2,3\n" + rows("A{i},{x},root"), "Load", 2, "kN"),
    "margin": (",Time,Load (kN)\n" + rows(",{t},{x}") + ",,\n,Checked by J. Smith,\n", "Load", 3, "kN"),
    "units like a name": ("t,S\ns,MPa\n" + rows(COMMAS), "S", 2, "MPa"),
    "units like a name, whole numbers": ("t,S\ns,MPa\n" + rows("{i},{x}"), "S", 2, "MPa"),
}


@pytest.fixture
def file(tmp_path):
    def written(content):
        (tmp_path / "d").write_bytes(content.encode())
        return snapshot("d", tmp_path / "d")

    return written


def unit_of(heading):
    return unit_in(split_heading(heading)[1])


@pytest.mark.parametrize("form", FILES)
def test_readings_by_name_and_by_number(file, form):
    content, name, number, unit = FILES[form]
    for column, skip in ((name, False), (number, False), (name, True)):
        found = read_columns(file(content), [column], [], Settings(skip_gaps=skip))
        assert (list(found.numbers[0]), found.gap_lines) == (VALUES, [])
        assert unit_of(found.headings[0]) == parse_unit(unit)


@pytest.mark.parametrize("form", FILES)
def test_a_table_gets_the_same_readings(file, form):
    content, _, number, unit = FILES[form]
    found = read_cells(file(content), Settings(), "refuse")
    assert list(map(found.notation.number, found.columns[number - 1])) == VALUES
    assert unit_of(found.headings[number - 1]) == parse_unit(unit)


@pytest.mark.parametrize("form", [form for form in FILES if form != "catman twice"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_long_files_stay_in_bulk(file, monkeypatch, form, ending):
    content, name, *_ = FILES[form]
    source = file(content.replace("\n", ending))
    careful = read_columns(source, [name], [], Settings())
    monkeypatch.setattr(bulk, "SMALLEST_BYTES", 0)
    monkeypatch.setattr(stretches, "CHUNK_BYTES", 40)
    monkeypatch.delattr(RowReader, "read")
    found = read_columns(source, [name], [], Settings())
    assert list(found.numbers[0]) == VALUES
    assert (list(found.lines), found.blank_rows) == (list(careful.lines), careful.blank_rows)
    assert found.outline == careful.outline


LINES = ["1|2", " 3 | 4 ", "", "5", "5|6|7", "t|S", "t|F", "s|kN", "Points:|6", "# note", "Total|9", "8|NaN"]
LINES += ["It ends here", "Gain|2", "|", "-|3", '"9"|1', "|4", "1|2|", "1st|5"]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(LINES), max_size=4), st.sampled_from(",\t "), st.booleans())
def test_the_readers_agree_on_any_lines(tmp_path_factory, lines, delimiter, is_last):
    path = tmp_path_factory.mktemp("data") / "d"
    text = "Points:|6\nt|S\ns|kN\n" + rows("{t}|{x}") + "\n".join([*lines, "" if is_last else "1|5\n"])
    path.write_text(text.replace("|", delimiter))

    def reading(smallest):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(bulk, "SMALLEST_BYTES", smallest)
            try:
                found = read_columns(snapshot("d", path), ["S"], [], Settings())
            except Refusal as refused:
                return refused.cause, refused.line
        return list(found.numbers[0]), list(found.lines), found.blank_rows, found.outline

    assert reading(0) == reading(10**9)


@pytest.mark.parametrize("skip", [False, True])
@pytest.mark.parametrize(
    "content",
    [
        in_two(MTS, TABS, MTS.replace("kN", "N")),
        in_two(MTS, TABS, MTS.replace("kN", "furlongs?")),
        in_two(MTS, TABS, MTS.replace("Load", "Stroke")),
        in_two(MTS, TABS, MTS.replace("Time\tLoad", "Load\tTime")),
        in_two(LVM, "\t{x}", LVM.replace("Volts", "Newtons")),
        in_two(LVM, "\t{x}", LVM.replace("Load", "Load 2")),
        in_two("Time,Load\n", COMMAS, "Zeit,Weg\n"),
        in_two("Time,Load\n", COMMAS, "Time,Load\ns,N\n"),
        in_two("Time,Load\ns,kN\n", COMMAS, "s,N\n"),
        in_two("Units: kN\nTime,Load\n", COMMAS, "Units: N\nTime,Load\n"),
        in_two("# Time,Load (kN)\n", COMMAS, "# Time,Load (N)\n"),
        in_two("Time Load\n", "{t} {x}", "Time Stroke\n"),
        in_two("Load\n", "{x}", "\nStroke\nmm\n"),
    ],
    ids=range(13),
)
def test_other_headings_or_units_are_never_joined(file, content, skip):
    with pytest.raises(Refusal, match="looks like a heading") as caught:
        read_columns(file(content), ["Load"], [], Settings(skip_gaps=skip))
    assert "skip" not in caught.value.hint


def test_a_setting_among_the_readings_is_not_one_of_them(file):
    source = file(in_two("Time,Load\n", COMMAS, "Logger started again\nSamples,1000\n"))
    with pytest.raises(Refusal) as caught:
        read_columns(source, ["Load"], [], Settings())
    assert caught.value.line == 8
    assert "skip" not in caught.value.hint
    found = read_columns(source, ["Load"], [], Settings(skip_gaps=True))
    assert (list(found.numbers[0]), found.gap_lines) == (VALUES, [8, 9])


@pytest.mark.parametrize("row", ["0.5\tNaN", "NaN\tNaN", "0.5\toverload", "Total\t55"])
def test_a_faulty_row_beside_a_heading_is_still_a_fault(file, row):
    for second in (f"{row}\n{MTS}", f"{MTS}{row}\n"):
        with pytest.raises(Refusal):
            read_columns(file(in_two(MTS, TABS, second)), ["Load"], [], Settings())


def record(form, series):
    return f"loads:\n  g: {{method: cycles, data: d, stress: {series}}}", {"d": FILES[form][0]}


@pytest.mark.parametrize(
    ("form", "series", "largest", "words"),
    [
        ("toa5", "{column: Load(2), scale: 210 GPa}", 81.9, "under the headings passed over: 1, from line 4"),
        ("catman", "{column: Load, scale: 210 GPa}", 81.9, "under the headings passed over: 2"),
        ("mts", "{column: Load, scale: 0.5 MPa/kN}", 195, "joined end to end: 2"),
        ("labview", "{column: Load, scale: 0.5 MPa/V}", 195, "joined end to end: 2"),
        ("labview", "{column: Load, scale: 0.5 MPa}", 195, "joined end to end: 2"),
        ("simulator", "{column: Load, scale: 0.2 MPa/(kN*m)}", 78, "Closing lines passed over: 1"),
    ],
)
def test_the_report_says_what_was_passed_over(form, series, largest, words):
    results = calculate(*record(form, series))
    assert (results["g.count"].value, results["g.max_range"].to("MPa")) == (5.5, approx(largest))
    assert not results.warnings
    (block,) = outcome_of(*record(form, series)).blocks
    assert any(words in Language("en").text(i.text) for i in block.sheet.items if isinstance(i, Paragraph))


def test_a_row_that_only_its_label_tells_from_a_reading_is_named():
    results = calculate(*record("numeric settings", "{column: Load, scale: 1 MPa/kN}"))
    assert "“Gain” on line 3" in warnings_of(results, "g")


@pytest.mark.parametrize(
    ("spelling", "unit"),
    [
        ("Volts", "V"),
        ("Sec", "s"),
        ("kN-m", "kN*m"),
        ("KN-M", "kN*m"),
        ("in-lbf", "in*lbf"),
        ("Deg_C", "degC"),
    ],
)
def test_spellings(spelling, unit):
    assert unit_in(spelling) == parse_unit(unit)


def test_a_round_number_in_brackets_is_no_index():
    assert split_heading("Strain(12)") == ("Strain(12)", None)
    assert split_heading("Cycles(1000)") == ("Cycles", "1000")


TESTS = "Name,S (MPa),N,Result,Remarks\nS1,320.5,51200,Failed\n%s\nS3,250.5,412000,Failed\nS4,220,905000,Run-out\n"


@pytest.mark.parametrize(
    "row",
    [
        'S2,280,143000,Failed,"Cracks at toes 1, 2\nand at root"',
        'S2,280,143000,Failed,"Toes\n1, 2 and 3,\nroot 4"',
        '"S2, bar 1,\nspare",280,143000,Failed',
        "# 2,280,143000,Failed",
        "S2,280,143000,Failed,120 mm long",
    ],
)
def test_every_specimen_is_read(file, row):
    assert list(read_columns(file(TESTS % row), ["N"], [], Settings()).numbers[0]) == [
        51200,
        143e3,
        412e3,
        905e3,
    ]


@pytest.mark.parametrize("column", ["S", 2])
@pytest.mark.parametrize(
    "body",
    [
        "Series A,371\n# rig 2\n,187\n,103\n,150\n",
        "1,371\nRef,187\n2,103\n3,150\n",
        "1,371\n2,187\n3,103\n\nA4,150\n",
        ",371\n,187\n,103\n\nSeries B,150\n",
    ],
)
def test_a_named_specimen_among_numbered_ones_is_a_reading(file, body, column):
    assert list(read_columns(file("Name,S\n" + body), [column], [], Settings()).numbers[0]) == [
        371,
        187,
        103,
        150,
    ]


def test_a_specimen_named_like_a_comment_is_named_and_a_comment_is_not():
    body = "statistics:\n  s: {method: sample, distribution: normal, data: d, values: S}"
    assert "“# 2” on line 3" in warnings_of(calculate(body, {"d": TESTS % "# 2,280,143000,Failed"}), "s")
    assert calculate(body, {"d": TESTS % "# S2,280,1,Failed"})["s.mean"].to("MPa") == approx(791 / 3)


@pytest.mark.parametrize("number", ["143,000", "143,250"])
@pytest.mark.parametrize("smallest", [0, 10**9], ids=["bulk", "careful"])
def test_thousands_in_a_short_row_are_refused(file, monkeypatch, number, smallest):
    monkeypatch.setattr(bulk, "SMALLEST_BYTES", smallest)
    for content in (TESTS % f"S2,280,{number},Failed", f"S,N,Remarks\n320,51200\n280,{number}\n250,412000\n"):
        with pytest.raises(Refusal, match=number) as caught:
            read_columns(file(content), ["N"], [], Settings(skip_gaps=True))
        assert caught.value.line == 3


def test_stray_quotes_do_not_swallow_a_specimen():
    body = "statistics:\n  s: {method: sample, distribution: normal, data: d, values: S}"
    assert "quote" in refusal(
        body, {"d": TESTS % 'S2,280,143000,Failed,"crack\nS9,270,150000,Failed,2" long'}
    )


LOG = "Inspection log\nRig,4\nOperator,X\n\nFrom,To,Count,Lot\nyear,year,,\n"
SURVIVORS, FAILURES = "6,,166,A\n", ",2,4,A\n2,4,11,A\n4,6,19,A\n"


@pytest.mark.parametrize("parts", [(SURVIVORS, FAILURES), (FAILURES, SURVIVORS)])
def test_segments_whose_rows_have_empty_cells_are_all_read(file, parts):
    log = file("\n".join(LOG + part for part in parts))
    assert sum(map(int, read_cells(log, Settings(), "refuse").columns[2])) == 200
    assert sum(read_columns(log, [3], [], Settings()).numbers[0]) == 200


def test_a_channel_that_was_off_does_not_make_the_first_segment_a_preamble(file):
    head = "Time,Load (kN),Travel (mm)\n"
    content = head + rows("{t},{x},", slice(4)) + head + rows("{t},{x},0.5", slice(4, None))
    assert list(read_columns(file(content), [2], [], Settings()).numbers[0]) == VALUES


RECORD = "loads: {g: {method: cycles, data: d.csv, stress: {column: 2, unit: MPa}}}"


@pytest.mark.parametrize("form", ["S{i},{x}", ",{x}", "# {i},{x}"])
def test_a_title_in_the_shape_of_a_reading_is_named(form):
    assert "“Rig” on line 1" in warnings_of(calculate(RECORD, {"d.csv": "Rig,4\n" + rows(form)}), "g")
    assert "Rig" not in warnings_of(calculate(RECORD, {"d.csv": "Name,Load\nRig,4\n" + rows(form)}), "g")


def test_a_title_above_numbered_rows_is_refused():
    assert "may be a heading" in refusal(RECORD, {"d.csv": "Rig,4\n" + rows(COMMAS)})


def test_a_title_is_not_the_only_reading_above_rows_that_close_the_file(file):
    with pytest.raises(Refusal):
        read_columns(file("Rig,4\n" + rows("{x} 10:{i:02} AM")), [2], [], Settings())


SERIES = "loads: {g: {method: cycles, data: d.csv, stress: S}}"


@pytest.mark.parametrize("smallest", [0, 10**9])
@pytest.mark.parametrize(
    ("form", "last"), [(",{i},{x}", ",Total,520"), ("{i},bar,{x}", ",Mean,43"), ("A{i},bar,{x}", ",Avg,43")]
)
def test_a_summary_is_refused_in_whichever_column_its_label_stands(file, monkeypatch, form, last, smallest):
    monkeypatch.setattr(bulk, "SMALLEST_BYTES", smallest)
    with pytest.raises(Refusal, match="summary") as caught:
        read_columns(file("A,B,S\n" + rows(form) + last), ["S"], [], Settings())
    assert caught.value.line == 14


@pytest.mark.parametrize(
    ("form", "last", "named"),
    [
        ("A{i},{x},", "Mittelwert,43.3,\nStreuung,128,", "“Mittelwert” on line 14"),
        ("{i},{x},", ",520,", "“520” on line 14"),
        ("{i},{x},", "12,43,the mean", "“12” on line 14"),
        (",{i},{x}", ",Samples,12", "“Samples” on line 14"),
        ("A{i},{x},", "Spare,60,", None),
        ("A{i},{x},", "A12,43,", None),
    ],
)
def test_a_last_row_that_may_be_no_reading_is_named(form, last, named):
    head = ",No,S (MPa)\n" if form[0] == "," else "No,S (MPa),Note\n"
    warnings = warnings_of(calculate(SERIES, {"d.csv": head + rows(form) + last}), "g")
    assert named in warnings if named else not warnings


@pytest.mark.parametrize("cycles", ["N", 3])
@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("No,S (MPa),N\n,,thousands", "multiplier"),
        ("No,S (MPa),N\nof bar,,×10³", "not a known unit"),
        ("No,S (MPa),N (-)\nof bar,,reversals to failure", "multiplier"),
        ("No,S,N\nof bar,range,to failure\n,MPa,", "speaks of ranges"),
        ("R = 0.1\nNo,S (MPa),N\n1,280,90\nR = -1\nNo,S (MPa),N", "stress ratio"),
        ("No,S (MPa),N\n1,150,>9000", "if the test was stopped"),
    ],
)
def test_what_a_table_of_tests_says_beside_its_numbers_is_not_lost(head, cause, cycles):
    spec = f"statistics: {{g: {{method: sn_fit, data: d.csv, stress: 2, cycles: {cycles}}}}}"
    assert cause in refusal(spec, {"d.csv": head + "\n1,300,81\n2,260,174\n3,220,498\n4,190,1250\n"})


def test_the_range_of_a_channel_is_no_part_of_its_heading(file):
    found = read_cells(file("Time,Load\ns,kN\nRange,±10V\n" + rows(COMMAS)), Settings(), "refuse")
    assert found.headings == ("Time [s]", "Load [kN]")


def test_labview_units_reach_a_table_whose_channels_have_their_own_times(file):
    head = "Y_Unit_Label\tVolts\t\tkN\t\n***End_of_Header***\nX_Value\tGauge\tX_Value\tLoad\tComment\n"
    found = read_cells(file(LVM_TOP + head + rows("{t}\t1\t{t}\t{x}")), Settings(), "refuse")
    assert found.headings[3] == "Load [kN]"


def test_a_survey_takes_no_title_for_the_headings(file):
    found = survey(
        file("** LISTING **\n\n  TIME   12 S  X\n         SX\n" + rows("  {t:.2f}  {x}")), Settings()
    )
    assert [(column.least, column.most) for column in found.columns] == [(0, 0.22), (-150, 240)]


def test_labels_under_a_labelled_row_of_units_are_settings(file):
    found = read_columns(file("Name,S\nUnit,kN\nLength,12\n" + rows("1{i},{x}")), ["S"], [], Settings())
    assert (list(found.numbers[0]), found.outline.left_out) == (VALUES, [(3, "Length")])


def test_readings_of_1_2_3_are_not_the_numbers_of_the_columns(file):
    found = read_columns(file("A,B,S\n1,2,3\n1,4,5\n1,6,7\n"), ["S"], [], Settings())
    assert list(found.numbers[0]) == [3, 5, 7]


@pytest.mark.parametrize(
    ("titles", "warns"), [(("As welded", "Ground"), True), (("Batch 1", "Batch 2"), False)]
)
def test_tables_of_specimens_under_other_titles_are_not_pooled_in_silence(titles, warns):
    table = "Specimen,Strength (MPa)\n{0}1,412\n{0}2,398\n{0}3,431\n"
    text = "\n".join(f"{title}\n{table.format(mark)}" for title, mark in zip(titles, "AB", strict=True))
    body = "statistics: {s: {method: sample, data: d.csv, values: Strength, distribution: normal}}"
    assert ("“Ground” on line 7" in warnings_of(calculate(body, {"d.csv": text}), "s")) == warns
    assert ("other titles" in warnings_of(calculate(body, {"d.csv": text}), "s")) == warns
