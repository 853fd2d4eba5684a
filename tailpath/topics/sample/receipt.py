"""What the page of the data says about the current sample."""

import html

import numpy as np
import streamlit as st

from evtcore.diagnostics import total
from evtcore.parameters import signed
from evtcore.plotting.csv_export import rows_to_csv
from tailpath.state.view import View

_ROWS_SHOWN = 500


def receipt(view: View) -> None:
    """The values as they were read, before any remedy, to check against the source."""
    source, upload = view.source, view.source.upload
    sample = source.as_read
    digits = ",.15g" if upload else ",.8g"
    facts = {
        "Values read": f"{sample.n:,}",
        "Sum": signed(sample.memo.get("total", lambda: total(sample)), digits),
        "Smallest": signed(sample.descending[-1], digits),
        "Largest five": "; ".join(signed(value, digits) for value in sample.descending[:5]),
    }
    if upload:
        facts["Left out"] = (
            f"{len(upload.reading.left_out):,}" if len(upload.reading.left_out) else "nothing"
        )
    if sample.dates is not None:
        first, last = (end(sample.dates).astype("M8[D]") for end in (np.nanmin, np.nanmax))
        facts["Dates"] = f"{first} to {last}"
    if sample.censored is not None:
        facts["Censored"] = f"{sample.censored.sum():,}"
    cells = "".join(f"<div><dt>{name}</dt><dd>{text}</dd></div>" for name, text in facts.items())
    how = f"<p>{html.escape(upload.reading.how)}</p>" if upload else ""
    st.html(f'<div class="tp-receipt"><dl>{cells}</dl>{how}</div>')

    if about := source.about:
        st.caption(f"{about['description']} **Source:** {about['credit']}")


def left_out(view: View) -> None:
    """The cells of an upload that gave no value."""
    if not view.source.upload or not len(cells := view.source.upload.reading.left_out):
        return
    part = f"The first {_ROWS_SHOWN:,} cells" if len(cells) > _ROWS_SHOWN else "Cells"
    with st.expander(f"{part} left out, and why", expanded=len(cells) <= 5):
        rows = "".join(
            f"<tr><td>{cell.row:,}</td><td>{html.escape(cell.text[:200])}</td>"
            f"<td>{html.escape(cell.reason)}</td></tr>"
            for cell in cells[:_ROWS_SHOWN]
        )
        head = "<tr><th>Row</th><th>Cell</th><th>Reason</th></tr>"
        st.html(f'<div class="tp-table" tabindex="0"><table>{head}{rows}</table></div>')

        def everything() -> bytes:
            found = ({"row": c.row, "text": c.text, "reason": c.reason} for c in cells)
            return rows_to_csv(["row", "text", "reason"], found).encode("utf-8-sig", "replace")

        st.download_button(
            "Download the whole list",
            everything,
            "tailpath-left-out.csv",
            "text/csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
