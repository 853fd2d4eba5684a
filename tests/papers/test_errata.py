"""The checks behind docs/errata.md, named by its numbers."""

import math
import re
from pathlib import Path

import definitions
import mpmath as mp
import numpy as np
import pytest
from definitions import fit_jacobian, reference
from scipy import integrate, optimize, stats

import evtcore as evt
from evtcore import RhoEstimator
from evtcore.papers import diebolt
from evtcore.parents import Burr, GeneralizedPareto, Pareto, Weibull
from evtcore.pot.exact import exact_errors

GOEGEBEUR, DEME_9 = RhoEstimator.preset("goegebeur"), RhoEstimator.preset("deme_9")
FIGURE_1_KS = np.arange(1500, 5000)


def printed(value, digits):
    return pytest.approx(value, abs=0.51 * 10.0**-digits)


def test_the_page_has_the_form_that_the_dashboard_shows():
    text = (Path(__file__).parents[2] / "docs" / "errata.md").read_text(encoding="utf-8")
    papers = ["Deme, Gardes and Girard", "Caeiro and Gomes", "Diebolt, Guillou and Worms"]
    assert re.findall(r"^## (.*)", text, re.MULTILINE) == papers
    assert text.count("| No. | Where | Printed | Correct | Check |") == 3
    counts = {"D": 15, "C": 10, "W": 6}
    numbers = [f"{paper}{i + 1}" for paper, count in counts.items() for i in range(count)]
    assert re.findall(r"^\| ([DCW]\d+) \|", text, re.MULTILINE) == numbers
    assert {line.count("|") for line in text.splitlines() if line.startswith("|")} == {6}
    assert not re.search(r"\]\(|<[a-zA-Z/]|[$\\]", text)
    untested = [n for n in numbers if not any(f"test_{n.lower()}_" in name for name in globals())]
    assert untested == ["C10"]  # the numbers of two figures


def fraga_alves_weights():
    """∂ρ̂/∂b_α of the three log-excess moments at ρ = −1, and the b_α."""

    def b(rho):
        return [definitions.bias(rho, 1, alpha) for alpha in (1, 2, 3)]

    def z(first, second, third):
        return (first - second) / (second - third)

    slope = mp.diff(lambda rho: z(*b(rho)), -1)
    weights = [mp.diff(z, b(-1), order) / slope for order in np.eye(3, dtype=int).tolist()]
    return np.array(weights, dtype=float), np.array(b(-1), dtype=float)


def test_d1_the_covariance_kernel():
    def theta(h, corrected):
        def integrand(s, r):  # u = e^(−s) ≤ v = e^(−r)
            u, v = math.exp(-s), math.exp(-r)
            return h(r) * h(s) * (u - u * v) * (1 if corrected else u * v)

        return 2 * integrate.dblquad(integrand, 0, 60, lambda r: r, 60)[0]

    def fraga_alves(r):
        return w[0] + w[1] * r / 2 + w[2] * r**2 / 6

    w = fraga_alves_weights()[0]
    assert [theta(lambda r: 1, fixed) for fixed in (False, True)] == pytest.approx([1 / 12, 1])
    assert theta(fraga_alves, False) == printed(8.69, 2)
    assert theta(fraga_alves, True) == pytest.approx(320)
    assert evt.rho_asymptotics("fraga_alves_1", -1).av == pytest.approx(320)


def exact_ab1(zeta, delta):
    """2·(ρ̂ − ρ)/A for Example 9 on the exact moments of γ = 1, ρ = −1, B = 0 and a small A."""
    with mp.workdps(30):
        a = mp.mpf(10) ** -8

        def m(alpha):
            moment = mp.quad(lambda v: (v - a * mp.expm1(-v)) ** alpha * mp.exp(-v), [0, 9, 99])
            return mp.root(moment / mp.factorial(alpha), alpha)

        m1, m2, m3 = m(1), m(2), m(3)
        pairs = zip(zeta, (m1, m2, m2, m1), (m2, m3, m3, m2), strict=True)
        z = definitions.psi([first**p - second**p for p, first, second in pairs], delta)
        omega = mp.mpf(zeta[0]) / zeta[1] * (3 * mp.mpf(zeta[3]) / zeta[2]) ** delta
        w = mp.root(z / (3 * omega), delta + 1)
        return float(2 * ((3 * w - 1) / (w - 1) + 1) / a)


