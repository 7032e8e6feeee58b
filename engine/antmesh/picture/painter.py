"""Frames of one model, each made with as much of the last one's work as still holds."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from antmesh.graph.geometry import geometry_of
from antmesh.graph.model import Model
from antmesh.picture.camera import Camera
from antmesh.picture.look import Look
from antmesh.picture.overlay import draw_overlay, overlay_palette
from antmesh.picture.paint import paint
from antmesh.picture.palette import Bytes, Theme
from antmesh.picture.raster import Raster, rasterize
from antmesh.picture.surface import Cutaway, Surface, expose
from antmesh.picture.swatches import Swatches

Value = TypeVar("Value")


class Frame(NamedTuple):
    """Two indexed images, with row 0 at the bottom."""

    image: NDArray[Any]
    swatches: Swatches
    overlay: Bytes
    """The same array from frame to frame, for as long as it does not change."""
    raster: Raster

    def rgb(self) -> Bytes:
        """Both layers as one image, with row 0 at the top."""
        under = self.swatches.rgb.astype(np.uint16).take(self.image[::-1], axis=0)
        over = overlay_palette(self.swatches.theme).astype(np.uint16).take(self.overlay[::-1], axis=0)
        return ((under * (255 - over[..., 3:]) + over[..., :3] * over[..., 3:] + 127) // 255).astype(np.uint8)


class _Latest(Generic[Value]):
    """Keeps a function's last value for as long as its arguments stay the same."""

    def __init__(self, function: Callable[..., Value]) -> None:
        self._function = function
        self._last: tuple[tuple[object, ...], Value] | None = None

    def __call__(self, *arguments: object) -> Value:
        if self._last is None or not all(map(_same, arguments, self._last[0])):
            self._last = arguments, self._function(*arguments)
        return self._last[1]


def _same(first: object, second: object) -> bool:
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first is second or np.array_equal(first, second)
    return first is second or (isinstance(first, Camera | Cutaway) and first == second)


class Painter:
    """For one thread at a time. Arrays that it is given must not change afterwards."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.geometry = geometry_of(model)
        self._expose: _Latest[Surface] = _Latest(expose)
        self._rasterize: _Latest[Raster] = _Latest(rasterize)
        self._draw_overlay: _Latest[Bytes] = _Latest(draw_overlay)

    def surface(self, look: Look, cutaway: Cutaway) -> Surface:
        front = None if self.geometry.flat else look.front
        return self._expose(self.geometry, cutaway, look.labels if cutaway.explode else None, front)

    def frame(self, look: Look, camera: Camera, cutaway: Cutaway, theme: Theme) -> Frame:
        graph = self.model.graph
        raster = self._rasterize(self.geometry, graph, self.surface(look, cutaway), camera)
        overlay = self._draw_overlay(raster, look.clusters, look.edges, graph if look.graph else None)
        return Frame(*paint(raster, graph, look, theme), overlay, raster)
