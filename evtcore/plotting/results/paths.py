"""`evt.plot` and `EstimatorPath.plot`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from evtcore.arrays import Ints
from evtcore.dependence import allowance
from evtcore.errors import InputError, quoted
from evtcore.k_grid import single_k, spread
from evtcore.paths import EstimatorPath
from evtcore.plotting.chart import Axis, Chart, Curve
from evtcore.plotting.k_axis import AXES, KAxis
from evtcore.plotting.paths import SYMBOLS, Line, Truth, path_chart, value_axis
from evtcore.plotting.ranges import padded
from evtcore.plotting.results.figure import Captioned, one_of
from evtcore.plotting.rho_band import with_rho_band
from evtcore.plotting.theme import ACCENT, PINS, look
from evtcore.reasons import Reason
from evtcore.rho.scan import calm_k
from evtcore.rho_fit import RhoFit

# A longer path is thinned: a notebook stores every point, and a screen shows about a thousand.
_MOST_POINTS = 10_000


def _to_draw(path: EstimatorPath, marked: Sequence[int]) -> EstimatorPath:
    """In the order of k. Thinning keeps the marked k, and the extremes of each stretch."""
    k, places = np.unique(path.k, return_index=True)
    if k.size > _MOST_POINTS:
        edges = spread(1, k.size, _MOST_POINTS // 3) - 1
        kept = [edges, np.flatnonzero(np.isin(k, marked))]
        estimate, lengths = path.estimate[places], np.diff(edges, append=k.size)
        for extreme in (np.fmin, np.fmax):
            found = np.flatnonzero(estimate == extreme.reduceat(estimate, edges).repeat(lengths))
            stretch = edges.searchsorted(found, "right")
            kept.append(found[np.diff(stretch, prepend=0) > 0])
        places = places[np.unique(np.concatenate(kept))]
    return path.subset(places)


def _sample_numbers(paths: Sequence[EstimatorPath]) -> list[int]:
    """Which sample each path is of, counted from 1. Equal values are one sample."""
    ordered = [path._sample.descending for path in paths]
    firsts = [
        next(i for i, other in enumerate(ordered) if other is own or np.array_equal(other, own))
        for own in ordered
    ]
    return [sorted(set(firsts)).index(first) + 1 for first in firsts]


def _names(paths: Sequence[EstimatorPath], labels: object) -> list[str]:
    if labels is not None:
        if not isinstance(labels, list | tuple) or len(labels) != len(paths):
            raise InputError(f"labels is {quoted(labels)}; give a list with one for each path.")
        return [str(label) for label in labels]
    samples = _sample_numbers(paths)
    names, seen = [], Counter[tuple[str, str]]()
    for path, number in zip(paths, samples, strict=True):
        name = path.estimator.label + f", sample {number}" * (max(samples) > 1)
        seen[name, path.target] += 1
        names.append(name + f", no. {(count := seen[name, path.target])}" * (count > 1))
    return names


def _colours(paths: Sequence[EstimatorPath], names: Sequence[str]) -> dict[str, str]:
    """Each estimator's usual colour, unless an earlier curve has the same look."""
    usual = {name: look(path.estimator) for name, path in zip(names, paths, strict=True)}
    owners = {style: name for name, style in reversed(usual.items())}
    taken = {colour for colour, _ in owners}
    spare = cycle([colour for colour in (*PINS, ACCENT) if colour not in taken] or PINS)
    return {name: s[0] if owners[s] == name else next(spare) for name, s in usual.items()}


def _truth(paths: Sequence[EstimatorPath]) -> Truth:
    values = ({getattr(p._sample._parent, name, np.nan) for p in paths} for name in Truth._fields)
    return Truth(*(found.pop() if len(found) == 1 else np.nan for found in values))


def _usual(path: EstimatorPath) -> Ints:
    """The places of the estimates at the k where one is usually read, or else of them all."""
    sample, found = path._sample, np.isfinite(path.estimate)
    root = sample.n_positive**0.5
    low, high = (calm_k(sample), sample.n) if path.target == "rho" else (root, 6 * root)
    usual = found & (path.k >= low) & (path.k <= high)
    return np.flatnonzero(usual if usual.any() else found)


def _holding(axis: Axis, paths: Sequence[EstimatorPath]) -> Axis:
    """The range comes from one sample's Hill path. Widen it for a path that lies elsewhere."""
    for path in paths:
        own = value_axis(KAxis(path._sample, "k", 1), path.target, [path], np.nan).span
        axis = replace(axis, span=(min(axis.span[0], own[0]), max(axis.span[1], own[1])))
        if (values := path.estimate[_usual(path)]).size:
            low, middle, high = np.quantile(values, [0.1, 0.5, 0.9], method="nearest")
            if not axis.span[0] < middle < axis.span[1]:
                ends = np.array([*axis.span, low, high])
                axis = replace(axis, span=padded(ends, 0.1, log=axis.log))
    return axis


