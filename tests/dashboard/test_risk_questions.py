"""What else can be asked on the page of risk, and what stands beside the answer."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from apps import paste, session, type_in, upload_of

import evtcore as evt
from tailpath import cli
from tailpath.scenes.tables import Marked
from tailpath.state import links
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.risk import scenes, tables
from tailpath.topics.risk.code import report_script
from tailpath.topics.risk.report_html import as_html
from tailpath.topics.risk.report_json import as_json, numbers
from tailpath.topics.risk.request import RiskRequest

# The exact quantiles of a Pareto law with γ = ½, shuffled.
PARETO = np.random.default_rng(1).permutation((2001 / np.arange(1, 2001)) ** 0.5)


def view_of(values=PARETO, **settings):
    return View(Settings(settings).but(upload=True), upload_of(values, "x"))


def text(cell):
    return cell.text if isinstance(cell, Marked) else cell


def test_the_value_at_risk_and_an_unlimited_layer_are_those_of_the_law():
    view = view_of(method="hill", k=500, var=0.995, retention=10.0, width=math.inf)
    found = json.loads(as_json(view))
    assert found["var"]["value"] == pytest.approx(0.005**-0.5, rel=0.02)
    assert found["var_shortfall"]["value"] == pytest.approx(2 * 0.005**-0.5, rel=0.02)
    assert found["layer"]["value"] == pytest.approx(1 / 10, rel=0.05)
    assert links.address(view)["width"] == "inf"
    assert "unlimited layer above 10" in as_html(view)


def test_the_script_of_a_report_gives_them_too():
    view = View(Settings().but(n=900, var=0.99, retention=3.0, width=math.inf))
    exec(report_script(view), scope := {})
    for key in ("var", "var_shortfall", "layer"):
        assert scope["numbers"][key].value == pytest.approx(numbers(view)[key]["value"])


def test_a_title_and_a_unit_are_text_in_the_report_and_stay_out_of_links():
    view = view_of(title="<b>Dam</b> & spillway", unit="m³/s<i>")
    page = as_html(view)
    assert "<h1>&lt;b&gt;Dam&lt;/b&gt; &amp; spillway</h1>" in page
    assert " m³/s&lt;i&gt; (95% interval" in page
    assert not {"title", "unit"} & set(links.address(view))
    back, _ = links.follow({"upload": ["1"], "period": ["50"]}, view)
    assert back.settings.unit == "m³/s<i>"
    assert links.follow({"example": ["oil"]}, view)[0].settings.unit is None


def test_the_command_takes_them(tmp_path, capsys):
    np.savetxt(file := tmp_path / "x.txt", PARETO)
    flags = ["--var", "0.99", "--width", "inf", "--unit", "mm", "--title", "Rain"]
    cli.main(["report", str(file), "--json", *flags])
    found = json.loads(capsys.readouterr().out)
    assert (found["settings"]["width"], " mm (" in found["answer"]) == ("Infinity", True)
    assert found["var"]["lower"] < 10 < found["var"]["upper"]


@pytest.mark.parametrize("method", ["hill", "gpd"])
@pytest.mark.parametrize("values", [PARETO, PARETO.round(1)], ids=["smooth", "tied"])
def test_a_question_outside_the_fit_names_settings_that_work(values, method):
    asked = {"method": method, "k": 50, "years": 100.0, "period": 0.2}
    headline = scenes.headline(view_of(values, **asked))
    period, k = re.search(r"at least ([\d.]+), or raise k to (\d+)", headline).groups()
    for cure in ({"period": float(period)}, {"k": int(k)}):
        assert scenes.headline(view_of(values, **asked | cure)).startswith("Once in")
    with pytest.raises(evt.InputError) as refusal:
        evt.fit_tail(values, 50, method=method).probability(2.05)
    least, k = re.search(r"at least ([\d.]+), or raise k to (\d+)", str(refusal.value)).groups()
    assert evt.fit_tail(values, 50, method=method).probability(float(least)).value > 0
    assert evt.fit_tail(values, int(k), method=method).probability(2.05).value > 0


def test_the_gpd_fit_stands_beside_the_default_and_the_rules():
    rows = {row[0]: row for row in tables.rules_table(view_of(k=400)).rows}
    assert list(rows)[:3] == ["Automatic", "Heavy", "GPD"]
    assert float(text(rows["GPD"][3])) == pytest.approx(0.5, abs=0.05)


def test_the_rules_honour_a_limit_that_the_headline_assumes():
    found = numbers(view_of(np.minimum(PARETO, 6)))
    assert "limit_assumed" in [finding["code"] for finding in found["findings"]]
    gammas = [rule["gamma"]["value"] for rule in found["rules"].values() if rule["k"]]
    assert [gamma for gamma in gammas if gamma] == pytest.approx(
        [0.5] * sum(map(bool, gammas)), abs=0.08
    )
    assert any(gammas)


def test_the_report_has_rho_with_its_interval():
    view = View(Settings().but(rho=-0.5))
    assert numbers(view)["rho"]["lower"] < -0.5 < numbers(view)["rho"]["upper"]
    assert "Second order ρ, automatic" in as_html(view)


def test_a_threshold_takes_the_place_of_k(open_page):
    above = PARETO[PARETO > 3]
    found = numbers(view_of(threshold=3.0))
    assert (found["settings"]["method"], found["settings"]["k"]) == ("hill", above.size)
    assert found["gamma"]["value"] == pytest.approx(np.log(above / 3).mean())

    app = open_page("risk", n="900")
    type_in(app, "threshold", "1,5")
    view = session(app).view
    assert scenes.method_name(RiskRequest.of(view)) == "GPD above 1.5"
    exec(report_script(view), scope := {})
    assert scope["fit"].threshold == 1.5
    type_in(app, "threshold", "1e9")
    assert "No value lies above" in session(app).refusal.text


def test_what_the_data_show_stands_beside_what_is_fitted():
    found = numbers(view_of(years=10.0, exceed=5.0, retention=4.0, width=2.0))
    assert found["exceedances_per_year"]["observed"] == pytest.approx(np.sum(PARETO > 5) / 10)
    assert found["layer"]["observed"] == pytest.approx(np.clip(PARETO - 4, 0, 2).mean())
    row = tables.periods_table(view_of(method="hill", k=500, period=100.0)).rows[2]
    assert (row[0], row[4]) == ("100", "20 (expected 20)")


def test_the_page_says_how_heavy_the_tail_looks():
    light = np.random.default_rng(1).exponential(size=5_000)
    assert scenes.return_levels(view_of(light)).reading.startswith("The tail looks light")
    assert "heavy, like that of a power law" in scenes.return_levels(view_of()).reading


def test_an_answer_that_the_data_contradict_says_so_beside_the_headline():
    light = np.random.default_rng(1).exponential(size=5_000)
    scene = scenes.return_levels(view_of(light, method="hill", k=2_000, period=1_000.0))
    assert scene.caveat.startswith("The data contradict this")


def test_a_low_extreme_is_worded_in_the_sign_of_the_data():
    flows = np.random.default_rng(1).uniform(10, 20, 2_000)
    headline = scenes.headline(view_of(flows, tail="left", period=10.0))
    value = re.search(r"“x” falls below ([\d.]+) \(", headline)[1]
    assert float(value) == pytest.approx(11, abs=0.2)


FLOWS = np.random.default_rng(2).lognormal(2.5, 0.5, 80)


def test_a_low_extreme_of_positive_data_is_answered(tmp_path, capsys):
    np.savetxt(file := tmp_path / "flows.txt", FLOWS)
    cli.main(["report", str(file), "--tail", "left", "--period", "10", "--json"])
    level = json.loads(capsys.readouterr().out)["level"]
    assert abs(level["value"]) == pytest.approx(math.exp(2.5 - 0.5 * 1.2816), rel=0.15)


@pytest.mark.parametrize("method", ["automatic", "heavy", "hill", "gpd"])
def test_the_page_of_risk_opens_without_a_positive_value(open_page, method):
    app = paste(open_page("data", method=method), "\n".join(map(str, -FLOWS)))
    assert session(app).view.sample.n_positive == 0
    assert not app.switch_page("pages/risk.py").run().exception
    assert "<html" in as_html(session(app).view) or method in ("heavy", "hill")


def test_the_other_pages_say_why_they_have_no_paths_then(open_page):
    app = paste(open_page("data"), "\n".join(map(str, -FLOWS)))
    for page in sorted(Path(__file__).parents[2].glob("pages/*.py")):
        assert not app.switch_page(f"pages/{page.name}").run().exception, page
        told = any("No value is positive" in warning.value for warning in app.warning)
        assert told == (page.stem != "risk"), page
