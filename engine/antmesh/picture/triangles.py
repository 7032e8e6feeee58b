"""Splitting the faces of a mesh, convex or not, into triangles."""

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import inlined, kernel, lean


def triangulate(points: Floats, starts: Longs, nodes: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The corners of the chosen faces' triangles, and the face of each."""
    if len(nodes) == 3 * (len(starts) - 1) and (np.diff(starts) == 3).all():  # Nothing to compile.
        return nodes.reshape(-1, 3).take(chosen, axis=0), chosen
    return _clip_ears(points, starts, nodes, chosen)


@kernel
def _clip_ears(points: Floats, starts: Longs, nodes: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    total, longest = 0, 3
    for face in chosen:
        total += max(0, starts[face + 1] - starts[face] - 2)
        longest = max(longest, starts[face + 1] - starts[face])
    corners, faces = np.empty((total, 3), np.int32), np.empty(total, np.int32)
    ring, count = np.empty(longest, np.int32), 0
    for face in chosen:
        size = starts[face + 1] - starts[face]
        for step in range(size):
            ring[step] = nodes[starts[face] + step]
        while size >= 3:
            ear = 1 if size == 3 else _find_ear(points, ring, size)
            for step in range(3):
                corners[count, step] = ring[(ear + size + step - 1) % size]
            faces[count] = face
            count, size = count + 1, size - 1
            for step in range(ear, size):
                ring[step] = ring[step + 1]
    return corners, faces


@inlined
def _turn(points: Floats, axis: int, first: int, second: int, third: int) -> float:
    """Twice the signed area of a triangle, seen along an axis."""
    x, y = (axis + 1) % 3, (axis + 2) % 3
    across, up = points[second, x] - points[first, x], points[second, y] - points[first, y]
    return across * (points[third, y] - points[first, y]) - up * (points[third, x] - points[first, x])


@lean
def _find_ear(points: Floats, ring: Ints, size: int) -> int:
    """A convex corner whose triangle holds no other corner."""
    axis, area = 0, 0.0
    for candidate in range(3):
        seen = 0.0
        for step in range(1, size - 1):
            seen += _turn(points, candidate, ring[0], ring[step], ring[step + 1])
        if abs(seen) > abs(area):
            axis, area = candidate, seen
    for ear in range(size):
        before, tip, after = ring[(ear + size - 1) % size], ring[ear], ring[(ear + 1) % size]
        clear = area * _turn(points, axis, before, tip, after) > 0
        for step in range(2, size - 1):
            other = ring[(ear + step) % size]
            clear = clear and (
                area * _turn(points, axis, before, tip, other) < 0
                or area * _turn(points, axis, tip, after, other) < 0
                or area * _turn(points, axis, after, before, other) < 0
            )
        if clear:
            return ear
    return 1