def test_d2_the_missing_term_of_the_bias():
    def second(alpha):
        def integrand(v):
            return v ** (alpha - 2) * math.expm1(-v) ** 2 * math.exp(-v)

        return (alpha - 1) * integrate.quad(integrand, 0, 60)[0] / math.factorial(alpha)

    w, b = fraga_alves_weights()
    as_printed = w @ [second(alpha) for alpha in (1, 2, 3)]
    assert as_printed == printed(3.5556, 4)
    assert as_printed + w @ ([0, -1, -2] * b**2) == printed(0.4722, 4)
    assert exact_ab1((1, 1, 2, 1), 0) == printed(0.4722, 4)
    assert evt.rho_asymptotics("fraga_alves_1", -1).ab1 == printed(0.4722, 4)


@pytest.mark.parametrize(("delta", "ab1"), [(0, 0.4722), (1, 0.0556), (2, -0.0833)])
def test_d3_the_first_bias_depends_on_delta(delta, ab1):
    found, first = (evt.rho_asymptotics(DEME_9.with_delta(d), -1) for d in (delta, 0))
    assert [found.ab1, exact_ab1((1 + delta, 1, 2, 1), delta)] == printed([ab1, ab1], 4)
    assert (found.ab2, found.av) == pytest.approx((first.ab2, first.av))
    amse = [evt.rho_amse(DEME_9.with_delta(d), -1, n=5000, k=4000) for d in (0, 1, 2)]
    assert amse == sorted(amse)


def nu(rho, tau, alpha):
    """μ(G·J_(1−α)·K_(−ρ)), by quadrature."""

    def mean(f):
        return integrate.quad(lambda u: (1 - u ** (tau - 1) * (tau > 1)) * f(u), 0, 1)[0]

    above = mean(lambda u: (-math.log(u)) ** (alpha - 1) * (u**-rho - 1) / -rho)
    return above / mean(lambda u: (-math.log(u)) ** alpha)


@pytest.mark.parametrize(("rho", "alpha"), [(-1, 1), (-0.5, 2.5)])
def test_d4_nu_without_weights(rho, alpha):
    assert nu(rho, 1, alpha) == pytest.approx((1 - (1 - rho) ** -alpha) / (alpha * rho))
    as_printed = (1 - (1 - rho) ** alpha - 1) / (alpha * rho * (1 - rho) ** alpha)
    assert as_printed > 0 > nu(rho, 1, alpha)


def test_d5_nu_does_not_increase_in_tau():
    assert [nu(-1, tau, 1) for tau in (1, 2, 3)] == printed([-0.5, -0.444, -0.469], 3)


def test_d6_phi_need_not_be_a_bijection():
    def phi(rho):
        return (2 - rho) / (1.25 - rho) * ((1.5 - rho) / (2 - rho)) ** 1.65

    assert [phi(0), phi(-0.75), phi(-1e9)] == printed([0.995, 0.987, 1], 3)
    for delta in (1.51, 1.65, 1.79):
        with pytest.raises(evt.InputError, match="no estimator"):
            GOEGEBEUR.with_delta(delta)


def test_d7_phi_can_be_constant():
    class Setting:
        tau, alpha = RhoEstimator.preset("deme_3").tau, None
        zeta, delta = GOEGEBEUR.zeta, 1

    assert float(definitions.phi(-0.1, Setting)) == pytest.approx(definitions.phi(-7, Setting))
    with pytest.raises(evt.InputError, match="no estimator"):
        RhoEstimator.preset("deme_3").with_delta(1)


def test_d8_the_criterion_is_least_below_one_and_a_half():
    def pi(delta, rho):
        return evt.rho_asymptotics(GOEGEBEUR.with_delta(delta), rho).pi

    for rho in (-0.05, -0.001):
        assert min(np.arange(151) / 100, key=lambda delta: pi(delta, rho)) == 1.44
    assert [pi(1.44, -0.05), pi(1.5, -0.05)] == printed([6.66, 7.23], 2)


