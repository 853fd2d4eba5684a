"""Equal γ in groups and change in time, against their definitions and the reference values."""

import math
import pickle

import definitions
import numpy as np
import pandas as pd
import pytest
from definitions import SHARED, needs_shared
from scipy import stats

import evtcore as evt

RANDOM = np.random.default_rng(5)
NORMALS = RANDOM.multivariate_normal(np.zeros(3), 0.7 + 0.3 * np.eye(3), 900)
COLUMNS = dict(zip("abc", (stats.norm.sf(NORMALS) ** [-0.5, -0.6, -0.5]).T, strict=True))


def hill(x, k):
    top = np.sort(x)[::-1]
    return np.log(top[:k] / top[k]).mean(), top[k]


def factor(x, k):
    block = np.arange(x.size) * (m := max(10, int(math.sqrt(x.size) / 2))) // x.size
    large, share = x > hill(x, k)[1], np.bincount(block) / x.size
    scatter = ((np.bincount(block, large) - large.sum() * share) ** 2).sum()
    return max(1, scatter / ((1 - share @ share) * large.sum() * (1 - large.mean()))), m


def by_definition(samples, k, paired, dependent):
    """The p-value, and the ends of the interval for the first γ less the second."""
    n = sum(map(len, samples))
    ks = np.array([math.floor(k * len(x) / n + 0.5) for x in samples])
    h, u = np.array([hill(x, own) for x, own in zip(samples, ks, strict=True)]).T
    d, m = np.array([factor(x, own) for x, own in zip(samples, ks, strict=True)]).T
    d, r = d if dependent else np.ones(h.size), np.eye(h.size)
    if paired:
        psi = np.where((x := np.array(samples).T) > u, np.log(x / u) / h - 1, 0)
        r = psi.T @ psi / np.sqrt(np.outer(*[(psi**2).sum(axis=0)] * 2))
    a, error = np.diff(np.eye(h.size), axis=0), np.sqrt(d / ks)
    t = a @ np.log(h) @ np.linalg.inv(a @ (r * np.outer(error, error)) @ a.T) @ a @ np.log(h)
    law = stats.f(len(a), m.min() - 1, scale=len(a)) if dependent else stats.chi2(len(a))
    w = error * (stats.t(m - 1) if dependent else stats.norm).ppf(0.975)
    low, high = h - h * np.exp(-w), h * np.exp(w) - h

    def f(x, y):
        return math.sqrt(x * x + y * y - 2 * r[0, 1] * x * y)

    return law.sf(t), h[0] - h[1] - f(low[0], high[1]), h[0] - h[1] + f(high[0], low[1])


@pytest.mark.parametrize("dependent", [False, True])
@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("digits", [1, 12])
def test_the_test_and_the_difference_follow_their_definitions(paired, dependent, digits):
    sizes = [900] * 3 if paired else [900, 410, 650]
    samples = {g: x[:n].round(digits) for (g, x), n in zip(COLUMNS.items(), sizes, strict=True)}
    found = evt.compare_tails(samples, 311, paired=paired, dependent=dependent)
    expected = by_definition([*samples.values()], 311, paired, dependent)
    assert (found.p_value, found.difference.lower, found.difference.upper) == pytest.approx(
        expected
    )


def test_neither_the_unit_nor_the_order_of_the_groups_matters():
    other = {g: COLUMNS[g] * unit for g, unit in zip("cab", (1e-200, 3, 1e200), strict=True)}
    p_values = [evt.compare_tails(x, 300, paired=True).p_value for x in (COLUMNS, other)]
    assert p_values[0] == pytest.approx(p_values[1])


def test_paired_columns_keep_their_common_rows():
    table = pd.DataFrame(COLUMNS, pd.date_range("2001-01-01", periods=900))
    table.iloc[:50, 0] = table.iloc[700:720, 1] = np.nan
    expected = evt.compare_tails(table.dropna(), 300, paired=True).p_value
    dated = {g: evt.Sample(x.dropna()[::-1]) for g, x in table.items()}
    for samples in (table, dated, {g: x.to_numpy() for g, x in table.items()}):
        found = evt.compare_tails(samples, 300, paired=True)
        assert found.p_value == pytest.approx(expected)
        assert "830 rows" in found.note


@pytest.mark.parametrize(
    ("other", "words"),
    [(COLUMNS["b"][:40], "needs 10"), (-COLUMNS["b"], "not above 0"), (np.ones(900), "all equal")],
)
def test_a_group_without_an_estimate_is_named_and_the_rest_are_estimated(other, words):
    found = evt.compare_tails({"a": COLUMNS["a"], "<b>": other}, 200)
    assert math.isnan(found.p_value)
    assert words in found.note
    assert np.isnan(found.to_frame().gamma).tolist() == [False, True]
    assert "<b>" not in found._repr_html_()
    assert all(found.plot(kind).data for kind in ("gamma", "scale", "rho", "test"))


def test_copies_have_no_paired_test():
    found = evt.compare_tails({1: COLUMNS["a"], 2: 2 * COLUMNS["a"]}, 200, paired=True)
    assert math.isnan(found.p_value)
    assert "copies" in found.note


