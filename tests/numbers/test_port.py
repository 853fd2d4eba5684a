"""PORT, against its definition and against evt0."""

import math

import definitions
import numpy as np
import pytest
from definitions import SHARED, needs_shared
from numpy.testing import assert_allclose

import evtcore as evt
from evtcore.estimators import PORT
from evtcore.estimators.registry import ESTIMATORS

X = definitions.burr(400, seed=3)
ORIGIN = np.sort(X)[100]


@pytest.mark.parametrize("name", ESTIMATORS)
def test_it_is_the_estimator_on_the_positive_excesses_at_any_shift(name):
    k = [20, 70, 298]
    expected = evt.gamma_path(X[X > ORIGIN] - ORIGIN, name, k=k).to_frame()
    for by in (0, 10, -500):
        found = evt.gamma_path(X + by, PORT(name, 0.25), k=[*k, 299]).to_frame()
        assert_allclose(found.iloc[:3, :4], expected.iloc[:, :4], rtol=1e-6)
        assert found.reason.tolist() == [*expected.reason, "nonpositive"]


def test_the_scale_and_the_quantile_keep_the_original_n():
    top, u = definitions.top(X - ORIGIN, 50)
    gamma, port = np.log(top / u).mean(), PORT(q=0.25)
    assert evt.scale_path(X + 7, port, k=50).estimate[0] == pytest.approx(u / 8**gamma)
    found = port.quantile(X + 7, 50, p=0.001)
    assert found.value == pytest.approx(7 + ORIGIN + u * 125**gamma)
    half = 1.959964 * gamma * math.sqrt((math.log(125) ** 2 + 1) / 50)
    assert found.upper == pytest.approx(7 + ORIGIN + u * 125**gamma * math.exp(half))
    assert "lower k or q" in port.quantile(X, 350, p=0.001).note


def test_a_study_of_quantiles_adds_the_origin_back():
    table = evt.monte_carlo_table(
        [evt.parents.Pareto(0.1, scale=1000)], 500, estimators=[PORT(q=0)], target="quantile",
        p=0.02, k=15, replications=60, seed=1,
    ).to_frame()  # fmt: skip
    assert table.coverage[0] > 0.8
    assert abs(table.bias[0]) < 50


def test_the_fitted_tail_passes_through_the_threshold():
    line = evt.Sample(X + 10).plot(k=50, estimators=[PORT()]).data[1]
    at = np.interp(math.log(50 / 400), np.log(line.y)[::-1], line.x[::-1])
    assert at == pytest.approx(np.sort(X)[-51] + 10, rel=1e-3)


@pytest.mark.parametrize(
    "given", [{"q": 1}, {"q": -0.1}, {"q": "low"}, {"estimator": "x"}, {"estimator": PORT()}]
)
def test_bad_tuning_is_refused(given):
    with pytest.raises(evt.InputError, match="give"):
        PORT(**given)


@needs_shared
def test_it_agrees_with_evt0():
    sample = evt.Sample(definitions.shared_data("danish"))
    rows = [
        r for r in definitions.rows(SHARED / "reference/compare.csv") if "port_" in r["quantity"]
    ]
    assert len(rows) == 45
    for row in rows:
        given = {n: float(v) for n, v in (p.split("=") for p in row["parameters"].split(";"))}
        q, k, name = given["q"], int(given["k"]), row["quantity"].removeprefix("port_")

        def at_k(estimator, k=k):
            return evt.gamma_path(sample, estimator, k=k).estimate[0]

        if name == "quantile":
            found = PORT(q=q).quantile(sample, k, p=given["p"]).value
        elif name.startswith("quasi"):
            found = at_k(PORT(q=q)) * at_k("corrected_hill") / at_k("hill")
        else:
            found = at_k(PORT(name, q))
        assert found == pytest.approx(float(row["value"]), rel=1e-8), row
