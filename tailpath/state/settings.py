"""The choices that make up a view, each declared once with its type, default and form in a link.

Names, meanings and defaults are promised for good; `docs/links.md` lists them. A default of None
means that the page or the sample decides.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from evtcore import InputError
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import ESTIMATORS
from evtcore.limits import MAX_ZETA
from evtcore.own import OwnFunction
from evtcore.parameters import Parameter
from evtcore.parents import PARENTS
from evtcore.parents.base import Parent
from evtcore.parents.series import MODELS
from evtcore.paths import LEVEL
from evtcore.plotting.k_axis import AXES
from evtcore.pot.fit import WEIGHTS
from evtcore.rho.functions import RHO_FUNCTIONS
from evtcore.rho.presets import PRESETS
from evtcore.rho.tuning import FAMILIES, ZETA, Tuning
from evtcore.risk.fit import METHODS
from evtcore.simulation.study import REPLICATIONS, TARGETS
from tailpath.state import domains
from tailpath.state.fields import MOST_IN_A_LINK, PARENT
from tailpath.state.fingerprint import Fingerprint
from tailpath.state.lesson_sliders import CONTROLS
from tailpath.state.setting import (
    PIN,
    Group,
    Setting,
    choice,
    flag,
    in_memory,
    listed,
    number,
    numbers,
    some,
    unbounded,
    whole,
)

BY_NAME: Mapping[str, GammaEstimator | OwnFunction] = {**ESTIMATORS, **RHO_FUNCTIONS}

_ANY = Parameter("", "")
_A_FEW = "up to 20 numbers with commas between them"
OF_PARENTS = {p.name: p for parent in PARENTS.values() for p in parent.parameters}
MIXED = "mix_"  # before the name of a parameter of a mixture's second law
_OF_MIXED = {MIXED + name: p for name, p in OF_PARENTS.items()}

# In the order in which they are applied.
REMEDIES = ("without", "losses", "tail", "limit", "peaks", "run_length")
AMOUNTS = ("threshold", "exceed", "retention", "width")
# The settings that mean nothing for another sample.
WORDS = ("title", "unit")
GROUPING = ("split", "by", "columns", "paired", "break_at")
OF_A_SAMPLE = (*REMEDIES, *AMOUNTS, "years", "dependent", *WORDS, *GROUPING)
VARIATIONS = ("mix", "mix_share", *_OF_MIXED, "shift", "serial", "memory")
SIMULATION_NAMES = ("parent", *OF_PARENTS, *VARIATIONS, "n", "seed")
SAMPLE_NAMES = ("upload", "file", "example", *REMEDIES, *SIMULATION_NAMES)
TUNING_NAMES = ("family", "preset", "tau", "theta", "alpha", "delta", "taus", "alphas", "zetas")


@dataclass(frozen=True, repr=False)
class Settings:
    """`chosen` has the values that the user has given, by name. An unknown name is a TypeError."""

    chosen: Mapping[str, Any] = field(default_factory=dict)

    # The sample
    upload = flag(False)
    file = Setting[Fingerprint | None](Fingerprint, None, "as a page writes it", Fingerprint.parse)
    example = choice(domains.EXAMPLES, None)
    without = listed(number(_ANY, None), _A_FEW, range(1, 21))
    losses = flag(False)
    tail = choice(domains.TAILS, "right")
    limit = listed(number(_ANY, None), _A_FEW, range(1, 21))
    peaks = whole(domains.PEAKS, None)
    run_length = whole(domains.RUN_LENGTH, None)  # in days, if the sample has dates
    dependent = flag(None)
    set_aside = in_memory(dict)  # by fingerprint, the settings of uploads that are not current
    parent = choice(PARENTS, "burr")
    parent_parameters = Group(OF_PARENTS)
    mix = choice(PARENTS, None)
    mix_share = number(domains.MIX_SHARE, 0.1)
    mix_parameters = Group(_OF_MIXED)
    shift = number(domains.SHIFT, None)
    serial = choice(MODELS, None)
    memory = number(domains.MEMORY, 0.8)
    n = whole(domains.N, 5_000)
    seed = whole(domains.SEED, 1)
    k = whole(domains.K, None)

    # The estimator of ρ
    family = choice(FAMILIES, None)
    preset = choice(PRESETS, None)
    tau = number(domains.TAU, None)
    theta = number(domains.THETA, None)
    alpha = number(domains.ALPHA, None)
    delta = number(domains.DELTA, None)
    taus = numbers(replace(domains.TAU, high=domains.TAU.high + 1), 8)
    alphas = numbers(replace(domains.ALPHA, high=domains.ALPHA.high + 2), 8)
    zetas = numbers(replace(ZETA, low=-MAX_ZETA), 4)
    moved = choice(domains.FREE, None)  # the parameter moved last, which a repair changes if it can
    free_tuning = in_memory(Tuning)  # the free parameters, while the linked sliders are on show
    other_family = in_memory(Tuning)  # where the sliders stood before the family was switched
    k_rho = whole(domains.K, None)
    pins = listed(
        PIN,
        f"up to {domains.MAX_PINS} estimators, as the Pin button writes them",
        range(1, domains.MAX_PINS + 1),
        "~",
    )
    rho_estimators = some(RHO_FUNCTIONS)  # beside the sliders' own
    fan = flag(False)
    wide = flag(False)

    # Paths of γ and C
    axis = choice(AXES, None)
    estimators = some(ESTIMATORS)
    estimator_parameters = Group(
        {f"{name}_{p.name}": p for name, each in BY_NAME.items() for p in each.parameters}
    )
    port = flag(False)
    port_q = number(domains.PORT_Q, 0.1)
    correction = choice(domains.CORRECTIONS, "recipe")
    level = number(LEVEL, 0.95)
    sheaf = choice((*BY_NAME, "rho"), "hill")
    intervals = flag(False)
    rules = flag(None)

    # The point of theory
    at_parent = choice(PARENTS, "burr")
    at_gamma = number(domains.AT_GAMMA, 0.25)
    at_rho = number(domains.AT_RHO, -1.0)
    at_n = whole(domains.AT_N, 5_000)
    at_k = whole(domains.K, None)
    at_beta = number(domains.AT_BETA, 1.0)
    at_p = number(domains.AT_P, 0.1)
    pair = choice(domains.PAIRS, "ppwm_hill")
    weights = choice(WEIGHTS, "hosking")

    # Studies
    target = choice(TARGETS, "gamma")
    replications = whole(REPLICATIONS, None)
    summary = choice(domains.SUMMARIES, "mean")
    as_zero = flag(False)
    share = number(domains.SHARE, 0.9)
    what_if = choice(domains.WHAT_IF_PARENTS, None)
    figure = choice(domains.FIGURES, "deme_1")
    full = flag(False)

    # The league
    parents = listed(
        PARENT,
        f"up to {MOST_IN_A_LINK} parents, each with its parameters, as in burr_0.25_-1~student_4",
        range(1, MOST_IN_A_LINK + 1),
        "~",
    )
    own_parents = in_memory(tuple)  # the field that was edited, while a ready one is on show
    new_parent = Setting[Parent | None](Parent, None)  # the one being set up for the field
    search_family = in_memory(str)

    # Risk
    method = choice(METHODS, "automatic")
    threshold = number(domains.THRESHOLD, None)
    per = choice(domains.UNITS, None)
    period = number(domains.PERIOD, 200.0)
    years = number(domains.YEARS, None)
    exceed = number(domains.EXCEED, None)
    retention = number(domains.RETENTION, None)
    width = unbounded(domains.WIDTH)
    var = number(domains.VAR, None)
    # The user's own words could name a file or a column, so no link holds them.
    title = in_memory(str)
    unit = in_memory(str)

    # Groups. A column goes by its position, so that no link holds its name.
    split = choice(domains.SPLITS, None)
    by = whole(domains.COLUMN, None)
    columns = listed(
        whole(domains.COLUMN, None),
        f"up to {domains.MOST_GROUPS} positions of columns, with commas between them",
        range(1, domains.MOST_GROUPS + 1),
    )
    paired = flag(None)
    break_at = number(domains.BREAK, None)
    ratio = number(domains.RATIO, 1.0)
    at_share = number(domains.AT_SHARE, None)
    path = choice(BY_NAME, "hill")

    # Lessons
    present = flag(False)
    answers = flag(True)
    lesson = choice(CONTROLS, "settle")
    lesson_seed = whole(domains.LESSON_SEED, 1)  # apart, so that a lesson leaves the sample alone
    lesson_sliders = Group(
        {c.parameter.name: c.parameter for group in CONTROLS.values() for c in group}
    )

    def __post_init__(self) -> None:
        kept = {}
        for name, value in self.chosen.items():
            if (setting := DECLARED.get(name)) is None:
                raise TypeError(f"There is no setting {name!r}.")
            # A flag that is off, or an empty list, is as good as no choice.
            if value is None or (not value and value == setting.default):
                continue
            if not isinstance(value, setting.kind):
                raise TypeError(f"{name} must be of type {setting.kind.__name__}, not {value!r}.")
            kept[name] = value
        object.__setattr__(self, "chosen", MappingProxyType(kept))

    def __getitem__(self, name: str) -> Any:
        """A setting whose name is known only at run time."""
        return self.chosen.get(name, DECLARED[name].default)

    def __repr__(self) -> str:
        return f"Settings({dict(sorted(self.chosen.items()))})"

    def but(self, **changes: Any) -> "Settings":
        """These settings with some changed. None returns a setting to its default."""
        return Settings({**self.chosen, **changes})

    def reset(self, names: Iterable[str]) -> "Settings":
        return self.but(**dict.fromkeys(names))

    def only(self, names: Iterable[str]) -> dict[str, Any]:
        """Those of these settings that have been chosen."""
        return {name: self.chosen[name] for name in names if name in self.chosen}

    def leaving_sample(self) -> "Settings":
        """On the simulated sample. An upload's own settings are set aside for a return to it."""
        aside = dict(self.set_aside or {})
        if self.upload:
            aside.pop(self.file, None)  # so that the latest comes last
            aside[self.file] = self.only(OF_A_SAMPLE)
        return self.reset(("upload", "file", "example", *OF_A_SAMPLE)).but(set_aside=aside or None)


Edit = Callable[[Settings], Settings]

_EVERY = [
    setting
    for found in vars(Settings).values()
    if isinstance(found, Setting | Group)
    for setting in (found.members if isinstance(found, Group) else [found])
]
DECLARED: dict[str, Setting[Any]] = {setting.name: setting for setting in _EVERY}
if _twice := [setting.name for setting in _EVERY if DECLARED[setting.name] is not setting]:
    raise InputError(f"Two settings would be called {_twice[0]}; rename the plugin's function.")
IN_LINKS = {name: setting for name, setting in DECLARED.items() if setting.parse}
