"""The routes that only long samples and long paths take, against the definitions."""

import pickle

import classical_definitions as literal
import definitions
import numpy as np
import pytest

import evtcore as evt
from evtcore.core.likelihood import Likelihoods
from evtcore.estimators import Excesses, Spacings
from evtcore.rho.phi import phi_of, phi_values

U = np.random.default_rng(3).random(70_001)
LONG = {"distinct": U**-0.5, "tied": (U**-0.5).round(1), "bounded": 2 - U, "wide": U**-40}


@pytest.mark.parametrize("x", LONG.values(), ids=LONG)
@pytest.mark.parametrize("n", [20_001, 32_768, 70_001])
def test_a_new_tau_on_a_long_sample(x, n):
    sample, k = evt.Sample(x[:n]), [30, 127, 128, 513, 4_096, 9_000, 16_385, n - 1]
    for tau, alpha in ((1.1, 1.5), (3.5, 1), (16.9, 0.5)):
        expected = [definitions.excesses(x[:n], top, tau, alpha) for top in k]
        found = evt.gamma_path(sample, Excesses(tau, alpha), k=k).estimate
        np.testing.assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("x", LONG.values(), ids=LONG)
@pytest.mark.parametrize("step", [1, 7])
def test_long_paths_of_the_tree_and_of_log_spacings(x, step):
    x, k = x[:21_000], np.arange(20_999, 0, -step)
    sample, at = evt.Sample(x), [0, 1, 2, 3, 4, 5, 6, 7, 1_000, k.size - 40]
    for estimator, definition in (
        (Excesses(1.3, 0.7), lambda top: definitions.excesses(x, top, 1.3, 0.7)),
        (Spacings(19.5), lambda top: definitions.spacings(x, top, 19.5)),
        ("epd", lambda top: literal.epd(x, top, -1)),
    ):
        found = evt.gamma_path(sample, estimator, k=k).estimate[at]
        np.testing.assert_allclose(found, [definition(top) for top in k[at]], rtol=1e-10)


@pytest.mark.parametrize("x", [*LONG.values(), 1e9 - np.log(U)], ids=[*LONG, "far from zero"])
@pytest.mark.parametrize("n", [2, 3, 8_193, 8_194, 70_001])
def test_hill_straight_from_an_array(x, n):
    y = np.sort(x[:n])[::-1]
    k = [top for top in (1, 2, 8_191, 8_192, 8_193, 16_385, 16_386, 70_000) if top < n]
    expected = [np.log1p((y[:top] - y[top]) / y[top]).mean() for top in k]
    found = evt.gamma_path(x[:n]).estimate
    np.testing.assert_allclose(found[np.subtract(k, 1)], expected, rtol=2e-13)


@pytest.mark.parametrize(
    "x", [LONG["tied"][:300], U[:300].round(1) + 1, U[:300] - 0.5, np.array([1e300, 1, 1e-300])]
)
@pytest.mark.parametrize("name", ["hill", "moment"])
def test_an_array_gives_the_path_that_its_sample_gives(x, name):
    quick, usual = (evt.gamma_path(given, name, level=0.8) for given in (x, evt.Sample(x)))
    for path in (quick, pickle.loads(pickle.dumps(quick))):
        assert (repr(path), path.note, path.dependent) == (repr(usual), usual.note, False)
        assert path.reason.tolist() == usual.reason.tolist()
        assert (path.k.flags.writeable, path.estimate.flags.writeable) == (False, False)
        np.testing.assert_allclose(
            [path.k, path.estimate, path.upper], [usual.k, usual.estimate, usual.upper]
        )
    assert quick.only(2).note == usual.only(2).note


@pytest.mark.parametrize(
    "estimator",
    [evt.RhoEstimator.preset("deme_implicit"), evt.RhoEstimator.excesses(tau=1.1, alpha=1.5)],
)
def test_the_table_of_the_inverse_recovers_rho(estimator):
    phi = phi_of(estimator)
    for size, tolerance in ((np.geomspace(0.1, 10, 999), 1e-10), (np.array([1e-4, 1e3]), 1e-5)):
        found = phi.invert(phi_values(estimator, -size), total=10**6)
        np.testing.assert_allclose(found, -size, rtol=tolerance)
    assert np.isnan(phi.invert(np.array([*phi.ends, np.nan]), total=10**6)).all()


_V = U[:1_500]
SHAPES = {
    "heavy": _V**-0.5,
    "very heavy": _V**-8,
    "exponential": -np.log(_V),
    "uniform": _V,
    "two maxima": (_V**-0.5).round(1) + 1e-7 * U[-1_500:],
    "a gap": np.where(U[-1_500:] < 0.3, 100 + _V, _V**-0.3),
}


@pytest.mark.parametrize("x", SHAPES.values(), ids=SHAPES)
def test_thresholds_that_share_their_work_find_the_maximum_of_each(x):
    y, k = np.sort(x)[::-1], np.arange(400, 1_500)
    found = evt.gamma_path(x, "gpd_likelihood", k=k).estimate[::9]
    excesses = np.concatenate([(y[:top] - y[top]) / (y[0] - y[top]) for top in k[::9]])
    np.testing.assert_allclose(found, Likelihoods(excesses, k[::9]).maximum().gamma, atol=1e-7)


@pytest.mark.parametrize("k", [1_500, 30_000])
def test_the_interval_of_the_extremal_index_is_as_wide_as_its_error(k):
    """The larger k draws counts of distinct gaps, and the smaller one the gaps themselves."""
    parent = evt.parents.Serial(evt.parents.Pareto(), model="armax", memory=0.5)
    found = [evt.extremal_index(parent.sample(10 * k, seed=seed), k) for seed in range(16)]
    error = np.mean([(each.upper - each.lower) / 3.92 for each in found])
    # The spread of sixteen estimates has a standard error of 18%.
    assert np.std([each.value for each in found], ddof=1) == pytest.approx(error, rel=0.5)


def test_an_example_is_parsed_once(monkeypatch):
    first = evt.Sample.example("oil")
    monkeypatch.delattr("csv.DictReader")
    again = evt.Sample.example("oil")
    assert (again.digest, again.years) == (first.digest, first.years)
