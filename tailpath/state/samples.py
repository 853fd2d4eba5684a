"""Where a sample comes from: a parent, an example or the user's own data."""

import uuid
import weakref
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, NamedTuple, cast

from evtcore import InputError, Sample, check, remedies
from evtcore.checks.finding import Finding, amount, counted
from evtcore.clusters import as_run_length, cluster_peaks
from evtcore.io import Document, Options, Reading
from evtcore.limits import MAX_PAGE_VALUES
from evtcore.parents.base import Parent
from tailpath.state import budget
from tailpath.state.domains import EXAMPLES, MOST_GROUPS
from tailpath.state.fingerprint import Fingerprint
from tailpath.state.settings import IN_LINKS, OF_A_SAMPLE, Settings

TAIL_NAMES = {
    "right": "right tail",
    "left": "left tail (signs reversed)",
    "absolute": "both tails (absolute values)",
}

_TURNS = {
    "left": (remedies.left_tail, "sign reversed"),
    "absolute": (remedies.both_tails, "absolute"),
}

_FEWEST_NEGATIVE = 10  # in a sample that is taken although it has no positive tail

# Tabs that show the same sample share it, and it is freed when the last of them moves on.
_in_use: weakref.WeakValueDictionary[Hashable, Sample] = weakref.WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Upload:
    """One column of the user's data, with the receipt of how it was read."""

    name: str
    reading: Reading
    sha256: str = ""
    fingerprint: Fingerprint | None = None
    path: str = ""  # as the command line gave it
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    document: Document | None = None
    options: Options = field(default_factory=Options)
    _others: dict[str, Reading] = field(default_factory=dict, init=False)

    def read_again(self, **changes: Any) -> Reading:
        """The same file with some arguments changed. The latest such readings are kept."""
        assert self.document is not None
        if (reading := self._others.pop(key := repr(changes), None)) is None:
            arguments = self.arguments_with(**changes)
            reading = self.document.read(**arguments, _most_values=MAX_PAGE_VALUES)
            budget.keep_reading(reading)
        self._others[key] = reading
        for stale in [*self._others][:-MOST_GROUPS]:
            self._others.pop(stale, None)
        return reading

    def arguments_with(self, **changes: Any) -> dict[str, Any]:
        given = self.reading.arguments | changes
        return {name: value for name, value in given.items() if value not in ((), [], {})}


class Step(NamedTuple):
    """A remedy in force. Taking back the setting of this name undoes it."""

    setting: str
    label: str


@dataclass(frozen=True)
class Source:
    """The sample on show, and what a page says about it. `as_read` is before any remedy."""

    kind: Literal["simulated", "example", "upload"]
    title: str
    quantity: str
    sample: Sample
    as_read: Sample
    tail: str = "right"
    parent: Parent | None = None
    seed: int | None = None
    steps: tuple[Step, ...] = ()
    upload: Upload | None = None
    about: Mapping[str, str] = field(default_factory=dict)  # an example's description and credit

    @property
    def notes(self) -> Sequence[Finding]:
        """The reader's findings."""
        return self.upload.reading.notes if self.upload else ()

    @property
    def findings(self) -> list[Finding]:
        """The reader's, then those on the sample as it stands after its remedies."""
        return [*self.notes, *check(self.sample)]


def _shared(key: Hashable, n: int, make: Callable[[], Sample]) -> Sample:
    """The sample under a key, of at most n values. Of several tabs that ask, one makes it."""
    if (sample := _in_use.get(key)) is None:
        held = budget.hold(key, budget.SAMPLE_BYTES * n, budget.WORK_BYTES * n, budget.of_values(n))
        budget.work(budget.WORK_BYTES * n)
        with held.making if held else nullcontext():
            if (sample := _in_use.get(key)) is None:
                sample = _in_use[key] = make()
                budget.tie(held, sample)
    return sample


def run_length(source: Source, settings: Settings) -> int | str | None:
    """The chosen run length as the library takes it: days if there are dates, and else rows."""
    chosen = settings.run_length
    return f"{chosen}D" if chosen and source.sample.dates is not None else chosen


