"""One entrant's column: its method and settings, its figures and its picture."""

from collections.abc import Callable
from typing import Any

from antmesh.methods import run_class
from antmesh.peers import PEERS
from antmesh_app.tabs.compare.entrants import Entry, Standing, choices
from antmesh_app.views.mesh import MeshView, Viewpoint
from antmesh_app.widgets import Component, flex
from antmesh_app.widgets.bundles import script, styles


class LaneHead(Component):
    _esm = script(__file__, "lane.js")
    _stylesheets = styles(__file__, "compare.css")


class Lane:
    def __init__(
        self, letter: str, viewpoint: Viewpoint, dark: Any, on_action: Callable[[str, Any], None]
    ) -> None:
        self.letter = letter
        self.view = MeshView(f"lane-{letter}", viewpoint=viewpoint, controls=False, dark=dark)
        self._head = LaneHead(on_action, sizing_mode="stretch_width", css_classes=[f"lane-{letter}"])
        self._choices = list(choices().items())
        self.layout = flex.column(self._head, self.view, flex="1 1 0", gap="4px")

    def describe(self, entry: Entry, standing: Standing | None, difference: str, **looks: object) -> None:
        names = [] if entry.method in PEERS else list(run_class(entry.method).parameters.offered())
        cut, remarks = "–", ["not raced yet"]
        if standing is not None:
            cut = "–" if standing.cut is None else f"{standing.cut:,}"
            remarks = [f"{standing.imbalance:.1%} imbalance"] * (standing.done and standing.cut is not None)
            remarks += [f"{standing.seconds:.1f} s", standing.remark]
        self._head.content = {
            "letter": self.letter,
            "choices": self._choices,
            "method": entry.method,
            "settings": entry.settings,
            "names": [*names, "seed"],
            "cut": cut,
            "remark": difference or ", ".join(filter(None, remarks)),
            **looks,
        }
