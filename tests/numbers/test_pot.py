"""Peaks over threshold: the fit, its functional bias, and the exact errors of known parents."""

import math
from fractions import Fraction
from functools import cache

import definitions
import mpmath as mp
import numpy as np
import pytest
from definitions import needs_shared, reference, shared_data
from scipy import stats

import evtcore as evt
from evtcore import parents
from evtcore.core.moment_limits import fit_bias, fit_covariance
from evtcore.k_grid import KGrid
from evtcore.papers import diebolt
from evtcore.pot import gpd
from evtcore.pot.bias import errors, penultimate_shifts
from evtcore.pot.exact import exact_errors, limit_of_the_fit
from evtcore.pot.fit import WEIGHTS, fit_along_k

KINDS = {
    "burr": parents.Burr3,
    "weibull": parents.Weibull,
    "gamma": parents.Gamma,
    "normal": parents.Normal,
    "lognormal": parents.LogNormal,
}


@cache
def figure_1_fits(parent):
    assert parent in diebolt.PARENTS
    return diebolt.fits(parent, 2000, seed=1)


def quantities(row):
    gamma, rho, p, x = (float(row[name] or "nan") for name in ("gamma", "rho", "p", "x"))
    if not row["parent"]:
        ours = dict(zip(("Sigma11", "Sigma12", "Sigma22"), fit_covariance(gamma), strict=True))
        ours["B1"], ours["B2"] = fit_bias(gamma, rho)
        ours["P1"], ours["P2"] = penultimate_shifts(gamma)
        if row["x"]:
            rho = float(row["rho"] or 0)
            at_x = errors(np.array(x), gamma, rho)
            ours |= {"D_x": at_x.with_true, "B_x": evt.functional_bias(x, gamma=gamma, rho=rho)}
            ours |= {"penultimate_x": at_x.penultimate, "penultimate_fitted_x": at_x.second_fitted}
        return ours
    kind, *arguments = row["parent"].split(":")
    parent = KINDS[kind](*(float(Fraction(text)) for text in arguments))
    assert (parent.gamma, parent.rho) == pytest.approx((gamma, rho))
    if row["quantity"].startswith("fig1"):
        at = diebolt.bias_at_excess if row["quantity"] == "fig1_raw" else diebolt.bias_at_survival
        return {row["quantity"]: at(parent, figure_1_fits(parent), np.array([x])).error[0]}
    exact = exact_errors(parent, p)
    ours = dict(zip(("u", "sigma_u", "a", "b"), exact.local, strict=True))
    for name in ("ultimate", "penultimate", "fitted"):
        ours[f"sup_{name}"] = abs(getattr(exact, name)).max()
    return ours | {"gamma_fit": exact.gamma_fit, "sigma_fit_ratio": exact.sigma_ratio}


@pytest.mark.parametrize(
    "row", reference("pot_values.csv"), ids=lambda r: ",".join(filter(None, [*r.values()][:6]))
)
def test_the_reference_table(row):
    assert abs(quantities(row)[row["quantity"]] - float(row["value"])) <= float(row["abs_tol"])


@pytest.mark.parametrize(
    ("excesses", "expected"),
    [
        (
            [11, 1, 38, 3, 6],
            [0.3764446890, 7.3579526692, 0.5609756098, 5.1804878049, 0.2012195122, 9.4256097561],
        ),
        ([1, 2, 3, 4, 5], [-1.0612244898, 6.1836734694, -1, 6, -1.75, 8.25]),
        ([1, 2, 7], [0, 10 / 3, 1 / 3, 20 / 9, -0.5, 5]),
    ],
)
def test_worked_examples(excesses, expected):
    fits = [evt.pot_fit(excesses), *(evt.pot_fit(excesses, w) for w in ("unbiased", "plugin"))]
    assert [v for fit in fits for v in (fit.gamma, fit.sigma)] == pytest.approx(expected, abs=1e-9)


