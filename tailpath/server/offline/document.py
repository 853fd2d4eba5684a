"""An HTML page that holds its styles, its scripts and a recording, and can call no host."""

import base64
import json
import re
import tomllib
import zlib
from functools import cache
from html import escape
from importlib.resources import files
from pathlib import Path

from tailpath.assets import APP_FOLDER, ASSETS

PLOTLY = Path(str(files("plotly") / "package_data" / "plotly.min.js"))

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; script-src"
_IMPORT = re.compile(r'(?<=from ")\./([\w-]+\.js)(?=";)')
_EQUATION = re.compile(r"\b\w{1,3} [=≤≥] −?[\w.,]{1,10}")
_WAITING = "The chart is loading. It needs JavaScript, and a browser from 2023 or later."


def document(title: str, body: str, recording: bytes = b"", plotly: str = "") -> str:
    """`title` is text and `body` is HTML. `plotly` names a copy beside the file, if any."""
    sources, scripts = "'unsafe-inline' data:" + " 'self' file:" * bool(plotly), ""
    if recording:
        library = f'<script src="{plotly}"></script>' if plotly else _packed_plotly()
        scripts = (
            f"{_holder('recording', recording)}\n{library}\n{_import_map()}\n"
            '<script type="module">import "offline.js";</script>\n'
        )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY} {sources}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<link rel="icon" href="{_data("image/svg+xml", (ASSETS / "icon.svg").read_bytes())}">\n'
        f"<title>{escape(title)}</title>\n<style>{_styles()}</style></head>\n"
        f"<body>\n{body}\n{scripts}</body></html>\n"
    )


def prose(text: str) -> str:
    """Plain text as HTML, in which no line ends inside the like of "k = 250"."""
    return _EQUATION.sub(r'<span class="whole">\g<0></span>', escape(text))


def beside_the_chart(aside: str) -> str:
    return f'<main><div id="chart"><p>{_WAITING}</p></div>\n<aside>{aside}</aside></main>'


def _data(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _holder(name: str, packed: bytes) -> str:
    return f'<script type="text/plain" id="{name}">{base64.b64encode(packed).decode()}</script>'


@cache
def _packed_plotly() -> str:
    """It shrinks to under a third. Its notice of copyright stays legible."""
    source = PLOTLY.read_bytes()
    notice = source.partition(b"*/")[0].decode().strip("/*\n")
    return f"<!-- {notice} -->\n{_holder('plotly', zlib.compress(source))}"


def imported_by(*scripts: str) -> dict[str, str]:
    """The sources of these scripts and of all that they import, by name."""
    sources: dict[str, str] = {}
    names = list(scripts)
    while names:
        name = names.pop()
        sources[name] = (ASSETS / "web" / name).read_text(encoding="utf-8")
        names += [other for other in _IMPORT.findall(sources[name]) if other not in sources]
    return sources


@cache
def _import_map() -> str:
    """The player and all that it imports. A page on disk may not import files beside it."""
    modules = {
        name: _data("text/javascript", _IMPORT.sub(r"\1", source).encode())
        for name, source in imported_by("offline.js").items()
    }
    return f'<script type="importmap">{json.dumps({"imports": modules})}</script>'


@cache
def _styles() -> str:
    """The dashboard's two themes, under the names that Streamlit gives their colours."""
    config = tomllib.loads((APP_FOLDER / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    light, dark = (
        "".join(
            f"--st-{re.sub('(?=[A-Z])', '-', name).lower()}:{colour};"
            for name, colour in config["theme"][theme].items()
        )
        for theme in ("light", "dark")
    )
    sheets = (ASSETS / "web" / "components.css", ASSETS / "offline.css")
    return f":root{{{light}}}@media (prefers-color-scheme: dark){{:root{{{dark}}}}}\n" + "".join(
        sheet.read_text(encoding="utf-8") for sheet in sheets
    )
