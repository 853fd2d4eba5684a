"""The asymptotics of the estimators of γ, and the fits to a whole sample."""

import math
from statistics import NormalDist

import definitions
import mpmath as mp
import numpy as np
import pytest
from definitions import reference
from scipy import integrate, optimize, special

import evtcore as evt
from evtcore.efficiency import best_estimator
from evtcore.estimators import GPPWM, PPWM, CorrectedHill, Excesses, Hill, Spacings
from evtcore.estimators.registry import ESTIMATORS
from evtcore.parents import GeneralizedPareto, Pareto

THREE = {"hill": Hill(), "ppwm": PPWM(), "gppwm": GPPWM()}


def best(gamma, rho):
    index = best_estimator(list(THREE.values()), np.array([gamma]), np.array([rho]))[0]
    return "tie" if math.isnan(index) else list(THREE)[int(index)]


@pytest.mark.parametrize(
    "row", reference("pwm_asymptotics.csv"), ids=lambda r: f"{r['gamma']},{r['rho']}"
)
def test_the_reference_table(row):
    gamma, rho, ours = float(row["gamma"]), float(row["rho"]), {}
    for name in THREE:
        found = evt.gamma_asymptotics(name, gamma, rho=rho)
        ours |= {f"sigma2_{name}": found.variance, f"b_{name}": found.bias}
    for first, second in [("ppwm", "hill"), ("gppwm", "hill"), ("ppwm", "gppwm")]:
        ours[f"areff_{first}_{second}"] = evt.areff(first, second, gamma=gamma, rho=rho)
    assert ours == pytest.approx({name: float(row[name]) for name in ours}, rel=1e-10)
    assert best(gamma, rho) == row["best"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hill", (0.0625, 0.5, 200, 1)),
        ("ppwm", (0.11484375, 3 / 11, 366.944234, 0.9992435701)),
        ("gppwm", (1.6078125, -9 / 11, 425.169312, 0.2874671779)),
    ],
)
def test_worked_example(name, expected):
    found = evt.gamma_asymptotics(name, 0.25, rho=-1)
    k = found.optimal_k(n=1000, beta=0.5)
    gain = evt.areff(name, "hill", gamma=0.25, rho=-1)
    assert (found.variance, found.bias, k, gain) == pytest.approx(expected, rel=1e-8)
    ks = np.array([[10, 100], [500, 999]])
    amse = expected[0] / ks + (expected[1] * 0.25 * 0.5 * ks / 1000) ** 2
    assert found.amse(n=1000, k=ks, beta=0.5) == pytest.approx(amse)
    assert type(found.amse(n=1000, k=10)) is float


@pytest.mark.parametrize(
    ("gamma", "gppwm_until", "hill_from"),
    [(0.05, -0.081, -2.959), (0.2, -0.283, -1.404), (0.3, -0.416, -0.624), (0.45, -0.567, -0.567)],
)
def test_the_borders_of_the_map(gamma, gppwm_until, hill_from):
    assert best(gamma, gppwm_until + 0.001) == "gppwm" != best(gamma, gppwm_until - 0.001)
    assert best(gamma, hill_from - 0.001) == "hill" != best(gamma, hill_from + 0.001)


