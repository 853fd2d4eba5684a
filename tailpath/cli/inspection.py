"""What `tailpath inspect` prints: the receipt for a file, and the findings."""

import json
import math
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from evtcore.errors import quoted
from evtcore.io import Reading

# Control characters, and those that reorder or break a line.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]+")


def printable(text: str) -> str:
    """One line that can do nothing to a terminal."""
    return _UNSAFE.sub(" ", text)


def _figures(reading: Reading) -> dict[str, Any]:
    sample = reading.sample
    try:
        total = math.fsum(sample.values)
    except OverflowError:
        total = None
    return {
        "column": reading.column,
        "n": sample.n,
        "sum": total,
        "min": float(sample.values.min()),
        "max": float(sample.values.max()),
        "largest": sample.descending[:5].tolist(),
        "dates": None if sample.dates is None else [str(f(sample.dates)) for f in (np.min, np.max)],
        "censored": None if sample.censored is None else int(sample.censored.sum()),
    }


def as_json(reading: Reading) -> str:
    asked = reading.open_question
    receipt = _figures(reading) | {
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
    figures = _figures(reading)
    yield from textwrap.wrap(reading.how, 100)
    yield ""
    yield f"Values read   {figures['n']:,}"
    yield f"Sum           {'too large' if figures['sum'] is None else _number(figures['sum'])}"
    yield f"Largest five  {'   '.join(map(_number, figures['largest']))}"
    if figures["dates"]:
        yield f"Dates         {' to '.join(figures['dates'])}"
    if figures["censored"] is not None:
        yield f"Censored      {figures['censored']:,}"
    yield ""
    yield f"Left out: {f'{len(reading.left_out):,}' if reading.left_out else 'nothing'}"
    for cell in reading.left_out:
        yield f"  row {cell.row:,}: {quoted(cell.text) + ', ' if cell.text else ''}{cell.reason}"
    yield ""
    yield f"Findings: {len(reading.findings) or 'none'}"
    for finding in reading.findings:
        text = f"{finding.code}: {finding.message}"
        if finding.code in ("total_row", "missing_code") and finding in reading.notes:
            text += f" (--keep {finding.code})"
        yield from textwrap.wrap(text, 100, initial_indent="  ", subsequent_indent="    ")


def _number(value: float) -> str:
    return f"{value:,.14g}"
