"""Short lessons, each on samples of its own."""

from tailpath.topics.lessons.controls import lesson_chart, lesson_controls, lesson_ending
from tailpath.ui.page import open_page

page = open_page("Lessons", "Each draws its own samples, and leaves yours as it is.")

with page.controls:
    lesson_controls(page.view)

with page.main:
    showing = lesson_chart(page.view)

if showing:
    with page.more:
        lesson_ending(page.view, showing)
