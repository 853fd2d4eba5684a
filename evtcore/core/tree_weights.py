"""The moments of a tree's blocks under a new power of the rank, at a cost that is free of n.

A block whose first rank is many times its length is *narrow*: across it, j^t is as good as a
polynomial. Its values are then shared out among a few ranks, its nodes, by the weights of
Lagrange's interpolation. The moments of each node's share do not depend on t, so a new t only
weighs the nodes. The few blocks that are not narrow are put together from their halves.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from evtcore.arrays import Bools, Floats, Ints, chunks
from evtcore.cache import Memo
from evtcore.core.tree import TERMS, Tree, powers

# In each row of the tree, all but the first 16 blocks are narrow. Ten nodes then leave j^t an
# error below 2e-14 for t ≤ 16, and below rounding for t ≤ 10.
MAX_POWER = 16.0
_WIDE = 16
_NODES = chebpts1(10)
# The shares of blocks of at least so many leaves are kept for the whole sample.
_KEPT_LEAVES = 16

_ORDER = np.arange(TERMS)
_PASCAL = np.array([[math.comb(q, p) for p in range(TERMS)] for q in range(TERMS)], dtype=float)


class Shares(NamedTuple):
    """For some narrow blocks: the ranks of the nodes, and the moments of each node's share."""

    ranks: Floats
    moments: Floats

    def weighed(self, power: float, top: int) -> Floats:
        return np.matmul(((self.ranks / top) ** power)[:, None], self.moments)[:, 0]


def is_narrow(blocks: Ints) -> Bools:
    return blocks - _row_of(blocks) >= _WIDE


def _row_of(blocks: Ints) -> Ints:
    """The first block of each one's row, which is also the length of that row."""
    return 1 << (np.frexp(blocks)[1].astype(np.int64) - 1)


def _lagrange(x: Floats) -> Floats:
    """Each node's share of these points of [−1, 1], with a row for each node."""
    degree = _NODES.size - 1
    return np.linalg.solve(chebvander(_NODES, degree).T, chebvander(x, degree).T)


@cache
def _of_ranks(length: int) -> Floats:
    return _lagrange((2 * np.arange(length) + 1) / length - 1)


def _offset_powers(tree: Tree, row: int, blocks: Ints) -> Floats:
    """((t_j − c)/h)^q, by block, q and rank."""
    length = tree.ranks_in(row)
    depth = tree.depth.take(length * (blocks[:, None] - row) + np.arange(length), mode="clip")
    offset = (depth - tree.centre[blocks, None]) / tree.unit(blocks)[:, None]
    return powers(offset).transpose(1, 0, 2)


def _from_values(tree: Tree, row: int, blocks: Ints) -> Floats:
    length = tree.ranks_in(row)
    moments = np.empty((blocks.size, _NODES.size, TERMS))
    for part in chunks(blocks.size, max(4_096 // length, 1)):
        moments[part] = _of_ranks(length) @ _offset_powers(tree, row, blocks[part]).swapaxes(1, 2)
    return moments


def _to_parent(tree: Tree, blocks: Ints) -> Floats:
    """For each block, the matrix that takes its moments to its parent's centre and unit."""
    shrink, shift = (powers(x).T for x in tree.within_parent(blocks))
    return _PASCAL.T * shrink[:, :, None] * shift[:, abs(_ORDER - _ORDER[:, None])]


def _kept(tree: Tree) -> Floats:
    """The moments of the shares of all the long blocks, in heap order."""
    row = tree.first_leaf // _KEPT_LEAVES
    moments = np.zeros((2 * row, _NODES.size, TERMS))
    used = row + np.arange(len(tree.depth) // _KEPT_LEAVES)
    moments[used] = _from_values(tree, row, used)
    left, right = (_lagrange((_NODES + side) / 2) for side in (-1, 1))
    while row > 2 * _WIDE:
        moved = moments[row : 2 * row] @ _to_parent(tree, np.arange(row, 2 * row))
        moments[row // 2 : row] = left @ moved[::2] + right @ moved[1::2]
        row //= 2
    return moments


def shares(tree: Tree, memo: Memo, blocks: Ints) -> Shares:
    """The shares of these narrow blocks."""
    kept, rows = memo.get("tree shares", lambda: _kept(tree)), _row_of(blocks)
    moments = kept.take(blocks, axis=0, mode="clip")
    for row in np.unique(rows[blocks >= len(kept)]).tolist():
        moments[rows == row] = _from_values(tree, row, blocks[rows == row])
    places = (blocks - rows)[:, None] + (_NODES + 1) / 2
    return Shares(places * (tree.ranks_in(1) // rows)[:, None] + 0.5, moments)


def wide_moments(tree: Tree, memo: Memo, blocks: Ints, power: float, top: int) -> Floats:
    """The moments Σ (j/top)^power·((t_j − c)/h)^q of these blocks, none of which is narrow."""
    rows = 2 ** np.arange(tree.first_leaf.bit_length())
    # Each row is given the same number of places, of which the short rows repeat their last.
    first = rows[:, None] + np.minimum(np.arange(2 * _WIDE), rows[:, None] - 1)
    long = rows > _WIDE

    def prepare() -> tuple[Shares, Floats, Floats]:
        moves = _to_parent(tree, first[1:].ravel()).reshape(-1, 2 * _WIDE, TERMS, TERMS)
        leaves = _offset_powers(tree, tree.first_leaf, first[-1, :_WIDE])
        return shares(tree, memo, first[long, _WIDE:].ravel()), moves, leaves

    def compute() -> Floats:
        narrow, moves, leaves = memo.get("tree head", prepare)
        moments = np.zeros((*first.shape, TERMS))
        moments[long, _WIDE:] = narrow.weighed(power, top).reshape(-1, _WIDE, TERMS)
        weights = tree.weights(np.arange(_WIDE), power, top)
        moments[-1, :_WIDE] = np.einsum("bqj,bj->bq", leaves, weights)
        for height in range(rows.size - 1, 0, -1):
            moved = (moments[height, :, None] @ moves[height - 1])[:, 0]
            moments[height - 1, :_WIDE] = moved[::2] + moved[1::2]
        return moments

    row = _row_of(blocks)
    return memo.get(("wide moments", power, top), compute)[rows.searchsorted(row), blocks - row]
