"""A model as it lies on a grid that it has been mapped to, to be drawn under what lives on that grid."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints
from antmesh.graph.geometry import geometry_of
from antmesh.graph.model import Model
from antmesh.picture.camera import AZIMUTH, ELEVATION, Camera, Window, rotation
from antmesh.picture.raster import rasterize
from antmesh.picture.seams import Shades
from antmesh.picture.surface import Cutaway, expose

_PIXELS = 700
_REACH = 0.6
"""How many cells the ground extends round the lines of a graph or a frame."""


class Ground(NamedTuple):
    ids: Ints
    """The graph vertex at each pixel, or -1. Row 0 is at the bottom."""
    shade: Shades | None
    pixels_a_cell: int


def ground_of(
    model: Model, vertex_places: NDArray[Any], node_places: NDArray[Any] | None, shape: tuple[int, ...]
) -> Ground:
    """Places are in cells of a grid of this shape. A solid shows the side that the opening view does."""
    geometry, (rows, columns) = geometry_of(model), shape
    axes, size = rotation(geometry.flat, AZIMUTH, ELEVATION), max(shape)

    def laid(places: NDArray[Any], points: NDArray[Any]) -> NDArray[np.float64]:
        seen = np.column_stack([places / size, np.einsum("ij,j->i", points, axes[2])])
        return np.einsum("ij,jk->ik", seen, axes)

    places = laid(vertex_places, geometry.places)
    points = places if node_places is None else laid(node_places, geometry.points)
    geometry, pixels = replace(geometry, points=points, places=places), max(2, _PIXELS // size)
    camera = Camera(Window(0, columns / size, 0, rows / size), columns * pixels, rows * pixels)
    raster = rasterize(geometry, model.graph, expose(geometry, Cutaway(), None, None), camera)
    if geometry.kind in ("shell", "solid"):
        return Ground(raster.ids, raster.shade, pixels)
    from scipy.ndimage import distance_transform_edt

    gaps, nearest = distance_transform_edt(raster.ids < 0, return_indices=True)
    return Ground(np.where(gaps < _REACH * pixels, raster.ids[tuple(nearest)], np.int32(-1)), None, pixels)
