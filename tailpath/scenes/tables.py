"""Tables on a page. Every cell is shown as text."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple


class Marked(NamedTuple):
    """A cell that disagrees with its source. `note` is listed under the table."""

    text: str
    note: str


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | Marked]]
    caption: str = ""
    caveats: Sequence[str] = ()  # sentences that go wherever the table goes

    def noting(self, *caveats: str) -> "Table":
        """With further caveats. Empty and repeated ones are left out."""
        return replace(self, caveats=tuple(dict.fromkeys(filter(None, (*self.caveats, *caveats)))))

    def note_signs(self) -> dict[str, str]:
        """The sign that stands for each note."""
        marked = (cell.note for row in self.rows for cell in row if isinstance(cell, Marked))
        return {
            note: "*†‡§¶"[place % 5] * (1 + place // 5)
            for place, note in enumerate(dict.fromkeys(marked))
        }

    def to_html(self) -> str:
        notes = self.note_signs()

        def data(cell: str | Marked) -> str:
            if isinstance(cell, Marked):
                return f"<td><mark>{html.escape(cell.text)} {notes[cell.note]}</mark></td>"
            return f"<td>{html.escape(cell)}</td>"

        head = "".join(f'<th scope="col">{html.escape(name)}</th>' for name in self.header)
        body = "".join(f"<tr>{''.join(map(data, row))}</tr>" for row in self.rows)
        signed = (f"{sign} {note}" for note, sign in notes.items())
        below = (" ".join(self.caveats), self.caption, *signed)
        return (
            f'<section class="tp-results"><h2>{html.escape(self.title)}</h2><div tabindex="0">'
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
            f"{''.join(f'<p>{html.escape(text)}</p>' for text in below if text)}</section>"
        )
