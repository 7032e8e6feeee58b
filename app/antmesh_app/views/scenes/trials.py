"""The supercolony: the present trial on the mesh, and every colony's cut."""

import numpy as np

from antmesh import Snapshot
from antmesh.methods.supercolony.scene import SupercolonyScene
from antmesh.picture.look import Look
from antmesh_app.views.chart import Chart, dots, padded, words
from antmesh_app.views.scenes.base import MeshScene
from antmesh_app.widgets.legend import Key


class TrialsView(MeshScene):
    title = "Colonies"
    hint = "The present trial, above each colony's cut."
    keys = (
        Key("part", "trial", "The partition that is being tried, in the hope of bettering a colony."),
        Key("unowned", "no part yet", "A new colony has no parts until its graph is coarse."),
    )
    chart_keys = (
        Key("ink dot", "colony", "A living colony: a whole partition, by its cut."),
        Key("pale dot", "died out", "A colony that was too weak to go on."),
        Key("theme ring", "in the trial", "The colony that the trial works on, and its partner."),
    )

    def build_chart(self) -> Chart:
        layers = {
            "dead colonies": (dots(size=8, fill_alpha=0.3, line_color=None), "muted"),
            "living colonies": (dots(size=8), "ink"),
            "colonies in the trial": (dots(size=15, fill_color=None, line_width=2), "accent"),
            "trial": (words(text_align="left", text_baseline="top"), "accent"),
        }
        return Chart(layers, xlabel="colony", ylabel="cut", show_grid=True)

    def look(self, snapshot: Snapshot, scene: SupercolonyScene) -> Look:
        return Look(scene.trial_labels)

    def plot(self, chart: Chart, snapshot: Snapshot, scene: SupercolonyScene) -> None:
        cuts, alive = scene.colony_cuts, np.array(scene.colony_alive, bool)
        numbers = np.arange(len(cuts))
        chosen = np.isin(numbers, (scene.colony, scene.partner))
        low, high = padded(cuts.tolist() or [0], 0.25)
        high += 0.3 * (high - low)
        chart.frame((0.5, max(len(cuts), 4) + 0.5), (low, high))
        for name, shown in (
            ("dead colonies", ~alive),
            ("living colonies", alive),
            ("colonies in the trial", chosen),
        ):
            chart.feed(name, x=numbers[shown] + 1, y=cuts[shown])
        chart.feed("trial", x=0.55, y=high, text="" if snapshot.done else f" {scene.kind}: {scene.activity}")
