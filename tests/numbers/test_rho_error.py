"""The real error of an estimator of ρ, against simulation and against its limit."""

import numpy as np
import pytest

import evtcore as evt
from evtcore.finite_sample import scan
from evtcore.parents import Burr, Frechet, Hall, LogGamma, LogNormal, Normal, Pareto, Student

FREE_SPACINGS = evt.RhoEstimator(
    family="spacings", tau=(1, 1.5, 2, 3, 1.2, 1.6, 1.8, 2.5), zeta=(0.5, 0.75, 1, 1.5), delta=0.5
)
FREE_EXCESSES = evt.RhoEstimator(
    family="excesses",
    tau=(1.5, 1.5, 2, 2, 3, 3, 1, 1),
    alpha=(0.7, 1.3, 1.4, 2.2, 1.5, 2.5, 0.9, 1.7),
    zeta=(1.4, 1, 2, 1),
    delta=0.4,
)


@pytest.mark.parametrize(
    ("estimator", "parent", "n", "k"),
    [
        ("deme_implicit", Burr(rho=-1), 2_000, 1_800),
        ("deme_2", Frechet(), 1_000, 999),
        ("fraga_alves_0", Student(4), 2_000, 900),
        ("gomes_de_haan_peng", Burr(rho=-0.5), 1_000, 950),
        ("goegebeur", Burr(rho=-0.25), 45, 44),  # every rank is used
        (FREE_SPACINGS, Hall(rho=-0.5, beta=2), 4_000, 3_900),
        (FREE_EXCESSES, Burr(gamma=2, rho=-0.3), 200, 190),
    ],
)
def test_the_error_is_that_of_a_simulation(estimator, parent, n, k):
    count = 600 if estimator is FREE_EXCESSES else 2_000  # eight real powers are slow
    study = evt.monte_carlo(
        parent, n, estimators=[estimator], target="rho", k=k, replications=count, seed=7
    )
    row, error = study.to_frame().iloc[0], evt.rho_error(estimator, parent, n=n, k=k)
    bias = row["mean"] - parent.rho
    assert error.mse == pytest.approx(row["rmse"] ** 2, rel=0.1)
    assert error.variance == pytest.approx(row["rmse"] ** 2 - bias**2, rel=0.15)
    assert error.bias == pytest.approx(bias, abs=0.1 * error.variance**0.5)
    assert error.undefined == pytest.approx(row["undefined"], abs=0.03)


@pytest.mark.parametrize("estimator", ["goegebeur", "ciuperca_mercadier_3", FREE_SPACINGS])
def test_far_in_the_tail_of_a_huge_sample_it_is_the_limit(estimator):
    n, k, limit = 10**9, 2 * 10**7, evt.rho_asymptotics(estimator, -1)
    error = evt.rho_error(estimator, Burr(rho=-1), n=n, k=k)
    assert error.variance == pytest.approx(limit.av / (k * (1 / 49) ** 2), rel=0.15)
    assert error.mse == pytest.approx(evt.rho_amse(estimator, -1, n=n, k=k), rel=0.15)


def test_the_pole_is_marked_where_wild_estimates_rule_a_simulation():
    error = evt.rho_error("fraga_alves_0", Frechet(), n=5_000, k=[3_500, 4_950])
    assert error.near_pole.tolist() == [True, False]
    assert error.note.startswith("At k = 3,500, the pole")
    assert evt.rho_error("fraga_alves_0", Frechet(), n=5_000, k=4_950).note == ""


def test_where_there_is_no_estimate_the_error_is_nan_with_the_reason():
    error = evt.rho_error("deme_2", Student(), n=1_000, k=[1, 450, 700, 999])
    assert np.isnan(error.mse).tolist() == [True, False, True, True]
    assert "At k = 1, next to no sample has an estimate, as Z does not depend" in error.note
    assert "from 700 to 999" in error.note
    assert "the threshold is not positive; lower k to about 450" in error.note
    assert np.isnan(evt.rho_error("deme_2", Burr(), n=2, k=1).mse)
    assert "float64" in evt.rho_error("deme_2", Burr(gamma=100), n=10**6, k=10**5).note


def test_the_results_are_shaped_like_k_and_do_not_depend_on_its_other_values():
    one = evt.rho_error("deme_9", Burr(), n=500, k=450)
    grid = evt.rho_error("deme_9", Burr(), n=500, k=[[480, 450], [450, 7]])
    assert (type(one.mse), type(one.near_pole), grid.bias.shape) == (float, bool, (2, 2))
    assert grid.mse[0, 1] == grid.mse[1, 0] == pytest.approx(one.bias**2 + one.variance)
    every = evt.rho_error("deme_9", Burr(), n=5_000, k=np.arange(1, 5_000))
    some = evt.rho_error("deme_9", Burr(), n=5_000, k=[3_333, 4_567, 4_998])
    assert every.mse[some.k - 1] == pytest.approx(some.mse, rel=0.01)


def test_a_scan_of_delta_has_the_error_of_each_estimator():
    found = scan.by_delta(FREE_EXCESSES, 1, Burr(), 3_000, 2_800)
    for index in (0, 40):
        error = evt.rho_error(FREE_EXCESSES.with_delta(index / 100), Burr(), n=3_000, k=2_800)
        assert found.errors.mse[index] == pytest.approx(error.mse)
    linked = evt.RhoEstimator.excesses(theta=1, delta=0.22)
    error = evt.rho_error(linked, Student(), n=3_000, k=1_400)
    found = scan.by_delta(linked, 4, Student(), 3_000, 1_400)
    assert found.errors.mse[22] == pytest.approx(error.mse, rel=0.01)


@pytest.mark.parametrize(
    ("parent", "n", "k", "words"),
    [
        (Pareto(), 100, 50, "no true ρ"),
        (LogGamma(), 100, 50, "has ρ = 0"),
        (LogNormal(), 100, 50, "not heavy-tailed"),
        (Normal(), 100, 50, "not heavy-tailed"),
        (-1, 100, 50, "not a parent"),
        (Burr(), 100, 100, "from 1 to n − 1"),
        (Burr(), 100, 2.5, "whole numbers"),
        (Burr(), 100, None, "whole numbers"),
        (Burr(), 100, [[1], [2, 3]], "unevenly"),
        (Burr(), 1.5, 1, "n is"),
    ],
)
def test_bad_input_is_refused_with_the_reason(parent, n, k, words):
    with pytest.raises(evt.InputError, match=words):
        evt.rho_error("deme_2", parent, n=n, k=k)
