"""`.plot()` and `evt.plot` draw a result's own numbers, and refuse what they cannot draw."""

import pickle

import numpy as np
import plotly.graph_objects as go
import pytest

import evtcore as evt

BURR = evt.parents.Burr(gamma=0.5, rho=-1)
SAMPLE = BURR.sample(600, seed=3)
PATH, FIT = evt.gamma_path(SAMPLE), evt.fit_tail(SAMPLE, 60)
SPACINGS = evt.RhoEstimator.spacings()


def study(k=None, target="gamma", estimators=("hill",), parent=BURR):
    return evt.monte_carlo(
        parent, 100, estimators=estimators, replications=20, seed=1, target=target, k=k
    )


def lines(figure):
    return [trace for trace in figure.data if trace.showlegend]


def labels(figure):
    return {shape.label.text for shape in figure.layout.shapes}


def in_view(figure, trace):
    """The share of the trace's points that lie within the first panel."""
    inside = np.ones(len(trace.x), bool)
    for axis, values in ((figure.layout.xaxis, trace.x), (figure.layout.yaxis, trace.y)):
        low, high = 10 ** np.array(axis.range) if axis.type == "log" else axis.range
        inside &= (values > low) & (values < high)
    return inside.mean()


def every_chart(values):
    """Each kind of chart that can be asked for on these values."""
    sample = evt.Sample(values)
    for kind in ("survival", "pareto_qq", "mean_excess", "pot", "pot_region", "pot_qq"):
        yield lambda kind=kind: sample.plot(kind)
    for kind in ("phi", "z", "delta", "delta_map"):
        yield lambda kind=kind: SPACINGS.plot(kind, sample=values)
    for path in (evt.gamma_path, evt.scale_path, evt.rho_path):
        for axis in ("k", "log_k", "threshold"):
            yield lambda path=path, axis=axis: path(values).plot(axis=axis)
    for kind in ("return_levels", "tail", "rules", "k"):
        for method in ("hill", "gpd"):
            yield lambda kind=kind, m=method: evt.fit_tail(values, sample.n // 2, method=m).plot(
                kind
            )
    for kind in ("qq", "region"):
        yield lambda kind=kind: evt.pot_fit(values).plot(kind)


@pytest.mark.parametrize(
    "values",
    [
        np.array([1.0, 2.0]),
        np.full(30, 7.0),
        -np.arange(1.0, 40),
        np.r_[np.zeros(30), 1, 5],
        np.arange(-30.0, 10),
        SAMPLE.values[:60].round(),
        SAMPLE.values[:60] * 1e290,
    ],
    ids=["two", "equal", "negative", "zeros", "few positive", "ties", "huge"],
)
def test_awkward_values_give_a_figure_or_a_reason(values):
    drawn = 0
    for chart in every_chart(values):
        try:
            figure = chart()
        except evt.InputError:
            continue
        drawn += 1
        assert np.isfinite([*figure.layout.xaxis.range, *figure.layout.yaxis.range]).all()
    assert drawn >= 9  # a path can always be drawn


@pytest.mark.parametrize(
    "result",
    [
        *(PATH, FIT, SAMPLE, SPACINGS, BURR, evt.parents.Normal(), evt.fit_tail(SAMPLE)),
        evt.pot_fit([1, 2, 7]),
        evt.rho_asymptotics("goegebeur", -1),
        evt.rho_error("goegebeur", evt.parents.Student(), n=99, k=[1, 40, 98]),
        evt.rho_error("goegebeur", BURR, n=2, k=1),
        evt.gamma_asymptotics("moment", 2, rho=0),
        study(),
        study(k=30),
        study(target="rho", estimators=[SPACINGS], parent=evt.parents.Pareto()),
    ],
    ids=lambda result: type(result).__name__,
)
def test_a_result_draws_itself_without_arguments_also_after_a_pickle(result):
    figure = result.plot()
    assert isinstance(figure, go.Figure)
    assert figure.data
    assert figure.layout.title.text
    assert pickle.loads(pickle.dumps(result)).plot().to_json() == figure.to_json()


def test_a_path_is_drawn_in_the_order_of_k():
    (line,) = lines(evt.gamma_path([1, 2, 4, 8, 16], k=[4, 1, 2, 1]).plot())
    assert line.x.tolist() == [1, 2, 4]
    assert line.y == pytest.approx(np.log(2) * np.array([1, 1.5, 2.5]))


def test_a_study_is_drawn_in_the_order_of_k():
    ordered, mixed = (lines(study(k).plot())[0] for k in ([5, 20, 50], [50, 5, 20]))
    assert mixed.x.tolist() == [5, 20, 50]
    assert mixed.y == pytest.approx(ordered.y)


