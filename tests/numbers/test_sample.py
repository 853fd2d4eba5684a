"""The sample and its cache."""

import datetime
import gc
import hashlib
import pickle
import struct
from concurrent.futures import ThreadPoolExecutor

import definitions
import numpy as np
import pandas as pd
import pytest

import evtcore as evt
from evtcore import cache
from evtcore.core import kernels


@pytest.mark.parametrize("make", [list, tuple, np.array, pd.Series, pd.array])
def test_values_keep_their_order_and_all_count(make):
    sample = evt.Sample(make([3, 0, -2, 8]))
    assert (sample.values.tolist(), sample.n, sample.n_positive) == ([3, 0, -2, 8], 4, 2)


def test_a_sample_cannot_be_changed_even_through_its_source():
    source = np.array([1.0, 2, 3])
    sample = evt.Sample(source)
    source[0] = 99
    assert sample.values[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        sample.values[0] = 5
    with pytest.raises(AttributeError):
        sample.values = source


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, np.nan, np.inf, 4], "2 of 4 values are NaN or infinite, the first at position 1"),
        (pd.Series([1, None, 3], dtype="Float64"), "position 1"),
        ([1, None, 3], "position 1"),
        ([1, 2, "3"], "position 2 is “3”, which is text"),
        ("123", "one str"),
        ([7], "only one value"),
        ([], "no values"),
        ([[1, 2], [3, 4]], "shape"),
        ([[1, 2], [3]], "nested"),
        ([True, False], "real numbers"),
        ([1j, 2], "real numbers"),
        ([10**400, 1], "float64"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "masked"),
    ],
)
def test_bad_values_are_named(values, message):
    with pytest.raises(evt.InputError, match=message):
        evt.Sample(values)


def test_flags_and_dates_are_checked_and_survive_pickling():
    sample = evt.Sample([1, 2], censored=[0, 1], dates=["2020-01-31", datetime.date(2021, 2, 1)])
    copy = pickle.loads(pickle.dumps(sample))
    assert copy.censored.tolist() == [False, True]
    assert copy.dates.astype(str).tolist() == ["2020-01-31", "2021-02-01"]
    for bad in ({"censored": [1]}, {"censored": [0, 2]}, {"dates": ["x", "y"]}, {"dates": [1, 2]}):
        with pytest.raises(evt.InputError):
            evt.Sample([1, 2], **bad)


def test_the_digest_covers_every_value():
    assert evt.Sample([1, 2.5]).digest == hashlib.sha256(struct.pack("<2d", 1, 2.5)).hexdigest()


def test_theta_and_delta_reuse_the_statistics(monkeypatch):
    sample = evt.Sample(definitions.burr(500, seed=1))
    evt.rho_path(sample, evt.RhoEstimator.spacings(theta=0.01, delta=1), k=[300, 400])
    monkeypatch.delattr(kernels, "spacing_sums")
    path = evt.rho_path(sample, evt.RhoEstimator.spacings(theta=0.02, delta=0.4), k=[300, 400])
    assert np.isfinite(path.estimate).all()


def test_the_cache_keeps_its_bound_across_threads_and_dies_with_its_sample(monkeypatch):
    monkeypatch.setenv("TAILPATH_CACHE_MB", "2")
    x = definitions.burr(20_000, seed=1)
    sample, taus = evt.Sample(x), np.arange(100, 160) / 100

    def at_500(tau):
        return evt.gamma_path(sample, evt.estimators.Spacings(tau)).estimate[499]

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(at_500, taus))
    np.testing.assert_allclose(found, [definitions.spacings(x, 500, tau) for tau in taus])
    assert 1_500_000 < cache.bytes_held() <= 2 * 1024**2
    sample = None
    gc.collect()
    assert cache.bytes_held() == 0


def test_the_least_recently_used_entry_goes_first(monkeypatch):
    monkeypatch.setenv("TAILPATH_CACHE_MB", "1")
    memo = cache.Memo()
    for key in "abac":
        memo.get(key, lambda: np.zeros(50_000))
    assert set(memo.entries) == {"a", "c"}


def test_the_years_are_as_given_else_from_the_dates_else_none():
    days = np.arange("2001-01-01", "2005-01-01", dtype="M8[D]")
    values = np.arange(days.size)
    assert evt.Sample(values).years is None
    assert evt.Sample(values, dates=days).years == 4
    assert evt.Sample(values, dates=days, years=2.5).years == 2.5
    with pytest.raises(evt.InputError, match="years observed"):
        evt.Sample(values, years=0)


@pytest.mark.parametrize("given", [None, 7.0])
def test_the_years_survive_every_remedy_and_a_pickle(given):
    days = np.arange("2001-01-01", "2005-01-01", dtype="M8[D]")
    values = evt.parents.Burr().sample(days.size, seed=1).values
    sample, remedies = evt.Sample(values, dates=days, years=given), evt.remedies
    treated = [
        remedies.left_tail(sample),
        remedies.both_tails(sample),
        remedies.losses(sample),
        remedies.with_limit(sample, values.max()),
        remedies.without(sample, values[:400]),
        remedies.cluster_peaks(remedies.losses(sample), 10),
    ]
    for each in treated:
        assert each.years == pickle.loads(pickle.dumps(each)).years == (given or 4)
