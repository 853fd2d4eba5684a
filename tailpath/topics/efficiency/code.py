"""The code behind the charts of efficiency."""

from collections.abc import Iterator

from evtcore.estimators.base import GammaEstimator
from evtcore.plotting.chart import Chart
from evtcore.plotting.efficiency import LAST_GAMMA, LOWEST_RHO, RIVALS
from tailpath.scenes.code import as_code, ks

_RIVALS = f"rivals = { ({rival.title: rival.name for rival in RIVALS}) }"


def best_estimator(chart: Chart) -> Iterator[str]:
    yield f"""
        from evtcore.efficiency import best_estimator
        rivals = {", ".join(map(as_code, RIVALS))}
        gamma, rho = np.linspace(0.001, 0.497, 249), np.linspace({LOWEST_RHO:g}, -0.001, 1_500)
        heat = gamma, rho, best_estimator(rivals, *np.meshgrid(gamma, rho))  # its place in rivals
        """


def areff(first: GammaEstimator, second: GammaEstimator, chart: Chart) -> Iterator[str]:
    yield f"""
        from evtcore.efficiency import areff_values
        first, second = {as_code(first)}, {as_code(second)}
        gamma = np.arange(1, 100) / 200
        rho = np.r_[np.linspace({LOWEST_RHO:g}, -0.5, 64), -gamma[::-1], 0]
        heat = gamma, rho, areff_values(first, second, *np.meshgrid(gamma, rho))  # as evt.areff
        """


def variances(chart: Chart) -> Iterator[str]:
    yield f"""
        {_RIVALS}
        gamma = np.linspace(0.002, {LAST_GAMMA}, 280)
        curves = [
            (title, gamma, [evt.gamma_asymptotics(name, g, rho=-1).variance for g in gamma])
            for title, name in rivals.items()
        ]
        """


def biases(gamma: float, chart: Chart) -> Iterator[str]:
    yield f"""
        {_RIVALS}
        rho = np.linspace({LOWEST_RHO:g}, 0, 301)
        curves = [
            (title, rho, [evt.gamma_asymptotics(name, {gamma!r}, rho=r).bias for r in rho])
            for title, name in rivals.items()
        ]
        """


def gamma_amse(gamma: float, rho: float, beta: float, n: int, chart: Chart) -> Iterator[str]:
    yield f"""
        {_RIVALS}
        gamma, rho, beta, n = {gamma!r}, {rho!r}, {beta!r}, {n:_}
        k = {ks(1, n - 1, 400, 0.8)}
        curves = [
            (title, k, evt.gamma_asymptotics(name, gamma, rho=rho).amse(n=n, k=k, beta=beta))
            for title, name in rivals.items()
        ]
        """
