"""Write the dots and page numbers of the contents once the pages are laid out.

WeasyPrint would lay the contents out up to three times to learn the numbers, and make a box of every other dot.
"""

import re
from typing import Any
from urllib.parse import unquote

_BY_WEASYPRINT = 'content: leader(". . ") target-counter(attr(href), page)'
_ROOM = "\u00a0\u00a0000"
# A company's style sheet may number the pages in its own way, also in a linked file or through an escape.
_MAY_RENUMBER = re.compile(r"counter-(reset|set|increment)|@import|\\[0-9a-z]", re.IGNORECASE)


def leave_room_for_numbers(document: Any) -> None:
    """Change the style sheet of a parsed page, so that each entry of the contents ends in a stand-in."""
    root = document.etree_element
    sheets = list(root.iter("style"))
    if root.find(".//link") is None and not any(_MAY_RENUMBER.search(sheet.text or "") for sheet in sheets):
        for sheet in sheets:
            sheet.text = (sheet.text or "").replace(
                _BY_WEASYPRINT, f'content: "{_ROOM}"; white-space: nowrap', 1
            )


def write_numbers(pages: list[Any]) -> None:
    numbers: dict[str, int] = {}
    for number, page in enumerate(pages, 1):
        numbers |= {anchor: number for anchor in page.anchors if anchor not in numbers}
    for page in pages:
        _write_in(page._page_box, 0.0, numbers)


def _write_in(box: Any, right: float, numbers: dict[str, int]) -> None:
    """`right` is the edge of the block that holds the box."""
    from weasyprint.formatting_structure.boxes import BlockContainerBox

    box = getattr(box, "_box", box)  # a positioned box is wrapped in a placeholder
    if isinstance(box, BlockContainerBox):
        right = box.content_box_x() + box.width
    for child in box.children:
        if getattr(child, "text", "") == _ROOM and child.element_tag.endswith("::after"):
            _write(child, right, str(numbers.get(unquote(child.element.get("href", "")[1:]), "")))
        elif child.children:
            _write_in(child, right, numbers)


def _write(box: Any, right: float, number: str) -> None:
    from weasyprint.text.line_break import split_first_line

    def line(text: str) -> tuple[Any, float]:
        layout, _, _, width, _, _ = split_first_line(text, box.style, None, None, 0)
        return layout, width

    dots = int((right - box.position_x - line(f"  {number}")[1]) / line(". ")[1])
    box.text = f"{'. ' * dots} {number}"
    box.pango_layout, box.width = line(box.text)
    box.position_x = right - box.width
