"""Charts of a table of estimators against parents: ranked maps, and the score against k/n₊."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats
from evtcore.parameters import signed
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Heat
from evtcore.plotting.paths import marker
from evtcore.plotting.ranges import round_up
from evtcore.plotting.theme import NEUTRAL, PALE_DIVERGING, PALETTE
from evtcore.rho.functions import RHO_FUNCTIONS
from evtcore.rho.presets import PRESETS
from evtcore.simulation.contest import LEVEL, RHO_SHARES, Automatic, needs_k
from evtcore.simulation.table import Cell, MonteCarloTable

MEASURES = {
    "log_error": "Log error",
    "rmse": "RMSE",
    "undefined": "Share undefined",
    "coverage": "Coverage",
}


class Ranking(NamedTuple):
    """The cells of a table, with a row for each estimator from the best down."""

    table: MonteCarloTable
    rows: Mapping[str, list[Cell]]

    @classmethod
    def of(cls, table: MonteCarloTable) -> "Ranking":
        rows: dict[str, list[Cell]] = {}
        for cell in table.cells:
            rows.setdefault(cell.estimator, []).append(cell)
        listed = cls(table, rows)
        errors = listed.values(listed.error)
        scores = mean_of_rows(errors if listed.error == "log_error" else _behind(errors))
        order = np.argsort(scores, kind="stable")
        return cls(table, {name: rows[name] for name in np.array(list(rows), object)[order]})

    @property
    def error(self) -> str:
        """The measure that ranks."""
        return "log_error" if self.table.contest.target == "rho" else "rmse"

    def values(self, measure: str) -> Floats:
        return np.array([[cell.read(measure) for cell in row] for row in self.rows.values()])

    def scores(self) -> dict[str, float]:
        """Each estimator's mean log error, which is NaN until it has met every parent."""
        return dict(zip(self.rows, self.values("log_error").mean(axis=1).tolist(), strict=True))


def mean_of_rows(values: Floats) -> Floats:
    """Over the entries that exist."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=1) / (~np.isnan(values)).sum(axis=1)


def _behind(errors: Floats) -> Floats:
    """The logarithm of each error over the least of its column, which has no unit."""
    with np.errstate(all="ignore"):
        return np.log(errors / np.fmin.reduce(np.where(errors > 0, errors, np.nan)))


def estimator_title(cell: Cell) -> str:
    if cell.estimator in PRESETS:
        return PRESETS[cell.estimator].title
    if cell.estimator in RHO_FUNCTIONS:
        return RHO_FUNCTIONS[cell.estimator].title
    entrant = cell.contest.entrant(cell.estimator)
    if cell.estimator == getattr(entrant, "name", None):
        return str(getattr(entrant, "title", cell.estimator))
    return "Automatic" if cell.estimator == Automatic.label else cell.estimator


def _heading(cell: Cell, with_n: bool) -> str:
    """A parent's label in a few short lines."""
    lines = cell.parent.split(", ")
    if cell.parent == (parent := cell.contest.parent).label:
        lines = [parent.title, *parent.tuning.split(", ")]
    return "\n".join(filter(None, [*lines, f"n = {cell.contest.n:,}" * with_n]))


def _written(measure: str, value: float) -> str:
    if math.isnan(value):
        return ""
    return signed(value, {"log_error": ".2f", "rmse": ".3g"}.get(measure, ".0%"))


def _hint(cell: Cell, measure: str) -> str:
    lines = [estimator_title(cell), f"on {cell.parent}"]
    if not math.isnan(value := cell.read(measure)):
        noise = _written(measure, 2 * cell.read(f"{measure}_se"))
        lines.append(
            f"{MEASURES[measure]} {_written(measure, value)}" + f" ± {noise}" * bool(noise)
        )
    if math.isfinite(cell.read("k")):
        lines.append(f"k = {cell.read('k'):,.0f}, or {cell.read('share'):.3g}·n₊")
    if measure != "undefined" and cell.read("undefined") > 0:
        lines.append(f"No estimate in {100 * cell.read('undefined'):.3g}% of samples")
    return "\n".join([*lines, f"{cell.replications:,} samples"])


def _shades(measure: str, values: Floats) -> Floats:
    """From 0 for good to 1 for bad. The middle, which has no colour, is a factor of two."""
    if measure == "undefined":
        return 0.5 + np.sqrt(values) / 2
    if measure == "coverage":
        return (LEVEL - values) / 0.4
    return (values if measure == "log_error" else _behind(values)) / math.log(4)


def ranked_map(ranking: Ranking, measure: str, stressed: Collection[str] = ()) -> Chart:
    """Row y = 0 is the best estimator. Column x = 0 is the first parent, and −1 the mean."""
    rows, values = list(ranking.rows.values()), ranking.values(measure)
    with_n = len({cell.contest.n for cell in rows[0]}) > 1
    columns = {float(x): _heading(cell, with_n) for x, cell in enumerate(rows[0])}
    hints = [[_hint(cell, measure) for cell in row] for row in rows]
    if measure != "rmse" and len(columns) > 1:
        columns = {-1.0: "Mean", **columns}
        values = np.column_stack([values.mean(axis=1), values])
        hints = [
            [f"{estimator_title(row[0])}\nMean over all the parents", *words]
            for row, words in zip(rows, hints, strict=True)
        ]
    names = {float(y): estimator_title(row[0]) for y, row in enumerate(rows)}
    heat = Heat(MEASURES[measure], np.array([*columns]), np.array([*names]), values, (0, 1), ())
    heat = replace(
        heat,
        colours=PALE_DIVERGING,
        shades=_shades(measure, values).clip(0, 1),
        texts=[[_written(measure, value) for value in row] for row in values.tolist()],
        hints=hints,
        stressed=[y for y, name in enumerate(ranking.rows) if name in stressed],
    )
    across = Axis("Parent", (min(columns) - 0.5, max(columns) + 0.5), ticks=columns)
    down = Axis("Estimator", (len(rows) - 0.5, -0.5), ticks=names)
    divide = [Guide("x", -0.5)] * (-1 in columns)
    return Chart(across, [down], guides=divide, heat=heat).noting(ranking.table.note)


def score_chart(ranking: Ranking, colours: Mapping[str, str] | None = None) -> Chart:
    """The mean log error against k/n₊. Estimators without a colour stay in the background."""
    if colours is None:
        colours = dict(zip(ranking.rows, PALETTE, strict=False))
    curves, least = [], []
    for place, (label, row) in enumerate(ranking.rows.items()):
        if not all(cell.replications for cell in row):
            continue
        y = np.mean([cell.errors.log_error for cell in row], axis=0)
        name, key = estimator_title(row[0]), f"score{place}"
        line = Curve(key, name, RHO_SHARES, y, colours.get(label, NEUTRAL), width=2.2)
        least.append(y.min())
        if not needs_k(row[0].contest.entrant(label)):
            curves.append(replace(line, dash="dash", width=1.6))
            continue
        dot = marker(f"{key}-best", name, RHO_SHARES[y.argmin()], y.min(), line.colour)
        both = [line, replace(dot, marks="best k/n₊")]
        if label in colours:
            curves += both
        else:
            curves[:0] = [replace(c, width=1, opacity=0.4, legend=False) for c in both]
    top = min(round_up(1.5 * max(least, default=1)), 2.4)
    across = Axis("Share of the positive values, k/n₊", (0, 1.005))
    return Chart(across, [Axis("Mean log error", (0, top))], curves).noting(ranking.table.note)
