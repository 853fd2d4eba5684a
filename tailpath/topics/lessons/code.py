"""The code behind the lessons."""

from collections.abc import Mapping

from evtcore import RhoEstimator
from evtcore.estimators import PPWM, Hill
from evtcore.parents.base import Parent
from tailpath.scenes.code import Lines, as_code


def settle(parents: Mapping[str, Parent], n: int, runs: int, seed: int) -> Lines:
    yield f"parents, seen = {as_code(parents)}, np.arange(1, {n + 1})"
    yield f"""
        for name, parent in parents.items():
            for run in parent.sample({runs * n}, seed={seed}).values.reshape({runs}, -1):
                print(name, 'mean', run.mean(), '% from the largest', 100 * run.max() / run.sum())
                figure.add_scatter(x=seen, y=run.cumsum() / seen, name=name, row=1, col=1)
                figure.add_scatter(x=seen, y=np.maximum.accumulate(run), name=name, row=2, col=1)
        """


def trade(parent: Parent, n: int, count: int, seed: int, at: int) -> Lines:
    yield f"""
        parent, n, seed, k = {as_code(parent)}, {n}, {seed}, np.arange(5, 601)
        for i in range({count}):
            path = evt.gamma_path(parent.sample(n, seed=seed + i), k=k)
            figure.add_scatter(x=k, y=path.estimate, name='Further samples' if i else 'Hill')
        study = evt.monte_carlo(parent, n, estimators=['hill'], replications=500, seed=seed, k=k)
        mse, bias = study.to_frame()['rmse'] ** 2, study.to_frame()['mean'] - parent.gamma
        for name, y in {{'Bias²': bias**2, 'Variance': mse - bias**2, 'MSE': mse}}.items():
            print(name, y[k == {at}].item())
            figure.add_scatter(x=k, y=y, name=name, row=2, col=1)
        """


def horror(parents: Mapping[str, Parent], n: int, seed: int, at: int) -> Lines:
    yield f"parents, k = {as_code(parents)}, np.arange(10, 1001)"
    yield f"""
        paths = [evt.gamma_path(of.sample({n}, seed={seed}), k=k) for of in parents.values()]
        print([path.estimate[path.k == {at}] for path in paths])
        figure = evt.plot(*paths, labels=list(parents), k={at}, axis='k')
        """


def chain(parent: Parent, n: int, seed: int, estimator: RhoEstimator, k: int) -> Lines:
    yield f"sample = {as_code(parent)}.sample({n}, seed={seed})"
    yield f"figure = {as_code(estimator)}.plot('phi', sample=sample, k={k}, relative=True)"


def deltas(rho: float, n: int, k: int, seed: int) -> Lines:
    yield f"""
        parent, n, k, delta = evt.parents.Burr(rho={rho!r}), {n}, {k}, np.linspace(0, 1.5, 16)
        estimators = [evt.RhoEstimator.spacings(delta=d) for d in delta]
        study = evt.monte_carlo(
            parent, n, estimators=estimators, replications=200, seed={seed}, target='rho', k=k
        )
        figure = evt.rho_error(estimators[-1], parent, n=n, k=k).plot('delta')
        figure.add_scatter(x=delta, y=study.to_frame().rmse**2, mode='markers', name='200 samples')
        """


def pwm(parent: Parent, seed: int) -> Lines:
    yield f"""
        parent, k, both = {as_code(parent)}, np.r_[5:20, 20:251:5], {as_code([Hill(), PPWM()])}
        study = evt.monte_carlo(parent, 500, estimators=both, replications=500, seed={seed}, k=k)
        for name, rows in study.to_frame().groupby('estimator'):
            print(name, 'least RMSE, as a % of γ', 100 * rows['rmse'].min() / parent.gamma)
            for row, column in enumerate(['mean', 'rmse'], 1):
                figure.add_scatter(x=k, y=rows[column] / parent.gamma, name=name, row=row, col=1)
        """


def _many(parent: Parent, n: int, count: int, seed: int) -> Lines:
    yield f"parent = {as_code(parent)}"
    yield f"""
        random = np.random.default_rng({seed})
        samples = [parent.sample({n}, seed=seed) for seed in random.integers(2**40, size={count})]
        """


def cover(parent: Parent, n: int, count: int, seed: int, at: int) -> Lines:
    yield from _many(parent, n, count, seed)
    yield f"""
        k = np.arange(5, 501)
        for name, found in {{
            "Hill's 95% band": [evt.gamma_path(sample, 'hill', k=k) for sample in samples],
            'Automatic answer': [evt.fit_tail(sample, method='heavy').gamma for sample in samples],
        }}.items():
            held = [(e.lower <= parent.gamma) & (parent.gamma <= e.upper) for e in found]
            y = np.full(k.size, 100 * np.mean(held, axis=0))
            print(name, '% that hold γ', y[k == {at}])
            figure.add_scatter(x=k, y=y, name=name)
        """


def elusive(parent: Parent, n: int, count: int, seed: int, preset: str, k: int) -> Lines:
    yield from _many(parent, n, count, seed)
    yield f"""
        x = np.arange(1, {count + 1})
        published = np.array([evt.rho_path(s, {preset!r}, k={k}).estimate[0] for s in samples])
        fits = [evt.fit_rho(sample).rho for sample in samples]
        rho, lower, upper = np.array([(fit.value, fit.lower, fit.upper) for fit in fits]).T
        print('published', np.nanmin(published), np.nanmax(published))
        print('hold ρ', np.sum((lower <= parent.rho) & (parent.rho <= upper)), 'of', x.size)
        print('ratio of the ends', np.median(lower / upper))
        ends = -np.c_[lower, upper, np.full(x.size, np.nan)].ravel()
        figure.add_scatter(x=x.repeat(3), y=ends, mode='lines', name='Interval')
        figure.add_scatter(x=x, y=-rho, mode='markers', name='Automatic')
        figure.add_scatter(x=x, y=-published, mode='markers', name='Published')
        """


def clusters(parent: Parent, n: int, count: int, seed: int, k: int) -> Lines:
    yield from _many(parent, n, count, seed)
    yield f"""
        x = np.arange(1, {count + 1})
        for row, dependent in enumerate([False, True], 1):
            paths = [evt.gamma_path(sample, k={k}, dependent=dependent) for sample in samples]
            lower, upper = np.array([(path.lower[0], path.upper[0]) for path in paths]).T
            print('hold γ', np.sum((lower <= parent.gamma) & (parent.gamma <= upper)), 'of', x.size)
            ends, name = np.c_[lower, upper, np.full(x.size, np.nan)].ravel(), f'{{dependent=}}'
            figure.add_scatter(x=x.repeat(3), y=ends, mode='lines', name=name, row=row, col=1)
        """
