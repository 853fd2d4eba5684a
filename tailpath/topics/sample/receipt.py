"""What the page of the data says about the current sample."""

import html

import numpy as np
import streamlit as st

from evtcore.diagnostics import total
from evtcore.io.reading import LeftOut
from evtcore.io.request import KEEPABLE
from evtcore.parameters import signed
from evtcore.plotting.csv_export import rows_to_csv
from tailpath.server.session import current_session
from tailpath.state.view import View
from tailpath.ui.components import picker
from tailpath.ui.sample_choice import choose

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
    if sample.years:
        facts["Years observed"] = f"{float(f'{sample.years:.3g}'):,g}"
    if sample.censored is not None:
        facts["Censored"] = f"{sample.censored.sum():,}"
    cells = "".join(f"<div><dt>{name}</dt><dd>{text}</dd></div>" for name, text in facts.items())
    how = f"<p>{html.escape(upload.reading.how)}</p>" if upload else ""
    st.html(f'<div class="tp-receipt"><dl>{cells}</dl>{how}</div>')

    if about := source.about:
        st.caption(f"{about['description']} **Source:** {about['credit']}")


def _row(cell: LeftOut) -> str:
    texts = f"{cell.row:,}", cell.text[:200], cell.reason
    back = f'<td data-pick="{cell.row}"><button>Put back</button></td>' * (cell.code in KEEPABLE)
    return f"<tr>{''.join(f'<td>{html.escape(text)}</td>' for text in texts)}{back}</tr>"


def _put_back(row: int) -> None:
    if file := current_session().file:
        choose(file, keep=[*file.given("keep"), row])


def left_out(view: View) -> None:
    """The cells of an upload that gave no value."""
    if not view.source.upload or not len(cells := view.source.upload.reading.left_out):
        return
    part = f"The first {_ROWS_SHOWN:,} cells" if len(cells) > _ROWS_SHOWN else "Cells"
    with st.expander(f"{part} left out, and why", expanded=len(cells) <= 5):
        rows = "".join(map(_row, cells[:_ROWS_SHOWN]))
        head = "<tr><th>Row</th><th>Cell</th><th>Reason</th><th></th></tr>"
        picker("left-out", f"<table>{head}{rows}</table>", _put_back)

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
