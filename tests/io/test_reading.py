"""Text files: what is read, what is left out, what is asked and what is refused."""

import codecs
import io
import pickle
import subprocess
import sys

import pytest

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io import AmbiguousInput, Document, LeftOut, read_sample


def read(content, column=None, **arguments):
    return read_sample(
        content.encode() if isinstance(content, str) else content, column, **arguments
    )


def values(content, column=None, **arguments):
    return read(content, column, **arguments).sample.values.tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("9.5\n1\n2", [9.5, 1, 2]),
        ("x\r9.5\r\r1\r", [9.5, 1]),
        ("3.5, 1, 2", [3.5, 1, 2]),
        ("100,200,300", [100, 200, 300]),
        ("1,5 2,5 3,5", [1.5, 2.5, 3.5]),
        ("1,5, 2,5, 3,5", [1.5, 2.5, 3.5]),
        ("value\n1,5\n2,75", [1.5, 2.75]),
        ("id,x\n1,5\n2,75", [5, 75]),
        ("1,234.5\n987.25\n12", [1234.5, 987.25, 12]),
        ("a;x\nA;1.234,5\nB;2 000\nC;0,125", [1234.5, 2000, 0.125]),
        ("x\n1'234.5\n12,34,567.5\n−2\n3-\n.5", [1234.5, 1234567.5, -2, -3, 0.5]),
        ('a,x\nA,"$1,200.50 " \nB,($3.00)\nC,-$4', [1200.5, -3, -4]),
        ("a,x\nA,1.234\nB,2.345", [1.234, 2.345]),
        ("x\n1.25%\n-3 %\n0", [1.25, -3, 0]),
        ("  I   X\n  1   0.5D+01\n  2   1e-3", [5, 0.001]),
        ("sep=:\na:x\nA:1.5\nB:2", [1.5, 2]),
        ("Losses,\n,\nref,x\n,EUR\nA,1.5\nB,2\n,\nSource: our books,", [1.5, 2]),
        ("Exported: 2024 01\n\n# note 7\nref|x\nA|1.5\n# 8\nB|2\nC|4", [1.5, 2, 4]),
        (",Amounts\nref,x\nA,1.5\nB,2", [1.5, 2]),
        ('ref,x\n"two\nlines",1.5\nB,2', [1.5, 2]),
        ("ref,x,note\nA,1.5\nB,2,late\nC,4,", [1.5, 2, 4]),
        (",0\n0,1.5\n1,2.5", [1.5, 2.5]),
        ("region,2020,2021\nA,1.5,7\nB,2.5,8", [1.5, 2.5]),
        ("id,year,date,x\n7,2020,20200105,30\n9,2021,20210203,10", [30, 10]),
        ("x\n400\n999\n12000\n9999\n3", [400, 999, 12000, 9999, 3]),
        ("x\n0.1\n2.2250738585072011e-308\n9007199254740993", [0.1, 2.225073858507201e-308, 2**53]),
        ("a;x\nA;120,-\nB;1.300,–\nC;4,50", [120, 1300, 4.5]),
        ("x\n$   1,200.50\n$  (3.00)\n'12.5\nRs. 7\n8 THB", [1200.5, -3, 12.5, 7, 8]),
        ("x\n0.1234-100\n1.0D+02", [0.1234e-100, 100]),
        ("x\n1\u2009234,5\n２,５", [1234.5, 2.5]),
        ("3,05\n2,75", [3.05, 2.75]),
        ("x\n1.5\nT\n2", [1.5, 0, 2]),
        ("x\n$5\n€3", [5, 3]),
        (
            "Town name  Net loss  Year\nNew York      12.5   2020\nBoston         3.25  2021",
            [12.5, 3.25],
        ),
        ("  a   loss  c\n 1.5   2    3\n       5    6\n 7.5   8    9", [2, 5, 8]),
        ("date x\n2020-01-01 10:00 1.5\n2020-01-02 10:00 2.5", [1.5, 2.5]),
        ('"x"\n"1" 1.5\n"2" 2.5\n"3" 9', [1.5, 2.5, 9]),
        ("| a | x |\n|---|---|\n| A | 1.5 |\n| B | 2.5 |", [1.5, 2.5]),
        ("1.5 2 3 4\n5 6 7 8\n9 1\n", [1.5, 2, 3, 4, 5, 6, 7, 8, 9, 1]),
        ("1.5, 2,\n3, 4,\n5", [1.5, 2, 3, 4, 5]),
        (" [1] 1.5 2.5 3.5\n [4] 4.5 5.5\n", [1.5, 2.5, 3.5, 4.5, 5.5]),
        ("x <- c(1.5, 2,\n 3)", [1.5, 2, 3]),
        ("array([1.5, 2. , 3. ])", [1.5, 2, 3]),
        ("ref,kind,x\nA,Fire,1.5\nB,Hail,2\nC,Total loss,9", [1.5, 2, 9]),
        ("loss,1.5,2,3", [1.5, 2, 3]),
        ('size,x\n5" pipe,1.5\n7" pipe,2.5\nB,4', [1.5, 2.5, 4]),
        ("name,x\nAl,1.5\nMax,2.5\nBo,7\nMax,3", [1.5, 2.5, 7, 3]),
        ("kind,x\nTotal loss,1\nPart,2.5\nTotal loss,7\nPart,3\nTotal loss,9", [1, 2.5, 7, 3, 9]),
    ],
)
def test_read_without_a_question_or_a_note(text, expected):
    reading = read(text)
    notes = [x for x in reading.notes if x.code not in ("mixed_units", "column_guessed")]
    assert (reading.sample.values.tolist(), notes) == (expected, [])
    assert values(text, **reading.arguments) == expected


