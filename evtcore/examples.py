"""The real data sets that come with the package."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Floats, frozen
from evtcore.errors import InputError, quoted
from evtcore.stamps import to_dates

NAMES = ("medical", "cities", "oil")

# A wheel carries the files inside the package. In a clone they lie with the dashboard's assets.
_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = _PACKAGE / "_examples"
_FOLDER = _INSTALLED if _INSTALLED.is_dir() else _PACKAGE.parent / "assets" / "examples"


Example = tuple[Floats, NDArray[np.datetime64] | None]


def read_example(name: str) -> Example:
    """The values, and their dates if they have any."""
    if not isinstance(name, str) or name not in NAMES:
        raise InputError(f"{quoted(name)} is not an example; give one of {', '.join(NAMES)}.")
    return _parsed(name)


@cache
def _parsed(name: str) -> Example:
    with (_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    dates = frozen(to_dates([row["date"] for row in rows])) if "date" in rows[0] else None
    return frozen(np.array([float(row["value"]) for row in rows])), dates
