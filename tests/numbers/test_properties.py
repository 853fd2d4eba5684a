"""What must hold on any sample, for every entry of the tables of estimators, presets and rules."""

import math
import pickle
import warnings
from dataclasses import astuple
from functools import partial

import definitions
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import evtcore as evt
from evtcore.estimators import EPD, PORT, CorrectedHill, Excesses, Jackknife, MeanOfOrder, Spacings
from evtcore.estimators.registry import ESTIMATORS
from evtcore.pot.fit import WEIGHTS
from evtcore.rho.presets import PRESETS
from evtcore.risk.fit import METHODS
from evtcore.rules.choose import RULES

UNITS = (1e-100, 1e100)
BURR = definitions.burr(300, seed=10)
ORDINARY = {
    "heavy": BURR,
    "zeros and negatives": np.append(BURR[:150], [0, 0, 0, *-BURR[150:180]]),
    # Whole numbers would put ratios of gaps exactly on the edges of some estimators' domains.
    "ties": np.random.default_rng(1).choice(BURR, 200),
    "very heavy": definitions.burr(200, seed=2, gamma=3),
    "bounded": np.random.default_rng(3).beta(2, 3, 200),
}
AWKWARD = {
    **{f"n = {n}": definitions.burr(n, seed=n) for n in range(2, 10)},
    "equal": np.full(6, 4.0),
    "zeros": np.zeros(3),
    "negative": -BURR[:12],
    "one positive": np.array([3.0, 0, -1]),
    "two values": np.repeat([7.0, 1, 0], [3, 30, 1]),
    "counts": np.floor(3 * BURR[:80]),
    "capped": np.minimum(BURR[:80], 1.5),
    "γ = 8": definitions.burr(200, seed=2, gamma=8),
    "outlier": np.append(BURR[:40], 1e150),
    "wide": 10 ** np.random.default_rng(4).uniform(-200, 200, 40),
}
# A change of unit would round these away, or push them out of float64.
EXTREME = {
    "narrow": 1 + BURR[:40] * 1e-13,
    "subnormal": BURR[:40] * 2.0**-1000 * 2.0**-50,
    "huge": BURR[:40] / BURR[:40].max() * 1e307,
    "all of float64": np.array([1e307, 1e200, 1e10, 5, 2, 1, 1e-200, 5e-324, 0, -1e307]),
}
SAMPLES = ORDINARY | AWKWARD | EXTREME
FLAGS = np.random.default_rng(5).random(200) < 0.2

TUNED = (
    Spacings(1.37),
    Spacings(400),
    Excesses(2, 1.5),
    Excesses(1, 0.3),
    Excesses(19.5, 12),
    CorrectedHill(-0.7),
    CorrectedHill("goegebeur"),
    MeanOfOrder(-2),
    Jackknife(-0.4),
    EPD(-2.5),
    PORT(),
    PORT("pickands", 0.5),
    PORT("censored_hill", 0),
)
TUNED_RHO = (
    evt.RhoEstimator.spacings(tau=3.3, theta=0.4, delta=0.7),
    evt.RhoEstimator.excesses(tau=1.5, alpha=1.3, theta=0.3, delta=0),
)
PATHS = {
    f"{path.__name__} {estimator}": partial(path, estimator=estimator)
    for path, estimators in (
        (evt.gamma_path, (*ESTIMATORS, *TUNED)),
        (evt.scale_path, (*ESTIMATORS, *TUNED)),
        (evt.rho_path, (*PRESETS, *TUNED_RHO)),
    )
    for estimator in estimators
}


@pytest.fixture(autouse=True)
def no_warning_escapes():
    """NumPy ignores underflow by default, but a user may have asked to hear of it."""
    with warnings.catch_warnings(), np.errstate(all="warn"):
        warnings.simplefilter("error")
        yield


def shuffled(x):
    return np.random.default_rng(0).permutation(x)


def columns(path):
    """The estimate with its band, and the reasons, as a user's table has them."""
    frame = path.to_frame()
    assert list(frame) == ["k", "estimate", "lower", "upper", "reason"]
    return frame.to_numpy()[:, 1:4].astype(float), frame.reason.to_numpy()


def assert_close(found, expected, rtol, name, unit=1.0):
    """Beyond 10^±200 a number may leave float64 in another unit, so it need only stay beyond."""
    with np.errstate(all="ignore"):
        pair = np.clip([np.divide(found, unit), expected], -1e200, 1e200)
        assert_allclose(*pair, rtol=rtol, atol=1e-200, err_msg=name)


