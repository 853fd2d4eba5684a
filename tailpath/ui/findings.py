"""The findings on the current sample, each with its remedies, and the remedies in force."""

import html
from calendar import month_abbr
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import streamlit as st

from evtcore import Sample
from evtcore.checks.finding import Finding, amount
from evtcore.clusters import usual_peaks
from evtcore.dependence import refusal
from evtcore.errors import quoted
from tailpath.server.session import current_session
from tailpath.server.wire import short_hash
from tailpath.state.domains import PEAKS, RUN_LENGTH
from tailpath.state.file_import import FileImport
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.ui.notices import plain
from tailpath.ui.sample_choice import choose, file_in_use, mark_limit, treat
from tailpath.ui.widgets import button, setting_box, whole_number

Remedy = tuple[str, Callable[[], None]]

_TAILS = {
    "right": "Use the right tail",
    "left": "Use the left tail",
    "absolute": "Use absolute values",
}
_KEPT: dict[str | int, str] = {
    "total_row": "totals",
    "missing_code": "missing-value codes",
    "second_table": "the second table",
}


def _kept(view: View) -> list[str | int]:
    """The kinds of value, and the rows, that the user has put back."""
    file = file_in_use(view)
    return file.given("keep") if file else []


def _keep_peaks(sample: Sample, k: int) -> None:
    treat(peaks=k, run_length=usual_peaks(sample)[1])


def _remedies(view: View, finding: Finding) -> Iterator[Remedy]:
    source, code, kept = view.source, finding.code, _kept(view)
    file = file_in_use(view)

    def apply(**changes: Any) -> Callable[[], None]:
        return partial(treat, **changes)

    if code == "not_heavy" and view.settings.method in ("heavy", "hill"):
        gpd = partial(current_session().edit, lambda s: s.but(method="gpd"), "pages/risk.py")
        yield "Use the GPD fit", gpd
    if code == "dependence_refused" or (code == "clustered" and not refusal(source.sample)):
        on = not view.wants_dependence
        label = "Allow for dependence" if on else "Ignore dependence"
        yield label, partial(current_session().set, dependent=on)
    if code == "changes_in_time":
        edit = partial(Settings.but, split="period", break_at=finding.value)
        yield "Compare the periods", partial(current_session().edit, edit, "pages/compare.py")
    if source.kind == "simulated":
        return
    if finding in source.notes:
        if file and code in ("total_row", "missing_code"):
            yield "Put back as data", partial(choose, file, keep=[*kept, code])
        if file and file.reading:
            for label, arguments in file.reading.offers.get(finding, {}).items():
                yield label, partial(choose, file, **arguments)
    elif file and code in kept:
        yield "Leave out again", partial(choose, file, keep=[k for k in kept if k != code])
    elif code in ("total_row", "missing_code") and finding.value is not None:
        if {step.setting for step in source.steps} <= {"without", "limit"}:
            codes = (*view.settings.without, finding.value)
            yield f"Leave out {amount(finding.value)}", apply(without=codes)
    elif code == "non_positive" and source.sample.descending[-1] < 0:
        if source.sample.observed.signs == "given":
            yield from ((label, apply(tail=t)) for t, label in _TAILS.items() if t != source.tail)
    elif code == "looks_like_prices" and not view.settings.losses:
        others = sorted({*source.sample.descending[source.sample.n_positive :].tolist()})
        label = "Turn prices into losses" + ", without those of 0 or less" * bool(others)
        yield label, apply(losses=True, without=(*view.settings.without, *others))
    elif code == "capped":
        yield "Mark the limit", partial(mark_limit, view, finding.value)
    elif code == "ties" and finding.value:
        yield f"Mark {amount(finding.value)} as a limit", partial(mark_limit, view, finding.value)
    elif code == "clustered" and finding.value:
        yield "Keep cluster peaks", partial(_keep_peaks, source.sample, int(finding.value))
    elif code == "tiny_sample" and file and file.arguments.get("counts") is False:
        yield "Expand the counts", partial(choose, file, counts=True)


def _rows_chosen(file: FileImport) -> Iterator[tuple[str, str]]:
    if pairs := file.given("where"):
        yield "where", "only rows with " + ", ".join(f"{name} {quoted(x)}" for name, x in pairs)
    if ends := file.arguments.get("between"):
        sides = zip(("from", "to"), ends, strict=False)
        yield "between", "only dates " + " ".join(f"{word} {end}" for word, end in sides if end)
    if months := file.given("months"):
        yield "months", f"only {', '.join(month_abbr[month] for month in months)}"
    if file.arguments.get("distinct"):
        yield "distinct", "repeated rows counted once"


def _in_force(view: View) -> Iterator[Remedy]:
    if (file := file_in_use(view)) and file.reading:
        if name := file.reading.arguments.get("counts"):
            label = f"each value repeated as often as {name} says"
            yield label, partial(choose, file, counts=False)
        for kind in _kept(view):
            others = [k for k in _kept(view) if k != kind]
            yield (
                f"{_KEPT.get(kind, f'row {kind}')} kept as data",
                partial(choose, file, keep=others),
            )
        for argument, label in _rows_chosen(file):
            yield label, partial(choose, file, **{argument: None})
    for step in view.source.steps:
        yield step.label, partial(treat, **{step.setting: None})


def findings(view: View, place: str) -> None:
    """`place` keeps apart the buttons of two lists on one page."""
    for index, finding in enumerate(view.findings):
        with st.container(key=f"finding-{place}-{index}"):
            words = html.escape(finding.message)
            st.html(f'<p class="tp-finding" data-code="{finding.code}">{words}</p>')
            if remedies := list(_remedies(view, finding)):
                with st.container(horizontal=True, gap="xsmall"):
                    for label, act in remedies:
                        button(plain(label), act, key=f"{place}-{index}-{short_hash(label)}")
    for index, (label, undo) in enumerate(_in_force(view)):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            applied = f'<span class="tp-step">Applied</span> {html.escape(label)}'
            st.html(f'<p class="tp-finding">{applied}</p>', width="content")
            button(
                "Undo",
                undo,
                key=f"{place}-undo-{index}",
                type="tertiary",
                icon=":material/undo:",
            )
    if view.settings.peaks and place == "data" and view.source.steps:
        count, length = st.columns(2)
        with count:
            whole_number(PEAKS, view.settings.peaks, 50, lambda s, k: s.but(peaks=k))
        with length:
            setting_box(
                f"Run length, in {'rows' if view.sample.dates is None else 'days'}",
                RUN_LENGTH,
                view.settings.run_length,
                lambda s, run: s.but(run_length=run and int(run)),
                placeholder="Automatic",
            )
        st.caption("A gap longer than the run length ends a cluster.")
