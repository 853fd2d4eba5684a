"""Estimates and asymptotics of ρ against tabulated values."""

import numpy as np
import pytest
from definitions import burr_grid, reference

import evtcore as evt
from evtcore import RhoEstimator
from evtcore.k_grid import KGrid
from evtcore.rho.phi import phi_values
from evtcore.rho.statistic import estimate_rho

PRESETS = {
    "ex1": "goegebeur",
    "ex2": "deme_2",
    "ex3": "deme_3",
    "implicit": "deme_implicit",
    "ex4": "ciuperca_mercadier_2",
    "ex5": "ciuperca_mercadier_3",
    "ex6": "gomes_de_haan_peng",
    "ex7": "deme_7",
    "ex8": "deme_8",
    "ex9": "deme_9",
    "fa0": "fraga_alves_0",
    "fa1": "fraga_alves_1",
    "r_delta": "goegebeur",
    "ex9_delta": "deme_9",
}
GENERAL = {
    "g1": RhoEstimator(
        family="spacings",
        tau=[1, 1.5, 2, 3, 1.2, 1.6, 1.8, 2.5],
        zeta=[0.5, 0.75, 1, 1.5],
        delta=0.5,
    ),
    "g2": RhoEstimator(
        family="spacings",
        tau=[1.25, 1.75, 1.75, 2, 1.5, 1.75, 1.75, 2],
        zeta=[0.01, 0.06, 0.02, 0.04],
        delta=2.5,
    ),
    "g3": RhoEstimator(
        family="excesses",
        tau=[1] * 8,
        alpha=[0.5, 1.5, 1.5, 2.5, 1.8, 2.6, 0.8, 1.4],
        zeta=[0.85, 0.5, 1.5, 1],
        delta=0.7,
    ),
    "g4": RhoEstimator(
        family="excesses",
        tau=[1.5, 1.5, 2, 2, 3, 3, 1, 1],
        alpha=[0.7, 1.3, 1.4, 2.2, 1.5, 2.5, 0.9, 1.7],
        zeta=[1.4, 1, 2, 1],
        delta=0.4,
    ),
}
SAMPLE = evt.Sample(burr_grid())


def named(name):
    return GENERAL.get(name) or RhoEstimator.preset(PRESETS[name])


def z_at(sample, estimator, k):
    return estimate_rho(sample, estimator, KGrid(np.array([k]))).z[0]


@pytest.mark.parametrize(
    "row", reference("rho_estimates.csv"), ids=lambda r: f"{r['preset']}-{r['k']}"
)
def test_estimates(row):
    estimator, k = named(row["preset"]), int(row["k"])
    path = evt.rho_path(SAMPLE, estimator, k=k)
    assert z_at(SAMPLE, estimator, k) == pytest.approx(float(row["z"]), rel=1e-7, nan_ok=True)
    assert path.estimate[0] == pytest.approx(float(row["rho"]), rel=1e-7, nan_ok=True)
    if row["z"] == "nan":
        assert path.reason[0] == ("bad_k" if k == 1 else "out_of_domain")
    else:
        assert path.reason[0] == ("out_of_range" if row["rho"] == "nan" else "ok")


@pytest.mark.parametrize(
    "row", reference("rho_asymptotics.csv"), ids=lambda r: f"{r['preset']}-{r['delta']}-{r['rho']}"
)
def test_asymptotics(row):
    estimator = named(row["preset"]).with_delta(float(row["delta"]))
    rho = float(row["rho"])
    found = evt.rho_asymptotics(estimator, rho, beta=float(row["beta"]))
    ours = {"AB1": found.ab1, "AB2": found.ab2, "AV": found.av, "pi": found.pi}
    ours["phi"] = phi_values(estimator, np.array([rho]))[0]
    expected = {name: float(row[name]) for name in ours if row[name]}
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=1e-6, abs=1e-8)


@pytest.mark.parametrize(
    ("estimator", "z", "rho"),
    [
        (
            RhoEstimator(family="spacings", tau=[1, 2, 2, 3] * 2, zeta=[1] * 4, delta=0),
            5 / 3,
            -2,
        ),
        (named("ex4"), -40 / 23, -9 / 7),
        (named("fa1"), 1.865788, -2.290018),
        (named("fa0"), 1.579512, -1.223901),
        (named("ex1"), 1.490450, -0.871565),
        (named("ex5"), -0.082483, np.nan),
    ],
)
def test_a_sample_small_enough_to_check_by_hand(estimator, z, rho):
    sample = evt.Sample(np.exp([3, 1, 1, 1, 0]))
    assert z_at(sample, estimator, 4) == pytest.approx(z, abs=1e-6)
    found = evt.rho_path(sample, estimator, k=4).estimate[0]
    assert found == pytest.approx(rho, abs=1e-6, nan_ok=True)


