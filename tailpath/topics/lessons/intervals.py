"""Lessons that set the intervals of many samples side by side: for ρ, and under dependence."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from evtcore import fit_rho, gamma_path
from evtcore.arrays import Bools, Floats
from evtcore.k_grid import KGrid
from evtcore.parents import Burr, Pareto, Serial
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.theme import AMBER, BLUE, VERMILION
from evtcore.rho.functions import as_any_rho
from evtcore.simulation.stack import Stack
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number
from tailpath.state.lesson_sliders import CLUSTERS_MEMORY, ELUSIVE_N, ELUSIVE_RHO
from tailpath.state.view import View
from tailpath.topics.lessons import code
from tailpath.topics.lessons.showing import Showing, many, value

_PRESET, _RHO_SAMPLES = "fraga_alves_0", 12
_GAMMA, _N, _K, _SERIES = 0.5, 4_000, 400, 50


class _Intervals(NamedTuple):
    """One entry for each sample."""

    estimate: Floats
    lower: Floats
    upper: Floats

    def holding(self, truth: float) -> Bools:
        return (self.lower <= truth) & (truth <= self.upper)

    def tally(self, truth: float) -> str:
        return f"{self.holding(truth).sum()} of {self.lower.size}"

    def bars(self, truth: float, symbol: str, panel: int = 0, sign: int = 1) -> list[Curve]:
        """Those that hold the truth and those that miss it, as two curves with breaks."""
        held, gap = self.holding(truth).repeat(3), np.full(self.lower.size, np.nan)
        x = np.arange(1.0, gap.size + 1).repeat(3)
        y = sign * np.column_stack([self.lower, self.upper, gap]).ravel()
        kinds = (("holds", held, BLUE), ("misses", ~held, VERMILION))
        return [
            Curve(f"{kind}-{panel}", f"Interval {kind} {symbol}", x, np.where(its, y, np.nan),
                  colour, panel, width=3, hover=False)
            for kind, its, colour in kinds
        ]  # fmt: skip


@lru_cache(maxsize=64)
def _estimates_of_rho(parent: Burr, n: int, k: int, seed: int) -> tuple[Floats, _Intervals]:
    samples = many(parent, n, _RHO_SAMPLES, seed)
    stack = Stack(np.array([sample.values for sample in samples]))
    published = stack.estimates("rho", as_any_rho(_PRESET), KGrid(np.array([k])))[:, 0]
    fits = [fit_rho(sample).rho for sample in samples]
    return published, _Intervals(*np.array([(f.value, f.lower, f.upper) for f in fits]).T)


def elusive(view: View) -> Showing:
    rho, n, seed = value(view, ELUSIVE_RHO), value(view, ELUSIVE_N), view.settings.lesson_seed
    parent, k, x = Burr(rho=rho), 9 * n // 10, np.arange(1, _RHO_SAMPLES + 1)
    published, fits = _estimates_of_rho(parent, n, k, seed)
    curves = [
        *fits.bars(rho, "ρ", sign=-1),
        Curve("automatic", "Automatic", x, -fits.estimate, BLUE, style="dots", width=4.5),
        Curve("published", "Published", x, -published, AMBER, style="dots", width=4.5),
    ]
    chart = Chart(
        Axis("Sample", (0.4, _RHO_SAMPLES + 3.2), ticks={float(i): str(i) for i in x}),
        [Axis("−ρ, on a log scale", (0.08, 5), log=True)],
        curves,
        [Guide("y", -rho, "true ρ", dash="dash")],
    )
    found = published[np.isfinite(published)]
    low, high, mean = float(found.min()), float(found.max()), float(found.mean())
    ratio = float(np.median(fits.lower / fits.upper))
    readouts = [
        Readout("Published", f"{number(low, 2)} to {number(high, 2)}", f"at k = {k:,}", AMBER),
        Readout("Automatic", fits.tally(rho), "intervals hold ρ", BLUE),
        Readout("Ratio of their ends", number(ratio, 2), "in a typical interval"),
    ]
    lacking = _RHO_SAMPLES - found.size
    gaps = f" The published estimator has no answer for {lacking} of them." * bool(lacking)
    return Showing(
        Scene(
            chart,
            f"The samples give two estimates of ρ each, and one 95% interval.{gaps}",
            readouts,
            code=partial(code.elusive, parent, n, _RHO_SAMPLES, seed, _PRESET, k),
        ),
        {"mean": mean, "rho": rho, "bias": mean - rho, "noise": float(found.std(ddof=1))},
        {"parent": "burr", "rho": rho, "n": n, "seed": seed, "preset": _PRESET},
    )


@lru_cache(maxsize=32)
def _bands(parent: Serial, seed: int) -> list[_Intervals]:
    """Hill's ordinary bands, and those that allow for dependence."""
    samples = many(parent, _N, _SERIES, seed)
    both = ([gamma_path(s, k=_K, dependent=allowed) for s in samples] for allowed in (False, True))
    return [_Intervals(*np.hstack([(p.estimate, p.lower, p.upper) for p in each])) for each in both]


def clusters(view: View) -> Showing:
    memory, seed = value(view, CLUSTERS_MEMORY), view.settings.lesson_seed
    parent = Serial(Pareto(gamma=_GAMMA), model="armax", memory=memory)
    bands = dict(zip(("Ordinary band", "With dependence"), _bands(parent, seed), strict=True))
    curves, readouts = [], []
    for panel, (name, found) in enumerate(bands.items()):
        curves += found.bars(_GAMMA, "γ", panel)
        width = number(float(np.median(found.upper - found.lower)), 2)
        readouts.append(Readout(name, found.tally(_GAMMA), f"hold γ; median width {width}"))
    chart = Chart(
        Axis("Series", (0, _SERIES + 11), ticks={float(i): str(i) for i in range(10, 51, 10)}),
        [Axis(f"γ, {name.lower()}", (0.15, 1.05)) for name in bands],
        curves,
        [Guide("y", _GAMMA, "true γ", panel=panel, dash="dash") for panel in range(len(bands))],
    )
    factor = (1 + memory) / (1 - memory)
    return Showing(
        Scene(
            chart,
            "Both rows have the same estimates of γ. Only their 95% intervals differ.",
            readouts,
            code=partial(code.clusters, parent, _N, _SERIES, seed, _K),
        ),
        {"memory": memory, "factor": factor, "worth": round(_K / factor)},
        {"parent": "pareto", "gamma": _GAMMA, "serial": "armax", "memory": memory}
        | {"n": _N, "seed": seed, "k": _K, "estimators": "hill", "dependent": 1},
    )
