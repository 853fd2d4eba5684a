"""Files that read without an error, yet could mislead."""

import definitions
import numpy as np
import pytest

import evtcore as evt

VALUES = (500 + 900 * definitions.burr(300, 1)).round(2)
DAYS = np.datetime64("2010-01-01") + 12 * np.arange(300)


def read(header, *columns, separator=",", encoding="utf-8", **arguments):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return evt.read_sample("\n".join([header, *rows]).encode(encoding), **arguments)


def test_spaces_inside_amounts_do_not_beat_a_steady_separator():
    def spelt(unit):
        return [f"{v:,.2f} {unit}".replace(",", " ").replace(".", ",", 1) for v in VALUES]

    found = read("Дата;Сумма", DAYS, spelt("руб."), separator=";")
    assert found.sample.values.tolist() == VALUES.tolist()
    with pytest.raises(evt.InputError, match="number"):
        read("day;paid", DAYS, spelt("crowns"), separator=";")


def test_a_year_above_amounts_is_their_name():
    found = read("Ref,2023", ["B"] * 300, VALUES)
    assert (found.column, found.sample.n) == ("2023", 300)


def test_mixed_currencies_are_a_finding():
    cells = [f"{('EUR', 'JPY')[i % 2]} {value}" for i, value in enumerate(VALUES)]
    assert [finding.code for finding in read("paid", cells).findings] == ["mixed_units"]


def test_dates_of_unlike_spans_are_asked_about():
    born = np.datetime64("1940-01-15") + 70 * np.arange(300)
    found = read("born,loss,paid", born, DAYS, VALUES)
    assert found.sample.dates is None
    assert [choice.value for choice in found.open_question.choices] == ["born", "loss"]
    assert read("born,loss,paid", born, DAYS, VALUES, dates="loss").sample.dates[0] == DAYS[0]
    assert (
        read("loss,closed,paid", DAYS, DAYS + np.timedelta64(30, "D"), VALUES).open_question is None
    )


def test_a_mistyped_year_is_noted_on_the_return_level():
    def note(days):
        return evt.fit_tail(read("day,paid", days, VALUES).sample).return_level(200).note

    assert note(DAYS) == ""
    assert "1900-01-01 lies far from all others" in note(["1900-01-01", *DAYS[1:]])
