"""Every number of a report, as plain data."""

import json
import math
import platform
from importlib.metadata import version
from typing import Any

from evtcore import Estimate, __version__
from evtcore.diagnostics import total
from tailpath.state.settings import WORDS
from tailpath.state.view import View
from tailpath.topics.laws.scenes import count_fit
from tailpath.topics.paths.rules import choices
from tailpath.topics.risk.clustering import index_at_k
from tailpath.topics.risk.request import PERIODS, RiskRequest, caveats, fit_of
from tailpath.topics.risk.scenes import GAMMA, headline, rivals, weight

Json = dict[str, Any]


def _number(value: float) -> float | str | None:
    """JSON has neither NaN nor infinity."""
    return None if math.isnan(value) else "Infinity" if math.isinf(value) else float(value)


def as_data(found: Estimate) -> Json:
    ends = {name: _number(getattr(found, name)) for name in ("value", "lower", "upper")}
    return ends | ({"note": found.note} if found.note else {})


def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy")}
    return {"tailpath": __version__, "python": platform.python_version(), **libraries}


def numbers(view: View) -> Json:
    asked, fit, source = RiskRequest.of(view), fit_of(view), view.source
    upload = source.upload
    read, counts = source.as_read, count_fit(view)
    index, rules = index_at_k(view), {}
    for name, choice in choices(view.sample).items():
        hill = choice.k and fit_of(view, "hill", choice.k)
        found = (
            {m.key: as_data(m.answer(hill)) for m in (GAMMA, asked.return_level())} if hill else {}
        )
        rules[name] = {
            "k": choice.k,
            **found,
            **({"reason": choice.reason} if choice.reason else {}),
        }
    return {
        "answer": headline(view),
        "tail": weight(view),
        **{
            measure.key: as_data(measure.answer(fit))
            | ({"observed": _number(measure.seen(view.sample))} if measure.seen else {})
            for measure in (GAMMA, *asked.every_measure())
        },
        "return_levels": [
            {
                "period": period,
                **{
                    m(period).key: as_data(m(period).answer(fit))
                    for m in (asked.return_level, asked.shortfall)
                },
            }
            for period in PERIODS
        ],
        "rules": rules,
        "extremal_index": index and {"k": index[0], **as_data(index[1])},
        "methods": {
            name: {m.key: as_data(m.answer(other)) for m in (GAMMA, asked.return_level())}
            for name, other in rivals(view).items()
        },
        "rho": as_data(view.rho_fit.rho) if view.rho_fit else None,
        "discrete": counts
        and {
            "gamma": as_data(counts.gamma),
            "minimum": counts.minimum,
            "p_value": _number(counts.p_value),
        },
        "findings": [{"code": f.code, "message": f.message} for f in caveats(view)],
        "n": view.sample.n,
        "observations": asked.count or asked.n,
        "data": {
            "name": source.title,
            "values_read": read.n,
            "sum": _number(total(read)),
            "largest": read.descending[:5].tolist(),
            "left_out": len(upload.reading.left_out) if upload else 0,
            "file_sha256": upload.sha256 if upload else None,
            "values_sha256": read.digest,
            "remedies": [step.label for step in source.steps],
        },
        "settings": {
            "method": asked.method,
            "k": asked.k,
            "threshold": asked.threshold,
            "confidence": asked.level,
            "dependent": view.dependent,
            "tail": source.tail,
            "period": asked.period,
            "period_unit": asked.unit,
            **{name: getattr(asked, name) for name in ("years", "exceed", "retention", "var")},
            "width": _number(asked.width),
            **{name: view.settings[name] for name in WORDS},
            "layer_asked": asked.wants_layer,
        },
        "versions": versions(),
    }


def as_json(view: View, **more: Json) -> str:
    # JSON escapes every control character but this one.
    text = json.dumps(numbers(view) | more, indent=2, allow_nan=False)
    return text.replace("\x7f", "\\u007f")
