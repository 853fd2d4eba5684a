"""False alarms and detection rates of the data checks: `python -m benchmarks.checks`."""

import io
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import evtcore as evt
from benchmarks.report import Row, show
from evtcore.arrays import Floats

SHARED = Path(__file__).parents[2] / "shared"

Random = np.random.Generator
Fault = Callable[[Random], Floats]
Book = Callable[[Random], tuple[Floats, set[float]]]  # claims, and their true limits


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def size(random: Random) -> int:
    return int(random.integers(1_000, 5_001))


def in_cents(random: Random, values: Floats) -> Floats:
    return np.round(values * log_uniform(random, 10, 50_000) / np.median(values), 2)


def clean(
    random: Random, n: int | None = None, lightest: float = 0.2, heaviest: float = 1.5
) -> Floats:
    """Amounts from one of six heavy-tailed laws, with a median between 10 and 50,000."""
    n, gamma = n or size(random), log_uniform(random, lightest, heaviest)
    chance, rho = random.random(n), -log_uniform(random, 0.4, 2.5)
    laws: list[Callable[[], Floats]] = [
        lambda: chance**-gamma,
        lambda: (chance**rho - 1) ** (-gamma / rho),
        lambda: (-np.log1p(-chance)) ** -gamma,
        lambda: abs(random.standard_t(1 / gamma, n)),
        lambda: chance**-gamma - 1,
        lambda: chance**-gamma * random.lognormal(0, gamma, n),
    ]
    return in_cents(random, laws[random.integers(len(laws))]())


def scattered(random: Random, values: Floats, more: Floats | float, times: int = 1) -> Floats:
    places = random.integers(values.size + 1, size=max(times, np.size(more)))
    return np.insert(values, places, more)


def capped(random: Random) -> Floats:
    values = clean(random)
    return np.minimum(values, np.sort(values)[-int(log_uniform(random, 3, values.size / 5))])


def round_limit(values: Floats, reached: float) -> float:
    """A round sum that about this many values exceed."""
    return float(f"{np.sort(values)[-int(reached)]:.3g}")


def above_a_limit(random: Random) -> Floats:
    """From 1 to 5 claims pass the limit, by their costs or because they were not subject to it."""
    values, above = clean(random), int(random.integers(1, 6))
    limit = round_limit(values, log_uniform(random, 8 + 4 * above, values.size / 5))
    paid, passing = np.minimum(values, limit), np.flatnonzero(values > limit)[:above]
    costs = np.round(limit * random.uniform(1.01, 1.3, passing.size), 2)
    paid[passing] = values[passing] if random.integers(2) else costs
    return paid


def several_limits(random: Random) -> tuple[Floats, set[float]]:
    """Two or three kinds of policy in equal shares, each with its own limit."""
    values, count = clean(random), random.integers(2, 4)
    reached = log_uniform(random, 25, 80) * random.uniform(1.5, 3) ** np.arange(count)
    limits = [round_limit(values, x) for x in reached]
    return np.minimum(values, random.choice(limits, values.size)), set(limits)


def flat_rates(random: Random) -> tuple[Floats, set[float]]:
    """Claims up to one limit, of which many small ones are settled at up to three flat rates."""
    values = clean(random)
    limit = round_limit(values, log_uniform(random, 10, 100))
    rates = np.round(np.quantile(values, random.uniform(0.3, 0.6, random.integers(1, 4))))
    is_flat = random.random(values.size) < random.uniform(0.1, 0.4)
    paid = np.where(is_flat, random.choice(rates, values.size), values)
    return np.minimum(paid, limit), {limit}


def heaped(random: Random) -> Floats:
    """A share of the amounts is guessed, to one or two digits or as 1, 2 or 5 and zeros."""
    values = clean(random, int(log_uniform(random, 200, 5_000))) + 0.01
    unit = 10 ** np.floor(np.log10(values))
    steps = [
        np.arange(1, 11),
        np.arange(10, 101) / 10,
        np.arange(2, 21) / 2,
        np.array([1, 2, 5, 10]),
    ]
    sums = steps[random.integers(len(steps))]
    guesses = unit * sums[abs(np.log(values / unit)[:, None] - np.log(sums)).argmin(axis=1)]
    is_guessed = random.random(values.size) < log_uniform(random, 0.05, 1)
    return np.round(np.where(is_guessed, guesses, values), 2)


