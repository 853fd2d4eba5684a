"""The code behind the papers' own figures."""

from collections.abc import Iterator, Sequence

from evtcore.papers import deme, diebolt
from evtcore.plotting.chart import Chart
from evtcore.simulation.study import Study
from tailpath.scenes.code import as_code, ks, named


def deme_figure(figure: deme.Figure, study: Study, chart: Chart) -> Iterator[str]:
    yield named("estimators", figure.estimators)
    yield f"""
        n, count, curves = {deme.N:_}, {study.replications}, []
        k = {ks(figure.first_k, deme.N - 1, study.ks.size, 0)}
        fine = {ks(figure.first_k, deme.N - 1, 300, 0)}
        for col, rho in enumerate({deme.RHOS}, 1):
            parent = evt.parents.Burr(gamma=1, rho=rho)
            frame = evt.monte_carlo(
                parent, n, estimators=estimators, replications=count, seed={study.seed},
                target='rho', k=k,
            ).to_frame(undefined_as_zero=True)
            for name, rows in frame.groupby('estimator', sort=False):
                amse = evt.rho_amse(estimators[name], rho, n=n, k=fine)
                curves += [(1, col, name, fine, amse), (2, col, name, k, rows.rmse**2)]
        """


def caeiro_tables(studies: Sequence[Study], chart: Chart) -> Iterator[str]:
    study = studies[0]
    yield named("estimators", dict(zip(study.titles, study.estimators, strict=True)))
    yield f"""
        parent, sizes, optima = {as_code(study.parent)}, {[s.n for s in studies]}, []
        for n in sizes:
            grid = np.r_[np.geomspace(1, n - 1, 500), np.linspace(1, n - 1, 500)]
            k = np.unique(grid.round().astype(int)) if n > 1_000 else None
            result = evt.monte_carlo(
                parent, n, estimators=estimators, replications={study.replications:_},
                seed={study.seed}, k=k,
            )
            optima.append(result.optimal().set_index('estimator'))
        curves = [(1, name, sizes, [at['mean'][name] for at in optima]) for name in estimators]
        for name in list(estimators)[1:]:
            curves.append((2, name, sizes, [at['efficiency'][name] for at in optima]))
        """
    for curve in chart.curves:
        if curve.style == "dots":
            printed = str(curve.y.tolist()).replace("nan", "np.nan")
            yield f"curves.append(({curve.panel + 1}, {curve.name!r}, sizes, {printed}))"


def diebolt_figure(count: int, seed: int, fair: bool, chart: Chart) -> Iterator[str]:
    names = (curve.name for curve in chart.curves)
    yield named("parents", dict(zip(names, diebolt.PARENTS, strict=True)))
    grid, excess = "2 * np.linspace(0, 1, 200) ** 2", "x"
    if fair:
        grid, excess = "np.geomspace(1, 1e-3, 200)", "parent.isf(share * x) - u"
    yield f"""
        from scipy.stats import genpareto
        count, n, share, x, curves = {count:_}, {diebolt.N}, {diebolt.SHARE}, {grid}, []
        for name, parent in parents.items():
            u, samples = parent.isf(share), parent.sample(count * n, seed={seed}).values
            fits = [evt.pot_fit(row[row > u] - u) for row in samples.reshape(count, n)]
            gamma, sigma = np.array([[[fit.gamma], [fit.sigma]] for fit in fits]).swapaxes(0, 1)
            excess = {excess}
            fitted = genpareto.sf(excess, gamma, scale=sigma).mean(axis=0)
            curves.append((name, x, abs(parent.sf(u + excess) / share - fitted)))
        """
