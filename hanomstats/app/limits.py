"""The size limit on uploads, which Shiny does not have. It applies before anything is stored."""

from typing import Any

from starlette.responses import PlainTextResponse

MAX_UPLOAD_MB = 20
TOO_LARGE = f"Not loaded: over {MAX_UPLOAD_MB} MB."


def limit_uploads(app: Any) -> Any:
    async def limited(scope: dict[str, Any], receive: Any, send: Any) -> None:
        if scope["type"] == "http":
            headers = dict(scope["headers"])
            if int(headers.get(b"content-length", 0)) > MAX_UPLOAD_MB * 10**6 or b"transfer-encoding" in headers:
                return await PlainTextResponse(TOO_LARGE, 413)(scope, receive, send)
        return await app(scope, receive, send)

    return limited
