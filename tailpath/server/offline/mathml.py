"""Formulas as MathML, which a browser typesets with no script and no font to fetch."""

import html
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

_BREAK = re.compile(r"\\allowbreak\b")
# The converter gives a bracket of a fixed size no size if it carries a power.
_BIG_PAIR = re.compile(r"\\[bB]igg?l?\((.*?)\\[bB]igg?r?\)")


def typeset(lines: Iterable[str]) -> str:
    """Lines of LaTeX. MathML does not wrap, so each piece between two breaks is a formula."""
    return "".join(f"<div>{''.join(map(_piece, _BREAK.split(line)))}</div>" for line in lines)


@lru_cache(maxsize=1024)
def _piece(latex: str) -> str:
    try:
        math = convert_to_element(_BIG_PAIR.sub(r"\\left(\1\\right)", latex))
    except Exception:  # The converter's errors have no base class of their own.
        return f"<code>{html.escape(latex)}</code>"
    # Its own writer leaves tags in a text as they are, and it takes links and styles from a text.
    for part in math.iter():
        part.text = part.text and html.unescape(part.text)
        for name in ("href", "style", "xmlns"):
            part.attrib.pop(name, None)
    for row in math.iter():
        for before, part in pairwise(row):
            if part.text == "−" and before.tag == "mo" and before.text not in tuple(")]}|"):
                part.set("form", "prefix")  # a sign, which stands close to its number
    return tostring(math, encoding="unicode")
