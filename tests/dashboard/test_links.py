"""What a link means, for good, and what happens to one that is wrong."""

import random
from urllib.parse import parse_qs

import pytest

import evtcore as evt
from tailpath.state import links
from tailpath.state.rho_settings import is_free
from tailpath.state.settings import IN_LINKS, Settings
from tailpath.state.view import View


def follow(query, current=None, family="excesses"):
    current = current or View(Settings(), page_family=family)
    return links.follow(parse_qs(query, keep_blank_values=True), current)


def test_the_names_are_promised():
    promised = """upload example tail parent gamma rho nu sigma scale shape n seed k family preset
        tau theta alpha delta taus alphas zetas k_rho pins fan wide axis estimators spacings_tau
        excesses_tau excesses_alpha correction level sheaf at_gamma at_rho at_n at_k
        base power decay at_beta at_p pair weights target replications summary as_zero share
        what_if figure full without losses limit peaks rules method per period years exceed
        retention width mean_of_order_p jackknife_rho epd_rho lesson lesson_seed settle_gamma
        trade_k trade_samples horror_rho chain_k chain_delta deltas_rho pwm_gamma pwm_rho
        cancel_rho cover_k mix mix_share mix_gamma shift serial memory intervals
        present answers"""
    assert set(IN_LINKS) >= set(promised.split())


def test_the_defaults_are_promised():
    view, _ = follow("")
    assert (view.parent, view.n, view.seed) == (evt.parents.Burr(gamma=0.25, rho=-1), 5000, 1)
    assert (view.k, view.k_rho, view.level) == (141, 4500, 0.95)
    assert (view.at_rho, view.at_n, view.at_k) == (-1, 5000, 2500)
    assert [e.name for e in view.estimators] == ["hill", "ppwm", "corrected_hill"]
    assert view.rho_estimator == evt.RhoEstimator.excesses(tau=1, alpha=1, theta=0.3, delta=0)
    assert follow("", family="spacings")[0].rho_estimator == evt.RhoEstimator.preset(
        "deme_implicit"
    )
    parents = {
        "burr": "γ = 0.25, ρ = −1",
        "frechet": "γ = 0.25",
        "student": "ν = 4",
        "generalized_pareto": "γ = 0.25, σ = 1",
        "pareto": "γ = 0.25, C = 1",
        "log_gamma": "γ = 0.25, m = 2",
        "burr3": "β = 1, c = 0.5, λ = 8",
        "lognormal": "σ = 1",
        "weibull": "m = 2",
        "gamma": "m = 2",
        "normal": "",
    }
    assert {name: follow(f"parent={name}")[0].parent.tuning for name in parents} == parents


def test_a_link_gives_the_sample_that_the_library_gives():
    view, problems = follow(
        "parent=burr&gamma=0.5&rho=-0.75&n=1e3&seed=7&delta=0.5", None, "spacings"
    )
    expected = evt.parents.Burr(gamma=0.5, rho=-0.75).sample(1000, seed=7)
    assert (problems, view.sample.digest) == ([], expected.digest)
    assert view.rho_estimator == evt.RhoEstimator.spacings(tau=1.25, theta=0.01, delta=0.5)


@pytest.mark.parametrize(
    ("query", "estimator", "free"),
    [
        ("preset=goegebeur", evt.RhoEstimator.preset("goegebeur"), False),
        ("preset=deme_9&delta=2", evt.RhoEstimator.excesses(theta=1, delta=2), False),
        ("preset=deme_7", evt.RhoEstimator.preset("deme_7"), True),
        ("preset=deme_7&delta=2", evt.RhoEstimator.preset("deme_7").with_delta(2), True),
        (
            "taus=1,2,2,3,1,2,2,3&zetas=1,1,1,1&delta=0",
            evt.RhoEstimator(family="spacings", tau=[1, 2, 2, 3] * 2, zeta=[1] * 4, delta=0),
            True,
        ),
        (
            "taus=1,1,1,1,1,1,1,1&alphas=4,1,2,1,1,3,1,2&zetas=4&zetas=2&zetas=3&zetas=2&delta=2",
            evt.RhoEstimator.preset("gomes_de_haan_peng"),
            True,
        ),
    ],
)
def test_any_estimator_of_rho_can_be_named(query, estimator, free):
    view, problems = follow(query)
    assert (view.rho_estimator, is_free(view.settings), problems) == (estimator, free, [])


