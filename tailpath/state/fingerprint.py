"""How a link says which file it was made on, and how that was read, without naming either."""

import hashlib
import re
from collections.abc import Mapping
from typing import NamedTuple, Self

_SERIES = ("member", "sheet", "column")


def code_of(sha256: str, answer: object) -> str:
    """What stands for an answer, such as a column's name, in a link.

    It is salted with the file's whole digest, which the link lacks, so only someone who has the
    file can match it to a name.
    """
    if type(answer) is int:
        return f"n{answer}"
    return hashlib.sha256(ascii((sha256, answer)).encode()).hexdigest()[:6]


class Fingerprint(NamedTuple):
    """The start of a file's digest, and the code of each argument that it was read with."""

    digest: str
    codes: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, sha256: str, used: Mapping[str, object], given: Mapping[str, object]) -> Self:
        named = sorted(name for name in {*_SERIES, *given} if used.get(name) not in (None, "", ()))
        return cls(sha256[:8], tuple((name, code_of(sha256, used[name])) for name in named))

    @classmethod
    def parse(cls, text: str) -> Self:
        if not re.fullmatch(r"[0-9a-f]{8}(\.[a-z_]{1,12}-\w{1,10}){0,20}", text, re.ASCII):
            raise ValueError(text)
        digest, *parts = text.split(".")
        return cls(digest, tuple((name, code) for name, code in (p.split("-") for p in parts)))

    def __str__(self) -> str:
        return ".".join([self.digest, *map("-".join, self.codes)])

    @property
    def series(self) -> "Fingerprint":
        """Which column of which file this is, however else it was read."""
        return self._replace(codes=tuple(pair for pair in self.codes if pair[0] in _SERIES))