@needs_shared
def test_danish_losses_over_ten():
    x = shared_data("danish")
    fits = [evt.pot_fit(x[x > 10] - 10, weights) for weights in ("hosking", "unbiased", "plugin")]
    expected = [0.5098093573, 6.9027547083, 0.5174000332, 6.7958645137, 0.5036722557, 6.9891759976]
    assert [v for fit in fits for v in (fit.gamma, fit.sigma)] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_every_level_follows_the_definition_with_ties(weights):
    y = np.sort(np.random.default_rng(1).standard_t(3, 60).round(1))[::-1]
    found = np.array(fit_along_k(evt.Sample(y), KGrid.checked(None, 60), weights)).T
    expected = [definitions.pot_fit(y[:k] - y[k], weights) for k in range(2, 60)]
    assert np.isnan(found[0]).all()
    assert found[1:] == pytest.approx(np.array(expected))


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_the_fit_follows_the_unit(unit):
    fit = evt.pot_fit(np.array([1, 3, 6, 11, 38]) * unit)
    assert (fit.gamma, fit.sigma / unit) == pytest.approx((0.3764446890, 7.3579526692))


@pytest.mark.parametrize("gamma", [-0.4, 0, 0.2])
def test_covariance_bias_and_ellipse(gamma):
    draws = stats.genpareto(gamma, scale=3).rvs((400, 2000), random_state=1)
    fits = [evt.pot_fit(excesses) for excesses in draws]
    fit, g = fits[0], fits[0].gamma
    units = np.array([1, fit.sigma])
    expected = definitions.fit_covariance(g) * np.outer(units, units) / 2000
    assert fit.covariance == pytest.approx(expected)
    simulated = np.cov([(f.gamma, f.sigma) for f in fits], rowvar=False)
    claimed = np.mean([f.covariance for f in fits], axis=0)
    assert simulated == pytest.approx(claimed, rel=5 * math.sqrt(2 / 400))

    shifts = [1 / ((1 - g) * (1.5 - g)), 1 / (2 * (2 - g) * (2.5 - g))]
    assert fit.bias(-0.5) == pytest.approx(definitions.fit_jacobian(g) @ shifts * units)

    edge = np.array(fit.ellipse(0.9)).T - [g, fit.sigma]
    distances = np.sum(edge @ np.linalg.inv(expected) * edge, axis=1)
    assert distances == pytest.approx(stats.chi2(2).ppf(0.9))
    assert edge[0] == pytest.approx(edge[-1])


@pytest.mark.parametrize(
    ("excesses", "weights", "words", "has_covariance"),
    [
        ([2, 2, 2], "hosking", "all equal", False),
        ([0, 0], "plugin", "all equal", False),
        ([0, 0, 5], "unbiased", "Only one excess", False),
        ([1, 3, 6, 11, 38], "unbiased", "no covariance", False),
        ([1, 2, 3, 4, 5], "unbiased", "outside its theorem", True),
        ([1, 1 + 1e-15], "unbiased", "outside its theorem", True),
        ([4, 5, 5, 6, 10], "unbiased", "below the largest one seen, 10", True),
    ],
)
def test_notes(excesses, weights, words, has_covariance):
    fit = evt.pot_fit(excesses, weights)
    assert words in fit.note
    assert np.isfinite(fit.covariance).all() == has_covariance
    assert np.isnan(fit.ellipse(0.95)).all() != has_covariance
    fit.bias(-1)


