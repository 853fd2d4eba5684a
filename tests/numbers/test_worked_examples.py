"""The cases that users bring, with answers worked out apart from this library."""

import io
import math

import numpy as np
import pytest

import evtcore as evt
from benchmarks import checks
from evtcore import remedies
from evtcore.clusters import cluster_peaks


def grid(n, gamma):
    return ((n + 1) / np.arange(1, n + 1)) ** gamma


def shuffled(*parts):
    x = np.concatenate(parts)
    return x[np.random.RandomState(1).permutation(len(x))]


def codes(sample, k=None):
    return [finding.code for finding in evt.check(sample, k)]


def answer(sample, k=100):
    fit = evt.fit_tail(sample, k)
    return fit.gamma.value, fit.quantile(0.001).value


def near(*values):
    return pytest.approx(values if len(values) > 1 else values[0], rel=1e-6)


def text(*cells):
    return io.StringIO("\n".join(map(str, cells)))


G = grid(1000, 0.5)
B = shuffled(G)
C1 = near(0.4888634, 29.90771)
SHARES = np.arange(1, 1001) / 1001
RETURNS = shuffled(0.015 * grid(500, 0.25), -0.01 * grid(500, 0.5))


@pytest.mark.parametrize(
    ("values", "k", "gamma", "quantile"),
    [
        pytest.param(B, 100, 0.4888634, 29.90771, id="C1"),
        pytest.param(G, 100, 0.4888634, 29.90771, id="C2 falling"),
        pytest.param(G[::-1], 100, 0.4888634, 29.90771, id="C2 rising"),
        pytest.param(1e9 * B, 100, 0.4888634, 2.990771e10, id="C3 large"),
        pytest.param(1e-9 * B, 100, 0.4888634, 2.990771e-8, id="C3 small"),
        pytest.param((1000 * B).round(2), 100, 0.4888624, 29907.60, id="C4"),
        pytest.param(shuffled(grid(1000, 1.5)), 100, 1.466590, 26751.57, id="C5"),
        pytest.param(shuffled((-np.log1p(-SHARES)) ** -0.5), 100, 0.5022368, 30.98021, id="C6"),
        pytest.param([*(400 * B).round(2), 999, 9999], 100, 0.5045607, None, id="C7"),
        pytest.param(shuffled(grid(200, 0.5)), 40, 0.4777780, 27.83477, id="C8"),
    ],
)
def test_clean_data_get_no_finding(values, k, gamma, quantile):
    found = answer(values, k)
    assert found == near(gamma, quantile or found[1])
    assert codes(values) == codes(values, k) == []
    assert evt.read_sample(text("x", *np.array(values).tolist())).findings == []


def test_c5_has_an_infinite_mean():
    fit = evt.fit_tail(shuffled(grid(1000, 1.5)), 100)
    assert fit.expected_shortfall(0.001).value == fit.layer(1e4, math.inf).value == math.inf


def test_f1_zeros_count_in_n():
    values = shuffled(G, np.zeros(3000))
    assert (codes(values), answer(values)) == (["non_positive"], near(0.4888634, 15.18651))


def test_f2_negative_values_end_the_path():
    values = shuffled(G, -grid(250, 0.25))
    assert (codes(values), answer(values)) == (["non_positive"], near(0.4888634, 26.81682))
    assert np.isnan(evt.gamma_path(values, k=1000).estimate[0])
    with pytest.raises(evt.InputError, match="zero or negative; lower k"):
        evt.fit_tail(values, 1000)


def test_f3_a_limit_is_found_and_marked():
    sample = evt.Sample(np.minimum(B, 5))
    (finding,) = evt.check(sample)
    marked = remedies.with_limit(sample, finding.value)
    assert (finding.code, answer(sample)) == ("capped", near(0.3024908, 12.67763))
    assert (codes(marked), answer(marked)) == ([], near(0.5041513, 32.08921))
    for capped, why in ((sample, "past the ties"), (marked, "censored; raise k")):
        with pytest.raises(evt.InputError, match=why):
            evt.fit_tail(capped, 30)


def test_f4_ties_make_hill_jump():
    (finding,) = evt.check(np.floor(B), 100)
    assert (finding.code, "Hill jumps from" in finding.message) == ("ties", True)
    path = evt.gamma_path(np.floor(B), k=[100, 110, 111])
    assert path.estimate == near(0.4286022, 0.3896384, 0.7915933)
    assert "ties" in [f.code for f in evt.fit_tail(np.floor(B), 100).findings]


@pytest.mark.parametrize(
    ("values", "code", "untouched"),
    [
        pytest.param(np.append(B, 1955.296), "total_row", (0.5481533, 39.47168), id="F5"),
        pytest.param(shuffled(G, [99999] * 5), "missing_code", (0.9810257, 294.4475), id="F6"),
        pytest.param(shuffled(G, [-9999] * 50), "missing_code", (0.4888634, 29.20280), id="F7"),
    ],
)
def test_a_file_loses_what_an_array_is_only_warned_about(values, code, untouched):
    assert (codes(values), answer(values)) == ([code], near(*untouched))
    reading = evt.read_sample(text("x", *values.tolist()))
    assert ([f.code for f in reading.findings], answer(reading.sample)) == ([code], C1)
    assert len(reading.left_out) == values.size - 1000
    kept = evt.read_sample(text("x", *values.tolist()), keep=[code])
    assert answer(kept.sample) == near(*untouched)


