"""The few lines of `evtcore` that give a report's numbers again."""

import math

from evtcore import TailFit
from evtcore.rules.choose import RULES
from tailpath.scenes.code import sample_lines
from tailpath.state.view import View
from tailpath.topics.risk.code import fit_line
from tailpath.topics.risk.request import PERIODS, RiskRequest, fit_of


def script(view: View) -> str:
    """It leaves its results in `numbers`, under the names that the JSON has."""
    asked, fit = RiskRequest.of(view), fit_of(view)

    def chance(period: object) -> str:
        return f"{asked.years!r} / ({period} * sample.n)" if asked.years else f"1 / {period}"

    calls = {
        "level": "quantile(p)",
        "shortfall": "expected_shortfall(p)",
        "probability": f"probability({asked.exceed!r})",
        "layer": f"layer({asked.retention!r}, {asked.width!r})",
    }
    lines = ["import evtcore as evt", "", *sample_lines(view)]
    if isinstance(fit, TailFit):
        answered = [m.key for m in asked.measures()[:4] if not math.isnan(m.answer(fit).value)]
        periods = [t for t in PERIODS if not math.isnan(asked.return_level(t).answer(fit).value)]
        lines += [
            fit_line(asked),
            f"p = {chance(asked.period)}  # for each observation",
            "numbers = {",
            "    'gamma': fit.gamma,",
            *(f"    {key!r}: fit.{calls[key]}," for key in answered),
            "}",
            "for name, found in numbers.items():",
            "    print(name, found.value, found.lower, found.upper)",
            f"for period in {periods!r}:",
            f"    p = {chance('period')}",
            "    print(period, fit.quantile(p), fit.expected_shortfall(p))",
        ]
        if asked.years:
            rate = f"sample.n / {asked.years!r}"
            lines.append(f"print('per year, multiply the probability and the layer by', {rate})")
    lines += [
        f"for rule in {list(RULES)!r}:",
        "    print(rule, evt.choose_k(sample, rule).k)",
    ]
    return "\n".join(lines) + "\n"
