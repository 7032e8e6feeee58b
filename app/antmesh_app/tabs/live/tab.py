"""The Live tab's layout, and what it draws at each tick."""

import time
from typing import Any

import panel as pn
from panel.viewable import Viewable

from antmesh import Snapshot
from antmesh.picture.look import Look
from antmesh_app.session import pace
from antmesh_app.session.state import TabState
from antmesh_app.tabs.base import Tab
from antmesh_app.tabs.lessons.banner import LessonBanner
from antmesh_app.tabs.live.charts import CutChart, SizeChart
from antmesh_app.views.mesh import MeshView
from antmesh_app.views.scenes import scene_class
from antmesh_app.views.scenes.base import SceneView
from antmesh_app.widgets import Card, Readout, Scrubber, flex
from antmesh_app.widgets.legend import Key, heading_html, legend_html, text_pane

CHART_PERIOD = 0.25
FIGURE_PERIOD = 0.12
"""Seconds between updates while the run plays: numbers that change faster cannot be read."""
TERRITORY_KEYS = (
    Key("part", "parts", "Each part has its colony's colour."),
    Key("cut", "cut", "Where two parts meet."),
    Key("cluster", "cluster", "On a coarse level, elements that move as one."),
    Key("unowned", "nobody's", "Elements that no colony has gathered yet."),
)


class LiveTab(Tab):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self.territory = MeshView(name="territory", dark=state.dark)
        self.cuts, self.sizes = CutChart(), SizeChart()
        self.readout = Readout(sizing_mode="stretch_width")
        self.scrubber = Scrubber(lambda _, fraction: state.seek(float(fraction)), sizing_mode="stretch_width")
        overlay = {"position": "absolute", "inset": "0", "z-index": "2", "pointer-events": "none"}
        self.card = Card(
            lambda *_: self.scene.unfollow(),
            styles=overlay,
            css_classes=["overlay"],
            sizing_mode="stretch_both",
        )
        self._scene_box = flex.column(flex="1 1 0")
        self._drawn: dict[str, tuple[Any, ...]] = {}
        self._drawn_at: dict[str, float] = {}
        self.scene: SceneView = self._new_scene()
        self._restyle()
        state.param.watch(lambda *_: self._restyle(), ["dark", "presenting"])

    def __panel__(self) -> Viewable:
        territory = flex.column(
            text_pane(heading_html("Territory", "Click a part to isolate it."), 1.3),
            self.territory,
            text_pane(legend_html(TERRITORY_KEYS), 1.3),
            flex="1 1 0",
        )
        cuts = flex.column(text_pane(heading_html("Cut", CutChart.KEYS), 1.2), self.cuts.pane, flex="7 1 0")
        sizes = flex.column(
            text_pane(heading_html("Part sizes", SizeChart.KEYS), 1.2),
            self.sizes.pane,
            self.card,
            flex="3 1 0",
            position="relative",
        )
        return pn.Column(
            LessonBanner(self.state),
            flex.row(self._scene_box, territory, flex="5 1 0", gap="20px"),
            self.readout,
            flex.row(cuts, sizes, flex="1 1 70px", gap="20px"),
            self.scrubber,
            sizing_mode="stretch_both",
            styles={
                "gap": "8px",
                "padding": "10px 16px 4px",
                "min-height": "0",
                "font-size": "var(--text, 13px)",
            },
        )

    @property
    def ready(self) -> bool:
        return self.territory.ready and self.scene.ready

    def tick(self) -> None:
        state, snapshot = self.state, self.state.snapshot
        if state.model is None:
            return
        if type(self.scene) is not scene_class(state.settings.method):
            self.scene.retire()
            self.scene = self._new_scene()
        graph = state.lesson is not None and state.lesson.shows_graph
        if self._due("territory", 0, state.model, snapshot, graph):
            labels, clusters = (None, None) if snapshot is None else (snapshot.labels, snapshot.clusters)
            self.territory.show(state.model, Look(labels, clusters, graph=graph))
        if self.scene.ready and (
            self._due("scene", 0, state.model, snapshot, self.scene) or self.scene.stale
        ):
            self.scene.stale = False
            self.scene.draw(snapshot)
            self._drawn.pop("figures", None)
        if self._due("figures", FIGURE_PERIOD, snapshot, state.values):
            self._show_figures(snapshot)
        if self._due("charts", CHART_PERIOD, snapshot, state.reference):
            self._draw_charts(snapshot)

    def _due(self, name: str, period: float, *inputs: Any) -> bool:
        """Whether a part of the tab should be drawn now; if so, it is noted as drawn from these inputs."""
        now, drawn = time.monotonic(), self._drawn.get(name)
        if drawn is not None and all(old is new for old, new in zip(drawn, inputs, strict=True)):
            return False
        if self.state.playing and now - self._drawn_at.get(name, 0) < period:
            return False
        self._drawn[name], self._drawn_at[name] = inputs, now
        return True

    def _show_figures(self, snapshot: Snapshot | None) -> None:
        state, playback = self.state, self.state.playback
        self.card.content = self.scene.card(snapshot)
        if snapshot is None or playback is None:
            self.readout.content = {"phase": "preparing", "message": "The run is being set up."}
            self.scrubber.content = {}
            return
        self.readout.content = _figures(snapshot, state)
        self.scrubber.content = {
            "position": snapshot.ticks / playback.length,
            "reached": playback.driver.latest.ticks / playback.length,
            "text": f"{'replay: ' * playback.in_past}{snapshot.ticks:,} {pace.plural(state.run.tick_name)}",
        }

    def _draw_charts(self, snapshot: Snapshot | None) -> None:
        state, playback = self.state, self.state.playback
        if snapshot is None or playback is None or state.problem is None:
            self.cuts.clear()
            self.sizes.clear()
            return
        cursor = snapshot.ticks if playback.in_past else None
        self.cuts.draw(
            playback.driver.history.points, state.run.changes, playback.length, state.reference, cursor
        )
        self.sizes.draw(snapshot, state.problem)

    def _new_scene(self) -> SceneView:
        scene = scene_class(self.state.settings.method)(self.state, self.territory.viewpoint)
        scene.restyle()
        heading, legend = heading_html(scene.title, scene.hint), legend_html(scene.keys)
        self._scene_box[:] = [
            text_pane(heading, 1.3),
            scene,
            text_pane(legend, styles={"min-height": "1.75em"}),
        ]
        return scene

    def _restyle(self) -> None:
        self.territory.dark = self.state.dark
        self.scene.restyle()
        for chart in (self.cuts, self.sizes):
            chart.restyle(self.state.dark, self.state.presenting)


def _figures(snapshot: Snapshot, state: TabState) -> dict[str, Any]:
    figures: dict[str, Any] = {"phase": snapshot.phase, "message": snapshot.message}
    if snapshot.phase == "ready":
        given = state.settings.initial is not None
        figures["message"] = (
            "Press Play to improve this partition." if given else "Press Play to split the mesh."
        )
    else:
        figures["level"] = f"{snapshot.level + 1} of {snapshot.levels}"
    if snapshot.part_weights.any():
        over = snapshot.imbalance > state.settings.imbalance + 1e-9
        figures |= {"cut": f"{snapshot.cut:,}", "imbalance": f"{snapshot.imbalance:.1%}", "over": over}
    return figures
