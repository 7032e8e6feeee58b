"""Hanging nodes: where one element's side is the sides of several smaller ones.

The small sides must cover the large one and use its very corners. So the faces of a crack, a contact
or a thin wall, which only lie close, are left apart.
"""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import helper, lean
from antmesh.limits import MAX_SHARING
from antmesh.mesh.elements import Mesh
from antmesh.mesh.polyhedra import running_sum, stretches

_SLACK = 0.01
"""How far a node may be off a side, as a share of the side's size."""
_TILT = 0.1
"""How far a small side may rise from the large one, as a share of its element's height, which may be tiny."""
_PARALLEL = 0.7
"""The least cosine between a small side and the large one."""
_SMALLER = 0.999
_MOST_HOSTS = 4
"""Room for the large sides that a side lies on, on average. It is more than one only where shells branch."""

Vector = tuple[float, float, float]


class _Boundary(NamedTuple):
    starts: Longs
    corners: Ints
    elements: Longs
    """Where each side's element starts and ends in `element_corners`."""
    element_corners: Ints
    node_starts: Longs
    by_node: Ints
    """The sides at each node."""


def hanging_sides(mesh: Mesh) -> Ints:
    """Pairs of a large side and a small one that lies on it."""
    if mesh.dimension == 1 or len(mesh.boundary) == 0:
        return np.empty((0, 2), np.int32)
    sides, count = mesh.sides, len(mesh.boundary)
    starts, places = stretches(sides.starts, mesh.boundary)
    corners, elements = sides.corners[places], sides.elements[mesh.boundary]
    boundary = _Boundary(
        starts,
        corners,
        sides.starts[sides.element_starts[np.column_stack([elements, elements + 1])]],
        sides.corners,
        running_sum(np.bincount(corners)),
        np.repeat(np.arange(count, dtype=np.int32), np.diff(starts))[np.argsort(corners)],
    )
    marks = np.full((3, max(count, len(mesh.points))), -1, np.int32)
    pairs = np.empty((_MOST_HOSTS * count, 2), np.int32)
    found = _covered(mesh.points, boundary, np.empty((count, 4)), marks, pairs)
    return mesh.boundary[pairs[:found]].astype(np.int32)


def hanging_nodes(mesh: Mesh) -> Ints:
    """Pairs of a hanging node and each node of the element that it hangs on."""
    large, small = hanging_sides(mesh).astype(np.int64).T
    starts, places = stretches(mesh.sides.starts, small)
    nodes, hosts = mesh.sides.corners[places], np.repeat(mesh.sides.elements[large], np.diff(starts))
    if len(nodes) == 0:
        return np.empty((0, 2), np.int32)
    starts, places = stretches(mesh.nodes.starts, hosts.astype(np.int64))
    others = mesh.nodes.nodes[places]
    others = others if mesh.welded is None else mesh.welded[others]
    pairs = np.column_stack([np.repeat(nodes, np.diff(starts)), others])
    is_own = np.logical_or.reduceat(pairs[:, 0] == pairs[:, 1], starts[:-1])
    return pairs[np.repeat(~is_own, np.diff(starts))]


@helper
def _step(points: Floats, origin: int, node: int) -> Vector:
    return (
        points[node, 0] - points[origin, 0],
        points[node, 1] - points[origin, 1],
        points[node, 2] - points[origin, 2],
    )


@helper
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def _span(points: Floats, side: Ints) -> Vector:
    """Along an edge, or normal to a face, and as long as the side is large."""
    if len(side) == 2:
        return _step(points, side[0], side[1])
    x = y = z = 0.0
    for corner in range(2, len(side)):
        fan = _cross(_step(points, side[0], side[corner - 1]), _step(points, side[0], side[corner]))
        x, y, z = x + fan[0] / 2, y + fan[1] / 2, z + fan[2] / 2
    return x, y, z


@helper
def _lies_between(points: Floats, small: Ints, origin: int, way: Vector, low: float, high: float) -> bool:
    """Whether its corners are nearly, and its centre is truly, from `low` to `high` in that direction."""
    slack, total = _SLACK * (high - low), 0.0
    for corner in range(len(small)):
        along = _dot(_step(points, origin, small[corner]), way)
        if not low - slack <= along <= high + slack:
            return False
        total += along
    return low < total / len(small) < high


