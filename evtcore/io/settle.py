"""A request and a table to values, with their counts, dates, flags and groups."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from evtcore.arrays import Bools, Floats
from evtcore.errors import AmbiguousInput, InputError, quoted
from evtcore.io import companions
from evtcore.io.cells import counted, is_missing
from evtcore.io.column import Column, drop_suspects, notes, read_column
from evtcore.io.content import check_count
from evtcore.io.dates import Dates, as_argument, date_columns, dating
from evtcore.io.doubts import Doubts, some
from evtcore.io.notation import mixes_units, to_numbers
from evtcore.io.reading import LeftOutList, Reading
from evtcore.io.repeats import combined, repeats
from evtcore.io.request import Request, listed
from evtcore.io.scan import Scan
from evtcore.io.selection import Labels, in_time, matching, narrowed
from evtcore.io.source import Cells, Ints, matches
from evtcore.io.spread import find_spread
from evtcore.io.table import Table
from evtcore.sample import Sample

# Beyond so many cells, not all of the columns that were not asked for are compared.
_MOST_CELLS = 10_000_000


@dataclass
class Settled:
    """A reading before its counts are expanded. `rows` has the row of the scan for each value."""

    columns: list[Column]
    rows: Ints
    values: Floats
    used: dict[str, Any]
    how: list[str]
    doubts: Doubts = field(default_factory=Doubts)
    counts: Floats | None = None
    dates: Dates | None = None
    blanks: Dates | None = None
    censored: Bools | None = None
    open_question: AmbiguousInput | None = None

    def preview(self) -> str:
        counts = np.ones(self.values.size) if self.counts is None else self.counts
        with np.errstate(over="ignore", invalid="ignore"):
            n, total = counts.sum(), (counts * self.values).sum()
        largest = self.values[counts > 0].max(initial=-np.inf)
        return f"{n:,.0f} value{'s' * int(n != 1)}, sum {total:,.10g}, largest {largest:,.10g}"

    def _sample(self, watched: Ints | slice, wanted: Bools | None) -> Sample | None:
        """The `wanted` among the `watched` values, with the time observed of all the latter."""
        at = watched
        if self.counts is not None:
            at = np.arange(self.values.size)[at].repeat(self.counts[at].astype(np.int64))
        if (self.values[at].size if wanted is None else np.count_nonzero(wanted[at])) < 2:
            return None
        flags, dates = (None if x is None else x[at] for x in (self.censored, self.dates))
        sample = Sample(self.values[at], flags, dates=dates)
        sample = sample if self.blanks is None else sample._noting(blanks=self.blanks)
        return sample if wanted is None else sample.subset(np.flatnonzero(wanted[at]))

    def reading(
        self, request: Request, how: list[str], used: dict[str, Any], most: int | None
    ) -> Reading:
        with np.errstate(over="ignore"):
            check_count(self.values.size if self.counts is None else float(self.counts.sum()), most)
        names, watched, wanted = listed(self.used["column"]), None, None
        name = ", ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"
        if request.between or request.months:
            if self.dates is None:
                raise self.open_question or InputError(
                    "The rows have no dates to be chosen by; name the column of dates."
                )
            watched, wanted, said = in_time(self.dates, request)
            self.how.append(said)
        sample = self._sample(slice(None) if watched is None else np.flatnonzero(watched), wanted)
        if sample is None:
            n = int(np.sum(np.ones(self.rows.size) if self.counts is None else self.counts) > 0)
            raise InputError(
                f"The column {quoted(name)} has {counted(n, 'usable number')}"
                f"{' in these rows' * bool(request.where or wanted is not None)}, and a sample "
                "needs at least two; choose another column or file."
            )
        groups = {}
        if by := self.used["by"]:
            labels = Labels.of(self.columns[0].scan.cells[by])
            parts = labels._replace(codes=labels.codes[self.rows]).parts()
            for label, at in parts.items():
                if group := self._sample(at if watched is None else at[watched[at]], wanted):
                    groups[label] = group
            self.how.append(
                f"{sample.n:,} values split by {quoted(by)} into {counted(len(groups), 'group')}"
            )
            self.doubts.small_groups(
                [x for x in labels.names if x not in groups and (x or x in parts)]
            )
        first, *others = self.columns
        left_out = LeftOutList(first.groups + [g for x in others for g in x.groups if g.code])
        said = "; ".join(self.how)
        self.doubts.mixed_units(mixes_units(said))
        return Reading(
            sample,
            left_out,
            notes(left_out) + self.doubts.findings,
            name,
            f"{'; '.join(filter(None, how))}. Column{'s' * bool(others)} {some(names)}: {said}.",
            used | self.used,
            self.open_question,
            groups,
            self.doubts.offers,
        )


def roles(table: Table, request: Request) -> dict[str, Any]:
    """The columns of values, of labels, and of counts, dates and flags (or False for those)."""
    found: dict[str, Any] = {"by": request.by and table.find(request.by)}
    for role in ("counts", "censored"):
        given = getattr(request, role)
        found[role] = False if given is None or isinstance(given, bool) else table.find(given)
    where = {table.find(name): labels for name, labels in (request.where or {}).items()}
    if request.column is not None:
        names = list(
            dict.fromkeys(x for each in listed(request.column) for x in _find(table, each))
        )
    elif request.counts is not False and companions.is_histogram(table):
        names = [next(name for name in table.names if name != found["counts"])]
    elif (spread := find_spread(table, request)) and spread.is_sure:
        names = list(spread.steps)
    else:
        names = table.candidates(
            [*found.values(), *where, *table.dates, *date_columns(table, request)]
        )[:1]
    for name in set(names).intersection(found.values()):
        raise InputError(f"The column {quoted(name)} cannot hold the values and serve for more.")
    if request.counts is None or request.counts is True:
        found["counts"] = (len(names) == 1 and companions.count_column(table, names[0])) or False
    if request.counts is True and not found["counts"]:
        raise InputError("No column looks like one of counts; name the one that is.")
    dates = as_argument(date_columns(table, request, names[0]))
    return {"column": as_argument(names), **found, "where": where or None, "dates": dates}


def _find(table: Table, column: str | int) -> list[str]:
    """The column of this name, or else those of a list like "Jun,Jul,Aug"."""
    try:
        return [table.find(column)]
    except InputError:
        if "," not in str(column):
            raise
        return [table.find(name.strip()) for name in str(column).split(",")]


def settle(table: Table, request: Request, scanned: Callable[[list[str]], Scan]) -> Settled:
    used = roles(table, request)
    names = listed(used["column"])
    dated_by = date_columns(table, request, names[0])
    asked = [*filter(None, map(used.get, ("counts", "censored", "by"))), *(used["where"] or ())]
    others = [*table.labels, *sorted(table.names, key=table.numeric.__contains__)]
    room = None if request.distinct else _MOST_CELLS // table.source.size()
    scan = whole = scanned(list(dict.fromkeys([*names, *asked, *dated_by, *others[:room]])))
    chosen, how = None, []
    if used["where"]:
        chosen, said = matching(whole, used["where"])
        scan, how = narrowed(whole, chosen, list(whole.cells)), [said]

    columns = _columns(table, scan, names, request.decimal, whole)
    how = [*dict.fromkeys(said for column in columns for said in column.how), *how]
    if request.distinct:
        copies = repeats(combined(scan.cells.values(), scan.rows.size))
        copies = copies[~np.isin(scan.rows[copies], [x for x in request.keep if type(x) is int])]
        for column in columns:
            column.drop(copies[np.isfinite(column.values[copies])], "repeats an earlier row", "")
        how.append(f"{counted(copies.size, 'repeated row')} left out")
    parts = Labels.of(scan.cells[used["by"]]).parts().values() if used["by"] else ()
    for column in columns:
        drop_suspects(column, request.keep, may_be_sum := not (request.counts and used["counts"]))
        for part in parts:  # Each element has its own scale, and each line its own total.
            own = narrowed(scan, part, [column.name])
            group = replace(column, scan=own, values=column.values[part])
            drop_suspects(group, request.keep, may_be_sum)
            column.values[part] = group.values
    grid = np.column_stack([column.values for column in columns])
    usable = np.isfinite(grid)
    if not (kept := np.flatnonzero(usable.any(axis=1))).size:
        raise InputError(f"No number is left in the column {some(names)}; choose another.")
    marks = {column.mark for column in columns}
    used["decimal"] = marks.pop() if len(marks) == 1 else None
    rows = kept if len(columns) == 1 else usable.nonzero()[0]
    settled = Settled(columns, rows, grid[usable], used, how)

    if (name := used["counts"]) and request.counts is None:
        used["counts"] = False
        companions.ask_about_counts(scan, name, rows, settled.values)
    elif name:
        settled.counts = companions.read_counts(scan, name, rows)
        how.append(f"each value repeated as often as {quoted(name)} says")
    if name := used["censored"]:
        settled.censored = companions.read_flags(scan, name, rows)
        how.append(f"censoring flags from {quoted(name)}")
    # The rows that were not chosen still show whether the day or the month comes first.
    dated = dating(table, whole, kept if chosen is None else chosen[kept], request, names[0])
    settled.dates, settled.open_question = dated.dates, dated.question
    if dated.every is not None and kept.size < scan.rows.size:
        settled.blanks = np.delete(dated.every if chosen is None else dated.every[chosen], kept)
    used |= dated.arguments
    how += dated.how
    spread = find_spread(table, request)
    if (
        dated.dates is not None
        and spread
        and spread.steps.keys() >= {x.name for x in columns}
        and len(names) > 1
    ):
        settled.dates = spread.dates(dated.dates, [x.name for x in columns])[usable[kept]]
    elif dated.dates is not None and len(columns) > 1:
        settled.dates = dated.dates[kept.searchsorted(rows)]

    doubts = settled.doubts
    doubts.findings += dated.findings
    if doubts.on_columns(table, request, used, spread):
        how.insert(0, "the likeliest of several with numbers")
    how[:0] = ["read row by row as one series"] * (len(names) > 1)
    firsts = settled.values if len(columns) == 1 else settled.values[rows.searchsorted(kept)]
    doubts.on_rows(table, request, used, scan, kept, firsts, dated.dates)
    return settled


def _columns(
    table: Table, scan: Scan, names: list[str], mark: str | None, whole: Scan
) -> list[Column]:
    """Read each column that has numbers. The `whole` table may settle a doubt on the `mark`."""
    if len(names) > 1:  # No row of February has a 31st.
        names = [
            x
            for x in names
            if x not in table.numeric or matches(scan.cells[x].as_text(), r"\d").any()
        ]
        names = [
            x
            for x in names
            if not all(map(is_missing, table.sample[x])) or scan.cells[x].filled().any()
        ] or list(whole.cells)[:1]
    try:
        return [read_column(table, scan, name, mark) for name in names]
    except AmbiguousInput:
        if len(names) > 1 or scan is not whole:
            cells = Cells.joined([whole.cells[name] for name in names])
            with contextlib.suppress(AmbiguousInput):
                mark = to_numbers(cells, np.tile(whole.rows, len(names)), None, False).mark
                return [read_column(table, scan, name, mark) for name in names]
        raise
