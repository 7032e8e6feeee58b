"""The multilevel method: the stack of levels, and FM's moves on the present one."""

import numpy as np

from antmesh import Snapshot
from antmesh.methods.multilevel.scene import MultilevelScene
from antmesh.picture.look import ACCENTED, Look
from antmesh_app.views.chart import Chart, boxes, words
from antmesh_app.views.scenes.base import MeshScene
from antmesh_app.widgets.legend import Key
from antmesh_app.widgets.theme import colours


class LevelsView(MeshScene):
    title = "Levels"
    hint = "FM's moves, above each level's size and cut."
    keys = (
        Key("accented", "moved", "Elements that FM has moved to another part on this level."),
        Key("strong", "tried", "Elements that FM moved in search of a better cut, and then took back."),
    )
    chart_keys = (
        Key("grey bar", "level", "A level's vertices, on a log scale; above it, the cut that FM left there."),
        Key("accent bar", "present level", "The level that is being worked on."),
    )

    def build_chart(self) -> Chart:
        layers = {
            "stack": (boxes(), "colour"),
            "level sizes": (words(text_baseline="bottom"), "ink"),
            "level cuts": (words(text_baseline="bottom"), "muted"),
        }
        chart = Chart(layers, yaxis=None)
        chart.figure.xaxis[0].ticker.desired_num_ticks = 12
        return chart

    def look(self, snapshot: Snapshot, scene: MultilevelScene) -> Look:
        fills = np.where(scene.moved, ACCENTED, snapshot.labels)
        strength = np.where(scene.moved | scene.undone | (snapshot.labels < 0), 1, 0.25)
        return Look(snapshot.labels, snapshot.clusters, fills=fills, strength=strength)

    def plot(self, chart: Chart, snapshot: Snapshot, scene: MultilevelScene) -> None:
        shade, heights = colours(self.state.dark), np.log(scene.vertex_counts + 1) + 1
        levels = np.arange(len(heights))
        colour = np.where(levels == scene.level, f"{shade.accent}90", f"{shade.muted}40")
        # From the coarsest on the left, as in the chart of the cut.
        chart.frame((len(levels) + 0.5, 0.5), (0, 1.35 * heights.max()))
        chart.feed("stack", left=levels + 0.56, right=levels + 1.44, bottom=0, top=heights, colour=colour)
        sizes = [
            f"{count:,}" if count < 1000 else f"{float(f'{count / 1000:.2g}'):g}k"
            for count in scene.vertex_counts
        ]
        chart.feed("level sizes", x=levels + 1, y=0.2, text=sizes)
        cuts = [f"{'cut ' * (len(levels) < 9)}{cut:,}" if cut >= 0 else "" for cut in scene.cuts_after]
        chart.feed("level cuts", x=levels + 1, y=heights + 0.2, text=cuts)
