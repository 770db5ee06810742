"""What every layout adds to a section, and what it leaves out."""

import re

import pytest

from pages import report_of, words_of
from probare.formula.quantity import Quantity
from probare.formula.units import Unit
from probare.report.document.model import NumberedEquation
from probare.report.document.shortening import folded
from probare.report.language import Language
from probare.worksheet.items import Column, Rounded, Table
from support import BEAM, RECORD, outcome_of

MEMBERS = """
parameters:
  k: 3
  R: {distribution: normal, mean: = 2 * k, std: = k / 6}
  S: {distribution: normal, mean: 2, std: 0.5}
reliability:
  a: {method: limit_state, g: R - S, solver: moments}
  b: {method: limit_state, g: R - 2 * S, solver: moments}
  c: {method: limit_state, g: R - 2.5 * S, solver: monte_carlo, samples: 2000}
"""


@pytest.fixture(scope="module")
def members():
    return outcome_of(MEMBERS)


@pytest.mark.parametrize("layout", ["plain", "gost"])
def test_each_table_and_figure_is_referred_to_before_it_stands(layout):
    spec = BEAM.replace("revision: A}", f"layout: {layout}}}\nstructure: {{drawing: d.svg}}")
    drawing = {"d.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="2"/>'}
    words = words_of(outcome_of(spec, RECORD | drawing))
    captions = list(re.finditer(r"(Table|Figure) (\d+\.\d+) —", words))
    assert {caption[1] for caption in captions} == {"Table", "Figure"}
    for caption in captions:
        mention = rf"{caption[1].lower()}s? (\d+\.\d+(,| and) )*{re.escape(caption[2])}\b"
        assert re.search(mention, words[: caption.start()]), caption[0]


def left_sides(elements):
    return [each.sides[0].name for each in elements if isinstance(each, NumberedEquation)]


def test_a_variables_field_has_a_left_side(members):
    assert left_sides(report_of(members).chapters[0].elements) == ["mu_R", "sigma_R"]


def test_a_left_side_takes_no_symbol_of_another_value():
    spec = "parameters:\n  mu_R: 3\n  R: {distribution: normal, mean: = 2 * mu_R, std: 1}"
    assert left_sides(report_of(outcome_of(spec)).chapters[0].elements) == ["mu_R_1"]


def test_each_field_of_a_block_has_a_left_side_of_its_own():
    spec = "checks:\n  c: {method: requirement, value: = 2 * 3, at_most: = 4 + 5}"
    (section,) = report_of(outcome_of(spec)).chapters[-1].sections
    names = left_sides(section.elements)
    assert len(set(names)) == len(names) >= 2


def test_theory_is_given_once_but_another_solver_has_its_own(members):
    words = words_of(members)
    assert words.count("replaced by its tangent plane") == 1
    assert words.count("theory and notation of section 2.1") == 1
    assert words.count("Failure occurs when") == 2
    assert words.count("The variables are independent") == 3


def test_the_automatic_solver_is_explained_once_and_each_section_keeps_its_own_figures():
    words = words_of(outcome_of(re.sub(r", solver: [^}]*", "", MEMBERS).replace("2.5 * S", "1.5 * S")))
    assert words.count("sought by a pilot sample") == 1
    assert words.count("Normal densities in the mixture") == 3


def test_the_variables_of_the_input_data_are_tabulated_once(members):
    words = words_of(members)
    assert words.count("— Random variables") == 1
    assert words.count("as in the input data: R, S.") == 3


def test_a_table_of_one_row_becomes_a_line_with_its_units():
    newtons = Unit((("kN", 1.0),))
    columns = (Column("Name"), Column("N", newtons), Column("V", newtons), Column("M", newtons))
    row = ("tie", 2.5, Quantity.of(300, "N"), Rounded(1.234, 2))
    line, kept = folded([Table("t", "Forces", columns, rows) for rows in ((row,), (row, row))], {})
    assert Language("en").text(line.text) == "Forces. Name: tie; N: 2.5 kN; V: 0.3 kN; M: 1.2 kN."
    assert isinstance(kept, Table)


@pytest.mark.parametrize(("written", "is_whole"), [("202.6501875 kN", True), ("= 405.300375 kN / 2", False)])
def test_only_a_typed_value_keeps_all_its_digits(written, is_whole):
    outcome = outcome_of(f"checks:\n  c: {{method: requirement, value: 1 kN, at_most: {written}}}")
    assert ("202.6501875" in words_of(outcome)) == is_whole
