"""Dependence on the pages and in the report, and the run length of cluster peaks."""

import json

import numpy as np
import pytest
from apps import checked, click, components, paste, session, type_in

import evtcore as evt
from tailpath import cli
from tailpath.topics.risk.clustering import clustering_tables
from tailpath.topics.risk.code import report_script
from tailpath.topics.risk.request import effects

OIL = evt.Sample.example("oil")


def switch(app):
    return next((t for t in app.toggle if t.label == "Allow for dependence"), None)


def upper(app):
    return session(app).view.path("gamma", evt.estimators.Hill(), 200).upper


@pytest.mark.parametrize("page", ["explorer", "gamma", "scale", "pot", "risk"])
def test_clustered_data_switch_it_on_and_the_user_switches_it_off(open_page, page):
    app = open_page(page, example="oil")
    assert upper(app) == evt.gamma_path(OIL, k=200, dependent=True).upper
    assert any("Switched on" in caption.value for caption in app.caption)
    assert "dependence" in json.dumps([c for c in components(app) if "readouts" in c])
    assert not any("too narrow" in f.message for f in session(app).view.findings)
    checked(switch(app).set_value(False).run())
    assert upper(app) == evt.gamma_path(OIL, k=200).upper
    assert session(app).view.settings.dependent is False
    assert any("too narrow" in f.message for f in session(app).view.findings)


def test_independent_data_get_it_only_when_asked(open_page):
    assert not switch(open_page("gamma", n="500")).value
    assert session(open_page("gamma", n="500", dependent="1")).view.dependent


def test_a_link_that_asks_for_it_on_sorted_data_gets_the_reason(open_page):
    text = "\n".join(str((501 / rank) ** 0.5) for rank in range(1, 501))
    app = paste(open_page("data", upload="1", dependent="1"), text)
    checked(app.switch_page("pages/gamma.py").run())
    view = session(app).view
    assert upper(app) == evt.gamma_path(view.sample, k=200).upper
    assert "the values are sorted" in json.dumps(components(app))
    assert "sorted" in "".join(effects(view))
    assert clustering_tables(view) == []
    assert switch(checked(switch(app).set_value(False).run())) is None


def test_the_risk_page_has_the_extremal_index_and_a_script_that_agrees(open_page):
    view = session(open_page("risk", example="oil", k="200")).view
    index, (table,) = evt.extremal_index(OIL, 200), clustering_tables(view)
    assert table.rows[0][1:] == [f"{index.value:.2f}", f"{index.lower:.2f} to {index.upper:.2f}"]
    assert "come in clusters" in table.caption
    assert "dependent=True" in report_script(view)
    assert not any("too narrow" in words for words in effects(view))


def wet_days(storms=120):
    """Storms of three days, 40 days apart, in a file that has no rows for the dry days."""
    days = (40 * np.arange(storms)[:, None] + np.arange(3)).ravel().astype("M8[D]")
    rain = np.outer(evt.parents.Pareto().sample(storms, seed=1).values, [1, 1.0002, 1.0001]).ravel()
    return "\n".join(["date,rain", *(f"{day},{x}" for day, x in zip(days, rain, strict=True))])


def test_the_run_length_counts_days_and_a_link_without_one_counts_rows(open_page):
    app = paste(open_page("data", upload="1", peaks="180"), wet_days())
    source = session(app).view.source
    assert source.sample.n == evt.remedies.cluster_peaks(source.as_read, 180).n < 60
    source = session(type_in(app, "run_length", "2")).view.source
    assert source.sample.n == 60
    assert source.steps[0].label.endswith("(run length 2 days)")
    assert session(click(app, "Undo")).view.settings.run_length is None


def test_the_button_keeps_as_many_peaks_as_the_finding_says(open_page):
    app = open_page("data", example="oil")
    (said,) = (f.message for f in session(app).view.findings if f.code == "clustered")
    view = session(click(app, "Keep cluster peaks")).view
    assert f"{view.settings.run_length} days leaves {view.sample.n:,} values" in said


def test_the_flags_of_the_report(tmp_path, capsys):
    def report(text, *flags):
        (tmp_path / "data.csv").write_text(text)
        cli.main(["report", str(tmp_path / "data.csv"), "--json", "--k", "40", *flags])
        return json.loads(capsys.readouterr().out)

    wide, plain = report(wet_days()), report(wet_days(), "--no-dependent")
    assert (wide["settings"]["dependent"], plain["settings"]["dependent"]) == (True, False)
    assert wide["level"]["upper"] > plain["level"]["upper"]
    assert "allowing for dependence" in wide["answer"]
    assert wide["extremal_index"]["value"] < 0.7
    assert report(wet_days(), "--peaks", "180", "--run-length", "2")["n"] == 60
    for flags, words in ((["--dependent"], "sorted"), (["--run-length", "2"], "give --peaks")):
        with pytest.raises(SystemExit):
            report("\n".join(str(x * x) for x in range(1, 200)), *flags)
        assert words in capsys.readouterr().err
