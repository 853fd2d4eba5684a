"""The way in: a file's content, to be read with any arguments."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, TypeVar

from evtcore import limits
from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io.content import check_size, memory_refused
from evtcore.io.reading import Options, Progress, Reading
from evtcore.io.request import SEPARATORS, Request, listed

if TYPE_CHECKING:
    from evtcore.io.opening import Opened
    from evtcore.io.scan import Scan
    from evtcore.io.table import Table

T = TypeVar("T")
File = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

_MOST_ROWS_KEPT = 200_000
# A named column is looked for in as many sheets or members as come to this, and at least ten.
_SEARCH_BYTES = 10 * limits.MB


class Document:
    """A file's content. It keeps its latest table, so that another reading of it is quick."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self._latest: dict[str, tuple[object, Any]] = {}

    @property
    def nbytes(self) -> int:
        """About the memory of the content, and of the table that is kept."""
        source = latest[1].source if (latest := self._latest.get("source")) else None
        is_apart = source and getattr(source, "data", None) is not self.content
        return len(self.content) + (source.nbytes if source and is_apart else 0)

    @memory_refused()
    def read(
        self, *, progress: Progress | None = None, _most_values: int | None = None, **arguments: Any
    ) -> Reading:
        """Read a sample, with the arguments of `read_sample`."""
        report = progress or (lambda share: None)
        report(0.0)
        if (latest := self._latest.get("source")) and isinstance(latest[1].error, limits.NoRoom):
            del self._latest["source"]
        self._opened(request := Request.of(arguments), lambda share: report(0.4 * share))
        request = self._located(request)
        try:
            reading = self._settle(request, _most_values, lambda share: report(0.4 + share / 2))
        except AmbiguousInput as asked:
            choices = [
                x._replace(preview=x.preview or self._preview(request, asked, x, _most_values))
                for x in asked.choices
            ]
            raise AmbiguousInput(asked.question, asked.argument, choices) from None
        how = "; ".join(filter(None, [*self._opened(request).how, self._table(request).how]))
        used = self._used(request) | reading.arguments
        reading = dataclasses.replace(reading, how=f"{how}. {reading.how}", arguments=used)
        self._latest["used"] = (request, reading.arguments)
        report(1.0)
        return reading

    def options(self, **arguments: Any) -> Options:
        """What can be chosen, as far as the file opens with these arguments. It never raises."""
        from evtcore.io.encoding import ENCODINGS
        from evtcore.io.selection import commonest_labels, first_cells
        from evtcore.io.settle import roles

        arguments = {k: v for k, v in arguments.items() if k not in ("progress", "_most_values")}
        try:
            request = self._located(Request.of(arguments))
        except InputError:
            request = Request()
        opened = self._opened(request)
        options = Options(
            opened.members,
            opened.sheets,
            encodings=_with(ENCODINGS, opened.used.get("encoding")) if opened.is_text else (),
            separators=_with(SEPARATORS, used) if (used := opened.used.get("separator")) else (),
            guessed=dataclasses.asdict(request) | opened.used,
        )
        with contextlib.suppress(InputError):
            table = self._table(request)
            options = dataclasses.replace(
                options,
                columns=tuple(table.numeric),
                date_columns=tuple(table.dates),
                flag_columns=tuple(table.flags),
                count_columns=tuple(table.counts),
                guessed=self._used(request),
                labels=self._kept("labels", _layout(request), lambda: commonest_labels(table)),
                head=first_cells(table),
            )
            found = roles(table, request)
            options.guessed.update(
                found, counts=found["counts"] if request.counts else request.counts
            )
            latest, used = self._latest.get("used", (None, {}))
            options.guessed.update(used if latest == request else {})
            options = dataclasses.replace(options, measures=tuple(table.candidates(table.dates)))
        return options

    def _located(self, request: Request) -> Request:
        """The request, pointed at the sheet or member that has the column it names."""
        opened, column = self._opened(request), listed(request.column)[0]
        if not isinstance(column, str):
            return request
        places: list[dict[str, Any]] = [{}]
        places += [{"sheet": name} for name in opened.sheets if request.sheet is None]
        places += [{"member": name} for name in opened.members if request.member is None]
        for place in places[: 10 + _SEARCH_BYTES // (len(self.content) + 1)]:
            with contextlib.suppress(InputError):
                self._table(there := dataclasses.replace(request, **place)).find(column)
                return there
        return request

    def _kept(self, stage: str, key: object, make: Callable[[], T]) -> T:
        latest = self._latest.get(stage)
        if latest is None or latest[0] != key:
            latest = self._latest[stage] = (key, make())
        return latest[1]

    def _opened(self, request: Request, progress: Progress = lambda share: None) -> Opened:
        from evtcore.io.opening import open_source

        return self._kept(
            "source", _layout(request)[:-1], lambda: open_source(self.content, request, progress)
        )

    def _table(self, request: Request) -> Table:
        from evtcore.io.opening import open_table

        opened = self._opened(request)
        return self._kept("table", _layout(request), lambda: open_table(opened, request.header))

    def _used(self, request: Request) -> dict[str, Any]:
        table = self._table(request)
        used = dict.fromkeys(("sheet", "encoding", "separator")) | self._opened(request).used
        used["header"] = table.header or (False if table.source.names is None else None)
        return dataclasses.asdict(request) | used

    def _settle(self, request: Request, most: int | None, progress: Progress) -> Reading:
        from evtcore.io.opening import ask_about_list, ask_about_separator
        from evtcore.io.scan import scan
        from evtcore.io.settle import Settling
        from evtcore.io.source import give_back

        table = self._table(request)
        ask_about_list(table, request)
        ask_about_separator(table, request.decimal)

        def scanned(names: list[str]) -> Scan:
            if table.source.size() > _MOST_ROWS_KEPT:
                return scan(table, names, most, progress)
            key = (_layout(request), names)
            return self._kept("scan", key, lambda: scan(table, names, most, progress))

        sheets = () if request.column or request.sheet else self._opened(request).rivals
        try:
            return Settling(table, request, most).read(scanned, sheets)
        finally:
            give_back(table.source.size())

    def _preview(self, request: Request, asked: AmbiguousInput, choice: Choice, most: Any) -> str:
        """What an answer gives, if any further question gets its first answer."""
        from evtcore.io.companions import preview

        changes: dict[str, Any] = {asked.argument: choice.value, "dates": False, "by": None}
        request = dataclasses.replace(request, between=None, months=None, **changes)
        try:
            return preview(self._settle(request, most, lambda share: None).sample.values)
        except AmbiguousInput as further:
            first = further.choices[0]
            return first.preview or self._preview(request, further, first, most)
        except InputError:
            return "no sample"


def _layout(request: Request) -> tuple[object, ...]:
    return request.member, request.sheet, request.encoding, request.separator, request.header


def _with(usual: tuple[str, ...], used: str | None) -> tuple[str, ...]:
    return usual if used is None or used in usual else (*usual, used)


def load(file: File) -> bytes:
    """The content of a path or an open file, read no further than the limit."""
    if isinstance(file, bytes | bytearray | memoryview):
        return bytes(file)
    try:
        if isinstance(file, str | os.PathLike):
            with open(os.path.expanduser(file), "rb") as stream:
                check_size(size := os.fstat(stream.fileno()).st_size)
                return stream.read(size) + load(stream)  # A pipe has no size.
        if not hasattr(file, "read"):
            raise InputError(f"Give a path, bytes or an open file, not a {type(file).__name__}.")
        parts, size = [], 0
        while part := file.read(16 * limits.MB):
            parts.append(part.encode(errors="replace") if isinstance(part, str) else part)
            check_size(size := size + len(parts[-1]))
        return b"".join(parts)
    except InputError:
        raise
    except UnicodeDecodeError:
        raise InputError(
            "The file is not in the encoding it was opened with; give its path."
        ) from None
    except (OSError, ValueError) as error:
        name = quoted(
            file if isinstance(file, str | os.PathLike) else getattr(file, "name", ""), 200
        )
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise InputError(f"The file {name} cannot be opened: {cause.lower()}.") from None


def read_sample(
    path_or_file: File,
    column: str | int | Iterable[str | int] | None = None,
    *,
    decimal: str | None = None,
    counts: str | bool | None = None,
    member: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | bool | None = None,
    dates: str | Sequence[str] | bool | None = None,
    day_first: bool | None = None,
    censored: str | bool | None = None,
    where: Mapping[str, Any] | None = None,
    by: str | int | None = None,
    between: tuple[Any, Any] | None = None,
    months: Iterable[int] | None = None,
    distinct: bool = False,
    keep: Iterable[str | int] = (),
    progress: Progress | None = None,
) -> Reading:
    r"""Read a column of numbers from text, a workbook, JSON, Parquet, NumPy or R, packed or not.

    Whatever you do not give is found from the content. Totals, obvious codes for a missing value
    and cells that are not numbers are left out and reported.

    Parameters
    ----------
    path_or_file : path, bytes or file
        A path, the file's bytes, or an open binary or text file.
    column : str, int or list, optional
        The name of the column of values, or its position counted from 1. Several columns are read
        row by row as one sample.
    decimal : {".", ","}, optional
        The decimal mark.
    counts, dates, censored : str or bool, optional
        The column of frequencies, of dates or of censoring flags, or False for none. Flags are used
        only if named. True insists on counts or dates, and leaves the column to be found.
        `dates` may also list the columns of the year, month, day and hour.
    member : str, optional
        The file in a zip archive.
    sheet : str, optional
        The sheet of a workbook, the list in a JSON document, or the object in an R file.
    encoding : str, optional
        Any of Python's text encodings.
    separator : str, optional
        One character, " " for runs of spaces, "none" for one value per line, or "list" to take
        every number in the text as a value.
    header : int or False, optional
        The number of the row of names, counted from 1, or False if there is none.
    day_first : bool, optional
        Whether 01/02/2024 is in February.
    where : dict, optional
        For each column, the label or the list of labels that a row must have.
    by : str, optional
        The column whose labels split the rows into the `groups` of the result.
    between : (first, last), optional
        The years or ISO dates to read. Both are included, and either may be None.
    months : iterable of int, optional
        The months to read, from 1 to 12. Unlike `between`, this leaves the sample's `years` whole.
    distinct : bool, optional
        Whether rows that are equal in every cell count once.
    keep : iterable of str or int, optional
        "total_row", "missing_code", "second_table" or the numbers of rows, to read those as data.
    progress : callable, optional
        It is called now and then with the share done, from 0 to 1.

    Returns
    -------
    Reading
        The `sample`, the cells that were `left_out`, and the `findings` on both.

    Raises
    ------
    AmbiguousInput
        If the file reads two ways. The message is the question, and an argument answers it.
    InputError
        If the file cannot be read.

    Examples
    --------
    >>> import evtcore as evt
    >>> reading = evt.read_sample(b"claim,paid\nA,12.5\nB,n/a\nC,30\nTotal,42.5\n")
    >>> reading.sample.values.tolist()
    [12.5, 30.0]
    >>> [(cell.row, cell.code) for cell in reading.left_out]
    [(3, 'skipped_cells'), (5, 'total_row')]
    """
    arguments = {name: value for name, value in locals().items() if name != "path_or_file"}
    return Document(load(path_or_file)).read(**arguments)
