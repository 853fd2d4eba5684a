"""Scripts that version 0.1.0 showed keep running, though they import internal modules.

Each file is the text of "Show the code" in that version. Together they use every such import.
"""

from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest

FOLDER = Path(__file__).parent / "reference" / "released_scripts"
NAMES = ["rho_gaps", "rho_phi", "amse_map", "efficiency_areff", "efficiency_best"]
NAMES += ["pot_bias", "pot_exact", "pot_fit"]


@pytest.mark.parametrize("name", NAMES)
def test_a_released_script_still_draws(name, monkeypatch):
    figures = []
    monkeypatch.setattr(go.Figure, "show", lambda figure: figures.append(figure))
    exec((FOLDER / f"{name}.txt").read_text(encoding="utf-8"), {})
    first = figures[0].data[0]
    assert np.isfinite(first.z if first.type == "heatmap" else first.y).mean() > 0.5
