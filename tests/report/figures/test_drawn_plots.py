"""Data read back from a plot's shapes, by its drawn tick labels alone."""

import numpy as np
import pytest
from matplotlib.ticker import MaxNLocator
from scipy import special

from probare.report.figures.plots import plot_svg
from probare.report.figures.scales import ruling
from probare.report.language import Language
from probare.worksheet.figures import Axis, Band, Bars, Line, Matrix, Plot, Points, Rule
from report.drawing import Drawing

# Where a value lies on each kind of paper, and back.
PAPERS = {
    "linear": (np.asarray, np.asarray),
    "log": (np.log, np.exp),
    "normal": (special.ndtri, special.ndtr),
    "weibull": (lambda p: np.log(-np.log(1 - p)), lambda u: 1 - np.exp(-np.exp(u))),
}
# Unevenly spaced, so that no reversal or mirroring gives the same picture.
SAMPLES = {
    "linear": np.array([-30.0, 12, 25, 70, 160]),
    "log": np.array([2e-3, 0.7, 40, 900, 3e6]),
    "normal": np.array([0.002, 0.04, 0.3, 0.55, 0.98]),
    "weibull": np.array([0.003, 0.02, 0.25, 0.6, 0.995]),
}
SHUFFLE = [1, 3, 0, 4, 2]
on_every_scale = pytest.mark.parametrize(
    ("across", "up"), [("linear", "log"), ("log", "weibull"), ("weibull", "normal"), ("normal", "linear")]
)


class Ruler:
    """One axis, calibrated on the grid lines that its labels stand at."""

    def __init__(self, scale, labels, grid):
        self.to_paper, self.from_paper = PAPERS[scale]
        places = [min(grid, key=lambda line: abs(line - at)) for at, _ in labels]
        assert len(labels) >= 3
        assert places == pytest.approx([at for at, _ in labels], abs=1)
        paper = self.to_paper(np.array([value for _, value in labels]))
        self.slope, self.offset = np.polyfit(paper, places, 1)
        assert places == pytest.approx(self.slope * paper + self.offset, abs=0.03), (
            "the ticks fit no such scale"
        )

    def values(self, places):
        return self.from_paper((np.asarray(places) - self.offset) / self.slope)

    def assert_reads(self, places, expected):
        """To a twentieth of a point, which is finer than print."""
        read, given = self.values(places), np.asarray(expected, dtype=float)
        assert self.to_paper(read) == pytest.approx(self.to_paper(given), abs=0.05 / abs(self.slope)), read


class Chart:
    def __init__(self, *layers, across="linear", up="linear", language="en", **limits):
        plot = Plot(Axis("Across", scale=across), Axis("Up", scale=up, **limits), layers)
        self.drawing = drawing = Drawing(plot_svg(plot, Language(language), "plot"))
        (self.frame,) = (shape for shape in drawing.shapes if shape.tag == "rect")
        painted = [shape for shape in drawing.shapes if "style" in shape.paint]
        self.shapes = [shape for shape in painted if shape.top < self.frame.bottom + 1]
        self.keys = [shape for shape in painted if shape not in self.shapes]
        grid = [shape for shape in drawing.shapes if shape.tag == "path" and shape not in painted]
        labels = list(numbers_in(drawing, "," if language == "ru" else "."))
        below = [(x, value) for (x, y), value in labels if self.frame.bottom + 4 < y < self.frame.bottom + 14]
        beside = [(y, value) for (x, y), value in labels if x < self.frame.left and y < self.frame.bottom + 4]
        self.x = Ruler(across, below, [line.left for line in grid if line.left == line.right])
        self.y = Ruler(up, beside, [line.top for line in grid if line.top == line.bottom])
        assert self.x.slope > 0 > self.y.slope, "values must grow rightwards and upwards"

    def assert_reads(self, points, x, y):
        assert all(self.frame.covers(point) for point in points)
        self.x.assert_reads(np.array(points)[:, 0], x)
        self.y.assert_reads(np.array(points)[:, 1], y)

    def values(self, points):
        return self.x.values(np.array(points)[:, 0]), self.y.values(np.array(points)[:, 1])


def numbers_in(drawing, decimal_mark):
    """The middle and the value of each number, with the exponent that is raised after it."""
    texts = [text for text in drawing.texts if set(text.text) <= set(f"0123456789−· {decimal_mark}")]
    size = max(text.size for text in texts)
    for text in (text for text in texts if text.size == size):
        written, (x, y) = text.text, text.middle
        for power in texts:
            if power.size < size and abs(power.x - text.x - text.width) < 0.5 and 1 < text.y - power.y < size:
                written = f"{written.removesuffix('10').rstrip('·') or 1}e{power.text}"
                x += power.width / 2
        yield (x, y), float(written.replace("−", "-").replace(" ", "").replace(",", "."))


