"""The course as HTML files that need no server."""

import re
import time
from collections.abc import Iterator, Sequence
from html import escape

from evtcore import InputError, __version__
from tailpath.scenes.scene import Slider
from tailpath.server.offline.document import PLOTLY, beside_the_chart, document
from tailpath.server.offline.mathml import typeset
from tailpath.server.offline.recording import Recording, Still
from tailpath.state.lesson_sliders import CONTROLS
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.lessons.course import LESSONS, Lesson

INDEX, LIBRARY = "index.html", "tailpath-plotly.js"
_NUMBER = r"[-−]?\d++(?:,\d{3})*+(?:\.\d++)?"
FILE_NAMES = {key: f"{key}.html" for key in LESSONS}
_MADE = f"Made with Tailpath {__version__}."


def course_files(seconds: float, answers: bool) -> Iterator[tuple[str, str]]:
    """The name and text of each file. The frames take about so many seconds at most."""
    recordings = _recordings(seconds)
    yield LIBRARY, PLOTLY.read_text(encoding="utf-8")
    for key, name in FILE_NAMES.items():
        yield name, _lesson(key, recordings[key], answers)
    cards = "".join(
        f'<li><a href="{FILE_NAMES[key]}"><h2>{place}. {escape(lesson.name)}</h2>'
        f"<p>{escape(lesson.finding)}</p></a></li>"
        for place, (key, lesson) in enumerate(LESSONS.items(), 1)
    )
    body = (
        "<nav><span>Tailpath</span></nav><header><h1>Lessons on heavy tails</h1>"
        "<p>Each has a chart to move, its formula with the numbers on show, and a question.</p>"
        f'</header><ol class="lessons">{cards}</ol><footer>{_MADE}</footer>'
    )
    yield INDEX, document("Lessons on heavy tails", body)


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


def _recording(key: str) -> Recording:
    lesson = LESSONS[key]
    sliders = [Slider(c.parameter, c.default, step=c.step) for c in CONTROLS[key]]

    def draw(at: Sequence[float]) -> Still:
        settings = Settings({"lesson": key})
        for slider, value in zip(sliders, at, strict=True):
            settings = slider.moved(settings, value)
        showing = lesson.show(View(settings))
        return Still(showing.scene, typeset(lesson.filled(showing)))

    figure = {"name": key, "title": lesson.finding, "size": "main"}
    try:
        return Recording(figure, sliders, draw, {s.name: _named(lesson, s) for s in sliders})
    except InputError as error:
        raise InputError(f"{FILE_NAMES[key]} cannot be made. {error}") from None


def _recordings(seconds: float) -> dict[str, Recording]:
    """The lesson that has had least time goes next, so a slow one cannot crowd out the others."""
    deadline = time.monotonic() + seconds
    recordings = {key: _recording(key) for key in LESSONS}
    steps = {key: recording.refine() for key, recording in recordings.items()}
    spent = dict.fromkeys(steps, 0.0)
    while spent:
        key, started = min(spent, key=spent.__getitem__), time.monotonic()
        late = started > deadline and recordings[key].may_stop
        if late or next(steps[key], "ended"):
            del spent[key]
        else:
            spent[key] += time.monotonic() - started
    return recordings


def _navigation(key: str) -> str:
    order = list(LESSONS)
    place = order.index(key)
    links = [f'<a href="{INDEX}">All lessons</a>']
    for step, relation, form in ((-1, "prev", "← Previous{}"), (1, "next", "Next{} →")):
        if 0 <= place + step < len(order):
            other = order[place + step]
            text = form.format(f"<span>: {escape(LESSONS[other].name)}</span>")
            links.append(f'<a rel="{relation}" href="{FILE_NAMES[other]}">{text}</a>')
    return f"<nav>{''.join(links)}</nav>"


def _lesson(key: str, recording: Recording, answers: bool) -> str:
    lesson = LESSONS[key]

    def given(form: str, text: str) -> str:
        return form.format(escape(text)) if text else ""

    aside = [
        given("<h2>Try this</h2><p>{}</p>", lesson.attempt),
        given("<h2>Notice</h2><p>{}</p>", lesson.notice),
        f'<h2>With these numbers</h2><div id="formula">{recording.opening.formula}</div>'
        * bool(lesson.formula),
        given("<h2>A question</h2><p>{}</p>", lesson.question),
        given("<details><summary>Show the answer</summary><p>{}</p></details>", lesson.answer)
        * answers,
    ]
    seed = f"The samples are simulated, from seed {Settings().lesson_seed}. " * lesson.seeded
    body = (
        f"{_navigation(key)}<header><h1>{escape(lesson.finding)}</h1>"
        f"{given('<p>{}</p>', lesson.setup)}</header>{beside_the_chart(''.join(aside))}"
        f"<footer>{seed}{escape(recording.summary())} {_MADE}</footer>"
    )
    return document(f"{lesson.name} · Tailpath", body, recording, LIBRARY)
