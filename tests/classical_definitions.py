"""The classical estimators, rules and tests as they read: slow, and sharing no evtcore code."""

import itertools
import math
from collections import Counter

import numpy as np
from definitions import top
from scipy import optimize, stats


def descending(x):
    return np.sort(x[x > 0])[::-1]


def hill(x, k):
    y, u = top(x, k)
    return np.mean(np.log(y / u))


def hill_path(y):
    """Indexed by k."""
    return np.array([np.nan] + [np.mean(np.log(y[:k] / y[k])) for k in range(1, y.size)])


def generalized_hill(x, k):
    w = [top(x, j)[1] * hill(x, j) for j in range(1, k + 2)]
    return np.mean(np.log(w[:k])) - np.log(w[k])


def pickands(x, k):
    y = np.sort(x)[::-1]
    return math.log2((y[k - 1] - y[2 * k - 1]) / (y[2 * k - 1] - y[4 * k - 1]))


def mean_of_order(x, k, p):
    y, u = top(x, k)
    return (1 - 1 / np.mean((y / u) ** p)) / p


def jackknife(x, k, rho):
    y, u = top(x, k)
    return (hill(x, k) - (1 - rho) * np.mean(np.log(y / u) ** 2) / (2 * hill(x, k))) / rho


def epd(x, k, rho):
    (y, u), h = top(x, k), hill(x, k)
    e = np.mean((y / u) ** (rho / h))
    delta = h * (1 - 2 * rho) * (1 - rho) ** 3 / rho**4 * (e - 1 / (1 - rho))
    return h - delta * rho / (1 - rho)


def truncated_hill(x, k):
    (y, u), h = top(x, k), hill(x, k)
    w = math.log(y[0] / u)
    if h >= w / 2:
        return math.nan
    return optimize.brentq(lambda g: g - w / math.expm1(w / g) - h, w / 500, 1e5, xtol=1e-14)


def gpd(x, k):
    """γ and σ by Grimshaw's reduction, from a dense search."""
    y, u = top(x, k)
    z = (y - u)[y > u]

    def g(theta):
        return np.mean(np.log1p(theta * z))

    def h(theta):
        return (1 + g(theta)) * np.mean(1 / (1 + theta * z)) - 1

    last = math.log1p(2 * z.mean() / z.min() ** 2 * z.max())
    grid = np.expm1(np.linspace(-20.013, last, 500)) / z.max()
    signs = [h(theta) > 0 for theta in grid]
    roots = [
        optimize.brentq(h, grid[i], grid[i + 1], xtol=1e-15 / z.max())
        for i in range(grid.size - 1)
        if signs[i] and not signs[i + 1]
    ]
    fits = [(-(math.log(g(t) / t) + g(t)), g(t), g(t) / t) for t in roots if g(t) > -1]
    return max(fits)[1:] if fits else (math.nan, math.nan)


def gpd_log_likelihood(z, gamma, sigma, censored=None):
    censored = np.zeros(z.size, dtype=bool) if censored is None else censored
    density = stats.genpareto.logpdf(z[~censored], gamma, scale=sigma).sum()
    return density + stats.genpareto.logsf(z[censored], gamma, scale=sigma).sum()


def amse(n, rho, beta):
    k = ((1 - rho) ** 2 * n ** (-2 * rho) / (-2 * rho * beta**2)) ** (1 / (1 - 2 * rho))
    return min(max(math.floor(k), 1), n - 1)


