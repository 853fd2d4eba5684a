"""Each claim in assets/lessons.toml, at the settings that the lesson names."""

import json
import re
from itertools import product

import numpy as np
import pytest
from apps import click, components, session

import evtcore as evt
from evtcore.plotting.csv_export import to_csv
from tailpath.server.wire import scene_json
from tailpath.state import links
from tailpath.state.lesson_sliders import CONTROLS
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.lessons.course import LESSONS


def show(name, **settings):
    return LESSONS[name].show(View(Settings(settings)))


def curves(name, **settings):
    return {curve.key: curve for curve in show(name, **settings).scene.chart.curves}


def at(curve, x, y=None):
    return (curve.y if y is None else y)[np.flatnonzero(curve.x == x)[0]]


def test_a_heavy_tail_never_settles():
    def means(tail, **settings):
        found = curves("settle", **settings)
        return np.array([found[f"{tail}-0-{run}"].y[-1] for run in range(5)])

    assert means("Light") == pytest.approx(1, rel=0.05)
    assert means("Heavy").max() > 3 * means("Heavy").min()
    largest = [curves("settle")[f"Heavy-1-{run}"].y[-1] for run in range(5)]
    assert np.median(largest / (10_000 * means("Heavy"))) > 0.1
    assert means("Heavy", settle_gamma=0.2) == pytest.approx(1.25, rel=0.01)
    assert show("settle").numbers["mean"] == np.inf


def test_k_trades_noise_for_bias():
    found = curves("trade", trade_samples=30)
    small, large = (found["rest"].y[found["rest"].x == k] for k in (10, 600))
    assert small.size == 29
    assert small.min() < 0.5 < small.max()
    assert large.min() > 0.5
    assert large.std() < small.std() / 3
    # Hill's AMSE on this parent, γ²/k + (γk/2n)², is least at k = (2n²)^⅓.
    assert found["best"].x[0] == pytest.approx((2 * 1_000**2) ** (1 / 3), abs=15)
    assert at(found["Bias²"], 600) > 0.95 * at(found["MSE"], 600)
    assert at(found["Variance"], 100) == pytest.approx(0.5**2 / 100, rel=0.2)


def test_rho_sets_how_soon_the_bias_bites():
    flat, steep = curves("horror").values()
    assert at(flat, 250, flat.band[0]) < 0.5 < at(flat, 250, flat.band[1])
    assert np.ptp(flat.y[flat.x >= 250]) < 0.08
    assert at(steep, 250) > 1.4 * 0.5
    assert at(steep, 250, steep.band[0]) > 0.5
    assert np.array_equal(curves("horror", horror_rho=-2)["Your ρ"].y, flat.y)
    for rho, factor in ((-0.25, 16), (-1, 2)):
        bias = show("horror", horror_rho=rho).numbers["bias"]
        assert 0.5 * (factor * 20) ** rho / (1 - rho) == pytest.approx(bias / 2)


def test_the_eight_statistics_give_z_and_z_gives_rho():
    numbers, zeta = show("chain").numbers, evt.RhoEstimator.spacings().zeta
    m = [numbers[f"m{place}"] for place in range(1, 9)]
    y = [m[2 * p] ** zeta[p] - m[2 * p + 1] ** zeta[p] for p in range(4)]
    assert numbers["z"] == pytest.approx(y[0] / y[1] * (y[3] / y[2]) ** 1.5, rel=1e-9)
    assert min(m) > 2 * 0.25
    assert numbers["rho"] == pytest.approx(-1, abs=0.15)
    assert np.isnan(show("chain", chain_k=100).numbers["rho"])
    assert show("chain", chain_k=100).scene.readouts[2].detail == "out of range"
    assert re.fullmatch(
        r"[^;]* range J [^;]*\. Raise k\.", show("chain", chain_k=100).scene.reading
    )


@pytest.mark.parametrize(("rho", "wins"), [(-0.5, True), (-1.0, True), (-2.0, False)])
def test_no_delta_is_always_best(rho, wins):
    found = curves("deltas", deltas_rho=rho)
    for error in (found["theory"].y, found["simulation"].y):
        assert error[0] > 4 * error[-1] if wins else error[-1] > 4 * error[0]
    assert found["simulation"].y == pytest.approx(found["theory"].y[::10], rel=0.3)
    assert found["amse"].y[0] > 4 * found["simulation"].y[0]