def commonest_code(random: Random) -> Floats:
    """Readings of a gauge, of which from a tenth to nine tenths are missing."""
    code = random.choice([99, 99.9, 99.99, 999, 999.9, 9_999, -9.99, -99, -99.9])
    values = random.weibull(random.uniform(0.8, 3), int(log_uniform(random, 200, 5_000)))
    values *= abs(code) * log_uniform(random, 0.02, 0.6) / values.max()
    is_missing = random.random(values.size) < random.uniform(0.1, 0.9)
    return np.where(is_missing, code, np.round(values, random.integers(1, 3)))


def true_nines(random: Random) -> Floats:
    """Counts, price tags or claims up to a limit, among which the nines are real."""
    values = clean(random)
    kinds = [
        np.ceil(values * log_uniform(random, 30, 300) / values.max()),
        np.ceil(values * log_uniform(random, 1, 30) / values.max()) * 10 - random.choice([1, 0.01]),
        np.minimum(
            np.round(values * 99_999 / round_limit(values, log_uniform(random, 5, 200))), 99_999
        ),
    ]
    return kinds[random.integers(len(kinds))]


def a_negative_price(random: Random) -> Floats:
    prices = looks_like_prices(random)
    prices[random.integers(prices.size, size=random.integers(1, 4))] *= -random.integers(2)
    return prices


def ties(random: Random) -> Floats:
    values = clean(random)
    step = np.quantile(values, 0.9) * log_uniform(random, 0.05, 0.6)
    return np.ceil(values / step) * step


def total_row(random: Random) -> Floats:
    values = clean(random)
    return scattered(random, values, round(values.sum(), 2))


def missing_code(random: Random) -> Floats:
    values = clean(random)
    above = 10.0 ** max(np.ceil(np.log10(values.max())) + random.integers(2), 3) - 1
    code = random.choice([-99, -999, -9_999, -99_999, 99_999, above, above])
    return scattered(random, values, code, int(log_uniform(random, 1, 100)))


def clustered(random: Random) -> Floats:
    """Events that last several steps and fade."""
    n, length = size(random), random.uniform(2, 8)
    peaks = clean(random, n)
    lasts = random.geometric(1 / length, n)
    age = np.arange(lasts.sum()) - np.repeat(np.cumsum(lasts) - lasts, lasts)
    return np.round(np.repeat(peaks, lasts) * random.uniform(0.6, 0.95) ** age, 2)[:n] + 0.01


def not_heavy(random: Random) -> Floats:
    n = size(random)
    laws: list[Callable[[], Floats]] = [
        lambda: random.exponential(size=n),
        lambda: random.uniform(size=n),
        lambda: abs(random.normal(size=n)),
        lambda: random.normal(random.uniform(4, 10), size=n),
        lambda: random.gamma(random.uniform(1, 5), size=n),
        lambda: random.weibull(random.uniform(1, 3), n),
    ]
    return in_cents(random, laws[random.integers(len(laws))]())


def looks_like_prices(random: Random) -> Floats:
    steps = random.standard_t(random.uniform(2.5, 6), int(log_uniform(random, 200, 5_000)))
    walk = np.cumsum(log_uniform(random, 0.002, 0.02) * (steps + random.normal(0, 0.03)))
    return np.round(log_uniform(random, 20, 5_000) * np.exp(walk), 2)


def non_positive(random: Random) -> Floats:
    values = clean(random)
    count = int(log_uniform(random, 1, 3 * values.size))
    return scattered(random, values, -random.choice(values, count) * random.integers(2))


def groups(random: Random, values: Floats) -> list[Floats]:
    """From 2 to 40 blocks of unequal length, such as lines of business, regions or years."""
    cuts = random.integers(1, values.size, int(log_uniform(random, 1, 40)))
    return np.split(values, np.unique(cuts))


def grouped(random: Random, values: Floats) -> Floats:
    spread = log_uniform(random, 0.1, 2)
    blocks = [block * random.lognormal(0, spread) for block in groups(random, values)]
    return np.round(np.concatenate(blocks), 2)


