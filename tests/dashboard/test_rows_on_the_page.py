"""Choosing the column, the rows and limits on the Data page."""

import numpy as np
import pandas as pd
import pytest
from apps import checked, click, components, paste, session, type_in

from tailpath.state.file_import import FileImport

PAID = (100 * np.random.default_rng(0).random(400) ** -0.5).round(2)
TABLE = pd.DataFrame(
    {
        "date": pd.date_range("2001-01-01", periods=200, freq="W").repeat(2),
        "gauge": ["<i>Upper</i>", "Lower"] * 200,
        "flow": PAID,
        "stage": np.sqrt(PAID).round(2),
    }
)
CSV = TABLE.to_csv(index=False)


def values(app):
    return session(app).view.sample.values.tolist()


def named(app, start):
    return next(data for data in components(app) if data.get("name", "").startswith(start))


@pytest.fixture
def app(open_page):
    return paste(open_page("data"), CSV)


def test_a_click_in_the_first_rows_takes_another_column(app):
    table = named(app, "first-rows")["html"]
    assert "&lt;i&gt;Upper" in table
    assert 'data-pick="2" class="tp-chosen"' in table
    assert values(type_in(app, named(app, "first-rows")["name"], "3")) == TABLE.stage.tolist()
    assert "column_guessed" not in [finding.code for finding in session(app).view.findings]


def test_rows_are_chosen_by_label_date_and_month_and_the_link_names_none(app):
    click(app, "Only “` Lower")
    type_in(app, named(app, "between-0")["name"], "2002")
    (months,) = (group for group in app.button_group if "months" in group.label)
    checked(months.set_value([3]).run())
    wanted = TABLE[(TABLE.gauge == "Lower") & (TABLE.date >= "2002") & (TABLE.date.dt.month == 3)]
    assert values(app) == wanted.flow.tolist()
    assert "Lower" not in str(dict(app.query_params))
    again = FileImport.of("again", CSV.encode()).as_in(session(app).view.settings.file)
    assert again.document.read(**again.arguments).sample.values.tolist() == values(app)


def test_a_wrong_date_is_refused_and_the_rows_stay(app):
    type_in(app, named(app, "between-1")["name"], "last spring")
    assert "a first and a last year or date" in app.error[0].value
    assert values(app) == PAID.tolist()


def test_rows_are_put_back_one_by_one(open_page):
    text = "".join(f"A{i},{x}\n" for i, x in enumerate(PAID)) + "B,-9999\nC,-9999\n"
    app = paste(open_page("data"), "claim,paid\n" + text)
    assert values(type_in(app, named(app, "left-out")["name"], "403")) == [*PAID, -9999]


def test_any_limits_can_be_marked_by_hand(app):
    for limit in PAID[:2]:
        type_in(app, "limit", str(limit))
    assert np.flatnonzero(session(app).view.sample.censored).tolist() == [0, 1]


def test_prices_with_a_negative_one_become_losses_in_one_click(open_page):
    prices = 50 * np.exp(np.random.default_rng(1).normal(0, 0.02, 300).cumsum()).round(4)
    text = "\n".join(map(str, np.insert(prices, 100, -37.6)))
    app = click(paste(open_page("data"), text), "Turn prices into losses")
    assert values(app) == pytest.approx(-np.diff(np.log(prices)))
