"""The ten figures and two tables of Caeiro and Gomes."""

import math
from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from evtcore.estimators import GPPWM, PPWM
from evtcore.estimators.registry import ESTIMATORS
from evtcore.k_grid import spread
from evtcore.papers import caeiro_gomes
from evtcore.parameters import signed
from evtcore.parents.base import Parent
from evtcore.plotting import efficiency
from evtcore.plotting.simulation import looks, resting_on, study_chart, unfinished
from evtcore.simulation.result import Summary
from evtcore.simulation.study import Study
from tailpath.scenes.scene import Scene, SceneMaker
from tailpath.scenes.tables import Marked, Table
from tailpath.state.view import View
from tailpath.topics.efficiency.code import theory_plot
from tailpath.topics.monte_carlo.code import study_plot
from tailpath.topics.monte_carlo.scenes import count_of, optimum_readouts
from tailpath.topics.monte_carlo.studies import result_of
from tailpath.topics.papers import figures
from tailpath.topics.papers.code import caeiro_tables
from tailpath.topics.papers.exhibit import Exhibit, Link, link_to

_USUAL_POINT = 0.25, -1.0  # the γ and ρ that a script marks, where the paper marks none


class EfficiencyFigure(Exhibit):
    @property
    def title(self) -> str:
        what = ("variances", "PPWM against GPPWM", "the best estimator")[self.number - 1]
        return f"Figure {self.number}: {what}"

    def scenes(self) -> Sequence[SceneMaker]:
        def scene(view: View) -> Scene:
            if self.number == 1:
                return Scene(
                    efficiency.variance_chart(),
                    "The variance of √k times each estimate.",
                    code=partial(theory_plot, "variance", *_USUAL_POINT),
                )
            if self.number == 2:
                reading = "AREFF: above 1 PPWM wins. The text calls this Figure 1 (erratum C10)."
                return Scene(
                    efficiency.areff_chart(PPWM(), GPPWM()),
                    reading,
                    code=partial(theory_plot, "areff", *_USUAL_POINT, name="ppwm", against="gppwm"),
                )
            reading = "The least AMSE at optimal k. The text calls this Figure 2 (erratum C10)."
            return Scene(
                efficiency.best_chart(), reading, code=partial(theory_plot, "best", *_USUAL_POINT)
            )

        return [scene]

    def links(self, view: View) -> list[Link]:
        return [Link("Vary it on Efficiency", "pages/efficiency.py", {"pair": "ppwm_gppwm"})]


class SimulationFigure(Exhibit):
    settings = ("2,000 samples", "50,000 samples, pooled where the paper averages ten runs")
    sizes: ClassVar[tuple[int, ...]] = (caeiro_gomes.FIGURE_SIZE,)

    @property
    def _parent(self) -> Parent:
        return caeiro_gomes.PARENTS[self.number]

    @property
    def title(self) -> str:
        return f"Figure {self.number}: {self._parent.label}"

    def studies(self, view: View) -> list[Study]:
        count = caeiro_gomes.REPLICATIONS if view.settings.full else 2_000
        return [
            caeiro_gomes.study(self.number, n, count, view.seed, spread(1, n - 1, 1_000))
            for n in self.sizes
        ]

    def scenes(self) -> Sequence[SceneMaker]:
        def scene(view: View) -> Scene:
            summary = result_of(view, self.studies(view)[0]).summary
            colours = looks(summary.study)
            return Scene(
                study_chart(summary, colours),
                f"{count_of(summary)} of n = 1,000. Dots mark each estimator's optimal k.",
                optimum_readouts(summary, colours),
                subject=self.number,
                code=partial(study_plot, summary.study, "mean"),
            )

        return [scene]

    def _progress(self, view: View) -> tuple[list[Summary], list[str]]:
        """What each study has found, and its name."""
        summaries = [result_of(view, study).summary for study in self.studies(view)]
        return summaries, [f"n = {n:,}" for n in self.sizes]

    def _cells(self, view: View) -> tuple[list[caeiro_gomes.Cell], list[caeiro_gomes.Cell]]:
        summaries, _ = self._progress(view)
        columns = [caeiro_gomes.cells(self.number, summary) for summary in summaries]
        return [c for means, _ in columns for c in means], [c for _, more in columns for c in more]

    def tables(self, view: View) -> list[Table]:
        def pair(cell: caeiro_gomes.Cell) -> list[str | Marked]:
            printed = "none" if math.isnan(cell.printed) else signed(cell.printed, ".3f")
            ours = "none" if math.isnan(cell.ours) else signed(cell.ours, ".3f")
            note = cell.erratum or cell.explanation
            return [ours, Marked(printed, note) if note else printed]

        tables, caveat = [], unfinished(*self._progress(view))
        titles = "Table 1: mean at the optimal k", "Table 2: efficiency over Hill"
        rules = "0.0005 + 0.14 × RMSE", "7.5%"
        for title, rule, cells in zip(titles, rules, self._cells(view), strict=True):
            names = dict.fromkeys(ESTIMATORS[cell.estimator].title for cell in cells)
            header = ["n", *(text for name in names for text in (name, "printed"))]
            rows = [
                [f"{n:,}", *(text for cell in cells if cell.n == n for text in pair(cell))]
                for n in self.sizes
            ]
            caption = (
                f"A printed value is marked if it is a known misprint, or more than {rule} from "
                "ours; with R samples under 5,000, that bound is widened by √(5,000/R)."
            )
            tables.append(Table(title, header, rows, caption).noting(caveat))
        return tables

    def links(self, view: View) -> list[Link]:
        same = {"n": caeiro_gomes.FIGURE_SIZE, "estimators": caeiro_gomes.ESTIMATORS}
        return [
            link_to("One sample of it", "gamma", self._parent, view, **same),
            link_to(
                "Vary it in Monte Carlo",
                "monte_carlo",
                self._parent,
                view,
                **same,
                replications=caeiro_gomes.RUN,
            ),
        ]


class SimulationTables(SimulationFigure):
    sizes = caeiro_gomes.SIZES

    @property
    def title(self) -> str:
        return f"Tables 1 and 2: {self._parent.label}"

    def scenes(self) -> Sequence[SceneMaker]:
        def scene(view: View) -> Scene:
            summaries, names = self._progress(view)
            chart = figures.tables_chart(*self._cells(view), self._parent.gamma)
            return Scene(
                resting_on(chart, summaries, names),
                f"{count_of(summaries[-1])} at the largest n. Lines are ours, and dots are "
                "printed. The optimal k is sought among up to 1,000 values.",
                subject=self.number,
                code=partial(caeiro_tables, self.studies(view)),
            )

        return [scene]
