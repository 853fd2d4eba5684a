"""The code behind a lecturer's lesson: its function, and what that uses from its file."""

import ast
import inspect
import linecache
import symtable
from collections.abc import Mapping

from tailpath.scenes.code import Lines, call
from tailpath.state.own_lessons import OwnLesson

_DEFINITIONS = ast.FunctionDef | ast.ClassDef
# Every script that uses them opens with these.
_USUAL = ("import evtcore as evt", "import numpy as np")


def _used(node: ast.AST) -> set[str]:
    """The names that a statement reads from the file, leaving out a function's own."""
    scopes = [symtable.symtable(ast.unparse(node), "lesson", "exec")]
    for scope in scopes:
        scopes += scope.get_children()
    symbols = (symbol for scope in scopes for symbol in scope.get_symbols())
    return {each.get_name() for each in symbols if each.is_global() and each.is_referenced()}


def _set_by(node: ast.AST) -> set[str]:
    """The names that a statement of the file defines, or whose values it may change."""
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.alias():
            return {node.asname or node.name.partition(".")[0]}
        case ast.Name(ctx=ast.Store()):
            return {node.id}
        case (
            ast.Subscript(value=ast.Name(id=name), ctx=ast.Store())
            | ast.Attribute(value=ast.Name(id=name), ctx=ast.Store())
            | ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=name))))
        ):
            return {name}
        case ast.comprehension():
            return set()
        case ast.If() if "__name__" in _used(node.test):
            return set()
    return set().union(*map(_set_by, ast.iter_child_nodes(node)))


def definition(own: OwnLesson) -> str:
    """The source that the function needs, or "" if it is not at the top level of a file.

    The decorators of lessons are left out, since they hold the answers.
    """
    function = inspect.unwrap(own.function)
    lines = linecache.getlines(function.__code__.co_filename)
    if not lines or function.__qualname__ != function.__name__:
        return ""
    statements = ast.parse("".join(lines)).body
    for each in statements:
        if isinstance(each, _DEFINITIONS):
            is_lesson = isinstance(function.__globals__.get(each.name), OwnLesson)
            del each.decorator_list[:is_lesson]
    needed, kept = {function.__name__}, list[ast.stmt]()
    while more := [each for each in statements if each not in kept and _set_by(each) & needed]:
        kept += more
        needed = needed.union(*map(_used, more))
    parts = []
    for each in sorted(kept, key=statements.index):
        first = min(node.lineno for node in (each, *getattr(each, "decorator_list", ())))
        text = "".join(lines[first - 1 : each.end_lineno]).rstrip()
        if text not in _USUAL:
            parts.append(f"\n{text}\n" if isinstance(each, _DEFINITIONS) else text)
    return "\n".join(parts)


def script(own: OwnLesson, given: Mapping[str, float], with_numbers: bool, figure: str) -> Lines:
    """`figure` is the expression that draws `result`."""
    name = own.function.__name__
    source = definition(own) or f"# Define or import the lesson's function {name} first."
    outcome = "result, numbers" if with_numbers else "result"
    yield f"{source}\n\n{call(f'{outcome} = {name}', **given)}"
    yield "print(numbers)" * with_numbers
    yield f"figure = {figure}"
