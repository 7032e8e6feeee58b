"""Id images from datashader: flat triangles and the edges of graphs. Coordinates are in pixels."""

from typing import Any

import numpy as np
from numba.extending import overload

from antmesh.arrays import Floats, Ints
from antmesh.compiled.jit import inlined, lean
from antmesh.picture.zbuffer import extent


def triangle_ids(triangles: Floats, width: int, height: int) -> Ints:
    """The triangle at the centre of each pixel, or -1. They must all run clockwise."""
    ids = np.full((height, width), -1, np.int32)
    _draw_triangles(triangles, ids)
    return ids


@lean
def _draw_triangles(triangles: Floats, ids: Ints) -> None:
    for index in range(len(triangles)):
        left, right = extent(triangles, index, 0, ids.shape[1])
        bottom, top = extent(triangles, index, 1, ids.shape[0])
        corners = _corner(triangles, index, 0), _corner(triangles, index, 1), _corner(triangles, index, 2)
        # Datashader fills a box of one pixel without looking, so that gets a neighbour.
        left, right = max(0, min(left, right - 2)), min(max(right, 2), ids.shape[1])
        _draw_triangle(corners, (left, right - 1, bottom, top - 1), (-1, -1, -1), (ids,), index)


@inlined
def _corner(triangles: Floats, index: int, corner: int) -> tuple[float, float]:
    # Unequal nudges keep the edges of a regular mesh off the pixels' centres, which would leave pinholes.
    return triangles[index, corner, 0] - 1.3e-4, triangles[index, corner, 1] - 2.9e-4


def _draw_triangle(verts: Any, bbox: Any, biases: Any, aggs: Any, val: Any) -> None:
    """Datashader's own rasterizer, for kernels only.

    As a part of ours it is cached. `Canvas.trimesh` takes 4 s to import and compile, in every process.
    """


@overload(_draw_triangle, strict=False)
def _datashaders_triangle(verts: Any, bbox: Any, biases: Any, aggs: Any, val: Any) -> Any:
    from datashader.glyphs.trimesh import _build_draw_triangle

    return _build_draw_triangle(_put)[0].py_func


@inlined
def _put(column: int, row: int, ids: Ints, index: int) -> None:
    ids[row, column] = index


def segment_ids(first: Floats, second: Floats, width: int, height: int) -> tuple[Ints, Floats]:
    """The last segment through each pixel, or -1, and how much of the pixel the segments cover.

    They are drawn at twice the resolution, which smooths them without a second kernel to compile.
    """
    import datashader
    import pandas

    if not len(first):
        return np.full((height, width), -1, np.int32), np.zeros((height, width))
    columns = {"x0": first[:, 0], "y0": first[:, 1], "x1": second[:, 0], "y1": second[:, 1]}
    table = pandas.DataFrame({**columns, "id": np.arange(len(first), dtype=np.float64)})
    canvas = datashader.Canvas(2 * width, 2 * height, (-0.5, width - 0.5), (-0.5, height - 0.5))
    last = canvas.line(table, ["x0", "x1"], ["y0", "y1"], agg=datashader.max("id"), axis=1)
    fine = np.fmax(last.values, -1).astype(np.int32)
    quarters = [fine[row::2, column::2] for row in (0, 1) for column in (0, 1)]
    cover = np.minimum(sum((quarter >= 0).view(np.uint8) for quarter in quarters) / 2, 1.0)
    return np.maximum.reduce(quarters), cover
