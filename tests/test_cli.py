"""`tailpath inspect FILE` and `tailpath FILE`."""

import inspect
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from evtcore.io import read_sample
from tailpath import cli

FILES = Path(__file__).parent / "io" / "files"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = 0
        try:
            cli.main(list(map(str, arguments)))
        except SystemExit as stopped:
            status = stopped.code
        return status, *capsys.readouterr()

    return run


def test_receipt(run):
    path = FILES / "claims_with_total.csv"
    status, out, _ = run("inspect", path)
    assert status == 0
    for part in ("200", "649,781.95", "62,032", "row 202", "total_row", "--keep total_row"):
        assert part in out
    receipt = json.loads(run("inspect", path, "--column", "amount", "--json")[1])
    assert (receipt["n"], receipt["sum"], receipt["max"]) == (200, pytest.approx(649781.95), 62032)
    assert [cell["row"] for cell in receipt["left_out"]] == [202]
    assert json.loads(run("inspect", path, "--keep", "total_row", "--json")[1])["n"] == 201


@pytest.mark.parametrize(
    "arguments",
    [["ambiguous_comma.txt"], ["degree_counts.csv"], ["ambiguous_dates.csv", "--dates", "date"]],
)
def test_a_question_is_one_line_and_its_flags_answer_it(run, arguments):
    command = ["inspect", FILES / arguments[0], *arguments[1:], "--json"]
    status, out, err = run(*command)
    assert (status, out, err.count("\n")) == (2, "", 1)
    flags = re.findall(r"\((--.*?)\)", err)
    answers = [run(*command, *shlex.split(flag)) for flag in flags]
    assert [answer[0] for answer in answers] == [0, 0]
    assert answers[0] != answers[1]


def test_every_argument_has_a_flag(run):
    names = set(inspect.signature(read_sample).parameters) - {"path_or_file", "progress"}
    for command in (["inspect", "--help"], ["--help"]):
        text = run(*command)[1]
        assert [name for name in names if f"--{name.replace('_', '-')}" not in text] == []


@pytest.mark.parametrize("flags", [[], ["--json"], ["--column", "\x1b[2J"]])
def test_control_characters_never_reach_the_terminal(run, tmp_path, flags):
    path = tmp_path / "x.csv"
    path.write_text("a,x\x1b[2J\x9b\x7f\u202e\n" + "A,1.5\n" * 99 + "B,\x1b]0;hi\x07\n", "utf-8")
    _, out, err = run("inspect", path, *flags)
    assert (out + err).replace("\n", "").isprintable()
    assert "[2J" in out + err


@pytest.mark.parametrize("command", [["inspect"], []])
def test_a_bad_file_is_one_line(run, tmp_path, command):
    (tmp_path / "empty").touch()
    for name, cause in [("empty", "empty"), ("absent", "no such file")]:
        status, _, err = run(*command, tmp_path / name)
        assert (status, err.count("\n"), cause in err) == (2, 1, True)


def test_inspect_reads_standard_input_and_does_not_load_streamlit():
    code = (
        "import sys; from tailpath import cli; cli.main(['inspect', '-', '--json']); "
        "sys.exit('streamlit' in sys.modules)"
    )
    out = subprocess.check_output([sys.executable, "-c", code], input=b"1.5\n2\n", timeout=120)
    assert json.loads(out)["sum"] == 3.5


def test_the_dashboard_is_told_of_the_file_even_if_it_raises_a_question(run, monkeypatch):
    told = []
    streamlit = SimpleNamespace(main=lambda *_, **__: told.append(os.environ.get("TAILPATH_OPEN")))
    monkeypatch.setitem(sys.modules, "streamlit.web.cli", streamlit)
    monkeypatch.setenv("TAILPATH_OPEN", "stale")
    monkeypatch.chdir(FILES)
    run("ambiguous_comma.txt", "--no-browser", "--separator", "tab", "--no-counts")
    run("--no-browser")
    assert json.loads(told[0]) == {
        "path": str(FILES / "ambiguous_comma.txt"),
        "arguments": {"separator": "\t", "counts": False},
    }
    assert told[1] is None
    assert run("--column", "x")[0] == 2


@pytest.mark.parametrize(("given", "cure"), [("2GB", "give 2048"), ("100", "at least 512")])
def test_a_memory_budget_that_cannot_be_used_is_refused(run, monkeypatch, given, cure):
    monkeypatch.setenv("TAILPATH_MEMORY_MB", "1024")
    status, *said = run("--no-browser", "--memory", given)
    assert status == 2
    assert cure in "".join(said)
