"""Charts of several tails against the share of their values that is used."""

from collections.abc import Hashable, Mapping
from itertools import cycle

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.comparison import FEWEST, TailComparison, group_k
from evtcore.k_grid import spread
from evtcore.paths import EstimatorPath
from evtcore.plotting import ranges
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.paths import TITLES, marker, unjoined
from evtcore.plotting.theme import BEST, NEUTRAL, PALETTE
from evtcore.rho.scan import calm_k
from evtcore.rho_fit import RhoFit
from evtcore.sample import Sample

GROUP_COLOURS = (*PALETTE, BEST, "#a8825a")
_SHARE = "Share of each group's values that is used, k/n"
_LEAST_P = 1e-4


def colours(labels: Mapping[Hashable, object]) -> dict[Hashable, str]:
    return dict(zip(labels, cycle(GROUP_COLOURS)))


def own_k(comparison: TailComparison, sample: Sample) -> int:
    return int(np.clip(group_k(comparison.k, comparison.n, sample.n), 1, sample.n - 1))


def drawn_ks(comparison: TailComparison, sample: Sample, target: str) -> Ints:
    grid = spread(1, max(sample.n_positive - 1, 1), 300, log_share=0.1 if target == "rho" else 0.7)
    return np.union1d(grid, own_k(comparison, sample))


def _share_axis(comparison: TailComparison, last: float) -> Axis:
    first = min(FEWEST * len(comparison.samples) / comparison.n, last / 10)
    return Axis(_SHARE, (min(first, comparison.k / comparison.n), last), log=True)


def _positive_share(comparison: TailComparison) -> float:
    return max(max(x.n_positive, 1) / x.n for x in comparison.samples.values())


def paths_chart(
    comparison: TailComparison,
    paths: Mapping[Hashable, EstimatorPath],
    fits: Mapping[Hashable, RhoFit],
) -> Chart:
    """A path for each group. A path of ρ has no band, so `fits` stand beside them as intervals."""
    target, last = next(iter(paths.values())).target, _positive_share(comparison)
    curves = []
    for place, (label, colour) in enumerate(colours(paths).items()):
        path, sample, key = paths[label], comparison.samples[label], f"group{place}"
        x, y, band = path.k / sample.n, path.estimate, None
        if target == "rho":
            y = np.where(unjoined(path.k, y, calm_k(sample)), np.nan, y)
        else:
            band = path.lower, path.upper
        curves.append(Curve(key, str(label), x, y, colour, band=band, columns={"k": path.k}))
        if fit := fits.get(label):
            at, ends = last * (1.025 + 0.02 * place), np.array([fit.rho.lower, fit.rho.upper])
            bar = Curve(f"{key}-fit", str(label), np.full(2, at), ends, colour, legend=False)
            curves += [bar, marker(f"{key}-marked", str(label), at, fit.rho.value, colour)]
        elif target != "rho":
            i = int(path.k.searchsorted(own_k(comparison, sample)))
            curves.append(marker(f"{key}-marked", str(label), x[i], y[i], colour))
    if target == "rho":
        first = min(calm_k(x) / x.n for x in comparison.samples.values())
        across = Axis(_SHARE, (0.9 * min(first, last), last * (1.03 + 0.02 * len(paths))))
        stable = (p.estimate[p.k >= calm_k(comparison.samples[x])] for x, p in paths.items())
        return Chart(across, [Axis(TITLES[target], ranges.rho_span(stable, np.nan))], curves)
    span = ranges.gamma_span if target == "gamma" else ranges.scale_span
    ends = np.array([span(sample, np.nan) for sample in comparison.samples.values()])
    panel = Axis(TITLES[target], (float(ends.min()), float(ends.max())), log=target == "scale")
    mark = Guide("x", comparison.k / comparison.n, "k/n")
    return Chart(_share_axis(comparison, last), [panel], curves, [mark])


def difference_chart(
    comparison: TailComparison, shades: Mapping[Hashable, str] | None = None
) -> Chart:
    """The first group's γ less each other's, above the p-value of equal γ."""
    n, last, (first, *others) = comparison.n, _positive_share(comparison), comparison.samples
    totals = np.union1d(spread(1, max(int(n * last) - 1, 1), 200, log_share=0.7), comparison.k)
    found, x, at = comparison._along(totals), totals / n, int(totals.searchsorted(comparison.k))
    gap, lower, upper = found.difference
    shades, curves = shades or colours(comparison.samples), []
    for g, label in enumerate(others, 1):
        name, band = f"{first} − {label}", (lower[:, g], upper[:, g])
        curves.append(Curve(f"gap{g}", name, x, gap[:, g], shades[label], band=band))
        curves.append(marker(f"gap{g}-marked", name, x[at], gap[at, g], shades[label]))
    p: Floats = np.maximum(found.p_value, _LEAST_P)
    columns = {"k": totals, "p_value": found.p_value}
    curves.append(Curve("p", "p-value", x, p, NEUTRAL, 1, legend=False, columns=columns))
    curves.append(marker("p-marked", "p-value", x[at], p[at], NEUTRAL, 1))
    reach = max(ranges.gamma_span(sample, np.nan)[1] for sample in comparison.samples.values())
    reach, size = ranges.round_up(0.4 * reach), 1 - comparison.level
    ticks = {1: "1", 0.1: "0.1", 0.01: "0.01", 0.001: "0.001", _LEAST_P: "≤ 0.0001"}
    panels = [
        Axis("Difference in γ", (-reach, reach)),
        Axis("p-value", (_LEAST_P / 1.6, 1.6), log=True, ticks=ticks, share=0.7),
    ]
    guides = [
        Guide("x", x[at], "k/n"),
        Guide("y", 0, dash="dash"),
        Guide("y", size, f"{100 * size:g}%", panel=1, dash="dash"),
    ]
    gap_at_k = comparison.difference
    numbers = {"p": comparison.p_value, "difference": gap_at_k.value}
    numbers |= {"lower": gap_at_k.lower, "upper": gap_at_k.upper}
    return Chart(_share_axis(comparison, last), panels, curves, guides, numbers=numbers)
