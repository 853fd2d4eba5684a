"""The code behind the charts of Monte Carlo studies. It runs a study to its end."""

from collections.abc import Iterator, Sequence

from evtcore import RhoEstimator
from evtcore.plotting.chart import Chart
from evtcore.simulation.study import Study
from tailpath.scenes.code import as_code, by_key, ks, named, sample_lines
from tailpath.state.domains import NEGATIVE_RHO
from tailpath.state.view import View
from tailpath.topics.monte_carlo.studies import Scan, k_count, positive_size
from tailpath.topics.rho.code import EACH_DELTA
from tailpath.topics.theory.code import nearest

_AS_ZERO = "undefined_as_zero=True"
_EACH = "for name, rows in frame.groupby('estimator', sort=False):"


def _run(study: Study) -> str:
    """Sets `result`."""
    return "\n".join(
        [
            f"parent, n = {as_code(study.parent)}, {study.n:_}",
            named("estimators", dict(zip(study.titles, study.estimators, strict=True))),
            f"k = {ks(1, study.n - 1, k_count(study.target))}",
            "result = evt.monte_carlo(",
            f"    parent, n, estimators=estimators, replications={study.replications:_}, "
            f"seed={study.seed}, target={study.target!r}, k=k",
            ")",
        ]
    )


def _frame(study: Study, as_zero: bool) -> Iterator[str]:
    yield _run(study)
    yield f"frame, curves = result.to_frame({_AS_ZERO * as_zero}), []"


def to_file(study: Study) -> str:
    """A whole script for a study that is too large for a page."""
    return (
        "import numpy as np\n\nimport evtcore as evt\n\n"
        f"{_run(study)}\n"
        "result.to_frame().to_csv('study.csv', index=False)\nprint(result.optimal())\n"
    )


def against_k(study: Study, as_zero: bool, medians: bool, chart: Chart) -> Iterator[str]:
    centre = "median" if medians else "mean"
    error = "rows.median_error" if medians else "*band(rows.rmse, rows.rmse_se)"
    yield from _frame(study, as_zero)
    yield f"""
        band = lambda y, se: (y, y - 2 * se, y + 2 * se)
        {_EACH}
            curves.append((1, name, k, *band(rows[{centre!r}], rows.{centre}_se)))
            curves.append((2, name, k, {error}))
            curves.append((3, name, k, 100 * rows.undefined))
        """
    if "key" in by_key(chart):
        yield from _theory(study, medians)


def _theory(study: Study, medians: bool) -> Iterator[str]:
    parent = study.parent
    if study.target == "rho":
        yield f"""
            size = {positive_size(parent, study.n):_}  # positive values
            for name, estimator in estimators.items():
                amse = evt.rho_amse(estimator, parent.rho, n=size, k=k[k < size])
                curves.append((2, f'{{name}} in theory', k[k < size], np.sqrt(amse)))
            """ * (not medians)
        return
    error = "curves.append((2, f'{name} in theory', k, np.sqrt(limit.amse(n=n, k=k, beta=beta))))"
    yield f"""
        gamma, rho, beta = parent.gamma, {"parent.rho" if parent.beta else -1}, {parent.beta!r}
        for name, estimator in estimators.items():
            limit = evt.gamma_asymptotics(estimator, gamma, rho=rho)
            mean = gamma * (1 + limit.bias * beta * (n / k) ** rho)
            curves.append((1, f'{{name}} in theory', k, mean))
            {error * (not medians)}
        """.rstrip()


def noise(study: Study, as_zero: bool, chart: Chart) -> Iterator[str]:
    yield from _frame(study, as_zero)
    yield f"""
        {_EACH}
            curves += [(1, name, k, rows.mean_se), (2, name, k, rows.rmse_se)]
        """


def _each_scan(scans: Sequence[Scan], deltas: Sequence[float], k: str) -> Iterator[str]:
    """Opens a loop over the parents, in which `result` is a study at each of `deltas`."""
    study = scans[0].study
    usable = [d for d in deltas if repr(float(d)) in study.labels]
    parents = "".join(f"    ({as_code(s.study.parent)}, {s.study.n:_}),\n" for s in scans)
    yield f"parents = [\n{parents}]"
    yield f"""
        estimator, size = {nearest(scans[0].statistics)}, {scans[0].size:_}  # positive values
        delta = {usable}
        estimators = {{f'δ = {{d:g}}': estimator.with_delta(d) for d in delta}}
        k, curves = {k}, []
        """
    yield (
        "for col, (parent, n) in enumerate(parents, 1):\n"
        "    result = evt.monte_carlo(\n"
        f"        parent, n, estimators=estimators, replications={study.replications:_}, "
        f"seed={study.seed}, target='rho', k=k\n"
        "    )"
    )


def by_delta(scans: Sequence[Scan], column: int, as_zero: bool, chart: Chart) -> Iterator[str]:
    *setup, loop = _each_scan(scans, scans[0].delta, str(scans[0].study.ks.k[column]))
    at = "1, col, " * bool(chart.facets)
    lines = [
        f"frame = result.to_frame({_AS_ZERO * as_zero})",
        f"curves.append(({at}'Median error', delta, frame.median_error))",
        f"curves.append(({at}'RMSE', delta, frame.rmse))",
    ]
    if NEGATIVE_RHO.allows(scans[0].study.parent.rho):
        setup.append(f"fine = np.arange({round(100 * scans[0].delta[-1]) + 1}) / 100")
        setup.append("from contextlib import suppress")
        lines += [
            "amse = np.full(fine.size, np.nan)",
            "for i, d in enumerate(fine):",
            "    with suppress(evt.InputError):  # a δ without an estimator stays a gap",
            "        amse[i] = evt.rho_amse(estimator.with_delta(d), parent.rho, n=size, k=k)",
            f"curves.append(({at}'√AMSE', fine, np.sqrt(amse)))",
        ]
    yield from setup
    yield "\n    ".join([loop, *lines])


def by_share(scans: Sequence[Scan], deltas: Sequence[float], chart: Chart) -> Iterator[str]:
    yield "share = np.arange(5, 100) / 100"
    *setup, loop = _each_scan(scans, deltas, "np.rint(share * size).astype(int).clip(1, size - 1)")
    lines = [
        "frame = result.to_frame()",
        _EACH,
        "    curves.append((1, col, name, share, rows.median_error))",
    ]
    if NEGATIVE_RHO.allows(scans[0].study.parent.rho):
        lines += [
            "    amse = evt.rho_amse(estimators[name], parent.rho, n=size, k=k)",
            "    curves.append((1, col, f'{name}, √AMSE', share, np.sqrt(amse)))",
        ]
    yield from setup
    yield "\n    ".join([loop, *lines])


def own_spread(view: View, estimator: RhoEstimator, k: int, chart: Chart) -> Iterator[str]:
    yield from sample_lines(view)
    yield f"""
        estimator = {as_code(estimator)}
        delta = np.linspace(0, {view.last_delta:g}, {chart.curves[0].x.size}).round(2)
        rho = np.full(delta.size, np.nan)
        """
    yield EACH_DELTA.format(
        f"rho[i] = evt.rho_path(sample, estimator.with_delta(d), k={k:_}).estimate[0]"
    )
    yield "curves = [('This sample', delta, rho)]"