@pytest.mark.parametrize("path", PATHS.values(), ids=PATHS)
class TestEveryPath:
    def test_nan_is_exactly_where_there_is_a_reason(self, path):
        for name, x in SAMPLES.items():
            whole = path(x)
            numbers, reasons = columns(whole)
            estimate, lower, upper = numbers.T
            assert whole.k.tolist() == list(range(1, x.size)), name
            assert_array_equal(np.isnan(estimate), reasons != "ok", name)
            assert not np.isinf(estimate).any(), name
            assert path.func is not evt.scale_path or not (estimate <= 0).any(), name
            assert_array_equal(np.isnan(lower), np.isnan(upper), name)
            assert np.isnan(upper[reasons != "ok"]).all(), name
            assert not ((lower > estimate) | (upper < estimate)).any(), name

    def test_order_does_not_matter(self, path):
        for name, x in ORDINARY.items():
            assert path(shuffled(x)).to_frame().equals(path(x).to_frame()), name

    def test_only_the_scale_has_a_unit(self, path):
        answered = 0
        for name, x in ORDINARY.items():
            expected, reasons = columns(path(x))
            answered += np.count_nonzero(reasons == "ok")
            for unit in UNITS:
                found, why = columns(path(x * unit))
                assert_array_equal(why, reasons, name)
                size = unit if path.func is evt.scale_path else 1
                assert_close(found, expected, 1e-7, name, size)
        assert answered

    def test_any_grid_or_either_end_is_part_of_the_whole_path(self, path):
        for name in (*ORDINARY, "n = 2", "n = 5", "capped"):
            x = SAMPLES[name]
            expected, reasons = columns(path(x))
            some = np.random.default_rng(x.size).integers(1, x.size, 6).tolist()
            for k in ([1], [x.size - 1], [x.size - 1, *some, 1, some[0]]):
                part, at = path(x, k=k), np.subtract(k, 1)
                found, why = columns(part)
                assert part.k.tolist() == k
                assert_array_equal(why, reasons[at], name)
                assert_close(found, expected[at], 1e-9, name)

    def test_flags_travel_with_their_values(self, path):
        x = ORDINARY["ties"]
        expected = path(evt.Sample(x, FLAGS)).to_frame()
        assert path(evt.Sample(shuffled(x), shuffled(FLAGS))).to_frame().equals(expected)
        assert_array_equal(expected.estimate.isna(), expected.reason != "ok")

    def test_a_result_is_read_only_and_can_be_pickled(self, path):
        sample = evt.Sample(ORDINARY["zeros and negatives"])
        first = path(sample)
        copy = pickle.loads(pickle.dumps(first))
        with pytest.raises(ValueError, match="read-only"):
            first.estimate[:] = 0
        assert copy.to_frame().equals(path(sample).to_frame())


