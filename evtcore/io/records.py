"""JSON and JSON Lines as a table."""

import json
import re
from collections.abc import Iterator
from itertools import chain, count
from typing import Any

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io.cells import Cell, is_number, pick
from evtcore.io.content import check_parsed, check_width
from evtcore.io.reading import Progress
from evtcore.io.source import Columns, Opened

_START = re.compile(
    rb'\s*(\{\s*("|\}|\Z)|\[\s*([{\["\]]|\Z|(-?[\d.]+([eE][-+]?\d+)?|null|true|false|NaN|-?Infinity)'
    rb"\s*(,|\Z|\]\s*(\Z|\[))))"
)
_PREAMBLE = re.compile(rb"(\s*(//|#|```|/\*).*\n)+")
_DOCUMENT = re.compile(r"[^\s,]")
# Roughly what Python needs for an object or list, for each member, and for a cell of the table.
_CONTAINER_BYTES, _MEMBER_BYTES, _CELL_BYTES = 150, 75, 64
_TOP = "(top level)"
_WORDS = {list: "[…]", dict: "{…}", type(None): "null", True: "true", False: "false"}


def json_in(data: bytes) -> bytes | None:
    """The text without comment lines above or a Markdown fence around it, if it is JSON."""
    start = match.end() if (match := _PREAMBLE.match(data[:10_000])) else 0
    if not _START.match(data[start : start + 10_000]):
        return None
    return data[start:].rstrip(b"`\n ") if start else data


def open_json(data: bytes, sheet: str | None, opened: Opened, progress: Progress) -> Columns:
    """The table at the path `sheet`, or the one with most numbers; `opened` learns of others."""
    containers = data.count(b"[") + data.count(b"{")
    check_parsed(2 * len(data) + containers * _CONTAINER_BYTES + data.count(b",") * _MEMBER_BYTES)
    try:
        tables = dict(_tables(_load(data.decode(), progress), "", 1))
        if not tables:
            raise InputError("The JSON holds no list of numbers or records.")
        if len(tables) == 1:
            return _source(*tables.popitem())
        counts = {path: _numbers_in(table) for path, table in tables.items()}
        path = pick(sheet or max(counts, key=counts.__getitem__), tables, "list named")
        rivals = [x for x, n in counts.items() if x != path and n > 2 + counts[path] / 5]
        opened.sheets, opened.rivals = tuple(tables)[:1000], () if sheet else tuple(rivals)
        opened.used["sheet"] = path
        return _source(path, tables[path])
    except RecursionError:
        depth = f"deeper than the limit of {limits.MAX_JSON_DEPTH} levels"
        raise InputError(f"The JSON is nested {depth}; save it as a list of records.") from None


def _load(text: str, progress: Progress) -> Any:
    """One document, or the list of those that follow each other as in JSON Lines."""
    parsed, objects, documents, at = count(1), text.count("{"), [], 0

    def reported(record: dict[str, Any]) -> dict[str, Any]:
        if (done := next(parsed)) % 20_000 == 0:
            progress(0.7 * done / objects)
        return record

    decode = json.JSONDecoder(object_hook=reported, parse_int=float, strict=False).raw_decode
    try:
        while start := _DOCUMENT.search(text, at):
            document, at = decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno:,}, or damaged there at character {error.colno:,}"
        raise InputError(f"The JSON is cut short in {place}; export it again.") from None
    return documents[0] if len(documents) == 1 else documents


def _is_flat(node: Any) -> bool:
    members = node.values() if isinstance(node, dict) else node
    return isinstance(node, list | dict) and not set(map(type, members)) & {list, dict}


