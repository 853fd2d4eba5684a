"""Several tails side by side, and one tail through time."""

from tailpath.topics.compare import controls
from tailpath.ui.page import open_page

page = open_page("Compare tails", "Do these have the same tail, and has it changed?", example="oil")

with page.controls:
    controls.compare_controls(page.view)

with page.main:
    controls.group_paths(page.view)

with page.more:
    controls.group_answers(page.view)
    controls.through_time(page.view)
