"""The scenes of Monte Carlo studies: the page of its own, and "δ, what if" on two others."""

from functools import partial

import numpy as np

from evtcore import RhoEstimator
from evtcore.checks.finding import counted
from evtcore.finite_sample.moments import no_rho
from evtcore.parameters import signed
from evtcore.plotting import simulation as figures
from evtcore.plotting.chart import Chart, Guide
from evtcore.plotting.theme import ACCENT, PINS
from evtcore.rho import scan
from evtcore.rho.tuning import Tuning
from evtcore.simulation import theory
from evtcore.simulation.result import Summary, no_truth
from evtcore.simulation.study import Study
from tailpath.scenes.code import Lines
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.tables import Marked, Table
from tailpath.scenes.words import no_estimator, number, sentences
from tailpath.state.domains import SHARE
from tailpath.state.rho_settings import COMPARED_DELTAS, OPENING
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.monte_carlo import code, studies
from tailpath.topics.monte_carlo.studies import Scan
from tailpath.topics.rho.code import estimator_plot
from tailpath.topics.theory.scenes import best_delta_readout


def _as_zero(view: View) -> bool:
    return view.settings.as_zero and view.settings.target == "rho"


def _zeros(view: View) -> str:
    return "An undefined estimate counts as 0." * _as_zero(view)


def _repaired(view: View) -> str:
    return no_estimator(view) if view.settings.target == "rho" else ""


def _other_statistics(view: View) -> str:
    """A scan over δ rests on a repair only if that changed more than δ."""
    same = Tuning.of(view.rho_estimator).with_delta(0) == view.tuning.with_delta(0)
    return "" if same else no_estimator(view)


def _summary(view: View, study: Study) -> Summary:
    return view.reuse(study, lambda: studies.result_of(view, study).summarised(_as_zero(view)))


def main_summary(view: View) -> Summary:
    return _summary(view, studies.main_study(view))


def count_of(summary: Summary) -> str:
    done, asked = summary.replications, summary.study.replications
    return counted(done, "sample") if done == asked else f"Partial: {done:,} of {asked:,} samples"


def axis_of(view: View) -> str:
    chosen = view.settings.axis or figures.usual_axis(view.n, view.settings.target)
    return "log_k" if chosen == "log_k" else "k"


def optimum_readouts(summary: Summary, colours: list[figures.Look]) -> list[Readout]:
    readouts = []
    for name, best, (colour, _) in zip(summary.study.titles, summary.optima, colours, strict=True):
        if summary.replications < figures.FEWEST_FOR_AN_OPTIMUM:
            readouts.append(
                Readout(f"RMSE, {name}", "none", "too few samples\nfor a best k", colour)
            )
            continue
        detail = f"best k = {best.k:,.0f}\nefficiency {number(best.efficiency, 3)}"
        if best.reason != "ok":
            detail = "no truth\n " if no_truth(summary.study) else "undefined in some\nat every k"
        readouts.append(Readout(f"RMSE, {name}", number(best.rmse, 3), detail, colour))
    return readouts


def against_k(view: View) -> Scene:
    summary = main_summary(view)
    study, medians = summary.study, view.settings.summary == "median"
    colours = figures.looks(study, view.rho_estimator)
    lines, notes = theory.curves(study, medians=medians, as_zero=_as_zero(view))
    if why := no_truth(study):
        notes.append(f"There is no error to draw: {why}.")
    if _as_zero(view):
        reading = "An undefined estimate counts as 0 here, as in the paper."
    elif medians:
        reading = "In the median error, an undefined estimate counts as infinitely wrong."
    else:
        reading = "Mean and RMSE are over the estimates that exist."
    if lines and study.target == "rho":
        reading = sentences(reading, theory.REAL_ERROR)
    count = count_of(summary)
    if view.before_drag and study not in view.results:
        count = f"A preview on {counted(summary.replications, 'sample')}"
    apart = f" of {study.parent.title}, not of the data above" * (view.source.kind != "simulated")
    chart = figures.study_chart(
        summary, colours, lines, medians=medians, log=axis_of(view) == "log_k"
    )
    # The errors grow with γ, so only as shares of it do they stay in view while it is dragged.
    relative = study.target == "gamma"
    return Scene(
        (figures.relative_to_truth(chart, study) if relative else chart).noting(_zeros(view)),
        f"{count}{apart}. Bands are two Monte Carlo errors. {reading}",
        optimum_readouts(summary, colours),
        sentences(_repaired(view), *studies.failures(view).values(), *notes),
        subject=(study.parent.name, study.n),
        code=partial(
            code.study_plot,
            study,
            view.settings.summary,
            _as_zero(view),
            axis_of(view),
            relative=relative or None,
        ),
    )