def sorted_within_groups(random: Random, values: Floats) -> Floats:
    count, way = int(log_uniform(random, 1, values.size / 5)), random.choice([-1, 1])
    return values[np.lexsort((way * values, random.integers(count, size=values.size)))]


def roughly_sorted(random: Random, values: Floats) -> Floats:
    """By a key that is near the value, or in full but for some rows that were put in later."""
    values, n = np.sort(values)[:: random.choice([-1, 1])], values.size
    if random.integers(2):
        return values[np.argsort(np.arange(n) + random.normal(0, log_uniform(random, 1, n / 5), n))]
    late = random.random(n) < log_uniform(random, 0.005, 0.3)
    return scattered(random, values[~late], random.permutation(values[late]))


def sorted_with_ties(random: Random, values: Floats) -> Floats:
    step = (np.median(abs(values)) or 1) * log_uniform(random, 0.01, 0.5)
    arrange = roughly_sorted if random.integers(2) else sorted_within_groups
    return arrange(random, np.ceil(values / step) * step)


# Orders of rows that say nothing about time, and the findings that they must not raise.
ORDERS = (grouped, sorted_within_groups, roughly_sorted, sorted_with_ties)
OF_A_SERIES = {"clustered", "looks_like_prices"}


def order_rate(arrange: Callable[[Random, Floats], Floats], samples: int, seed: int = 0) -> float:
    """The percentage of clean samples that pass for a series once their rows are in this order."""
    random = np.random.default_rng(seed)
    drawn = (clean(random, int(log_uniform(random, 100, 10_000))) for _ in range(samples))
    found = ({f.code for f in evt.check(arrange(random, values))} for values in drawn)
    return 100 * sum(bool(codes & OF_A_SERIES) for codes in found) / samples


FAULTS: dict[str, Fault] = {
    **{
        fault.__name__: fault
        for fault in (
            capped,
            ties,
            total_row,
            missing_code,
            clustered,
            not_heavy,
            looks_like_prices,
            non_positive,
        )
    },
    "tiny_sample": lambda random: clean(random, int(random.integers(5, 80))),
}


def rate(make: Fault, code: str | None, samples: int, seed: int = 0) -> float:
    """The percentage of samples with this finding, or with any."""
    random = np.random.default_rng(seed)
    found = ({f.code for f in evt.check(make(random))} for _ in range(samples))
    return 100 * sum(code in codes if code else bool(codes) for codes in found) / samples


def skipped_rate(samples: int) -> float:
    random, found = np.random.default_rng(0), 0
    for _ in range(samples):
        cells = [f"{value:.2f}" for value in clean(random)]
        for _ in range(int(log_uniform(random, 1, 50))):
            text = random.choice(["n/a", "#DIV/0!", "pending", "NULL", "?", "see note"])
            cells.insert(random.integers(1, len(cells) + 1), text)
        reading = evt.read_sample(io.StringIO("\n".join(["amount", *cells])))
        found += any(finding.code == "skipped_cells" for finding in reading.findings)
    return 100 * found / samples


def limits_found(values: Floats) -> set[float | None]:
    return {finding.value for finding in evt.check(values) if finding.code == "capped"}


def limits_rate(make: Book, samples: int, seed: int) -> float:
    """The percentage of books in which every limit is found, and nothing else."""
    random = np.random.default_rng(seed)
    books = (make(random) for _ in range(samples))
    return 100 * sum(limits_found(x) == true for x, true in books) / samples


def dropped_rate(make: Fault, samples: int, seed: int) -> float:
    """The percentage of files from which the reader leaves out a code."""
    random = np.random.default_rng(seed)
    files = ("\n".join(["x", *map(str, make(random).tolist())]).encode() for _ in range(samples))
    found = (evt.read_sample(file, decimal=".").left_out for file in files)
    return 100 * sum(any(cell.code == "missing_code" for cell in x) for x in found) / samples


