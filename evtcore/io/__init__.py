"""Files to samples: read exactly, ask, or refuse.

>>> read_sample(b"claim;amount\\nA;1.234,50\\nB;(20,25)\\n").sample.values.tolist()
[1234.5, -20.25]

A file passes through `archive` (gzip, zip), then a source of rows (`delimited`, `workbook`,
`records`, `parquet`), `table` (the header and columns), `scan` (the cells of a few columns) and
`column` (values, and what is left out). Only `document`, `request` and `reading` are imported
with this package; the rest, and pyarrow with them, wait for the first file.
"""

from evtcore.errors import AmbiguousInput, Choice
from evtcore.io.document import Document, read_sample
from evtcore.io.reading import LeftOut, Offer, Options, Reading

__all__ = [
    "AmbiguousInput",
    "Choice",
    "Document",
    "LeftOut",
    "Offer",
    "Options",
    "Reading",
    "read_sample",
]
