"""φ⁻¹ as a table of quintics, for paths so long that solving for each k would be most work."""

from collections.abc import Callable

import numpy as np

from evtcore.arrays import Floats

# Z is placed by its log-odds within J, in which ln(−ρ) is close to a straight line at both ends.
_REACH, _CELLS = 12.0, 1_536
_STEP = 2 * _REACH / _CELLS
_TOLERANCE = 1e-12
# The polynomial of a cell goes through the roots at its ends, and at two more nodes on each side.
_TO_QUINTIC = np.linalg.inv(np.vander(np.arange(-2.0, 4.0)))


class InverseTable:
    """Each cell is checked against `solve` at its middle, where a quintic errs most.

    A Z in a cell that fails, or beyond all the cells, is left to `solve`.
    """

    def __init__(self, solve: Callable[[Floats], Floats], low: float, high: float) -> None:
        self._solve, self._low, self._high = solve, low, high
        log_odds = np.arange(-4, 2 * _CELLS + 5) * (_STEP / 2) - _REACH
        roots = solve(low + (high - low) / (1 + np.exp(-log_odds)))
        around = np.lib.stride_tricks.sliding_window_view(roots[::2], 6)
        quintics = np.einsum("ij,cj->ic", _TO_QUINTIC, around - around[:, 2:3])
        quintics[-1] = around[:, 2]
        middle = np.polyval(quintics, np.full(_CELLS, 0.5))
        quintics[:, ~(abs(middle / roots[5:-5:2] - 1) < _TOLERANCE)] = np.nan
        self._quintics = np.pad(quintics, ((0, 0), (1, 1)), constant_values=np.nan)

    def __call__(self, z: Floats) -> Floats:
        place = np.log((z - self._low) / (self._high - z))
        place *= 1 / _STEP
        place += _CELLS / 2 + 1
        cell = place.astype(np.intp)
        place -= cell
        roots = self._quintics[0].take(cell, mode="clip")
        for coefficients in self._quintics[1:]:
            roots *= place
            roots += coefficients.take(cell, mode="clip")
        if (left := np.isnan(roots)).any():
            roots[left] = self._solve(z[left])
        return roots
