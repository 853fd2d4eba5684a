"""Shifted, mixed and custom parents: their truths against mpmath, and their use as any parent."""

import math
from concurrent.futures import ThreadPoolExecutor

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import evtcore as evt
from evtcore.parents import (
    Burr,
    Burr3,
    Custom,
    Frechet,
    GeneralizedPareto,
    Hall,
    LogGamma,
    LogNormal,
    Mixture,
    Normal,
    Pareto,
    Serial,
    Shifted,
    Student,
    named,
)
from evtcore.pot.drift import true_drift

NAN = math.nan


def survival(parent, x):
    """P(X > x) from the definitions, at any precision."""
    match parent:
        case Shifted():
            return survival(parent.parent, x - parent.by)
        case Serial():
            return survival(parent.parent, x)
        case Mixture():
            w = mp.mpf(parent.share)
            return (1 - w) * survival(parent.first, x) + w * survival(parent.second, x)
        case Student():
            nu = mp.mpf(parent.nu)
            return mp.betainc(nu / 2, 0.5, 0, nu / (nu + x * x), regularized=True) / 2
        case Normal():
            return mp.exp(-x) if x > 1e6 else mp.ncdf(-x)  # far out, any light tail will do
        case Burr3():
            return (parent.base / (parent.base + x**parent.power)) ** parent.decay
    gamma, rho = mp.mpf(parent.gamma), mp.mpf(parent.rho)
    match parent:
        case Pareto():
            return min((x / parent.scale) ** (-1 / gamma), 1)
        case GeneralizedPareto():
            return (1 + gamma * x / parent.sigma) ** (-1 / gamma)
        case Burr():
            return (1 + x ** (-rho / gamma)) ** (1 / rho)
        case Frechet():
            return -mp.expm1(-(x ** (-1 / gamma)))
        case Hall():
            z = x ** (rho / gamma) * mp.exp(parent.beta)
            return (mp.lambertw(parent.beta * z).real / parent.beta) ** (-1 / rho)


def far_out(parent, x):
    """ln t, and the slope of ln U against it, where U(t) = x."""
    step = mp.mpf(10) ** -250
    here, next_ = (-mp.log(survival(parent, x * mp.exp(h))) for h in (0, step))
    return here, step / (next_ - here)


HALF = GeneralizedPareto(0.5, 0.5)
WITH_A_RHO = [
    Shifted(Pareto(0.5, 3), by=2),
    Shifted(Burr(0.25, -1), by=-0.5),
    Shifted(Burr(1, -0.5), by=7),
    Shifted(Burr3(2, 0.5, 4), by=1),
    Shifted(GeneralizedPareto(0.5, 2), by=1),
    Shifted(Student(4), by=1),
    Shifted(Serial(Frechet(1)), by=2),
    Shifted(Shifted(Burr(0.25, -1), by=2), by=-2),
    Mixture(Pareto(0.25, 2), Pareto(0.5, 3), share=0.1),
    Mixture(Burr(0.5, -0.5), Frechet(0.25), share=0.3),
    Mixture(Burr(0.5, -2), Student(4), share=0.3),
    Mixture(Burr(0.5, -1), Pareto(0.25, 2), share=0.3),
    Mixture(Burr(0.5, -1), Pareto(0.5, 2), share=0.3),
    Mixture(Student(4), Burr(0.25, -0.5), share=0.3),
    Mixture(Normal(), Frechet(0.5), share=0.01),
    Shifted(Mixture(Pareto(0.5), Pareto(0.5, 2)), by=1),
    Mixture(Mixture(Burr(), Frechet(1), share=0.2), Shifted(Student(1), by=3), share=0.4),
    # In these the second-order terms cancel.
    Shifted(Frechet(1), by=0.5),
    Mixture(Burr(0.5, -1), Pareto(0.25), share=0.5),
    Mixture(Shifted(Pareto(0.5), by=1), HALF),
    Mixture(Burr(0.25, -2), Pareto(1 / 12), share=1 / 3),
    Mixture(Student(2), Pareto(0.25), share=3 / 7),
    Shifted(Hall(0.5, -0.5, 2), by=2 * math.exp(2)),
]


@pytest.mark.parametrize("parent", WITH_A_RHO, ids=lambda parent: parent.label)
def test_the_truths_are_those_of_the_quantile_function(parent):
    # Far enough for the second-order term to be 1e-9, and so not for rounded parameters to show.
    with mp.workdps(300):
        x = parent.scale * mp.mpf(1e-9) ** (parent.gamma / parent.rho)
        (t, slope), (later, later_slope) = far_out(parent, x), far_out(parent, 1.1 * x)
        a, later_a = slope - parent.gamma, later_slope - parent.gamma
        assert abs(a) < 1e-6
        assert float(x / mp.exp(parent.gamma * t)) == pytest.approx(parent.scale, rel=1e-6)
        assert float(mp.log(later_a / a) / (later - t)) == pytest.approx(parent.rho, rel=2e-3)
        beta = a / parent.gamma / mp.exp(parent.rho * t)
        assert float(beta) == pytest.approx(parent.beta, rel=2e-3)