def _tables(node: Any, path: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Each list of rows, or dict of columns, within a document."""
    if depth > limits.MAX_JSON_DEPTH:
        raise RecursionError
    if isinstance(node, list) and node:
        inner = list(_tables(node[0], path, depth + 1)) if len(node) == 1 else []
        yield from inner or [(path or _TOP, node)]
        # A few records may each hold a whole series.
        for i, record in enumerate(node if 1 < len(node) <= 200 else (), 1):
            if isinstance(record, dict) and "geometry" not in record:
                label = next((f": {_cell(x[:40])}" for x in record.values() if type(x) is str), "")
                series = _tables(record, f"{path}[{i}{label}]", depth + 1)
                yield from (x for x in series if _numbers_in(x[1]) > max(len(node), 9))
    if not isinstance(node, dict) or not node:
        return
    names, rows, members = node.get("columns"), node.get("data"), list(node.values())
    if isinstance(names, list) and isinstance(rows, list) and set(map(type, rows)) == {list}:
        names = [str(x.get("name") if isinstance(x, dict) else _name(x)) for x in names]
        yield path or _TOP, dict(zip(names, _transposed(rows), strict=False))
        return
    if all(isinstance(x, dict) and _is_flat(x) for x in members):
        inner_keys = list(members[0])
        # pandas writes {column: {row: value}} by default, and {row: {column: value}} on request.
        is_by_column = len(inner_keys) > len(node) or all(map(str.isdecimal, inner_keys))
        if is_by_column and all(list(x) == inner_keys for x in members):
            yield path or _TOP, {name: list(x.values()) for name, x in node.items()}
            return
        if all(x.keys() & members[0].keys() for x in members) and len(node) > 1:
            yield path or _TOP, [{"key": key, **x} for key, x in node.items()]
            return
    if _is_flat(node) and len(node) > 2 and _numbers_in(members) > 0.7 * len(node):
        yield path or _TOP, {"key": list(node), "value": members}
    lists = {name: x for name, x in node.items() if isinstance(x, list) and x and _is_flat(x)}
    if is_table := len(set(map(len, lists.values()))) == 1:
        yield path or _TOP, lists
    for name, member in node.items():
        if isinstance(member, list | dict) and not (is_table and name in lists):
            yield from _tables(member, _name(f"{path}.{name}" if path else name), depth + 1)


def _numbers_in(node: Any, in_record: bool = False) -> float:
    """Roughly how many numbers a table has, without those in lists within its records."""
    if not isinstance(node, list | dict) or (in_record and isinstance(node, list)):
        return is_number(_cell(node))
    members = list(node.values()) if isinstance(node, dict) else node
    some, is_list = members[:: len(members) // 30 + 1], isinstance(node, list)
    found = sum(_numbers_in(x, in_record or (is_list and isinstance(x, dict))) for x in some)
    return found * len(members) / max(len(some), 1)


def _name(name: Any) -> str:
    return str(_cell(name)).removesuffix(".0" if isinstance(name, float) else "")


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return value if value == value else "nan"
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    return _WORDS[value if value is True or value is False else type(value)]


def _transposed(rows: list[Any]) -> list[Any]:
    check_width(width := max(map(len, rows)))
    check_parsed(width * len(rows) * _CELL_BYTES)
    return [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]


def _fields(values: list[Any], name: str) -> Iterator[tuple[str, list[Any]]]:
    """The values as a column or, where they are records, each of their fields as one."""
    records = [x for x in values if type(x) is dict]
    if not records or (name and any(x and type(x) is not dict for x in values)):
        yield name, values
    for key in dict.fromkeys(chain.from_iterable(records)):
        inner = [x.get(key, "") if type(x) is dict else "" for x in values]
        yield from _fields(inner, f"{name}.{key}" if name else key)


def _source(path: str, table: Any) -> Columns:
    if isinstance(table, list):
        kinds = set(map(type, table))
        if list in kinds and dict not in kinds:
            rows = _transposed([x if isinstance(x, list) else [x] for x in table])
            return Columns([list(map(_cell, column)) for column in rows])
        table = _fields(table, "" if path == _TOP or dict in kinds else path)
    columns, names = [], []
    for name, values in table.items() if isinstance(table, dict) else table:
        columns.append(list(map(_cell, values)))
        names.append(_name(name))
        check_width(len(names))
        check_parsed(len(names) * len(values) * _CELL_BYTES)
    return Columns(columns or [[]], names or [""])
