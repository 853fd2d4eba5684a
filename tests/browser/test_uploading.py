"""A user's file, from the upload to the paths."""

import io
from pathlib import Path
from unittest.mock import ANY

import definitions
import numpy as np
import openpyxl
from screen import PHONE, drawn, go_to, press, query, upload

from benchmarks.browser import settle

VALUES = np.round(1000 * definitions.burr(400, seed=3), 2)
FILES = Path(__file__).parents[1] / "io" / "files"
CSV = ("id,<b>Paid</b>\n" + "".join(f"{i},{v}\n" for i, v in enumerate(VALUES, 1))).encode()


def test_a_csv_is_read_drawn_and_asked_for_again_after_a_reload(visit):
    page = visit("/data?k=40")
    upload(page, "**claims**.csv", CSV)
    assert "**claims**.csv: <b>Paid</b>" in page.locator(".tp-sample").inner_text()
    receipt = page.locator(".tp-receipt").inner_text()
    assert f"{VALUES.sum():,.2f}".rstrip("0") in receipt
    assert f"{VALUES.max():,}" in receipt

    upload(page, "flat.csv", b"x\n5\n5\n5\n")
    assert "All 3 values are equal" in page.get_by_test_id("stAlert").inner_text()

    go_to(page, "Tail index γ")
    k, hill = drawn(page, "gamma-hill")
    np.testing.assert_allclose(hill, [definitions.hill(VALUES, int(j))[0] for j in k], rtol=1e-10)
    assert query(page) == {"upload": "1", "file": ANY, "k": "40"}

    page.reload()
    settle(page)
    assert "stand-in" in page.locator(".tp-sample").inner_text().lower()
    page.get_by_role("link", name="Upload the file again").click()
    upload(page, "claims.csv", CSV)
    assert query(page) == {"upload": "1", "file": ANY, "k": "40"}
    assert page.get_by_test_id("stAlert").count() == 0


def test_a_workbook_with_a_choice_of_column_and_tail(visit):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [("Paid", "Result"), *((v, -2 * v) for v in VALUES), (1.5, "pending")]:
        book.active.append(row)
    book.save(content)
    page = visit("/data")
    upload(page, "book.xlsx", content.getvalue())
    page.get_by_role("combobox", name="Column").click()
    page.get_by_role("option", name="Result").click()
    page.get_by_text("choose the left tail").wait_for()
    page.get_by_role("radio", name="Left").click()
    page.get_by_text("left tail (signs reversed)").first.wait_for()
    settle(page)
    assert page.locator("details .tp-table td").all_inner_texts()[:2] == ["402", "pending"]
    assert np.exp(drawn(page, "data")[1][:5]).round(2).tolist() == sorted(2 * VALUES)[:-6:-1]


def test_the_menus_of_a_file_left_unanswered_do_not_apply_to_the_next(visit):
    page = visit("/data")
    for name in ("ambiguous_comma.txt", "price_download.csv"):
        upload(page, name, (FILES / name).read_bytes())
    assert page.get_by_test_id("stAlert").all_inner_texts() == []
    assert "separated by commas" in page.locator(".tp-receipt").inner_text()


def test_a_remedy_is_one_click_away_on_any_page(visit):
    page = visit("/data")
    upload(page, "paid.csv", "\n".join(map(str, ["<i>x</i>", *np.minimum(VALUES, 4000)])).encode())
    go_to(page, "Tail index γ")
    assert page.locator(".tp-caution").all_inner_texts() == ["capped at 4,000"]
    press(page, "Review")
    press(page, "Mark the limit")
    assert page.locator(".tp-caution").count() == 0
    assert (query(page)["limit"], drawn(page, "gamma-censored_hill")[1].size > 100) == (
        "4000",
        True,
    )


def test_a_phone_shows_why_a_file_was_refused_without_scrolling(visit):
    page = visit("/data", size=PHONE)
    upload(page, "names.csv", b"name,town\nx,y\nz,w\n")
    for part in (page.get_by_test_id("stAlert"), page.get_by_role("button", name="Discard it")):
        box = part.bounding_box()
        assert 0 < box["y"] < PHONE[1] - box["height"]
