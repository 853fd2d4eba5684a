"""Who meets whom in the league that a view asks for."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from evtcore import RhoEstimator
from evtcore.cache import lazy
from evtcore.limits import MAX_PAGE_PARENTS, MAX_PAGE_STUDY_VALUES
from evtcore.own import OwnFunction
from evtcore.parameters import signed
from evtcore.parents import Burr, GeneralizedPareto, Hall, Student
from evtcore.parents.base import Parent
from evtcore.plotting.league import Ranking
from evtcore.rho.presets import PRESETS, preset_name
from evtcore.simulation.contest import Automatic, Constant, Contest, ContestTally, Entrant
from evtcore.simulation.field import lacks_truth
from evtcore.simulation.search import RhoSearch
from evtcore.simulation.table import MonteCarloTable
from tailpath.state.fields import USUAL_FIELD, Field
from tailpath.state.view import View

Entrants = Mapping[str, Entrant]

AUTOMATIC, CONSTANT, SEARCHED = "Automatic (fit_rho)", "Always −1", "Searched"
PUBLISHED: Entrants = {
    **{preset.title: RhoEstimator.of(preset.tuning) for preset in PRESETS.values()},
    CONSTANT: Constant(-1.0),
}
# On these a searched estimator shows how much of its gain carries over. No ready field has any.
OTHERS: Field = (
    Burr(rho=-3),
    Student(nu=1.5),
    GeneralizedPareto(gamma=0.3),
    Hall(rho=-0.3, beta=-0.6),
    Hall(rho=-0.6, beta=0.5),
    Hall(rho=-0.8, beta=3),
    Hall(rho=-1.2, beta=-0.9),
    Hall(rho=-2.5, beta=2),
)

_USUAL_REPLICATIONS, _FEWEST_REPLICATIONS = 200, 4
_USUAL_VALUES = 100_000_000


def names(parents: Iterable[Parent]) -> dict[str, Parent]:
    """A short name for each, with its ρ and whatever else it takes to tell them apart."""

    def name(parent: Parent, hidden: tuple[str, ...], spec: str) -> str:
        shown = {
            p.symbol: getattr(parent, p.name) for p in parent.parameters if p.name not in hidden
        }
        shown = ({} if lacks_truth(parent, "rho") else {"ρ": parent.rho}) | shown
        title = "GPD" if isinstance(parent, GeneralizedPareto) else parent.title.split("'")[0]
        return ", ".join([title, *(f"{s} = {signed(value, spec)}" for s, value in shown.items())])

    field = list(dict.fromkeys(parents))
    short = [
        name(parent, ("gamma", "sigma", "nu", "base", "power", "decay"), ".3g") for parent in field
    ]
    return {
        brief if short.count(brief) == 1 else name(parent, (), ""): parent
        for brief, parent in zip(short, field, strict=True)
    }


@dataclass(frozen=True, eq=False)
class League:
    """`found` is the result of the tab's search, once that has ended or was stopped."""

    view: View
    found: RhoSearch | None = None

    @property
    def listed(self) -> Field:
        return tuple(dict.fromkeys(self.view.settings.parents or USUAL_FIELD))

    @lazy
    def field(self) -> dict[str, Parent]:
        """Those of the listed parents that have a ρ."""
        return {name: p for name, p in names(self.listed).items() if not lacks_truth(p, "rho")}

    @property
    def replications(self) -> int:
        affordable = _USUAL_VALUES // (self.view.n * len(self.listed))
        usual = min(max(affordable, _FEWEST_REPLICATIONS), _USUAL_REPLICATIONS)
        return self.view.settings.replications or usual

    @property
    def most_replications(self) -> int:
        """What the page's limit allows, or 0 if there are too many parents for any."""
        if len(self.field) > MAX_PAGE_PARENTS:
            return 0
        return MAX_PAGE_STUDY_VALUES // max(sum(c.cost for c in self.contests), 1)

    @property
    def too_large(self) -> bool:
        return self.replications > self.most_replications

    @lazy
    def own(self) -> dict[str, RhoEstimator]:
        """The sliders' estimator and the pins. One that is a preset has the preset's name."""
        own: dict[str, RhoEstimator] = {}
        for tuning, name in self.view.pin_names.items():
            estimator = RhoEstimator.of(tuning)
            kind = "Sliders" if estimator == self.view.rho_estimator else "Pin"
            # A whole label is too long for the edge of the map.
            brief = name if len(name) < 24 else f"no. {len(own) + 1}"
            label = "Your sliders" if kind == "Sliders" else f"Pin, {brief}"
            own[estimator.label if preset_name(estimator) else label] = estimator
        return own

    @lazy
    def functions(self) -> dict[str, OwnFunction]:
        """The chosen estimators outside the two families, by labels that no other row has."""
        taken = {*PUBLISHED, *self.own, AUTOMATIC, SEARCHED}
        found: dict[str, OwnFunction] = {}
        for function in self.view.rho_functions:
            label = function.title + f" ({function.name})" * (function.title in {*taken, *found})
            found[label] = replace(function, forgiving=False)
        return found

    @lazy
    def groups(self) -> list[Entrants]:
        """Each group runs apart, so that a new pin or a search leaves the others as they are."""
        groups: list[Entrants] = [
            PUBLISHED,
            {label: e for label, e in self.own.items() if label not in PUBLISHED},
            *({label: function} for label, function in self.functions.items()),
            {self.searched: self.found.estimator} if self.found else {},
            {AUTOMATIC: Automatic()},
        ]
        return [group for group in groups if group]

    @property
    def searched(self) -> str:
        return SEARCHED + " (partial)" * bool(self.found and self.found.partial)

    def _contest(self, parent: Parent, n: int, group: Entrants) -> Contest:
        plan = self.replications, self.view.seed, "rho", None
        return Contest(parent, n, *plan, tuple(group), tuple(group.values()), "best_share")

    def _meetings(
        self, field: Mapping[str, Parent], n: int, groups: Iterable[Entrants]
    ) -> list[tuple[str, Contest]]:
        return [(name, self._contest(p, n, group)) for group in groups for name, p in field.items()]

    def _ranking(self, meetings: list[tuple[str, Contest]]) -> Ranking:
        results = self.view.results
        standings = ((name, results.get(c) or ContestTally(c).result()) for name, c in meetings)
        return Ranking.of(MonteCarloTable(tuple(standings)))

    @lazy
    def contests(self) -> list[Contest]:
        return [contest for _, contest in self._meetings(self.field, self.view.n, self.groups)]

    @lazy
    def ranking(self) -> Ranking:
        meetings = self._meetings(self.field, self.view.n, self.groups)
        return self.view.reuse(tuple(meetings), lambda: self._ranking(meetings))

    @lazy
    def trials(self) -> list[list[tuple[str, Contest]]]:
        """The searched estimator at its own k/n₊ and the presets: on its parents, and on others."""
        if not self.found:
            return []
        search, searched = self.found.search, {self.searched: self.found.estimator}
        n, trials = search.sizes[0], []
        # The search may have had a larger n than the league has now.
        count = int(np.clip(_USUAL_VALUES // (n * len(OTHERS)), 2, self.replications))
        for parents in (search.parents, [p for p in OTHERS if p not in search.parents]):
            published = self._meetings(names(parents), n, [PUBLISHED])
            own = self._meetings(names(parents), n, [searched])
            fixed = [(name, replace(c, k=self.found.share)) for name, c in own]
            trials.append([(name, replace(c, replications=count)) for name, c in published + fixed])
        return trials

    @lazy
    def verdicts(self) -> list[Ranking]:
        return [self._ranking(trial) for trial in self.trials if trial]


def league_studies(found: RhoSearch | None, view: View) -> list[Contest]:
    league = League(view, found)
    if league.too_large or not league.field:
        return []
    return [*league.contests, *(contest for trial in league.trials for _, contest in trial)]
