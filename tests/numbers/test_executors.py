"""A study gives the same bits wherever it runs, and keeps what it has finished."""

import multiprocessing
import socket
import threading
import tracemalloc
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from functools import cache
from itertools import count

import pytest

import evtcore as evt
from evtcore.parents import Burr, Frechet, Student
from evtcore.simulation.run import Tally
from evtcore.simulation.study import Study

# Neighbours differ in one thing, so an executor that reuses results must tell them apart.
STUDIES = [
    {},
    {"seed": 2},
    {"parent": Frechet()},
    {"parent": Student()},
    {"parent": Student(), "target": "scale"},
    {"target": "rho", "estimators": ["deme_implicit", "deme_9"]},
    {"n": 10_000, "replications": 70, "k": [30, 900]},
    {"n": 10_000, "replications": 70, "k": [30, 901]},
]


def run(**changes):
    return evt.monte_carlo(**{"parent": Burr(), "n": 260, "replications": 450, "seed": 1} | changes)


def bits(result):
    return result.to_frame().drop(columns=["estimator", "partial"]).to_numpy(float).tobytes()


@cache
def by_default():
    return [bits(run(**study)) for study in STUDIES]


def table_bits(executor=None):
    tables = [
        {"estimators": ["hill", "gppwm"], "target": "quantile", "p": 0.001, "k": 0.1},
        {"estimators": ["deme_implicit", -1], "target": "rho", "k": "best_share"},
    ]
    options = {"replications": 170, "seed": 1, "executor": executor}
    found = (evt.monte_carlo_table([Burr(), Student()], [60, 90], **options, **t) for t in tables)
    return [table.to_frame().select_dtypes(float).to_numpy().tobytes() for table in found]


def assert_same_bits(executor):
    assert [bits(run(**study, executor=executor)) for study in STUDIES] == by_default()
    assert table_bits(executor) == table_bits()


class Backwards(Executor):
    """Does nothing until a result is wanted, and then finishes the newest task first."""

    def __init__(self, failing=None):
        self.waiting, self.finished, self.futures, self.failing = [], [], [], failing

    def submit(self, function, *arguments):
        future = Future()
        future.result = lambda: self.finish() or Future.result(future)
        self.waiting.append((len(self.futures), future, function, arguments))
        self.futures.append(future)
        return future

    def finish(self):
        while self.waiting:
            number, future, function, arguments = self.waiting.pop()
            if number == self.failing:
                future.set_exception(OSError("the worker died"))
            elif not future.cancelled():
                future.set_result(function(*arguments))
                self.finished.append(number)


def test_one_thread():
    assert len(set(by_default())) == len(STUDIES)
    with ThreadPoolExecutor(1) as executor:
        assert_same_bits(executor)


def test_blocks_that_finish_out_of_order():
    executor = Backwards()
    assert_same_bits(executor)
    assert executor.finished[:6] == [1, 0, 5, 4, 3, 2]


def test_a_process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert_same_bits(executor)


