"""The extremal index of a series, for the page of risk and the report."""

import math

from evtcore import Estimate, InputError, extremal_index
from evtcore.dependence import refusal
from tailpath.scenes.tables import Table
from tailpath.state.view import View
from tailpath.topics.risk.scenes import interval, rounded

# Its bootstrap grows with k, and so many values pin θ down well.
_LARGEST_K = 20_000


def index_at_k(view: View) -> tuple[int, Estimate] | None:
    """θ̂ and its k, unless the values are sorted, too few, or the peaks of clusters already."""
    sample, k = view.sample, min(view.k, _LARGEST_K)
    if sample.observed.count or refusal(sample):
        return None

    def estimate() -> Estimate:
        try:
            return extremal_index(sample, k, level=view.level)
        except InputError as error:
            return Estimate(math.nan, math.nan, math.nan, str(error))

    return k, sample.memo.get(("extremal index", k, view.level), estimate)


def _in_words(index: Estimate) -> str:
    if index.note:
        return index.note
    if index.upper >= 1:
        return "The interval reaches 1, so these large values may well come one at a time."
    return (
        f"Large values come in clusters of about {rounded(1 / index.value, 2)}. A return period "
        "counts each of them, so separate events lie that many times further apart."
    )


def clustering_tables(view: View) -> list[Table]:
    """One table, or none if the order of the values cannot be one of time."""
    if (found := index_at_k(view)) is None:
        return []
    k, index = found
    size = Estimate(1 / index.value, 1 / index.upper, 1 / index.lower)
    named = {"Extremal index θ": index, "Mean size of a cluster, 1/θ": size}
    order = "the order of their dates"
    if view.sample.dates is None:
        order = "the order of the rows, and means nothing unless that is the order of time"
    table = Table(
        "Do large values come in clusters?",
        ("Measure", "Estimate", f"{100 * view.level:g}% interval"),
        [[name, rounded(e.value, 2), interval(e, 2)] for name, e in named.items()],
        f"{_in_words(index)} θ is 1 for independent values. It is read from the gaps between the "
        f"top {k:,} values, in {order}.",
    )
    return [table]
