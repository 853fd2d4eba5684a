"""The papers' figures and tables, recomputed and held against the reference files."""

import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from definitions import pot_fit, reference, rows

import evtcore as evt
from evtcore.papers import caeiro_gomes, deme, diebolt
from evtcore.parents import Burr, Frechet, Student

RHO_ROWS = reference("rho_figures.csv")
TABLE_ROWS = reference("caeiro_gomes_tables.csv")


@cache
def deme_figure(number, rho):
    figure = deme.FIGURES[number]
    k = sorted({int(row["k"]) for row in RHO_ROWS if int(row["figure"]) == number})
    assert k[0] == figure.first_k
    result = evt.monte_carlo(
        Burr(gamma=1, rho=rho),
        5000,
        estimators=figure.estimators,
        replications=500,
        seed=1,
        target="rho",
        k=k,
    )
    assert result.summary.study == figure.study(rho, deme.REPLICATIONS, 1, k)
    return [
        result.to_frame(undefined_as_zero=as_zero).set_index(["estimator", "k"])
        for as_zero in (False, True)
    ]


@pytest.mark.parametrize("row", RHO_ROWS, ids=lambda r: ",".join([*r.values()][1:6]))
def test_the_figures_of_deme_gardes_and_girard(row):
    number, rho, k = int(row["figure"]), float(row["rho"]), int(row["k"])
    label = f"δ = {row['delta']}"
    amse = evt.rho_amse(deme.FIGURES[number].estimators[label], rho, n=int(row["n"]), k=k)
    assert amse == pytest.approx(float(row["amse"]), rel=1e-6)
    plain, as_zero = (frame.loc[label, k] for frame in deme_figure(number, rho))
    ours = {"mse": as_zero["rmse"] ** 2, "median": plain["median"], "invalid": plain["undefined"]}
    for name, value in ours.items():
        if name != "mse" or row["mse_tol"]:
            assert abs(value - float(row[name])) <= float(row[f"{name}_tol"]), name


@pytest.mark.parametrize("number", deme.FIGURES)
def test_the_delta_that_they_found_best_in_practice_is_best(number):
    for rho, delta in zip(deme.RHOS, deme.FIGURES[number].best_in_practice, strict=True):
        assert deme_figure(number, rho)[1].rmse.xs(4000, level="k").idxmin() == f"δ = {delta:g}"


def figure_of(row):
    parent = {
        "student": lambda: Student(float(row["nu"])),
        "frechet": lambda: Frechet(float(row["gamma"])),
        "burr": lambda: Burr(float(row["gamma"]), float(row["rho"])),
    }[row["parent"]]()
    return {parent: figure for figure, parent in caeiro_gomes.PARENTS.items()}[parent]


def test_the_printed_values_that_ship_are_those_of_the_reference():
    shipped = rows(Path(caeiro_gomes.__file__).with_name("caeiro_gomes_printed.csv"))
    assert len(shipped) == 7 * len(caeiro_gomes.SIZES) * 3
    assert sorted(tuple(row.values()) for row in shipped) == sorted(
        (str(figure_of(r)), r["n"], r["estimator"], r["printed_mean"], r["printed_reff"])
        for r in TABLE_ROWS
    )


@cache
def table_column(figure, n, replications=5000):
    result = evt.monte_carlo(caeiro_gomes.PARENTS[figure], n, replications=replications, seed=1)
    assert result.summary.study == caeiro_gomes.study(figure, n, replications, 1)
    means, efficiencies = caeiro_gomes.cells(figure, result.summary)
    by_name = ({cell.estimator: cell for cell in cells} for cells in (means, efficiencies))
    return result.optimal().set_index("estimator"), *by_name


@pytest.mark.parametrize(
    "row",
    [row for row in TABLE_ROWS if row["n"] in ("50", "100", "200", "1000")],
    ids=lambda r: f"{figure_of(r)},{r['n']},{r['estimator']}",
)
def test_the_tables_of_caeiro_and_gomes(row):
    optimal, means, efficiencies = table_column(figure_of(row), int(row["n"]))
    name = row["estimator"]
    ours, sound = optimal.loc[name], row["mean_reproducible"] == "yes"
    expected = float(row["printed_mean" if sound else "sim_mean"])
    assert abs(ours["mean"] - expected) <= float(row["mean_tol"])
    cell = means[name]
    assert (cell.ours, cell.k, cell.printed) == (ours["mean"], ours.k, float(row["printed_mean"]))
    assert cell.tolerance == pytest.approx(float(row["mean_tol"]), rel=0.1)
    assert cell.disagrees != sound
    assert cell.explanation == "" if sound else "erratum C2" in cell.explanation
    if name == "hill":
        assert name not in efficiencies
        return

    cell, verdict = efficiencies[name], row["reff_reproducible"]
    expected = float(row["printed_reff" if verdict == "yes" else "sim_reff"])
    assert cell.ours == ours.efficiency == pytest.approx(expected, rel=0.075)
    assert math.isnan(cell.printed) == (verdict == "")
    assert ("erratum C3" in cell.erratum) == (verdict == "no")
    if verdict == "no" and int(row["n"]) <= 100:  # further on, the two curves come to meet
        assert cell.disagrees
    assert cell.explanation == (cell.erratum if cell.disagrees else "")
    assert verdict == "no" or not cell.disagrees


def test_a_quick_run_widens_the_tolerance_and_noise_is_named():
    quick, full = (table_column(5, 50, count)[2]["ppwm"] for count in (200, 5000))
    assert quick.tolerance == pytest.approx(5 * full.tolerance)
    assert "Monte Carlo noise" in full._replace(ours=9).explanation
    assert full._replace(ours=math.nan).disagrees


@pytest.mark.parametrize("parent", diebolt.PARENTS)
def test_the_fits_of_diebolt_guillou_and_worms_equal_a_plain_loop(parent):
    u = (0.1 ** (-1 / parent.decay) - 1) ** (1 / parent.power)
    samples = parent.sample(20 * 500, seed=4).values.reshape(20, 500)
    expected = [pot_fit(x[x > u] - u, "hosking") for x in samples]
    np.testing.assert_allclose(np.transpose(diebolt.fits(parent, 20, seed=4)), expected, rtol=1e-9)
