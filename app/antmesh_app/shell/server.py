"""Serving the page: under `panel serve app`, for `antmesh serve`, and beside a notebook."""

import gc
import logging
import re
import socket
import sys
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.settings import settings
from panel.io.server import Server, get_server
from tornado.websocket import WebSocketClosedError

from antmesh import InputError
from antmesh_app.session import preparing
from antmesh_app.session.sources import Opening
from antmesh_app.sharing.saved_runs import open_file
from antmesh_app.shell.page import Shell

ADDRESS = "127.0.0.1"
_LOOPBACK = ADDRESS, "localhost"


def _worth_logging(record: logging.LogRecord) -> bool:
    """A frame that was on its way when its tab closed is no error, but asyncio and Bokeh report it."""
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not (closed or "connection was closed" in str(record.msg))


for _logger in ("asyncio", "bokeh.server.views.ws"):
    logging.getLogger(_logger).addFilter(_worth_logging)


def show_page(served: Opening | None = None) -> None:
    """Fill the document of the session that is being created."""
    query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
    assert pn.state.curdoc is not None
    Shell(pn.state.curdoc, query, served).serve()


def serve(file: Path | None, port: int, show: bool, address: str = ADDRESS, prefix: str = "") -> None:
    """Serve the page until interrupted, opening on `file` if one is given."""
    served = None if file is None else open_file(file)
    if not re.fullmatch(r"[\w~./-]*", prefix, re.ASCII) or ".." in prefix:
        raise InputError(f"--prefix takes a path such as /class/antmesh, not {prefix!r}.")
    prefix = f"/{prefix.strip('/')}".rstrip("/")
    shared = address != ADDRESS or bool(prefix)

    def fill() -> None:
        if shared:
            _allow_own_page()
        show_page(served)

    # Frames shrink twelvefold, which is worth the work once they cross a network.
    options = {"prefix": prefix, "websocket_compression_level": 1} if shared else {}
    server = make_server(fill, port, address, **options)
    tune_interpreter()
    host = ADDRESS if address == "0.0.0.0" else f"[{address}]" if ":" in address else address
    url = f"http://{host}:{server.port}{prefix}/"
    print(f"antmesh is at {url} (Ctrl-C stops it)", flush=True)
    if address not in _LOOPBACK:
        print("There is no login: anyone who can reach this address can use it.", file=sys.stderr)
    if show:
        server.io_loop.add_callback(webbrowser.open, url)
    server.run_until_shutdown()


def make_server(fill: Callable[[], Any], port: int, address: str = ADDRESS, **options: Any) -> Server:
    """A server that has not been started. Port 0 stands for any that is free."""
    try:
        with socket.create_server((address, 0), family=socket.getaddrinfo(address, 0)[0][0]) as probe:
            port = port or probe.getsockname()[1]
    except (OSError, UnicodeError):
        raise InputError(f"{address!r} is not an address of this machine. 0.0.0.0 stands for all.") from None
    try:
        origins = [f"{host}:{port}" for host in _LOOPBACK]
        server = get_server({"/": fill}, port, address, origins, location=False, title="antmesh", **options)
    except OSError as error:
        raise InputError(
            f"Cannot serve on port {port}: {error.strerror}. Choose another with --port."
        ) from None
    preparing.warm_up()
    return server


def tune_interpreter() -> None:
    """For a process that only serves, and so never for a notebook's kernel."""
    settings.perform_document_validation = False
    # The libraries' objects live for ever, and each full collection would walk them all.
    gc.freeze()
    gc.set_threshold(20_000)


def _allow_own_page() -> None:
    """Let a page connect from the name under which it was fetched. Pages of other sites still cannot."""
    hosts = (pn.state.headers.get(name, "") for name in ("Host", "X-Forwarded-Host"))
    names = {host.strip() for listed in hosts for host in str(listed).split(",")}
    allowed = {
        *settings.allowed_ws_origin(),
        *_LOOPBACK,
        *(name for name in names if name and "*" not in name),
    }
    settings.allowed_ws_origin.set_value(sorted(allowed))
