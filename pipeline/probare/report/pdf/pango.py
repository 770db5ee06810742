"""WeasyPrint needs Pango from the system. `python -m probare.report.pdf.pango` says if it is missing."""

import contextlib
import ctypes
import io
import sys
from typing import Any

from probare.errors import CalculationError

REMEDY = (
    "install Pango. Debian or Ubuntu: sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
    "libharfbuzz-subset0. Fedora: sudo dnf install pango. macOS: brew install pango. "
    "Windows: install MSYS2, then pacman -S mingw-w64-x86_64-pango. Or build with --no-pdf"
)


def load_weasyprint() -> Any:
    try:
        # WeasyPrint prints advice of its own when a library is missing.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        cause = f"the PDF needs a system library: {str(error).split(':')[0]}"
        raise CalculationError("", cause, REMEDY) from None
    return weasyprint


def installed_pango() -> int:
    """Return Pango's version as a number, or 0 if unknown, without the delay of loading WeasyPrint."""
    for name in ("libpango-1.0.so.0", "libpango-1.0.dylib", "libpango-1.0-0.dll"):
        with contextlib.suppress(OSError):
            return int(ctypes.CDLL(name).pango_version())
    return 0


def skip_library_search() -> None:
    """Spare this process the compiler and the linker, which are asked for each name that a library has elsewhere.

    On Linux WeasyPrint goes on to the libraries' own names, and those need no search.
    """
    import ctypes.util

    if sys.platform == "linux" and installed_pango():
        vars(ctypes.util)["find_library"] = lambda name: None


def pango_version() -> str:
    load_weasyprint()
    from weasyprint.text.ffi import pango

    number = pango.pango_version()
    return f"{number // 10000}.{number // 100 % 100}.{number % 100}"


if __name__ == "__main__":
    try:
        load_weasyprint()
    except CalculationError as missing:
        sys.exit(str(missing))
