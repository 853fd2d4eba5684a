"""A table of a page as CSV and as LaTeX, with the digits that the page shows."""

import re
import unicodedata

from evtcore.plotting.csv_export import as_cell, lines_to_csv
from tailpath.scenes.tables import Marked, Table

_NUMBER = re.compile(r"[−+-]?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?(e[−+-]?\d+)?", re.ASCII)
_COMMANDS = {
    "−": "-", "±": r"\pm", "×": r"\times", "·": r"\cdot", "≤": r"\le", "≥": r"\ge", "<": "<",
    ">": ">", "|": "|", "≈": r"\approx", "∞": r"\infty", "√": r"\surd", "→": r"\to",
    "½": r"\frac12", "φ": r"\varphi", "[": "[", "*": "*",
}  # fmt: skip
_ESCAPES = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


def _text(cell: str | Marked) -> str:
    return cell.text if isinstance(cell, Marked) else cell


def to_csv(table: Table) -> str:
    """Plain numbers lose their thousands marks and typographic minus, for programs to read."""

    def cell(text: str) -> object:
        if _NUMBER.fullmatch(text):
            return text.replace(",", "").replace("−", "-")
        return as_cell(text)

    notes = ["; ".join(c.note for c in row if isinstance(c, Marked)) for row in table.rows]
    lines = [list(table.header), *([_text(c) for c in row] for row in table.rows)]
    for name, more in (("Note", notes), ("Caveat", [" ".join(table.caveats)] * len(notes))):
        if any(more):
            lines = [[*line, text] for line, text in zip(lines, [name, *more], strict=True)]
    return lines_to_csv([cell(text) for text in line] for line in lines)


def _symbol(letter: str) -> str | None:
    """The letter in mathematical mode, if that is where it belongs."""
    name, parts = unicodedata.name(letter, ""), unicodedata.decomposition(letter).split()
    if letter in _COMMANDS:
        return _COMMANDS[letter]
    if greek := re.fullmatch(r"GREEK SMALL LETTER (?!OMICRON)(\w+)", name):
        return "\\" + greek[1].lower().replace("lamda", "lambda")
    if len(parts) == 2 and parts[0] in ("<sub>", "<super>"):
        plain = chr(int(parts[1], 16))
        return f"{{}}{'_' if parts[0] == '<sub>' else '^'}{{{_symbol(plain) or plain}}}"
    return None


def _latex(text: str) -> str:
    r"""Text for LaTeX.

    >>> print(_latex("γ̂ at k₁ = −2 & 5%"))
    $\hat{\gamma}$ at k${}_{1}$ = $-$2 \& 5\%
    """
    out = []
    for letter, hat in re.findall("(.)(\u0302?)", " ".join(text.split())):
        symbol, plain = _symbol(letter), _ESCAPES.get(letter, letter)
        if hat:
            out.append(rf"$\hat{{{symbol or plain}}}$")
        else:
            out.append(f"${symbol}$" if symbol else plain)
    return "".join(out)


def to_latex(table: Table) -> str:
    """A `table` environment. It shrinks if it is wider than the text."""
    signs = table.note_signs()

    def cell(content: str | Marked) -> str:
        sign = f" {signs[content.note]}" if isinstance(content, Marked) else ""
        return _latex(_text(content) + sign)

    def is_numeric(column: int) -> bool:
        return any(_NUMBER.fullmatch(_text(row[column])) for row in table.rows)

    header, *rows = (" & ".join(map(cell, row)) + r" \\" for row in (table.header, *table.rows))
    columns = "".join("r" if is_numeric(column) else "l" for column in range(len(table.header)))
    notes = (f"{sign} {note}" for note, sign in signs.items())
    caption = " ".join([f"{table.title}.", *table.caveats, table.caption, *notes])
    lines = [
        r"\begin{table} % needs \usepackage{booktabs, graphicx}",
        r"\centering",
        rf"\caption{{{_latex(caption)}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{columns}}}",
        *(r"\toprule", header, r"\midrule", *rows, r"\bottomrule"),
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
