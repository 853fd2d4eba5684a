"""The league's maps, its chart against k/n₊ and its tables, and what a click on a map opens."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from evtcore import InputError, RhoEstimator
from evtcore.parents.base import Parent
from evtcore.plotting.league import Ranking, ranked_map, score_chart
from evtcore.plotting.theme import ACCENT, BEST, BLUE, GREEN, NEUTRAL, PINS, look
from evtcore.simulation.contest import k_at
from evtcore.simulation.search import RhoSearch
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.tables import Table
from tailpath.scenes.words import no_estimator
from tailpath.state.rho_settings import setting_free_aside, with_tuning
from tailpath.state.settings import VARIATIONS, Settings
from tailpath.state.view import View
from tailpath.topics.league.code import league_plot
from tailpath.topics.league.studies import AUTOMATIC, CONSTANT, PUBLISHED, League

_LOG_ERROR = "A log error of 0.1 is about 10% off, and 0.7 a factor of two."


def _score(value: float) -> str:
    return "…" if math.isnan(value) else f"{value:.2f}"


def _best_preset(ranking: Ranking) -> str:
    return next(label for label in ranking.rows if label in PUBLISHED and label != CONSTANT)


def _where(ranking: Ranking, label: str) -> str:
    share = ranking.rows[label][0].read("share")
    return "" if math.isnan(share) else f"k = {share:g}·n₊"


def _colours(league: League) -> dict[str, str]:
    view = league.view
    pins = dict(zip(map(RhoEstimator.of, view.pins), PINS, strict=False))
    colours = {_best_preset(league.ranking): BLUE, AUTOMATIC: GREEN, CONSTANT: NEUTRAL}
    colours |= {label: pins.get(estimator, ACCENT) for label, estimator in league.own.items()}
    colours |= {label: look(function)[0] for label, function in league.functions.items()}
    return colours | {league.searched: BEST}


def _readouts(league: League) -> list[Readout]:
    ranking, colours = league.ranking, _colours(league)
    scores, preset = ranking.scores(), _best_preset(ranking)
    leader = "not known yet" if math.isnan(scores[preset]) else preset
    tiles = [
        Readout("Best preset", _score(scores[preset]), leader, colours[preset]),
        Readout("Automatic", _score(scores[AUTOMATIC]), "built on such laws", GREEN),
        Readout(CONSTANT, _score(scores[CONSTANT]), "ignores the data", NEUTRAL),
    ]
    for where, verdict in zip(("its parents", "others"), league.verdicts, strict=False):
        found = verdict.scores()
        detail = f"best preset {_score(found[_best_preset(verdict)])}"
        tiles.append(Readout(f"Searched, on {where}", _score(found[league.searched]), detail, BEST))
    return tiles


def _own(league: League) -> list[str]:
    return [*league.own, *league.functions, league.searched]


def _progress(ranking: Ranking) -> str:
    return ranking.table.note or f"{ranking.table.replications:,} samples of each parent."


def log_errors(found: RhoSearch | None, view: View) -> Scene:
    league = League(view, found)
    return Scene(
        ranked_map(league.ranking, "log_error", _own(league)),
        f"{_progress(league.ranking)} {_LOG_ERROR} Each row is at its best k/n₊, and bold ones "
        "are yours. Click a cell to open it.",
        _readouts(league),
        no_estimator(view, "Scored instead:"),
        subject=(*league.field, len(league.ranking.rows)),
        code=partial(league_plot, league, "error"),
    )


def undefined(found: RhoSearch | None, view: View) -> Scene:
    league = League(view, found)
    return Scene(
        ranked_map(league.ranking, "undefined", _own(league)),
        f"{_progress(league.ranking)} The share of samples that give no estimate, at the same k as "
        "above. Each counts as a log error of 2.3, like an estimate that is ten times off.",
        subject=(*league.field, len(league.ranking.rows)),
        code=partial(league_plot, league, "undefined"),
    )


def against_share(found: RhoSearch | None, view: View) -> Scene:
    league = League(view, found)
    return Scene(
        score_chart(league.ranking, _colours(league)),
        f"{_progress(league.ranking)} The grey lines are the other presets. A dot marks the k/n₊ "
        "of the map, which is chosen with the true ρ in hand and so flatters its estimator.",
        code=partial(league_plot, league, "share"),
    )


def on_the_sliders(
    view: View, settings: Settings, estimator: RhoEstimator, share: float
) -> Settings:
    """With this estimator, read at this share of the sample that the settings name."""
    settings = with_tuning(setting_free_aside(settings, view.page_family), estimator)
    positive = replace(view, settings=settings).sample.n_positive
    return settings.but(k_rho=max(int(k_at(np.array([share]), positive)[0]), 1))


def _on_parent(settings: Settings, parent: Parent) -> Settings:
    values = {p.name: getattr(parent, p.name) for p in parent.parameters}
    return settings.leaving_sample().reset(VARIATIONS).but(parent=parent.name, **values)


def open_cell(
    found: RhoSearch | None, view: View, settings: Settings, x: float, y: float
) -> Settings:
    """In the column of means, the estimator opens on the current sample."""
    rows = list(League(view, found).ranking.rows.values())
    row = rows[min(max(round(y), 0), len(rows) - 1)]
    cell = row[min(max(round(x), 0), len(row) - 1)]
    if round(x) >= 0 or len(row) == 1:
        settings = _on_parent(settings, cell.contest.parent)
    entrant = cell.contest.entrant(cell.estimator)
    if not isinstance(entrant, RhoEstimator):
        return settings
    if not cell.replications:
        raise InputError("This cell has no result yet; click it once it has a number.")
    return on_the_sliders(view, settings, entrant, cell.read("share"))


def _compact(name: str) -> str:
    """A parent's name that breaks only between its parameters."""
    return name.replace(" = ", "=").replace(",", "")


