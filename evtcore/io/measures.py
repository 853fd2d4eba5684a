"""Which columns measure something, and which only number, date or label the rows."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from evtcore.io.cells import Cell, is_missing, is_number, shown, value_of

_LABEL_NAME = re.compile(
    r"\b(id|no|nr|num|number|index|row|step|rank|code|cd|ref|key|zip|year|yr|jahr|month|day|date"
    r"|hour|minute|timestamp|station|flag|quality|unnamed)\b|^#"
)
# Such a column is an unlikely measure, but may be one.
_SIDE_NAME = re.compile(r"\b(time|count|freq|frequency|age)\b")
_PLACE_NAME = re.compile(r"\b(lat|lon|lng|latitude|longitude|elevation|easting|northing)\b")
_AMOUNT_NAME = re.compile(
    r"amount|loss|value|paid|incurred|cost|size|return|close|betrag|montant|damage|schaden|importe"
    r"|valor|precip|prcp|rain|flow|discharge|\b(peak|mag|magnitude)\b"
)
# A number beside a unit or a garbled sign. Plain letters before whole digits make it a reference.
_SPOILED = re.compile(
    r"[^A-Za-z\d#]{0,6}(?P<n>\d[\d.,]*)(?:[^ -~]{1,3}\d{3}[\d.,]*)*"
    r"(?!st|nd|rd|th)(?: ?[^\d\s:/-]{1,11}[23]?(?:/\w{1,3})?)?"
    r"|\D{1,8}(?P<cents>\d[\d,. ]*[.,]\d\d)"
)


class Rank(NamedTuple):
    """The evidence that a column holds the measure, weightiest first."""

    varies_freely: bool
    not_named_as_label: bool
    not_a_side_matter: bool
    named_as_amount: bool
    adjusted: bool
    parses: bool
    fractional: bool
    not_rising: bool
    is_rival: bool


def is_year(value: float) -> bool:
    return 1800 <= value <= 2100 and value.is_integer()


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()


def _rough_value(cell: Cell) -> float:
    spoiled = None if is_number(cell) else _SPOILED.fullmatch(shown(cell))
    return value_of(spoiled["n"] or spoiled["cents"] if spoiled else cell)


def is_spoiled(cells: list[Cell]) -> bool:
    """Whether most cells would be numbers but for a unit or a sign, as in "12 mm"."""
    seen = [shown(cell) for cell in cells[:300] if not is_missing(cell)]
    like = sum(is_number(x) or bool(_SPOILED.fullmatch(x)) for x in seen)
    return like > max(len(seen) / 2, 1) and (len(seen) < 40 or len(set(seen)) > 8)


def _is_regular(values: list[float]) -> bool:
    """Whether whole numbers count the rows, go round like months or hours, or spell dates."""
    steps = Counter(after - before for before, after in pairwise(values) if after != before)
    rises = [times for step, times in steps.items() if step > 0]
    return (
        (len(values) > 2 and set(steps) in ({1}, {-1}))
        or (len(values) > 20 and len(rises) == 1 and rises[0] > steps.total() * 0.6)
        or all(map(is_year, values))
        or all(is_year(x // 100) and 1 <= x % 100 <= 12 for x in values)
        or all(is_year(x // 10_000) and 101 <= x % 10_000 <= 1231 for x in values)
    )


def is_bookkeeping(name: str, cells: list[Cell]) -> bool:
    """Whether a column is a counter or a constant, and is named like one or not at all."""
    if len(cells) < 10 or not (_LABEL_NAME.search(_words(name)) or re.match(r"Column \d", name)):
        return False
    return {after - before for before, after in pairwise(map(value_of, cells[:100]))} in ({0}, {1})


def rank(name: str, cells: list[Cell], elsewhere: list[Cell]) -> Rank:
    """Weigh a column by its name, its first `cells`, and cells from `elsewhere` in it."""
    values = [x for x in map(_rough_value, cells[:300]) if x == x]
    whole, words = all(x.is_integer() for x in values), _words(name)
    is_constant = len(values) > 2 and len({*filter(is_number, cells + elsewhere)}) == 1
    is_padded = any(re.fullmatch(r"0\d+", shown(cell)) for cell in cells[:300])
    varies = not (is_constant or (whole and (is_padded or _is_regular(values))))
    is_amount, is_label = bool(_AMOUNT_NAME.search(words)), bool(_LABEL_NAME.search(words))
    is_place = bool(_PLACE_NAME.search(words)) and not is_amount
    return Rank(
        varies,
        not (is_place or (is_label and (whole or not is_amount))),
        (is_amount and not whole) or not _SIDE_NAME.search(words),
        is_amount,
        bool(re.search(r"adj\w*\W*close", words)),
        sum(map(is_number, cells[:300])) >= len(values) / 2,
        not whole,
        not (whole and len(values) > 1 and all(a < b for a, b in pairwise(values))),
        varies and not is_place and not (is_label and whole),
    )