def test_f8_floods_that_last_four_days():
    peaks = shuffled(grid(250, 0.5))
    values = np.outer(peaks, [1, 0.9, 0.8, 0.7]).ravel()
    (finding,) = evt.check(values)
    assert (finding.code, "only 33 unbroken runs" in finding.message) == ("clustered", True)
    assert (answer(values)[0], answer(peaks, 25)[0]) == near(0.4595530, 0.4689762)
    kept = cluster_peaks(evt.Sample(values), 100, run_length=1).sample
    assert (kept.n, set(kept.values) <= set(peaks)) == (33, True)
    assert evt.extremal_index(values, 100).upper < 0.6 < evt.extremal_index(B, 100).lower


def test_f9_a_tiny_sample():
    fit = evt.fit_tail(shuffled(grid(12, 0.5)), 5)
    assert (fit.gamma.value, [f.code for f in fit.findings]) == (near(0.4171306), ["tiny_sample"])


@pytest.mark.parametrize(
    ("values", "moment", "hill"),
    [
        pytest.param(shuffled(-np.log(SHARES)), -0.006887558, 0.3214578, id="F10"),
        pytest.param(shuffled(SHARES), -1.032381, 0.05413187, id="F11"),
    ],
)
def test_light_tails(values, moment, hill):
    assert codes(values) == ["not_heavy"]
    assert (evt.gamma_path(values, "moment", k=100).estimate[0], answer(values)[0]) == near(
        moment, hill
    )


def test_f12_prices_become_losses_in_the_order_of_their_dates():
    prices = 100 * np.exp(np.append(0, np.cumsum(RETURNS)))
    assert (codes(prices), answer(prices, 50)[0]) == (["looks_like_prices"], near(0.09359168))
    days = np.datetime64("2020-01-01") + np.arange(1001)
    for sample in (evt.Sample(prices), evt.Sample(prices[::-1], dates=days[::-1])):
        losses = remedies.losses(sample)
        assert (losses.n, answer(losses, 50)) == (1000, near(0.4811351, 0.2058581))


def test_f13_cells_that_are_no_numbers():
    reading = evt.read_sample(text("x", *B.tolist(), "n/a", "#DIV/0!", "pending"))
    assert ([f.code for f in reading.findings], answer(reading.sample)) == (["skipped_cells"], C1)
    assert [(cell.row, cell.text) for cell in reading.left_out] == [
        (1002, "n/a"),
        (1003, "#DIV/0!"),
        (1004, "pending"),
    ]


def test_u1_per_observation_is_not_per_year():
    fit = evt.fit_tail(B, 100)
    assert (fit.quantile(1 / 200).value, fit.return_level(200, years=10).value) == near(
        13.61703, 129.3627
    )
    dry = evt.fit_tail(shuffled(G, np.zeros(3000)), 100)
    assert dry.return_level(200, years=10).value == near(129.3627)
    with pytest.raises(evt.InputError, match="per observation"):
        fit.return_level(200)


def test_u3_the_three_tails_of_returns():
    sample = evt.Sample(RETURNS)
    assert answer(remedies.left_tail(sample), 50) == near(0.4811351, 0.2058581)
    assert (answer(sample, 50)[0], answer(remedies.both_tails(sample), 50)[0]) == near(
        0.2405676, 0.4037253
    )


def test_u4_counts_are_asked_about():
    rows = [f"{v:g},{c}" for v, c in zip(*np.unique(np.floor(B), return_counts=True), strict=True)]
    with pytest.raises(evt.AmbiguousInput):
        evt.read_sample(text("value,count", *rows))
    sample = evt.read_sample(text("value,count", *rows), counts="count").sample
    assert (sample.n, sample.values.sum(), answer(sample, 10)[0]) == (1000, 1601, near(0.4676131))
    assert answer(evt.read_sample(text("value,count", *rows), counts=False).sample, 10)[0] == near(
        0.6765461
    )


@pytest.mark.parametrize(
    ("call", "cure"),
    [
        (lambda: evt.fit_tail(B, 0), "from 1 to n − 1 = 999"),
        (lambda: evt.fit_tail(B, 1000), "from 1 to n − 1 = 999"),
        (lambda: evt.check(B, [5, 6]), "one whole number"),
        (lambda: evt.fit_tail([7] * 100, 10), "give data whose values differ"),
        (lambda: evt.read_sample(text("id,x", "a,", "b,")), "number"),
        (lambda: evt.check([1, math.nan, 3]), "NaN"),
    ],
)
def test_u7_bad_input_gets_a_sentence(call, cure):
    with pytest.raises(evt.InputError, match=cure):
        call()


def test_clean_samples_seldom_get_a_finding():
    assert checks.rate(checks.clean, None, 200, seed=7) <= 5


@pytest.mark.parametrize("code", checks.FAULTS)
def test_each_fault_is_nearly_always_found(code):
    assert checks.rate(checks.FAULTS[code], code, 100, seed=7) >= 90


@pytest.mark.parametrize("seed", range(5))
def test_no_awkward_sample_breaks_the_checks(seed):
    random = np.random.default_rng(seed)
    pool = [0, 1, 1, 2, -1, 5e-324, 1e308, -1e308, 9999, -9999, 0.5, 3.25]
    for _ in range(150):
        size = int(random.choice([2, 3, 7, 35, 60, 400]))
        values = random.choice(random.choice(pool, random.integers(1, 6)), size)
        flags = random.random(size) < 0.3 if random.random() < 0.3 else None
        for finding in evt.check(evt.Sample(values, flags), int(random.integers(1, size))):
            assert finding.message.endswith(".")
            assert "nan" not in finding.message
