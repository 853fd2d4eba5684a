"""The controls of a lesson, and what follows its chart."""

import streamlit as st

from tailpath.scenes.scene import Slider
from tailpath.state.domains import LESSON_SEED
from tailpath.state.lesson_sliders import CONTROLS
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.lessons.course import LESSONS
from tailpath.topics.lessons.showing import value
from tailpath.ui.components import sliders
from tailpath.ui.widgets import action, bound, formula, link, menu, whole_number

_ORDER = list(LESSONS)


def lesson_controls(view: View) -> None:
    name = view.settings.lesson
    lesson = LESSONS[name]
    titles = {key: f"{place}. {LESSONS[key].name}" for place, key in enumerate(_ORDER, 1)}
    menu("Lesson", titles, **bound("lesson", name))
    sliders(name, *(Slider(c.parameter, value(view, c), step=c.step) for c in CONTROLS[name]))
    st.markdown(f"**Try this.** {lesson.attempt}")
    st.markdown(f"**Notice.** {lesson.notice}")
    if lesson.seeded:
        whole_number(
            LESSON_SEED, view.settings.lesson_seed, 1, lambda s, new: s.but(lesson_seed=new)
        )
        if view.settings.lesson_seed != (usual := Settings().lesson_seed):
            st.caption(f"The notes describe seed {usual}. See which of them hold here too.")
    if name != _ORDER[-1]:
        following = _ORDER[_ORDER.index(name) + 1]
        action(f"Next: {LESSONS[following].name}", lambda s: s.but(lesson=following), key="next")
    st.toggle(
        "Hide the answers",
        help="For homework. The address keeps this choice, so copy it afterwards.",
        **bound("answers", not view.settings.answers, _hiding),
    )


def _hiding(settings: Settings, hidden: bool) -> Settings:
    return settings.but(answers=False if hidden else None)


def lesson_ending(view: View) -> None:
    lesson = LESSONS[view.settings.lesson]
    showing = lesson.show(view)
    left, right = st.container(key="ending").columns(2, gap="large")
    with left:
        st.header("With these numbers", anchor=False)
        for line in lesson.filled(showing):
            formula(line)
    with right:
        st.header("A question", anchor=False)
        st.markdown(lesson.question)
        # A key for each lesson keeps one revealed answer from opening the next.
        if view.settings.answers:
            with st.expander("Show the answer", key=f"answer-{view.settings.lesson}"):
                st.markdown(lesson.answer)
        link(view, lesson.link, f"pages/{lesson.page}.py", showing.query)
