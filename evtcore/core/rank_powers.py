"""Sums weighted by a power of the rank: Σ_{j≤k} (j/(k+1))^t · w_j."""

from collections.abc import Iterator

import numpy as np

from evtcore.arrays import Bools, Floats, accumulate, chunks, frozen
from evtcore.k_grid import KGrid
from evtcore.sample import Sample

# Past rank 4,096, j^t is a short Taylor series across a block of 64 ranks: the first term left
# out is below 1e-15 for t ≤ 20. The blocks' moments do not depend on t, so a new t is cheap.
_HEAD = 4_096
_BLOCK = 64
_TERMS = 10
_MAX_SERIES_POWER = 20.0
_OFFSET_POWERS = (np.arange(_BLOCK) - (_BLOCK - 1) / 2)[:, None] ** np.arange(_TERMS)


def binomials(power: float, count: int) -> Floats:
    q = np.arange(1, count)
    return np.concatenate([[1.0], np.cumprod((power - q + 1) / q)])


def series(moments: Floats, power: float) -> Floats:
    """Σ_q binom(power, q)·moments[:, q]: the series of (1 + x)^power, summed over each block."""
    # Not `@`: BLAS would wake threads that then spin, on the cores that draw the chart.
    return np.einsum("ij,j", moments, binomials(power, moments.shape[1]))


def scale_bands(ks: KGrid, top: int, power: float) -> Iterator[tuple[int, KGrid, slice | Bools]]:
    """Split the k below `top` into bands within which (j/band's top)^power cannot underflow.

    Yields each band's top, its values of k and their positions. Ordinary powers need a single band.
    """
    reach = 10.0 ** (-150 / max(power, 1.0))
    if top * reach < 2:
        yield top, ks, slice(None)
        return
    while top >= 2:
        bottom = int(top * reach)
        inside = (ks.k >= bottom) & (ks.k < top)
        if inside.any():
            yield top, KGrid(ks.k[inside]), inside
        top = bottom


def rank_weights(top: int, power: float) -> Floats:
    """(j/top)^power for j = 1 … top; the last entries serve as the divisors ((k+1)/top)^power."""
    if top <= 4 * _HEAD or not 0 < power <= _MAX_SERIES_POWER:
        weights = np.arange(1.0, top + 1)
        weights /= top
        return np.power(weights, power, out=weights)
    # One power for each block, and its series: on many processors a power costs twenty products.
    centres = _HEAD + (_BLOCK + 1) / 2 + np.arange(0, top - _HEAD, _BLOCK)
    weights = np.empty(_HEAD + _BLOCK * centres.size)
    weights[:_HEAD] = (np.arange(1, _HEAD + 1) / top) ** power
    factors = np.empty((_TERMS, centres.size))
    factors[0] = (centres / top) ** power
    for q in range(1, _TERMS):
        np.divide(factors[q - 1], centres, out=factors[q])
    rows, terms = weights[_HEAD:].reshape(-1, _BLOCK), _OFFSET_POWERS * binomials(power, _TERMS)
    for part in chunks(centres.size, 256):  # too few for BLAS to wake its threads
        np.matmul(factors[:, part].T, terms.T, out=rows[part])
    return weights[:top]


def spacing_sums(sample: Sample, ks: KGrid, power: float) -> Floats:
    """Σ_{j≤k} (j/(k+1))^power · d_j, with d the log-spacings."""
    spacings = sample.log_spacings
    few_ks = ks.size * _BLOCK <= 2 * spacings.size
    long = spacings.ndim == 1 and spacings.size > 4 * _HEAD
    if few_ks and long and power <= _MAX_SERIES_POWER:
        return _sums_by_blocks(sample, ks, power)
    sums = sample.blank(ks.size)
    for top, band, where in scale_bands(ks, sample.n_positive, power):
        weights = rank_weights(top, power)
        running = band.pick(accumulate(weights[:-1] * spacings[..., : top - 1]))
        running /= band.pick(weights[1:])
        if band is ks:
            return running
        sums[..., where] = running
    return sums


def rank_sum(k: int, power: float) -> float:
    """Σ_{j≤k} (j/(k+1))^power."""
    if k <= _HEAD or power > _MAX_SERIES_POWER:
        return float(rank_weights(k + 1, power)[:-1].sum())
    # The midpoint form of Euler–Maclaurin; its next term is below 1e-13 of the head's last.
    a, b = (_HEAD + 0.5) / (k + 1), (k + 0.5) / (k + 1)
    integral = (k + 1) * (b ** (power + 1) - a ** (power + 1)) / (power + 1)
    correction = power * (b ** (power - 1) - a ** (power - 1)) / (24 * (k + 1))
    head = ((np.arange(1, _HEAD + 1) / (k + 1)) ** power).sum()
    return float(head + integral - correction)


def _blocks(sample: Sample) -> tuple[Floats, Floats]:
    """The centre c of each full block past the head, and its moments Σ d_j·((j − c)/c)^q."""
    body = sample.log_spacings[_HEAD:]
    count = body.size // _BLOCK
    centres = _HEAD + (_BLOCK + 1) / 2 + _BLOCK * np.arange(count)
    moments = body[: count * _BLOCK].reshape(count, _BLOCK) @ _OFFSET_POWERS
    moments /= np.vander(centres, _TERMS, increasing=True)
    return frozen(centres), frozen(moments)


def _cut_blocks(sample: Sample, ks: KGrid) -> tuple[Floats, Floats]:
    """As `_blocks`, for the part up to each k of the block in which that k lies."""
    start = _HEAD + np.maximum(ks.k - _HEAD, 0) // _BLOCK * _BLOCK
    index = start[:, None] + np.arange(_BLOCK)
    kept = sample.log_spacings.take(index, mode="clip") * (index < ks.k[:, None])
    centres = start + (_BLOCK + 1) / 2
    moments = kept @ _OFFSET_POWERS / np.vander(centres, _TERMS, increasing=True)
    return frozen(centres), frozen(moments)


def _sums_by_blocks(sample: Sample, ks: KGrid, power: float) -> Floats:
    top, k = sample.n_positive, ks.k

    def totals(centres: Floats, moments: Floats) -> Floats:
        return (centres / top) ** power * series(moments, power)

    head = np.cumsum((np.arange(1, _HEAD + 1) / top) ** power * sample.log_spacings[:_HEAD])
    full = np.cumsum(totals(*sample.memo.get("rank blocks", lambda: _blocks(sample))))
    cut = totals(*sample.memo.get(("cut blocks", ks.key), lambda: _cut_blocks(sample, ks)))
    before = np.concatenate([[0.0], full])[np.maximum(k - _HEAD, 0) // _BLOCK]
    return (head[np.minimum(k, _HEAD) - 1] + before + cut) / ((k + 1) / top) ** power
