"""The code behind the papers' own figures."""

from collections.abc import Sequence
from textwrap import indent

from evtcore.papers import deme, diebolt
from evtcore.simulation.study import Study
from tailpath.scenes.code import Code, Lines, as_code, ks
from tailpath.topics.monte_carlo.code import estimators, run


def deme_figure(study: Study) -> Lines:
    k, fine = (ks(int(study.ks.k[0]), deme.N - 1, size, 0) for size in (study.ks.size, 300))
    yield f"{estimators(study)}\nn, k = {deme.N}, {k}\nfine = {fine}"
    result = run(study, Code("evt.parents.Burr(gamma=1, rho=rho)"), Code("n"))
    yield f"""for col, rho in enumerate({deme.RHOS}, 1):\n{indent(result, "    ")}
    for name, rows in result.to_frame(undefined_as_zero=True).groupby('estimator'):
        amse = evt.rho_amse(estimators[name], rho, n=n, k=fine)
        figure.add_scatter(x=fine, y=amse, name=name, row=1, col=col)
        figure.add_scatter(x=k, y=rows.rmse**2, name=name, row=2, col=col)"""


def caeiro_tables(studies: Sequence[Study]) -> Lines:
    yield f"{estimators(studies[0])}\nsizes, optima = {[study.n for study in studies]}, []"
    yield f"""for n in sizes:
    grid = np.r_[np.geomspace(1, n - 1, 500), np.linspace(1, n - 1, 500)]
    k = np.unique(grid.round()) if n > 1000 else None
{indent(run(studies[0], studies[0].parent, Code("n")), "    ")}
    optima.append(result.optimal().set_index('estimator'))
    print('n =', n, optima[-1].to_string())
for name in estimators:
    for row, of in enumerate(['mean', 'efficiency'], 1):
        figure.add_scatter(x=sizes, y=[at[of][name] for at in optima], name=name, row=row, col=1)"""


def diebolt_figure(count: int, seed: int, fair: bool) -> Lines:
    yield f"parents = {as_code({f'ρ = −1/{parent.decay:g}': parent for parent in diebolt.PARENTS})}"
    grid = "np.geomspace(1, 1e-3, 200)" if fair else "2 * np.linspace(0, 1, 200) ** 2"
    yield f"""
        count, n, share, x = {count}, {diebolt.N}, {diebolt.SHARE}, {grid}
        for name, parent in parents.items():
            u, samples = parent.isf(share), parent.sample(count * n, seed={seed}).values
            fits = [evt.pot_fit(row[row > u] - u) for row in samples.reshape(count, n)]
            excess = {"parent.isf(share * x) - u" if fair else "x"}
            fitted = np.mean([stats.genpareto.sf(excess, f.gamma, scale=f.sigma) for f in fits], 0)
            figure.add_scatter(x=x, y=abs(parent.sf(u + excess) / share - fitted), name=name)
        """
