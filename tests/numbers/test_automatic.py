"""The automatic answer for a tail of any kind: its cases, its algebra and its honesty."""

import math
from pathlib import Path

import definitions
import numpy as np
import pytest
from scipy import integrate, special, stats

import evtcore as evt
from benchmarks import automatic, baseline
from evtcore.risk.evidence import count_above, is_contradicted, observed_layer
from evtcore.risk.heaviness import heaviness

CASES = Path(__file__).parents[1] / "reference" / "cases"
REAL = definitions.SHARED / "real" / "sets.npz"
X = definitions.burr(2000, 5)
KINDS = {
    "heavy": X,
    "normal": np.random.default_rng(1).normal(size=2000),
    "bounded": np.random.default_rng(2).beta(2, 3, 2000),
    "negative": -X,
}


def case(name, **options):
    return evt.read_sample(CASES / f"{name}.csv", **options).sample


def codes(values, **options):
    return [finding.code for finding in evt.fit_tail(values, **options).findings]


def holds(found, truth, within):
    return found.lower < truth < found.upper and found.value == pytest.approx(truth, rel=within)


def test_the_four_cases():
    assert holds(evt.fit_tail(case("daily_rain")).return_level(200), 136, 0.1)
    assert holds(evt.fit_tail(case("two_year")).return_level(2), 117, 0.03)
    low = evt.fit_tail(evt.remedies.left_tail(case("low_flow")))
    assert holds(low.return_level(10), -5.67, 0.1)
    assert holds(evt.fit_tail(case("shifted", counts="count")).gamma, 2 / 3, 0.15)


def test_a_low_extreme_of_positive_values_stops_at_zero_and_says_so():
    fit = evt.fit_tail(evt.remedies.left_tail(case("low_flow")))
    rare = fit.return_level(1e4)
    assert (rare.upper, "end at 0" in rare.note) == (0, True)
    assert fit.probability(1).upper == fit.layer(0, math.inf).upper == 0
    assert fit.return_level(20).value < fit.expected_shortfall(fit.chance(20)).value < 0
    assert [finding.code for finding in fit.findings] == ["tiny_sample"]
    assert len(fit.plot(period=10).data) > 2


@pytest.mark.skipif(not REAL.exists(), reason="needs ../shared/real")
def test_the_english_rain_of_coles():
    with np.load(REAL) as sets:
        rain = evt.Sample(sets["rain_england"], years=48)
    assert holds(evt.fit_tail(rain).return_level(100), 106.3, 0.08)
    assert is_contradicted(evt.fit_tail(rain, evt.choose_k(rain, "stability").k).return_level(100))


