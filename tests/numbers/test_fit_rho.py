"""One estimate of ρ: its algebra, its honesty, its findings, and awkward data."""

import gc
import html
import math
import weakref

import definitions
import numpy as np
import pytest
from scipy import special, stats

import evtcore as evt
from benchmarks import rho_fit, rho_prior
from benchmarks.rho_held_out import HELD_OUT
from benchmarks.rho_population import draw
from evtcore.automatic.cells import overlaps
from evtcore.automatic.rho import rho_posterior
from evtcore.automatic.rho_prior import CELLS, Kind
from evtcore.estimators import CorrectedHill

X = definitions.burr(2000, 5)
SLOW_BURR = evt.parents.Burr(0.5, -0.5)
UNIDENTIFIED = {"no_second_order", "slow_second_order", "not_heavy"}


def codes(fit):
    return [finding.code for finding in fit.findings]


def numbers(fit):
    return fit.rho.value, fit.rho.lower, fit.rho.upper


def test_the_answer_is_three_quantiles_of_the_conditioned_mixture():
    posterior = rho_posterior(evt.Sample(X), np.ones(X.size, dtype=bool))
    model, (t, events), seen = posterior.model, posterior.bins.layout, posterior.bins.log_slope
    reads, rows = np.pad(overlaps(t, CELLS), ((0, 0), (2, 0))), []
    for c in np.flatnonzero(model.kind == Kind.REGULAR):
        mean, covariance = model.mean[c], model.covariance[c]
        total = reads @ covariance @ reads.T + np.diag(special.polygamma(1, events))
        gain = np.linalg.solve(total, reads @ covariance[1])
        density = stats.multivariate_normal(reads @ mean, total).logpdf(seen)
        error = math.sqrt(covariance[1, 1] - gain @ reads @ covariance[1])
        rows.append((model.log_weight[c] + density, mean[1] + gain @ (seen - reads @ mean), error))
    log_weight, centre, error = np.array(rows).T
    below = [
        special.softmax(log_weight) @ stats.norm(centre, error).cdf(math.log(-rho))
        for rho in numbers(evt.fit_rho(X, 0.8))
    ]
    assert below == pytest.approx([0.5, 0.9, 0.1], abs=1e-4)


def test_neither_the_unit_nor_the_order_matters():
    found = numbers(evt.fit_rho(X))
    assert numbers(evt.fit_rho(X[::-1].tolist())) == found
    for unit in (1e-200, 3, 1e200):
        assert numbers(evt.fit_rho(X * unit)) == pytest.approx(found, rel=1e-7)


@pytest.mark.parametrize("family", [*rho_fit.TEXTBOOK, *rho_fit.OTHERS, *HELD_OUT])
def test_a_family_has_the_rho_that_it_claims(family):
    """The slope's departure from γ falls as t^(−ρ)."""
    random, t, ratios = np.random.default_rng(1), np.array([1e-5, 1e-3]), []
    for _ in range(7):
        law = draw(family, random, 0.6, 1)
        slope = np.log(law.isf(t / 2) / law.isf(t * 2)) / math.log(4)
        far, near = abs(slope / law.gamma - 1)
        ratios.append(math.log(near / far) / math.log(100) / law.r)
    assert np.median(ratios) == pytest.approx(1, abs=0.12)


def test_it_beats_the_presets_and_covers_on_families_outside_the_prior():
    assert not set(HELD_OUT) & set(rho_prior.PARTS)
    found = [trial for family in HELD_OUT for trial in rho_fit.trials(family, 2000, 8)]
    best = np.mean([trial.presets for trial in found], axis=0).argmin()
    error, preset, constant, covers, _ = rho_fit.summary(found, best)
    assert error < 0.85 * min(preset, constant)
    assert covers > 0.85


@pytest.mark.parametrize(
    ("parent", "code"),
    [
        (evt.parents.Pareto(), "no_second_order"),
        (evt.parents.LogNormal(), "slow_second_order"),
        (evt.parents.Weibull(), "not_heavy"),
    ],
)
def test_a_tail_without_rho_gets_its_finding_and_its_note(parent, code):
    fits = [evt.fit_rho(parent.sample(5000, seed=seed)) for seed in range(30)]
    told = [fit for fit in fits if code in codes(fit)]
    assert len(told) >= 24
    for fit in told:
        assert "not identified" in fit.rho.note
        assert fit.rho.lower <= -10 if code == "no_second_order" else fit.rho.upper >= -0.01
    assert html.escape(told[0].findings[0].message) in told[0]._repr_html_()
    assert told[0].findings[0].title.replace("ρ", "rho") in repr(told[0])


@pytest.mark.parametrize("parent", [evt.parents.Burr(), evt.parents.Hall(), evt.parents.Student()])
def test_a_tail_with_rho_is_covered_and_seldom_doubted(parent):
    fits = [evt.fit_rho(parent.sample(5000, seed=seed)) for seed in range(30)]
    assert sum(bool(UNIDENTIFIED & set(codes(fit))) for fit in fits) <= 3
    assert sum(fit.rho.lower < parent.rho < fit.rho.upper for fit in fits) >= 27


