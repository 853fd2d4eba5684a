"""A sheet of an Excel or OpenDocument workbook, or an object of an R file, as columns."""

import io
import marshal
import os
import re
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any
from xml.etree import ElementTree

import numpy as np

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io.archive import METHODS
from evtcore.io.cells import pick
from evtcore.io.content import (
    CUT_SHORT,
    SAVE_AS,
    check_parsed,
    check_unpacked,
    check_width,
    damage_refused,
)
from evtcore.io.reading import Progress
from evtcore.io.source import Columns

_R_SIGNS = (b"RDX2\n", b"RDX3\n", b"RDA2\nA", b"RDA3\nA", b"X\n\0\0\0")
SIGNS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", *_R_SIGNS)
# Calamine fills the whole rectangle of a sheet, and Python then holds each cell again.
_RECTANGLE_BYTES, _CELL_BYTES = 32, 130
_FAR_CELL = re.compile(rb' r="([A-Z]{2,9})\d+"[^<>]*(?<!/)>')
_LAST_CELL = re.compile(rb'(?s).* r="[A-Z]+(\d{1,12})"[^<>]*(?<!/)>')
_ERROR_CELL = re.compile(
    rb'<(?:\w+:)?c( [^<>]*\bt="e"[^<>]*)(?<!/)>.{0,9000}?(?:v>(#[^<]*)|</(?:\w+:)?c>)', re.S
)
_NO_RESULT = re.compile(rb"<c( [^<>]*)><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?()</c>")
_LOCKED = "The workbook has a password; save a copy without it."
# What a file that does not open holds, and what to say of it. Given bytes, calamine names no cause.
_CAUSES = {
    "EncryptedPackage".encode("utf-16-le"): _LOCKED,
    rb"(?s)\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?\x2f\0|encrypted-package": _LOCKED,
    rb"word/document|ppt/presentation|opendocument\.text|W\0o\0r\0d\0D\0o\0c": (
        f"This is a document of Word, PowerPoint or Writer, not a workbook; {SAVE_AS}"
    ),
    rb"Index/Document\.iwa": "This is an Apple Numbers file; choose File, Export To, CSV in Numbers.",
}


@dataclass
class _Survey:
    """The extent of an xlsx sheet, and the text of its error cells by row and column from 1."""

    cells: int = 0
    height: int = 0
    width: int = 26
    errors: dict[tuple[int, int], str] = field(default_factory=dict)

    def check(self) -> None:
        check_width(self.width)
        check_parsed(self.cells * _CELL_BYTES)
        check_unpacked(self.width * self.height * _RECTANGLE_BYTES)


def open_sheet(
    content: bytes, sheet: str | None, progress: Progress
) -> tuple[tuple[str, ...], str, Columns]:
    """The names of all tables, and the name and cells of `sheet` or the one with most numbers."""
    surveys = _survey(content) if content.startswith(b"PK") else {}
    unfit = {}
    for name, survey in surveys.items():
        try:
            survey.check()
        except InputError:
            unfit[name] = survey.cells
    names, name, (top, left), headings, columns = _run(content, sheet, unfit, progress)
    if not names:
        raise InputError(f"The file holds no table or vector; {SAVE_AS}")
    if sheet not in (None, name):
        return open_sheet(content, pick(str(sheet), names, "sheet"), lambda share: None)
    survey = surveys.get(name, _Survey())
    survey.check()
    check_width(len(columns))
    height = len(columns[0]) if columns else 0
    # Calamine hands over error cells as empty ones, and a row of those would pass as blank.
    if not surveys and len(columns) == 1:
        columns = [["empty or error" if cell == "" else cell for cell in columns[0]]]
    for (row, column), text in survey.errors.items():
        if top < row <= top + height and left < column <= left + len(columns):
            columns[column - left - 1][row - top - 1] = text
    # Columns keep their places, unless the table is too far to the right for that to be cheap.
    margin = [[""] * height] * (left if left <= 26 else 0)
    return tuple(names), name, Columns(margin + columns, headings, np.arange(height) + top + 1)