def treated(source: Source, origin: Hashable, settings: Settings) -> Source:
    """The source after the remedies that the settings name, always in the order of REMEDIES."""
    key = [origin]

    def step(name: str, make: Callable[[Sample], Sample], label: str, **changes: Any) -> Source:
        key.append((name, settings[name]))
        sample = _shared(tuple(key), source.sample.n, lambda: make(source.sample))
        return replace(source, sample=sample, steps=(*source.steps, Step(name, label)), **changes)

    if codes := settings.without:
        label = f"without {', '.join(map(amount, codes))}"
        source = step("without", lambda sample: remedies.without(sample, codes), label)
    if settings.losses:
        quantity = f"{source.quantity}, log loss"
        source = step("losses", remedies.losses, "prices turned into losses", quantity=quantity)
    if (tail := settings.tail) != "right":
        turn, how = _TURNS[tail]
        lost = tail == "left" and source.sample.censored is not None
        label = TAIL_NAMES[tail] + ", without the censoring flags" * lost
        source = step("tail", turn, label, tail=tail, quantity=f"{source.quantity}, {how}")
    if limits := settings.limit:
        label = f"censored at {' and '.join(map(amount, limits))}"
        source = step("limit", lambda sample: remedies.with_limit(sample, limits), label)
    if k := settings.peaks:
        whole, run = source.sample, run_length(source, settings)
        gap = None if run is None else as_run_length(run)
        peaks = whole.memo.get(("peaks", k, run), lambda: cluster_peaks(whole, k, gap))
        unit = "day" if isinstance(run, str) else "row"
        length = counted(settings.run_length or cast(int, peaks.run_length), unit)
        label = f"cluster peaks of the top {peaks.exceedances:,} (run length {length})"
        key.append(("run_length", run))
        source = step("peaks", lambda _: peaks.sample, label)
    return source


def of_a_part(
    whole: Source, key: Hashable, sample: Sample, settings: Settings
) -> tuple[Source, Settings]:
    """Some of the values read, with as much of each remedy in force as bears on them."""
    budget.keep(sample)
    origin = whole.upload and whole.upload.key, key
    part = replace(whole, sample=sample, as_read=sample, steps=(), upload=None)

    def present(amounts: tuple[float | None, ...], among: Sample) -> tuple[float | None, ...]:
        return tuple(x for x in amounts if (among.values == x).any())

    own = settings.but(without=present(settings.without, sample), limit=None, peaks=None)
    turned = treated(part, origin, own)
    peaks = settings.peaks and max(round(settings.peaks * sample.n / whole.as_read.n), 2)
    own = own.but(limit=present(settings.limit, turned.sample), peaks=peaks)
    return treated(part, origin, own), own


def simulated(parent: Parent, n: int, seed: int) -> Source:
    sample = _shared((parent, n, seed), n, lambda: parent.sample(n, seed))
    return Source("simulated", parent.label, "Value", sample, sample, parent=parent, seed=seed)


@cache
def example_sample(name: str) -> Sample:
    return Sample.example(name)


def example(name: str, settings: Settings) -> Source:
    about, sample = EXAMPLES[name], example_sample(name)
    source = Source("example", about["title"], about["quantity"], sample, sample, about=about)
    return treated(source, name, settings)


def uploaded(upload: Upload, settings: Settings) -> Source:
    column, sample = upload.reading.column, upload.reading.sample
    title = f"{upload.name}: {column}" if column else upload.name
    source = Source("upload", title, column or "Value", sample, sample, upload=upload)
    return treated(source, upload.key, settings)


def fitting(upload: Upload, asked: Mapping[str, Any]) -> tuple[Settings, list[str]]:
    """Those of a sample's settings that fit this upload, and a sentence on each of the others."""
    kept, problems = Settings(), []
    source = uploaded(upload, kept)  # held, so that each remedy builds on the last one's sample
    for name in (name for name in OF_A_SAMPLE if asked.get(name) is not None):
        try:
            source = uploaded(upload, more := kept.but(**{name: asked[name]}))
            kept = more
        except InputError as error:
            setting = f"{name}={IN_LINKS[name].write(asked[name])}"
            problems.append(f"{setting} was not used on these values. {error}")
    require_tail(source)
    return kept, problems


def require_tail(source: Source) -> None:
    """Refuse a sample on which no page could show an estimate."""
    descending = source.sample.descending
    if descending[0] == descending[-1]:
        raise InputError(
            f"All {descending.size:,} values are equal, so there is no tail to estimate; "
            "choose data whose values differ."
        )
    negative = descending.size >= _FEWEST_NEGATIVE and descending[-_FEWEST_NEGATIVE] < 0
    if (why := why_no_paths(source)) and (source.kind == "simulated" or not negative):
        raise InputError(why)


def why_no_paths(source: Source) -> str:
    """Paths take logarithms, so they need positive values. A return level does not."""
    sample = source.sample
    if source.kind == "simulated":
        cure = "raise n, or choose less extreme parameters"
    elif sample.descending[-1] < 0:
        cure = f"choose the {'right' if source.tail == 'left' else 'left'} tail, or another column"
    else:
        cure = "choose another column or file"
    if sample.n_positive < 2:
        found = "Only one value is" if sample.n_positive else "No value is"
        turned = " once the signs are reversed" if source.tail == "left" else ""
        return f"{found} positive{turned}, and a path over k needs two positive values; {cure}."
    if sample.descending[0] == sample.descending[sample.n_positive - 1]:
        return (
            f"All {sample.n_positive:,} positive values are equal, so they have no tail to "
            f"estimate; {cure}."
        )
    return ""
