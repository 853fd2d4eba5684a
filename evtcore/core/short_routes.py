"""The whole paths of Hill and of the moment estimator, straight from an array.

On a few thousand values the general route spends as long in Python as in NumPy, and on many it
spends as long on fresh memory. So these make few calls and few arrays.
"""

import numpy as np

from evtcore.arrays import Floats, Ints, accumulate, frozen

_PIECE = 8_192
_RANKS: Ints = frozen(np.arange(1, _PIECE + 1, dtype=np.int64))
_REAL_RANKS = frozen(_RANKS.astype(float))
# With s = (a − b)/(a + b), ln(a/b) is 6s/(3 − s²) to within rounding while s² is below this.
_CLOSE = 3e-8

Found = tuple[Floats, Ints, Floats] | None


def _hill(values: object) -> Found:
    """The negated values in order, each k and its estimate; or None if the values need care."""
    if type(values) is not np.ndarray or values.dtype != float or values.ndim != 1:
        return None
    negated, size = -values, values.size - 1
    negated.sort()
    # NaN sorts to the end, and fails this too. Within these bounds nothing overflows.
    if size < 1 or not (negated[0] > -1e150 and negated[-1] < -1e-150):
        return None
    count = min(size, _PIECE)
    # The sums of the even and of the odd terms run side by side, as complex numbers.
    lanes, path = np.zeros(2 + count + count % 2), np.empty(size)
    terms, lower, pairs = lanes[2 : 2 + count], negated[1 : 1 + count], lanes.view(complex)
    np.subtract(negated[:count], lower, terms)
    terms /= lower
    np.log1p(terms, terms)
    k, start = _REAL_RANKS[:count], 0
    while True:
        terms *= k
        np.add.accumulate(pairs, out=pairs)
        sums = np.add(terms, lanes[1 : 1 + count], path[start : start + count])
        sums /= k
        if (start := start + count) == size:
            ks = _RANKS[:size] if size <= _PIECE else frozen(np.arange(1, size + 1, dtype=np.int64))
            return negated, ks, frozen(path)
        count, pairs[0] = min(size - start, _PIECE), pairs[-1]
        k, terms = _REAL_RANKS[:count] + start, lanes[2 : 2 + count]
        _close_spacings(negated[start : start + count + 1], terms)


def _moment(values: object) -> Found:
    """As `_hill`, up to the size at which the general route is as quick."""
    if not (isinstance(values, np.ndarray) and values.size <= _PIECE and (found := _hill(values))):
        return None
    negated, ks, hill = found
    k, lower = _REAL_RANKS[: ks.size], negated[1:]
    first, spacings = hill * k, np.log1p((negated[:-1] - lower) / lower)
    second = accumulate(spacings * (2 * first - spacings * k))
    with np.errstate(all="ignore"):
        gamma = hill + 1 - 0.5 / (1 - hill * first / second)
    gamma[np.isinf(gamma)] = np.nan
    gamma[: negated.searchsorted(negated[0], "right")] = np.nan  # equal excesses have no spread
    return negated, ks, frozen(gamma)


def _close_spacings(values: Floats, out: Floats) -> None:
    """The log-spacings where most are tiny. Only some processors have a quick logarithm."""
    upper, lower = values[:-1], values[1:]
    np.subtract(upper, lower, out)
    spare = upper + lower
    out /= spare
    np.square(out, spare)
    apart = (spare > _CLOSE).nonzero()[0]
    spare *= -1 / 6
    spare += 0.5
    out /= spare
    if apart.size:
        out[apart] = np.log1p((upper[apart] - lower[apart]) / lower[apart])


SHORT_ROUTES = {"hill": _hill, "moment": _moment}
