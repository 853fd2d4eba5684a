"""The power law for counts and the test against a lognormal, beside their definitions and peers."""

import math
import re

import definitions
import mpmath as mp
import numpy as np
import pytest
from definitions import SHARED, needs_shared
from scipy import optimize, special, stats

import evtcore as evt
from evtcore.dependence import design_factors
from evtcore.tied_runs import are_counts

ZIPF = np.random.default_rng(1).zipf(2.5, 5000)


def reference_sample(law, a, v, n, seed):
    u = np.array([(seed := 48271 * seed % (2**31 - 1)) for _ in range(n)]) / (2**31 - 1)
    if law == "lomax":
        return np.floor(v * (u ** (-1 / (a - 1)) - 1)) + 1
    low, high = np.full(n, float(v)), np.ceil((v + 1) * u ** (-1 / (a - 1)))
    while (high - low > 1).any():
        middle = (low + high) // 2
        reaches = special.zeta(a, middle) / special.zeta(a, v) >= u
        low, high = np.where(reaches, middle, low), np.where(reaches, high, middle)
    return low


def slow_fit(x, v):
    """The exponent and the Kolmogorov–Smirnov distance."""
    x = np.sort(x[x >= v])
    mean = np.log(x).mean()
    a = optimize.minimize_scalar(
        lambda a: a * mean + math.log(special.zeta(a, v)),
        bounds=(1.01, 60),
        options={"xatol": 1e-9},
    ).x
    seen = 1 - np.searchsorted(x, x) / x.size
    return a, abs(seen - special.zeta(a, x) / special.zeta(a, v)).max()


def test_the_fit_agrees_with_powerlaw():
    """powerlaw 2.0.0: Fit(x, discrete=True, estimate_discrete=False), alpha from 1 to 10."""
    fit = evt.discrete_fit(reference_sample("lomax", 3, 5, 5000, 555555555))
    assert fit.minimum == 10
    assert (fit.exponent, fit.distance) == pytest.approx((2.61007, 0.025346), abs=1e-4)


@pytest.mark.parametrize("law", ["lognormal", "shifted", "poisson"])
def test_the_path_and_the_threshold_follow_their_definitions(law):
    random = np.random.default_rng(2)
    x = {
        "lognormal": np.ceil(random.lognormal(4, 1.5, 500)),
        "shifted": random.zipf(1.8, 800) + 30,
        "poisson": random.poisson(4, 3000),
    }[law]
    fit, minima = evt.discrete_fit(x), [v for v in np.unique(x)[:-2] if v and (x >= v).sum() > 10]
    a, distance = np.transpose([slow_fit(x, v) for v in minima])
    frame = fit.to_frame()
    assert frame.minimum.tolist() == minima
    assert frame["count"].tolist() == [(x >= v).sum() for v in minima]
    np.testing.assert_allclose(frame.gamma, 1 / (a - 1), rtol=1e-5)
    assert fit.minimum == minima[distance.argmin()]
    assert fit.distance == pytest.approx(distance.min(), abs=1e-5)


def test_the_interval_and_the_test_at_a_minimum_that_was_not_observed():
    x = ZIPF[ZIPF != 4]
    fit = evt.discrete_fit(x, 4, level=0.9)
    a, count = fit.exponent, (x >= 4).sum()
    assert (a, fit.distance) == pytest.approx(slow_fit(x, 4), rel=1e-5)
    information = float(mp.diff(lambda s: mp.log(mp.zeta(s, 4)), a, 2))
    half = stats.norm.isf(0.05) / (a - 1) ** 2 / math.sqrt(count * information)
    assert fit.gamma.upper - fit.gamma.value == pytest.approx(half)
    edges = np.unique([4, *(math.ceil(3.5 * 2 ** (j / (a - 1)) + 0.5) for j in range(1, 20))])
    reach = count * special.zeta(a, edges) / special.zeta(a, 4)
    seen = np.histogram(x, [*edges[reach >= 5], np.inf])[0]
    expected = stats.chisquare(seen, -np.diff(reach[reach >= 5], append=0), ddof=1)
    assert (fit.statistic, fit.p_value) == pytest.approx(tuple(expected))
    assert "rejects" in evt.discrete_fit(ZIPF + 5, 6).note


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "x",
    [
        ZIPF + 1e15,
        ZIPF * 1e300,
        np.repeat([1, 2, 3], [10**5, 1, 1]),
        10.0 ** np.arange(0, 308, 7),
        np.arange(-20, 12),
    ],
)
def test_awkward_counts_get_an_answer(x):
    with np.errstate(all="warn"):
        fit = evt.discrete_fit(x)
    assert fit.gamma.lower < fit.gamma.value < fit.gamma.upper
    assert (fit.to_frame().gamma > 0).all()
    assert 0 <= fit.p_value <= 1 or "no test" in fit.note
    assert fit.plot().data
    assert fit.plot("tail").data


