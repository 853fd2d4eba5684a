"""Short lessons, each on samples of its own."""

import streamlit as st

from tailpath.topics.lessons.controls import lesson_controls, lesson_ending
from tailpath.topics.lessons.course import LESSONS
from tailpath.ui.components import chart
from tailpath.ui.page import open_page

page = open_page("Lessons", "Each draws its own samples, and leaves yours as it is.")
name = page.view.settings.lesson
lesson = LESSONS[name]

with page.controls:
    lesson_controls(page.view)

with page.main:
    st.header(lesson.finding, anchor=False)
    st.markdown(lesson.setup)
    chart(name, lesson.finding, lambda view: lesson.show(view).scene, size="study")

with page.more:
    lesson_ending(page.view)
