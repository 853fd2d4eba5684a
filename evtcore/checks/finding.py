"""One warning about a sample."""

from dataclasses import dataclass, field

from evtcore.console import printable
from evtcore.parameters import signed


@printable
@dataclass(frozen=True)
class Finding:
    """Hold one warning about a sample or a fit.

    `check` returns a list of them, and so does `findings` on a reading or a fit.

    Attributes
    ----------
    code : str
        The kind of finding, such as "capped". Test this in a program, and not the message.
    message : str
        What was seen, what it does to the estimate, and what to do.
    title : str
        A few words for a label.
    value : float or None
        The number that the finding is about, such as the limit of "capped".

    Examples
    --------
    >>> import evtcore as evt
    >>> finding = evt.check([3, 1, 4, 1, 5, 9, 2, 6, -9999])[0]
    >>> finding.code, finding.value
    ('missing_code', -9999.0)
    """

    code: str
    message: str
    title: str = field(default="", repr=False)
    value: float | None = field(default=None, repr=False)


def amount(value: float) -> str:
    """A value of the data, as it was written.

    >>> amount(-9999.0), amount(1955.25)
    ('−9,999', '1,955.25')
    """
    return signed(value, ",.10g")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
