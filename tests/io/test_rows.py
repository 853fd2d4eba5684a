"""Choosing and splitting rows, several columns as one, and the findings on either."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest

from evtcore import InputError
from evtcore.io import AmbiguousInput, Document, read_sample
from tailpath import cli

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
OURS = {"column_guessed", "pooled_groups", "spread_columns", "repeated_rows"}


def as_csv(table, **options):
    return table.to_csv(index=False, **options).encode()


def codes(reading):
    return {finding.code for finding in reading.notes} & OURS


def offered(reading, code):
    return [x for of, offers in reading.offers.items() if of.code == code for x in offers.values()]


def amounts(n, seed=0):
    return (100 * np.random.default_rng(seed).random(n) ** -0.5).round(2)


def claims(n=300, days=3650, seed=1):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "claim": [f"C{i:06}" for i in range(n)],
            "date": np.datetime64("2010-01-01") + np.sort(rng.integers(0, days, n)),
            "line": rng.choice(["Motor", "Fire", "Marine"], n, p=[0.2, 0.7, 0.1]),
            "region": rng.choice(["North", "South", "East", "West"], n),
            "paid": amounts(n, seed),
        }
    )


def daily(n=200, seed=0, start="2001-01-01", freq="D", **labels):
    dates = pd.date_range(start, periods=n, freq=freq)
    return pd.DataFrame({**labels, "date": dates, "value": amounts(n, seed)})


def test_where_keeps_the_rows_that_match_and_says_how_many():
    table = claims()
    reading = read_sample(as_csv(table), where={"line": ["motor", "Marine"], "region": "North"})
    wanted = table[table.line.isin(["Motor", "Marine"]) & (table.region == "North")]
    assert reading.sample.values.tolist() == wanted.paid.tolist()
    assert reading.sample.dates.tolist() == wanted.date.dt.date.tolist()
    assert f"{len(wanted)} of 300 rows kept" in reading.how


@pytest.mark.parametrize("label", [394220106431400, "394220106431400", 394220106431400.0])
@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_a_label_may_be_a_number(form, label):
    table = pd.concat([daily(30, 1, site=394220106431400), daily(30, 2, site=7)])
    content = as_csv(table) if form == "csv" else table.to_parquet(index=False)
    assert read_sample(content, where={"site": label}).sample.values.tolist() == [*amounts(30, 1)]
    assert list(read_sample(content, by="site").groups) == ["394220106431400", "7"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"where": {"line": "Life"}}, "“Life”; choose from .*“Motor”"),
        ({"where": {"branch": "Life"}}, "no column named “branch”"),
        ({"where": {"claim": "C000001", "date": "2010-01-01"}}, "no row"),
        ({"where": "line=Motor"}, "a dict"),
        ({"where": {"line": []}}, "a dict"),
        ({"by": "paid", "column": "paid"}, "cannot hold the values"),
        ({"by": ["line", "region"]}, "name of a column"),
        ({"column": []}, "name of a column"),
        ({"between": (2030, None)}, "the dates run from 2010"),
        ({"between": (2015, 2012)}, "a first and a last"),
        ({"between": ("2012-02-30", None)}, "a first and a last"),
        ({"between": 2012}, "a first and a last"),
        ({"months": [13]}, "from 1 to 12"),
        ({"months": [1], "dates": False}, "no dates"),
        ({"distinct": "yes"}, "true or false"),
        ({"keep": [0]}, "numbers of rows"),
    ],
)
def test_bad_choices_are_refused_with_the_cure(arguments, words):
    with pytest.raises(InputError, match=words):
        read_sample(as_csv(claims()), **arguments)


def test_by_gives_each_group_and_names_those_too_small():
    table = claims()
    table.loc[5, "line"] = "<b>Space</b>"
    reading = pickle.loads(pickle.dumps(read_sample(as_csv(table), by="line")))
    expected = {k: x.tolist() for k, x in table.groupby("line").paid if len(x) > 1}
    assert {k: x.values.tolist() for k, x in reading.groups.items()} == expected
    assert reading.sample.n == 300
    assert ["“<b>Space</b>”" in finding.message for finding in reading.notes] == [True]


def test_each_element_is_judged_on_its_own_scale():
    wind, pressure = daily(60, element="wind"), daily(60, element="pressure")
    wind["value"], pressure["value"] = np.r_[999, np.linspace(1, 9, 59)], 970 + np.arange(60)
    content = as_csv(pd.concat([wind, pressure]))
    groups = read_sample(content, by="element").groups
    assert (groups["wind"].n, groups["pressure"].n) == (59, 60)
    assert read_sample(content, where={"element": "wind"}).sample.values.max() == 9


def test_the_decimal_mark_is_that_of_the_chosen_rows_or_else_of_the_rest():
    mixed = b"desk;x\nUK;1.5\nUK;2.25\nDE;3,5\nDE;4,75\n"
    assert read_sample(mixed, where={"desk": "DE"}).sample.values.tolist() == [3.5, 4.75]
    with pytest.raises(AmbiguousInput):
        read_sample(mixed)
    told = b"desk;x\nA;1,500\nA;2,250\nB;3,5\nB;4,75\n"
    assert read_sample(told, where={"desk": "A"}).sample.values.tolist() == [1.5, 2.25]


def test_between_shortens_the_years_and_months_do_not():
    table = daily(3652)
    content = as_csv(table)
    part = read_sample(content, between=(2003, "2004-12")).sample
    assert (part.n, part.years) == (731, pytest.approx(2, rel=0.01))
    summers = read_sample(content, months=[6, 7, 8], between=("2006-01-01", None)).sample
    wanted = table[table.date.dt.month.isin([6, 7, 8]) & (table.date.dt.year >= 2006)]
    assert summers.values.tolist() == wanted.value.tolist()
    assert summers.years == pytest.approx(5, rel=0.01)
    hours = as_csv(daily(100, freq="h"))
    assert read_sample(hours, between=("2001-01-02", "2001-01-02")).sample.n == 24


def test_the_arguments_pass_through_json_and_give_the_same_reading():
    content = as_csv(claims().assign(fee=amounts(300, 5)))
    asked = {"where": {3: ["Fire", "Motor"]}, "by": 4, "between": (2011, None), "keep": [7]}
    first = read_sample(content, ["paid", 6], months=range(1, 7), distinct=True, **asked)
    again = read_sample(content, **json.loads(json.dumps(first.arguments)))
    assert (again.arguments, again.how) == (first.arguments, first.how)
    assert again.sample.values.tolist() == first.sample.values.tolist()


def test_several_columns_are_read_row_by_row():
    content = b"date;a;b;none\n2020-01-01;1,500;2,5;\n2020-01-02;3,000;x;\nTotal;4,500;2,5;\n"
    for columns in (["a", "b", "none"], "a,b"):
        reading = read_sample(content, columns)
        assert reading.sample.values.tolist() == [1.5, 2.5, 3]
        assert [day.day for day in reading.sample.dates.tolist()] == [1, 1, 2]
        assert [cell.row for cell in reading.left_out] == [3, 4, 4]


def test_a_guess_names_its_rivals_and_offers_them():
    content = as_csv(claims().assign(reserve=amounts(300, 9)))
    reading = read_sample(content)
    assert codes(reading) == {"column_guessed"}
    (offer,) = offered(reading, "column_guessed")
    assert {reading.column, offer["column"]} == {"paid", "reserve"}
    assert not codes(read_sample(content, **offer))


def workbook(**sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return content.getvalue()


def test_another_sheet_of_numbers_is_a_rival_but_one_of_notes_is_not():
    notes = pd.DataFrame({"note": ["Made up", "Version", 2]})
    assert not codes(read_sample(workbook(Notes=notes, Motor=daily(50))))
    reading = read_sample(workbook(Notes=notes, Motor=daily(50), Fire=daily(30)))
    assert offered(reading, "column_guessed") == [{"sheet": "Fire"}]


def stations(name, labels, /, **more):
    return pd.concat([daily(seed=i, **more, **{name: x}) for i, x in enumerate(labels)])


POOLED = {
    "stacked": stations("k", "AB"),
    "interleaved": stations("k", "ABC").sort_values("date", kind="stable"),
    "numbered": stations("k", [260, 310, 344]),
    "without dates": stations("station", "AB").drop(columns="date"),
    "one after another": pd.concat([daily(station="A"), daily(200, 1, "2005", station="B")]),
    "annual peaks": pd.concat(
        [daily(40, i, f"1950-0{i + 3}-1{i}", "365D", k=x) for i, x in enumerate("AB")]
    ),
    "scales": claims().assign(paid=lambda x: (x.paid * np.where(x.line == "Fire", 90, 1)).round(2)),
    "currencies": claims().assign(currency=["EUR", "EUR", "JPY"] * 100),
    "long": stations("k", "ABC", n=15_000),
}


@pytest.mark.parametrize("kind", POOLED)
def test_pooled_series_are_found_and_an_offer_settles_them(kind):
    content = as_csv(POOLED[kind])
    reading = read_sample(content)
    assert codes(reading) == {"pooled_groups"}
    arguments = offered(reading, "pooled_groups")[0]
    ((name, label),) = arguments["where"].items()
    one = read_sample(content, **arguments)
    assert (one.sample.n, codes(one)) == ((POOLED[kind][name].astype(str) == label).sum(), set())
    assert not codes(read_sample(content, by=name))


def test_stations_and_elements_are_settled_one_after_the_other():
    content = as_csv(pd.concat([stations("a", "XY", b=x, name=x * 3) for x in "PQR"]))
    arguments = {}
    for _ in range(2):
        arguments |= offered(read_sample(content, **arguments), "pooled_groups")[0]
    reading = read_sample(content, **arguments)
    assert (reading.sample.n, codes(reading)) == (200, set())


def rain(n=1000):
    return daily(n).assign(value=lambda x: (x.value // 50 - 2).clip(0) / 10)


PLAIN = {
    **{f"{n} claims in {days} days": claims(n, days) for n in (25, 2000) for days in (30, 4000)},
    "claims sorted by line": claims().sort_values("line"),
    "flat rates": claims(2000, 200).drop(columns="claim").assign(paid=lambda x: x.paid // 50 * 50),
    "equal claims on a date": pd.concat([claims(), claims().iloc[[7, 7, 90]]])[["date", "paid"]],
    "dry days": rain(),
    "dry hours dated by day": rain(2400).assign(date=lambda x: np.repeat(x.date[:100].values, 24)),
    "dry days without dates": rain().assign(date="X"),
    "one column": rain()[["value"]],
    "approved, then provisional": daily(quality=["A"] * 150 + ["P"] * 50),
    "weekdays": daily().assign(weekday=lambda x: x.date.dt.day_name()),
}


@pytest.mark.parametrize("kind", PLAIN)
def test_a_plain_table_has_none_of_these_findings(kind):
    assert not codes(read_sample(as_csv(PLAIN[kind])))


REPEATED = {
    "appended twice": pd.concat([claims(), claims()]),
    "twice and sorted": pd.concat([claims(), claims()]).drop(columns="claim").sort_values("date"),
    "overlap": pd.concat([daily()[:120], daily()[100:]]),
    "one day twice": pd.concat([daily()[:120], daily()[119:]]),
    "one claim twice": pd.concat([claims(), claims()[40:41]]),
    "dry overlap": pd.concat([rain()[:600], rain()[570:]]),
    "without dates": pd.concat([claims()[["line", "paid"]]] * 2),
}


@pytest.mark.parametrize("kind", REPEATED)
def test_repeated_rows_are_found_and_counted_once(kind):
    table = REPEATED[kind]
    reading = read_sample(as_csv(table))
    assert (reading.sample.n, codes(reading)) == (len(table), {"repeated_rows"})
    assert f" {table.duplicated().sum()} row" in reading.notes[-1].message
    once = read_sample(as_csv(table), **offered(reading, "repeated_rows")[0])
    assert once.sample.values.tolist() == table.drop_duplicates().iloc[:, -1].tolist()
    back = read_sample(as_csv(table), distinct=True, keep=[once.left_out[0].row])
    assert (back.sample.n, codes(once)) == (once.sample.n + 1, set())


@pytest.mark.parametrize(
    "names",
    [
        MONTHS,
        ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"],
        [
            "janv.",
            "févr.",
            "mars",
            "avr.",
            "mai",
            "juin",
            "juil.",
            "août",
            "sept.",
            "oct.",
            "nov.",
            "déc.",
        ],
        ["ENE", "FEB", "MAR", "ABR", "MAY", "JUN", "JUL", "AGO", "SEP", "OCT", "NOV", "DIC"],
        [f"rain_{name.lower()}" for name in MONTHS],
        [f"M{i:02}" for i in range(1, 13)],
        list(range(1, 13)),
        None,
    ],
)
def test_months_in_columns_are_one_series_without_their_total(names):
    values = amounts(360).reshape(30, 12)
    table = pd.DataFrame(values, columns=names).assign(Annual=values.sum(axis=1).round(2))
    table.insert(0, "Year", range(1971, 2001))
    reading = read_sample(as_csv(table, header=names is not None))
    assert reading.sample.values.tolist() == values.ravel().tolist()
    assert reading.sample.dates[14].astype("M8[M]") == np.datetime64("1972-03")
    assert (reading.sample.years, codes(reading)) == (pytest.approx(30, 0.01), {"spread_columns"})


def test_days_between_flags_and_hours_get_their_dates():
    days = daily(730)
    wide = days.pivot_table("value", days.date.dt.to_period("M"), days.date.dt.day).fillna(-9999)
    table = {"YEAR": wide.index.year, "MONTH": wide.index.month}
    for day in wide:
        table |= {f"VALUE{day}": wide[day], f"QFLAG{day}": day % 2}
    hours = daily(720, freq="h")
    by_hour = hours.pivot_table("value", hours.date.dt.date, hours.date.dt.strftime("%H:%M"))
    for long, spread in [(days, pd.DataFrame(table)), (hours, by_hour.reset_index())]:
        sample = read_sample(as_csv(spread)).sample
        assert sample.values.tolist() == long.value.tolist()
        assert (sample.dates == long.date.to_numpy()).all()


def test_numbered_columns_without_dates_are_only_offered_as_one():
    content = as_csv(pd.DataFrame(amounts(240).reshape(20, 12)).add_prefix("V"))
    reading = read_sample(content)
    together = read_sample(content, **offered(reading, "spread_columns")[0])
    assert (reading.sample.n, together.sample.n, codes(together)) == (20, 240, set())


def test_the_options_have_the_labels_and_the_first_rows():
    table = claims()
    options = Document(b"Claims\n\n" + as_csv(table)).options()
    assert options.labels["line"] == ("Fire", "Motor", "Marine")
    assert set(options.labels) == {"line", "region"}
    assert options.head == table[:8].astype(str).to_dict("list")


def test_the_flags_choose_and_split(tmp_path, capsys):
    table, path = claims(), tmp_path / "claims.csv"
    path.write_bytes(as_csv(table))
    flags = "--where line=Motor --where line=Fire --by region --between 2012 - --months 1,2,3"
    cli.main(["inspect", str(path), *flags.split(), "--distinct", "--keep", "4", "--json"])
    wanted = table[(table.line != "Marine") & (table.date >= "2012") & (table.date.dt.month < 4)]
    groups = json.loads(capsys.readouterr().out)["groups"]
    assert {label: x["n"] for label, x in groups.items()} == dict(wanted.region.value_counts())
    cli.main(["inspect", str(path), "--by", "line"])
    assert f"“Fire”: {(table.line == 'Fire').sum()} values" in capsys.readouterr().out
    path.write_bytes(as_csv(stations("k", ["A b", "C"])))
    cli.main(["inspect", str(path)])
    assert "--where 'k=A b'" in capsys.readouterr().out


def table_of(header, keys, seed):
    rows = zip(keys, amounts(len(keys), seed), strict=True)
    return header + "\n" + "".join(f"{key},{x}\n" for key, x in rows)


MONTHLY = [f"{year}{month:02}" for year in range(1990, 1995) for month in range(1, 13)]
DAYS = pd.date_range("2001-01-01", periods=60).strftime("%Y-%m-%d").tolist()
SECOND = {
    "years under months": (MONTHLY, "\nBy year\n" + table_of("when,x", range(1990, 1995), 1), 64),
    "the same months again": (MONTHLY, "\nEqual weights\n" + table_of("when,x", MONTHLY, 1), 64),
    "the same days again": (DAYS, "Gauge B\n" + table_of("when,x", DAYS, 1), 63),
    "other names": (DAYS, "\n" + table_of("line,sum", "ABC", 1), 63),
    "no blank line": (DAYS, table_of("when,stage", DAYS, 1), 62),
    "wider and longer": (DAYS, "\n" + table_of("a,b,c", [f"{x},1" for x in DAYS * 3], 1), 63),
}


@pytest.mark.parametrize("kind", SECOND)
def test_a_second_table_is_left_out_named_and_offered(kind):
    keys, rest, header = SECOND[kind]
    content = (table_of("when,x", keys, 0) + rest).encode()
    reading = read_sample(content)
    assert reading.sample.values.tolist() == amounts(60).tolist()
    assert {cell.reason for cell in reading.left_out} == {"in another table below"}
    second, both = offered(reading, "skipped_cells")
    assert second == {"header": header}
    assert read_sample(content, **second).sample.values[0] == amounts(1, 1)[0]
    if kind != "wider and longer":
        assert read_sample(content, **both).sample.n > 60


@pytest.mark.parametrize("between", ["\nPage two\nwhen,x\n", "when,x\n", "\n", "\nC12,pending\n"])
def test_a_table_that_goes_on_is_one(between):
    first, rest = table_of("when,x", DAYS[:30], 0), table_of("", DAYS[30:], 1)[1:]
    assert read_sample((first + between + rest).encode()).sample.n == 60


@pytest.mark.parametrize("kind", ["Total loss", "Total", "TOTAL THEFT", "Average"])
@pytest.mark.parametrize("count", [3, 27])
@pytest.mark.parametrize("with_sum", [False, True])
def test_a_kind_of_claim_sorted_to_the_end_is_no_total(kind, count, with_sum):
    paid = np.sort(amounts(200))
    table = claims(200).assign(paid=paid, line=["Repair"] * (200 - count) + [kind] * count)
    content = (
        as_csv(table[["line", "date", "paid"]]) + f"Total,,{paid.sum():.2f}\n".encode() * with_sum
    )
    assert read_sample(content).sample.values.tolist() == paid.tolist()


def test_one_total_loss_at_the_end_is_a_claim_but_totals_by_line_are_not():
    table = claims(200)[["line", "date", "paid"]]
    assert read_sample(as_csv(table) + b"Total loss,2020-01-01,9000\n").sample.n == 201
    sums = "".join(f"Total {x},all,{y:.2f}\n" for x, y in table.groupby("line").paid.sum().items())
    reading = read_sample(content := as_csv(table) + sums.encode())
    assert [cell.row for cell in reading.left_out] == [202, 203, 204]
    assert [cell.row for cell in read_sample(content, keep=[203]).left_out] == [202, 204]


def test_a_long_table_keeps_its_recurring_dates_and_shows_its_copies():
    random = np.random.default_rng(1)
    days = np.datetime64("2000-01-01") + random.integers(0, 4000, 210_000)
    table = pd.DataFrame({"date": days, "paid": random.lognormal(5, 1, days.size).round(4)})
    table = table.assign(claim=[f"C{i}" for i in table.index])
    reading = read_sample(pd.concat([table, table[:300]]).to_csv(index=False).encode())
    assert (reading.sample.dates[: days.size] == days).all()
    assert reading.rows[[0, -1]].tolist() == [2, 210_301]
    assert "300 rows" in next(x.message for x in reading.notes if x.code == "repeated_rows")