def test_d9_the_first_bias_has_no_lower_bound():
    def ab1(delta, rho=-0.05):
        return evt.rho_asymptotics(GOEGEBEUR.with_delta(delta), rho).ab1

    assert optimize.brentq(ab1, 1.8, 2) == printed(1.8067, 4)
    assert ab1(1.8) == printed(-0.0285, 4)
    assert ab1(1.8, -0.07) < 0 < ab1(1.8, -0.09)


def figure_1_amse(rho):
    estimators = [GOEGEBEUR.with_delta(delta) for delta in (0, 1, 1.5)]
    return np.array([evt.rho_amse(e, rho, n=5000, k=FIGURE_1_KS) for e in estimators])


def test_d10_delta_zero_is_worst_at_a_quarter():
    amse = figure_1_amse(-0.25)
    assert (np.diff(amse, axis=0) < 0).all()
    assert amse.min(axis=1) == printed([0.402, 0.360, 0.240], 3)
    assert (figure_1_amse(-2.5).argmin(axis=0) == 0).all()


def test_d11_delta_one_is_sometimes_best():
    assert figure_1_amse(-1).argmin(axis=0).tolist() == [1 + (k > 2525) for k in FIGURE_1_KS]
    least = figure_1_amse(-2).min(axis=1)
    assert [*least[:2], least[2] / 10] == printed([0.051, 0.013, 0.063], 3)


def test_d12_the_extreme_value_law():
    x = np.array([0, 1, 1e6])
    assert np.exp(-((1 + x) ** -1)) == pytest.approx(stats.genextreme(-1).cdf(x))
    assert np.exp(-(1 + x[0])) ** -1 == pytest.approx(math.e)


def test_d13_the_kernel_of_the_slides_shifts_rho():
    def estimate(shift, rho=-0.5):
        powers = np.array(GOEGEBEUR.tau) + shift
        b = [integrate.quad(lambda u, t=t: t * u ** (t - 1 - rho), 0, 1)[0] for t in powers]
        z = definitions.psi(GOEGEBEUR.zeta * np.subtract(b[::2], b[1::2]), 1)
        return optimize.brentq(lambda r: float(definitions.phi(r, GOEGEBEUR)) - z, -9, -0.01)

    assert [estimate(0), estimate(1)] == pytest.approx([-0.5, -1.5], rel=1e-4)


def test_d14_the_constraint_of_the_slides():
    estimator = RhoEstimator.preset("deme_7")
    theta = [None, *np.repeat(estimator.zeta, 2) / estimator.alpha]
    assert theta[1] - theta[3] == 2 * theta[5] - theta[7] == estimator.delta == 1
    assert theta[1] - theta[2] == 0


def test_d15_the_second_order_belongs_to_the_quantiles():
    burr, x = Burr(gamma=0.5, rho=-1), np.array([1e3, 2e3])
    of_u, of_sf = burr.isf(1 / x) / x**0.5 - 1, burr.sf(x) * x**2 - 1
    assert np.log2([of_u[1] / of_u[0], of_sf[1] / of_sf[0]]) == printed([-1, -2], 2)


@pytest.mark.parametrize("name", ["ppwm", "gppwm"])
def test_c1_there_is_no_estimate_at_the_first_level(name):
    assert evt.gamma_path([1, 3, 6, 11, 38], name, k=[1, 2]).reason.tolist() == ["bad_k", "ok"]


@pytest.mark.parametrize(("n", "mean", "rmse"), [(50, 0.506, 0.334), (100, 0.565, 0.258)])
def test_c2_the_printed_ones_are_the_first_level(n, mean, rmse):
    result = evt.monte_carlo(Burr(0.75, -1.5), n, estimators="gppwm", replications=50_000, seed=1)
    (best,) = result.optimal().itertuples()
    assert (best.mean, best.rmse) == pytest.approx((mean, rmse), abs=0.01)
    assert best.rmse > 1 - 0.75