def lomax(**truths):
    return Custom(stats.lomax(2), **truths)


@pytest.mark.parametrize(
    ("parent", "truths"),
    [
        (Shifted(GeneralizedPareto(0.3, 0.6), by=2), (0.3, NAN, 2, 0)),
        (Shifted(Burr(0.5, -0.5), by=1), (0.5, NAN, 1, 0)),
        (Shifted(Shifted(Pareto(0.5), by=0.1 + 0.2), by=-0.3), (0.5, NAN, 1, 0)),
        (Shifted(Pareto(0.5), by=0), (0.5, NAN, 1, 0)),
        (Shifted(Hall(0.5, -2, 0), by=3), (0.5, -0.5, 1, -3)),
        (Shifted(GeneralizedPareto(0.001), by=1), (0.001, -0.001, 1000, 0.999)),
        (Shifted(LogGamma(0.5), by=3), (0.5, 0, NAN, NAN)),
        (Shifted(LogGamma(0.5, 0.5), by=3), (0.5, 0, NAN, NAN)),
        (Shifted(Normal(), by=3), (0, 0, NAN, NAN)),
        (Shifted(lomax(gamma=0.5, rho=-0.5, scale=1), by=3), (0.5, NAN, 1, NAN)),
        (Shifted(lomax(gamma=0.5, rho=-2), by=3), (0.5, -0.5, NAN, NAN)),
        (Shifted(lomax(gamma=0.5, rho=-0.25), by=3), (0.5, -0.25, NAN, NAN)),
        (Shifted(lomax(gamma=0.5), by=3), (0.5, NAN, NAN, NAN)),
        (Shifted(lomax(), by=3), (NAN, NAN, NAN, NAN)),
        (Mixture(Burr(), Pareto(2), share=0), (0.25, -1, 1, 1)),
        (Mixture(lomax(), Frechet(), share=1), (0.25, -1, 1, 0.5)),
        (Mixture(lomax(), Frechet()), (NAN, NAN, NAN, NAN)),
        (Mixture(lomax(gamma=0.5), Pareto(1)), (1, -1, 0.5, NAN)),
        (Mixture(lomax(gamma=0.5), Pareto(0.25)), (0.5, NAN, NAN, NAN)),
        (Mixture(Pareto(0.5), Pareto(0.5, 7)), (0.5, NAN, 5, 0)),
        (Mixture(Pareto(0.5), Normal(), share=0.75), (0.5, NAN, 0.5, NAN)),
        (Mixture(LogGamma(0.5), Burr(0.25)), (0.5, 0, NAN, NAN)),
        (Mixture(LogGamma(0.25), Burr(0.5, -2), share=0.25), (0.5, -1, 0.5, NAN)),
        (Mixture(LogGamma(0.5), Burr(0.5)), (0.5, 0, NAN, NAN)),
        (Mixture(LogGamma(0.5, 0.5), Burr(0.5), share=0.25), (0.5, 0, 0.5, NAN)),
        (Mixture(Normal(), LogNormal()), (0, 0, NAN, NAN)),
        (Mixture(Custom(stats.uniform(), gamma=-1), Normal()), (0, 0, NAN, NAN)),
    ],
    ids=lambda given: getattr(given, "label", ""),
)
def test_a_truth_that_does_not_follow_is_nan(parent, truths):
    found = parent.gamma, parent.rho, parent.scale, parent.beta
    assert found == pytest.approx(truths, nan_ok=True)


MIXED = Mixture(Burr(0.25, -1), Shifted(Pareto(0.5, 2), by=1), share=0.1)


@pytest.mark.parametrize("parent", [MIXED, Mixture(Normal(), Student(2), share=0.01)])
def test_a_mixture_inverts_its_survival_function(parent):
    p = np.r_[np.geomspace(1e-250, 0.4, 40), 0.6, 1 - 1e-6]
    np.testing.assert_allclose(parent.sf(parent.isf(p)), p, rtol=1e-11)
    assert parent.isf([1, 0]).tolist() == [parent.first.isf(1), np.inf]
    assert stats.kstest(parent.sf(parent.sample(20_000, 1).values), "uniform").pvalue > 0.01


