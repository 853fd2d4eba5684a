"""The fixed cells of t, the share of the positive values that lie above a point.

A tail is described by its slope −d ln Q(t)/d ln t in each cell, which tends to γ as t falls to 0.
"""

import numpy as np

from evtcore.arrays import Floats, frozen


def _edges() -> Floats:
    edges = [0.9]
    while (t := edges[-1]) > 2e-12:
        edges.append(max(t / 1.3, t - 0.07) if t > 1e-3 else t / 2 if t > 1e-6 else t / 10)
    return frozen(np.array(edges[::-1]))


EDGES = _edges()
CELLS = EDGES.size - 1


def overlaps(edges: Floats, cells: Floats = EDGES) -> Floats:
    """For each bin between these edges, the share of it that lies in each cell."""
    inside = np.diff(np.clip(cells, edges[:-1, None], edges[1:, None]), axis=1)
    inside[:, -1] += np.maximum(edges[1:] - np.maximum(edges[:-1], cells[-1]), 0)
    return inside / inside.sum(axis=1, keepdims=True)
