"""This module predicts the life of a new specimen from a line that was itself fitted to a few.

With no run-outs that is Student's prediction line. With them, the normal law is averaged over the
posterior of the line and its scatter, under a prior flat in the coefficients and in ln s. The two agree
when nothing is censored.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from probare.numerics.arrays import Array

_DEGREE = 12
_MOST_STEPS = 100
_KEPT_LINES = 100
# The normal quantiles of the lines that draws are interpolated between.
_NODE_STEP, _FARTHEST = 0.5, 7.0
_NEGLIGIBLE_WEIGHT = 1e-15


@dataclass(frozen=True)
class Prediction:
    """This holds the tests about their fitted line, whose `slope` is m and was fitted unless it `is_fixed`.

    `x` is the lg of each stress over the lowest, and `residuals` are lg N above the line.
    """

    x: Array
    residuals: Array
    runout: NDArray[np.bool_]
    slope: float
    is_fixed: bool = False
    interpolates: bool = False

    @classmethod
    def of(
        cls, stress: Array, residuals: Array, runout: NDArray[np.bool_], slope: float, is_fixed: bool = False
    ) -> Self:
        return cls(np.log10(stress / stress.min()), residuals, runout, slope, is_fixed)

    @cached_property
    def is_censored(self) -> bool:
        return bool(self.runout.any())

    @cached_property
    def failures(self) -> int:
        return int(np.count_nonzero(~self.runout))

    @property
    def freedom(self) -> int:
        return self.failures - (1 if self.is_fixed else 2)

    @cached_property
    def centre(self) -> float:
        return float(self.x[~self.runout].mean())

    @cached_property
    def sum_of_squares(self) -> float:
        return float(np.sum((self.x[~self.runout] - self.centre) ** 2))

    @cached_property
    def std(self) -> float:
        """Return s, with a degree of freedom given up to each fitted constant. A run-out counts if it lies above."""
        beyond = np.where(self.runout, np.maximum(self.residuals, 0), self.residuals)
        return math.sqrt(np.sum(beyond**2) / self.freedom)

    def leverage(self, x: float) -> float:
        """Return h, the variance of the fitted line over that of one test."""
        return 1 / self.failures + (0 if self.is_fixed else (x - self.centre) ** 2 / self.sum_of_squares)

    def student(self, probability: float) -> float:
        return float(special.stdtrit(self.freedom, probability))

    def shift(self, probability: float, x: Any) -> Any:
        """Return lg N at a probability of failure, less lg N of the fitted line.

        Below `turn` the life is held level, since no life falls with the stress.
        """
        held = np.maximum(x, self.turn(probability))
        return self._shift(probability, held) - self.slope * (held - x)

    def turn(self, probability: float) -> float:
        """Return the x under which the prediction line would turn back, or −∞ if it does not."""
        if (turn := self._turns.get(probability)) is None:
            x = self.x.max() - np.append(np.linspace(0, 3, 3001), np.geomspace(3, 300, 500))
            top = int(np.argmax(self._shift(probability, x) - self.slope * x))
            turn = -math.inf if top == len(x) - 1 or probability >= 0.5 else float(x[top])
            if len(self._turns) < _KEPT_LINES:
                self._turns[probability] = turn
        return turn

    def _shift(self, probability: float, x: Any) -> Any:
        distance = np.zeros_like(x) if self.is_fixed else (x - self.centre) / self._width
        spread = np.sqrt((1 + 1 / self.failures) * (1 + distance**2))
        if not self.is_censored:
            return self.student(probability) * self.std * spread
        line = self._line_between(probability) if self.interpolates else self._line_at(probability)
        return spread * np.polynomial.chebyshev.chebval(np.arctan(distance) * 2 / math.pi, line)

    def _line_at(self, probability: float) -> Array:
        """Over the spread, the quantile is a smooth function of a bounded angle, so a few points fix it."""
        if (line := self._lines.get(probability)) is None:
            angles = np.zeros(1) if self.is_fixed else np.polynomial.chebyshev.chebpts1(_DEGREE + 1)
            quantiles = [self._quantile(probability, angle * math.pi / 2) for angle in angles]
            line = np.polynomial.chebyshev.chebfit(angles, quantiles, len(angles) - 1).astype(float)
            if len(self._lines) < _KEPT_LINES:
                self._lines[probability] = line
        return line

    def _line_between(self, probability: float) -> Array:
        """Interpolate by a cubic between the lines at fixed probabilities, relative to Student's quantile."""
        place = float(np.clip(special.ndtri(probability), -_FARTHEST, _FARTHEST)) / _NODE_STEP
        nodes = math.floor(place) + np.arange(-1, 3)
        known = special.ndtr(_NODE_STEP * nodes).tolist()
        lines = [self._line_at(each) / math.hypot(1, self.student(each)) for each in known]
        cubic = np.polynomial.polynomial.polyfit(nodes - place, np.array(lines), 3)
        return np.asarray(cubic[0] * math.hypot(1, self.student(probability)))

    @cached_property
    def for_draws(self) -> Self:
        """Return the same prediction for a probability that is random, and so is never the same twice."""
        return replace(self, interpolates=True)

    @cached_property
    def _width(self) -> float:
        return math.sqrt(self.sum_of_squares * (1 + 1 / self.failures))

    @cached_property
    def _turns(self) -> dict[float, float]:
        return {}

    @cached_property
    def _lines(self) -> dict[float, Array]:
        return {}

    def _quantile(self, probability: float, angle: float) -> float:
        """Solve for the posterior quantile over the spread, by Newton's method within a bracket."""
        levels, tilts, stds, weights = self._posterior
        side, tail = (1, probability) if probability <= 0.5 else (-1, 1 - probability)
        spread = math.sqrt(1 + 1 / self.failures) / math.cos(angle)
        means, steepness = side * (levels + tilts * self._width * math.tan(angle)) / stds, spread / stds
        low, high, value = -math.inf, math.inf, self.student(tail) * self.std
        for _ in range(_MOST_STEPS):
            z = value * steepness - means
            below = max(float(np.sum(weights * special.ndtr(z))), 1e-300)
            if abs(miss := math.log(below / tail)) < 1e-7:
                break
            low, high = (low, value) if miss > 0 else (value, high)
            density = float(np.sum(weights * steepness * np.exp(-0.5 * z**2))) / math.sqrt(2 * math.pi)
            longest = abs(value) + self.std
            value -= max(-longest, min(miss * below / max(density, 1e-300), longest))
            if not low < value < high:
                value = (low + high) / 2
        return side * value

    @cached_property
    def _posterior(self) -> tuple[Array, Array, Array, Array]:
        """Return points of the posterior: changes of the line's level and slope, the scatter, and weights."""
        tests = np.column_stack([self.x - self.centre, self.residuals])
        stopped, repeats = np.unique(tests[self.runout], axis=0, return_counts=True)
        failed = tests[~self.runout]
        constants = self.failures - self.freedom
        rows, stopped_rows = (np.vander(t[:, 0], constants, increasing=True) for t in (failed, stopped))
        squares, moments = rows.T @ rows, rows.T @ failed[:, 1]
        grid, lg_areas = _line() if self.is_fixed else _plane()
        width = 1 / math.sqrt(2 * self.freedom)
        parts, mode = [], np.zeros(constants)
        for step in np.arange(-7 * width - 0.7, 7 * width + 0.7 + 25 / self.freedom, min(0.25, 0.6 * width)):
            # The coefficients are in units of the scatter, where their posterior is nearly normal.
            std = self.std * math.exp(step)
            for _ in range(_MOST_STEPS):
                z = stopped[:, 1] / std - stopped_rows @ mode
                hazard = np.exp(-0.5 * z**2 - special.log_ndtr(-z)) / math.sqrt(2 * math.pi)
                bends = repeats * np.clip(hazard * (hazard - z), 0, 1)
                information = squares + (stopped_rows.T * bends) @ stopped_rows
                pull = moments / std - squares @ mode + stopped_rows.T @ (repeats * hazard)
                mode = mode + (change := np.linalg.solve(information, pull))
                if pull @ change < 1e-6:
                    break
            root = np.linalg.cholesky(np.linalg.inv(information))
            points = mode + grid @ root.T
            misfit = np.sum(points @ squares * points, axis=1) - 2 * points @ moments / std
            log_weights = lg_areas - 0.5 * (misfit + np.sum(failed[:, 1] ** 2) / std**2)
            log_weights += special.log_ndtr(points @ stopped_rows.T - stopped[:, 1] / std) @ repeats
            log_weights += math.log(np.prod(np.diag(root))) - self.freedom * step
            changes = np.pad(std * points, ((0, 0), (0, 2 - constants)))
            parts.append(np.column_stack([changes, np.full(len(points), std), log_weights]))
        levels, tilts, stds, log_weights = np.concatenate(parts).T
        weights = np.exp(log_weights - log_weights.max())
        kept = weights > _NEGLIGIBLE_WEIGHT
        return levels[kept], tilts[kept], stds[kept], weights[kept] / weights[kept].sum()


def _line() -> tuple[Array, Array]:
    """Return points that cover a nearly normal law on a line, and the logarithm of each one's length."""
    even = np.arange(-24, 25) * 0.225
    return 3 * np.sinh(even / 3)[:, None], np.log(np.cosh(even / 3))


def _plane() -> tuple[Array, Array]:
    """Return points that cover a nearly normal law on a plane, and the logarithm of each one's area.

    The grid thins outwards. It is turned so that no row lies along the slope, which rules far from the tests.
    """
    steps = np.arange(-12, 13) * 0.45
    even = np.array([(a, b) for a in steps for b in steps if math.hypot(a, b) < 5.5])
    cos, sin = math.cos(0.5536), math.sin(0.5536)
    points = 3 * np.sinh(even / 3) @ np.array([[cos, sin], [-sin, cos]])
    return points, np.log(np.cosh(even / 3)).sum(axis=1)
