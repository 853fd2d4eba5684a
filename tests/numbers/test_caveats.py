"""No absurd estimate comes without a reason or a note, and ordinary ones come without either."""

import pickle

import definitions
import numpy as np
import pytest

import evtcore as evt
from benchmarks.absurd import sweep
from evtcore.estimators import CorrectedHill
from evtcore.estimators.registry import ESTIMATORS
from evtcore.estimators.second_order import beta_with_error, top_k
from evtcore.k_grid import KGrid
from evtcore.parents import Burr, Frechet, Pareto, Student
from evtcore.reasons import Reason
from evtcore.simulation.stack import Stack

PARETO = Pareto(gamma=0.5)


def test_a_sweep_finds_nothing_absurd_and_unflagged():
    made, silent = sweep((40, 300), range(1))
    assert made.total() > 20_000
    assert not +silent


@pytest.mark.parametrize(
    ("values", "k"),
    [
        (PARETO.sample(5000, seed=221).values, 141),
        (PARETO.sample(500, seed=118).values, 44),
        (np.floor(PARETO.sample(3000, seed=1).values), 100),
    ],
)
def test_a_correction_that_the_data_cannot_support_is_declined(values, k):
    path = evt.gamma_path(values, "corrected_hill", k=k)
    found = path.estimate[0], evt.scale_path(values, "corrected_hill", k=k).estimate[0]
    assert found == pytest.approx(definitions.hill(values, k))
    assert path.note.startswith("Plain Hill, not corrected")
    assert "Do not rely" in evt.choose_k(values, "amse").note


def test_the_error_of_beta_is_its_spread_over_samples():
    samples = [PARETO.sample(2000, seed=seed) for seed in range(400)]
    beta, error = np.array([beta_with_error(s, -1.0, top_k(s)) for s in samples]).T
    assert error.mean() == pytest.approx(beta.std(), rel=3 / np.sqrt(2 * 400))


@pytest.mark.parametrize("parent", [Burr(), Burr(rho=-0.5), Frechet(), Student()])
def test_ordinary_samples_have_no_note(parent):
    for seed in range(5):
        sample = parent.sample(5000, seed=seed)
        assert not any(evt.gamma_path(sample, name, k=200).note for name in ESTIMATORS)


def test_a_study_declines_the_same_corrections_as_a_path():
    rows = np.array([PARETO.sample(500, seed=seed).values for seed in range(110, 126)])
    found = Stack(rows).estimates("gamma", CorrectedHill(), KGrid(np.array([44])))
    paths = [evt.gamma_path(row, "corrected_hill", k=44) for row in rows]
    np.testing.assert_allclose(found, [path.estimate for path in paths])
    assert {bool(path.note) for path in paths} == {True, False}


def test_a_note_belongs_to_the_k_that_it_is_about():
    values = PARETO.sample(1000, seed=1).values
    path = evt.gamma_path(values, "epd", k=[1, 200])
    assert path.estimate[0] < 0
    assert "at k = 1 the estimate of γ by Extended Pareto is not above 0" in path.note
    assert (path.only(1).note, path.only(200).note) == (path.note, "")
    assert pickle.loads(pickle.dumps(path)).only(1).note == path.note


def test_a_cap_is_named_unless_it_is_allowed_for():
    values = PARETO.sample(1000, seed=1).values
    capped = evt.Sample(values.clip(max=5), censored=values >= 5)
    assert "largest values equal 5," in evt.gamma_path(capped, "moment", k=60).note
    assert not evt.gamma_path(capped, "censored_hill", k=60).note


@pytest.mark.parametrize("reason", [Reason.OUT_OF_RANGE, Reason.OUT_OF_DOMAIN, Reason.DEGENERATE])
def test_the_advice_on_rho_depends_on_where_k_stands(reason):
    low, high = (reason.explain_rho(k, 200_000) for k in (4_599, 180_000))
    assert ("raise that k to about 180,000" in low, "lower" in low) == (True, False)
    assert ("large enough" in high, "raise" in high) == (True, False)
    assert "lower that k to about 900" in Reason.NONPOSITIVE.explain_rho(1_500, 1_000)
