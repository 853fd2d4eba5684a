"""The flag --plugin, which is seen to before any command reads the tables that it extends."""

from collections.abc import Sequence
from importlib import import_module

from tailpath.cli.arguments import Parser
from tailpath.cli.inspection import printable
from tailpath.cli.output import print_lines


def add_plugin_flag(parser: Parser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        metavar="FILE.py",
        help="run this file, and add its estimators, parents and lessons; may be repeated",
    )


def load_plugins(parser: Parser, files: Sequence[str] | None) -> None:
    if not files:
        return
    from tailpath.state.plugins import load  # slow, and most starts do not need it

    with parser.refusing():
        said = [printable(load(file)) for file in dict.fromkeys(files)]
        import_module("tailpath.state.settings")  # which refuses two sliders of one name
        print_lines(said)
