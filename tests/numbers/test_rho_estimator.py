"""Parameters, invertibility, inversion and the reasons for NaN."""

import definitions
import numpy as np
import pytest

import evtcore as evt
from evtcore import RhoEstimator
from evtcore.rho.closed_forms import closed_form
from evtcore.rho.phi import phi_of
from evtcore.rho.presets import PRESETS
from evtcore.rho.tuning import Tuning


def random_tuning(rng, family):
    tau = np.round(rng.uniform(1.1, 5, 8), 2)
    zeta = np.round(rng.uniform(0, 2, 4), 2) * (rng.random(4) > 0.2)
    if family == "spacings":
        tau = np.concatenate([np.sort(tau[:4]), np.sort(tau[4:])])
        tuning = Tuning(family=family, tau=tau, zeta=zeta, delta=0)
    else:
        tau[rng.random(8) < 0.5] = 1
        alpha = np.round(rng.uniform(0.5, 4, 8), 2)
        tuning = Tuning(family=family, tau=tau, alpha=alpha, zeta=zeta, delta=0)
    return tuning.with_delta(rng.choice([0, 1, round(rng.uniform(0, 3), 2)]))


def random_estimators(family, count):
    rng, found = np.random.default_rng(5), []
    while len(found) < count:
        if not (tuning := random_tuning(rng, family)).fault:
            found.append(RhoEstimator.of(tuning))
    return found


@pytest.mark.parametrize(
    "estimator",
    [
        *random_estimators("spacings", 10),
        *random_estimators("excesses", 10),
        RhoEstimator.spacings(tau=2.3, theta=0, delta=0.7),
        RhoEstimator.spacings(tau=1, theta=0.05, delta=3),
        RhoEstimator.excesses(tau=2.5, alpha=0.73, theta=0.4, delta=1.7),
        RhoEstimator.excesses(tau=1, alpha=4, theta=0, delta=1),
    ],
)
def test_free_parameters_follow_the_definition(estimator):
    x, k = definitions.burr(3000, seed=2), [40, 900, 2000, 2700]
    expected = [definitions.rho_estimate(x, top, estimator) for top in k]
    np.testing.assert_allclose(evt.rho_path(x, estimator, k=k).estimate, expected, rtol=1e-7)


@pytest.mark.parametrize("family", ["spacings", "excesses"])
def test_the_verdict_on_invertibility_is_that_of_exact_arithmetic(family):
    rng, verdicts = np.random.default_rng(11), set()
    for _ in range(25):
        tuning = random_tuning(rng, family)
        if min(tuning.zeta) < 0:
            continue
        values = [definitions.phi(-(10.0**s), tuning) for s in np.linspace(-4, 4, 81)]
        steps = np.diff(values)
        monotone = all(step > 0 for step in steps) or all(step < 0 for step in steps)
        invertible = monotone and all(value * values[0] > 0 for value in values)
        assert invertible == (not tuning.fault), tuning
        verdicts.add(invertible)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("preset", "works", "fails"),
    [
        ("goegebeur", [0, 1.49, 1.5, 1.8, 4], [1.51, 1.65, 1.79]),
        ("deme_7", [0.25, 0.5], [0.26, 0.4, 0.49]),
        ("deme_3", [0.99, 1.01], [1]),
    ],
)
def test_known_gaps_in_delta(preset, works, fails):
    estimator = RhoEstimator.preset(preset)
    assert [estimator.with_delta(delta).delta for delta in works] == works
    for delta in fails:
        with pytest.raises(evt.InputError, match=r"no inverse.*nearest δ that works"):
            estimator.with_delta(delta)


def test_the_linked_sliders_give_an_estimator_everywhere():
    for tau in np.arange(100, 401, 7) / 100:
        assert RhoEstimator.spacings(tau=tau).usable(np.arange(151) / 100).all()
    for tau in [1, *np.arange(110, 501, 26) / 100]:
        for alpha in np.arange(50, 201, 15) / 100:
            assert RhoEstimator.excesses(tau=tau, alpha=alpha).usable(np.array([0, 0.5, 4])).all()


