"""Synthetic tables in the layouts of agencies and insurers, against `layouts/expected.csv`.

A row's `need` is met by the right `values` (count, sum and maximum), by those and the `years` to
5%, by the `finding` that the row names, or by a `question`. "A or B" takes either. Otherwise a
finding that the row names is needed as well, and "no CODE" forbids one.
"""

import csv
import json
from pathlib import Path

import pytest

from evtcore.io import AmbiguousInput, read_sample

LAYOUTS = Path(__file__).parent / "layouts"
CASES = list(csv.DictReader((LAYOUTS / "expected.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_layout(case):
    needs, code = case["need"].split(" or "), case["finding"]
    try:
        reading = read_sample(LAYOUTS / case["file"], **json.loads(case["arguments"] or "{}"))
    except AmbiguousInput:
        if "question" in needs:
            return
        raise
    sample, codes = reading.sample, {finding.code for finding in reading.findings}
    figures = sample.n, sample.values.sum(), sample.values.max()
    expected = [float(case[name]) for name in ("n", "sum", "max")]
    met = {"values": figures == pytest.approx(expected, rel=1e-6), "finding": code in codes}
    if case["years"]:
        years = pytest.approx(float(case["years"]), rel=0.05)
        met["years"] = met["values"] and sample.years == years
    assert any(met.get(need) for need in needs), (reading.how, figures, sample.years, codes)
    if code.startswith("no "):
        assert code.removeprefix("no ") not in codes
    elif code and len(needs) == 1:
        assert code in codes
