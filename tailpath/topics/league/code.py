"""The code behind the league's charts. It runs the table to its end."""

from evtcore.own import OwnFunction
from evtcore.rho.presets import preset_name
from evtcore.rho.tuning import Tuning
from evtcore.simulation.contest import Constant, Entrant
from tailpath.scenes.code import Code, Lines, as_code, call, with_imports
from tailpath.topics.league.studies import League


def _given(entrant: Entrant) -> object:
    if isinstance(entrant, Tuning):
        return preset_name(entrant) or entrant
    if isinstance(entrant, OwnFunction):
        return entrant
    return entrant.value if isinstance(entrant, Constant) else entrant.label


def table_lines(league: League) -> Lines:
    entrants = {label: _given(e) for group in league.groups for label, e in group.items()}
    yield f"parents = {as_code(league.field)}"
    if found := league.found:
        search = found.search
        options = {"family": search.family, "seed": search.seed}
        yield f"# {league.searched} came from evt.search_rho" + as_code(
            call("", Code("its_parents"), search.sizes[0], **options)
        )
    yield f"estimators = {as_code(entrants)}"
    yield call(
        "table = evt.monte_carlo_table",
        Code("parents"),
        league.view.n,
        estimators=Code("estimators"),
        target="rho",
        k="best_share",
        replications=league.replications,
        seed=league.view.seed,
    )


def league_plot(league: League, kind: str) -> Lines:
    yield from table_lines(league)
    yield "print(table.to_frame().groupby('estimator').log_error.mean().sort_values())"
    yield call("figure = table.plot", kind)


def to_file(league: League) -> str:
    """A whole script for a league that is too large for the page."""
    saving = "table.to_frame().to_csv('league.csv', index=False)\ntable.plot().show()"
    return with_imports([*table_lines(league), saving])
