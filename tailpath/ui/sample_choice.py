"""What a click does to the current sample: take a file, read it anew, treat it, or switch."""

from typing import Any

from tailpath.server.session import current_session
from tailpath.state.domains import EXAMPLES
from tailpath.state.file_import import FileImport
from tailpath.state.settings import AMOUNTS, REMEDIES
from tailpath.state.view import View

# A file up to this size is read at once. A small archive or workbook can hold a great deal.
_QUICK_BYTES = 300_000


def file_in_use(view: View) -> FileImport | None:
    """The file that the choices of column and tail are about, if they are about one."""
    file = current_session().file
    return file if file and (file.problem or view.source.kind == "upload") else None


def _attempt(file: FileImport, **remedies: Any) -> None:
    session = current_session()
    session.file, session.touched = file, True
    if file.reading is None and len(file.content) > _QUICK_BYTES and session.page == "Data":
        file.pending = True
    else:
        session.read(file, **remedies)


def take(name: str, content: bytes) -> None:
    _attempt(FileImport(name, content))


def put_away() -> None:
    """Drop a file that could not be used."""
    session = current_session()
    if session.file and session.file.problem:
        session.file = None


def choose(argument: str, value: object) -> None:
    """Read the file again, with one argument of `read_sample` changed."""
    if file := current_session().file:
        file.choose(argument, value)
        _attempt(file)


def treat(view: View, **changes: Any) -> None:
    """Apply or undo a remedy. Those that work on its result no longer fit, and go."""
    changes |= dict.fromkeys(AMOUNTS if {"tail", "losses"} & set(changes) else ())
    first = min(REMEDIES.index(name) for name in changes if name in REMEDIES)
    later = dict.fromkeys(name for name in REMEDIES[first + 1 :] if name != "tail")
    file = file_in_use(view)
    if file and file.problem and file.reading and "tail" in changes:
        _attempt(file, tail=changes["tail"])  # the file had no tail on the other side
    else:
        current_session().set(**(later | changes))


def choose_sample(choice: str) -> None:
    """Switch to an example, the simulation or the tab's upload."""
    put_away()
    session = current_session()
    if choice == "upload" and session.view.upload:
        session.adopt(session.view.upload)
    else:
        example = choice if choice in EXAMPLES else None
        session.edit(lambda settings: settings.leaving_sample().but(example=example))
