"""Compressed files and zip archives, unpacked with their size counted as they stream."""

import bz2
import contextlib
import gzip
import io
import lzma
import re
import unicodedata
import zipfile
from collections.abc import Callable
from typing import Any

from evtcore import limits
from evtcore.errors import InputError, quoted
from evtcore.io.cells import pick
from evtcore.io.content import EMPTY, UNPACK, check_bytes, check_unpacked, damage_refused

_STREAMS: dict[bytes, tuple[str, Callable[[io.BytesIO], Any]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d1AY": ("bzip2", bz2.open),
    rb"\xfd7zXZ": ("xz", lzma.open),
}
# zipfile cannot bound what its other methods give at one step.
METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DOCUMENT = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "META-INF/manifest.xml",
    "Index/Document.iwa",
}
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$)|/$")
_PROSE = re.compile(r"read_?.?me|licen[cs]e|\.(md|pdf|docx?|html?|xml|png|jpe?g|rtf|py|r)$", re.I)
_TABLE = re.compile(
    r"\.(csv|tsv|dat|xls[xmb]?|ods|json|jsonl|ndjson|parquet|npy|rd[as]|gz|zip)$", re.I
)
# These unpack slowly, so that a bomb would take too long to reach the usual limit.
_SLOW_FACTOR = 5


class Unpacker:
    """Takes the wrappings off a file, and remembers what it saw even if that fails."""

    def __init__(self) -> None:
        self.members: tuple[str, ...] = ()
        self.member: str | None = None
        self.steps: list[str] = []
        self._size = 0

    def unpack(self, content: bytes, member: str | None) -> bytes:
        for _ in range(limits.MAX_ARCHIVE_DEPTH + 1):
            with damage_refused():
                inner = self._unwrap(content, member)
            if inner is None:
                return content
            content = inner
        raise InputError(f"The file is over {limits.MAX_ARCHIVE_DEPTH} archives deep; {UNPACK}")

    def _unwrap(self, content: bytes, member: str | None) -> bytes | None:
        for sign, (name, opener) in _STREAMS.items():
            if re.match(sign, content):
                self.steps.append(f"unpacked from {name}")
                return self._drain(opener(io.BytesIO(content)), slow=name != "gzip")
        if not content.startswith(_ZIP):
            return None
        if content.count(b"PK\x01\x02") > limits.MAX_MEMBERS:
            raise InputError(f"The archive has over {limits.MAX_MEMBERS:,} files; {UNPACK}")
        archive = zipfile.ZipFile(io.BytesIO(content))
        if _DOCUMENT & set(archive.namelist()):
            return None
        files = {_name(x): x for x in archive.infolist() if not _LITTER.search(x.filename)}
        if not files:
            raise InputError(EMPTY)
        is_outermost = not self.members
        self.members = self.members or tuple(files)
        if is_outermost and member is not None:
            chosen = pick(member, files, "file in the archive named")
        else:
            ranked = sorted(files, key=lambda x: -files[x].file_size)[:50]
            chosen = max(ranked, key=lambda x: _promise(archive, files[x]))
        self.member = self.member or chosen
        if files[chosen].flag_bits & 1:
            raise InputError(f"The archive has a password; {UNPACK}")
        if files[chosen].compress_type not in METHODS:
            raise InputError(f"The archive is packed in an unusual way; {UNPACK}")
        check_unpacked(self._size + files[chosen].file_size)
        among = f", the likeliest of {len(files):,} files," * (len(files) > 1 and not member)
        self.steps.append(f"{quoted(chosen)}{among} from a zip archive")
        return self._drain(archive.open(files[chosen]), slow=False)

    def _drain(self, stream: Any, slow: bool) -> bytes:
        unpacked = io.BytesIO()
        with stream:
            while part := stream.read(limits.MB):
                self._size += len(part)
                check_unpacked(self._size)
                most = limits.MAX_UNPACKED_BYTES // _SLOW_FACTOR
                check_bytes(self._size * slow, most, "Unpacked from bzip2 or xz, the file is over")
                unpacked.write(part)
        return unpacked.getvalue()


def _name(member: zipfile.ZipInfo) -> str:
    """A Mac writes names in UTF-8 without saying so, and with their accents apart."""
    with contextlib.suppress(UnicodeError):
        return unicodedata.normalize("NFC", member.filename.encode("cp437").decode())
    return unicodedata.normalize("NFC", member.filename)


def _promise(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> tuple[bool, bool, float]:
    """A sort key that is highest for the member most likely to be the table."""
    share = 0.0
    if member.compress_type in METHODS and not member.flag_bits & 1:
        with archive.open(member) as stream:
            head = stream.read(20_000)
        is_packed = head.startswith((*_ZIP, b"PAR1", b"\x1f\x8b", b"\xd0\xcf", b"\x93NUMPY"))
        share = 0.5 if is_packed else len(re.findall(rb"\d", head)) / max(len(head), 1)
    is_table = bool(_TABLE.search(member.filename)) or share > 0.2
    return not _PROSE.search(member.filename), is_table, share * member.file_size
