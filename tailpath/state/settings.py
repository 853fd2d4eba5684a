"""The choices that make up a view, and how each is written in a link.

Names, meanings and defaults are promised for good; `docs/links.md` lists them.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from evtcore import InputError
from evtcore.errors import quoted
from evtcore.estimators.registry import ESTIMATORS
from evtcore.limits import MAX_PAGE_VALUES, MAX_ZETA
from evtcore.papers import caeiro_gomes, deme
from evtcore.parameters import Parameter
from evtcore.parents import PARENTS
from evtcore.paths import LEVEL
from evtcore.plotting.k_axis import AXES
from evtcore.plotting.theme import PINS
from evtcore.pot.fit import WEIGHTS
from evtcore.rho import tuning
from evtcore.rho.presets import PRESETS
from evtcore.rho.tuning import FAMILIES, Sliders, Tuning
from evtcore.risk.fit import METHODS
from evtcore.simulation.study import REPLICATIONS, TARGETS
from tailpath.state.lesson_sliders import CONTROLS
from tailpath.state.samples import EXAMPLES, REMEDIES, TAILS


class Settings(Mapping[str, Any]):
    """The values that the user has chosen, by name. A name that is absent has its default."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        self._values = {name: v for name, v in (values or {}).items() if v is not None}

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Settings({dict(sorted(self._values.items()))})"

    def but(self, **changes: Any) -> "Settings":
        """These settings with some changed. None returns a setting to its default."""
        return Settings(self._values | changes)

    def without(self, names: Iterable[str]) -> "Settings":
        return self.but(**dict.fromkeys(names))


Edit = Callable[[Settings], Settings]

# Pages allow less than the library, so that any mix of linked sliders stays within its limits.
TAU = replace(tuning.TAU, high=50)
THETA = replace(tuning.THETA, high=10)
ALPHA = replace(tuning.ALPHA, low=0.01, open_low=False, high=10)
DELTA = replace(tuning.DELTA, high=10)
N = Parameter("n", "n", "sample size", 2, MAX_PAGE_VALUES, integer=True)
SEED = Parameter("seed", "seed", "", 0, 2**53 - 100, integer=True)
LESSON_SEED = replace(SEED, name="lesson_seed")
K = Parameter("k", "k", "top values used", 1, MAX_PAGE_VALUES - 1, integer=True)
PEAKS = replace(K, name="peaks", symbol="Peaks among the top", meaning="", low=2)
_ANY = Parameter("", "")
AT_GAMMA = Parameter("at_gamma", "γ", "true tail index", -10, 1_000, track=(-0.95, 0.95))
AT_RHO = Parameter("at_rho", "ρ", "true second order", -20, 0, track=(-3, 0))
AT_BETA = Parameter("at_beta", "β", "size of the bias", -1_000, 1_000, track=(0.05, 3))
AT_P = Parameter("at_p", "p", "chance of exceeding", 1e-30, 1, open_high=True, track=(0.001, 0.5))
# What the theory of ρ̂ and the theory of efficiency can take of that point.
NEGATIVE_RHO = replace(AT_RHO, high=-0.01, track=(-3, -0.05))
POSITIVE_GAMMA = replace(AT_GAMMA, low=0.001, track=(0.01, 0.99))
SHARE = Parameter("share", "k/n", "share of the values used", 0.05, 0.99, track=(0.05, 0.99))
AT_N = replace(N, name="at_n", low=10)
PERIOD = Parameter("period", "T", "return period", 0, 1e12, open_low=True, track=(5, 1_000))
YEARS = Parameter("years", "The number of years", low=1e-6, high=1e12)
EXCEED = Parameter("exceed", "The level")
RETENTION = Parameter("retention", "The retention")
WIDTH = Parameter("width", "The width", low=0, open_low=True)
MAX_PINS = len(PINS)

WHAT_IF_PARENTS = {
    "burr": "Burr",
    "student": "Student t",
    "frechet": "Fréchet",
    "simulated": "As on Simulate",
}
UNITS = {"year": "Per year", "observation": "Per observation"}
SUMMARIES = {"mean": "Mean, RMSE", "median": "Medians"}
PAIRS = {
    "ppwm_hill": "PPWM against Hill",
    "gppwm_hill": "GPPWM against Hill",
    "ppwm_gppwm": "PPWM against GPPWM",
}
FIGURES = (
    *(f"deme_{number}" for number in deme.FIGURES),
    *(f"caeiro_{number}" for number in range(1, 11)),
    *(f"caeiro_tables_{number}" for number in caeiro_gomes.PARENTS),
    "diebolt_1",
)


@dataclass(frozen=True)
class Field:
    """`parse` raises ValueError on a text that is not `expected`."""

    expected: str
    parse: Callable[[str], Any]
    write: Callable[[Any], str] = str
    is_list: bool = False


def _write_number(value: float) -> str:
    return repr(value).removesuffix(".0").replace("e+", "e")


