"""Numbers that may not be observations: codes for a missing value, and totals.

The reader leaves the obvious ones out, and `check` warns about all of them.
"""

import math
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats

_NINES = [float("9" * digits + end) for digits in range(2, 13) for end in ("", ".9", ".99")]
_OTHERS = [-7777, -8888, -9998, -88888, -32767, -32768, -2147483648, 2147483647, 9.96921e36, 1e20]
_LONG = [99.9999, 999.999, 999.9999, 9999.999, 9999.9999, 99999.999, 1e30, 1e35, 1e36, 1e37, 1e99]
_STRONG = {*_NINES[3:], *_LONG, *(-code for code in (*_NINES, 99.999, *_LONG)), *_OTHERS}
# These are often true values, so it takes more to leave them out.
_SHORT = {*_NINES[:3], 99.999, -9.9, -9.99, -9.999}
# These are never left out.
_WEAK = {-1.0, -9.0, -888.0, 9.99, 9.999, 888.0, 8888.0, 88888.0, 32767.0, 65535.0}
# A file of single-precision numbers holds 99.9 as 99.90000153. Longer nines would turn round.
_SINGLE = [x for x in _STRONG | _SHORT if abs(x) <= 9999.999 or 1e19 < abs(x) < 1e38]
_MEANT = {float(np.float32(x)): x for x in [*_SINGLE, 99999.9, 99999.99, -99999.9, -99999.99]}
_CODES = np.array(sorted({*_STRONG, *_SHORT, *_WEAK, *_MEANT}))
_NEIGHBOURS = 30


class Code(NamedTuple):
    value: float
    times: int
    obvious: bool


def missing_codes(values: Floats) -> list[Code]:
    """Values like −9999 that lie outside the other values, or repeat where no others do.

    NaN among the values is ignored.
    """
    maybe = _CODES.take(np.searchsorted(_CODES, values), mode="clip") == values
    if not maybe.any():
        return []
    others = np.sort(values[~maybe & np.isfinite(values)])
    if not others.size:
        return []
    codes, counts = np.unique(values[maybe], return_counts=True)
    fractional = bool(np.mean(others % 1 != 0) > 0.5)
    judged = (
        _judged(code, times, others, fractional)
        for code, times in zip(codes.tolist(), counts.tolist(), strict=True)
    )
    return list(filter(None, judged))


def obvious_codes(values: Floats) -> list[float]:
    """Such a code lies beyond all true values, so most columns need no closer look."""
    finite = np.isfinite(values)
    ends = values.min(where=finite, initial=0), values.max(where=finite, initial=0)
    return (
        [x.value for x in missing_codes(values) if x.obvious] if np.isin(ends, _CODES).any() else []
    )


def _judged(code: float, times: int, others: Floats, fractional: bool) -> Code | None:
    """Weigh one code against the `others`, which are sorted."""
    edge = max(float(others[-1] if code > 0 else -others[0]), 0.0)
    ratio = abs(code) / edge if edge else math.inf
    at = int(np.searchsorted(others, code))
    near, counts = np.unique(
        others[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS], return_counts=True
    )
    if 0 < at < others.size:  # among rounded readings, the runs are longer than this window
        counts = np.searchsorted(others, near, "right") - np.searchsorted(others, near)
    usual = int(counts.max())
    stands_out = times >= 2 + 2 * usual or (times > 1 and usual == 1 and fractional)
    is_odd = fractional and code % 1 == 0
    # In a heavy tail, one whole number among whole numbers must be far out to be suspect.
    far = ratio > (2 if times > 1 or is_odd else 20)
    # Values crowd up to a limit that many reach, whereas a code has a void below it.
    if stands_out and near.size > 5 and ratio > 1 and times * math.log(ratio) > 12:
        far |= ratio > 1.2 or abs(code) - edge > 10 * float(np.median(np.diff(near)))
    if (meant := _MEANT.get(code, code)) in _STRONG:
        is_suspect = far or stands_out or (is_odd and ratio > 1)
        is_clear = far and (ratio > 5 or not _are_price_tags(near))
        return Code(code, times, is_clear) if is_suspect else None
    if _are_price_tags(near):
        return None
    is_heap = times >= 5 + 5 * usual
    if meant in _WEAK:
        return Code(code, times, False) if times > 1 and far and (code < 0 or stands_out) else None
    is_clear = far and (times > 1 + usual or (ratio > 5 and (times > 2 or fractional)))
    if not (is_clear or is_heap or ratio > 20):
        return None
    return Code(code, times, is_clear and (code < 0 or not _is_a_tariff(others)))


def _is_a_tariff(others: Floats) -> bool:
    """Whether these sorted values repeat a few amounts, beside which 99 may be one more."""
    distinct = 1 + np.count_nonzero(np.diff(others))
    return bool(distinct < 6 and others.size >= 3 * distinct)


def _are_price_tags(distinct: Floats) -> bool:
    """Whether most of these end like 49, 4.99 or 19.95, so that 99 is one more of their kind."""
    tags = [f"{value:.2f}".endswith(("9.00", ".99", ".95", "9.90", ".49")) for value in distinct]
    return len(tags) > 1 and sum(tags) > len(tags) / 2


def total_position(values: Floats) -> int | None:
    """Where the value is that equals the sum of five or more others, up to rounding.

    It may be the largest in size, wherever it stands, or else the first or last. The values must
    be finite.
    """
    if np.count_nonzero(values) < 6:
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        everything = float(values.sum())
    largest = int(abs(values).argmax())
    for place in (values.size - 1, largest, 0):
        value = float(values[place])
        tolerance = 1e-4 if place == largest else 1e-9
        matches = value and abs(everything - 2 * value) <= tolerance * abs(value)
        # A sum of small whole numbers matches by chance too easily.
        if matches and (abs(value) > 20 or (values % 1).any()):
            return place
    return None
