"""The memetic method: the parents' backbone on the mesh, and the population by cut and distance."""

import numpy as np

from antmesh import Snapshot
from antmesh.methods.memetic.scene import MemeticScene
from antmesh.picture.look import Look
from antmesh_app.views.chart import Chart, dots, padded
from antmesh_app.views.scenes.base import MeshScene, spread
from antmesh_app.widgets.legend import Key


class PopulationView(MeshScene):
    title = "Population"
    hint = "The backbone, above the individuals."
    keys = (
        Key("strong", "backbone", "Elements that all the parents group alike, which the offspring inherits."),
        Key("pale", "free", "Elements on which the parents differ."),
    )
    chart_keys = (
        Key("grey dot", "individual", "A partition, by its cut and its distance from the best."),
        Key("ink ring", "parent", "A parent of the last offspring."),
        Key("accent dot", "offspring", "The last offspring, after its local search."),
    )

    def build_chart(self) -> Chart:
        layers = {
            "individuals": (dots(size=8, fill_alpha=0.6, line_color=None), "muted"),
            "parents": (dots(size=14, fill_color=None, line_width=1.5), "ink"),
            "offspring": (dots(size=9), "accent"),
        }
        return Chart(layers, xlabel="distance from the best, % of vertices", ylabel="cut")

    def look(self, snapshot: Snapshot, scene: MemeticScene) -> Look:
        if scene.backbone is None:
            return Look(snapshot.labels, snapshot.clusters, strength=np.full(len(snapshot.labels), 0.2))
        return Look(snapshot.labels, strength=spread(0.2 + 0.8 * scene.backbone, snapshot))

    def plot(self, chart: Chart, snapshot: Snapshot, scene: MemeticScene) -> None:
        if not len(scene.cuts):
            chart.clear()
            return
        distances = 100 * scene.distances[scene.best]
        x, y = [], []
        if scene.offspring_cut is not None and scene.offspring_distances is not None:
            x = [0 if scene.replaced == scene.best else 100 * scene.offspring_distances[scene.best]]
            y = [scene.offspring_cut]
        chart.frame(padded([*distances, *x], 0.04), padded([*scene.cuts, *y], 0.2))
        chart.feed("individuals", x=distances, y=scene.cuts)
        chart.feed("parents", x=distances[scene.parents], y=scene.cuts[scene.parents])
        chart.feed("offspring", x=x, y=y)
