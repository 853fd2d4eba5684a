"""The checks of a sample, in the order in which their findings should be dealt with."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from evtcore.automatic.ties import without_noise
from evtcore.checks import dates, order, values
from evtcore.checks.change import changes_in_time
from evtcore.checks.finding import Finding, amount, counted
from evtcore.checks.limit import capped
from evtcore.checks.suspects import missing_codes, total_position
from evtcore.k_grid import single_k
from evtcore.sample import Sample, as_sample


def _suspects(sample: Sample) -> tuple[list[Finding], Sample]:
    """Findings on values that may be no observations, and the sample without the clear cases."""
    found, kept = [], np.ones(sample.n, dtype=bool)
    for value, times, obvious in missing_codes(sample.values):
        kept &= ~(obvious & (sample.values == value))
        effect = "it inflates γ and every high quantile" if value > 0 else "it swells n"
        found.append(
            Finding(
                "missing_code",
                f"{amount(value)} occurs {counted(times, 'time')} and looks like a code for a "
                f"missing value. As data, {effect}. Leave it out unless it was really observed.",
                f"{amount(value)} may be a code",
                value,
            )
        )
    if (place := total_position(sample.values[kept])) is not None:
        place = int(np.flatnonzero(kept)[place])
        kept[place], total = False, float(sample.values[place])
        found.append(
            Finding(
                "total_row",
                f"Value number {place + 1:,}, {amount(total)}, equals the sum of the others. A "
                "total that is taken as an observation inflates γ and every high quantile. "
                "Leave it out.",
                "a total among the values",
                total,
            )
        )
    return found, sample if kept.all() or kept.sum() < 2 else sample.subset(np.flatnonzero(kept))


def _findings(sample: Sample, k: int | None) -> tuple[Finding, ...]:
    sample = without_noise(sample)
    suspects, sample = _suspects(sample)  # they would set off, or mask, the other checks
    series = not sample.observed.count  # cluster peaks are no longer a series
    prices, caps = order.looks_like_prices(sample) if series else None, capped(sample)
    # Prices run in clusters and a limit ends a tail; to say so as well would only distract.
    cut_off = prices or caps or (sample.censored is not None and sample.censored.any())
    found = (
        *suspects,
        prices,
        *caps,
        None if cut_off else values.not_heavy(sample),
        order.clustered(sample) if series and not prices else None,
        None if prices else changes_in_time(sample),
        None if prices else values.ties(sample, k, limits=[cap.value for cap in caps]),
        values.tiny_sample(sample, k),
        None if prices else values.non_positive(sample, k),
        dates.undated_rows(sample),
        dates.date_gap(sample),
    )
    return tuple(filter(None, found))


def check(sample: Sample | ArrayLike, k: int | None = None) -> list[Finding]:
    """Find what in the data will mislead an estimate of the tail.

    The sample is never changed. The functions in `evtcore.remedies` cure most findings.

    Parameters
    ----------
    sample : Sample or array_like
        The observations. They are taken in the order of their dates, if they have any.
    k : int, optional
        The number of top values that you mean to use, to have that checked too.

    Returns
    -------
    list of Finding
        The findings in the order in which to deal with them, each with a `code` and a `message`.
        The list is empty if nothing was found.

    Notes
    -----
    The codes are "missing_code", "total_row", "looks_like_prices", "capped", "not_heavy",
    "clustered", "changes_in_time", "ties", "tiny_sample", "non_positive", "undated_rows" and
    "date_gap".
    docs/checks.md says when each is raised, and how often it is right. No check tells a lognormal
    tail from a heavy one.

    Examples
    --------
    >>> import evtcore as evt
    >>> [finding.code for finding in evt.check([3, 1, 4, 1, 5, 9, 2, 6, -9999])]
    ['missing_code', 'tiny_sample']
    """
    sample = as_sample(sample)
    at = None if k is None else single_k(k, sample.n)
    with np.errstate(all="ignore"):
        return list(sample.memo.get(("findings", at), lambda: _findings(sample, at)))
