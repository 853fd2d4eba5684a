"""The code behind the charts of risk, and the script that gives a report's numbers again."""

import math

from evtcore import TailFit
from evtcore.rules.choose import RULES
from tailpath.scenes.code import SAMPLE, Lines, call, sample_lines, with_imports
from tailpath.state.view import View
from tailpath.topics.risk.request import PERIODS, RiskRequest, fit_of


def _numbers(view: View, fit: TailFit) -> Lines:
    """Sets `fit`, and `numbers` under the names that the report's JSON has."""
    asked = RiskRequest.of(view)
    beyond = f"(1 - {asked.var!r})" + " * observations / sample.n" * bool(asked.count)
    calls = {
        "level": f"fit.return_level({asked.period!r}, years=years)",
        "shortfall": f"fit.expected_shortfall(fit.chance({asked.period!r}, years=years))",
        "probability": f"fit.probability({asked.exceed!r})",
        "layer": call("fit.layer", asked.retention, asked.width),
        "var": f"fit.quantile({beyond})",
        "var_shortfall": f"fit.expected_shortfall({beyond})",
    }
    measures = (m for m in asked.measures() if m.key in calls)
    answered = [m.key for m in measures if not math.isnan(m.answer(fit).value)]
    each = "sample.n"
    if asked.count:
        each = "observations"
        yield f"observations = {asked.count:_}  # behind the sample.n peaks; a cluster counts once"
        yield """
            def per_observation(e):  # the fit answers per cluster
                share = sample.n / observations
                return evt.Estimate(share * e.value, share * e.lower, share * e.upper)
            """
        calls |= {key: f"per_observation({calls[key]})" for key in ("probability", "layer")}
    where = {"k": asked.k} if asked.threshold is None else {"threshold": asked.threshold}
    yield call(
        "fit = evt.fit_tail",
        SAMPLE,
        **where,
        method=asked.method,
        level=asked.level,
        dependent=view.dependent or None,
    )
    known = repr(asked.years) if view.settings.years else "sample.years"
    yield f"years = {known if asked.years else each + '  # so that a period counts observations'}"
    rows = "".join(f"    {key!r}: {calls[key]},\n" for key in answered)
    yield f"numbers = {{\n    'gamma': fit.gamma,\n{rows}}}"
    yield "for name, e in numbers.items():\n    print(name, e.value, e.lower, e.upper)"


def fit_plot(view: View, kind: str, **options: object) -> Lines:
    asked, fit = RiskRequest.of(view), fit_of(view)
    yield from sample_lines(view)
    if not isinstance(fit, TailFit):
        yield f"print({f'There is no fit. {fit}'!r})\nfigure = sample.plot()"
        return
    yield from _numbers(view, fit)
    if kind in ("return_levels", "k"):
        options |= {"years": view.settings.years} if asked.years else {"per": "observation"}
        # Against k, a period needs only a chance below 1, as a larger k may reach it.
        reach = 1 if kind == "k" else fit.share
        options["period"] = asked.period if asked.periods.chance(asked.period) < reach else None
    yield call("figure = fit.plot", kind, **options)


def report_script(view: View) -> str:
    asked, fit, lines = RiskRequest.of(view), fit_of(view), list(sample_lines(view))
    if isinstance(fit, TailFit):
        periods = [t for t in PERIODS if not math.isnan(asked.return_level(t).answer(fit).value)]
        table = f"""
            for period in {periods!r}:
                shortfall = fit.expected_shortfall(fit.chance(period, years=years))
                print(period, fit.return_level(period, years=years), shortfall)
            """
        what = "the probability" + " and the layer" * asked.wants_layer
        each = "observations" if asked.count else "sample.n"
        rate = f"print('per year, multiply {what} by', {each} / years)"
        lines += [*_numbers(view, fit), table, rate * bool(asked.years)]
    rules = f"for rule in {list(RULES)!r}:\n    print(rule, evt.choose_k(sample, rule).k)"
    rho = f"print(evt.fit_rho(sample, {view.level}))" * bool(view.rho_fit)
    return with_imports([*lines, rho, rules])
