"""Workbooks: sheets, cells that are not numbers, and damaged or oversized files."""

import datetime
import io
from pathlib import Path

import openpyxl
import pytest

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io import Document, read_sample


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for place, value in cells.items():
            sheet[place] = value
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def column(*values, top=1):
    return {f"B{row}": value for row, value in enumerate(values, top)}


def values(content, column=None, **arguments):
    return read_sample(content, column, **arguments).sample.values.tolist()


@pytest.mark.parametrize("name", ["claims.xls", "claims.ods"])
def test_older_and_open_formats(name):
    """The files were written by xlwt and odfpy: a sheet of notes, then a title and a table."""
    content = (Path(__file__).parent / "files" / name).read_bytes()
    reading = read_sample(content)
    assert reading.sample.values.tolist() == [1234.5, 2000.25, -0.125]
    assert reading.sample.dates.astype("datetime64[D]")[0].item() == datetime.date(2020, 1, 31)
    assert [reading.arguments[x] for x in ("sheet", "header", "column")] == ["Claims", 3, "Paid"]
    codes = {cell.row: cell.code for cell in reading.left_out}
    assert codes == {1: "", 6: "skipped_cells", 8: "total_row"}
    with pytest.raises(InputError, match="cut short"):
        read_sample(content[: len(content) // 2])


def test_default_sheet_has_most_numbers():
    content = workbook(Empty={}, Rates=column("r", 2, 7), Claims=column("x", 1.234, "1,000.5", 3))
    options = Document(content).options()
    assert (options.sheets, options.guessed["sheet"]) == (("Empty", "Rates", "Claims"), "Claims")
    assert values(content) == [1.234, 1000.5, 3]
    assert values(content, sheet="rates") == values(content, "r") == [2, 7]
    for sheet, message in [("Empty", "No column"), ("Other", "no sheet “Other”")]:
        with pytest.raises(InputError, match=message):
            read_sample(content, sheet=sheet)


def test_stored_numbers_ignore_the_decimal_mark_of_text_cells():
    assert values(workbook(S=column("x", 1.234, "2,5"))) == [1.234, 2.5]


def test_dates_booleans_errors_and_formulas_without_a_result_are_not_numbers():
    cells = column("x", 1, datetime.date(2020, 1, 2), True, "#DIV/0!", None, "=1+1", 2, 9, top=3)
    reading = read_sample(workbook(S=cells))
    assert reading.sample.values.tolist() == [1, 2, 9]
    assert [cell.row for cell in reading.left_out] == [5, 6, 7, 9]
    assert reading.left_out[2].text == "#DIV/0!"


def test_cut_short():
    with pytest.raises(InputError, match="cut short"):
        read_sample(workbook(S=column(1, 2))[:-200])


@pytest.mark.parametrize(
    ("place", "message"), [("XFD9", "columns"), ("ZZ1048576", "delete that cell")]
)
def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_built(place, message):
    with pytest.raises(InputError, match=message):
        read_sample(workbook(S={"A1": 1, place: 2}))


def test_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        read_sample(workbook(S=column(1, 2)))


@pytest.mark.parametrize("place", ["XFD9", "XFD1048576"])
def test_a_stray_cell_on_another_sheet_does_no_harm(place):
    content = workbook(Notes={"A1": "see", place: "x"}, Claims=column("x", 1.5, 2, 9))
    assert values(content) == [1.5, 2, 9]


def test_a_sheet_with_a_stray_cell_is_not_passed_over_for_a_smaller_one():
    content = workbook(Rates=column(7, 8), Claims=column(1, 2, 3, 9) | {"XFD1048576": 1})
    assert Document(content).options().sheets == ("Rates", "Claims")
    assert values(content, sheet="Rates") == [7, 8]
    for sheet in (None, "Claims"):
        with pytest.raises(InputError, match="delete that cell"):
            read_sample(content, sheet=sheet)
