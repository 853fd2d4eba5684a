"""Rows that sum up others, found by their labels."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from evtcore.arrays import Bools, Floats
from evtcore.io.source import Ints, matches, may_match

_SUMS = (
    r"(?:sub|grand|sous)?[- ]?tota(?:ls?|le|al|ux)|sum|(?:zwischen|gesamt|end)?summe|summa|somme"
    r"|suma|soma|(?:ins)?gesamt|gesamtergebnis|razem|celkem|итого|всего|合计|合計|总计"
)
_SUMMARIES = (
    r"average|avg|mean|median|m(?:ax|in)(?:imum)?|count|rows|records|std\.? ?(?:dev)?|stdev"
    r"|standard ?deviation|mittelwert|durchschnitt|anzahl|moyenne"
)
_ANY = rf"(?i){_SUMS}|{_SUMMARIES}"
_LOOSE = rf"(?i)(^|[^\pL])({_SUMS})([^\pL]|$)"
_SUMMARY = rf"(?i)^[^\pL\pN]*({_SUMMARIES})[^\pL\pN]*$|^(average|mean) "
_EXACT = rf"(?i)^[^\pL\pN]*({_SUMS})[^\pL\pN]*$"
LABEL = re.compile(rf"(?i)\b({_SUMS}|{_SUMMARIES})\b")

# What a label says, from the weakest on: "Total loss" on many rows, or beyond the first column;
# "Total paid"; "Mean"; and "Total".
KIND, MENTION, LOOSE, SUMMARY, EXACT = range(1, 6)


def labels(text: pa.Array, is_first: bool) -> NDArray[np.int8] | None:
    """What each cell says, or 0; None if no cell says anything."""
    if not may_match(text, _ANY):
        return None
    said = np.maximum(matches(text, _LOOSE) * LOOSE, matches(text, _SUMMARY) * SUMMARY)
    said, found = said.clip(max=SUMMARY if is_first else MENTION), np.flatnonzero(said)
    codes = pc.dictionary_encode(text.take(found)).indices.to_numpy()
    said[found[np.bincount(codes)[codes] > 1]] = KIND
    return np.where(matches(text, _EXACT), EXACT, said).astype(np.int8)


def labelled_totals(values: Floats, label: NDArray[np.int8], sparse: Bools) -> Ints:
    """Which of the labelled values sum up others. `sparse` rows have unusually few cells.

    "Total" may also be a kind of loss or a company, so a label needs support.
    """
    found = np.flatnonzero(label)[np.isfinite(values[label > 0])]
    if not (found.size and (plain := np.isfinite(values) & (label == 0)).any()):
        return found[:0]
    said, sparse, sizes = label[found], sparse[found], abs(values[found])
    at_end, adds_up = found > np.flatnonzero(plain)[-1], _add_up(values, found, plain)
    if (exact := said == EXACT).any():  # A sum includes the claims that are named like one.
        adds_up[exact] |= _add_up(values, found[exact], np.isfinite(values) & (label < EXACT))
    are_sums, is_rare = adds_up.mean() > 0.5, np.count_nonzero(exact & ~adds_up) <= 2
    with np.errstate(over="ignore", invalid="ignore"):
        whole = abs(values[plain].sum())
        are_large = sizes[at_end & (said == LOOSE)].sum() > whole / 2
    is_total = adds_up & (are_sums | at_end | exact | (sizes >= 0.999 * whole))
    is_total |= exact & (is_rare | sparse | are_sums)
    is_total |= (said > KIND) & at_end & (sparse | (said == SUMMARY))
    return found[is_total | (sparse & are_sums) | ((said == LOOSE) & at_end & are_large)]


def bare_totals(values: Floats, is_bare: Bools) -> Ints:
    """Which values, of those that stand alone in their rows, are subtotals without a label."""
    usable = np.isfinite(values)
    found = np.flatnonzero(is_bare & usable)
    if not 0 < found.size < np.count_nonzero(usable) / 2:
        return found[:0]
    adds_up = _add_up(values, found, usable & ~is_bare)
    return found[adds_up & (adds_up.mean() > 0.5)]


def _add_up(values: Floats, found: Ints, plain: Bools) -> Bools:
    """Whether each is the sum of the `plain` run before or after it, of all before, or of all."""
    with np.errstate(over="ignore", invalid="ignore"):
        running = np.cumsum(np.where(plain, values, 0))
        runs = np.diff(running[found], prepend=0, append=running[-1])
        sums = np.stack([runs[:-1], runs[1:], running[found], np.full(found.size, running[-1])])
        adds_up = (abs(sums - values[found]) <= 1e-4 * abs(values[found])).any(axis=0)
    return adds_up & (values[found] != 0)