@pytest.mark.parametrize("k", [1, 40, 599])
def test_one_k_is_a_dot_in_view(k):
    figure = evt.gamma_path(SAMPLE, k=k).plot()
    (dot,) = lines(figure)
    assert (dot.mode, in_view(figure, dot)) == ("markers", 1)


def test_a_path_without_estimates_says_why():
    figure = evt.gamma_path(np.arange(-30.0, 10), k=[20, 25]).plot()
    assert "Hill has no estimate" in figure.layout.title.subtitle.text


def test_a_long_path_is_thinned_and_keeps_its_extremes_and_its_mark():
    path = evt.gamma_path(BURR.sample(50_000, seed=1), "pickands")
    (line,) = lines(path.plot(k=7_777))
    assert line.x.size < 10_100
    assert 7_777 in line.x
    np.testing.assert_array_equal(line.y, path.estimate[line.x - 1])
    assert (np.nanmin(line.y), np.nanmax(line.y)) == (
        np.nanmin(path.estimate),
        np.nanmax(path.estimate),
    )


def test_paths_of_two_samples_are_told_apart_and_both_in_view():
    other = evt.parents.Pareto(gamma=3).sample(300, seed=1)
    figure = evt.plot(PATH, evt.gamma_path(other), axis="threshold")
    first, second = lines(figure)
    assert (first.name, second.name) == ("Hill, sample 1", "Hill, sample 2")
    assert first.line.color != second.line.color
    assert second.x.tolist() == sorted(other.values, reverse=True)[1:]
    assert min(in_view(figure, first), in_view(figure, second)) > 0.5
    assert labels(figure) == set()


def test_raw_values_are_one_sample_for_every_path():
    values = np.array(SAMPLE)
    figure = evt.plot(evt.gamma_path(values), evt.scale_path(values), evt.rho_path(values))
    assert [line.name for line in lines(figure)] == ["Hill", "Fraga Alves 0"]


def test_each_quantity_has_its_panel_and_its_truth():
    figure = evt.plot(evt.rho_path(SAMPLE), PATH, evt.scale_path(SAMPLE), k=50, k_rho=550)
    titles = [axis.title.text for axis in figure.select_yaxes()]
    assert titles == ["Tail index γ", "Scale C", "Second order ρ"]
    assert labels(figure) == {"k", "k₁", "true γ = 0.5", "true C = 1", "true ρ = −1"}


def test_a_changed_sample_has_no_truth():
    assert labels(evt.gamma_path(evt.remedies.both_tails(SAMPLE)).plot()) == set()


def test_a_label_stays_text():
    assert lines(evt.plot(PATH, labels=["<b>x"]))[0].name == "&lt;b&gt;x"


def test_a_return_level_is_marked_at_its_period():
    dot = FIT.plot(period=200, years=12).data[-1]
    weissman = np.sort(SAMPLE.values)[-61] * (60 * 200 / 12) ** FIT.gamma.value
    assert (dot.x[0], dot.y[0]) == pytest.approx((200, weissman))


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: evt.plot(), "given nothing"),
        (lambda: evt.plot(PATH, FIT), "of their own"),
        (lambda: evt.plot(PATH, labels=["a", "b"]), "one for each path"),
        (lambda: PATH.plot(k=600), "from 1 to"),
        (lambda: PATH.plot(axis="rank"), "log_k"),
        (lambda: SAMPLE.plot(["pot"]), "survival"),
        (lambda: SAMPLE.plot("pareto_qq", level=0.9), "no use for level"),
        (lambda: SAMPLE.plot("pot", level=95), "level"),
        (lambda: SAMPLE.plot(estimators=["hil"]), "hil"),
        (lambda: FIT.plot(period="long"), "period"),
        (lambda: FIT.plot(per="year"), "give years"),
        (lambda: FIT.plot("k", layer=5), "pair"),
        (lambda: FIT.plot("k", layer=(5, -1)), "width"),
        (lambda: SPACINGS.plot("z"), "give sample"),
        (lambda: BURR.plot("pot_errors", p=1), "probability"),
        (lambda: evt.rho_asymptotics(SPACINGS, -1).plot("k", others=[SPACINGS]), "dict"),
        (lambda: evt.gamma_asymptotics("hill", 0.3, rho=-1).plot(beta="a"), "β"),
        (lambda: study().plot("delta"), "estimators of ρ"),
        (lambda: study().plot(undefined_as_zero="no"), "True or False"),
        (lambda: study([50, 90], "rho", [SPACINGS]).plot("delta", k=80), "nearest is 90"),
        (lambda: study(90, "rho", [SPACINGS, "fraga_alves_0"]).plot("delta"), "more than δ"),
        (lambda: evt.Sample.example("../oil"), "medical, cities, oil"),
    ],
)
def test_a_bad_argument_is_refused_with_its_cure(ask, words):
    with pytest.raises(evt.InputError, match=words):
        ask()
