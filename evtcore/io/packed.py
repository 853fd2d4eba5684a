"""Long content that stays compressed, so that a gigabyte of text is never in memory at once."""

import io
from collections.abc import Iterable, Iterator

import pyarrow as pa

from evtcore import limits
from evtcore.io.content import make_room

_MOST_PLAIN_BYTES = 128 * limits.MB
_PIECE_BYTES = limits.MB
_PIECES_OPEN = 12
_CODEC = "zstd"


class Packed:
    """As much of `bytes` as the reader of text needs."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []
        self._rest = b""
        self._open: dict[int, bytes] = {}
        self.nbytes = 0

    def extend(self, part: bytes) -> None:
        part = self._rest + part
        end = len(part) - len(part) % _PIECE_BYTES
        for start in range(0, end, _PIECE_BYTES):
            self._pieces.append(pa.compress(part[start : start + _PIECE_BYTES], _CODEC, True))
            self.nbytes += len(self._pieces[-1])
        self._rest = part[end:]

    def __len__(self) -> int:
        return len(self._pieces) * _PIECE_BYTES + len(self._rest)

    def _piece(self, number: int) -> bytes:
        if number == len(self._pieces):
            return self._rest
        if (piece := self._open.get(number)) is None:
            piece = pa.decompress(self._pieces[number], _PIECE_BYTES, _CODEC, True)
            self._open = dict([*self._open.items(), (number, piece)][-_PIECES_OPEN:])
        return piece

    def _between(self, start: int, stop: int) -> Iterator[bytes]:
        for first in range(start - start % _PIECE_BYTES, stop, _PIECE_BYTES):
            yield self._piece(first // _PIECE_BYTES)[max(start - first, 0) : stop - first]

    def __getitem__(self, part: slice) -> bytes:
        return b"".join(self._between(*part.indices(len(self))[:2]))

    def find(self, byte: bytes, start: int) -> int:
        for first in range(start - start % _PIECE_BYTES, len(self), _PIECE_BYTES):
            if (at := self._piece(first // _PIECE_BYTES).find(byte, max(start - first, 0))) >= 0:
                return first + at
        return -1

    def endswith(self, end: bytes) -> bool:
        return self[-len(end) :] == end


Content = bytes | Packed


def pieces(content: Content, start: int = 0, stop: int | None = None) -> Iterator[bytes]:
    stop = len(content) if stop is None else stop
    return (content[i : min(i + _PIECE_BYTES, stop)] for i in range(start, stop, _PIECE_BYTES))


def size_of(content: Content) -> int:
    """The memory that it takes."""
    return content.nbytes if isinstance(content, Packed) else len(content)


def collected(parts: Iterable[bytes], beside: int = 0) -> Content:
    """The parts end to end, packed if they are long. So many bytes are in use `beside` them."""
    plain, parts = io.BytesIO(), iter(parts)
    for part in parts:
        make_room(beside + plain.tell() + len(part))
        if plain.write(part) and plain.tell() > _MOST_PLAIN_BYTES:
            break
    else:
        return plain.getvalue()
    packed = Packed()
    for part in pieces(plain.getvalue()):
        packed.extend(part)
    plain.close()
    for part in parts:
        make_room(beside + packed.nbytes)
        packed.extend(part)
    return packed


def whole(content: Content) -> bytes:
    """For a format that cannot be read in pieces."""
    if isinstance(content, bytes):
        return content
    make_room(content.nbytes + len(content))
    plain = io.BytesIO()
    plain.writelines(pieces(content))
    return plain.getvalue()
