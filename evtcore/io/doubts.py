"""Findings on which columns and rows were read, each with the readings that would settle it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from evtcore.arrays import Floats
from evtcore.checks.finding import Finding
from evtcore.errors import quoted
from evtcore.io.cells import counted
from evtcore.io.dates import Dates, date_columns
from evtcore.io.pooled import pooled_by
from evtcore.io.reading import Offer
from evtcore.io.repeats import repeated_rows
from evtcore.io.request import Request, listed
from evtcore.io.scan import Scan
from evtcore.io.source import Ints
from evtcore.io.spread import Spread
from evtcore.io.table import Table

_MOST_OFFERS = 6


def some(names: list[str], most: int = 8) -> str:
    """Names in a sentence, with the middle left out if they are many."""
    shown = list(map(quoted, names))
    return ", ".join(shown if len(names) <= most else [*shown[: most - 2], "…", shown[-1]])


@dataclass
class Doubts:
    findings: list[Finding] = field(default_factory=list)
    offers: dict[str, list[Offer]] = field(default_factory=dict)

    def add(self, code: str, title: str, message: str, offers: Iterable[Offer] = ()) -> None:
        self.findings.append(Finding(code, message, title))
        if offered := list(offers)[:_MOST_OFFERS]:
            self.offers[code] = offered

    def on_columns(
        self, table: Table, request: Request, used: dict[str, Any], spread: Spread | None
    ) -> bool:
        """Say that a series is spread over columns, or else name the rivals of a guess."""
        names = listed(used["column"])
        taken = [*names, used["by"], used["counts"], used["censored"], *(used["where"] or ())]
        taken += [*table.dates, *date_columns(table, request)]
        rivals = (
            []
            if request.column
            else [x for x in table.candidates(taken[len(names) :]) if x not in taken]
        )
        offers = [Offer(f"Use {quoted(name)}", {"column": name}) for name in rivals]
        if spread:
            series = list(spread.steps)
            seen = f"The columns {some(series, 4)} look like the {spread.unit} of one series"
            if len(names) > 1 and not request.column:
                apart = f" Not among the values: {some(rivals)}." if rivals else ""
                self.add(
                    "spread_columns",
                    f"{spread.unit} read as one series",
                    f"{seen}, and were read as one, row by row.{apart} "
                    "If you want one column only, choose it.",
                    offers,
                )
                return False
            if not request.column or (spread.is_sure and len(names) == 1 and names[0] in series):
                self.add(
                    "spread_columns",
                    f"{spread.unit} in columns",
                    f"{seen}, but only {quoted(names[0])} was read. "
                    "If they are one series, read them together.",
                    [Offer("Read them as one series", {"column": series})],
                )
        if rivals:
            self.add(
                "column_guessed",
                "column guessed",
                f"The column {quoted(names[0])} was read as the likeliest, but the measure could "
                f"also be {some(rivals)}. Every answer is about the column that was read, so "
                "choose the one that you mean.",
                offers,
            )
        return bool(rivals)

    def on_rows(
        self,
        table: Table,
        request: Request,
        used: dict[str, Any],
        scan: Scan,
        rows: Ints,
        values: Floats,
        dates: Dates | None,
    ) -> None:
        """Look for several series, and for copies, among `rows` with these values and dates."""
        where, names = used["where"] or {}, listed(used["column"])
        settled = [*where, *filter(None, [used["by"]])]
        taken = {
            *names,
            *table.dates,
            *date_columns(table, request),
            used["counts"],
            used["censored"],
        }
        others = [name for name in scan.cells if name not in taken]
        labels = [x for x in table.labels if x in others and x not in settled]
        if pooled := pooled_by(scan, rows, values, dates, labels[:12], settled):
            name, found, evidence = pooled
            self.add(
                "pooled_groups",
                "several series pooled",
                f"{evidence} in the column {quoted(name)} ({some(found)}), so the values seem to "
                "be several series. Pooled, they make a tail that belongs to none of them, and "
                "too many values a year. Choose one label, or split the rows by that column.",
                (Offer(f"Only {quoted(x)}", {"where": where | {name: x}}) for x in found if x),
            )
        ids = [
            name
            for name in others
            if name not in table.labels and (name not in table.numeric or name in table.counts)
        ]
        if not request.distinct and (copies := repeated_rows(scan, rows, values, dates, ids[:5])):
            self.add(
                copies.code,
                copies.title,
                copies.message,
                [Offer("Count each once", {"distinct": True})],
            )

    def small_groups(self, labels: list[str]) -> None:
        if labels:
            self.add(
                "small_groups",
                f"{counted(len(labels), 'group')} too small",
                f"A sample needs two values, so there is no group for {some(labels, 20)}. Their "
                "values are still in the sample of all rows.",
            )

    def mixed_units(self, are_mixed: bool) -> None:
        if are_mixed:
            self.add(
                "mixed_units",
                "mixed units",
                "The column mixes currencies, or percentages with plain numbers, and was read as "
                "it stands. Values in different units make a tail that belongs to neither. Convert "
                "them to one unit.",
            )
