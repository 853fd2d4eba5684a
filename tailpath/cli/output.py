"""Where a command's results go: standard output, or a report's file."""

import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from evtcore.errors import InputError, quoted
from evtcore.simulation.interrupts import uninterrupted

# Their entries stand for open streams, even if the shell has joined one to a file.
_STREAM_FOLDERS = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))
_LONGEST_JSON = 1_000_000


def print_lines(lines: Iterable[str]) -> None:
    try:
        for line in lines:
            print(line)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # drops what is buffered
        raise InputError(f"The output cannot be written: {error.strerror}.") from None


def write_report(path: Path, text: str) -> None:
    """Write to a stream or a new file, or replace an earlier report whole or not at all."""
    content = text.encode(errors="replace")
    try:
        if path.parent in _STREAM_FOLDERS or (path.exists() and not path.is_file()):
            path.write_bytes(content)
        else:
            _replace(path, content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"{quoted(path, 200)} cannot be written: {error.strerror}. Give -o another place."
        ) from None


def _is_report(start: bytes) -> bool:
    if start.startswith(b"<!doctype html>"):
        return b"<title>Tail risk: " in start[:2000]
    try:
        return "tailpath" in json.loads(start)["versions"]
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def _replace(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))  # a link stays a link
    if earlier := target.exists():
        with target.open("r+b") as file:  # fails if it is protected, which a rename would ignore
            start = file.read(_LONGEST_JSON)
        if start and not _is_report(start):
            raise InputError(
                f"{quoted(path, 200)} exists and is not a Tailpath report, so it is left as it "
                "is. Give -o another name, or delete that file first."
            )
    draft = target.with_name(f".tailpath-{secrets.token_hex(8)}")
    with uninterrupted():
        try:
            with draft.open("xb") as file:
                if earlier:
                    shutil.copymode(target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
