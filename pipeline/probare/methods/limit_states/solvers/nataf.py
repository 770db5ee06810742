"""Express correlated variables of any laws through independent standard normal ones (the Nataf model)."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache

import numpy as np

from probare.methods.limit_states.solvers.chords import by_chords
from probare.methods.limit_states.solvers.ordered_algebra import cholesky, product
from probare.numerics.arrays import Array
from probare.numerics.cubic_table import tabulated
from probare.numerics.distributions import Distribution, Gamma, Lognormal, Normal


@cache
def _quadrature() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.hermite_e.hermegauss(64)
    return nodes, weights / weights.sum()


def correlation_of(first: Distribution, second: Distribution, normal: float) -> float:
    """Return the correlation of two variables whose normal images have the correlation `normal`.

    A predictive law may have no moments, so a correlation is that of the fitted law.
    """
    first, second = first.as_fitted, second.as_fitted
    nodes, weights = _quadrature()

    def standardised(law: Distribution, at: Array) -> Array:
        # The quadrature's own moments are used, so that its errors cancel.
        values, wanted = ((law.from_normal(u) - law.mean) / law.std for u in (nodes, at))
        mean = np.sum(weights * values)
        return np.asarray((wanted - mean) / math.sqrt(np.sum(weights * (values - mean) ** 2)))

    partner = normal * nodes[:, None] + math.sqrt(1 - normal**2) * nodes
    terms = standardised(first, nodes)[:, None] * standardised(second, partner)
    return float(np.sum(weights[:, None] * weights * terms))


@lru_cache(maxsize=4096)
def normal_correlation(first: Distribution, second: Distribution, wanted: float) -> float | None:
    """Invert `correlation_of`, or return None if these two laws cannot be so correlated."""
    first, second = first.as_fitted, second.as_fitted
    if wanted == 0 or (isinstance(first, Normal) and isinstance(second, Normal)):
        return wanted
    from scipy.optimize import brentq

    if not correlation_of(first, second, -1) < wanted < correlation_of(first, second, 1):
        return None
    return float(brentq(lambda normal: correlation_of(first, second, normal) - wanted, -1, 1, xtol=1e-13))


@lru_cache(maxsize=128)
def _tabulated(law: Gamma) -> Callable[[Array], Array]:
    """Speed up the slow gamma quantile by a table of its logarithm, good to seven digits or more."""

    def logarithm(u: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(law.from_normal(u)))

    table = tabulated(logarithm, least=math.log(1e-200) + math.log(law.scale))
    return lambda u: np.asarray(np.exp(table(u)))


class Nataf:
    """This maps standard normal points, as columns, to the variables.

    `correlations` holds those of the normal images by pairs of indices.
    """

    def __init__(self, laws: Sequence[Distribution], correlations: Mapping[tuple[int, int], float]) -> None:
        self.laws = tuple(laws)
        self._from_normal = [_tabulated(law) if isinstance(law, Gamma) else law.from_normal for law in laws]
        self._linked = sorted({index for pair in correlations for index in pair})
        place = {index: position for position, index in enumerate(self._linked)}
        matrix = np.eye(len(place))
        for (i, j), value in correlations.items():
            matrix[place[i], place[j]] = matrix[place[j], place[i]] = value
        factor = cholesky(matrix)
        if factor is None:
            raise np.linalg.LinAlgError("the correlation matrix is not positive definite")
        self._factor = factor

    def by_chords(self) -> "Nataf":
        """Return this map made quick for plain draws. It is not smooth enough for slopes."""
        quick = copy.copy(self)
        quick._from_normal = [
            function if isinstance(law, Normal | Lognormal) else by_chords(function)
            for law, function in zip(self.laws, self._from_normal, strict=True)
        ]
        return quick

    def images(self, points: Array) -> Array:
        """Return the correlated normal images of independent standard normal points."""
        if not self._linked:
            return points
        images = points.copy()
        images[self._linked] = product(self._factor, points[self._linked])
        return images

    def values(self, points: Array) -> list[Array]:
        return [function(row) for function, row in zip(self._from_normal, self.images(points), strict=True)]

    def sensitivities(self, normal: Array) -> Array:
        """Restate a unit normal of the limit surface per variable, so that their order does not matter."""
        slopes = normal.copy()
        for position in reversed(range(len(self._linked))):
            later = slopes[self._linked[position + 1 :]] * self._factor[position + 1 :, position]
            index = self._linked[position]
            slopes[index] = (slopes[index] - later.sum()) / self._factor[position, position]
        return slopes / math.sqrt(np.sum(slopes**2))
