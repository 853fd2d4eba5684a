"""Paths of γ and C against definitions, worked examples and other programs."""

import math

import definitions
import mpmath as mp
import numpy as np
import pytest
from definitions import SHARED, needs_shared, shared_data

import evtcore as evt
from evtcore.estimators import GPPWM, PPWM, CorrectedHill, Excesses, Hill, Spacings
from evtcore.estimators.second_order import beta_estimate, recipe_rho_path
from evtcore.k_grid import KGrid

TEN = [-3, -1, 0.5, 1, 2, 3, 5, 8, 13, 40]
NAN = math.nan
Z = 1.959963984540054


def both(x, estimator, k):
    return np.array(
        [path(x, estimator, k=k).estimate for path in (evt.gamma_path, evt.scale_path)]
    ).T


@pytest.mark.parametrize(
    ("name", "k", "expected", "reason"),
    [
        ("hill", 1, (1.1239300967, 0.9772670489), "ok"),
        ("hill", 2, (1.0474728641, 1.4823060276), "ok"),
        ("hill", 5, (1.5151169303, 0.6997362169), "ok"),
        ("hill", 8, (NAN, NAN), "nonpositive"),
        ("ppwm", 1, (NAN, NAN), "bad_k"),
        ("ppwm", 2, (0.675, 2.9061931982), "ok"),
        ("ppwm", 5, (0.7454545455, 2.0952712504), "ok"),
        ("ppwm", 8, (0.8252314815, 1.3174617974), "ok"),
        ("ppwm", 9, (NAN, NAN), "nonpositive"),
        ("gppwm", 1, (NAN, NAN), "bad_k"),
        ("gppwm", 2, (0.6296296296, 3.9503045780), "ok"),
        ("gppwm", 5, (0.5609756098, 6.2597385006), "ok"),
        ("gppwm", 8, (0.4193548387, 12.6880640786), "ok"),
        ("gppwm", 9, (0.1967963387, 43.7519566106), "ok"),
    ],
)
def test_worked_example(name, k, expected, reason):
    np.testing.assert_allclose(both(TEN, name, k)[0], expected, rtol=1e-9)
    assert evt.scale_path(TEN, name, k=k).reason[0] == reason


@pytest.mark.parametrize("name", ["hill", "ppwm", "gppwm"])
def test_whole_paths_follow_the_definitions(name):
    x = np.concatenate([np.round(definitions.burr(300, seed=1), 2) + 0.01, [0, 0, -4]])
    k = range(2, 300)
    expected = [getattr(definitions, name)(x, top) for top in k]
    np.testing.assert_allclose(both(x, name, k), expected, rtol=1e-10)


