"""Ctrl-C during a study in a script."""

import signal
import sys

import pytest
from terminal import Terminal
from waiting import wait_until

from evtcore.simulation.interrupts import uninterrupted

SCRIPT = """
import contextlib, multiprocessing, os, time
from concurrent.futures import ProcessPoolExecutor
import evtcore as evt
import loky

def study(**options):
    return evt.monte_carlo(evt.parents.Burr(), 500, seed=1, k=50, **options)

@contextlib.contextmanager
def dask():
    from distributed import Client
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        yield client.get_executor()

def worker(_):
    assert evt  # so that this worker imports it
    time.sleep(0.05)
    return os.getpid()

def progress(so_far):
    if so_far.replications > 2_000:
        print("under way", flush=True)

if __name__ == "__main__":
    with {executor} as executor:
        # A worker that is still starting knows nothing of the study, and would print a traceback.
        while executor and len(set(executor.map(worker, range(4)))) < {workers}:
            pass
        cut = study(replications=10**8, executor=executor, progress=progress)
    whole = study(replications=cut.replications)
    print("kept", cut.partial, cut.to_frame()["rmse"].equals(whole.to_frame()["rmse"]))
"""


@pytest.mark.parametrize(
    ("executor", "workers"),
    [
        ("contextlib.nullcontext()", 0),
        ("ProcessPoolExecutor(2, multiprocessing.get_context('spawn'))", 2),
        ("loky.get_reusable_executor(2)", 2),
        ("dask()", 1),
    ],
)
def test_a_study_keeps_its_finished_blocks(executor, workers, tmp_path):
    (script := tmp_path / "study.py").write_text(SCRIPT.format(executor=executor, workers=workers))
    with Terminal([sys.executable, script], PYTHONPATH=".") as terminal:
        wait_until(lambda: "under way" in terminal.text, "the study runs")
        terminal.press_ctrl_c()
    assert "Traceback" not in terminal.text
    assert "It was interrupted" in terminal.text
    assert "kept True True" in terminal.text


def test_a_step_that_must_not_be_cut_ends_first():
    done = []

    @uninterrupted()
    def step():
        signal.raise_signal(signal.SIGINT)
        done.append(True)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            step()
    finally:
        signal.signal(signal.SIGINT, before)
    assert done
