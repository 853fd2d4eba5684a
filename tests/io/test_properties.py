"""Known numbers written in random ways come back exactly, and nonsense only gets a refusal."""

import contextlib
import csv
import datetime
import gzip
import io
import json
import random
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from evtcore.errors import InputError
from evtcore.io import AmbiguousInput, Document, read_sample

FILES = Path(__file__).parent / "files"
MARKS = [(".", ""), (",", ""), (".", ","), (".", "'"), (",", "."), (",", "\xa0"), (",", " ")]


def amounts(rng):
    values = [
        rng.choice([1, 1, -1]) * 100 * rng.paretovariate(1) for _ in range(rng.randint(20, 60))
    ]
    return [round(x, 2) for x in values] if rng.random() < 0.7 else values


def packed(rng, content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("readme.txt", "About the 1 table.")
        archive.writestr("data", content)
    return rng.choice([content, content, gzip.compress(content), out.getvalue()])


@pytest.mark.parametrize("seed", range(300))
def test_round_trip_over_dialects(seed):
    rng = random.Random(seed)
    values, (mark, group) = amounts(rng), rng.choice(MARKS)
    form = rng.choice(["{}", "{} €", "${}", "{}%", "EUR {}", " {} "])
    minus = rng.choice(["-{}", "({})", "–{}", "{}-"])
    day_form = rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y"])
    days = [datetime.date(2020, 1, 20) + datetime.timedelta(3 * i) for i in range(len(values))]

    def written(x):
        text = form.format(f"{abs(x):,}".translate({44: group, 46: mark}))
        return minus.format(text) if x < 0 else text

    rows = [[f"Réf {i}", written(x), days[i].strftime(day_form)] for i, x in enumerate(values)]
    gaps = rng.randrange(3)
    for _ in range(gaps):
        rows.insert(
            rng.randint(1, len(rows)), ["Réf 0", rng.choice(["", "NA", "open"]), rows[0][2]]
        )
    if rng.random() < 0.3:
        rows.insert(rng.randint(1, len(rows)), [])
    if rng.random() < 0.3:
        rows.append(["Total", written(round(sum(values), 2)), ""])
    order = rng.sample(range(3), 3)
    out = io.StringIO()
    out.write(rng.choice(["", "Large losses\n\n", "# 30 rows, 3 columns\n"]))
    csv.writer(
        out,
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(
        row and [row[i] for i in order] for row in rng.choice([[], [["ref", "coût", "day"]]]) + rows
    )
    out.write(rng.choice(["", "\n\n", "\nSource: our books\n"]))
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    reading = read_sample(packed(rng, out.getvalue().encode(encoding)))
    assert reading.sample.values.tolist() == values
    assert reading.sample.dates.astype("datetime64[D]").tolist() == days
    assert sum(cell.code == "skipped_cells" for cell in reading.left_out) == gaps


@pytest.mark.parametrize("seed", range(48))
def test_round_trip_over_formats(seed):
    rng = random.Random(seed)
    values = [round(x, 4) for x in amounts(rng)]
    records = [{"place": rng.choice(["Oslo", "New York"]), "net loss": x} for x in values]
    frame, book, out = pd.DataFrame(records), openpyxl.Workbook(), io.BytesIO()
    for row in [list(frame), *frame.to_numpy().tolist()]:
        book.active.append(row)
    book.save(out)
    content = [
        out.getvalue(),
        frame.to_parquet(),
        json.dumps(records, indent=rng.choice([None, 2])).encode(),
        "\n".join(map(json.dumps, records)).encode(),
        frame.to_string(index=rng.random() < 0.5, col_space=12).encode(),
        rng.choice([" ", ", ", ";", "\t", "\n"]).join(map(str, values)).encode(),
    ][seed % 6]
    assert read_sample(packed(rng, content)).sample.values.tolist() == values


def only_input_errors(rng, content, **arguments):
    document = Document(content)
    for _ in range(5):
        document.options(**arguments)
        with contextlib.suppress(InputError):
            try:
                reading = document.read(**arguments)
            except AmbiguousInput as asked:
                arguments[asked.argument] = rng.choice(asked.choices).value
                continue
            list(reading.left_out)
            again = Document(content).read(**reading.arguments)
            assert again.sample.values.tolist() == reading.sample.values.tolist()
        return


def scrambled(rng):
    pieces = [*'\n\n\n\n,,;\t  "#.-(%$\0Tx[]{}:é', "1", "25", "234", "2020", "1e999", "1e308", "NA"]
    pieces += ["count", "Total", "1/2/2020", "-9999", "   ", "1.5\n", "2,5\n"]
    settings = {
        "header": [False, 1, 2],
        "separator": [",", " ", ", ", "none", "list", "é"],
        "decimal": ".,",
        **{name: [1, 2] for name in ("column", "counts", "dates", "censored")},
    }
    arguments = {name: rng.choice(x) for name, x in settings.items() if rng.random() < 0.1}
    return "".join(rng.choices(pieces, k=rng.randrange(40))).encode(), arguments


def odd_json(rng):
    def node(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice([1, 2.5, "3", "a", "", None, True, 1e308, "2020-01-01"])
        members = [node(depth - 1) for _ in range(rng.randrange(5))]
        names = rng.sample(["columns", "data", "x", "0", "1", ""], len(members))
        return members if rng.random() < 0.5 else dict(zip(names, members, strict=True))

    return json.dumps(node(rng.randint(1, 4))).encode(), {}


def damaged(rng):
    content = bytearray(rng.choice(sorted(FILES.glob("[!.]*"))).read_bytes())
    for _ in range(rng.randint(1, 8)):
        at = rng.randrange(len(content))
        content[at : at + rng.choice([1, 1, 1, 1, 9])] = rng.randbytes(1)
    return bytes(content[: rng.choice([None, None, rng.randrange(len(content))])]), {}


@pytest.mark.parametrize(("make", "cases"), [(scrambled, 800), (odd_json, 800), (damaged, 250)])
def test_fuzz(make, cases):
    for seed in range(cases):
        rng = random.Random(seed)
        content, arguments = make(rng)
        only_input_errors(rng, content, **arguments)
