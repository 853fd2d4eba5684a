"""Where the reader leans on a library: code pages, typed files, and the libraries' own traps."""

import gzip
import io
import json
import pickle
import unicodedata
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import rdata
from pyarrow import feather, parquet

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io import Document, read_sample

AMOUNTS = [12.5, 1234.5, 99.25, 1234567.75, 7.5, 45000.25]


def values(content, column=None, **arguments):
    return read_sample(content, column, **arguments).sample.values.tolist()


def saved(write):
    write(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize("guess", [None, "utf-8", "windows-1251", "mac-roman", "cp850", "gbk"])
@pytest.mark.parametrize(
    ("form", "page"), [("£{}", "cp1252"), ("{} €", "cp1252"), ("{} zł", "cp1250"), ("{}", "cp850")]
)
def test_a_wrong_code_page_leaves_the_column_and_its_digits(form, page, guess):
    cells = [form.format(f"{x:,}".replace(",", "\xa0").replace(".", ",")) for x in AMOUNTS]
    rows = [f"Müller;{30 + i * 7 % 11};{cell}\n" for i, cell in enumerate(cells)]
    content = "".join(["Name;Age;Paid\n", *rows]).encode(page)
    assert values(content, encoding=guess) == AMOUNTS


def test_a_code_page_that_shows_only_late_in_the_file():
    content = b"x\n" + b"1.5\n" * 60_000 + "£1\xa0234.5\n".encode("cp1252")
    assert values(content)[-2:] == [1.5, 1234.5]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x\n2.5K\n1.2M\n3B\n0\n750", [2500, 1.2e6, 3e9, 0, 750]),
        ("x\n£12m\n£1.5bn\n(£2.25k)", [12e6, 1.5e9, -2250]),
        ("a;x\nA;1,25K €\nB;3,5 €", [1250, 3.5]),
        ("x\n1.5\n3M\n2.5\n4", [1.5, 2.5, 4]),
        ("   12,  1.5\n  130,  2.5\n    7, 10.0", [1.5, 2.5, 10]),
        ("x\n-0.5\nNA\n-1.5e-3\n(2e3)\n-0", [-0.5, -0.0015, -2000, 0]),
    ],
)
def test_suffixes_and_padded_commas(text, expected):
    assert values(text.encode(), 2 if text[0] == " " else "x") == expected


def test_a_very_long_cell():
    assert values(b'note,x\n"%s\nend",1.5\nB,2\n' % (b"word " * 40_000)) == [1.5, 2]


def test_zip_names_from_a_mac():
    name = unicodedata.normalize("NFD", "Schäden.csv").encode()
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("?" * len(name), "x\n1.5\n2")
    content = out.getvalue().replace(b"?" * len(name), name)
    assert Document(content).options().members == ("Schäden.csv",)
    assert values(content, member="Schäden.csv") == [1.5, 2]


@pytest.mark.parametrize(
    "array",
    [
        np.array([0.1, 2.5], ">f8"),
        np.array([[0.1], [2.5]], "f4"),
        np.array([("A", 0.1), ("B", 2.5)], [("ref", "U1"), ("paid", "f8")]),
    ],
)
def test_npy(array):
    assert values(saved(lambda out: np.save(out, array))) == [0.1, 2.5]
    assert values(saved(lambda out: np.savez_compressed(out, x=array))) == [0.1, 2.5]


def test_a_list_saved_by_r(tmp_path):
    claims = pd.DataFrame({"age": [30.0, 41.0, 35.0], "paid": [1.5, np.nan, 2.125]})
    rdata.write_rds(tmp_path / "x", {"rate": np.array([0.5]), "claims": claims})
    reading = read_sample(tmp_path / "x", "paid")
    assert (reading.sample.values.tolist(), reading.arguments["sheet"]) == ([1.5, 2.125], "claims")
    assert [cell.row for cell in reading.left_out] == [2]


def test_pandas_periods_in_parquet():
    months = pd.period_range("2001-01", periods=3, freq="M")
    content = saved(pd.DataFrame({"month": months, "x": [1.5, 2, 9]}).to_parquet)
    assert str(read_sample(content).sample.dates[1]).startswith("2001-02")


def test_parquet_with_delta_text_and_structs_across_row_groups():
    table = pa.table({"ref": list("abcd"), "who": [{"n": x} for x in "pqrs"], "x": [1.5, 2, 9, 4]})
    options = {"use_dictionary": ["who.n"], "column_encoding": {"ref": "DELTA_BYTE_ARRAY"}}
    content = saved(lambda out: parquet.write_table(table, out, row_group_size=3, **options))
    assert values(content) == [1.5, 2, 9, 4]


def test_nested_json_keeps_null_apart_from_absent():
    records = [{"p": {"q": {"x": 1.5}}}, {"p": {"q": {"x": None}}}, {}, {"p": {"q": {"x": 2}}}]
    reading = read_sample(json.dumps(records).encode())
    assert (reading.column, reading.sample.values.tolist()) == ("p.q.x", [1.5, 2])
    assert [(cell.row, cell.text) for cell in reading.left_out] == [(2, "null"), (3, "")]


@pytest.mark.parametrize("form", [b"%s", b"[%s{}]"])
def test_progress_is_shown_while_json_is_parsed(form):
    read_sample(form % (b'{"x": 1.5},\n' * 30_000), progress=(shares := []).append)
    assert shares == sorted(shares)
    assert any(0.1 < share < 0.4 for share in shares)


REFUSED = {
    "Python objects": saved(lambda out: np.save(out, np.array([{}, 1], object))),
    "no table": saved(lambda out: np.save(out, np.ones((2, 2, 2)))),
    "cut short": saved(lambda out: np.save(out, np.ones(9)))[:-8],
    "pickle": pickle.dumps([1.5, 2]),
    "read_stata": saved(pd.DataFrame({"x": [1.5, 2]}).to_stata),
    "read_feather": saved(lambda out: feather.write_feather(pa.table({"x": [1.5]}), out)),
    "NetCDF": gzip.compress(b"CDF\x01" + bytes(99)),
    "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(99),
    "MATLAB": b"MATLAB 5.0 MAT-file" + bytes(99),
    "SQLite": b"SQLite format 3\0" + bytes(99),
    "SPSS": b"$FL2@(#) SPSS DATA FILE" + bytes(99),
    "password": b"\xd0\xcf\x11\xe0" + bytes(508) + "EncryptedPackage".encode("utf-16-le"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_other_formats_are_named(message):
    with pytest.raises(InputError, match=message):
        read_sample(REFUSED[message])


def test_a_file_that_would_not_fit_in_memory_is_refused_unread(monkeypatch):
    monkeypatch.setattr(limits, "memory_bytes", lambda: 4096 * limits.MB)
    with pytest.raises(InputError, match="would not fit in the memory"):
        read_sample(saved(lambda out: np.save(out, np.ones(50_000_000, "i1"))))
