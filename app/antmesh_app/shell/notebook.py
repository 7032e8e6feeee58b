"""The live page inside a notebook, from a server that runs on a thread of the kernel."""

import asyncio
import secrets
import threading
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache
from os import PathLike
from typing import TYPE_CHECKING, Any

import antmesh
from antmesh.runs.posing import read_settings

if TYPE_CHECKING:
    from antmesh_app.session.sources import Opening

HEIGHT = 700
_ASKED = ("imbalance", "seed", "contiguous", "sandbox", "objective", "migration")

_views: "dict[str, Opening]" = {}


@dataclass(frozen=True)
class LiveView:
    url: str
    """Where a browser on the kernel's own machine finds the page."""

    def _repr_mimebundle_(self, **options: Any) -> Any:
        from antmesh_app.shell.tunnel import Tunnel

        server, loop = _server()
        return Tunnel(server, self.url.removeprefix(server), loop)._repr_mimebundle_(**options)

    def _repr_html_(self) -> str:
        """For front ends without widgets."""
        style = f"width: 100%; height: {HEIGHT}px; border: 1px solid #8884; border-radius: 8px"
        return f'<iframe src="{self.url}" title="antmesh" style="{style}" allow="clipboard-write"></iframe>'


def live_view(source: Any, k: int, method: str = "maco", **settings: Any) -> LiveView:
    """The dashboard, set up as `antmesh.start` would set up a run. It displays itself in Jupyter."""
    # Panel takes seconds to import, which those who only import this package should not pay.
    from antmesh_app.session.settings import COLUMNS, Settings
    from antmesh_app.session.sources import Opening, Origin

    model = antmesh.load(source)
    fields = {name: settings.pop(name) for name in _ASKED if name in settings}
    if (targets := settings.pop("targets", None)) is not None:
        fields["targets"] = tuple(map(float, targets))
    weighted, columns = read_settings(
        model, {name: settings.pop(name) for name in COLUMNS if name in settings}
    )
    if weighted.graph is not model.graph:
        columns["weights"] = weighted.graph.vertex_weights if weighted.loads is None else weighted.loads
    chosen = Settings(method, k, params=settings, **fields, **columns)
    chosen.pose(model)
    name = str(source) if isinstance(source, str | PathLike) else model.name
    key = secrets.token_hex(8)
    _views[key] = Opening(model, Origin(name), chosen)
    return LiveView(f"{_server()[0]}?embedded={key}")


@cache
def _server() -> tuple[str, asyncio.AbstractEventLoop]:
    import panel as pn

    from antmesh_app.shell.server import ADDRESS, make_server, show_page

    def fill() -> None:
        show_page(_views.get(pn.state.session_args.get("embedded", [b""])[0].decode(errors="replace")))

    async def run() -> None:
        try:
            server = make_server(fill, 0)
            server.start()
        except Exception as error:
            started.set_exception(error)
        else:
            started.set_result((f"http://{ADDRESS}:{server.port}/", asyncio.get_running_loop()))
            await asyncio.Event().wait()

    started: Future[tuple[str, asyncio.AbstractEventLoop]] = Future()
    threading.Thread(target=asyncio.run, args=(run(),), name="antmesh-server", daemon=True).start()
    return started.result()
