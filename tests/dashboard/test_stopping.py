"""Work ends once nobody waits for it, and leaves everything fit for the next run."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from apps import attended_page, checked, session
from waiting import wait_until

import evtcore as evt
from evtcore.simulation.interrupts import uninterrupted
from evtcore.simulation.study import Study
from tailpath.scenes.scene import Slider
from tailpath.server import stopping
from tailpath.server.live_charts import OutOfDate, Shown
from tailpath.server.stopping import Stopped, Watch, stoppable
from tailpath.server.study_runner import StudyRunner
from tailpath.server.tab import Tab, TabCharts
from tailpath.state import links
from tailpath.state.domains import SHARE
from tailpath.state.settings import Settings
from tailpath.state.view import View


def calculate(until=lambda: False):
    """A calculation of the library's that has no checkpoint, and no end of its own."""

    def sf(x):
        while not until():
            np.sort(np.arange(100))
        return x

    parent = evt.parents.Pareto()
    object.__setattr__(parent, "_sf", sf)
    parent.sf(2.0)


def in_thread(work):
    pool = ThreadPoolExecutor(1)
    future = pool.submit(work)
    pool.shutdown(wait=False)
    return future


def looked(times):
    """A `wanted` that is always false, and a function that says if it was asked so often."""
    asked = []
    return lambda: bool(asked.append(1)), lambda: len(asked) > times


def test_an_unwanted_calculation_is_stopped_and_leaves_nothing_in_the_cache():
    sample, (unwanted, too_late) = evt.Sample([1, 2, 3]), looked(200)
    with pytest.raises(Stopped), stoppable(Watch(unwanted, grace=0)):
        sample.memo.get("key", lambda: calculate(too_late))
    assert sample.memo.get("key", lambda: 7) == 7


def test_a_tab_that_is_back_in_time_carries_on():
    unwanted, long_enough = looked(3)
    with stoppable(Watch(unwanted, grace=60)):
        calculate(long_enough)


def test_a_step_that_must_be_whole_is_not_cut():
    unwanted, long_enough = looked(3)

    @uninterrupted()
    def step():
        calculate(long_enough)
        return "whole"

    def work():
        with stoppable(Watch(unwanted, grace=0)):
            return step()

    assert in_thread(work).result(30) == "whole"


@pytest.mark.parametrize(
    ("outer", "inner", "is_safe"),
    [
        ("evtcore.paths", "numpy._core.numeric", True),
        ("evtcore.cache", "evtcore.paths", True),
        ("evtcore.paths", "evtcore.cache", False),
        ("tailpath.topics.risk.controls", "streamlit.delta_generator", False),
        ("importlib._bootstrap", "evtcore.paths", False),
        ("evtcore.paths", "tailpath.state.budget", False),
    ],
)
def test_only_a_calculation_is_interrupted(outer, inner, is_safe):
    frame = eval("lambda: __import__('sys')._getframe()", {"__name__": inner})
    assert stopping._is_calculating(eval("f()", {"__name__": outer, "f": frame})) is is_safe


def test_frames_and_files_end_with_their_tab():
    gone, too_late = looked(400)
    live = TabCharts(Tab(gone))
    live.open("page", View(Settings()))
    live.run.charts["chart"] = Shown(lambda view: calculate(too_late), "", "", False)
    live.sliders[SHARE.name] = Slider(SHARE, 0.5)
    assert list(live.frames(live.run.revision, SHARE.name, [0.4], ["chart"])) == []
    with pytest.raises(OutOfDate):
        live.scene(live.run.revision, "chart")


def test_a_run_that_is_stopped_leaves_its_edit_to_the_next(monkeypatch):
    app = attended_page()
    session(app).set(seed=77)
    with monkeypatch.context() as patch:
        patch.setattr(links, "_check_sample", lambda view: (_ for _ in ()).throw(Stopped))
        checked(app.run())
    assert session(app).view.seed != 77
    assert session(checked(app.run())).view.seed == 77


def test_a_study_stops_within_a_block_and_carries_on_when_its_tab_is_back():
    connected, inside, calls = threading.Event(), threading.Event(), []

    def hill(sample, k):
        calls.append(1)
        if len(calls) == 20:  # in the second block
            inside.set()
            calculate(lambda: len(calls) > 20)
        return evt.gamma_path(sample, k=k).estimate

    parent, k = evt.parents.Pareto(), [5, 20]
    study = Study.checked(parent, 50, {"own": hill}, 40, 1, k=k)
    connected.set()
    runner = StudyRunner(connected.is_set)
    runner.take_up("page", [study])
    wait_until(inside.is_set, "the second block has begun")
    connected.clear()
    runner.wait(30)
    assert runner.results("page")[study].replications == 16
    connected.set()
    runner.take_up("page", [study])
    runner.wait(30)
    whole = evt.monte_carlo(parent, 50, estimators=["hill"], replications=40, seed=1, k=k)
    np.testing.assert_allclose(
        runner.results("page")[study].to_frame()["rmse"], whole.to_frame()["rmse"]
    )
