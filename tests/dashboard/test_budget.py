"""The server's memory budget, at its least: 512 MB, of which 98 MB are for samples and work."""

import asyncio
import gc
import gzip
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from apps import attended_page, click, session
from waiting import wait_until

import evtcore as evt
from evtcore import cache
from evtcore.limits import MB, NoRoom
from evtcore.simulation.study import Study
from tailpath.server.study_runner import StudyRunner
from tailpath.server.tab import Tab
from tailpath.server.uploads import RoomForUploads
from tailpath.state import budget, samples
from tailpath.state.file_import import FileImport

ASKED = budget.Asked("This", "ask for less")


@pytest.fixture(autouse=True)
def _least_budget(monkeypatch):
    monkeypatch.setenv("TAILPATH_MEMORY_MB", "512")
    monkeypatch.setattr(budget, "_holds", type(budget._holds)())
    monkeypatch.setattr(cache._ledger, "ceiling", cache._ledger.ceiling)


def holding(megabytes, work=0):
    with Tab().working():
        return budget.hold(object(), megabytes * MB, work * MB, ASKED)


def test_a_link_beyond_the_budget_is_refused_and_its_other_settings_are_kept():
    app = attended_page(n="2000000", level="0.8")
    (warning,) = (each.value for each in app.warning)
    assert "2,000,000 values needs about 184 MB" in warning
    assert "has 98 MB" in warning
    assert "--memory" in warning
    assert "Try again" not in [button.label for button in app.button]
    assert (session(app).view.n, session(app).view.level) == (5_000, 0.8)


def test_a_link_that_met_a_full_server_can_be_tried_again():
    other = holding(97)
    app = attended_page(n="50000", k="30000")
    assert "now open on this server leave 1 MB" in app.warning[0].value
    del other
    view = session(click(app, "Try again")).view
    assert (view.n, view.k) == (50_000, 30_000)


def test_small_visitors_are_served_by_a_full_server_and_are_not_counted():
    _other = holding(98)
    assert not attended_page(seed="5").warning
    assert budget.in_use() == 98 * MB


def test_a_newcomer_may_not_take_the_room_in_which_another_works():
    _earlier = holding(20, work=60)
    _fits = holding(18)
    with pytest.raises(NoRoom, match="ask for less"):
        holding(2)


def test_tabs_on_one_link_share_one_sample_until_the_last_has_gone():
    together = threading.Barrier(6)

    def visit(_):
        with Tab().working():
            together.wait(30)
            return samples.simulated(evt.parents.Pareto(), 2**19, 1).sample

    with ThreadPoolExecutor(6) as pool:
        shown = list(pool.map(visit, range(6)))
    assert len(set(map(id, shown))) == 1
    assert budget.in_use() == 12 * MB  # the values, their order and their spacings
    del shown
    gc.collect()
    assert budget.in_use() == 0


def test_tabs_share_the_file_of_the_command(tmp_path, monkeypatch):
    (path := tmp_path / "claims.csv").write_text("paid,costs\n1.5,7\n2.5,9\n4,8\n")
    asked = {"path": str(path), "arguments": {"column": "paid"}}
    monkeypatch.setenv("TAILPATH_OPEN", json.dumps(asked))
    first, second = (FileImport.of_command() for _ in range(2))
    assert first.read().reading.sample is second.read().reading.sample
    assert second.choosing(column="costs").read().reading.sample.values.tolist() == [7, 9, 8]


def test_work_waits_its_turn_while_smaller_work_carries_on():
    waits, order = threading.Event(), []

    def visit(megabytes):
        with budget.claiming(object(), lambda still: waits.set()):
            budget.work(megabytes * MB, ASKED)
            order.append(megabytes)

    with ThreadPoolExecutor(2) as pool:
        with Tab().working():
            budget.work(70 * MB)
            large = pool.submit(visit, 90)
            wait_until(waits.is_set, "the large work waits")
            pool.submit(visit, 20).result(30)
            order.append("ended")
        large.result(30)
    assert order == [20, "ended", 90]


def test_the_caches_give_way_to_samples():
    sample = evt.Sample([1, 2])
    for key in range(3):
        sample.memo.get(key, lambda: np.empty(40 * MB, np.uint8))
    _held = holding(90)
    assert 40 * MB < cache.bytes_held() <= (512 - 350 - 90) * MB


def test_a_file_is_refused_as_it_unpacks_and_is_read_once_there_is_room():
    rows = (f"{'x' * 85},{i}.5\n" for i in range(200_000))
    other = holding(90)
    file = FileImport.of("wide.gz", gzip.compress(f"note,paid\n{''.join(rows)}".encode(), 1))
    with Tab().working():
        with pytest.raises(NoRoom, match="Reading this file needs"):
            file.read()
        del other
        assert file.read().reading.sample.n == 200_000


def test_a_study_beyond_the_budget_halts_with_the_reason():
    runner = StudyRunner()
    runner.begin("study", Study.checked(evt.parents.Pareto(), 2_000_000, ["hill"], 2, 1, k=10))
    runner.wait(30)
    assert runner.status("study").halt.startswith("A study at n = 2,000,000 needs about 184 MB")


@pytest.mark.parametrize(("megabytes", "status"), [(40, 204), (60, 507)])
def test_an_upload_is_let_in_only_if_there_is_room(megabytes, status):
    sent = []

    async def accept(scope, receive, send):
        await send({"status": 204})

    async def receive():
        return {}

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "method": "PUT", "path": "/base/_stcore/upload_file/tab/file"}
    scope["headers"] = [(b"content-length", b"%d" % (megabytes * MB))]
    asyncio.run(RoomForUploads(accept)(scope, receive, send))
    assert (sent[0]["status"], budget.in_use()) == (status, 0)