def test_example_9_is_close_to_fraga_alves_but_not_the_same():
    at_1000 = [
        evt.rho_path(SAMPLE, estimator, k=1000).estimate[0]
        for estimator in ("deme_9", RhoEstimator.excesses(theta=1.5))
    ]
    assert at_1000 == pytest.approx([-1.151357, -1.151211], abs=1e-6)


@pytest.mark.parametrize(
    ("preset", "least", "at"),
    [("deme_2", 0.1137, 2428), ("goegebeur", 0.0935, 2528), ("deme_implicit", 0.00186, 4433)],
)
def test_amse_minima_of_the_first_figure(preset, least, at):
    k = np.arange(1500, 5000)
    amse = evt.rho_amse(preset, -1, n=5000, k=k)
    assert (k[amse.argmin()], amse.min()) == (at, pytest.approx(least, rel=3e-3))


@pytest.mark.parametrize(
    ("delta", "amse"),
    [(0, 0.115), (1, 0.094), (1.39, 0.073), (1.5, 0.098), (1.8, 0.635), (4, 0.148)],
)
def test_amse_against_delta(delta, amse):
    found = evt.rho_amse(RhoEstimator.spacings(delta=delta), -1, n=5000, k=2500)
    assert found == pytest.approx(amse, abs=5e-4)


@pytest.mark.parametrize(("delta", "amse"), [(0, 0.255), (4, 0.604)])
def test_amse_of_the_log_excess_family(delta, amse):
    found = evt.rho_amse(RhoEstimator.excesses(theta=1, delta=delta), -1, n=5000, k=2500)
    assert found == pytest.approx(amse, abs=5e-4)


def test_amse_is_shaped_like_k():
    assert isinstance(evt.rho_amse("deme_9", -1, n=100, k=50), float)
    assert evt.rho_amse("deme_9", -1, n=100, k=[[10, 20, 30]] * 2).shape == (2, 3)


@pytest.mark.parametrize(
    ("rho", "best"),
    [(-0.05, 1.44), (-0.25, 1.42), (-0.5, 1.37), (-1, 1.11), (-1.25, 0.72), (-2, 0)],
)
def test_the_delta_that_minimises_pi(rho, best):
    deltas = np.arange(151) / 100
    pi = [evt.rho_asymptotics(RhoEstimator.spacings(delta=d), rho).pi for d in deltas]
    assert deltas[np.argmin(pi)] == best


@pytest.mark.parametrize(
    ("tau", "alpha", "av"), [(1, 1, 320), (1.1, 1, 1414), (5, 1, 376), (1, 2, 2027)]
)
def test_variance_of_the_linked_log_excess_sliders(tau, alpha, av):
    estimator = RhoEstimator.excesses(tau=tau, alpha=alpha, theta=0.7, delta=2)
    assert evt.rho_asymptotics(estimator, -1).av == pytest.approx(av, abs=0.5)


@pytest.mark.parametrize("rho", [-1e-4, -0.03, -0.7, -5, -200])
def test_variance_of_fraga_alves_in_closed_form(rho):
    expected = (1 - rho) ** 6 * (2 * rho**2 - 2 * rho + 1) / rho**2
    assert evt.rho_asymptotics("fraga_alves_0", rho).av == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: evt.rho_asymptotics("deme_9", 0),
        lambda: evt.rho_asymptotics("deme_9", np.nan),
        lambda: evt.rho_asymptotics("deme_9", -1, beta=0),
        lambda: evt.rho_amse("deme_9", -1, n=100, k=100),
        lambda: evt.rho_amse("deme_9", -1, n=100, k=[5, 0]),
        lambda: evt.rho_amse("deme_9", -1, n=100, k="5"),
        lambda: evt.rho_amse("deme_9", -1, n=1.5, k=1),
    ],
)
def test_theory_refuses_points_outside_the_model(call):
    with pytest.raises(evt.InputError, match="give"):
        call()
