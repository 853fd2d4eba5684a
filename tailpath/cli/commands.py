"""The `tailpath` command."""

import argparse
import contextlib
import json
import os
import socket
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from evtcore import InputError, __version__
from evtcore.io import AmbiguousInput, Document, read_sample
from evtcore.io.document import load
from evtcore.limits import MAX_PAGE_VALUES, cache_bytes, server_bytes
from tailpath.assets import APP_FOLDER
from tailpath.cli import inspection, lessons
from tailpath.cli.arguments import (
    Parser,
    add_reading_flags,
    reading_arguments,
    with_flags,
)
from tailpath.cli.output import print_lines
from tailpath.cli.plugin_flag import add_plugin_flag, load_plugins

# The settings of a report, which have the same names in a link.
_ASKING = {
    "years": ("Y", "the years that the data cover (default: from their dates)"),
    "period": ("T", "the return period (default: 200)"),
    "per": ("UNIT", "year or observation (default: year, if the years are known)"),
    "method": ("NAME", "automatic, heavy, hill or gpd (default: automatic, or hill with --k)"),
    "k": ("K", "how many of the largest values hill or gpd uses"),
    "threshold": ("X", "in place of --k, the value above which hill or gpd is fitted"),
    "level": ("P", "the confidence of the intervals (default: 0.95)"),
    "tail": ("SIDE", "right, left or absolute (default: right)"),
    "limit": ("X", "values equal to this are lower bounds"),
    "peaks": ("K", "keep the peaks of the clusters among so many top values"),
    "run_length": ("R", "a longer gap ends a cluster: days, or rows without dates"),
    "exceed": ("X", "the amount whose chance is given"),
    "retention": ("X", "where the layer starts"),
    "width": ("X", "the width of the layer, or inf"),
    "var": ("P", "the confidence of a value at risk, such as 0.995"),
    "title": ("TEXT", "the title of the report"),
    "unit": ("TEXT", "the unit of the values, such as mm"),
}


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65_535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port; give a number from 1 to 65535")
    return int(text)


def _megabytes(text: str) -> str:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not whole megabytes; give 2048 for 2 GB")
    return text


def _check_address(host: str, port: int | None) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, TypeError) as error:
        where = f"{host}, port {port}" if port else host
        raise InputError(
            f"cannot listen on {where} ({str(error).split(' (')[0]}); try another --host or --port"
        ) from None


def _inspect(arguments: Sequence[str]) -> None:
    parser = Parser(
        prog="tailpath inspect",
        description="Print what is read from a file, what is left out, and the findings.",
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE", help="the file, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_reading_flags(parser)
    options = parser.parse_args(arguments)
    with parser.refusing():
        file = sys.stdin.buffer if options.file == "-" else options.file
        reading = read_sample(file, **reading_arguments(options))
        print_lines([inspection.as_json(reading)] if options.json else inspection.as_lines(reading))
        if reading.open_question and not options.json:
            question = inspection.printable(with_flags(reading.open_question))
            print_lines(["", f"The dates are not used. {question}"])


def _report(arguments: Sequence[str]) -> None:
    parser = Parser(
        prog="tailpath report",
        description="Write the report on a file's tail, or print its numbers.",
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE", help="the file of data")
    parser.add_argument("-o", "--output", metavar="OUT.html", help="where to write the report")
    parser.add_argument("--json", action="store_true", help="print the numbers as JSON")
    parser.add_argument("--losses", action="store_true", help="turn prices into losses")
    serial = parser.add_mutually_exclusive_group()
    serial.add_argument(
        "--dependent",
        action="store_const",
        const=True,
        help="allow for serial dependence (default: if large values come in clusters)",
    )
    serial.add_argument(
        "--no-dependent",
        action="store_const",
        const=False,
        dest="dependent",
        help="take the values as independent",
    )
    for name, (placeholder, text) in _ASKING.items():
        parser.add_argument(f"--{name.replace('_', '-')}", metavar=placeholder, help=text)
    add_reading_flags(parser)
    options = parser.parse_args(arguments)
    if not (options.output or options.json):
        parser.error("give -o OUT.html for the report, or --json for its numbers")

    from tailpath.cli.report import run  # slow, and --help does not need it

    with parser.refusing():
        if printed := run(options, tuple(_ASKING), reading_arguments(options)):
            print_lines([printed])


def _hand_over(file: str | None, arguments: dict[str, Any]) -> None:
    """Tell the dashboard which file to open, once it is known to open."""
    os.environ.pop("TAILPATH_OPEN", None)
    if file is None:
        if arguments:
            raise InputError("the flags for reading need a FILE")
        return
    path = Path(os.path.expanduser(file)).absolute()
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise InputError("the dashboard cannot read from a pipe or device; give a file")
    with contextlib.suppress(AmbiguousInput):  # The page asks it.
        Document(load(file)).read(_most_values=MAX_PAGE_VALUES, **arguments)
    os.environ["TAILPATH_OPEN"] = json.dumps({"path": str(path), "arguments": arguments})


def dispatch(arguments: Sequence[str]) -> None:
    if arguments and arguments[0] == "inspect":
        _inspect(arguments[1:])
    elif arguments and arguments[0] == "report":
        _report(arguments[1:])
    elif arguments and arguments[0] == "lessons":
        lessons.run(arguments[1:])
    else:
        _serve(arguments)


def _serve(arguments: Sequence[str]) -> None:
    parser = Parser(
        prog="tailpath",
        description="Start the Tailpath dashboard.",
        epilog="`tailpath inspect FILE` prints the receipt and findings for a file instead, "
        "`tailpath report FILE -o OUT.html` writes its report, and `tailpath lessons -o FOLDER` "
        "writes the lessons as files that need no server.",
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help="a file of data to open")
    parser.add_argument(
        "--port", type=_port, metavar="N", help="the port (default: the first free one from 8501)"
    )
    parser.add_argument(
        "--host",
        default=os.environ.get("STREAMLIT_SERVER_ADDRESS") or "127.0.0.1",
        metavar="ADDRESS",
        help="the address to listen on (default: STREAMLIT_SERVER_ADDRESS, or else 127.0.0.1, "
        "which is this computer only)",
    )
    parser.add_argument(
        "--memory",
        type=_megabytes,
        metavar="MB",
        help="the memory that the server may use, its workers included (default: "
        "TAILPATH_MEMORY_MB, or else nine tenths of this computer's)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"tailpath {__version__}")
    add_plugin_flag(parser)
    add_reading_flags(parser)
    options = parser.parse_args(arguments)
    load_plugins(parser, options.plugin)
    if options.memory:
        os.environ["TAILPATH_MEMORY_MB"] = options.memory
    with parser.refusing():
        cache_bytes()
        server_bytes()
        _check_address(options.host, options.port)
        _hand_over(options.file, reading_arguments(options))

    flags = [f"--server.address={options.host}"]
    if options.port:
        flags.append(f"--server.port={options.port}")

    # These are slow, and --help does not need them.
    from tailpath.server.lifetime import BROWSER_WANTED
    from tailpath.server.streamlit_internals import run_server

    headless = os.environ.get("STREAMLIT_SERVER_HEADLESS", "").lower() in ("1", "true", "yes", "on")
    if not (options.no_browser or headless):
        BROWSER_WANTED.set()
    run_server([str(APP_FOLDER / "app.py"), *flags])
