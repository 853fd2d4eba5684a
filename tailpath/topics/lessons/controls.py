"""The controls of a lesson, its chart, and what follows that."""

import streamlit as st

from evtcore import InputError
from tailpath.scenes.scene import Scene, Slider
from tailpath.state.domains import LESSON_SEED
from tailpath.state.lesson_sliders import CONTROLS
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.lessons.course import LESSONS
from tailpath.topics.lessons.showing import Showing, value
from tailpath.ui.components import chart, sliders
from tailpath.ui.notices import plain, warn
from tailpath.ui.widgets import action, bound, formula, link, menu, whole_number

_ORDER = list(LESSONS)


def lesson_controls(view: View) -> None:
    name = view.settings.lesson
    lesson = LESSONS[name]
    titles = {key: f"{place}. {LESSONS[key].name}" for place, key in enumerate(_ORDER, 1)}
    menu("Lesson", titles, **bound("lesson", name))
    sliders(name, *(Slider(c.parameter, value(view, c), step=c.step) for c in CONTROLS[name]))
    for lead, words in (("Try this", lesson.attempt), ("Notice", lesson.notice)):
        if words:
            st.markdown(f"**{lead}.** {plain(words)}")
    if lesson.seeded:
        whole_number(
            LESSON_SEED, view.settings.lesson_seed, 1, lambda s, new: s.but(lesson_seed=new)
        )
        if lesson.notice and view.settings.lesson_seed != (usual := Settings().lesson_seed):
            st.caption(f"The notes describe seed {usual}. See which of them hold here too.")
    if name != _ORDER[-1]:
        following = _ORDER[_ORDER.index(name) + 1]
        label = f"Next: {plain(LESSONS[following].name)}"
        action(label, lambda s: s.but(lesson=following), key="next")
    st.toggle(
        "Hide the answers",
        help="For homework. The address keeps this choice, so copy it afterwards.",
        **bound("answers", not view.settings.answers, _hiding),
    )


def _hiding(settings: Settings, hidden: bool) -> Settings:
    return settings.but(answers=False if hidden else None)


def lesson_chart(view: View) -> Showing | None:
    """The heading and the chart. A lecturer's function may fail, which gives a message and None."""
    name = view.settings.lesson
    lesson = LESSONS[name]
    st.header(plain(lesson.finding), anchor=False)
    if lesson.setup:
        st.markdown(plain(lesson.setup))
    try:
        showing = lesson.show(view)
    except InputError as error:
        warn(str(error))
        return None

    def scene(of: View) -> Scene:
        return (showing if of is view else lesson.show(of)).scene

    chart(name, lesson.finding, scene, size="study")
    return showing


def lesson_ending(view: View, showing: Showing) -> None:
    lesson = LESSONS[view.settings.lesson]
    left, right = st.container(key="ending").columns(2, gap="large")
    if lesson.formula:
        with left:
            st.header("With these numbers", anchor=False)
            for line in lesson.filled(showing):
                formula(line)
    with right if lesson.formula else left:
        if lesson.question:
            st.header("A question", anchor=False)
            st.markdown(plain(lesson.question))
        if lesson.answer and view.settings.answers:
            # A key for each lesson keeps one revealed answer from opening the next.
            with st.expander("Show the answer", key=f"answer-{view.settings.lesson}"):
                st.markdown(plain(lesson.answer))
        if lesson.page:
            link(view, lesson.link, f"pages/{lesson.page}.py", showing.query)