@pytest.mark.parametrize(
    ("x", "minimum", "words"),
    [
        ([*range(30), 2.5], None, "1 of 31 values is not whole, such as 2.5.*fit_tail.*round"),
        ([1, 2] * 30, None, "three of them different"),
        ([0, -1] * 30, 1, "give more data"),
        (range(30), 25, "leaves 5 .* at most 19"),
        (range(30), 0, "whole number of at least 1"),
        (range(30), 1.5, "whole number of at least 1"),
    ],
)
def test_bad_counts_get_a_cure(x, minimum, words):
    with pytest.raises(evt.InputError, match=words):
        evt.discrete_fit(x, minimum)


def test_rounding_to_thousands_is_noticed():
    assert "multiple of 1,000" in evt.discrete_fit(ZIPF * 1000).note


def test_ties_leave_no_test_of_a_continuous_law():
    for k in (141, 500, int((ZIPF > 3).sum())):
        for test in (*evt.tail_tests(ZIPF, k), evt.lognormal_test(ZIPF, k)):
            assert math.isnan(test.p_value)
            assert "discrete fit" in test.note
    assert "unrounded" in evt.tail_tests(ZIPF / 10, 500)[1].note
    cities = evt.Sample.example("cities")
    assert not are_counts(cities)
    assert evt.tail_tests(cities, 368)[1].p_value >= 0


@pytest.mark.parametrize("k", [12, 60, 400, 599])
def test_the_ratio_is_that_of_the_two_likelihoods(k):
    x = np.random.default_rng(3).lognormal(size=600)
    top, u = definitions.top(x, k)
    e = np.log(top / u)

    def loss(point):
        z, sigma = point[0], math.exp(point[1])
        return (
            k * (point[1] + special.log_ndtr(-z) + 0.9189385332) + ((e / sigma + z) ** 2).sum() / 2
        )

    best = optimize.minimize(loss, [0, 0], method="Nelder-Mead", tol=1e-9).fun
    ratio = 2 * (k * (math.log(e.mean()) + 1) - best)
    test = evt.lognormal_test(x, k)
    assert test.statistic == pytest.approx(ratio, abs=1e-5)
    assert test.p_value == pytest.approx(stats.norm.sf(ratio**0.5 - 1.7 / k**0.5), rel=1e-4)
    assert ("proves no lognormal" in test.note) == (test.p_value < 0.05)
    assert evt.lognormal_test(x).p_value[k - 1] == pytest.approx(test.p_value)


def test_a_tail_that_bends_upwards_is_no_evidence():
    test = evt.lognormal_test(np.exp(np.random.default_rng(0).exponential(size=300) ** 2), 200)
    assert (test.statistic, test.p_value) == (0, 1)


def test_dependence_shrinks_the_count():
    oil = evt.Sample.example("oil")
    factor, plain = design_factors(oil)[999], evt.lognormal_test(oil, 1000).statistic
    test = evt.lognormal_test(oil, 1000, dependent=True)
    assert factor > 2
    assert test.statistic == pytest.approx(plain / factor)
    score = (plain / factor) ** 0.5 - 1.7 * (factor / 1000) ** 0.5
    assert test.p_value == pytest.approx(stats.norm.sf(score))


def test_each_gap_in_the_path_has_its_reason():
    x = np.r_[[50] * 12, np.arange(20.5, 0, -1), -1, -2]
    frame = evt.lognormal_test(x, [5, 12, 20, 33]).to_frame()
    assert frame.reason.tolist() == ["bad_k", "tied_ranks", "ok", "nonpositive"]
    assert frame.p_value.isna().tolist() == [True, True, False, True]
    assert "lower k" in evt.lognormal_test(x, 33).note


def test_the_fitted_lognormal_follows_lognormal_quantiles():
    x = np.exp(2 + 3 * stats.norm.ppf(np.arange(1, 20_000) / 20_000))
    line = evt.lognormal_test(x, 10_000).plot("qq").data[2]
    np.testing.assert_allclose(line.y, 2 + 3 * np.array(line.x), atol=0.1)


@needs_shared
def test_every_reference_row_agrees():
    rows = definitions.rows(SHARED / "reference" / "compare.csv")
    rows = [r for r in rows if r["quantity"].startswith(("zeta", "lognormal", "sample_sum"))]
    assert len(rows) == 51
    for row in rows:
        name, at = row["quantity"], int(row["parameters"][2:] or 0)
        if name.startswith("lognormal"):
            test = evt.lognormal_test(definitions.shared_data(row["data"]), at)
            found = test.statistic if name == "lognormal_lr" else test.p_value
        else:
            a, *whole = map(float, re.findall(r"=([\d.]+)", row["data"]))
            x = reference_sample(row["data"].partition("(")[0], a, *map(int, whole))
            fit = evt.discrete_fit(x, at or None)
            found = {
                "sample_sum": x.sum(),
                "zeta_exponent": fit.exponent,
                "zeta_ks_distance": fit.distance,
                "zeta_chi2_p": fit.p_value,
                "zeta_ks_choice": fit.minimum,
            }[name]
        given = re.search(r"absolute tolerance (\S+)", row["source"])
        tolerance = {"abs": float(given[1])} if given else {"rel": 1e-8, "abs": 0}
        assert found == pytest.approx(float(row["value"]), **tolerance), row
