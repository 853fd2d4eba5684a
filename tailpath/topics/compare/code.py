"""The code behind the charts that compare tails."""

from evtcore.comparison import TailComparison
from evtcore.time_order import in_time
from tailpath.scenes.code import (
    SAMPLE,
    Code,
    Lines,
    as_code,
    call,
    reading_call,
    remedy_lines,
    sample_lines,
)
from tailpath.state.view import View
from tailpath.topics.compare.periods import first_later, ratio_of
from tailpath.topics.compare.request import drawn, estimator_of, is_broken, tested, trend_of
from tailpath.topics.compare.splits import (
    EMPTY_LABEL,
    before_turning,
    label_column,
    of_column,
    split_of,
)


def _powered(view: View, start: int) -> Lines:
    if (ratio := ratio_of(view)) != 1:
        yield f"x = sample.values.copy()  # a power of {ratio} multiplies γ by {ratio}"
        yield f"x[{start}:] = np.sign(x[{start}:]) * abs(x[{start}:]) ** {ratio}"
        yield "sample = evt.Sample(x)"


def _periods(view: View) -> Lines:
    (before, later), cut = split_of(view).groups, first_later(view)
    yield from sample_lines(view)
    yield from _powered(view, cut)
    if in_time(view.sample) is not view.sample:
        yield "# The page leaves a row without a usable date beside the row before it."
        yield "sample = sample.subset(np.argsort(sample.dates, kind='stable'))"
    yield f"groups[{before!r}] = sample.subset(np.arange({cut}))"
    yield f"groups[{later!r}] = sample.subset(np.arange({cut}, sample.n))"


def _tails(view: View) -> Lines:
    right, left = split_of(view).groups
    yield from sample_lines(before_turning(view))
    yield f"groups[{right!r}] = sample\ngroups[{left!r}] = evt.remedies.left_tail(sample)"


def _seeds(view: View) -> Lines:
    yield f"parent = {as_code(view.parent)}"
    for place, label in enumerate(labels := split_of(view).groups, 1):
        yield f"sample = parent.sample({view.n:_}, seed={label.split()[-1]})"
        yield from _powered(view, 0) if place == len(labels) else ()
        yield f"groups[{label!r}] = sample"


def _from_the_file(view: View) -> Lines:
    split, upload = split_of(view), view.source.upload
    assert upload is not None
    if split.kind == "label":
        yield f"parts = {reading_call(upload, by=label_column(view))}.groups"
    else:
        readings = {name: reading_call(upload, **of_column(name)) for name in split.groups}
        yield f"readings = {as_code(readings)}\nparts = {{}}"
        yield "for name, reading in readings.items():\n    parts[name] = reading.sample"
        if split.paired:
            yield """
                for name, reading in readings.items():  # only the rows that all columns fill
                    shared = np.all([np.isin(reading.rows, r.rows) for r in readings.values()], 0)
                    parts[name] = reading.sample.subset(np.flatnonzero(shared))
                """
    for label, group in split.groups.items():
        yield f"sample = parts[{label * (label != EMPTY_LABEL)!r}]"
        yield from remedy_lines(group)
        yield f"groups[{label!r}] = sample"


def _comparison(view: View, comparison: TailComparison) -> Lines:
    split = split_of(view)
    yield "groups = {}"
    ways = {"period": _periods, "tails": _tails, "seeds": _seeds}
    yield from ways.get(split.kind, _from_the_file)(view)
    for label in (x for x in split.groups if x not in comparison.samples):
        yield f"del groups[{label!r}]  # too small for the test"
    yield call(
        "comparison = evt.compare_tails",
        Code("groups"),
        comparison.k,
        paired=comparison.paired or None,
        dependent=comparison.dependent or None,
        level=comparison.level,
    )


def paths(view: View) -> Lines:
    target, estimator, comparison = view.settings.target, estimator_of(view), drawn(view)
    yield from _comparison(view, comparison)
    yield f"estimator = {as_code(estimator)}"
    if target == "rho":
        found = f"evt.fit_rho(sample, {view.level}).rho"
    else:
        options = f"level={view.level}, dependent={comparison.dependent}"
        found = f"evt.{target}_path(sample, estimator, k=max(k, 1), {options}).estimate"
    each = "for k, sample in zip(comparison.to_frame().k, comparison.samples.values())"
    yield f"{each}:\n    print({found})"
    yield f"figure = comparison.plot({target!r}, estimator=estimator)"


def test(view: View) -> Lines:
    yield from _comparison(view, tested(view))
    yield "figure = comparison.plot('test')"


def trend(view: View) -> Lines:
    found = trend_of(view)
    yield from sample_lines(view)
    yield from _powered(view, first_later(view)) if is_broken(view) else ()
    options = {"dependent": found.dependent, "level": found.level}
    yield f"figure = {call('evt.tail_trend', SAMPLE, found.k, **options)}.plot()"
