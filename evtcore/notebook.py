"""How a result looks in a notebook."""

import html
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from evtcore.estimate import Estimate

if TYPE_CHECKING:
    import pandas as pd


def as_html(
    summary: str, table: "pd.DataFrame | Sequence[Mapping[str, object]]", *notes: str
) -> str:
    """A heading, a table and its caveats. A long table shows its first and last rows."""
    import pandas as pd

    frame = pd.DataFrame(table)
    rows = frame.to_html(index=False, max_rows=10, float_format="{:,.6g}".format, border=0)
    caveats = "".join(f"<p><em>{html.escape(note)}</em></p>" for note in notes if note)
    heading = html.escape(summary)
    # MathJax would read the dollar signs of a user's cells as formulas.
    return (
        '<div class="mathjax_ignore tex2jax_ignore">'
        f"<p><strong>{heading}</strong></p>{'' if frame.empty else rows}{caveats}</div>"
    )


def estimate_rows(found: Mapping[str, Estimate]) -> list[dict[str, object]]:
    return [
        {"": name, "estimate": e.value, "lower": e.lower, "upper": e.upper}
        for name, e in found.items()
    ]
