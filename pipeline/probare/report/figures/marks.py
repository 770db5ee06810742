"""Write the lines, areas and markers of a plot as SVG paths. Points are the columns of an array, in pt."""

import numpy as np

from probare.numerics.arrays import Array
from probare.worksheet.figures import Band, Bars, Line, Points, Rule

_COLOURS = ("#17365d", "#b3401f", "#3c3c3c", "#2b7a4b", "#7a4b96", "#a07a10", "#1f8a9e")
# In widths of the line.
_DASHES = ((), (5, 2), (6, 2, 1, 2), (1, 1.5), (9, 2), (4, 1, 1, 1, 1, 1))
_FILL_OPACITIES = (0.3, 0.55, 0.12)
_RADIUS = 1.9
# Four cubic curves with their handles at this share of the radius make a circle.
_HANDLE = 0.5523
_CIRCLE = [(1, 0)] + [
    (x * cos - y * sin, x * sin + y * cos)
    for cos, sin in ((1, 0), (0, 1), (-1, 0), (0, -1))
    for x, y in ((1, _HANDLE), (_HANDLE, 1), (0, 1))
]
_MARKERS = (
    ("C", _CIRCLE),
    ("L", [(-1, -1), (1, -1), (1, 1), (-1, 1)]),
    ("L", [(0, -1), (1, 1), (-1, 1)]),
    ("L", [(0, -1.414), (1.414, 0), (0, 1.414), (-1.414, 0)]),
    ("L", [(0, 1), (-1, -1), (1, -1)]),
)
# WeasyPrint pays for each element, but reads a path in a time that grows as the square of its length.
_MARKERS_IN_A_PATH = 50


def unbroken(points: Array) -> list[Array]:
    """Split points at those that have no place, which are left out."""
    placed = np.concatenate([[False], np.isfinite(points).all(axis=0), [False]])
    return [points[:, start:end] for start, end in np.flatnonzero(np.diff(placed)).reshape(-1, 2)]


def line(layer: Line | Rule, points: Array) -> str:
    width = 0.9 if isinstance(layer, Rule) else 0.45 if layer.thin else 1.3
    dashes = ",".join(f"{length * width:g}" for length in _DASHES[layer.style % len(_DASHES)])
    ends = f"stroke-dasharray: {dashes}" if dashes else "stroke-linecap: square"
    style = f"fill: none; stroke: {_colour(layer)}; stroke-width: {width}; stroke-linejoin: round; {ends}"
    return _path("".join(_through(part) for part in unbroken(points) if part.shape[1] > 1), style)


def area(layer: Bars | Band, outlines: list[Array]) -> str:
    opacity = _FILL_OPACITIES[layer.style % len(_FILL_OPACITIES)] * (0.6 if isinstance(layer, Band) else 1)
    edge = f"; stroke: {_colour(layer)}; stroke-width: 0.5" if isinstance(layer, Bars) else ""
    return _path(_polygons(outlines), f"fill: {_colour(layer)}; fill-opacity: {opacity:g}{edge}")


def shaded(shares: Array, outlines: list[Array]) -> str:
    """Fill each outline with a shade, from the lightest at a share of 0 to the darkest at 1."""
    darkest = np.array(list(bytes.fromhex(_COLOURS[0][1:])))
    by_colour: dict[str, list[Array]] = {}
    for share, outline in zip(shares, outlines, strict=True):
        levels = np.round(255 - (0.15 + 0.85 * share) * (255 - darkest)).astype(np.uint8)
        by_colour.setdefault(levels.tobytes().hex(), []).append(outline)
    return "".join(_path(_polygons(alike), f"fill: #{colour}") for colour, alike in by_colour.items())


def markers(layer: Points, points: Array) -> str:
    command, corners = _MARKERS[layer.style % len(_MARKERS)]
    shape, colour = _RADIUS * np.transpose(corners), _colour(layer)
    drawn = [_through(shape + at[:, None], command) + "Z" for at in points.T if np.isfinite(at).all()]
    style = f"fill: {'#ffffff' if layer.hollow else colour}; stroke: {colour}; stroke-width: 0.7"
    starts = range(0, len(drawn), _MARKERS_IN_A_PATH)
    return "".join(_path("".join(drawn[start : start + _MARKERS_IN_A_PATH]), style) for start in starts)


def _colour(layer: Line | Points | Bars | Band | Rule) -> str:
    return _COLOURS[layer.style % len(_COLOURS)]


def _polygons(outlines: list[Array]) -> str:
    return "".join(
        _through(outline) + "Z" for outline in outlines if outline.size and np.isfinite(outline).all()
    )


def _through(points: Array, command: str = "L") -> str:
    first, *others = (f"{x:.2f} {y:.2f}" for x, y in points.T.tolist())
    return f"M{first}{command}{' '.join(others)}"


def _path(data: str, style: str) -> str:
    return f'<path d="{data}" style="{style}"/>' if data else ""
