"""Findings on the dates of a sample, and on the years that come from them."""

import numpy as np

from evtcore.checks.finding import Finding, counted
from evtcore.sample import Sample


def date_gap(sample: Sample) -> Finding | None:
    observed = sample.observed
    return Finding("date_gap", observed.gap, observed.covered.title) if observed.gap else None


def undated_rows(sample: Sample) -> Finding | None:
    dates = sample.observed.dates
    if dates is None or not (count := int(np.isnat(dates).sum())):
        return None
    message = (
        f"The date is missing or unreadable for {counted(count, 'value')}. Every value is kept, in "
        "its place among the rows, and the years come from the other dates. If an undated value "
        "lies outside those years, return levels are too high; fill in its date."
    )
    return Finding("undated_rows", message, f"{counted(count, 'value')} without a date")
