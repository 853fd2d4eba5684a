"""Each group's γ and return level, as a table for the page and the report, and as plain data."""

import math
from dataclasses import replace

from evtcore import Estimate, InputError, Sample
from evtcore.checks.finding import amount
from evtcore.k_grid import single_k
from evtcore.risk.fit import METHODS, WITHOUT_K
from tailpath.scenes.tables import Marked, Table
from tailpath.scenes.words import number
from tailpath.state.samples import require_tail
from tailpath.state.view import View
from tailpath.topics.compare.splits import EMPTY_LABEL, split_of
from tailpath.topics.risk.report_json import Json, as_data
from tailpath.topics.risk.request import RiskRequest, caveats, fit_of
from tailpath.topics.risk.scenes import GAMMA, caveat
from tailpath.topics.risk.tables import cells

# A group's view, or why it has none.
Groups = dict[str, View | str]


def _per_year(groups: Groups) -> Groups:
    """Unless every group has its years, none is answered per year."""
    views = {label: x for label, x in groups.items() if isinstance(x, View)}
    if all(RiskRequest.of(x).years for x in views.values()):
        return groups
    each = {x: replace(v, settings=v.settings.but(per="observation")) for x, v in views.items()}
    return groups | each


def groups_on_the_page(view: View) -> Groups:
    """A k or a threshold that was chosen for the whole sample does not suit its groups."""
    split = split_of(view)
    method = view.settings.method if view.settings.method in WITHOUT_K else None
    groups: Groups = {}
    for label, group in split.groups.items():
        years, own, whole = view.settings.years, group.sample, view.sample
        if years and split.kind == "period":
            years *= own.years / whole.years if own.years and whole.years else own.n / whole.n
        settings = group.settings.but(years=years, method=method, threshold=None)
        groups[label] = replace(group, settings=settings)
    return _per_year(groups | split.left_out)


def groups_of_a_report(view: View, samples: dict[str, Sample]) -> Groups:
    groups: Groups = {}
    for label, sample in samples.items():
        try:
            group = view.on_part(("group", label), sample)
            require_tail(group.source)
            single_k(view.settings.k or 1, group.sample.n)
            groups[label or EMPTY_LABEL] = group
        except InputError as error:
            groups[label or EMPTY_LABEL] = str(error)
    return _per_year(groups)


def _answers(group: View) -> tuple[Estimate, Estimate]:
    fit = fit_of(group)
    return GAMMA.answer(fit), RiskRequest.of(group).return_level().answer(fit)


def groups_table(view: View, groups: Groups) -> Table:
    rows: list[list[str | Marked]] = []
    asked = RiskRequest.of(view)
    for label, group in groups.items():
        if isinstance(group, str):
            rows.append([label, "", "", Marked("none", group), "", "", ""])
            continue
        asked, (gamma, return_level) = RiskRequest.of(group), _answers(group)
        size = [f"{asked.n:,}", number(asked.years or math.nan, 3) * bool(asked.years)]
        rows.append([label, *size, *cells(gamma), *cells(return_level, caveat(group))])
    ends, period = f"{100 * view.level:g}% interval", f"{amount(asked.period)} {asked.unit}"
    return Table(
        "Each group by itself",
        ("Group", "n", "Years", "γ", ends, f"Level of {period}", ends),
        rows,
        f"Method: {METHODS[asked.method]}. Unlike the bands of a path, its intervals include the "
        "doubt about the bias." * (asked.method in WITHOUT_K),
    )


def groups_data(groups: Groups) -> Json:
    found: Json = {}
    for label, group in groups.items():
        if isinstance(group, str):
            found[label] = {"reason": group}
            continue
        asked, (gamma, return_level) = RiskRequest.of(group), _answers(group)
        found[label] = {
            "n": asked.n,
            "years": asked.years,
            "period_unit": asked.unit,
            "dependent": group.dependent,
            "gamma": as_data(gamma),
            "level": as_data(return_level),
            "shortfall": as_data(asked.shortfall().answer(fit_of(group))),
            "findings": [{"code": f.code, "message": f.message} for f in caveats(group)],
        }
    return found
