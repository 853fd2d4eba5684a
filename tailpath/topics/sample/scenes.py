"""The scenes of the pages that choose a sample."""

from collections.abc import Callable
from functools import partial

import numpy as np

from evtcore import EstimatorPath, Sample, gamma_path, rho_path
from evtcore.plotting import tails
from evtcore.plotting.paths import SYMBOLS, sheaf_axis, sheaf_chart
from evtcore.rho.functions import RHO_FUNCTIONS
from tailpath.scenes.code import parent_plot, sample_plot
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import failure, no_estimator, number
from tailpath.state.view import View
from tailpath.topics.sample.intervals import repeated_estimator

_PRINT_TRUTH = "print(parent.gamma, parent.scale, parent.rho)"
_SHEAF_SIZE = 20
# Large samples get a thinner sheaf, so that it appears within a second or two.
_SHEAF_VALUES = 3_000_000


def pareto_qq(view: View) -> Scene:
    gamma = float(gamma_path(view.sample, k=view.k).estimate[0])
    slope = f"; Hill at k gives {number(gamma, 3)}" if gamma > 0 else ""
    return Scene(
        tails.pareto_qq_chart(view.sample, view.k, gamma, view.source.parent),
        f"A heavy tail ends in a straight line of slope γ{slope}.",
        code=partial(sample_plot, view, "pareto_qq", k=view.k),
    )


def mean_excess(view: View) -> Scene:
    return Scene(
        tails.mean_excess_chart(
            view.sample, view.source.quantity, view.k, view.source.parent, view.dependent
        ),
        "Rising means a heavy tail, flat an exponential one. The 95% band needs γ < ½"
        + ", and allows for dependence" * view.dependent
        + ".",
        code=partial(
            sample_plot,
            view,
            "mean_excess",
            k=view.k,
            label=view.source.quantity,
            dependent=view.dependent or None,
        ),
    )


def survival(view: View) -> Scene:
    source, parent = view.simulation, view.parent
    return Scene(
        tails.survival_chart(source.sample, source.quantity, parent),
        "On log scales a heavy tail ends in a straight line of slope −1/γ.",
        [
            Readout(f"True {symbol}", number(getattr(parent, name)))
            for name, symbol in SYMBOLS.items()
        ],
        code=lambda: [*parent_plot(parent, "survival", n=view.n, seed=view.seed), _PRINT_TRUTH],
    )


def sheaf(view: View) -> Scene:
    sample, parent, choice = view.simulation.sample, view.parent, view.settings.sheaf
    of_rho = choice == "rho" or choice in RHO_FUNCTIONS
    axis, k = sheaf_axis(sample, of_rho, view.windows.get("sheaf"))
    path: Callable[[Sample], EstimatorPath]
    if of_rho:
        chosen = view.rho_estimator if choice == "rho" else view.rho_function(choice)
        path = partial(rho_path, estimator=chosen, k=k)
    else:
        path = partial(gamma_path, estimator=repeated_estimator(view), k=k)
    own = path(sample)
    count = min(_SHEAF_SIZE, max(_SHEAF_VALUES // view.n, 2))
    seeds = range(view.seed + 1, view.seed + 1 + count)
    others = sample.memo.get(
        ("sheaf", own.estimator, k.tobytes()),
        lambda: np.array([path(parent.sample(view.n, seed)).estimate for seed in seeds]),
    )
    return Scene(
        sheaf_chart(axis, own, others, parent),
        "The width of the sheaf is noise; its drift from the truth is bias.",
        [Readout("Estimator", own.estimator.label, f"on seeds {view.seed} to {seeds[-1]}")],
        no_estimator(view) if choice == "rho" else failure(own),
        code=partial(
            parent_plot,
            parent,
            "paths",
            n=view.n,
            seed=view.seed,
            estimator=own.estimator,
            samples=count,
        ),
    )
