"""What a view asks of its groups, and the library's answers."""

import math

from evtcore import Sample, compare_tails, tail_trend
from evtcore.checks.order import clustered
from evtcore.comparison import FEWEST as FEWEST_TESTED
from evtcore.comparison import TailComparison, group_k, why_untested
from evtcore.dependence import refusal
from evtcore.estimators import CorrectedHill
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import ESTIMATORS
from evtcore.rho.functions import RHO_FUNCTIONS
from evtcore.simulation.stack import Estimator
from evtcore.trend import FEWEST, TailTrend
from tailpath.state.view import View
from tailpath.topics.compare.periods import broken_record, ratio_of
from tailpath.topics.compare.splits import chosen_split, split_of, why_no_split


def wants_dependence(view: View) -> bool:
    """As the user has chosen, or else whether any group's large values come in clusters."""
    if view.settings.dependent is None and chosen_split(view) in ("label", "columns"):
        samples = split_of(view).samples.values()
        return view.reuse("any clustered", lambda: any(map(clustered, samples)))
    return view.wants_dependence


def dependence_refused(view: View) -> str:
    """Why a dependence that was asked for is ignored, or ""."""
    samples = split_of(view).samples.values() if wants_dependence(view) else ()
    why = next(filter(None, map(refusal, samples)), "")
    return why and f"In one of the groups: {why} Until then, the values count as independent."


def share_of(view: View) -> float:
    """By default, about 4√n of a group of the mean size, but enough to test the largest two."""
    if view.settings.at_share:
        return view.settings.at_share
    rest = view.at_rest
    samples = [rest.sample] if why_no_split(rest) else split_of(rest).samples.values()
    n, positive = sum(map(len, samples)), sum(x.n_positive for x in samples)
    share = min(4 * math.sqrt(positive * len(samples)), positive / 4) / n
    testable = (FEWEST_TESTED + 0.5) / sorted(map(len, samples))[-2:][0]
    return max(round(max(share, min(testable, 0.6 * positive / n)), 3), 0.001)


def _compared(view: View, samples: dict[str, Sample]) -> TailComparison:
    paired, n = split_of(view).paired, sum(map(len, samples.values()))
    k = min(max(round(share_of(view) * n), 1), n - 1)
    dependent = wants_dependence(view) and not dependence_refused(view)
    return view.reuse(
        (*samples.values(), k),
        lambda: compare_tails(samples, k, paired=paired, dependent=dependent, level=view.level),
    )


def drawn(view: View) -> TailComparison:
    return _compared(view, split_of(view).samples)


def untested(view: View) -> dict[str, str]:
    """Why some of the groups that are drawn cannot be tested at this share."""
    every = drawn(view)
    return {
        str(label): why
        for label, x in every.samples.items()
        if (why := why_untested(x, group_k(every.k, every.n, x.n)))
    }


def tested(view: View) -> TailComparison:
    """Of the groups that can be tested, if two can."""
    faults = untested(view)
    samples = {x: sample for x, sample in split_of(view).samples.items() if x not in faults}
    return _compared(view, samples) if len(samples) > 1 else drawn(view)


def gamma_estimator(view: View) -> GammaEstimator:
    tuned = view.gamma_estimator(view.settings.path if view.settings.path in ESTIMATORS else "hill")
    # The sliders' k₁ belongs to the whole sample.
    is_foreign = isinstance(tuned, CorrectedHill) and view.settings.correction == "sliders"
    return view.ported(CorrectedHill() if is_foreign else tuned)


def estimator_of(view: View) -> Estimator:
    if view.settings.target != "rho":
        return gamma_estimator(view)
    name = view.settings.path
    return view.rho_function(name) if name in RHO_FUNCTIONS else view.rho_estimator


def is_broken(view: View) -> bool:
    """Whether a simulated sample is made to change at the break."""
    return ratio_of(view) != 1 and chosen_split(view) == "period"


def trend_of(view: View) -> TailTrend:
    """Clusters pass for change, so dependence is allowed for unless the user has said no."""
    sample = broken_record(view) if is_broken(view) else view.sample
    k = min(max(round(share_of(view) * sample.n), FEWEST), sample.n - 1)
    dependent = view.settings.dependent is not False
    return view.reuse(
        ("trend", sample, k), lambda: tail_trend(sample, k, dependent=dependent, level=view.level)
    )
