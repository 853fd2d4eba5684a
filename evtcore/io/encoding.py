"""Bytes to UTF-8 text with line feeds, in the encoding that chardet names.

On a table of numbers it often names a wrong code page, so `cells` reads numbers and finds names
under any of them.
"""

import io

import chardet

from evtcore import limits
from evtcore.errors import InputError, quoted
from evtcore.io.cells import CODE_PAGES
from evtcore.io.content import CUT_SHORT, EMPTY, SAVE_AS, check_unpacked, failure_refused

ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *CODE_PAGES)
_CANDIDATES = (*ENCODINGS, "ascii", "utf-8-sig", "utf-32-le", "utf-32-be")
# GB18030, unlike its two-byte part, would take digits for parts of characters.
_CODECS = {"ascii": "utf-8", "utf-8-sig": "utf-8", "macroman": "mac-roman", "gb18030": "gbk"}


def to_utf8(content: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text as UTF-8, with every line end as a line feed, and the encoding that it had."""
    content = content.rstrip(b"\x1a")  # DOS ends a text with this.
    name = encoding or chardet.detect(content, include_encodings=_CANDIDATES)["encoding"]
    if name is None:
        raise InputError(f"This is a binary file, not a table; {SAVE_AS}")
    name, out = encoding or _CODECS.get(name.lower(), name.lower()), io.BytesIO()
    with failure_refused(f"The file is not in {quoted(name)}; try another encoding."):
        is_ready = name == "utf-8" and content.isascii() and b"\r" not in content
        text = io.TextIOWrapper(io.BytesIO(b"" if is_ready else content), name, errors="replace")
        while part := text.read(limits.MB):
            out.write(part.replace("\ufeff", "").encode())
            check_unpacked(out.tell())
    if not (data := content if is_ready else out.getvalue()) or data.isspace():
        raise InputError(EMPTY)
    if data.endswith((b"\0\0", "\ufffd".encode())) and name.startswith("utf"):
        raise InputError(CUT_SHORT)
    return data, name