@on_every_scale
@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_line_passes_through_its_data_in_order(across, up, language):
    x, y = SAMPLES[across], SAMPLES[up][SHUFFLE]
    chart = Chart(Line(x, y), across=across, up=up, language=language)
    (line,) = chart.shapes
    chart.assert_reads(line.points, x, y)


@on_every_scale
def test_a_marker_is_centred_on_each_point(across, up):
    x, y = SAMPLES[across], SAMPLES[up][SHUFFLE]
    chart = Chart(Points(x, y), across=across, up=up)
    chart.assert_reads([marker.middle for marker in chart.shapes], x, y)


@on_every_scale
def test_a_band_lies_between_its_bounds(across, up):
    x, lower, upper = SAMPLES[across][:3], SAMPLES[up][[1, 0, 2]], SAMPLES[up][[3, 2, 4]]
    chart = Chart(Band(x, lower, upper), across=across, up=up)
    (band,) = chart.shapes
    corners = sorted(set(map(tuple, band.points)))
    chart.assert_reads(corners[::2], x, upper)
    chart.assert_reads(corners[1::2], x, lower)


@on_every_scale
def test_a_rule_crosses_the_whole_frame_at_its_value(across, up):
    x, y = SAMPLES[across], SAMPLES[up]
    chart = Chart(Line(x[:4], y[:4]), Rule("x", x[4]), Rule("y", y[4]), across=across, up=up)
    (_, upright, level), frame = chart.shapes, chart.frame
    chart.x.assert_reads(upright.points[:, 0], [x[4]] * 2)
    chart.y.assert_reads(level.points[:, 1], [y[4]] * 2)
    ends = [upright.top, upright.bottom, level.left, level.right]
    assert ends == pytest.approx([frame.top, frame.bottom, frame.left, frame.right], abs=0.05)
    assert frame.covers(upright.middle) and frame.covers(level.middle)


@on_every_scale
@pytest.mark.parametrize("horizontal", [False, True])
def test_bars_reach_their_heights_from_zero_or_from_the_frame(across, up, horizontal):
    starts, ends, heights = SAMPLES[across][[0, 1, 3]], SAMPLES[across][[1, 2, 4]], SAMPLES[up][[3, 0, 4]]
    scales = {"across": up, "up": across} if horizontal else {"across": across, "up": up}
    chart = Chart(Bars(starts, ends, heights, horizontal=horizontal), **scales)
    (outline,) = chart.shapes
    along, rising = (chart.y, chart.x) if horizontal else (chart.x, chart.y)
    sides, levels = (outline.points[:, ::-1] if horizontal else outline.points).T.reshape(2, 3, 4)
    along.assert_reads(sides, np.column_stack([starts, starts, ends, ends]))
    rising.assert_reads(levels[:, 1:3], np.column_stack([heights, heights]))
    if up == "linear":
        rising.assert_reads(levels[:, ::3], np.zeros((3, 2)))
    else:
        assert levels[:, ::3] == pytest.approx(
            chart.frame.left if horizontal else chart.frame.bottom, abs=0.05
        )


@on_every_scale
def test_a_matrix_shades_each_counted_cell_by_its_logarithm(across, up):
    x, y = SAMPLES[across][[0, 1, 2, 4]], SAMPLES[up][[0, 2, 4]]
    chart = Chart(Matrix(x, y, np.array([[10.0, 0], [1000, 1], [0, 100]])), across=across, up=up)
    cells = sorted(chart.shapes, key=lambda cell: cell.darkness)
    for cell, (i, j) in zip(cells, [(1, 1), (0, 0), (2, 1), (1, 0)], strict=True):
        chart.assert_reads([(cell.left, cell.bottom), (cell.right, cell.top)], x[i : i + 2], y[j : j + 2])
    steps = np.diff([cell.darkness for cell in cells])
    assert steps == pytest.approx(steps.mean(), abs=0.01)


