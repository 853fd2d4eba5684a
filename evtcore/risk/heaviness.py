"""How heavy a fitted tail looks, and how sure that is, in words."""

from evtcore.estimate import Estimate
from evtcore.parameters import signed

# Each kind of tail holds from its γ upwards. Around 0, no sample tells the signs of γ apart.
_KINDS = (
    (1.0, "extremely heavy", "a power law with no mean"),
    (0.5, "very heavy", "a power law with no variance"),
    (0.25, "heavy", "a power law"),
    (0.1, "mildly heavy", "a steep power law or a lognormal one"),
    (-0.15, "light", "an exponential or a normal law"),
    (-float("inf"), "bounded", "a law with a largest possible value"),
)


def _kind(gamma: float) -> tuple[float, str, str]:
    return next(kind for kind in _KINDS if gamma >= kind[0])


def weight_of(gamma: float) -> str:
    """A word or two for a tail with this γ.

    >>> weight_of(0.3), weight_of(0.0), weight_of(-0.4)
    ('heavy', 'light', 'bounded')
    """
    return _kind(gamma)[1]


def heaviness(gamma: Estimate) -> str:
    """Two sentences on the γ of any fit: what the tail looks like, and what else it may be.

    >>> print(heaviness(Estimate(0.3, 0.12, 0.45)))
    The tail looks heavy, like that of a power law (γ = 0.30). The data allow anything from mildly \
heavy to heavy (0.12 to 0.45).
    """
    _, name, like = _kind(gamma.value)
    value, lower, upper = (signed(end, ".2f") for end in (gamma.value, gamma.lower, gamma.upper))
    least, most = weight_of(gamma.lower), weight_of(gamma.upper)
    sure = (
        "leave little doubt of that" if least == most else f"allow anything from {least} to {most}"
    )
    return (
        f"The tail looks {name}, like that of {like} (γ = {value}). The data {sure} "
        f"({lower} to {upper})."
    )
