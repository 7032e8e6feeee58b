"""Id images from datashader: flat triangles and the edges of graphs. Coordinates are in pixels."""

from typing import Any

import numpy as np

from antmesh.arrays import Floats, Ints


def triangle_ids(triangles: Floats, width: int, height: int) -> Ints:
    """The triangle at the centre of each pixel, or -1. They must all run clockwise."""
    import datashader
    import pandas

    if not len(triangles):
        return np.full((height, width), -1, np.int32)
    rows = triangles.reshape(-1, 3).copy()
    rows[:, 2] = np.arange(len(triangles)).repeat(3)
    table = pandas.DataFrame(rows, columns=["x", "y", "id"], copy=False)
    # Unequal nudges keep the edges of a regular mesh off the pixels' centres, which would leave pinholes.
    canvas = _canvas(width, height, -0.5 + 1.3e-4, -0.5 + 2.9e-4, 1)
    return _ids(canvas.trimesh(table, None, mesh=table, agg=datashader.max("id"), interpolate="nearest"))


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
    canvas = _canvas(width, height, -0.5, -0.5, 2)
    fine = _ids(canvas.line(table, ["x0", "x1"], ["y0", "y1"], agg=datashader.max("id"), axis=1))
    quarters = [fine[row::2, column::2] for row in (0, 1) for column in (0, 1)]
    cover = np.minimum(sum((quarter >= 0).view(np.uint8) for quarter in quarters) / 2, 1.0)
    return np.maximum.reduce(quarters), cover


def _canvas(width: int, height: int, left: float, bottom: float, fineness: int) -> Any:
    import datashader

    ranges = (left, left + width), (bottom, bottom + height)
    return datashader.Canvas(fineness * width, fineness * height, *ranges)


def _ids(aggregate: Any) -> Ints:
    return np.fmax(aggregate.values, -1).astype(np.int32)
