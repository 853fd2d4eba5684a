"""The notation of a whole column: its decimal mark, thousands marks and units."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from evtcore.arrays import Floats
from evtcore.errors import AmbiguousInput, Choice, quoted
from evtcore.io.cells import FORTRAN, UNIT, is_number, parse, shown
from evtcore.io.source import Cells, Ints, buffers, from_buffers, matches, shapes

_CURRENCIES, _PERCENTS = "several currencies", "some cells have no percent sign"
_UNKNOWN = "an unknown sign on only some cells was passed over"
MARK_NAMES = {".": "point", ",": "comma"}
_BARE = re.compile(r" *[-+]?[1.,]+[eEdD][-+]?1+ *")
# More than digits and one decimal mark bear on the value of such a shape.
_INTRICATE = re.compile(r"[\d.,][eEdD][-+]?\d|[^\d\s(+-]\.|[．，]|[^\D01]")
# A number has few letters, so other shapes are passed over without a look from Python.
_MAY_BE_NUMBER = (
    r"^[^A-Za-z]*([A-Za-z]{1,5}[^A-Za-z]*)?\pN[^A-Za-z]*([A-Za-z]{1,5}[^A-Za-z]*){0,2}$"
)


@dataclass(frozen=True)
class Numbers:
    """The cells of a column as numbers.

    `values` is NaN where a cell has none. `misfits` are numbers under the other mark only.
    """

    values: Floats
    mark: str
    how: str
    misfits: Ints


def to_numbers(cells: Cells, rows: Ints, mark: str | None, point_is_usual: bool) -> Numbers:
    """Read a column under `mark`, or under the only mark that fits it, or ask.

    Where `point_is_usual`, as between commas, 1.234 is no reason to ask.
    """
    none = np.empty(0, np.int64)
    if cells.stored is not None and not buffers(cells.text)[1].size:
        return Numbers(cells.stored.copy(), mark or ".", _describe([], ".", cells), none)
    some = cells.text[:200].to_pylist()
    if not mark and not any(x.strip("-0123456789") for x in some):
        data = buffers(cells.text)[1]
        mark = None if ((data == ord(".")) | (data == ord(","))).any() else "."
    for tried, other in (".,", ",.") if cells.stored is None else ():
        is_shown = any(tried in x and math.isnan(parse(x, other).value) for x in some)
        is_clear = mark == tried if mark else is_shown or (tried == "." and point_is_usual)
        if is_clear and (plain := _plain(cells.text, tried)) is not None:
            return Numbers(plain, tried, f"decimal {MARK_NAMES[tried]}", none)

    distinct, shape = shapes(cells.text)
    wanted = np.flatnonzero(matches(distinct, _MAY_BE_NUMBER))
    forms = dict(zip(wanted.tolist(), distinct.take(wanted).to_pylist(), strict=True))
    # 0,125 has no thousands mark, unlike 1,125: a leading zero makes a shape of its own.
    shape *= 2
    forms = {2 * i: form for i, form in forms.items()}
    if any(re.search(r"1[^1]{1,3}111(?!1)", form) for form in forms.values()):
        shape += matches(cells.text, r"^[^0-9]*0")
        forms |= {i + 1: form.replace("1", "0", 1) for i, form in forms.items()}
    times = np.bincount(shape, minlength=2 * len(distinct))
    forms = _without_codes({i: form for i, form in forms.items() if times[i]}, times)
    fits = {m: {i for i, x in forms.items() if not math.isnan(parse(x, m)[0])} for m in ".,"}

    def example(which: set[int]) -> str:
        i = int(np.isin(shape, list(which)).argmax())
        return f"{quoted(shown(cells[i]))} in row {rows[i]:,}"

    if mark is None:
        only = {".": fits["."] - fits[","], ",": fits[","] - fits["."]}
        marks = "," if point_is_usual else ".,"
        either = {i for i in fits["."] & fits[","] if re.search(f"1[{marks}]1", forms[i])}
        if only["."] and only[","]:
            raise AmbiguousInput(
                f"The column has both {example(only['.'])} and {example(only[','])}. Which is the "
                "decimal mark? Cells that do not fit it will be left out.",
                "decimal",
                [Choice(".", "The point"), Choice(",", "The comma")],
            )
        if either and not only["."] and not only[","]:
            seen = "," if any("," in forms[i] for i in either) else "."
            first = example({i for i in either if seen in forms[i]})
            raise AmbiguousInput(
                f"Does the {MARK_NAMES[seen]} in {first} mark thousands or decimals?",
                "decimal",
                [Choice(m, "Decimals" if m == seen else "Thousands") for m in ".,"],
            )
        mark = "," if only[","] else "."

    good = {i: forms[i] for i in fits[mark]}
    values = _values(cells.text, shape, good, times.size, mark)
    if cells.stored is not None:
        values = np.where(np.isnan(cells.stored), values, cells.stored)
    others = list((fits["."] | fits[","]) - fits[mark])
    misfits = np.flatnonzero(np.isin(shape, others)) if others else none
    # A bare 0 is the same in any unit.
    telling = np.bincount(shape, values != 0, times.size)
    described = [form for i, form in good.items() if telling[i]] or list(good.values())
    return Numbers(values, mark, _describe(described, mark, cells), misfits)


def _without_codes(forms: dict[int, str], times: Ints) -> dict[int, str]:
    """The shapes, less those like 3M or 1.5B if the letter may be a code or a quality flag."""
    read = {i: x for i, form in forms.items() for m in ".," if (x := parse(form, m)).scale}
    is_usual = times[list(read)].sum() > times[list(forms)].sum() / 2
    if any(
        x.unit or x.scale in "kK" or (is_usual and is_number(forms[i])) for i, x in read.items()
    ):
        return forms
    return {i: form for i, form in forms.items() if i not in read}


def _plain(text: pa.Array, mark: str) -> Floats | None:
    """The values at once, if every cell is a bare number."""
    values = np.empty(len(text))
    # In parts, because Arrow goes on to the end, slowly, after the first cell that fails.
    for start in range(0, len(text), 50_000):
        part = text[start : start + 50_000]
        if mark == ",":
            offsets, data = buffers(part)
            part = from_buffers(offsets, data.tobytes().translate(bytes.maketrans(b",.", b".,")))
        try:
            values[start : start + len(part)] = part.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            return None
    return values


def _values(text: pa.Array, shape: Ints, forms: dict[int, str], size: int, mark: str) -> Floats:
    """The values of the cells whose shapes are `forms`: the digits by Arrow, the sign by shape."""
    way, sign = np.zeros(size, np.int8), np.ones(size)
    for i, form in forms.items():
        if _BARE.fullmatch(form) and not set(form) & set(".,") - {mark}:
            way[i] = 2
        elif _INTRICATE.search(form) or FORTRAN.fullmatch(form) or parse(form, mark).scale:
            way[i] = 3
        else:
            way[i], sign[i] = 1, math.copysign(1, parse(form, mark)[0])
    values = np.full(len(text), np.nan)
    ways = way[shape]
    for number, kept in [(1, b"0123456789"), (2, b"0123456789eEdD+-")]:
        every = np.flatnonzero(ways == number)
        for start in range(0, every.size, 200_000):
            which = every[start : start + 200_000]
            values[which] = _stripped(text.take(which), kept + mark.encode()) * sign[shape[which]]
    which = np.flatnonzero(ways == 3)
    values[which] = [parse(cell, mark)[0] for cell in text.take(which).to_pylist()]
    return values


def _stripped(text: pa.Array, kept: bytes) -> Floats:
    offsets, data = buffers(text)
    dropped = bytes(set(range(256)) - set(kept))
    is_dropped = np.array([code in dropped for code in range(256)])
    gone = np.concatenate([[0], np.cumsum(is_dropped[data], dtype=np.int32)])
    digits = data.tobytes().translate(bytes.maketrans(b",dD", b".ee"), dropped)
    return pc.cast(from_buffers(offsets - gone[offsets], digits), pa.float64()).to_numpy()


def mixes_units(how: str) -> bool:
    return any(note in how for note in (_CURRENCIES, _PERCENTS, _UNKNOWN))


def _describe(forms: list[str], mark: str, cells: Cells) -> str:
    if not forms:
        return "numbers as the file stores them"
    _, units, scales = map(set, zip(*(parse(form, mark) for form in forms), strict=True))
    currencies, joined = sorted(units - {"", "%"}), "\n".join(forms)
    notes = {
        "numbers stored as text read too": cells.stored is not None
        and not np.isnan(cells.stored).all(),
        f"decimal {MARK_NAMES[mark]}": True,
        "thousands marks dropped": re.search(rf"\d[^\d\n{mark}eEdD+-]{{1,3}}\d{{3}}", joined),
        "K, M and B read as thousands, millions and billions": any(scales),
        f"{_CURRENCIES}, {quoted(' '.join(currencies))}, dropped unconverted": currencies[1:],
        "currency dropped": len(currencies) == 1,
        _UNKNOWN: "" in units and not all(re.fullmatch(f"({UNIT})+", x) for x in currencies),
        "percent signs dropped, so 1.25% is 1.25": "%" in units,
        f"{_PERCENTS} and are taken as they stand": "%" in units and len(units) > 1,
        "parentheses read as a minus": "(" in joined,
    }
    return "; ".join(note for note, applies in notes.items() if applies)
