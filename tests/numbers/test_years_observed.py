"""The years that dates cover, against the time that each record was built to have."""

import datetime

import numpy as np
import pandas as pd
import pytest

import evtcore as evt

DAYS = pd.date_range("2000-01-01", "2019-12-31")
HOURS = pd.date_range("2000-01-01", "2003-12-31 23:00", freq="h")
WEEKS = DAYS[::7]
PEAKS = pd.DatetimeIndex(
    [pd.Timestamp(1940 + i, 10, 1) + pd.Timedelta(days=i * 97 % 360) for i in range(60)]
)


def some(dates, share, seed=1):
    return dates[np.random.default_rng(seed).random(len(dates)) < share]


def events(n, seed=1):
    return DAYS[np.sort(np.random.default_rng(seed).integers(0, DAYS.size, n))]


def dated(dates, **more):
    return evt.Sample(np.random.default_rng(1).random(len(dates)) ** -0.5, dates=dates, **more)


def codes(sample):
    return {finding.code for finding in evt.check(sample)}


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (DAYS, 20),
        (some(DAYS[DAYS.day_of_week < 5], 0.96), 20),
        (HOURS[(HOURS.day_of_week < 5) & (HOURS.hour > 8) & (HOURS.hour < 17)], 4),
        (DAYS[DAYS.is_month_end], 20),
        (DAYS[(DAYS.year >= 2010) | (DAYS.day == 1)], 20),
        (some(DAYS, 0.3), 20),
        (events(2000), 20),
        (PEAKS, 60),
        (np.repeat(np.arange(1990, 2001), np.arange(10, 21)), 11),
    ],
)
def test_a_whole_record_counts_in_full(dates, years):
    sample = dated(dates)
    assert sample.years == pytest.approx(years, rel=0.01)
    assert not sample.observed.gap


@pytest.mark.parametrize(
    ("dates", "a_year"),
    [
        (DAYS[DAYS.year % 3 == 0], 365.25),
        (DAYS[(DAYS.year < 2003) | (DAYS.year > 2015)], 365.25),
        (DAYS[np.arange(DAYS.size) % 100 < 33], 365.25),
        (DAYS[(DAYS.day_of_week < 5) & (DAYS.year % 4 > 0)], 260.9),
        (some(DAYS, 0.9), 365.25),
        (HOURS[np.arange(HOURS.size) % 1000 < 400], 8766),
        (some(WEEKS, 0.4), 52.18),
        (some(DAYS[DAYS.is_month_end], 0.7), 12),
        (PEAKS.delete(slice(20, 35)), 1),
        (some(np.arange(1900, 2000), 0.7), 1),
    ],
)
def test_gaps_in_a_series_are_not_observed(dates, a_year):
    sample = dated(dates)
    assert sample.years == pytest.approx(len(dates) / a_year, rel=0.02)
    assert "Only the" in sample.observed.gap


def test_each_season_counts_as_a_year():
    sample = dated(DAYS[DAYS.month.isin([6, 7, 8])])
    assert (sample.years, "date_gap" in codes(sample)) == (20, True)


def test_a_silence_among_events_is_counted_but_named():
    dates = events(500)
    sample = dated(dates[(dates.year < 2005) | (dates.year > 2010)])
    assert sample.years == pytest.approx(20, rel=0.02)
    assert "date_gap" in codes(sample)
    assert "date_gap" not in codes(evt.Sample(sample, years=14))


@pytest.mark.parametrize("n", [10, 30, 100, 1000])
def test_random_events_have_no_gaps(n):
    assert sum(bool(dated(events(n, seed)).observed.gap) for seed in range(100)) <= 1


@pytest.mark.parametrize(
    "strays", [["1900-01-01"], ["9999-12-31"], ["1970-01-01"] * 30, ["1899-12-30", "2201-05-01"]]
)
def test_stray_dates_are_not_counted(strays):
    sample = dated([*strays, *(f"{2010 + i % 11}-12-31" for i in range(200))])
    assert sample.years == pytest.approx(11, rel=0.001)
    assert "date_gap" in codes(sample)


@pytest.mark.parametrize(
    "dates",
    [
        ["20100105", "20110301"],
        [20100105, 20110301],
        np.array([20100105.0, 20110301.0]),
        [b"2010-01-05", "2011-03"],
        ["2010-01-05T00:00:00+02:00", "201103"],
        [datetime.date(2010, 1, 5), pd.Period("2011-03")],
        pd.PeriodIndex(["2010-01-05", "2011-03-01"], freq="D"),
        pd.Series(pd.to_datetime(["2010-01-05", "2011-03-01"]).tz_localize("Asia/Tokyo")),
    ],
)
def test_forms_of_a_date(dates):
    assert (dated(dates).dates == np.array(["2010-01-05", "2011-03-01"], "M8[D]")).all()


@pytest.mark.parametrize("date", ["05/01/2010", "20101305", "2010-02-31", 43000, 1262649600, True])
def test_what_is_no_date_is_refused(date):
    with pytest.raises(evt.InputError, match="unreadable"):
        dated([date, date])


def test_a_year_of_360_days():
    dates = [f"2050-{month:02}-{day:02}" for month in range(1, 13) for day in range(1, 31)]
    assert dated(dates).years == pytest.approx(1, rel=0.005)


def test_an_undated_value_keeps_the_others_dated():
    sample = evt.Sample(pd.Series(dated(DAYS).values, DAYS.insert(5, pd.NaT).delete(6)))
    assert sample.years == pytest.approx(20, rel=0.001)
    assert "undated_rows" in codes(sample)
    assert evt.remedies.cluster_peaks(sample, 100, run_length="3D").years == sample.years
    assert dated([None, None]).dates is None