def test_a_light_tail_on_an_odd_body_is_not_given_a_rho():
    random = np.random.default_rng(1)
    seasons = random.normal(random.choice([30, 45, 70], 30_000), 6)
    assert "not_heavy" in codes(evt.fit_rho(seasons))


def censored_at_random(values):
    bounds = 1.5 * SLOW_BURR.sample(values.size, seed=99).values
    return evt.Sample(np.minimum(values, bounds), values > bounds)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x.round(1),
        lambda x: x.clip(max=np.quantile(x, 0.97)),
        lambda x: np.append(x, -x),
        censored_at_random,
    ],
)
def test_ties_limits_and_signs_leave_the_answer_near_the_truth(spoil):
    rho = evt.fit_rho(spoil(SLOW_BURR.sample(20_000, seed=1).values)).rho
    assert rho.lower < -0.5 < rho.upper
    assert rho.value == pytest.approx(-0.5, rel=0.3)


def test_coarse_rounding_leaves_a_wide_interval_that_covers():
    fine = SLOW_BURR.sample(20_000, seed=1).values
    narrow, wide = evt.fit_rho(fine).rho, evt.fit_rho(fine.round()).rho
    assert wide.lower < narrow.lower < -0.5 < narrow.upper < wide.upper


def test_a_limit_that_was_not_flagged_is_told():
    flagged, plain = evt.fit_rho(evt.Sample(X.clip(max=2), X >= 2)), evt.fit_rho(X.clip(max=2))
    assert plain.rho == flagged.rho
    assert set(codes(plain)) - set(codes(flagged)) == {"limit_assumed"}


def test_rounding_does_not_hide_a_power_law():
    values = evt.parents.Pareto(0.5).sample(20_000, seed=1).values
    assert codes(evt.fit_rho(values.round(2))) == ["no_second_order"]


def test_heaped_values_widen_the_interval():
    values = SLOW_BURR.sample(20_000, seed=1).values
    jitter = np.random.default_rng(1).uniform(0.999, 1.001, values.size)
    heaped = evt.fit_rho(2 ** np.round(np.log2(values)) * jitter)
    assert "poor_fit" in codes(heaped)
    assert heaped.rho.lower < 3 * heaped.rho.upper


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", [[1, 2], [1, 1, 2, 2], [1e-300, 1, 1e300], X[:9], X[:60]])
def test_a_small_sample_gets_a_wide_interval_and_a_caveat(values):
    fit = evt.fit_rho(values)
    assert "tiny_sample" in codes(fit)
    assert fit.rho.note
    assert fit.rho.lower <= fit.rho.value <= fit.rho.upper < 0
    assert fit.rho.lower < 5 * fit.rho.upper


@pytest.mark.parametrize("values", [[3, 3, 3], [-1, -2, 0], [-1, 0, 5]])
def test_data_without_a_tail_are_refused_and_not_corrected(values):
    with pytest.raises(evt.InputError, match="two positive values that differ"):
        evt.fit_rho(values)
    assert "not corrected" in CorrectedHill("automatic").note(evt.Sample(values))


def test_the_fit_is_kept_on_the_sample_and_does_not_keep_it_alive():
    sample = evt.Sample(X)
    assert evt.fit_rho(sample).rho is evt.fit_rho(sample).rho
    alive = weakref.ref(sample)
    gc.disable()
    try:
        del sample
        assert alive() is None
    finally:
        gc.enable()


def test_the_plot_lays_the_interval_across_the_path():
    fit = evt.fit_rho(X)
    drawn = [set(np.asarray(trace.y, dtype=float)) for trace in fit.plot("deme_implicit").data]
    assert {fit.rho.value} in drawn
    assert any({fit.rho.lower, fit.rho.upper} <= ys for ys in drawn)
    assert any(evt.rho_path(X, "deme_implicit").estimate[1800] in ys for ys in drawn)


def test_corrected_hill_takes_the_automatic_rho():
    sample, estimator = SLOW_BURR.sample(50_000, seed=1), CorrectedHill("automatic")
    rho, beta, declined = estimator.correction(sample)
    assert (rho, declined) == (evt.fit_rho(sample).rho.value, "")
    assert beta == pytest.approx(1, abs=0.15)  # Burr's A(t) is γ·t^ρ
    hill, corrected = (evt.gamma_path(sample, e, k=10_000).estimate[0] for e in ("hill", estimator))
    assert corrected == pytest.approx(hill * (1 - beta * 5**rho / (1 - rho)))
    assert corrected == pytest.approx(0.5, abs=0.03)
    exact = evt.parents.Pareto().sample(5000, seed=1)
    assert "not identified" in evt.gamma_path(exact, estimator).note
    with pytest.raises(evt.InputError, match="leave k_rho out"):
        CorrectedHill("automatic", 100)


def test_the_automatic_correction_beats_the_recipe_in_a_study():
    estimators = {"recipe": CorrectedHill(), "automatic": CorrectedHill("automatic")}
    study = evt.monte_carlo(SLOW_BURR, 2000, estimators=estimators, replications=40, seed=1, k=400)
    rmse = study.to_frame().set_index("estimator").rmse
    assert rmse["automatic"] < rmse["recipe"] / 2
