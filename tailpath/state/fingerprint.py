"""How a link says which file it was made on, and how that was read, without naming either."""

import hashlib
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

_SERIES = ("member", "sheet", "column", "where", "between")
_NOTHING: tuple[object, ...] = (None, "", (), [], {})


def code_of(sha256: str, answer: object) -> str:
    """What stands for an answer, such as a column's name, in a link.

    It is salted with the file's whole digest, which the link lacks, so only someone who has the
    file can match it to a name.
    """
    if type(answer) is int:
        return f"n{answer}"
    return hashlib.sha256(ascii((sha256, answer)).encode()).hexdigest()[:6]


def parts_of(argument: str, value: object) -> list[object]:
    """The single answers that make up an argument, each of which gets a code of its own.

    >>> parts_of("where", {"line": ["A", "B"]}), parts_of("between", ["1990-06-01", None])
    ([('line', 'A'), ('line', 'B')], [119900601, 1])
    """
    if isinstance(value, dict):
        return [(name, label) for name, labels in value.items() for label in parts_of("", labels)]
    parts = list(value) if isinstance(value, list | tuple) else [value]
    if argument == "between":
        # The leading 1 keeps the zeros of a year like 0001.
        return [int("1" + str(end or "").replace("-", "")) for end in parts]
    return parts


def from_parts(argument: str, parts: list[Any]) -> object:
    """The inverse of `parts_of`."""
    if argument == "where":
        pairs = [part for part in parts if isinstance(part, tuple) and len(part) == 2]
        return {name: [label for of, label in pairs if of == name] for name, _ in pairs}
    if argument == "between":
        digits = (str(part)[1:] for part in parts)
        return ["-".join(filter(None, (d[:4], d[4:6], d[6:]))) or None for d in digits]
    return parts if len(parts) > 1 or argument == "months" else parts[0]


class Fingerprint(NamedTuple):
    """The start of a file's digest, and the code of each argument that it was read with."""

    digest: str
    codes: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, sha256: str, used: Mapping[str, object], given: Mapping[str, object]) -> Self:
        named = sorted(name for name in {*_SERIES, *given} if used.get(name) not in _NOTHING)
        parts = [(name, part) for name in named for part in parts_of(name, used[name])]
        return cls(sha256[:8], tuple((name, code_of(sha256, part)) for name, part in parts))

    @classmethod
    def parse(cls, text: str) -> Self:
        if not re.fullmatch(r"[0-9a-f]{8}(\.[a-z_]{1,12}-\w{1,10}){0,2500}", text, re.ASCII):
            raise ValueError(text)
        digest, *parts = text.split(".")
        return cls(digest, tuple((name, code) for name, code in (p.split("-") for p in parts)))

    def __str__(self) -> str:
        return ".".join([self.digest, *map("-".join, self.codes)])

    @property
    def series(self) -> "Fingerprint":
        """Which column of which file this is, however else it was read."""
        return self._replace(codes=tuple(pair for pair in self.codes if pair[0] in _SERIES))
