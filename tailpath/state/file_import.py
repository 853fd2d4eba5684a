"""The file that a tab is reading, from its bytes to the current sample."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from evtcore import AmbiguousInput, InputError
from evtcore.io import Document, Options, Reading
from evtcore.limits import MAX_FILE_BYTES, MAX_PAGE_VALUES
from tailpath.state.samples import OF_A_SAMPLE, Source, Upload, require_tail, uploaded
from tailpath.state.settings import FIELDS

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
    remedies: dict[str, Any] = field(default_factory=dict)
    from_command: bool = False
    pending: bool = False  # whether a reading is due that is long enough to show its progress
    options: Options | None = None
    reading: Reading | None = None
    problem: str = ""
    question: AmbiguousInput | None = None
    unfitting: list[str] = field(default_factory=list)  # about remedies, until a page has said so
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
        if argument in ("member", "sheet", "column"):
            self.remedies = {}
        self.reading = None

    def attempt(self, progress: Callable[[float], object] | None = None) -> Upload | None:
        """The sample that the choices so far give; or None, with `problem` set."""
        self.problem, self.question, upload = "", None, None
        try:
            upload = self._read(progress)
        except InputError as error:
            self.problem = str(error)
            self.question = error if isinstance(error, AmbiguousInput) else None
        self.options = self._document.options(**self.arguments) if self._document else None
        self.pending = False
        return upload

    def _read(self, progress: Callable[[float], object] | None) -> Upload:
        self._document = self._document or Document(self.content)
        reading = self.reading = self.reading or self._document.read(
            **self.arguments, progress=progress, _most_values=MAX_PAGE_VALUES
        )
        upload = Upload.of(self.name, reading, self.content)
        require_tail(self._treated(upload))
        self.question = reading.open_question
        return upload

    def _treated(self, upload: Upload) -> Source:
        """With each remedy that fits. Any may have been chosen for another file or reading."""
        asked, self.remedies = self.remedies, {}
        source = uploaded(upload, {})
        for name in (name for name in OF_A_SAMPLE if name in asked):
            try:
                source = uploaded(upload, self.remedies | {name: asked[name]})
                self.remedies[name] = asked[name]
            except InputError as error:
                setting = f"{name}={FIELDS[name].write(asked[name])}"
                self.unfitting.append(f"{setting} was not used on these values. {error}")
        return source

    def remember(self, settings: Mapping[str, Any]) -> None:
        """Keep the remedies in force, for the next reading or a return to this file."""
        self.remedies = {name: settings[name] for name in OF_A_SAMPLE if name in settings}
