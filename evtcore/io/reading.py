"""What reading a file gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import ReadOnlyArrays, frozen
from evtcore.checks.finding import Finding, amount
from evtcore.console import printable
from evtcore.diagnostics import total
from evtcore.errors import AmbiguousInput
from evtcore.io.cells import shown
from evtcore.notebook import as_html
from evtcore.sample import Sample


@printable
class LeftOut(NamedTuple):
    """A cell or line that is not among the values.

    `row` is as an editor or spreadsheet numbers it. `code` is that of the finding which reports
    it, or empty for titles, comments and the like.
    """

    row: int
    text: str
    reason: str
    code: str = ""


class Doubt(NamedTuple):
    """A finding on the reading. `offers` has each remedy's label, and the arguments it changes."""

    code: str
    title: str
    message: str
    offers: dict[str, dict[str, Any]] = {}  # noqa: RUF012


class Group(NamedTuple):
    """Cells left out for one reason. `texts` is anything that an index turns into a cell."""

    rows: NDArray[np.int64]
    texts: Any
    reason: str
    code: str


@printable
class LeftOutList(Sequence[LeftOut]):
    """Everything left out, by row. Items are made when asked for, since there may be millions."""

    def __init__(self, groups: Sequence[Group]) -> None:
        self.groups = [group for group in groups if group.rows.size]
        self._starts = np.cumsum([0, *(group.rows.size for group in self.groups)])

    @cached_property
    def _order(self) -> NDArray[np.int64]:
        return np.argsort(np.concatenate([group.rows for group in self.groups]), kind="stable")

    def __len__(self) -> int:
        return int(self._starts[-1])

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        index = range(len(self))[index]
        at = int(self._order[index])
        which = int(self._starts.searchsorted(at, "right")) - 1
        group, i = self.groups[which], at - int(self._starts[which])
        return LeftOut(int(group.rows[i]), shown(group.texts[i]), group.reason, group.code)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(other) == len(self) and list(other) == self[:]

    def __repr__(self) -> str:
        more = f", … {len(self) - 5:,} more" if len(self) > 5 else ""
        return f"[{', '.join(map(repr, self[:5]))}{more}]"


@printable
@dataclass(frozen=True, eq=False)
class Reading(ReadOnlyArrays):
    r"""Hold the sample that was read from a file, and an account of how it was read.

    `read_sample` returns one.

    Attributes
    ----------
    sample : Sample
        The values in file order, with their dates and censoring flags if they have any.
    left_out : sequence
        Every cell or line that is not among the values: its `row`, `text`, `reason` and `code`.
    findings : list of Finding
        The findings on what was left out, which are also in `notes`, and then those of `check`.
    column, how : str
        The name of the column, and how the file was read, in words.
    arguments : dict
        The value, guessed or given, of each argument. Passing them back gives the same reading.
    open_question : AmbiguousInput or None
        The question that kept the dates from being attached, if there is one.
    groups : dict
        The `Sample` of each label of the column `by`, in the order of the file; else empty.
    offers : dict
        For some findings, the label of each remedy and the arguments that it changes.
    rows : ndarray of int
        The row of each value, numbered as in `left_out`.

    Examples
    --------
    >>> import evtcore as evt
    >>> reading = evt.read_sample(b"claim,paid\nA,12.5\nB,n/a\nC,30\n")
    >>> reading.column, reading.sample.n, len(reading.left_out)
    ('paid', 2, 1)
    """

    sample: Sample
    left_out: Sequence[LeftOut] = field(repr=False)
    notes: list[Finding] = field(repr=False)
    column: str
    how: str
    arguments: dict[str, Any] = field(repr=False)
    open_question: AmbiguousInput | None = field(default=None, repr=False)
    groups: dict[str, Sample] = field(default_factory=dict, repr=False)
    offers: dict[Finding, dict[str, dict[str, Any]]] = field(default_factory=dict, repr=False)
    rows: NDArray[np.int64] = field(default_factory=lambda: frozen(np.arange(0)), repr=False)

    @cached_property
    def findings(self) -> list[Finding]:
        """The findings on what was left out, followed by those of `check`."""
        from evtcore.checks.run import check

        return [*self.notes, *check(self.sample)]

    def _repr_html_(self) -> str:
        sample, left_out = self.sample, self.left_out
        heading = (
            f"{sample.n:,} values from {self.column or 'the file'}; {len(left_out):,} left out"
        )
        rows = [{"row": c.row, "left out": c.text, "reason": c.reason} for c in left_out[:10]]
        largest = ", ".join(map(amount, sample.descending[:5].tolist()))
        facts = f"Their sum is {amount(total(sample))}, and the largest are {largest}."
        return as_html(heading, rows, self.how, facts, *(f.message for f in self.findings))


@dataclass(frozen=True)
class Options:
    """What a menu can offer for each argument, and in `guessed` the values in force.

    `labels` has the commonest labels of each column that could split the rows, and `head` the
    first cells of every column. `measures` are the columns that could be the one of values.
    """

    members: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    date_columns: tuple[str, ...] = ()
    flag_columns: tuple[str, ...] = ()
    count_columns: tuple[str, ...] = ()
    encodings: tuple[str, ...] = ()
    separators: tuple[str, ...] = ()
    guessed: dict[str, Any] = field(default_factory=dict)
    labels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    head: dict[str, list[str]] = field(default_factory=dict)
    measures: tuple[str, ...] = ()


Progress = Callable[[float], object]
