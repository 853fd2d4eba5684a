"""A plain function serves as an estimator, and two estimators of ρ come in that way."""

import csv
import math
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count
from multiprocessing import get_context

import definitions
import numpy as np
import pytest
from definitions import SHARED, needs_shared
from numpy.testing import assert_allclose

import evtcore as evt
from evtcore.estimators import PORT, CorrectedHill, Spacings
from evtcore.parents import Burr, Pareto, Serial, Student

X = definitions.burr(600, seed=3)
Y = np.sort(X)[::-1]


def plain_hill(descending, k):
    logs = np.log(descending)
    return logs.cumsum()[k - 1] / k - logs[k]


@evt.estimator(
    "gamma",
    "Weighted",
    variance=lambda gamma, tau: gamma**2 * tau**2 / (2 * tau - 1),
    bias=lambda gamma, rho, tau: tau / (tau - rho),
    sliders={"tau": (1, 4)},
)
def weighted(descending, k, tau=2.0):
    j = np.arange(1, descending.size)
    return tau * (j**tau * -np.diff(np.log(descending))).cumsum()[k - 1] / k / (k + 1) ** (tau - 1)


def hill_at(k):
    return np.log(Y[:k] / Y[k]).mean()


def slow_drees_kaufmann(k, lam):
    low, middle = hill_at(math.floor(lam * lam * k)), hill_at(math.floor(lam * k))
    q = (low - middle) / (middle - hill_at(k))
    return -math.log(q) / math.log(lam) if 0 < q < 1 else math.nan


def slow_goegebeur(k):
    i = np.arange(1, k + 1)
    u, t = i * np.log(Y[:k] / Y[1 : k + 1]), i / (k + 1)
    jackson, lewis = ((-1 - np.log(t)) * u).sum(), ((t - 0.5) * u).sum()
    rho = (4 * lewis + jackson) / (2 * lewis + jackson)
    return rho if rho < 0 else math.nan


@pytest.mark.parametrize(
    ("estimator", "first", "slow"),
    [
        ("drees_kaufmann", 4, partial(slow_drees_kaufmann, lam=0.5)),
        (partial(evt.drees_kaufmann, lam=0.25), 16, partial(slow_drees_kaufmann, lam=0.25)),
        ("goegebeur_2008", 2, slow_goegebeur),
    ],
)
def test_the_two_estimators_of_rho_follow_their_definitions(estimator, first, slow):
    path = evt.rho_path([*X, 0, -1], estimator)
    expected = np.array([slow(k) for k in range(first, X.size)])
    assert 50 < np.isnan(expected).sum() < 500
    assert_allclose(path.estimate[first - 1 : -2], expected, rtol=1e-8)
    inside = np.where(np.isnan(expected), "out_of_range", "ok").tolist()
    assert path.reason.tolist() == ["bad_k"] * (first - 1) + inside + ["nonpositive"] * 2
    assert evt.rho_path([7] * 40 + [1], estimator, k=30).reason == ["degenerate"]


@needs_shared
def test_they_agree_with_mev():
    with (SHARED / "reference" / "compare.csv").open() as file:
        rows = [r for r in csv.DictReader(file) if r["quantity"].startswith(("rho_dr", "rho_gbw"))]
    assert len(rows) == 18
    for row in rows:
        given = dict(pair.split("=") for pair in row["parameters"].split(";"))
        lam = float(given.get("lambda", 0))
        estimator = partial(evt.drees_kaufmann, lam=lam) if lam else "goegebeur_2008"
        path = evt.rho_path(definitions.shared_data(row["data"]), estimator, k=int(given["k"]))
        if "NaN here" in row["source"]:
            assert path.reason == ["out_of_range"]
        else:
            assert path.estimate[0] == pytest.approx(float(row["value"]), rel=1e-10)


def test_a_plain_function_has_a_path_a_scale_and_a_chart_but_no_band():
    x = Student().sample(300, seed=1)
    for draw in (evt.gamma_path, evt.scale_path):
        own, hill = draw(x, plain_hill), draw(x, "hill")
        assert_allclose(own.estimate, hill.estimate, rtol=1e-9)
        assert own.reason.tolist() == hill.reason.tolist()
        assert np.isnan(own.lower).all()
        assert [t.name for t in own.plot().data if t.showlegend] == ["plain_hill"]
    ported = evt.gamma_path(x, PORT(plain_hill, 0.5), k=40).estimate
    assert ported == pytest.approx(evt.gamma_path(x, PORT("hill", 0.5), k=40).estimate)
    assert "plain_hill" in Burr().plot("paths", n=99, estimator=plain_hill).layout.title.text
    assert evt.gamma_path(X, lambda _, k: np.ma.masked_less(k, 9), k=3).reason == ["no_value"]


