"""Files to samples: read exactly, ask, or refuse.

A file is opened as a `source` of rows, in which `table` finds the header and the columns. `scan`
takes their cells, and `settle` makes the values. These and pyarrow wait for the first file.
"""

from evtcore.errors import AmbiguousInput, Choice
from evtcore.io.document import Document, read_sample
from evtcore.io.reading import LeftOut, Options, Reading

__all__ = ["AmbiguousInput", "Choice", "Document", "LeftOut", "Options", "Reading", "read_sample"]
