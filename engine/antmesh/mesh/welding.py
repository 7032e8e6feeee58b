"""Merging nodes that lie at one place, so that elements which touch become neighbours."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from antmesh.arrays import Floats, Ints
from antmesh.errors import InputError
from antmesh.mesh.elements import Mesh
from antmesh.mesh.sides import Block

_RELATIVE_TOLERANCE = 1e-6
"""Of the mesh's size: what single precision and eight-column fields lose."""
_MOST_NEARBY = 16


def weld_mesh(mesh: Mesh, tolerance: float | None = None) -> Mesh:
    """The mesh with nodes merged that are within `tolerance`. Its points and their order stay."""
    used = np.flatnonzero(np.bincount(mesh.nodes.nodes)).astype(np.int32)
    welded = np.arange(len(mesh.points), dtype=np.int32)
    distance = _default_tolerance(mesh) if tolerance is None else tolerance
    welded[used] = used[first_nearby(mesh.points[used], distance)]
    blocks = tuple(
        Block(shape, welded[corners], faces and faces.renumbered(welded))
        for shape, corners, faces in mesh.blocks
    )
    mesh = replace(mesh, blocks=blocks, weld=True if tolerance is None else tolerance, welded=welded)
    starts, nodes = mesh.corners
    if tolerance is not None and (nodes == nodes[starts[:-1]].repeat(np.diff(starts))).all():
        raise InputError(f"welding within {tolerance:g} shrinks every element to a point. Weld within less.")
    return mesh


def first_nearby(points: Floats, distance: float) -> Ints:
    """For each point, the first of those that steps of at most `distance` lead to."""
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # Exact copies go first, since a pile of them would make the tree slow.
    rows = np.ascontiguousarray(points + 0.0).view("V24").ravel()
    _, first, place = np.unique(rows, return_index=True, return_inverse=True)
    tree = KDTree(points[first], balanced_tree=False)
    reach = np.nextafter(distance, np.inf)
    crowded = np.flatnonzero(np.isfinite(tree.query(tree.data, [2], distance_upper_bound=reach)[0][:, 0]))
    nearby = tree.query(tree.data[crowded], _MOST_NEARBY, distance_upper_bound=reach)[1]
    row, column = np.nonzero(nearby < tree.n)
    links = sparse.coo_array((np.ones(len(row), bool), (crowded[row], nearby[row, column])), (tree.n, tree.n))
    count, cluster = connected_components(links, directed=False)
    lowest = np.full(count, len(points), np.int32)
    np.minimum.at(lowest, cluster, first.astype(np.int32))
    return lowest[cluster[place]]


def _default_tolerance(mesh: Mesh) -> float:
    """Small beside the mesh, and beside its shortest edge, so that a boundary layer survives."""
    starts, nodes = mesh.corners
    squares = sum(np.diff(axis[nodes]) ** 2 for axis in mesh.points.T)
    inside = np.delete(squares, starts[1:-1] - 1)
    size = np.sqrt(sum(np.ptp(axis[nodes]) ** 2 for axis in mesh.points.T))
    shortest = np.sqrt(inside[inside > (1e-12 * size) ** 2].min(initial=np.inf))
    return float(min(_RELATIVE_TOLERANCE * size, shortest / 10))
