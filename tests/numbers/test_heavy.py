"""The heavy method: its algebra, its invariances, its honesty, and awkward data."""

import math
from functools import partial
from itertools import pairwise

import definitions
import numpy as np
import pytest
from scipy import integrate, special, stats

import evtcore as evt
from benchmarks import heavy, populations
from evtcore.automatic.bins import binned
from evtcore.automatic.cells import EDGES, overlaps
from evtcore.automatic.heavy_prior import prior
from evtcore.automatic.update import Design

X = definitions.burr(2000, 5)
heavy_fit = partial(evt.fit_tail, method="heavy")


def bins_of(values):
    return binned(evt.Sample(values), np.ones(len(values), dtype=bool))


def test_a_bin_reads_its_scaled_log_spacings():
    bins, ordered = bins_of(X), np.sort(X)[::-1]
    scaled = np.arange(1, X.size) * np.log(ordered[:-1] / ordered[1:])
    sums = [scaled[a:b].sum() for a, b in zip(bins.ks, bins.ks[1:], strict=False)]
    assert bins.log_slope == pytest.approx(np.log(sums) - special.digamma(np.diff(bins.ks)))
    assert bins.log_thresholds == pytest.approx(np.log(ordered[bins.ks]))
    assert (bins.events.min() >= 5, bins.ks[-1]) == (True, 1800)
    assert overlaps(EDGES[[20, 22]])[0, 20:22] == pytest.approx(
        np.diff(EDGES[20:23]) / (EDGES[22] - EDGES[20])
    )


@pytest.mark.parametrize("component", [0, 40, 150, -1])
def test_a_component_is_conditioned_as_a_normal_law(component):
    bins = bins_of(X)
    design, mean, covariance = (
        Design(prior(), *bins.layout),
        prior().mean[component],
        prior().covariance[component],
    )
    reads = np.pad(overlaps(bins.layout.t), ((0, 0), (1, 0)))
    total = reads @ covariance @ reads.T + np.diag(special.polygamma(1, bins.layout.events))
    gain = np.linalg.solve(total, reads @ covariance[0])
    likelihood, centre = design.judge(design.surprise(bins.log_slope))
    density = stats.multivariate_normal(reads @ mean, total).logpdf(bins.log_slope)
    assert likelihood[component] == pytest.approx(density + len(total) * math.log(2 * math.pi) / 2)
    assert centre[component, 0] == pytest.approx(mean[0] + gain @ (bins.log_slope - reads @ mean))
    assert design.variance[component, 0] == pytest.approx(
        covariance[0, 0] - gain @ reads @ covariance[0]
    )


def spread_logs(values, exact):
    """ln of the values from the largest down, with each run of exact ties laid over its stretch."""
    logs = np.log(np.sort(values)[::-1])
    moved = logs.copy()
    for value in set(logs):
        run = np.flatnonzero(logs == value)
        if run.size > 1 and exact[run[0]]:
            down = (value - logs[run[-1] + 1]) / 2 if value > logs[-1] else None
            up = (logs[run[0] - 1] - value) / 2 if run[0] else down
            top, bottom = value + up, value - min(down or up, 2 * up)
            # Straight on a Pareto plot, from half a rank before the run to half a rank after it.
            ranks = np.log([run[0] + 0.5, run[-1] + 1.5])
            moved[run] = np.interp(np.log(run + 1), ranks, [top, bottom])
    return moved


@pytest.mark.parametrize(
    ("values", "censored"),
    [
        (X[:57], 0),
        (np.ceil(X * 8), 0),
        (np.ceil(np.minimum(X[:300], 3) * 4), 0),
        (X[:400], 0.3),
        (X[:150], 0.7),
    ],
)
def test_bins_of_tied_and_censored_values(values, censored):
    n, exact = values.size, np.random.default_rng(1).random(values.size) >= censored
    exact[0] = True
    bins, logs = binned(evt.Sample(values), exact), spread_logs(values, exact)
    spans = list(pairwise(bins.ks))
    events = [exact[a:b].sum() for a, b in spans]
    sums = [sum(j * (logs[j - 1] - logs[j]) for j in range(a + 1, b + 1)) for a, b in spans]
    assert (bins.events.tolist(), min(events) >= 4, len(spans) > 3) == (events, True, True)
    assert bins.log_slope == pytest.approx(np.log(sums) - special.digamma(events))
    assert bins.log_thresholds == pytest.approx(logs[bins.ks])
    ordered, k = np.sort(values)[::-1], bins.ks[1:]
    assert (ordered[k - 1] > ordered[k]).all()
    kaplan_meier = [math.prod(1 - exact[r - 1] / r for r in range(j + 1, n + 1)) for j in k]
    assert bins.t == pytest.approx([0, *kaplan_meier * (k + 0.5) / (n + 1) * n / k])


@pytest.mark.parametrize("n", [round(1.05**power) for power in (70, 101, 140)])
def test_bins_end_at_the_edges_of_cells_six_values_apart(n):
    ks = [0]
    for t in EDGES:
        nearest = min(range(n), key=lambda k, t=t: abs((k + 0.5) / (n + 1) - t))
        ks += [nearest] * (nearest >= ks[-1] + 6)
    bins = bins_of(X[:n])
    assert bins.ks.tolist() == ks
    assert bins.layout.t == pytest.approx(bins.t)
    assert bins.layout.events.tolist() == bins.events.tolist()


