"""Rows that repeat earlier ones whole, and whether chance explains them."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from evtcore.arrays import Floats
from evtcore.io.cells import counted
from evtcore.io.dates import Dates
from evtcore.io.scan import Scan
from evtcore.io.source import Cells, Ints, to_bools

_MOST_JUDGED = 50_000


def combined(keys: Iterable[Ints | Cells], size: int) -> Ints:
    """A code for each row, counted from 0, which rows share if they agree in all the keys."""
    codes = np.zeros(size, np.int64)
    for key in keys:
        cells = key.as_text() if isinstance(key, Cells) else pa.array(key)
        pairs = codes * size + cells.dictionary_encode().indices.to_numpy()
        codes = pa.array(pairs).dictionary_encode().indices.to_numpy().astype(np.int64)
        if size and codes[-1] == size - 1:
            break  # All differ already.
    return codes


def pairs(codes: Ints) -> float:
    """How many pairs of rows share a code."""
    sizes = np.bincount(codes)
    return float(sizes @ (sizes - 1) / 2)


def repeats(codes: Ints) -> Ints:
    """The rows whose code an earlier row has."""
    return np.flatnonzero(codes[1:] <= np.maximum.accumulate(codes)[:-1]) + 1


def _suspects(scan: Scan, rows: Ints, keys: Ints) -> tuple[Ints, Ints, bool]:
    """The rows that share a key, the codes of their cells, and whether there are still more."""
    ordered = np.sort(keys)
    shared = ordered[1:][ordered[1:] == ordered[:-1]]
    at = np.flatnonzero(to_bools(pc.is_in(pa.array(keys), pa.array(shared[-_MOST_JUDGED:]))))
    codes = combined((cells.take(rows[at]) for cells in scan.cells.values()), at.size)
    return at, codes, shared.size > _MOST_JUDGED


def repeated_rows(
    scan: Scan, rows: Ints, values: Floats, dates: Dates | None, ids: list[str]
) -> tuple[str, int] | None:
    """How many of these `rows` are copies, and the first. The `ids` are columns of references."""
    if len(scan.cells) < 2:
        return None
    times = np.zeros(rows.size, np.int64) if dates is None else dates.view(np.int64)
    # Only rows that share their value and date are looked at, and in a long table only some.
    keys = values.view(np.int64) + times
    keys *= 0x1E3779B97F4A7C15
    if rows.size > 4 * _MOST_JUDGED:
        some = np.flatnonzero(keys.view(np.uint64) < 2**60)
        if not repeats(_suspects(scan, rows[some], keys[some])[1]).size:
            return None
    at, codes, are_more = _suspects(scan, rows, keys)
    if not (copies := at[later := repeats(codes)]).size:
        return None
    changes = np.diff(values[copies]) != 0
    in_step = (np.diff(later) == 1) & (np.diff(codes[later]) == 1) & changes
    has_id = any(_is_id(scan.cells[name].take(rows[:2000]), copies) for name in ids)
    is_sure = has_id or in_step.sum() >= max(5, 0.3 * changes.sum())
    if is_sure or (dates is not None and _beyond_chance(values, times, copies)):
        count = "at least " * are_more + counted(copies.size, "row")
        return count, int(scan.rows[rows[copies[0]]])
    return None


def _is_id(cells: Cells, copies: Ints) -> bool:
    """Whether each row has its own text in this column, apart from the copies."""
    own = np.setdiff1d(np.arange(len(cells)), copies)
    return own.size >= 10 and combined([cells.take(own)], own.size).max() >= 0.95 * own.size - 1


def _beyond_chance(values: Floats, times: Ints, copies: Ints) -> bool:
    """Whether a regular series has copies at all, or events have more than their dates explain."""
    values, times, copied = np.delete(values, copies), np.delete(times, copies), values[copies]
    if (steps := np.diff(np.sort(times))).size >= 10 and np.median(steps) <= 1.11 * steps.min() > 0:
        return True
    seen, sizes = np.unique(values, return_counts=True)
    times_shared = pairs(np.unique(times, return_inverse=True)[1])
    # A usual value, such as 0 or a flat rate, may well recur on one date.
    is_rare = sizes[seen.searchsorted(copied)] <= max(2, 0.01 * values.size)
    chance = times_shared * ((sizes / values.size)[sizes <= max(2, 0.01 * values.size)] ** 2).sum()
    return bool(np.unique(copied[is_rare]).size >= max(6 + 4 * chance, 0.02 * values.size))
