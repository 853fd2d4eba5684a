"""`tailpath lessons`: the course as a folder of HTML files, among which a user may keep their own.

Each file ends with a checksum of its name and content. Only a file whose checksum holds is ever
replaced or removed, so one that the user has written, edited or renamed is left alone.
"""

import os
import secrets
import tempfile
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

from evtcore.errors import InputError, quoted
from evtcore.simulation.interrupts import uninterrupted
from tailpath.cli.arguments import Parser
from tailpath.cli.inspection import printable
from tailpath.cli.output import print_lines
from tailpath.cli.plugin_flag import add_plugin_flag, load_plugins

# For the frames. With the start and the writing, the command then ends within half a minute.
_SECONDS = 24.0
_MOST_EFFORT = 1_000  # enough for every position, and finite
_LARGEST_BYTES = 20_000_000


def run(arguments: Sequence[str]) -> None:
    parser = Parser(
        prog="tailpath lessons",
        description="Write the lessons as HTML files that need no server, with an index.html.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="FOLDER", help="where to write them"
    )
    parser.add_argument(
        "--no-answers", action="store_true", help="leave the answers out, for homework"
    )
    parser.add_argument(
        "--seconds",
        type=float,
        default=_SECONDS,
        metavar="S",
        help=f"the time for computing; more gives finer sliders (default: {_SECONDS:g})",
    )
    add_plugin_flag(parser)
    options = parser.parse_args(arguments)
    if not options.seconds >= 0:
        parser.error(f"--seconds is {options.seconds:g}; give 0 or more")
    if not options.output:
        parser.error("-o is empty; give the name of a folder")
    load_plugins(parser, options.plugin)
    folder = Path(os.path.expanduser(options.output))
    with parser.refusing():
        try:
            lines = _write(folder, options.seconds, answers=not options.no_answers)
        except OSError as error:
            reason = "it is a file" if os.path.isfile(folder) else error.strerror
            raise InputError(
                f"{quoted(folder, 200)} cannot be written: {reason}. Give -o another folder."
            ) from None
        print_lines(map(printable, lines))


def _write(folder: Path, seconds: float, answers: bool) -> list[str]:
    """Give the lines to print."""
    from tailpath.topics.lessons import export, recorded  # slow, and --help does not need them

    lessons = export.FILE_NAMES.values()
    paths = [folder / name for name in (export.INDEX, export.LIBRARY, *lessons)]
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()  # a refusal should not wait for the frames
    _require_ours(paths)
    recordings = recorded.record(seconds, effort=min(max(seconds / _SECONDS, 1), _MOST_EFFORT))
    files = dict(export.course_files(recordings, answers))
    _require_ours(paths)
    with uninterrupted():
        for name, text in files.items():
            draft = folder / f".tailpath-{secrets.token_hex(8)}"
            try:
                draft.write_bytes(_sealed(name, text.encode(errors="replace") + b"\n"))
                draft.replace(folder / name)
            finally:
                draft.unlink(missing_ok=True)
        # A lesson of an earlier course could give its answer away.
        for path in folder.glob("*.html"):
            if path.name not in files and _is_ours(path):
                path.unlink()
    gaps = [
        f"{export.FILE_NAMES[key]} has a message for a chart at some positions: {found.refusal}"
        for key, found in recordings.items()
        if found.refusal
    ]
    if cut := [export.FILE_NAMES[key] for key in export.FILE_NAMES if recordings[key].cut]:
        gaps.append(
            f"Time ran out, so the sliders of {', '.join(cut)} are coarser than planned; "
            "give more --seconds for finer ones."
        )
    return [*gaps, f"Wrote {len(lessons)} lessons. Open {folder / export.INDEX} in a browser."]


def _require_ours(paths: Sequence[Path]) -> None:
    for path in paths:
        if os.path.lexists(path) and not _is_ours(path):
            raise InputError(
                f"{quoted(path, 200)} exists and is not as Tailpath wrote it, so nothing was "
                "written. Give -o another folder, or move that file first."
            )


def _sealed(name: str, content: bytes) -> bytes:
    seal = f"tailpath lessons {sha256(os.fsencode(name) + content).hexdigest()}"
    return content + (f"// {seal}\n" if name.endswith(".js") else f"<!-- {seal} -->\n").encode()


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        found = file.read(_LARGEST_BYTES)
    return found == _sealed(path.name, found[: found.rfind(b"\n", 0, -1) + 1])
