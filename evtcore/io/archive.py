"""Compressed files and zip archives, unpacked with their size counted as they stream."""

import bz2
import contextlib
import gzip
import io
import lzma
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from evtcore import limits
from evtcore.errors import InputError, quoted
from evtcore.io.cells import pick
from evtcore.io.content import EMPTY, UNPACK, check_unpacked, failure_refused
from evtcore.io.packed import Content, collected, whole
from evtcore.io.source import Opened

_STREAMS = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh\d1AY", "xz": rb"\xfd7zXZ"}
_OPENERS: dict[str, Any] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_DOCUMENT = re.compile(r"\[Content_Types]|xl/workbook\.|META-INF/manifest|Index/Document\.iwa")
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$)|/$")
_PROSE = re.compile(r"read_?.?me|licen[cs]e|\.(md|pdf|docx?|html?|xml|png|jpe?g|rtf|py|r)$", re.I)
_TABLE = re.compile(r"(?i)\.([ct]sv|dat|xls.?|ods|(nd)?jsonl?|parquet|npy|rd(s|a|ata)|gz|zip)$")
_PACKED = (b"PK\x03\x04", b"PAR1", b"\x1f\x8b", b"\xd0\xcf", b"\x93NUMPY")


@failure_refused()
def unpack(content: Content, member: str | None, opened: Opened) -> Content:
    """Take the wrappings off a file, and note each in `opened`."""
    size = 0

    def parts(stream: IO[bytes], cost: int) -> Iterator[bytes]:
        nonlocal size
        while part := stream.read(limits.MB):
            check_unpacked(size := size + len(part), cost)
            yield part

    for _ in range(limits.MAX_ARCHIVE_DEPTH + 1):
        if name := next((x for x, sign in _STREAMS.items() if re.match(sign, content[:9])), None):
            stream = _OPENERS[name](io.BytesIO(whole(content)))
            opened.how.insert(0, f"unpacked from {name}")
        elif not (stream := _member(content, member, opened)):
            return content
        # bzip2 and xz are so slow that a bomb would take too long to reach the limit.
        content = collected(parts(stream, 5 if name in ("bzip2", "xz") else 1))
    raise InputError(f"The file is over {limits.MAX_ARCHIVE_DEPTH} archives deep; {UNPACK}")


def _member(content: Content, wanted: str | None, opened: Opened) -> Any:
    """The `wanted` or likeliest file of a zip archive, open, or None if this is no archive."""
    if content[:4] not in (b"PK\x03\x04", b"PK\x05\x06"):
        return None
    content = whole(content)
    if content.count(b"PK\x01\x02") > limits.MAX_MEMBERS:
        raise InputError(f"The archive has over {limits.MAX_MEMBERS:,} files; {UNPACK}")
    archive = zipfile.ZipFile(io.BytesIO(content))
    if any(map(_DOCUMENT.match, archive.namelist())):
        return None
    files = {_name(x): x for x in archive.infolist() if not _LITTER.search(x.filename)}
    if not files:
        raise InputError(EMPTY)
    wanted, opened.members = (None, opened.members) if opened.members else (wanted, tuple(files))
    largest = sorted(files, key=lambda x: -files[x].file_size)[:50]
    name = wanted or max(largest, key=lambda x: _promise(archive, files[x]))
    name = pick(name, files, "file in the archive named")
    opened.used["member"] = opened.used["member"] or name
    if obstacle := _obstacle(files[name]):
        raise InputError(f"The archive {obstacle}; {UNPACK}")
    check_unpacked(files[name].file_size)
    among = f", the likeliest of {len(files):,} files," * (len(files) > 1 and not wanted)
    opened.how.insert(0, f"{quoted(name)}{among} from a zip archive")
    return archive.open(files[name])


def _obstacle(member: zipfile.ZipInfo) -> str:
    # zipfile cannot bound what its other methods give at one step.
    is_unusual = member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    return "has a password" if member.flag_bits & 1 else "is packed in an unusual way" * is_unusual


def _name(member: zipfile.ZipInfo) -> str:
    """A Mac writes names in UTF-8 without saying so, and with their accents apart."""
    with contextlib.suppress(UnicodeError):
        return unicodedata.normalize("NFC", member.filename.encode("cp437").decode())
    return unicodedata.normalize("NFC", member.filename)


def _promise(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> tuple[bool, bool, float]:
    """A sort key that is highest for the member most likely to be the table."""
    head = b"" if _obstacle(member) else archive.open(member).read(20_000)
    share = 0.5 if head.startswith(_PACKED) else len(re.findall(rb"\d", head)) / max(len(head), 1)
    is_table = bool(_TABLE.search(member.filename)) or share > 0.2
    return not _PROSE.search(member.filename), is_table, share * member.file_size
