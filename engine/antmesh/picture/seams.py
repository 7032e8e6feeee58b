"""Smooth lines along the seams of an id image.

For each pair of neighbouring pixels we keep where, between their centres, one triangle gives way to
the next. A dot at each such crossing draws the true line, at a cost that does not grow with the mesh.
"""

import math

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Bools, Floats, Ints
from antmesh.compiled.jit import inlined, kernel, lean
from antmesh.picture.zbuffer import pixel_range, side_of

Shades = NDArray[np.float32]


@inlined
def _leaves(triangles: Floats, index: int, x: int, y: int, to_x: int, to_y: int) -> float:
    """How far along the way to another pixel a triangle ends: above 1 if it reaches that one, and
    0 if the way misses it."""
    enters, leaves = 0.0, 2.0
    for corner in range(3):
        here, there = side_of(triangles, index, corner, x, y), side_of(triangles, index, corner, to_x, to_y)
        if there <= 0:
            leaves = min(leaves, here / (here - there) if here > 0 else 0.0)
        elif here < 0:
            enters = max(enters, here / (here - there))
    return leaves if enters <= leaves else 0.0


@inlined
def _exit(triangles: Floats, ids: Ints, x: int, y: int, to_x: int, to_y: int) -> float:
    if ids[y, x] < 0:
        return 2.0
    share = _leaves(triangles, ids[y, x], x, y, to_x, to_y)
    if ids[to_y, to_x] < 0:
        # Near a corner of the rim, the last triangle on the way is that of a pixel beside this one.
        for turn in (-1, 1):
            column, row = x + turn * (to_y - y), y + turn * (to_x - x)
            if 0 <= column < ids.shape[1] and 0 <= row < ids.shape[0] and ids[row, column] >= 0:
                share = max(share, _leaves(triangles, ids[row, column], x, y, to_x, to_y))
    return share


@lean
def find_silhouette(ids: Ints, nearness: Floats, slopes: Floats, step: float, seams: Bools) -> None:
    """Mark where the nearness jumps by `step` more than the slopes of the two triangles explain."""
    for up in range(2):
        for y in range(ids.shape[0] - up):
            for x in range(ids.shape[1] - 1 + up):
                here, there = ids[y, x], ids[y + up, x + 1 - up]
                if here != there:
                    jump = abs(nearness[y, x] - nearness[y + up, x + 1 - up])
                    seams[up, y, x] = jump > step + slopes[here] + slopes[there]


@kernel
def find_crossings(triangles: Floats, ids: Ints) -> Shades:
    """[0] towards the pixel on the right and [1] towards the one above, from 0 to 1."""
    height, width = ids.shape
    crossings = np.full((2, height, width), 0.5, np.float32)
    for up in range(2):
        for y in range(height - up):
            for x in range(width - 1 + up):
                to_x, to_y = x + 1 - up, y + up
                if ids[y, x] != ids[to_y, to_x]:
                    ahead = _exit(triangles, ids, x, y, to_x, to_y)
                    back = 1 - _exit(triangles, ids, to_x, to_y, x, y)
                    if ahead <= 1 or back >= 0:
                        crossings[up, y, x] = back if ahead > 1 else ahead if back < 0 else (ahead + back) / 2
    return crossings


@inlined
def _dot(ink: Shades, x: float, y: float, radius: float, weight: float) -> None:
    reach = radius + 0.5
    bottom, top = pixel_range(y - reach, y + reach, ink.shape[0])
    left, right = pixel_range(x - reach, x + reach, ink.shape[1])
    for row in range(bottom, top):
        for column in range(left, right):
            cover = min(reach - math.sqrt((column - x) ** 2 + (row - y) ** 2), 1.0)
            ink[row, column] = max(ink[row, column], weight * cover)


@lean
def draw_seams(
    seams: NDArray[np.bool_], crossings: Shades, radius: float, weight: float, ink: Shades
) -> None:
    """Ink the crossings that `seams` marks, in a line of this radius."""
    for up in range(2):
        for y in range(ink.shape[0]):
            for x in range(ink.shape[1]):
                if seams[up, y, x]:
                    share = crossings[up, y, x]
                    _dot(ink, x + share * (1 - up), y + share * up, radius, weight)


@lean
def draw_hairlines(groups: Ints, crossings: Shades, weights: Shades, ink: Shades) -> None:
    """Ink a line one pixel wide between groups, as strongly as the weaker side's weight allows."""
    height, width = groups.shape
    for up in range(2):
        for y in range(height - up):
            for x in range(width - 1 + up):
                to_x, to_y = x + 1 - up, y + up
                if groups[y, x] != groups[to_y, to_x]:
                    weight, share = min(weights[y, x], weights[to_y, to_x]), crossings[up, y, x]
                    ink[y, x] = max(ink[y, x], weight * (1 - share))
                    ink[to_y, to_x] = max(ink[to_y, to_x], weight * share)


def neighbours(image: NDArray[np.generic]) -> tuple[tuple[tuple[int | slice, ...], NDArray, NDArray], ...]:
    """For each direction: its place in an array of seams, the pixels, and their neighbours."""
    return (np.s_[0, :, :-1], image[:, :-1], image[:, 1:]), (np.s_[1, :-1], image[:-1], image[1:])


def differing(image: NDArray[np.generic]) -> NDArray[np.bool_]:
    seams = np.zeros((2, *image.shape), np.bool_)
    for place, here, there in neighbours(image):
        np.not_equal(here, there, out=seams[place])
    return seams