def test_c3_the_efficiencies_of_one_parent():
    rows = [r for r in reference("caeiro_gomes_tables.csv") if (r["rho"], r["n"]) == ("-0.2", "50")]
    optimal = evt.monte_carlo(Burr(0.25, -0.2), 50, replications=50_000, seed=1).optimal()
    assert [row["printed_reff"] for row in rows] == ["", "2.247", "2.222"]
    assert optimal.efficiency.tolist() == pytest.approx([1, 1.77, 1.84], rel=0.02)
    for row, mean in zip(rows, optimal["mean"], strict=True):
        assert abs(mean - float(row["printed_mean"])) < float(row["mean_tol"])


def test_c4_the_divisor_of_z():
    g, s = 0.25, np.array([0, 1])
    covariance = g**2 / ((1 + np.add.outer(s, s) - 2 * g) * np.outer(1 + s - g, 1 + s - g))
    weights = (1 - g) * (2 - g) * np.array([1, -2]) * (1 + s - g) / g
    variances = [evt.gamma_asymptotics(name, g, rho=-1).variance for name in ("ppwm", "gppwm")]
    assert weights @ covariance @ weights / np.array(variances) == pytest.approx([14, 1])


@pytest.mark.parametrize("s", [0, 1])
def test_c5_the_factor_of_the_double_integral(s):
    def integrand(u, v):
        return u * (1 - u) ** (s - g - 1) * (1 - v) ** (s - g)

    g = 0.25
    integral = integrate.dblquad(integrand, 0, 1, 0, lambda v: v)[0]
    assert 2 * g**2 * integral == pytest.approx(g**2 / ((1 + s - g) ** 2 * (1 + 2 * s - 2 * g)))


def test_c6_u_applies_to_the_pareto_variable():
    x, y = Pareto(0.25).sample(2000, seed=1).values, stats.pareto(1).rvs(2000, random_state=1)
    assert stats.ks_2samp(x, y**0.25).pvalue > 0.01
    assert stats.ks_2samp(x**0.25, y).pvalue < 1e-9


def test_c7_only_the_excesses_forget_a_shift():
    samples = np.array([1, 3, 6, 11, 38]) + np.array([[0], [10]])
    whole = [evt.whole_sample_pwm(x, "gppwm").gamma.value for x in samples]
    assert whole == printed([0.561, -0.659], 3)
    assert len({evt.gamma_path(x, "gppwm", k=4).estimate[0] for x in samples}) == 1


def test_c8_the_power_law_is_only_a_limit():
    assert GeneralizedPareto(0.25, 1).sf(4) == pytest.approx(1 / 16)
    assert GeneralizedPareto(0.25, 1).sf(4e9) == pytest.approx(1e-36, abs=0, rel=1e-6)


def test_c9_which_burr_law_is_generalized_pareto():
    x = np.array([0.1, 1, 10])
    assert Burr(0.5, -0.5).sf(x) == pytest.approx(stats.genpareto(0.5, scale=0.5).sf(x))
    assert [Burr(0.5, -0.5).sf(1), stats.genpareto(0.5).sf(1)] == pytest.approx([1 / 4, 4 / 9])
    assert evt.gamma_asymptotics("gppwm", 0.25, rho=-0.2).bias == printed(0.142, 3)


def test_w1_the_covariance_is_negative():
    assert definitions.fit_covariance(0)[0, 1] == pytest.approx(-4 / 3)
    draws = np.random.default_rng(1).exponential(size=(4000, 500))
    fits = [definitions.pot_fit(excesses, "hosking") for excesses in draws]
    assert 500 * np.cov(fits, rowvar=False)[0, 1] == pytest.approx(-4 / 3, abs=0.15)
    fit = evt.pot_fit([1, 2, 7])
    assert fit.covariance[0, 1] == pytest.approx(-4 / 3 * fit.sigma / 3)


