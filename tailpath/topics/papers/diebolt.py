"""The figure of Diebolt, Guillou and Worms."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from evtcore.papers import diebolt
from evtcore.parameters import signed
from tailpath.scenes.scene import Scene, SceneMaker
from tailpath.scenes.tables import Table
from tailpath.scenes.words import number
from tailpath.state.view import View
from tailpath.topics.papers import figures
from tailpath.topics.papers.code import diebolt_figure
from tailpath.topics.papers.exhibit import Exhibit, Link, claim, claims, link_to


def _count(view: View) -> int:
    return diebolt.SAMPLES if view.settings.full else 2_000


class BiasFigure(Exhibit):
    settings = ("2,000 samples, which is quick and steadier", "100 samples")

    @property
    def title(self) -> str:
        return "Figure 1: the bias of the fitted tail"

    def _biases(self, view: View, fair: bool) -> list[diebolt.Bias]:
        def compute() -> list[diebolt.Bias]:
            biases = []
            for parent in diebolt.PARENTS:
                fits = diebolt.fits(parent, _count(view), view.seed)
                biases.append(
                    diebolt.bias_at_survival(parent, fits, np.geomspace(1, 1e-3, 200))
                    if fair
                    else diebolt.bias_at_excess(parent, fits, 2 * np.linspace(0, 1, 200) ** 2)
                )
            return biases

        return view.reuse(("diebolt", fair), compute)

    def scenes(self) -> Sequence[SceneMaker]:
        def raw(view: View) -> Scene:
            chart = figures.diebolt_chart(self._biases(view, False), fair=False)
            return Scene(
                chart,
                "The paper's axis. One excess lies far deeper in the third tail.",
                code=partial(diebolt_figure, _count(view), view.seed, False),
            )

        def fair(view: View) -> Scene:
            chart = figures.diebolt_chart(self._biases(view, True), fair=True)
            return Scene(
                chart,
                "The fair axis: equally deep in each tail, the order reverses.",
                code=partial(diebolt_figure, _count(view), view.seed, True),
            )

        return [raw, fair]

    def tables(self, view: View) -> list[Table]:
        raw, fair = self._biases(view, False), self._biases(view, True)
        largest = [float(abs(bias.error).max()) for bias in fair]
        trend = "grows" if largest[-1] > largest[0] else "shrinks"
        why = "The paper compares at equal excess, though the scales differ eightfold (erratum W6)."
        rows = []
        for parent, by_excess, by_depth, worst in zip(
            diebolt.PARENTS, raw, fair, largest, strict=True
        ):
            at_one = np.interp(1, by_excess.excess, by_excess.error)
            at_tenth = np.interp(-0.1, -by_depth.survival, by_depth.error)
            errors = (signed(error, ".4f") for error in (at_one, at_tenth, worst))
            rows.append(
                [f"−1/{parent.decay:g}", *map(number, parent.local(diebolt.SHARE)[:3]), *errors]
            )
        header = ("ρ", "Threshold", "σ", "a", "Bias at excess 1", "At survival 0.1", "Largest")
        return [
            claims([claim("As ρ nears 0, the bias", "shrinks", trend, why)]),
            Table(
                "The three parents",
                header,
                rows,
                "n = 500; the threshold is the true 0.9 quantile.",
            ),
        ]

    def links(self, view: View) -> list[Link]:
        return [
            link_to(
                f"One sample, ρ = −1/{parent.decay:g}",
                "pot",
                parent,
                view,
                n=diebolt.N,
                k=50,
                at_gamma=parent.gamma,
                at_rho=round(parent.rho, 4),
            )
            for parent in diebolt.PARENTS
        ]