def test_the_generic_laws_know_only_that_the_slope_tends_to_gamma():
    model = prior()
    generic = np.isfinite(model.leans[1])
    assert 0 < generic.sum() < generic.size / 2
    assert np.ptp(model.mean[generic]) == 0
    departures = np.eye(EDGES.size)[1:] - np.eye(EDGES.size)[0]
    errors = np.sqrt(np.einsum("ij,cjk,ik->ci", departures, model.covariance[generic], departures))
    assert errors[:, 0].max() < 0.06
    assert np.median(errors[:, -1]) > 0.5


def test_the_posterior_is_the_mixture_of_its_components():
    fit, model = heavy_fit(X, level=0.9), prior()
    bins, design = fit.posterior.bins, fit.posterior.design
    surprise = design.surprise(bins.log_slope)
    likelihood, means = design.judge(surprise)
    centre, variance = means[:, 0], design.variance[:, 0]
    tempered = model.log_weight + 0.8 * likelihood
    of_all, of_generic = np.exp(special.softmax(tempered + model.leans, axis=1) @ centre)
    weight = special.softmax(tempered)
    share = 0.7 * weight[np.isfinite(model.leans[1])].sum() ** 0.2
    assert fit.gamma.value == pytest.approx(of_all ** (1 - share) * of_generic**share)
    laws = stats.norm(centre, 1.15 * np.sqrt(variance))
    below = [weight @ laws.cdf(math.log(end)) for end in (fit.gamma.lower, fit.gamma.upper)]
    assert below == pytest.approx([0.05, 0.95], abs=1e-4)
    squares, count = np.sum(surprise[weight.argmax()] ** 2), bins.events.size
    chi = stats.chi2(count)
    assert fit.posterior.misfit(weight) == pytest.approx((squares - chi.mean()) / chi.std())

    # Mirrored pairs of draws, one pair from the middle of each thousandth of the weight.
    first, second = fit.posterior.vectors()[0][1:, 0].reshape(2, 1000)
    chosen = [np.argmax(weight.cumsum() >= middle) for middle in np.linspace(5e-4, 1 - 5e-4, 1000)]
    assert (first + second) / 2 == pytest.approx(centre[chosen])
    assert np.std((first - centre[chosen]) / laws.std()[chosen]) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("p", [0.1, 1e-3, 1e-14])
def test_a_quantile_is_the_integral_of_the_slopes(p):
    fit = heavy_fit(X, level=0.9)
    vectors, normal = fit.posterior.vectors()
    slopes, cuts = np.exp(vectors), np.log(np.clip([p, *EDGES], p, fit.share))
    at_threshold = slopes[:, np.count_nonzero(fit.share > EDGES)]
    noise = normal * at_threshold * math.sqrt((1 - fit.share) / fit.k)
    value, *draws = np.sort(X)[-fit.k - 1] * np.exp(noise + slopes @ np.diff(cuts))
    found, draws = fit.quantile(p), sorted(draws)
    assert found.value == pytest.approx(value)
    # 5% of 2,000 draws lie beyond each end, give or take the rounding of 1 − 0.9.
    assert draws[99] * (1 - 1e-9) <= found.lower <= draws[100] * (1 + 1e-9)
    assert draws[-101] * (1 - 1e-9) <= found.upper <= draws[-100] * (1 + 1e-9)


def test_it_is_deterministic_and_ignores_order_units_and_zeros():
    fit = heavy_fit(X)
    assert (fit.gamma, fit.quantile(1e-4)) == (
        heavy_fit(X[::-1]).gamma,
        heavy_fit(X).quantile(1e-4),
    )
    for unit in (1e-100, 1e100):
        scaled = heavy_fit(unit * X)
        assert scaled.gamma.upper == pytest.approx(fit.gamma.upper, rel=1e-9)
        assert scaled.quantile(1e-4).lower == pytest.approx(
            unit * fit.quantile(1e-4).lower, rel=1e-8
        )
    dry = heavy_fit(np.append(X, np.zeros(6000)))
    assert dry.return_level(200, years=10).value == pytest.approx(
        fit.return_level(200, years=10).value
    )


def test_the_measures_belong_to_one_tail():
    fit = heavy_fit(X)
    for p in (0.2, 1e-3, 1e-9, 1e-15):
        assert fit.probability(fit.quantile(p).value).value == pytest.approx(p)
    q = fit.quantile(0.01).value
    area = integrate.quad(lambda x: fit.probability(x).value, q, 3 * q, epsrel=1e-5, limit=200)[0]
    assert fit.layer(q, 2 * q).value == pytest.approx(area, rel=1e-4)
    assert fit.expected_shortfall(0.01).value == pytest.approx(
        q + fit.layer(q, math.inf).value / 0.01
    )
    slope = math.log(fit.quantile(1e-30).value / fit.quantile(1e-20).value) / math.log(1e10)
    assert slope == pytest.approx(fit.gamma.value)
    assert heavy_fit(X, level=0.5).gamma.upper < fit.gamma.upper
    assert heavy_fit(X**3).expected_shortfall(0.01).value == math.inf
    with pytest.raises(evt.InputError, match="below the fitted range"):
        fit.quantile(0.5)