def _run(content: bytes, sheet: str | None, unfit: dict[str, int], progress: Progress) -> Any:
    job = limits.MAX_PARSED_BYTES, content, content.startswith(_R_SIGNS), sheet, unfit
    command = [sys.executable, "-P", str(Path(__file__).with_name("parser_process.py"))]
    lean = os.environ | {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}
    with (
        ThreadPoolExecutor(1) as pool,
        Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=lean) as child,
    ):
        try:
            talk, ticks = pool.submit(child.communicate, marshal.dumps(job)), 0
            # The parsers tell nothing as they go, so the share is a guess from the file's size.
            while wait([talk], 0.2).not_done:
                progress((ticks := ticks + 1) / (ticks + 1 + len(content) / limits.MB / 2))
        finally:
            child.kill()
        answer, complaint = talk.result()
    if child.returncode == 0:
        return marshal.loads(answer)
    if re.search(rb"memory allocation|MemoryError|capacity overflow|PyObject pointer", complaint):
        check_parsed(np.inf)
    if b"ModuleNotFoundError" in complaint:
        raise ImportError(complaint.decode(errors="replace").splitlines()[-1])
    causes = (cause for sign, cause in _CAUSES.items() if re.search(sign, content))
    unknown = "The R file is damaged, or holds an unusual object; save the table with write.csv."
    raise InputError(next(causes, unknown if content.startswith(_R_SIGNS) else CUT_SHORT))


@damage_refused()
def _survey(content: bytes) -> dict[str, _Survey]:
    """Check the size of a zipped workbook and, if it is xlsx, survey each sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()))
        if any(member.compress_type not in METHODS for member in archive.infolist()):
            raise InputError(CUT_SHORT)
        if "META-INF/manifest.xml" in archive.namelist() and b":encryption-data" in _index(
            archive, "META-INF/manifest.xml"
        ):
            raise InputError(_LOCKED)
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        links = ElementTree.fromstring(_index(archive, "xl/_rels/workbook.xml.rels"))
        paths = {x.get("Id"): x.attrib["Target"].lstrip("/").removeprefix("xl/") for x in links}
        book = ElementTree.fromstring(_index(archive, "xl/workbook.xml"))
        sheets = {
            x.attrib["name"]: paths[x.get(k)]
            for x in book.iterfind(".//{*}sheet")
            for k in x.attrib
            if k.endswith("}id")
        }
        surveys = {path: _survey_sheet(archive, f"xl/{path}") for path in set(sheets.values())}
        return {name: surveys[path] for name, path in sheets.items()}


def _index(archive: zipfile.ZipFile, path: str) -> bytes:
    with archive.open(path) as stream:
        return stream.read(16 * limits.MB)


def _survey_sheet(archive: zipfile.ZipFile, path: str) -> _Survey:
    survey, rest = _Survey(), b""
    with archive.open(path) as stream:
        while part := stream.read(4 * limits.MB):
            xml, _, rest = (rest[-4 * limits.MB :] + part).rpartition(b"row>")
            survey.cells += xml.count(b"v>") // 2
            survey.width = max([survey.width, *map(_column_number, set(_FAR_CELL.findall(xml)))])
            survey.height = int(last[1]) if (last := _LAST_CELL.match(xml)) else survey.height
            for pattern, sign in [(_ERROR_CELL, b't="e"'), (_NO_RESULT, b"</f>")]:
                for attributes, text in pattern.findall(xml) if sign in xml else ():
                    place = re.search(rb' r="([A-Z]{1,9})(\d+)"', attributes)
                    if place and b't="str"' not in attributes:
                        at = int(place[2]), _column_number(place[1])
                        survey.errors[at] = text.decode() or "#FORMULA?"
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
