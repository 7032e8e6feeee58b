"""The controls of a viewpoint: fit, the cutting plane and the exploded view."""

from typing import Any

from panel.viewable import Viewer

from antmesh_app.views.mesh.components import ToolStrip
from antmesh_app.views.mesh.viewpoint import Viewpoint

HEIGHT = 30


class ViewControls(Viewer):
    def __init__(self, viewpoint: Viewpoint) -> None:
        super().__init__()
        self._viewpoint = viewpoint
        self._abilities = {"turns": False, "graded": False}
        self._tools = ToolStrip(self._act, height=HEIGHT, sizing_mode="stretch_width")
        viewpoint.param.watch(self._adapt, "geometry")
        viewpoint.param.watch(self._refresh, ["cutaway", "brush"])
        self._adapt()

    def __panel__(self) -> ToolStrip:
        return self._tools

    def _adapt(self, *_: object) -> None:
        if (geometry := self._viewpoint.geometry) is not None:
            self._abilities = {"turns": not geometry.flat, "graded": geometry.core is not None}
        self._refresh()

    def _refresh(self, *_: object) -> None:
        self._tools.content = (
            self._abilities | self._viewpoint.cutaway._asdict() | {"brush": self._viewpoint.brush}
        )

    def _act(self, action: str, value: Any) -> None:
        viewpoint, cutaway = self._viewpoint, self._viewpoint.cutaway
        if action == "reset":
            viewpoint.reset()
        elif action == "whole":
            viewpoint.subject = "whole"
        elif action == "axis" and value in ("x", "y", "z"):
            # Choosing an axis must show something; choosing it again cuts from the other end.
            flipped = bool(cutaway.depth) and value == cutaway.axis and not cutaway.flipped
            viewpoint.cutaway = cutaway._replace(axis=value, flipped=flipped, depth=cutaway.depth or 0.5)
        elif action in ("depth", "explode"):
            viewpoint.cutaway = cutaway._replace(**{action: min(max(float(value) / 100, 0.0), 1.0)})
