"""How settings name an estimator of ρ: by four sliders, by a preset, or by all its parameters."""

from dataclasses import replace

from evtcore import RhoEstimator
from evtcore.rho.presets import PRESETS
from evtcore.rho.tuning import Sliders, Tuning
from tailpath.state.settings import TUNING_NAMES, Settings

OPENING = {
    "spacings": Tuning.of(RhoEstimator.spacings()),
    "excesses": Tuning.of(RhoEstimator.excesses()),
}
COMPARED_DELTAS = (0.0, 1.0, 1.5)

_LISTS = {"taus": "tau", "alphas": "alpha", "zetas": "zeta"}


def _has_lists(settings: Settings) -> bool:
    return bool(settings.only(_LISTS))


def is_free(settings: Settings) -> bool:
    """Whether the full set of sliders is on show."""
    preset = PRESETS.get(settings.preset or "")
    return _has_lists(settings) or (preset is not None and preset.tuning.sliders is None)


def tuning_of(settings: Settings, page_family: str) -> Tuning:
    """The setting that the names describe. Lists overrule sliders, and sliders a preset."""
    if settings.preset:
        tuning = PRESETS[settings.preset].tuning
    else:
        implied = "excesses" if settings.alphas else "spacings"
        family = settings.family or (implied if _has_lists(settings) else page_family)
        tuning = OPENING[family]
    moved = settings.only(Sliders._fields)
    if moved and tuning.sliders is not None:
        tuning = Tuning.linked(tuning.family, tuning.sliders._replace(**moved))
    if not is_free(settings):
        return tuning
    lists = {_LISTS[name]: values for name, values in settings.only(_LISTS).items()}
    if tuning.alpha is None:
        lists.pop("alpha", None)
    return replace(tuning, **lists).with_delta(settings.chosen.get("delta", tuning.delta))


def with_tuning(settings: Settings, tuning: Tuning, *, free: bool = False) -> Settings:
    """Settings that name this setting in full, so that it is the same on every page."""
    cleared = settings.reset((*TUNING_NAMES, "moved")).but(family=tuning.family)
    if free or tuning.sliders is None:
        lists = {name: getattr(tuning, field) for name, field in _LISTS.items()}
        return cleared.but(delta=tuning.delta, **lists)
    linked = cleared.but(**tuning.sliders._asdict())
    return linked if tuning.alpha else linked.but(alpha=None)


def with_family(settings: Settings, family: str, page_family: str) -> Settings:
    """Switch the family. Each keeps its own sliders, since their scales differ."""
    now = tuning_of(settings, page_family)
    kept = settings.other_family
    tuning = kept if kept is not None and kept.family == family else OPENING[family]
    if now.family == family:
        return settings
    return with_tuning(settings, tuning, free=_has_lists(settings)).but(other_family=now)


def with_freedom(settings: Settings, free: bool, page_family: str) -> Settings:
    """Show all parameters, or return to the linked sliders."""
    now = tuning_of(settings, page_family)
    if free or now.sliders is not None:
        return with_tuning(settings, now, free=free)
    return with_tuning(settings, OPENING[now.family])


def compared(tuning: Tuning) -> tuple[Tuning, ...]:
    """The same statistics at δ = 0, 1 and 1.5, wherever those give an estimator."""
    candidates = (Tuning.of(tuning).with_delta(delta) for delta in COMPARED_DELTAS)
    return tuple(candidate for candidate in candidates if not candidate.fault)


def describe(tuning: Tuning, among: tuple[Tuning, ...]) -> str:
    """A short name: δ alone if nothing else differs within the group."""
    statistics = {Tuning.of(other).with_delta(0) for other in (tuning, *among)}
    if len(statistics) == 1:
        return f"δ = {tuning.delta:g}"
    return RhoEstimator.of(tuning).label