@pytest.mark.parametrize("n", [40, 700, 30_000])
@pytest.mark.parametrize("tau", [1, 1.01, 2.37, 19.5, 400])
def test_kernels_follow_the_definitions(n, tau):
    x = np.round(definitions.burr(n, seed=n), 3) + 0.001
    k = [k for k in (1, 2, 7, 8, 9, 31, 32, 33, 4095, 4096, 4097, 4160, n // 2, n - 1) if k < n]
    expected = [definitions.spacings(x, top, tau) for top in k]
    np.testing.assert_allclose(evt.gamma_path(x, Spacings(tau), k=k).estimate, expected, rtol=1e-11)
    for alpha in (0.1, 0.5, 1, 1.37, 2, 3.7, 5, 19.5):
        expected = [definitions.excesses(x, top, tau, alpha) for top in k]
        found = evt.gamma_path(x, Excesses(tau, alpha), k=k).estimate
        np.testing.assert_allclose(found, expected, rtol=1e-10)


def test_a_real_power_on_heavy_ties():
    x = np.floor(definitions.burr(5000, seed=4) + 1)
    k = np.arange(1, 5000, 37)
    expected = [definitions.excesses(x, top, 1.5, 0.5) for top in k]
    found = evt.gamma_path(x, Excesses(1.5, 0.5)).estimate[k - 1]
    np.testing.assert_allclose(found, expected, rtol=1e-11)


def test_a_real_power_on_a_large_sample_defaults_to_a_grid():
    path = evt.gamma_path(definitions.burr(60_000, seed=1), Excesses(alpha=1.5))
    assert (path.k[0], path.k[-1]) == (1, 59_999)
    assert 3_000 < path.k.size <= 5_000


@pytest.mark.parametrize("n", [800, 20_000])
@pytest.mark.parametrize("rho", [None, -0.7, "deme_implicit"])
def test_corrected_hill_follows_the_definition(n, rho):
    positive = definitions.burr(n, seed=6)
    x, k = np.concatenate([positive, np.zeros(100)]), [10, 200, 700]
    if rho is None:
        value = definitions.recipe_rho(x)
    elif isinstance(rho, str):
        value = definitions.rho_estimate(x, int(0.9 * n), evt.RhoEstimator.preset(rho))
    else:
        value = rho
    expected = [definitions.corrected_hill(x, top, value) for top in k]
    np.testing.assert_allclose(both(x, CorrectedHill(rho), k), expected, rtol=1e-8)


def test_rho_is_read_at_the_level_asked_for():
    x, estimator = definitions.burr(2000, seed=6), evt.RhoEstimator.preset("fraga_alves_0")
    expected = definitions.corrected_hill(x, 300, definitions.rho_estimate(x, 1500, estimator))
    found = both(x, CorrectedHill(estimator, k_rho=1500), 300)[0]
    np.testing.assert_allclose(found, expected, rtol=1e-8)
    with pytest.raises(evt.InputError, match="k_rho is 2,000"):
        evt.gamma_path(x, CorrectedHill(estimator, k_rho=2000))


def test_without_a_usable_rho_hill_is_left_alone_and_says_so():
    estimator, seen = evt.RhoEstimator.excesses(), set()
    for seed in range(40):
        x = np.random.default_rng(seed).random(1000) ** -0.5
        rho = evt.rho_path(x, estimator, k=900).estimate[0]
        path = evt.gamma_path(x, CorrectedHill(estimator), k=100)
        plain = np.allclose(both(x, CorrectedHill(estimator), 100)[0], definitions.hill(x, 100))
        assert plain == ("not corrected" in path.note) == (not rho <= -0.25)
        assert plain == ("not corrected" in repr(path))
        seen.add("none" if math.isnan(rho) else rho > -0.25)
    assert seen == {"none", True, False}


@pytest.mark.parametrize(
    ("estimator", "variance", "scale_error"),
    [
        (Hill(), 0.0625, 0.0622590260),
        (PPWM(), 0.11484375, 0.0950850176),
        (GPPWM(), 1.6078125, 0.9079676122),
    ],
)
def test_variances_at_a_quarter(estimator, variance, scale_error):
    gamma = np.array([0.25])
    assert estimator.variance(gamma)[0] == pytest.approx(variance)
    total = estimator.scale_variance(gamma, np.log([0.1]))[0] + 0.25**2 * 0.9
    assert math.sqrt(total / 100) == pytest.approx(scale_error)


@pytest.mark.parametrize(
    ("estimator", "v"),
    [
        (Hill(), 1),
        (CorrectedHill(), 1),
        (Spacings(3), 9 / 5),
        (Excesses(1, 2), 5 / 4),
        (Excesses(2, 1.5), 1.1538),
    ],
)
def test_bands_of_the_hill_family(estimator, v):
    x, k = definitions.burr(1000, seed=8), 100
    gamma, scale = evt.gamma_path(x, estimator, k=k), evt.scale_path(x, estimator, k=k)
    g = gamma.estimate[0]
    half = Z * g * math.sqrt(v / k)
    assert (g - gamma.lower[0], gamma.upper[0] - g) == pytest.approx((half, half), rel=1e-4)
    factor = math.exp(Z * g * math.sqrt((v * math.log(0.1) ** 2 + 0.9) / k))
    ratios = (scale.estimate[0] / scale.lower[0], scale.upper[0] / scale.estimate[0])
    assert ratios == pytest.approx((factor, factor), rel=1e-4)
    narrower = evt.gamma_path(x, estimator, k=k, level=0.5)
    assert narrower.upper[0] - g == pytest.approx(half * 0.67448975 / Z, rel=1e-4)


@pytest.mark.parametrize(("tau", "alpha"), [(1.1, 0.3), (2, 1.5), (5, 4), (40, 12)])
def test_the_variance_integral_of_weighted_excesses(tau, alpha):
    def h(r):
        q = [mp.gammainc(alpha, c * r, regularized=True) for c in (1, tau)]
        return (q[0] - tau**-alpha * q[1]) / (alpha * (1 - tau ** (-alpha - 1)))

    expected = mp.quad(lambda r: mp.exp(r) * h(r) ** 2, [0, 0.1, 1, 5, 20, 50, 200])
    assert Excesses(tau, alpha).variance(np.ones(1))[0] == pytest.approx(float(expected), rel=1e-9)


def test_pwm_bands_end_at_one_half_and_gppwm_scale_needs_a_positive_gamma():
    for name in ("ppwm", "gppwm"):
        for path in (evt.gamma_path(TEN, name, k=5), evt.scale_path(TEN, name, k=5)):
            assert (path.reason[0], math.isnan(path.lower[0])) == ("ok", True)
    uniform = np.arange(1.0, 101)
    assert evt.gamma_path(uniform, "gppwm", k=50).upper[0] < 0
    assert evt.scale_path(uniform, "gppwm", k=50).reason[0] == "out_of_range"


def test_ties_at_the_top():
    x = [5, 5, 5, 5, 1]
    assert both(x, "hill", 3).tolist() == [[0, 5]]
    assert both(x, "ppwm", 3)[0, 0] == 0
    assert evt.gamma_path(x, "gppwm", k=[3, 4]).reason.tolist() == ["degenerate"] * 2
    assert math.isnan(evt.gamma_path(x, k=3).lower[0])
    np.testing.assert_equal(both([9, 2, 2, 2], "gppwm", 3), [[1, NAN]])


def test_data_far_from_zero_keep_their_digits():
    x = np.round(definitions.burr(500, seed=9) * 1024) / 1024
    shifted, k = x + 2.0**40, [3, 50, 499]
    np.testing.assert_allclose(both(shifted, "gppwm", k), both(x, "gppwm", k), rtol=1e-12)
    with mp.workdps(40):
        y = [mp.mpf(value) for value in np.sort(shifted)[::-1]]
        exact = float(sum(mp.log(value / y[50]) for value in y[:50]) / 50)
    assert evt.gamma_path(shifted, k=50).estimate[0] == pytest.approx(exact, rel=1e-13, abs=0)


def test_values_at_the_ends_of_float64():
    assert evt.gamma_path([1e308, 1e-308], k=1).estimate[0] == pytest.approx(616 * math.log(10))
    x = np.array(TEN) / 40
    for name in ("ppwm", "gppwm"):
        np.testing.assert_allclose(both(x * 1.7e308, name, 5), both(x, name, 5) * [1, 1.7e308])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 0}, "from 1 to n − 1 = 9"),
        ({"k": [3, 10]}, "k = 10"),
        ({"k": 2.5}, "whole numbers"),
        ({"k": True}, "whole numbers"),
        ({"k": "3"}, "whole numbers"),
        ({"k": []}, "whole numbers"),
        ({"k": [1, [2]]}, "whole numbers"),
        ({"k": np.nan}, "whole numbers"),
        ({"level": 95}, "above 0 and below 1"),
        ({"estimator": "hil"}, "one of hill, ppwm"),
        ({"estimator": Hill}, "an instance"),
    ],
)
def test_bad_arguments_name_the_cure(arguments, message):
    with pytest.raises(evt.InputError, match=message):
        evt.gamma_path(TEN, **arguments)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Spacings(0.9),
        lambda: Excesses(alpha=0),
        lambda: Excesses(tau="2"),
        lambda: CorrectedHill(0.5),
        lambda: CorrectedHill(-1, k_rho=100),
        lambda: CorrectedHill("deme_9", k_rho=2.5),
    ],
)
def test_bad_tuning_is_refused(make):
    with pytest.raises(evt.InputError, match="give"):
        make()


