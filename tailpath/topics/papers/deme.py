"""The two figures of Deme, Gardes and Girard."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from evtcore import rho_amse
from evtcore.k_grid import spread
from evtcore.papers import deme
from evtcore.parameters import signed
from evtcore.plotting.simulation import resting_on, unfinished
from evtcore.rho.tuning import Tuning
from evtcore.simulation.result import Summary
from evtcore.simulation.study import Study
from tailpath.scenes.scene import Scene, SceneMaker
from tailpath.scenes.tables import Table
from tailpath.state.view import View
from tailpath.topics.monte_carlo.scenes import count_of
from tailpath.topics.monte_carlo.studies import result_of
from tailpath.topics.papers import figures
from tailpath.topics.papers.code import deme_figure
from tailpath.topics.papers.exhibit import Exhibit, Link, claim, claims, link_to


class DemeFigure(Exhibit):
    settings = ("100 samples, at 200 values of k", "500 samples, at every k")

    @property
    def title(self) -> str:
        return f"Figure {self.number}: δ in the log-{('spacings', 'excesses')[self.number - 1]}"

    @property
    def _figure(self) -> deme.Figure:
        return deme.FIGURES[self.number]

    def studies(self, view: View) -> list[Study]:
        count, points = (deme.REPLICATIONS, deme.N) if view.settings.full else (100, 200)
        k = spread(self._figure.first_k, deme.N - 1, points, log_share=0)
        return [self._figure.study(rho, count, view.seed, k) for rho in deme.RHOS]

    def _summaries(self, view: View) -> list[Summary]:
        return [result_of(view, study).summarised(True) for study in self.studies(view)]

    def scenes(self) -> Sequence[SceneMaker]:
        def scene(view: View) -> Scene:
            summaries = self._summaries(view)
            slowest = min(summaries, key=lambda summary: summary.replications)
            extra = " The paper draws no AMSE here." * (self._figure.best_in_theory is None)
            return Scene(
                resting_on(figures.deme_chart(self._figure, summaries), summaries),
                f"{count_of(slowest)} of Burr, n = {deme.N:,}. As in the paper, an undefined "
                f"estimate counts as 0. Spikes change with the seed.{extra}",
                subject=self.number,
                code=partial(deme_figure, summaries[0].study),
            )

        return [scene]

    def tables(self, view: View) -> list[Table]:
        figure, rows, summaries = self._figure, [], self._summaries(view)
        names, k = list(figure.estimators), np.arange(figure.first_k, deme.N)
        for place, (rho, summary) in enumerate(zip(deme.RHOS, summaries, strict=True)):
            at = f"at ρ = {signed(rho)}"
            amse = np.array([rho_amse(e, rho, n=deme.N, k=k) for e in figure.estimators.values()])
            best = names[amse.min(axis=1).argmin()]
            if figure.best_in_theory is None:
                why = "One of the two terms of the bias does depend on δ (erratum D3)."
                rows.append(claim(f"Least AMSE {at}", "the same for all δ", best, why))
            else:
                why = "δ = 0 has the highest AMSE there; −0.25 may be a misprint (erratum D10)."
                rows.append(
                    claim(f"Least AMSE {at}", f"δ = {figure.best_in_theory[place]:g}", best, why)
                )
                won = k[amse.argmin(axis=0) == 1]
                where = f"k = {won[0]:,} to {won[-1]:,}" if won.size else "nowhere"
                why = "The AMSE of δ = 1.5 falls below it only at larger k (erratum D11)."
                rows.append(claim(f"δ = 1 is best {at}", "nowhere", where, why))
            printed, why = (
                f"δ = {figure.best_in_practice[place]:g}",
                "Noise: one estimate near a pole can rule an MSE.",
            )
            rows.append(
                claim(
                    f"Least simulated MSE {at}",
                    printed,
                    names[summary.rmse.min(axis=1).argmin()],
                    why,
                )
            )
        caption = (
            "The paper prints no numbers for this figure. As there, each δ is taken at its own "
            "best k; the other pages name the δ of least real MSE at one k."
        )
        return [claims(rows, caption).noting(unfinished(summaries, figures.DEME_FACETS))]

    def links(self, view: View) -> list[Link]:
        pins = tuple(map(Tuning.of, self._figure.estimators.values()))
        same = {"n": deme.N, "preset": self._figure.preset, "pins": pins}
        return [
            *(
                link_to(f"One sample, ρ = {signed(rho)}", "rho", deme.parent(rho), view, **same)
                for rho in deme.RHOS
            ),
            link_to(
                "Vary it in Monte Carlo",
                "monte_carlo",
                deme.parent(-1),
                view,
                **same,
                target="rho",
                as_zero=True,
                replications=deme.REPLICATIONS,
            ),
        ]
