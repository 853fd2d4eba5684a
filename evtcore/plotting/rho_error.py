"""Charts of the real error of ρ̂, beside the paper's AMSE."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evtcore.arrays import Bools, Floats, Ints
from evtcore.finite_sample import scan
from evtcore.finite_sample.error import errors_at
from evtcore.finite_sample.moments import Moments
from evtcore.parents.base import Parent
from evtcore.plotting.amse import Setting
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Numbers
from evtcore.plotting.paths import marker
from evtcore.plotting.ranges import padded
from evtcore.plotting.theme import ACCENT, BEST, BLUE, NEUTRAL, VERMILION
from evtcore.rho.asymptotics import terms
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.tuning import Tuning
from evtcore.simulation.theory import positive_size

_K_POINTS = 40


def paper_amse(tuning: Tuning, delta: Floats, parent: Parent, n: int, k: Ints) -> Floats:
    """The AMSE on a Burr tail with the parent's ρ and as many positive values, shaped (δ, k)."""
    size = positive_size(parent, n)
    limit = terms(tuning, delta, np.array([parent.rho]))
    return limit.burr_amse(size, np.where(k < size, k, np.nan))


def drawn_ks(parent: Parent, n: int) -> Ints:
    """Values of k that are even in most of the axis, and closer at both ends."""
    last = max(min(positive_size(parent, n), n) - 1, 1)
    ends = np.array([0.002, 0.01, 0.99, 0.998])
    shares = np.union1d(np.linspace(0, 1, _K_POINTS + 1)[1:], ends)
    return np.unique(np.rint(shares * last).clip(1).astype(np.int64))


def _error_axis(n: int, curves: Sequence[Floats]) -> Axis:
    """Whole decades, from what the noise allows at this n to an error that makes ρ̂ useless.

    The sliders hardly ever take the error outside those, so the axis need not follow them.
    """
    lows = [part.min() for curve in curves if (part := curve[np.isfinite(curve)]).size]
    low, high = min([5 / n, 0.1, *lows]), max([10, *(2 * value for value in lows)])
    span = 10.0 ** math.floor(math.log10(max(low, 1e-15))), 10.0 ** math.ceil(math.log10(high))
    return Axis("MSE of the estimate of ρ", (span[0], min(3 * span[1], 1e12)), True)


def _parts(x: Numbers, errors: Moments, amse: Floats) -> list[Curve]:
    rough: Bools = errors.near_pole
    columns = {"undefined": errors.undefined, "near_pole": rough.astype(int)}
    # The pale line takes one more point at each end, so that it meets the firm one.
    pale = np.where(np.convolve(rough, [1, 1, 1])[1:-1], errors.mse, np.nan)
    firm = np.where(rough, np.nan, errors.mse)
    return [
        Curve("mse", "Real MSE", x, firm, ACCENT, width=3, columns=columns),
        Curve("rough", "Rough, near the pole", x, pale, ACCENT, width=3, opacity=0.45),
        Curve("bias", "Bias²", x, errors.bias**2, VERMILION, width=1.5, dash="dash"),
        Curve("variance", "Variance", x, errors.variance, BLUE, width=1.5, dash="dot"),
        Curve("amse", "Paper's AMSE", x, amse, NEUTRAL, width=2),
    ]


def _one(estimator: RhoEstimator, parent: Parent, n: int, k: int) -> float:
    return errors_at(estimator, parent, n, np.array([k])).mse.item()


def delta_chart(
    tuning: Tuning, last_delta: float, parent: Parent, n: int, k: int, others: Sequence[Setting]
) -> Chart:
    """The error of `tuning` at each δ, with its own δ, the best one and `others` marked."""
    found = scan.by_delta(tuning, last_delta, parent, n, k)
    delta, mse = found.delta, found.errors.mse
    amse = paper_amse(tuning, np.r_[delta, tuning.delta], parent, n, np.array([k]))[:, 0]
    here = math.nan if tuning.fault else _one(RhoEstimator.of(tuning), parent, n, k)
    curves = _parts(delta, found.errors, amse[:-1])
    numbers = {"MSE": here, "AMSE": amse[-1]}
    for key, name, colour, other in others:
        numbers[f"{name}: MSE"] = _one(other, parent, n, k)
        curves.append(
            replace(marker(key, name, other.delta, numbers[f"{name}: MSE"], colour), legend=True)
        )
    best = (math.nan, math.nan) if (i := found.best) is None else (delta[i], mse[i])
    numbers |= {"best delta": best[0], "least over delta": best[1]}
    curves += [
        marker("here", "Current δ", tuning.delta, here, ACCENT),
        replace(marker("least", "Best δ", best[0], best[1], BEST), legend=True),
    ]
    guides = [Guide("x", start, "no estimator", end=end) for start, end in found.gaps]
    guides.append(Guide("x", tuning.delta, colour=ACCENT))
    x = Axis("δ", padded(delta, 0.015))
    return Chart(
        x,
        [_error_axis(n, [mse if np.isfinite(mse).any() else amse])],
        curves,
        guides,
        numbers=numbers,
    )


def k_chart(
    estimator: RhoEstimator, parent: Parent, n: int, k: Ints, others: Sequence[Setting]
) -> Chart:
    """The error at each of the rising `k`, with its least marked."""
    errors = errors_at(estimator, parent, n, k)
    amse = paper_amse(estimator, np.array([estimator.delta]), parent, n, k)[0]
    curves = _parts(k, errors, amse)
    totals = [errors.mse]
    for key, name, colour, other in others:
        totals.append(errors_at(other, parent, n, k).mse)
        curves.append(Curve(key, name, k, totals[-1], colour, width=1.6))
    best = (math.nan, math.nan) if (i := scan.least(errors)) is None else (k[i], errors.mse[i])
    curves.append(replace(marker("least", "Best k", best[0], best[1], BEST), legend=True))
    x = Axis("Number of top values, k", (0, int(k[-1]) + 1))
    numbers = {"best k": best[0], "least over k": best[1]}
    return Chart(x, [_error_axis(n, totals)], curves, numbers=numbers)


def with_k(chart: Chart, k: int) -> Chart:
    return replace(chart, guides=[Guide("x", k, "k")])
