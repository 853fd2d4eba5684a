"""What the files that need no server hold, and what they must not."""

import base64
import json
import re
import subprocess
import sys
import zlib
from html.parser import HTMLParser
from itertools import product

import numpy as np
import pytest
from apps import book, on_file, session

import evtcore as evt
from evtcore import InputError
from evtcore.parameters import Parameter
from evtcore.plotting.chart import Axis, Chart, Curve
from tailpath.cli import lessons, main
from tailpath.scenes.scene import Scene, Slider
from tailpath.server.offline import chart_file, recording
from tailpath.server.offline.mathml import typeset
from tailpath.server.offline.recording import Recording, Still, positions
from tailpath.topics.lessons import recorded
from tailpath.topics.lessons.course import LESSONS

PLUGIN = """
import evtcore as evt
from tailpath.state.own_lessons import lesson

@lesson(sliders={"n": (0, 400, 100)}, title="<i>Mine</i>", formula=r"\\text{<i>n</i>}=${n}",
        question="<i>Why?</i>", answer="Because so.")
def mine(n=200):
    return evt.gamma_path(evt.parents.Burr().sample(n, seed=1))
"""


def lines_of(packed):
    return [json.loads(line) for line in zlib.decompress(packed).splitlines()]


def recorded_in(html):
    return lines_of(base64.b64decode(re.search(r'id="recording">(.*?)<', html)[1]))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.links = "", set(), []
        self.feed(html)

    def handle_data(self, data):
        self.text += data

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [v for name, v in attributes if name in ("href", "src") and v[:5] != "data:"]


def download(app, chart, slider):
    live = session(app).live
    return [*live.offline(live.run.revision, chart, slider)][-1]


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(chart_file, "_SECONDS", 1e-9)


def test_the_frames_of_a_download_are_the_librarys(open_page, hurried):
    html = download(open_page("rho", family="spacings", tau="1.5"), "paths", "delta")["html"]
    _, *stills = recorded_in(html)
    assert sorted(still["at"] for still in stills) == [[0], [1.5]]
    sample = evt.parents.Burr().sample(5000, seed=1)
    for still in stills:
        estimator = evt.RhoEstimator.spacings(tau=1.5, delta=still["at"][0])
        (rho,) = evt.rho_path(sample, estimator, k=4500).estimate
        assert f"{rho:.2f}".replace("-", "−")[:4] in str(still["scene"]["readouts"])
    assert "n = 5,000" in html
    assert "2 positions of δ. More would have taken too long." in html


def test_a_map_moves_in_its_file_although_a_drag_holds_it_still(open_page, hurried):
    _, *stills = recorded_in(download(open_page("rho", n="300"), "map", "tau")["html"])
    assert len({still["scene"]["traces"][0]["z"]["array"] for still in stills}) == len(stills) > 1
    assert stills[0]["scene"]["reading"].endswith("no estimate. Grey is the true ρ.")


def test_a_download_names_only_what_its_chart_shows(open_page, hurried):
    frame = book()[["paid"]].rename(columns={"paid": "<i>claims</i>"})
    app = on_file(open_page, "pot", frame)
    session(app).set(retention=7654321.0, title="Merger", level=0.9)
    app.run()
    of_data, of_theory = download(app, "fit", "k"), download(app, "bias", "at_gamma")
    assert "f.csv: <i>claims</i>" in Page(of_data["html"]).text
    assert "i" not in Page(of_data["html"]).tags
    assert "<dt>level</dt><dd>0.9</dd>" in of_data["html"]
    for found, more in ((of_data, ()), (of_theory, ("f.csv", "claims"))):
        held = found["html"] + str(recorded_in(found["html"]))
        for private in ("7654321", "Merger", session(app).live.token, *more):
            assert private not in held
    assert "does not follow k" in download(app, "bias", "k")["refusal"]


def test_a_full_recording_says_so_and_a_full_file_is_under_six_megabytes(open_page, monkeypatch):
    random, x = np.random.default_rng(1), np.arange(2_000.0)

    def draw(at):
        chart = Chart(
            Axis("x", (0, 1)),
            [Axis("y", (0, 1))],
            [Curve("a", "a", x, random.random(x.size), "#000000")],
        )
        return Still(Scene(chart, "", code=list))

    slider, room = Slider(Parameter("a", "a", "", 0, 1, track=(0, 1)), 0.5), recording.MOST_BYTES
    monkeypatch.setattr(recording, "MOST_BYTES", 60_000)
    found = Recording({"title": "Noise"}, [slider], draw)
    list(found.refine())
    assert 50_000 < len(found.packed()) < 60_010
    assert [line["at"][0] for line in lines_of(found.packed())[1:]] == found.held[0]
    assert "too large" in found.summary()
    assert len(chart_file.document("", "", bytes(room)).encode()) < 5_900_000
    monkeypatch.setattr(recording, "MOST_BYTES", 20_000)
    with pytest.raises(InputError, match="too many points"):
        list(Recording({"title": "Noise"}, [slider], draw).refine())


