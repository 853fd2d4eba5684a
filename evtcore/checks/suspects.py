"""Numbers that may not be observations: codes for a missing value, and totals.

The reader leaves the obvious ones out, and `check` warns about all of them.
"""

import math
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats

_NINES = [float("9" * digits + end) for digits in range(2, 13) for end in ("", ".9", ".99")]
_OTHERS = [-7777, -8888, -9998, -88888, -32767, -32768, -2147483648, 2147483647, 9.96921e36, 1e20]
_STRONG = {*_NINES[3:], *(-code for code in _NINES), *_OTHERS, 1e30, -1e30, 1e99, -1e99}
# These are often true values, so it takes more to leave them out.
_SHORT = {*_NINES[:3], 99.999, -9.9, -9.99, -9.999}
# These are never left out.
_WEAK = {-1.0, -9.0, -888.0, 9.99, 9.999, 888.0, 8888.0, 88888.0, 32767.0, 65535.0}
# A file of single-precision numbers holds 99.9 as 99.90000153.
_MEANT = {float(np.float32(x)): x for x in _STRONG | _SHORT if abs(x) < 1e5 or 1e19 < x < 1e38}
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


def _judged(code: float, times: int, others: Floats, fractional: bool) -> Code | None:
    """Weigh one code against the `others`, which are sorted."""
    edge = max(float(others[-1] if code > 0 else -others[0]), 0.0)
    ratio = abs(code) / edge if edge else math.inf
    at = int(np.searchsorted(others, code))
    near, counts = np.unique(
        others[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS], return_counts=True
    )
    usual = int(counts.max())
    stands_out = times >= 2 + 2 * usual or (times > 1 and usual == 1 and fractional)
    is_odd = fractional and code % 1 == 0
    # In a heavy tail, one whole number among whole numbers must be far out to be suspect.
    far = ratio > (2 if times > 1 or is_odd else 20)
    # Values crowd up to a limit that many reach, whereas a code has a void below it.
    far |= stands_out and ratio > 1.2 and times * math.log(ratio) > 12 and near.size > 5
    if (meant := _MEANT.get(code, code)) in _STRONG:
        is_suspect = far or stands_out or (is_odd and ratio > 1)
        return (
            Code(code, times, far and (ratio > 5 or not _are_price_tags(near)))
            if is_suspect
            else None
        )
    if _are_price_tags(near):
        return None
    is_heap = times >= 5 + 5 * usual
    if meant in _WEAK:
        return Code(code, times, False) if times > 1 and far and (code < 0 or stands_out) else None
    is_clear = far and (times > 1 + usual or (ratio > 5 and (times > 2 or fractional)))
    return (
        Code(code, times, is_clear and bool(others.any()))
        if is_clear or is_heap or ratio > 20
        else None
    )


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
