"""Floating-point noise and stray values near zero must not move an automatic answer."""

import numpy as np
import pytest

import evtcore as evt
from evtcore.automatic.ties import without_noise

PARETO = np.random.default_rng(1).pareto(2, 5000) + 1
ROUNDED = np.round(PARETO, 1)
METHODS = ["automatic", "heavy"]


def differences(values, start=0.0):
    return np.diff(np.cumsum(np.append(start, values)))


NOISY = {
    "running total": differences(ROUNDED),
    "meter": differences(ROUNDED, 2**30 - 5000),
    "jitter": ROUNDED * (1 + 1e-12 * np.random.default_rng(2).normal(size=5000)),
    "unit and back": np.where(np.arange(5000) % 2, ROUNDED * 0.3048 / 0.3048, ROUNDED * 3 / 3),
}


@pytest.mark.parametrize("name", NOISY)
def test_values_that_differ_by_noise_are_ties(name):
    noisy = NOISY[name]
    assert np.unique(noisy).size > np.unique(ROUNDED).size
    for method in METHODS:
        found, clean = (evt.fit_tail(x, method=method).quantile(2e-5) for x in (noisy, ROUNDED))
        assert found.value == pytest.approx(clean.value, rel=1e-4)
        assert found.lower < 2e-5**-0.5 < found.upper
    assert evt.fit_rho(noisy).rho.value == pytest.approx(evt.fit_rho(ROUNDED).rho.value, rel=1e-4)


def test_noise_around_zero_is_zero():
    noise = 1e-14 * np.random.default_rng(3).integers(-2, 3, 4000)
    assert without_noise(evt.Sample(np.append(ROUNDED, noise))).n_positive == ROUNDED.size


@pytest.mark.parametrize(
    "values", [PARETO, PARETO**12, ROUNDED, PARETO + 1e9, np.append(PARETO + 1e9, 0), [1, 2]]
)
def test_real_gaps_are_kept_however_small(values):
    sample = evt.Sample(values)
    assert without_noise(sample) is sample


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("values", [np.floor(PARETO[:500]), np.round(PARETO), ROUNDED, PARETO[:20]])
def test_one_more_value_near_zero_does_not_move_gamma(values, method):
    alone = evt.fit_tail(values, method=method).gamma.value
    for stray in (1e-3, 1e-9, 1e-300):
        found = evt.fit_tail(np.append(values, stray), method=method).gamma.value
        assert found == pytest.approx(alone, abs=0.02)
