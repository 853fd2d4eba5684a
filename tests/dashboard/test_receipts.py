"""Files on their way from the uploader to the receipt."""

import re
from pathlib import Path
from unittest.mock import Mock

import definitions
import pytest
import streamlit as st
from apps import checked, session

FILES = Path(__file__).parents[1] / "io" / "files"
ANSWERS = {
    "ambiguous_comma.txt": "thousands",
    "degree_counts.csv": "^yes",
    "ambiguous_dates.csv": "day",
}


def upload(app, name, content):
    app.file_uploader[0].set_value((name, content, "application/octet-stream"))
    return checked(app.run())


def test_every_saved_file_comes_out_as_expected_one_after_another(open_page):
    app, expected = open_page("data"), definitions.rows(FILES / "expected.csv")
    assert len(expected) >= 24
    for row in expected:
        name = row["file"]
        upload(app, name, (FILES / name).read_bytes())
        if row["outcome"] == "ask":
            answers = (button for button in app.button if str(button.key).startswith("answer-"))
            answer = next(a for a in answers if re.search(ANSWERS[name], a.label, re.IGNORECASE))
            checked(answer.click().run())
        (receipt,) = (e.proto.body for e in app.get("html") if 'class="tp-receipt"' in e.proto.body)
        n, total, _, largest, *_ = re.findall(r"<dd>([^;<]*)", receipt.replace(",", ""))
        found = [float(text.replace("−", "-")) for text in (n, total, largest)]
        assert found == pytest.approx([float(row[c]) for c in ("n", "sum", "max")], rel=1e-8), name


def test_a_large_file_shows_its_progress(open_page, monkeypatch):
    # The bar has gone by the end of the run, and a busy browser may never paint it.
    monkeypatch.setattr(st, "progress", make_bar := Mock())
    content = "\n".join(["x", *map(str, definitions.burr(150_000, seed=1).round(6).tolist())])
    app = upload(open_page("data"), "big.csv", content.encode())
    assert session(app).view.sample.n == 150_000
    shares = [call.args[0] for call in make_bar.return_value.progress.call_args_list]
    assert shares == sorted(shares)
    assert any(0 < share < 1 for share in shares)
