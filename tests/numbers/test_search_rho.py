"""The search for an estimator of ρ. Its score on unseen fields is in `benchmarks.search`."""

import numpy as np
import pytest

import evtcore as evt
from evtcore.parents import Burr, Frechet, Pareto, Student
from evtcore.simulation import search, surrogate
from evtcore.simulation.evolution import Lineage
from tailpath.state.rho_settings import tuning_of, with_tuning
from tailpath.state.settings import IN_LINKS, Settings

FIELD = [Burr(rho=-0.4), Student(nu=3), Frechet()]


@pytest.fixture(autouse=True)
def briefly(monkeypatch):
    monkeypatch.setattr(search, "_SAMPLES", (150, 300))
    monkeypatch.setattr(search, "_RANDOM_STARTS", 20)
    monkeypatch.setattr(search, "_GENERATIONS", {"spacings": 2, "excesses": 1})


@pytest.mark.parametrize(
    "estimator",
    [
        *map(evt.RhoEstimator.preset, ["deme_implicit", "deme_7", "gomes_de_haan_peng"]),
        evt.RhoEstimator.spacings(tau=3.3, theta=0.7, delta=0.4),
        evt.RhoEstimator.excesses(tau=1.7, alpha=0.6, theta=1, delta=1),
    ],
)
@pytest.mark.parametrize("n", [200, 20_000])
def test_condensed_samples_give_the_real_estimates(estimator, n):
    rows = [parent.sample(n, seed=seed).values for parent in FIELD for seed in range(4)]
    table = np.stack([surrogate.condensed(row, estimator.family) for row in rows], axis=-1)
    at = surrogate.SHARES.tolist().index(0.9)
    found = surrogate.Surrogate(table, np.empty(0)).estimates(estimator, at)
    real = [evt.rho_path(v, estimator, k=9 * np.sum(v > 0) // 10).estimate[0] for v in rows]
    assert found == pytest.approx(real, rel=0.03, nan_ok=True)


def test_the_evolution_finds_the_bottom_of_a_narrow_slanted_valley():
    def height(x):
        return float(np.sum(np.cumsum(x - 0.3) ** 2 * 10 ** np.linspace(0, 3, 6)))

    lineage, random = Lineage.around(np.ones(6), np.inf, 0.1), np.random.default_rng(1)
    for _ in range(160):
        lineage = lineage.next(height, random)
    assert lineage.best == pytest.approx(0.3, abs=1e-3)


@pytest.mark.parametrize("family", ["spacings", "excesses"])
def test_a_search_improves_and_its_score_holds_on_fresh_samples(family):
    seen = []
    found = evt.search_rho(FIELD, 600, family=family, seed=2, progress=seen.append)
    assert (found.estimator.family, found.partial, found.note) == (family, False, "")
    assert found == seen[-1]
    assert found.score < seen[0].score
    options = {"estimators": [found.estimator], "k": found.share, "replications": 200, "seed": 9}
    fresh = evt.monte_carlo_table(FIELD, 600, target="rho", **options).to_frame().log_error
    assert found.score == pytest.approx(fresh.mean(), abs=0.08)


@pytest.mark.parametrize("family", ["spacings", "excesses"])
def test_whatever_it_may_find_survives_a_link_and_lies_on_the_sliders(family):
    points = np.random.default_rng(1).uniform(-0.2, 1.2, (200, search._ranges(family).shape[1]))
    for tuning, _ in (search._setting(family, point) for point in points):
        chosen = with_tuning(Settings(), tuning, free=True).chosen
        read = {n: IN_LINKS[n].parse(IN_LINKS[n].write(value)) for n, value in chosen.items()}
        assert tuning_of(Settings(read), "spacings") == tuning
        assert min(tuning.zeta) >= 0
        assert all(1 <= tau <= 5 for tau in tuning.tau)
        assert all(0.5 <= alpha <= 4 for alpha in tuning.alpha or ())
        assert family == "spacings" or not any(1 < tau < 1.1 for tau in tuning.tau)


def test_a_stopped_search_keeps_its_best_and_a_seed_repeats_it():
    def run(seed):
        return evt.search_rho(FIELD, [100, 200], seed=seed, progress=lambda r: r.done < 0.1)

    found = run(None)
    assert found.note == "Partial: the best after 10% of the search. It was stopped."
    assert "partial" in repr(found)
    assert found == run(found.seed)
    assert run(1).score != run(2).score


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.warns(UserWarning, match="Partial.*interrupted"):
        assert evt.search_rho(FIELD, 100, seed=1, progress=interrupt).partial


def test_bad_input_is_refused_with_its_reason():
    with pytest.raises(evt.InputError, match=r"Pareto.*exact power law"):
        evt.search_rho([Burr(), Pareto()], 100)
    with pytest.raises(evt.InputError, match="family is"):
        evt.search_rho(FIELD, 100, family="R")
    with pytest.raises(evt.InputError, match="at least 20"):
        evt.search_rho(FIELD, 5)
