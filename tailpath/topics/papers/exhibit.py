"""What a figure or table of a paper runs, draws, and is compared with."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from evtcore.parents.base import Parent
from evtcore.simulation.study import Study
from tailpath.scenes.scene import SceneMaker
from tailpath.scenes.tables import Marked, Table
from tailpath.state.settings import IN_LINKS
from tailpath.state.view import View


class Link(NamedTuple):
    label: str
    page: str
    query: dict[str, str]


def link_to(label: str, page: str, parent: Parent, view: View, **settings: object) -> Link:
    own = {p.name: getattr(parent, p.name) for p in parent.parameters}
    values = {"parent": parent.name, **own, "seed": view.seed, **settings}
    return Link(label, f"pages/{page}.py", {n: IN_LINKS[n].write(v) for n, v in values.items()})


@dataclass(frozen=True)
class Exhibit(ABC):
    number: int

    # What the quick setting and the paper's own run, or None if nothing is simulated.
    settings: ClassVar[tuple[str, str] | None] = None

    @property
    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def scenes(self) -> Sequence[SceneMaker]: ...

    @abstractmethod
    def links(self, view: View) -> list[Link]: ...

    def studies(self, view: View) -> list[Study]:
        return []

    def tables(self, view: View) -> list[Table]:
        return []


def claim(what: str, printed: str, ours: str, why: str) -> list[str | Marked]:
    return [what, printed, ours if ours == printed else Marked(ours, why)]


def claims(rows: Sequence[Sequence[str | Marked]], caption: str = "") -> Table:
    return Table("What the paper says, and what we find", ("", "Paper", "Here"), rows, caption)
