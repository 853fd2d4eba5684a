"""Several visitors on one real server: each upload is its tab's alone, and goes with it."""

import sys
import time
from contextlib import suppress

import psutil
import pytest
from waiting import wait_until

from benchmarks.browser import dashboard
from benchmarks.memory import server_at
from benchmarks.visitor import Visitor

# Starts the dashboard beside a thread that reports what the process still holds of an upload.
WATCHED = """
import gc, os, sys, threading, time
from tailpath import cli

def holds(thing):
    kind = type(thing).__name__
    holders = ("Document", "Upload", "UploadedFileRec", "UploadedFile")
    return kind in holders or (kind == "Sample" and thing.n == 777)

def report(path):
    while True:
        if os.path.exists(path + ".asked"):
            with open(path, "w") as file:
                file.write(" ".join(type(x).__name__ for x in gc.get_objects() if holds(x)))
            os.remove(path + ".asked")
        time.sleep(0.02)

threading.Thread(target=report, args=sys.argv[1:2], daemon=True).start()
os.environ["STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL"] = "2"
cli.main(["--no-browser", "--port", sys.argv[2]])
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    path = tmp_path_factory.mktemp("server") / "held"

    def held():
        asked = path.with_suffix(".asked")
        asked.touch()
        wait_until(lambda: not asked.exists(), "the server says what it holds")
        return path.read_text().split()

    with dashboard([sys.executable, "-c", WATCHED, str(path)]) as address:
        yield address, held


def claims(largest):
    return ("paid\n" + "".join(f"{largest / rank**0.5:.4f}\n" for rank in range(1, 778))).encode()


def table(visitor, **question):
    return visitor.ask("table", **{"chart": "excess"} | question)


def test_no_visitor_reaches_the_upload_of_another(server):
    address, _ = server
    secret = "43690.66"  # the second largest value of the first file
    with Visitor(address, "/data") as owner:
        owner.upload("claims.csv", claims(61787.9324))
        assert secret in table(owner).text
        with Visitor(address, f"/data?{owner.query}") as other:
            assert "upload the file again" in other.text
            assert "claims.csv" not in other.text
            assert secret not in table(other).text
            for route in ("table", "code"):
                theirs = {"chart": "excess", "revision": owner.charts[0]["revision"]}
                assert other.ask(route, **theirs).status_code == 204
                assert other.ask(route, **theirs, token="").status_code == 404

            other.upload("claims.csv", claims(500))
            assert "353.553" in table(other).text
            assert secret not in table(other).text
        owner.run()
        assert secret in table(owner).text
        assert "353.553" not in table(owner).text


def test_an_upload_is_freed_when_its_tab_has_gone(server):
    address, held = server
    with Visitor(address, "/data") as visitor:
        visitor.upload("claims.csv", claims(9_000))
        for visitor.page in ("risk", "rho", "pot", "efficiency", "data"):
            visitor.run()
        time.sleep(2)  # an open tab keeps it, however idle
        assert table(visitor).status_code == 200
        assert set(held()) >= {"Document", "Upload", "Sample"}
    wait_until(lambda: not held(), "the upload is freed")
    assert table(visitor).status_code == 404


def test_a_replaced_upload_is_freed_while_its_tab_stays_open(server):
    address, held = server
    with Visitor(address, "/data") as visitor:
        for largest in (9_000, 8_000, 7_000):
            for visitor.page in ("risk", "rho", "pot", "data"):
                visitor.run()
            visitor.upload("claims.csv", claims(largest))
        wait_until(lambda: sorted(held()) == ["Document", "Sample", "Upload"], "one upload is left")


def test_the_workers_end_with_the_server():
    with dashboard() as address, Visitor(address, "/monte-carlo?n=1000&replications=500000"):
        wait_until(lambda: len(server_at(address).children()) >= 2, "the workers start")
        workers = server_at(address).children()
    wait_until(lambda: not any(map(is_at_work, workers)), "the workers end")


def is_at_work(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