def double_bootstrap(x, seed):
    y, rng = descending(x), np.random.default_rng(seed)
    n, kappa = y.size, []
    n1 = math.floor(n / math.sqrt(2))
    for m in (n1, n1**2 // n):
        draws = np.sort(y[rng.integers(n, size=(500, m), dtype=np.int32)])[:, ::-1]
        errors = {}
        for k in range(10, math.floor(0.99 * m) + 1):
            v = np.log(draws[:, :k] / draws[:, k, None])
            errors[k] = np.mean(((v**2).mean(axis=1) - 2 * v.mean(axis=1) ** 2) ** 2)
        kappa.append(min(errors, key=errors.get))
    a, b = math.log(kappa[0]), math.log(n1)
    k = round(kappa[0] ** 2 / kappa[1] * (a / (2 * b - a)) ** (2 * (b - a) / b))
    return k if kappa[1] < kappa[0] and 2 <= k < n else None


def drees_kaufmann(x):
    y = descending(x)
    n, h = y.size, hill_path(y)
    delta = {k: max(np.sqrt(np.arange(2, k + 1)) * abs(h[2 : k + 1] - h[k])) for k in range(2, n)}

    def first(r):
        return next((k for k in delta if delta[k] > r), None)

    g = h[math.floor(2 * math.sqrt(n))]
    if g == 0 or max(delta.values()) == 0:
        return None
    r = 2.5 * g * n**0.25
    while first(r) is None or first(r**0.7) is None:
        r *= 0.9
    k1, k2 = first(r), first(r**0.7)
    if (earlier := math.floor(0.6 * k2)) < 3 or not delta[earlier]:
        return None
    if (a := math.log(delta[earlier] / delta[k2]) / math.log(0.6) - 0.5) <= 0:
        return None
    factor = (2 * a + 1) ** (-1 / a) * (2 * a * g**2) ** (1 / (2 * a + 1))
    k = math.floor(factor * (k2 / k1**0.7) ** (1 / 0.3))
    return k if 2 <= k < n else None


def guillou_hall(x):
    y = descending(x)
    n, h, t = y.size, hill_path(y), [math.nan, 0.0]
    for k in range(2, n):
        i = np.arange(1, k + 1)
        contrast = np.sum((k + 1 - 2 * i) * i * np.log(y[:k] / y[1 : k + 1]))
        t.append(math.sqrt(3 / k**3) * contrast / h[k] if h[k] else math.nan)
    ks = [k for k in range(1, n) if k + k // 2 <= n - 1]
    q = [math.sqrt(np.mean(np.square(t[k - k // 2 : k + k // 2 + 1]))) for k in ks]
    return next((k for k in ks if all(later >= 1.25 for later in q[k - 1 :])), None)


def ks(x):
    y, distances = descending(x)[::-1], {}
    distinct = np.unique(y)
    for v in distinct[:-2]:
        tail, points = y[y >= v], distinct[distinct >= v]
        if tail.size > 10:
            fitted = 1 - (points / v) ** (-1 / np.mean(np.log(tail / v)))
            distances[tail.size - 1] = max(abs(np.searchsorted(tail, points) / tail.size - fitted))
    return min(distances, key=distances.get, default=None)


def stability(x):
    y = descending(x)
    h = hill_path(y)
    runs = [list(run) for _, run in itertools.groupby(range(1, y.size), lambda k: round(h[k], 1))]
    run = max(runs, key=len)
    value, count = Counter(round(h[k], 3) for k in run).most_common(1)[0]
    return run[-1] if count == 1 else max(k for k in run if round(h[k], 3) == value)


def quantile_distance(x):
    y = descending(x)
    h, j = hill_path(y), np.arange(1, math.floor(0.15 * y.size))
    return min(j, key=lambda k: max(abs(y[k - 1] * (k / j) ** h[k] - y[j])))


def statistics(x, k):
    """Lewis, Jackson, adjusted Anderson–Darling and truncation."""
    (y, u), h, i = top(x, k), hill(x, k), np.arange(1, k + 1)
    scaled, t = i * np.log(y / np.append(y[1:], u)), i / (k + 1)
    e, decay = np.sort(np.log(y / u) / h), np.mean((u / y) ** (1 / h))
    return (
        math.sqrt(12 * k) * np.mean((t - 0.5) * scaled) / h,
        math.sqrt(k) * np.mean((-1 - np.log(t)) * scaled) / h,
        (-k - np.mean((2 * i - 1) * (np.log(1 - np.exp(-e)) - e[::-1]))) * (1 + 0.6 / k),
        math.sqrt(12 * k) * (decay - 0.5) / (1 - decay),
    )


AWKWARD = {
    "two": [1, 2],
    "constant": [4] * 60,
    "negative": -np.arange(1.0, 60),
    "one positive": [5, *[0] * 40],
    "two values": [1] * 40 + [2] * 40,
    "three values": [1] * 40 + [2] * 40 + [9] * 40,
    "capped": np.minimum(200 / np.arange(1.0, 200), 3),
    "one outlier": [1] * 99 + [1e300],
    "all magnitudes": 10.0 ** np.linspace(-307, 308, 90),
    "both ends": np.linspace(-1, 1, 90) ** 5 * 1.7e308,
    "last digits": 1 + np.arange(90) ** 2 * 2.0**-52,
    "subnormal": np.arange(1, 90) ** 2 * 5e-324,
    "flat path": np.exp(-np.cumsum(np.append(0, 1 / np.arange(1.0, 90)))),
}
