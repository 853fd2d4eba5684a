"""Weighted sums of powers of the log-excesses: Σ_{j≤k} (j/(k+1))^t · ln(Y_j/Y_{k+1})^α."""

import math

import numpy as np

from evtcore.arrays import Bools, Floats, accumulate, chunks, frozen
from evtcore.core.excess_tree import reweighs, tree_sums
from evtcore.core.rank_powers import rank_weights, scale_bands
from evtcore.k_grid import KGrid
from evtcore.sample import Sample


def excess_sums(sample: Sample, ks: KGrid, alpha: float, power: float = 0.0) -> Floats:
    """The sums at each k, for t = `power`."""
    sums = sample.blank(ks.size)
    # The presets, whose powers are all whole, are asked for once, and would not repay a tree.
    running = alpha.is_integer() and (float(power).is_integer() or not reweighs(sample, ks, power))
    for top, band, where in scale_bands(ks, sample.n_positive, power):
        if running:
            scaled = band.pick(_running_sums(sample, int(alpha), power, top))
        else:
            scaled = tree_sums(sample, band, alpha, power, top)
        sums[..., where] = scaled / ((band.k + 1) / top) ** power if power else scaled
    return sums


def plain_sums(sample: Sample, ks: KGrid, order: int) -> Floats:
    """`excess_sums` of a whole power without weights. The result may be shared, and read-only."""
    return ks.pick(_running_sums(sample, order, 0.0, sample.n_positive))


def equal_excesses(sample: Sample, ks: KGrid) -> Bools:
    """Where the top k values are all equal, which rounding keeps the sums from showing."""
    return ks.pick(sample.descending) == sample.descending[..., :1]


def _running_sums(sample: Sample, order: int, power: float, top: int) -> Floats:
    """M(k) = Σ_{j≤k} (j/top)^power · e_j^order for k = 1 … top − 1.

    Lowering the threshold adds d_k to every excess, so the binomial theorem gives the step
    from M(k − 1) to M(k) in terms of lower orders. No term is negative, so nothing cancels.
    """

    def compute() -> Floats:
        if order == 0:
            return frozen(np.cumsum(rank_weights(top, power)[:-1]))
        spacings = sample.log_spacings
        counts = _running_sums(sample, 0, power, top) if power else None
        lower = [_running_sums(sample, q, power, top) for q in range(1, order)]
        steps = sample.blank(top - 1)
        steps[..., 0] = spacings[..., 0] ** order * (1.0 if counts is None else counts[0])
        for before in chunks(top - 2):
            now = slice(before.start + 1, before.stop + 1)
            d, step = spacings[..., now], steps[..., now]
            weights = np.arange(now.start + 1.0, now.stop + 1) if counts is None else counts[now]
            np.multiply(d, weights, out=step)
            for q, sums in enumerate(lower, start=1):
                step += math.comb(order, q) * sums[..., before]
                step *= d
        return frozen(accumulate(steps))

    return sample.memo.get(("excess powers", order, power, top), compute)
