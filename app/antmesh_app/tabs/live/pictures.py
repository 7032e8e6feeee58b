"""One run's two pictures: the method's own view, and the territory."""

from dataclasses import replace
from typing import Any

import numpy as np

from antmesh import Snapshot
from antmesh_app.session.state import TabState
from antmesh_app.tabs.live.redrawing import Redrawing
from antmesh_app.views.mesh import MeshView, Viewpoint
from antmesh_app.views.scenes import scene_class
from antmesh_app.views.scenes.base import SceneView
from antmesh_app.views.territory import Constraints, constraints_of, differing, territory_keys, territory_look
from antmesh_app.widgets import flex
from antmesh_app.widgets.legend import heading_html, legend_html, text_pane


class Pictures:
    """`prefix` goes before the names of the data sources, where there is a second pair."""

    def __init__(self, state: TabState, viewpoint: Viewpoint, prefix: str = "") -> None:
        self._state, self._prefix, self._redrawing = state, prefix, Redrawing(state)
        self.territory = MeshView(name=f"{prefix}territory", dark=state.dark, viewpoint=viewpoint)
        self._scene_heading, self._territory_heading = text_pane(lines=1.3), text_pane(lines=1.3)
        self._constraints = Constraints()
        self._legend = text_pane(lines=1.3)
        self.scene_box = flex.column(flex="1 1 0")
        self.territory_box = flex.column(self._territory_heading, self.territory, self._legend, flex="1 1 0")
        self.scene = self._new_scene()

    @property
    def ready(self) -> bool:
        shown = (self.territory_box, self.territory), (self.scene_box, self.scene)
        return all(view.ready for box, view in shown if box.visible)

    def arrange(self, scene: bool, territory: bool, headings: bool) -> None:
        self.scene_box.visible, self.territory_box.visible = scene, territory
        self._scene_heading.visible = self._territory_heading.visible = headings

    def draw(self, snapshot: Snapshot | None, against: Snapshot | None = None) -> bool:
        """With `against`, the elements that differ from it stand out. True if the scene was drawn."""
        state, due = self._state, self._redrawing.due
        if type(self.scene) is not scene_class(state.settings.method):
            self.scene.retire()
            self.scene = self._new_scene()
        graph = state.lesson is not None and state.lesson.shows_graph
        if due("constraints", 0, state.model, state.problem):
            self._constraints = constraints_of(state.model, state.settings)
        inputs = self._constraints, snapshot, against, graph, state.brush
        if self.territory_box.visible and due("territory", 0, *inputs):
            look = territory_look(snapshot, graph)
            look = replace(look, marks=self._constraints.marks + look.marks)
            if snapshot is not None and against is not None:
                look = replace(look, strength=np.where(differing(snapshot, against), 1, 0.12), clusters=None)
            self.territory.show(state.model, look)
            self._describe_territory(against is not None)
        if not (self.scene_box.visible and self.scene.ready):
            return False
        if drawn := due("scene", 0, state.model, snapshot, self.scene) or self.scene.stale:
            self.scene.stale = False
            self.scene.draw(snapshot)
            self._scene_heading.object = heading_html(self.scene.title, self.scene.hint)
        return drawn

    def restyle(self) -> None:
        self.territory.dark = self._state.dark
        self.scene.restyle()

    def _describe_territory(self, differences: bool) -> None:
        sandbox = self._state.settings.sandbox
        hint = "Parts shrink and grow to share the load." if sandbox else "Click a part to isolate it."
        hint = "Drag the brush over the mesh." if self._state.brush else hint
        self._territory_heading.object = heading_html("Territory", hint)
        self._legend.object = legend_html(territory_keys(sandbox, differences) + self._constraints.keys)

    def _new_scene(self) -> SceneView:
        scene = scene_class(self._state.settings.method)(self._state, self.territory.viewpoint)
        scene.restyle()
        named: Any = (model for model in scene.figure.references() if model.name)
        for model in named:
            model.name = self._prefix + model.name
        self._scene_heading.object = heading_html(scene.title, scene.hint)
        legend = text_pane(legend_html(scene.keys + scene.chart_keys), styles={"min-height": "1.75em"})
        self.scene_box[:] = [self._scene_heading, scene, legend]
        return scene
