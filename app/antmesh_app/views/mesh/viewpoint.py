"""How a model is looked at. Views that share a viewpoint move together."""

from collections.abc import Callable
from typing import Any
from weakref import WeakMethod

import numpy as np
import param

from antmesh.arrays import Floats
from antmesh.graph.geometry import Geometry
from antmesh.picture.camera import (
    AZIMUTH,
    ELEVATION,
    Window,
    opening_window,
    rotation,
    whole_window,
    window_round,
)
from antmesh.picture.raster import Raster
from antmesh.picture.surface import Cutaway, Surface

DEGREES_A_PIXEL = 0.45


class Viewpoint(param.Parameterized):
    subject: Any = param.Parameter(
        "opening", doc='What must be in view: "opening", "whole", a `Window` or an array of vertices.'
    )
    turn: Any = param.Parameter((AZIMUTH, ELEVATION), doc="Azimuth and elevation, in degrees.")
    cutaway: Any = param.Parameter(Cutaway())
    brush = param.Boolean(doc="Whether a plain drag works on the mesh, rather than moving the view.")
    geometry: Any = param.Parameter(None, doc="That of the model on show.")

    _pivot: tuple[Window, Floats] | None = None
    """The window that the last turn left, and the point that it turned about."""

    def tell(self, method: Callable[..., None]) -> None:
        """Call a view's method at every change, without keeping the view alive."""
        reference = WeakMethod(method)

        def relay(*events: param.parameterized.Event) -> None:
            if (alive := reference()) is not None:
                alive(*events)

        self.param.watch(relay, ["subject", "turn", "cutaway", "brush"], onlychanged=False)

    def reset(self) -> None:
        self.param.update(subject="opening", turn=(AZIMUTH, ELEVATION))

    def adopt(self, geometry: Geometry) -> None:
        """Start afresh if this is another model."""
        if geometry is not self.geometry:
            self.param.update(
                geometry=geometry, cutaway=Cutaway(), subject="opening", turn=(AZIMUTH, ELEVATION)
            )

    def drag(self, right: float, down: float, seen: Raster) -> None:
        """Turn about the model's centre or, once zoomed in, about what is in the middle of the picture."""
        azimuth, elevation = self.turn
        tilt = min(max(elevation + DEGREES_A_PIXEL * down, -90), 90)
        turn = (azimuth - DEGREES_A_PIXEL * right) % 360, tilt
        if isinstance(self.subject, str):
            self.turn = turn
            return
        if self._pivot is None or self._pivot[0] is not self.subject:
            self._pivot = seen.camera.window, _middle_of(seen)
        window, pivot = self._pivot
        self._pivot = window.centred_on(*(rotation(False, *turn) @ pivot)[:2].tolist()), pivot
        self.param.update(turn=turn, subject=self._pivot[0])


def _middle_of(seen: Raster) -> Floats:
    camera = seen.camera
    axes = rotation(False, camera.azimuth, camera.elevation)
    vertex = seen.vertex_at(camera.width // 2, camera.height // 2, min(camera.width, camera.height) // 3)
    nearness = axes[2] @ seen.surface.moved(seen.geometry.places, np.array([vertex]))[0] if vertex >= 0 else 0
    return np.array([*camera.window.centre, nearness]) @ axes


def window_on(subject: Any, geometry: Geometry, surface: Surface, turn: tuple[float, float]) -> Window:
    if isinstance(subject, Window):
        return subject
    if isinstance(subject, str) and subject == "whole":
        return whole_window(geometry, *turn)
    if isinstance(subject, str) or not len(subject):
        return opening_window(geometry, *turn)
    # A short interface still needs a few elements' width of its surroundings.
    margin = 1.15 + 5 / np.sqrt(len(subject))
    window = window_round(surface.moved(geometry.places, subject), rotation(geometry.flat, *turn), margin)
    whole = whole_window(geometry, *turn)
    return window if window.span < whole.span else whole
