"""False alarms and detection rates of the data checks: `python -m benchmarks.checks`."""

import io
import sys
from collections.abc import Callable, Iterator

import numpy as np

import evtcore as evt
from benchmarks.report import Row, show
from evtcore.arrays import Floats

Random = np.random.Generator
Fault = Callable[[Random], Floats]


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


def main() -> bool:
    return show("Samples with a finding, %", rows())


if __name__ == "__main__":
    sys.exit(not main())
