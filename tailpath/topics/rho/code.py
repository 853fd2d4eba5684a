"""The code behind the charts that explain ρ̂."""

from collections.abc import Sequence

from evtcore import RhoEstimator
from evtcore.finite_sample.moments import no_rho
from evtcore.plotting.paths import Line
from evtcore.rho.tuning import Tuning
from tailpath.scenes.code import SAMPLE, Code, Lines, as_code, call, ks, paths, sample_lines
from tailpath.state.view import View


def rho_paths(view: View, lines: Sequence[Line], counted: int) -> Lines:
    yield from paths(view, lines)
    size = max(view.sample.n_positive, 2)
    yield f"evenly = evt.rho_path(sample, paths[-1].estimator, k={ks(1, size - 1, counted, 0)})"
    yield "print('% undefined', 100 * np.isnan(evenly.estimate).mean())"
    if view.pins and (parent := view.source.parent) and not no_rho(parent):
        yield f"pins = {as_code([*map(RhoEstimator.of, view.pins)])}"
        error = call("evt.rho_error", Code("pin"), parent, n=view.sample.n, k=view.k_rho)
        yield f"print('real MSE', [{error}.mse for pin in pins])"


def estimator_line(view: View) -> str:
    why = "# The page's setting gives no estimator. This is the nearest one that does.\n"
    return f"{why * bool(view.repair)}estimator = {as_code(view.rho_estimator)}"


def estimator_plot(view: View, kind: str, k: int, **options: object) -> Lines:
    yield from sample_lines(view)
    yield estimator_line(view)
    yield call("figure = estimator.plot", kind, sample=SAMPLE, k=k, **options)


def phi(view: View) -> Lines:
    """A setting without an estimator still has a φ, which the nearest one draws at another δ."""
    delta = view.tuning.delta
    same = view.repair and Tuning.of(view.rho_estimator).with_delta(delta) == view.tuning
    return estimator_plot(view, "phi", view.k_rho, delta=delta if same else None)