@pytest.mark.parametrize(
    ("text", "expected", "code", "rows"),
    [
        ("a,x\nA,1\nB,0x10\nC,2", [1, 2], "skipped_cells", [3]),
        ("NA\n1.5\n2", [1.5, 2], "skipped_cells", [1]),
        ("ca. 12.5\n1.5\n2", [1.5, 2], "skipped_cells", [1]),
        ("x\npending\n1.5\n2", [1.5, 2], "skipped_cells", [2]),
        ("a,x\nA,pending\nB,1.5\nC,2", [1.5, 2], "skipped_cells", [2]),
        ("x\n1\n1_000\n0x10\n2\n3", [1, 2, 3], "skipped_cells", [3, 4]),
        ("x\n1.5\n2\n4\nn/a\n#DIV/0!\npending", [1.5, 2, 4], "skipped_cells", [5, 6, 7]),
        ("a,year,x\nA,2020,1.5\nB,7\nC,2021,2", [1.5, 2], "skipped_cells", [3]),
        ("Rows,3\n\na,x\nA,1.5\nB,2\nC,9", [1.5, 2, 9], "skipped_cells", [1]),
        ("id,x\n1,1.5\n2,2.5\n\nyear,n\n2020,5", [1.5, 2.5], "skipped_cells", [5, 6]),
        ("1.5\n2\n4\n7\n9\n23.5", [1.5, 2, 4, 7, 9], "total_row", [6]),
        ("a,x\nA,1\nB,3\nTotal paid,9", [1, 3], "total_row", [4]),
        ("a,x\nTOTAL,4\nA,1\nB,3", [1, 3], "total_row", [2]),
        ("a,x\nA,1\nB,3\nMean,2\nMax,3", [1, 3], "total_row", [4, 5]),
        ("g,x\nA,1\nA,2\nA total,3\nB,4\nB total,4\nSumme,7", [1, 2, 4], "total_row", [4, 6, 7]),
        ("g,x\nA,1\nA,2\n,3\nB,4\nB,5\n,9", [1, 2, 4, 5], "total_row", [4, 7]),
        ("1\n-9999\n2", [1, 2], "missing_code", [2]),
        ("99999\n3\n99999\n4", [3, 4], "missing_code", [1, 3]),
    ],
)
def test_left_out_and_reported(text, expected, code, rows):
    reading = read(text)
    assert reading.sample.values.tolist() == expected
    assert [cell.row for cell in reading.left_out if cell.code] == rows
    assert [note.code for note in reading.notes] == [code]
    assert reading.findings[0] == reading.notes[0]
    if code != "skipped_cells":
        kept = read(text, keep=[code])
        assert (kept.sample.n, kept.notes) == (len(expected) + len(rows), [])


