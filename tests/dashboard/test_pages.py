"""Every page under AppTest, and the session that ties them together."""

import gc
import weakref
from pathlib import Path
from unittest.mock import ANY

import pytest
from apps import checked, click, components, paste, session, sliders, type_in

import evtcore as evt
from tailpath.server.live_charts import BY_TOKEN, OutOfDate
from tailpath.state.file_import import FileImport
from tailpath.ui.notices import plain

ROOT = Path(__file__).parents[2]
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))


@pytest.mark.parametrize("query", [{}, {"example": "oil", "preset": "deme_7"}, {"n": "2"}])
@pytest.mark.parametrize("page", PAGES)
def test_each_page_opens_with_a_chart(open_page, page, query):
    app = open_page(page, **query)
    if (page, query) == ("compare", {"n": "2"}):
        assert "needs two groups" in app.warning[0].value
    else:
        assert any(data.get("traces") for data in components(app))


def test_sliders_without_an_effect_say_why(open_page):
    assert "no α" in sliders(open_page("rho"))["α"]["disabled"]
    assert "θ = 0" in sliders(open_page("explorer", theta="0"))["δ"]["disabled"]
    free = sliders(open_page("rho", preset="ciuperca_mercadier_2"))
    assert len(free) == 20 + 1
    assert {name for name, s in free.items() if s["disabled"]} == {
        *(["τ₅", "τ₆", "τ₇", "τ₈", "α₅", "α₆", "α₇", "α₈", "ζ₃", "ζ₄"])
    }
    assert len(sliders(open_page("rho", preset="deme_3"))) == 12 + 1


def test_a_changed_address_takes_effect_and_an_emptied_one_keeps_the_settings(open_page):
    app = open_page("rho", delta="0.5", n="700")
    app.query_params["delta"] = "1.2"
    assert sliders(app.run())["δ"]["value"] == 1.2
    app.query_params.clear()
    checked(app.switch_page("pages/amse.py").run())
    assert (sliders(app)["δ"]["value"], session(app).view.sample.n) == (1.2, 700)


def test_the_nearest_valid_setting_is_one_click_away(open_page):
    app = open_page("rho", delta="1.6")
    assert "nearest valid setting, δ = 1.5" in components(app)[3]["warning"]
    assert sliders(click(app, "Use δ = 1.5"))["δ"]["value"] == 1.5


def test_the_two_bridges_of_the_amse_page(open_page):
    app = open_page("amse", n="2000")
    errors = [
        evt.rho_error(evt.RhoEstimator.spacings(delta=d / 100), evt.parents.Burr(), n=5000, k=2500)
        for d in range(151)
    ]
    best = min(range(151), key=lambda d: errors[d].mse) / 100
    assert sliders(click(app, "Send best δ"))["δ"]["value"] == best
    view = session(click(app, "Take n and ρ")).view
    expected = evt.rho_path(view.sample, evt.RhoEstimator.spacings(delta=best), k=1800).estimate[0]
    assert (view.at_n, view.at_k, view.at_rho) == (2000, 1000, round(expected, 3))
    refused = click(open_page("amse", theta="0.6"), "Take n and ρ")
    assert "no estimate of ρ" in session(refused).refusal.text


def test_each_family_keeps_its_own_sliders(open_page):
    app = open_page("explorer", theta="1.5")
    for family, theta in (("spacings", 0.01), ("excesses", 1.5)):
        app.button_group(key="widget-family").set_value(family).run()
        assert sliders(checked(app))["θ"]["value"] == theta


def test_a_size_past_the_limit_is_refused_and_the_box_returns(open_page):
    app = open_page("simulate")
    type_in(app, "n", "10000001")
    assert "10,000,000" in session(app).refusal.text
    assert next(data for data in components(app) if data.get("name") == "n")["value"] == 5000
    assert session(click(app, "Draw again")).view.seed == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("7", "at least two"),
        ("3\n3\n3", "are equal"),
        ("-1\n-2\n0", "choose the left tail"),
        ("a\nb\nc", "number"),
        ("", "empty"),
        ("x\n1,234\n2,345", "thousands"),
    ],
)
def test_bad_data_are_named_and_the_sample_is_kept(open_page, text, cause):
    app = paste(open_page("data", k="2"), "1\n5\n9\n30")
    paste(app, text)
    assert cause in " ".join(alert.value for alert in (*app.error, *app.warning))
    view = session(app).view
    assert (view.sample.values.tolist(), view.k) == ([1, 5, 9, 30], 2)


def test_a_file_without_a_right_tail_can_be_given_its_left(open_page):
    app = paste(open_page("data"), "x\n-1\n-2\npending\n-8")
    checked(app.button_group(key="widget-tail").set_value("left").run())
    assert session(app).view.sample.values.tolist() == [1, 2, 8]
    assert dict(app.query_params) == {"upload": "1", "file": ANY, "tail": "left"}


