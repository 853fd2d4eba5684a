"""The code behind the charts of efficiency."""

from tailpath.scenes.code import Lines, as_code, call, sample_lines
from tailpath.state.view import View


def theory_plot(kind: str, gamma: float, rho: float, name: str = "hill", **more: object) -> Lines:
    yield f"limit = evt.gamma_asymptotics({name!r}, {gamma!r}, rho={rho!r})"
    yield call("figure = limit.plot", kind, **more)


def sample_map(view: View, kind: str, at: tuple[float, float], pair: str) -> Lines:
    name, other = pair.split("_")
    yield from theory_plot(kind, *at, name, against=other if kind == "areff" else None)
    yield from sample_lines(view)
    yield f"print('AREFF', evt.areff({name!r}, {other!r}, gamma=limit.gamma, rho=limit.rho))"
    yield f"x = evt.gamma_path(sample, 'hill', k={view.k}).estimate"
    yield f"y = evt.rho_path(sample, {as_code(view.rho_estimator)}, k={view.k_rho}).estimate"
    yield "print('the sample', x, y)\nfigure.add_scatter(x=x, y=y, name='Sample', mode='markers')"
