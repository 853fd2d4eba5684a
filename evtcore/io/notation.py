"""The notation of a whole column: its decimal mark, thousands marks and units."""

import contextlib
import math
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from evtcore.arrays import Floats
from evtcore.errors import AmbiguousInput, Choice, quoted
from evtcore.io.cells import UNIT, is_number, parse, shown
from evtcore.io.source import Cells, Ints, buffers, from_buffers, matches, shapes

_CURRENCIES, _PERCENTS = "several currencies", "some cells have no percent sign"
_UNKNOWN = "an unknown sign on only some cells was passed over"
MARK_NAMES = {".": "point", ",": "comma"}
# A number has few letters, so other shapes are passed over without a look from Python.
_MAY_BE_NUMBER = r"(?i)^[^a-z]*([a-z]{1,5}[^a-z]*)?\pN[^a-z]*([a-z]{1,5}[^a-z]*){0,2}$"


class Numbers(NamedTuple):
    """A column's `values`, NaN where it has none, and the `misfits` that need the other mark."""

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
    tried = mark or ("," if "," in "".join(some) else ".")
    is_shown = any(tried in x and math.isnan(parse(x, ".,".strip(tried)).value) for x in some)
    is_usual = tried == "." and (point_is_usual or ord(".") not in buffers(cells.text)[1])
    if cells.stored is None and (mark or is_shown or is_usual):
        with contextlib.suppress(pa.ArrowInvalid):
            return Numbers(_plain(cells.text, tried), tried, f"decimal {MARK_NAMES[tried]}", none)

    distinct, shape = shapes(cells.text)
    wanted = np.flatnonzero(matches(distinct, _MAY_BE_NUMBER))
    forms = dict(zip(wanted.tolist(), distinct.take(wanted).to_pylist(), strict=True))
    # 0,125 has no thousands mark, unlike 1,125: a leading zero makes a shape of its own.
    shape, forms = 2 * shape, {2 * i: form for i, form in forms.items()}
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
        if only["."] and only[","]:
            question = (
                f"The column has both {example(only['.'])} and {example(only[','])}. Which is the "
                "decimal mark? Cells that do not fit it will be left out."
            )
            choices = [Choice(m, f"The {name}") for m, name in MARK_NAMES.items()]
            raise AmbiguousInput(question, "decimal", choices)
        mark = "," if only[","] else "."
        for seen in "" if any(only.values()) else "," if point_is_usual else ",.":
            if either := {i for i in fits["."] if f"1{seen}1" in forms[i]}:
                where = f"Does the {MARK_NAMES[seen]} in {example(either)}"
                choices = [Choice(m, "Decimals" if m == seen else "Thousands") for m in ".,"]
                raise AmbiguousInput(f"{where} mark thousands or decimals?", "decimal", choices)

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
    is_sure = any(x.unit or x.scale in "kK" for x in read.values())
    is_sure = is_sure or (is_usual and any(is_number(forms[i]) for i in read))
    return forms if is_sure else {i: form for i, form in forms.items() if i not in read}


def _plain(text: pa.Array, mark: str, kept: bytes = b"") -> Floats:
    """Bare numbers as Arrow reads them, after dropping all bytes but the `kept`, if any."""
    dropped = bytes(range(256)).translate(None, kept) if kept else b""
    swaps = bytes.maketrans(b",.dD", b".,ee" if mark == "," else b",.ee")
    values = np.empty(len(text))
    # In parts, because Arrow goes on to the end, slowly, after the first cell that fails.
    for start in range(0, len(text), 50_000):
        offsets, data = buffers(text[start : start + 50_000])
        if kept:
            is_kept = np.isin(data, list(kept), kind="table")
            offsets = np.append(0, is_kept.cumsum())[offsets]
        part = from_buffers(offsets, data.tobytes().translate(swaps, dropped))
        values[start : start + 50_000] = part.cast(pa.float64())
    return values


def _values(text: pa.Array, shape: Ints, forms: dict[int, str], size: int, mark: str) -> Floats:
    """The values of the cells whose shapes are `forms`.

    Arrow reads those whose shape keeps its size when stripped to the digits, and Python the rest.
    """
    values, rest = np.full(len(text), np.nan), dict(forms)
    for kept in (f"0123456789{mark}", f"0123456789{mark}eEdD+-"):
        signs = np.zeros(size)
        for i, form in list(rest.items()):
            bare = re.sub("[dD]", "e", "".join(x for x in form if x in kept)).replace(",", ".")
            with contextlib.suppress(ValueError):
                if abs(value := parse(form, mark).value) == abs(float(bare)) < math.inf:
                    signs[i] = math.copysign(1, value) * math.copysign(1, float(bare))
                    del rest[i]
        which = np.flatnonzero(signs[shape])
        values[which] = _plain(text.take(which), mark, kept.encode()) * signs[shape[which]]
    which = np.flatnonzero(np.isin(shape, list(rest)))
    values[which] = [parse(cell, mark).value for cell in text.take(which).to_pylist()]
    return values


def mixes_units(how: str) -> bool:
    return any(note in how for note in (_CURRENCIES, _PERCENTS, _UNKNOWN))


def _describe(forms: list[str], mark: str, cells: Cells) -> str:
    if not forms:
        return "numbers as the file stores them"
    _, units, scales = map(set, zip(*(parse(form, mark) for form in forms), strict=True))
    currencies, joined = sorted(units - {"", "%"}), "\n".join(forms)
    is_mixed = cells.stored is not None and not np.isnan(cells.stored).all()
    notes = {
        "numbers stored as text read too": is_mixed,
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
