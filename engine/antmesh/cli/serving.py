"""`antmesh serve`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def serve(
    file: Annotated[Path | None, Argument(metavar="[FILE]", help="A mesh, graph or saved run.")] = None,
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="The port, on 127.0.0.1.")] = 5006,
    show: Annotated[bool, Option(help="Open the page in a browser.")] = True,
) -> None:
    """Open the dashboard."""
    from antmesh_app.shell import server  # No other command needs Panel, which is slow to import.

    server.serve(file, port, show)
