"""Estimators of γ, overlaid."""

from tailpath.topics.laws.controls import rival_laws
from tailpath.topics.paths.controls import first_order_controls, set_k
from tailpath.topics.paths.formulas import gamma_formulas
from tailpath.topics.paths.scenes import gamma_paths
from tailpath.ui.components import chart
from tailpath.ui.page import open_page

page = open_page(
    "Tail index γ", "Where is the path stable? The larger γ, the heavier the tail.", axis="log_k"
)

with page.controls:
    first_order_controls(page.view)

with page.main:
    chart("paths", "Paths of γ", gamma_paths, click=set_k, size="main")

with page.more:
    rival_laws(page.view)
    gamma_formulas(page.view.estimators)
