"""`MonteCarloTable.plot`."""

from functools import partial

from evtcore.checks.finding import counted
from evtcore.errors import InputError
from evtcore.plotting.league import MEASURES, Ranking, ranked_map, score_chart
from evtcore.plotting.results.figure import Captioned, Kinds
from evtcore.simulation.contest import BEST
from evtcore.simulation.study import SYMBOLS
from evtcore.simulation.table import MonteCarloTable

_READINGS = {
    "log_error": "0.1 is about 10% off, and 0.7 a factor of two. No estimate counts as 2.3.",
    "rmse": "Colours compare the estimators within a column. Undefined estimates are left out.",
    "undefined": "The share of samples that give no estimate.",
    "coverage": "The share of samples whose 95% interval holds the truth.",
}


def _title(what: str, table: MonteCarloTable) -> str:
    contest, sizes = table.contest, {cell.contest.n for cell in table.cells}
    target = f"the quantile at p = {contest.p:g}" if contest.p else SYMBOLS[contest.target]
    size = f" of n = {contest.n:,}" * (len(sizes) == 1)
    return f"{what} for {target}, in {counted(table.replications, 'sample')}{size}"


def _map(measure: str, table: MonteCarloTable) -> Captioned:
    ranking = Ranking.of(table)
    measure, k = measure or ranking.error, table.contest.k
    ways = {"best": "the best for each cell", "best_share": "the best share of n₊ for each row"}
    way = f"{k:g}·n₊" if isinstance(k, float) else ways.get(str(k), k)
    note = f"{_READINGS[measure]} k is {way}. {table.note}"
    return Captioned(ranked_map(ranking, measure), _title(MEASURES[measure], table), note)


def _by_share(table: MonteCarloTable) -> Captioned:
    contest, sizes = table.contest, {cell.contest.n for cell in table.cells}
    if contest.target != "rho" or contest.k not in BEST or len(sizes) > 1:
        raise InputError(
            'This chart needs every share of one size; run the table with target="rho", one n, '
            'and k="best" or "best_share".'
        )
    note = f"{_READINGS['log_error']} {table.note}"
    return Captioned(score_chart(Ranking.of(table)), _title("Mean log error", table), note)


TABLE: Kinds = {
    "error": partial(_map, ""),
    "undefined": partial(_map, "undefined"),
    "coverage": partial(_map, "coverage"),
    "share": _by_share,
}
