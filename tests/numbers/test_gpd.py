"""The generalized Pareto fit, against SciPy's density and a search for each profile."""

import math

import classical_definitions as literal
import definitions
import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, optimize, stats

import evtcore as evt
from evtcore.risk.gpd import gpd_fit

CUT = 3.8414588207


def draw(gamma, n=600, seed=1):
    return stats.genpareto.isf(np.random.default_rng(seed).random(n), gamma) - 3


def deviance(fit, law, between):
    """Twice the fall of the likelihood, at its best along a curve of laws (γ, σ)."""
    kept = fit.sample.values > fit.threshold
    z = fit.sample.values[kept] - fit.threshold
    flags = None if fit.sample.censored is None else fit.sample.censored[kept]

    def loss(t):
        return min(-literal.gpd_log_likelihood(z, *law(t), flags), 1e9)

    grid = np.linspace(*between, 15)
    at = int(np.argmin([loss(t) for t in grid]))
    near = grid[max(at - 1, 0)], grid[min(at + 1, 14)]
    least = optimize.minimize_scalar(loss, bounds=near, options={"xatol": 1e-8}).fun
    return 2 * (literal.gpd_log_likelihood(z, fit.gamma.value, fit.sigma, flags) + least)


def limited():
    x = draw(0.3)
    return evt.Sample(np.minimum(x, 3), x >= 3)


@pytest.mark.parametrize(
    "sample", [*map(draw, (-0.35, 0, 0.3, 1.5)), draw(0.3).round(1), limited()]
)
def test_each_end_of_an_interval_is_where_the_profile_crosses_the_cut(sample):
    fit = gpd_fit(sample, 150)
    u, c, gammas = fit.threshold, fit.share / 1e-4, (fit.gamma.lower, fit.gamma.upper)
    assert fit.share == pytest.approx(np.mean(fit.sample.values > u))
    for gamma, expected in ((fit.gamma.value, 0), (gammas[0], CUT), (gammas[1], CUT)):
        found = deviance(fit, lambda t, g=gamma: (g, fit.sigma * t), (0.4, 2))
        assert found == pytest.approx(expected, abs=1e-4)
    quantile = fit.quantile(1e-4)
    assert quantile.value == pytest.approx(
        stats.genpareto.isf(1 / c, fit.gamma.value, u, fit.sigma)
    )
    for q in (quantile.lower, quantile.upper):
        found = deviance(fit, lambda g, q=q: (g, g * (q - u) / (c**g - 1)), gammas)
        assert found == pytest.approx(CUT, abs=1e-3)
    assert fit.probability(quantile.value).value == pytest.approx(1e-4)
    assert fit.probability(quantile.upper).upper == pytest.approx(1e-4, rel=1e-3)
    assert fit.probability(quantile.lower).lower == pytest.approx(1e-4, rel=1e-3)


@pytest.mark.parametrize("gamma", [-0.35, 0, 0.3])
def test_shortfall_and_layer_integrate_the_tail(gamma):
    fit = gpd_fit(draw(gamma), 150)
    u, g = fit.threshold, fit.gamma.value
    for width in (0.5, 40):
        end = min(u + 0.2 + width, fit.endpoint)
        area = integrate.quad(stats.genpareto(g, u, fit.sigma).sf, u + 0.2, end)[0]
        layer = fit.layer(u + 0.2, width)
        assert layer.lower < layer.value == pytest.approx(fit.share * area)
        assert layer.value < layer.upper
    q, shortfall = fit.quantile(0.001).value, fit.expected_shortfall(0.001)
    assert shortfall.value == pytest.approx((q + fit.sigma - g * u) / (1 - g))
    assert shortfall.value == pytest.approx(q + fit.layer(q, math.inf).value / 0.001)

    def law(g):
        return g, (shortfall.upper - u) * (1 - g) / (1 + ((fit.share / 0.001) ** g - 1) / g)

    assert deviance(fit, law, (fit.gamma.lower, fit.gamma.upper)) == pytest.approx(CUT, abs=1e-3)


def test_excesses_whose_fit_is_exactly_exponential():
    z = np.array([1, 1, 1, 1, 6.0])  # mean Z² = 2·(mean Z)²
    fit = gpd_fit([0, *z], 5)
    assert (fit.gamma.value, fit.sigma) == pytest.approx((0, 2), abs=1e-6)
    assert fit.quantile(fit.share / math.e).value == pytest.approx(2)
    assert fit.gamma.lower == -1


