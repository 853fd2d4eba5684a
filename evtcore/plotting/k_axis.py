"""The horizontal axis of a path: which k to draw, and where."""

import math
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.k_grid import distinct, spread
from evtcore.plotting.chart import Axis, Guide, Numbers, Span
from evtcore.plotting.ranges import padded
from evtcore.sample import Sample

AXES = {"k": "k", "log_k": "log k", "threshold": "Threshold"}

POINTS = 640


@dataclass(frozen=True)
class KAxis:
    """k = 1 … `last`, placed by k, ln k or threshold. `window` is the stretch zoomed into."""

    sample: Sample
    kind: str
    last: int
    window: Span | None = None
    marked: int = 10  # a k that must be in view

    @property
    def _log(self) -> bool:
        if self.kind == "threshold":
            return bool(self.sample.descending[self.last] > 0)
        return self.kind == "log_k"

    def place(self, k: Ints) -> Numbers:
        return self.sample.descending[k] if self.kind == "threshold" else k

    def k_at(self, x: float) -> int:
        """The k nearest to a point on the axis."""
        if self.kind == "threshold":
            ordered = self.sample.descending
            below = self.sample.n - int(np.searchsorted(ordered[::-1], x, side="right"))
            near = np.clip([below - 1, below], 1, self.last)
            return int(near[abs(ordered[near] - x).argmin()])
        return int(np.clip(round(x), 1, self.last))

    @property
    def axis(self) -> Axis:
        # Except against k itself, the first few k, all noise, would take a third of the width.
        first = min(10, max(self.last // 50, 1), self.marked)
        if self.kind == "threshold":
            ends = self.place(np.array([self.last, first]))
            return Axis("Threshold", padded(ends, 0, log=self._log), self._log)
        return Axis("Number of top values, k", (first * self._log, self.last + 1), self._log)

    def ks(self, points: int = POINTS) -> Ints:
        """About one k for each pixel column, and as many again inside the window."""
        log_share = 0.2 if self.kind == "k" else 0.7
        grid = spread(1, self.last, points, log_share=log_share)
        if self.window is None:
            return grid
        first, last = sorted(self.k_at(x) for x in self.window)
        inside = spread(max(first - 1, 1), min(last + 1, self.last), points, log_share=log_share)
        return distinct(grid, inside)

    def with_extremes(self, whole_path: Floats) -> Ints:
        """`ks`, and the highest and lowest point between each two, so no spike is lost."""
        grid = self.ks()
        found = [grid]
        for start, stop in zip(grid[:-1].tolist(), grid[1:].tolist(), strict=True):
            between = whole_path[start - 1 : stop]
            if between.size > 2 and not math.isnan(low := np.fmin.reduce(between)):
                extremes = (
                    (between == low).argmax(),
                    (between == np.fmax.reduce(between)).argmax(),
                )
                found.append(start + np.array(extremes))
        return distinct(*found)

    def mark(self, k: int, label: str, *, dotted: bool = False) -> Guide:
        x = float(self.place(np.array([k]))[0])
        if self._log and x <= 0:
            x = math.nan
        return Guide("x", x, label, dash="dot" if dotted else "solid")
