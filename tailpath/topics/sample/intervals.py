"""The intervals of repeated samples at one k, and how many of them hold the true γ."""

import math

import numpy as np

from evtcore import Sample, gamma_path
from evtcore.arrays import Floats
from evtcore.dependence import refusal
from evtcore.estimators import CorrectedHill
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import ESTIMATORS
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.theme import BLUE, NEUTRAL, VERMILION
from tailpath.scenes.code import SAMPLE, Lines, as_code, call
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import sentences
from tailpath.state.view import View

_MOST_SAMPLES = 60
_MOST_VALUES = 3_000_000


def repeated_estimator(view: View) -> GammaEstimator:
    """The estimator of γ that is repeated. An estimator of ρ has no interval, so Hill stands in."""
    choice = view.settings.sheaf if view.settings.sheaf in ESTIMATORS else "hill"
    # The sliders' k₁ belongs to the current sample, which need not be this one.
    tuned = CorrectedHill() if choice == CorrectedHill.name else view.gamma_estimator(choice)
    return view.ported(tuned)


def interval_k(view: View) -> int:
    chosen = view.settings.k
    return chosen if chosen and chosen < view.n else min(math.isqrt(4 * view.n), view.n - 1)


def _span(ends: Floats, truth: float) -> tuple[float, float]:
    """Nearly all the ends, and the truth."""
    ends = ends[np.isfinite(ends)]
    low, high = np.quantile(ends, [0.01, 0.99]) if ends.size else (0, 1)
    low, high = np.fmin(low, truth), np.fmax(high, truth)
    margin = 0.1 * (high - low) or 0.1
    return float(low - margin), float(high + margin)


def intervals(view: View) -> Scene:
    parent, estimator, k = view.parent, repeated_estimator(view), interval_k(view)
    own, truth = view.simulation.sample, parent.gamma
    count = min(_MOST_SAMPLES, max(_MOST_VALUES // view.n, 2))
    refused = refusal(own) if view.settings.dependent else ""
    dependent = bool(view.settings.dependent) and not refused

    def interval(sample: Sample) -> Floats:
        if dependent and refusal(sample):  # a short series with a long memory may be sorted
            return np.full(3, np.nan)
        path = gamma_path(sample, estimator, k=k, level=view.level, dependent=dependent)
        return np.r_[path.estimate, path.lower, path.upper]

    seeds, number = range(view.seed, view.seed + count), np.arange(1.0, count + 1)
    estimate, lower, upper = own.memo.get(
        ("intervals", estimator, k, view.level, dependent),
        lambda: np.array([interval(parent.sample(view.n, seed)) for seed in seeds]).T,
    )
    holds, misses = (lower <= truth) & (truth <= upper), (truth < lower) | (upper < truth)
    kinds = {"Holds γ": (holds, BLUE), "Misses γ": (misses, VERMILION)}
    if math.isnan(truth):
        kinds = {"Interval": (np.isfinite(lower), BLUE)}
    curves = []
    for place, (name, (kept, colour)) in enumerate(kinds.items()):
        bars = np.c_[lower, upper, np.full(count, np.nan)]
        y = np.where(kept[:, None], bars, np.nan).ravel()
        curves.append(Curve(f"bars{place}", name, number.repeat(3), y, colour, hover=False))
    curves.append(Curve("estimates", "Estimate", number, estimate, NEUTRAL, style="dots"))
    chart = Chart(
        Axis("Sample", (0, count + 1)),
        [Axis(f"Estimate of γ at k = {k:,}", _span(np.r_[lower, estimate, upper], truth))],
        curves,
        [Guide("y", truth, "true γ", dash="dash")] * math.isfinite(truth),
    )

    def code() -> Lines:
        options = {"k": k, "level": view.level, "dependent": dependent or None}
        yield f"parent = {as_code(parent)}"
        yield f"samples = (parent.sample({view.n:_}, seed) for seed in {seeds})"
        one = call("evt.gamma_path", SAMPLE, estimator, **options)
        yield f"paths = [{one} for sample in samples]"
        yield """
            estimate, lower, upper = np.hstack([[p.estimate, p.lower, p.upper] for p in paths])
            x, holds = np.arange(len(paths)) + 1, (lower <= parent.gamma) & (parent.gamma <= upper)
            for name, kept in {'Holds γ': holds, 'Does not': ~holds}.items():
                y = np.c_[lower, upper, lower * np.nan][kept].ravel()
                figure.add_scatter(x=x[kept].repeat(3), y=y, name=name, mode='lines')
            figure.add_scatter(x=x, y=estimate, name='Estimate', mode='markers')
            print(holds.sum(), 'of', np.sum(lower <= upper), 'hold', parent.gamma)
            """
        yield "figure.add_hline(parent.gamma, line_dash='dash')" * math.isfinite(truth)

    made = int(np.sum(lower <= upper))
    held = f"{holds.sum()} of {made}" if made and math.isfinite(truth) else "none"
    allowing = "allowing for dependence" if dependent else "for independent values"
    return Scene(
        chart,
        f"Each bar is one sample's {100 * view.level:g}% interval, {allowing}. Bias moves all the "
        "bars to one side.",
        [
            Readout(
                "Hold the true γ", held, f"about {view.level * made:.0f} should" * (held != "none")
            ),
            Readout("Estimator", estimator.label, f"on seeds {seeds[0]} to {seeds[-1]}"),
        ],
        sentences(
            f"{count - made} of {count} samples have no interval at this k." * (made < count),
            "This parent's γ is not known, so no interval can be judged." * math.isnan(truth),
            refused and f"{refused} Until then, intervals take the values as independent.",
        ),
        code=code,
    )