def test_an_infinite_mean_is_infinite():
    fit, unsure = gpd_fit(draw(1.5), 150), gpd_fit(draw(0.8), 40)
    assert fit.expected_shortfall(0.01).value == fit.layer(50, math.inf).value == math.inf
    assert fit.layer(50, 100).upper < 100
    found = unsure.expected_shortfall(0.01)
    assert (math.isfinite(found.value), found.upper, "infinite" in found.note) == (1, math.inf, 1)


def test_a_bounded_tail_ends():
    fit = gpd_fit(draw(-0.7), 300)
    assert "irregular_likelihood" in [finding.code for finding in fit.findings]
    assert fit.sample.values.max() < fit.quantile(1e-300).value == pytest.approx(fit.endpoint)
    for beyond in (fit.probability(fit.endpoint + 1e-3), fit.layer(fit.endpoint + 1e-3, math.inf)):
        assert (beyond.value, beyond.lower, beyond.upper > 0, "ends" in beyond.note) == (0, 0, 1, 1)


@pytest.mark.parametrize(
    ("sample", "k", "message"),
    [
        ([5, 5, 5, 1], 2, "equal the threshold"),
        (np.arange(50.0), 20, "no maximum"),
        ([9, 2, 1], 1, "no maximum"),
        (evt.Sample([9, 5, 1], [1, 1, 0]), 2, "censored"),
        ([9, 5, 1], 3, "from 1 to"),
    ],
)
def test_no_fit_is_an_error_with_its_cause(sample, k, message):
    with pytest.raises(evt.InputError, match=message):
        gpd_fit(sample, k)


def test_small_and_awkward_samples_give_ordered_intervals_or_an_error():
    tiny = [draw(gamma, n, n) for gamma in (-0.5, 0.3, 3) for n in range(3, 16)]
    fitted = 0
    for x in (*literal.AWKWARD.values(), *tiny):
        for level in (1e-9, 0.95, 0.999999):
            try:
                fit = gpd_fit(x, len(x) - 1, level)
            except evt.InputError:
                continue
            fitted, top = fitted + 1, float(max(x))
            for found in (
                *(fit.gamma, fit.quantile(fit.share), fit.quantile(1e-9), fit.probability(top)),
                *(fit.layer(top, 1), fit.layer(fit.threshold, 1e300)),
            ):
                assert found.lower <= found.value <= found.upper, (x, level)
    assert fitted > 60


def test_a_level_too_many_scales_away_for_float64():
    fit = gpd_fit(definitions.burr(200, seed=2, gamma=8), 199)
    gamma, x = mp.mpf(fit.gamma.value), mp.mpf(1e307)

    def survival(y):
        return fit.share * (1 + gamma * (y - fit.threshold) / fit.sigma) ** (-1 / gamma)

    assert fit.probability(1e307).value == pytest.approx(float(survival(x)), rel=1e-10, abs=0)
    premium = x * mp.quad(lambda t: survival(t * x) / survival(x), [1, 2]) * survival(x)
    assert fit.layer(1e307, 1e307).value == pytest.approx(float(premium), rel=1e-10)


@pytest.mark.parametrize("size", [12, 20])
def test_a_region_that_is_cut_off_at_minus_one(size):
    excesses = 1 - ((np.arange(size) + 0.5) / size) ** 0.45
    fit, largest = gpd_fit([0, *excesses], size), excesses.max()

    def height(gamma, sigma):
        logs = np.log1p(np.multiply.outer(gamma / sigma, excesses)).sum(axis=-1)
        return -size * np.log(sigma) - (1 + 1 / gamma) * logs

    # Laws with an end are enough for the lower end of a rare quantile.
    gamma, end = np.meshgrid(np.linspace(-1, -0.01, 300), largest + np.geomspace(1e-9, 1, 400))
    inside = height(gamma, -gamma * end) >= height(fit.gamma.value, fit.sigma) - fit.z**2 / 2
    assert inside[:, 0].any()
    for p, tolerance in ((0.02, 2e-3), (1e-3, 2e-3), (1e-9, 1e-6)):
        least = (end * (1 - p**-gamma))[inside].min()
        assert fit.quantile(p * fit.share).lower == pytest.approx(least, rel=tolerance)
