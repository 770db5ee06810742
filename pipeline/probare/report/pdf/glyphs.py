"""See that every sign in the text is printed as itself, or that the build stops."""

import shutil
import tempfile
import weakref
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from probare.errors import Refusal

# A sign that a bold face lacks comes from a regular one, which fontconfig then calls bold. WeasyPrint tells
# fonts apart by that name alone, so it would look the glyph up in the real bold face, and print a blank
# or another sign. It draws no false bold anyway, so this rule gives the face its true weight back.
_NO_FALSE_BOLD = b"""<?xml version="1.0"?>
<fontconfig><match target="font">
  <test name="embolden"><bool>true</bool></test>
  <edit name="embolden" mode="assign"><bool>false</bool></edit>
  <edit name="weight" mode="assign"><const>regular</const></edit>
</match></fontconfig>"""
_MOST_SIGNS_NAMED = 5


class MissingSigns(Refusal):
    """The text holds signs that no font has, the system's included."""

    def __init__(self, signs: Iterable[str]) -> None:
        self.signs = tuple(dict.fromkeys(signs))
        named = ", ".join(f"{sign!r} (U+{ord(sign):04X})" for sign in self.signs[:_MOST_SIGNS_NAMED])
        more = len(self.signs) - _MOST_SIGNS_NAMED
        super().__init__(
            f"no font on this computer can print {named}{f' and {more} more' if more > 0 else ''}",
            "write it with other signs, or install a font that has them, such as one of the Noto fonts",
        )


def font_configuration() -> Any:
    from weasyprint.text.ffi import fontconfig
    from weasyprint.text.fonts import FontConfiguration

    configuration = FontConfiguration()
    fontconfig.FcConfigParseAndLoadFromMemory(configuration._config, _NO_FALSE_BOLD, True)
    # WeasyPrint leaves its own folder of fonts behind unless the configuration is collected before the exit.
    configuration._folder = Path(tempfile.mkdtemp(prefix="weasyprint-"))
    weakref.finalize(configuration, shutil.rmtree, configuration._folder, ignore_errors=True)
    return configuration


def refuse_missing_signs(document: Any) -> None:
    """Raise MissingSigns if WeasyPrint drew a blank for any sign of a document."""
    if codes := sorted(code for font in document.fonts.values() for code in font.missing):
        raise MissingSigns(map(chr, codes))
