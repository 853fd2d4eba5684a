"""A request and a table to a sample, with its counts, dates, flags and groups."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from evtcore.arrays import Floats, frozen
from evtcore.checks.finding import Finding
from evtcore.errors import AmbiguousInput, InputError, quoted
from evtcore.io import companions, doubts
from evtcore.io.cells import counted
from evtcore.io.column import Column, drop_suspects, notes, read_column
from evtcore.io.content import check_count
from evtcore.io.dates import Dates, as_argument, date_columns, dating
from evtcore.io.notation import mixes_units, to_numbers
from evtcore.io.pooled import pooled_by
from evtcore.io.reading import Doubt, Group, LeftOutList, Reading
from evtcore.io.repeats import combined, repeated_rows, repeats
from evtcore.io.request import Request, listed
from evtcore.io.scan import Scan, refuse_ragged, second_table
from evtcore.io.selection import Labels, in_time, matching
from evtcore.io.source import Cells, Ints, give_back, matches
from evtcore.io.spread import find_spread
from evtcore.io.table import Table
from evtcore.sample import Sample

# Beyond so many cells, not all of the columns that were not asked for are compared.
_MOST_CELLS = 10_000_000


def roles(table: Table, request: Request) -> dict[str, Any]:
    """The columns of values, of labels, and of counts, dates and flags (or False for those)."""
    found: dict[str, Any] = {"by": request.by and table.find(request.by)}
    for role in ("counts", "censored"):
        given = getattr(request, role)
        found[role] = False if given is None or isinstance(given, bool) else table.find(given)
    where = {table.find(name): labels for name, labels in (request.where or {}).items()}
    if request.column is not None:
        names = [*dict.fromkeys(x for each in listed(request.column) for x in _find(table, each))]
    elif request.counts is not False and companions.is_histogram(table):
        names = [next(name for name in table.names if name != found["counts"])]
    elif (spread := find_spread(table, request)) and spread.is_sure:
        names = list(spread.steps)
    else:
        taken = [*found.values(), *where, *table.dates, *date_columns(table, request)]
        names = table.candidates(taken)[:1]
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


@dataclass
class Settling:
    """A reading under way. Each step adds to what was `used`, `how`, and what must be `said`."""

    table: Table
    request: Request
    most: int | None
    how: list[str] = field(default_factory=list)
    said: list[Doubt] = field(default_factory=list)

    def read(self, scanned: Callable[[list[str]], Scan], sheets: tuple[str, ...]) -> Reading:
        """`sheets` are others that could have been meant."""
        table, request = self.table, self.request
        self.used = used = roles(table, request)
        names, taken = listed(used["column"]), [x for y in used.values() for x in listed(y or ())]
        others = table.names[:1] + table.labels + sorted(table.names, key=table.numeric.count)
        room = None if request.distinct else 1 + _MOST_CELLS // table.source.size()
        whole, cut = self._first_table(scanned([*dict.fromkeys(taken + others[:room])]), names[0])
        refuse_ragged(table, whole, names[0])
        chosen = matching(whole, used["where"], self.how) if used["where"] else slice(None)
        scan = whole if isinstance(chosen, slice) else whole.narrowed(chosen)
        columns = self._cleaned(_columns(table, scan, names, request.decimal, whole))
        give_back(whole.rows.size)
        grid = (
            np.column_stack([x.values for x in columns])
            if columns[1:]
            else columns[0].values[:, None]
        )
        if not (kept := np.flatnonzero((usable := np.isfinite(grid)).any(axis=1))).size:
            raise InputError(f"No number is left in {doubts.some(names)}; choose another column.")

        # The rows that were not chosen still show whether the day or the month comes first.
        dated = dating(
            table, whole, kept if isinstance(chosen, slice) else chosen[kept], request, names[0]
        )
        give_back(whole.rows.size)
        rows, dates = usable.nonzero()[0] if columns[1:] else kept, dated.dates
        spread, self.how = find_spread(table, request), [*self.how, *dated.how]
        if dates is not None and spread and names[1:] and spread.steps.keys() >= set(names):
            dates = spread.dates(dates, [column.name for column in columns])[usable[kept]]
        elif dates is not None and columns[1:]:
            dates = dates[kept.searchsorted(rows)]
        elif dates is None and (request.between or request.months):
            cure = "The rows have no dates to be chosen by; name the column of dates."
            raise dated.question or InputError(cure)
        blanks = None if dated.every is None else np.delete(dated.every[chosen], kept)
        values = grid.ravel() if usable.all() else grid[usable]
        taken += table.dates
        firsts = values[rows.searchsorted(kept)] if columns[1:] else values
        on_rows = list(self._judge_rows(scan, kept, firsts, dated.dates, taken))
        left = columns[0].groups + [g for x in columns[1:] for g in x.groups if g.code]

        # The cells take more memory than the samples will, so those that have served go first.
        needed = filter(None, (used["counts"], used["censored"], used["by"]))
        scan = replace(scan, cells={x: scan.cells[x] for x in needed})
        del whole, columns
        give_back(scan.rows.size)
        sample, groups, at = self._samples(scan, rows, values, dates, blanks)

        name = ", ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"
        self.said += doubts.spread_over(spread, names, bool(request.column)) if spread else ()
        likely = [] if request.column or names[1:] else table.candidates(taken[1:])
        rivals = {x: {"column": x} for x in likely if x not in taken}
        if rivals := rivals | {x: {"sheet": x} for x in sheets}:
            self.said.append(doubts.guessed(name, rivals))
            self.how.insert(0, "the likeliest of several with numbers")
        self.said += on_rows
        how = "; ".join(self.how)
        said = [*notes(LeftOutList(left)), *self.said, *[doubts.MIXED_UNITS] * mixes_units(how)]
        offers = {Finding(x.code, x.message, x.title): x.offers for x in said}
        how = f"Column{'s' * bool(names[1:])} {doubts.some(names)}: {how}."
        account = LeftOutList(left + cut), [*dated.findings, *offers], name, how
        more = dated.question, groups, offers, frozen(scan.rows[rows[at]])
        return Reading(sample, *account, used | dated.arguments, *more)

    def _first_table(self, scan: Scan, name: str) -> tuple[Scan, list[Group]]:
        below = second_table(self.table, scan, name)
        if not below or "second_table" in self.request.keep:
            return scan, []
        above, rest = np.split(np.arange(scan.rows.size), scan.rows.searchsorted(below[:1]))
        self.said.append(doubts.table_below(below[1], rest.size, self.request.keep))
        cells, reason = scan.cells[name].take(rest), "in another table below"
        return scan.narrowed(above), [Group(scan.rows[rest], cells, reason, "skipped_cells")]

    def _cleaned(self, columns: list[Column]) -> list[Column]:
        """Leave out copies if that is asked for, and then totals and codes."""
        scan, keep, used = columns[0].scan, self.request.keep, self.used
        self.how[:0] = dict.fromkeys(words for column in columns for words in column.how)
        used["decimal"] = columns[0].mark if len({x.mark for x in columns}) == 1 else None
        if self.request.distinct:
            copies = repeats(combined(scan.cells.values(), scan.rows.size))
            copies = copies[~np.isin(scan.rows[copies], [x for x in keep if type(x) is int])]
            for x in columns:
                x.drop(copies[np.isfinite(x.values[copies])], "repeats an earlier row", "")
            self.how.append(f"{counted(copies.size, 'repeated row')} left out")
        parts = Labels.of(scan.cells[used["by"]]).parts().values() if used["by"] else ()
        give_back(scan.rows.size)
        for x in columns:
            drop_suspects(x, keep, may_be_sum := not (self.request.counts and used["counts"]))
            for part in parts:  # Each element has its own scale, and each line its own total.
                own = replace(x, scan=scan.narrowed(part, [x.name]), values=x.values[part])
                drop_suspects(own, keep, may_be_sum)
                x.values[part] = own.values
        return columns

    def _samples(
        self, scan: Scan, rows: Ints, values: Floats, dates: Dates | None, blanks: Dates | None
    ) -> tuple[Sample, dict[str, Sample], Any]:
        """The sample, its groups and its places in `values`. `blanks` date the rows without one."""
        used, flags, wanted = self.used, None, None
        at: Any = slice(None)  # the values that are read, as often as they occur
        check_count(0 if used["counts"] and self.request.counts else values.size, self.most)
        if used["counts"] and self.request.counts is None:
            companions.ask_about_counts(scan, used["counts"], rows, values)
            used["counts"] = False
        elif used["counts"]:
            counts = companions.read_counts(scan, used["counts"], rows)
            check_count(float(counts.clip(max=1e200).sum()), self.most)
            at = np.arange(rows.size).repeat(counts.astype(np.int64))
            self.how.append(f"each value repeated as often as {quoted(used['counts'])} says")
        if used["censored"]:
            flags = companions.read_flags(scan, used["censored"], rows)
            self.how.append(f"censoring flags from {quoted(used['censored'])}")
        if dates is not None and (self.request.between or self.request.months):
            watched, wanted = in_time(dates, self.request, self.how)
            at = np.arange(rows.size)[at][watched[at]]

        def sample_of(at: Any) -> Sample | None:
            """The `wanted` among these values, with the time observed of them all."""
            if (values[at].size if wanted is None else wanted[at].sum()) < 2:
                return None
            censored, when = (None if x is None else x[at] for x in (flags, dates))
            sample = Sample(values[at], censored, dates=when)
            sample = sample._noting(blanks=blanks) if blanks is not None and blanks.size else sample
            return sample if wanted is None else sample.subset(np.flatnonzero(wanted[at]))

        if (sample := sample_of(at)) is None:
            raise InputError(
                f"The column {doubts.some(listed(used['column']))} has at most 1 usable number in "
                "the rows read, and a sample needs at least two; choose another column or file."
            )
        places = at if wanted is None else at[wanted[at]]
        if not (by := used["by"]):
            return sample, {}, places
        labels = Labels.of(scan.cells[by])
        parts = (labels := labels._replace(codes=labels.codes[rows[at]])).parts()
        own = ((x, part if isinstance(at, slice) else at[part]) for x, part in parts.items())
        groups = {x: group for x, part in own if (group := sample_of(part))}
        self.how.append(f"split by {quoted(by)} into {counted(len(groups), 'group')}")
        if small := [x for x in labels.names if x not in groups and (x or x in parts)]:
            self.said.append(doubts.small_groups(small))
        return sample, groups, places

    def _judge_rows(
        self, scan: Scan, rows: Ints, values: Floats, dates: Dates | None, taken: list[str]
    ) -> Iterator[Doubt]:
        """Look for several series, and for copies, in the columns that are not `taken`."""
        table, where, by = self.table, self.used["where"] or {}, listed(self.used["by"] or ())
        labels = [x for x in table.labels if x in scan.cells and x not in taken]
        if found := pooled_by(scan, rows, values, dates, labels[:12], [*where, *by]):
            yield doubts.pooled(*found, where)
        no_ids = {*taken, *labels, *set(table.numeric).difference(table.counts)}
        ids = [x for x in scan.cells if x not in no_ids][:5]
        if not self.request.distinct and (copies := repeated_rows(scan, rows, values, dates, ids)):
            yield doubts.repeated(*copies)


def _columns(
    table: Table, scan: Scan, names: list[str], mark: str | None, whole: Scan
) -> list[Column]:
    """Read each column that has numbers. The `whole` table may settle a doubt on the `mark`."""
    if names[1:]:  # No row of February has a 31st.
        names = [x for x in names if matches(scan.cells[x].as_text(), r"\d").any()] or names
    try:
        return [read_column(table, scan, name, mark) for name in names]
    except AmbiguousInput:
        if scan is whole and not names[1:]:
            raise
        cells = Cells.joined([whole.cells[name] for name in names])
        mark = to_numbers(cells, np.tile(whole.rows, len(names)), None, False).mark
        return [read_column(table, scan, name, mark) for name in names]
