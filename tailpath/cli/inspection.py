"""What `tailpath inspect` prints: the receipt for a file, and the findings."""

import json
import math
import re
import shlex
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from evtcore import Sample
from evtcore.errors import quoted
from evtcore.io import Reading
from evtcore.io.request import listed

# Control characters, and those that reorder or break a line.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]+")


def printable(text: str) -> str:
    """One line that can do nothing to a terminal."""
    return _UNSAFE.sub(" ", text)


def _figures(sample: Sample) -> dict[str, Any]:
    try:
        total = math.fsum(sample.values)
    except OverflowError:
        total = None
    return {
        "n": sample.n,
        "sum": total,
        "min": float(sample.values.min()),
        "max": float(sample.values.max()),
        "largest": sample.descending[:5].tolist(),
        "dates": None
        if sample.dates is None
        else [str(f(sample.dates)) for f in (np.nanmin, np.nanmax)],
        "years": sample.years,
        "censored": None if sample.censored is None else int(sample.censored.sum()),
    }


def as_json(reading: Reading) -> str:
    asked = reading.open_question
    receipt = {
        "column": reading.column,
        **_figures(reading.sample),
        "groups": {label: _figures(group) for label, group in reading.groups.items()},
        "how": reading.how,
        "arguments": reading.arguments,
        "left_out": [cell._asdict() for cell in reading.left_out],
        "findings": [{"code": x.code, "message": x.message} for x in reading.findings],
        "open_question": asked and {"argument": asked.argument, "message": str(asked)},
    }
    # JSON escapes every control character but this one.
    return json.dumps(receipt, indent=2).replace("\x7f", "\\u007f")


def as_lines(reading: Reading) -> Iterator[str]:
    return map(printable, _lines(reading))


def _lines(reading: Reading) -> Iterator[str]:
    figures = _figures(reading.sample)
    yield from textwrap.wrap(reading.how, 100)
    yield ""
    yield f"Values read   {figures['n']:,}"
    yield f"Sum           {'too large' if figures['sum'] is None else _number(figures['sum'])}"
    yield f"Largest five  {'   '.join(map(_number, figures['largest']))}"
    if figures["dates"]:
        yield f"Dates         {' to '.join(figures['dates'])}"
    if figures["censored"] is not None:
        yield f"Censored      {figures['censored']:,}"
    if reading.groups:
        yield from ["", f"Groups: {len(reading.groups):,}"]
    for label, group in reading.groups.items():
        years = f", over {group.years:,.1f} years" if group.years else ""
        largest = _number(group.values.max())
        yield f"  {quoted(label)}: {group.n:,} values, the largest {largest}{years}"
    yield ""
    yield f"Left out: {f'{len(reading.left_out):,}' if reading.left_out else 'nothing'}"
    for cell in reading.left_out:
        yield f"  row {cell.row:,}: {quoted(cell.text) + ', ' if cell.text else ''}{cell.reason}"
    yield ""
    yield f"Findings: {len(reading.findings) or 'none'}"
    for finding in reading.findings:
        text = f"{finding.code}: {finding.message}"
        yield from textwrap.wrap(text, 100, initial_indent="  ", subsequent_indent="    ")
        if finding.code in ("total_row", "missing_code") and finding in reading.notes:
            yield f"    Put back as data: --keep {finding.code}"
        for label, arguments in reading.offers.get(finding, {}).items():
            yield f"    {label}: {' '.join(_flags(arguments))}"


def _flags(arguments: dict[str, Any]) -> Iterator[str]:
    """The flags that give these arguments."""
    for name, value in arguments.items():
        if value is True:
            yield f"--{name}"
        elif name == "where":
            pairs = (f"{column}={x}" for column, labels in value.items() for x in listed(labels))
            yield from (f"--where {shlex.quote(pair)}" for pair in pairs)
        elif value is not None:
            yield from (f"--{name} {shlex.quote(str(x))}" for x in listed(value))


def _number(value: float) -> str:
    return f"{value:,.14g}"
