"""Spare WeasyPrint the styles that no box of a page will use.

Its default style sheet gives every element six pseudo-elements, for list markers and footnotes. In a long
report their styles took half of the memory.
"""

import copy
import re
from typing import Any

# A company's style sheet may ask for the pseudo-elements, also in a linked file or through an escape.
_MAY_NEED_ALL = re.compile(r"note\b(?!\s*[{,])|list-item|@import|\\[0-9a-z]", re.IGNORECASE)
_OF_EVERY_ELEMENT = frozenset(
    {"marker", "footnote-call", "footnote-marker", "note-call", "note-marker", "note-callback"}
)
# WeasyPrint would make boxes of what a drawing holds, and then throw them away.
_NO_BOXES_IN_DRAWINGS = "svg > * { display: none }"


def lighten_default_styles(document: Any) -> None:
    """Give a parsed page a default style sheet that leads to the same boxes with less work."""
    from weasyprint import CSS

    (default,) = document._ua_stylesheets()
    sheets = [default if _may_need_all(document) else _lean(default), CSS(string=_NO_BOXES_IN_DRAWINGS)]
    document._ua_stylesheets = lambda forms=False: sheets


def _may_need_all(document: Any) -> bool:
    return any(
        element.tag == "link"
        or _MAY_NEED_ALL.search(element.get("style", ""))
        or (str(element.tag).endswith("style") and _MAY_NEED_ALL.search("".join(element.itertext())))
        for element in document.etree_element.iter()
    )


def _lean(sheet: Any) -> Any:
    lean = copy.copy(sheet)
    matcher = lean.matcher = copy.copy(sheet.matcher)
    # A rule is its test, specificity, order, pseudo-element and declarations.
    markers = [rule for rule in matcher.other_selectors if rule[3] == "marker"]
    matcher.other_selectors = [rule for rule in matcher.other_selectors if rule[3] not in _OF_EVERY_ELEMENT]
    by_tag = matcher.lower_local_name_selectors
    matcher.lower_local_name_selectors = by_tag | {"li": by_tag["li"] + markers}
    return lean
