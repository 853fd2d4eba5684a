"""A chart as plain data, from which the figure, the frames of a drag and the CSV are all made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from numpy.typing import NDArray

from evtcore.arrays import Floats
from evtcore.paths import EstimatorPath
from evtcore.plotting.theme import NEUTRAL, Dash

Numbers = NDArray[Any]
Span = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    """`span` is in data units and may run backwards. A tick's label is text or absent."""

    title: str
    span: Span
    log: bool = False
    ticks: Mapping[float, str] | None = None
    share: float = 1.0  # of the chart's height, relative to the other panels


@dataclass(frozen=True)
class Curve:
    """A line with gaps at NaN, with its band if it has one.

    Points marked `quiet` are drawn as faint dots and never joined. Curves of one `name` share
    an entry in the legend.
    """

    key: str
    name: str
    x: Numbers
    y: Floats
    colour: str
    panel: int = 0
    style: Literal["line", "dots", "marker"] = "line"
    width: float = 1.8
    dash: Dash = "solid"
    opacity: float = 1.0
    legend: bool = True
    hover: bool = True
    quiet: Numbers | None = None
    band: tuple[Floats, Floats] | None = None
    columns: Mapping[str, Numbers] = field(default_factory=dict)  # more, for the CSV
    labels: Sequence[str] = ()  # one beside each marker
    marks: str = "marked point"  # what a marker is on the curve of its name, for the CSV
    each: str = ""  # what the CSV calls and numbers repeats, be they curves or parted by NaNs in x
    facet: int = 0
    region: bool = False  # the band is what is shown, and there is no line
    path: EstimatorPath | None = None  # the result that it draws, if it is one


@dataclass(frozen=True)
class Guide:
    """A labelled line at `start`, or the shaded stretch from `start` to `end`.

    A guide on x crosses all panels. Without a `facet`, a guide is drawn in each.
    """

    axis: Literal["x", "y"]
    start: float
    label: str = ""
    end: float | None = None
    panel: int = 0
    colour: str = NEUTRAL
    dash: Dash = "solid"
    facet: int | None = None


@dataclass(frozen=True)
class Heat:
    """z with one row for each y. With `contours`, z is a ratio, and is shaded by its logarithm.

    With `texts` it is a table, whose axes' ticks name its rows and columns. Each cell then has its
    text, its hint for the pointer, and the colour of its entry in `shades`.
    """

    name: str
    x: Numbers
    y: Numbers
    z: Floats
    span: Span
    colours: Sequence[str]
    contours: Sequence[float] = ()
    texts: Sequence[Sequence[str]] = ()
    hints: Sequence[Sequence[str]] = ()
    shades: Floats | None = None
    stressed: Sequence[float] = ()  # the y of the rows whose names are bold


@dataclass(frozen=True)
class Chart:
    """Panels stacked on one x axis, and repeated side by side under each title in `facets`."""

    x: Axis
    panels: Sequence[Axis]
    curves: Sequence[Curve] = ()
    guides: Sequence[Guide] = ()
    heat: Heat | None = None
    facets: Sequence[str] = ()
    numbers: Mapping[str, float] = field(default_factory=dict)  # what a reader takes from it
    caveats: Sequence[str] = ()  # sentences that go wherever the chart goes

    def noting(self, *caveats: str) -> "Chart":
        """With further caveats. Empty and repeated ones are left out."""
        return replace(self, caveats=tuple(dict.fromkeys(filter(None, (*self.caveats, *caveats)))))
