"""A binary tree of blocks of ranks, over the depth of each value below the largest, in logs."""

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats, Ints, chunks
from evtcore.sample import Sample

# Seen from three half-widths, the first term left out is below 3e-14 of its block for α ≥ 0.01.
TERMS = 24


@dataclass(frozen=True)
class Tree:
    """Blocks in heap order: block b has children 2b and 2b + 1, and the root is block 1."""

    depth: Floats  # one row per leaf, padded with the last value
    first_leaf: int
    centre: Floats
    half_width: Floats

    @property
    def nbytes(self) -> int:
        return self.depth.nbytes + self.centre.nbytes + self.half_width.nbytes

    def ranks_in(self, row: int) -> int:
        """The length of each block in the row that starts with this block."""
        return self.depth.shape[1] * self.first_leaf // row

    def unit(self, blocks: Ints | slice) -> Floats:
        """The half-widths, or 1 for a block of ties, which has no width."""
        return np.where(self.half_width[blocks] > 0, self.half_width[blocks], 1.0)

    def within_parent(self, blocks: Ints) -> tuple[Floats, Floats]:
        """The half-widths and the centres, measured from the parent's centre in its unit."""
        unit, shift = self.unit(blocks // 2), self.centre[blocks] - self.centre[blocks // 2]
        return self.half_width[blocks] / unit, shift / unit

    def weights(self, leaves: Ints, power: float, top: int) -> Floats:
        """w_j = (j/top)^power, with a row for each of these leaves."""
        width = self.depth.shape[1]
        if not power:
            return np.ones((leaves.size, width))
        return np.minimum((width * leaves[:, None] + np.arange(1.0, width + 1)) / top, 1.0) ** power

    def moments(self, power: float, top: int) -> Floats:
        """Each block's moments Σ w_j·((t_j − c)/h)^q."""
        moments = np.zeros((TERMS, self.centre.size))
        for part in chunks(len(self.depth), 32_768 // self.depth.shape[1]):
            block = slice(self.first_leaf + part.start, self.first_leaf + part.stop)
            offset = (self.depth[part] - self.centre[block, None]) / self.unit(block)[:, None]
            term = self.weights(np.arange(part.start, part.stop), power, top)
            for q in range(TERMS):
                moments[q, block] = np.einsum("ij->i", term)
                term *= offset

        row = self.first_leaf
        while row > 1:
            for part in chunks(row, 2_048):
                start, stop = row + part.start, row + part.stop
                shrink, shift = self.within_parent(np.arange(start, stop))
                moved = moments[:, start:stop] * powers(shrink)
                for q in range(1, TERMS):  # Pascal's rule moves the centre
                    moved[q:] += shift * moved[q - 1 : -1]
                moments[:, start // 2 : stop // 2] = moved[:, ::2] + moved[:, 1::2]
            row //= 2
        return np.ascontiguousarray(moments.T)


def tree_of(sample: Sample) -> Tree:
    return sample.memo.get("tree", lambda: _build(sample))


def powers(x: Floats) -> Floats:
    """x^q for q below TERMS, along a new first axis."""
    found = np.empty((TERMS, *x.shape))
    found[0] = 1
    for q in range(1, TERMS):
        np.multiply(found[q - 1], x, out=found[q])
    return found


def _depths(values: Floats) -> Floats:
    """ln(Y₁/Y_j). A running sum of the log-spacings would pile up their rounding errors."""
    with np.errstate(over="ignore"):
        depth = np.log1p((values[0] - values) / values)
    vast = np.isinf(depth)
    depth[vast] = np.log(values[0]) - np.log(values[vast])
    return np.maximum.accumulate(depth, out=depth)


def _build(sample: Sample) -> Tree:
    size = sample.n_positive
    width = 8 if size <= 50_000 else 32 if size <= 2**21 else 128
    leaves = -(-size // width)
    depth = np.zeros(leaves * width)
    depth[:size] = _depths(sample.descending[:size])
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
    return Tree(rows, first_leaf, (start + end) / 2, (end - start) / 2)
