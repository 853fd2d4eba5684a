"""Every cell of the two tables of Caeiro and Gomes, at every k: `python -m benchmarks.tables`."""

import math
import sys
from collections import Counter

import evtcore as evt
from evtcore.papers import caeiro_gomes as paper


def main() -> bool:
    """Whether every printed value that is not a known misprint is reproduced."""
    counts: Counter[tuple[str, str]] = Counter()
    for figure, parent in paper.PARENTS.items():
        print(parent.label, flush=True)
        for n in paper.SIZES:
            result = evt.monte_carlo(
                parent, n, estimators=paper.ESTIMATORS, replications=paper.RUN, seed=1
            )
            if result.partial:
                sys.exit(result.note)
            tables = paper.cells(figure, result.summary)
            for table, cells in zip(("mean", "efficiency"), tables, strict=True):
                for cell in (cell for cell in cells if not math.isnan(cell.printed)):
                    verdict = "MISSED" if cell.disagrees else "reproduced"
                    verdict = "misprinted" if cell.erratum else verdict
                    counts[table, verdict] += 1
                    if cell.disagrees:
                        print(
                            f"  n = {n:,}, {cell.estimator}, {table}: {cell.ours:.3f} against the "
                            f"printed {cell.printed:.3f}, {verdict}"
                        )
    for (table, verdict), count in sorted(counts.items()):
        print(f"{table}: {count} {verdict}")
    return all(verdict != "MISSED" for _, verdict in counts)


if __name__ == "__main__":
    sys.exit(not main())
