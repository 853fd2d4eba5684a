"""A chart's frames at many positions of its sliders, compressed for a file.

Positions are added from coarse to fine, so a recording that has to stop early still covers each
whole track. Every combination of the positions has its own frame, and none is interpolated.
"""

import itertools
import json
import math
import re
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from evtcore import InputError
from tailpath.scenes.scene import Scene, Slider
from tailpath.server.wire import Json, scene_json, short_hash, slider_json

# In base64 this is 3.8 MB, which leaves 2.2 MB of a file's six for Plotly and the scripts.
MOST_BYTES = 2_850_000
_MOST_STEPS = 160
# A click edits the settings, so it does nothing in a file.
_ON_CLICKS = re.compile(r"(?:^|(?<=\. ))(?:Click|A click) [^.]*\. ?")


class Still(NamedTuple):
    scene: Scene
    formula: str = ""  # as MathML


def _strides() -> Iterator[int]:
    return (digit * 10**power for power in itertools.count() for digit in (1, 2, 5))


def positions(slider: Slider, first: Sequence[float]) -> list[float]:
    """`first`, and then the values that fill the widest gaps, with a preference for round ones."""
    (low, high), step = slider.track, slider.step
    unit = step * next(s for s in _strides() if (high - low) / (s * step) <= _MOST_STEPS)
    # A range input counts its steps from the low end.
    start = unit * math.ceil(low / unit) if abs(math.remainder(low, step)) < 1e-6 * step else low
    # On a long track of k, most of the interest lies before the first even step.
    early = itertools.takewhile(lambda x: x < unit, (step * stride for stride in _strides()))
    even = np.arange(start, high, unit).tolist()
    grid = (float(f"{round(x, 12) + 0:.12g}") for x in (*even, *(early if low > 0 else ())))
    skip_from, skip_to = slider.skip or (math.inf, math.inf)
    inside = np.array([x for x in grid if low < x < high and not skip_from < x < skip_to])
    chosen = list(first)
    figures = (f"{abs(x):.12e}".partition("e")[0].replace(".", "").rstrip("0") for x in inside)
    weights = np.array([0.4 ** (len(digits) - digits.endswith("5") / 2) for digits in figures])
    gaps = abs(inside[:, None] - chosen).min(axis=1)
    while gaps.any():
        chosen.append(float(inside[np.argmax(gaps * weights)]))
        gaps = np.minimum(gaps, abs(inside - chosen[-1]))
    return chosen


class Recording:
    """`figure` has the chart's name, title and size. `draw` takes a value for each slider.

    `named` has, by the name of a slider, the values that a text asks the reader to try, and `most`
    has the number of positions for each slider that is to get fewer than usual.
    """

    def __init__(
        self,
        figure: Json,
        sliders: Sequence[Slider],
        draw: Callable[[Sequence[float]], Still],
        named: Mapping[str, Sequence[float]] | None = None,
        most: Sequence[int] = (),
    ) -> None:
        self.sliders, self._draw = sliders, draw
        self._needed = [
            list(dict.fromkeys((s.value, *s.track, *(named or {}).get(s.name, ()))))
            for s in sliders
        ]
        self._wanted = list(map(positions, sliders, self._needed))
        for wanted, needed, count in zip(self._wanted, self._needed, most, strict=False):
            del wanted[max(count, len(needed)) :]
        self.held: list[list[float]] = [[slider.value] for slider in sliders]
        self._title, self._full = figure["title"], False
        self.refusal = ""  # the first reason why a frame could not be drawn
        self._arrays: set[str] = set()
        self._looks: set[str] = set()
        self._packer, self._packed = zlib.compressobj(), bytearray()
        at = [slider.value for slider in sliders]
        heading = figure | {"sliders": [slider_json(slider) for slider in sliders]}
        self.opening = draw(at)
        self._keep([heading, self._line(at, self.opening)])

    @property
    def moves(self) -> bool:
        return len(self._looks) > 1

    @property
    def done(self) -> float:
        """How far it has come towards holding every position, or being full."""
        frames, wanted = (math.prod(map(len, part)) for part in (self.held, self._wanted))
        return max(frames / wanted, len(self._packed) / MOST_BYTES)

    @property
    def may_stop(self) -> bool:
        """Whether it holds the ends of each track, and the values that are named."""
        return all(len(a) >= len(b) for a, b in zip(self.held, self._needed, strict=True))

    @property
    def unfinished(self) -> bool:
        """Whether it has room for positions that it still lacks."""
        return self.held != self._wanted and not self._full

    def refine(self) -> Iterator[None]:
        """At each step, add a position to the slider that has fewest, while there is room."""
        while short := [i for i, held in enumerate(self.held) if len(held) < len(self._wanted[i])]:
            place = min(short, key=lambda i: len(self.held[i]))
            value = self._wanted[place][len(self.held[place])]
            new = itertools.product(*self.held[:place], [value], *self.held[place + 1 :])
            if not self._keep([self._frame(at) for at in new]):
                self._full = True
                return
            self.held[place].append(value)
            yield

    def _frame(self, at: Sequence[float]) -> Json:
        try:
            return self._line(at, self._draw(at))
        except InputError as error:
            self.refusal = self.refusal or str(error)
            return {"at": at, "scene": None, "note": str(error), "formula": ""}

    def _line(self, at: Sequence[float], still: Still) -> Json:
        scene = still.scene
        sent = scene_json(scene, self._arrays, alone=True)
        sent["reading"] = _ON_CLICKS.sub("", scene.reading).strip()
        self._arrays.update(sent["arrays"])
        if not self.moves:
            self._looks.add(look(sent))
        said = f"{scene.caveat} {scene.warning} {scene.reading}"
        note = " ".join(each for each in scene.chart.caveats if each.rstrip(".") not in said)
        return {"at": at, "scene": sent, "note": note, "formula": still.formula}

    def _keep(self, lines: list[Json]) -> bool:
        """Add all of these lines, or none if they would not fit."""
        text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
        packer = self._packer.copy()
        packed = packer.compress(text.encode()) + packer.flush(zlib.Z_SYNC_FLUSH)
        if len(self._packed) + len(packed) > MOST_BYTES:
            if not self.may_stop:
                raise InputError(
                    f"“{self._title}” has too many points for a file; draw fewer curves."
                )
            return False
        self._packer = packer
        self._packed += packed
        return True

    def packed(self) -> bytes:
        return bytes(self._packed) + self._packer.copy().flush()

    def summary(self) -> str:
        """Sentences on which positions the file holds."""
        pairs = zip(self.sliders, self.held, strict=True)
        counts = " and ".join(f"{len(held)} positions of {s.parameter.symbol}" for s, held in pairs)
        why = "made the file too large" if self._full else "taken too long"
        more = f" More would have {why}." * (self.held != self._wanted)
        return f"The chart was computed at {counts}.{more}" * bool(counts)


def look(sent: Json) -> str:
    """A hash of the curves, guides and numbers of a scene as it is sent."""
    return short_hash((sent["traces"], sent["layout"]["shapes"], sent["readouts"]))
