"""The check of whether a dated record has one tail from its start to its end."""

import math
from typing import Any

import numpy as np

from evtcore.checks.finding import Finding, amount
from evtcore.dependence import blocks, refusal
from evtcore.sample import Sample
from evtcore.time_order import in_time, time_span, times
from evtcore.trend import (
    FEWEST,
    departure,
    design_factor,
    independent_gamma_p,
    large_values,
    serial_p,
)

# W of a rate that grows by about a fifth over the record, which no calendar of holidays explains.
_REAL_GROWTH = 3e-4


def changes_in_time(sample: Sample) -> Finding | None:
    """Its value is the start of the later part that the message speaks of, as a decimal year."""
    k = min(sample.n_positive // 5, 5 * math.isqrt(sample.n))
    if (dates := in_time(sample).dates) is None or k < FEWEST or refusal(sample):
        return None
    sizes, large, clock = blocks(sample).sizes, large_values(sample, k), times(sample)
    if large.places.size < FEWEST:
        return None
    starts, counts, sums = np.cumsum(sizes) - sizes, large.counts, large.sums
    years = np.diff(clock[starts], append=time_span(sample)[1])
    # Three things are tested. Where large values cluster, even blocks may be dependent, and the
    # noise of γ grows by about as much as that of the counts.
    factor = design_factor(sizes, counts)
    level = max(0.01 / factor, 0.001)
    heavier = min(serial_p(counts, sums), independent_gamma_p(large, factor)) <= level
    # A change in the number of all values shows long before it does among the large ones alone.
    grows = departure(years, sizes) > _REAL_GROWTH and serial_p(years, sizes) <= 0.002
    has_gaps = bool(sample.observed.covered.note)
    above = f"values above {amount(float(f'{large.threshold:.3g}'))}"
    changed: list[tuple[Any, Any, str, str]] = [(counts, sums, "γ was {:.2g}", "{:.2g}")] * heavier
    if not has_gaps and serial_p(years, counts) <= (0.2 if grows else level):
        changed.append((years, counts, f"{above} came {{:,.3g}} times a year", "{:,.3g} times"))
    elif serial_p(sizes, counts) <= level:
        changed.append((sizes, counts, f"the share of {above} was {{:.1%}}", "{:.1%}"))
    if not changed:
        return None
    x, y = (np.cumsum(part)[:-1] / part.sum() for part in changed[0][:2])
    cut = 1 + int(np.argmax(np.where((x > 0) & (x < 1), abs(x - y), -1)))
    start = dates[starts[cut]].astype("M8[Y]" if years.sum() > 10 else "M8[D]")
    seen = [
        f"{before.format(y[:cut].sum() / x[:cut].sum())} before {start} and "
        f"{after.format(y[cut:].sum() / x[cut:].sum())} since"
        for x, y, before, after in changed
    ]
    return Finding(
        "changes_in_time",
        f"The tail has changed over the record: {', and '.join(seen)}. Every answer is an average "
        "over the whole record, and may not hold for the years to come. Correct the values for "
        "inflation or growth, or use only the recent rows.",
        "changes in time",
        float(clock[starts[cut]]),
    )
