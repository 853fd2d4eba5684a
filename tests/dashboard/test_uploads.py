"""Which file, column and remedies are in use after a refusal, Back, a reload or a link."""

import numpy as np
import pytest
from apps import checked, click, paste, session

from tailpath.state import links
from tailpath.state.file_import import FileImport
from tailpath.state.fingerprint import Fingerprint
from tailpath.state.settings import OF_A_SAMPLE, Settings
from tailpath.state.view import View
from tailpath.topics.risk.request import caveats


def table(seed):
    random = np.random.default_rng(seed)
    paid, reserve = np.minimum(10 + 10 * random.pareto(2, (2, 400)), 40).round(2)
    return "paid,reserve\n" + "".join(f"{a},{b}\n" for a, b in zip(paid, reserve, strict=True))


FIRST, SECOND = table(1), table(2)


def column_menu(app):
    return next(menu for menu in app.selectbox if menu.label == "Column")


def column(app):
    return session(app).view.source.upload.reading.column


def own(app):
    return session(app).view.settings.only(OF_A_SAMPLE)


def go(app, address):
    app.query_params.clear()
    app.query_params.update(address)
    return checked(app.run())


@pytest.fixture
def worked(open_page):
    """On the first file's second column, with a limit and years."""
    app = paste(open_page("data"), FIRST)
    checked(column_menu(app).set_value(1).run())
    session(app).set(years=8)
    assert own(click(app, "Mark the limit")) == {"limit": (40,), "years": 8}
    assert column(app) == "reserve"
    return app


@pytest.mark.parametrize("refused", ["", "a\nb\nc", "x,y\n3,3\n3,3\n3,3", "x\n1,234\n2,345"])
def test_a_refused_file_takes_nothing_from_the_kept_one(worked, refused):
    paste(worked, refused)
    assert worked.error or worked.warning
    assert column_menu(worked).options == ["paid", "reserve"]
    upload = session(click(worked, "Medical")).view.upload
    session(worked).adopt(upload)
    assert own(checked(worked.run())) == {"limit": (40,), "years": 8}
    assert column(checked(column_menu(worked).set_value(0).run())) == "paid"


def test_a_refusal_can_be_discarded(worked):
    assert not click(paste(worked, "a\nb\nc"), "Discard").error


def test_each_column_keeps_its_own_remedies(worked):
    assert own(checked(column_menu(worked).set_value(0).run())) == {}
    assert own(checked(column_menu(worked).set_value(1).run())) == {"limit": (40,), "years": 8}


def test_back_never_applies_the_remedies_of_one_file_to_another(worked):
    first = dict(worked.query_params)
    session(paste(worked, SECOND)).set(years=3)
    second = dict(checked(worked.run()).query_params)
    assert session(go(worked, first)).view.source.upload is None
    assert "made on another file" in worked.warning[0].value
    assert own(go(worked, second)) == {"years": 3}
    assert own(click(go(worked, first), "Return to the last file")) == {"years": 3}


def test_back_undoes_the_choice_of_a_column(worked):
    before = dict(worked.query_params)
    checked(column_menu(worked).set_value(0).run())
    assert (column(go(worked, before)), own(worked)) == ("reserve", {"limit": (40,), "years": 8})
    assert dict(worked.query_params) == before


def test_after_a_reload_the_same_file_is_read_the_same_way(worked, open_page):
    address = dict(worked.query_params)
    assert "reserve" not in str(address)
    again = paste(open_page("data", **address), FIRST)
    assert (column(again), own(again)) == ("reserve", {"limit": (40,), "years": 8})


def test_after_a_reload_another_file_inherits_nothing_unless_asked(worked, open_page):
    address = dict(worked.query_params)
    other = paste(open_page("data", **address), SECOND)
    assert own(other) == {}
    assert "limit=40, years=8 was not applied" in other.warning[0].value
    assert own(click(other, "Apply it here too")) == {"limit": (40,), "years": 8}
    assert (column(paste(other, FIRST)), own(other)) == ("reserve", {"limit": (40,), "years": 8})


def test_every_choice_of_a_reading_travels_in_the_fingerprint():
    rows = [f"0{d}/0{m}/2020;{d},{m}00;{d * m};{d % 2}" for m in (1, 2, 3) for d in range(1, 10)]
    content = "\n".join(["Title", "day;größe;other;open", *rows]).encode("cp1252")
    file = FileImport.of("f.csv", content)
    choices = {"encoding": "windows-1252", "separator": ";", "header": 2, "column": "größe"}
    choices |= {"decimal": ",", "counts": False, "day_first": True, "keep": ("total_row",)}
    for argument, value in choices.items():
        file = file.choosing(**{argument: value})
    upload = file.read()
    again = FileImport.of("g.csv", content).as_in(Fingerprint.parse(str(upload.fingerprint))).read()
    assert again.reading.arguments == upload.reading.arguments
    assert again.fingerprint == upload.fingerprint


def test_a_link_that_replaces_the_sample_says_so_and_can_be_undone(worked):
    query = links.onward(session(worked).view, {"parent": "pareto", "n": 300})
    assert "replaced the sample" in go(worked, query).warning[0].value
    assert own(click(worked, "Restore my settings")) == {"limit": (40,), "years": 8}
    assert column(worked) == "reserve"


def test_a_link_onward_keeps_the_mode_the_lesson_and_a_sample_that_it_does_not_name():
    view = View(Settings().but(example="oil", tail="left", present=True, lesson="cancel", delta=1))
    kept = {"example": "oil", "tail": "left", "present": "1", "lesson": "cancel"}
    assert links.onward(view, {"at_rho": -0.5}) == kept | {"at_rho": "-0.5"}
    assert "example" not in links.onward(view, {"parent": "pareto"})


@pytest.mark.parametrize(("n", "k_rho"), [(200_000, 183_960), (100, 92)])
def test_a_chosen_k_rho_keeps_its_share_of_the_sample(n, k_rho):
    view, problems = links.change(lambda s: s.but(n=n), View(Settings().but(k_rho=4_599)))
    assert (view.k_rho, problems) == (k_rho, [])


def test_the_risk_page_names_gaps_and_undated_rows(open_page):
    days = np.arange("2001", "2012", dtype="M8[D]")[np.r_[:400, 3600:4000]]
    rows = [
        f"{str(day).replace('-', ',')},{x}"
        for day, x in zip(days, 1.01 ** (np.arange(800) * 37 % 401), strict=True)
    ]
    app = paste(open_page("data"), "\n".join(["year,month,day,rain", *rows, ",,,2.5"]))
    assert session(app).view.sample.years == pytest.approx(800 / 365.25)
    checked(app.switch_page("pages/risk.py").run())
    assert {"date_gap", "undated_rows"} <= {f.code for f in caveats(session(app).view)}
