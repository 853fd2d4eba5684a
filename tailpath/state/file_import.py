"""The file that a tab is reading, from its bytes to the current sample."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from evtcore import AmbiguousInput, InputError
from evtcore.io import Document, Options, Reading
from evtcore.limits import MAX_FILE_BYTES, MAX_PAGE_VALUES
from tailpath.state.samples import Upload

# An argument goes back to "find it" when one that it depends on changes.
_OF_A_COLUMN = ("decimal", "counts", "keep")
_OF_A_TABLE = (*_OF_A_COLUMN, "column", "dates", "day_first", "censored")
_DEPENDENTS = {
    "member": (*_OF_A_TABLE, "sheet", "encoding", "separator", "header"),
    "sheet": (*_OF_A_TABLE, "header"),
    **dict.fromkeys(("encoding", "separator", "header"), _OF_A_TABLE),
    "column": _OF_A_COLUMN,
    "dates": ("day_first",),
}


@dataclass(eq=False)
class FileImport:
    """A file with the choices made about it so far.

    `problem` is what stops it from being used. `question` may also be one that can wait.
    """

    name: str
    content: bytes
    arguments: dict[str, Any] = field(default_factory=dict)
    from_command: bool = False
    pending: bool = False  # whether a reading is due that is long enough to show its progress
    options: Options | None = None
    reading: Reading | None = None
    problem: str = ""
    question: AmbiguousInput | None = None
    _document: Document | None = None

    @classmethod
    def of_command(cls) -> Self | None:
        """The file of `tailpath FILE`, if the server was started so."""
        if not (given := os.environ.get("TAILPATH_OPEN")):
            return None
        asked = json.loads(given)
        path = Path(asked["path"])
        try:
            with path.open("rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)
        except OSError:
            content = b""  # it has gone since, and is refused as empty
        return cls(path.name, content, asked["arguments"], from_command=True)

    def choose(self, argument: str, value: object) -> None:
        """None leaves the argument to be found from the content."""
        if self.reading and argument in (*_OF_A_COLUMN, "dates", "censored"):
            self.arguments["column"] = self.reading.column or None
        for name in (argument, *_DEPENDENTS.get(argument, ())):
            self.arguments.pop(name, None)
        if value is not None:
            self.arguments[argument] = value
        self.reading = None

    def read(self, progress: Callable[[float], object] | None = None) -> Upload:
        """The sample that the choices so far give."""
        self.problem, self.question = "", None
        try:
            self._document = self._document or Document(self.content)
            self.reading = self.reading or self._document.read(
                **self.arguments, progress=progress, _most_values=MAX_PAGE_VALUES
            )
        except InputError:
            self._offer()
            raise
        self._offer()
        self.question = self.reading.open_question
        return Upload.of(self.name, self.reading, self.content)

    def _offer(self) -> None:
        self.options = self._document.options(**self.arguments) if self._document else None
        self.pending = False

    def refuse(self, error: InputError) -> None:
        self.problem = str(error)
        self.question = error if isinstance(error, AmbiguousInput) else None
