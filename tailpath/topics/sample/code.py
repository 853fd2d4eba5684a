"""The code behind the charts of the data themselves."""

from collections.abc import Iterator

from evtcore import EstimatorPath
from evtcore.plotting.chart import Chart
from tailpath.scenes.code import TOP, as_code, by_key, ks, sample_lines, span
from tailpath.state.view import View


def ranked(view: View, last: int) -> Iterator[str]:
    yield from sample_lines(view)
    yield TOP
    yield f"rank = {ks(1, last)}"


def survival(view: View, chart: Chart) -> Iterator[str]:
    curves = by_key(chart)
    yield from ranked(view, view.sample.n_positive)
    yield "curves = [('Data', top[rank - 1], rank / sample.n)]"
    if truth := curves.get("truth"):
        yield f"x = {span('geomspace', truth.x)}"
        yield "curves.append(('True tail', x, parent.sf(x)))"
    for estimator in view.estimators:
        if fit := curves.get(estimator.name):
            yield f"""
                estimator, chance = {as_code(estimator)}, {span("geomspace", fit.y)}
                gamma = evt.gamma_path(sample, estimator, k={view.k}).estimate
                scale = evt.scale_path(sample, estimator, k={view.k}).estimate
                curves.append(({fit.name!r}, scale * chance**-gamma, chance))
                """


def pareto_qq(view: View, chart: Chart) -> Iterator[str]:
    curves = by_key(chart)
    yield from ranked(view, view.sample.n_positive)
    yield "curves = [('Data', np.log((sample.n + 1) / rank), np.log(top[rank - 1]))]"
    if fit := curves.get("fit"):
        yield f"""
            k = {view.k}
            x = np.array([np.log((sample.n + 1) / (k + 1)), {float(fit.x[-1])!r}])
            gamma = evt.gamma_path(sample, 'hill', k=k).estimate
            curves.append(('Hill at k', x, np.log(top[k]) + gamma * (x - x[0])))
            """
    if truth := curves.get("truth"):
        yield f"x = {span('linspace', truth.x)}"
        yield "curves.append(('True', x, np.log(parent.isf(np.exp(-x)))))"


def mean_excess(view: View, chart: Chart) -> Iterator[str]:
    last = min(view.sample.n_positive, view.sample.n - 1)
    yield from sample_lines(view)
    yield f"""
        {TOP}
        k = {ks(1, last, 400, 0.75)}
        mean = np.array([np.mean(top[:i] - top[i]) for i in k])
        spread = np.array([np.std(top[:i], ddof=1) if i > 1 else np.nan for i in k])
        half = 1.959964 * spread / np.sqrt(k)
        curves = [('Data', top[k], mean, mean - half, mean + half)]
        """
    if truth := by_key(chart).get("truth"):
        yield f"x = {span('linspace', truth.x)}"
        yield f"curves.append(({truth.name!r}, x, x * parent.gamma / (1 - parent.gamma)))"


def sheaf(view: View, own: EstimatorPath, seeds: range, chart: Chart) -> Iterator[str]:
    yield f"""
        parent, estimator = {as_code(view.parent)}, {as_code(own.estimator)}
        k = {ks(1, int(own.k[-1]), 640)}
        own, *others = (
            evt.{own.target}_path(parent.sample({view.n:_}, seed=seed), estimator, k=k).estimate
            for seed in range({view.seed}, {seeds.stop})
        )
        curves = [({chart.curves[0].name!r}, k, *others), ('This sample', k, own)]
        """