def test_it_is_accurate_and_its_intervals_cover():
    found = [heavy.scores(p, 500, 40, ["heavy"])[0] for p in populations.textbook()]
    _, ratio, score, gamma, quantile, failed = zip(*found, strict=True)
    assert stats.gmean(ratio) < 1.15
    assert stats.gmean(score) < 1
    assert (min(gamma) >= 0.6, np.mean(gamma) >= 0.9, np.mean(quantile) >= 0.9) == (True,) * 3
    assert not any(failed)


@pytest.mark.parametrize("n", [14, 60, 2000])
@pytest.mark.parametrize("step", [1e-9, 0.1, 0.5])
def test_one_more_value_near_zero_leaves_gamma_alone(n, step):
    for seed in range(4):
        values = step * np.round(np.random.default_rng(seed).random(n) ** -0.5 / step)
        before, after = (
            evt.fit_tail(x, method="heavy").gamma.value for x in (values, np.append(values, 1e-9))
        )
        assert after == pytest.approx(before, rel=0.02)


@pytest.mark.parametrize(("gamma", "shift"), [(2 / 3, 100), (1, 400), (0.5, 30)])
def test_a_power_law_far_from_zero_is_covered(gamma, shift):
    samples = np.random.default_rng(1).random((20, 3000)) ** -gamma + shift
    found = [evt.fit_tail(values, method="heavy").gamma for values in samples]
    assert np.mean([one.lower < gamma < one.upper for one in found]) >= 0.8
    # The estimate is low unless the largest values dwarf the shift.
    if 3000**gamma > 2 * shift:
        assert np.median([one.value for one in found]) == pytest.approx(gamma, rel=0.2)


def test_a_large_sample_counts_for_less_in_the_interval_alone():
    fit = evt.fit_tail(definitions.burr(20_000, 5), method="heavy")
    assert fit.gamma.value == fit.posterior.gamma
    assert (fit.gamma.lower, fit.gamma.upper) == fit.posterior.discounted(2).gamma_interval(0.95)
    low, high = fit.posterior.gamma_interval(0.95)
    assert fit.gamma.upper / fit.gamma.lower > high / low


def rounded(values):
    return np.round(values * 4) / 4


def limited(values):
    return np.minimum(values, 6)


def censored_at_random(values):
    bounds = definitions.burr(values.size, 99, gamma=1.5) * 2
    return evt.Sample(np.minimum(values, bounds), bounds < values)


@pytest.mark.parametrize(
    "spoil", [np.floor, rounded, limited, censored_at_random, lambda x: x[:40]]
)
def test_spoiled_data_still_get_intervals_that_cover(spoil):
    fits = [heavy_fit(spoil(definitions.burr(2000, seed))) for seed in range(40)]
    assert np.mean([fit.gamma.lower < 0.5 < fit.gamma.upper for fit in fits]) >= 0.85
    assert np.median([fit.gamma.value for fit in fits]) == pytest.approx(0.5, abs=0.125)
    ks = [fit.quantile(1e-3) for fit in fits]
    assert np.mean([q.lower < math.sqrt(999) < q.upper for q in ks]) >= 0.85


def test_its_doubts_are_findings():
    def codes(values):
        return [finding.code for finding in heavy_fit(values).findings]

    assert codes(X) == []
    # A limit hides the largest values, so the interval may well be wide too.
    capped = heavy_fit(limited(X)).gamma
    wide = ["wide_interval"] if capped.upper > 3 * capped.lower else []
    assert codes(limited(X)) == ["capped", "limit_assumed", *wide]
    assert "not_heavy" in codes(np.random.default_rng(0).normal(size=3000))
    assert {"tiny_sample", "wide_interval"} <= set(codes(X[:8]))
    assert "poor_fit" in codes(np.where((X > 1.5) & (X < 3), 2 + X * 1e-5, X))


@pytest.mark.parametrize("seed", range(4))
def test_any_sample_gets_numbers_or_a_sentence(seed):
    random, answered = np.random.default_rng(seed), 0
    pool = [0, 1, 1 + 1e-15, 2, 3, -1, 1e-300, 1e300, 0.5, 7.25]
    for _ in range(40):
        size = int(random.choice([2, 3, 7, 35, 400]))
        values = random.choice(random.choice(pool, random.integers(1, 8)), size)
        flags = random.random(size) < 0.3 if random.random() < 0.3 else None
        try:
            fit = heavy_fit(evt.Sample(values, flags))
        except evt.InputError:
            continue
        answered += 1
        x = fit.threshold
        for found in (fit.gamma, fit.quantile(1e-4), fit.probability(2 * x), fit.layer(x, x)):
            assert found.lower <= found.value <= found.upper
        assert fit.expected_shortfall(1e-4).value > 0
        assert all(finding.message for finding in fit.findings)
    assert answered > 10
