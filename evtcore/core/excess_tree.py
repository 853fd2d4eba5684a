"""Sums of real powers of the log-excesses, at O(log n) for each k.

No recurrence exists for a power that is not whole. The ranks are therefore split into a binary
tree of blocks. Let t be the depth of a value below the largest, in logs. A block with centre c
and half-width h, seen from a threshold at distance D = t_{k+1} − c ≥ 3h, adds

    D^α · Σ_q binom(α, q) · (−h/D)^q · Σ_j w_j·((t_j − c)/h)^q,

and nearer leaves are summed directly. The work has three stages, each cached, so that a slider
repeats as little as it can: the walk depends on the k, the moments on the weights (τ), and
only the last, cheapest stage on α.
"""

from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from evtcore.arrays import Floats, Ints, chunks
from evtcore.core.rank_powers import series
from evtcore.k_grid import KGrid
from evtcore.sample import Sample

# With h ≤ D/3, the first term left out is below 3e-14 of its block for α ≥ 0.01.
_TERMS = 24
_SEPARATION = 3.0
_KS_AT_ONCE = 2_560


class _Arrays:
    @property
    def nbytes(self) -> int:
        return sum(getattr(getattr(self, f.name), "nbytes", 0) for f in fields(self))  # type: ignore[arg-type]


@dataclass(frozen=True)
class _Tree(_Arrays):
    """Blocks in heap order: block b has children 2b and 2b + 1, and the root is block 1."""

    depth: Floats  # one row per leaf, padded with the last value
    first_leaf: int
    centre: Floats
    half_width: Floats


@dataclass(frozen=True)
class _Walk(_Arrays):
    """For each k, the blocks that are far from its threshold and the leaves that are near."""

    far_owner: Ints
    far_block: Ints
    far_log_distance: Floats
    far_ratio_powers: Floats
    near_owner: Ints
    near_leaf: Ints
    near_log_excess: Floats
    near_counts: Floats  # 1 where the value is above the threshold, else 0


def tree_sums(sample: Sample, ks: KGrid, alpha: float, power: float, top: int) -> Floats:
    """Σ_{j≤k} (j/top)^power · e_j^alpha at each k."""
    memo = sample.memo
    tree = memo.get("tree", lambda: _build(sample))

    @cache  # for this call, even if the memo has no room
    def moments() -> Floats:
        return memo.get(("tree moments", power, top), lambda: _moments(tree, power, top))

    def terms(walk: _Walk) -> tuple[_Walk, Floats, Floats]:
        far = moments()[walk.far_block]
        far *= walk.far_ratio_powers
        return walk, far, _weights(tree, walk.near_leaf, power, top) * walk.near_counts

    if ks.size <= _KS_AT_ONCE:
        walk = memo.get(("tree walk", ks.key), lambda: _walk(tree, ks.k))
        far, near = memo.get(("tree terms", ks.key, power, top), lambda: terms(walk)[1:])
        return _evaluate(walk, far, near, alpha, ks.size)
    # A walk holds kilobytes for each k, so long paths are done in parts and not kept.
    parts = (ks.k[part] for part in chunks(ks.size, _KS_AT_ONCE))
    return np.concatenate([_evaluate(*terms(_walk(tree, k)), alpha, k.size) for k in parts])


def tree_decays(sample: Sample, ks: KGrid, rates: Floats) -> Floats:
    """Σ_{j≤k} (exp(−rate·e_j) − 1) at each k, which has a positive rate of its own.

    A far block adds exp(−x)·Σ_q (−x)^q/q!·(−h/D)^q·moment_q − moment_0, with x = rate·D. Whatever
    x is, the first term left out is below 3e-13 for each value.
    """
    memo, top = sample.memo, sample.n_positive
    tree = memo.get("tree", lambda: _build(sample))
    moments = memo.get(("tree moments", 0.0, top), lambda: _moments(tree, 0.0, top))

    def evaluate(walk: _Walk, rate: Floats) -> Floats:
        far = moments[walk.far_block] * walk.far_ratio_powers
        x = -np.minimum(rate[walk.far_owner] * np.exp(walk.far_log_distance), 700)
        rest = np.zeros(x.size)
        for q in range(_TERMS - 1, 0, -1):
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


def _build(sample: Sample) -> _Tree:
    size = sample.n_positive
    width = 8 if size <= 20_000 else 32 if size <= 2**21 else 128
    leaves = -(-size // width)
    depth = np.zeros(leaves * width)
    np.cumsum(sample.log_spacings, out=depth[1:size])
    depth[size:] = depth[size - 1]
    rows = depth.reshape(leaves, width)

    first_leaf = 1 << (leaves - 1).bit_length()
    start, end = np.full((2, 2 * first_leaf), depth[-1])
    start[first_leaf : first_leaf + leaves] = rows[:, 0]
    end[first_leaf : first_leaf + leaves] = rows[:, -1]
    row = first_leaf // 2
    while row:
        start[row : 2 * row] = start[2 * row : 4 * row : 2]
        end[row : 2 * row] = end[2 * row + 1 : 4 * row : 2]
        row //= 2
    return _Tree(rows, first_leaf, (start + end) / 2, (end - start) / 2)


def _weights(tree: _Tree, leaves: Ints, power: float, top: int) -> Floats:
    """w_j, with a row for each of these leaves."""
    width = tree.depth.shape[1]
    if not power:
        return np.ones((leaves.size, width))
    return np.minimum((width * leaves[:, None] + np.arange(1.0, width + 1)) / top, 1.0) ** power


def _moments(tree: _Tree, power: float, top: int) -> Floats:
    """Each block's moments Σ w_j·((t_j − c)/h)^q."""
    unit = np.where(tree.half_width > 0, tree.half_width, 1.0)  # a block of ties has no width
    moments = np.zeros((_TERMS, tree.centre.size))
    for part in chunks(len(tree.depth), 32_768 // tree.depth.shape[1]):
        block = slice(tree.first_leaf + part.start, tree.first_leaf + part.stop)
        offset = (tree.depth[part] - tree.centre[block, None]) / unit[block, None]
        term = _weights(tree, np.arange(part.start, part.stop), power, top)
        for q in range(_TERMS):
            moments[q, block] = np.einsum("ij->i", term)
            term *= offset

    row = tree.first_leaf
    while row > 1:
        for part in chunks(row, 2_048):
            child = np.arange(row + part.start, row + part.stop)
            parent = child // 2
            shrink = tree.half_width[child] / unit[parent]
            shift = (tree.centre[child] - tree.centre[parent]) / unit[parent]
            moved = moments[:, child[0] : child[-1] + 1] * _powers(shrink)
            for q in range(1, _TERMS):  # Pascal's rule moves the centre
                moved[q:] += shift * moved[q - 1 : -1]
            moments[:, parent[0] : parent[-1] + 1] = moved[:, ::2] + moved[:, 1::2]
        row //= 2
    return np.ascontiguousarray(moments.T)


def _powers(x: Floats) -> Floats:
    """x^q for q below _TERMS, one row for each q."""
    powers = np.ones((_TERMS, x.size))
    for q in range(1, _TERMS):
        np.multiply(powers[q - 1], x, out=powers[q])
    return powers


def _walk(tree: _Tree, k: Ints) -> _Walk:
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
    ratios = np.ascontiguousarray(_powers(-tree.half_width[far_block] / distance).T)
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