def test_a_sound_fit_has_no_note():
    assert evt.pot_fit([0, 1, 3, 6, 11, 20]).note == ""


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evt.pot_fit([1]), "only one value"),
        (lambda: evt.pot_fit([1, -2, 3]), "1 of 3 excesses is negative"),
        (lambda: evt.pot_fit([1, math.inf]), "NaN or infinite"),
        (lambda: evt.pot_fit([1, 2], "best"), "hosking, unbiased, plugin"),
        (lambda: evt.pot_fit([1, 2], ["hosking"]), "weights is"),
        (lambda: evt.pot_fit([1, 2]).bias(1), "ρ is 1"),
        (lambda: evt.pot_fit([1, 2]).ellipse(95), "level is 95"),
        (lambda: evt.functional_bias(-1, gamma=0, rho=-1), "at least 0"),
        (lambda: evt.functional_bias([1, math.nan], gamma=0, rho=-1), "at least 0"),
        (lambda: evt.functional_bias("far", gamma=0, rho=-1), "give a number"),
        (lambda: evt.functional_bias(1, gamma=math.nan, rho=-1), "γ is nan"),
        (lambda: evt.functional_bias(1, gamma=0, rho=0.1), "ρ is 0.1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(evt.InputError, match=message):
        call()


def in_many_digits(x, gamma, rho):
    """g·I_ρ, g·I₀, g·x and g·M, with the parameters nudged off the singular cases."""
    x, gamma, rho = mp.mpf(x), gamma + mp.mpf(10) ** -50, rho - mp.mpf(10) ** -60
    s = mp.log1p(gamma * x) / gamma
    g, rise = mp.exp(-(1 + gamma) * s), mp.exp(gamma * s)
    i_rho = (mp.expm1((gamma + rho) * s) / (gamma + rho) - x) / rho
    i_0 = (s * rise - x) / gamma
    return g * i_rho, g * i_0, g * x, g * (s**2 * rise / 2 - i_0) / gamma


@pytest.mark.parametrize("gamma", [-1.5, -1, -0.25, -1e-9, 0, 1e-12, 0.25, 0.9])
@pytest.mark.parametrize("rho", [-1e-13, -1e-6, -0.25, -1, -40])
def test_the_error_functions_against_mpmath(gamma, rho):
    x = np.array([1e-9, 0.01, 0.6, 0.999, 1, 2, 3.999, 30, 500, 1e8, 1e200, 1e308])
    x = x[gamma > -1 / x]
    ours = errors(x, gamma, rho)
    assert evt.functional_bias(x, gamma=gamma, rho=rho).tolist() == ours.with_fitted.tolist()
    for at, value in enumerate(x):
        with mp.workdps(250):
            d, shape, scale, m = map(float, in_many_digits(value, gamma, rho))
        below, second = (1 - gamma - rho) * (2 - gamma - rho), (1 - gamma) * (2 - gamma)
        b = d - second / below * shape + rho / below * scale
        fitted = m - (3 - 2 * gamma) / second * shape + scale / second
        assert ours.with_true[at] == pytest.approx(d, rel=1e-10, abs=1e-300)
        assert ours.penultimate[at] == pytest.approx(m, rel=1e-10, abs=1e-300)
        assert ours.with_fitted[at] == pytest.approx(b, rel=1e-9, abs=1e-13 * d + 1e-300)
        assert ours.second_fitted[at] == pytest.approx(fitted, rel=1e-9, abs=1e-300)
        if gamma < 0.5:
            slopes = np.array([shape, scale])
            noise = math.sqrt(slopes @ definitions.fit_covariance(gamma) @ slopes)
            assert ours.noise[at] == pytest.approx(noise, rel=1e-9, abs=1e-150)


@pytest.mark.parametrize(
    ("x", "gamma", "rho", "expected"),
    [
        (1, 0.25, -0.5, 0.00203677),
        (2, 0.25, -0.5, 0.02237391),
        (1, 0, -1, 0.0127088028),
        (1, -0.25, -0.5, 0.0144642079),
    ],
)
def test_worked_values_of_the_bias(x, gamma, rho, expected):
    assert evt.functional_bias(x, gamma=gamma, rho=rho) == pytest.approx(expected, abs=5e-9)


def test_where_the_bias_vanishes_or_does_not_exist():
    x = np.array([[0, 0.5, 2], [40, 1e300, np.inf]])
    for gamma in (-0.5, 0, 0.25):
        assert evt.functional_bias(x, gamma=gamma, rho=0).tolist() == [[0] * 3] * 2
        assert evt.functional_bias([0, np.inf], gamma=gamma, rho=-1).tolist() == [0, 0]
    assert evt.functional_bias([2, 2.1, 1e308], gamma=-0.5, rho=-1).tolist() == [0, 0, 0]
    assert np.isnan(evt.functional_bias(x, gamma=1, rho=-1)).all()
    assert type(evt.functional_bias(1, gamma=0, rho=-1)) is float
    assert evt.functional_bias([], gamma=0, rho=-1).shape == (0,)
    for gamma in (-1e300, 1e-300, 1e300):
        evt.functional_bias(x, gamma=gamma, rho=-1e300)


def test_the_first_order_errors_are_the_limits_of_the_exact_ones():
    parent = parents.Burr(gamma=0.25, rho=-0.5)
    exact = exact_errors(parent, 1e-10)
    first = errors(exact.x, 0.25, -0.5)
    assert exact.ultimate / exact.local.a == pytest.approx(first.with_true, abs=1e-4)
    assert exact.fitted / exact.local.a == pytest.approx(first.with_fitted, abs=1e-4)


@pytest.mark.parametrize("gamma", [-0.5, 0, 1e-30, 0.7])
def test_the_generalized_pareto_law_matches_scipy(gamma):
    x, twin = np.array([0, 0.1, 1.9, 2, 30]), stats.genpareto(gamma)
    assert gpd.survival(x, gamma) == pytest.approx(twin.sf(x))
    assert gpd.quantile(x, gamma) == pytest.approx(twin.isf(np.exp(-x)))


@pytest.mark.parametrize("gamma", [0.01, 0.9, 0.99, 0.9999, 1 - 1e-9])
@pytest.mark.parametrize("p", [0.9, 1e-3, 1e-30])
def test_the_limit_of_the_fit_to_an_exact_law_is_that_law(gamma, p):
    fitted, sigma = limit_of_the_fit(parents.GeneralizedPareto(gamma, 2), p)
    assert (1 - fitted, sigma) == pytest.approx((1 - gamma, 2 * p**-gamma), rel=1e-6, abs=0)


@pytest.mark.parametrize("gamma", [0.5, 0.99, 0.999])
def test_the_limit_of_the_fit_near_one(gamma):
    # On a Burr parent with ρ = −1 both moments are incomplete beta functions.
    p, burr = 0.1, parents.Burr(gamma, -1)
    moments = [
        (mp.betainc(r - gamma, 1 + gamma, 0, p) / p**r - (1 / p - 1) ** gamma / r) for r in (1, 2)
    ]
    assert limit_of_the_fit(burr, p) == pytest.approx(definitions.fit_of_moments(*moments))

    # The log-gamma tail is no pure power, even beyond the range of float64.
    g = stats.gamma(2).isf(p)

    def moment(r):
        def integrand(t):
            return gamma * mp.exp(gamma * t) * ((1 + t) * mp.exp(-t) / p) ** r / r

        return mp.quad(integrand, [g, 10, 100, 1e3, 1e4, 1e5])

    expected = definitions.fit_of_moments(moment(1), moment(2))
    assert limit_of_the_fit(parents.LogGamma(gamma, 2), p) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", parents.PARENTS)
def test_exact_errors_at_the_ends_of_every_slider(name):
    base = parents.PARENTS[name]
    variants = [type(base)(**{p.name: end}) for p in base.parameters for end in p.track]
    for parent in [base, *variants]:
        for p in (0.9, 0.1, 1e-12):
            exact = exact_errors(parent, p)
            assert np.isfinite([exact.x, exact.ultimate, exact.penultimate]).all()
            assert np.isfinite(exact.fitted).all() == (parent.gamma < 1) == (exact.gamma_fit < 1)
