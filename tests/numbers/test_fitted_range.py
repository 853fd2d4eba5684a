"""A fit accepts its own answers, up to the edge of its range."""

import re

import numpy as np
import pytest

import evtcore as evt

METHODS = [("hill", 60), ("gpd", 60), ("automatic", None), ("heavy", None)]


def samples(seed):
    x = evt.parents.Pareto(gamma=0.5, scale=10.0 ** (40 * seed - 80)).sample(400, seed=seed).values
    unit, flags = x.min(), np.random.default_rng([seed, 1]).random(400) < 0.2
    yield from (x, np.round(x / unit, 1), x / unit - 1.5, evt.Sample(x, censored=flags))
    yield evt.Sample(x.clip(max=6 * unit), censored=x >= 6 * unit)


@pytest.mark.parametrize(("method", "k"), METHODS)
def test_each_answer_is_accepted_by_the_inverse_question(method, k):
    for sample in (each for seed in range(5) for each in samples(seed)):
        fit = evt.fit_tail(sample, k, method=method)
        for p in (fit.share, np.nextafter(fit.share, 0), fit.share / 7):
            x = fit.quantile(p).value
            assert fit.probability(x).value == pytest.approx(p, rel=1e-9)
            assert fit.layer(x, abs(x)).value > 0
        edge = fit.probability(fit.threshold).value
        assert fit.quantile(edge).value == pytest.approx(fit.threshold, rel=1e-9)
        assert fit.expected_shortfall(edge).value > fit.threshold


@pytest.mark.parametrize("method", ["hill", "gpd"])
def test_the_share_is_accepted_when_all_below_the_threshold_is_censored(method):
    x = np.sort(evt.parents.Pareto(gamma=0.5).sample(400, seed=1).values)
    for k in range(60, 70):
        fit = evt.fit_tail(evt.Sample(x, censored=x < x[-k]), k, method=method)
        assert fit.quantile(fit.probability(fit.threshold).value).value == pytest.approx(x[-k - 1])


@pytest.mark.parametrize("miss", [1e-11, 1e-8, 1e-5])
def test_a_refusal_shows_two_different_numbers(miss):
    fit = evt.fit_tail(evt.parents.Pareto(gamma=0.5).sample(400, seed=1), 60)
    for ask, value in ((fit.probability, fit.threshold), (fit.quantile, fit.share)):
        with pytest.raises(evt.InputError, match="below the fitted range") as refusal:
            ask(value * (1 + miss if ask == fit.quantile else 1 - miss))
        asked, edge, *_ = re.findall(r"\d+\.\d+", str(refusal.value))
        assert asked != edge