def test_a_thinned_line_keeps_its_ends_its_shape_and_every_spike():
    x = np.linspace(0, 100, 50_001)
    y = np.sin(x / 7) + x / 50
    spikes = {3_217: 5.0, 17_003: -3.0, 30_011: 6.5, 44_444: -2.0}
    y[list(spikes)] = list(spikes.values())
    chart = Chart(Line(x, y))
    (line,) = chart.shapes
    assert len(line.points) < 2000
    chart.assert_reads(line.points[[0, -1]], x[[0, -1]], y[[0, -1]])
    read_x, read_y = chart.values(line.points)
    off_the_curve = np.abs(read_y - np.sin(read_x / 7) - read_x / 50) > 0.02
    chart.assert_reads(line.points[off_the_curve], x[list(spikes)], list(spikes.values()))
    between = np.array([5.0, 11, 22, 44, 55, 77, 95])
    assert np.interp(between, read_x, read_y) == pytest.approx(np.sin(between / 7) + between / 50, abs=0.03)


def test_thinned_points_are_all_data_and_leave_no_datum_uncovered():
    x, y = np.random.default_rng(1).normal(size=(2, 1500)) * [[1], [5]]
    x[-1], y[-1] = 25, -60
    chart = Chart(Points(x, y))
    assert len(chart.shapes) < 1000
    read_x, read_y = chart.values([marker.middle for marker in chart.shapes])
    apart = np.hypot((read_x[:, None] - x) * chart.x.slope, (read_y[:, None] - y) * chart.y.slope)
    assert apart.min(axis=1).max() < 0.1
    assert apart.min(axis=0).max() < chart.shapes[0].right - chart.shapes[0].left


def test_a_value_with_no_place_on_the_scale_leaves_a_gap():
    chart = Chart(Line([1, 2, 3, 4, 5], [1, 20, 0, 300, 50]), up="log")
    before, after = chart.shapes
    chart.assert_reads([*before.points, *after.points], [1, 2, 4, 5], [1, 20, 300, 50])


@pytest.mark.parametrize("gap_in", ["x", "y"])
def test_a_thinned_line_keeps_each_gap_and_the_spike_beside_it(gap_in):
    x = np.linspace(0, 100, 50_001)
    y = np.sin(x / 7)
    y[20_003] = 4
    given = {"x": x.copy(), "y": y.copy()}
    given[gap_in][[20_000, 20_010, *range(30_020, 35_050)]] = np.nan
    chart = Chart(Line(**given))
    ends = [0, 19_999, 20_001, 20_009, 20_011, 30_019, 35_050, 50_000]
    chart.assert_reads([part.points[end] for part in chart.shapes for end in (0, -1)], x[ends], y[ends])
    chart.y.assert_reads([chart.shapes[1].top], [4])


def test_a_band_breaks_where_it_has_no_upper_bound():
    chart = Chart(Band([1, 2, 3, 4, 5], [1, 2, 1, 2, 1], [5, 6, np.nan, 7, 9]))
    chart.x.assert_reads([side for part in chart.shapes for side in (part.left, part.right)], [1, 2, 4, 5])


def test_ticks_are_those_that_matplotlib_would_choose():
    random = np.random.default_rng(2)
    for _ in range(300):
        lower, span = random.normal() * 10 ** random.uniform(-3, 5), 10 ** random.uniform(-3, 5)
        most = int(random.integers(3, 10))
        ticks = ruling(Axis("", lower=lower, upper=lower + span), [], most, Language("en")).ticks
        theirs = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(lower, lower + span)
        inside = theirs[(theirs >= lower) & (theirs <= lower + span)]
        assert [at for at, _ in ticks] == pytest.approx(inside, abs=1e-6 * span)


def test_the_frame_ends_at_the_limits_given():
    chart = Chart(Line([1, 2], [3, 4]), lower=-2, upper=9)
    chart.y.assert_reads([chart.frame.bottom, chart.frame.top], [-2, 9])


def test_only_censored_points_are_hollow():
    chart = Chart(Points([1], [2]), Points([3], [5], hollow=True))
    observed, censored = sorted(chart.shapes, key=lambda marker: marker.left)
    assert censored.darkness == 0 < observed.darkness


def test_each_name_in_the_legend_follows_the_key_of_its_own_line():
    heights = {"Low": [1, 2], "High": [5, 9]}
    chart = Chart(*(Line([0, 1], y, name, style) for style, (name, y) in enumerate(heights.items())))
    for name, y in heights.items():
        label = chart.drawing.text(name)
        key = max((key for key in chart.keys if key.right < label.x), key=lambda key: key.right)
        (line,) = (line for line in chart.shapes if line.paint["style"] == key.paint["style"])
        chart.assert_reads(line.points, [0, 1], y)


def test_each_title_stands_by_its_own_axis():
    chart = Chart(Line([1, 2], [3, 4]))
    across, up = chart.drawing.text("Across"), chart.drawing.text("Up")
    assert (across.angle, up.angle) == (0, -90)
    assert across.y > chart.frame.bottom and up.x < chart.frame.left
