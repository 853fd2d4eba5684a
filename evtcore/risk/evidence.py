"""What the data themselves say, to set beside a fit and to check it against."""

from bisect import bisect_left, bisect_right
from operator import neg

import numpy as np

from evtcore.checks.finding import amount, counted
from evtcore.estimate import Estimate
from evtcore.sample import Sample

CONTRADICTED = "The data contradict this"
# A count contradicts a fit if it is this rare under the fit, and also off by this factor.
_RARE, _FAR = 5e-4, 1.5
_ROUNDING = 0.05  # the largest share of a value that rounding can excuse
_FEWEST_VALUES, _FEWEST_DISTINCT = 20, 8


def count_above(sample: Sample, x: float) -> int:
    """How many values exceed x. A censored value counts at its lower bound."""
    return bisect_left(sample.descending, -x, key=neg)


def observed_layer(sample: Sample, retention: float, width: float) -> float:
    """The mean payment of a layer for one observation, had it covered these data."""
    above = sample.descending[: count_above(sample, retention)]
    with np.errstate(over="ignore"):
        return float((np.minimum(above - retention, width) / sample.n).sum())


def _rounding_to(sample: Sample, place: int, x: float) -> range | None:
    """The places of the run of equal values at this one, if x may have been rounded to them."""
    ordered, value = sample.descending, float(sample.descending[place])
    run = range(count_above(sample, value), bisect_right(ordered, -value, key=neg))
    steps = [abs(float(ordered[k]) - value) for k in (run.start - 1, run.stop) if 0 <= k < sample.n]
    near = min(min(steps, default=0) / 2, _ROUNDING * abs(value))
    return run if len(run) > 1 and abs(x - value) <= near else None


def contradiction(sample: Sample, x: float, p: float, *, complete: bool, worth: float = 1) -> str:
    """A sentence if the data refute that x is exceeded with the chance p, or else "".

    Too few values refute it only if the sample is `complete`, with none cut short. `worth` is what
    a value is worth beside an independent one. Ties that x rounds to count in the fit's favour.
    """
    from scipy.special import gammainc, gammaincc

    expected, above = sample.n * p, count_above(sample, x)
    surely, reached = above, bisect_right(sample.descending, -x, key=neg)
    if above and (run := _rounding_to(sample, above - 1, x)):
        surely = run.start
    if reached < sample.n and (run := _rounding_to(sample, reached, x)):
        reached = run.stop
    if surely > _FAR * expected and gammainc(surely * worth, expected * worth) < _RARE:
        way = "low"
    elif (
        complete
        and expected > _FAR * reached
        and gammaincc(reached * worth + 1, expected * worth) < _RARE
    ):
        way = "high"
    else:
        return ""
    count, value = (amount(float(f"{y:.{digits}g}")) for y, digits in ((expected, 2), (x, 4)))
    return (
        f"{CONTRADICTED}: the fit expects {count} of the values to exceed {value}, and "
        f"{above:,} {'does' if above == 1 else 'do'}, so it is too {way} there."
    )


def is_contradicted(found: Estimate) -> bool:
    """Whether the data contradict this answer of a fit."""
    return CONTRADICTED in found.note


def too_little(sample: Sample, size: int) -> str:
    """A sentence if the top `size` values are too few or too tied to show any tail, or else ""."""
    distinct, done = 0, 0
    while done < size and distinct < _FEWEST_DISTINCT:
        done = bisect_right(sample.descending, -sample.descending[done], key=neg)
        distinct += 1
    if size < _FEWEST_VALUES:
        seen = f"With only {counted(size, 'value')}"
    elif distinct < _FEWEST_DISTINCT:
        seen = f"With only {counted(distinct, 'distinct value')}"
    else:
        return ""
    return f"{seen}, the data cannot show a tail, so this is little more than a guess."
