"""The simulated parent: a law of the menu, which may be mixed, shifted and made dependent."""

from dataclasses import replace

from evtcore.parameters import Parameter
from evtcore.parents import PARENTS, Mixture, Serial, Shifted
from evtcore.parents.base import Parent
from evtcore.parents.series import MODELS
from tailpath.state.settings import MIXED, Settings

# Unlike the first law's γ, so that a mixture differs from its parts at once.
_MIXED_GAMMA = 0.5


def first_law(settings: Settings) -> Parent:
    default = PARENTS[settings.parent]
    return replace(default, **settings.only(p.name for p in default.parameters))


def second_law(settings: Settings) -> Parent | None:
    if not settings.mix:
        return None
    default, given = PARENTS[settings.mix], {f"{MIXED}gamma": _MIXED_GAMMA, **settings.chosen}
    own = (p.name for p in default.parameters)
    return replace(default, **{name: given[MIXED + name] for name in own if MIXED + name in given})


def parent_of(settings: Settings) -> Parent:
    parent = first_law(settings)
    if second := second_law(settings):
        parent = Mixture(parent, second, share=settings.mix_share)
    if settings.shift is not None:
        parent = Shifted(parent, by=settings.shift)
    if settings.serial:
        parent = Serial(parent, model=settings.serial, memory=settings.memory)
    return parent


def law_numbers(law: Parent, prefix: str = "") -> dict[Parameter, float]:
    """Each parameter of a law under the name of its setting, with its value."""
    return {replace(p, name=prefix + p.name): getattr(law, p.name) for p in law.parameters}


def variations(settings: Settings) -> list[str]:
    """In a word or two, each thing that has been done to the first law."""
    model = MODELS.get(settings.serial or "")
    done = ["mixed" * bool(settings.mix), "shifted" * (settings.shift is not None)]
    return [*filter(None, done), *([f"{model.title} series"] if model else [])]