@pytest.mark.parametrize(
    ("text", "argument", "outcomes"),
    [
        ("x\n1,234\n5", "decimal", {".": [1234, 5], ",": [1.234, 5]}),
        ("1,234\n5,678", "decimal", {".": [1234, 5678], ",": [1.234, 5.678]}),
        ("a;x\nA;1.234\nB;5", "decimal", {".": [1.234, 5], ",": [1234, 5]}),
        ("x\n1.5\n2,5\n3.5\n4", "decimal", {".": [1.5, 3.5, 4], ",": [2.5, 4]}),
        ("1,5\n2,75", "separator", {"none": [1.5, 2.75], ",": [1, 2]}),
        ("1 234\n2 345", "separator", {"none": [1234, 2345], " ": [1, 2]}),
        ("5 6 7 8\n4 9 8 7", "separator", {"list": [5, 6, 7, 8, 4, 9, 8, 7], " ": [5, 4]}),
        ("r,2020\nA,1.5\nB,2", "header", {False: [2020, 1.5, 2], 1: [1.5, 2]}),
        ("size,count\n5,2\n8,1", "counts", {"count": [5, 5, 8], False: [5, 8]}),
        ("size,No. of fires\n5,2\n8,1", "counts", {"No. of fires": [5, 5, 8], False: [5, 8]}),
    ],
)
def test_one_question_and_every_answer(text, argument, outcomes):
    with pytest.raises(AmbiguousInput) as raised:
        read(text)
    asked = pickle.loads(pickle.dumps(raised.value))
    assert (asked.argument, str(asked)) == (argument, str(raised.value))
    assert [choice.value for choice in asked.choices] == list(outcomes)
    for choice in asked.choices:
        expected = outcomes[choice.value]
        assert values(text, **{argument: choice.value}) == expected
        assert choice.preview.startswith(f"{len(expected)} values, sum {sum(expected):,g}")
        assert choice.preview in str(asked)


def test_frequencies_without_a_header_are_asked_about():
    text = "1 90\n2 40\n3 20\n4 9\n5 5\n7 2\n9 1\n15 1\n40 1\n"
    with pytest.raises(AmbiguousInput, match=r"how often.* 169 values"):
        read(text)
    assert read(text, counts="Column 2").sample.n == 169


def test_left_out_cells_carry_the_editors_row():
    text = 'Title\n\na,x\n"A\nA",1\n\nB,NaN\nC,\nD,1e999\nE,soon\n# so\nF,2\na,x\nG,4\n\nSource: us'
    assert read(text).left_out == [
        LeftOut(1, "Title", "title"),
        LeftOut(7, "NaN", "missing or error", "skipped_cells"),
        LeftOut(8, "", "empty", "skipped_cells"),
        LeftOut(9, "1e999", "infinite", "skipped_cells"),
        LeftOut(10, "soon", "not a number", "skipped_cells"),
        LeftOut(11, "# so", "comment"),
        LeftOut(13, "x", "repeated header"),
        LeftOut(16, "Source: us", "footnote"),
    ]


def test_numbers_that_begin_late_are_found_and_every_gap_is_listed():
    reading = read("a,x\n" + "1,NA\n" * 1500 + "1,2.5\n" * 500, "x")
    assert (reading.sample.n, len(reading.left_out), reading.left_out[-1].row) == (500, 1500, 1501)


def test_a_column_by_name_position_or_near_name():
    text = "x,x,,Coût net\n1,2,3,7\n4,5,6,8"
    assert Document(text.encode()).options().columns == (
        "x",
        "x (column 2)",
        "Column 3",
        "Coût net",
    )
    assert values(text, "cout_NET") == values(text, 4) == values(text, "4") == [7, 8]
    assert values("# t loss\n1 0.5\n2 0.7", "loss") == [0.5, 0.7]
    assert values("Details,Values\nref,paid\nA,1.5\nB,2", "paid") == [1.5, 2]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Сумма", "cp1251"), ("Wysokość", "cp1250"), ("損害額", "cp932"), ("Höhe", "mac_roman")],
)
def test_other_encodings(name, encoding):
    content = f"{name};a\n1,5;b\n2,5;c".encode(encoding)
    assert values(content, name) == [1.5, 2.5]
    assert read(content, encoding=encoding).column == name