def total_loss_rate(samples: int) -> float:
    """The percentage of claims files that lose their totals and none of their claims."""
    random, right = np.random.default_rng(0), 0
    for _ in range(samples):
        values = clean(random, int(log_uniform(random, 50, 1_000)))
        name = random.choice(["Total loss", "Total", "Mean St", "Total Energies", "Sum insured"])
        is_named = values >= np.sort(values)[-int(log_uniform(random, 1, values.size / 4))]
        keys = [values, -values, is_named, random.random(values.size)]
        day, lines = random.choice(["", "2020-03-14,"]), []
        order = np.argsort(keys[random.integers(len(keys))], kind="stable")
        for block in np.array_split(order, parts := random.choice([1, 4])):
            lines += [f"{name if is_named[i] else 'Repair'},{day}{values[i]:.2f}" for i in block]
            lines += [f"Subtotal,{day[-1:]}{values[block].sum():.2f}"] * int(parts > 1)
        lines += [f"Total,{day[-1:]}{values.sum():.2f}"] * int(random.integers(2))
        text = "\n".join([f"kind,{'date,' * bool(day)}paid", *lines])
        read = evt.read_sample(text.encode(), keep=["missing_code"]).sample.values
        right += np.array_equal(read, values[order])
    return 100 * right / samples


def real_alarms() -> Iterator[Row]:
    """The real sets hold no limit, code, total or prices, so each such finding is false.

    Parts with mostly distinct values are then given a limit, which one value passes.
    """
    if not (SHARED / "real").is_dir():
        return
    sets = list(np.load(SHARED / "real" / "sets.npz").values())
    sets += [evt.read_sample(x).sample.values for x in sorted((SHARED / "data").glob("*.csv"))]
    random = np.random.default_rng(0)
    parts = [random.choice(x, min(n, x.size), False) for x in sets for n in [200, 1_000] * 10]
    faults = {"capped", "missing_code", "total_row", "looks_like_prices"}
    for name, samples in [("real sets", sets), ("random parts of them", parts)]:
        alarms = [any(f.code in faults for f in evt.check(x)) for x in samples]
        yield Row(f"{len(samples):,} {name}: a false alarm", 100 * np.mean(alarms), at_most=5)
    wanted = [x for x in parts if np.unique(x).size > x.size / 2]
    books = [(x, float(np.sort(x)[-x.size // 10])) for x in wanted]
    paid = ((np.append(np.minimum(x, limit), 1.07 * limit), limit) for x, limit in books)
    right = [limits_found(x) == {limit} for x, limit in paid]
    yield Row(f"{len(books)} such parts, capped with one above", 100 * np.mean(right), at_least=90)


def rows() -> Iterator[Row]:
    yield Row("clean, γ from 0.2 to 1.5: any finding", rate(clean, None, 4_000), at_most=5)
    hardest = rate(lambda random: clean(random, 1_000, 0.2, 0.3), None, 1_000)
    yield Row("  the hardest corner, n = 1,000 and γ from 0.2 to 0.3", hardest)
    for arrange in ORDERS:
        name = arrange.__name__.replace("_", " ")
        yield Row(f"{name}: taken for a series", order_rate(arrange, 1_000), at_most=5)
    for code, fault in FAULTS.items():
        yield Row(code, rate(fault, code, 1_000), at_least=90)
    yield Row("skipped_cells", skipped_rate(200), at_least=90)
    yield from hard_cases()


def hard_cases(seed: int = 2026) -> Iterator[Row]:
    """The seed is not one on which the rules were tuned."""
    yield Row("capped, with a few above", rate(above_a_limit, "capped", 500, seed), at_least=90)
    yield Row("capped, at several limits", limits_rate(several_limits, 500, seed), at_least=90)
    yield Row("capped, beside flat rates", limits_rate(flat_rates, 500, seed), at_least=90)
    yield Row("heaped round sums: taken for capped", rate(heaped, "capped", 500, seed), at_most=5)
    yield Row("rounded amounts: taken for capped", rate(ties, "capped", 500, seed), at_most=5)
    yield Row("a common code: left out", dropped_rate(commonest_code, 200, seed), at_least=90)
    yield Row("true nines: left out", dropped_rate(true_nines, 200, seed), at_most=5)
    prices = rate(a_negative_price, "looks_like_prices", 500, seed)
    yield Row("prices, with a few of 0 or less", prices, at_least=90)
    yield Row("claims named like totals: read rightly", total_loss_rate(200), at_least=90)
    yield from real_alarms()


def main() -> bool:
    return show("Samples with a finding, %", rows())


if __name__ == "__main__":
    sys.exit(not main())
