"""The current sample as a record in time, and the break that cuts it in two."""

import math
from dataclasses import replace

import numpy as np

from evtcore import InputError, Sample
from evtcore.dependence import refusal
from evtcore.time_order import time_span, times
from tailpath.scenes.scene import Slider
from tailpath.state.domains import BREAK
from tailpath.state.view import View

_NO_DATES = (
    "There are no dates, so the order of the rows stands for time. If it does not, name the "
    "column of dates on the Data page."
)


def undated_note(view: View) -> str:
    return _NO_DATES * (view.sample.dates is None and not view.source.parent)


def break_slider(view: View) -> Slider:
    (start, end), clock = time_span(view.sample), times(view.sample)
    about, step = replace(BREAK, meaning="first row of the later part"), 1.0
    if view.sample.dates is not None:
        about, is_yearly = BREAK, not (clock[[0, -1]] % 1).any() and end - start > 4
        step = 1.0 if is_yearly else 10 ** math.floor(math.log10((end - start) / 100))
    # Each part keeps at least two values.
    low = round(math.floor(clock[1] / step + 1) * step, 9)
    high = max(round(math.floor(clock[-2] / step) * step, 9), low)
    usual = 1 if end - start > 4 else step
    middle = round(round(clock[clock.size // 2] / usual) * usual, 9)
    asked = middle if view.settings.break_at is None else view.settings.break_at
    parameter = replace(about, low=low, high=high, track=(low, high))
    return Slider(parameter, min(max(asked, low), high), step)


def first_later(view: View) -> int:
    """The place in time of the first value from the break on."""
    if why := refusal(view.sample):
        raise InputError(f"The values cannot be split by period. {why}")
    cut = int(times(view.sample).searchsorted(break_slider(view).value))
    if not 1 < cut < view.sample.n - 1:
        raise InputError("Nearly all values are of one date, so there are no periods to compare.")
    return cut


def powered(sample: Sample, ratio: float, start: int = 0) -> Sample:
    """A simulated sample whose γ is multiplied by the ratio from this place on."""
    if ratio == 1:
        return sample
    x = sample.values.copy()
    with np.errstate(over="ignore"):
        x[start:] = np.sign(x[start:]) * abs(x[start:]) ** ratio
    return Sample(x)


def ratio_of(view: View) -> float:
    return view.settings.ratio if view.source.parent else 1


def broken_record(view: View) -> Sample:
    """The sample itself, unless it is a simulated one that is made to change at the break."""
    ratio, cut = ratio_of(view), first_later(view)
    return view.reuse(("record", cut, ratio), lambda: powered(view.sample, ratio, cut))
