"""Sums of real powers of the log-excesses, at O(log n) for each k.

No recurrence exists for a power that is not whole. The ranks are therefore split into a binary
tree of blocks. Let t be the depth of a value below the largest, in logs. A block with centre c
and half-width h, seen from a threshold at distance D = t_{k+1} − c ≥ 3h, adds

    D^α · Σ_q binom(α, q) · (−h/D)^q · Σ_j w_j·((t_j − c)/h)^q,

and nearer leaves are summed directly. The work has three stages, each cached, so that a slider
repeats as little as it can: the walk depends on the k, the moments on the weights (τ), and
only the last, cheapest stage on α. On a long sample, `tree_weights` spares a new τ its pass.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints, chunks
from evtcore.core.rank_powers import binomials, series
from evtcore.core.tree import TERMS, Tree, powers, tree_of
from evtcore.core.tree_weights import MAX_POWER, Shares, is_narrow, shares, wide_moments
from evtcore.k_grid import KGrid
from evtcore.sample import Sample

_SEPARATION = 3.0
# The walk of so many k is kept. It holds kilobytes for each, so longer paths are done in parts.
_KS_AT_ONCE = 2_560
# Up to this size, new moments of the whole tree cost next to nothing.
_SHORT = 20_000
_FACTORIALS = np.cumprod(np.arange(1.0, TERMS))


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


class _Part(NamedTuple):
    """A walk for groups of thresholds, with a row for each member and a column for each block."""

    far_k: Ints
    far_block: Ints
    distance: Floats
    ratio: Floats  # −h/D
    near_k: Ints
    near_leaf: Ints
    excess: Floats  # by member, leaf and rank; 0 for a value that is not above the threshold


def reweighs(sample: Sample, ks: KGrid, power: float) -> bool:
    """Whether `tree_sums` takes this new power of the rank without a pass over the sample."""
    long = sample.values.ndim == 1 and sample.n_positive > _SHORT
    return long and ks.size <= _KS_AT_ONCE and 0 < power <= MAX_POWER


def tree_sums(sample: Sample, ks: KGrid, alpha: float, power: float, top: int) -> Floats:
    """Σ_{j≤k} (j/top)^power · e_j^alpha at each k."""
    memo, tree = sample.memo, tree_of(sample)

    def moments() -> Floats:
        return memo.get(("tree moments", power, top), lambda: tree.moments(power, top))

    if ks.size > _KS_AT_ONCE:
        coefficients = (moments() * binomials(alpha, TERMS)).T.copy()

        def of_part(part: _Part) -> tuple[Floats, Floats]:
            far = _horner(coefficients[:, part.far_block], part.ratio)
            near = _power(part.excess, alpha) * tree.weights(part.near_leaf, power, top)
            return far * _power(part.distance, alpha), near

        return _in_parts(tree, ks.k, of_part)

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

    walk = memo.get(("tree walk", ks.key), lambda: _walk(tree, ks.k))
    far, near = memo.get(("tree terms", ks.key, power, top), lambda: terms(walk))
    return _evaluate(walk, far, near, alpha, ks.size)


def tree_decays(sample: Sample, ks: KGrid, rates: Floats) -> Floats:
    """Σ_{j≤k} (exp(−rate·e_j) − 1) at each k, which has a positive rate of its own.

    A far block adds exp(−x)·Σ_q (−x)^q/q!·(−h/D)^q·moment_q − moment_0, with x = rate·D. Whatever
    x is, the first term left out is below 3e-13 for each value.
    """
    memo, top, tree = sample.memo, sample.n_positive, tree_of(sample)
    moments = memo.get(("tree moments", 0.0, top), lambda: tree.moments(0.0, top))

    rate = np.zeros(tree.depth.size)
    rate[ks.k] = rates

    def of_part(part: _Part) -> tuple[Floats, Floats]:
        x = -np.minimum(rate[part.far_k] * part.distance, 700)
        own, y = moments[part.far_block], x * part.ratio
        rest = y * _horner((own[:, 1:] / _FACTORIALS).T, y)
        near = np.expm1(-rate[part.near_k, None] * part.excess)
        return np.expm1(x) * own[:, 0] + np.exp(x) * rest, near

    return _in_parts(tree, ks.k, of_part)


def _power(x: Floats, alpha: float) -> Floats:
    positive = x > 0
    return np.exp(alpha * np.log(np.where(positive, x, 1.0))) * positive


def _horner(coefficients: Floats, x: Floats) -> Floats:
    total = np.zeros_like(x)
    for row in np.ascontiguousarray(coefficients[::-1]):
        total *= x
        total += row
    return total


def _in_parts(tree: Tree, k: Ints, terms: Callable[[_Part], tuple[Floats, Floats]]) -> Floats:
    """At each k, the sum of the terms of its far blocks and of its near values.

    Where most k are wanted, eight neighbours share one walk.
    """
    group = 8 if np.unique(k // 8).size * 4 <= k.size else 1
    firsts, place = np.unique(k // group * group, return_inverse=True)
    depth, members, sums = tree.depth.ravel(), np.arange(group)[:, None], []
    for part in chunks(firsts.size, 256 if group > 1 else 768):
        ranks = firsts[part] + members
        far_owner, block, owner, leaf = _blocks(tree, depth[ranks[0]], depth[ranks[-1]])
        far_k, near_k = ranks.take(far_owner, axis=1), ranks.take(owner, axis=1)
        distance = depth[far_k] - tree.centre[block]
        ratio = -tree.half_width[block] / np.where(distance > 0, distance, 1.0)
        excess = np.maximum(depth[near_k, None] - tree.depth[leaf], 0)
        far, near = terms(_Part(far_k, block, distance, ratio, near_k, leaf, excess))
        owners = np.concatenate([far_owner, owner]) * group + members
        both = np.hstack([far, np.einsum("ijk->ij", near)])
        sums.append(np.bincount(owners.ravel(), both.ravel(), ranks.size))
    return np.concatenate(sums, dtype=float)[place * group + k % group]


def _blocks(tree: Tree, highest: Floats, lowest: Floats) -> tuple[Ints, Ints, Ints, Ints]:
    """For each range of thresholds, its far blocks and its near leaves, each after their owners."""
    owner, block = np.arange(highest.size), np.ones(highest.size, dtype=np.int64)
    found: list[tuple[Ints, Ints]] = []
    row = 1
    while True:
        # Depth never falls with rank, so a block that starts at or below the threshold adds
        # nothing, and one that is far from it lies wholly among the top k.
        centre, half_width = tree.centre[block], tree.half_width[block]
        above = lowest[owner] - centre + half_width > 0
        far = above & (highest[owner] - centre >= _SEPARATION * half_width)
        found.append((owner[far], block[far]))
        owner, block = owner[above & ~far], block[above & ~far]
        if row == tree.first_leaf:
            far_owner, far_block = map(np.concatenate, zip(*found, strict=True))
            return far_owner, far_block, owner, block - row
        owner, block = np.repeat(owner, 2), (2 * block[:, None] + np.arange(2)).ravel()
        row *= 2


def _walk(tree: Tree, k: Ints) -> _Walk:
    threshold = tree.depth.ravel()[k]
    far_owner, far_block, owner, leaf = _blocks(tree, threshold, threshold)
    distance = threshold[far_owner] - tree.centre[far_block]
    ratios = np.ascontiguousarray(powers(-tree.half_width[far_block] / distance).T)
    excess = threshold[owner, None] - tree.depth[leaf]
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
