"""Parquet and NumPy files, whose columns have types of their own."""

import io
import json

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from evtcore.errors import InputError
from evtcore.io.content import (
    EMPTY,
    SAVE_AS,
    check_unpacked,
    check_width,
    failure_refused,
    make_room,
)
from evtcore.io.reading import Progress
from evtcore.io.source import Columns


@failure_refused()
def open_parquet(content: bytes, progress: Progress) -> Columns:
    about = parquet.read_metadata(pa.py_buffer(content))
    check_width(about.num_columns)
    groups = [about.row_group(i) for i in range(about.num_row_groups)]
    leaves = {i: x for i, x in enumerate(about.schema) if not x.max_repetition_level}
    if not (rows := sum(group.num_rows for group in groups)) or not leaves:
        raise InputError(EMPTY if leaves else "The Parquet file has only columns of lists.")
    # A run of equal values takes no room in the file, so the rows count too.
    check_unpacked(max(sum(group.total_byte_size for group in groups), 8 * rows))
    check_unpacked(rows * sum(x.length for x in leaves.values() if x.length > 16))
    paths, parts, size = [x.path for x in leaves.values()], [], 0
    for number, group in enumerate(groups):
        # Left as a dictionary, one long text in every row is measured before it is unpacked.
        plain = [x.path for i, x in leaves.items() if "DELTA" not in str(group.column(i).encodings)]
        file = parquet.ParquetFile(pa.py_buffer(content), metadata=about, read_dictionary=plain)
        step = 65_536 if plain == paths else 1_024
        for batch in file.iter_batches(step, [number], paths, use_threads=False):
            table = pa.Table.from_batches([batch])
            while any(map(pa.types.is_struct, table.schema.types)):
                table = table.flatten()
            check_unpacked(size := size + sum(_unpacked_size(x.chunk(0)) for x in table.columns))
            make_room(len(content) + size)
            parts.append([_plain(x.chunk(0), table.field(i)) for i, x in enumerate(table.columns)])
        progress((number + 1) / len(groups))
    return Columns(list(map(pa.chunked_array, zip(*parts, strict=True))), table.column_names)


def _unpacked_size(array: pa.Array) -> int:
    if not pa.types.is_dictionary(array.type) or pa.types.is_primitive(array.type.value_type):
        return array.nbytes
    return pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0


def _plain(array: pa.Array, field: pa.Field) -> pa.Array:
    """A dictionary as its words, and pandas' periods, which count from 1970, as first days."""
    notes = field.metadata or {}
    if "pandas.period" not in f"{field.type}{notes}":
        return array.dictionary_decode() if pa.types.is_dictionary(array.type) else array
    import pandas as pd

    unit = json.loads(notes[b"ARROW:extension:metadata"])["freq"] if notes else field.type.freq
    counts = array.cast(pa.int64()).fill_null(pd.NaT.value).to_numpy()
    return pa.array(pd.PeriodIndex.from_ordinals(counts, freq=unit).to_timestamp())


@failure_refused(f"The array is cut short, or holds Python objects, which can run code; {SAVE_AS}")
def open_npy(content: bytes) -> Columns:
    make_room(3 * len(content))
    array = np.load(io.BytesIO(content), allow_pickle=False).squeeze()
    if not array.nbytes or array.ndim not in (1, 2) or array.dtype.kind == "c":
        raise InputError(f"An array of {array.dtype} shaped {array.shape} is no table; {SAVE_AS}")
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    names = list(array.dtype.names or ())
    check_width(len(names) or array.size // len(array))
    columns = [array[name] for name in names] or list(array.reshape(len(array), -1).T)
    return Columns([pa.chunked_array([x]) for x in columns], names or [""] * len(columns))
