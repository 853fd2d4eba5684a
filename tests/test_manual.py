"""The manual's links, addresses and commands. Its Python examples run as doctests."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import parse_qs

import pytest

import evtcore as evt
from tailpath import cli
from tailpath.state import links
from tailpath.state.settings import Settings
from tailpath.state.view import View

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]


def found(pattern):
    return [
        (page, match)
        for page in PAGES
        for match in re.findall(pattern, page.read_text(encoding="utf-8"), re.MULTILINE)
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    targets = found(r"\]\((?!http)([^)#]*)#?([^)]*)\)")
    assert len(targets) > 40
    for page, (name, anchor) in targets:
        target = page.parent / name if name else page
        assert target.exists(), (page, name)
        assert not anchor or anchor in anchors(target), (page, name, anchor)


@pytest.mark.parametrize("query", [query for _, query in found(r"[` ]/[\w-]*\?([\w=&.,-]+)")])
def test_an_address_is_taken_whole(query):
    assert links.follow(parse_qs(query), View(Settings(), page_simulates=True))[1] == []


def test_the_command_of_the_tour_writes_a_report(tmp_path, monkeypatch):
    ((_, command),) = found(r"^tailpath (report assets.+)$")
    (tmp_path / "assets").symlink_to(ROOT / "assets")
    monkeypatch.chdir(tmp_path)
    cli.main(shlex.split(command))
    assert "Once in 200 years" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_citation_has_this_version():
    assert f"\nversion: {evt.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


def test_one_new_module_adds_an_estimator_or_a_parent(tmp_path):
    shutil.copytree(ROOT / "evtcore", tmp_path / "evtcore")
    modules = [module for _, module in found(r"^```python\n# (evtcore/\S+)\n([^`]+)```")]
    assert len(modules) == 2
    for name, source in modules:
        (tmp_path / name).write_text(source, encoding="utf-8")
    code = """
import sys; sys.path.append(sys.argv[1])
import numpy as np, evtcore as evt
from tailpath.state import links
from tailpath.topics.paths.scenes import gamma_paths
from tailpath.state.settings import Settings
from tailpath.state.view import View
query = {"parent": ["half_cauchy"], "estimators": ["de_vries"], "k": ["300"]}
view, problems = links.follow(query, View(Settings()))
assert (problems, view.parent) == ([], evt.parents.HalfCauchy())
logs = np.log(np.sort(view.sample.values)[::-1][:301])
excesses = logs[:-1] - logs[-1]
print(gamma_paths(view).readouts[0].value, np.mean(excesses**2) / np.mean(excesses) / 2)
"""
    printed = subprocess.check_output(
        [sys.executable, "-c", code, ROOT], cwd=tmp_path, text=True, timeout=120
    )
    shown, defined = map(float, printed.split())
    assert shown == pytest.approx(defined, abs=1e-3)


TRY_THE_PAGE = """
import json, numpy as np, plotly.graph_objects as go
from streamlit.testing.v1 import AppTest
app = AppTest.from_file("start.py", default_timeout=60).run()
app.switch_page("pages/concentration.py").query_params["top_share"] = "0.2"
live = app.run().session_state["session"].live
assert not app.exception and not app.warning and app.query_params["top_share"] == "0.2"
(frame,) = live.frames(live.run.revision, "top_share", [0.3], ["held"])
go.Figure.show = lambda figure: None
exec(live.code(live.run.revision, "held"), scope := {})
x = np.sort(scope["sample"].values)
print(frame["scenes"]["held"]["readouts"][0]["value"], f"{x[3500:].sum() / x.sum():.1%}")
"""


def test_the_steps_add_a_setting_a_chart_and_a_page(tmp_path):
    for folder in ("evtcore", "tailpath", "pages", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "app.py", tmp_path)
    steps = found(r'^```python\n# ((?:tailpath|pages|app)[\w/.]+)(?:, after "(.+)")?\n([^`]+)```')
    assert len(steps) == 5
    for _, (name, line, source) in steps:
        if line:
            before, after = (tmp_path / name).read_text(encoding="utf-8").split(f"{line}\n")
            source = f"{before}{line}\n{source}{after}"
        (tmp_path / name).write_text(source, encoding="utf-8")
    (tmp_path / "start.py").write_text("import app\napp.main()\n")
    (tmp_path / "trial.py").write_text(TRY_THE_PAGE)
    command = [sys.executable, "trial.py"]
    shown, defined = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120).split()
    assert shown == defined