def _number(parameter: Parameter) -> Field:
    def parse(text: str) -> float:
        if not re.fullmatch(r"[-−+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text, re.ASCII):
            raise ValueError(text)
        value = parameter.check(float(text.replace("−", "-")))
        return int(value) if parameter.integer else value

    return Field(parameter.domain, parse, _write_number)


def _choice(options: Iterable[str]) -> Field:
    names = list(options)
    return Field(f"one of {', '.join(names)}", lambda text: names[names.index(text.lower())])


def _list(item: Field, expected: str, sizes: range, separator: str = ",") -> Field:
    def parse(text: str) -> tuple[Any, ...]:
        items = tuple(item.parse(part.strip()) for part in text.strip("[]()").split(separator))
        if len(items) not in sizes:
            raise ValueError(text)
        return items

    return Field(expected, parse, lambda items: separator.join(map(item.write, items)), True)


def _numbers(parameter: Parameter, count: int) -> Field:
    expected = f"{count} numbers with commas between them, each {parameter.domain}"
    return _list(_number(parameter), expected, range(count, count + 1))


def _parse_pin(text: str) -> Tuning:
    family, *parts = text.split("_")
    numbers = tuple(map(_number(_ANY).parse, parts))
    if len(numbers) == 4:
        pin = Tuning.linked(family, Sliders(*numbers))
    elif len(numbers) in (13, 21):
        tau, alpha, zeta = numbers[:8], numbers[8:-5], numbers[-5:-1]
        pin = Tuning(family=family, tau=tau, alpha=alpha or None, zeta=zeta, delta=numbers[-1])
    else:
        raise ValueError(text)
    if pin.fault:
        raise ValueError(text)
    return pin


def _write_pin(pin: Tuning) -> str:
    numbers = pin.sliders or (*pin.tau, *(pin.alpha or ()), *pin.zeta, pin.delta)
    return "_".join([pin.family, *map(_write_number, numbers)])


_FLAG = Field("1 or 0", lambda text: (None, True)[("0", "1").index(text)], lambda _: "1")
_PARENT_PARAMETERS = {p.name: p for parent in PARENTS.values() for p in parent.parameters}

SIMULATION_NAMES = ("parent", *_PARENT_PARAMETERS, "n", "seed")
SAMPLE_NAMES = ("upload", "example", *REMEDIES, *SIMULATION_NAMES)
TUNING_NAMES = ("family", "preset", "tau", "theta", "alpha", "delta", "taus", "alphas", "zetas")

FIELDS: dict[str, Field] = {
    "upload": _FLAG,
    "example": _choice(EXAMPLES),
    "without": _list(_number(_ANY), "up to 20 numbers with commas between them", range(1, 21)),
    "losses": _FLAG,
    "tail": _choice(TAILS),
    "limit": _number(_ANY),
    "peaks": _number(PEAKS),
    "parent": _choice(PARENTS),
    **{name: _number(parameter) for name, parameter in _PARENT_PARAMETERS.items()},
    "n": _number(N),
    "seed": _number(SEED),
    "k": _number(K),
    "family": _choice(FAMILIES),
    "preset": _choice(PRESETS),
    **{parameter.name: _number(parameter) for parameter in (TAU, THETA, ALPHA, DELTA)},
    "taus": _numbers(replace(TAU, high=TAU.high + 1), 8),
    "alphas": _numbers(replace(ALPHA, high=ALPHA.high + 2), 8),
    "zetas": _numbers(replace(tuning.ZETA, low=-MAX_ZETA), 4),
    "k_rho": _number(K),
    "pins": _list(
        Field("", _parse_pin, _write_pin),
        f"up to {MAX_PINS} estimators, as the Pin button writes them",
        range(1, MAX_PINS + 1),
        "~",
    ),
    "fan": _FLAG,
    "wide": _FLAG,
    "axis": _choice(AXES),
    "estimators": _list(
        _choice(ESTIMATORS),
        f"some of {', '.join(ESTIMATORS)}, with commas between them",
        range(1, len(ESTIMATORS) + 1),
    ),
    **{
        f"{name}_{parameter.name}": _number(parameter)
        for name, estimator in ESTIMATORS.items()
        for parameter in estimator.parameters
    },
    "correction": _choice(("recipe", "sliders")),
    "level": _number(LEVEL),
    "sheaf": _choice((*ESTIMATORS, "rho")),
    "at_gamma": _number(AT_GAMMA),
    "at_rho": _number(AT_RHO),
    "at_n": _number(AT_N),
    "at_k": _number(K),
    "at_beta": _number(AT_BETA),
    "at_p": _number(AT_P),
    "pair": _choice(PAIRS),
    "weights": _choice(WEIGHTS),
    "target": _choice(TARGETS),
    "replications": _number(REPLICATIONS),
    "summary": _choice(SUMMARIES),
    "as_zero": _FLAG,
    "share": _number(SHARE),
    "what_if": _choice(WHAT_IF_PARENTS),
    "figure": _choice(FIGURES),
    "full": _FLAG,
    "rules": Field("1 or 0", lambda text: bool(("0", "1").index(text)), lambda on: str(int(on))),
    "method": _choice(METHODS),
    "per": _choice(UNITS),
    **{
        parameter.name: _number(parameter)
        for parameter in (PERIOD, YEARS, EXCEED, RETENTION, WIDTH)
    },
    "present": _FLAG,
    "lesson": _choice(CONTROLS),
    "lesson_seed": _number(LESSON_SEED),
    **{c.parameter.name: _number(c.parameter) for group in CONTROLS.values() for c in group},
}


def parse_field(name: str, texts: list[str]) -> Any:
    """The value of a setting from the texts that a link gives for it."""
    field = FIELDS[name]
    text = ",".join(texts if field.is_list else dict.fromkeys(texts)).strip()
    try:
        return field.parse(text)
    except ValueError:
        raise InputError(
            f"The link gives {name} as {quoted(text)}, which was not used; "
            f"it must be {field.expected}."
        ) from None