@pytest.mark.parametrize(
    "estimator",
    [
        *(RhoEstimator.preset(name) for name in PRESETS if name != "deme_implicit"),
        RhoEstimator.excesses(theta=0.3, delta=2.5),
        RhoEstimator.preset("deme_3").with_delta(0.4),
    ],
    ids=lambda estimator: estimator.label,
)
def test_closed_and_numeric_inverses_recover_rho(estimator):
    assert closed_form(estimator) is not None
    rho = -np.geomspace(1e-3, 50, 15)
    z = np.array([float(definitions.phi(value, estimator)) for value in rho])
    for numeric in (False, True):
        found = phi_of(estimator).invert(z, numeric=numeric)
        np.testing.assert_allclose(found, rho, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("delta", [0.3, 1.5, 1.8])
def test_the_numeric_inverse_holds_where_phi_is_flat(delta):
    estimator = RhoEstimator.spacings(delta=delta)
    rho = -np.geomspace(1e-5, 1e5, 21)
    z = np.array([float(definitions.phi(value, estimator)) for value in rho])
    np.testing.assert_allclose(phi_of(estimator).invert(z), rho, rtol=1e-3)
    beyond = np.array([float(definitions.phi(value, estimator)) for value in (-1e-8, -1e8)])
    assert np.isnan(phi_of(estimator).invert(beyond)).all()


@pytest.mark.parametrize(
    ("preset", "ends"),
    [
        ("ciuperca_mercadier_2", (-4 / 3, -2)),
        ("ciuperca_mercadier_3", (1 / 2, 2)),
        ("gomes_de_haan_peng", (3 / 4, 2 / 3)),
        ("fraga_alves_0", (3, 1)),
        ("deme_2", (2, 3.2)),
    ],
)
def test_the_range_of_phi(preset, ends):
    assert phi_of(RhoEstimator.preset(preset)).ends == pytest.approx(ends)


def test_an_end_whose_constants_agree_only_to_rounding():
    estimator = RhoEstimator(
        family="excesses",
        tau=[1.25, 1, 1, 1, 1, 1, 1, 1],
        alpha=[1, 1.8, 2, 3, 2, 3, 1, 2],
        zeta=[1, 1, 2, 1],
        delta=0,
    )
    expected = [float(definitions.phi(rho, estimator)) for rho in (-1e6, -1e-6)]
    assert phi_of(estimator).ends == pytest.approx(expected, rel=1e-4)


def test_arguments_are_attributes_and_with_delta_rederives_zeta():
    estimator = RhoEstimator.preset("goegebeur")
    assert estimator.tau == (1.25, 1.75, 1.75, 2, 1.5, 1.75, 1.75, 2)
    assert (estimator.family, estimator.alpha, estimator.delta) == ("spacings", None, 1)
    assert estimator.zeta == (0.01, 0.03, 0.02, 0.04)
    assert estimator.with_delta(0) == RhoEstimator.preset("deme_2")
    assert RhoEstimator.preset("deme_7").with_delta(2).zeta == (3, 1, 2, 1)
    assert RhoEstimator.preset("fraga_alves_1").with_delta(1) == RhoEstimator.preset("deme_9")
    assert RhoEstimator.preset("fraga_alves_0").with_delta(2).zeta == (0, 0, 0, 0)


def test_a_derived_zeta_of_zero_is_not_made_negative_by_rounding():
    tau = RhoEstimator.preset("goegebeur").tau
    estimator = RhoEstimator(family="spacings", tau=tau, zeta=[0.01, 0.01, 0.05, 0.04], delta=0)
    assert estimator.with_delta(1).zeta[1] == 0
    with pytest.raises(evt.InputError, match="may not be negative"):
        estimator.with_delta(1.2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"family": "R"}, "spacings"),
        ({"tau": [2] * 7}, "8 numbers"),
        ({"tau": 2}, "8 numbers"),
        ({"tau": [0.5] + [2] * 7}, "τ₁ is 0.5"),
        ({"tau": [2] * 8}, "statistics 1 and 2 are the same"),
        ({"tau": [1, 2, 3, 3] * 2}, "statistics 3 and 4 are the same"),
        ({"zeta": [1, 2, 1, 1]}, "asks for ζ₂ = 1"),
        ({"zeta": [1, 1, "a", 1]}, "ζ₃"),
        ({"delta": -1}, "δ is −1"),
        ({"delta": np.nan}, "δ is nan"),
        ({"alpha": [1] * 8}, "has no α"),
        ({"family": "excesses"}, "alpha"),
    ],
)
def test_bad_parameters_are_named(change, message):
    good = {"family": "spacings", "tau": [1, 2, 2, 3] * 2, "zeta": [1] * 4, "delta": 0}
    with pytest.raises(evt.InputError, match=message):
        RhoEstimator(**good | change)


def test_each_level_gets_the_first_reason_that_applies():
    path = evt.rho_path([9, 9, 9, 9, 4, 2, 1, 0, -3], "deme_9")
    assert path.reason[:3].tolist() == ["bad_k", "degenerate", "degenerate"]
    assert path.reason[6:].tolist() == ["nonpositive"] * 2
    assert (np.isnan(path.estimate) == (path.reason != "ok")).all()
    assert np.isnan(path.lower).all()
    assert evt.rho_path([-1, -2, -3]).reason.tolist() == ["bad_k", "nonpositive"]


@pytest.mark.parametrize("preset", PRESETS)
def test_rho_ignores_units_and_powers(preset):
    x, k = definitions.burr(2000, seed=3), [1200, 1500, 1900]
    expected = evt.rho_path(x, preset, k=k).estimate
    assert np.isfinite(expected).any()
    for changed in (1e100 * x, 1e-100 * x**3, x**60):
        np.testing.assert_allclose(evt.rho_path(changed, preset, k=k).estimate, expected, rtol=1e-7)
