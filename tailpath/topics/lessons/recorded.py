"""The frames of every lesson, computed within a time limit on as many cores as there are."""

import os
import pickle
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

import loky

from tailpath.scenes.scene import Slider
from tailpath.server.offline.mathml import typeset
from tailpath.server.offline.recording import Recording, Still
from tailpath.state.lesson_sliders import CONTROLS
from tailpath.state.own_lessons import OWN
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.lessons.course import LESSONS, Lesson

_NUMBER = r"[-−]?\d++(?:,\d{3})*+(?:\.\d++)?"
_MOST_PROCESSES = 6
# How many positions the sliders of the costly lessons get, and roughly how many seconds one core
# needs for those. Two sliders need a frame for each pair. Any other lesson takes under a second.
_PLANS = {
    "elusive": ((42, 6), 8.5),
    "pwm": ((40, 40), 5.5),
    "chain": ((50, 50), 4.0),
    "deltas": ((70,), 3.5),
    "clusters": ((70,), 3.7),
    "trade": ((70, 70), 2.8),
}
_OWN_PAIR = (50, 50)
_WORKER = f"""import pickle, sys
from {__name__} import record_here
sys.stdout.buffer.write(pickle.dumps(record_here(sys.argv[3:], *map(float, sys.argv[1:3]))))"""


class Recorded(NamedTuple):
    packed: bytes
    summary: str
    formula: str  # at the opening position
    refusal: str
    cut: bool  # by the time limit


def _dealt(count: int) -> list[list[str]]:
    """Our own lessons in so many shares of about equal work, the lightest last."""
    work = {key: _PLANS.get(key, ((), 0.6))[1] for key in LESSONS if key not in OWN}
    shares: list[list[str]] = [[] for _ in range(count)]
    for key in sorted(work, key=work.__getitem__, reverse=True):
        shares[-1].append(key)
        shares.sort(key=lambda share: -sum(work[each] for each in share))
    return shares


def record(seconds: float, effort: float = 1) -> dict[str, Recorded]:
    """`effort` multiplies the planned frames.

    A plugin's lessons stay in this process, which alone has loaded them.

    The other processes are plain ones and no pool: Ctrl-C ends this command on the spot, and a pool
    would then complain of what it had no time to clean up.
    """
    deadline, count = time.time() + seconds, min(loky.cpu_count(), _MOST_PROCESSES)
    *shares, mine = _dealt(count)
    variables = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    with ExitStack() as stack:
        workers = []
        for share in shares:
            command = [sys.executable, "-P", "-c", _WORKER, str(deadline), str(effort), *share]
            worker = subprocess.Popen(
                command,
                env=os.environ | variables,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            workers.append(stack.enter_context(worker))
            stack.callback(worker.kill)
        found = record_here([*OWN, *mine], deadline, effort)
        for worker, share in zip(workers, shares, strict=True):
            output, _ = worker.communicate()
            # The share of one that failed is done here, where a fault can be told.
            failed = worker.returncode
            found |= record_here(share, deadline, effort) if failed else pickle.loads(output)
    return found


def record_here(keys: Sequence[str], deadline: float, effort: float = 1) -> dict[str, Recorded]:
    """The lesson that has had least time goes next, so a slow one cannot crowd out the others."""
    recordings = {key: _recording(key, effort) for key in keys}
    steps = {key: recording.refine() for key, recording in recordings.items()}
    spent = dict.fromkeys(steps, 0.0)
    while spent:
        # What a lesson cannot do without comes first, so that it does not overrun the deadline.
        key = min(spent, key=lambda key: (recordings[key].may_stop, spent[key]))
        started = time.time()
        if (started > deadline and recordings[key].may_stop) or next(steps[key], "ended"):
            del spent[key]
        else:
            spent[key] += time.time() - started
    return {
        key: Recorded(
            each.packed(), each.summary(), each.opening.formula, each.refusal, each.unfinished
        )
        for key, each in recordings.items()
    }


def _named(lesson: Lesson, slider: Slider) -> list[float]:
    """The values that the words give for a slider, as in "k = 250" or "move k to 100"."""
    words = f"{lesson.attempt} {lesson.notice} {lesson.question}"
    lead = rf"(?<!\w)(?:{re.escape(slider.parameter.symbol)}|it) (?:=|to|from) "
    stretches = re.findall(rf"{lead}((?:{_NUMBER}(?:,? (?:and |then |back )*(?:to )?)?)+)", words)
    texts = re.findall(_NUMBER, " ".join(stretches))
    values = (float(text.replace(",", "").replace("−", "-")) for text in texts)
    low, high = slider.track
    return [
        v for v in values if low < v < high and (v.is_integer() or not slider.parameter.integer)
    ]


def _recording(key: str, effort: float = 1) -> Recording:
    lesson = LESSONS[key]
    sliders = [Slider(c.parameter, c.default, step=c.step) for c in CONTROLS[key]]

    def draw(at: Sequence[float]) -> Still:
        settings = Settings({"lesson": key})
        for slider, value in zip(sliders, at, strict=True):
            settings = slider.moved(settings, value)
        showing = lesson.show(View(settings))
        return Still(showing.scene, typeset(lesson.filled(showing)))

    figure = {"name": key, "title": lesson.finding, "size": "main"}
    planned = _PLANS[key][0] if key in _PLANS else _OWN_PAIR * (len(sliders) == 2)
    most = [round(count * effort ** (1 / len(planned))) for count in planned]
    return Recording(figure, sliders, draw, {s.name: _named(lesson, s) for s in sliders}, most)