@pytest.mark.parametrize("p", [0.6, 0.05, 1e-6])
@pytest.mark.parametrize("parent", [MIXED, Custom(MIXED.isf, gamma=0.5)], ids=["sum", "steps"])
def test_the_local_shape_against_mpmath(parent, p):
    u = parent.isf(p)
    with mp.workdps(40):
        _, d1, d2, d3 = map(float, mp.diffs(lambda x: -mp.log(survival(MIXED, x)), mp.mpf(u), 3))
    expected = [u, 1 / d1, -d2 / d1**2 - 0.5, (2 * d2**2 - d1 * d3) / d1**4]
    assert parent.local(p) == pytest.approx(expected, rel=1e-5, abs=1e-6)


def test_the_excesses_do_not_feel_a_shift():
    assert true_drift(Shifted(Burr(), by=5), 0.1) == pytest.approx(true_drift(Burr(), 0.1))
    assert math.isnan(true_drift(lomax(gamma=0.5), 0.1).rho)


def test_a_shift_or_mixture_and_a_seed_give_the_same_sample_for_good():
    values = Student().sample(9, 1).values
    assert (Shifted(Student(), by=2).sample(9, 1).values == values + 2).all()
    assert (Mixture(Student(), Burr(), share=0).sample(9, 1).values == values).all()
    values = Mixture(Student(), Burr()).sample(5000, 1).values
    assert values[[0, 1, -1]] == pytest.approx(
        [0.4048885149685, 0.4787385676751, -0.9266584248887], rel=1e-11
    )
    assert (Mixture(Student(), Burr()).sample(50, 1).values == values[:50]).all()


@pytest.mark.parametrize(
    "law",
    [stats.pareto(2), stats.make_distribution(stats.pareto)(b=2), lambda p: p**-0.5],
    ids=["frozen", "new", "function"],
)
def test_a_custom_law_is_the_parent_that_it_describes(law):
    parent, x = Custom(law, gamma=0.5), [-1, 1.5, 1e30, np.inf]
    assert parent.sample(99, 1).values == pytest.approx(Pareto(0.5).sample(99, 1).values)
    assert parent.sf(x) == pytest.approx(Pareto(0.5).sf(x), rel=1e-12, abs=0)
    assert parent == Custom(law, gamma=0.5) != Custom(law, gamma=0.4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Custom(stats.lomax(2).ppf), r"“ppf” do not fall as p rises.*ppf\(1 - p\)"),
        (lambda: Custom(lambda p: 1 / p + 9 * (p > 0.5)), "do not fall.* at p = 0.5 and"),
        (lambda: Custom(np.ones_like), "do not fall"),
        (lambda: Custom(math.log, title="Mine"), "“Mine” raised “TypeError.*take an array"),
        (lambda: Custom(stats.lomax), "raised “TypeError"),
        (lambda: Custom(lambda p: 1 / p[1:]), r"shape \(256,\) for 257 values"),
        (lambda: Custom(lambda p: None), "returned “None”"),
        (lambda: Custom(stats.lomax(-1)), r"“lomax\(-1\)” returned NaN"),
        (lambda: Custom("lomax"), "not a law"),
        (lambda: lomax(rho=1), "ρ is 1"),
        (lambda: Shifted(Burr(), by=np.inf), "by is inf"),
        (lambda: Mixture(Burr(), stats.lomax(2)), "not a parent"),
        (lambda: Mixture(Burr(), Burr(), share=2), "share is 2; give a number from 0 to 1"),
        (lambda: named(Burr(), "My law"), "small letters"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(evt.InputError, match=message):
        call()


def test_a_parent_without_truths_is_studied_without_errors():
    with ThreadPoolExecutor(2) as pool:
        result = evt.monte_carlo(lomax(), 200, replications=40, seed=1, k=20, executor=pool)
    frame = result.to_frame()
    assert frame["mean"].notna().all()
    assert frame["rmse"].isna().all()
    assert "no γ to measure an error from" in " ".join(result.optimal()["reason"])
    with pytest.raises(evt.InputError, match="no true γ"):
        evt.monte_carlo_table([lomax()], 200)


@pytest.mark.parametrize(
    "parent", [lomax(), Serial(MIXED, model="ar"), named(Mixture(Pareto(), Normal()), "mine")]
)
def test_every_chart_of_a_parent_is_drawn(parent):
    sample = parent.sample(400, 1)
    for kind in ("survival", "pareto_qq", "mean_excess", "pot", "pot_region"):
        assert sample.plot(kind).data
    assert parent.plot("paths", n=400, samples=2).data
    assert np.isfinite(parent.plot("pot_errors").layout.meta["largest fitted"])


def test_the_error_of_rho_on_a_copy_of_burr_is_that_on_burr():
    copy = Custom(lambda p: (1 / p - 1) ** 0.25, gamma=0.25, rho=-1)
    found, expected = (evt.rho_error("deme_2", p, n=900, k=800).mse for p in (copy, Burr()))
    assert found == pytest.approx(expected)
