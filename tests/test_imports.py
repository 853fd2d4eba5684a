"""Imports run one way, in the order that docs/architecture.md prints."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for pattern in ("evtcore/**/*.py", "tailpath/**/*.py", "pages/*.py", "app.py")
    for path in ROOT.glob(pattern)
}


def printed_order():
    """The names in the first column of each table, under the folder that heads that column."""
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    section = text.split("\n## The layout\n")[1].split("\n## ")[0]
    folder = ""
    for cell in re.findall(r"^\| (.+?) \|", section, re.MULTILINE):
        names = re.findall(r"`(.+?)`", cell)
        if cell.startswith("In "):
            folder = "".join(names)
        else:
            yield from (folder + name for name in names)


ORDER = list(printed_order())


def place(file):
    (found,) = (index for index, name in enumerate(ORDER) if file.startswith(name))
    return found


def imported(node):
    """The dotted names that are imported. A result's `plot` may fetch its chart when called."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from (alias.name for alias in child.names)
        elif isinstance(child, ast.ImportFrom):
            yield from (f"{child.module}.{alias.name}" for alias in child.names)
        elif isinstance(child, ast.FunctionDef) and child.name == "plot":
            yield from (name for name in imported(child) if not name.startswith("evtcore.plotting"))
        else:
            yield from imported(child)


def files_needed(file):
    for name in imported(SOURCES[file]):
        stems = (name.replace(".", "/"), name.rpartition(".")[0].replace(".", "/"))
        candidates = (stem + ending for stem in stems for ending in (".py", "/__init__.py"))
        if found := next((each for each in candidates if each in SOURCES), None):
            yield found


def users_of(pattern):
    return {f for f, tree in SOURCES.items() if any(re.match(pattern, n) for n in imported(tree))}


def test_the_printed_list_is_the_whole_tree():
    assert [name for name in ORDER if not (ROOT / name).exists()] == []
    unlisted = {file for file in SOURCES if not file.startswith(tuple(ORDER))}
    assert unlisted == {"tailpath/__init__.py", "tailpath/topics/__init__.py"}


def test_each_part_imports_only_those_before_it():
    pairs = [(file, needed) for file in SOURCES for needed in files_needed(file)]
    assert len(pairs) > 500
    assert [(file, needed) for file, needed in pairs if place(needed) > place(file)] == []


def test_no_modules_import_each_other():
    graph = {file: set(files_needed(file)) for file in SOURCES if "__init__" not in file}
    assert set(TopologicalSorter(graph).static_order()) >= set(graph)


def test_at_most_three_modules_lie_loose_in_the_dashboard():
    assert len(list((ROOT / "tailpath").glob("*.py"))) <= 3


def test_two_modules_have_all_use_of_the_internals_of_streamlit():
    named = {f"tailpath/server/streamlit_{job}.py" for job in ("internals", "savings")}
    assert users_of(r"streamlit\.") == named


@pytest.mark.parametrize("folder", ["evtcore/", "tailpath/state/", "tailpath/scenes/"])
def test_numbers_state_and_scenes_know_nothing_of_the_server(folder):
    assert not any(file.startswith(folder) for file in users_of("streamlit|starlette"))


def test_no_page_does_arithmetic():
    pages = {file: tree for file, tree in SOURCES.items() if file.startswith("pages/")}
    assert not users_of("numpy|math") & set(pages)
    for file, tree in pages.items():
        assert not any(isinstance(node, ast.BinOp) for node in ast.walk(tree)), file


def test_the_library_loads_nothing_heavy():
    code = (
        "import sys, evtcore as evt; s = evt.parents.Student().sample(99, seed=1); "
        "evt.gamma_path(s).upper; evt.rho_path(s); "
        "evt.monte_carlo(evt.parents.Burr(), 9, replications=40); evt.pot_fit([1, 2, 7]); "
        "print({'streamlit', 'plotly', 'pandas', 'scipy', 'pyarrow'} & set(sys.modules))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True, timeout=120)
    assert loaded == "set()\n"
