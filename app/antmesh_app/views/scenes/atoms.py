"""Fusion-Fission: parts split and merged on the mesh, and the best cut for each number of parts."""

import numpy as np

from antmesh import Snapshot
from antmesh.methods.fusion_fission.scene import FusionFissionScene
from antmesh.picture.look import Look
from antmesh_app.views.chart import Chart, boxes, dots, words
from antmesh_app.views.scenes.base import MeshScene
from antmesh_app.widgets.legend import Key
from antmesh_app.widgets.theme import colours


class AtomsView(MeshScene):
    title = "Fission and fusion"
    hint = "Fragments, above the best cuts."
    keys = (
        Key("fade", "fragments", "The pieces that each part was split into, in shades of its old colour."),
        Key("cut", "new parts", "The parts that the fragments were fused into."),
    )
    chart_keys = (
        Key("grey bar", "best cut", "The lowest cut found with each number of parts."),
        Key("accent bar", "asked for", "The number of parts that the result will have."),
        Key("ink dot", "now", "The number of parts that this iteration makes."),
    )

    def build_chart(self) -> Chart:
        layers = {
            "best cuts": (boxes(), "colour"),
            "best cut figures": (words(text_baseline="bottom"), "muted"),
            "parts now": (dots(size=8), "ink"),
        }
        chart = Chart(layers, xlabel="parts", yaxis=None)
        chart.figure.xaxis[0].ticker.desired_num_ticks = 10
        return chart

    def look(self, snapshot: Snapshot, scene: FusionFissionScene) -> Look:
        shades = 0.35 + 0.65 * (0.382 * np.arange(scene.nucleons.max() + 1) % 1)
        return Look(snapshot.labels, scene.nucleons, fills=scene.before, strength=shades[scene.nucleons])

    def plot(self, chart: Chart, snapshot: Snapshot, scene: FusionFissionScene) -> None:
        shade, counts, cuts = colours(self.state.dark), scene.counts, scene.best_cuts
        reach = max(3, np.abs(np.append(counts, scene.parts_after) - scene.k).max()) + 0.6
        top = max(1, cuts.max(initial=0))
        chart.frame((max(0.4, scene.k - reach), scene.k + reach), (0, 1.35 * top))
        colour = np.where(counts == scene.k, f"{shade.accent}90", f"{shade.muted}40")
        chart.feed("best cuts", left=counts - 0.44, right=counts + 0.44, bottom=0, top=cuts, colour=colour)
        named = (counts - scene.k) % (1 + int(reach) // 8) == 0
        chart.feed("best cut figures", x=counts[named], y=cuts[named], text=cuts[named].astype(str))
        chart.feed("parts now", x=scene.parts_after, y=0.15 * top)