@pytest.mark.parametrize(
    ("samples", "options", "words"),
    [
        ({"a": COLUMNS["a"]}, {}, "at least two groups"),
        ([COLUMNS["a"], COLUMNS["b"]], {}, "give a dict"),
        ({"a": COLUMNS["a"], "b": [1]}, {}, "group “b”"),
        ({"a": COLUMNS["a"], "b": ["x"] * 900}, {"paired": True}, "group “b”"),
        ({"a": COLUMNS["a"], "b": COLUMNS["b"][1:]}, {"paired": True}, "differ in length"),
        ({"a": COLUMNS["a"], "b": np.sort(COLUMNS["b"])}, {"dependent": True}, "“b”.* sorted"),
        (COLUMNS, {"paired": "yes"}, "True or False"),
    ],
)
def test_bad_groups_are_refused(samples, options, words):
    with pytest.raises(evt.InputError, match=words):
        evt.compare_tails(samples, 100, **options)


def test_the_trend_follows_its_definition():
    x, k = COLUMNS["a"] ** np.linspace(1, 1.5, 900), 150
    block, u = np.arange(900) * 15 // 900, hill(x, k)[1]
    excess = np.where(x > u, np.log(x / u), 0)
    rows, counts, sums = (np.bincount(block, w) for w in (None, x > u, excess))

    def w(a, b):
        a, b = a / a.sum(), b / b.sum()
        return sum((a[i] + a[i + 1]) / 2 * (b - a)[: i + 1].sum() ** 2 for i in range(14))

    found = pickle.loads(pickle.dumps(evt.tail_trend(x, k, dependent=False)))
    assert found.frequency_statistic == pytest.approx(k * w(rows, counts))
    assert found.gamma_statistic == pytest.approx(k * w(counts, sums))
    orders = [RANDOM.permutation(15) for _ in range(1000)]
    shuffled = np.mean([w(counts[at], sums[at]) >= w(counts, sums) for at in orders])
    assert evt.tail_trend(x, k).gamma_p == pytest.approx(shuffled, abs=0.05)
    weights = (x > u) * (1 - ((np.linspace(0, 1, 900) - 0.3) * 2 * k**0.2) ** 2).clip(0) ** 2
    gamma, worth = weights @ excess / weights.sum(), weights.sum() ** 2 / (weights @ weights)
    row, upper = found.to_frame().iloc[30], gamma * np.exp(stats.norm.ppf(0.975) / worth**0.5)
    assert (row.gamma, row.upper) == pytest.approx((gamma, upper))


def test_a_trend_without_a_test_says_why():
    assert "raise k" in evt.tail_trend(COLUMNS["a"], 19).note
    assert math.isnan((found := evt.tail_trend(NORMALS[:, 0], 700)).gamma_p)
    assert "lower k" in found.note
    assert found.plot().data
    with pytest.raises(evt.InputError, match="with their dates"):
        evt.tail_trend(np.sort(COLUMNS["a"]), 100, dependent=False)


def changes(values, days):
    dates = np.datetime64("1990-01-01") + np.asarray(days).astype(int)
    found = evt.check(evt.Sample(values, dates=dates))
    return "".join(finding.message for finding in found if finding.code == "changes_in_time")


def test_each_kind_of_change_is_found_and_a_steady_record_has_none():
    x, t = np.random.default_rng(1).random(4000) ** -0.5, np.linspace(0, 1, 4000)
    assert not changes(x, 7300 * t)
    assert "times a year" in changes(x, 7300 * np.sqrt(t))
    assert "times a year" in changes(x * (1 + t), 7300 * t)
    assert "share of values" in changes(x * np.sqrt(1 + 3 * t), 7300 * (t + 1.5 * t**2) / 2.5)
    assert "γ was" in changes(np.where((t > 0.5) & (x > 3.5), 3.5 * (x / 3.5) ** 2, x), 7300 * t)
    assert not changes(x, 7300 * t + 3000 * (t > 0.7))  # a gap is no fall in the rate


def real(name):
    table = pd.read_csv(SHARED / "data" / f"{name}.csv", dtype=str)
    return evt.Sample(table.x.astype(float), dates=table.iloc[:, 1].to_numpy(str))


@needs_shared
@pytest.mark.parametrize(
    ("name", "changed"), [("norwegianfire", True), ("secura", True), ("bmw_losses", False)]
)
def test_real_records_that_have_changed(name, changed):
    assert ("changes_in_time" in [f.code for f in evt.fit_tail(real(name)).findings]) == changed


@needs_shared
def test_the_reference_values():
    compared = 0
    for row in definitions.rows(SHARED / "reference" / "compare.csv"):
        if not row["quantity"].startswith(("frequency_", "gamma_change", "local_", "groups_")):
            continue
        sample, k = real(row["data"]), int(row["parameters"].split(";")[0][2:])
        if row["quantity"].startswith("groups_"):
            early = sample.dates < np.datetime64("1986")
            test = evt.compare_tails({1: sample.values[early], 2: sample.values[~early]}, k)
            found = {"groups_p": test.p_value, "groups_difference_lower": test.difference.lower}
        else:
            trend = evt.tail_trend(sample, k, dependent="independent" not in row["parameters"])
            found = {name.replace("gamma", "gamma_change"): x for name, x in vars(trend).items()}
            found["local_gamma"] = trend.to_frame().gamma[50]
        room = {"abs": 0.04} if "draws" in row["source"] else {"rel": 1e-8}
        assert found[row["quantity"]] == pytest.approx(float(row["value"]), **room), row
        compared += 1
    assert compared == 30
