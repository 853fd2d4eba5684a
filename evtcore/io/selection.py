"""Which rows are wanted: those with certain labels, and those of certain dates."""

import contextlib
from itertools import islice
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools
from evtcore.errors import InputError, quoted
from evtcore.io.cells import filled, is_comment, is_number, pick, shown, value_of
from evtcore.io.dates import Dates
from evtcore.io.request import Request, listed
from evtcore.io.scan import Scan, scan
from evtcore.io.source import Cells, Ints, give_back
from evtcore.io.table import Table

_MOST_GROUPS = 10_000


class Labels(NamedTuple):
    """The distinct texts of a column in the order of their first rows, and which each row has."""

    names: list[str]
    codes: Ints

    @classmethod
    def of(cls, cells: Cells) -> "Labels":
        # Only the distinct texts are trimmed, which spares a copy of a long column.
        raw = (cells.text if cells.stored is None else cells.as_text()).dictionary_encode()
        coded = Cells(raw.dictionary).as_text().dictionary_encode()
        names = coded.dictionary.to_pylist()
        if cells.stored is not None:  # Arrow gives a long station number an exponent.
            names = [shown(value_of(x)) if "e+" in x and value_of(x) > 0 else x for x in names]
        return cls(names, coded.indices.to_numpy().astype(np.int64)[raw.indices.to_numpy()])

    def find(self, label: str, column: str) -> int:
        """The code of a label, which may be spelled in another case, or be an equal number."""
        if label not in self.names:
            equal = [name for name in self.names if value_of(name) == value_of(label)]
            noun = f"row whose {quoted(column)} is"
            label = equal[0] if len(equal) == 1 else pick(label, self.names, noun)
        return self.names.index(label)

    def parts(self) -> dict[str, Ints]:
        """The rows of each label that has any."""
        sizes = np.bincount(self.codes)
        if (count := np.count_nonzero(sizes)) > _MOST_GROUPS:
            raise InputError(
                f"The rows would be split into {count:,} groups, and the limit is "
                f"{_MOST_GROUPS:,}; split them by a column with fewer labels."
            )
        parts = np.split(np.argsort(self.codes, kind="stable"), np.cumsum(sizes))
        return {name: part for name, part in zip(self.names, parts, strict=False) if part.size}


def commonest_labels(table: Table) -> dict[str, tuple[str, ...]]:
    """The labels to choose from, in each column that could split the rows."""
    found: dict[str, tuple[str, ...]] = {}
    with contextlib.suppress(InputError):
        cells = scan(table, table.labels[:30], None, bool).cells if table.labels else {}
        for name, (names, codes) in zip(cells, map(Labels.of, cells.values()), strict=True):
            commonest = np.argsort(-np.bincount(codes), kind="stable")[:201]
            found[name] = tuple(names[i] for i in commonest if names[i])[:200]
        del cells
    give_back(table.source.size())
    return found


def first_cells(table: Table) -> dict[str, list[str]]:
    """The first eight rows of data, by column."""
    rows = (c for n, c in table.source.rows() if n >= table.first_row and not is_comment(c))
    head = [*islice((c for c in islice(rows, 1000) if any(map(is_number, c))), 8)]
    return {x: ["".join(filled(c[i : i + 1])) for c in head] for i, x in enumerate(table.names)}


def matching(scan: Scan, where: dict[str, str | list[str]], how: list[str]) -> Ints:
    """The rows that have one of the labels in each column. It adds that to `how`."""
    matches, terms = np.ones(scan.rows.size, bool), []
    for column, wanted in where.items():
        labels = Labels.of(scan.cells[column])
        codes = [labels.find(label, column) for label in listed(wanted)]
        matches &= np.isin(labels.codes, codes)
        terms.append(f"{quoted(column)} is {' or '.join(quoted(labels.names[i]) for i in codes)}")
    which, said = np.flatnonzero(matches), " and ".join(terms)
    if not which.size:
        raise InputError(f"There is no row where {said}; leave out one of these conditions.")
    how.append(f"{which.size:,} of {matches.size:,} rows kept, where {said}")
    return which


def in_time(dates: Dates, request: Request, how: list[str]) -> tuple[Bools, Bools]:
    """Which dates lie `between` the two, and which of those also in the `months`."""
    first, last = request.between or (None, None)
    watched = ~np.isnat(dates) if request.between else np.ones(dates.size, bool)
    if first:
        watched &= dates >= np.datetime64(first)
    if last:  # The last year, month or day counts whole.
        watched &= dates < np.datetime64(last) + 1
    wanted, said = watched, f" from {first}" * bool(first) + f" up to {last}" * bool(last)
    if request.months:
        months = dates.astype("M8[M]").astype(np.int64) % 12 + 1
        wanted = watched & np.isin(months, request.months) & ~np.isnat(dates)
        said += f" in month{'s' * (len(request.months) > 1)} {', '.join(map(str, request.months))}"
    if not wanted.any():
        days = np.datetime_as_string(np.array([np.nanmin(dates), np.nanmax(dates)]), "D")
        raise InputError(f"No value is dated{said}; the dates run from {days[0]} to {days[1]}.")
    how.append(f"{wanted.sum():,} of {dates.size:,} values kept, dated{said}")
    return watched, wanted
