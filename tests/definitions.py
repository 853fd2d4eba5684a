"""The estimators as their definitions read: slow, literal, and sharing no code with evtcore."""

import csv
import math
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest

SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data are not here")


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def reference(name):
    return rows(Path(__file__).parent / "reference" / name)


def shared_data(name):
    return np.array([float(row["x"]) for row in rows(SHARED / "data" / f"{name}.csv")])


def burr_grid():
    u = np.arange(1, 2001) * 0.6180339887498949 % 1
    return np.sqrt(u / (1 - u))


def burr(n, seed, gamma=0.5, rho=-1.0):
    return (np.random.default_rng(seed).random(n) ** rho - 1) ** (-gamma / rho)


def top(x, k):
    y = np.sort(x)[::-1]
    return y[:k], y[k]


def spacings(x, k, tau):
    y = np.sort(x)[::-1]
    j = np.arange(1, k + 1)
    return np.mean(tau * (j / (k + 1)) ** (tau - 1) * j * np.log(y[:k] / y[1 : k + 1]))


def excesses(x, k, tau, alpha):
    y, threshold = top(x, k)
    powers = np.log(y / threshold) ** alpha / math.gamma(alpha + 1)
    if tau > 1:
        u = np.arange(1, k + 1) / (k + 1)
        powers *= (1 - u ** (tau - 1)) / (1 - tau ** (-alpha - 1))
    return np.mean(powers) ** (1 / alpha)


def hill(x, k):
    y, threshold = top(x, k)
    gamma = np.mean(np.log(y / threshold))
    return gamma, threshold * (k / len(x)) ** gamma


def ppwm(x, k):
    y, _ = top(x, k)
    a0, a1 = y.mean(), np.mean(np.arange(k) / (k - 1) * y)
    gamma = 1 - a1 / (a0 - a1)
    return gamma, a0 * a1 / (a0 - a1) * (k / len(x)) ** gamma


def gppwm(x, k):
    y, threshold = top(x, k)
    a0, a1 = np.mean(y - threshold), np.mean(np.arange(k) / (k - 1) * (y - threshold))
    gamma = 1 - 2 * a1 / (a0 - 2 * a1)
    if not 0 < gamma < 1:
        return gamma, math.nan
    return gamma, 2 * a0 * a1 / (a0 - 4 * a1) * (k / len(x)) ** gamma


def beta(x, k, rho):
    y = np.sort(x[x > 0])[::-1]
    i = np.arange(1, k + 1)
    u, w = i * np.log(y[:k] / y[1 : k + 1]), (i / k) ** -rho
    d0, d1, d2 = (np.mean(w**j * u) for j in range(3))
    return (k / len(y)) ** rho * (w.mean() * d0 - d1) / (w.mean() * d1 - d2)


def recipe_rho(x):
    positive = int((x > 0).sum())
    ks = range(int(positive**0.995), int(positive**0.999) + 1)
    paths = []
    for transform in (np.log, np.asarray):
        a, b, c = (transform([excesses(x, k, 1, alpha) for k in ks]) for alpha in (1, 2, 3))
        t = (a - b) / (b - c)
        paths.append(-abs(3 * (t - 1) / (t - 3)))
    return min(paths, key=lambda path: ((path - np.median(path)) ** 2).sum())[-1]


def corrected_hill(x, k, rho):
    positive = int((x > 0).sum())
    bias = beta(x, int(positive**0.999), rho) * (positive / k) ** rho
    gamma = hill(x, k)[0] * (1 - bias / (1 - rho))
    return gamma, top(x, k)[1] * (k / len(x)) ** gamma * math.exp(-gamma * bias / rho)


def psi(y, delta):
    if delta == 0:
        return y[0] / y[1]
    return y[0] / y[1] * (y[3] / y[2]) ** delta if y[2] * y[3] > 0 else math.nan


def z_statistic(x, k, e):
    if e.alpha is None:
        m = [spacings(x, k, tau) for tau in e.tau]
    else:
        m = [excesses(x, k, tau, alpha) for tau, alpha in zip(e.tau, e.alpha, strict=True)]
    pairs = zip(e.zeta, m[::2], m[1::2], strict=True)
    return psi([a**z - b**z if z else math.log(a / b) for z, a, b in pairs], e.delta)


def bias(rho, tau, alpha):
    if alpha is None:
        return tau / (tau - rho)
    alpha = mp.mpf(alpha)
    if tau == 1:
        return ((1 - rho) ** -alpha - 1) / (alpha * rho)
    above = (1 - rho) ** -alpha - 1 - (tau - rho) ** -alpha + tau**-alpha
    return above / (alpha * rho * (1 - tau ** (-alpha - 1)))


def phi(rho, e):
    with mp.workdps(50):
        b = [bias(mp.mpf(rho), *both) for both in zip(e.tau, e.alpha or [None] * 8, strict=True)]
        pairs = zip(e.zeta, b[::2], b[1::2], strict=True)
        return psi([(z or 1) * (first - second) for z, first, second in pairs], e.delta)


def rho_estimate(x, k, e):
    """Bisection on ln(−ρ) over [1e-6, 1e6], with φ in 50 digits."""
    z = z_statistic(x, k, e)
    low, high = math.log(1e-6), math.log(1e6)
    at_low = phi(-1e-6, e) - z
    if not at_low * (phi(-1e6, e) - z) < 0:
        return math.nan
    for _ in range(45):
        middle = (low + high) / 2
        if (phi(-math.exp(middle), e) - z) * at_low > 0:
            low = middle
        else:
            high = middle
    return -math.exp(low)


def pot_fit(excesses, weights):
    y = np.sort(np.asarray(excesses, dtype=float))
    n, i = len(y), np.arange(1, len(y) + 1)
    w = {"hosking": 1 - (i - 0.35) / n, "unbiased": (n - i) / (n - 1), "plugin": 1 - (i - 0.5) / n}
    return fit_of_moments(y.mean(), (w[weights] * y).mean())


def fit_of_moments(mu0, mu1):
    return 2 - mu0 / (mu0 - 2 * mu1), 2 * mu0 * mu1 / (mu0 - 2 * mu1)


def fit_jacobian(gamma):
    """(33) of Diebolt, Guillou and Worms."""
    mu0, mu1 = 1 / (1 - gamma), 1 / (2 * (2 - gamma))
    return 2 / (2 * mu1 - mu0) ** 2 * np.array([[mu1, -mu0], [-2 * mu1**2, mu0**2]])


def fit_covariance(gamma):
    """Their (35), from the covariance Γ of the two moments in Theorem 1."""
    first, second = (1 - gamma) ** 2 * (1 - 2 * gamma), (2 - gamma) ** 2 * (3 - 2 * gamma)
    cross = 2 * (1 - gamma) ** 2 * (2 - gamma)
    moments = 1 / np.array([[first, cross], [cross, second]])
    return fit_jacobian(gamma) @ moments @ fit_jacobian(gamma).T
