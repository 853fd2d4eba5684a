"""A table has the numbers of a plain loop over the same samples."""

import math

import numpy as np
import pytest

import evtcore as evt
from evtcore.parents import Burr, Frechet, Hall, LogGamma, LogNormal, Normal, Pareto, Student
from evtcore.simulation.study import Study

FIELD = {"burr": Burr(rho=-0.5), "student": Student(nu=3)}
COUNT = 40


def samples(parent, n, count=COUNT):
    study = Study.checked(parent, n, ["hill"], count, 3)
    return [row for block in study.blocks() for row in study.samples(block)]


def frame(parents=FIELD, n=150, **options):
    options = {"replications": COUNT, "seed": 3} | options
    return evt.monte_carlo_table(parents, n, **options).to_frame()


def k_of(values, k):
    if isinstance(k, str):
        return evt.choose_k(values, k).k
    return k if isinstance(k, int) else int(round(k * np.sum(values > 0), 6))


def answer(values, target, estimator, k):
    """The estimate and its interval, by the public calls."""
    if estimator == -1:
        return -1, math.nan, math.nan
    if estimator == "automatic" and target == "rho":
        found = evt.fit_rho(values).rho
    elif estimator != "automatic" and not (k := k_of(values, k)):
        return (math.nan,) * 3
    elif estimator == "automatic" or target == "quantile":
        fit = evt.fit_tail(values, None if estimator == "automatic" else k)
        found = fit.gamma if target == "gamma" else fit.quantile(0.002)
    else:
        path = getattr(evt, f"{target}_path")(values, estimator, k=k)
        return path.estimate[0], path.lower[0], path.upper[0]
    return found.value, found.lower, found.upper


def standard_error(values):
    return np.std(values, ddof=1) / math.sqrt(len(values))


@pytest.mark.parametrize(
    ("target", "estimators", "k"),
    [
        ("gamma", ["hill", "gppwm", "automatic"], 20),
        ("gamma", ["hill", "corrected_hill"], "guillou_hall"),
        ("scale", ["hill", "ppwm"], 0.29),
        ("quantile", ["hill", "automatic"], 0.2),
        ("rho", ["deme_implicit", "deme_7", evt.RhoEstimator.excesses(alpha=0.7), -1], 0.8),
        ("rho", ["fraga_alves_0", "automatic"], 70),
    ],
)
def test_against_a_plain_loop(target, estimators, k):
    named = {str(place): estimator for place, estimator in enumerate(estimators)}
    p = 0.002 if target == "quantile" else None
    found = frame(n=[150, 240], estimators=named, target=target, k=k, p=p)
    assert len(found) == 4 * len(named)
    for row in found.itertuples():
        parent = FIELD[row.parent]
        truth = parent.isf(p) if p else getattr(parent, target)
        value, lower, upper = np.transpose(
            [answer(values, target, named[row.estimator], k) for values in samples(parent, row.n)]
        )
        error, covered = value[~np.isnan(value)] - truth, (lower <= truth) & (truth <= upper)
        rmse = math.sqrt(np.mean(error**2))
        expected = {
            "bias": error.mean(),
            "bias_se": standard_error(error),
            "rmse": rmse,
            "rmse_se": standard_error(error**2) / (2 * rmse),
            "undefined": np.isnan(value).mean(),
            "undefined_se": standard_error(np.isnan(value)),
            "coverage": math.nan if np.isnan(lower).all() else covered.mean(),
            "coverage_se": math.nan if np.isnan(lower).all() else standard_error(covered),
        }
        if target == "rho":
            scores = [
                min(abs(math.log(v / truth)), math.log(10)) for v in np.nan_to_num(value, nan=-1e9)
            ]
            expected |= {"log_error": np.mean(scores), "log_error_se": standard_error(scores)}
        ours = {name: getattr(row, name) for name in expected}
        assert ours == pytest.approx(expected, rel=1e-6, abs=1e-7, nan_ok=True)


def test_the_best_k_is_that_of_a_study():
    best = evt.monte_carlo(FIELD["student"], 150, replications=COUNT, seed=3).optimal()
    found = frame([FIELD["student"]])
    assert found.k.tolist() == best.k.tolist()
    assert found.rmse.tolist() == pytest.approx(best.rmse.tolist())


def test_the_best_share_serves_all_parents_and_the_best_k_each():
    options = {"target": "rho", "estimators": ["goegebeur"], "n": 400}
    each, joint = (frame(k=k, **options) for k in ("best", "best_share"))
    (share,) = set(joint.share)
    assert frame(k=share, **options).log_error.tolist() == pytest.approx(joint.log_error.tolist())
    assert each.log_error.mean() < joint.log_error.mean()
    for other in (0.5, 0.7, 0.8, 0.9, 0.99):
        fixed = frame(k=other, **options).log_error
        assert joint.log_error.mean() <= fixed.mean() + 1e-12
        assert (each.log_error <= fixed + 1e-12).all()