@needs_shared
def test_danish_losses():
    x = shared_data("danish")
    expected = {
        "hill": (0.7148599118, 1.0699067023),
        "ppwm": (0.6106714053, 1.4867400534),
        "gppwm": (0.5354282757, 2.5370692667),
        "corrected_hill": (0.7089459, 1.0960315),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(both(x, name, 216)[0], values, rtol=1e-7)
    with_zeros = np.concatenate([x, np.zeros(x.size)])
    assert both(with_zeros, "corrected_hill", 216)[0, 0] == pytest.approx(0.7089459, rel=1e-7)


def recipe_at(sample, k, logarithms):
    return recipe_rho_path(sample, KGrid(np.array([k])), logarithms=logarithms)[0]


PEER_QUANTITIES = {
    "hill": lambda s, k: both(s, "hill", k)[0, 0],
    "corrected_hill": lambda s, k: both(s, "corrected_hill", k)[0, 0],
    "rho_adaptive": lambda s, k: CorrectedHill().correction(s).rho,
    "beta_adaptive": lambda s, k: CorrectedHill().correction(s).beta,
    "beta_gm": lambda s, k: beta_estimate(s, CorrectedHill().correction(s).rho, k),
    "rho_fa:tau=0": lambda s, k: recipe_at(s, k, True),
    "rho_fa:tau=1": lambda s, k: recipe_at(s, k, False),
}


@needs_shared
@pytest.mark.parametrize("quantity", PEER_QUANTITIES)
def test_other_programs_agree(quantity):
    table = definitions.rows(SHARED / "reference" / "peers.csv")
    rows = [row for row in table if row["quantity"] == quantity]
    samples = {name: evt.Sample(shared_data(name)) for name in {row["dataset"] for row in rows}}
    found = [PEER_QUANTITIES[quantity](samples[r["dataset"]], int(r["k"] or 0)) for r in rows]
    assert rows
    assert found == pytest.approx([float(row["value"]) for row in rows], rel=1e-8)