def test_another_column_is_read_afresh():
    file = FileImport.of("f.csv", b"id,paid,reserve\n1,10.5,7\n2,20.25,9\n3,4,100\n")
    file = file.choosing(column="reserve")
    assert file.read().reading.sample.values.tolist() == [7, 9, 100]
    file = file.choosing(column="paid")
    assert file.read().reading.sample.values.tolist() == [10.5, 20.25, 4]


def test_an_upload_belongs_to_its_tab_and_is_freed_with_it(open_page):
    first = paste(open_page("data"), "1\n5\n9\n30")
    second = open_page("gamma", upload="1")
    assert "upload the file again" in second.warning[0].value
    assert session(second).view.sample.n == 5000
    sample, token = weakref.ref(session(first).view.sample), session(first).live.token
    del first
    gc.collect()
    assert sample() is None
    assert token not in BY_TOKEN


def test_a_frame_is_what_the_page_would_draw(open_page):
    live = session(open_page("rho")).live
    (frame,) = live.frames(live.run.revision, "delta", [0.4], ["paths"])
    page = next(data for data in components(open_page("rho", delta="0.4")) if data.get("traces"))
    for part in ("traces", "readouts", "reading"):
        assert frame["scenes"]["paths"][part] == page[part]
    (refused,) = live.frames(live.run.revision, "delta", [-1], ["paths"])
    assert refused["scenes"] is None
    with pytest.raises(OutOfDate):
        live.frames("another", "delta", [0.4], ["paths"])


def test_a_newer_request_for_frames_ends_the_older(open_page):
    live = session(open_page("rho")).live
    older = live.frames(live.run.revision, "delta", [0.1, 0.2], ["paths"])
    next(older)
    newer = live.frames(live.run.revision, "delta", [0.9], ["paths"])
    assert ([*older], [frame["value"] for frame in newer]) == ([], [0.9])


def test_messages_show_users_text_in_code_spans():
    assert plain("Cell “![a](b) `c`” is *bad*.") == r"Cell “`` ![a](b) `c` ``” is \*bad\*."


def test_a_study_past_the_limit_is_refused_with_its_script(open_page):
    app = open_page("monte_carlo", n="1000000", replications="5000")
    assert "limit of 2,000,000,000" in app.warning[0].value
    assert "replications=5_000" in app.code[0].value
    assert not session(app).view.results


def test_a_parent_can_be_studied_while_an_example_stays_current(open_page):
    app = open_page("monte_carlo", example="oil", parent="frechet", n="100")
    assert not app.warning
    assert (session(app).view.source.kind, app.query_params["parent"]) == ("example", "frechet")


@pytest.mark.parametrize("page", PAGES)
def test_a_copied_link_draws_the_same_in_a_new_tab(open_page, page):
    def picture(app):
        # A study's charts depend on how far it has come, so there the set-up must agree.
        if page in ("monte_carlo", "papers", "league"):
            (job,) = session(app).runner._jobs.values()
            return list(job.runs), sliders(app).keys()
        return [(data["traces"], data["arrays"]) for data in components(app) if "traces" in data]

    first = open_page(
        "rho", parent="frechet", n="300", preset="deme_3", at_rho="-0.7", lesson="horror"
    )
    click(first, "Pin curve")
    session(first).set(delta=0.4, k=33, horror_rho=-0.6, replications=32)
    checked(first.switch_page(f"pages/{page}.py").run())
    link = dict(first.query_params)
    assert {"pins", "delta", "k"} <= set(link)
    second = open_page(page, **link)
    assert picture(first) == picture(second)
    assert dict(second.query_params) == link


def test_a_widget_that_first_appears_while_a_study_runs_starts_from_its_setting(open_page):
    app = open_page("monte_carlo", parent="frechet", n="100", replications="20", seed="4")
    session(app).tick_due = True
    checked(app.run())
    parent = app.selectbox(key="widget-parent").proto
    assert (parent.set_value, parent.options[parent.default]) == (False, "Fréchet")
    groups = (app.button_group(key=f"widget-{key}") for key in ("target", "estimators-Estimators"))
    assert [list(group.proto.default) for group in groups] == [[0], [0, 1, 2]]


@pytest.mark.parametrize("page", ["gamma", "scale", "monte_carlo"])
def test_the_estimators_that_a_page_opens_with_have_their_chips_in_sight(open_page, page):
    app = open_page(page, n="50", replications="20")
    (chips,) = (group for group in app.get("button_group") if group.label == "Estimators")
    assert set(chips.value) == {estimator.name for estimator in session(app).view.estimators}
