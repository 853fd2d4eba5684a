"""An estimator that a user writes as a plain function, and what the function may declare."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from evtcore.arrays import Floats, read_only
from evtcore.errors import InputError, quoted
from evtcore.k_grid import KGrid
from evtcore.parameters import Parameter, signed
from evtcore.sample import Sample

Function = Callable[..., Any]

_SYMBOLS = {"gamma": "γ", "rho": "ρ"}
_GREEK_NAMES = "alpha beta gamma delta zeta eta theta kappa lam mu nu xi rho sigma tau"
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδζηθκλμνξρστ", strict=True))


class FunctionError(InputError):
    """A user's function has raised, or has returned something else than was asked for."""


@dataclass(frozen=True)
class Declaration:
    """What `estimator` has noted on a function. An undeclared function has no target."""

    target: str = ""
    title: str = ""
    variance: Function | None = None
    bias: Function | None = None
    first_k: Function | None = None
    sliders: tuple[Parameter, ...] = ()
    formula: str = ""
    reference: str = ""


_UNDECLARED = Declaration()


def estimator(
    target: str = "gamma",
    title: str = "",
    *,
    variance: Function | None = None,
    bias: Function | None = None,
    first_k: Function | None = None,
    sliders: Mapping[str, tuple[float, float]] | None = None,
    formula: str = "",
    reference: str = "",
) -> Callable[[Function], Function]:
    """Declare the title, the theory and the tuning of an estimator that you wrote as a function.

    Any function ``f(descending, k)`` serves as an estimator without this. It gets the sorted
    sample, which is read-only, and an array of values of k, and returns one estimate for each. The
    threshold at k is ``descending[k]``. To tune it, pass ``functools.partial(f, name=value)``.

    Parameters
    ----------
    target : {"gamma", "rho"}, default "gamma"
        What the function estimates.
    title : str, optional
        Its name in legends and tables. The default is the function's own.
    variance : callable, optional
        ``variance(gamma)`` is the limit of k·Var γ̂, for an array of γ. It gives paths their band.
    bias : callable, optional
        ``bias(gamma, rho)`` is the b in the asymptotic bias b·A(n/k). Together with `variance`, it
        gives studies their curves of theory, and serves `gamma_asymptotics` and `areff`.
    first_k : callable, optional
        ``first_k()`` is the least k that the function is asked for. The default is 1.
    sliders : dict, optional
        The range (low, high) of each tuning parameter, which is whole if both ends are. Each must
        be a keyword of the function, with a default. The three functions above get any that they
        name.
    formula, reference : str, optional
        LaTeX and a source, which the dashboard shows with the first paragraph of the docstring.

    Returns
    -------
    callable
        A decorator. The function that it returns can be called as before.

    Notes
    -----
    The band is γ̂ ± z·√(variance(γ̂)/k), and C is Ĉ = u·(k/n)^γ̂ with the threshold u. An estimate
    that is not finite becomes NaN with a reason, and so does one of ρ that is not below 0.

    Examples
    --------
    >>> import numpy as np
    >>> import evtcore as evt
    >>> @evt.estimator("gamma", "My Hill", variance=lambda gamma: gamma**2)
    ... def my_hill(descending, k):
    ...     logs = np.log(descending)
    ...     return logs.cumsum()[k - 1] / k - logs[k]
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> evt.gamma_path(sample, my_hill, k=141).to_frame().round(4)
         k  estimate   lower   upper reason
    0  141    0.2451  0.2047  0.2856     ok
    """
    if not isinstance(target, str) or target not in _SYMBOLS:
        raise InputError(
            f'target is {quoted(target)}; write @evt.estimator("gamma") or @evt.estimator("rho").'
        )
    theory = {"variance": variance, "bias": bias, "first_k": first_k}
    for name, given in theory.items():
        if given is not None and not callable(given):
            raise InputError(f"{name} is {quoted(given)}; give a function, such as a lambda.")
    if target == "rho" and (variance or bias):
        raise InputError("A path of ρ has no band, as bias rules it; leave variance and bias out.")

    def declare(function: Function) -> Function:
        own = OwnFunction.of(function, target)
        ranges = tuple(_slider(function, own.name, *pair) for pair in dict(sliders or {}).items())

        @functools.wraps(function)
        def declared(*arguments: Any, **tuning: Any) -> Any:
            return function(*arguments, **tuning)

        declared.__name__ = own.name
        declared.__dict__["declaration"] = Declaration(
            target, str(title), variance, bias, first_k, ranges, str(formula), str(reference)
        )
        return declared

    return declare


def _slider(function: Function, owner: str, name: str, span: Any) -> Parameter:
    try:
        low, high = span
        default = inspect.signature(function).parameters[name].default
        usable = low <= default <= high and 0 < high - low < np.inf
    except (KeyError, TypeError, ValueError):
        usable = False
    if not usable:
        raise InputError(
            f"The slider {quoted(name)} of {quoted(owner)} has the range {quoted(span)}; give "
            "(low, high), and the function a keyword of that name whose default lies between them."
        )
    whole = all(isinstance(number, int) for number in (low, high, default))
    return Parameter(name, _GREEK.get(name, name), "", low, high, integer=whole, track=(low, high))


