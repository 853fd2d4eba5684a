"""Rows that are sorted or grouped are no series, and real series are still found."""

import numpy as np
import pytest
from definitions import SHARED

import evtcore as evt
from benchmarks import checks

OIL = evt.Sample.example("oil")
REAL = SHARED / "real" / "sets.npz"


def findings(values):
    return {finding.code: finding for finding in evt.check(values)}


def as_series(values):
    return set(findings(values)) & checks.OF_A_SERIES


@pytest.mark.parametrize("arrange", checks.ORDERS)
def test_sorted_or_grouped_claims_are_seldom_taken_for_a_series(arrange):
    assert checks.order_rate(arrange, 100, seed=7) <= 10


def test_lines_of_business_are_not_clusters():
    random = np.random.default_rng(1)
    lines = [scale * random.pareto(2, 800) for scale in (1, 30, 4, 200, 2, 9)]
    assert as_series(np.concatenate(lines)) == set()


def test_the_cities_are_not_clustered_and_oil_is_with_or_without_dates():
    assert as_series(evt.Sample.example("cities")) == set()
    assert as_series(OIL) == as_series(OIL.values) == {"clustered"}
    assert as_series(np.round(25 * np.exp(-OIL.values.cumsum()), 2)) == {"looks_like_prices"}


@pytest.mark.skipif(not REAL.exists(), reason="needs ../shared/real")
def test_real_series_cluster_and_real_claims_do_not():
    with np.load(REAL) as sets:
        for name in ("rain_england", "flow_danube", "flow_cauquenes", "silver_losses"):
            assert as_series(sets[name]) == {"clustered"}, name
        for name in ("soa_medical", "norwegian_fire", "french_mtpl", "mine_hours"):
            assert as_series(sets[name]) == set(), name


def test_peaks_are_not_advised_if_they_would_leave_almost_nothing():
    values = np.zeros((10, 100))
    values[:, 40:60] += (
        np.array([3, 9, 1, 6, 10, 2, 7, 4, 8, 5])[:, None] * np.hanning(22)[1:-1] * 20
    )
    finding = findings(values.ravel())["clustered"]
    assert ("too few to fit" in finding.message, finding.value) == (True, None)


def test_peaks_are_not_told_to_take_peaks():
    assert as_series(evt.remedies.cluster_peaks(OIL, 2000, run_length=1)) == set()


def test_the_left_tail_is_advised_only_while_the_signs_are_in_doubt():
    returns = -OIL.values
    assert "take the left tail" in findings(returns)["non_positive"].message
    losses = evt.remedies.losses(np.exp(returns.cumsum()))
    for settled in (OIL, losses, evt.Sample(losses, years=3), evt.remedies.left_tail(returns)):
        assert "left tail" not in findings(settled)["non_positive"].message
