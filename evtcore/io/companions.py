"""The columns that go with the values: counts and censoring flags."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from evtcore.arrays import Bools, Floats
from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io.cells import folded, is_number, shown, value_of
from evtcore.io.notation import to_numbers
from evtcore.io.scan import Scan
from evtcore.io.source import TEXT, Ints, to_bools
from evtcore.io.table import FLAGS, Table

_ONE = np.ones(1)
_COUNT_WORDS = r"counts?|cnt|freq|frequenc[ey]|frequencies|frecuencia|anzahl|haufigkeit|effectifs?"
_COUNT_NAME = re.compile(rf"n|{_COUNT_WORDS}|occurr?ences|nobs|times|multiplicity")
_LIKE_COUNT = re.compile(
    rf"(?i)\b({_COUNT_WORDS}|number of|no\.? of|num|nb|n|nombre|weights?|tally)\b|^#|^number$"
)


def count_column(table: Table, column: str) -> str | None:
    """The column that may say how often each value occurs, going by its name."""
    others = [name for name in table.counts if name != column]
    named = [name for name in others if _COUNT_NAME.fullmatch(folded(name))]
    if not named and table.width <= 3 and not table.dates:
        named = [name for name in others if _LIKE_COUNT.search(name.replace("_", " "))]
    if not named and column == table.names[0] and is_histogram(table):
        named = others
    for name in named:
        numbers = [value_of(cell) for cell in table.sample[name]]
        if len(numbers) < 3 or set(np.diff(numbers)) != {1}:  # "n" may just number the rows.
            return name
    return None


def is_histogram(table: Table) -> bool:
    """Whether two columns look like rising values and their dwindling counts."""
    if table.width != 2 or table.numeric != table.names or table.names[1] not in table.counts:
        return False
    values, counts = ([value_of(x) for x in c if is_number(x)] for c in table.sample.values())
    if table.dates or min(len(values), len(counts)) < 8 or np.isinf([*values, *counts]).any():
        return False
    steps, third = set(np.diff(values)), len(counts) // 3
    dwindles = np.median(counts[:third]) >= 5 * np.median(counts[-third:]) > 0
    return bool(min(steps) > 0 and len(steps) > 1 and dwindles and min(counts) <= 2)


def _bad_cell(scan: Scan, name: str, i: int, wanted: str) -> InputError:
    text = shown(scan.cells[name][i])
    return InputError(
        f"In the column {quoted(name)}, {quoted(text) if text else 'the empty cell'} in row "
        f"{scan.rows[i]:,} is not {wanted}; correct it, or do without that column."
    )


def read_counts(scan: Scan, name: str, kept: Ints) -> Floats:
    cells, rows = scan.cells[name].take(kept), scan.rows[kept]
    # A count is whole, so the mark in 1,769 can only be for thousands.
    tried = [to_numbers(cells, rows, mark, False).values for mark in ".,"]
    with np.errstate(invalid="ignore"):
        whole = [(x >= 0) & (x % 1 == 0) for x in tried]
    fitting = [x for x, fits in zip(tried, whole, strict=True) if fits.all()]
    if not fitting:
        raise _bad_cell(scan, name, int(kept[max(x.argmin() for x in whole)]), "a count")
    return max(fitting, key=lambda counts: counts.max())


def preview(values: Floats, counts: Floats = _ONE) -> str:
    counts = np.broadcast_to(counts, values.shape)
    with np.errstate(over="ignore", invalid="ignore"):
        n, total, top = counts.sum(), counts @ values, values[counts > 0].max(initial=-np.inf)
    return f"{n:,.0f} value{'s' * int(n != 1)}, sum {total:,.10g}, largest {top:,.10g}"


def ask_about_counts(scan: Scan, name: str, kept: Ints, values: Floats) -> None:
    """Ask whether a column holds frequencies, if it may and each value is there once."""
    try:
        counts = read_counts(scan, name, kept) if np.unique(values).size == kept.size else _ONE
    except InputError:
        return
    if (counts != 1).any():
        yes = Choice(name, "Yes, repeat the values", preview(values, counts))
        raise AmbiguousInput(
            f"Does the column {quoted(name)} say how often each value occurs?",
            "counts",
            [yes, Choice(False, "No, one value a row", preview(values))],
        )


def read_flags(scan: Scan, name: str, kept: Ints) -> Bools:
    text = pc.utf8_lower(scan.cells[name].take(kept).as_text())
    known = to_bools(pc.is_in(text, pa.array(list(FLAGS), TEXT)))
    if not known.all():
        raise _bad_cell(scan, name, int(kept[known.argmin()]), "0 or 1, true or false, yes or no")
    return to_bools(pc.is_in(text, pa.array([x for x, flag in FLAGS.items() if flag], TEXT)))
