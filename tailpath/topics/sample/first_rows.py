"""The first rows of the user's table, in which a click chooses the column of values."""

import html
from itertools import zip_longest

from tailpath.state.file_import import FileImport
from tailpath.ui.components import picker
from tailpath.ui.sample_choice import choose

_ROWS, _COLUMNS, _CHARACTERS = 5, 100, 40


def _short(text: str) -> str:
    return html.escape(text if len(text) <= _CHARACTERS else text[: _CHARACTERS - 1] + "…")


def first_rows(file: FileImport) -> None:
    if not file.options or len(head := file.options.head) < 2:
        return
    used = file.options.guessed.get("column")
    chosen = set(used) if isinstance(used, list | tuple) else {used}
    names = [name for place, name in enumerate(head) if place < _COLUMNS or name in chosen]

    def cell(tag: str, place: int, content: str) -> str:
        mark = ' class="tp-chosen"' * (names[place] in chosen)
        return f'<{tag} data-pick="{place}"{mark}>{content}</{tag}>'

    def heading(name: str) -> str:
        return f'<button aria-pressed="{str(name in chosen).lower()}">{_short(name)}</button>'

    rows = [[cell("th", place, heading(name)) for place, name in enumerate(names)]]
    for cells in zip_longest(*(head[name][:_ROWS] for name in names), fillvalue=""):
        rows.append([cell("td", place, _short(text)) for place, text in enumerate(cells)])
    hidden = len(head) - len(names)
    words = "The first rows. Click a column to take the values from it."
    words += f" The menu has {hidden:,} more." * bool(hidden)
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    picker(
        "first-rows",
        f"<table><caption>{words}</caption>{body}</table>",
        lambda place: choose(file, column=names[place]),
    )
