"""The web app, in Shiny for Python: a thin shell over the public interface."""

import socket
import threading
import webbrowser
from typing import Any

import matplotlib
import shiny
import uvicorn

import hanomstats as hs

from .layout import page
from .limits import limit_uploads
from .server import server

__all__ = ["create_app", "run"]

_LOOPBACK = "127.0.0.1"


def create_app() -> Any:
    """The app as an ASGI application. Each visitor's data live in that visitor's session alone.

    Examples
    --------
    >>> callable(create_app())
    True
    """
    matplotlib.use("agg")
    return limit_uploads(shiny.App(page(), server))


def run(port: int = 8000, open_browser: bool = True) -> None:
    """Serve the app on the loopback address until interrupted. Port 0 takes a free one."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except (OSError, OverflowError):
        raise hs.OptionError(f"Port {port} is in use or not allowed; choose another with --port.") from None
    address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}"
    print(f"hanomstats is at {address} (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    uvicorn.Server(uvicorn.Config(create_app(), log_level="warning")).run([listener])
