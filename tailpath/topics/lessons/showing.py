"""What the lessons have in common."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from evtcore import Sample
from evtcore.parents.base import Parent
from tailpath.scenes.scene import Scene
from tailpath.state.lesson_sliders import Control
from tailpath.state.view import View


class Showing(NamedTuple):
    """A lesson's scene, the numbers for its formula, and the query that opens it on a full page."""

    scene: Scene
    numbers: Mapping[str, float]
    query: Mapping[str, object]


def value(view: View, control: Control) -> Any:
    return view.settings.lesson_sliders.get(control.parameter.name, control.default)


@lru_cache(maxsize=32)
def drawn(parent: Parent, n: int, seed: int) -> Sample:
    return parent.sample(n, seed)


def many(parent: Parent, n: int, count: int, seed: int) -> list[Sample]:
    """Samples from streams far apart, so that the next seed shares none with this one."""
    seeds = np.random.default_rng(seed).integers(2**40, size=count).tolist()
    return [parent.sample(n, own) for own in seeds]