def test_a_declared_function_has_its_title_tuning_band_and_theory():
    for own, tau in [(weighted, 2), (partial(weighted, tau=3), 3)]:
        path, expected = evt.gamma_path(X, own), evt.gamma_path(X, Spacings(tau))
        assert_allclose(path.to_frame().iloc[:, :4], expected.to_frame().iloc[:, :4], rtol=1e-9)
        assert pickle.loads(pickle.dumps(path)).estimator.label == f"Weighted (τ = {tau})"
        assert evt.areff(own, Spacings(tau), gamma=0.5, rho=-1) == pytest.approx(1)
    assert "declares no variance or bias" in evt.gamma_asymptotics(plain_hill, 1, rho=-1).note


def test_a_function_of_rho_corrects_hill():
    own = CorrectedHill(lambda _, k: np.full(k.size, -1.0))
    assert (
        evt.gamma_path(X, own, k=99).estimate == evt.gamma_path(X, CorrectedHill(-1), k=99).estimate
    )


def test_functions_serve_in_studies_and_tables_also_on_processes():
    def nested(descending, k):
        return plain_hill(descending, k)

    options = {"replications": 40, "seed": 1}
    lock = threading.Lock()
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        both = ["hill", lambda x, k: np.log(x).cumsum()[k - 1] / k - np.log(x[k])]
        study = evt.monte_carlo(Burr(), 80, estimators=both, executor=pool, **options)
        with pytest.raises(evt.InputError, match="cannot be sent to another process"):
            evt.monte_carlo(Burr(), 80, estimators=[lambda x, k: lock], executor=pool)
    assert_allclose(*study.to_frame().rmse.to_numpy().reshape(2, -1))
    assert "lambda" in [trace.name for trace in study.plot().data]
    table = evt.monte_carlo_table([Burr()], 80, estimators=["hill", nested], k=9, **options)
    assert_allclose(table.to_frame().rmse, study.to_frame().query("k == 9").rmse)

    rhos = {"estimators": ["drees_kaufmann", lambda x, k: k * 0 - 2.0], "target": "rho", **options}
    league = evt.monte_carlo_table([Burr(rho=-1)], 300, **rhos)
    assert league.to_frame().log_error[1] == pytest.approx(math.log(2))
    assert "Drees–Kaufmann" in league.plot().to_json(engine="json").encode().decode(
        "unicode_escape"
    )
    for kind in ("mean", "median", "noise", "share"):
        assert evt.monte_carlo(Burr(), 99, **rhos).plot(kind).data


def sorting(descending, k):
    descending.sort()


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda x, k: 1 / 0, "“lambda” raised ZeroDivisionError: “division by zero”"),
        (lambda x: x, "“lambda” raised TypeError"),
        (sorting, "“sorting” raised ValueError.*read-only"),
        (lambda x, k: x, r"“lambda” returned an array of shape \(600,\) for 599 values of k"),
        (lambda x, k: 0.5, r"shape \(\)"),
        (lambda x, k: None, "returned “None”; return real numbers"),
        (lambda x, k: k * 1j, "return real numbers"),
        (evt.estimators.Hill, "is not an estimator of"),
    ],
)
def test_a_faulty_function_is_named_with_the_cause(function, words):
    for draw in (evt.gamma_path, evt.rho_path):
        with pytest.raises(evt.InputError, match=words):
            draw(X, function)


def test_a_late_failure_keeps_the_finished_blocks():
    calls = count()

    def tiring(descending, k):
        assert next(calls) < 170, "tired"
        return plain_hill(descending, k)

    with pytest.warns(UserWarning, match="“tiring” raised AssertionError: “tired"):
        study = evt.monte_carlo(Burr(), 50, estimators=["hill", tiring], seed=1)
    assert 16 <= study.replications <= 160


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: evt.estimator(plain_hill), r'write @evt.estimator\("gamma"\)'),
        (lambda: evt.estimator(variance=1), "give a function"),
        (lambda: evt.estimator("rho", variance=abs), "no band"),
        (lambda: evt.estimator(sliders={"c": (0, 1)})(plain_hill), "a keyword of that name"),
        (lambda: evt.rho_path(X, weighted), "declared as an estimator of γ"),
        (lambda: evt.gamma_path(X, partial(weighted, tau=9)), "τ is 9; give a number from 1 to 4"),
        (lambda: evt.rho_asymptotics("drees_kaufmann", -1), "in the two families"),
        (lambda: evt.monte_carlo(Burr(), 9, target="rho", level=0.9), "have bands"),
    ],
)
def test_a_wrong_use_is_refused(attempt, words):
    with pytest.raises(evt.InputError, match=words):
        attempt()


def test_a_study_counts_how_often_the_band_holds():
    def coverage(parent, **options):
        both = ["hill", plain_hill]
        study = evt.monte_carlo(
            parent, 2000, estimators=both, k=200, replications=300, seed=1, **options
        )
        held, without_band = study.to_frame().coverage
        assert math.isnan(without_band)
        return held

    assert coverage(Pareto(), level=0.8) == pytest.approx(0.8, abs=0.07)  # three standard errors
    serial = Serial(Pareto(), model="armax", memory=0.8)
    assert coverage(serial, level=0.95) < 0.7 < 0.85 < coverage(serial, dependent=True)
