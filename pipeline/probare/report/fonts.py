"""Measure the report's fonts, which come with matplotlib, and make subsets of them for embedding."""

import base64
import io
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

# Our own family names, so that a font of the same name on the system never slips in.
FAMILY = "Probare Serif"
FALLBACK_FAMILY = "Probare Fallback"
FONT_STACK = f"'{FAMILY}', '{FALLBACK_FAMILY}', STIXGeneral, 'Times New Roman', serif"

# Every page's fonts hold these, so most pages have the same fonts, which can be cut before the page is known.
# They include the text that the style sheet generates, which the HTML does not hold.
_USUAL_SIGNS = (
    "".join(map(chr, [*range(32, 127), *range(ord("α"), ord("ω") + 1)])) + "\u00a0•–—‘’“”…°±·×−′√∞≈≠≤≥∑µé"
)


@dataclass(frozen=True)
class Face:
    file: str
    family: str = FAMILY
    italic: bool = False
    bold: bool = False

    @property
    def path(self) -> Path:
        package = find_spec("matplotlib")
        assert package is not None and package.origin is not None
        return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / self.file


REGULAR = Face("STIXGeneral.ttf")
ITALIC = Face("STIXGeneralItalic.ttf", italic=True)
FALLBACK = Face("DejaVuSans.ttf", FALLBACK_FAMILY)
FACES = (
    REGULAR,
    ITALIC,
    Face("STIXGeneralBol.ttf", bold=True),
    Face("STIXGeneralBolIta.ttf", italic=True, bold=True),
    FALLBACK,
)
MEASURED: dict[Face, dict[str, float]] = {}


def _opened(face: Face) -> Any:
    from fontTools.ttLib import TTFont

    return TTFont(io.BytesIO(face.path.read_bytes()), lazy=True, recalcTimestamp=False, recalcBBoxes=False)


def advances(face: Face) -> dict[str, float]:
    """Return each character's width in ems."""
    if face not in MEASURED:
        font = _opened(face)
        metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
        MEASURED[face] = {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}
    return MEASURED[face]


def measured() -> dict[Face, dict[str, float]]:
    """Measure the faces of formulas, for another process to add to its own `MEASURED`."""
    return {face: advances(face) for face in (REGULAR, ITALIC)}


def text_width(text: str, *, italic: bool = False) -> float:
    """Measure text in ems. A character that none of our fonts has is taken to be one em wide."""
    widths = advances(ITALIC if italic else REGULAR)
    return sum(widths[char] if char in widths else advances(FALLBACK).get(char, 1.0) for char in text)


def face_rules(signs: frozenset[str]) -> str:
    """Write the CSS that embeds the fonts for these signs."""
    written = "".join(sign for sign in signs if sign >= " ") + _USUAL_SIGNS
    # A style sheet may change the case of any text, and a missing letter would come from a system font.
    characters = frozenset(written + written.upper() + written.lower())
    missing = set(written) - advances(REGULAR).keys()
    rules = []
    for face in (face for face in FACES if face != FALLBACK or missing):
        font = base64.b64encode(subset(face, characters)).decode()
        style, weight = "italic" if face.italic else "normal", "bold" if face.bold else "normal"
        rules.append(
            f"@font-face{{font-family:'{face.family}';font-style:{style};font-weight:{weight};"
            f"src:url(data:font/ttf;base64,{font})}}"
        )
    return "".join(rules)


@lru_cache(maxsize=2 * len(FACES))
def subset(face: Face, characters: frozenset[str]) -> bytes:
    from fontTools.subset import Options, Subsetter

    options = Options(layout_features=["kern"], hinting=False, notdef_outline=True)
    options.drop_tables += ["FFTM", "MATH", "GSUB"]
    font, subsetter, stream = _opened(face), Subsetter(options), io.BytesIO()
    subsetter.populate(unicodes=sorted(map(ord, characters)))
    # To prune the names itself, the subsetter would search every kerning pair for one.
    names = font["name"]
    names.names = [name for name in names.names if name.nameID in options.name_IDs and name.isUnicode()]
    del font["name"]
    subsetter.subset(font)
    font["name"] = names
    font.save(stream)
    return stream.getvalue()
