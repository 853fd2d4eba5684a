"""Messages on a page. Streamlit reads Markdown in them, and users' text must stay text."""

import re

import streamlit as st

from evtcore import InputError


def plain(message: str) -> str:
    """Markdown that shows a message as it is.

    What `evtcore.errors.quoted` has marked goes into a code span, the only place where Streamlit
    neither fetches an image nor makes a link.
    """
    parts = re.split("“([^”]*)”", message)
    for index, part in enumerate(parts):
        if index % 2 == 0:
            parts[index] = re.sub(r"([\\`*_\[\]<>#~$|&])", r"\\\1", part)
        else:
            fence = "`" * (1 + max(map(len, re.findall("`+", part)), default=0))
            parts[index] = f"“{fence} {part} {fence}”" if part.strip() else "“”"
    return "".join(parts)


def warn(message: str) -> None:
    st.warning(plain(message), icon=":material/warning:")


def report_failure(error: Exception) -> bool:
    """Stand in for the traceback, which goes to the server's log."""
    if isinstance(error, InputError):
        warn(str(error))
    else:
        st.error(
            "This view could not be drawn. Your sample and settings are kept: undo the last "
            "change, or open another page. The server's log has the details."
        )
    return True