def ks(x):
    """Both ends of k, and a level between them."""
    return sorted({1, max(x.size // 3, 1), x.size - 1})


def ends(estimate):
    return np.array([estimate.value, estimate.lower, estimate.upper])


def attempt(call, *arguments, **options):
    """The result, or None for a refusal in a sentence."""
    try:
        return call(*arguments, **options)
    except evt.InputError as error:
        refusal = str(error)
    assert refusal.endswith(".")
    return None


def measures(fit):
    """Each answer of a fit, with the power of the data's unit that it carries."""
    p = fit.share / 50
    x = fit.threshold + abs(fit.threshold)
    return [
        (fit.gamma, 0),
        (fit.quantile(fit.share), 1),
        (fit.quantile(p), 1),
        (fit.return_level(1 / p, years=fit.sample.n), 1),
        (fit.expected_shortfall(p), 1),
        (fit.probability(x), 0),
        (fit.layer(x, abs(fit.threshold) or float(fit.sample.descending[0])), 1),
        (fit.layer(x, math.inf), 1),
    ]


def fitted(method, x, k):
    return attempt(evt.fit_tail, x, None if method in ("automatic", "heavy") else k, method=method)


@pytest.mark.parametrize("method", METHODS)
class TestEveryFit:
    def test_it_answers_within_its_interval_or_refuses(self, method):
        fits = [(name, fitted(method, x, k)) for name, x in SAMPLES.items() for k in ks(x)]
        fits = [(name, fit) for name, fit in fits if fit]
        assert len(fits) >= 10
        for name, fit in fits:
            far = fit.quantile(1e-300), fit.probability(1e307), fit.layer(1e307, 1e307)
            for found in (*(answer for answer, _ in measures(fit)), *far):
                assert found.lower <= found.value <= found.upper or (
                    found.value == math.inf and found.note
                ), (name, found)
            assert all(finding.message for finding in fit.findings)

    @pytest.mark.parametrize("name", ORDINARY)
    def test_order_and_units_do_not_matter(self, method, name):
        x = ORDINARY[name]
        expected = measures(fitted(method, x, 60))
        for unit in UNITS:
            found = measures(fitted(method, shuffled(x) * unit, 60))
            for (answer, power), (same, _) in zip(found, expected, strict=True):
                assert_close(ends(answer), ends(same), 1e-6, name, unit**power)
                assert bool(answer.note) == bool(same.note)


@pytest.mark.parametrize("rule", RULES)
class TestEveryRule:
    def test_it_gives_a_level_or_else_a_reason(self, rule):
        for name, x in SAMPLES.items():
            choice = evt.choose_k(x, rule)
            assert (choice.k is None) == bool(choice.reason), name
            assert choice.k is None or 1 <= choice.k < np.count_nonzero(x > 0), name

    def test_order_and_units_do_not_matter(self, rule):
        for name, x in ORDINARY.items():
            found = [evt.choose_k(shuffled(x) * unit, rule) for unit in UNITS]
            assert found == [evt.choose_k(x, rule)] * 2, name


@pytest.mark.parametrize("name", SAMPLES)
class TestOtherCalls:
    @pytest.mark.parametrize("weights", WEIGHTS)
    def test_pot_fit(self, name, weights):
        x = abs(SAMPLES[name])
        fit = evt.pot_fit(x, weights)
        assert fit.note or np.isfinite([fit.gamma, fit.sigma, *fit.bias(-1)]).all()
        assert fit.note or not np.isnan(fit.covariance).any()
        for unit in UNITS * (name not in EXTREME):
            other = evt.pot_fit(shuffled(x) * unit, weights)
            assert other.gamma == pytest.approx(fit.gamma, rel=1e-9, nan_ok=True)
            assert_close(other.sigma, fit.sigma, 1e-9, name, unit)
            assert bool(other.note) == bool(fit.note)

    @pytest.mark.parametrize("estimator", ["ppwm", "gppwm"])
    def test_whole_sample_pwm(self, name, estimator):
        x = SAMPLES[name]
        fit = evt.whole_sample_pwm(x, estimator)
        assert bool(fit.note) == np.isnan([ends(fit.gamma), ends(fit.scale)]).any()
        assert np.isfinite(fit.moments(1)).all()
        for unit in UNITS * (name not in EXTREME):
            other = evt.whole_sample_pwm(shuffled(x) * unit, estimator)
            assert_close(ends(other.gamma), ends(fit.gamma), 1e-9, name)
            assert_close(ends(other.scale), ends(fit.scale), 1e-9, name, unit)
            assert_close(other.moments(1), fit.moments(1), 1e-9, name, unit)

    def test_tail_tests(self, name):
        x = SAMPLES[name]
        for k in ks(x):
            tests = evt.tail_tests(x, k)
            for test in tests:
                assert math.isnan(test.statistic) == math.isnan(test.p_value)
                assert test.note if math.isnan(test.p_value) else 0 <= test.p_value <= 1
            for unit in UNITS * (name not in EXTREME):
                found = [astuple(test)[1:3] for test in evt.tail_tests(shuffled(x) * unit, k)]
                assert_close(found, [astuple(test)[1:3] for test in tests], 1e-7, name)

    def test_extremal_index(self, name):
        x = SAMPLES[name]
        for k in ks(x):
            found = attempt(evt.extremal_index, x, k)
            assert (found is None) == (np.count_nonzero(x > np.sort(x)[-k - 1]) < 2)
            if found:
                assert 0 < found.value <= 1
                assert found.note or 0 < found.lower <= found.value <= found.upper <= 1
                # Order matters here, but not the direction of time.
                assert evt.extremal_index(x[::-1], k).value == found.value
                for unit in UNITS * (name not in EXTREME):
                    assert_array_equal(ends(evt.extremal_index(x * unit, k)), ends(found))

    def test_check(self, name):
        x = SAMPLES[name]
        for k in (None, *ks(x)):
            findings = evt.check(x, k)
            assert all(finding.message.endswith(".") for finding in findings)
            for unit in UNITS * (name not in EXTREME):
                assert [f.code for f in evt.check(x * unit, k)] == [f.code for f in findings]


def test_formulas_are_quiet_where_a_term_underflows():
    assert evt.parents.Weibull().sf(1e5) == evt.parents.Burr().sf(1e300) == 0
    assert evt.parents.Burr(5, -0.05).sample(9999, seed=1).n == 9999
    assert evt.functional_bias(1e300, gamma=0.01, rho=-1) == 0
    assert evt.gamma_asymptotics("hill", 2, rho=-500).amse(n=10**6, k=5) == pytest.approx(0.8)
    study = evt.monte_carlo(evt.parents.Burr(8), 100, replications=50, target="scale", seed=1)
    assert not study.to_frame().empty
