"""A benchmark fails on a miss, unless the manual names it with its size."""

from benchmarks import report
from benchmarks.report import Row, show

MANUAL = """# Speed
## Targets that are missed
| Table | Row | Target | Measured |
|---|---|---|---|
| Paths | fine: slow | at most 5 | 1,000 |
| Paths | rare | at least 0.7 | 0.6 |
"""


def test_only_a_named_miss_of_about_its_size_passes(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "SPEED", tmp_path / "speed.md")
    report.SPEED.write_text(MANUAL)
    assert show("Paths", [Row("fine", 4, 5), Row("  slow", 1_100, 5), Row("rare", 0.58, None, 0.7)])
    for row in (Row("other", 6, 5), Row("  slow", 1_300, 5), Row("rare", 0.4, None, 0.7)):
        assert not show("Paths", [Row("fine", 4, 5), row])
    assert not show("Paths", [Row("another case", 4, 5), Row("  slow", 1_000, 5)])
    assert not show("Reading", [Row("rare", 0.6, None, 0.7)])
