"""Reading files, and refusing them: `python -m benchmarks.reading`.

Memory is the peak of a fresh process and its children, so it needs Linux.
"""

import gzip
import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
from pyarrow import parquet
from python_calamine import CalamineWorkbook

from benchmarks.report import Row, ratio, seconds, show
from evtcore.io import read_sample
from evtcore.limits import MB

MILLION = 1_000_000
_MEASURE = """
import re, resource, sys, time
from evtcore.errors import InputError
from evtcore.io import read_sample
read_sample(b"1.5\\n2")
def peak():
    return int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1024
before, started, refused = peak(), time.perf_counter(), 0
try:
    read_sample(sys.argv[1])
except InputError:
    refused = 1
child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
print(refused, time.perf_counter() - started, peak() + child, peak() - before)
"""


def measure(path: Path) -> list[float]:
    """Whether a file is refused, the seconds, the peak in MB, and the MB that reading added."""
    return list(map(float, subprocess.check_output([sys.executable, "-c", _MEASURE, path]).split()))


def frame(n: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    days = np.datetime64("1990-01-01") + np.sort(rng.integers(0, 12_000, n))
    return pd.DataFrame(
        {
            "claim": [f"C{i:07}" for i in range(n)],
            "date": days.astype(str),
            "peril": rng.choice(["Storm", "Fire", "Escape of water"], n),
            "paid": (1000 * rng.random(n) ** -0.5).round(2),
        }
    )


def speed(folder: Path) -> Iterator[Row]:
    table, path = frame(MILLION), folder / "table.csv"
    cases: list[tuple[str, pd.DataFrame, dict[str, object]]] = [
        ("one column", table[["paid"]], {}),
        ("four columns with text and dates", table, {}),
        ("the same, semicolons and decimal commas", table, {"sep": ";", "decimal": ","}),
        ("the same, text in quotes", table, {"quoting": 2}),
    ]
    for work, part, dialect in cases:
        part.to_csv(path, index=False, **dialect)
        ours, theirs = partial(read_sample, path), partial(pd.read_csv, path, **dialect)
        yield Row(f"{work}, over pandas", ratio(ours, theirs, 7), 5)
        yield Row("  seconds", seconds(ours, 3))


def _calamine(path: Path) -> object:
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def other_formats(folder: Path) -> Iterator[Row]:
    table, path = frame(200_000), folder / "table.json"
    for work, part, lines in [
        ("JSON records of one field", table[["paid"]], False),
        ("JSON records of four fields", table, False),
        ("JSON Lines of one field", table[["paid"]], True),
        ("JSON Lines of four fields", table, True),
    ]:
        part.to_json(path, orient="records", lines=lines)
        ours, theirs = partial(read_sample, path), partial(pd.read_json, path, lines=lines)
        yield Row(f"{work}, over pandas", ratio(ours, theirs, 3), 5)
    for work, part in [("one column", table[["paid"]]), ("four columns", table)]:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in [list(part), *part.to_numpy().tolist()]:
            sheet.append(row)
        book.save(path := folder / "table.xlsx")
        ours = partial(read_sample, path)
        yield Row(f"xlsx of {work}, over calamine", ratio(ours, partial(_calamine, path), 5), 2)


def growth(folder: Path) -> Iterator[Row]:
    table, path = frame(MILLION), folder / "long.csv"
    for work, names in [("one column", ["paid"]), ("date and amount", ["date", "paid"])]:
        header, rows = table[names].to_csv(index=False).split("\n", 1)
        measured = []
        for times in (1, 10):
            path.write_text(f"{header}\n{rows * times}")
            measured.append(np.median([measure(path) for _ in range(3)], axis=0))
        (_, time, _, memory), (refused, long_time, peak, long_memory) = measured
        assert not refused
        yield Row(f"{work}: time for ten million rows over one", long_time / time, 13)
        yield Row("  memory for ten million over one", long_memory / memory, 13)
        yield Row("  seconds for ten million", long_time)
        yield Row("  peak MB for ten million", peak)


def _zipped(members: dict[str, bytes], repeats: int = 1) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            with archive.open(name, "w") as member:
                for _ in range(repeats):
                    member.write(content)
    return out.getvalue()


def _parquet_bomb() -> bytes:
    text = pa.DictionaryArray.from_arrays(np.zeros(MILLION, np.int32), ["1" * MB])
    out = io.BytesIO()
    parquet.write_table(pa.table({"x": np.ones(MILLION), "note": text}), out, store_schema=False)
    return out.getvalue()


def _ods(rows: int, columns: int, cell: str) -> bytes:
    body = (
        '<office:document-content><table:table table:name="S">'
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" {cell}/>'
        "</table:table-row></table:table></office:document-content>"
    )
    return _zipped(
        {
            "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": b"<manifest:manifest/>",
            "content.xml": body.encode(),
        }
    )


_LINES = b"1.5\n" * (MB // 4)
HOSTILE: dict[str, Callable[[], bytes]] = {
    "190 MB of blank lines": lambda: b"\r\n" * 95 * MB,
    "190 MB of random bytes": lambda: np.random.default_rng(1).bytes(190 * MB),
    "190 MB of words": lambda: b"no numbers here\n" * 12 * MB,
    "190 MB on one line": lambda: b"1," * 95 * MB,
    "five million columns": lambda: (b"1.5," * 5 * MILLION + b"1\n") * 9,
    "JSON 95 million deep": lambda: b"[" * 95 * MB + b"]" * 95 * MB,
    "JSON of 60 million objects": lambda: b"[" + b"{}," * 60 * MILLION + b"{}]",
    "190 MB of JSON, cut short": lambda: b"[" + b'{"paid": 1234.56},\n' * 10 * MILLION,
    "190 MB of CSV, cut short": lambda: b"a,b,x\n" + b"A1,B,1.5\n" * 21 * MB + b"A1,B",
    "gzip of 20 GB": lambda: gzip.compress(_LINES * 20) * 1024,
    "zip of 1.1 GB": lambda: _zipped({"x.csv": _LINES}, 1100),
    "zip of a gzip of 20 GB": lambda: _zipped({"x.gz": gzip.compress(_LINES * 20) * 1024}),
    "Parquet of 1,000 GB": _parquet_bomb,
    "ods of 90 million cells": lambda: _ods(900_000, 100, 'office:value="1"'),
    "ods of 30 GB of text": lambda: _ods(900_000, 1, f'office:string-value="{"x" * 33_000}"'),
}


def refusals(folder: Path) -> Iterator[Row]:
    path = folder / "hostile"
    for work, make in HOSTILE.items():
        path.write_bytes(make())
        refused, time, peak, _ = measure(path)
        yield Row(f"{work}: seconds", time if refused else np.inf, 10)
        yield Row("  peak MB", peak, 3072)


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return all(
            [
                show("A CSV of a million rows", speed(folder)),
                show("Other formats, 200,000 rows", other_formats(folder)),
                show("Growth", growth(folder)),
                show("Refusals", refusals(folder)),
            ]
        )


if __name__ == "__main__":
    sys.exit(not main())
