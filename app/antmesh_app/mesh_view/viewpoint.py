"""How a model is looked at. Views that share a viewpoint move together."""

from typing import Any

import numpy as np
import param

from antmesh.picture.camera import (
    AZIMUTH,
    ELEVATION,
    Window,
    opening_window,
    rotation,
    whole_window,
    window_round,
)
from antmesh.picture.geometry import Geometry
from antmesh.picture.surface import Cutaway, Surface

DEGREES_A_PIXEL = 0.45


class Viewpoint(param.Parameterized):
    subject: Any = param.Parameter(
        "opening", doc='What must be in view: "opening", "whole", a `Window` or an array of vertices.'
    )
    turn: Any = param.Parameter((AZIMUTH, ELEVATION), doc="Azimuth and elevation, in degrees.")
    cutaway: Any = param.Parameter(Cutaway())
    geometry: Any = param.Parameter(None, doc="That of the model on show.")

    def reset(self) -> None:
        self.param.update(subject="opening", turn=(AZIMUTH, ELEVATION))

    def adopt(self, geometry: Geometry) -> None:
        """Start afresh if this is another model."""
        if geometry is not self.geometry:
            self.param.update(
                geometry=geometry, cutaway=Cutaway(), subject="opening", turn=(AZIMUTH, ELEVATION)
            )

    def drag(self, right: float, down: float) -> None:
        azimuth, elevation = self.turn
        tilt = min(max(elevation + DEGREES_A_PIXEL * down, -90), 90)
        self.turn = (azimuth - DEGREES_A_PIXEL * right) % 360, tilt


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
