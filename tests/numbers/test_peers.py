"""The numbers that other programs returned on five real data sets."""

import definitions
import numpy as np
import pytest
from definitions import SHARED, needs_shared

import evtcore as evt
from evtcore.clusters import cluster_starts
from evtcore.diagnostics import mean_excess
from evtcore.estimators import EPD, CorrectedHill, MeanOfOrder, TruncatedHill
from evtcore.estimators.second_order import beta_estimate, recipe_rho_path
from evtcore.k_grid import KGrid
from evtcore.risk.gpd import gpd_fit
from evtcore.rules.along_path import guillou_hall_path
from evtcore.rules.base import Search
from evtcore.rules.choose import choose_k
from evtcore.rules.distances import quantile_errors
from evtcore.tail_tests import tail_tests


def at(k):
    return KGrid(np.array([k]))


def path(sample, estimator, k):
    return evt.gamma_path(sample, estimator, k=k).estimate[0]


def plus_one(sample, k):
    """ReIns has (k+1)/(n+1) where we have k/n."""
    return (k + 1) / (sample.n + 1) / (k / sample.n)


def least_mean_error(sample):
    errors, size = quantile_errors(Search(sample, 0, print))
    return 1 + np.argmin([errors(k, slice(size)).mean() for k in range(size)])


def weissman_corrected(sample, k, p):
    return sample.descending[k] * (k / sample.n / p) ** path(sample, "corrected_hill", k)


SAME_NAME = ("hill", "moment", "pickands", "corrected_hill", "truncated_hill")
RULE_NAMES = {
    "amse": "amse",
    "ks": "ks",
    "stability": "stability",
    "qdist_max": "quantile_distance",
}

# Each takes a sample, a level, and the number in the quantity's name.
OFFERED = {
    **{name: lambda s, k, _, name=name: path(s, name, k) for name in SAME_NAME},
    **{f"k_{name}": lambda s, *_, r=rule: choose_k(s, r).k for name, rule in RULE_NAMES.items()},
    "gen_hill": lambda s, k, _: path(s, "generalized_hill", k),
    "gen_jackknife": lambda s, k, _: path(s, "jackknife", k),
    "mop": lambda s, k, p: path(s, MeanOfOrder(p), k),
    "corrected_mop": lambda s, k, p: MeanOfOrder(p).corrected(s, at(k))[0],
    "rho_fa": lambda s, k, tau: recipe_rho_path(s, at(k), logarithms=not tau)[0],
    "rho_adaptive": lambda s, *_: CorrectedHill().correction(s).rho,
    "beta_adaptive": lambda s, *_: CorrectedHill().correction(s).beta,
    "beta_gm": lambda s, k, _: beta_estimate(s, CorrectedHill().correction(s).rho, k),
    "epd_gamma": lambda s, k, rho: path(s, EPD(rho), k),
    "epd_delta": lambda s, k, rho: EPD(rho).delta(s, at(k))[0],
    "gpd_gamma": lambda s, k, _: np.array(
        [path(s, "gpd_likelihood", k), gpd_fit(s, k).gamma.value]
    ),
    "gpd_sigma": lambda s, k, _: gpd_fit(s, k).sigma,
    "gpd_gamma_lo": lambda s, k, _: gpd_fit(s, k).gamma.lower,
    "gpd_gamma_hi": lambda s, k, _: gpd_fit(s, k).gamma.upper,
    "gpd_quantile": lambda s, k, p: gpd_fit(s, k).quantile(p).value,
    "gpd_es": lambda s, k, p: gpd_fit(s, k).expected_shortfall(p).value,
    "censored_hill": lambda s, k, every: path(
        evt.Sample(s.values, np.arange(1, s.n + 1) % every == 0), "censored_hill", k
    ),
    "truncated_odds": lambda s, k, _: TruncatedHill().truncation(s, at(k)).odds[0],
    "truncated_endpoint": lambda s, k, _: TruncatedHill().truncation(s, at(k)).endpoint[0],
    "truncation_z": lambda s, k, _: tail_tests(s, k)[-1].statistic,
    "weissman": lambda s, k, p: evt.fit_tail(s, k).quantile(p).value,
    "mean_excess": lambda s, k, _: mean_excess(s, np.array([k])).y[0],
    "extremal_index": lambda s, k, _: evt.extremal_index(s, k).value,
    "n_clusters": lambda s, k, run: cluster_starts(s, k, int(run)).size,
    "n_clusters_days": lambda s, k, run: cluster_starts(s, k, np.timedelta64(int(run), "D")).size,
}
# Other conventions and variants, which follow from our numbers in one step.
CONVERTED = {
    "weissman_ch": weissman_corrected,
    "weissman_plus1": lambda s, k, p: evt.fit_tail(s, k).quantile(p / plus_one(s, k)).value,
    "tail_prob_plus1": lambda s, k, _: (
        evt.fit_tail(s, k).probability(2 * s.descending[0]).value * plus_one(s, k)
    ),
    "layer_plus1": lambda s, k, _: (
        evt.fit_tail(s, k).layer(s.descending[0], s.descending[0]).value * plus_one(s, k)
    ),
    "k_guillou_hall_first": lambda s, *_: (
        1 + np.argmax(guillou_hall_path(Search(s, 0, print)) >= 1.25)
    ),
    "k_qdist_mean": lambda s, *_: least_mean_error(s),
}
NOT_OFFERED = {"gen_hill_alt", "moment_quantile_plus1"}
TOLERANCES = {
    "gpd_gamma": {"abs": 1e-5},
    "gpd_sigma": {"rel": 1e-5},
    "gpd_gamma_lo": {"abs": 1e-4},
    "gpd_gamma_hi": {"abs": 1e-4},
    "gpd_quantile": {"rel": 5e-3},
    "gpd_es": {"rel": 5e-3},
}


@needs_shared
def test_every_row_for_a_quantity_that_we_offer_agrees():
    samples, seen = {}, set()
    for file in (SHARED / "data").glob("*.csv"):
        rows = definitions.rows(file)
        dates = [row["date"] for row in rows] if "date" in rows[0] else None
        samples[file.stem] = evt.Sample([float(row["x"]) for row in rows], dates=dates)
    for row in definitions.rows(SHARED / "reference" / "peers.csv"):
        name, _, tuning = row["quantity"].partition(":")
        seen.add(name)
        if name not in NOT_OFFERED:
            k, number = int(row["k"] or 0), float(tuning.partition("=")[2] or 0)
            with np.errstate(invalid="ignore"):
                found = (OFFERED | CONVERTED)[name](samples[row["dataset"]], k, number)
            tolerance = TOLERANCES.get(name, {"rel": 1e-8, "abs": 0})
            assert found == pytest.approx(float(row["value"]), **tolerance), row
    assert seen == {*OFFERED, *CONVERTED, *NOT_OFFERED}
