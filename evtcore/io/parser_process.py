"""A program that reads one table of a workbook or an R file; `workbook` runs it.

Both parsers allocate whatever a file claims to need, and calamine aborts if that fails, which must
not take a server down. The program imports nothing of evtcore, so that it starts quickly.
"""

import contextlib
import gc
import io
import marshal
import re
import sys
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

# A table's name, whether it is visible, how many rows lie above it, its headings and its columns.
_Table = tuple[str, bool, int, list[str] | None, list[Any]]
_LIKE_NUMBER = re.compile(r"\D{0,4}\d[\d\s.,'’]*\D{0,4}")
_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^<>]*(?<!/)>')
_LAST_CELL = re.compile(rb'(?s).* r="[A-Z]+(\d{1,12})"[^<>]*(?<!/)>')
_NO_RESULT = re.compile(rb'<c (r="\w+")( s="\d+"| t="n")*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')


def _mended(content: bytes, most: int, emptied: list[int]) -> io.BytesIO:
    """A zipped workbook with its error cells as text, since calamine would give them as blanks.

    Calamine also fills a sheet's whole rectangle, at 32 bytes a cell. A sheet for which that comes
    to more than `most` is emptied, and the count of its numbers is added to `emptied`.
    """
    with ZipFile(io.BytesIO(content)) as old, ZipFile(out := io.BytesIO(), "w") as new:
        if sum(member.file_size for member in old.infolist()) > most:
            raise MemoryError
        for member in old.infolist():
            xml = old.open(member).read(member.file_size)
            if member.filename == "META-INF/manifest.xml" and b":encryption-data" in xml:
                sys.exit("PasswordError")
            if last := b"sheetData" in xml and _LAST_CELL.match(xml):
                letters = max(_FAR_CELL.findall(xml), key=lambda x: (len(x), x), default=b"Z")
                width = sum((x - 64) * 26**power for power, x in enumerate(letters[::-1]))
                if 32 * width * int(last[1]) > most:
                    emptied.append(xml.count(b"v>") // 2 - xml.count(b' t="s"'))
                    xml = b"<worksheet><sheetData></sheetData></worksheet>"
                xml = _NO_RESULT.sub(rb'<c \1 t="str"><v>#FORMULA?</v></c>', xml)
                xml = xml.replace(b' t="e"', b' t="str"')
            new.writestr(member.filename, xml)
    out.seek(0)
    return out


def _sheets(file: io.BytesIO, wanted: str | None, shows_errors: bool) -> Iterator[_Table]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with file:
        book = CalamineWorkbook.from_filelike(file)
    for about in (x for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(about.name) if wanted in (None, about.name) else None
        columns: list[Any] = list(zip(*sheet.to_python(), strict=True)) if sheet else []
        top, left = (sheet and sheet.start) or (0, 0)
        if len(columns) == 1 and not shows_errors:  # A row with an error would pass as blank.
            columns = [["empty or error" if x == "" else x for x in columns[0]]]
        # Columns keep their places, unless the table is too far to the right for that to be cheap.
        margin = [[""] * len(columns[0])] * left if 0 < left <= 26 else []
        yield about.name, about.visible == SheetVisibleEnum.Visible, top, None, margin + columns


def _r_objects(content: bytes) -> Iterator[_Table]:
    import numpy as np
    import pandas as pd
    import rdata

    def times(unit: str) -> Any:
        return lambda x, _: np.ma.filled(x.astype(float), np.nan).astype(f"M8[{unit}]").astype(str)

    def series(values: Any, attributes: Any) -> Any:
        start, _, frequency = attributes["tsp"]
        years = np.floor(start + (np.arange(len(values)) + 0.5) / frequency)
        return pd.DataFrame(values).assign(year=years)

    def tables(node: Any, path: str) -> Iterator[_Table]:
        if isinstance(node, dict | list):
            for key, member in node.items() if isinstance(node, dict) else enumerate(node, 1):
                yield from tables(member, f"{path}${key}".lstrip("$"))
        elif getattr(node, "ndim", 0) in (1, 2):
            table = pd.DataFrame(node.to_pandas() if hasattr(node, "to_pandas") else node)
            names = [str(x) if isinstance(x, str) else path * (table.shape[1] == 1) for x in table]
            columns = [x.astype(object).where(x.notna(), "NA").tolist() for _, x in table.items()]
            yield path or "(top level)", True, 0, names, columns

    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": times("D"), "POSIXct": times("s")}
    classes["ts"] = series
    classes["integer64"] = lambda x, _: np.where(x.view("i8") > -(2**63), x.view("i8"), np.nan)
    file = io.BytesIO(content)
    return tables(rdata.read_rds(file, constructor_dict=classes, default_encoding="utf-8"), "")


def _numbers(column: Any) -> float:
    some = column[:: len(column) // 2000 + 1]
    found = [x for x in some if type(x) in (int, float) or _LIKE_NUMBER.fullmatch(str(x)[:50])]
    return len(found) * len(column) / max(len(some), 1)


def _choose(content: bytes, wanted: str | None, most: int) -> Any:
    """The numbers on show in each table, and the `wanted` one or else the one with most.

    Its columns are None if it is a sheet that had to be emptied.
    """
    names, emptied = {}, [-1]
    if content[:1] in b"RXA":
        tables = _r_objects(content)
    else:
        file = _mended(content, most, emptied) if content[:2] == b"PK" else io.BytesIO(content)
        tables = _sheets(file, wanted, b"xl/workbook.xml" in content)
    best: Any = (False, False, -1), "", 0, None, []
    for name, is_visible, top, headings, columns in tables:
        count = sum(map(_numbers, columns))
        names[name] = count * is_visible
        if (rank := (name == wanted, count > 1 and is_visible, count)) > best[0]:
            best = rank, name, top, headings, columns
    (is_wanted, _, count), *about, columns = best
    if max(emptied) > count and (wanted is None or (is_wanted and not columns)):
        return names, *about, None
    columns = [[float(x) if type(x) in (int, float) else str(x) for x in c] for c in columns]
    return names, *about, columns


if __name__ == "__main__":
    gc.disable()
    memory, *arguments = marshal.loads(sys.stdin.buffer.read())
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    sys.stdout.buffer.write(marshal.dumps(_choose(*arguments), 2))