def test_paths_bytes_and_open_files_agree(tmp_path):
    text, path, shares = "é\n1.5\n2", tmp_path / "x", []
    path.write_text(text, "utf-8")
    for file in (path, str(path), io.StringIO(text), io.BytesIO(text.encode())):
        assert read_sample(file, "é").sample.values.tolist() == [1.5, 2]
    read_sample(path, progress=shares.append)
    assert (shares[0], shares[-1], sorted(shares)) == (0, 1, shares)
    for file in (tmp_path, tmp_path / "absent", "nul\0", 3):
        with pytest.raises(InputError):
            read_sample(file)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b" \n", "empty"),
        (b"a,x\n", "No column"),
        (b"x\n5\n", "at least two"),
        (b"day\n2020-01-01\n2020-01-02", "row 2 reads “2020-01-01”"),
        (b"1.5 million\n300 thousand", "No column"),
        (b"id,x\n" + b"".join(b"%d,5 mm\n" % i for i in range(20)), "“x” .* like “5 mm”"),
        (b"id,x\n" + b"".join(b"%d,low\n" % i for i in range(20)), "only numbers or labels"),
        (b"a,x\nA,3\nB,1,234.5\nC,4", "Row 3 has 3 cells"),
        (b"a,x\nA,1,5\nB,2,5", "Row 2 has 3 cells"),
        (b"a,x,note\nA,3,\nB,1,234,\nC,4,", "Row 3 has 4 cells"),
        (b"a b c\n1.5 2 3\n4.5 6\n7.5 8 9", "Row 3 has 2 cells"),
        (b'a,x\nA,1\n"B,2\nC,3', "row 3 .* quotation mark"),
        (b'a,x\nA,1\n"B,2\nC,3\nD",4\nE,5', "row 3 .* quotation mark"),
        (b"a,b,x\nA1,B,1.5\nA2,B,2.5\nA3,B", "cut short in the middle of row 4"),
        ("x\n1\n2".encode("utf-16")[:-1], "cut short"),
        ("é,x\n1,2 €".encode()[:-1], "cut short"),
        (bytes(range(256)), "binary"),
        (b"%PDF-1.4", "PDF"),
        (b"<html><table>", "HTML"),
        (b"\n".join([b",".join([b"1.5"] * 2001)] * 2), "2,001 columns"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusal_is_one_sentence_that_names_the_cause(content, message):
    with pytest.raises(InputError, match=message) as refused:
        read(content)
    assert not isinstance(refused.value, AmbiguousInput)
    assert ". " not in str(refused.value)
    Document(content).options()


@pytest.mark.parametrize(
    "arguments",
    [
        *({"column": x} for x in ("y", 0, 3, True, 1.5, "a")),
        *({"header": x} for x in (0, True, 9, "1")),
        *({"encoding": x} for x in ("zlib", "nonesuch", "utf-32", "a\0")),
        *({name: True} for name in ("counts", "dates", "censored")),
        *({name: "a"} for name in ("counts", "dates", "censored", "decimal", "keep", "day_first")),
        {"separator": "ab"},
        {"counts": "x", "column": "x"},
        {"colour": 1},
    ],
    ids=str,
)
def test_bad_arguments(arguments):
    document = Document(b"a,x\nA,1.5\nB,2\n")
    with pytest.raises(InputError):
        document.read(**arguments)
    document.options(**arguments)


@pytest.mark.parametrize("text", ["1\n2\n5\n4\n6", "1 2 5 4 6", "size,count\n5,3\n8,2"])
def test_a_page_has_a_limit_on_values_and_the_library_has_none(text):
    document, counts = Document(text.encode()), "count" in text
    assert document.read(counts=counts).sample.n == 5
    with pytest.raises(InputError, match="limit of 4 values"):
        document.read(counts=counts, _most_values=4)


def test_counts_beyond_memory_are_previewed_but_refused():
    text = "size,count\n5,3000000000000\n8,2"
    with pytest.raises(AmbiguousInput, match="3,000,000,000,002 values"):
        read(text)
    with pytest.raises(InputError, match="memory"):
        read(text, counts="count")


def test_file_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 4)
    for file in (b"1\n2\n5", io.BytesIO(b"1\n2\n5")):
        with pytest.raises(InputError, match="limit"):
            read_sample(file)


def test_one_line_may_hold_more_values_than_a_table_has_columns():
    assert read(", ".join(["1.5"] * 50_000)).sample.n == 50_000


@pytest.mark.parametrize(
    ("line", "extra", "left_out"),
    [
        ("B,7", [7], []),
        ('"two\nlines",7', [7], []),
        ('5" pipe,7', [7], []),
        ('B,"1,007.5"', [1007.5], []),
        ("", [], []),
        *((line, [], [30_002]) for line in ("# B,7", "B,", "7", "B,1-2", "TOTAL,7")),
    ],
)
def test_an_odd_row_deep_in_a_large_file(line, extra, left_out):
    plain = '"A",1.5\n' * 30_000
    reading = read(f"ref,x\n{plain}{line}\n{plain}Z,NA\n")
    assert reading.sample.values.tolist() == [1.5] * 30_000 + extra + [1.5] * 30_000
    assert [cell.row for cell in reading.left_out] == [*left_out, 60_003 + line.count("\n")]


@pytest.mark.parametrize("separator", [",", "   "])
def test_a_file_of_many_blocks_keeps_its_order_and_row_numbers(separator):
    rows = [f" {i}{separator}{i}.25" for i in range(200_000)]
    rows[150_000] = f"7{separator}NA"
    reading = read("\n".join([f"id{separator}x", *rows]))
    assert reading.sample.values.tolist() == [i + 0.25 for i in range(200_000) if i != 150_000]
    assert [cell.row for cell in reading.left_out] == [150_002]


def test_importing_the_reader_loads_nothing_heavy():
    heavy = "{'pandas', 'pyarrow', 'python_calamine', 'chardet', 'rdata'}"
    code = f"import sys, evtcore.io; sys.exit(bool({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], timeout=120).returncode == 0