def _lone_points(chart: Chart) -> list[Curve]:
    """A path of one k has no line to draw, so it is a marker on an upright interval."""
    curves = []
    for curve in chart.curves:
        if curve.path and curve.x.size == 1:
            if curve.band:
                x, y = curve.x.repeat(2), np.concatenate(curve.band)
                bar = replace(curve, key=f"{curve.key}-bar", style="line", band=None, x=x, y=y)
                curves.append(replace(bar, legend=False, hover=False))
            curve = replace(curve, style="marker", band=None)
        curves.append(curve)
    return curves


def _note(path: EstimatorPath, name: str) -> str:
    if path.note or np.isfinite(path.estimate).any():
        return path.note
    why = Reason(int(np.bincount(path.codes).argmax())).explain(path.target)
    return f"{name} has no estimate at these k: {why}."


def paths_chart(
    results: Sequence[object], k: object, k_rho: object, axis: object, labels: object
) -> Captioned:
    if len(results) == 1 and isinstance(results[0], list | tuple):
        results = results[0]
    fits = [result for result in results if isinstance(result, RhoFit)]
    paths = [result for result in results if not isinstance(result, RhoFit)]
    if len(fits) > any(getattr(path, "target", "") == "rho" for path in paths):
        raise InputError("A chart takes one fit of ρ, across a path of ρ; or call the fit's plot.")
    chart, title, note = _paths_chart(paths, k, k_rho, axis, labels)
    for fit in fits:
        chart = with_rho_band(chart, fit, len(chart.panels) - 1)
        note = f"{fit.rho.note} {note}".strip()
    return Captioned(chart, title, note)


def _paths_chart(
    paths: Sequence[object], k: object, k_rho: object, axis: object, labels: object
) -> Captioned:
    given = [path for path in paths if isinstance(path, EstimatorPath)]
    if not paths or len(given) < len(paths):
        others = (type(path).__name__ for path in paths if not isinstance(path, EstimatorPath))
        raise InputError(
            f"plot was given {next((f'a {name}' for name in others), 'nothing')}; give results of "
            "gamma_path, scale_path or rho_path. Other results have a .plot() of their own."
        )
    targets = [name for name in SYMBOLS if any(path.target == name for path in given)]
    kind = one_of("axis", ("k" if "rho" in targets else "log_k") if axis is None else axis, AXES)
    sample = max((path._sample for path in given), key=len)
    at = {n: single_k(v, sample.n) for n, v in (("k", k), ("k₁", k_rho)) if v is not None}
    names = _names(given, labels)
    colours, drawn = _colours(given, names), [_to_draw(path, [*at.values()]) for path in given]
    lines = []
    for place, (path, name) in enumerate(zip(drawn, names, strict=True)):
        read = at.get("k₁" if path.target == "rho" and "k₁" in at else "k")
        marked = path.only(read) if read else None
        band = path.target != "rho"
        lines.append(Line(path, f"path{place}", name, marked, colours[name], band=band))
    # Past the last estimate there is nothing to see, unless there is nothing anywhere.
    ks = [p.k[np.isfinite(p.estimate)] if np.isfinite(p.estimate).any() else p.k for p in drawn]
    shown = np.concatenate([*ks, np.array([*at.values()], dtype=np.int64)])
    across = KAxis(sample, kind, int(shown.max()), marked=min([10, *at.values()]))
    marks = [across.mark(value, name, dotted=name == "k₁") for name, value in at.items()]
    chart = path_chart(across, lines, marks, _truth(given))
    x = chart.x
    if shown.min() > 10 or shown.max() < 10 or max(_sample_numbers(given)) > 1:
        axes = (replace(across, sample=path._sample) for path in drawn)
        places = [own.place(its_k) for own, its_k in zip(axes, ks, strict=True)]
        ends = np.concatenate([*places, [mark.start for mark in marks]])
        x = replace(x, span=padded(ends, 0.02, log=x.log))
    panels = [
        _holding(panel, [path for path in drawn if path.target == target])
        for panel, target in zip(chart.panels, targets, strict=True)
    ]
    confidences = {f"{100 * path.level:g}%" for path in given if path.level}
    allowed = {allowance(path.dependent) for path in given if path.level}
    notes = [
        f"Bands are {' or '.join(sorted(confidences))}, for {' or '.join(sorted(allowed))}."
        * bool(confidences),
        "Faint dots are estimates of ρ too noisy to join." * ("rho" in targets),
        "Wild stretches run off the chart.",
        *map(_note, given, names),
    ]
    return Captioned(
        replace(chart, x=x, panels=panels, curves=_lone_points(chart)),
        f"Estimates of {', '.join(SYMBOLS[target] for target in targets)}",
        " ".join(dict.fromkeys(filter(None, notes))),
    )
