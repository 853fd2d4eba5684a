"""The refusals that all formats share."""

import contextlib
import re
from collections.abc import Iterator

from evtcore import limits
from evtcore.errors import InputError

SAVE_AS = "save the table as CSV or Excel and load that."
SAVE_LESS = "save only the column you need as CSV and load that."
UNPACK = "unpack it and load the table itself."
CUT_SHORT = "The file is damaged or cut short; save or download it again."
EMPTY = "There is nothing to read: the file or text is empty."
# The peak while a value is read: its text, row, number and the copies made on the way.
_BYTES_A_VALUE = 120
_PANDAS = "convert it in Python with pandas.{}(…).to_csv(…) and load that."
_XARRAY = "convert it in Python with xarray.open_dataset(…).to_dataframe().to_csv(…) and load that."
# How each format begins, its name, and the way to a file that can be read.
_OTHER_FORMATS = [
    (rb"RD[BXA].\n|B\n[\x02\x03]\0", "an old or native R file", "save the table with write.csv."),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", "save the table with writematrix and load that."),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _XARRAY),
    (rb"\x89HDF|\x0e\x03\x13\x01", "an HDF5, HDF4 or NetCDF-4 file", _XARRAY),
    (rb"GRIB...[\x01\x02]", "a GRIB file", _XARRAY),
    (rb"<stata_dta>|[n-s][\x01\x02]\x01\0", "a Stata file", _PANDAS.format("read_stata")),
    (rb"\$FL[23]@", "an SPSS file", _PANDAS.format("read_spss")),
    (rb"\0{12}\xc2\xea\x81|HEADER RECORD\*{7}", "a SAS file", _PANDAS.format("read_sas")),
    (rb"ARROW1\0|FEA1.*\0|\xff{4}..\0\0", "a Feather file", _PANDAS.format("read_feather")),
    (rb"SQLite format 3\0", "an SQLite database", "export a table with sqlite3 -csv -header."),
    (rb"\x80[\x02-\x05]", "a Python pickle", f"loading one can run code, so {SAVE_AS}"),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a 7z, RAR or Zstandard archive", UNPACK),
    (rb".{257}ustar[ \0]", "a tar archive", UNPACK),
    (rb"%PDF-", "a PDF document", SAVE_AS),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", SAVE_AS),
    (rb"(?i)\s*<(\?xml|!doctype|html|table)", "HTML or XML", SAVE_AS),
    (rb"\{\\rtf", "rich text", SAVE_AS),
]


def refuse_other_formats(content: bytes) -> None:
    for sign, name, cure in _OTHER_FORMATS:
        if re.match(sign, content[:10_000], re.S):
            raise InputError(f"This is {name}, which cannot be read here; {cure}")


def make_room(size: float) -> None:
    """On a server, wait until the reading may take so much memory, or have it refused."""
    if make := limits.making_room.get():
        make(int(size))


def check_bytes(size: float, most: int, words: str) -> None:
    if size > most:
        raise InputError(f"{words} than the limit of {most // limits.MB:,} MB; {SAVE_LESS}")


def check_size(size: int) -> None:
    check_bytes(size, limits.MAX_FILE_BYTES, "The file is larger")


def check_unpacked(size: float, cost: int = 1) -> None:
    check_bytes(size, limits.MAX_UNPACKED_BYTES // cost, "Unpacked, the file is larger")


def check_parsed(size: float) -> None:
    check_bytes(size, limits.MAX_PARSED_BYTES, "Opened, the file would take more memory")
    make_room(size)


def check_count(count: float, most: int | None) -> None:
    if most is not None and count > most:
        cure = "load a part, or read the file with evtcore in Python."
        raise InputError(f"The data run past the limit of {most:,} values; {cure}")
    if count > limits.MAX_PAGE_VALUES and count * _BYTES_A_VALUE > limits.memory_bytes():
        raise InputError(f"{count:,.0f} values would not fit in the memory here; load a part.")


def check_width(width: int) -> None:
    if width > (most := limits.MAX_COLUMNS):
        raise InputError(f"The table has {width:,} columns, and the limit is {most:,}; {SAVE_LESS}")


@contextlib.contextmanager
def failure_refused(message: str = CUT_SHORT) -> Iterator[None]:
    """Turn whatever another library raises on a bad file into one refusal."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(message) from error


@contextlib.contextmanager
def memory_refused() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(f"The file does not fit in the free memory; {SAVE_LESS}") from None
