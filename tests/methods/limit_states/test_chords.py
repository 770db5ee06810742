"""The tabulated laws of the guard, against the quantiles of scipy.stats."""

import numpy as np
import pytest
from scipy import stats

from probare.methods.limit_states.solvers.chords import by_chords
from probare.numerics.distributions import Beta, Frechet, Gumbel, Triangular, Uniform, Weibull

DRAWS = np.random.default_rng(3).uniform(-5.5, 5.5, 2000)


@pytest.mark.parametrize(
    ("law", "reference"),
    [
        (Gumbel(70, 7), stats.gumbel_r(70, 7)),
        (Weibull(0.6, 3), stats.weibull_min(0.6, scale=3)),
        (Frechet(2.5, 4), stats.invweibull(2.5, scale=4)),
        (Uniform(2, 5), stats.uniform(2, 3)),
        (Triangular(1, 2, 5), stats.triang(0.25, 1, 4)),
        (Beta(2, 3, 1, 4), stats.beta(2, 3, 1, 3)),
    ],
)
def test_a_chord_gives_the_quantile_of_nearly_the_same_draw(law, reference):
    quick = by_chords(law.from_normal)
    assert quick != law.from_normal
    values = quick(DRAWS)
    back = np.where(DRAWS < 0, stats.norm.ppf(reference.cdf(values)), stats.norm.isf(reference.sf(values)))
    assert back == pytest.approx(DRAWS, abs=1e-5)


@pytest.mark.parametrize("rising", [lambda u: u + (u > 0.3), lambda u: np.exp(np.exp(u))])
def test_a_law_that_jumps_or_overflows_is_not_tabulated(rising):
    assert by_chords(rising) is rising
