"""Whether the tests notice a slip in a formula: `python -m benchmarks.mutations [count] [seed]`.

Each slip, a wrong sign or an index off by one, is planted alone in a temporary copy. The copy has
no `../shared` beside it, so only the tests that any clone can run take part.
"""

import ast
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from copy import deepcopy
from importlib.util import cache_from_source
from pathlib import Path
from typing import NamedTuple

from benchmarks.report import Row, show

ROOT = Path(__file__).parents[1]
CAP_SECONDS = 300

# The formula modules, each with the files of tests/numbers that are likeliest to notice a slip.
FORMULAS = {
    "core": "gamma_scale gpd rho_reference pot",
    "estimators": "gamma_scale toolbox efficiency",
    "rho": "rho_reference rho_estimator",
    "pot": "pot",
    "risk": "risk gpd",
    "rules": "rules",
    "automatic": "heavy automatic",
    "efficiency.py": "efficiency",
    "parents": "parents",
    "simulation/result.py": "monte_carlo",
    "tail_tests.py": "toolbox",
    "whole_sample.py": "efficiency",
    "clusters.py": "risk cases",
}


class Slip(NamedTuple):
    module: str
    path: Path
    line: int
    start: int  # in bytes, as `ast` counts columns
    end: int
    wrong: str


def variants(node: ast.AST) -> Iterator[tuple[ast.expr | ast.stmt, str]]:
    """Each part of a node that can slip, with its wrong text."""
    if isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Add | ast.Sub):
        flipped = deepcopy(node)
        flipped.op = ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
        text = ast.unparse(flipped)
        yield node, f"({text})" if isinstance(node, ast.BinOp) else text
        if isinstance(node, ast.BinOp) and ast.unparse(node.right) == "1":
            yield node, f"({ast.unparse(node.left)})"
    elif isinstance(node, ast.Slice):
        for bound in filter(None, (node.lower, node.upper)):
            yield bound, f"({ast.unparse(bound)}) - 1"
    elif isinstance(node, ast.Subscript) and ast.unparse(node.slice) in ("k", "self.k"):
        yield node.slice, f"{ast.unparse(node.slice)} - 1"


def slips() -> Iterator[Slip]:
    for module in FORMULAS:
        top = ROOT / "evtcore" / module
        for path in sorted(top.glob("*.py")) if top.is_dir() else [top]:
            source = path.read_bytes()
            lines = source.splitlines(keepends=True)
            for node in ast.walk(ast.parse(source)):
                for part, wrong in variants(node):
                    assert part.end_lineno is not None
                    assert part.end_col_offset is not None
                    start = sum(map(len, lines[: part.lineno - 1])) + part.col_offset
                    end = sum(map(len, lines[: part.end_lineno - 1])) + part.end_col_offset
                    yield Slip(module, path.relative_to(ROOT), part.lineno, start, end, wrong)


def verdict(copy: Path, module: str | None = None) -> str:
    """Run the related tests, and the rest only if those pass."""
    first = [f"tests/numbers/test_{name}.py" for name in FORMULAS.get(module or "", "").split()]
    files = [*sorted(copy.glob("tests/numbers/*.py")), *sorted(copy.glob("tests/papers/*.py"))]
    rest = [name for file in files if (name := file.relative_to(copy).as_posix()) not in first]
    for tests in filter(None, (first, ["evtcore", "docs", *rest])):
        command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", *tests]
        try:
            run = subprocess.run(command, cwd=copy, stdout=subprocess.DEVNULL, timeout=CAP_SECONDS)
        except subprocess.TimeoutExpired:
            return "timed out"
        if run.returncode:
            return "noticed"
    return "survived"


def trial(copy: Path, slip: Slip) -> str:
    path = copy / slip.path
    source = path.read_bytes()

    def write(text: bytes) -> None:
        path.write_bytes(text)
        # Python would trust its bytecode for a file of the same size and second.
        Path(cache_from_source(str(path))).unlink(missing_ok=True)

    write(source[: slip.start] + slip.wrong.encode() + source[slip.end :])
    found = verdict(copy, slip.module)
    write(source)
    right = " ".join(source[slip.start : slip.end].decode().split())
    print(f"  {found:<10}{slip.path}:{slip.line}  {right}  →  {slip.wrong}", flush=True)
    return found


def rows(chosen: Iterable[Slip]) -> Iterator[Row]:
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "copy"
        unneeded = shutil.ignore_patterns(".*", "__pycache__", "build", "node_modules")
        shutil.copytree(ROOT, copy, ignore=unneeded)
        if verdict(copy) != "survived":
            sys.exit("The tests do not pass without a slip; mend them first.")
        found = Counter(trial(copy, slip) for slip in chosen)
    yield Row("planted", found.total())
    yield Row("noticed", found["noticed"])
    yield Row("timed out", found["timed out"])
    # No target: a survivor may change no result, which only reading it can tell.
    yield Row("survived", found["survived"])
    yield Row("minutes", (time.perf_counter() - started) / 60)


def main(count: int = 40, seed: int = 0) -> bool:
    places = list(slips())
    chosen = random.Random(seed).sample(places, min(count, len(places)))
    return show(f"Slips at {len(chosen)} of {len(places):,} places, seed {seed}", rows(chosen))


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:3])))