@pytest.fixture(scope="module")
def client():
    """A Dask cluster in this process, whose sockets may name no address but 127.0.0.1."""
    distributed = pytest.importorskip("distributed")
    refused = []

    def guarded(original, host_of):
        def call(*arguments, **options):
            if (host := host_of(*arguments)) != "127.0.0.1":
                refused.append(host)
                raise RuntimeError(f"{host} is not the loopback address")
            return original(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in ("bind", "connect", "connect_ex"):
            method = guarded(getattr(socket.socket, name), lambda _, address: address[0])
            patch.setattr(socket.socket, name, method)
        for name in ("getaddrinfo", "gethostbyname"):
            patch.setattr(socket, name, guarded(getattr(socket, name), lambda host, *_: host))
        # Without `protocol`, a cluster of threads finds its own address by a route to 8.8.8.8.
        with (
            distributed.LocalCluster(
                n_workers=2,
                threads_per_worker=1,
                processes=False,
                protocol="tcp://",
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
            ) as cluster,
            distributed.Client(cluster, set_as_default=False) as client,
        ):
            yield client
    assert refused == []


def test_a_dask_cluster(client):
    assert_same_bits(client.get_executor())
    assert all(worker.state.executed_count for worker in client.cluster.workers.values())


def test_a_study_stopped_on_dask_can_start_again_at_once(client):
    expected = bits(run(replications=1500))
    for _ in range(3):
        executor = client.get_executor()
        stopped = run(replications=1500, executor=executor, progress=lambda r: r.replications < 99)
        assert stopped.replications == 160
        assert bits(run(replications=1500, executor=executor)) == expected


def test_stopping_a_study_on_dask_spares_an_equal_one(client):
    study = Study.checked(Burr(), 260, ["hill", "ppwm", "gppwm"], 450, 1)
    kept, stopped, gate = Tally(study), Tally(study), threading.Event()
    for tally in (kept, stopped):
        list(tally.advance(None, blocks=2))
    for worker in client.cluster.workers.values():
        worker.executors["default"].submit(gate.wait, 10)  # so that no block can finish yet
    executor, calls = client.get_executor(), count(1)

    class Interleaved(Executor):
        """Between the first study's second and third blocks, the other begins and is stopped."""

        def submit(self, *task):
            call = next(calls)
            if call == 3:
                with pytest.raises(OSError, match="stopped"):
                    next(stopped.advance(self, 4))
                gate.set()
            elif call == 6:
                raise OSError("stopped")
            return executor.submit(*task)

    list(kept.advance(Interleaved(), 4))
    assert bits(kept.result()) == by_default()[0]


def test_progress_sees_each_block_and_its_results_stay_as_they_were():
    seen = []
    result = run(progress=seen.append)
    assert [r.replications for r in seen] == [16, 32, 160, 288, 416, 450]
    assert [r.partial for r in seen] == [True] * 5 + [False]
    assert [bits(r) for r in seen] == [bits(run(replications=r.replications)) for r in seen]
    assert (bits(result), result.note) == (by_default()[0], "")


@pytest.mark.parametrize("last", [16, 32, 160])
def test_a_stopped_study_keeps_its_blocks(last):
    threads = threading.active_count()
    result = run(replications=10**9, progress=lambda r: r.replications < last)
    assert bits(result) == bits(run(replications=last))
    assert result.note == f"Partial: {last} of 1,000,000,000 replications. It was stopped."
    assert "(partial)" in repr(result)
    assert result.to_frame().partial.all()
    assert result.optimal().partial.all()
    assert threading.active_count() <= threads


def test_stopping_cancels_the_blocks_that_have_not_begun():
    futures = []

    class Stalling(Executor):
        def submit(self, function, *arguments):
            futures.append(Future())
            if len(futures) <= 3:
                futures[-1].set_result(function(*arguments))
            return futures[-1]

    run(replications=10**6, executor=Stalling(), progress=lambda r: r.replications < 160)
    assert 3 < len(futures) < 100
    assert all(future.cancelled() for future in futures[3:])


@pytest.mark.parametrize(("failing", "finished"), [(1, 16), (2, 32), (3, 160)])
def test_a_failed_study_keeps_the_blocks_before_the_failure(failing, finished):
    with pytest.warns(UserWarning, match=f"Partial: {finished} of 450.*the worker died"):
        result = run(executor=Backwards(failing))
    assert result.partial
    assert bits(result) == bits(run(replications=finished))


def test_a_study_that_fails_at_once_raises():
    with pytest.raises(OSError, match="the worker died"):
        run(executor=Backwards(failing=0))


@pytest.mark.parametrize("window", [1, 3, 64])
def test_a_tally_resumes_after_any_interruption(window):
    tally = Tally(Study.checked(Burr(), 260, ["hill", "ppwm", "gppwm"], 450, 1))
    list(tally.advance(None, blocks=1))
    with closing(tally.advance(Backwards(), window)) as steps:
        next(steps)
    assert tally.done == 32
    with pytest.raises(OSError, match="the worker died"):
        list(tally.advance(Backwards(failing=1), window))
    assert tally.done == 160
    list(tally.advance(Backwards(), window, blocks=2))
    assert tally.done == 416
    list(tally.advance(None))
    assert list(tally.advance(None)) == []
    assert bits(tally.result()) == by_default()[0]


def test_memory_does_not_grow_with_the_replications():
    def peak(replications):
        tracemalloc.start()
        with ThreadPoolExecutor(1) as executor:
            run(replications=replications, executor=executor).to_frame()
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    by_default()
    assert peak(10_000) < 1.5 * peak(1000)
