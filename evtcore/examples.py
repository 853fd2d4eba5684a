"""The real data sets that come with the package."""

import csv
from pathlib import Path

from evtcore.errors import InputError, quoted

NAMES = ("medical", "cities", "oil")

# A wheel carries the files inside the package. In a clone they lie with the dashboard's assets.
_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = _PACKAGE / "_examples"
_FOLDER = _INSTALLED if _INSTALLED.is_dir() else _PACKAGE.parent / "assets" / "examples"


def read_example(name: str) -> tuple[list[float], list[str] | None]:
    """The values, and their dates if they have any."""
    if not isinstance(name, str) or name not in NAMES:
        raise InputError(f"{quoted(name)} is not an example; give one of {', '.join(NAMES)}.")
    with (_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    dates = [row["date"] for row in rows] if "date" in rows[0] else None
    return [float(row["value"]) for row in rows], dates
