"""Merging nodes that lie at one place, so that elements which touch become neighbours."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import lean
from antmesh.errors import InputError
from antmesh.mesh.elements import Mesh
from antmesh.mesh.sides import Block

_RELATIVE_TOLERANCE = 1e-6
"""Of the mesh's size: what single precision and eight-column fields lose."""
_MOST_NEARBY = 16


def weld_mesh(mesh: Mesh, distance: float | None = None, tolerance: float | None = None) -> Mesh:
    """The mesh with nodes merged that are within `distance`, or `tolerance` of the shortest edge at either.

    Its points and their order stay.
    """
    used = np.flatnonzero(np.bincount(mesh.nodes.nodes)).astype(np.int32)
    welded = np.arange(len(mesh.points), dtype=np.int32)
    reach: float | Floats
    if tolerance is not None:
        reach = tolerance * _shortest_edges(mesh)[used]
    else:
        reach = _default_distance(mesh) if distance is None else distance
    welded[used] = used[first_nearby(mesh.points[used], reach)]
    blocks = tuple(
        Block(shape, welded[corners], faces and faces.renumbered(welded))
        for shape, corners, faces in mesh.blocks
    )
    weld = True if distance is None else distance
    mesh = replace(mesh, blocks=blocks, weld=weld, welded=welded, tolerance=tolerance)
    starts, nodes = mesh.corners
    if distance is not None and (nodes == nodes[starts[:-1]].repeat(np.diff(starts))).all():
        raise InputError(f"welding within {distance:g} shrinks every element to a point. Weld within less.")
    return mesh


def may_nearly_meet(mesh: Mesh, welded: Ints, tolerance: float) -> bool:
    """Whether `tolerance` might merge more boundary nodes than `welded` does. It looks at no others."""
    shortest = _shortest_edges_of(mesh, mesh.boundary)
    nodes = np.flatnonzero(np.isfinite(shortest))
    if len(nodes) == 0:
        return False
    first = nodes[first_nearby(mesh.points[nodes], tolerance * shortest[nodes])]
    return bool((welded[first] != welded[nodes]).any())


def first_nearby(points: Floats, distance: float | Floats) -> Ints:
    """For each point, the first of those that steps lead to which are within the `distance` of both ends."""
    from scipy.spatial import KDTree

    # Exact copies go first, since a pile of them would make the tree slow.
    rows = np.ascontiguousarray(points + 0.0).view("V24").ravel()
    _, first, place = np.unique(rows, return_index=True, return_inverse=True)
    tree = KDTree(points[first], balanced_tree=False)
    reach = np.full(tree.n + 1, np.inf)  # The tree gives its size for no point.
    np.minimum.at(reach, place, np.nextafter(distance, np.inf))
    bound = reach[:-1].max()
    crowded = np.flatnonzero(tree.query(tree.data, [2], distance_upper_bound=bound)[0][:, 0] < reach[:-1])
    gaps, nearby = tree.query(tree.data[crowded], _MOST_NEARBY, distance_upper_bound=bound)
    row, column = np.nonzero(gaps < np.minimum(reach[crowded, None], reach[nearby]))
    return first_linked(len(points), first[crowded[row]], first[nearby[row, column]])[first[place]]


def first_linked(count: int, one: NDArray[np.integer], other: NDArray[np.integer]) -> Ints:
    """For each of `count` things, the first of those that these links lead to."""
    from scipy.sparse.csgraph import connected_components

    links = sparse.coo_array((np.ones(len(one), bool), (one, other)), (count, count))
    cluster = connected_components(links, directed=False)[1]
    lowest = np.full(count, count, np.int32)
    np.minimum.at(lowest, cluster, np.arange(count, dtype=np.int32))
    return lowest[cluster]


def _shortest_edges(mesh: Mesh) -> Floats:
    """At each node. One that is no corner takes the shortest at its elements' corners."""
    shortest = _shortest_edges_of(mesh, np.arange(len(mesh.sides.twins)))
    starts, nodes = mesh.nodes
    if len(places := np.flatnonzero(np.isinf(shortest)[nodes])):
        of_element = np.minimum.reduceat(shortest[nodes], starts[:-1])
        np.minimum.at(shortest, nodes[places], of_element[np.searchsorted(starts, places, "right") - 1])
    return np.nan_to_num(shortest, posinf=0)


def _shortest_edges_of(mesh: Mesh, sides: Longs) -> Floats:
    """The shortest edge of these sides at each node, or infinity. A beam's end stands for the beam."""
    if mesh.dimension == 1:
        starts, corners = mesh.corners
        sides = mesh.sides.elements[sides].astype(np.int64)
    else:
        starts, corners = mesh.sides.starts, mesh.sides.corners
    shortest = np.full(len(mesh.points), np.inf)
    _shorten(shortest, mesh.points, starts, corners, sides)
    return np.sqrt(shortest)


@lean
def _shorten(squares: Floats, points: Floats, starts: Longs, corners: Ints, chosen: Longs) -> None:
    for side in chosen:
        before = corners[starts[side + 1] - 1]
        for place in range(starts[side], starts[side + 1]):
            node, square = corners[place], 0.0
            for axis in range(3):
                square += (points[node, axis] - points[before, axis]) ** 2
            if square > 0:
                squares[node], squares[before] = min(squares[node], square), min(squares[before], square)
            before = node


def _default_distance(mesh: Mesh) -> float:
    """Small beside the mesh, and beside its shortest edge, so that a boundary layer survives."""
    starts, nodes = mesh.corners
    squares = sum(np.diff(axis[nodes]) ** 2 for axis in mesh.points.T)
    inside = np.delete(squares, starts[1:-1] - 1)
    size = np.sqrt(sum(np.ptp(axis[nodes]) ** 2 for axis in mesh.points.T))
    shortest = np.sqrt(inside[inside > (1e-12 * size) ** 2].min(initial=np.inf))
    return float(min(_RELATIVE_TOLERANCE * size, shortest / 10))
