"""Parents against SciPy, against their own limits, and against the samples that links promise."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import evtcore as evt
from evtcore.parents import (
    PARENTS,
    Burr,
    Burr3,
    Frechet,
    Gamma,
    GeneralizedPareto,
    Hall,
    LogGamma,
    LogNormal,
    Normal,
    Pareto,
    Student,
    Weibull,
)

TWINS = [
    (Burr(gamma=0.5, rho=-0.75), stats.burr12(c=1.5, d=4 / 3)),
    (Frechet(gamma=0.4), stats.invweibull(c=2.5)),
    (Student(nu=3), stats.t(df=3)),
    (Student(nu=0.7), stats.t(df=0.7)),
    (GeneralizedPareto(gamma=0.3, sigma=2), stats.genpareto(c=0.3, scale=2)),
    (Pareto(gamma=0.5, scale=3), stats.pareto(b=2, scale=3)),
    (Burr3(base=3, power=0.5, decay=3), stats.burr12(c=0.5, d=3, scale=9)),
]
LIGHT_TWINS = [
    (Weibull(shape=0.6), stats.weibull_min(c=0.6)),
    (Normal(), stats.norm()),
    (LogNormal(sigma=1.5), stats.lognorm(s=1.5)),
    (Gamma(shape=0.4), stats.gamma(a=0.4)),
    (Gamma(shape=3), stats.gamma(a=3)),
]


@pytest.mark.parametrize(("parent", "twin"), TWINS + LIGHT_TWINS)
def test_distributions_match_scipy(parent, twin):
    p = np.array([[1e-6, 0.01, 0.3], [0.6, 0.9, 0.999]])
    np.testing.assert_allclose(parent.isf(p), twin.isf(p), rtol=1e-8)
    np.testing.assert_allclose(parent.sf(twin.isf(p)), p, rtol=1e-8)
    assert parent.isf([1, 0]).tolist() == list(twin.support())
    assert parent.sf([-np.inf, np.inf]).tolist() == [1, 0]
    assert stats.kstest(parent.sample(20_000, seed=1).values, twin.cdf).pvalue > 0.001


def test_log_gamma_is_the_exponential_of_a_gamma_variable():
    parent, twin = LogGamma(gamma=0.5, shape=3), stats.gamma(a=3, scale=0.5)
    assert parent.sf(20) == pytest.approx(twin.sf(math.log(20)))
    assert parent.isf(0.01) == pytest.approx(math.exp(twin.isf(0.01)))
    assert stats.kstest(np.log(parent.sample(20_000, seed=1).values), twin.cdf).pvalue > 0.001
    assert (parent.rho, math.isnan(parent.scale)) == (0, True)


@pytest.mark.parametrize("parent", [parent for parent, _ in TWINS])
def test_the_true_values_describe_the_far_tail(parent):
    def departure(t):
        return parent.isf(1 / t) / (parent.scale * t**parent.gamma) - 1

    assert abs(departure(1e60)) < 1e-9
    if isinstance(parent, Pareto):
        assert math.isnan(parent.rho)
    else:
        t = 10 ** (5 / -parent.rho)
        assert math.log2(departure(2 * t) / departure(t)) == pytest.approx(parent.rho, rel=1e-2)


@pytest.mark.parametrize("parent", [parent for parent, _ in LIGHT_TWINS])
def test_a_light_tail_has_no_scale(parent):
    assert (parent.gamma, parent.rho) == (0, 0)
    assert np.isnan([parent.scale, parent.beta]).all()


def test_the_constants_of_student_4():
    assert (Student(nu=4).scale, Student(nu=4).beta) == pytest.approx((3**0.25, 1.924501))


def student_sf(x, nu):
    tail = mp.betainc(nu / 2, 0.5, 0, nu / (nu + x**2), regularized=True) / 2
    return tail if x > 0 else 1 - tail


def hall_sf(x, beta):
    """At γ = ½ and ρ = −1, the chance p solves p·e^(βp) = e^β/x²."""
    return mp.lambertw(beta * mp.exp(beta) / x**2).real / beta


SURVIVALS = {
    Hall(gamma=0.5, rho=-1, beta=2.5): lambda x: hall_sf(x, 2.5),
    Hall(gamma=0.5, rho=-1, beta=-0.75): lambda x: hall_sf(x, -0.75),
    Burr(gamma=0.5, rho=-0.75): lambda x: (1 + x**1.5) ** (1 / mp.mpf(-0.75)),
    Burr3(base=3, power=0.5, decay=3): lambda x: (3 / (3 + mp.sqrt(x))) ** 3,
    Frechet(gamma=0.4): lambda x: -mp.expm1(-(x**-2.5)),
    Student(nu=2.5): lambda x: student_sf(x, 2.5),
    GeneralizedPareto(gamma=0.5, sigma=2): lambda x: (1 + x / 4) ** -2,
    Pareto(gamma=0.5, scale=3): lambda x: (x / 3) ** -2,
    LogGamma(gamma=0.5, shape=2.5): lambda x: mp.gammainc(2.5, 2 * mp.log(x)) / mp.gamma(2.5),
    LogGamma(gamma=0.5, shape=1): lambda x: x**-2,
    LogNormal(sigma=1.5): lambda x: mp.ncdf(-mp.log(x) / 1.5),
    Weibull(shape=0.75): lambda x: mp.exp(-(x**0.75)),
    Gamma(shape=2.5): lambda x: mp.gammainc(2.5, x) / mp.gamma(2.5),
    Normal(): lambda x: mp.ncdf(-x),
}


def quantile_derivatives(parent, p):
    """V′, V″ and V‴ at t = −ln p, from the derivatives of its inverse −ln P(X > x)."""
    u = parent.isf(p)
    with mp.workdps(40):
        t, d1, d2, d3 = mp.diffs(lambda x: -mp.log(SURVIVALS[parent](x)), mp.mpf(u), 3)
        assert t == pytest.approx(-math.log(p))
        return u, 1 / d1, -d2 / d1**3, (3 * d2**2 - d1 * d3) / d1**5


def test_every_parent_has_a_survival_function_here():
    assert {parent.name for parent in SURVIVALS} == set(PARENTS)


@pytest.mark.parametrize("p", [0.8, 0.1, 1e-3, 1e-9])
@pytest.mark.parametrize("parent", SURVIVALS, ids=lambda parent: parent.name)
def test_the_local_shape_against_mpmath(parent, p):
    u, v1, v2, v3 = quantile_derivatives(parent, p)
    expected = [u, v1, v2 / v1 - parent.gamma, v3 / v1 - (v2 / v1) ** 2]
    assert parent.local(p) == pytest.approx([*map(float, expected)], rel=1e-8, abs=1e-12)


@pytest.mark.parametrize("parent", SURVIVALS, ids=lambda parent: parent.name)
def test_beta_against_mpmath(parent):
    if parent.rho == 0:
        assert math.isnan(parent.beta)
        return
    rho = -1 if math.isnan(parent.rho) else parent.rho
    p = 1e-7 ** (-1 / rho)
    u, slope, *_ = quantile_derivatives(parent, p)
    a = float(slope / u - parent.gamma)  # A(1/p)
    assert parent.beta == pytest.approx(a / parent.gamma / 1e-7, abs=1e-5)


@pytest.mark.parametrize("beta", [-0.999, -0.5, 0, 1, 30])
@pytest.mark.parametrize("rho", [-20, -1, -0.1])
def test_a_law_of_halls_class_follows_its_quantile_function(rho, beta):
    parent, p = Hall(gamma=0.3, rho=rho, beta=beta), np.array([1e-200, 1e-6, 0.1, 0.5, 0.999])
    x = p**-0.3 * np.exp(0.3 * beta * (p**-rho - 1) / rho)
    np.testing.assert_allclose(parent.isf(p), x, rtol=1e-11)
    np.testing.assert_allclose(parent.sf(x), p, rtol=1e-9)
    assert parent.scale == pytest.approx(x[0] * p[0] ** 0.3)
    assert parent.isf([1, 0]).tolist() == [1, np.inf]
    assert parent.sf([-np.inf, 1, np.inf]).tolist() == [1, 1, 0]


def test_a_steep_burr_does_not_overflow():
    assert Burr(gamma=1, rho=-50).isf(1e-30) == pytest.approx(1e30)


# Links promise these for good. A change here breaks every link to a simulated sample.
PROMISED = {
    "burr": [0.9882457985535, 0.477800957724, 0.6329725899987],
    "frechet": [1.086698188026, 0.7595162909087, 0.8432052860555],
    "student": [-1.246161693599, -2.523189132024, 0.1020834792085],
    "generalized_pareto": [0.7291199924895, 0.05112932990715, 0.1516765452501],
    "pareto": [1.182279998122, 1.012782332477, 1.037919136313],
    "log_gamma": [1.937325238198, 1.525239251676, 1.072568285756],
    "burr3": [0.007626004382337, 4.058801299514e-05, 0.0003528072694431],
    "hall": [1.335745241992, 1.025402690212, 1.074438202688],
    "lognormal": [0.9707981054505, 0.1921716425906, 0.3369241293923],
    "weibull": [0.8184003322956, 0.2254003373435, 0.3858387142279],
    "gamma": [2.645233114149, 1.688605136396, 0.280224157983],
    "normal": [-0.0296367566659, -1.649366334483, -1.087897509311],
}


@pytest.mark.parametrize("name", PARENTS)
def test_a_parent_and_seed_give_the_same_sample_for_good(name):
    values = PARENTS[name].sample(5000, seed=1).values
    assert values[[0, 1, -1]] == pytest.approx(PROMISED[name], rel=1e-11)
    assert PARENTS[name].sample(50, seed=1).values == pytest.approx(values[:50], rel=1e-14)
    assert PARENTS[name].sample(50, seed=2).values[0] != values[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Burr(gamma=0), "γ is 0; give a number above 0"),
        (lambda: Burr(rho=1), "ρ is 1; give a number below 0"),
        (lambda: Hall(beta=-1), "β is −1; give a number above −1"),
        (lambda: Student(nu=math.inf), "ν is inf"),
        (lambda: Burr3(decay=0), "λ is 0"),
        (lambda: Weibull(shape=-1), "m is −1"),
        (lambda: Burr().local("far"), "give a number"),
        (lambda: Burr().sample(1), "n is 1"),
        (lambda: Burr().sample(10, seed=-1), "seed"),
        (lambda: Burr().isf(1.5), "from 0 to 1"),
        (lambda: Burr().sf("far"), "give a number"),
        (lambda: Pareto(gamma=500).sample(100, seed=1), "lighter tail"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(evt.InputError, match=message):
        call()