def league_table(league: League) -> Table:
    ranking = league.ranking
    measures = ("log_error", "log_error_se", "undefined", "share")
    errors, noise, gaps, shares = map(ranking.values, measures)

    def cell(value: float, spec: str) -> str:
        return "" if math.isnan(value) else format(value, spec)

    rows = [
        [
            label,
            cell(shares[place, 0], "g"),
            *(cell(value, ".2f") for value in (errors[place].mean(), *errors[place])),
            cell(100 * gaps[place].mean(), ".1f"),
        ]
        for place, label in enumerate(ranking.rows)
    ]
    largest = np.fmax.reduce(noise, axis=None)
    caption = (
        f"Mean of |ln(ρ̂/ρ)|, at most ln 10, over {league.replications:,} samples of "
        f"n = {league.view.n:,} from each parent, with seed {league.view.seed}."
        + f" No Monte Carlo standard error is above {largest:.2g}."
        * math.isfinite(largest)
    )
    header = ["Estimator", "k/n₊", "Mean", *map(_compact, league.field), "% undefined"]
    return Table("Log errors", header, rows, caption).noting(ranking.table.note)


def search_table(league: League) -> Table:
    """The searched estimator beside the best preset, on its own parents and on others."""
    assert league.found
    search, rows = league.found.search, []
    for where, verdict in zip(("Its own", "Others"), league.verdicts, strict=False):
        scores, preset = verdict.scores(), _best_preset(verdict)
        own, best = scores[league.searched], scores[preset]
        numbers = map(_score, (own, best, own / best if best else math.nan, scores[CONSTANT]))
        rows.append([where, *numbers, f"{preset}, {_where(verdict, preset)}"])
    own_parents, *others = (", ".join(map(_compact, dict(trial))) for trial in league.trials)
    caption = (
        f"Mean log errors on fresh samples of n = {search.sizes[0]:,}. The searched estimator is "
        f"read at k = {league.found.share:g}·n₊. Its own parents: {own_parents}. "
        f"The others: {others[0] or 'none'}."
    )
    header = ["Parents", "Searched", "Best preset", "Ratio", CONSTANT, "Which preset"]
    table = Table("How much of the gain carries over?", header, rows, caption)
    return table.noting(league.found.note, *(verdict.table.note for verdict in league.verdicts))
