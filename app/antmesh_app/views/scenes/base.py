"""What the scene views have in common."""

from typing import Any, ClassVar

import numpy as np
import panel as pn
from numpy.typing import NDArray
from panel.viewable import Viewable, Viewer
from scipy import sparse

from antmesh import Snapshot
from antmesh.arrays import Ints
from antmesh.picture.look import Look
from antmesh.report.layers import border
from antmesh_app.session.state import TabState
from antmesh_app.views.chart import Chart
from antmesh_app.views.mesh import MeshView, Viewpoint
from antmesh_app.widgets.legend import Key

SOURCE_NAME = "habitat"


class SceneView(Viewer):
    title: ClassVar[str] = "Habitat"
    hint = ""
    keys: ClassVar[tuple[Key, ...]] = ()
    chart_keys: ClassVar[tuple[Key, ...]] = ()
    figure: Any
    """The Bokeh figure of its main picture."""

    def __init__(self, state: TabState, viewpoint: Viewpoint) -> None:
        super().__init__()
        self.state = state
        self.stale = False
        """Set when it should be drawn again although the snapshot is the same."""

    @property
    def ready(self) -> bool:
        raise NotImplementedError

    def draw(self, snapshot: Snapshot | None) -> None:
        raise NotImplementedError

    def restyle(self) -> None:
        """Follow the theme and the presentation mode."""

    def card(self, snapshot: Snapshot | None) -> dict[str, Any]:
        """What to tell of the ant or animat that is being followed; empty if there is none."""
        return {}

    def unfollow(self) -> None:
        """Stop following."""

    def retire(self) -> None:
        """Another method's view takes its place."""
        self.unfollow()


class MeshScene(SceneView):
    """A scene drawn on the mesh, perhaps above a chart. As it stands, it picks out the borders."""

    title = "Borders"
    keys: ClassVar[tuple[Key, ...]] = (Key("strong", "border", "Elements that touch another part."),)

    def __init__(self, state: TabState, viewpoint: Viewpoint) -> None:
        super().__init__(state, viewpoint)
        self.view = MeshView(
            name=SOURCE_NAME, dark=state.dark, viewpoint=viewpoint, isolates=False, controls=False
        )
        self.views, self.figure = [self.view], self.view.figure
        self.seats = Seats()
        self.chart = self.build_chart()

    def __panel__(self) -> Viewable:
        if self.chart is None:
            return self.view.__panel__()
        self.chart.pane.styles = {"flex": "0 0 36%", "min-height": "0"}
        return pn.Column(self.view, self.chart.pane, sizing_mode="stretch_both", styles={"min-height": "0"})

    @property
    def ready(self) -> bool:
        return self.view.ready

    def retire(self) -> None:
        super().retire()
        for view in self.views:
            view.resize(0, 0)

    def restyle(self) -> None:
        for view in self.views:
            view.dark = self.state.dark
        if self.chart is not None:
            self.chart.restyle(self.state.dark, self.state.presenting)
            self.stale = True

    def draw(self, snapshot: Snapshot | None) -> None:
        if self.chart is not None and (snapshot is None or snapshot.scene is None):
            self.chart.clear()
        elif self.chart is not None and snapshot is not None:
            self.plot(self.chart, snapshot, snapshot.scene)
        self.view.show(self.state.model, Look() if snapshot is None else self.look_of(snapshot))

    def look_of(self, snapshot: Snapshot) -> Look:
        at_work = snapshot.scene is not None and not snapshot.done
        return self.look(snapshot, snapshot.scene) if at_work else self.plain_look(snapshot)

    def plain_look(self, snapshot: Snapshot) -> Look:
        strength = 0.3 + 0.7 * border(self.state.model.graph, snapshot.labels)
        return Look(snapshot.labels, snapshot.clusters, strength=strength)

    def look(self, snapshot: Snapshot, scene: Any) -> Look:
        return self.plain_look(snapshot)

    def build_chart(self) -> Chart | None:
        return None

    def plot(self, chart: Chart, snapshot: Snapshot, scene: Any) -> None:
        """Feed the chart."""


def spread(values: NDArray[Any], snapshot: Snapshot) -> NDArray[Any]:
    """Values of the present level's vertices, for each vertex of the original graph."""
    return values if snapshot.clusters is None else values.take(snapshot.clusters)


class Seats:
    """Where on the mesh to draw what stands on a coarse vertex: on fixed elements of its cluster."""

    def __init__(self) -> None:
        self._clusters: Ints | None = None
        self._members = sparse.csr_array((0, 0))

    def of(self, vertices: NDArray[Any], snapshot: Snapshot, seats: NDArray[Any] | int = 0) -> NDArray[Any]:
        clusters = snapshot.clusters
        if clusters is None:
            return vertices
        if clusters is not self._clusters:
            entries = np.ones(len(clusters), bool), (clusters, np.arange(len(clusters)))
            self._clusters, self._members = clusters, sparse.csr_array(entries)
        first, size = self._members.indptr[vertices], np.diff(self._members.indptr)[vertices]
        golden = (0.5 + 0.618 * np.asarray(seats)) % 1
        return self._members.indices[first + (golden * size).astype(int)]