@pytest.mark.parametrize("kind", KINDS)
def test_the_measures_belong_to_one_tail(kind):
    fit = evt.fit_tail(KINDS[kind])
    for p in (0.9, 0.2, 0.02, 1e-3, 1e-6):
        assert fit.probability(fit.quantile(p).value).value == pytest.approx(p, rel=1e-6)
    for p in (0.03, 1e-3):
        low, high = fit.quantile(p).value, fit.quantile(p / 100).value
        x = np.array([fit.quantile(q).value for q in np.geomspace(p, p / 100, 300)])
        area = integrate.trapezoid([fit.probability(each).value for each in x], x)
        assert fit.layer(low, high - low).value == pytest.approx(area, rel=2e-3)
        beyond = fit.layer(low, math.inf).value / p
        assert fit.expected_shortfall(p).value == pytest.approx(low + beyond)
    near, middle, far = (fit.quantile(p).value for p in (1e-5, 1e-6, 1e-7))
    assert math.log10((far - middle) / (middle - near)) == pytest.approx(fit.gamma.value, abs=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_order_unit_and_origin_do_not_matter(kind):
    values = KINDS[kind]
    fit = evt.fit_tail(values)
    assert evt.fit_tail(values[::-1]).quantile(1e-4) == fit.quantile(1e-4)
    for unit, origin in ((1e-100, 0), (1e280, 0), (3, 1000), (1, -50)):
        other = evt.fit_tail(unit * values + origin)
        assert other.gamma.upper == pytest.approx(fit.gamma.upper, abs=1e-7)
        assert (other.quantile(1e-4).lower - origin) / unit == pytest.approx(
            fit.quantile(1e-4).lower
        )


def test_days_without_an_event_change_no_return_level():
    wet, both = (evt.fit_tail(evt.Sample(x, years=10)) for x in (X, np.append(X, np.zeros(6000))))
    for period in (0.02, 200):
        assert both.return_level(period).value == pytest.approx(wet.return_level(period).value)


def test_common_values_get_the_interval_of_an_order_statistic():
    found, ordered = evt.fit_tail(X).quantile(0.5), np.sort(X)
    low, high = stats.binom(X.size, 0.5).interval(0.95)
    assert found.value == pytest.approx(np.median(X), rel=2e-3)
    ranks = np.searchsorted(ordered, [found.lower, found.upper])
    assert ranks == pytest.approx([low, high], abs=5)
    paid = np.clip(X - 0.5, 0, 1)
    layer = evt.fit_tail(X).layer(0.5, 1)
    assert layer.value == pytest.approx(paid.mean(), rel=2e-3)
    assert layer.upper - layer.lower == pytest.approx(2 * 1.96 * stats.sem(paid), rel=0.1)


def test_the_estimate_is_the_mean_of_the_conditioned_components():
    posterior = evt.fit_tail(X).posterior
    model, (t, events), seen = posterior.model, posterior.bins.layout, posterior.bins.log_slope
    reads, densities, means = model.reads(t), [], []
    for mean, covariance, noise in zip(
        model.mean, model.covariance, model.noise(t, events), strict=True
    ):
        total = reads @ covariance @ reads.T + noise
        densities.append(stats.multivariate_normal(reads @ mean, total).logpdf(seen))
        means.append(mean + covariance @ reads.T @ np.linalg.solve(total, seen - reads @ mean))
    weights = special.softmax(model.log_weight + 0.8 * np.array(densities))
    assert posterior.estimate == pytest.approx(weights @ means, abs=0.02)


def censored_at_random(values):
    bounds = definitions.burr(values.size, 99, gamma=1.5) * 2
    return evt.Sample(np.minimum(values, bounds), bounds < values)


SPOILED = {
    "whole numbers": np.round,
    "an unflagged cap": lambda x: np.minimum(x, 6),
    "a flagged cap": lambda x: evt.Sample(np.minimum(x, 6), x >= 6),
    "random censoring": censored_at_random,
    "two sides": lambda x: np.where(x < 0.8, x - 0.8 / x, x),
}


@pytest.mark.parametrize("how", SPOILED)
def test_spoiled_data_still_get_intervals_that_cover(how):
    fits = [evt.fit_tail(SPOILED[how](definitions.burr(2000, seed))) for seed in range(25)]
    found, truth = [fit.quantile(1e-3) for fit in fits], math.sqrt(999)
    assert np.mean([fit.gamma.lower < 0.5 < fit.gamma.upper for fit in fits]) >= 0.8
    assert np.mean([q.lower < truth < q.upper for q in found]) >= 0.8
    assert np.median([q.value for q in found]) == pytest.approx(truth, rel=0.3)
    assert not any(map(is_contradicted, found))


def test_it_matches_the_baseline_and_covers():
    found = [automatic.trials(p, 500, 15) for p in automatic.HEAVY[::2] + automatic.LIGHT[::2]]
    ours, theirs = np.mean([each[:2] for each in found], axis=0)
    assert (ours[0] < theirs[0] + 0.05, ours[2] >= 0.9) == (True, True)


def test_the_baseline_is_the_posterior_of_a_generalized_pareto_law():
    top = np.sort(X[:400])[::-1]
    gamma, sigma = np.meshgrid(np.linspace(-0.7, 1.8, 120), np.geomspace(0.2, 8, 120))
    answers, weights = [], []
    for k in (40, 40, 100):
        likelihood = stats.genpareto.logpdf((top[:k] - top[k])[:, None, None], gamma, scale=sigma)
        weights.append(special.softmax(likelihood.sum(axis=0) + stats.norm.logpdf(gamma, 0.3, 0.4)))
        answers.append(stats.genpareto.isf(0.4 / k, gamma, top[k], sigma))
    found = baseline.quantile(top, 1e-3)
    below = [np.sum(np.array(weights) * (np.array(answers) < x)) / 3 for x in found]
    assert below == pytest.approx([0.5, 0.025, 0.975], abs=0.005)


@pytest.mark.parametrize("method", ["automatic", "heavy"])
def test_counts_and_weibull_rain_are_not_heavy(method):
    random = np.random.default_rng(4)
    for values in (random.poisson(3, 2000), random.poisson(30, 500), case("daily_rain")):
        (finding,) = (
            f for f in evt.fit_tail(values, method=method).findings if f.code == "not_heavy"
        )
        assert ("overstate" in finding.message) == (method == "heavy")
    assert codes(X, method=method) == []


def test_gamma_says_what_kind_of_tail_it_is():
    words = {kind: heaviness(evt.fit_tail(values).gamma) for kind, values in KINDS.items()}
    assert "heavy, like that of a power law" in words["heavy"]
    assert "looks bounded" in words["bounded"]
    assert evt.fit_tail(KINDS["normal"]).gamma.upper < 0.2
    assert evt.fit_tail(X**3).expected_shortfall(0.01).value == math.inf


@pytest.mark.parametrize(("method", "k"), [("automatic", None), ("heavy", None), ("hill", 1000)])
@pytest.mark.parametrize("round_sums", [False, True])
def test_no_level_lies_unremarked_below_values_that_are_common(method, k, round_sums):
    random = np.random.default_rng(0)
    large = random.random(5000) < 0.01
    values = random.lognormal(np.where(large, 5, 0), 0.5)
    values = np.where(large & round_sums, 300 * np.ceil(values / 300), values)
    fit = evt.fit_tail(values, k, method=method)
    for p in (5e-3, 2e-3, 1e-3, 1e-4, 1e-5):
        found = fit.quantile(p)
        above = np.count_nonzero(values > found.value)
        assert stats.poisson.sf(above - 1, 5000 * p) > 1e-4 or "too low" in found.note


def test_a_fit_that_overshoots_the_data_is_marked_in_every_answer():
    values = np.random.default_rng(0).weibull(0.8, 5000)
    hill, top = evt.fit_tail(values, 2500), values.max()
    for found in (
        hill.return_level(100, years=10),
        hill.expected_shortfall(1e-3),
        hill.probability(top),
        hill.layer(1, math.inf),
    ):
        assert is_contradicted(found)
        assert "too high" in found.note
    assert not evt.fit_tail(values).return_level(100, years=10).note


def test_observed_counts_and_layers():
    sample = evt.Sample([1, 2, 2, 5, 9])
    assert [count_above(sample, x) for x in (0, 2, 4.9, 9)] == [5, 2, 2, 0]
    assert observed_layer(sample, 2, 4) == pytest.approx((3 + 4) / 5)
    assert observed_layer(sample, 2, math.inf) == pytest.approx((3 + 7) / 5)


@pytest.mark.parametrize("method", ["automatic", "heavy"])
@pytest.mark.parametrize("values", [[1, 2], X[:12], [1, 2, 3, 4] * 50 + [5]])
def test_too_little_data_never_get_a_bare_number(values, method):
    fit = evt.fit_tail(values, method=method)
    x = fit.threshold
    for found in (fit.gamma, fit.quantile(1e-3), fit.probability(2 * x), fit.layer(x, x)):
        assert "cannot show a tail" in found.note


@pytest.mark.parametrize("seed", range(4))
def test_it_answers_whatever_the_heavy_method_answers(seed):
    random, answered = np.random.default_rng(seed), 0
    pool = [0, 1, 1 + 1e-15, 2, 3, -1, 1e-300, 1e300, -1e300, 0.5, 7.25]
    for _ in range(40):
        size = int(random.choice([2, 3, 7, 35, 400]))
        values = random.choice(random.choice(pool, random.integers(1, 8)), size)
        sample = evt.Sample(values, random.random(size) < 0.3 if random.random() < 0.3 else None)
        try:
            heavy = evt.fit_tail(sample, method="heavy")
        except evt.InputError:
            continue
        answered += 1
        fit, x = evt.fit_tail(sample), heavy.threshold
        for found in (
            fit.gamma,
            fit.quantile(heavy.share),
            fit.quantile(1e-4),
            fit.probability(x),
            fit.layer(x, x),
            fit.expected_shortfall(1e-4),
        ):
            assert found.lower <= found.value <= found.upper
        assert all(finding.message for finding in fit.findings)
    assert answered > 10
