"""Gmsh's $Periodic section, in the form that `mesh.periodic` takes."""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.reading.formats.cells import positions
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.gmsh_sections import Cursor, Layout

_CLOSE = 1e-6
"""Of the mesh's size."""


def read_periodic(body: bytes, mesh: Mesh, numbers: Longs, layout: Layout) -> Longs:
    """Rows of a link's number, a node and its master. A link may name nodes that were not saved."""
    listed, motions = [np.empty((0, 2), np.int64)], {}
    for motion, pairs in _links(body, layout):
        listed.append(pairs)
        if len(pairs) == 0 and len(motion) == 16:  # As between transfinite surfaces.
            motions[motion.tobytes()] = motion.reshape(4, 4)
    found = [_brought_together(mesh, motion) for motion in motions.values()]
    links = np.repeat(np.arange(len(listed) + len(found)), [len(pairs) for pairs in listed + found])
    table = np.column_stack([links, np.vstack([positions(numbers, np.vstack(listed)), *found])])
    return table[(table >= 0).all(axis=1)]


def _links(body: bytes, layout: Layout) -> Iterator[tuple[Floats, Longs]]:
    """Each link's affine transformation, which may be empty, and its pairs of node numbers."""
    binary = layout.binary and layout.version != 2
    # Before 4.1, a binary file marks a transformation by a count of -1, and a text file by a word.
    cursor = Cursor(body if binary else body.replace(b"Affine", b"-1"), binary)
    tag, size = (f"<u{layout.size}",) * 2 if layout.version == 41 else ("<i4", "<i8")
    for _ in range(cursor.counts((tag, 1))[0]):
        count, motion = cursor.counts(("<i4", 3), (size, 1))[3], np.empty(0)
        if layout.version == 41 or count < 0:
            motion = cursor.take(16 if count < 0 else count, ("<f8", 1))[0].ravel()
            (count,) = cursor.counts((size, 1))
        yield motion, cursor.take(count, (tag, 2))[0]


def _brought_together(mesh: Mesh, motion: Floats) -> Longs:
    """Pairs of a node and the one that the motion takes to it."""
    from scipy.spatial import KDTree

    points = mesh.points
    images = points @ motion[:3, :3].T + motion[:3, 3]
    if not (len(points) and (np.abs(images) < 1e150).all()):
        raise InputError("a transformation takes a node to no finite position.")
    close = _CLOSE * np.ptp(points, axis=0).max()
    low = np.maximum(points.min(axis=0), images.min(axis=0)) - close
    high = np.minimum(points.max(axis=0), images.max(axis=0)) + close
    nodes, masters = (
        np.flatnonzero(((low <= each) & (each <= high)).all(axis=1)) for each in (points, images)
    )
    if len(nodes) == 0 or len(masters) == 0:
        return np.empty((0, 2), np.int64)
    gaps, nearest = KDTree(images[masters], balanced_tree=False).query(
        points[nodes], distance_upper_bound=close
    )
    nodes, masters = nodes[gaps < close], masters[nearest[gaps < close]]
    # In a boundary layer several may be that close, and the closest is meant.
    order = np.argsort(gaps[gaps < close])
    pairs = np.column_stack([nodes, masters])[order[np.unique(masters[order], return_index=True)[1]]]
    is_met = np.bincount(pairs[:, 0], minlength=len(points)) > 0
    highest = max((cells.dim for cells in mesh.cells if len(cells)), default=0)
    # The odd tetrahedron may have all its corners on a curved side.
    whole = sum(is_met.take(c.data, mode="clip").all(axis=1).sum() for c in mesh.cells if c.dim == highest)
    if whole > len(pairs) / 20:
        raise InputError("one lists no nodes, and its transformation lays the mesh over itself.")
    return pairs
