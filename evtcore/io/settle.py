"""A request and a table to values, with their counts, dates and flags."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evtcore.arrays import Bools, Floats
from evtcore.checks.finding import Finding
from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io import companions
from evtcore.io.cells import counted
from evtcore.io.column import Column, drop_suspects, notes, read_column
from evtcore.io.content import check_count
from evtcore.io.dates import Dates, as_argument, date_columns, dating
from evtcore.io.notation import mixes_units
from evtcore.io.reading import LeftOutList, Reading
from evtcore.io.request import Request
from evtcore.io.scan import Scan
from evtcore.io.source import Ints
from evtcore.io.table import Table
from evtcore.sample import Sample

_MIXED_UNITS = Finding(
    "mixed_units",
    "The column mixes currencies, or percentages with plain numbers, and was read as it stands. "
    "Values in different units make a tail that belongs to neither. Convert them to one unit.",
    "mixed units",
)


@dataclass
class Settled:
    """A reading before its counts are expanded."""

    column: Column
    values: Floats
    used: dict[str, Any] = field(default_factory=dict)
    counts: Floats | None = None
    dates: Dates | None = None
    censored: Bools | None = None
    open_question: AmbiguousInput | None = None
    findings: list[Finding] = field(default_factory=list)

    def preview(self) -> str:
        counts = np.ones(self.values.size) if self.counts is None else self.counts
        with np.errstate(over="ignore", invalid="ignore"):
            n, total = counts.sum(), (counts * self.values).sum()
        largest = self.values[counts > 0].max(initial=-np.inf)
        return f"{n:,.0f} value{'s' * int(n != 1)}, sum {total:,.10g}, largest {largest:,.10g}"

    def reading(self, how: list[str], used: dict[str, Any], most: int | None) -> Reading:
        values, dates, censored = self.values, self.dates, self.censored
        with np.errstate(over="ignore"):
            n = values.size if self.counts is None else float(self.counts.sum())
        check_count(n, most)
        if n < 2:
            raise InputError(
                f"The column {quoted(self.column.name)} has {counted(int(n), 'usable number')}, "
                "and a sample needs at least two; choose another column or file."
            )
        if self.counts is not None:
            times = self.counts.astype(np.int64)
            values = values.repeat(times)
            dates = None if dates is None else dates.repeat(times)
            censored = None if censored is None else censored.repeat(times)
        left_out = LeftOutList(self.column.groups)
        name = self.column.name
        return Reading(
            Sample(values, censored, dates=dates),
            left_out,
            notes(left_out)
            + self.findings
            + [_MIXED_UNITS] * mixes_units("; ".join(self.column.how)),
            name,
            f"{'; '.join(filter(None, how))}. Column {quoted(name)}: {'; '.join(self.column.how)}.",
            used | self.used,
            self.open_question,
        )


def roles(table: Table, request: Request) -> dict[str, Any]:
    """The column of values, and those that may hold counts, dates and flags, or False."""
    found: dict[str, Any] = {}
    for role in ("counts", "censored"):
        given = getattr(request, role)
        found[role] = False if given is None or isinstance(given, bool) else table.find(given)
    if request.column is None and request.counts is not False and companions.is_histogram(table):
        column = next(name for name in table.names if name != found["counts"])
    elif request.column is None:
        column = table.candidates([*found.values(), *table.dates, *date_columns(table, request)])[0]
    else:
        column = table.find(request.column)
    if column in found.values():
        raise InputError(f"The column {quoted(column)} cannot hold the values and serve for more.")
    if request.counts is None or request.counts is True:
        found["counts"] = companions.count_column(table, column) or False
    if request.counts is True and not found["counts"]:
        raise InputError("No column looks like one of counts; name the one that is.")
    return {"column": column, **found, "dates": as_argument(date_columns(table, request, column))}


def settle(table: Table, request: Request, scanned: Callable[[list[str]], Scan]) -> Settled:
    used = roles(table, request)
    scan = scanned(
        [used[role] for role in ("column", "counts", "censored") if used[role]]
        + date_columns(table, request, used["column"])
    )
    column = read_column(table, scan, used["column"], request.decimal)
    if request.column is None and len(set(table.numeric) - set(table.dates)) > 1:
        column.how.insert(0, "the likeliest of several with numbers")
    drop_suspects(column, request.keep, may_be_sum=not (request.counts and used["counts"]))
    kept = np.flatnonzero(np.isfinite(column.values))
    used |= {"decimal": column.mark, "day_first": None, "keep": request.keep}
    settled = Settled(column, column.values[kept], used)
    if not kept.size:
        raise InputError(f"No number is left in the column {quoted(column.name)}; choose another.")

    if (name := used["counts"]) and request.counts is None:
        used["counts"] = False
        # A table of frequencies has each value once.
        if np.unique(settled.values).size == kept.size and _has_repeats(scan, name, kept):
            raise AmbiguousInput(
                f"Does the column {quoted(name)} say how often each value occurs?",
                "counts",
                [Choice(name, "Yes, repeat the values"), Choice(False, "No, one value a row")],
            )
    elif name:
        settled.counts = companions.read_counts(scan, name, kept)
        column.how.append(f"each value repeated as often as {quoted(name)} says")
    if name := used["censored"]:
        settled.censored = companions.read_flags(scan, name, kept)
        column.how.append(f"censoring flags from {quoted(name)}")
    dated = dating(table, scan, kept, request, used["column"])
    settled.dates, settled.open_question = dated.dates, dated.question
    settled.findings += dated.findings
    used |= dated.arguments
    column.how += dated.how
    return settled


def _has_repeats(scan: Scan, name: str, kept: Ints) -> bool:
    try:
        return bool((companions.read_counts(scan, name, kept) != 1).any())
    except InputError:
        return False
