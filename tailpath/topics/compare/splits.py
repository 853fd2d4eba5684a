"""The ways to split the current data into groups. Each group is a view of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial, reduce

import numpy as np

from evtcore import InputError, Sample, remedies
from evtcore.comparison import FEWEST
from evtcore.dependence import refusal
from evtcore.errors import quoted
from evtcore.limits import MAX_PAGE_VALUES
from evtcore.time_order import in_time, periods
from tailpath.state.domains import MOST_GROUPS
from tailpath.state.samples import simulated
from tailpath.state.view import View
from tailpath.topics.compare.periods import (
    break_slider,
    broken_record,
    first_later,
    powered,
    undated_note,
)

SEEDS = 4
EMPTY_LABEL = "(empty)"


@dataclass(frozen=True)
class Split:
    """The `groups` are those drawn, and `left_out` has the reason for each that cannot be."""

    kind: str
    groups: dict[str, View]
    paired: bool = False
    notes: tuple[str, ...] = ()
    left_out: dict[str, str] = field(default_factory=dict)

    @property
    def samples(self) -> dict[str, Sample]:
        return {label: group.sample for label, group in self.groups.items()}


def _periods(view: View) -> Split:
    record, at, cut = broken_record(view), break_slider(view).value, first_later(view)
    name = f"row {at:,.0f}"
    if (dates := in_time(record).dates) is not None:
        name = np.datetime_as_string(dates[cut].astype("M8[s]"), "auto") if at % 1 else f"{at:.0f}"
    parts = map(view.showing, periods(record, cut))
    groups = dict(zip((f"Before {name}", f"From {name}"), parts, strict=True))
    return Split("period", groups, notes=(undated_note(view),))


def before_turning(view: View) -> View:
    """The view before a tail was chosen."""
    settings = view.settings.reset(("tail", "limit", "peaks", "run_length"))
    return view.reuse("both signs", lambda: View(settings, view.upload))


def _has_two_tails(view: View) -> bool:
    values = before_turning(view).sample.descending
    return values.size > 4 * FEWEST and bool(values[2 * FEWEST] > 0 > values[-2 * FEWEST])


def _tails(view: View) -> Split:
    if not _has_two_tails(view):
        raise InputError("Two tails need many values of each sign; split the data another way.")
    both = before_turning(view)
    is_losses = both.sample.observed.signs == "losses"
    names = ("Losses", "Gains") if is_losses else ("Right tail", "Left tail")
    sides = map(both.showing, (both.sample, remedies.left_tail(both.sample)))
    idle = "Limits and cluster peaks belong to one tail, and are not applied here."
    note = idle * bool(view.settings.limit or view.settings.peaks)
    return Split("tails", dict(zip(names, sides, strict=True)), notes=(note,))


def _seeds(view: View) -> Split:
    if not view.source.parent:
        raise InputError("Only a simulated sample has other seeds; split the data another way.")
    groups = {}
    for seed in range(view.seed, view.seed + SEEDS):
        sample = view.reuse(("seed", seed), partial(simulated, view.parent, view.n, seed)).sample
        ratio = view.settings.ratio if seed == view.seed + SEEDS - 1 else 1
        groups[f"Seed {seed}"] = view.showing(powered(sample, ratio))
    return Split("seeds", groups)


def label_column(view: View) -> str:
    """As chosen, or else the one that the file was read by, or the first that has labels."""
    if not (upload := view.source.upload):
        return ""
    names, place = [*upload.options.head], view.settings.by
    if place and place <= len(names):
        return names[place - 1]
    fixed = upload.reading.arguments.get("where") or {}
    free = (name for name in upload.options.labels if not isinstance(fixed.get(name), str))
    return upload.reading.arguments.get("by") or next(free, "")


def _labels(view: View) -> Split:
    upload, by = view.source.upload, label_column(view)
    if not (upload and by):
        raise InputError("These data have no column of labels; upload a table that has one.")
    reading = upload.read_again(by=by)
    largest = sorted(reading.groups, key=lambda label: -reading.groups[label].n)[:MOST_GROUPS]
    groups, left_out = {}, {}
    for label in filter(largest.__contains__, reading.groups):
        try:
            groups[label or EMPTY_LABEL] = view.on_part((by, label), reading.groups[label])
        except InputError as error:
            left_out[label or EMPTY_LABEL] = str(error)
    notes = [f.message for f in reading.notes if f.code == "small_groups"]
    if (count := len(reading.groups)) > MOST_GROUPS:
        notes.append(f"There are {count:,} groups, and only the largest {MOST_GROUPS} are drawn.")
    return Split("label", groups, _on_the_same_dates(groups), tuple(notes), left_out)


def _on_the_same_dates(groups: dict[str, View]) -> bool:
    """Whether the groups are stations that were read together, and so may rise together."""
    dates = [x for group in groups.values() if (x := group.sample.dates) is not None]
    if not dates or len(dates) < len(groups) or any(np.unique(x).size < x.size for x in dates):
        return False
    common = reduce(np.intersect1d, dates)
    return all(common.size >= 0.9 * x.size for x in dates)


def compared_columns(view: View) -> list[str]:
    """As chosen, or else the columns in use, or the one in use and its likeliest rival."""
    if not (upload := view.source.upload):
        return []
    names, used = [*upload.options.head], upload.reading.arguments["column"]
    if chosen := [names[place - 1] for place in view.settings.columns if place <= len(names)]:
        return [*dict.fromkeys(chosen)]
    if isinstance(used, list):
        return used[:MOST_GROUPS]
    return [used, *(name for name in upload.options.measures if name != used)][:2]


def of_column(name: str) -> dict[str, object]:
    """The arguments that change when another column is read."""
    return {"column": name, "counts": False, "censored": False, "by": None}


def _columns(view: View) -> Split:
    upload, names = view.source.upload, compared_columns(view)
    if not upload or len(names) < 2:
        raise InputError("A comparison of columns needs two columns of numbers; choose another.")
    if len(names) * (upload.reading.rows[-1] - upload.reading.rows[0]) > MAX_PAGE_VALUES:
        raise InputError(f"These columns have over {MAX_PAGE_VALUES:,} values; choose fewer.")
    readings = {name: upload.read_again(**of_column(name)) for name in names}
    common = reduce(np.intersect1d, [reading.rows for reading in readings.values()])
    most = max(reading.rows.size for reading in readings.values())
    paired = common.size >= 0.9 * most if view.settings.paired is None else view.settings.paired
    if paired and common.size < 2:
        raise InputError("These columns have no rows in common; switch off their pairing.")
    note = ""
    if paired and (view.settings.peaks or view.settings.without):
        paired, note = False, "A remedy has taken rows out, so the columns count as unrelated."
    elif paired and common.size < most:
        note = f"Only the {common.size:,} rows that all columns fill are used."
    groups = {}
    for name, reading in readings.items():
        shared = np.flatnonzero(np.isin(reading.rows, common))
        sample = reading.sample.subset(shared) if paired else reading.sample
        groups[name] = view.on_part((name, paired and tuple(names)), sample)
    return Split("columns", groups, paired, (note,))


_SPLITS = {
    "label": _labels,
    "period": _periods,
    "columns": _columns,
    "tails": _tails,
    "seeds": _seeds,
}


def possible_splits(view: View) -> list[str]:
    """The likeliest to be wanted comes first."""

    def possible() -> Iterator[str]:
        is_ordered, upload = not refusal(view.sample), view.source.upload
        is_timed = view.sample.dates is not None or bool(view.source.parent)
        yield from ["label"] * bool(label_column(view))
        yield from ["period"] * (is_ordered and is_timed)
        yield from ["columns"] * bool(upload and len(upload.options.columns) > 1)
        yield from ["tails"] * _has_two_tails(view)
        yield from ["seeds"] * bool(view.source.parent)
        yield from ["period"] * (is_ordered and not is_timed)

    return view.reuse("splits", lambda: list(possible()))


def chosen_split(view: View) -> str:
    """By default, the first that gives two groups."""
    if view.settings.split:
        return view.settings.split
    possible = possible_splits(view)
    usable = (kind for kind in possible if not why_no_split(view.at_rest, kind))
    return view.reuse("usual split", lambda: next(usable, (*possible, "period")[0]))


def split_of(view: View, kind: str = "") -> Split:
    """Raises `InputError` if there are no two groups to draw."""
    kind = kind or chosen_split(view)

    def make() -> Split:
        found = _SPLITS[kind](view)
        left_out = found.left_out | {
            label: f"An estimate needs more than {FEWEST} positive values, and it has {count}."
            for label, sample in found.samples.items()
            if (count := sample.n_positive) <= FEWEST
        }
        groups = {label: x for label, x in found.groups.items() if label not in left_out}
        if len(groups) < 2:
            small = "".join(f" {quoted(x)}: {why}" for x, why in [*left_out.items()][:3])
            raise InputError(
                "A comparison needs two groups with a tail, and this split gives "
                f"{'one' if groups else 'none'}; split the data another way.{small}"
            )
        return replace(found, groups=groups, left_out=left_out)

    return view.reuse(("split", kind, view.settings.break_at, view.settings.ratio), make)


def why_no_split(view: View, kind: str = "") -> str:
    try:
        split_of(view, kind)
    except InputError as error:
        return str(error)
    return ""
