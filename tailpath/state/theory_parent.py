"""The parent at the point of theory, which is apart from the sample's."""

from collections.abc import Callable

from evtcore import InputError
from evtcore.finite_sample.moments import no_rho
from evtcore.parents import PARENTS, Burr, Burr3, GeneralizedPareto, Hall, Student
from evtcore.parents.base import Parent

# No power of the data moves an estimate of ρ, so ρ and Hall's β are all that matter of a parent.
WITH_RHO: dict[str, Callable[[float, float], Parent]] = {
    Burr().name: lambda rho, _: Burr(rho=rho),
    Burr3().name: lambda rho, _: Burr3(power=-4 * rho, decay=-1 / rho),
    GeneralizedPareto().name: lambda rho, _: GeneralizedPareto(gamma=-rho),
    Hall().name: lambda rho, beta: Hall(rho=rho, beta=beta),
    Student().name: lambda rho, _: Student(nu=-2 / rho),
}


def theory_parent(name: str, rho: float, beta: float) -> tuple[Parent, str]:
    """The parent of that name, with this ρ if it can have it. Failing that, Burr and the reason."""
    try:
        parent = WITH_RHO[name](rho, beta) if name in WITH_RHO else PARENTS[name]
    except InputError as error:
        return Burr(rho=rho), f"{error} Drawn instead: Burr."
    if why := no_rho(parent) or "this β leaves an exact power law" * (parent.beta == 0):
        return Burr(rho=rho), f"There is no error to draw: {why}. Drawn instead: Burr."
    return parent, ""
