"""What a setting is: a type, a default, and a form in a link."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, Generic, Protocol, TypeVar

from evtcore import InputError
from evtcore.errors import quoted
from evtcore.parameters import Parameter
from evtcore.rho.tuning import Sliders, Tuning

T = TypeVar("T")
Default = TypeVar("Default")


class _Holder(Protocol):
    @property
    def chosen(self) -> Mapping[str, Any]: ...


@dataclass
class Setting(Generic[T]):
    """An attribute of `Settings`, which reads as its default until a value has been chosen.

    `parse` raises ValueError on a text that is not `expected`. Without it, the setting lives only
    in its tab's memory, and no link holds it.
    """

    kind: type
    default: T
    expected: str = ""
    parse: Callable[[str], Any] | None = None
    write: Callable[[Any], str] = str
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, settings: _Holder, owner: type | None = None) -> T:
        return settings.chosen.get(self.name, self.default)

    def read(self, texts: list[str], given_as: str) -> Any:
        """The value from the texts that a link or a flag gives for it."""
        assert self.parse is not None
        text = ",".join(texts if self.kind is tuple else dict.fromkeys(texts)).strip()
        try:
            return self.parse(text)
        except ValueError:
            raise InputError(f"{given_as.format(quoted(text))} {self.expected}.") from None


class Group:
    """The settings that the library's own tables bring, such as the parameters of every parent.

    It reads as a dict of those that have been chosen.
    """

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self.members = [replace(number(p, None), name=name) for name, p in parameters.items()]

    def __get__(self, settings: _Holder, owner: type | None = None) -> dict[str, Any]:
        return {m.name: settings.chosen[m.name] for m in self.members if m.name in settings.chosen}


def write_number(value: float) -> str:
    return repr(value).removesuffix(".0").replace("e+", "e")


def parse_number(text: str) -> float:
    if not re.fullmatch(r"[-−+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text, re.ASCII):
        raise ValueError(text)
    return float(text.replace("−", "-"))


def number(parameter: Parameter, default: Default) -> Setting[float | Default]:
    def parse(text: str) -> float:
        value = parameter.check(parse_number(text))
        return int(value) if parameter.integer else value

    kind = Integral if parameter.integer else Real
    return Setting(kind, default, parameter.domain, parse, write_number)


def unbounded(parameter: Parameter) -> Setting[float | None]:
    """A number that may also be "inf"."""
    finite = number(parameter, None)
    parse = finite.parse
    assert parse is not None
    return replace(
        finite,
        expected=f"{finite.expected}, or inf",
        parse=lambda text: math.inf if text.lower() in ("inf", "infinity") else parse(text),
    )


def whole(parameter: Parameter, default: Default) -> Setting[int | Default]:
    found: Setting[Any] = number(replace(parameter, integer=True), default)
    return found


def choice(options: Iterable[str], default: Default) -> Setting[str | Default]:
    names = list(options)
    expected = f"one of {', '.join(names)}"
    return Setting(str, default, expected, lambda text: names[names.index(text.lower())])


def flag(default: Default) -> Setting[bool | Default]:
    def parse(text: str) -> bool:
        return bool(("0", "1").index(text))

    return Setting(bool, default, "1 or 0", parse, lambda on: str(int(on)))


def listed(
    item: Setting[T | None], expected: str, sizes: range, separator: str = ","
) -> Setting[tuple[T, ...]]:
    """Empty by default."""

    def parse(text: str) -> tuple[Any, ...]:
        assert item.parse is not None
        items = tuple(item.parse(part.strip()) for part in text.strip("[]()").split(separator))
        if len(items) not in sizes:
            raise ValueError(text)
        return items

    return Setting(tuple, (), expected, parse, lambda items: separator.join(map(item.write, items)))


def some(options: Iterable[str]) -> Setting[tuple[str, ...]]:
    names = list(options)
    expected = f"some of {', '.join(names)}, with commas between them"
    return listed(choice(names, None), expected, range(1, len(names) + 1))


def numbers(parameter: Parameter, count: int) -> Setting[tuple[float, ...]]:
    expected = f"{count} numbers with commas between them, each {parameter.domain}"
    return listed(number(parameter, None), expected, range(count, count + 1))


def in_memory(kind: type[T]) -> Setting[T | None]:
    return Setting(kind, None)


def _parse_pin(text: str) -> Tuning:
    family, *parts = text.split("_")
    values = tuple(map(parse_number, parts))
    if len(values) == 4:
        pin = Tuning.linked(family, Sliders(*values))
    elif len(values) in (13, 21):
        tau, alpha, zeta = values[:8], values[8:-5], values[-5:-1]
        pin = Tuning(family=family, tau=tau, alpha=alpha or None, zeta=zeta, delta=values[-1])
    else:
        raise ValueError(text)
    if pin.fault:
        raise ValueError(text)
    return pin


def _write_pin(pin: Tuning) -> str:
    values = pin.sliders or (*pin.tau, *(pin.alpha or ()), *pin.zeta, pin.delta)
    return "_".join([pin.family, *map(write_number, values)])


PIN: Setting[Tuning | None] = Setting(Tuning, None, "", _parse_pin, _write_pin)
