"""Intervals that allow for serial dependence, and fits above a threshold."""

import math
import pickle
from collections import Counter
from datetime import timedelta

import definitions
import numpy as np
import pandas as pd
import pytest
from definitions import SHARED, needs_shared
from scipy import stats

import evtcore as evt
from evtcore.dependence import blocks, design_factors


def armax(n, memory=0.7, seed=1):
    x = 1 / np.random.default_rng(seed).standard_exponential(n)
    for t in range(1, n):
        x[t] = max(memory * x[t - 1], (1 - memory) * x[t])
    return x**0.3


def literal(x, k, dates=None):
    """D and the number of blocks, for values in the order of time."""
    n = len(x)
    m = max(10, math.floor(math.sqrt(n) / 2))
    block = [i * m // n for i in range(n)]
    for i in range(1, n):
        if dates is not None and dates[i] == dates[i - 1]:
            block[i] = block[i - 1]
    share = {b: size / n for b, size in Counter(block).items()}
    u = sorted(x)[-k - 1]
    counts = Counter(b for b, value in zip(block, x, strict=True) if value > u)
    if not (total := counts.total()):
        return 1, len(share)
    scatter = sum((counts[b] - total * share[b]) ** 2 for b in share)
    even = (1 - sum(s * s for s in share.values())) * total * (1 - total / n)
    return max(1, scatter / even), len(share)


def answers(fit):
    x = fit.quantile(0.004).value
    found = [fit.gamma, fit.quantile(0.001), fit.probability(x), fit.expected_shortfall(0.01)]
    return [*found, fit.layer(x, x), fit.layer(x, math.inf)]


X = armax(2000)
FITS = [("hill", 200), ("gpd", 200), ("heavy", None), ("automatic", None)]


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("dated", [False, True])
def test_the_design_factor_at_every_k(tied, dated):
    x = np.round(armax(503), 1).clip(max=3) if tied else armax(503)
    days = np.sort(np.random.default_rng(2).integers(0, 17, x.size)).astype("M8[D]")
    dates = days if dated else None
    expected = [literal(x, k, dates)[0] for k in range(1, x.size)]
    assert max(expected) > 3
    assert design_factors(evt.Sample(x, dates=dates)) == pytest.approx(expected)


def test_hill_and_its_answers_follow_the_formulas():
    (factor, m), k, n = literal(X, 200), 200, X.size
    w = stats.t.ppf(0.95, m - 1) * math.sqrt(factor / k)
    top, u = definitions.top(X, k)
    hill, fit = np.log(top / u).mean(), evt.fit_tail(X, k, level=0.9, dependent=True)
    steps = np.expm1([-w, w])

    def size(a, b):
        return math.sqrt(a * a + b * b + 2 * a * b * (1 - 1 / factor))

    def ends(found):
        return np.ravel([found.lower, found.upper])

    assert ends(fit.gamma) == pytest.approx(hill * np.exp([-w, w]))
    assert ends(evt.gamma_path(X, k=k, level=0.9, dependent=True)) == pytest.approx(ends(fit.gamma))
    rise = hill * math.log(k / n / 0.001)
    assert ends(fit.quantile(0.001)) == pytest.approx(u * np.exp(rise + size(hill, rise) * steps))
    depth = math.log(3) / hill
    chances = k / n * np.exp(-depth - size(1, depth) * steps[::-1])
    assert ends(fit.probability(3 * u)) == pytest.approx(chances)
    error = hill * math.sqrt(math.log(k / n) ** 2 + 1 - k / n)
    scales = u * (k / n) ** hill * np.exp(-error * steps[::-1])
    assert ends(evt.scale_path(X, k=k, level=0.9, dependent=True)) == pytest.approx(scales)


@needs_shared
def test_the_reference_values():
    compared = 0
    for row in definitions.rows(SHARED / "reference" / "compare.csv"):
        if not row["quantity"].startswith(("design_factor", "blocks", "serial_")):
            continue
        given = dict(part.split("=") for part in row["parameters"].split(";") if "=" in part)
        table = pd.read_csv(SHARED / "data" / f"{row['data']}.csv", dtype=str)
        table = table[: int(given.get("first", len(table)))]
        dates = None if "no dates" in row["parameters"] else table.iloc[:, 1].to_numpy(str)
        sample, k = evt.Sample(table.x.astype(float), dates=dates), int(given["k"])
        fit = evt.fit_tail(sample, k, dependent=True)
        found = {
            "blocks": blocks(sample).sizes.size,
            "design_factor": fit.design_factor,
            "serial_hill_upper": evt.gamma_path(sample, dependent=True).upper[k - 1],
            "serial_quantile_upper": fit.quantile(0.001).upper,
        }
        assert found[row["quantity"]] == pytest.approx(float(row["value"]), rel=1e-8), row
        compared += 1
    assert compared == 19


@pytest.mark.parametrize("censored", [False, True])
@pytest.mark.parametrize(("method", "k"), FITS)
def test_intervals_widen_and_estimates_stay(method, k, censored):
    sample = evt.remedies.with_limit(X.clip(max=6), 6) if censored else X
    plain, wide = (evt.fit_tail(sample, k, method=method, dependent=d) for d in (False, True))
    for before, after in zip(answers(plain), answers(wide), strict=True):
        assert after.value == before.value
        assert after.lower <= before.lower
        assert after.upper >= before.upper
        assert after != before
    assert answers(pickle.loads(pickle.dumps(wide))) == answers(wide)


@pytest.mark.parametrize("path", [evt.gamma_path, evt.scale_path])
@pytest.mark.parametrize("name", ["hill", "ppwm", "moment", "gpd_likelihood"])
def test_every_form_of_a_series_gets_the_same_wider_band(path, name):
    k, days = [100, 300], np.arange(X.size).astype("M8[D]")
    plain, wide = path(X, name, k=k), path(X, name, k=k, dependent=True)
    assert wide.estimate == pytest.approx(plain.estimate)
    assert (wide.upper - wide.lower > 1.5 * (plain.upper - plain.lower)).all()
    by_size = pd.Series(X, pd.DatetimeIndex(days)).sort_values()
    for form in (X.tolist(), evt.Sample(X), by_size):
        assert path(form, name, k=k, dependent=True).upper == pytest.approx(wide.upper)
    assert pickle.loads(pickle.dumps(wide)).only(300).upper == wide.upper[1]


@pytest.mark.parametrize("kind", ["mean_excess", "pot", "pot_region"])
def test_the_charts_of_a_sample_allow_for_it_too(kind):
    def area(dependent):
        figure = evt.Sample(X**0.5).plot(kind, k=200, dependent=dependent)
        band = next((trace for trace in figure.data if trace.fill), figure.data[0])
        return np.nanstd(np.array(band.y, dtype=float))

    assert area(True) > 1.1 * area(False)


def test_the_charts_of_a_fit_keep_its_allowance():
    plain, wide = (evt.fit_tail(X, 200, dependent=d) for d in (False, True))
    for kind in ("return_levels", "tail", "rules", "k"):
        assert wide.plot(kind).data != plain.plot(kind).data


@pytest.mark.parametrize(
    ("sample", "words"),
    [
        (np.sort(X), "sorted"),
        (np.sort(X)[::-1].round(1), "sorted"),
        (np.sort(X.reshape(5, -1)).ravel(), "sorted"),
        (np.sort(X) * np.random.default_rng(1).uniform(1, 1.01, X.size), "sorted"),
        (X[:19], "only 19 values"),
        (evt.Sample(X, dates=(np.arange(X.size) // 500).astype("M8[Y]")), "only 4 of the 5"),
    ],
)
def test_an_order_that_shows_nothing_is_refused(sample, words):
    for call in (evt.gamma_path, evt.scale_path, evt.fit_tail):
        with pytest.raises(evt.InputError, match=words):
            call(sample, dependent=True)


def test_a_series_that_ebbs_slowly_is_not_taken_for_sorted():
    assert evt.fit_tail(armax(5000, 0.97), 500, dependent=True).design_factor > 10


def test_dependent_is_true_or_false():
    with pytest.raises(evt.InputError, match="give True or False"):
        evt.gamma_path(X, dependent="no")


def test_hill_above_a_threshold_is_anchored_there():
    fit = evt.fit_tail([-1, 0, 2, 2, 4, 8, 16, 0.5], threshold=2)
    assert (fit.method, fit.k, fit.threshold, fit.share) == ("hill", 3, 2, 3 / 8)
    assert fit.gamma.value == pytest.approx(2 * math.log(2))
    fit = evt.fit_tail([-1, 0, 4, 8, 16], threshold=1)
    assert fit.quantile(0.06).value == pytest.approx(10 ** (3 * math.log(2)))
    assert evt.fit_tail([0.1, 0.1 + 0.2, 1, 2], threshold=0.3).k == 2


def test_the_gpd_above_a_threshold_is_that_of_scipy():
    fit = evt.fit_tail(X - 5, threshold=-3, method="gpd")
    shape, _, scale = stats.genpareto.fit(X[X > 2] - 2, floc=0)
    assert (fit.gamma.value, fit.sigma) == pytest.approx((shape, scale), abs=2e-4)
    assert fit.probability(-3).value == pytest.approx(np.mean(X > 2))


@pytest.mark.parametrize("method", ["hill", "gpd"])
def test_a_threshold_at_a_value_is_the_fit_at_its_k(method):
    at_k = evt.fit_tail(X, 200, method=method, dependent=True)
    above = evt.fit_tail(X, threshold=at_k.threshold, method=method, dependent=True)
    assert [e.upper for e in answers(above)] == pytest.approx([e.upper for e in answers(at_k)])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"threshold": 16}, "No value lies above the threshold 16;.* below the largest, 16"),
        ({"threshold": -2}, "Every value lies above.* smallest value, −1"),
        ({"threshold": 0}, "give a positive threshold"),
        ({"threshold": 9}, "censored; lower the threshold"),
        ({"threshold": 9, "method": "gpd"}, "censored; lower the threshold"),
        ({"threshold": math.nan}, "The threshold"),
        ({"threshold": 2, "k": 3}, "only one of them"),
        ({"threshold": 2, "method": "heavy"}, "takes no threshold"),
    ],
)
def test_a_threshold_that_cannot_serve_is_refused(given, words):
    with pytest.raises(evt.InputError, match=words):
        evt.fit_tail(evt.remedies.with_limit([-1, 0, 2, 4, 8, 16], 16), **given)


