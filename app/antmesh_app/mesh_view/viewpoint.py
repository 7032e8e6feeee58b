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
    if isinstance(subject, str) or not len(subject):
        return (whole_window if isinstance(subject, str) and subject == "whole" else opening_window)(
            geometry, *turn
        )
    places = surface.moved(geometry.places, subject)
    window = window_round(places, rotation(geometry.flat, *turn), margin=1.5)
    # A short interface still needs a few elements' width of its surroundings.
    least = window.span * 6 / np.sqrt(len(subject)) if len(subject) < 36 else 0
    least = min(least, whole_window(geometry, *turn).span / 2)
    return window.resized(max(window.right - window.left, least), max(window.top - window.bottom, least))
