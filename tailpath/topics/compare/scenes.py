"""The scenes of the page that compares tails."""

import math
from dataclasses import replace
from functools import partial

from evtcore import InputError
from evtcore.comparison import UNEQUAL_RHO
from evtcore.errors import quoted
from evtcore.plotting.chart import Guide
from evtcore.plotting.comparison import colours, difference_chart, own_k, paths_chart
from evtcore.plotting.results.comparison import bands, group_paths, rho_fits
from evtcore.plotting.trend import trend_chart
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import failure, no_estimator, number, p_value, readout, sentences
from tailpath.state.view import View
from tailpath.topics.compare import code
from tailpath.topics.compare.periods import break_slider, undated_note
from tailpath.topics.compare.request import (
    dependence_refused,
    drawn,
    estimator_of,
    share_of,
    tested,
    trend_of,
    untested,
)
from tailpath.topics.compare.splits import chosen_split, split_of, why_no_split


def _drawable(view: View) -> View:
    """A slider may pass through a split that has no two groups; the chart then holds still."""
    return view.at_rest if why_no_split(view) else view


def _verdict(view: View) -> str:
    found = tested(view)
    if math.isnan(p := found.p_value):
        return "There is no test of equal γ at this share."
    said = "differ in γ" if p < 1 - view.level else "show no clear difference in γ"
    shown = "p\xa0<\xa00.001" if p < 0.001 else f"p\xa0=\xa0{p_value(p)}"
    return f"In their top {100 * share_of(view):.3g}%, the groups {said} ({shown})."


def paths(asked: View) -> Scene:
    view = _drawable(asked)
    split, comparison, target = split_of(view), drawn(view), view.settings.target
    found, shades = group_paths(comparison, target, estimator_of(view)), colours(comparison.samples)
    fits, readouts = rho_fits(comparison) if target == "rho" else {}, []
    for label, sample in comparison.samples.items():
        if fit := fits.get(label):
            ends = f"{number(fit.rho.lower, 2)} to {number(fit.rho.upper, 2)}"
            readouts.append(Readout(str(label), number(fit.rho.value, 2), ends, shades[label]))
        elif target != "rho" and (at := found[label].only(own_k(comparison, sample))):
            readouts.append(readout(str(label), at, shades[label], digits=3))
    reading = f"Click to set the share. {bands(comparison)} {UNEQUAL_RHO}"
    if target == "rho":
        reading = "The bars on the right are each group's one estimate of ρ, which no slider moves."
    warning = sentences(
        why_no_split(asked),
        *split.notes,
        *(f"{quoted(label)} is not drawn. {why}" for label, why in split.left_out.items()),
        no_estimator(view) * (target == "rho"),
        *map(failure, found.values()),
        dependence_refused(view),
    )
    return Scene(
        paths_chart(comparison, found, fits),
        reading,
        readouts,
        warning,
        headline=_verdict(view),
        subject=split.kind,
        code=partial(code.paths, view),
    )


def test(asked: View) -> Scene:
    view = _drawable(asked)
    found, skipped = tested(view), untested(view)
    (first, second, *_), gap = found.samples, found.difference
    ends = f"{number(gap.lower, 2)} to {number(gap.upper, 2)}" * (not math.isnan(gap.lower))
    shades = colours(drawn(view).samples)
    allowed = "paired rows" if found.paired else "unrelated groups"
    is_partial = found is not drawn(view)
    return Scene(
        difference_chart(found, shades),
        f"The test uses Hill's estimates, as for {allowed}. {bands(found)}",
        [
            Readout(f"{first} − {second}", number(gap.value, 2), ends, shades[second]),
            Readout("p-value of equal γ", p_value(found.p_value), f"at a total k of {found.k:,}"),
        ],
        sentences(
            found.note,
            *(f"{quoted(x)} is not tested: {why}." * is_partial for x, why in skipped.items()),
        ),
        subject=chosen_split(view),
        code=partial(code.test, view),
    )


def why_no_trend(view: View) -> str:
    try:
        trend_of(view)
    except InputError as error:
        return str(error)
    return ""


def trend(view: View) -> Scene:
    found = trend_of(view)
    chart = trend_chart(found, view.source.quantity)
    if chosen_split(view) == "period":
        mark = Guide("x", break_slider(view).value, "")
        chart = replace(chart, guides=[*chart.guides, mark])

    def outcome(label: str, p: float) -> Readout:
        said = "it has changed" if p < 1 - view.level else "no clear change"
        return Readout(label, p_value(p), "no test" if math.isnan(p) else said)

    return Scene(
        chart,
        "The first test asks whether large values are a constant share of the rows. Their number "
        f"in a year can change even so. Click to set the break. {bands(found)}",
        [
            outcome("p-value of a constant share", found.frequency_p),
            outcome("p-value of a constant γ", found.gamma_p),
            Readout("Threshold", number(found.threshold), f"at k = {found.k:,}"),
        ],
        sentences(
            found.note if math.isnan(found.gamma_p) else undated_note(view),
            *(f.message for f in view.findings if f.code == "changes_in_time"),
        ),
        code=partial(code.trend, view),
    )
