"""The user's unit survives the peaks of clusters, and a layer is shown only on request."""

import numpy as np
import pytest
from apps import checked, click, paste, session

import evtcore as evt
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.risk import scenes, tables
from tailpath.topics.risk.report_html import as_html
from tailpath.topics.risk.report_json import numbers

OIL = evt.Sample.example("oil")


def oil(**settings):
    return View(Settings({"example": "oil", "method": "hill", "k": 100, **settings}))


def test_a_period_in_observations_counts_those_of_the_whole_series():
    view = oil(peaks=794, per="observation", period=100.0, exceed=0.2, retention=0.1)
    top, found = view.sample.descending, numbers(view)
    gamma = np.log(top[:100] / top[100]).mean()
    level = top[100] * (100 / (8320 * 0.01)) ** gamma
    assert found["level"]["value"] == pytest.approx(level)
    chance = 100 / 8320 * (0.2 / top[100]) ** (-1 / gamma)
    assert found["probability"]["value"] == pytest.approx(chance)
    assert (found["observations"], "each cluster once" in found["answer"]) == (8320, True)
    assert tables.periods_table(view).rows[0][:2] == ["100", "0.0100"]
    largest = scenes.return_levels(view).chart.curves[0].x.max()
    assert largest == pytest.approx(8320, rel=0.01)

    yearly = numbers(oil(peaks=794, period=100 * OIL.years / 8320, retention=0.1))
    assert yearly["level"]["value"] == pytest.approx(level)
    assert yearly["layer_per_year"]["value"] * OIL.years == pytest.approx(
        found["layer"]["value"] * 8320
    )
    per_cluster = evt.fit_tail(view.sample, 100).quantile(0.01).value
    assert per_cluster == pytest.approx(top[100] * (100 / (top.size * 0.01)) ** gamma)


@pytest.mark.parametrize("layer", [{}, {"retention": 0.1}, {"width": 0.05}])
def test_a_layer_is_shown_only_on_request_but_stays_in_the_json(layer):
    view = oil(**layer)
    body = as_html(view).partition("<body>")[2].lower()
    assert [word in body for word in ("premium", "retention", "the layer")] == [bool(layer)] * 3
    found = numbers(view)
    assert found["layer_per_year"]["value"] > found["layer"]["value"] > 0


def test_a_layer_can_be_removed_from_the_page(open_page):
    app = click(open_page("risk", n="400", retention="30"), "Remove the layer")
    assert len(scenes.against_k(session(app).view).chart.panels) == 3
    assert any("To price an insurance layer" in caption.value for caption in app.caption)


def test_losses_are_not_offered_the_tail_of_their_gains(open_page):
    prices = 25 * np.exp(-OIL.values[:1500].cumsum())
    app = click(paste(open_page("data"), "\n".join(f"{p:.2f}" for p in prices)), "Turn prices")
    for page in (checked(app), open_page("data", example="oil")):
        assert not [button.label for button in page.button if "left tail" in button.label]


def test_a_period_too_short_for_the_peaks_is_refused_in_its_own_unit():
    words = scenes.headline(oil(peaks=794, per="observation", period=50.0))
    assert "Once in 50 observations" in words
    assert "at least 83." in words  # 8,320 observations to 100 peaks