def in_the_limit(name, gamma, rho, a):
    """An estimator's definition on the quantiles Y/T = u^(−γ)·exp(a·(u^(−ρ) − 1)/ρ)."""

    def mean(f):
        return mp.quad(lambda v: f(mp.exp(-v), v) * mp.exp(-v), [0, 5, 50, 200])

    def log_excess(v):
        return gamma * v + a * mp.expm1(rho * v) / rho

    if name in ("hill", "censored_hill", "truncated_hill"):
        return mean(lambda u, v: log_excess(v))
    if name == "moment":
        m1, m2 = (mean(lambda u, v, r=r: log_excess(v) ** r) for r in (1, 2))
        return m1 + 1 - 1 / (2 * (1 - m1**2 / m2))
    if name == "jackknife":
        m1, m2 = (mean(lambda u, v, r=r: log_excess(v) ** r) for r in (1, 2))
        return m2 / m1 - m1
    if name == "mean_of_order":
        return 2 * (1 - 1 / mean(lambda u, v: mp.exp(log_excess(v) / 2)))
    if name == "epd":
        hill = mean(lambda u, v: log_excess(v))
        return hill + 12 * hill * (mean(lambda u, v: mp.exp(-log_excess(v) / hill)) - 0.5)
    if name == "pickands":
        high, middle, low = (mp.exp(log_excess(-mp.log(c))) for c in (1, 2, 4))
        return mp.log((high - middle) / (middle - low), 2)
    if name == "generalized_hill":

        def log_w(v):  # Hill over the threshold of depth v has a closed form
            return log_excess(v) + mp.log(gamma + a * mp.exp(rho * v) / (1 - rho))

        return mean(lambda u, v: log_w(v)) - log_w(0)
    if name == "gpd_likelihood":

        def shape(theta):
            return mean(lambda u, v: mp.log1p(theta * mp.expm1(log_excess(v))))

        def score(theta):
            inverse = mean(lambda u, v: 1 / (1 + theta * mp.expm1(log_excess(v))))
            return (1 + shape(theta)) * inverse - 1

        return shape(mp.findroot(score, (1, 1.0001), tol=1e-24, verify=False, maxsteps=4))
    if name == "spacings":
        return mean(lambda u, v: 2 * u * (gamma + a * u**-rho))
    if name == "excesses":
        return mp.sqrt(mean(lambda u, v: log_excess(v) ** 2) / 2)
    if name not in ("ppwm", "gppwm"):
        return None
    a0, a1 = (mean(lambda u, v, r=r: u**r * mp.exp(log_excess(v))) for r in (0, 1))
    return 1 - a1 / (a0 - a1) if name == "ppwm" else 1 - (2 * a1 - 1) / (a0 - 2 * a1)


@pytest.mark.parametrize("name", sorted(set(ESTIMATORS) - {"corrected_hill", "truncated_hill"}))
def test_the_bias_is_the_response_of_the_estimator_on_exact_quantiles(name):
    k = 40_000
    depth = np.log(k / (np.arange(1, 4 * k + 2) - 0.5))
    up, down = (
        evt.gamma_path(np.exp(0.2 * depth + a * np.expm1(-0.7 * depth) / -0.7), name, k=k).estimate
        for a in (1e-4, -1e-4)
    )
    bias = evt.gamma_asymptotics(name, 0.2, rho=-0.7).bias
    assert bias == pytest.approx((up - down).item() / 2e-4, rel=0.02, abs=0.005)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_the_bias_is_the_response_of_the_definition_to_a(name):
    found = evt.gamma_asymptotics(name, 0.2, rho=-0.7)
    if name == "corrected_hill":
        expected = 0
    else:
        up, down = (in_the_limit(name, 0.2, -0.7, a) for a in (1e-5, -1e-5))
        if up is None:
            pytest.skip("its limit is not written out here; the test above covers it")
        expected = float(up - down) / 2e-5
        assert evt.gamma_asymptotics(name, 0.2, rho=0).bias == 1
        assert evt.gamma_asymptotics(name, 0.2, rho=-1e-12).bias == pytest.approx(1)
    assert (found.bias, found.note) == (pytest.approx(expected, rel=1e-6), "")


@pytest.mark.parametrize("name", ESTIMATORS)
def test_the_variance_is_that_of_simulated_estimates(name):
    estimator = CorrectedHill(rho=-1) if name == "corrected_hill" else name
    n, k, count = 6000, 300, 500
    samples = np.random.default_rng(1).random((count, n)) ** -0.1
    estimates = [evt.gamma_path(x, estimator, k=k).estimate[0] for x in samples]
    variance = evt.gamma_asymptotics(name, 0.1, rho=-1).variance
    assert k * np.var(estimates) == pytest.approx(variance, rel=4 * math.sqrt(2 / count))


