"""Findings on which columns and rows were read, each with the readings that would settle it."""

from collections.abc import Iterator
from typing import Any

from evtcore.errors import quoted
from evtcore.io.cells import counted
from evtcore.io.reading import Doubt
from evtcore.io.spread import Spread

MIXED_UNITS = Doubt(
    "mixed_units",
    "mixed units",
    "The column mixes currencies, or percentages with plain numbers, and was read as it stands. "
    "Values in different units make a tail that belongs to neither. Convert them to one unit.",
)


def some(names: list[str], most: int = 8) -> str:
    """Names in a sentence, with the middle left out if they are many."""
    shown = list(map(quoted, names))
    return ", ".join(shown if len(names) <= most else [*shown[: most - 2], "…", shown[-1]])


def guessed(read: str, rivals: dict[str, dict[str, Any]]) -> Doubt:
    """`rivals` has the arguments that read each other column, or sheet."""
    message = (
        f"The column {quoted(read)} was read as the likeliest, but the measure could also be "
        f"{some([*rivals])}. Every answer is about what was read, so choose the one that you mean."
    )
    offers = {f"Use {quoted(name)}": arguments for name, arguments in rivals.items()}
    return Doubt("column_guessed", "column guessed", message, offers)


def spread_over(spread: Spread, names: list[str], is_asked: bool) -> Iterator[Doubt]:
    series, title = list(spread.steps), f"{spread.unit} in columns"
    seen = f"The columns {some(series, 4)} look like the {spread.unit} of one series"
    if names[1:] and not is_asked:
        cure = "and were read as one, row by row. If you want one column only, choose it."
        yield Doubt("spread_columns", title, f"{seen}, {cure}")
    elif not is_asked or (spread.is_sure and not names[1:] and names[0] in series):
        cure = f"but only {quoted(names[0])} was read. If they are one series, read them together."
        offers = {"Read them as one series": {"column": series}}
        yield Doubt("spread_columns", title, f"{seen}, {cure}", offers)


def pooled(name: str, labels: list[str], evidence: str, where: dict[str, Any]) -> Doubt:
    message = (
        f"{evidence} for each label in the column {quoted(name)} ({some(labels)}), so the values "
        "seem to be several series. Pooled, they make a tail that belongs to none of them, and "
        "too many values a year. Choose one label, or split the rows by that column."
    )
    offers = {f"Only {quoted(x)}": {"where": where | {name: x}} for x in labels[:6] if x}
    return Doubt("pooled_groups", "several series pooled", message, offers)


def repeated(count: str, first_row: int) -> Doubt:
    message = (
        f"The table has {count} that an earlier one equals in every cell; the first is row "
        f"{first_row:,}. That happens when downloads overlap or a file is appended twice. Copies "
        "inflate n and the rate of large values. Unless they are separate events, count each once."
    )
    return Doubt("repeated_rows", "repeated rows", message, {"Count each once": {"distinct": True}})


def table_below(header: int, count: int, keep: tuple[str | int, ...]) -> Doubt:
    message = (
        f"Another table has its header in row {header:,}. Only the first table was read, and the "
        f"{counted(count, 'row')} below it left out. You can read the other one instead, or both."
    )
    both: dict[str, Any] = {"keep": (*keep, "second_table")}
    offers = {"Read the second": {"header": header}, "Read both as one": both}
    return Doubt("skipped_cells", "a second table left out", message, offers)


def small_groups(labels: list[str]) -> Doubt:
    message = f"A sample needs two values, so there is no group for {some(labels, 20)}."
    return Doubt("small_groups", f"{counted(len(labels), 'group')} too small", message)
