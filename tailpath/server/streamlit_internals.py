"""What Tailpath asks of Streamlit beyond its documented `st` functions.

Check this and `streamlit_savings.py` first after an upgrade. A tab is known by its session's id.
"""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn

from streamlit import config, runtime
from streamlit.delta_generator import DeltaGenerator
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime.scriptrunner import StopException, get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequestType
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_websocket

Container = DeltaGenerator


def run_server(arguments: Sequence[str]) -> None:
    """Do what `streamlit run` does with these arguments."""
    from streamlit.web.cli import main

    main(["run", *arguments], prog_name="tailpath")


def server_url() -> str:
    """Where a browser finds the running server, with the port that it took and its base path."""
    chosen = config.is_manually_set("browser.serverAddress")
    address = config.get_option("browser.serverAddress" if chosen else "server.address")
    name = server_util.get_display_address(address or "localhost")
    return server_util.get_url(f"[{name}]" if ":" in name else name)


def allow_hosts(names: list[str]) -> None:
    config.set_option("server.allowedHosts", names)


def is_host_allowed(host: str) -> bool:
    return starlette_websocket.is_host_allowed(host)


def current_tab() -> str | None:
    """The tab whose page is running, or None if there is no server."""
    context = get_script_run_ctx()
    return context.session_id if context and runtime.exists() else None


def connection(tab: str) -> Callable[[], bool]:
    """A function, for any thread, that says whether the tab is connected."""
    server = runtime.get_instance()
    return lambda: bool(server.is_active_session(tab))


def run_is_wanted() -> Callable[[], bool]:
    """A function, for any thread, that says False once this run is replaced or disconnected."""
    context = get_script_run_ctx()
    requests = context.script_requests if context else None
    return lambda: requests is None or requests._state is not ScriptRequestType.STOP


def end_run() -> NoReturn:
    raise StopException


def wrap_downloads(wrap: Callable[[Callable[[], Any]], Callable[[], Any]]) -> None:
    """Have the function of each download button go through `wrap`, in the run that draws it."""
    files: Any = runtime.get_instance().media_file_mgr
    add = partial(type(files).add_deferred, files)
    files.add_deferred = lambda make, *rest, **named: add(wrap(make), *rest, **named)


def is_upload(method: str, path: str) -> bool:
    return method == "PUT" and "/_stcore/upload_file/" in path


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