def test_a_study_of_a_quantile_is_weissmans():
    parent, p = Frechet(gamma=0.5), 0.01
    options = {"target": "quantile", "p": p, "replications": COUNT, "seed": 3}
    study = evt.monte_carlo(parent, 300, estimators=["hill"], k=[2, 30], **options)
    tops = [np.sort(values)[::-1] for values in samples(parent, 300)]
    estimates = np.array([y[30] * 10 ** np.log(y[:30] / y[30]).mean() for y in tops])
    below, row = study.to_frame().itertuples()
    assert below.undefined == 1
    assert row.rmse == pytest.approx(np.sqrt(np.mean((estimates - (-math.log(0.99)) ** -0.5) ** 2)))
    assert study.plot().layout.yaxis2.title.text == "RMSE"


def test_the_corrected_quantile_keeps_its_second_order_term():
    parent, corrected = Burr(rho=-1), evt.estimators.CorrectedHill()
    rows = [corrected.quantile(evt.Sample(v), 200, 1e-3, 1.959964) for v in samples(parent, 1000)]
    found = frame([parent], 1000, estimators=[corrected], target="quantile", p=1e-3, k=200)
    truth = parent.isf(1e-3)
    assert found.bias[0] == pytest.approx(np.mean([row.value for row in rows]) - truth)
    assert found.coverage[0] == np.mean([row.lower <= truth <= row.upper for row in rows])


def test_a_stopped_table_says_so_row_by_row():
    seen = []
    table = evt.monte_carlo_table(
        FIELD, [60, 80], k=9, seed=3, progress=lambda so_far: seen.append(so_far) or len(seen) < 3
    )
    found = table.to_frame()
    assert found.replications.tolist() == [16] * 9 + [0] * 3
    assert found.partial.all()
    assert found.rmse.isna().tolist() == [False] * 9 + [True] * 3
    assert found.rmse[:9].tolist() == frame(n=[60, 80], k=9, replications=16).rmse[:9].tolist()
    assert table.note == "Partial: 0 to 16 of 1,000 replications. It was stopped."
    assert "(partial)" in repr(table)
    assert "Partial" in table._repr_html_()
    assert "Partial" in table.plot().layout.title.subtitle.text
    assert seen[0].to_frame().replications.sum() == 3 * 16


def test_ctrl_c_ends_the_whole_table():
    calls = []

    def interrupt(so_far):
        calls.append(so_far)
        if len(calls) == 3:
            raise KeyboardInterrupt

    with pytest.warns(UserWarning, match="Partial: 16 to 32 of 1,000.*interrupted"):
        table = evt.monte_carlo_table(FIELD, 60, k=9, seed=3, progress=interrupt)
    assert (table.partial, len(calls)) == (True, 3)


def test_the_map_ranks_the_estimators_and_keeps_labels_as_text():
    estimators = {"<b>far</b>": -90, "near": -1, "middling": -4}
    table = evt.monte_carlo_table(
        [Frechet(), Burr(rho=-2)], 99, estimators=estimators, target="rho", replications=9, seed=1
    )
    figure = table.plot()
    assert figure.layout.yaxis.ticktext == ("near", "middling", "&lt;b&gt;far&lt;/b&gt;")
    assert list(figure.data[0].text[0]) == ["0.35", "0.00", "0.69"]
    flat = next(trace for trace in table.plot("share").data if trace.name == "near")
    assert flat.y == pytest.approx(math.log(2) / 2)
    with pytest.raises(evt.InputError, match="needs every share"):
        evt.monte_carlo_table(FIELD, 50, replications=2).plot("share")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"parents": [Pareto()], "target": "rho"}, "exact power law"),
        ({"parents": [Hall(beta=0)], "target": "rho"}, "exact power law"),
        ({"parents": [Burr(), LogGamma()], "target": "rho"}, "ρ = 0"),
        ({"parents": [LogNormal()], "target": "rho"}, "lighter than any power"),
        ({"parents": [Normal()], "target": "scale"}, "no true C"),
        ({"parents": []}, "no parents"),
        ({"parents": "burr"}, "not a parent"),
        ({"parents": [Burr(), Burr()]}, "Two parents"),
        ({"n": []}, "list of different sizes"),
        ({"n": [50, 1]}, "n is 1"),
        ({"n": [500, 50], "k": 50}, "n − 1 = 49"),
        *(({"k": k}, "a share of") for k in (0, 1.5, -0.2, math.nan, True, "amsee", [3], None)),
        ({"target": "quantile"}, "give p"),
        ({"target": "quantile", "p": 1}, "probability p"),
        ({"p": 0.1}, "Only a quantile"),
        ({"target": "scale", "estimators": ["automatic"]}, "has no C"),
        ({"target": "rho", "estimators": ["hill"]}, "not an estimator of ρ"),
        ({"estimators": [math.nan]}, "constant answer"),
        ({"executor": 4}, "executor is"),
    ],
)
def test_bad_input_is_refused_with_its_reason(options, words):
    with pytest.raises(evt.InputError, match=words):
        frame(**options)


@pytest.mark.parametrize("target", ["gamma", "rho"])
@pytest.mark.parametrize("k", ["best", "best_share", 0.1, "ks"])
def test_samples_too_small_for_an_estimate_count_as_undefined(target, k):
    estimators = ["pickands" if target == "gamma" else "deme_9"]
    assert (frame(n=2, target=target, estimators=estimators, k=k).undefined == 1).all()
