"""γ, C and ρ on one axis, under the four sliders."""

from evtcore.estimators import CorrectedHill, Hill
from tailpath.topics.paths.controls import axis_choice, k_rho_slider, k_slider, set_k
from tailpath.topics.paths.formulas import gamma_formulas
from tailpath.topics.paths.scenes import explorer
from tailpath.topics.rho.controls import compare_button, estimator_controls, free_controls
from tailpath.topics.rho.formulas import rho_formulas
from tailpath.ui.components import chart
from tailpath.ui.page import open_page

page = open_page("Explorer", "What do γ, C and ρ look like? Drag a slider, or click a path.")
view = page.view

with page.controls:
    estimator_controls(view, k_slider(view), k_rho_slider(view))
    compare_button(view, in_spacings=True)
    axis_choice(view)
    free_controls(view)

with page.main:
    chart("paths", "Paths of γ, C and ρ", explorer, click=set_k, size="main")

with page.more:
    gamma_formulas([Hill(), CorrectedHill()])
    rho_formulas(view.rho_estimator)
