"""What one cell holds: a number in some notation, a mark for a missing value, or text."""

import functools
import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from evtcore.errors import InputError, quoted

# A workbook's own numbers stay floats, so that no decimal mark is ever applied to them.
Cell = str | float
# The number that an editor or spreadsheet shows beside the row, and its cells.
Row = tuple[int, list[Cell]]

_WINDOWS = [f"windows-125{i}" for i in (2, 0, 1, 3, 4, 5, 6)]
CODE_PAGES = (*_WINDOWS, "mac-roman", "cp850", "koi8-r", "cp932", "gb18030", "big5", "cp949")
COMMENT = re.compile(r"\s*(#[ #]|#\s*$|% |//|```)")
UNIT = (
    r"%|(?:US|AU|CA|NZ|HK|MX|NT|[ACRS])?\$|[£¥￥￡฿円元\u20a0-\u20bf]|kr\.?|zł|Kč|S?Fr\.|Ft|lei"
    r"|руб\.?|грн\.?|лв\.?"
    r"|Rs\.?|Rp|RM|usd|eur|gbp|chf|[Ee]uros?|USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD|SEK|NOK"
    r"|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR|HKD|SGD|KRW|TRY|RUB|AED|ARS|BDT|BGN|BHD|CLP|COP|DEM|DZD|EGP"
    r"|FRF|GHS|HRK|IDR|ILS|ISK|JOD|KES|KWD|KZT|LKR|MAD|MYR|NGN|OMR|PEN|PHP|PKR|QAR|RON|RSD|SAR|THB"
    r"|TND|TWD|TZS|UAH|UGX|UYU|VND|XAF|XOF|BTC|ETH"
)
MISSING = re.compile(
    r"|[-–—.?*]+|n\.?/?a\.?|null|none|missing|[-+]?(nan|inf|infinity|∞)|#[a-z/0]+[!?]|#n/a", re.I
)
# Under a wrong code page a currency sign or thousands mark may become any character outside ASCII.
# Those that change what a number means are not taken for one.
_FOREIGN = r"[^\0-\x7f\d≤≥≦≧＜＞≈∼～±×·٫‰°¼½¾№▲△第年月日号百千万萬億亿兆천만억]"
_GARBLED = rf"(?![^\W\d]{{2,}} \d|тыс|мл[нр])(?:z≥|[Kz]?{_FOREIGN}{{1,3}})[.~]?"
_GARBLED_GROUP = re.compile(rf"(?<=\d){_FOREIGN}{{1,3}} ?(?=\d{{3}}(?!\d))")
_POWERS = {"k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9}
_NUMBER = re.compile(
    rf"(?P<before>(?:(?:[-+(]|{UNIT}) *){{0,3}}?(?:{_GARBLED} *-?)??)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?:[eEdD](?P<exponent>[-+]?\d+)"
    r"|(?: (?=\w+[€$£]))?(?P<scale>[kKmMB]|[mMbB]n)(?![^ )€$£-]))?"
    rf"(?P<after>(?: *(?:[-)]|{UNIT})){{0,3}}?(?: *{_GARBLED}\)?){{0,2}}?)"
)
_UNIT = re.compile(f"{UNIT}|{_GARBLED}")
_PLAIN = {mark: re.compile(rf" *-?\d+(?:[{mark}]\d+)?(?:[eE][-+]?\d+)? *") for mark in ".,"}
_DIGITS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<group>[{other}' ])\d{{3}}(?:(?P=group)\d{{3}})*{extra})"
        rf"(?:[{mark}]\d*)?"
    )
    # The extra form is the Indian grouping, 12,34,567.
    for mark, other, extra in [(".", ",", r"|[1-9]\d?(?:,\d\d)+,\d{3}"), (",", ".", "")]
}
_SPACES = "\u00a0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_UNSEEN = "\u200b\u200e\u200f\u202a\u202c\u2060"
_TYPOGRAPHY = str.maketrans("−–‒－‐‑’‘ʼ´．，％" + _SPACES, "------''''.,%" + " " * 15, _UNSEEN)
_BARE = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_LONGEST_NUMBER = 400
_SHAPE = bytes.maketrans(b"123456789", b"1" * 9)
# Fortran leaves out the letter before an exponent of three digits.
_FORTRAN = re.compile(r"^ *([-+]?\d?\.\d{4,})([-+]\d{3}) *$")
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}