def test_the_bias_of_the_last_delta_cancels_at_one_rho():
    numbers = show("deltas").numbers
    assert abs(numbers["bias_last"]) < numbers["noise_last"]
    assert numbers["noise_last"] == pytest.approx(numbers["noise_first"], rel=0.1)
    assert numbers["bias_first"] < -5 * numbers["noise_first"]
    steep = show("deltas", deltas_rho=-2).numbers
    assert steep["bias_last"] > steep["noise_last"]


def test_pwm_beats_hill_and_breaks():
    def ratio(**settings):
        found = curves("pwm", **settings)
        return found["ppwm"].y.min() / found["hill"].y.min()

    assert 0.9 < ratio() < 1 < ratio(pwm_rho=-4)
    assert 1 < curves("pwm")["ppwm-mean"].y[-1] < curves("pwm")["hill-mean"].y[-1]
    assert curves("pwm", pwm_rho=-4, pwm_gamma=0.9)["ppwm-mean"].y.max() < 0.9
    assert ratio(pwm_gamma=0.8) < 1
    mean = curves("pwm", pwm_gamma=0.8)["ppwm-mean"].y
    assert mean[0] < 0.8
    assert mean[-1] == pytest.approx(1, abs=0.03)
    assert ratio(pwm_gamma=0.8, pwm_rho=-4) > 1.5
    assert show("pwm").numbers["ppwm"] == pytest.approx(0.2**2 * 0.8 * 1.8**2 / (0.6 * 2.6))
    assert show("pwm", pwm_gamma=0.5).numbers["ppwm"] == np.inf


@pytest.mark.parametrize(("gamma", "rho", "seed"), [(0.05, -4, 1), (0.95, -0.5, 2), (0.3, -0.5, 1)])
def test_samples_that_are_drawn_once_give_the_librarys_study(gamma, rho, seed):
    found = curves("pwm", pwm_gamma=gamma, pwm_rho=rho, lesson_seed=seed)
    for name in ("hill", "ppwm"):
        study = evt.monte_carlo(
            evt.parents.Burr(gamma, rho), 500, estimators=[name], replications=500, seed=seed,
            k=found[name].x,
        ).to_frame()  # fmt: skip
        assert gamma * found[name].y == pytest.approx(study["rmse"].to_numpy(), rel=1e-9)
        assert gamma * found[f"{name}-mean"].y == pytest.approx(study["mean"].to_numpy(), rel=1e-9)


def test_two_errors_cancel():
    largest = [abs(curves("cancel", cancel_rho=rho)["true"].y).max() for rho in (-2, -0.5, 0)]
    assert largest == sorted(largest)
    assert curves("cancel", cancel_rho=0)["fitted"].y == pytest.approx(0, abs=1e-12)
    assert abs(curves("cancel")["fitted"].y).max() > 0.01
    assert show("cancel", cancel_rho=0).numbers == {"rho": 0, "of_gamma": 1, "of_sigma": 0}


def test_an_interval_can_miss():
    found = curves("cover")
    assert at(found["hill"], 10) == pytest.approx(95, abs=3)
    assert at(found["hill"], 150) < 10
    assert found["automatic"].y[0] >= 95
    assert 0.35 < float(show("cover").scene.readouts[1].detail.split()[-1]) <= 0.45
    assert show("cover", cover_k=95).numbers["shift"] == pytest.approx(2, abs=0.01)
    assert found["hill"].y[found["hill"].x >= 95].max() < 50


def bars(found, panel=0):
    """The two ends of each sample's interval, and whether it is drawn as holding the truth."""
    holds, misses = (
        found[f"{kind}-{panel}"].y.reshape(-1, 3)[:, :2] for kind in ("holds", "misses")
    )
    return *np.sort(np.fmax(holds, misses)).T, np.isfinite(holds[:, 0])


def test_estimates_of_rho_can_agree_and_be_wrong():
    slow, fast = curves("elusive"), curves("elusive", elusive_rho=-2)
    published = -slow["published"].y
    assert published == pytest.approx([-0.67] * 12, abs=0.04)
    bias, noise = published.mean() + 0.25, published.std(ddof=1)
    assert abs(bias) > 10 * noise
    assert (abs(published + 0.25) > 2 * noise).all()
    numbers = show("elusive").numbers
    assert (numbers["bias"], numbers["noise"]) == pytest.approx((bias, noise))
    assert fast["published"].y.std() > 5 * noise
    ratios = []
    for found, rho in (
        (slow, 0.25),
        (fast, 2),
        (curves("elusive", elusive_rho=-2, elusive_n=500), 2),
    ):
        near, far, held = bars(found)
        assert held.tolist() == ((near <= rho) & (rho <= far)).tolist()
        assert held.sum() >= 11
        ratios.append(np.median(far / near))
    assert 2 * ratios[0] < ratios[1] < 10 < ratios[2]


