"""The colours and the layout that every chart shares.

The colours are mid-tones that colour-blind readers can tell apart and that stand out on a light
and on a dark page. Text and grid take the page's own colours in the browser.
"""

from typing import Any, Literal

from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.own import OwnGamma
from evtcore.estimators.registry import BUILT_IN, ESTIMATORS
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.functions import RHO_FUNCTIONS, AnyRho

BLUE, AMBER, GREEN, VERMILION, PURPLE, CYAN = PALETTE = (
    "#2f7fd9",
    "#d99100",
    "#12a17d",
    "#e2573b",
    "#b164c9",
    "#27a9c7",
)
ACCENT = "#6c63e8"
BEST = "#c9509b"
NEUTRAL = "#868d9b"
INK = "#1f2430"  # on a map, whose colours are the same on a light and a dark page

PINS = (AMBER, GREEN, VERMILION, CYAN, PURPLE, "#a8825a")
OTHERS = ("#a8825a", "#7cab2e", "#5f8fa3", "#d9798a")  # for estimators that are functions
FAN = ("#27a9c7", "#12a17d", "#7cab2e", "#d99100", "#e2573b", "#c9509b")
SEQUENTIAL = ("#3b2a72", "#38598c", "#27838e", "#2cab7f", "#86cf55", "#f4e04d")
DIVERGING = ("#1f4f96", "#5b9bd8", "#dfe3e8", "#eb9a63", "#b5391f")
PALE_DIVERGING = ("#7fb2e3", "#c3dbf0", "#f2f3f5", "#f6d5b8", "#eba372")

Dash = Literal["solid", "dash", "dot"]
DASHES: tuple[Dash, ...] = ("solid", "dash", "dot")

LAYOUT: dict[str, Any] = {
    "font": {"size": 13},
    "margin": {"l": 58, "r": 14, "b": 44},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 13}},
    "paper_bgcolor": "rgba(0,0,0,0)",
    "plot_bgcolor": "rgba(0,0,0,0)",
    "hoversubplots": "axis",
}
AXIS: dict[str, Any] = {
    "gridcolor": "rgba(134,141,155,0.16)",
    "linecolor": "rgba(134,141,155,0.55)",
    "zeroline": False,
    "automargin": True,
    "exponentformat": "power",
    "minexponent": 6,
    "separatethousands": True,
    "tickfont": {"size": 12},
    "ticklabelstandoff": 4,
}


def look(estimator: GammaEstimator | AnyRho) -> tuple[str, Dash]:
    """The colour and dash that an estimator has on every chart."""
    if isinstance(estimator, RhoEstimator):
        return ACCENT, "solid"
    if not isinstance(estimator, GammaEstimator):
        return OTHERS[[*RHO_FUNCTIONS, estimator.name].index(estimator.name) % len(OTHERS)], "solid"
    place = [*ESTIMATORS, estimator.name].index(estimator.name)
    if isinstance(estimator.plain, OwnGamma):
        return OTHERS[(place - BUILT_IN) % len(OTHERS)], "solid"
    lap, place = divmod(place, len(PALETTE))
    # The two kernel estimators start dashed, since at τ = α = 1 they lie exactly on Hill.
    return PALETTE[place], DASHES[(lap + (place >= 4)) % len(DASHES)]
