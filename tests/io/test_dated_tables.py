"""Tables that give their dates in parts, as numbers or in a model's calendar."""

import numpy as np
import pandas as pd
import pytest

import evtcore as evt
from evtcore.io import read_sample

DAYS = pd.date_range("1998-11-01", periods=730)
MONTHS = pd.date_range("1950-01-01", periods=120, freq="MS")
YEARS = pd.date_range("1931-01-01", periods=80, freq="YS")
HOURS = pd.date_range("1999-12-20", periods=600, freq="h")


def table(header, rows):
    values = (10 * np.random.default_rng(1).random(len(rows)) ** -0.3).round(2)
    lines = (f"{row},{x}" for row, x in zip(rows, values, strict=True))
    return "\n".join([f"{header},flow"] * bool(header) + list(lines)).encode()


def codes(reading):
    return {finding.code for finding in reading.findings}


@pytest.mark.parametrize(
    ("header", "form", "dates"),
    [
        ("Year,Month,Day", "%Y,%m,%d", DAYS),
        ("Tag,Monat,Jahr", "%d,%m,%Y", DAYS),
        ("año,mes,día", "%Y,%b,%d", DAYS),
        ("year,month,day_of_year", "%Y,%m,%j", DAYS),
        ("YEAR,DOY", "%Y,%j", DAYS),
        ("BEGIN_YEARMONTH,BEGIN_DAY", "%Y%m,%d", DAYS),
        ("obsYear,obsMonth,obsDay", "%Y,%m,%d", DAYS),
        ("", "%Y,%m,%d", DAYS),
        ("YY,MM,DD,hh", "%y,%m,%d,%H", HOURS),
        ("#YY,MM,DD,hh,mm", "%Y,%m,%d,%H,%M", HOURS),
        ("Date,Time", "%Y-%m-%d,%H:%M", HOURS),
        ("MESS_DATUM", "%Y%m%d%H", HOURS),
        ("stamp", "%Y%m%d%H%M", HOURS),
        ("when", "%Y%m%d", DAYS),
        ("", "%Y%m", MONTHS),
        ("period", "%Y%m", MONTHS),
        ("TIME_PERIOD", "%Y-%m", MONTHS),
        ("yr,mon", "%Y,%B", MONTHS),
        ("quarter", "%YQ1", YEARS),
        ("water_year", "%Y", YEARS),
        ("Année", "%Y.0", YEARS),
        ("time", "%Y", YEARS),
        ("", "%Y", YEARS),
    ],
)
def test_dates_in_parts_and_digits(header, form, dates):
    content = table(header, dates.strftime(form))
    reading = read_sample(content)
    assert (reading.sample.dates == dates.to_numpy()).all()
    assert not codes(reading) & {"date_gap", "undated_rows", "column_guessed", "pooled_groups"}
    assert (read_sample(content, **reading.arguments).sample.dates == dates.to_numpy()).all()