class Parsed(NamedTuple):
    """A cell's value or NaN, its currency or percent sign, and a suffix such as the K of 2.5K."""

    value: float = math.nan
    unit: str = ""
    scale: str = ""


def parse(text: str, mark: str) -> Parsed:
    """What `text` says under a decimal mark.

    >>> tuple(parse("($1,234.50)", ".")), tuple(parse("1,25K €", ","))
    ((-1234.5, '$', ''), (1250.0, '€', 'K'))
    """
    if len(text) > _LONGEST_NUMBER:
        return Parsed()
    if _PLAIN[mark].fullmatch(text):
        return Parsed(float(text.replace(",", ".")))
    text = _FORTRAN.sub(r"\1e\2", text)
    if not text.isascii():
        text = re.sub("â(ˆ’|€“)", "-", text)  # A minus sign in UTF-8, read as Windows-1252.
        text = _GARBLED_GROUP.sub(" ", text.translate(_TYPOGRAPHY))
    # Spreadsheets mark a number stored as text with ' or =" ".
    match = _NUMBER.fullmatch(re.sub(r"""^'|^="(.*)"$""", r"\1", text.strip()))
    if not match or not _DIGITS[mark].fullmatch(match["digits"]):
        return Parsed()
    # The dash of "120,-" stands for no cents.
    around = match["before"] + match["after"].lstrip("-" * match["digits"].endswith(mark))
    sign = _SIGNS.get(_UNIT.sub("", around).replace(" ", ""))
    unit, scale = "".join(_UNIT.findall(around)), match["scale"] or ""
    if sign is None or (scale == "m" and not unit):  # 12m is a length, and £12m an amount.
        return Parsed()
    power = match["exponent"] or _POWERS.get(scale.lower(), 0)
    return Parsed(float(f"{sign}{match['digits'].translate(_BARE[mark])}e{power}"), unit, scale)


def value_of(cell: Cell) -> float:
    """A cell's value under whichever decimal mark fits: for judging layout, never for data."""
    if not isinstance(cell, str):
        return cell
    value = parse(cell, ".")[0]
    return parse(cell, ",")[0] if math.isnan(value) else value


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return not math.isnan(cell)
    return len(cell) <= _LONGEST_NUMBER and _is_number(cell.encode().translate(_SHAPE))


@functools.lru_cache(maxsize=4096)
def _is_number(shape: bytes) -> bool:
    # Alone, 3M or 12B is more often a code than an amount.
    return not (math.isnan(value_of(shape.decode())) or re.fullmatch(rb" *\d+[MB] *", shape))


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, a spreadsheet error or a usual word for no value."""
    return bool(MISSING.fullmatch(shown(cell)))


def is_comment(cells: list[Cell]) -> bool:
    first = str(cells[0]) if cells else ""
    # A lone "#" beside other cells is the name of a column of row numbers.
    return bool(COMMENT.match(first)) and (first.strip() != "#" or len(filled(cells)) == 1)


def shown(cell: Cell) -> str:
    """A cell as the user sees it."""
    return cell.strip() if isinstance(cell, str) else repr(cell).removesuffix(".0")


def filled(cells: list[Cell]) -> list[str]:
    """The text of the cells that are not empty."""
    return [text for text in map(shown, cells) if text]


def folded(name: str) -> str:
    """A name without its letter case, accents and spacing."""
    plain = unicodedata.normalize("NFKD", name.casefold())
    return "".join(c for c in plain if not (unicodedata.combining(c) or c.isspace() or c == "_"))


def pick(wanted: str, names: Iterable[str], noun: str) -> str:
    """The name that is `wanted`, or the only one like it but for case, accents or code page."""
    names = list(names)
    alike = [wanted] if wanted in names else [x for x in names if folded(x) == folded(wanted)]
    if not alike and not wanted.isascii():
        saved = {wanted.encode(page, "replace") for page in ("utf-8", *CODE_PAGES)}
        seen = {x.decode(page, "replace") for x in saved for page in ("utf-8", *CODE_PAGES)}
        garbled = {folded(x) for x in seen if x.count("?") == wanted.count("?")}
        alike = [x for x in names if folded(x) in garbled]
    if len(alike) != 1:
        listed = ", ".join(map(quoted, names[:8])) + (", …" if len(names) > 8 else "")
        raise InputError(f"There is no {noun} {quoted(wanted)}; choose from {listed}.")
    return alike[0]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
