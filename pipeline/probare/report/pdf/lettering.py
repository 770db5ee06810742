"""Print the text of formulas and figures a run at a time.

WeasyPrint lays out each letter of an SVG twice and draws it alone, because an SVG may place every letter.
Ours place only the first.
"""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from probare.report import fonts
from probare.report.runs import NO_BREAK

_SVG = "{http://www.w3.org/2000/svg}"
_RUN = "probare-run"
_PLAIN_GROUP = {"id", "transform", "clip-path", "width", "height", "viewBox", "font-family"}
_PLAIN_TEXT = {"x", "y", "font-size", "font-style"}
_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def mark_runs(document: Any) -> None:
    """Rename the plain texts in the drawings of a parsed page, so that `_draw_run` gets them."""
    from weasyprint.svg import TAGS

    TAGS[_RUN] = _draw_run
    for drawing in document.etree_element.iter(f"{_SVG}svg"):
        if drawing.get("font-family") == fonts.FONT_STACK and drawing.find(f".//{_SVG}style") is None:
            for text in _plain_texts(drawing):
                text.tag = _RUN


def _plain_texts(group: Element) -> Iterator[Element]:
    if all(name in _PLAIN_GROUP or "xmlns" in name for name in group.attrib):
        for child in group:
            if child.tag == f"{_SVG}g":
                yield from _plain_texts(child)
            elif child.tag == f"{_SVG}text" and _is_plain(child):
                yield child


def _is_plain(text: Element) -> bool:
    """White space may collapse, and a sign from another font may be a picture or run from the right."""
    signs = fonts.advances(fonts.ITALIC if text.get("font-style") == "italic" else fonts.REGULAR)
    return bool(
        not len(text)
        and text.attrib.keys() <= _PLAIN_TEXT
        and all(_NUMBER.fullmatch(text.get(axis, "")) for axis in "xy")
        and text.text
        and all(sign == NO_BREAK or (sign in signs and not sign.isspace()) for sign in text.text)
    )


def _style(font_config: Any, family: str, slant: str, size: float) -> Any:
    """Keep one style for each type, since Pango is set up once for each style."""
    from weasyprint.css.properties import INITIAL_VALUES
    from weasyprint.svg.text import Style

    styles = vars(font_config).setdefault("styles_of_runs", {})
    if (key := (family, slant, size)) not in styles:
        styles[key] = Style(
            INITIAL_VALUES,
            font_family=[name.strip(" '\"") for name in family.split(",")],
            font_style=slant,
            font_size=size,
            font_kerning="none",  # as the run was measured
        )
        styles[key].font_config = font_config
    return styles[key]


def _draw_run(svg: Any, node: Any, font_size: float) -> None:
    from weasyprint.draw.text import draw_first_line
    from weasyprint.matrix import Matrix
    from weasyprint.svg.text import TextBox
    from weasyprint.svg.utils import color
    from weasyprint.text.line_break import Layout

    style = _style(svg.font_config, node.get("font-family"), node.get("font-style", "normal"), font_size)
    layout = Layout(style)
    layout.set_text(node.text)
    place = Matrix(d=-1, e=float(node.get("x")), f=float(node.get("y")))
    svg.stream.set_color(color("black"))
    svg.stream.begin_text()
    draw_first_line(svg.stream, TextBox(layout, style), "none", "none", place)
    svg.stream.end_text()
