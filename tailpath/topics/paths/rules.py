"""What the classical rules for k choose on a sample."""

from collections.abc import Callable
from functools import partial

from evtcore import Sample, choose_k
from evtcore.estimators import Hill
from evtcore.rules.choose import RULES, Choice
from tailpath.state.view import View

SHORT_NAMES = {
    "amse": "AMSE",
    "double_bootstrap": "bootstrap",
    "drees_kaufmann": "D–K",
    "guillou_hall": "G–H",
    "ks": "K–S",
    "stability": "stability",
    "quantile_distance": "quantile",
}
QUICK_SIZE = 50_000


def shows_rules(view: View) -> bool:
    """They are marked on Hill's path, and unasked only where that costs no wait."""
    wanted = view.sample.n <= QUICK_SIZE if view.settings.rules is None else view.settings.rules
    return wanted and Hill() in view.estimators


def choices(
    sample: Sample, progress: Callable[[float, str], object] | None = None
) -> dict[str, Choice]:
    def report(place: int, title: str, share: float) -> None:
        if progress:
            progress((place + share) / len(RULES), title)

    def choose(place: int, name: str) -> Choice:
        return choose_k(sample, name, progress=partial(report, place, RULES[name].title))

    return {
        name: sample.memo.get(("rule", name), partial(choose, place, name))
        for place, name in enumerate(RULES)
    }
