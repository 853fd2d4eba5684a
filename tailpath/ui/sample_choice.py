"""What a click does to the current sample: take a file, read it anew, treat it, or switch."""

from collections.abc import Callable
from typing import Any

from tailpath.server.session import current_session
from tailpath.state.domains import EXAMPLES
from tailpath.state.file_import import FileImport
from tailpath.state.settings import AMOUNTS, REMEDIES
from tailpath.state.view import View
from tailpath.ui.widgets import held

# A file up to this size is read at once. A small archive or workbook can hold a great deal.
_QUICK_BYTES = 300_000


def file_in_use(view: View) -> FileImport | None:
    """The file that the current sample was read from, if it was."""
    return current_session().file if view.source.upload else None


def attempt(file: FileImport, **remedies: Any) -> None:
    session = current_session()
    session.touch()
    session.notices = []
    large = len(file.document.content) > _QUICK_BYTES
    if file.reading is None and large and session.page == "Data":
        session.candidate, file.pending = file, True
    else:
        session.read(file, **remedies)


def take(name: str, content: bytes) -> None:
    attempt(current_session().take(name, content))


def put_away() -> None:
    """Drop a file that could not be used."""
    current_session().candidate = None


def choose(file: FileImport, **arguments: object) -> None:
    """Read a file again, with some arguments of `read_sample` changed."""
    attempt(file.choosing(**arguments))


def held_for(
    file: FileImport, key: str, value: object, on_change: Callable[[FileImport, Any], None]
) -> dict[str, Any]:
    """As `held`, for a widget about one file.

    When one file replaces another, Streamlit may report the old file's widgets as changed.
    """

    def if_current(new: Any) -> None:
        session = current_session()
        if file in (session.file, session.candidate):
            on_change(file, new)

    return held(key, value, if_current)


def treat(**changes: Any) -> None:
    """Apply or undo a remedy. Those that work on its result no longer fit, and go."""
    changes |= dict.fromkeys(AMOUNTS if {"tail", "losses"} & set(changes) else ())
    first = min(REMEDIES.index(name) for name in changes if name in REMEDIES)
    later = dict.fromkeys(name for name in REMEDIES[first + 1 :] if name != "tail")
    current_session().set(**(later | changes))


def mark_limit(view: View, limit: float | None) -> None:
    """Take the values at one more limit as lower bounds."""
    if limit is not None:
        treat(limit=tuple(sorted({*view.settings.limit, limit})), estimators=None)


def choose_sample(choice: str) -> None:
    """Switch to an example, the simulation or the tab's upload."""
    put_away()
    session = current_session()
    if choice == "upload" and session.view.upload:
        session.adopt(session.view.upload)
    else:
        example = choice if choice in EXAMPLES else None
        session.edit(lambda settings: settings.leaving_sample().but(example=example))
