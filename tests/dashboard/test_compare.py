"""The page that compares tails, the report by group, and the pages on counts."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from apps import book, checked, click, components, on_file, session, sliders

import evtcore as evt
from tailpath import cli
from tailpath.topics.compare.answers import groups_on_the_page
from tailpath.topics.compare.splits import split_of
from tailpath.topics.risk.request import RiskRequest
from tailpath.topics.risk.tables import tests_table as table_of_tests


def scene(app, key):
    run = session(app).live.run
    return run.charts[key].make(run.view)


def shown(app, key="groups"):
    return {readout.label: readout.value for readout in scene(app, key).readouts}


def hill(values, share):
    top = np.log(np.sort(values)[::-1])
    k = round(share * top.size)
    return top[:k].mean() - top[k]


def test_a_bare_address_opens_an_example_but_keeps_a_chosen_sample(open_page):
    assert open_page("compare").query_params["example"] == "oil"
    app = open_page("gamma", n="700")
    app.query_params.clear()
    assert session(checked(app.switch_page("pages/compare.py").run())).view.sample.n == 700


def test_labels_split_the_rows_and_stay_out_of_the_link(open_page):
    table = book(lines=("<b>Fire</b> $x$", "=Motor"))
    app = on_file(open_page, "compare", table, at_share="0.2")
    for label, rows in table.groupby("line"):
        assert float(shown(app)[label]) == pytest.approx(hill(rows.paid, 0.2), abs=0.01)
    assert "the groups differ in γ" in scene(app, "groups").headline
    app = checked(app.selectbox(key="widget-by").set_value(2).run())
    assert not any(word in str(app.query_params) for word in ("Fire", "Motor", "line"))
    assert not any("<b>Fire" in element.proto.body for element in app.get("html"))


def test_the_largest_groups_are_drawn_and_a_small_one_is_named(open_page):
    app = on_file(open_page, "compare", book(3000, tuple("ABCDEFGHIJ")))
    assert len(shown(app)) == 8
    assert "10 groups" in scene(app, "groups").warning
    table = book()
    table.loc[:4, "line"] = "Hail"
    app = on_file(open_page, "compare", table)
    assert set(shown(app)) == {"Fire", "Motor", "Marine"}
    assert "“Hail” is not drawn" in scene(app, "groups").warning
    assert "it has 5" in groups_on_the_page(session(app).view)["Hail"]


def test_each_period_has_its_own_years(open_page):
    view = session(on_file(open_page, "compare", book(), split="period", break_at="2003")).view
    years = [RiskRequest.of(group).years for group in groups_on_the_page(view).values()]
    assert years == pytest.approx([2, 8], abs=0.05)
    typed = groups_on_the_page(replace(view, settings=view.settings.but(years=20.0)))
    assert [RiskRequest.of(x).years for x in typed.values()] == pytest.approx([4, 16], abs=0.1)


def test_paired_columns_share_their_rows(open_page):
    table = book()
    app = on_file(open_page, "compare", table, split="columns", columns="3,4")
    split = split_of(session(app).view)
    assert split.paired
    for name, sample in split.samples.items():
        assert sample.values.tolist() == table.dropna()[name].tolist()


def test_remedies_apply_to_the_groups_that_they_bear_on(open_page):
    table = book().assign(paid=lambda x: x.paid.clip(upper=1500))
    groups = split_of(session(on_file(open_page, "compare", table, limit="1500")).view).samples
    assert groups["Fire"].censored.sum() == (table.paid == 1500).sum()
    assert groups["Motor"].censored is None


def test_a_ratio_multiplies_the_simulated_index(open_page):
    before, after = (shown(open_page("compare", split="seeds", ratio=r)) for r in "12")
    ratios = [float(after[label]) / float(before[label]) for label in before]
    assert ratios == pytest.approx([1, 1, 1, 2], abs=0.01)
    assert scene(open_page("compare", ratio="2"), "trend").readouts[0].detail == "it has changed"


@pytest.mark.parametrize(
    ("change", "split", "cure"),
    [
        (lambda x: x.assign(line="Fire"), "label", "upload a table that has one"),
        (lambda x: x[["paid"]].sort_values("paid"), "period", "cannot be split by period"),
        (lambda x: x[["paid"]], "columns", "choose another"),
        (lambda x: x, "tails", "another way"),
        (lambda x: x, "seeds", "another way"),
    ],
)
def test_a_split_that_cannot_be_made_gets_a_cure(open_page, change, split, cure):
    assert cure in on_file(open_page, "compare", change(book()), split=split).warning[0].value


def test_rows_without_dates_are_said_to_stand_for_time(open_page):
    app = on_file(open_page, "compare", book()[["paid"]])
    assert "no dates" in scene(app, "groups").warning
    assert sliders(app)["Break"]["value"] == 451


def test_a_change_stands_beside_the_answer_and_leads_to_its_periods(open_page):
    table = book(3000)[["date", "paid"]].assign(paid=lambda x: x.paid * np.geomspace(1, 4, 3000))
    app = on_file(open_page, "risk", table)
    assert "has changed" in scene(app, "levels").caveat
    settings = session(click(app, "Compare the periods")).view.settings
    assert (settings.split, 2002 < settings.break_at < 2010) == ("period", True)


def test_the_report_answers_for_each_group(tmp_path, capsys):
    table = book(lines=("<i>Fire", "Motor"))
    table.loc[:1, "line"] = "Hail"
    table.to_csv(file := tmp_path / "f.csv", index=False)
    page = tmp_path / "report.html"
    cli.main(["report", str(file), "--by", "line", "--k", "50", "--json", "-o", str(page)])
    groups = json.loads(capsys.readouterr().out)["groups"]
    motor = table.paid[table.line == "Motor"]
    assert groups["Motor"]["gamma"]["value"] == pytest.approx(hill(motor, 50 / motor.size))
    assert set(groups["Hail"]) == {"reason"}
    assert "<td>&lt;i&gt;Fire</td>" in page.read_text(encoding="utf-8")


def test_counts_get_their_own_fit_and_test(open_page):
    counts = np.random.default_rng(1).zipf(2.5, 5000)
    app = on_file(open_page, "risk", pd.DataFrame({"links": counts}))
    names = {data.get("name") for data in components(app)}
    assert names & {"discrete", "lognormal"} == {"discrete"}
    assert float(shown(app, "discrete")["γ, discrete fit"]) == pytest.approx(1 / 1.5, abs=0.03)
    ((_, verdict, name, *_),) = table_of_tests(session(app).view).rows
    assert (verdict, name) == ("no evidence", "Pearson")
    assert evt.discrete_fit(counts).minimum == 1
