"""Check on the laid-out pages that restyled text can still be read, and that the title page keeps to itself."""

import colorsys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from weasyprint.formatting_structure import boxes

from probare.report.pdf.glyphs import font_configuration
from probare.review.verify.templates.markup import TitlePage

Colour: TypeAlias = tuple[float, ...]

_POINTS_PER_PIXEL = 0.75
_SMALLEST_TYPE, _LARGEST_TYPE = 6.0, 28.0
_SCRIPT_SCALE = 0.7
# The ratio of luminances that WCAG asks of large text.
_LEAST_CONTRAST = 3.0
_ADVERSE = frozenset({"fail", "inconclusive", "caution"})
_SIDES = ("top", "right", "bottom", "left")
_SLACK_PIXELS = 2.0
# Formulas and plots are drawn in dark inks of their own, for white paper.
_DRAWING_INK = (0.45, 0.45, 0.45)


@dataclass(frozen=True)
class _Setting:
    """This is what a box takes over from those around it."""

    ground: Colour = (1.0, 1.0, 1.0)
    adverse: bool = False
    type_scale: float = 1.0
    in_margin: bool = False


def layout_faults(document: Any, title: TitlePage, other_verdicts: Sequence[str]) -> Iterator[str]:
    """Lay out a parsed report. `other_verdicts` are the phrases that its title and heads must not hold."""
    roots = {document.etree_element, *document.etree_element}
    own = set(title.elements)
    for number, sheet in enumerate(document.render(font_config=font_configuration()).pages, 1):
        page, own_words = sheet._page_box, []
        laid_out = list(_walk(page, _Setting()))
        # A cover may push the standard title page to page 2. Anything else there could pose as the summary.
        is_title = number == 1 or (number == 2 and any(box.element in title.built_in for box, _ in laid_out))
        for box, setting in laid_out:
            is_text = isinstance(box, boxes.TextBox)
            is_own = box.element in own or (is_text and box.element in roots and not setting.in_margin)
            if is_text and (is_own or setting.in_margin):
                own_words.append(box.text)
            if is_own and number > 1 and not (is_title and box.element in title.built_in):
                yield f"the title page reaches page {number}"
            elif is_title:
                if not (is_own or setting.in_margin or box.element in roots or box.element is None):
                    yield "the title page shares its page with the report"
            elif fault := _fault(box, setting, page):
                yield f"on page {number}, {fault}"
        said = "".join("".join(own_words).casefold().split())
        for verdict in other_verdicts:
            if "".join(verdict.casefold().split()) in said:
                yield f"the {'title page' if is_title else 'running head'} gives another verdict: {verdict}"


def _walk(box: Any, around: _Setting) -> Iterator[tuple[Any, _Setting]]:
    box = getattr(box, "_box", box)  # a positioned box is wrapped in a placeholder
    setting = replace(
        around,
        ground=_painted(box, "background_color", around.ground),
        adverse=around.adverse
        or (box.element is not None and not _ADVERSE.isdisjoint(box.element.get("class", "").split())),
        in_margin=around.in_margin or isinstance(box, boxes.MarginBox),
    )
    if isinstance(box, boxes.InlineBox) and box.element_tag in ("sub", "sup"):
        setting = replace(setting, type_scale=around.type_scale * _SCRIPT_SCALE)
    yield box, setting
    for child in getattr(box, "children", ()):
        yield from _walk(child, setting)


