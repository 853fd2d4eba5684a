"""The studies that a view asks for."""

from dataclasses import dataclass, replace

import numpy as np

from evtcore import InputError, RhoEstimator
from evtcore.arrays import Ints
from evtcore.estimators import CorrectedHill, Hill
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.own import OwnGamma
from evtcore.k_grid import KGrid, spread
from evtcore.limits import MAX_PAGE_STUDY_VALUES
from evtcore.own import OwnFunction
from evtcore.parents import Burr, Frechet, Student
from evtcore.parents.base import Parent
from evtcore.rho.tuning import Tuning
from evtcore.simulation.result import MonteCarloResult
from evtcore.simulation.run import Tally
from evtcore.simulation.stack import Estimator
from evtcore.simulation.study import Study
from evtcore.simulation.theory import positive_size
from tailpath.state.rho_settings import COMPARED_DELTAS, compared, names
from tailpath.state.view import View

SHARES = np.arange(5, 100) / 100
WHAT_IF_RHOS = (-0.25, -0.5, -1.0, -2.0)

# Unless the user says otherwise, a study draws no more values than this.
_USUAL_VALUES = 100_000_000
_PREVIEW_VALUES = 200_000


def replications(view: View) -> int:
    return view.settings.replications or min(1_000, _USUAL_VALUES // view.n)


def most_replications(view: View) -> int:
    return MAX_PAGE_STUDY_VALUES // view.n


def failures(view: View) -> dict[str, str]:
    """By name, what goes wrong in each of a plugin's chosen functions on one simulated sample."""
    found, of_rho = {}, view.settings.target == "rho"
    own = [e.plain.own for e in view.estimators if isinstance(e.plain, OwnGamma)]
    for function in view.rho_functions if of_rho else own:
        ks, sample = KGrid(spread(1, view.n - 1, 16)), view.at_rest.simulation.sample
        function.estimates(sample, ks)
        if why := function.failure(sample) if of_rho else OwnGamma(function).note(sample):
            found[function.name] = f"{why} It is left out."
    return found


def _estimators(view: View) -> dict[str, Estimator]:
    """A function that fails later halts the study with its message, and the blocks so far stay."""
    found: dict[str, Estimator] = {}
    chosen: list[GammaEstimator | OwnFunction]
    if view.settings.target == "rho":
        current = Tuning.of(view.rho_estimator)
        group = names((*(view.pins or compared(current)), current))
        found |= {name: RhoEstimator.of(tuning) for tuning, name in group.items()}
        chosen = [replace(function, forgiving=False) for function in view.rho_functions]
    else:
        chosen = [view.ported(_for_study(estimator.plain)) for estimator in view.estimators]
    failed = failures(view)
    for each in (each for each in chosen if each.name not in failed):
        found[each.title + f" ({each.name})" * (each.title in found)] = each
    return found or {Hill.title: Hill()}


def _for_study(estimator: GammaEstimator) -> GammaEstimator:
    if isinstance(estimator, OwnGamma):
        return OwnGamma(replace(estimator.own, forgiving=False))
    # k₁ belongs to the current sample; each replication takes its own default.
    return replace(estimator, k_rho=None) if isinstance(estimator, CorrectedHill) else estimator


def k_count(target: str) -> int:
    return 240 if target == "rho" else 1_000


def with_coverage(view: View) -> bool:
    return view.settings.intervals and view.settings.target != "rho"


def main_study(view: View) -> Study:
    k = spread(1, view.n - 1, k_count(view.settings.target))
    return Study.checked(
        view.parent,
        view.n,
        _estimators(view),
        replications(view),
        view.seed,
        view.settings.target,
        k,
        level=view.level if with_coverage(view) else None,
        dependent=with_coverage(view) and bool(view.settings.dependent),
    )


@dataclass(frozen=True)
class Scan:
    """A study of one set of statistics at many δ, and at each of SHARES of `size` values."""

    study: Study
    size: int
    delta: tuple[float, ...]  # the whole grid, with any δ that has no estimator


def ks_of_shares(size: int) -> Ints:
    return np.clip(np.rint(SHARES * size), 1, max(size - 1, 1)).astype(np.int64)


def share_index(share: float) -> int:
    return int(abs(SHARES - share).argmin())


def _scan(view: View, parent: Parent, n: int, count: int) -> Scan:
    """Like the study itself, it stays as it is while δ is dragged."""
    statistics, last = Tuning.of(view.rho_estimator), view.at_rest.last_delta
    steep = (1.35, 1.45, 1.8) if statistics.family == "spacings" else ()
    grid = np.union1d(np.linspace(0, last, 16 if last < 2 else 17), (*COMPARED_DELTAS, *steep))
    grid = np.unique(grid[grid <= last].round(2))
    if not statistics.usable(grid).any():
        grid = np.union1d(grid, [statistics.delta])
    named = {
        repr(delta): RhoEstimator.of(statistics.with_delta(delta))
        for delta in grid[statistics.usable(grid)].tolist()
    }
    size = positive_size(parent, n)
    study = Study.checked(parent, n, named, count, view.seed, "rho", ks_of_shares(size))
    return Scan(study, size, tuple(grid.tolist()))


def main_scan(view: View) -> Scan:
    key = ("scan", Tuning.of(view.rho_estimator).with_delta(0), view.parent)
    return view.reuse(key, lambda: _scan(view, view.parent, view.n, replications(view)))


def monte_carlo_studies(view: View) -> list[Study]:
    if replications(view) > most_replications(view):
        return []
    return [main_study(view), *([main_scan(view).study] if view.settings.target == "rho" else [])]


def what_if_scans(view: View) -> list[Scan]:
    """Each has as many positive values as the sample. None follows a slider until its release."""
    rest = view.at_rest

    def plan(family: str) -> list[Scan]:
        choices: dict[str, list[Parent]] = {
            "burr": [Burr(rho=rho) for rho in WHAT_IF_RHOS],
            "student": [Student(nu=-2 / rho) for rho in WHAT_IF_RHOS],
            "frechet": [Frechet()],
            "simulated": [rest.parent],
        }
        parents, size = choices[family], rest.sample.n_positive
        count = min(400, max(_USUAL_VALUES // size, 20))
        return [_scan(rest, parent, round(size / parent.sf(0)), count) for parent in parents]

    family = rest.settings.what_if
    return rest.reuse("what if", lambda: plan(family)) if family else []


def what_if_studies(view: View) -> list[Study]:
    return [scan.study for scan in what_if_scans(view)]


def result_of(view: View, study: Study) -> MonteCarloResult:
    """What a study has found; for a frame of a drag, what its first few replications find."""
    if study in view.results:
        return view.results[study]
    if view.before_drag and study.n > _PREVIEW_VALUES:
        raise InputError("This study is too large to follow a slider.")
    tally = Tally(study)
    for _ in tally.advance(None, blocks=2 if 32 * study.n <= _PREVIEW_VALUES else 1):
        pass
    return tally.result()
