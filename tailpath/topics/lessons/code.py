"""The code behind the lessons that draw a chart of their own."""

from collections.abc import Iterator, Mapping

from evtcore.parents.base import Parent
from evtcore.plotting.chart import Chart
from tailpath.scenes.code import as_code, named


def settle(parents: Mapping[str, Parent], n: int, runs: int, seed: int, _: Chart) -> Iterator[str]:
    yield named("parents", parents)
    yield f"""
        seen, curves = np.arange(1, {n + 1:_}), []
        for name, parent in parents.items():
            for run in parent.sample({runs * n:_}, seed={seed}).values.reshape({runs}, -1):
                curves.append((1, name, seen, run.cumsum() / seen))
                curves.append((2, name, seen, np.maximum.accumulate(run)))
        """


def trade(parent: Parent, n: int, count: int, seed: int, _: Chart) -> Iterator[str]:
    yield f"""
        parent, n, seed, k = {as_code(parent)}, {n:_}, {seed}, np.arange(5, 601)
        first, *others = (
            evt.gamma_path(parent.sample(n, seed=seed + i), k=k).estimate for i in range({count})
        )
        study = evt.monte_carlo(parent, n, estimators=['hill'], replications=500, seed=seed, k=k)
        mse, bias = study.to_frame()['rmse'] ** 2, study.to_frame()['mean'] - parent.gamma
        curves = [(1, 'Further samples', k, *others), (1, 'Hill', k, first)]
        curves += [(2, 'Bias²', k, bias**2), (2, 'Variance', k, mse - bias**2), (2, 'MSE', k, mse)]
        """


def horror(parents: Mapping[str, Parent], n: int, seed: int, _: Chart) -> Iterator[str]:
    yield named("parents", parents)
    yield f"""
        k, curves = np.arange(10, 1_001), []
        for name, parent in parents.items():
            path = evt.gamma_path(parent.sample({n:_}, seed={seed}), 'hill', k=k)
            curves.append((name, k, path.estimate, path.lower, path.upper))
        """


def deltas(rho: float, n: int, k: int, seed: int, _: Chart) -> Iterator[str]:
    yield f"""
        from scipy.stats import ncx2
        rho, n, k, delta = {rho!r}, {n:_}, {k:_}, np.linspace(0, 1.5, 16)
        estimators = {{f'{{d:g}}': evt.RhoEstimator.spacings(delta=d) for d in delta}}
        study = evt.monte_carlo(
            evt.parents.Burr(rho=rho), n, estimators=estimators, replications=200, seed={seed},
            target='rho', k=k,
        )
        amse = np.array([evt.rho_amse(e, rho, n=n, k=k) for e in estimators.values()])
        av = np.array([evt.rho_asymptotics(e, rho).av for e in estimators.values()])
        variance = av * ((k / n) ** rho - 1) ** 2 / k
        # The square of a normal error is a noncentral chi-square.
        theory = np.sqrt(variance * ncx2.median(1, amse / variance - 1))
        curves = [('Theory', delta, theory), ('Simulation', delta, study.to_frame().median_error)]
        """


def pwm(parent: Parent, seed: int, _: Chart) -> Iterator[str]:
    yield f"""
        parent, k, curves = {as_code(parent)}, np.arange(5, 251), []
        estimators = {{'Hill': evt.estimators.Hill(), 'PPWM': evt.estimators.PPWM()}}
        study = evt.monte_carlo(
            parent, 500, estimators=estimators, replications=500, seed={seed}, k=k
        )
        for name, rows in study.to_frame().groupby('estimator'):
            curves.append((1, name, k, rows['mean'] / parent.gamma))
            curves.append((2, name, k, rows['rmse'] / parent.gamma))
        """


def cover(parent: Parent, n: int, count: int, seed: int, chart: Chart) -> Iterator[str]:
    hill, automatic, _ = chart.curves
    yield f"""
        parent, k = {as_code(parent)}, np.arange(5, 501)
        seeds = np.random.default_rng({seed}).integers(2**40, size={count})
        samples = [parent.sample({n:_}, seed=seed) for seed in seeds]
        hill, automatic = (
            100 * np.mean([(e.lower <= parent.gamma) & (parent.gamma <= e.upper) for e in found], 0)
            for found in (
                [evt.gamma_path(sample, 'hill', k=k) for sample in samples],
                [evt.fit_tail(sample).gamma for sample in samples],
            )
        )
        curves = [({hill.name!r}, k, hill), ({automatic.name!r}, k, np.full(k.size, automatic))]
        """