def _fault(box: Any, setting: _Setting, page: Any) -> str | None:
    is_text = isinstance(box, boxes.TextBox) and bool(box.text.strip())
    is_drawing = isinstance(box, boxes.ReplacedBox)
    what = repr(box.text.strip()[:30]) if is_text else "a formula or a figure"
    if setting.adverse and any(map(_is_green, _colours(box, setting.ground))):
        return "a verdict other than a pass, or a warning, is shown in green"
    if _can_cover(box):
        return f"the background or border of an element <{box.element_tag}> can cover the text beside it"
    is_painted = isinstance(box, boxes.MarginBox) and _has_paint(box, 0)
    if setting.in_margin and (is_text or is_drawing or is_painted) and _intrudes(box, page):
        return "a running head reaches into the text"
    if setting.in_margin or not (is_text or is_drawing):
        return None
    inks = [_painted(box, "color", setting.ground), *[_DRAWING_INK] * is_drawing]
    if min(_contrast(ink, setting.ground) for ink in inks) < _LEAST_CONTRAST:
        return f"{what} is too faint against its background"
    size = box.style["font_size"] * _POINTS_PER_PIXEL
    if is_text and not _SMALLEST_TYPE <= size / setting.type_scale <= _LARGEST_TYPE:
        return f"{what} is set in type of {size:.2g} pt"
    if is_text and setting.type_scale == 1 and _is_cramped(box):
        return f"the lines of {what} overlap"
    left, _, right, bottom = _edges(box)
    if left < 0 or right > page.margin_width() or bottom > page.border_box_y() + page.border_height() + size:
        return f"{what} runs off the page"
    return None


def _can_cover(box: Any) -> bool:
    """Tell whether a box has paint that is laid over other text, as that of an inline or positioned box is."""
    floats = box.style["position"] == "absolute"
    if not (floats or isinstance(box, boxes.InlineBox | boxes.InlineBlockBox)):
        return False
    return _has_paint(box, _SLACK_PIXELS)


def _has_paint(box: Any, thin: float) -> bool:
    """Tell whether a box has a background, or a border that is thicker than `thin`."""
    thickest = max(getattr(box, f"border_{side}_width") for side in _SIDES)
    return bool(_colour(box, "background_color").alpha or thickest > thin)


def _is_cramped(box: Any) -> bool:
    height = box.style["line_height"]
    # The bar over a symbol is a box with a short line of its own.
    if height == "normal" or box.element.get("class") == "bar":
        return False
    return bool(
        height < 0.9 if isinstance(height, int | float) else height.value < 0.9 * box.style["font_size"]
    )


def _edges(box: Any) -> tuple[float, float, float, float]:
    left, top = box.border_box_x(), box.border_box_y()
    return left, top, left + box.border_width(), top + box.border_height()


def _intrudes(box: Any, page: Any) -> bool:
    left, top, right, bottom = _edges(box)
    x, y = page.content_box_x(), page.content_box_y()
    across, down = min(right, x + page.width) - max(left, x), min(bottom, y + page.height) - max(top, y)
    return bool(min(across, down) > _SLACK_PIXELS)


def _colour(box: Any, name: str) -> Any:
    colour = box.style[name]
    return box.style["color"] if colour == "currentcolor" else colour


def _painted(box: Any, name: str, ground: Colour) -> Colour:
    """Return the colour that a property of a box leaves on a ground."""
    colour = _colour(box, name)
    if not colour.alpha:
        return ground
    channels = colour.to("srgb").coordinates
    return tuple(
        colour.alpha * min(max(channel or 0, 0), 1) + (1 - colour.alpha) * under
        for channel, under in zip(channels, ground, strict=True)
    )


def _colours(box: Any, ground: Colour) -> list[Colour]:
    borders = [f"border_{side}_color" for side in _SIDES if box.style[f"border_{side}_width"]]
    return [ground, *(_painted(box, name, ground) for name in ("color", *borders))]


def _is_green(colour: Colour) -> bool:
    hue = 360 * colorsys.rgb_to_hsv(*colour)[0]
    return 65 <= hue <= 190 and max(colour) - min(colour) > 0.02


def _contrast(first: Colour, second: Colour) -> float:
    def luminance(colour: Colour) -> float:
        weights = zip((0.2126, 0.7152, 0.0722), colour, strict=True)
        return float(0.05 + sum(weight * channel**2.2 for weight, channel in weights))

    darker, lighter = sorted(map(luminance, (first, second)))
    return lighter / darker
