"""The classical estimators beside Hill, and the tests of a tail."""

import math

import classical_definitions as literal
import definitions
import numpy as np
import pytest
from definitions import needs_shared

import evtcore as evt
from evtcore.diagnostics import mean_excess_band
from evtcore.estimators import EPD, CorrectedHill, Jackknife, MeanOfOrder, TruncatedHill
from evtcore.estimators.base import GROUPS
from evtcore.estimators.registry import ESTIMATORS
from evtcore.k_grid import KGrid
from evtcore.risk.gpd import gpd_fit
from evtcore.tail_tests import tail_tests

X = np.append(definitions.burr(900, 4), [0, -1])
TIED = np.append(X[:-2].round(1) + 0.1, 99)
Z = 1.959963984540054


@pytest.mark.parametrize("x", [X, TIED], ids=["plain", "tied"])
@pytest.mark.parametrize(
    ("estimator", "definition", "tuning"),
    [
        ("generalized_hill", literal.generalized_hill, ()),
        ("pickands", literal.pickands, ()),
        ("truncated_hill", literal.truncated_hill, ()),
        *((MeanOfOrder(p), literal.mean_of_order, (p,)) for p in (-90, -1, 0.5, 3)),
        *((Jackknife(rho), literal.jackknife, (rho,)) for rho in (-1, -0.3)),
        *((EPD(rho), literal.epd, (rho,)) for rho in (-1, -0.3, -40)),
    ],
)
def test_an_estimator_follows_its_definition(estimator, definition, tuning, x):
    k = [3, 7, 40, 225, 225 if estimator == "pickands" else 898]
    expected = [definition(x, top, *tuning) for top in k]
    np.testing.assert_allclose(evt.gamma_path(x, estimator, k=k).estimate, expected, rtol=1e-9)


def test_the_mean_of_order_p_nears_hill():
    for p in (0, 1e-13, -1e-90):
        found = evt.gamma_path(X, MeanOfOrder(p)).estimate
        np.testing.assert_allclose(found, evt.gamma_path(X).estimate, rtol=1e-11)


def test_the_likelihood_finds_the_maximum_that_a_dense_search_finds():
    rng, k = np.random.default_rng(5), [2, 3, 5, 8, 13, 30, 99]
    samples = [rng.random(100), rng.normal(size=100), rng.random(100) ** -2, TIED[-100:], X[:100]]
    for x in samples:
        expected = [literal.gpd(x, top)[0] for top in k]
        found = evt.gamma_path(x, "gpd_likelihood", k=k)
        np.testing.assert_allclose(found.estimate, expected, atol=1e-7)
        assert set(found.reason) <= {"ok", "no_maximum"}


def test_series_and_condensed_excesses_stay_exact_on_large_samples():
    rng, k = np.random.default_rng(6), [300, 4_000, 29_999]
    u = rng.random(30_000)
    for x in (u**-0.5, u**-2, 2 - u**0.7, 1e9 - np.log(u), (u**-0.5).round(2)):
        sample = evt.Sample(x)
        direct = [gpd_fit(sample, top)._peak.gamma.item() for top in k]
        found = evt.gamma_path(sample, "gpd_likelihood", k=k).estimate
        np.testing.assert_allclose(found, direct, atol=1e-7, rtol=0)
        expected = [literal.epd(x, top, -1) for top in k]
        np.testing.assert_allclose(
            evt.gamma_path(sample, "epd", k=k).estimate, expected, atol=1e-10
        )


@pytest.mark.parametrize(
    ("x", "name", "k", "reason"),
    [
        ([9, 5, 3, 2, 1], "pickands", 2, "too_deep"),
        ([9, 5, 0, -2, -3], "pickands", 3, "too_deep"),
        ([9, 5, 5, 5, 1], "pickands", 1, "tied_ranks"),
        ([9, 5, 3, 2, 1], "generalized_hill", 4, "too_deep"),
        ([9, 5, 3, 0, -1], "generalized_hill", 3, "nonpositive"),
        ([9, 9, 3, 2, 1], "generalized_hill", 3, "tied_maximum"),
        ([9, 8, 7, 1], "truncated_hill", 3, "no_root"),
        ([9, 9, 1, 1, 1], "truncated_hill", 4, "no_root"),
        ([4, 3, 2, 1], "gpd_likelihood", 3, "no_maximum"),
        ([9, 9, 9, 1], "epd", 2, "degenerate"),
        ([9, 9, 9, 1], "jackknife", 2, "degenerate"),
    ],
)
def test_a_nan_has_its_true_reason(x, name, k, reason):
    path = evt.gamma_path(x, name, k=k)
    assert (math.isnan(path.estimate[0]), path.reason[0]) == (True, reason)


def test_a_scale_needs_a_positive_threshold():
    for name in ("pickands", "gpd_likelihood"):
        assert evt.gamma_path(X - 50, name, k=100).estimate[0] > 0
        assert evt.scale_path(X - 50, name, k=100).reason[0] == "nonpositive"


@pytest.mark.parametrize("estimator", ESTIMATORS.values(), ids=ESTIMATORS)
def test_every_estimator_has_a_group_and_explains_what_it_lacks(estimator):
    assert estimator.group in GROUPS
    for gamma in (0.2, 0.7, 1.5, 3):
        for rho in (0, -1, -2):
            found = evt.gamma_asymptotics(estimator, gamma, rho=rho)
            assert found.note.startswith(estimator.title) == math.isnan(found.variance + found.bias)
    for x in literal.AWKWARD.values():
        path = evt.scale_path(x, estimator)
        assert (np.isfinite(path.estimate) == (path.reason == "ok")).all()
        assert path.upper.size == len(x) - 1


