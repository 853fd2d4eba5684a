"""The fields of parents that the league offers, and a parent's form in a link."""

from dataclasses import replace

from evtcore.parents import PARENTS, Burr, Frechet, GeneralizedPareto, Hall, Student
from evtcore.parents.base import Parent
from tailpath.state.setting import Setting, parse_number, write_number

Field = tuple[Parent, ...]

MOST_IN_A_LINK = 100
_RHOS = (-0.25, -0.5, -1.0, -2.0)

FIELDS: dict[str, Field] = {
    "Textbook mix": (
        *(Burr(rho=rho) for rho in _RHOS),
        Frechet(),
        Student(nu=4),
        GeneralizedPareto(gamma=0.75),
        Hall(rho=-1.5, beta=-0.5),
    ),
    "Burr, as in the paper": tuple(Burr(gamma=1, rho=rho) for rho in _RHOS),
    "Student t": tuple(Student(nu=-2 / rho) for rho in _RHOS),
    "Hall's class, either sign": tuple(
        Hall(rho=rho, beta=beta) for beta in (1, -0.7) for rho in _RHOS[1:]
    ),
}
USUAL_FIELD = FIELDS["Textbook mix"]


def _parse_parent(text: str) -> Parent:
    text = text.lower()
    # A plugin's name may end in a number, so the longest name that fits is meant.
    name = max((name for name in PARENTS if f"{text}_".startswith(f"{name}_")), key=len)
    numbers = text.removeprefix(name).split("_")[1:]
    pairs = zip(PARENTS[name].parameters, numbers, strict=True)
    return replace(PARENTS[name], **{p.name: parse_number(number) for p, number in pairs})


def write_parent(parent: Parent) -> str:
    """The name and the parameters in their order, such as `burr_0.25_-1`."""
    values = (write_number(getattr(parent, p.name)) for p in parent.parameters)
    return "_".join([parent.name, *values])


PARENT: Setting[Parent | None] = Setting(Parent, None, "", _parse_parent, write_parent)
