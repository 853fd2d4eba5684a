"""Dates, censoring flags and counts beside the values."""

import datetime

import numpy as np
import pytest

from evtcore.errors import InputError
from evtcore.io import AmbiguousInput, Document, read_sample

DAYS = [datetime.datetime(2019, 1, 25, 13, 5) + datetime.timedelta(41 * i) for i in range(12)]


def table(dates):
    return "\n".join(["date;x", *(f"{x};{i}.5" for i, x in enumerate(dates))]).encode()


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d-%b-%y"),
        *("%d %B %Y", "%b %d, %Y", "%d%b%Y", "%A, %B %d, %Y", "%Y年%m月%d日"),
        *("%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S+01:00", "%m/%d/%Y %I:%M %p"),
    ],
)
def test_spellings_of_dates(form):
    dates = read_sample(table(day.strftime(form) for day in DAYS)).sample.dates
    assert (dates == np.array(DAYS, "datetime64[s]" if "%M" in form else "datetime64[D]")).all()


@pytest.mark.parametrize("dates", [["3. März 2021", "1 févr. 2020"], ["44258", "43862"]])
def test_other_languages_and_serial_days(dates):
    read = read_sample(table(dates)).sample.dates
    assert (read == np.array(["2021-03-03", "2020-02-01"], "datetime64[D]")).all()


def test_many_rows_share_few_days():
    dates = read_sample(table(["13/01/2020", "02/03/2020"] * 30_000)).sample.dates
    assert (dates[-2:] == np.array(["2020-01-13", "2020-03-02"], "datetime64[D]")).all()


def test_the_order_of_day_and_month_is_asked_only_when_dates_are_wanted():
    document = Document(table(["01/02/2020", "03/04/2020"]))
    reading = document.read()
    assert (reading.sample.dates, reading.open_question.argument) == (None, "day_first")
    assert document.read(**reading.arguments).open_question is not None
    assert document.read(dates=False).open_question is None
    for dates in ("date", True):
        with pytest.raises(AmbiguousInput, match="from 2020-02-01 to 2020-04-03"):
            document.read(dates=dates)
    assert document.read(day_first=False).sample.dates[0] == np.datetime64("2020-01-02")


def test_an_impossible_date_keeps_the_others():
    reading = read_sample(table([*["2020-01-01"] * 9, "2020-02-31"]))
    assert reading.sample.dates.astype(str).tolist() == [*["2020-01-01"] * 9, "NaT"]
    assert "“2020-02-31” in row 11" in reading.how
    with pytest.raises(InputError, match="“soon” in row 2 is not a date"):
        read_sample(table(["soon", "later"]), dates="date")


def test_flags_dates_and_counts_stay_with_their_values():
    document = Document(
        b"day,x,open,n\n2020-01-01,1.5,yes,2\n2020-01-02,NA,,1\n2020-01-03,9,No,0\n2020-01-04,4,0,1"
    )
    options = document.options()
    assert (options.date_columns, options.flag_columns) == (("day",), ("open",))
    assert "n" in options.count_columns
    assert document.read(counts=False).sample.censored is None
    sample = document.read(censored="open", counts="n").sample
    assert sample.values.tolist() == [1.5, 1.5, 4]
    assert sample.censored.tolist() == [True, True, False]
    assert (sample.dates == np.datetime64("2020-01-01") + np.array([0, 0, 3])).all()


def test_counts_may_have_thousands_marks_but_must_be_whole():
    assert read_sample(b"x;n\n1;1.200\n2;30", "x", counts="n").sample.n == 1230
    with pytest.raises(InputError, match="“-3” in row 3 is not a count"):
        read_sample(b"x;n\n1;2\n2;-3", "x", counts="n")
