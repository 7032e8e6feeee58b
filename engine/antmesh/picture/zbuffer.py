"""Id images with a depth test, which datashader lacks. Coordinates are column, row and nearness."""

import math

import numpy as np

from antmesh.arrays import Floats, Ints
from antmesh.compiled.jit import inlined, kernel, lean

FAR = -1e30
_TIE = 1e-3
"""Of faces that coincide to within this, the first is drawn; rounding would mix them in speckles."""


@inlined
def pixel_range(low: float, high: float, size: int) -> tuple[int, int]:
    """The pixels whose centres lie from `low` to `high`, as the bounds of a range."""
    return math.ceil(min(max(low, 0.0), size)), math.floor(max(min(high, size - 1.0), -1.0)) + 1


@inlined
def side_of(triangles: Floats, index: int, corner: int, x: float, y: float) -> float:
    """Twice the area between a point and the side opposite a corner; positive inside the triangle."""
    first, second = (corner + 1) % 3, (corner + 2) % 3
    left, bottom = triangles[index, first, 0] - x, triangles[index, first, 1] - y
    return bottom * (triangles[index, second, 0] - x) - left * (triangles[index, second, 1] - y)


@inlined
def nearest_on(ends: Floats, index: int, x: float, y: float) -> tuple[float, float]:
    """How far along a segment its nearest point to (x, y) is, from 0 to 1, and the distance to it."""
    across, up = ends[index, 1, 0] - ends[index, 0, 0], ends[index, 1, 1] - ends[index, 0, 1]
    x, y = x - ends[index, 0, 0], y - ends[index, 0, 1]
    along = min(max((x * across + y * up) / (across * across + up * up + 1e-12), 0.0), 1.0)
    return along, math.sqrt((x - along * across) ** 2 + (y - along * up) ** 2)


@inlined
def rows_near(ends: Floats, index: int, reach: float, height: int) -> tuple[int, int]:
    first, second = ends[index, 0, 1], ends[index, 1, 1]
    return pixel_range(min(first, second) - reach, max(first, second) + reach, height)


@inlined
def columns_near(ends: Floats, index: int, reach: float, row: int, width: int) -> tuple[int, int]:
    """The pixels of a row that may lie within reach of a segment."""
    left, bottom = ends[index, 0, 0], ends[index, 0, 1]
    across, up = ends[index, 1, 0] - left, ends[index, 1, 1] - bottom
    low, high = 0.0, 1.0
    if abs(up) > 1e-6:
        low = min(max((row - reach - bottom) / up, 0.0), 1.0)
        high = min(max((row + reach - bottom) / up, 0.0), 1.0)
    first, second = left + low * across, left + high * across
    return pixel_range(min(first, second) - reach, max(first, second) + reach, width)


@kernel
def place_triangles(
    pixels: Floats, corners: Ints, groups: Ints, shifts: Floats, width: int, height: int
) -> tuple[Floats, Ints]:
    """The triangles that may hold a pixel's centre, wound clockwise, and their numbers."""
    triangles, kept = np.empty((len(corners), 3, 3)), np.empty(len(corners), np.int32)
    count = 0
    for piece in range(len(corners)):
        for corner in range(3):
            for axis in range(3):
                triangles[count, corner, axis] = (
                    pixels[corners[piece, corner], axis] + shifts[groups[piece], axis]
                )
        left, right = extent(triangles, count, 0, width)
        bottom, top = extent(triangles, count, 1, height)
        area = side_of(triangles, count, 0, triangles[count, 0, 0], triangles[count, 0, 1])
        if left >= right or bottom >= top or area == 0:
            continue
        if area < 0:
            for axis in range(3):
                second, third = triangles[count, 1, axis], triangles[count, 2, axis]
                triangles[count, 1, axis], triangles[count, 2, axis] = third, second
        kept[count] = piece
        count += 1
    return triangles[:count], kept[:count]


@inlined
def extent(triangles: Floats, index: int, axis: int, size: int) -> tuple[int, int]:
    first, second, third = triangles[index, 0, axis], triangles[index, 1, axis], triangles[index, 2, axis]
    return pixel_range(min(first, second, third) - 1e-3, max(first, second, third) + 1e-3, size)


@lean
def draw_triangles(triangles: Floats, ids: Ints, nearness: Floats) -> None:
    """Two triangles get exactly opposite values from a side that they share, so no gap opens."""
    height, width = ids.shape
    for index in range(len(triangles)):
        left, right = extent(triangles, index, 0, width)
        bottom, top = extent(triangles, index, 1, height)
        for row in range(bottom, top):
            for column in range(left, right):
                first = side_of(triangles, index, 0, column, row)
                second = side_of(triangles, index, 1, column, row)
                third = side_of(triangles, index, 2, column, row)
                if first >= 0 and second >= 0 and third >= 0:
                    near = first * triangles[index, 0, 2] + second * triangles[index, 1, 2]
                    near = (near + third * triangles[index, 2, 2]) / (first + second + third)
                    if near > nearness[row, column] + _TIE:
                        ids[row, column], nearness[row, column] = index, near


@lean
def draw_rods(ends: Floats, radii: Floats, ids: Ints, nearness: Floats, cover: Floats) -> None:
    """Draw segments with round ends, and how much of each pixel they cover."""
    height, width = ids.shape
    for index in range(len(ends)):
        reach = radii[index] + 0.5
        bottom, top = rows_near(ends, index, reach, height)
        for row in range(bottom, top):
            left, right = columns_near(ends, index, reach, row, width)
            for column in range(left, right):
                along, distance = nearest_on(ends, index, column, row)
                if distance < reach:
                    # The tiny term lets the closer of two rods that meet end to end have the pixel.
                    near = (
                        ends[index, 0, 2] + along * (ends[index, 1, 2] - ends[index, 0, 2]) - 1e-3 * distance
                    )
                    near += math.sqrt(reach * reach - distance * distance)
                    cover[row, column] = max(cover[row, column], min(reach - distance, 1.0))
                    if near > nearness[row, column]:
                        ids[row, column], nearness[row, column] = index, near
