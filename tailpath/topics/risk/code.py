"""The code behind the charts of risk."""

from collections.abc import Iterator, Sequence

from evtcore.plotting.chart import Chart
from tailpath.scenes.code import by_key, ks, sample_lines, span
from tailpath.state.view import View
from tailpath.topics.risk.request import RiskRequest
from tailpath.topics.sample import code as sample

_BAND = "np.transpose([(e.value, e.lower, e.upper) for e in found])"


def fit_line(asked: RiskRequest) -> str:
    return f"fit = evt.fit_tail(sample, {asked.k}, method={asked.method!r}, level={asked.level!r})"


def return_levels(view: View, chart: Chart) -> Iterator[str]:
    asked, curves = RiskRequest.of(view), by_key(chart)
    last = max(min(view.sample.n_positive // 2, view.sample.n - 1), 1)
    yield from sample.ranked(view, last)
    yield f"rate = sample.n / {asked.years!r}  # values a year" if asked.years else "rate = 1"
    yield "curves = [('Data', (sample.n + 1) / rank / rate, top[rank - 1])]"
    if fit := curves.get("level"):
        yield f"""
            {fit_line(asked)}
            periods = {span("geomspace", fit.x)}
            found = [fit.quantile(1 / (period * rate)) for period in periods]
            curves.append(('Fit', periods, *{_BAND}))
            """
    if truth := curves.get("truth"):
        yield f"periods = {span('geomspace', truth.x)}"
        yield "curves.append(('True', periods, parent.isf(np.minimum(1 / (periods * rate), 1))))"


def fitted_tail(view: View, chart: Chart) -> Iterator[str]:
    yield from sample.survival(view, chart)
    if fit := by_key(chart).get("fit"):
        yield f"""
            {fit_line(RiskRequest.of(view))}
            x = {span("geomspace", fit.x)}.clip(min={float(fit.x[0])!r})
            found = [fit.probability(value) for value in x]
            curves.append(('Fit', x, *{_BAND}))
            """


def against_rules(view: View, rules: Sequence[str], chart: Chart) -> Iterator[str]:
    """`rules` are those that found a k. They have the last rows of the chart."""
    asked = RiskRequest.of(view)
    names = [curve.name for curve in chart.curves if curve.style == "line"]
    ways = [f"{asked.k}, {asked.method!r}", *["None, 'automatic'"] * (asked.method != "automatic")]
    ways += [f"evt.choose_k(sample, {rule!r}).k, 'hill'" for rule in rules]
    yield from sample_lines(view)
    rows = "".join(f"    {name!r}: ({way}),\n" for name, way in zip(names, ways, strict=True))
    yield f"ways = {{\n{rows}}}"
    yield f"""
        from contextlib import suppress
        curves = []
        for row, (name, (k, method)) in enumerate(ways.items()):
            with suppress(evt.InputError):  # a method without an answer leaves its row empty
                gamma = evt.fit_tail(sample, k, method=method, level={asked.level!r}).gamma
                curves.append((name, [gamma.lower, gamma.upper], [-row, -row]))
        """


def against_k(view: View, method: str, points: int, chart: Chart) -> Iterator[str]:
    asked, first = RiskRequest.of(view), chart.curves[0]
    yield from sample_lines(view)
    yield f"""
        from contextlib import suppress
        p = 1 / ({asked.period!r} * {asked.periods.rate!r})  # for each observation
        questions = (
            lambda fit: fit.quantile(p),
            lambda fit: fit.expected_shortfall(p),
            lambda fit: fit.probability({asked.exceed!r}),
            lambda fit: fit.layer({asked.retention!r}, {asked.width!r}),
        )
        k = {ks(int(first.x[0]), int(first.x[-1]), points, 1)}
        found = np.full((4, 3, k.size), np.nan)
        for i, top in enumerate(k):
            for row, ask in enumerate(questions):
                with suppress(evt.InputError):  # a k too small for the question stays a gap
                    e = ask(evt.fit_tail(sample, top, method={method!r}, level={asked.level!r}))
                    found[row, :, i] = e.value, e.lower, e.upper
        curves = [(row, {first.name!r}, k, *ys) for row, ys in enumerate(found, 1)]
        """
