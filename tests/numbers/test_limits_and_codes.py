"""Limits, common codes for a missing value, and prices that are not all positive."""

import numpy as np
import pytest
from definitions import SHARED

import evtcore as evt
from benchmarks import checks
from evtcore import remedies

RANDOM = np.random.RandomState(4)
CLAIMS = np.round(1_000 * RANDOM.random_sample(1_000) ** -0.7, 2)
WAVES = np.round(0.3 + RANDOM.weibull(1.5, 600), 2)
PRICES = np.round(40 * np.exp(RANDOM.normal(0, 0.015, 400).cumsum()), 2)
REAL = SHARED / "real" / "sets.npz"


def found(values, code):
    return [finding for finding in evt.check(values) if finding.code == code]


def limits(values):
    return [finding.value for finding in found(values, "capped")]


def book(*caps):
    """The claims under policies that take these limits in turn."""
    return np.minimum(CLAIMS, np.resize(caps, CLAIMS.size))


def read(values, **arguments):
    return evt.read_sample("\n".join(["x", *map(str, values.tolist())]).encode(), **arguments)


@pytest.mark.parametrize("above", [[8_400], [8_000.01], [250_000], [8_100, 9_300, 12_000]])
def test_a_limit_is_found_below_a_few_claims(above):
    (finding,) = found(np.append(book(8_000), above), "capped")
    assert finding.value == 8_000
    assert f"{np.sum(CLAIMS >= 8_000)} values equal 8,000, with {len(above)} " in finding.message


def test_a_limit_on_whole_readings_is_found_below_a_spike():
    degrees = np.round(np.random.RandomState(1).normal(70, 10, 2_000))
    assert limits(np.append(degrees.clip(max=84), 90)) == [84]
    assert limits(degrees) == []


@pytest.mark.parametrize("caps", [(10_000, 5_000), (9_750, 4_750), (12_000, 6_000, 3_000)])
def test_each_limit_is_found_until_it_is_marked(caps):
    paid = book(*caps)
    assert limits(paid) == list(caps)
    assert limits(remedies.with_limit(paid, caps[0])) == list(caps[1:])
    assert limits(remedies.with_limit(paid, caps[-1])) == list(caps[:-1])
    assert evt.check(remedies.with_limit(paid, caps)) == []


@pytest.mark.parametrize("method", [{}, {"method": "heavy"}])
def test_a_fit_treats_the_limits_that_it_finds_as_if_they_were_marked(method):
    paid = np.append(book(10_000, 5_000), 10_500)
    plain = evt.fit_tail(paid, **method)
    marked = evt.fit_tail(evt.Sample(paid, censored=np.isin(paid, [5_000, 10_000])), **method)
    assert [f.value for f in plain.findings if f.code == "limit_assumed"] == [10_000, 5_000]
    level = plain.quantile(0.001)
    assert level.value == pytest.approx(marked.quantile(0.001).value)
    assert level.lower < 1_000 * 0.001**-0.7 < level.upper


def test_a_flat_rate_is_no_limit_and_a_low_limit_is_one():
    assert limits(np.append(book(8_000), [1_800] * 300)) == [8_000]
    assert limits(book(8_000, 1_800)) == [8_000, 1_800]


def test_a_limit_on_part_of_the_book_is_offered_and_not_assumed():
    paid = book(6_000, np.inf, np.inf)
    assert limits(paid) == []
    (finding,) = found(paid, "ties")
    assert finding.value == 6_000
    assert "mark it" in finding.message
    assert evt.check(remedies.with_limit(paid, 6_000)) == []
    assert [f.value for f in found(np.ceil(CLAIMS / 1_000), "ties")] == [None]


@pytest.mark.parametrize("make", [checks.heaped, checks.ties])
def test_round_sums_are_seldom_taken_for_limits(make):
    random = np.random.default_rng(8)
    assert sum(bool(limits(make(random))) for _ in range(20)) <= 1


def test_any_value_can_be_marked_as_a_limit_and_earlier_flags_stay():
    sample = evt.Sample([5, 7, 9, 7, 12], censored=[True, False, False, False, False])
    assert remedies.with_limit(sample, [7, 9]).censored.tolist() == [True] * 4 + [False]


@pytest.mark.parametrize(
    ("limit", "words"),
    [([], "No limit"), ([7, 8.9], "8.9, and the nearest is 9"), ([7, np.nan], "The limit")],
)
def test_a_wrong_limit_is_refused(limit, words):
    with pytest.raises(evt.InputError, match=words):
        remedies.with_limit([5, 7, 9], limit)


@pytest.mark.parametrize("code", [99, 99.9, 99.99, 999.999, -9.99, -99.999, 1e36])
@pytest.mark.parametrize("times", [3, 5_000])
def test_a_code_is_left_out_however_common_it_is(code, times):
    reading = read(np.append(WAVES, [code] * times))
    assert reading.sample.values.tolist() == WAVES.tolist()
    assert "missing_code" in [finding.code for finding in reading.findings]


def test_two_codes_are_left_out_and_can_be_put_back():
    values = np.append(WAVES, [99, 999] * 700)
    assert read(values).sample.n == WAVES.size
    assert read(values, keep=["missing_code"]).sample.n == values.size


def test_a_code_is_known_in_single_precision():
    values = np.append(WAVES, [99.9] * 900).astype(np.float32)
    assert [f.value for f in found(values, "missing_code")] == [pytest.approx(99.9)]


def test_a_common_code_is_left_out_just_above_the_readings():
    rain = np.round(WAVES * 88 / WAVES.max(), 1)
    assert read(np.append(rain, [99.99] * 400)).sample.n == rain.size


@pytest.mark.parametrize(
    "values",
    [
        np.round(CLAIMS / 50, 2).clip(max=99),
        np.round(CLAIMS / 5).clip(max=999),
        np.tile([9.99, 19.99, 29.99, 99.99], 50),
        np.tile([5, 10, 20, 99], 50),
    ],
    ids=["limit of 99", "limit of 999", "price tags", "tariff"],
)
def test_true_nines_are_kept(values):
    assert read(values).sample.n == values.size


def test_a_pressure_of_999_is_no_code():
    pressures = np.round(np.random.RandomState(2).normal(1_003, 8, 3_000))
    assert np.sum(pressures == 999) > 100
    assert found(pressures, "missing_code") == []


@pytest.mark.parametrize("odd", [[-37.63], [0], [0, -2.5, 0]])
def test_prices_with_a_few_of_zero_or_less_lead_on_to_the_losses(odd):
    prices = np.insert(PRICES, 200, odd)
    (finding,) = evt.check(prices)
    assert finding.code == "looks_like_prices"
    assert f"leave out the {len(odd)} price" in finding.message
    with pytest.raises(evt.InputError, match=f"leave out the {len(odd)} price"):
        remedies.losses(prices)
    losses = remedies.losses(remedies.without(prices, odd))
    assert losses.values == pytest.approx(-np.log(PRICES[1:] / PRICES[:-1]))


def test_a_walk_that_is_often_negative_is_no_price():
    assert found(PRICES - np.median(PRICES), "looks_like_prices") == []


@pytest.mark.skipif(not REAL.exists(), reason="needs ../shared/real")
def test_real_data_have_no_limits_or_codes_and_their_flat_rates_are_no_limits():
    sets = np.load(REAL)
    for name, values in sets.items():
        codes = {finding.code for finding in evt.check(values)}
        assert not codes & {"capped", "missing_code", "looks_like_prices"}, name
    assert limits(sets["french_mtpl"].clip(max=5_000)) == [5_000]
