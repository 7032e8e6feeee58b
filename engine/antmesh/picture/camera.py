"""Where a model is seen from, and which part of it fills the picture. The projection is orthographic."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats
from antmesh.graph.geometry import Geometry

AZIMUTH, ELEVATION = 35.0, 25.0
_MARGIN = 1.08
_SMALLEST_SPAN = 1e-9


class Window(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def shaped(self, width: int, height: int) -> "Window":
        """The smallest window round this one that has a picture's aspect ratio."""
        pixel = max((self.right - self.left) / width, (self.top - self.bottom) / height)
        return self.resized(pixel * width, pixel * height)

    def resized(self, across: float, up: float) -> "Window":
        x, y = self.centre
        across, up = max(across, _SMALLEST_SPAN), max(up, _SMALLEST_SPAN)
        return Window(x - across / 2, x + across / 2, y - up / 2, y + up / 2)

    def centred_on(self, x: float, y: float) -> "Window":
        return Window(x, x, y, y).resized(self.right - self.left, self.top - self.bottom)

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def span(self) -> float:
        return max(self.right - self.left, self.top - self.bottom)


class Camera(NamedTuple):
    window: Window
    width: int
    height: int
    azimuth: float = AZIMUTH
    elevation: float = ELEVATION
    ratio: float = 1.0
    """Pixels for each pixel of the page; lines and symbols grow with it."""

    def matrix(self, flat: bool) -> Floats:
        """Maps (x, y, z, 1) to a column, a row from the bottom and a nearness, all in pixels.

        The centres of pixels lie at whole numbers.
        """
        left, right, bottom, top = self.window
        across, up = self.width / (right - left), self.height / (top - bottom)
        turned = np.array([[across], [up], [across]]) * rotation(flat, self.azimuth, self.elevation)
        return np.column_stack([turned, [-left * across - 0.5, -bottom * up - 0.5, 0]])

    def pixel_at(self, x: float, y: float) -> tuple[int, int]:
        """The column and row of a place in the window's coordinates."""
        left, right, bottom, top = self.window
        return int((x - left) / (right - left) * self.width // 1), int(
            (y - bottom) / (top - bottom) * self.height // 1
        )

    def pixels(self, points: Floats, flat: bool) -> Floats:
        matrix = self.matrix(flat)
        # Not a matrix product, which would wake the threads of BLAS for three columns.
        return np.einsum("ij,kj->ik", points, matrix[:, :3]) + matrix[:, 3]


def rotation(flat: bool, azimuth: float, elevation: float) -> Floats:
    """The directions right, up and towards the viewer. z stays upright; at 0° the viewer is at -y."""
    if flat:
        return np.eye(3)
    turn, tilt = np.radians([azimuth, elevation])
    right = np.array([np.cos(turn), np.sin(turn), 0])
    towards = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
    return np.array([right, np.cross(towards, right), towards])


def window_round(points: Floats, turn: Floats, margin: float = _MARGIN) -> Window:
    seen = np.einsum("ij,kj->ki", points, turn[:2])
    (left, bottom), (right, top) = seen.min(axis=1).tolist(), seen.max(axis=1).tolist()
    if left == right and bottom == top:
        return Window(left, right, bottom, top).resized(1, 1)
    return Window(left, right, bottom, top).resized(margin * (right - left), margin * (top - bottom))


def whole_window(geometry: Geometry, azimuth: float = AZIMUTH, elevation: float = ELEVATION) -> Window:
    return window_round(geometry.points[geometry.used], rotation(geometry.flat, azimuth, elevation))


def opening_window(geometry: Geometry, azimuth: float = AZIMUTH, elevation: float = ELEVATION) -> Window:
    """The whole model, or on a graded flat mesh, the place where most of its elements are."""
    if geometry.core is None:
        return whole_window(geometry, azimuth, elevation)
    return window_round(geometry.core, np.eye(3), margin=1.5)
