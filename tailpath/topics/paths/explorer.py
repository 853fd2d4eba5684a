"""The scenes of the first page: the data with their power law, and the paths of γ, C and ρ."""

from dataclasses import replace
from functools import partial

from evtcore.estimators import CorrectedHill, Excesses, Hill, Spacings
from evtcore.plotting.paths import Line, path_chart
from evtcore.plotting.tails import survival_chart
from evtcore.plotting.theme import look
from tailpath.scenes.code import paths, sample_plot
from tailpath.scenes.scene import Scene
from tailpath.scenes.words import missing, no_estimator, readout, sentences
from tailpath.state.view import View
from tailpath.topics.laws.scenes import count_note
from tailpath.topics.paths.scenes import PATHS, about_bands, at_k, ignored_flags, line_of
from tailpath.topics.rho.answer import own_reading, with_answer

# Where a bare address puts the sliders. From here each of the four moves the curves plainly.
OPENING = {"family": "excesses", "tau": 1.1, "theta": 1.2, "alpha": 1.5, "delta": 0.0}
# Fewer than on the pages of one panel, as a drag moves nine curves here.
_EXPLORER_POINTS = 440


def explorer(view: View) -> Scene:
    sample, estimator = view.sample, view.rho_estimator
    axis = view.k_axis("paths")
    k = view.ks(axis, _EXPLORER_POINTS)
    tau = estimator.tau[0]
    kernel = Excesses(tau, estimator.alpha[0]) if estimator.alpha else Spacings(tau)
    corrected = CorrectedHill(estimator, view.k_rho)
    rho = view.path("rho", estimator, view.k_rho)
    # At τ = α = 1 the first statistic is Hill's estimator itself.
    plain = [Hill()] if kernel in (Excesses(1, 1), Spacings(1)) else [Hill(), kernel]
    behind = [line_of(view, t, e, k, lead=False) for t in PATHS for e in plain]
    ahead = [line_of(view, target, corrected, k) for target in PATHS]
    lines = [
        *behind,
        *ahead,
        Line(view.path("rho", estimator, k), "rho", "This estimator of ρ", rho),
    ]
    marks = [axis.mark(view.k, "k"), axis.mark(view.k_rho, "k₁", dotted=True)]
    gamma, scale = (at_k(view, line.path.target, corrected, line.path) for line in ahead)
    note = corrected.note(sample)
    how = "not corrected" if note else "corrected"
    readouts = [
        readout(f"γ, {how}", gamma, look(corrected)[0], digits=3),
        readout(f"C, {how}", scale, look(corrected)[0], digits=3),
    ]
    chart = path_chart(axis, lines, marks, view.source.parent)
    # The sliders act on ρ, so its panel is the tallest.
    panels = [replace(y, share=share) for y, share in zip(chart.panels, (1, 0.7, 1.4), strict=True)]
    answer = with_answer(view, replace(chart, panels=panels))
    return Scene(
        answer.chart.noting(f"{about_bands(view)}."),
        "Each point is an estimate from the k largest values. The sliders tune ρ's path, whose "
        f"reading at k₁ corrects γ and C. {about_bands(view)}.",
        [*readouts, answer.readout, own_reading(rho, f"at k₁ = {view.k_rho:,}")],
        sentences(
            no_estimator(view),
            answer.warning,
            gamma.note,
            rho.note,
            missing("Hill", gamma),
            ignored_flags(view, ()),
            view.dependence_refused,
            count_note(view),
        ),
        code=partial(paths, view, lines),
    )


def power_law(view: View) -> Scene:
    """The data, and the line that the corrected γ and C put through them."""
    source, corrected = view.source, CorrectedHill(view.rho_estimator, view.k_rho)
    gamma, scale = (float(at_k(view, target, corrected).estimate[0]) for target in PATHS)
    options = {"k": view.k, "estimators": [corrected], "label": source.quantity}
    return Scene(
        survival_chart(
            source.sample, source.quantity, source.parent, [(corrected, gamma, scale)], view.k
        ),
        "On log scales, a heavy tail ends in a straight line. This one is fitted from the dot on.",
        code=partial(sample_plot, view, "survival", **options),
    )
