"""Long text is read from compressed pieces, here of a few bytes."""

import gzip
import json

import pytest

from evtcore.io import delimited, packed, read_sample

VALUES = [i * 1.25 for i in range(1, 400)]
TABLE = "note;paid\n" + "".join(f'"é {i}\nmore";{x}\n' for i, x in enumerate(VALUES))


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode(),
        TABLE.replace("\n", "\r\n").encode("utf-16"),
        f"sep=;\n{TABLE}".encode(),
        gzip.compress(TABLE.encode()),
        json.dumps(VALUES).encode(),
    ],
    ids=["plain", "utf-16", "hint", "packed twice", "json"],
)
def test_the_values_are_those_that_were_written(content, monkeypatch):
    monkeypatch.setattr(packed, "_MOST_PLAIN_BYTES", 100)
    monkeypatch.setattr(packed, "_PIECE_BYTES", 77)
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", 500)
    assert isinstance(packed.collected([content]), packed.Packed)
    assert read_sample(gzip.compress(content)).sample.values.tolist() == VALUES
