"""The Live tab's layout, and what it draws at each tick."""

from collections.abc import Sequence
from typing import Any

import panel as pn
from panel.viewable import Viewable

from antmesh_app.session import pace
from antmesh_app.session.peers import Peer, peer_runs
from antmesh_app.session.state import TabState
from antmesh_app.tabs.base import Tab
from antmesh_app.tabs.lessons.banner import LessonBanner
from antmesh_app.tabs.live.bars import BranchBar, SandboxBar
from antmesh_app.tabs.live.charts import CutChart, ImbalanceChart, LiveChart, MovedChart, Past, SizeChart
from antmesh_app.tabs.live.figures import figures
from antmesh_app.tabs.live.pictures import Pictures
from antmesh_app.tabs.live.redrawing import Redrawing
from antmesh_app.views.mesh import Viewpoint
from antmesh_app.widgets import Card, Readout, Scrubber, flex

CHART_PERIOD = 0.25
FIGURE_PERIOD = 0.12
"""Seconds between updates while the run plays: numbers that change faster cannot be read."""


class LiveTab(Tab):
    """The original's pictures and the sandbox's charts are built when they are first needed."""

    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self._viewpoint, self._redrawing = Viewpoint(), Redrawing(state)
        self._sandbox_bar, self._branch_bar = SandboxBar(state), BranchBar(state)
        self._pictures = self._new_pictures("")
        self._originals: Pictures | None = None
        self._original_boxes = [flex.column(flex="1 1 0") for _ in range(2)]
        self._cuts, self._sizes = CutChart(), SizeChart()
        self._strips: list[LiveChart] = []
        self._strip_row = flex.row(flex="8 1 0", gap="20px")
        self._readout = Readout(sizing_mode="stretch_width")
        self._scrubber = Scrubber(
            lambda _, fraction: state.seek(float(fraction)), sizing_mode="stretch_width"
        )
        overlay = {"position": "absolute", "inset": "0 0 0 70%", "z-index": "2", "pointer-events": "none"}
        self._card = Card(
            lambda *_: self._pictures.scene.unfollow(),
            styles=overlay | {"width": "30%"},
            css_classes=["overlay"],
            sizing_mode="stretch_height",
        )
        self._arranged: object = None
        self._restyle()
        self._arrange()
        state.param.watch(lambda *_: self._restyle(), ["dark", "presenting"])

    def __panel__(self) -> Viewable:
        original_scene, original_territory = self._original_boxes
        pictures = original_scene, self._pictures.scene_box, original_territory, self._pictures.territory_box
        charts = self._cuts.box, self._sizes.box, self._strip_row, self._card
        return pn.Column(
            LessonBanner(self.state),
            self._sandbox_bar.pane,
            self._branch_bar.pane,
            flex.row(*pictures, flex="5 1 0", gap="20px"),
            self._readout,
            flex.row(*charts, flex="1 1 70px", gap="20px", position="relative"),
            self._scrubber,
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
        return self._pictures.ready and (self._originals is None or self._originals.ready)

    @property
    def pictured(self) -> bool:
        return "frame" in self._pictures.territory.source.data

    def tick(self) -> None:
        state, snapshot, due = self.state, self.state.snapshot, self._redrawing.due
        if state.model is None:
            return
        self._arrange()
        differences = state.original is not None and self._branch_bar.view == "differences"
        if self._originals is not None and state.original is not None:
            self._originals.draw(state.original, snapshot if differences else None)
        scene_drawn = self._pictures.draw(snapshot, state.original if differences else None)
        peers = peer_runs(state)
        inputs: tuple[Any, ...] = snapshot, state.original, state.values, peers, self._branch_bar.view
        if due("figures", FIGURE_PERIOD, *inputs) or (scene_drawn and not state.playing):
            self._show_figures(peers)
        if not self.pictured:
            return
        inputs = (
            snapshot,
            state.original,
            state.reference,
            peers,
            state.fresh and state.fresh.comparisons,
        )
        # One chart a tick, so that no frame waits for all of them.
        for chart in (self._cuts, *(self._strips if state.settings.sandbox else [self._sizes])):
            if due(chart.TITLE, CHART_PERIOD, *inputs):
                chart.draw(self._past(peers))
                break

    def _arrange(self) -> None:
        sandbox, branched = self.state.settings.sandbox, self.state.original is not None
        self._sandbox_bar.draw()
        if self._viewpoint.brush != self._sandbox_bar.brushing:
            self._viewpoint.brush = self._sandbox_bar.brushing
        if self._arranged == (arranged := (sandbox, branched, self._branch_bar.view)):
            return
        self._arranged = arranged
        if sandbox and not self._strips:
            self._strips = [ImbalanceChart(), MovedChart()]
            self._restyle()
            self._strip_row[:] = [chart.box for chart in self._strips]
        self._sizes.box.visible, self._strip_row.visible = not sandbox, sandbox
        if branched and self._originals is None:
            self._originals = self._new_pictures("original-")
            # Only the twin's ants can be followed.
            self._originals.scene_box.styles = self._originals.scene_box.styles | {"pointer-events": "none"}
            self._original_boxes[0][:] = [self._originals.scene_box]
            self._original_boxes[1][:] = [self._originals.territory_box]
        workings = self._branch_bar.view == "workings"
        shown = branched and workings, branched and not workings
        self._pictures.arrange(*(shown if branched else (True, True)), headings=not branched)
        self._original_boxes[0].visible, self._original_boxes[1].visible = shown
        if self._originals is not None:
            self._originals.arrange(*shown, headings=False)

    def _new_pictures(self, prefix: str) -> Pictures:
        pictures = Pictures(self.state, self._viewpoint, prefix)
        pictures.territory.param.watch(lambda event: self._sandbox_bar.use_tool(event.new), "brushed")
        return pictures

    def _show_figures(self, peers: Sequence[Peer]) -> None:
        state, snapshot, playback = self.state, self.state.snapshot, self.state.playback
        self._card.content = self._pictures.scene.card(snapshot)
        self._readout.content = figures(state, [peer.cut for peer in peers])
        self._branch_bar.draw(self._pictures.scene.title)
        if snapshot is None or playback is None:
            self._scrubber.content = {}
            return
        (first, last), ticks = playback.extent, playback.shown.ticks
        self._scrubber.content = {
            "position": (ticks - first) / (last - first),
            "reached": (playback.driver.moment.ticks - first) / (last - first),
            "text": f"{'replay: ' * playback.in_past}{ticks:,} {pace.plural(state.run.tick_name)}",
        }

    def _past(self, peers: Sequence[Peer]) -> Past | None:
        state, playback = self.state, self.state.playback
        if state.snapshot is None or playback is None:
            return None
        driver = playback.driver
        return Past(
            snapshot=state.snapshot,
            extent=playback.extent,
            points=driver.history.points,
            original=driver.original.history.points if driver.original else [],
            changes=driver.run.changes,
            cursor=state.snapshot.ticks if playback.in_past else None,
            reference=state.reference,
            comparisons=state.fresh.comparisons if state.fresh else [],
            peers=peers,
            allowed_imbalance=state.settings.imbalance,
            load_limits=driver.run.problem.load_limits,
        )

    def _restyle(self) -> None:
        for pictures in filter(None, (self._pictures, self._originals)):
            pictures.restyle()
        for chart in (self._cuts, self._sizes, *self._strips):
            chart.restyle(self.state.dark, self.state.presenting)
