"""The rules for k."""

import classical_definitions as literal
import definitions
import numpy as np
import pytest

import evtcore as evt
from evtcore.rules import bootstrap, distances
from evtcore.rules.base import Search
from evtcore.rules.choose import RULES, choose_k

SAMPLES = [
    *(definitions.burr(n, seed, rho=-0.7) for seed, n in enumerate((25, 60, 151, 300, 302, 700))),
    definitions.burr(400, 7, gamma=0.05),
    definitions.burr(400, 8).round(1),
    np.random.default_rng(9).standard_t(3, 800),
    np.random.default_rng(10).random(300) ** -2,
]


@pytest.mark.parametrize(
    "rule", ["drees_kaufmann", "guillou_hall", "ks", "stability", "quantile_distance"]
)
def test_a_rule_follows_its_definition(rule):
    found = [choose_k(x, rule) for x in SAMPLES]
    assert [choice.k for choice in found] == [getattr(literal, rule)(x) for x in SAMPLES]
    assert sum(choice.k is not None for choice in found) >= 5
    assert not any(choice.note for choice in found)


def test_the_plug_in_follows_its_definition():
    for x in SAMPLES:
        rho, beta, _ = evt.estimators.CorrectedHill().correction(evt.Sample(x))
        assert choose_k(x, "amse").k == literal.amse(np.sum(x > 0), rho, beta)


def test_the_bootstrap_follows_its_definition():
    cases = [(SAMPLES[i], seed) for seed, i in enumerate((0, 2, 3, 7, 8))]
    found = [choose_k(x, "double_bootstrap", seed=seed).k for x, seed in cases]
    assert found == [literal.double_bootstrap(x, seed) for x, seed in cases]
    assert any(found)


def test_thinned_draws_have_the_criterion_of_whole_ones():
    depth, size = Search(evt.Sample(definitions.burr(12_000, 1)), 0, print).depth, 8_000
    rng, k = np.random.default_rng(0), bootstrap.thinned_ks(7_900)
    thinned = np.vstack([*bootstrap.thinned_draws(depth, size, k, rng)])
    whole = np.vstack([*bootstrap.whole_draws(depth, size, np.arange(1, 7_901), rng)])[:, k - 1]
    error = np.sqrt((thinned.var(axis=0) + whole.var(axis=0)) / bootstrap.DRAWS)
    assert (abs(thinned.mean(axis=0) - whole.mean(axis=0)) < 4.5 * error).all()
    assert k[:200].tolist() == list(range(1, 201))


def test_a_large_sample_is_thinned_and_says_so(monkeypatch):
    sample, found = evt.Sample(definitions.burr(60_000, 2)), {}
    for rule in RULES:
        shares = []
        found[rule] = choose_k(sample, rule, progress=shares.append)
        assert shares == sorted(shares)
        assert (shares[0] >= 0, shares[-1]) == (True, 1)
    assert {rule for rule in RULES if found[rule].note} == {"ks", "double_bootstrap"}
    monkeypatch.setattr(distances, "EXACT_LIMIT", sample.n)
    assert found["ks"].k == pytest.approx(choose_k(sample, "ks").k, rel=0.05)


def test_a_search_that_runs_out_says_so(monkeypatch):
    monkeypatch.setattr(distances, "_PASSES", 0.01)
    choice = choose_k(definitions.burr(20_000, 2), "ks")
    assert choice.k
    assert "ended early" in choice.note


@pytest.mark.parametrize("rule", RULES)
class TestEveryRule:
    def test_it_sees_only_the_positive_values_in_any_order_and_unit(self, rule):
        x = SAMPLES[5]
        assert choose_k([0, -3, *x[::-1] * 2.0**900, 0], rule) == choose_k(x, rule)

    def test_it_gives_a_level_or_a_reason(self, rule):
        tiny = [definitions.burr(n, n) for n in range(2, 27)]
        for x in (*literal.AWKWARD.values(), *tiny):
            choice = choose_k(x, rule)
            if choice.k is None:
                assert choice.reason.endswith(".")
            else:
                assert (type(choice.k), choice.reason) == (int, "")
                assert evt.gamma_path(x, k=choice.k).estimate[0] > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rule": "eyeball"}, "one of amse"),
        ({"rule": ["ks"]}, "not a rule"),
        ({"rule": "ks", "seed": -1}, "whole number"),
        ({"rule": "ks", "seed": 0.5}, "whole number"),
        ({"rule": "ks", "progress": True}, "function"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(evt.InputError, match=message):
        choose_k(SAMPLES[0], **arguments)
