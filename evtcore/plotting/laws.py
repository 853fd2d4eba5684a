"""Charts of the rival laws of a tail: the power law on whole numbers, and the lognormal."""

import math

import numpy as np

from evtcore.core import truncated_normal, zeta
from evtcore.discrete import DiscreteFit, distinct
from evtcore.k_grid import spread
from evtcore.lognormal import log_moments, lognormal_test
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.k_axis import KAxis
from evtcore.plotting.paths import TITLES, marker
from evtcore.plotting.ranges import padded
from evtcore.plotting.tails import ranks_to_draw
from evtcore.plotting.theme import ACCENT, AMBER, BLUE, NEUTRAL
from evtcore.sample import Sample

_LEAST_P = 1e-6
_P_TICKS = {1: "1", 0.1: "0.1", 0.01: "0.01", 1e-3: "0.001", 1e-4: "10⁻⁴", 1e-5: "10⁻⁵"}

DISCRETE_PATH = "A power law holds from where the path turns flat."
DISCRETE_TAIL = "The law should follow the data from its minimum on."
P_VALUES = (
    "Below the dashed line, the tail bends away from a power law. That proves no lognormal, as "
    "many power laws bend so at a large k."
)
LOGNORMAL_QQ = "Lognormal values lie on a straight line, and a power law curves upwards."


def discrete_path_chart(fit: DiscreteFit) -> Chart:
    path, name = fit._path, "Discrete fit"
    rows = spread(1, path.minimum.size, 640) - 1
    rows = np.union1d(rows, np.searchsorted(path.minimum, [float(fit.minimum)]))
    x, (gamma, lower, upper) = path.minimum[rows], (part[rows] for part in path.gamma(fit.level))
    curves = [
        Curve(
            "path", name, x, gamma, BLUE, band=(lower, upper), columns={"count": path.count[rows]}
        ),
        marker("chosen", name, fit.minimum, fit.gamma.value, BLUE),
    ]
    ends = np.append(gamma, np.array([0.5, 1.5]) * fit.gamma.value)
    return Chart(
        Axis("Least value fitted", padded(x, 0.02, log=True), log=True),
        [Axis(TITLES["gamma"], padded(ends))],
        curves,
        [Guide("x", float(fit.minimum), "minimum")],
    ).noting(fit.note)


def discrete_tail_chart(fit: DiscreteFit) -> Chart:
    (values, reaching), n, v = distinct(fit._sample), fit._sample.n, float(fit.minimum)
    at = ranks_to_draw(values.size) - 1
    x = np.unique(np.geomspace(v, values[0], 120).round().clip(min=v))
    with np.errstate(under="ignore"):
        law = zeta.survival(np.array([fit.exponent]), np.array([v]), x) * fit.count / n
    return Chart(
        Axis("Value", padded(values[at], log=True), log=True),
        [Axis("Share at or above", (0.3 / n, 1.5), log=True)],
        [
            Curve("data", "Data", values[at], reaching[at] / n, NEUTRAL, style="dots", width=2.2),
            Curve("law", "Discrete power law", x, law, BLUE),
        ],
        [Guide("x", v, "minimum")],
    ).noting(fit.note)


def p_value_chart(axis: KAxis, k: int, dependent: bool) -> Chart:
    """The p-value of the test against a lognormal. A tiny one is drawn on the chart's floor."""
    ks, name = np.union1d(axis.ks(), [k]), "Test against a lognormal"
    p = lognormal_test(axis.sample, ks, dependent=dependent).p_value
    x, y, at = axis.place(ks), np.maximum(p, _LEAST_P), np.searchsorted(ks, k)
    ticks = {**_P_TICKS, _LEAST_P: "≤ 10⁻⁶"}
    return Chart(
        axis.axis,
        [Axis("p-value", (_LEAST_P / 2, 2), log=True, ticks=ticks)],
        [
            Curve("p", name, x, y, ACCENT, columns={"k": ks, "p_value": p}),
            marker("marked", name, x[at], y[at], ACCENT),
        ],
        [axis.mark(k, "k"), Guide("y", 0.05, "5%", dash="dash")],
    )


def lognormal_qq_chart(sample: Sample, k: int) -> Chart:
    """ln of the values against normal quantiles, with both laws as fitted above the threshold."""
    from scipy.special import log_ndtr, ndtri, ndtri_exp

    ranks, size = ranks_to_draw(sample.n_positive), sample.n + 1
    x, y = -ndtri(ranks / size), np.log(sample.descending[ranks - 1])
    curves = [
        Curve("data", "Data", x, y, NEUTRAL, style="dots", width=2.2, columns={"rank": ranks})
    ]
    guides, span = [], padded(x)
    if not math.isnan((test := lognormal_test(sample, k)).statistic):
        above, mean, ratio = log_moments(sample, np.array([k]))
        along = np.linspace(-ndtri((above[0] + 1) / size), span[1], 80)
        log_share, start = log_ndtr(-along) - log_ndtr(-along[0]), math.log(sample.descending[k])
        curves.append(Curve("power", "Power law", along, start - mean * log_share, BLUE))
        if test.statistic > 0:
            z, d, _ = truncated_normal.fit(ratio)
            rise = (-ndtri_exp(log_share + log_ndtr(-z)) - z) * mean / d
            curves.append(Curve("lognormal", "Lognormal", along, start + rise, AMBER, dash="dash"))
        guides.append(Guide("x", along[0], "k"))
    return Chart(
        Axis("Normal quantile", span), [Axis("ln of the value", padded(y))], curves, guides
    )
