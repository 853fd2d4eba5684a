"""From a sample to Z, and from Z to ρ̂."""

from typing import NamedTuple

import numpy as np

from evtcore.arrays import Codes, Floats, chunks, quiet_underflow
from evtcore.k_grid import KGrid
from evtcore.own import OwnFunction
from evtcore.reasons import Reason
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.functions import AnyRho
from evtcore.rho.phi import phi_of
from evtcore.rho.tuning import Tuning
from evtcore.sample import Sample

_DEGENERATE_GAP = 1e-12


class RhoEstimates(NamedTuple):
    z: Floats
    rho: Floats
    codes: Codes


@quiet_underflow
def estimate_rho(sample: Sample, estimator: AnyRho, ks: KGrid) -> RhoEstimates:
    """Z, ρ̂ and the status at each k."""
    if isinstance(estimator, OwnFunction):
        return _of_function(sample, estimator, ks)
    if ks.size > 1:
        return _estimate(sample, estimator, ks)
    # The one k at which ρ is read serves a correction, a readout and a mark in turn.
    key = ("rho", estimator, int(ks.k[0]))
    z, rho, codes = sample.memo.get(key, lambda: _estimate(sample, estimator, ks))
    return RhoEstimates(z.copy(), rho.copy(), codes.copy())


def _of_function(sample: Sample, function: OwnFunction, ks: KGrid) -> RhoEstimates:
    """A function has no Z. An infinite answer is taken for a division by zero."""
    rho, top = function.estimates(sample, ks), sample.descending
    lost = ~np.isfinite(rho)
    causes = {
        Reason.BAD_K: ks.k < function.first_k(),
        Reason.NONPOSITIVE: lost & (ks.k >= sample.n_positive),
        Reason.DEGENERATE: np.isinf(rho) | lost & (top[ks.k] == top[0]),
        Reason.NO_VALUE: lost,
        Reason.OUT_OF_RANGE: rho >= 0,
    }
    codes = np.select([*causes.values()], [*causes], Reason.OK).astype(np.uint8)
    rho[codes != Reason.OK] = np.nan
    return RhoEstimates(np.full(ks.size, np.nan), rho, codes)


def _estimate(sample: Sample, estimator: RhoEstimator, ks: KGrid) -> RhoEstimates:
    usable, where = ks.up_to(sample.n_positive - 1)
    z, rho = sample.blank(usable.size), sample.blank(usable.size)
    codes = np.empty_like(z, np.uint8)
    if usable.size:
        distinct = {k: k.log_estimate(sample, usable) for k in set(estimator.active_kernels)}
        logs = [distinct[kernel].ravel("F") for kernel in estimator.active_kernels]
        phi = phi_of(estimator)
        for part in chunks(z.size):
            ratio, status = statistic_z(estimator, [log[part] for log in logs])
            root = phi.invert(ratio, total=z.size)
            status[np.isnan(root) & (status == Reason.OK)] = Reason.OUT_OF_RANGE
            for whole, found in ((z, ratio), (rho, root), (codes, status)):
                whole.ravel("F")[part] = found
    z, rho = ks.place(z, where, np.nan), ks.place(rho, where, np.nan)
    codes = ks.place(codes, where, Reason.NONPOSITIVE)
    # At k = 1 the statistic is a constant, whatever the data.
    first = np.flatnonzero(ks.k == 1)
    z[..., first], rho[..., first], codes[..., first] = np.nan, np.nan, Reason.BAD_K
    return RhoEstimates(z, rho, codes)


def statistic_z(estimator: Tuning, logs: list[Floats]) -> tuple[Floats, Codes]:
    """Z from the logarithms l of the statistics, and whether it exists.

    With a small ζ the two powers in y_p nearly cancel, so y_p is taken as
    exp(ζ·(l_2p − l_2))·expm1(ζ·(l_2p−1 − l_2p)). The shift by l_2 cancels in Z.
    """
    zeta, delta = estimator.zeta, estimator.delta
    status = np.zeros(logs[0].size, dtype=np.uint8)
    with np.errstate(all="ignore"):
        gaps = [first - second for first, second in zip(logs[::2], logs[1::2], strict=True)]
        y = [np.expm1(z * gap) if z else gap for z, gap in zip(zeta, gaps, strict=False)]
        exponent = zeta[1] * (logs[1] - logs[3])
        if delta:
            second_ratio = y[3] / y[2]
            status[second_ratio < 0] = Reason.OUT_OF_DOMAIN
            shifts = zeta[3] * (logs[7] - logs[1]) - zeta[2] * (logs[5] - logs[1])
            exponent += delta * (np.log(second_ratio) + shifts)
        z = y[0] / y[1] * np.exp(exponent)
    for gap in gaps:
        status[~(abs(gap) >= _DEGENERATE_GAP)] = Reason.DEGENERATE
    z[status != Reason.OK] = np.nan
    return z, status
