"""The library's caveats reach the pages, and β reaches Monte Carlo."""

import numpy as np
import pytest

import evtcore as evt
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.efficiency.controls import open_point
from tailpath.topics.paths import scenes
from tailpath.topics.paths.explorer import explorer


def view_of(**chosen):
    return View(Settings().but(**chosen))


@pytest.mark.parametrize("scene", [scenes.gamma_paths, scenes.scale_paths])
def test_a_declined_correction_is_said_on_the_page(scene):
    view = view_of(parent="pareto", gamma=0.5, n=500, seed=118, estimators=("corrected_hill",))
    shown = scene(view)
    assert "Plain Hill, not corrected: ρ is estimated as −0.063" in shown.warning
    assert "not corrected" in shown.readouts[0].label


def test_a_doubtful_estimate_is_said_only_at_its_k():
    at_1, at_200 = (scenes.gamma_paths(view_of(estimators=("epd",), k=k)) for k in (1, 200))
    assert ("not above 0" in at_1.warning, at_200.warning) == (True, "")


def test_a_k_for_rho_that_is_far_too_low_is_to_be_raised():
    views = (view_of(n=20_000, k_rho=k) for k in range(20, 400, 20))
    warnings = [explorer(view).warning for view in views]
    advice = [warning for warning in warnings if "no estimate of ρ" in warning]
    assert {"raise that k to about 18,000" in warning for warning in advice} == {True}


def opened(beta):
    view = view_of(at_beta=beta)
    return View(open_point(view, view.settings, 0.25, -1)).parent


@pytest.mark.parametrize(("beta", "name"), [(1, "burr"), (2.5, "hall"), (-0.5, "hall")])
def test_the_study_of_a_point_has_the_error_that_the_page_shows(beta, name):
    parent, k = opened(beta), np.array([100, 400, 800])
    assert (parent.name, parent.gamma, parent.rho, parent.beta) == (name, 0.25, -1, beta)
    found = [evt.gamma_path(parent.sample(5000, seed=seed), k=k).estimate for seed in range(400)]
    amse = evt.gamma_asymptotics("hill", 0.25, rho=-1).amse(n=5000, k=k, beta=beta)
    rmse = np.sqrt(np.mean(np.square(np.array(found) - 0.25), axis=0))
    assert rmse == pytest.approx(np.sqrt(amse), rel=4 / np.sqrt(2 * 400))


def test_a_beta_that_no_parent_has_is_refused():
    with pytest.raises(evt.InputError, match="No parent has β = −2"):
        opened(-2)
