"""How a result is printed, so that a console without Greek letters can show it too."""

import re
import unicodedata
from typing import TypeVar

_Class = TypeVar("_Class", bound=type)

_SIGNS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’′", "'"),
    **{"≥": ">=", "≤": "<=", "≠": "!=", "≈": "~", "±": "+/-", "·": "*", "×": "x", "→": "->"},
    **{"λ": "lambda", "∞": "infinity", "√": "sqrt ", "½": "1/2", "¼": "1/4", "¾": "3/4", "²": "^2"},
    **{"\N{COMBINING CIRCUMFLEX ACCENT}": "-hat", "Ĉ": "C-hat", "€": "EUR", "£": "GBP"},
}

# Everything but ASCII and the accented letters of Latin-1, which Western consoles have.
_UNSAFE = re.compile(r"[^\x00-\x7fÀ-ÖØ-öø-ÿ]")


def _spell(match: re.Match[str]) -> str:
    sign = match[0]
    if sign in _SIGNS:
        return _SIGNS[sign]
    if "α" <= sign <= "ω":
        return unicodedata.name(sign).split()[-1].lower()
    plain = unicodedata.normalize("NFKC", sign).replace("−", "-")
    return plain if plain.isascii() else sign.encode("ascii", "backslashreplace").decode()


def spelled_out(text: str) -> str:
    """The text with its mathematical signs in ASCII. Any other script is escaped, not lost.

    >>> spelled_out("γ̂ ≥ ½ at k₁ on Fréchet, ρ = −1")
    'gamma-hat >= 1/2 at k1 on Fréchet, rho = -1'
    """
    return _UNSAFE.sub(_spell, text)


def printable(cls: _Class) -> _Class:
    """Make a class spell out its `repr`, and so its `str`."""
    typeset = cls.__repr__

    def __repr__(self: object) -> str:
        return spelled_out(typeset(self))  # type: ignore[call-arg]

    cls.__repr__ = __repr__  # type: ignore[method-assign, assignment]
    return cls
