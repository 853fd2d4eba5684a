"""The course as HTML files that need no server."""

from collections.abc import Iterator, Mapping
from html import escape

from evtcore import __version__
from tailpath.server.offline.document import PLOTLY, beside_the_chart, document, prose
from tailpath.state.settings import Settings
from tailpath.topics.lessons.course import LESSONS
from tailpath.topics.lessons.recorded import Recorded

INDEX, LIBRARY = "index.html", "tailpath-plotly.js"
FILE_NAMES = {key: f"{key}.html" for key in LESSONS}
_MADE = f"Made with Tailpath {__version__}."


def course_files(recordings: Mapping[str, Recorded], answers: bool) -> Iterator[tuple[str, str]]:
    """The name and text of each file."""
    yield LIBRARY, PLOTLY.read_text(encoding="utf-8")
    for key, name in FILE_NAMES.items():
        yield name, _lesson(key, recordings[key], answers)
    cards = "".join(
        f'<li><a href="{FILE_NAMES[key]}"><h2>{place}. {escape(lesson.name)}</h2>'
        f"<p>{prose(lesson.finding)}</p></a></li>"
        for place, (key, lesson) in enumerate(LESSONS.items(), 1)
    )
    body = (
        "<nav><span>Tailpath</span></nav><header><h1>Lessons on heavy tails</h1>"
        "<p>Each has a chart to move, its formula with the numbers on show, and a question.</p>"
        f'</header><ol class="lessons">{cards}</ol><footer>{_MADE}</footer>'
    )
    yield INDEX, document("Lessons on heavy tails", body)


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


def _lesson(key: str, recording: Recorded, answers: bool) -> str:
    lesson = LESSONS[key]

    def given(form: str, text: str) -> str:
        return form.format(prose(text)) if text else ""

    aside = [
        given("<h2>Try this</h2><p>{}</p>", lesson.attempt),
        given("<h2>Notice</h2><p>{}</p>", lesson.notice),
        f'<h2>With these numbers</h2><div id="formula">{recording.formula}</div>'
        * bool(lesson.formula),
        given("<h2>A question</h2><p>{}</p>", lesson.question),
        given("<details><summary>Show the answer</summary><p>{}</p></details>", lesson.answer)
        * answers,
    ]
    seed = f"The samples are simulated, from seed {Settings().lesson_seed}. " * lesson.seeded
    body = (
        f"{_navigation(key)}<header><h1>{prose(lesson.finding)}</h1>"
        f"{given('<p>{}</p>', lesson.setup)}</header>{beside_the_chart(''.join(aside))}"
        f"<footer>{seed}{escape(recording.summary)} {_MADE}</footer>"
    )
    return document(f"{lesson.name} · Tailpath", body, recording.packed, LIBRARY)
