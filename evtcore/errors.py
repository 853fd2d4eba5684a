"""The errors that bad input raises, and the way they quote what they were given."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from evtcore.console import printable


class InputError(ValueError):
    """Signal input that cannot be used, with a message that names the cause and the cure.

    It is a `ValueError`, and every public function raises it for bad input.

    Examples
    --------
    >>> import evtcore as evt
    >>> try:
    ...     evt.Sample([4.2])
    ... except evt.InputError as error:
    ...     print(error)
    There is only one value; give at least two, and hundreds for a useful estimate.
    """


@printable
class Choice(NamedTuple):
    """One answer: the argument's `value`, a `label` in words, and a `preview` of what it gives."""

    value: str | int | bool
    label: str
    preview: str = ""


class AmbiguousInput(InputError):
    r"""Signal a file that can be read in several ways, with a message that asks which is meant.

    It is an `InputError`. Answer it by reading the file again, with the keyword `argument` set to
    the `value` of one of the `choices`.

    Attributes
    ----------
    question : str
        The question alone, without what each answer would give.
    argument : str
        The argument of `read_sample` that answers it.
    choices : list
        The answers. Each has the argument's `value`, a `label`, and a `preview` of what it gives.

    Examples
    --------
    >>> import evtcore as evt
    >>> try:
    ...     evt.read_sample(b"claim;paid\nA;1,234\nB;2,500\nC;17,000\n")
    ... except evt.AmbiguousInput as error:
    ...     print(error.argument, sorted(choice.value for choice in error.choices))
    decimal [',', '.']
    """

    def __init__(self, question: str, argument: str, choices: Iterable[Choice]) -> None:
        self.question, self.argument, self.choices = question, argument, list(choices)
        outcomes = [f"{c.label}: {c.preview}." for c in self.choices if c.preview]
        super().__init__(" ".join([question, *outcomes]))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.argument, self.choices)


def quoted(text: object, limit: int = 60) -> str:
    """Put outside text in curly quotes, on one line and cut to `limit` characters.

    Pages show whatever stands between these quotes as plain text, so the quotes themselves
    may not occur inside.

    >>> quoted("two\\nlines")
    '“two lines”'
    """
    flat = re.sub(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]+", " ", str(text))
    flat = re.sub("[“”]", '"', flat)
    return f"“{flat if len(flat) <= limit else flat[: limit - 1] + '…'}”"
