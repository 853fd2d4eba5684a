"""Every figure and table of the three papers, by its name in a link."""

from evtcore.papers import caeiro_gomes, deme
from evtcore.simulation.study import Study
from tailpath.state.view import View
from tailpath.topics.papers.caeiro_gomes import EfficiencyFigure, SimulationFigure, SimulationTables
from tailpath.topics.papers.deme import DemeFigure
from tailpath.topics.papers.diebolt import BiasFigure
from tailpath.topics.papers.exhibit import Exhibit

PAPERS = {
    "deme": "Deme, Gardes and Girard",
    "caeiro": "Caeiro and Gomes",
    "diebolt": "Diebolt, Guillou and Worms",
}


EXHIBITS: dict[str, Exhibit] = {
    **{f"deme_{n}": DemeFigure(n) for n in deme.FIGURES},
    **{f"caeiro_{n}": EfficiencyFigure(n) for n in (1, 2, 3)},
    **{f"caeiro_{n}": SimulationFigure(n) for n in caeiro_gomes.PARENTS},
    **{f"caeiro_tables_{n}": SimulationTables(n) for n in caeiro_gomes.PARENTS},
    "diebolt_1": BiasFigure(1),
}


def paper_of(name: str) -> str:
    return name.split("_")[0]


def exhibit_studies(view: View) -> list[Study]:
    return EXHIBITS[view.settings.figure].studies(view)
