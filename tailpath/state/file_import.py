"""The file that a tab is reading, from its bytes to the current sample."""

import hashlib
import json
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self
from weakref import WeakValueDictionary

from evtcore import AmbiguousInput, InputError
from evtcore.io import Document, Options, Reading
from evtcore.io.request import KEEPABLE, Request
from evtcore.limits import MAX_FILE_BYTES, MAX_PAGE_VALUES
from tailpath.state import budget
from tailpath.state.fingerprint import Fingerprint, code_of, from_parts, parts_of
from tailpath.state.samples import Upload

# An argument goes back to "find it" when one that it depends on changes.
_OF_A_COLUMN = ("decimal", "counts", "keep")
_OF_DATES = ("day_first", "between", "months")
_OF_A_TABLE = (*_OF_A_COLUMN, *_OF_DATES, "column", "dates", "censored", "where", "distinct")
_DEPENDENTS = {
    "member": (*_OF_A_TABLE, "sheet", "encoding", "separator", "header"),
    "sheet": (*_OF_A_TABLE, "header"),
    **dict.fromkeys(("encoding", "separator", "header"), _OF_A_TABLE),
    "column": _OF_A_COLUMN,
    "dates": _OF_DATES,
}


# Answers that are no name from the file.
_PLAIN_ANSWERS = (False, True, ".", ",", *KEEPABLE, KEEPABLE[:2], *((kind,) for kind in KEEPABLE))

# Every tab opens the file of `tailpath FILE`, so they share it. An upload stays with its tab.
_command_documents: WeakValueDictionary[str, Document] = WeakValueDictionary()
_command_readings: WeakValueDictionary[tuple[str, str], Reading] = WeakValueDictionary()


def _count(document: Document) -> None:
    """It is in memory already, so refusing it would free nothing."""
    budget.tie(budget.hold(("file", id(document)), document.nbytes, 0, None), document)


@dataclass(eq=False)
class FileImport:
    """A file with one set of choices about it, and what came of reading it so.

    `problem` is what stops it from being used. `question` may also be one that can wait.
    """

    name: str
    document: Document
    sha256: str
    arguments: dict[str, Any] = field(default_factory=dict)
    from_command: bool = False
    pending: bool = False  # whether a reading is due that is long enough to show its progress
    options: Options | None = None
    reading: Reading | None = None
    problem: str = ""
    question: AmbiguousInput | None = None

    @classmethod
    def of(cls, name: str, content: bytes) -> Self:
        _count(document := Document(content))
        return cls(name, document, hashlib.sha256(content).hexdigest())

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
        sha256 = hashlib.sha256(content).hexdigest()
        _count(document := _command_documents.setdefault(sha256, Document(content)))
        return cls(path.name, document, sha256, asked["arguments"], from_command=True)

    def _with(self, arguments: dict[str, Any]) -> "FileImport":
        return FileImport(self.name, self.document, self.sha256, arguments, self.from_command)

    def choosing(self, **changes: object) -> "FileImport":
        """This file with some choices changed. None leaves one to be found from the content."""
        arguments = dict(self.arguments)
        if self.reading and changes.keys() & {"counts", "dates", "censored"}:
            arguments["column"] = self.reading.arguments["column"]
        for name in changes:
            arguments |= dict.fromkeys(_DEPENDENTS.get(name, ()))
        return self._with({name: x for name, x in (arguments | changes).items() if x is not None})

    def given(self, argument: str) -> list[Any]:
        """The single answers that the user has given for an argument."""
        return parts_of(argument, self.arguments.get(argument) or ())

    def matches(self, fingerprint: Fingerprint | None) -> bool:
        return fingerprint is not None and self.sha256.startswith(fingerprint.digest)

    def as_in(self, fingerprint: Fingerprint) -> "FileImport":
        """This file with the choices that a link has the codes of."""
        arguments = dict(self.arguments) if self.from_command else {}
        # In the order of `Request`, in which each choice decides what the later ones can be.
        for name in (each.name for each in fields(Request)):
            if codes := [code for of, code in fingerprint.codes if of == name]:
                answers = self._answers(arguments)
                answers |= {code: int(code[1:]) for code in codes if re.fullmatch(r"n\d+", code)}
                if parts := [answers[code] for code in codes if code in answers]:
                    arguments[name] = from_parts(name, parts)
        return self._with(arguments)

    def _answers(self, arguments: dict[str, Any]) -> dict[str, object]:
        """Whatever could be chosen next, by its code."""
        options = self.document.options(**arguments)
        names = [x for each in vars(options).values() if type(each) is tuple for x in each]
        labels = parts_of("where", options.labels)
        answers = [*_PLAIN_ANSWERS, *names, *options.head, *labels]
        return {code_of(self.sha256, answer): answer for answer in answers}

    def read(self, progress: Callable[[float], object] | None = None) -> Upload:
        """The sample that these choices give."""
        self.problem, self.question = "", None
        shared, key = (
            _command_readings if self.from_command else {},
            (self.sha256, repr(self.arguments)),
        )
        try:
            self.reading = shared[key] = (
                self.reading
                or shared.get(key)
                or self.document.read(
                    **self.arguments, progress=progress, _most_values=MAX_PAGE_VALUES
                )
            )
        except InputError:
            self.options = self.document.options(**self.arguments)
            raise
        finally:
            _count(self.document)
        budget.keep_reading(self.reading)
        self.options = self.document.options(**self.arguments)
        self.question = self.reading.open_question
        fingerprint = Fingerprint.of(self.sha256, self.reading.arguments, self.arguments)
        about = self.name, self.reading, self.sha256, fingerprint
        return Upload(*about, document=self.document, options=self.options)

    def refuse(self, error: InputError) -> None:
        self.problem, self.pending = str(error), False
        self.question = error if isinstance(error, AmbiguousInput) else None