def test_a_caveat_is_not_repeated_if_the_reading_has_it():
    chart = Chart(Axis("x", (0, 1)), [Axis("y", (0, 1))], [], caveats=["Noise only.", "Few ties."])
    still = Still(Scene(chart, "Noise only; the ends run off.", code=list))
    _, line = lines_of(Recording({"title": ""}, [], lambda _: still).packed())
    assert line["note"] == "Few ties."


def test_positions_are_round_cover_the_track_early_and_keep_out_of_a_skipped_stretch():
    k = Parameter("k", "k", "", 1, 999_999, integer=True, track=(1, 999_999))
    found = positions(Slider(k, 2_000, step=1, skip=(600_000, 650_000)), [2_000, 1, 999_999])
    assert len(found) == len(set(found)) < 160
    assert {100, 500, 5_000, 250_000, 600_000, 650_000} <= set(found)
    assert 620_000 not in found
    assert np.diff(sorted(found[:12])).max() <= 200_000


def test_a_plan_fixes_the_positions_and_has_a_frame_for_every_pair(monkeypatch):
    monkeypatch.setitem(recorded._PLANS, "pwm", ((5, 3), 1))
    for effort, (across, down) in ((1, (5, 3)), (4, (10, 6))):
        found = recorded.record_here(["pwm"], np.inf, effort)["pwm"]
        at = {tuple(still["at"]) for still in lines_of(found.packed)[1:]}
        assert len(at) == across * down
        assert at == set(product(*zip(*at, strict=True)))
        assert found.summary.endswith(f"{across} positions of γ and {down} positions of ρ.")
        assert not found.cut


@pytest.mark.parametrize("cores", [1, 2, 6])
def test_each_lesson_goes_to_one_core_and_no_core_is_idle(cores):
    shares = recorded._dealt(cores)
    assert sorted(key for share in shares for key in share) == sorted(LESSONS)
    assert sum(map(bool, shares)) == cores


def test_a_formula_holds_no_markup_of_its_own():
    page = Page(typeset([r"\text{<i>a</i>}\href{https://example.org}{b}", r"x^{<i>}^2"]))
    assert "<i>a</i>" in page.text
    assert "i" not in page.tags
    assert page.links == []


def test_a_folder_has_every_lesson_and_homework_has_no_answer(tmp_path, monkeypatch, capsys):
    folder, plugin = tmp_path / "a" / "course", tmp_path / "plugin.py"
    plugin.write_text(PLUGIN)
    command = ["-m", "tailpath", "lessons", "--plugin", plugin, "--seconds=0", "-o", folder]
    said = subprocess.run([sys.executable, *command], capture_output=True, check=True).stdout
    assert b"mine.html has a message for a chart" in said
    assert re.search(rb"Time ran out, .* trade.html,", said)
    pages = {path.stem: Page(path.read_text("utf-8")) for path in folder.glob("*.html")}
    assert pages["index"].links == [f"{key}.html" for key in (*LESSONS, "mine")]
    assert pages["trade"].links == [
        "index.html",
        "settle.html",
        "horror.html",
        "tailpath-plotly.js",
    ]
    assert all((folder / link).is_file() for page in pages.values() for link in page.links)
    assert all(lesson.answer in pages[key].text for key, lesson in LESSONS.items())
    assert "<i>Why?</i>" in pages["mine"].text
    assert not any("i" in page.tags for page in pages.values())
    # The words ask for k = 100, and both sliders work there.
    _, *stills = recorded_in((folder / "chain.html").read_text("utf-8"))
    assert {(100, 0), (100, 1.5), (4500, 0)} <= {tuple(still["at"]) for still in stills}

    (folder / "notes.html").write_text("mine")
    (folder / "copy.html").write_bytes((folder / "trade.html").read_bytes())
    found = recorded.record_here(["settle"], 0)["settle"]
    monkeypatch.setattr(recorded, "record", lambda *_, **__: dict.fromkeys(LESSONS, found))
    main(["lessons", "-o", str(folder), "--no-answers"])
    assert {path.stem for path in folder.glob("*.html")} == {*LESSONS, "index", "notes", "copy"}
    for key, lesson in LESSONS.items():
        text = Page((folder / f"{key}.html").read_text("utf-8")).text
        assert lesson.question in text
        assert lesson.answer not in text

    edited = (folder / "trade.html").read_bytes().replace(b"Try this", b"Essayez")
    (folder / "trade.html").write_bytes(edited)
    with pytest.raises(SystemExit):
        main(["lessons", "-o", str(folder)])
    assert "is not as Tailpath wrote it" in capsys.readouterr().err
    assert (folder / "trade.html").read_bytes() == edited


@pytest.mark.parametrize("name", ["file", "file/below"])
def test_a_folder_that_cannot_be_written_is_refused_in_one_line(tmp_path, capsys, name):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(SystemExit):
        lessons.run(["-o", str(tmp_path / name)])
    (line,) = capsys.readouterr().err.splitlines()
    assert "cannot be written" in line
