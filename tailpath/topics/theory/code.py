"""The code behind the charts of asymptotic errors and efficiencies."""

from collections.abc import Iterator, Sequence

from evtcore import RhoEstimator
from evtcore.plotting.chart import Chart
from evtcore.rho.tuning import Tuning
from tailpath.scenes.code import as_code, ks
from tailpath.state.view import View
from tailpath.topics.rho.code import EACH_DELTA


def nearest(statistics: Tuning) -> str:
    """An estimator with these statistics, to call `with_delta` on."""
    return as_code(RhoEstimator.of(statistics.with_delta(statistics.nearest_delta() or 0)))


def _deltas(view: View, statistics: Tuning) -> str:
    return f"""
        estimator = {nearest(statistics)}
        delta = np.arange({round(100 * view.last_delta) + 1}) / 100
        """


def amse_by_delta(view: View, statistics: Tuning, chart: Chart) -> Iterator[str]:
    yield _deltas(view, statistics)
    yield f"rho, n, k = {view.at_rho!r}, {view.at_n:_}, {view.at_k:_}"
    yield "amse, av = np.full((2, delta.size), np.nan)"
    yield EACH_DELTA.format(
        "amse[i] = evt.rho_amse(estimator.with_delta(d), rho, n=n, k=k)\n"
        "            av[i] = evt.rho_asymptotics(estimator.with_delta(d), rho).av"
    )
    yield """
        variance = av * ((k / n) ** rho - 1) ** 2 / k
        parts = {'AMSE': amse, 'Bias²': amse - variance, 'Variance': variance}
        curves = [(name, delta, y) for name, y in parts.items()]
        """


def criterion(view: View, statistics: Tuning, chart: Chart) -> Iterator[str]:
    yield _deltas(view, statistics)
    yield "pi = np.full(delta.size, np.nan)"
    yield EACH_DELTA.format(
        f"pi[i] = evt.rho_asymptotics(estimator.with_delta(d), {view.at_rho!r}).pi"
    )
    yield "curves = [('π', delta, pi)]"


def amse_by_k(view: View, tunings: Sequence[Tuning], chart: Chart) -> Iterator[str]:
    yield f"rho, n = {view.at_rho!r}, {view.at_n:_}"
    yield f"k = {ks(1, view.at_n - 1, 500, 0.3)}"
    yield "curves = []"
    lines = (curve for curve in chart.curves if curve.style == "line")
    for curve, tuning in zip(lines, tunings, strict=True):
        yield f"estimator = {as_code(RhoEstimator.of(tuning))}"
        yield f"curves.append(({curve.name!r}, k, evt.rho_amse(estimator, rho, n=n, k=k)))"


def best_delta(view: View, statistics: Tuning, lowest: float, chart: Chart) -> Iterator[str]:
    yield f"""
        from evtcore.rho.scan import best_delta
        estimator = {nearest(statistics)}
        best = best_delta(estimator, {view.last_delta!r}, n={view.at_n:_}, lowest_rho={lowest!r})
        heat = best.k, best.rho, best.delta
        """