def test_the_bands_have_their_variances():
    def variance(x, name):
        path = evt.gamma_path(x, name, k=100)
        return path.estimate[0], 100 * ((path.upper[0] - path.estimate[0]) / Z) ** 2

    light = 2 - np.random.default_rng(0).random(900) ** 0.4
    for x in (X, light):
        g, found = variance(x, "pickands")
        assert found == pytest.approx(
            g**2 * (2 ** (2 * g + 1) + 1) / (2 * (2**g - 1) * math.log(2)) ** 2
        )
    assert ESTIMATORS["pickands"].variance(np.zeros(1)) == pytest.approx(3 / 4 / math.log(2) ** 4)
    g, found = variance(light, "generalized_hill")
    assert (g < 0, found) == (True, pytest.approx((1 - g) * (1 + g + 2 * g**2) / (1 - 2 * g)))
    (g, found), (y, u) = variance(X, "truncated_hill"), definitions.top(X, 100)
    r = (u / y[0]) ** (1 / g)
    assert found == pytest.approx(g**2 / (1 - r * math.log(r) ** 2 / (1 - r) ** 2))
    (g, found), (y, u) = variance(TIED, "gpd_likelihood"), definitions.top(TIED, 100)
    assert found == pytest.approx((1 + g) ** 2 * 100 / np.sum(y > u))


def test_a_cut_is_found():
    x = np.random.default_rng(1).uniform(0.03, 1, 2000) ** -0.5
    (y, u), g, f = definitions.top(x, 500), literal.truncated_hill(x, 500), 501 / 2001
    r = (u / y[0]) ** (1 / g)
    odds = f * (r - 1 / 501) / (1 - r)
    cut = TruncatedHill().truncation(evt.Sample(x), KGrid(np.array([500])))
    assert np.ravel([cut.odds, cut.endpoint, cut.quantile(0.001)]) == pytest.approx(
        [odds, u * (1 + f / odds) ** g, u * ((odds + f) / (odds + 0.001)) ** g]
    )
    test = tail_tests(x, 500)[-1]
    assert (test.p_value < 0.01, "ends at about" in test.note) == (True, True)


def test_the_corrected_forms_follow_their_definitions():
    sample, c = evt.Sample(X), 80 / (X.size * 0.001)
    rho, beta, _ = CorrectedHill().correction(sample)
    bias, plain = beta * (900 / 80) ** rho, literal.mean_of_order(X, 80, 0.5)
    assert MeanOfOrder().corrected(sample, KGrid(np.array([80, 901]))) == pytest.approx(
        [plain * (1 - bias * (1 - plain / 2) / (1 - rho - plain / 2)), math.nan], nan_ok=True
    )
    g = literal.hill(X, 80) * (1 - bias / (1 - rho))
    q = definitions.top(X, 80)[1] * c**g * math.exp(g * bias * (c**rho - 1) / rho)
    found = CorrectedHill().quantile(sample, 80, 0.001, Z)
    assert (found.value, found.upper) == pytest.approx(
        (q, q * math.exp(Z * g * math.sqrt((1 + math.log(c) ** 2) / 80)))
    )


def test_the_band_of_the_mean_excess():
    y, u = definitions.top(X, 80)
    lower, upper = mean_excess_band(evt.Sample(X), np.array([80, 1]))
    half = Z * np.std(y, ddof=1) / math.sqrt(80)
    assert (lower[0], upper[0]) == pytest.approx(np.mean(y - u) + np.array([-half, half]))
    assert math.isnan(lower[1])


@pytest.mark.parametrize("k", [2, 30, 800])
def test_the_statistics_follow_their_definitions(k):
    found = [test.statistic for test in tail_tests(X, k)[1:]]
    assert found == pytest.approx(literal.statistics(X, k))


def test_the_tests_have_their_size():
    draws = np.random.default_rng(2).standard_exponential((800, 301))
    pareto = [[test.p_value for test in tail_tests(np.exp(e), 300)[1:]] for e in draws]
    light = [tail_tests(e, 300)[0].p_value for e in draws]
    size = np.mean(np.column_stack([light, pareto]) < 0.05, axis=0)
    assert size == pytest.approx(0.05, abs=3.5 * math.sqrt(0.05 * 0.95 / 800))


def test_a_test_that_does_not_apply_says_why():
    for x in (*literal.AWKWARD.values(), TIED):
        for k in {1, len(x) // 2, len(x) - 1}:
            tests = tail_tests(x, k)
            assert len(tests) == 5
            assert all(t.note if math.isnan(t.statistic) else 0 <= t.p_value <= 1 for t in tests)


@needs_shared
def test_the_worked_example_on_the_danish_losses():
    losses = evt.Sample(definitions.shared_data("danish"))
    heavy, lewis, _, distance, _ = tail_tests(losses, 216)
    quantile = CorrectedHill().quantile(losses, 216, 0.001, Z).value
    assert (heavy.statistic, lewis.statistic, distance.statistic, quantile) == pytest.approx(
        (32.685026, 0.7952837, 1.3087096, 146.77341)
    )
    assert 0.05 < distance.p_value < 0.06
