"""Pheromone on a grid, as an image of roads."""

import math

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints
from antmesh.compiled.jit import lean
from antmesh.picture.palette import Bytes, part_rgb

ROAD = 3
"""The width of a trail in pixels. A cell has one more on either side."""
FULL_TRAIL = 30
"""A trail this many times its initial value has the full colour, unless there are stronger ones."""


def trail_pixels(trails: NDArray[np.float32]) -> Bytes:
    """Each cell in the RGBA of the colonies whose trails cross it, the stronger the more opaque."""
    k, rows, columns = trails.shape
    cells, leaders = np.zeros((rows, columns), "<u4"), np.full((rows, columns), -1, np.int32)
    _mix(trails, part_rgb(k), math.log(max(FULL_TRAIL, trails.max())), cells, leaders)
    pixels = np.zeros((rows * (ROAD + 2), columns * (ROAD + 2)), "<u4")
    _pave(cells, leaders, pixels)
    return pixels.view(np.uint8).reshape(*pixels.shape, 4)


@lean
def _mix(
    trails: NDArray[np.float32], rgb: Bytes, full: float, cells: NDArray[np.uint32], leaders: Ints
) -> None:
    for row in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            red = green = blue = total = most = 0.0
            for colony in range(len(trails)):
                if trails[colony, row, column] > 1:
                    # Squares let the strongest colony's colour win a shared cell. A plain mix would be mud.
                    share = math.log(trails[colony, row, column]) / full
                    share *= share
                    red, green = red + share * rgb[colony, 0], green + share * rgb[colony, 1]
                    blue, total = blue + share * rgb[colony, 2], total + share
                    if share > most:
                        most, leaders[row, column] = share, colony
            if total > 0:
                colour = (
                    int(red / total + 0.5) | int(green / total + 0.5) << 8 | int(blue / total + 0.5) << 16
                )
                cells[row, column] = colour | int(255 * min(total / 1.7, 1.0) ** 0.7) << 24


@lean
def _pave(cells: NDArray[np.uint32], leaders: Ints, pixels: NDArray[np.uint32]) -> None:
    """Each cell is a square. Between those that one colony leads, the faintest colour joins them up."""
    for y in range(1, pixels.shape[0] - 1):
        below, above = (y - 1) // (ROAD + 2), (y + 1) // (ROAD + 2)
        for x in range(1, pixels.shape[1] - 1):
            left, right = (x - 1) // (ROAD + 2), (x + 1) // (ROAD + 2)
            leader = leaders[below, left]
            if (
                leader >= 0
                and leader == leaders[below, right] == leaders[above, left] == leaders[above, right]
            ):
                lower = min(cells[below, left], cells[below, right])
                pixels[y, x] = min(lower, min(cells[above, left], cells[above, right]))