@pytest.mark.parametrize(("tau", "alpha"), [(1, 0.5), (1, 3), (2.5, 1), (1.5, 2)])
def test_tuned_kernels(tau, alpha):
    spacings = evt.gamma_asymptotics(Spacings(tau), 0.5, rho=-2)
    assert spacings.variance == pytest.approx(0.25 * tau**2 / (2 * tau - 1))
    assert spacings.bias == pytest.approx(tau / (tau + 2))

    def h(r):
        if tau == 1:
            return special.gammaincc(alpha, r) / alpha
        above = special.gammaincc(alpha, r) - tau**-alpha * special.gammaincc(alpha, tau * r)
        return above / (alpha * (1 - tau ** (-alpha - 1)))

    excesses = evt.gamma_asymptotics(Excesses(tau, alpha), 0.5, rho=-2)
    integral = integrate.quad(lambda r: math.exp(r) * h(r) ** 2, 0, 200, points=[1, 5, 20])[0]
    assert excesses.variance == pytest.approx(0.25 * integral)
    assert excesses.bias == pytest.approx(float(definitions.bias(-2, tau, alpha)))


def test_efficiency_is_the_ratio_of_the_least_errors():
    def least(name):
        found = evt.gamma_asymptotics(name, 0.3, rho=-0.6)
        search = optimize.minimize_scalar(
            lambda t: math.log(found.amse(n=10**9, k=math.exp(t))), bounds=(0, 20)
        )
        assert found.optimal_k(n=10**9) == pytest.approx(math.exp(search.x), rel=1e-4)
        return math.exp(search.fun / 2)

    for name in set(ESTIMATORS) - {"corrected_hill"}:
        gain = evt.areff(name, "hill", gamma=0.3, rho=-0.6)
        assert gain == pytest.approx(least("hill") / least(name))


@pytest.mark.parametrize("name", ["ppwm", "gppwm"])
def test_what_does_not_exist_is_nan_with_its_reason(name):
    half, one = (evt.gamma_asymptotics(name, gamma, rho=-1) for gamma in (0.5, 1))
    assert np.isnan([half.variance, half.amse(n=99, k=9), half.optimal_k(n=99)]).all()
    assert math.isfinite(half.bias)
    assert "no variance" in half.note
    assert "outside the theorem" in half.note
    assert np.isnan([one.variance, one.bias]).all()
    assert "not consistent" in one.note
    for rho in (0, -0.5, -1):
        assert math.isnan(evt.areff(name, "hill", gamma=0.5, rho=rho))
        assert math.isnan(evt.areff(name, name, gamma=0.5, rho=rho))
    assert best(0.7, -0.7) == "hill"


def test_without_bias_and_at_rho_zero():
    assert evt.gamma_asymptotics("gppwm", 0.1 + 0.2, rho=-0.3).optimal_k(n=99) == math.inf
    assert evt.areff("corrected_hill", "hill", gamma=1, rho=-1) == math.inf
    assert evt.areff("gppwm", "gppwm", gamma=0.3, rho=-0.3) == 1
    assert math.isnan(evt.areff("gppwm", "corrected_hill", gamma=0.3, rho=-0.3))
    flat = evt.gamma_asymptotics("hill", 0.3, rho=0)
    assert np.isnan([flat.amse(n=99, k=9), flat.optimal_k(n=99)]).all()
    assert "true ρ" in evt.gamma_asymptotics(CorrectedHill(rho=-1), 0.3, rho=-2).note


