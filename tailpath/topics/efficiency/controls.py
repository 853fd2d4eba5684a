"""The controls of the page of efficiency."""

import math

from evtcore import InputError
from evtcore.parameters import signed
from evtcore.parents.hall import BETA
from evtcore.plotting.efficiency import LOWEST_RHO, RIVALS
from tailpath.scenes.scene import Slider
from tailpath.state.domains import AT_BETA, AT_RHO, POSITIVE_GAMMA
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.efficiency.scenes import point, sample_point
from tailpath.topics.theory.controls import size_box
from tailpath.ui.components import sliders
from tailpath.ui.widgets import action

STUDY = "pages/monte_carlo.py"


def _from_sample(view: View, settings: Settings) -> Settings:
    gamma, rho = sample_point(view)
    if not (POSITIVE_GAMMA.allows(gamma) and AT_RHO.allows(rho)):
        what = "ρ at k₁; try another setting on the page of ρ" if gamma > 0 else "γ at k; move k"
        raise InputError(f"The sample gives no usable estimate of {what}.")
    return settings.but(at_gamma=round(gamma, 3), at_rho=round(rho, 3), at_n=max(view.sample.n, 10))


def _simulated(view: View, settings: Settings, gamma: float, rho: float) -> Settings:
    """A study of the parent of this point, which needs a ρ below 0. Burr's β is always 1."""
    beta = settings.at_beta
    if not BETA.allows(beta):
        raise InputError(
            f"No parent has β = {signed(beta)}, since a law with A(t) = γβt^ρ needs β above −1. "
            "Raise β to simulate this point; the AMSE is the same for β and −β."
        )
    parent = {"parent": "burr"} if beta == 1 else {"parent": "hall", "beta": beta}
    return settings.but(
        at_gamma=gamma,
        at_rho=rho,
        **parent,
        gamma=gamma,
        rho=min(rho, -0.01),
        n=view.at_n,
        target=None,
        estimators=tuple(estimator.name for estimator in RIVALS),
    )


def open_point(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on a map over (γ, ρ)."""
    gamma, rho = max(round(x, 2), 0.01), max(min(round(y, 2), -0.01), 2 * LOWEST_RHO)
    return _simulated(view, settings, gamma, rho) if math.isfinite(x + y) else settings


def efficiency_controls(view: View) -> None:
    sliders("point", *(Slider(p, view.point(p)) for p in (POSITIVE_GAMMA, AT_RHO, AT_BETA)))
    size_box(view)
    action(
        "Try this point in Monte Carlo",
        lambda settings: _simulated(view, settings, *point(view)),
        then=STUDY,
        type="primary",
    )
    action(
        "Take γ, ρ and n from the sample",
        lambda settings: _from_sample(view, settings),
        help="γ is Hill's estimate at k, and ρ is the four sliders' estimate at k₁.",
    )
