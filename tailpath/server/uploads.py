"""A file is let in only if the memory budget has room for it."""

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from evtcore import InputError
from evtcore.limits import MAX_FILE_BYTES
from tailpath.server.streamlit_internals import is_upload
from tailpath.state import budget

_COPIES = 2  # the form as it arrives, and the file that is taken from it


class RoomForUploads:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not is_upload(scope["method"], scope["path"]):
            return await self.app(scope, receive, send)
        length = Headers(scope=scope).get("content-length", "")
        size = min(int(length[:12]), MAX_FILE_BYTES) if length.isdecimal() else MAX_FILE_BYTES
        asked = budget.Asked("This upload", "send a smaller file")
        try:
            with budget.claiming(object(), lambda _: None):
                _held = budget.hold(object(), _COPIES * size, 0, asked)
        except InputError as refusal:
            # A browser shows the status only once it has sent the whole file.
            while (await receive()).get("more_body"):
                pass
            return await PlainTextResponse(str(refusal), 507)(scope, receive, send)
        await self.app(scope, receive, send)