def test_clusters_make_the_band_too_narrow():
    independent, clustered = curves("clusters", clusters_memory=0), curves("clusters")
    assert min(bars(independent, panel)[2].sum() for panel in (0, 1)) >= 47
    (lower, upper, held), (wide_lower, wide_upper, wide_held) = bars(clustered), bars(clustered, 1)
    assert held.tolist() == ((lower <= 0.5) & (upper >= 0.5)).tolist()
    assert held.mean() == pytest.approx(0.5, abs=0.06)
    assert wide_held.mean() > 0.9
    error = 0.5 / 400**0.5  # of Hill's estimate from independent values
    assert np.median(upper - lower) == pytest.approx(2 * 1.96 * error, rel=0.03)
    assert np.median((wide_upper - wide_lower) / (upper - lower)) == pytest.approx(3, abs=0.2)
    estimates = np.sqrt(lower * upper)
    assert estimates.mean() == pytest.approx(0.5, abs=0.02)
    assert round(estimates.std(ddof=1) / error) == 3
    assert show("clusters").numbers["worth"] == 44


@pytest.mark.parametrize("memory", [0.5, 0.8])
def test_the_factor_of_the_formula_is_that_of_many_series(memory):
    parent = evt.parents.Serial(evt.parents.Pareto(gamma=0.5), memory=memory)
    study = evt.monte_carlo(parent, 4_000, estimators=["hill"], replications=400, seed=1, k=400)
    factor = study.to_frame()["rmse"].item() ** 2 * 400 / 0.5**2
    # A variance from 400 samples has a standard error of 7%.
    assert factor == pytest.approx(
        show("clusters", clusters_memory=memory).numbers["factor"], rel=0.2
    )


@pytest.mark.parametrize("name", CONTROLS)
def test_a_lesson_draws_at_the_ends_of_its_sliders_and_its_link_opens(name):
    parameters = [control.parameter for control in CONTROLS[name]]
    for ends in product(*(p.track for p in parameters)):
        view, problems = links.follow(
            {p.name: [str(end)] for p, end in zip(parameters, ends, strict=True)}, View(Settings())
        )
        showing = LESSONS[name].show(view)
        json.dumps(scene_json(showing.scene), allow_nan=False)
        assert to_csv(showing.scene.chart).count("\n") > 10
        assert "nan" not in " ".join(LESSONS[name].filled(showing))
        query = {key: [str(setting)] for key, setting in showing.query.items()}
        assert problems + links.follow(query, view)[1] == []


def test_the_label_of_z_stays_below_that_of_the_true_rho():
    chart = show("chain", chain_k=170, chain_delta=0).scene.chart
    (highest,) = (guide.start for guide in chart.guides if "further up" in guide.label)
    low, high = chart.panels[0].span
    assert (high - highest) / (high - low) > 2 * 18 / 230  # two lines of text on a low chart


def test_next_walks_the_course_and_leaves_the_sample_alone(open_page):
    app = open_page("learn", example="oil", lesson_seed="1")
    assert list(LESSONS) == list(CONTROLS)
    for place, lesson in enumerate(LESSONS.values()):
        app = click(app, "Next") if place else app
        assert app.header[0].value == lesson.finding
        assert any(data.get("traces") for data in components(app))
        assert len(app.latex) == len(lesson.formula)
    assert session(app).view.source.kind == "example"


def test_a_switch_hides_the_answers_from_one_lesson_to_the_next(open_page):
    def answered(app, name):
        return LESSONS[name].answer in [text.value for text in app.markdown]

    app = open_page("learn", lesson="horror")
    assert answered(app, "horror")
    app = click(app.toggle("widget-answers").set_value(True).run(), "Next")
    assert links.address(session(app).view)["answers"] == "0"
    assert LESSONS["chain"].question in [text.value for text in app.markdown]
    assert not answered(app, "chain")
    assert answered(app.toggle("widget-answers").set_value(False).run(), "chain")
