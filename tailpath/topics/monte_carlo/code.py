"""The code behind the charts of Monte Carlo studies. It runs a study to its end."""

from collections.abc import Sequence
from textwrap import indent

from evtcore.simulation.study import Study
from tailpath.scenes.code import Code, K, Lines, as_code, call, ks, with_imports
from tailpath.topics.monte_carlo.studies import Scan, k_count


def run(study: Study, parent: object, n: object) -> str:
    """Sets `result`, from `estimators` and `k`."""
    given = {"replications": study.replications, "seed": study.seed, "target": study.target}
    given |= {"level": study.level, "dependent": study.dependent or None}
    return call("result = evt.monte_carlo", parent, n, estimators=Code("estimators"), k=K, **given)


def estimators(study: Study) -> str:
    return f"estimators = {as_code(dict(zip(study.titles, study.estimators, strict=True)))}"


def _whole(study: Study) -> list[str]:
    k = f"k = {ks(1, study.n - 1, k_count(study.target))}"
    return [estimators(study), k, run(study, study.parent, study.n)]


def to_file(study: Study) -> str:
    """A whole script for a study that is too large for a page."""
    saving = "result.to_frame().to_csv('study.csv', index=False)\nprint(result.optimal())"
    return with_imports([*_whole(study), saving])


def study_plot(
    study: Study, kind: str, as_zero: bool = False, axis: str = "k", **options: object
) -> Lines:
    yield from _whole(study)
    yield f"print({call('result.optimal', undefined_as_zero=as_zero or None)}.to_string())"
    yield call(
        "figure = result.plot", kind, axis=axis, undefined_as_zero=as_zero or None, **options
    )


def coverage_plot(study: Study, k: int) -> Lines:
    yield from _whole(study)
    yield f"""
        for name, rows in result.to_frame().groupby('estimator', sort=False):
            figure.add_scatter(x=rows['k'], y=100 * rows['coverage'], name=name)
            print(name, 100 * rows.set_index('k')['coverage'][{k}])
        """


def scan_plots(
    scans: Sequence[Scan], deltas: Sequence[float], k: str, kind: str, as_zero: bool = False
) -> Lines:
    """A figure for each parent, at those of `deltas` that give an estimator."""
    study, parents = scans[0].study, [[s.study.parent, s.study.n] for s in scans]
    yield f"estimator = {as_code(study.estimators[0])}"
    yield f"deltas = {[float(d) for d in deltas if repr(float(d)) in study.labels]}"
    yield f"estimators = {{f'δ = {{d:g}}': estimator.with_delta(d) for d in deltas}}\nk = {k}"
    figure = call("figure = result.plot", kind, undefined_as_zero=as_zero or None)
    body = indent(f"{run(study, Code('parent'), Code('n'))}\n{figure}\nfigure.show()", "    ")
    yield f"for parent, n in {as_code(parents)}:\n{body}"
