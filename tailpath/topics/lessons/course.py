"""Each lesson's words, joined to the function that draws it."""

import math
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from string import Template

from tailpath.assets import ASSETS
from tailpath.state.own_lessons import OWN, OwnLesson
from tailpath.state.view import View
from tailpath.topics.lessons import intervals, own, second_order, tail_index, tails
from tailpath.topics.lessons.showing import Showing


@dataclass(frozen=True)
class Lesson:
    """All words are plain text. In a lecturer's own lesson, any but the first two may be empty."""

    show: Callable[[View], Showing]
    name: str
    finding: str
    setup: str
    attempt: str
    notice: str
    formula: list[str]
    question: str
    answer: str
    page: str
    link: str
    seeded: bool = True

    def filled(self, showing: Showing) -> list[str]:
        """The lines of the formula, in LaTeX, with the current numbers."""
        numbers = {name: _latex(number) for name, number in showing.numbers.items()}
        return [Template(line).substitute(numbers) for line in self.formula]


def _latex(number: float) -> str:
    if not math.isfinite(number):
        return r"\text{none}" if math.isnan(number) else r"\infty"
    if number % 1 == 0 and abs(number) < 1e9:
        return str(int(number))
    digits, _, power = f"{number + 0:.4g}".partition("e")
    return rf"{digits}\times10^{{{int(power)}}}" if power else digits


def of_lecturer(found: OwnLesson) -> Lesson:
    words = dict(found.words)
    words |= {"name": words.pop("title"), "page": "", "link": ""}
    show = partial(own.show, found)
    return Lesson(show, formula=list(found.formula), seeded=found.seeded, **words)


_WORDS = tomllib.loads((ASSETS / "lessons.toml").read_text(encoding="utf-8"))
_SHOWS = (
    tails.settle,
    tail_index.trade,
    tail_index.horror,
    second_order.chain,
    second_order.deltas,
    tail_index.pwm,
    tails.cancel,
    tail_index.cover,
    intervals.elusive,
    intervals.clusters,
)
LESSONS = {show.__name__: Lesson(show, **_WORDS[show.__name__]) for show in _SHOWS}
LESSONS |= {name: of_lecturer(found) for name, found in OWN.items()}
