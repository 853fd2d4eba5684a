"""Sums of real powers of the log-excesses, at O(log n) for each k.

No recurrence exists for a power that is not whole. The ranks are therefore split into a binary
tree of blocks. Let t be the depth of a value below the largest, in logs. A block with centre c
and half-width h, seen from a threshold at distance D = t_{k+1} − c ≥ 3h, adds

    D^α · Σ_q binom(α, q) · (−h/D)^q · Σ_j w_j·((t_j − c)/h)^q,

and nearer leaves are summed directly. The work has three stages, each cached, so that a slider
repeats as little as it can: the walk depends on the k, the moments on the weights (τ), and
only the last, cheapest stage on α. On a long sample, `tree_weights` spares a new τ its pass.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints, chunks
from evtcore.core.rank_powers import series
from evtcore.core.tree import SMALL, TERMS, Tree, powers, tree_of
from evtcore.core.tree_weights import MAX_POWER, Shares, is_narrow, shares, wide_moments
from evtcore.k_grid import KGrid
from evtcore.sample import Sample

_SEPARATION = 3.0
_KS_AT_ONCE = 2_560


class _Walk(NamedTuple):
    """For each k, the blocks that are far from its threshold and the leaves that are near."""

    far_owner: Ints
    far_block: Ints
    far_log_distance: Floats
    far_ratio_powers: Floats
    near_owner: Ints
    near_leaf: Ints
    near_log_excess: Floats
    near_counts: Floats  # 1 where the value is above the threshold, else 0


def reweighs(sample: Sample, ks: KGrid, power: float) -> bool:
    """Whether `tree_sums` takes this new power of the rank without a pass over the sample."""
    long = sample.values.ndim == 1 and sample.n_positive > SMALL
    return long and ks.size <= _KS_AT_ONCE and 0 < power <= MAX_POWER


def tree_sums(sample: Sample, ks: KGrid, alpha: float, power: float, top: int) -> Floats:
    """Σ_{j≤k} (j/top)^power · e_j^alpha at each k."""
    memo, tree = sample.memo, tree_of(sample)

    @cache  # for this call, even if the memo has no room
    def moments() -> Floats:
        return memo.get(("tree moments", power, top), lambda: tree.moments(power, top))

    def far_shares(walk: _Walk) -> tuple[Ints, Shares, Ints]:
        """The wide blocks, the shares of the narrow ones, and each far block's place among both."""
        blocks, place = np.unique(walk.far_block, return_inverse=True)
        narrow = is_narrow(blocks)
        order = np.argsort(narrow, kind="stable")
        return blocks[~narrow], shares(tree, memo, blocks[narrow]), np.argsort(order)[place]

    def terms(walk: _Walk) -> tuple[Floats, Floats]:
        if reweighs(sample, ks, power):
            wide, narrow, place = memo.get(("walk shares", ks.key), lambda: far_shares(walk))
            both = wide_moments(tree, memo, wide, power, top), narrow.weighed(power, top)
            far = np.concatenate(both)[place]
        else:
            far = moments()[walk.far_block]
        far *= walk.far_ratio_powers
        return far, tree.weights(walk.near_leaf, power, top) * walk.near_counts

    if ks.size <= _KS_AT_ONCE:
        walk = memo.get(("tree walk", ks.key), lambda: _walk(tree, ks.k))
        far, near = memo.get(("tree terms", ks.key, power, top), lambda: terms(walk))
        return _evaluate(walk, far, near, alpha, ks.size)
    # A walk holds kilobytes for each k, so long paths are done in parts and not kept.
    sums = np.empty(ks.size)
    for part in chunks(ks.size, _KS_AT_ONCE):
        walk = _walk(tree, ks.k[part])
        sums[part] = _evaluate(walk, *terms(walk), alpha, part.stop - part.start)
    return sums


def tree_decays(sample: Sample, ks: KGrid, rates: Floats) -> Floats:
    """Σ_{j≤k} (exp(−rate·e_j) − 1) at each k, which has a positive rate of its own.

    A far block adds exp(−x)·Σ_q (−x)^q/q!·(−h/D)^q·moment_q − moment_0, with x = rate·D. Whatever
    x is, the first term left out is below 3e-13 for each value.
    """
    memo, top, tree = sample.memo, sample.n_positive, tree_of(sample)
    moments = memo.get(("tree moments", 0.0, top), lambda: tree.moments(0.0, top))

    def evaluate(walk: _Walk, rate: Floats) -> Floats:
        far = moments[walk.far_block] * walk.far_ratio_powers
        x = -np.minimum(rate[walk.far_owner] * np.exp(walk.far_log_distance), 700)
        rest = np.zeros(x.size)
        for q in range(TERMS - 1, 0, -1):
            rest += far[:, q]
            rest *= x / q
        near = np.expm1(-rate[walk.near_owner, None] * np.exp(walk.near_log_excess))
        sums = np.zeros(rate.size)
        sums += np.bincount(walk.far_owner, np.expm1(x) * far[:, 0] + np.exp(x) * rest, rate.size)
        sums += np.bincount(walk.near_owner, (near * walk.near_counts).sum(axis=1), rate.size)
        return sums

    if ks.size <= _KS_AT_ONCE:
        return evaluate(memo.get(("tree walk", ks.key), lambda: _walk(tree, ks.k)), rates)
    parts = chunks(ks.size, _KS_AT_ONCE)
    return np.concatenate([evaluate(_walk(tree, ks.k[part]), rates[part]) for part in parts])


def _walk(tree: Tree, k: Ints) -> _Walk:
    width = tree.depth.shape[1]
    threshold = tree.depth.ravel()[k]
    owner, block = np.arange(k.size), np.ones(k.size, dtype=np.int64)
    found: list[tuple[Ints, Ints, Floats]] = []
    row = 1
    while True:
        # Depth never falls with rank, so a block that starts at or below the threshold adds
        # nothing, and one that is far from it lies wholly among the top k.
        distance = threshold[owner] - tree.centre[block]
        half_width = tree.half_width[block]
        above = distance + half_width > 0
        far = above & (distance >= _SEPARATION * half_width)
        found.append((owner[far], block[far], distance[far]))
        owner, block = owner[above & ~far], block[above & ~far]
        if row == tree.first_leaf:
            break
        owner, block = np.repeat(owner, 2), (2 * block[:, None] + np.arange(2)).ravel()
        row *= 2

    far_owner, far_block, distance = (np.concatenate(column) for column in zip(*found, strict=True))
    ratios = np.ascontiguousarray(powers(-tree.half_width[far_block] / distance).T)
    leaf = block - tree.first_leaf
    excess = threshold[owner, None] - tree.depth[leaf].reshape(-1, width)
    counts = excess > 0
    log_excess = np.log(excess, out=np.zeros_like(excess), where=counts)
    return _Walk(
        far_owner, far_block, np.log(distance), ratios, owner, leaf, log_excess, counts * 1.0
    )


def _evaluate(walk: _Walk, far: Floats, near: Floats, alpha: float, size: int) -> Floats:
    far_sums = np.exp(alpha * walk.far_log_distance) * series(far, alpha)
    near_sums = np.einsum("ij,ij->i", np.exp(alpha * walk.near_log_excess), near)
    sums = np.zeros(size)
    sums += np.bincount(walk.far_owner, far_sums, size)
    sums += np.bincount(walk.near_owner, near_sums, size)
    return sums
