"""What a user has typed into a box. A number is read as a cell of a file would be."""

import math
from collections.abc import Callable
from typing import NamedTuple

from evtcore.errors import InputError, quoted
from evtcore.io.cells import parse
from evtcore.parameters import Parameter, signed

_LONGEST = 120


class NumberBox(NamedTuple):
    """A box that hands each number to `take`, and None if it is `optional` and is emptied."""

    parameter: Parameter
    step: float
    take: Callable[[float | None], object]
    optional: bool = False

    def enter(self, text: str, steps: int) -> None:
        """Take what was typed, with the steps that the arrow keys have made from it."""
        if self.optional and not text.strip() and not steps:
            self.take(None)
            return
        value = read_number(text, self.parameter)
        value = self.parameter.check(round(value + steps * self.step, 10) if steps else value)
        self.take(int(value) if self.parameter.integer else value)


class TextBox(NamedTuple):
    """A box that hands one line of text to `take`, and None if it is emptied."""

    take: Callable[[str | None], object]

    def enter(self, text: str, steps: int) -> None:
        self.take(one_line(text))


def one_line(text: str) -> str | None:
    if len(text) > _LONGEST:
        raise InputError(f"The text has {len(text):,} characters; give at most {_LONGEST}.")
    return " ".join("".join(c if c.isprintable() else " " for c in text).split()) or None


def read_number(text: str, parameter: Parameter) -> float:
    """The value of `text` under whichever decimal mark fits. Its range is left to the caller.

    >>> years = Parameter("years", "The number of years")
    >>> [read_number(text, years) for text in ("7,5", "1.500.000", "1.250")]
    [7.5, 1500000.0, 1.25]
    """
    text = text.strip()
    readings = [parse(text, mark) for mark in ".,"]
    # A file's percent signs are dropped from a whole column alike. Here 5% might mean 0.05.
    values = {x.value for x in readings if not (math.isnan(x.value) or x.unit == "%" or x.scale)}
    if not values:
        fault = f"{quoted(text)} is not a plain number" if text else "The box is empty"
        raise InputError(f"{fault}; give {parameter.domain}.")
    if len(values) == 1:
        return values.pop()
    # One mark stands before three digits.
    decimals, thousands = sorted(values, key=abs)
    if "e" in text.lower():
        return decimals
    if parameter.integer:
        return thousands
    # The box itself writes decimal points.
    if readings[0][0] == decimals or not parameter.allows(thousands):
        return decimals
    either = " or ".join(signed(value, ".12g") for value in (thousands, decimals))
    raise InputError(f"{quoted(text)} can mean {either}; type the one that you mean.")