@helper
def _extent(points: Floats, side: Ints, origin: int, way: Vector) -> tuple[float, float]:
    low = high = 0.0
    for corner in range(len(side)):
        along = _dot(_step(points, origin, side[corner]), way)
        low, high = min(low, along), max(high, along)
    return low, high


@helper
def _off_line(points: Floats, nodes: Ints, origin: int, way: Vector) -> float:
    """How far the farthest is from a line, times the length of `way`."""
    most = 0.0
    for place in range(len(nodes)):
        off = _cross(_step(points, origin, nodes[place]), way)
        most = max(most, _dot(off, off))
    return np.sqrt(most)


@helper
def _lies_on_edge(points: Floats, small: Ints, element: Ints, large: Ints, span: Vector, size: float) -> bool:
    return (
        _lies_between(points, small, large[0], span, 0.0, size * size)
        and _off_line(points, small, large[0], span) <= _SLACK * size * size
        and _off_line(points, small, small[0], span) <= _TILT * _off_line(points, element, small[0], span)
    )


@helper
def _lies_on_face(points: Floats, small: Ints, element: Ints, large: Ints, span: Vector, size: float) -> bool:
    for corner in range(len(large)):
        origin, following = large[corner], large[corner + 1 if corner + 1 < len(large) else 0]
        inward = _cross(span, _step(points, origin, following))
        low, high = _extent(points, large, origin, inward)
        if high > low and not _lies_between(points, small, origin, inward, low, high):
            return False
    low, high = _extent(points, large, large[0], span)  # A warped face has a thickness.
    small_low, small_high = _extent(points, small, small[0], span)
    bottom, top = _extent(points, element, small[0], span)
    slack = _SLACK * size * np.sqrt(size)
    is_level = small_high - small_low <= high - low + _TILT * (top - bottom)
    return is_level and _lies_between(points, small, large[0], span, low - slack, high + slack)


@lean
def _covered(points: Floats, boundary: _Boundary, spans: Floats, marks: Ints, pairs: Ints) -> int:
    """From a corner of each side, spread over the smaller sides that lie on it. Returns the pairs' count."""
    starts, corners, elements, element_corners, node_starts, by_node = boundary
    tried_for, reached_by, queue = marks[0], marks[1], marks[2]
    for side in range(len(spans)):
        span = _span(points, corners[starts[side] : starts[side + 1]])
        spans[side, 0], spans[side, 1], spans[side, 2] = span
        spans[side, 3] = np.sqrt(_dot(span, span))
    count = 0
    for side in range(len(spans)):
        large = corners[starts[side] : starts[side + 1]]
        span, size = (spans[side, 0], spans[side, 1], spans[side, 2]), spans[side, 3]
        queue[0], reached_by[large[0]] = large[0], side
        head, tail, end, covered = 0, 1, count, 0.0
        while head < tail:
            first, last = node_starts[queue[head]], node_starts[queue[head] + 1]
            head += 1
            for place in range(first, min(last, first + MAX_SHARING)):
                other = by_node[place]
                if tried_for[other] == side or elements[other, 0] == elements[side, 0]:
                    continue
                tried_for[other] = side
                shadow = abs(_dot((spans[other, 0], spans[other, 1], spans[other, 2]), span)) / size
                if not (_PARALLEL * spans[other, 3] < shadow < _SMALLER * size and end < len(pairs)):
                    continue
                small = corners[starts[other] : starts[other + 1]]
                element = element_corners[elements[other, 0] : elements[other, 1]]
                if (
                    _lies_on_edge(points, small, element, large, span, size)
                    if len(large) == 2
                    else _lies_on_face(points, small, element, large, span, size)
                ):
                    pairs[end, 0], pairs[end, 1] = side, other
                    end, covered = end + 1, covered + shadow
                    for corner in range(len(small)):
                        if reached_by[small[corner]] != side:
                            queue[tail], reached_by[small[corner]] = small[corner], side
                            tail += 1
        is_covered = covered > (1 - 4 * _SLACK) * size
        for corner in range(len(large)):
            is_covered &= reached_by[large[corner]] == side
        if is_covered:
            count = end
    return count
