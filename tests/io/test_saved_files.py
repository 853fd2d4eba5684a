"""Synthetic files as other systems save them, against their known count, sum and maximum."""

import csv
import pickle
from pathlib import Path

import pytest

from evtcore.io import AmbiguousInput, Document, read_sample

FILES = Path(__file__).parent / "files"
CASES = list(csv.DictReader((FILES / "expected.csv").read_text("utf-8").splitlines()))
ANSWERS = {
    "ambiguous_comma.txt": ("decimal", "."),
    "degree_counts.csv": ("counts", "count"),
    "ambiguous_dates.csv": ("day_first", True),
}
REPORTED = {
    "streamflow_rdb.txt": {"skipped_cells": 9},
    "rainfall_missing_and_trace.csv": {"missing_code": 7},
    "price_download.csv": {"skipped_cells": 1},
    "r_write_csv.csv": {"skipped_cells": 4},
    "claims_with_total.csv": {"total_row": 1},
    "gusts_archive.zip": {"missing_code": 5},
    "losses.parquet": {"skipped_cells": 3},
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_file(case):
    path, answer = FILES / case["file"], {}
    if case["outcome"] == "ask":
        argument, value = ANSWERS[path.name]
        with pytest.raises(AmbiguousInput) as asked:
            read_sample(path, dates=argument == "day_first" or None)
        assert asked.value.argument == argument
        assert value in [choice.value for choice in asked.value.choices]
        answer = {argument: value}
    reading = read_sample(path, **answer)
    values = reading.sample.values
    assert reading.column == (case["column"] or "Column 1")
    assert (values.size, values.max()) == (int(case["n"]), float(case["max"]))
    assert values.sum() == pytest.approx(float(case["sum"]), rel=1e-9)

    codes = [cell.code for cell in reading.left_out if cell.code]
    assert {code: codes.count(code) for code in codes} == REPORTED.get(path.name, {})
    assert {note.code for note in reading.notes} - {"column_guessed"} == set(codes)

    document = Document(path.read_bytes())
    again = pickle.loads(pickle.dumps(document.read(**reading.arguments)))
    assert again.sample.values.tolist() == values.tolist()
    assert (again.left_out, again.arguments) == (reading.left_out, reading.arguments)
    assert document.options(**reading.arguments).guessed == reading.arguments
    assert reading.column in document.options().columns
