"""Tabs on one link share their scenes, and nothing of a tab's own is kept for another."""

from apps import upload_of

from tailpath.scenes.scene import Slider
from tailpath.server import shared_scenes
from tailpath.server.live_charts import LiveCharts, Shown
from tailpath.state.domains import K
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.paths.scenes import gamma_paths

CALLS = []


def counted(view):
    CALLS.append(view.k)
    return gamma_paths(view)


def tab(file=None, make=counted, **chosen):
    live = LiveCharts()
    live.open("Tail index γ", View(Settings().but(n=300, rules=False, **chosen), file))
    live.run.charts["paths"] = Shown(make, "Paths", "main", False)
    live.sliders["k"] = Slider(K, 20)
    return live


def drawn(live):
    return live.scene(live.run.revision, "paths")


def test_a_class_on_one_link_shares_scenes_and_frames():
    CALLS.clear()
    tabs = [tab(k=20), tab(k=20), tab(k=20, seed=2)]
    first, second, other = map(drawn, tabs)
    assert first == second != other
    frames = [next(t.frames(t.run.revision, "k", [50], ["paths"]))["scenes"] for t in tabs]
    assert frames[0] == frames[1] != frames[2]
    assert CALLS == [20, 20, 50, 50]


def test_neither_a_file_nor_a_closure_is_kept():
    CALLS.clear()
    file, calls = upload_of(range(1, 99), "paid"), []

    def closure(view):
        calls.append(view.k)
        return gamma_paths(view)

    for _ in range(2):
        drawn(tab(file, upload=True, k=21))
        drawn(tab(make=closure, k=22))
    assert (CALLS, calls) == ([21, 21], [22, 22])


def test_the_oldest_scenes_make_room(monkeypatch):
    CALLS.clear()
    size = shared_scenes._size(drawn(tab(k=30)))
    monkeypatch.setattr(shared_scenes, "_MOST_BYTES", 2.5 * size)
    for k in (31, 32, 31, 30):
        drawn(tab(k=k))
    assert CALLS == [30, 31, 32, 30]
