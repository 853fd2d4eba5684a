"""What a study reports, against a plain loop over the same samples."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest

import evtcore as evt
from evtcore import RhoEstimator
from evtcore.estimators import CorrectedHill, Excesses, Hill, Spacings
from evtcore.estimators.registry import ESTIMATORS
from evtcore.parents import PARENTS, Burr, LogGamma, Normal, Pareto, Student
from evtcore.rho.presets import PRESETS
from evtcore.simulation.study import Study

PATHS = {"gamma": evt.gamma_path, "scale": evt.scale_path, "rho": evt.rho_path}
FIRST_ORDER = ESTIMATORS | {
    "again": Hill(),
    "steep": Spacings(tau=300),
    "rough": Spacings(tau=1.3),
    "weighted": Excesses(tau=2.5, alpha=3),
    "real power": Excesses(alpha=1.5),
    "fixed ρ": CorrectedHill(rho=-1),
}
SECOND_ORDER = {name: RhoEstimator.preset(name) for name in PRESETS} | {
    "real power": RhoEstimator.excesses(tau=2, alpha=0.7, delta=1),
}


def by_loop(result):
    """Every estimate, indexed by estimator, replication and level."""
    study = result.summary.study
    samples = [evt.Sample(row) for block in study.blocks() for row in study.samples(block)]
    path = PATHS[study.target]
    return np.array([[path(x, e, k=result.k).estimate for x in samples] for e in study.estimators])


def columns(values, truth, *, as_zero=False):
    missing = np.isnan(values)
    distance = np.where(missing, np.inf, abs(values - truth))
    values = np.where(missing, 0, values) if as_zero else values
    count, squares = np.sum(~np.isnan(values), axis=1), (values - truth) ** 2
    with warnings.catch_warnings(action="ignore"):  # about cells without an estimate
        rmse = np.sqrt(np.nanmean(squares, axis=1))
        reach = np.full(count.shape, np.nan)
        for size in set(count[count > 1].tolist()):
            cells = np.sort(values.swapaxes(1, 2)[count == size])[:, :size]
            low, high = np.quantile(cells, 0.5 + np.array([-0.5, 0.5]) / size**0.5, axis=1)
            reach[count == size] = (high - low) / 2
        return {
            "mean": np.nanmean(values, axis=1),
            "median": np.nanmedian(values, axis=1),
            "rmse": rmse,
            "undefined": missing.mean(axis=1),
            "median_error": np.median(distance, axis=1),
            "mean_se": np.nanstd(values, axis=1, ddof=1) / np.sqrt(count),
            "median_se": reach,
            "rmse_se": np.nanstd(squares, axis=1, ddof=1) / np.sqrt(count) / (2 * rmse),
        }


def assert_agrees(result, values, *, as_zero=False, skip=()):
    study = result.summary.study
    frame = result.to_frame(undefined_as_zero=as_zero)
    expected = columns(values, getattr(study.parent, study.target), as_zero=as_zero)
    assert set(frame) == {*expected, "estimator", "k", "replications", "partial"}
    assert [*zip(frame.estimator, frame.k, strict=True)] == [
        (label, k) for label in study.labels for k in result.k
    ]
    assert {*zip(frame.replications, frame.partial, strict=True)} == {(values.shape[1], False)}
    for name in set(expected) - set(skip):
        np.testing.assert_allclose(frame[name], expected[name].ravel(), 1e-5, 1e-8, err_msg=name)

    rmse = np.where(as_zero | (expected["undefined"] == 0), expected["rmse"], np.inf)
    least, optimal = rmse.min(axis=1), result.optimal(undefined_as_zero=as_zero)
    assert optimal.estimator.tolist() == list(study.labels)
    for index, row in enumerate(optimal.itertuples()):
        if math.isinf(least[index]):
            assert np.isnan([row.k, row.mean, row.rmse, row.efficiency]).all()
            assert "no k has" in row.reason
            continue
        at = rmse[index].argmin()
        gain = least[0] / least[index] if least[0] < math.inf else math.nan
        wanted = result.k[at], expected["mean"][index, at], least[index], gain
        assert (row.k, row.mean, row.rmse, row.efficiency) == pytest.approx(wanted, nan_ok=True)
        assert row.reason == "ok"


@pytest.mark.parametrize("target", PATHS)
@pytest.mark.parametrize("parent", [Burr(0.5, -0.75), Student(3)], ids=["burr", "student"])
@pytest.mark.parametrize(
    ("n", "k", "replications"),
    [(300, None, 6), (600, [599, 7, 290, 7, 1, 310], 7), (40, 19, 32), (2, None, 5), (4, None, 1)],
)
def test_every_column_equals_a_plain_loop(parent, target, n, k, replications):
    estimators = SECOND_ORDER if target == "rho" else FIRST_ORDER
    result = evt.monte_carlo(
        parent, n, estimators=estimators, replications=replications, seed=3, target=target, k=k
    )
    values = by_loop(result)
    assert_agrees(result, values)
    if target == "rho":
        assert_agrees(result, values, as_zero=True)


def test_large_samples_whose_first_blocks_do_not_end_at_32():
    result = evt.monte_carlo(Student(), 14_000, replications=36, seed=1, k=[50, 7000, 13_000])
    assert_agrees(result, by_loop(result))


@pytest.mark.parametrize(
    ("parent", "target", "estimators"),
    [
        (Burr(), "gamma", ["hill", "ppwm", "gppwm"]),
        (Student(), "scale", ["hill", "ppwm", "gppwm"]),
        (Burr(1, -1), "rho", ["goegebeur", "fraga_alves_0"]),
    ],
)
def test_binned_medians_are_well_within_their_monte_carlo_error(parent, target, estimators):
    count, k = 1500, np.arange(5, 200, 5)
    result = evt.monte_carlo(
        parent, 200, estimators=estimators, replications=count, seed=1, target=target, k=k
    )
    values, truth = by_loop(result), getattr(parent, target)
    distance = np.sort(np.where(np.isnan(values), np.inf, abs(values - truth)), axis=1)
    step = round(math.sqrt(count) / 2)
    with np.errstate(invalid="ignore"):
        distance_se = (distance[:, count // 2 + step] - distance[:, count // 2 - step]) / 2
    for as_zero in {False, target == "rho"}:
        assert_agrees(result, values, as_zero=as_zero, skip=["median", "median_error", "median_se"])
        exact, ours = columns(values, truth, as_zero=as_zero), result.summarised(as_zero)
        assert (np.isnan(ours.median) == np.isnan(exact["median"])).all()
        assert (np.isinf(ours.median_error) == np.isinf(exact["median_error"])).all()
        if target != "gamma":
            assert not (ours.median * truth < 0).any()
        for name, se in [("median", exact["median_se"]), ("median_error", distance_se)]:
            cells = np.isfinite(se) & (se > 0) & (exact["undefined"] < 0.99)
            share = abs(getattr(ours, name)[cells] - exact[name][cells]) / se[cells]
            assert np.sqrt(np.mean(share**2)) < 0.25, name
            assert share.max() < 1, name
        cells = exact["undefined"] < 0.4
        ratio = ours.median_se[cells] / exact["median_se"][cells]
        assert np.median(ratio) == pytest.approx(1, abs=0.1)


def test_the_monte_carlo_errors_are_the_scatter_between_seeds():
    frames = pd.concat(
        evt.monte_carlo(Burr(), 50, estimators="hill", replications=160, seed=seed, k=20).to_frame()
        for seed in range(150)
    )
    for name in ("mean", "median", "rmse"):
        assert frames[f"{name}_se"].mean() == pytest.approx(frames[name].std(), rel=4 / 300**0.5)


def test_hill_on_an_exact_power_law_has_a_gamma_distribution():
    row = evt.monte_carlo(Pareto(0.5), 30, replications=20_000, seed=1, k=10).to_frame().iloc[0]
    exact = {"mean": 0.5, "median": 0.483435730736, "rmse": 0.5 / math.sqrt(10)}
    for name, value in exact.items():
        assert abs(row[name] - value) < 4 * row[f"{name}_se"]


def test_a_seed_gives_the_same_result_for_good():
    result = evt.monte_carlo(Burr(), 1000, replications=300, seed=1, k=100)
    assert [block.size for block in result.summary.study.blocks()] == [16, 16, 128, 128, 12]
    promised = [
        [0.26475189934, 0.26284964544, 0.030259711789],
        [0.25699584439, 0.25257062754, 0.033633804752],
        [0.21425723221, 0.21227785591, 0.12852444084],
    ]
    found = result.to_frame()[["mean", "median", "rmse"]]
    np.testing.assert_allclose(found, promised, rtol=1e-9)


def test_samples_depend_on_the_seed_and_not_on_the_length_of_the_study():
    def samples(replications, seed):
        study = Study.checked(Student(), 20, ["hill"], replications, seed)
        return np.vstack([study.samples(block) for block in study.blocks()])

    assert samples(50, 1) == pytest.approx(samples(400, 1)[:50], rel=1e-14)
    assert np.unique([samples(400, 1), samples(400, 2)]).size == 2 * 400 * 20


def test_a_study_without_a_seed_reports_the_one_it_took():
    first, second = (evt.monte_carlo(Burr(), 20, replications=3) for _ in range(2))
    again = evt.monte_carlo(Burr(), 20, replications=3, seed=first.seed)
    assert first.seed != second.seed
    assert first.to_frame().equals(again.to_frame())


def test_efficiency_is_against_hill_wherever_it_stands():
    optimal = evt.monte_carlo(Burr(), 50, estimators=["ppwm", Hill()], seed=1).optimal()
    assert optimal.estimator.tolist() == ["ppwm", "Hill"]
    assert optimal.efficiency.tolist() == [optimal.rmse[1] / optimal.rmse[0], 1]


@pytest.mark.parametrize(
    ("parent", "target", "symbol"),
    [(Pareto(), "rho", "ρ"), (LogGamma(), "scale", "C"), (Normal(), "scale", "C")],
)
def test_a_parent_without_the_target_has_estimates_but_no_errors(parent, target, symbol):
    result = evt.monte_carlo(parent, 100, replications=60, seed=1, target=target, k=[20, 30])
    frame = result.to_frame()
    assert frame[["rmse", "rmse_se", "median_error"]].isna().all(axis=None)
    expected = columns(by_loop(result), 0)["mean"].ravel()
    assert frame["mean"].tolist() == pytest.approx(expected, nan_ok=True)
    assert f"no {symbol}" in result.note
    assert all(f"no {symbol}" in reason for reason in result.optimal().reason)


@pytest.mark.parametrize("target", PATHS)
@pytest.mark.parametrize(
    "parent",
    [*PARENTS.values(), Pareto(40), Pareto(0.5, 1e290), Pareto(1e-18), Burr(2, -0.01)],
    ids=lambda parent: parent.name,
)
def test_no_warning_escapes(parent, target):
    for n, replications in [(2, 1), (3, 40), (30, 40)]:
        result = evt.monte_carlo(parent, n, replications=replications, seed=1, target=target)
        assert not result.partial
        for as_zero in {False, target == "rho"}:
            frame = result.to_frame(undefined_as_zero=as_zero)
            assert frame["median"].notna().equals(as_zero | (frame.undefined < 1))
            result.optimal(undefined_as_zero=as_zero)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"parent": "burr"}, "not a parent"),
        ({"parent": Burr}, "not a parent"),
        ({"parent": Pareto(500)}, "lighter tail"),
        ({"n": 1}, "n is 1"),
        ({"n": 10.5}, "whole number"),
        ({"replications": 0}, "replications is 0"),
        ({"replications": 10**10}, "4,000,000,000"),
        ({"seed": -1}, "seed is"),
        ({"target": "beta"}, "target is"),
        ({"k": 50}, "1 to n − 1 = 49"),
        ({"k": []}, "1 to n − 1 = 49"),
        ({"estimators": []}, "no estimators"),
        ({"estimators": ["hill", "hill"]}, "Two estimators"),
        ({"estimators": ["goegebeur"]}, "not an estimator of γ"),
        ({"estimators": ["hill"], "target": "rho"}, "not an estimator of ρ"),
        ({"estimators": [CorrectedHill("goegebeur", 50)]}, "k_rho is 50"),
        ({"executor": 4}, "executor is"),
        ({"progress": True}, "progress is"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(evt.InputError, match=message):
        evt.monte_carlo(**{"parent": Burr(), "n": 50, "replications": 5, "seed": 1} | arguments)


def test_only_rho_can_count_as_zero():
    with pytest.raises(evt.InputError, match="Only an undefined estimate of ρ"):
        evt.monte_carlo(Burr(), 9, replications=2).to_frame(undefined_as_zero=True)
