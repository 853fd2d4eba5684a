"""The values that an automatic answer takes as exact."""

from evtcore.arrays import Bools
from evtcore.checks.finding import Finding, amount
from evtcore.checks.values import capped
from evtcore.estimators.censored import exact_by_rank
from evtcore.sample import Sample


def exact_below_limit(sample: Sample) -> tuple[Bools, float | None]:
    """Which values are exact, from the largest down, and a limit that was found but not flagged."""
    exact, cap = exact_by_rank(sample), capped(sample)
    if cap is None:
        return exact, None
    return exact & (sample.descending < sample.descending[0]), cap.value


def limit_assumed(limit: float) -> Finding:
    message = (
        f"The values at {amount(limit)} were taken as lower bounds, so the answers "
        "describe the data before that limit."
    )
    return Finding("limit_assumed", message, "a limit was assumed", limit)
