"""An order for one frame, and how a worker fills it."""

from typing import Any, NamedTuple

from antmesh import Model
from antmesh.graph.geometry import Geometry
from antmesh.picture.camera import AZIMUTH, ELEVATION, Camera
from antmesh.picture.focus import Selection, focused
from antmesh.picture.look import Look
from antmesh.picture.painter import Frame, Painter
from antmesh.picture.palette import Theme
from antmesh.picture.surface import Cutaway
from antmesh_app.views.mesh.viewpoint import window_on


class Order(NamedTuple):
    """All that a frame depends on, so that a worker reads nothing that may change."""

    model: Model
    look: Look
    selection: Selection
    halo: int
    camera: Camera
    subject: Any
    """What to frame anew, or None to keep the camera's window."""
    cutaway: Cutaway
    geometry: Geometry | None
    """That of the model that the camera was aimed at."""
    theme: Theme


class Studio:
    """Fills one order at a time, and keeps its painter for as long as the model stays."""

    def __init__(self) -> None:
        self._painter: Painter | None = None

    def paint(self, order: Order) -> Frame:
        if self._painter is None or self._painter.model is not order.model:
            self._painter = Painter(order.model)
        painter, camera, subject, cutaway = self._painter, order.camera, order.subject, order.cutaway
        if painter.geometry is not order.geometry:
            camera = camera._replace(azimuth=AZIMUTH, elevation=ELEVATION)
            subject, cutaway = "opening", Cutaway()
        look = focused(order.look, order.model.graph, order.selection, order.halo)
        if subject is not None:
            turn = camera.azimuth, camera.elevation
            window = window_on(subject, painter.geometry, painter.surface(look, cutaway), turn)
            camera = camera._replace(window=window.shaped(camera.width, camera.height))
        return painter.frame(look, camera, cutaway, order.theme)
