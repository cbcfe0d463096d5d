"""The size limit on uploads, which Shiny does not have."""

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_UPLOAD_MB = 20
MAX_UPLOAD_BYTES = MAX_UPLOAD_MB * 10**6
TOO_LARGE = f"Not loaded: over {MAX_UPLOAD_MB} MB."


async def _whole_body(receive: Receive) -> Message | None:
    """A request's chunks as one message; None as soon as they pass the limit."""
    body = bytearray()
    while (message := await receive())["type"] == "http.request":
        body += message.get("body", b"")
        if len(body) > MAX_UPLOAD_BYTES:
            return None
        if not message.get("more_body"):
            return {"type": "http.request", "body": bytes(body)}
    return message


def limit_uploads(app: ASGIApp) -> ASGIApp:
    """Refuse a large request before any of it is stored. One sent in chunks states no length, so bytes are counted."""

    async def limited(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await app(scope, receive, send)
        stated = int(dict(scope["headers"]).get(b"content-length", 0))
        if stated > MAX_UPLOAD_BYTES or (body := await _whole_body(receive)) is None:
            return await PlainTextResponse(TOO_LARGE, 413)(scope, receive, send)
        unread = [body]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await app(scope, replay, send)

    return limited
