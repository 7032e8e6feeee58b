"""The generational method: two parents, what their child inherits, and the region being cut again."""

from typing import Any

import numpy as np
import panel as pn
from panel.viewable import Viewable

from antmesh import Snapshot
from antmesh.methods.generational.scene import GenerationalScene
from antmesh.picture.look import ACCENTED, Look
from antmesh_app.session.state import TabState
from antmesh_app.views.mesh import MeshView, Viewpoint
from antmesh_app.views.scenes.base import MeshScene
from antmesh_app.widgets import Caption
from antmesh_app.widgets.flex import column, row
from antmesh_app.widgets.legend import Key

PALE = 0.2


class FamiliesView(MeshScene):
    title = "Parents and child"
    keys = (
        Key("strong", "inherited", "Whole subdomains that the child takes from a parent."),
        Key("pale", "not inherited", "The rest, which the multilevel method divides afresh."),
        Key("accented", "cut again", "The cycle of subdomains that a mutation is cutting again."),
    )

    def __init__(self, state: TabState, viewpoint: Viewpoint) -> None:
        super().__init__(state, viewpoint)
        options: dict[str, Any] = {
            "dark": state.dark,
            "viewpoint": viewpoint,
            "isolates": False,
            "controls": False,
        }
        self._parents = [MeshView(name=f"parent-{number}", **options) for number in (1, 2)]
        self.views += self._parents
        self._captions = [Caption() for _ in range(3)]

    def __panel__(self) -> Viewable:
        first, second, child = (
            pn.Column(
                view,
                caption,
                sizing_mode="stretch_both",
                styles={"position": "relative", "min-height": "0", "min-width": "0"},
            )
            for view, caption in zip((*self._parents, self.view), self._captions, strict=True)
        )
        return row(column(first, second, gap="6px", flex="2 1 0"), column(child, flex="3 1 0"), gap="6px")

    def draw(self, snapshot: Snapshot | None) -> None:
        super().draw(snapshot)
        scene = None if snapshot is None else snapshot.scene
        parents = scene.parents if isinstance(scene, GenerationalScene) else ()
        for number, view in enumerate(self._parents):
            look, text = Look(), "no parent yet"
            if isinstance(scene, GenerationalScene) and number < len(parents):
                strength = np.where(scene.genes[number], 1, PALE) if scene.genes else None
                look, text = (
                    Look(parents[number], strength=strength, edges=False),
                    f"parent, cut {scene.parent_cuts[number]:,}",
                )
            view.show(self.state.model, look)
            self._captions[number].content = {"text": text}
        self._captions[2].content = {
            "text": _caption(scene) if isinstance(scene, GenerationalScene) else "child"
        }

    def look(self, snapshot: Snapshot, scene: GenerationalScene) -> Look:
        inherited = np.logical_or.reduce(scene.genes) if scene.genes else np.zeros_like(scene.region)
        if scene.operator == "crossover":
            return Look(snapshot.labels, strength=np.where(inherited, 1, PALE))
        fills = np.where(scene.region & (scene.operator != "founding"), ACCENTED, snapshot.labels)
        return Look(
            snapshot.labels, fills=fills, strength=np.where(scene.region, 0.6, np.where(inherited, 1, PALE))
        )


def _caption(scene: GenerationalScene) -> str:
    if scene.operator == "mutation" and len(scene.cycle):
        verdict = {None: "", True: ": kept", False: ": dropped"}[scene.accepted]
        return f"cycle {' → '.join(map(str, scene.cycle[:8]))}{verdict}"
    return "child of the crossover" if scene.operator == "crossover" else scene.operator
