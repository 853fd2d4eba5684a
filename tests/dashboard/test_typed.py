"""What a number box makes of a text, and what becomes of edits that overlap or are refused."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from apps import click, paste, session, type_in

from evtcore import InputError
from tailpath.server.session import Session
from tailpath.state.domains import DELTA, EXCEED, N
from tailpath.state.typed import read_number


@pytest.mark.parametrize(
    ("parameter", "value", "texts"),
    [
        (EXCEED, 7.5, ["7,5", "7.5", " 7,50 ", "+7.5", "75e-1", "€ 7,5"]),
        (EXCEED, 0.125, ["0.125", "0,125", ",125", ".125"]),
        (EXCEED, 1.25, ["1.250", "1,25", "1,2500"]),
        (EXCEED, -1234.5, ["−1.234,5", "-1,234.5", "–1 234,5", "(1'234.5)"]),
        (EXCEED, 1.5e6, ["1.500.000", "1,500,000", "1\u202f500\u202f000", "1,5e6", "1,500e6"]),
        (N, 5000, ["5,000", "5.000", "5 000", "5e3", "5.000e3", "5000.0"]),
        (DELTA, 1.5, ["1,500", "1.500"]),
    ],
)
def test_a_box_reads_the_notations_of_files(parameter, value, texts):
    assert [read_number(text, parameter) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize("text", ["", "many", "1,2,3", "7 5", "5%", "nan", "inf", "1.5.0", "2k"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="give a number"):
        read_number(text, EXCEED)


def test_an_ambiguous_text_is_refused_with_both_readings():
    with pytest.raises(InputError, match=r"−1500 or −1\.5;"):
        read_number("-1,500", EXCEED)


def test_a_refusal_lasts_until_the_next_edit_and_an_emptied_box_is_unknown_again(open_page):
    app = type_in(open_page("risk", n="300", years="8"), "years", "0")
    assert (session(app).refusal.event, session(app).view.settings.years) == (1, 8)
    type_in(app, "years", "")
    assert (session(app).refusal, session(app).view.settings.years) == (None, None)


def test_a_bad_links_notice_outlasts_a_refusal_but_not_an_edit_or_its_dismissal(open_page):
    app = type_in(open_page("simulate", seed="x"), "n", "x")
    assert len(session(app).notices) == 1
    assert not session(type_in(app, "n", "300")).notices
    assert not click(open_page("simulate", seed="x"), "Dismiss").warning


def test_the_header_row_can_be_typed(open_page):
    app = paste(open_page("data"), "claims\n7\n5\n9\n30\n12")
    name = f"header-{id(session(app).file.document)}"
    assert session(type_in(app, name, "2")).view.sample.values.tolist() == [5, 9, 30, 12]


def test_a_run_that_ends_late_does_not_make_the_next_one_follow_its_stale_address(monkeypatch):
    class Address(dict):
        def get_all(self, name):
            return [self[name]]

        def from_dict(self, written):
            """The browser has not heard of it by the time that it asks for the next run."""

    monkeypatch.setattr("streamlit.query_params", Address(k="200"))
    tab = Session()
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        tab.begin("Explorer", {}, None, {})
        first.submit(tab.set, tau=1.5).result(30)
        second.submit(tab.set, theta=0.5).result(30)
        for run in (first, second):
            view = run.submit(tab.begin, "Explorer", {}, None, {}).result(30)
    assert (view.settings.tau, view.settings.theta) == (1.5, 0.5)
