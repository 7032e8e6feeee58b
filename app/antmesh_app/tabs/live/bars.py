"""The bars above the pictures: the sandbox's tools, and the two sides of a branch."""

from typing import Any

from antmesh import Snapshot
from antmesh.runs.sandbox import SpotParameters
from antmesh_app.session import constraints
from antmesh_app.session.state import TabState
from antmesh_app.views.territory import differing
from antmesh_app.widgets import Component
from antmesh_app.widgets.bundles import script, styles

_SHARES = {"drag": 0.0, "paint": 0.012, "erase": 0.025, "scramble": 0.05}
"""The share of the mesh that each tool's brush covers."""
_VIEWS = "parts", "differences", "workings"


class SandboxTools(Component):
    _esm = script(__file__, "sandbox.js")
    _stylesheets = styles(__file__, "bars.css")


class BranchSides(Component):
    _esm = script(__file__, "branch.js")
    _stylesheets = styles(__file__, "bars.css")


class SandboxBar:
    def __init__(self, state: TabState) -> None:
        self._state, self._tool = state, "drag"
        self.pane = SandboxTools(self._act, sizing_mode="stretch_width", visible=False)

    @property
    def brushing(self) -> bool:
        return bool(self._state.brush) or (self._state.settings.sandbox and self._tool in _SHARES)

    def use_tool(self, vertex: int) -> None:
        if self._state.brush:
            constraints.dab(self._state, vertex)
        elif self.brushing:
            self._state.gesture(self._tool, vertex, _SHARES[self._tool])

    def draw(self) -> None:
        state = self._state
        if self.pane.content and not (self.pane.visible or state.settings.sandbox):
            return
        self.pane.visible = state.settings.sandbox
        sliders = {
            name: {"value": state.values.get(name, each.default), "max": each.high, "title": each.doc}
            for name, each in SpotParameters.declared().items()
        }
        self.pane.offer({"tool": None if state.brush else self._tool, "sliders": sliders})

    def _act(self, action: str, value: Any) -> None:
        if action == "tool":
            self._tool, self._state.brush = str(value), None
        elif action in SpotParameters.declared() and self._state.settings.sandbox:
            self._state.tune(**{action: value})


class BranchBar:
    def __init__(self, state: TabState) -> None:
        self._state, self.view = state, _VIEWS[0]
        self.pane = BranchSides(self._act, sizing_mode="stretch_width", visible=False)

    def draw(self, workings: str) -> None:
        """`workings` is the title of the method's own view."""
        state, playback = self._state, self._state.playback
        self.pane.visible = state.original is not None
        if state.original is None or playback is None or playback.driver.original is None:
            return
        left = playback.driver.original.run.params.as_dict()
        names = [name for name in left if left[name] != state.values[name] and not name.startswith("spot_")]
        share = differing(state.snapshot, state.original).mean()
        verdict = f"{max(share, 0.001):.1%} differs" if share else "identical"
        self.pane.content = {
            "view": self.view,
            "workings": workings,
            "original": _side(state.original, left, names),
            "twin": f"{_side(state.snapshot, state.values, names)} · {verdict}"
            + " · move a slider" * (not names and not share),
        }

    def _act(self, action: str, value: Any) -> None:
        if action == "view" and value in _VIEWS:
            self.view = value
        elif action == "keep":
            self._state.keep(twin=value == "twin")


def _side(snapshot: Snapshot, values: dict[str, Any], names: list[str]) -> str:
    settings = (f"{name.replace('_', ' ')} {values[name]:g}" for name in names)
    return " · ".join([*settings, f"cut {snapshot.cut:,}"])