def declaration(given: object) -> Declaration:
    """That of a function, or of the function in a `functools.partial`."""
    return getattr(getattr(given, "func", given), "declaration", _UNDECLARED)


def is_function(given: object) -> bool:
    return callable(given) and not isinstance(given, type)


@dataclass(frozen=True)
class OwnFunction:
    """A function with its tuning, which is also all that an estimator of ρ needs.

    A `forgiving` one gives NaN where it would raise, and `failure` then has the message.
    """

    function: Function = field(hash=False)
    name: str
    chosen: tuple[tuple[str, float], ...] = ()
    forgiving: bool = False

    costly = stackable = False

    @classmethod
    def of(cls, given: Function, target: str) -> Self:
        """From a function, or from a `functools.partial` of one."""
        inner, keywords = getattr(given, "func", given), getattr(given, "keywords", {})
        name = getattr(inner, "__name__", type(inner).__name__).strip("<>")
        declared = declaration(given)
        if declared.target not in ("", target):
            raise InputError(
                f"{quoted(name)} is declared as an estimator of {_SYMBOLS[declared.target]}; "
                f"give one of {_SYMBOLS[target]} here."
            )
        ranged = {p.name for p in declared.sliders}
        chosen = {p: inspect.signature(given).parameters[p].default for p in sorted(ranged)}
        chosen |= {p: value for p, value in keywords.items() if isinstance(value, int | float)}
        return cls(given, name).tuned(**chosen)

    @property
    def declared(self) -> Declaration:
        return declaration(self.function)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.declared.sliders

    @property
    def values(self) -> dict[str, float]:
        return dict(self.chosen)

    def tuned(self, **values: float) -> Self:
        for p in (p for p in self.parameters if p.name in values):
            number = p.check(values[p.name])
            values[p.name] = int(number) if p.integer else number
        return replace(self, chosen=tuple((self.values | values).items()))

    @property
    def title(self) -> str:
        return self.declared.title or self.name

    @property
    def tuning(self) -> str:
        return ", ".join(f"{_GREEK.get(p, p)} = {signed(value)}" for p, value in self.chosen)

    @property
    def label(self) -> str:
        return f"{self.title} ({self.tuning})" if self.chosen else self.title

    @property
    def summary(self) -> str:
        inner = getattr(self.function, "func", self.function)
        return " ".join((inspect.getdoc(inner) or "").split("\n\n")[0].split())

    def estimates(self, sample: Sample, ks: KGrid) -> Floats:
        """What the function returns at each k, as a new array, with NaN below its first k."""
        found = np.full(ks.size, np.nan)
        try:
            if (asked := ks.k >= self.first_k()).any():
                given = read_only(sample.descending), read_only(ks.k[asked])
                result = self._call("estimator", lambda: self.function(*given, **self.values))
                if result.shape != given[1].shape:
                    raise FunctionError(
                        f"The estimator {quoted(self.name)} returned an array of shape "
                        f"{result.shape} for {asked.sum():,} values of k; return one number for "
                        "each."
                    )
                found[asked] = result
        except FunctionError as error:
            if not self.forgiving:
                raise
            self._failures(sample)[:] = [f"Failed: {error}"]
        return found

    def failure(self, sample: Sample) -> str:
        """Why a forgiving function has given NaN on this sample, or ""."""
        return "".join(self._failures(sample))

    def _failures(self, sample: Sample) -> list[str]:
        return sample.memo.get(("failure", self), list)

    def first_k(self) -> int:
        return int(np.fmax(self.theory("first_k"), 1))

    def theory(self, part: str, *arguments: Floats) -> Floats:
        """The declared function of this name, shaped like its arguments; else NaN."""
        shape, function = (
            np.broadcast_shapes(*map(np.shape, arguments)),
            getattr(self.declared, part),
        )
        if function is None:
            return np.full(shape, np.nan)

        def evaluate() -> Floats:
            named = inspect.signature(function).parameters
            everything = any(p.kind is p.VAR_KEYWORD for p in named.values())
            taken = [*named][: len(arguments)]
            tuning = {p: v for p, v in self.chosen if (everything or p in named) and p not in taken}
            return np.broadcast_to(function(*map(read_only, arguments), **tuning), shape)

        return self._call(f"{part} of", evaluate)

    def _call(self, what: str, evaluate: Callable[[], Any]) -> Floats:
        start = f"The {what} {quoted(self.name)}"
        try:
            with np.errstate(all="ignore"):
                result = evaluate()
        except (Exception, SystemExit) as error:
            raise FunctionError(
                f"{start} raised {type(error).__name__}: {quoted(error, 200)}; mend the function, "
                "or let it return NaN where it has no answer."
            ) from error
        try:
            numbers = np.ma.asarray(result).astype(np.float64, casting="same_kind")
        except (TypeError, ValueError):
            raise FunctionError(
                f"{start} returned {quoted(repr(result))}; return real numbers, one for each k."
            ) from None
        return np.ma.filled(numbers, np.nan)
