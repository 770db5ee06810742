import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

from probare.numerics.fitting import fit_law
from probare.numerics.likelihood import Likelihood
from probare.numerics.observations import Observations
from probare.numerics.posterior import Posterior
from probare.numerics.prediction import predictive_law

TIES = np.array([52.1, 61.4, 57.8, 66.0, 48.9, 63.2, 59.5, 55.3])
U = np.array([-9.5, -6, -3, -0.4, 0, 1, 4, 9.5])


def predicted(law, values, censored=None):
    censored = np.zeros(len(values), bool) if censored is None else censored
    return predictive_law(fit_law(law, Observations.of(values, censored)))


@pytest.mark.parametrize("size", [3, 8, 2000])
def test_the_posterior_average_of_a_normal_sample_is_students_law(size):
    likelihood = Likelihood("normal", Observations.of(np.resize(TIES, size), np.zeros(size, bool)))
    law = Posterior.of(likelihood, 0, 1).prediction(0, 1)
    student = stats.t(size - 1, scale=np.sqrt((size + 1) / (size - 1)))
    z = np.sign(U) * student.isf(special.ndtr(-np.abs(U)))
    assert law.to_normal(z) == approx(U, abs=2e-5)
    assert law.from_normal(U) == approx(z, rel=1e-3, abs=1e-5)
    assert law.logpdf(z) == approx(student.logpdf(z), abs=1e-3)
    far = np.array([-12.0, 12.0])
    assert law.to_normal(law.from_normal(far)) == approx(far)
    assert law.from_normal(12.0) > 0.99 * student.isf(special.ndtr(-12))


@pytest.mark.parametrize("x", [0.01, 25, 60, 120])
def test_a_censored_weibull_sample_against_a_single_integral(x):
    # The scale integrates out in closed form, which leaves the shape.
    values, censored = np.minimum(TIES, 60) / 60, TIES > 60
    failed, shapes = values[~censored], np.exp(np.linspace(-14, 5, 4000))
    total, r = (values[:, None] ** shapes).sum(axis=0), len(failed)
    weights = shapes ** (r - 1) * failed.prod() ** shapes / total**r
    log_survival = -r * np.log1p((x / 60) ** shapes / total)
    law = predicted("weibull", 60 * values, censored)
    assert law.cdf(x) == approx(np.average(-np.expm1(log_survival), weights=weights), rel=1e-4)
    assert law.sf(x) == approx(np.average(np.exp(log_survival), weights=weights), rel=1e-4)


@pytest.mark.parametrize("x", [5, 45, 200])
def test_a_gamma_sample_against_a_single_integral(x):
    # Given the shape k, x/(x + total) has the beta law of k and nk.
    k, n, total = np.exp(np.linspace(-10, 9, 4000)), len(TIES), TIES.sum()
    logs = special.gammaln(n * k) - n * special.gammaln(k) + k * np.log(TIES / total).sum()
    weights, peer, law = (
        np.exp(logs - logs.max()),
        stats.betaprime(k, n * k, scale=total),
        predicted("gamma", TIES),
    )
    assert law.cdf(x) == approx(np.average(peer.cdf(x), weights=weights), rel=1e-4)
    assert law.sf(x) == approx(np.average(peer.sf(x), weights=weights), rel=1e-4)


@pytest.mark.parametrize("name", ["normal", "lognormal", "weibull", "gumbel", "gamma", "exponential"])
def test_the_density_belongs_to_the_distribution_function(name):
    law, x = predicted(name, TIES, TIES > 65), np.linspace(40, 70, 301)
    assert integrate.simpson(law.pdf(x), x=x) == approx(law.cdf(70.0) - law.cdf(40.0), rel=1e-5)
    assert law.to_normal(law.from_normal(U[2:-1])) == approx(U[2:-1], abs=1e-9)
    assert (law.cdf(-np.inf), law.sf(np.inf), law.pdf(np.inf)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("name", "truth", "failures", "trials"),
    [
        ("normal", stats.norm(30, 3), 5, 1000),
        ("lognormal", stats.lognorm(0.3), 5, 1000),
        ("exponential", stats.expon(), 3, 2000),
        ("weibull", stats.weibull_min(8), 5, 25),
    ],
)
@pytest.mark.slow
def test_a_new_value_falls_outside_the_predicted_fractiles_as_often_as_promised(
    name, truth, failures, trials
):
    """Each test of five specimens stops at a set number of failures."""
    samples = np.sort(truth.rvs((trials, 5), random_state=np.random.default_rng(1)))
    laws = [predicted(name, np.minimum(x, x[failures - 1]), np.arange(5) >= failures) for x in samples]

    def outside(laws):
        low, high = np.array([law.ppf(np.array([0.05, 0.95])) for law in laws]).T
        return truth.cdf(low) + truth.sf(high)

    shares = outside(laws)
    allowance = 3 * shares.std() / np.sqrt(trials)
    assert shares.mean() == approx(0.1, abs=allowance)
    assert outside([law.as_fitted for law in laws]).mean() > 0.1 + allowance
