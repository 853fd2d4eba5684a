"""Where a table begins: titles, the header, and which columns hold the numbers."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from evtcore.io.cells import Cell, Row, filled, folded, is_missing, is_number, shown, value_of
from evtcore.io.measures import is_year

_DATUM = re.compile(r"\W*\d[\d\W]*|(\S+ )?\W*\d+[.,]\d+ ?\S*|\W*\d+ ?(?i:k|m|mn|bn)")


def numeric_columns(rows: list[Row]) -> list[int]:
    """The columns in which numbers are at least half of what is not missing."""
    balance: Counter[int] = Counter()
    found = set()
    for _, cells in rows:
        for i, cell in enumerate(cells):
            if is_number(cell):
                balance[i] += 1
                found.add(i)
            elif not is_missing(cell) and shown(cell) != "T":
                balance[i] -= 1
    return sorted(i for i in found if balance[i] >= 0)


def find_header(rows: list[Row], numbered: list[int]) -> tuple[Row | None, int]:
    """The header, if there is one, and the index in `rows` at which the data begin.

    `rows` has no blank rows or comments; `numbered` indexes those that hold a number.
    """
    first = _after_metadata(rows, numbered)
    if _names_are_numbers(rows[first : first + 2]) or _names_are_years(rows[first : first + 31]):
        return rows[first], first + 1
    columns = numeric_columns(rows[first:])
    above = range(max((i + 1 for i in numbered if i < first), default=0), first)
    candidates = [i for i in above if _could_be_header(rows[i][1], columns)]
    if not candidates:
        while first - 1 in above and _has_datum(rows[first - 1][1]):
            first -= 1
        return None, first

    def rank(i: int) -> tuple[int, int, bool, int]:
        names = filled(rows[i][1])
        is_title = names[0].endswith(":") or (len(names) == 1 and len(names[0].split()) > 2)
        # Rows with no blank line between them share this; the earliest wins, so that a row of
        # data that lacks its number is not taken for the header.
        block = rows[i][0] - i
        return len(set(names)), block, not is_title, i if is_title else -i

    best = max(candidates, key=rank)
    return rows[best], best + 1


def second_table(header: list[Cell], rows: list[Row]) -> tuple[int, int] | None:
    """The numbers of the first row of another table among these `rows`, and of its header.

    Under the same header it takes a title, and dates that start again or are of another kind.
    """
    names, first, last = [*map(folded, filled(header))], -1, -1
    for i, ((number, cells), (_, below)) in enumerate(pairwise(rows)):
        if any(map(is_number, cells)):
            first, last = i if first < 0 else first, i
            continue
        words, columns = [*map(folded, filled(cells))], numeric_columns([(0, below)])
        if not (last >= 0 and words[1:] and columns and _could_be_header(cells, columns)):
            continue
        if words == names:
            digits = (re.findall(r"\d{6}|\d+", shown(x[0])) for x in (rows[last][1], below))
            kinds = {(len(x), max(map(len, x), default=0)) for x in digits}
            is_other = i > last + 1 and (below[0] == rows[first][1][0] or len(kinds) > 1)
            is_other = is_other and all(longest in (4, 6) for _, longest in kinds)
        else:
            is_apart = number - rows[last][0] > i - last or bool(set(words) & set(names))
            is_other = is_apart and not _has_datum(cells) and not re.search(r"\d", words[0])
        if is_other:
            return rows[last + 1][0], number
    return None


def _after_metadata(rows: list[Row], numbered: list[int]) -> int:
    """The first row of numbers, passing over lines like "Rows: 200" that precede a header."""

    def shape(i: int) -> tuple[bool, ...]:
        return tuple(map(is_number, filled(rows[i][1])))

    usual = Counter(map(shape, numbered)).most_common(1)[0][0]
    set_apart = True
    for before, after in pairwise(numbered[: min(20, len(numbered) // 2 + 1)]):
        label = filled(rows[before][1])[0]
        if is_number(label) or _DATUM.fullmatch(label) or "\n" in label:
            break
        set_apart &= label.endswith(":") or shape(before) != usual
        for i in range(before + 1, after):
            names = filled(rows[i][1])
            is_new = all(names != filled(cells) for _, cells in rows[:before])
            is_header = len(names) >= len(usual) and not _has_datum(list(names)) and is_new
            if is_header and (set_apart or rows[i][0] - i > rows[before][0] - before):
                return after
    return numbered[0]


def _names_are_numbers(rows: list[Row]) -> bool:
    """Whether the first of two rows names its columns by years, months, hours or places."""
    names = [shown(cell) for cell in rows[0][1]]
    if len(rows) < 2 or len(names) < 2:
        return False
    if names == ["", *map(str, range(len(names) - 1))] and shown(rows[1][1][0]) == "0":
        return True
    numbers = [value_of(name) for name in names if is_number(name)]
    below = [value_of(cell) for cell in rows[1][1] if is_number(cell)]
    if not is_number(names[0]) and len(numbers) >= 12 and numbers[0] in (0, 1):
        return set(np.diff(numbers)) == {1} != set(np.diff(below))
    steps = set(np.diff(numbers)) if all(map(is_year, numbers)) else set()
    return steps in ({1}, {-1}) and not all(map(is_year, below))


def _names_are_years(rows: list[Row]) -> bool:
    """Whether the only numbers of the first row are years, above amounts with decimals."""
    places = [i for i, cell in enumerate(rows[0][1]) if is_number(cell)]
    if len(rows) < 10 or len(rows[0][1]) < 2:  # alone in its row, a year is asked about
        return False
    if not all(re.fullmatch(r"19\d\d|20\d\d", shown(rows[0][1][i])) for i in places):
        return False
    below = [cells[i] for _, cells in rows[1:] for i in places if i < len(cells)]
    fractions = sum(is_number(cell) and not value_of(cell).is_integer() for cell in below)
    return fractions >= 0.8 * len(below) > 0


def _has_datum(cells: list[Cell]) -> bool:
    """Whether a row holds a date, a spoiled number or a mark for a missing value."""
    return any((is_missing(x) and x != "#") or _DATUM.fullmatch(x) for x in filled(cells))


def _could_be_header(cells: list[Cell], columns: list[int]) -> bool:
    names: list[Cell] = [cells[i] for i in columns if i < len(cells)]
    if len(filled(cells)) > 1 and len(cells) <= min(columns, default=0):
        return True
    return bool(filled(names)) and not all(_has_datum([name]) for name in filled(names))
