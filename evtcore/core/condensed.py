"""The excesses at many values of k, each condensed to about a thousand weighted points.

ln(1 + θZ) is smooth in Z except near the threshold and near the largest value. So the ranks are
split into a binary tree of blocks, and a block that is narrow beside its distance from both is
replaced by the two points that have its first three moments. The rest count one by one.
"""

import math
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.core.likelihood import Likelihoods
from evtcore.sample import Sample

# Distance over width. It leaves each logarithm an error of about 1e-8 at the most.
_SEPARATION = 16.0
_LEAF = 4


class _Row(NamedTuple):
    """All the full blocks of one size. `rise` has each point's height above the block's `low`."""

    high: Floats
    low: Floats
    rise: Floats
    weight: Floats


def safe_values(sample: Sample) -> Floats:
    """The ordered values, in a unit in which no difference overflows."""
    values = sample.descending
    return values / 2 if math.isinf(float(values[0]) - float(values[-1])) else values


def _rows(values: Floats) -> list[_Row]:
    rows, size = [], _LEAF
    while size <= values.size:
        blocks = values[: values.size // size * size].reshape(-1, size)
        high, low = blocks[:, 0].copy(), blocks[:, -1].copy()
        x = (blocks - low[:, None]) / np.where(high > low, high - low, 1)[:, None]
        mean = np.einsum("ij->i", x) / size
        x -= mean[:, None]
        squares = x * x
        variance = np.maximum(np.einsum("ij->i", squares) / size, 1e-300)
        lean = np.einsum("ij,ij->i", squares, x) / (2 * size * variance)
        half = np.sqrt(lean**2 + variance)
        rise = np.clip([mean + lean + half, mean + lean - half], 0, 1) * (high - low)
        weight = size * np.array([half - lean, half + lean]) / (2 * half)
        rows.append(_Row(high, low, rise, weight))
        size *= 2
    return rows


def strictly_above(sample: Sample, k: Ints) -> Ints:
    """How many of the top k values are not tied with the threshold."""
    values = sample.descending
    return np.searchsorted(-values[: k.max()], -values[k])


def condensed_excesses(sample: Sample, m: Ints) -> Likelihoods:
    """The excesses at each k in m, none of which has a value tied with its threshold."""
    values = safe_values(sample)
    rows = sample.memo.get("condensed blocks", lambda: _rows(values))
    top, threshold = values[0], values[m]
    owner, block = np.arange(m.size), np.zeros(m.size, dtype=np.int64)
    found: list[tuple[Ints, Floats, Floats]] = []
    for height, row in reversed(list(enumerate(rows))):
        size = _LEAF << height
        owner, block = np.repeat(owner, 2), (2 * block[:, None] + np.arange(2)).ravel()
        used = block * size < m[owner]
        owner, block = owner[used], block[used]
        full = np.minimum(block, row.low.size - 1)
        high, low = row.high[full], row.low[full]
        excess = low - threshold[owner]
        far = (block + 1) * size <= m[owner]
        far &= high - low <= np.minimum(excess, top - high) / _SEPARATION
        whose, taken, excess = owner[far], block[far], excess[far]
        found += [(whose, excess + row.rise[i, taken], row.weight[i, taken]) for i in (0, 1)]
        owner, block = owner[~far], block[~far]

    owner, rank = np.repeat(owner, _LEAF), (_LEAF * block[:, None] + np.arange(_LEAF)).ravel()
    used = rank < m[owner]
    owner, rank = owner[used], rank[used]
    found.append((owner, values[rank] - threshold[owner], np.ones(rank.size)))
    owner, excess, weight = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(owner, kind="stable")
    z = excess / (top - threshold)[owner]
    return Likelihoods(z[order], np.bincount(owner), weight[order])
