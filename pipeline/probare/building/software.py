"""List the versions of the programs that decide a report's bytes."""

import hashlib
import math
import sys
from functools import cache
from importlib.metadata import version

from probare.report.pdf.pango import installed_pango, pango_version
from probare.version import VERSION

_CALCULATING = ("numpy", "scipy", "pint")
_TYPESETTING = ("matplotlib", "weasyprint", "fonttools")


def versions(*, pdf: bool) -> dict[str, str]:
    found = {"probare": VERSION} | {name: version(name) for name in _CALCULATING + _TYPESETTING * pdf}
    found |= {"python": f"{sys.version_info.major}.{sys.version_info.minor}", "arithmetic": _arithmetic()}
    if pdf:
        found["pango"] = _pango()
    return found


def _pango() -> str:
    """Ask the library itself if it can be found, so as not to wait for WeasyPrint."""
    number = installed_pango()
    return f"{number // 10000}.{number // 100 % 100}.{number % 100}" if number else pango_version()


@cache
def _arithmetic() -> str:
    """Return a code that tells apart machines whose arithmetic rounds differently.

    numpy, BLAS and the C library choose their routines by processor, and these differ in the last bit.
    A fit magnifies that to about 1e-7, and a sampler, if it tips a rounding, to its whole scatter.
    """
    import numpy as np

    x = np.arange(1, 4097) / 411
    matrix = np.sin(x[:2501] ** 2).reshape(41, 61)
    square = matrix @ matrix.T
    probes = [np.exp(x), np.log(x), np.log1p(x), np.expm1(x), x**0.37]
    probes += [
        square,
        matrix @ x[:61],
        x[:41] @ matrix,
        np.linalg.solve(square, x[:41]),
        np.linalg.eigh(square)[1],
    ]
    probes += [np.array([math.exp(v), math.log(v), math.erfc(v), v**0.37]) for v in x[::4].tolist()]
    return hashlib.sha256(b"".join(probe.tobytes() for probe in probes)).hexdigest()[:8]
