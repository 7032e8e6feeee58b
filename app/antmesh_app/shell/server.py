"""Serving the page: under `panel serve app`, for `antmesh serve`, and beside a notebook."""

import logging
import socket
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
from panel.io.server import Server, get_server
from tornado.websocket import WebSocketClosedError

import antmesh
from antmesh import InputError
from antmesh.reading.samples import SAMPLES
from antmesh_app.session import preparing
from antmesh_app.session.sources import Opening, Origin, open_sample
from antmesh_app.sharing import saved_runs
from antmesh_app.shell.page import Shell

ADDRESS = "127.0.0.1"


def _worth_logging(record: logging.LogRecord) -> bool:
    """A frame that was on its way when its tab closed is no error, but Panel leaves asyncio to report it."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


logging.getLogger("asyncio").addFilter(_worth_logging)


def show_page(served: Opening | None = None) -> None:
    """Fill the document of the session that is being created."""
    query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
    assert pn.state.curdoc is not None
    Shell(pn.state.curdoc, query, served).serve()


def serve(file: Path | None, port: int, show: bool) -> None:
    """Serve the page until interrupted, opening on `file` if one is given."""
    served = None if file is None else _open_file(file)
    server = make_server(lambda: show_page(served), port)
    print(f"antmesh is at http://{ADDRESS}:{server.port}/ (Ctrl-C stops it)", flush=True)
    if show:
        server.io_loop.add_callback(webbrowser.open, f"http://{ADDRESS}:{server.port}/")
    server.run_until_shutdown()


def make_server(fill: Callable[[], Any], port: int) -> Server:
    """A server on loopback that has not been started. Port 0 stands for any that is free."""
    try:
        if port == 0:
            with socket.create_server((ADDRESS, 0)) as probe:
                port = probe.getsockname()[1]
        origins = [f"{host}:{port}" for host in (ADDRESS, "localhost")]
        server = get_server({"/": fill}, port, ADDRESS, origins, location=False, title="antmesh")
    except OSError as error:
        raise InputError(
            f"Cannot serve on port {port}: {error.strerror}. Choose another with --port."
        ) from None
    preparing.warm_up()
    return server


def _open_file(file: Path) -> Opening:
    if str(file) in SAMPLES and not file.is_file():
        return open_sample(str(file))
    if file.suffix.lower() == saved_runs.SUFFIX and file.is_file():
        return saved_runs.unpack_run(str(file), file.read_bytes())
    return Opening(antmesh.load(file), Origin(str(file)))
