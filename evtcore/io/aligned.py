"""Text aligned with spaces, in which only its place tells a cell's column, as some are blank."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter

import numpy as np

from evtcore.io.cells import is_number

# Where each column starts, and where it ends.
Spans = tuple[list[int], list[int]]
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+")


def find_spans(lines: list[str]) -> Spans | None:
    """The columns, if the lines are aligned and splitting them at every space would not do."""
    lines = [line.rstrip() for line in lines]
    numbered = [i for i, line in enumerate(lines) if any(map(is_number, line.split()[:50]))]
    spaced = [i for i in numbered if "  " in lines[i]]
    if len(spaced) < max(2, len(numbered) / 2) or any('"' in x or "\t" in x for x in lines):
        return None
    first, last = spaced[0], spaced[-1]
    data = [lines[i] for i in numbered if first <= i <= last or len(lines[i]) == len(lines[last])]
    counts = Counter(len(line.split()) for line in data)
    above = [x for x in lines[max(first - 2, 0) : first] if re.search(r"\w", x)][-1:]
    if len(counts) == 1 and all(len(line.split()) in counts for line in above):
        return None
    used = np.zeros(max(map(len, data)) + 2, bool)
    for line in data:
        used[1 : len(line) + 1] |= np.frombuffer(line.encode("utf-32-le"), np.uint32) != ord(" ")
    edges = np.flatnonzero(np.diff(used)).tolist()
    starts, ends = edges[:1], edges[1:2]
    for start, end in zip(edges[2::2], edges[3::2], strict=True):
        # One space between words, or a date and its time, may line up by chance.
        parts = (part for line in data for part in (line[starts[-1] : ends[-1]], line[start:end]))
        if start - ends[-1] == 1 and not any(is_number(part.strip()) for part in parts):
            ends[-1] = end
        else:
            starts.append(start)
            ends.append(end)
    cells = (cell for line in data for cell in split(line, (starts, ends)))
    is_merged = any(sum(map(is_number, x.split())) > 1 and not is_number(x) for x in cells)
    return None if len(starts) < 2 or is_merged else (starts, ends)


def split(line: str, spans: Spans) -> list[str]:
    """A line's cells: each phrase, or else each word, goes to the column it touches or is near."""
    starts, ends = spans
    cells = [""] * len(starts)

    def touched(start: int, end: int) -> range:
        return range(bisect_right(ends, start), bisect_left(starts, end))

    for phrase in _PHRASE.finditer(line):
        is_whole = len(touched(*phrase.span())) < 2
        for part in [phrase] if is_whole else _WORD.finditer(line, *phrase.span()):
            start, end = part.span()
            places = touched(start, end)
            near = places or range(max(places.start - 1, 0), min(places.start + 1, len(starts)))
            place = max(near, key=lambda i: min(end, ends[i]) - max(start, starts[i]))
            # Two spaces, so that two numbers never pass for one with a thousands mark.
            gap = " " if line[start - 2 : start].strip() else "  "
            cells[place] += gap + part[0] if cells[place] else part[0]
    return cells