@pytest.mark.parametrize("method", ["heavy", "automatic"])
def test_the_prior_never_narrows_an_interval(method):
    burst = X.copy()
    burst[100:160] *= 1e3
    plain, wide = (evt.fit_tail(burst, method=method, dependent=d) for d in (False, True))
    for before, after in zip(answers(plain), answers(wide), strict=True):
        assert after.lower <= before.lower <= before.upper <= after.upper


@pytest.mark.parametrize(("method", "k"), FITS)
def test_the_finding_says_whether_the_intervals_are_too_narrow(method, k):
    for dependent in (False, True):
        findings = evt.fit_tail(X, k, method=method, dependent=dependent).findings
        (found,) = (f for f in findings if f.code == "clustered")
        assert ("too narrow" in found.message) != dependent


RAIN = evt.Sample([5, 7, 6, 0, 9, 8], dates=np.array([0, 1, 4, 30, 60, 64]).astype("M8[D]"))


@pytest.mark.parametrize(
    ("run_length", "peaks"),
    [
        (1, [7, 9]),
        ("12h", [5, 7, 6, 9, 8]),
        ("2D", [7, 6, 9, 8]),
        ("3 days", [7, 9, 8]),
        (timedelta(days=3), [7, 9, 8]),
        (np.timedelta64(4, "D"), [7, 9]),
        (pd.Timedelta(weeks=1), [7, 9]),
    ],
)
def test_a_run_length_is_places_or_a_duration(run_length, peaks):
    assert evt.remedies.cluster_peaks(RAIN, 5, run_length=run_length).values.tolist() == peaks


@pytest.mark.parametrize("run_length", ["3", "5000", "0D", "-2D", "soon", "", "NaT", "1M", 0, 2.5])
def test_a_bad_run_length_is_refused(run_length):
    with pytest.raises(evt.InputError, match="run_length"):
        evt.remedies.cluster_peaks(RAIN, 5, run_length=run_length)


def test_a_duration_needs_dates():
    with pytest.raises(evt.InputError, match="no dates"):
        evt.remedies.cluster_peaks(RAIN.values, 5, run_length="3D")
