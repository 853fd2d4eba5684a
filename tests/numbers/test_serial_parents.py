"""Dependent series: their recursions, their margins, and the theory that does not hold for them."""

import numpy as np
import pytest
from scipy import stats

import evtcore as evt
from evtcore.parents import Burr, Frechet, Normal, Pareto, Serial
from evtcore.parents.base import uniforms
from evtcore.parents.series import MODELS, _stationary
from evtcore.simulation import theory


def test_armax_and_ar_follow_their_recursions():
    u = uniforms(np.random.PCG64(3), 700)
    y, z = -1 / np.log1p(-u), stats.norm.isf(u)
    for t in range(1, u.size):
        y[t] = max(0.8 * y[t - 1], 0.2 * y[t])
        z[t] = 0.8 * z[t - 1] + 0.6 * z[t]
    assert Serial(Frechet(1), memory=0.8).sample(700, 3).values == pytest.approx(y)
    assert Serial(Normal(), model="ar", memory=0.8).sample(700, 3).values == pytest.approx(z)


def test_garch_ranks_as_the_recursion_does_once_the_start_is_forgotten():
    y, h = stats.norm.isf(uniforms(np.random.PCG64(3), 2500)), 1
    for t in range(y.size):
        y[t] *= np.sqrt(h)
        h = 0.02 + 0.08 * y[t] ** 2 + 0.9 * h
    found = Serial(Burr(), model="garch", memory=0.98).sample(2500, 3).values
    assert stats.kendalltau(found[1500:], y[1500:]).statistic > 0.9999


@pytest.mark.parametrize("m", [0, 0.01, 0.5, 0.9, 0.999])
def test_the_solved_law_of_garch_has_the_known_moments(m):
    a, y = m * np.sqrt((1 - m) / 3), np.linspace(0, 12, 50_001)
    x, tail, level = np.sinh(y), np.exp(_stationary(m).log_tail(y)), 1 - m + a
    assert np.trapezoid(4 * x * tail, x) == pytest.approx(level / (1 - m), rel=1e-6)
    fourth = 3 * level**2 * (1 + m) / (1 - m) / (1 - m**2 - 2 * a**2)
    assert np.trapezoid(8 * x**3 * tail, x) == pytest.approx(fourth, rel=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_each_row_has_the_margin_from_its_first_value_and_no_memory_of_the_last_row(model):
    parent = Serial(Pareto(1), model=model, memory=0.95)
    rows = parent.draw_rows(np.random.PCG64(1), 40_000, 12)
    for column in (0, 1, 11):
        assert stats.kstest(1 / rows[:, column], "uniform").pvalue > 0.01
    size = abs(1 / rows - 0.5)
    assert np.corrcoef(size[:, 0], size[:, 1])[0, 1] > 0.08
    assert abs(np.corrcoef(size[:-1, -1], size[1:, 0])[0, 1]) < 0.015
    assert parent.draw_rows(np.random.PCG64(1), 3, 12) == pytest.approx(rows[:3], rel=1e-12)


PROMISED = {
    "armax": [0.98824579855, 0.95183093365, 0.58612773772],
    "ar": [0.98824579855, 0.73713750991, 1.1582866695],
    "garch": [0.98584929857, 0.46731601945, 0.72332919902],
}


@pytest.mark.parametrize("model", MODELS)
def test_a_series_and_seed_give_the_same_sample_for_good(model):
    parent = Serial(Burr(), model=model, memory=0.9)
    values = parent.sample(5000, seed=1).values
    assert values[[0, 1, -1]] == pytest.approx(PROMISED[model], rel=1e-8)
    assert parent.sample(50, seed=1).values == pytest.approx(values[:50], rel=1e-12)
    without = Serial(Burr(), model=model, memory=0).sample(50, seed=1)
    assert without.values == pytest.approx(Burr().sample(50, seed=1).values, rel=1e-4)


def test_the_error_of_independent_values_is_not_given_for_a_series():
    with pytest.raises(evt.InputError, match="dependent series"):
        evt.rho_error("deme_2", Serial(Burr()), n=500, k=400)
    plain = evt.rho_error("deme_2", Burr(), n=500, k=400)
    assert evt.rho_error("deme_2", Serial(Burr(), memory=0), n=500, k=400).mse == plain.mse


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Serial("burr"), "not a parent"),
        (lambda: Serial(Burr(), model="arma"), 'give "armax", "ar" or "garch"'),
        (lambda: Serial(Burr(), memory=1), "memory is 1; give a number from 0 to 0.999"),
        (lambda: Serial(Serial(Burr())), "already"),
    ],
)
def test_a_bad_series_is_refused(call, message):
    with pytest.raises(evt.InputError, match=message):
        call()


def test_a_study_has_independent_series_and_no_theory_for_independent_values():
    parent = Serial(Pareto(1), memory=0.99)
    result = evt.monte_carlo(parent, 10, estimators=["hill"], replications=160, seed=1)
    study = result.summary.study
    rows = study.samples([*study.blocks()][-1])
    assert abs(stats.spearmanr(rows[:-1, -1], rows[1:, 0]).statistic) < 0.25
    assert theory.curves(study)[0] == []
