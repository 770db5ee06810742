"""Reading in bulk gives what reading row by row does, wherever a file is cut into pieces."""

import threading

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from probare.errors import Refusal
from probare.numerics import threads
from probare.spec.data import bulk, stretches, text_rows
from probare.spec.data.reader import Settings
from probare.spec.data.row_by_row import RowReader
from probare.spec.data.selection import select_rows
from probare.spec.files import snapshot

HEAD = "Points:|6\nt|S\ns|kN"
TOP = [HEAD, *(f"0.{i}|{i}.5" for i in range(6))]
SOUND = ["1.5|2.25", "2|-3", "3|-0", "4|1e3", "5|-7999", '"6"|7', "", " ", "# note", HEAD, "t|S"]
FAULTY = [
    "5",
    "5|6|7",
    "8|NaN",
    "8|",
    "|4",
    "+|4",
    "9|1_0",
    "9|1,5.5",
    "9|1e999",
    '1|"2',
    "1|2\r3|4",
    "\ufeff1|2",
]
FAULTY += ["t|F", "s|N", "Total|9", "Gain|2", "It ends here", "1st|5", "1 \x1a", "|Total"]
# Each is a way to write the line "a|b".
STYLES = {
    "commas": lambda line: line.replace("|", ","),
    "tabs": lambda line: line.replace("|", "\t"),
    "decimal commas": lambda line: line.replace("|", ";").replace(".", ","),
    "spaces": lambda line: line.replace("|", " "),
    "aligned": lambda line: "".join(cell.rjust(9) for cell in line.split("|")) + " ",
}
FORMS = {
    "style": st.sampled_from(list(STYLES)),
    "ending": st.sampled_from(["\n", "\r\n"]),
    "encoding": st.sampled_from(["utf-8", "utf-8-sig"]),
    "closing": st.sampled_from(["", "\n", "\n\n", "\nEnd of the record", "\n\nSamples|12\n"]),
    "piece": st.integers(1, 120),
}


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "d"

    def written(lines, style, ending, encoding, closing):
        text = "\n".join([*TOP, *lines]) + closing
        styled = (line and STYLES[style](line) for line in text.split("\n"))
        path.write_bytes(ending.join(styled).encode(encoding))
        return snapshot("d", path)

    return written


def reading(file, piece=None, *, skip=False, only_in_bulk=False):
    with pytest.MonkeyPatch.context() as patch:
        # As in a long file, the layout is found before the odd lines are seen.
        patch.setattr(text_rows, "SAMPLE_ROWS", 9)
        if piece:
            patch.setattr(bulk, "SMALLEST_BYTES", 0)
            patch.setattr(stretches, "CHUNK_BYTES", piece)
        if only_in_bulk:
            patch.delattr(RowReader, "read")
        try:
            selection = select_rows(file, ["S"], [], Settings(skip_gaps=skip), {}, [-7999])
        except Refusal as refused:
            return refused.cause, refused.hint, refused.line
    found = selection.columns
    lines = list(found.lines), found.gap_lines, list(selection.lost_lines)
    return repr(found.numbers[0].tolist()), lines, found.blank_rows, found.outline


@settings(max_examples=60)
@given(lines=st.lists(st.sampled_from(SOUND), max_size=8), **FORMS)
def test_a_sound_file_stays_in_bulk(write, lines, piece, **form):
    file = write([*lines, "9|9"], **form)
    assert reading(file, piece, only_in_bulk=True) == reading(file)


@settings(max_examples=150)
@given(
    before=st.lists(st.sampled_from(SOUND), max_size=3),
    fault=st.sampled_from(FAULTY),
    after=st.lists(st.sampled_from(SOUND), max_size=3),
    skip=st.booleans(),
    **FORMS,
)
@example(
    before=[],
    fault="+|4",
    after=[HEAD, "2|3"],
    skip=False,
    style="tabs",
    ending="\n",
    encoding="utf-8",
    closing="",
    piece=50,
)
def test_a_fault_has_the_same_outcome(write, before, fault, after, skip, piece, **form):
    file = write([*before, fault, *after], **form)
    assert reading(file, piece, skip=skip) == reading(file, skip=skip)


def test_threads_keep_the_order_of_their_work(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 2)
    second_is_done = threading.Event()

    def work(number):
        assert number or second_is_done.wait(60)
        second_is_done.set()
        return number

    assert list(threads.in_threads(work, range(9))) == list(range(9))