@pytest.mark.parametrize("name", ESTIMATORS)
def test_extreme_arguments_raise_no_warning(name):
    for gamma in (1e-300, 0.4999999999, 1e300):
        for rho in (0, -1e-300, -1e300):
            found = evt.gamma_asymptotics(name, gamma, rho=rho)
            for beta in (0, 1, 1e300):
                found.amse(n=100, k=[1, 99], beta=beta)
                found.optimal_k(n=100, beta=beta)
            evt.areff(name, "hill", gamma=gamma, rho=rho)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evt.gamma_asymptotics("hill", 0, rho=-1), "γ is 0"),
        (lambda: evt.gamma_asymptotics("hill", 1, rho=0.5), "ρ is 0.5"),
        (lambda: evt.gamma_asymptotics("hil", 1, rho=-1), "not an estimator"),
        (lambda: evt.gamma_asymptotics("hill", 1, rho=-1).amse(n=10, k=10), "1 to n − 1 = 9"),
        (lambda: evt.areff("hill", "ppwm", gamma=math.nan, rho=-1), "γ is nan"),
        (lambda: evt.whole_sample_pwm([1, 2, 3], "hill"), "no whole-sample form"),
        (lambda: evt.whole_sample_pwm([1, 2, 3], level=95), "level is 95"),
        (lambda: evt.whole_sample_pwm([1, 2, 3]).moments(3), "from 0 to 2"),
        (lambda: evt.whole_sample_pwm([1]), "only one value"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(evt.InputError, match=message):
        call()


def test_whole_sample_worked_example():
    pareto, general = (evt.whole_sample_pwm([6, 1, 38, 3, 11], name) for name in ("ppwm", GPPWM()))
    assert (pareto.gamma.value, pareto.scale.value) == pytest.approx((0.82, 2.124))
    assert (general.gamma.value, general.scale.value) == pytest.approx((0.5609756098, 9.2347826087))
    moments = np.array([pareto.moments(order) for order in range(3)])
    assert moments == pytest.approx(np.array([[11.8, 11.8], [1.8, 10], [0.7, 8.9]]))
    assert np.isnan([pareto.gamma.lower, pareto.scale.upper]).all()
    assert "not below ½" in pareto.note


def test_whole_sample_moments_of_every_order():
    x = np.sort(np.random.default_rng(2).normal(size=12))
    for r in range(12):
        weights = np.array([math.comb(i, r) / math.comb(11, r) for i in range(12)])
        expected = np.mean(weights[::-1] * x), np.mean(weights * x)
        assert evt.whole_sample_pwm(x[::-1]).moments(r) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "parent"), [("ppwm", Pareto(0.2, 3)), ("gppwm", GeneralizedPareto(0.2, 3))]
)
def test_whole_sample_bands(name, parent):
    n, z = 4000, NormalDist().inv_cdf(0.95)
    fits = [evt.whole_sample_pwm(parent.sample(n, seed), name, level=0.9) for seed in range(400)]
    g, scale = fits[0].gamma.value, fits[0].scale.value
    if name == "ppwm":
        variances = g**2 * (1 - g) / ((1 - 2 * g) * (3 - 2 * g)) * np.array([(2 - g) ** 2, 1])
    else:
        slopes = np.array([[1, 0], [-1 / g, 1]])  # of γ and of ln(σ/γ)
        variances = np.diag(slopes @ definitions.fit_covariance(g) @ slopes.T)
    half, log_half = z * np.sqrt(variances / n)
    assert (fits[0].gamma.lower, fits[0].gamma.upper) == pytest.approx((g - half, g + half))
    band = scale * np.exp([-log_half, log_half])
    assert [fits[0].scale.lower, fits[0].scale.upper] == pytest.approx(band)
    for target in ("gamma", "scale"):
        bands = [getattr(fit, target) for fit in fits]
        covered = np.mean([b.lower < getattr(parent, target) < b.upper for b in bands])
        assert covered == pytest.approx(0.9, abs=4 * math.sqrt(0.09 / 400))


@pytest.mark.parametrize(
    ("values", "name", "gamma", "words"),
    [
        ([0, 1, 5], "ppwm", math.nan, "positive values only"),
        ([-1, 1, 5], "gppwm", math.nan, "no negative value"),
        ([2, 2, 2], "gppwm", math.nan, "All values are equal"),
        ([1, 2, 3, 4, 5], "gppwm", -1, "C needs"),
        ([0, 0, 5], "gppwm", 1, "C needs"),
        ([1, 2], "gppwm", -1, "C needs"),
    ],
)
def test_whole_sample_says_why_there_is_no_scale(values, name, gamma, words):
    fit = evt.whole_sample_pwm(values, name)
    assert fit.gamma.value == pytest.approx(gamma, nan_ok=True)
    assert np.isnan([fit.scale.value, fit.scale.lower, fit.scale.upper]).all()
    assert words in fit.note


def test_whole_sample_at_the_end_of_float64():
    fit = evt.whole_sample_pwm(np.array([1, 2, 3, 4, 17]) * 1e307, "gppwm")
    assert fit.gamma.value == pytest.approx(definitions.pot_fit([1, 2, 3, 4, 17], "unbiased")[0])
    assert fit.scale.upper == math.inf