def noise(view: View) -> Scene:
    summary = main_summary(view)
    colours = figures.looks(summary.study, view.rho_estimator)
    return Scene(
        figures.noise_chart(summary, colours, log=axis_of(view) == "log_k").noting(
            _zeros(view), _repaired(view)
        ),
        "How far another seed would move each curve. Four times the replications halve it.",
        code=partial(code.study_plot, summary.study, "noise", _as_zero(view), axis_of(view)),
    )


def _by_delta(found: Scan, summary: Summary, share: float) -> figures.ByDelta:
    return figures.by_delta(summary, studies.share_index(share), found.delta[-1])


def _delta_code(scans: list[Scan], share: float, as_zero: bool = False) -> Lines:
    k = scans[0].study.ks.k[studies.share_index(share)]
    return code.scan_plots(scans, scans[0].delta, str(k), "delta", as_zero)


def _share_code(scans: list[Scan]) -> Lines:
    size = scans[0].size
    k = f"np.rint(np.arange(5, 100) / 100 * {size}).clip(1, {size - 1})"
    return code.scan_plots(scans, COMPARED_DELTAS, k, "share")


def _default_delta(view: View) -> Guide:
    delta = OPENING[view.at_rest.rho_estimator.family].delta
    return Guide("x", delta, "default", dash="dash")


def against_delta(view: View) -> Scene:
    found = studies.main_scan(view)
    summary, share = _summary(view, found.study), view.point(SHARE)
    errors, k = _by_delta(found, summary, share), found.study.ks.k[studies.share_index(share)]
    marks = [_default_delta(view), Guide("x", view.tuning.delta, colour=ACCENT)]
    chart = figures.by_delta_chart([errors], (), marks, found.delta[-1])
    return Scene(
        figures.resting_on(chart, [summary]).noting(_zeros(view), _other_statistics(view)),
        sentences(
            f"At k = {k:,}; {count_of(summary).lower()}. Theory leaves out the wild estimates "
            "near a pole, one of which can rule a simulated RMSE.",
            "In the simulated RMSE an undefined estimate counts as 0." * _as_zero(view),
        ),
        [] if no_rho(view.parent) else [best_delta_readout(errors.theory, int(k))],
        code=partial(_delta_code, [found], share, _as_zero(view)),
    )


def _what_if(view: View) -> tuple[list[tuple[Scan, Summary]], list[str], str]:
    """The scans that have begun, their titles, and how far they are."""
    scans = studies.what_if_scans(view)
    begun = [(s, view.results[s.study].summary) for s in scans if s.study in view.results]
    titles = [f"ρ = {signed(s.study.parent.rho, '.3g')}".replace("= nan", "none") for s, _ in begun]
    least = min((summary for _, summary in begun), key=lambda s: s.replications, default=None)
    if least is None:
        return [], [], "No sample is finished."
    parent = scans[0].study.parent
    name = parent.label if len(scans) == 1 else parent.title
    return begun, titles, f"{count_of(least)} of {name}, with {scans[0].size:,} positive values."


def _resting_on_scans(chart: Chart, view: View, begun: list[tuple[Scan, Summary]]) -> Chart:
    asked = len(studies.what_if_scans(view))
    return figures.resting_on(chart, [summary for _, summary in begun]).noting(
        f"Partial: {len(begun)} of {asked} studies have begun." * (len(begun) < asked),
        "These are errors on simulated data.",
        _other_statistics(view),
    )


def _no_rho(begun: list[tuple[Scan, Summary]]) -> str:
    return sentences(
        *(f"There is no error to draw: {w}." for s, _ in begun if (w := no_truth(s.study)))
    )


