"""φ, the limit of the statistic Z as a function of ρ, and its inverse."""

from functools import cached_property, lru_cache

import numpy as np

from evtcore.arrays import Floats
from evtcore.rho.closed_forms import closed_form
from evtcore.rho.inverse_table import InverseTable
from evtcore.rho.ratios import (
    TABLE_LOG_SIZE,
    TESTED,
    Ratio,
    advancing,
    delta_ratio,
    main_ratio,
    tabulate,
)
from evtcore.rho.tuning import Tuning

# A root outside this range counts as none, on the closed and the numeric route alike.
LOWEST_RHO, HIGHEST_RHO = -1e6, -1e-6
_WORTH_A_TABLE = 50_000


def phi_values(tuning: Tuning, rho: Floats) -> Floats:
    """φ(ρ) by its definition. It serves settings without an inverse too, with NaN if undefined."""
    z1, z2, z3, z4 = (zeta or 1.0 for zeta in tuning.zeta)
    with np.errstate(all="ignore"):
        d1, d2 = main_ratio(tuning.kernels).differences(rho)
        values = z1 * d1 / (z2 * d2)
        if tuning.delta:
            d4, d3 = delta_ratio(tuning.kernels).differences(rho)
            second = z4 * d4 / (z3 * d3)
            values *= np.where(second > 0, second, np.nan) ** tuning.delta
    return np.where(np.isfinite(values), values, np.nan)


class Phi:
    """φ = constant·exp(shape) for a setting that has an inverse."""

    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        z1, z2, z3, z4 = (zeta or 1.0 for zeta in tuning.zeta)
        main = main_ratio(tuning.kernels)
        self._factors: list[tuple[float, Ratio]] = [(1.0, main)]
        self._constant = main.constant * z1 / z2
        if tuning.delta:
            second = delta_ratio(tuning.kernels)
            if second is main:  # as on the linked log-excess sliders
                self._factors = [(1 + tuning.delta, main)]
            else:
                self._factors.append((tuning.delta, second))
            with np.errstate(over="ignore"):
                self._constant *= np.float64(second.constant * z4 / z3) ** tuning.delta

    def _shape(self, rho: Floats) -> tuple[Floats, Floats]:
        shape, slope = np.zeros((2, rho.size))
        for power, ratio in self._factors:
            more, more_slope = ratio.shape(rho)
            shape += power * more
            slope += power * more_slope
        return shape, slope

    @cached_property
    def _table(self) -> tuple[float, Floats, Floats]:
        """±1, that sign times the shape (so that it rises), and ln(−ρ) at the nodes.

        Beyond the tested nodes φ may still turn; the table stops where it does.
        """
        (shape,), (noise,) = tabulate(
            self._tuning.kernels, np.array([self._tuning.delta]), slice(None)
        )
        direction = np.sign(shape[TESTED][-1:] - shape[TESTED][:1])
        turns = np.flatnonzero(~advancing(shape, noise, direction) | ~np.isfinite(shape[1:]))
        first = turns[turns < TESTED.start].max(initial=-1) + 1
        last = turns[turns >= TESTED.stop - 1].min(initial=shape.size - 1)
        kept = slice(first, last + 1)
        rising = np.maximum.accumulate(direction * shape[kept])
        return float(direction[0]), rising, TABLE_LOG_SIZE[kept]

    @cached_property
    def ends(self) -> tuple[float, float]:
        """φ(−∞) and φ(0⁻), the ends of the range J."""
        direction, rising, log_size = self._table
        far, near = direction * sum(
            (power * ratio.ends() for power, ratio in self._factors), np.zeros(2)
        )
        # Where a limit is unknown, or φ turns before it, the table's end stands in.
        slack = 1e-9 * (rising[-1] - rising[0])
        if not (log_size[-1] == TABLE_LOG_SIZE[-1] and far >= rising[-1] - slack):
            far = rising[-1]
        if not (log_size[0] == TABLE_LOG_SIZE[0] and near <= rising[0] + slack):
            near = rising[0]
        with np.errstate(over="ignore", invalid="ignore"):
            at_far, at_near = self._constant * np.exp(direction * np.array([far, near]))
        return float(at_far), float(at_near)

    def invert(self, z: Floats, *, numeric: bool = False, total: int = 0) -> Floats:
        """φ⁻¹(Z), or NaN where Z is outside J.

        `numeric` passes over a closed form. `total` counts the Z of which these are a part.
        """
        low, high = sorted(self.ends)
        inside = (z > low) & (z < high)
        inverse = None if numeric else closed_form(self._tuning)
        with np.errstate(all="ignore"):
            solve = self._solve if inverse or total < _WORTH_A_TABLE else _table_of(self)
            roots = inverse(z[inside] / self.ends[0]) if inverse else solve(z[inside])
        roots[~((roots >= LOWEST_RHO) & (roots <= HIGHEST_RHO))] = np.nan
        rho = np.full(z.shape, np.nan)
        rho[inside] = roots
        return rho

    def _solve(self, z: Floats) -> Floats:
        """Interpolate in the table, then polish with two Newton steps in ln(−ρ)."""
        direction, rising, log_size = self._table
        target = np.log(z / self._constant)
        start = np.interp(direction * target, rising, log_size, left=np.nan, right=np.nan)
        root = step = start
        for _ in range(2):
            rho = -np.exp(root)
            shape, slope = self._shape(rho)
            step = (shape - target) / (slope * rho)
            root = root - step
        unsettled = ~(abs(step) < 1e-6) & ~np.isnan(start)
        if unsettled.any():
            root[unsettled] = self._bisect(target[unsettled])
        return -np.exp(root)

    def _bisect(self, target: Floats) -> Floats:
        """The safe route, for the flat stretches where Newton's method does not settle."""
        direction, rising, log_size = self._table
        node = np.searchsorted(rising, direction * target).clip(1, rising.size - 1)
        low, high = log_size[node - 1], log_size[node]
        for _ in range(32):
            middle = (low + high) / 2
            short = direction * (self._shape(-np.exp(middle))[0] - target) < 0
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return (low + high) / 2


@lru_cache(maxsize=16)
def _table_of(phi: Phi) -> InverseTable:
    return InverseTable(phi._solve, *sorted(phi.ends))


@lru_cache(maxsize=256)
def phi_of(tuning: Tuning) -> Phi:
    return Phi(tuning)
