"""Draw a Plot as SVG: lay out its frame, labels and legend, and place its data for `marks.py`."""

import hashlib
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from probare.numerics.arrays import Array
from probare.numerics.thinning import outline_indices
from probare.report.figures import marks
from probare.report.figures.scales import Ruling, on_paper, ruling
from probare.report.formulas import boxes
from probare.report.language import Language
from probare.report.runs import Run
from probare.worksheet.figures import Axis, Band, Bars, Layer, Line, Matrix, Plot, Points, Rule
from probare.worksheet.items import Joined

POINTS_PER_MM = 72 / 25.4
WIDTH = 165 * POINTS_PER_MM
_SIZE = 9.0
_LEGEND_ROW = 12.0
_KEY_WIDTH = 26.0
# Areas lie beneath lines, and lines beneath markers.
_LEVELS = {Band: 0, Bars: 0, Matrix: 0, Line: 1, Rule: 1, Points: 2}


def plot_svg(plot: Plot, language: Language, name: str) -> str:
    """Draw a plot. `name` must be unique in the report, because the SVG's ids are derived from it."""
    return _Drawing(plot, language).svg(f"frame-{hashlib.sha256(name.encode()).hexdigest()[:10]}")


class _Drawing:
    def __init__(self, plot: Plot, language: Language) -> None:
        self.plot, self.language = plot, language
        self.texts: list[str] = []
        spans = [self.span(layer) for layer in plot.layers]
        self.x = ruling(plot.x, [x for x, _ in spans], 8, language)
        self.y = ruling(plot.y, [y for _, y in spans], max(3, round(plot.height / 10)), language)
        self.y_labels = [boxes.fitted(runs, _SIZE, 150) for _, runs in self.y.ticks]
        self.left = max((label.width for label in self.y_labels), default=0) + 22
        self.right, self.top = WIDTH - 14, 6.0
        self.bottom = plot.height * POINTS_PER_MM - 30
        self.legend = self.legend_places()
        self.height = (
            self.bottom + 30 + _LEGEND_ROW * max((row + 1.2 for _, _, _, row in self.legend), default=0)
        )

    def span(self, layer: Layer) -> tuple[Array, Array]:
        """Return the positions that the axes must cover for this layer."""
        x: Any
        y: Any
        match layer:
            case Line() | Points():
                x, y = layer.x, layer.y
            case Band():
                x, y = layer.x, [*layer.lower, *layer.upper]
            case Bars():
                x, y = [*layer.starts, *layer.ends], [0, *layer.heights]
                x, y = (y, x) if layer.horizontal else (x, y)
            case Rule():
                x, y = ([layer.at], []) if layer.axis == "x" else ([], [layer.at])
            case Matrix():
                x, y = layer.x_edges, layer.y_edges
        return on_paper(self.plot.x, x), on_paper(self.plot.y, y)

    def legend_places(self) -> list[tuple[Layer, boxes.Box, float, int]]:
        """The legend flows beneath the plot, where it cannot hide data."""
        places: list[tuple[Layer, boxes.Box, float, int]] = []
        start = min(self.left, 50)
        x, row = start, 0
        for layer in self.plot.layers:
            if layer.label == "":
                continue
            label = layer.label
            if isinstance(layer, Matrix) and (counts := layer.counts[layer.counts > 0]).size:
                ends = tuple(sorted({float(counts.min()), float(counts.max())}))
                label = Joined((label, ": ", Joined(ends, " … ")), "")
            text = boxes.fitted(self.language.runs(label), _SIZE, WIDTH - start - _KEY_WIDTH)
            if x > start and x + _KEY_WIDTH + text.width > WIDTH:
                x, row = start, row + 1
            places.append((layer, text, x, row))
            x += _KEY_WIDTH + text.width + 14
        return places

    def svg(self, clip_id: str) -> str:
        data = "".join(map(self.drawn, sorted(self.plot.layers, key=lambda layer: _LEVELS[type(layer)])))
        keys = "".join(self.key(*place) for place in self.legend)
        self.label_axes()
        left, top, right, bottom = self.left, self.top, self.right, self.bottom
        inside = f'<path d="M{left:.2f} {top}H{right:.2f}V{bottom:.2f}H{left:.2f}Z"/>'
        clipped = f'<defs><clipPath id="{clip_id}">{inside}</clipPath></defs><g clip-path="url(#{clip_id})">{data}</g>'
        size = f'width="{right - left:.2f}" height="{bottom - top:.2f}"'
        frame = f'<rect x="{left:.2f}" y="{top}" {size} fill="none" stroke="#333" stroke-width="0.6"/>'
        return boxes.svg(WIDTH, self.height, f"{self.grid()}{clipped}{keys}{frame}{''.join(self.texts)}")

    def page_x(self, at: Any) -> Any:
        return self.left + _share(self.x, at) * (self.right - self.left)

    def page_y(self, at: Any) -> Any:
        return self.bottom - _share(self.y, at) * (self.bottom - self.top)

    def grid(self) -> str:
        def lines(xs: Iterable[float], ys: Iterable[float], colour: str) -> str:
            path = "".join(f"M{self.page_x(x):.2f} {self.top}V{self.bottom:.2f}" for x in xs)
            path += "".join(f"M{self.left:.2f} {self.page_y(y):.2f}H{self.right:.2f}" for y in ys)
            return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="0.4"/>' if path else ""

        main = lines((at for at, _ in self.x.ticks), (at for at, _ in self.y.ticks), "#c8c8c8")
        return lines(self.x.fine, self.y.fine, "#e8e8e8") + main

    def label_axes(self) -> None:
        taken = -np.inf
        for at, runs in sorted(self.x.ticks, key=lambda tick: tick[0]):
            label = boxes.fitted(runs, _SIZE, max(45, (self.right - self.left) / len(self.x.ticks)))
            start = min(self.page_x(at) - label.width / 2, WIDTH - label.width)
            if start > taken + 2:
                self.texts.append(boxes.placed(label, start, self.bottom + 11.5))
                taken = start + label.width
        for (at, _), label in zip(self.y.ticks, self.y_labels, strict=True):
            self.texts.append(boxes.placed(label, self.left - 4 - label.width, self.page_y(at) + 3))
        title = boxes.fitted(self.title(self.plot.x), _SIZE + 0.5, self.right - self.left)
        self.texts.append(boxes.placed(title, (self.left + self.right - title.width) / 2, self.bottom + 25))
        title = boxes.fitted(self.title(self.plot.y), _SIZE + 0.5, self.bottom + 25)
        middle = max((self.top + self.bottom + title.width) / 2, title.width)
        self.texts.append(boxes.placed(title, 10, middle, 90))

    def title(self, axis: Axis) -> list[Run]:
        return self.language.runs(
            Joined((axis.label, ", ", axis.unit), "") if axis.unit.factors else axis.label
        )

    def across(self, values: Any) -> Array:
        return np.asarray(self.page_x(_near(self.x, on_paper(self.plot.x, values))))

    def up(self, values: Any) -> Array:
        return np.asarray(self.page_y(_near(self.y, on_paper(self.plot.y, values))))

    def drawn(self, layer: Layer) -> str:
        match layer:
            case Line():
                x, y = self.across(layer.x), self.up(layer.y)
                kept = outline_indices(np.where(np.isnan(x), np.nan, y), 700)
                return marks.line(layer, np.array([x[kept], y[kept]]))
            case Points():
                return marks.markers(layer, self.distinct(self.across(layer.x), self.up(layer.y)))
            case Band():
                lower = np.nan_to_num(self.up(layer.lower), nan=self.bottom)
                parts = marks.unbroken(np.array([self.across(layer.x), lower, self.up(layer.upper)]))
                return marks.area(layer, [np.hstack([part[:2], part[::2, ::-1]]) for part in parts])
            case Bars():
                return marks.area(layer, [self.outline_of(layer)])
            case Rule() if layer.axis == "x":
                return marks.line(layer, np.array([self.across([layer.at] * 2), [self.bottom, self.top]]))
            case Rule():
                return marks.line(layer, np.array([[self.left, self.right], self.up([layer.at] * 2)]))
            case Matrix():
                x, y = self.across(layer.x_edges), self.up(layer.y_edges)
                cells = [_box(*x[i : i + 2], *y[j : j + 2]) for i, j in np.argwhere(layer.counts > 0)]
                return marks.shaded(_shares_of_range(np.log(layer.counts[layer.counts > 0])), cells)

    def outline_of(self, bars: Bars) -> Array:
        """Bars rise from zero, or from the frame if their scale has no zero."""
        along, rising = (self.up, self.across) if bars.horizontal else (self.across, self.up)
        base = np.nan_to_num(rising(0), nan=self.left if bars.horizontal else self.bottom)[0]
        outline = [
            corner
            for a, b, h in zip(along(bars.starts), along(bars.ends), rising(bars.heights), strict=True)
            if np.isfinite(a + b + h)
            for corner in ((a, base), (a, h), (b, h), (b, base))
        ]
        corners = np.array(outline).reshape(-1, 2).T
        return corners[::-1] if bars.horizontal else corners

    def distinct(self, x: Array, y: Array) -> Array:
        """Keep only one of any markers that would print on top of each other."""
        points = np.array([x, y])
        if len(x) <= 300:
            return points
        shares = (points.T - (self.left, self.bottom)) / (self.right - self.left, self.top - self.bottom)
        places = np.nan_to_num(np.round(shares * (250, 100)), nan=np.inf)
        return points[:, np.sort(np.unique(places, axis=0, return_index=True)[1])]

    def key(self, layer: Layer, text: boxes.Box, x: float, row: int) -> str:
        """Draw a layer's sample in the legend, and set its name beside it."""
        y, end = self.bottom + 37 + row * _LEGEND_ROW, x + _KEY_WIDTH - 5
        self.texts.append(boxes.placed(text, x + _KEY_WIDTH, y + 3))
        match layer:
            case Matrix():
                steps = [_box(*edges, y - 3.5, y + 3.5) for edges in pairwise(np.linspace(x, end, 5))]
                return marks.shaded(np.linspace(0, 1, 4), steps)
            case Bars() | Band():
                return marks.area(layer, [_box(x, end, y - 3.5, y + 3.5)])
            case Points():
                return marks.markers(layer, np.array([[(x + end) / 2], [y]]))
            case Line() | Rule():
                return marks.line(layer, np.array([[x, end], [y, y]]))


def _share(scale: Ruling, at: Any) -> Any:
    return (at - scale.lower) / (scale.upper - scale.lower)


def _near(scale: Ruling, positions: Array) -> Array:
    """Points far off the page would overflow a PDF's coordinates."""
    reach = 50 * (scale.upper - scale.lower)
    return np.clip(positions, scale.lower - reach, scale.upper + reach)


def _box(*edges: float) -> Array:
    left, right, top, bottom = edges
    return np.array([[left, right, right, left], [top, top, bottom, bottom]])


def _shares_of_range(values: Array) -> Array:
    spread = np.ptp(values) if values.size else 0
    return (values - values.min()) / spread if spread else np.ones(len(values))
