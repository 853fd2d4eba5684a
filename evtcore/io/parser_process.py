"""A program that reads one table of a workbook or an R file; `workbook` runs it.

Both parsers allocate whatever a file claims to need, and calamine aborts if that fails, which must
not take a server down. It imports nothing of evtcore, so that it starts quickly. It reads the
arguments of `_choose` from its input, and writes the result, both by `marshal`.
"""

import contextlib
import gc
import io
import marshal
import re
import sys
from collections.abc import Iterator
from typing import Any

# A table's name, whether it is visible, its top left corner, its column names and its columns.
_Table = tuple[str, bool, tuple[int, int], list[str] | None, list[Any]]
_LIKE_NUMBER = re.compile(r"\D{0,4}\d[\d\s.,'’]*\D{0,4}")


def _sheets(content: bytes, wanted: str | None, unfit: dict[str, int]) -> Iterator[_Table]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in (x for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet):
        corner, columns = None, []
        if wanted in (None, about.name) and about.name not in unfit:
            sheet = book.get_sheet_by_name(about.name)
            corner, columns = sheet.start, list(zip(*sheet.to_python(), strict=True))
        yield about.name, about.visible == SheetVisibleEnum.Visible, corner or (0, 0), None, columns


def _r_objects(content: bytes) -> Iterator[_Table]:
    import numpy as np
    import pandas as pd
    import rdata

    def times(unit: str) -> Any:
        return lambda x, _: np.ma.filled(x.astype(float), np.nan).astype(f"M8[{unit}]").astype(str)

    def series(values: Any, attributes: Any) -> Any:
        start, _, frequency = attributes["tsp"]
        years = np.floor(start + (np.arange(len(values)) + 0.5) / frequency)
        return frame(values).assign(year=years)

    def frame(node: Any) -> Any:
        return pd.DataFrame(node.to_pandas() if hasattr(node, "to_pandas") else node)

    def tables(node: Any, path: str) -> Iterator[_Table]:
        if isinstance(node, dict | list):
            for key, member in node.items() if isinstance(node, dict) else enumerate(node, 1):
                yield from tables(member, f"{path}${key}".lstrip("$"))
        elif getattr(node, "ndim", 0) in (1, 2):
            table = frame(node)
            lone = path if table.shape[1] == 1 else ""
            names = [str(x) if isinstance(x, str) else lone for x in table.columns]
            columns = [x.astype(object).where(x.notna(), "NA").tolist() for _, x in table.items()]
            yield path or "(top level)", True, (0, 0), names, columns

    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": times("D"), "POSIXct": times("s")}
    classes |= {
        "ts": series,
        "integer64": lambda x, _: np.where(x.view("i8") > -(2**63), x.view("i8"), np.nan),
    }
    return tables(
        rdata.read_rds(io.BytesIO(content), constructor_dict=classes, default_encoding="utf-8"), ""
    )


def _numbers(column: Any) -> float:
    some = column[:: len(column) // 2000 + 1]
    found = (
        type(x) in (int, float) or _LIKE_NUMBER.fullmatch(str(x)[:50]) for x in some if x != ""
    )
    return sum(map(bool, found)) * len(column) / max(len(some), 1)


def _choose(content: bytes, is_r: bool, wanted: str | None, unfit: dict[str, int]) -> Any:
    """The names of all tables, and the `wanted` one or else the one with most numbers.

    Sheets that are `unfit` to be built compete with their count of cells.
    """
    names: list[str] = []
    best: tuple[Any, ...] = ((), "", (0, 0), None, [])
    for name, is_visible, *table in (
        _r_objects(content) if is_r else _sheets(content, wanted, unfit)
    ):
        names.append(name)
        count = unfit.get(name) or sum(map(_numbers, table[-1]))
        if (rank := (name == wanted, count > 1 and is_visible, count)) > best[0]:
            best = rank, name, *table
    columns = [[float(x) if type(x) in (int, float) else str(x) for x in c] for c in best[-1]]
    return names, *best[1:-1], columns


if __name__ == "__main__":
    gc.disable()
    memory, *arguments = marshal.loads(sys.stdin.buffer.read())
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    sys.stdout.buffer.write(marshal.dumps(_choose(*arguments), 2))