@pytest.mark.parametrize(
    "query",
    [
        "example=oil&tail=left&k=77&axis=threshold&estimators=gppwm,excesses&excesses_alpha=1.3",
        "parent=student&nu=2.5&n=300&seed=0&level=0.9&sheaf=rho&correction=sliders&k_rho=100",
        "family=spacings&tau=2&theta=0.003&delta=1.65&wide=1&fan=1&at_rho=-0.3&at_n=99&at_gamma=2",
        "preset=deme_3&pins=excesses_1_0.3_1.2_0~spacings_1_2_2_3_1_2_2_3_1_1_1_1_0",
        "parent=pareto&scale=1e20&gamma=1e-7&taus=1,2,2,3,1,2,2,3&zetas=0.1,-0.9,2,1&delta=1",
    ],
)
def test_an_address_reproduces_its_view(query):
    view, problems = follow(query)
    address = links.address(view)
    again, more = links.follow({name: [text] for name, text in address.items()}, View(Settings()))
    assert (problems, more, links.address(again)) == ([], [], address)
    assert again.settings.only(view.settings.chosen) == view.settings.chosen


@pytest.mark.parametrize(
    ("bad", "named"),
    [
        ("delta=abc", "delta as “abc”"),
        ("delta=-1", "from 0 to 10"),
        ("delta=nan", "delta"),
        ("delta=", "delta"),
        ("delta=1&delta=2", "delta"),
        ("k=0", "k as “0”"),
        ("k=2.5", "whole number"),
        ("k=900", "k = 900 is out of range for n = 900"),
        ("seed=-3", "seed"),
        ("gamma=500", "lighter tail"),
        ("parent=cauchy", "one of burr, frechet"),
        ("nu=3", "Burr has no such parameter"),
        ("example=danish", "example"),
        ("preset=best", "preset"),
        ("taus=1,2,3", "8 numbers"),
        ("pins=spacings_1.25_0.01_1_1.65", "pins"),
        ("detla=1", "did you mean delta?"),
        ("at_k=5000", "at_k = 5,000"),
    ],
)
def test_a_bad_value_is_named_and_everything_is_kept(bad, named):
    good = {"n": "900", "k": "50", "delta": "0.7", "seed": "4", "theta": "0.5"}
    before, _ = follow("&".join(f"{name}={text}" for name, text in good.items()))
    rest = (f"{name}={text}" for name, text in good.items() if not bad.startswith(f"{name}="))
    after, (problem,) = follow("&".join([*rest, bad]), before)
    assert named in problem
    assert links.address(after) == links.address(before)


def test_a_sample_past_the_limit_is_refused_by_name():
    view, (problem,) = follow("n=10000001&seed=3")
    assert "10,000,000" in problem
    assert (view.n, view.seed) == (5000, 3)


def test_a_setting_without_an_inverse_is_kept_and_repaired():
    view, problems = follow("family=spacings&delta=1.7")
    assert (problems, view.tuning.delta, view.repair.change) == ([], 1.7, "δ = 1.8")
    view, _ = follow("taus=2,2,2,3,1,2,2,3&zetas=1,1,1,1&delta=0")
    assert "are the same" in view.tuning.fault
    assert view.repair.change.startswith("τ")


def test_zetas_that_break_the_constraint_are_named():
    view, (problem,) = follow("taus=1,2,2,3,1,2,2,3&zetas=1,2,1,1&delta=0")
    assert "ζ₂ is 1 instead of 2" in problem
    assert view.rho_estimator.zeta == (1, 1, 1, 1)


def test_a_link_made_on_an_upload_keeps_its_settings_for_the_file():
    view, problems = follow("upload=1&k=70000&tail=left&delta=1")
    assert (view.awaits_upload, problems) == (True, [])
    assert links.address(view) == {"upload": "1", "tail": "left", "k": "70000", "delta": "1"}


def test_hidden_answers_stay_hidden_on_the_way_to_another_page():
    assert follow("")[0].settings.answers
    view, problems = follow("lesson=trade&answers=0")
    assert (view.settings.answers, problems) == (False, [])
    assert links.address(view)["answers"] == links.onward(view, {"k": 9})["answers"] == "0"


def test_no_mix_of_values_raises():
    rng = random.Random(1)
    texts = ["", "0", "1", "2", "-1", "0.5", "50", "1e308", "1e-320", "x", "left", "student", "oil"]
    texts += ["spacings", "deme_3", "1,1,1,1", "1,2,3,4,5,6,7,8", "999,999,999,0", "a_b_1_2_3_4"]
    for _ in range(300):
        query = {name: [rng.choice(texts)] for name in rng.sample(sorted(IN_LINKS), 8)}
        view, _ = links.follow(query, View(Settings()))
        assert 1 <= view.k < view.sample.n
        assert not view.rho_estimator.fault
