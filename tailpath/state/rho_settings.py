"""How settings name an estimator of ρ: by four sliders, by a preset, or by all its parameters."""

import zlib
from collections.abc import Iterable
from dataclasses import replace

from evtcore import InputError, RhoEstimator
from evtcore.rho.presets import PRESETS, preset_name
from evtcore.rho.repair import free_parameters
from evtcore.rho.tuning import Sliders, Tuning
from tailpath.state.domains import MAX_PINS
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


def setting_free_aside(settings: Settings, page_family: str) -> Settings:
    """Remember free parameters that neither the four sliders nor a preset could give again."""
    now = tuning_of(settings, page_family)
    return settings if now.sliders or preset_name(now) else settings.but(free_tuning=now)


def with_freedom(settings: Settings, free: bool, page_family: str) -> Settings:
    """Show all parameters, or return to the linked sliders.

    The free values come back if the linked sliders have not been moved in between.
    """
    now, kept = tuning_of(settings, page_family), settings.free_tuning
    if free:
        unmoved = kept and now == OPENING[kept.family]
        return with_tuning(settings, kept if kept and unmoved else now, free=True)
    if now.sliders is not None:
        return with_tuning(settings, now).but(free_tuning=None)
    return with_tuning(settings, OPENING[now.family]).but(free_tuning=now)


def with_pins(settings: Settings, more: Iterable[Tuning]) -> Settings:
    pins = tuple(dict.fromkeys((*settings.pins, *map(Tuning.of, more))))
    if len(pins) > MAX_PINS:
        raise InputError(
            f"That would make {len(pins)} pins, and a chart takes {MAX_PINS}; remove "
            f"{len(pins) - MAX_PINS} of yours first."
        )
    return settings.but(pins=pins)


def compared(tuning: Tuning) -> tuple[Tuning, ...]:
    """The same statistics at δ = 0, 1 and 1.5, wherever those give an estimator."""
    candidates = (Tuning.of(tuning).with_delta(delta) for delta in COMPARED_DELTAS)
    return tuple(candidate for candidate in candidates if not candidate.fault)


def names(tunings: Iterable[Tuning]) -> dict[Tuning, str]:
    """A short name for each that no other has: δ, and whatever else differs within the group."""
    group = list(dict.fromkeys(map(Tuning.of, tunings)))
    linked = all(tuning.sliders for tuning in group)

    def numbers(tuning: Tuning) -> dict[str, float]:
        if linked and tuning.sliders:
            return dict(zip("τθαδ", tuning.sliders, strict=True))
        delta, *others = free_parameters(tuning)
        return {p.symbol: p.read(tuning) for p in (*others, delta)}

    table = {tuning: numbers(tuning) for tuning in group}
    one_family = len({tuning.family for tuning in group}) == 1
    differing = {s for row in table.values() for s in row if row[s] != table[group[0]].get(s)}
    shown = differing | {"δ"}
    found = [
        ", ".join(f"{symbol} = {value:g}" for symbol, value in row.items() if symbol in shown)
        if one_family and len(shown) <= 4
        else RhoEstimator.of(tuning).label
        for tuning, row in table.items()
    ]
    return {
        tuning: f"{name}, no. {place}" if found.count(name) > 1 else name
        for place, (tuning, name) in enumerate(zip(group, found, strict=True), 1)
    }


def curve_key(tuning: Tuning) -> str:
    """A pin's own key, by which a chart remembers that it was hidden, whatever its place."""
    return f"pin{zlib.crc32(repr(Tuning.of(tuning)).encode()):08x}"