def terms_of_the_bias(x, gamma, rho):
    """D(x) from its double integral, ∂Ḡ/∂γ, ∂Ḡ/∂x, B₁ and B₂."""

    def survival(gamma, x):
        return (1 + gamma * x) ** (-1 / gamma)

    s, below = math.log1p(gamma * x) / gamma, (1 - gamma - rho) * (2 - gamma - rho)
    inner = integrate.dblquad(lambda v, u: math.exp(gamma * u + rho * v), 0, s, 0, lambda u: u)[0]
    slopes = (float(mp.diff(survival, (gamma, x), order)) for order in [(1, 0), (0, 1)])
    return (
        math.exp(-(1 + gamma) * s) * inner,
        *slopes,
        (1 - gamma) * (2 - gamma) / below,
        -rho / below,
    )


@pytest.mark.parametrize("rho", [0, -0.5])
def test_w2_the_signs_of_the_bias(rho):
    d, by_gamma, by_x, b1, b2 = terms_of_the_bias(2, 0.25, rho)
    bias = evt.functional_bias(2, gamma=0.25, rho=rho)
    assert d - b1 * by_gamma + b2 * 2 * by_x == pytest.approx(bias)
    assert d + b1 * by_gamma - b2 * 2 * by_x == pytest.approx(2 * d - bias)


def test_w3_two_quantities_share_one_name():
    d, by_gamma, by_x, b1, b2 = terms_of_the_bias(2, 0.25, -0.5)
    in_37 = d + b1 * -by_gamma + (-2 * b2) * -by_x
    assert in_37 == pytest.approx(evt.functional_bias(2, gamma=0.25, rho=-0.5))
    exact = exact_errors(Burr(0.25, -0.5), 1e-10)
    assert [(exact.sigma_ratio - 1) / exact.local.a, b2] == pytest.approx([8 / 45] * 2, rel=1e-3)


@pytest.mark.parametrize(("g", "expected"), [(0, [1.5, -0.5]), (0.25, [1.9048, -0.7619])])
def test_w4_the_penultimate_coefficients(g, expected):
    def shift(r):
        """∫ Ḡ^(r−1)·D_γ dx, with x = (e^(γs) − 1)/γ."""
        return integrate.dblquad(
            lambda u, s: math.exp(g * u - r * s) * u**2 / 2, 0, 80, 0, lambda s: s
        )[0]

    assert [shift(1), shift(2)] == pytest.approx([1 / (1 - g) ** 3, 1 / (2 * (2 - g) ** 3)])
    assert fit_jacobian(g) @ [shift(1), shift(2)] == printed(expected, 4)
    as_printed = [(g**2 - 3 * g + 3) / (2 - g), (g - 1) / (2 - g)]
    assert as_printed == printed([1.3214, -0.4286] if g else expected, 4)


def test_w5_the_error_integrates_to_zero():
    def error(x, divisor):
        return x * np.exp(-x) / 2 * (1 - 1.5 * x + x**2 / divisor)

    areas = [integrate.quad(error, 0, 80, args=(divisor,))[0] for divisor in (2, 3)]
    assert areas == pytest.approx([0.5, 0], abs=1e-9)
    exact = exact_errors(Weibull(2), 1e-100)
    assert exact.fitted / exact.local.b == pytest.approx(error(exact.x, 3), abs=0.003)


def test_w6_the_order_of_figure_1_comes_from_its_axis():
    raw, fair, largest = [], [], []
    for parent in diebolt.PARENTS:
        fits = diebolt.fits(parent, 4000, seed=1)
        raw += [diebolt.bias_at_excess(parent, fits, np.array([1.0])).error[0]]
        fair += [diebolt.bias_at_survival(parent, fits, np.array([0.1])).error[0]]
        largest += [abs(exact_errors(parent, 0.1).fitted).max()]
    assert [p.local(0.1).sigma for p in diebolt.PARENTS] == printed([0.111, 0.041, 0.014], 3)
    assert [p.local(0.1).a for p in diebolt.PARENTS] == printed([0.375, 0.579, 0.788], 3)
    assert raw == pytest.approx([0.005, 0.001, 0], abs=0.001)
    assert fair == pytest.approx([0.011, 0.014, 0.018], abs=0.002)
    assert (raw, fair) == (sorted(raw, reverse=True), sorted(fair))
    assert largest == printed([0.0088, 0.0155, 0.0242], 4)
