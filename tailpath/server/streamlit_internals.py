"""All that Tailpath uses of Streamlit beyond its documented `st` functions.

Check this module first when Streamlit is upgraded. A tab is known by the id of its session.
"""

import asyncio
from collections.abc import Callable, Sequence

from streamlit import runtime
from streamlit.delta_generator import DeltaGenerator
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx

Container = DeltaGenerator


def run_server(arguments: Sequence[str]) -> None:
    """Do what `streamlit run` does with these arguments."""
    from streamlit.web.cli import main

    main(["run", *arguments], prog_name="tailpath")


def current_tab() -> str | None:
    """The tab whose page is running, or None if there is no server."""
    context = get_script_run_ctx()
    return context.session_id if context and runtime.exists() else None


def connection(tab: str) -> Callable[[], bool]:
    """A function, for any thread, that says whether the tab is connected."""
    server = runtime.get_instance()
    return lambda: bool(server.is_active_session(tab))


def close(tab: str) -> None:
    runtime.get_instance().close_session(tab)


def forget_uploaded_files() -> None:
    """Streamlit keeps its own copy of every file that this tab has sent, until the tab closes."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)


class _Nobody:
    client_context = None

    def write_forward_msg(self, msg: object) -> None:
        pass


async def release_last_tab() -> None:
    """Streamlit's sending loop holds the last session that it served, so give it an empty one."""
    server = runtime.get_instance()
    tab = server.connect_session(_Nobody(), {})
    server.handle_backmsg(tab, BackMsg(app_heartbeat=True))
    await asyncio.sleep(0.1)
    close(tab)
