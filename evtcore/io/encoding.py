"""Bytes to UTF-8 text with line feeds, in the encoding that chardet names.

On a table of numbers it often names a wrong code page, so `cells` reads numbers and finds names
under any of them.
"""

import codecs
import io
from collections.abc import Iterable, Iterator
from itertools import chain

import chardet

from evtcore import limits
from evtcore.errors import InputError, quoted
from evtcore.io.cells import CODE_PAGES
from evtcore.io.content import CUT_SHORT, EMPTY, SAVE_AS, check_unpacked, failure_refused
from evtcore.io.packed import Content, collected, pieces, size_of

ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *CODE_PAGES)
_CANDIDATES = (*ENCODINGS, "ascii", "utf-8-sig", "utf-32-le", "utf-32-be")
# GB18030, unlike its two-byte part, would take digits for parts of characters.
_CODECS = {"ascii": "utf-8", "utf-8-sig": "utf-8", "macroman": "mac-roman", "gb18030": "gbk"}


def to_utf8(content: Content, encoding: str | None) -> tuple[Content, str]:
    """The text as UTF-8, with every line end as a line feed, and the encoding that it had."""
    tail = content[-limits.MB :]
    end = len(content) - len(tail) + len(tail.rstrip(b"\x1a"))  # DOS ends a text with this.
    head = content[: min(end, limits.MB)]
    name = encoding or chardet.detect(head, include_encodings=_CANDIDATES)["encoding"]
    if name is None:
        raise InputError(f"This is a binary file, not a table; {SAVE_AS}")
    name = encoding or _CODECS.get(name.lower(), name.lower())
    is_ready = name == "utf-8" and end == len(content)
    if not (is_ready and all(x.isascii() and b"\r" not in x for x in pieces(content))):
        with failure_refused(f"The file is not in {quoted(name)}; try another encoding."):
            content = collected(_recoded(pieces(content, 0, end), name), size_of(content))
    if all(map(bytes.isspace, pieces(content))):
        raise InputError(EMPTY)
    if content[-3:].endswith((b"\0\0", "\ufffd".encode())) and name.startswith("utf"):
        raise InputError(CUT_SHORT)
    return content, name


def _recoded(parts: Iterable[bytes], name: str) -> Iterator[bytes]:
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(name)("replace"), True)
    size = 0
    for part in chain(parts, [b""]):
        text = decoder.decode(part, final=not part).replace("\ufeff", "").encode()
        check_unpacked(size := size + len(text))
        yield text
