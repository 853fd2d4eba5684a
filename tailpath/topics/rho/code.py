"""The code behind the charts that explain ρ̂."""

from collections.abc import Iterator

from evtcore import RhoEstimator
from evtcore.plotting.chart import Chart
from evtcore.plotting.rho import GAP_NAMES
from evtcore.rho.tuning import Tuning
from tailpath.scenes.code import along_k, as_code, ks, sample_lines
from tailpath.state.view import View

EACH_DELTA = """
    from contextlib import suppress
    for i, d in enumerate(delta):
        with suppress(evt.InputError):  # a δ without an estimator stays a gap
            {}
    """


def heat_map(view: View, chart: Chart) -> Iterator[str]:
    assert chart.heat is not None
    yield from sample_lines(view)
    yield f"""
        estimator = {as_code(view.rho_estimator)}
        k = {ks(1, int(chart.heat.x[-1]), 160, 0)}
        delta = np.linspace(0, {view.last_delta:g}, {chart.heat.y.size}).round(2)
        rho = np.full((delta.size, k.size), np.nan)
        """
    yield EACH_DELTA.format("rho[i] = evt.rho_path(sample, estimator.with_delta(d), k=k).estimate")
    yield "heat = k, delta, rho"


def phi(tuning: Tuning, chart: Chart) -> Iterator[str]:
    if tuning.fault:
        yield "from evtcore.rho.tuning import Tuning"
        yield f"estimator = {Tuning.of(tuning)!r}"
    else:
        yield f"estimator = {as_code(RhoEstimator.of(tuning))}"
    yield """
        from evtcore.rho.phi import phi_values
        rho = -np.geomspace(1000, 0.01, 251)
        curves = [('φ(ρ)', -rho, phi_values(estimator, rho))]
        """


def gaps(view: View, chart: Chart) -> Iterator[str]:
    yield from sample_lines(view)
    yield from along_k(view, view.k_axis("gaps").last)
    yield f"""
        from evtcore.levels import Levels
        from evtcore.rho.statistic import estimate_rho
        estimator = {as_code(view.rho_estimator)}
        z = estimate_rho(sample, estimator, Levels(k)).z
        reason = evt.rho_path(sample, estimator, k=k).reason
        curves = []
        """
    rows = {reason.code: row for row, reason in enumerate(GAP_NAMES)}
    for curve in chart.curves:
        code = curve.key.removesuffix("-gaps")
        hit = f"[reason == {code!r}]"
        y = f"np.full(k.size, {rows[code]})" if curve.panel else "z"
        yield f"curves.append(({curve.panel + 1}, {curve.name!r}, x{hit}, {y}{hit}))"