@pytest.mark.parametrize(
    ("header", "numbers", "dates"),
    [
        ("DateOfLoss", (DAYS - pd.Timestamp("1899-12-30")).days, DAYS),
        ("Schadendatum", (HOURS - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D"), HOURS),
        ("timestamp", HOURS.as_unit("s").asi8, HOURS),
        ("time", HOURS.as_unit("ms").asi8, HOURS),
        ("season", [f"{x}/{(x + 1) % 100:02}" for x in YEARS.year], YEARS),
    ],
)
def test_dates_that_are_counted(header, numbers, dates):
    assert (read_sample(table(header, numbers)).sample.dates == dates.to_numpy()).all()


def model_days(years, lengths):
    return [
        f"{year:04}-{month:02}-{day:02}"
        for year in years
        for month, length in enumerate(lengths, 1)
        for day in range(1, length + 1)
    ]


@pytest.mark.parametrize(
    ("header", "rows", "years"),
    [
        ("time", model_days([2299, 2300], [30] * 12), 2),
        ("year,m,d", [x.replace("-", ",") for x in model_days([1, 2, 3], [30] * 12)], 3),
        ("time", model_days(range(3, 6), [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]), 3),
        ("time", [f"{x:04}-07-01" for x in range(850, 1150)], 300),
        ("time", [f"{x}-07-01" for x in range(850, 1150)], 300),
        ("water_year", range(2300, 2500), 200),
        ("Year", np.arange(900) * 7 % 500 + 1, 500),
        ("date", [f"06/15/{x % 100:02}" for x in range(1950, 2020, 7)], 70),
        ("year", range(1, 61), 60),
        ("year", range(1, 501), 500),
        ("Year", np.sort(np.random.default_rng(1).integers(1, 50_001, 3000)), 50_000),
        ("time", [f"{1950 + x / 12:.3f}" for x in range(240)], 20),
    ],
)
def test_model_calendars_and_far_years(header, rows, years):
    reading = read_sample(table(header, rows))
    assert reading.sample.years == pytest.approx(years, rel=0.01)
    assert not codes(reading) & {"date_gap", "undated_rows", "repeated_rows"}


@pytest.mark.parametrize(
    ("header", "numbers"),
    [
        ("id", range(1801, 2001)),
        ("policy", range(200_101, 200_301)),
        ("zip", range(43_000, 43_200)),
        ("year_built", np.arange(200) * 37 % 90 + 1920),
        ("years", np.arange(200) * 7 % 40),
        ("time", np.arange(200) * 7 % 40),
        ("salary_year", np.arange(200) * 37 % 1000 + 1100),
        ("response_time", np.arange(200) * 37 % 100 * 10**7 + 10**9),
        ("y", np.arange(200) + 3),
        ("sum_insured", np.arange(200) % 9 * 2_000 + 190_000),
    ],
)
def test_other_numbers_are_no_dates(header, numbers):
    assert read_sample(table(header, numbers), "flow").sample.dates is None


def test_day_numbers_among_written_dates():
    numbers = (DAYS - pd.Timestamp("1899-12-30")).days
    reading = read_sample(
        table("date", np.where(DAYS.day > 12, DAYS.strftime("%m/%d/%Y"), numbers))
    )
    assert (reading.sample.dates == DAYS.to_numpy()).all()
    assert "undated_rows" not in codes(reading)


@pytest.mark.parametrize(("header", "first"), [("loss_date", 40_000), ("year", 1950)])
def test_a_zero_is_no_date(header, first):
    dates = read_sample(table(header, [0, *range(first, first + 50)])).sample.dates
    assert np.isnat(dates).tolist() == [True] + [False] * 50


def test_columns_with_unknown_headings_can_be_named():
    content = table("jy,jm,jd", DAYS.strftime("%Y,%m,%d"))
    assert (read_sample(content, dates=["jy", "jm", "jd"]).sample.dates == DAYS.to_numpy()).all()


def test_a_column_that_could_be_the_hour_can_be_the_values():
    rows = [f"{day:%Y-%m-%d},{i * 7 % 20}" for i, day in enumerate(DAYS)]
    assert (read_sample(table("date,time", rows), "time").sample.dates == DAYS.to_numpy()).all()


@pytest.mark.parametrize("cell", ["", "unknown", "0000-00-00", "1998-13-45", "1998-11-00", "1998"])
def test_one_bad_date_keeps_the_others(cell):
    rows = [*DAYS.strftime("%Y-%m-%d")]
    reading = read_sample(table("date", [*rows[:5], cell, *rows[6:]]))
    assert (reading.sample.n, "undated_rows" in codes(reading)) == (730, True)
    assert (reading.sample.dates[6:] == DAYS[6:].to_numpy()).all()


@pytest.mark.parametrize("cell", ["", "1900-01-01"])
def test_newest_first_prices_keep_their_losses_despite_a_bad_date(cell):
    rows = [*DAYS[::-1].strftime("%Y-%m-%d")]
    prices = read_sample(table("date", [*rows[:5], cell, *rows[6:]])).sample
    assert np.allclose(evt.remedies.losses(prices).values, -np.diff(np.log(prices.values[::-1])))


def test_rows_without_a_reading_are_not_observed():
    read = np.random.default_rng(2).random(730) < 0.65
    cells = np.where(read, np.arange(730) % 17 + 0.5, np.nan)
    reading = read_sample(pd.DataFrame({"date": DAYS, "hs": cells}).to_csv(index=False).encode())
    assert reading.sample.years == pytest.approx(read.sum() / 365.25, rel=0.01)
    assert "date_gap" in codes(reading)


@pytest.mark.parametrize("unit", ["D", "M", "Y"])
def test_periods_in_parquet(unit):
    periods = pd.period_range("1990-01-01", periods=40, freq=unit)
    frame = pd.DataFrame({"period": periods, "flow": np.arange(40) % 7 + 0.5})
    assert (read_sample(frame.to_parquet()).sample.dates == periods.start_time.to_numpy()).all()


def test_numbers_that_a_file_stores_are_dates_too():
    stamps = HOURS.strftime("%Y%m%d%H%M").astype(int)
    frame = pd.DataFrame({"time": stamps, "flow": np.arange(600) % 7 + 0.5})
    assert (read_sample(frame.to_parquet()).sample.dates == HOURS.to_numpy()).all()