def what_if_delta(view: View) -> Scene:
    begun, titles, progress = _what_if(view)
    share = view.point(SHARE)
    errors = [_by_delta(found, summary, share) for found, summary in begun]
    marks = [_default_delta(view), Guide("x", view.tuning.delta, colour=ACCENT)]
    chart = figures.by_delta_chart(errors, titles, marks, view.at_rest.last_delta)
    return Scene(
        _resting_on_scans(chart, view, begun),
        sentences(
            f"{progress} These are errors on simulated data at k/n = {share:g}, not on yours.",
            "Each dot is the δ of least real MSE for that parent and k.",
        ),
        warning=_no_rho(begun),
        code=partial(_delta_code, studies.what_if_scans(view), share),
    )


def what_if_k(view: View) -> Scene:
    begun, titles, _ = _what_if(view)
    lines = []
    for facet, (found, summary) in enumerate(begun):
        study = found.study
        for estimator, error in zip(study.estimators, summary.median_error, strict=True):
            assert isinstance(estimator, RhoEstimator)
            if estimator.delta in COMPARED_DELTAS:
                name, colour = (
                    f"δ = {estimator.delta:g}",
                    PINS[COMPARED_DELTAS.index(estimator.delta)],
                )
                colour = ACCENT if estimator == view.at_rest.rho_estimator else colour
                real = theory.real_errors(estimator, study, study.ks.k).median_error
                lines.append(figures.ByShare(name, colour, facet, studies.SHARES, error, real))
    marks = [
        Guide("x", Settings().share, "default", dash="dash"),
        Guide("x", view.point(SHARE), colour=ACCENT),
    ]
    return Scene(
        _resting_on_scans(figures.by_share_chart(lines, titles, marks), view, begun),
        sentences(
            "A line starts where most samples give an estimate. A sharp dip is a bias that "
            "cancels at that one ρ.",
        ),
        code=partial(_share_code, studies.what_if_scans(view)),
    )


def own_spread(view: View) -> Scene:
    rest, column = view.at_rest, studies.share_index(view.point(SHARE))
    ks = studies.ks_of_shares(view.sample.n_positive)
    surface = scan.surface(view.sample, rest.rho_estimator, rest.last_delta, ks)
    delta, rho, at = surface.delta, surface.rho[:, column], ks[column]
    found = rho[np.isfinite(rho)]
    reading = "Your sample gives no estimate of ρ at this k, whatever δ."
    if found.size:
        reading = (
            f"Over δ, your sample's estimate at k = {at:,} runs from {number(found.min(), 3)} "
            f"to {number(found.max(), 3)}. Treat that spread as the least of your doubt about ρ."
        )
    marks = [_default_delta(view), Guide("x", view.tuning.delta, colour=ACCENT)]
    return Scene(
        figures.own_spread_chart(delta, rho, marks).noting(_other_statistics(view)),
        reading,
        code=partial(estimator_plot, rest, "delta", int(at), last_delta=rest.last_delta),
    )


def optimum_table(view: View) -> Table:
    summary = main_summary(view)
    study = summary.study
    rows: list[list[str | Marked]] = []
    for index, best in enumerate(summary.optima):
        few = summary.replications < figures.FEWEST_FOR_AN_OPTIMUM
        if few or best.reason != "ok":
            why = "there are too few samples for an optimum" if few else best.reason
            rows.append([best.estimator, Marked("none", f"{why[0].upper()}{why[1:]}."), *[""] * 4])
            continue
        at = index, int(np.searchsorted(study.ks.k, best.k))
        mean, median, rmse = (
            f"{number(values[at])} ± {number(errors[at], 2)}"
            for values, errors in (
                (summary.mean, summary.mean_se),
                (summary.median, summary.median_se),
                (summary.rmse, summary.rmse_se),
            )
        )
        rows.append([best.estimator, f"{best.k:,.0f}", mean, median, rmse, number(best.efficiency)])
    among = f" of the {study.ks.size:,} that are drawn" * (study.ks.size < study.n - 1)
    caveat = figures.unfinished([summary])
    count = "" if caveat else f"{count_of(summary)}; "
    return Table(
        "Each estimator at its optimal k",
        ("Estimator", "k", "Mean", "Median", "RMSE", "Efficiency"),
        rows,
        f"{count}± is one Monte Carlo error. The optimal k is the one{among} with "
        "the least RMSE and an estimate in every sample. Efficiency is the least RMSE of "
        f"{study.labels[summary.baseline]} over the estimator's own, so higher is better.",
    ).noting(caveat, _zeros(view), _repaired(view))
