"""Where `tailpath report` writes, and how the commands end when they are cut short."""

import json
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from waiting import wait_until

from tailpath import cli

ROOT = Path(__file__).parents[1]
DATA = str(ROOT / "tests" / "io" / "files" / "claims_with_total.csv")
COMMAND = [sys.executable, "-m", "tailpath"]


def report(*flags):
    cli.main(["report", DATA, *map(str, flags)])


def shell(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*COMMAND, *arguments], cwd=ROOT, text=True, timeout=120, **options)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("claims.csv", b"paid\n1\n2\n"),
        ("claims.json", b'{"answer": [1, 2], "versions": 3}'),
        ("list.json", b"[1, 2]"),
        ("table.html", b"<!doctype html><title>Claims</title><table></table>"),
        ("book.xlsx", b"PK\x03\x04\xff\xfe"),
    ],
)
def test_a_file_that_is_no_report_is_left_alone(tmp_path, capsys, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(SystemExit, match="2"):
        report("--json", "-o", tmp_path / name)
    assert "is not a Tailpath report" in capsys.readouterr().err
    assert (tmp_path / name).read_bytes() == content


@pytest.mark.parametrize("name", ["out.html", "out.json"])
def test_an_empty_file_or_a_report_is_rewritten_and_keeps_its_link_and_mode(tmp_path, name):
    file, link = tmp_path / "file", tmp_path / name
    file.touch(mode=0o600)
    link.symlink_to(file)
    for period in ("43210", "87650"):
        report("--json", "--period", period, "-o", link)
        assert f"{int(period):,} observations" in file.read_text(encoding="utf-8")
    assert (link.is_symlink(), file.stat().st_mode & 0o777) == (True, 0o600)
    assert set(tmp_path.iterdir()) == {file, link}


def test_the_old_report_stays_whole_if_writing_fails(tmp_path):
    out = tmp_path / "out.html"
    report("-o", out)
    before = out.read_bytes()
    failed = shell(
        *("report", DATA, "--period", "500", "-o", out),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6)),
    )
    assert (failed.returncode, failed.stderr.count("\n")) == (2, 1)
    assert (out.read_bytes() == before, list(tmp_path.iterdir())) == (True, [out])


def test_standard_output_is_written_to_even_if_it_is_a_file(tmp_path):
    with (tmp_path / "out").open("w+", encoding="utf-8") as file:
        assert shell("report", DATA, "-o", "/dev/stdout", stdout=file).returncode == 0
        assert file.read().startswith("<!doctype html>")


@pytest.mark.parametrize("flags", [["report", "--json"], ["report", "-o/dev/stdout"], ["inspect"]])
def test_a_reader_that_has_gone_is_no_error(flags):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        ended = shell(*flags, DATA, stdout=pipe)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_the_numbers_print_in_a_windows_code_page():
    printed = shell("report", DATA, "--json", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "tailpath" in json.loads(printed.stdout)["versions"]


@pytest.mark.parametrize("flags", [["report", "--json"], ["inspect"]])
def test_ctrl_c_ends_a_command_quietly(tmp_path, flags):
    def opened():
        try:
            return os.open(slow, os.O_WRONLY | os.O_NONBLOCK)
        except OSError:
            return None

    os.mkfifo(slow := tmp_path / "slow.csv")
    with (
        subprocess.Popen(
            [*COMMAND, *flags, slow],
            cwd=ROOT,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as command,
        open(wait_until(opened, "the command reads its file"), "w"),
    ):
        command.send_signal(signal.SIGINT)
        assert command.communicate(timeout=60)[1] == b""
    assert command.returncode == -signal.SIGINT
