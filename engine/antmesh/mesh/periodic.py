"""What meets across periodic sides.

A reader leaves on its mesh `periodic_nodes`: rows of a link's number, a node, and the node that the
link takes it to. One that knows which cells meet also leaves those pairs, as `periodic_cells`.
"""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.mesh.elements import Mesh
from antmesh.mesh.owners import distinct, node_matrix
from antmesh.mesh.polyhedra import stretches
from antmesh.mesh.welding import first_linked

_CLOSE = 1e-6
"""Of the size of a periodic side."""


def periodic_nodes(mesh: Mesh) -> Ints:
    """Pairs of a node and the first of those that are the same node in another period."""
    links = _links(mesh)
    if len(links) == 0:
        return np.empty((0, 2), np.int32)
    nodes = mesh.nodes.nodes if mesh.welded is None else mesh.welded[mesh.nodes.nodes]
    used = np.bincount(nodes, minlength=len(mesh.points)) > 0
    links = links[used[links[:, 1:]].all(axis=1)]
    first = first_linked(len(used), *np.vstack([links[:, 1:], *_higher_order_pairs(mesh, links)]).T)
    copies = np.flatnonzero(first != np.arange(len(first))).astype(np.int32)
    return np.column_stack([copies, first[copies]])


def periodic_elements(mesh: Mesh) -> Ints:
    """Pairs of elements with boundary sides that are one side. A pair may repeat, or be one element."""
    if hasattr(mesh.source, "periodic_cells"):
        return mesh.source.periodic_cells if mesh.dimension == 3 else np.empty((0, 2), np.int32)
    links = _links(mesh)
    if len(links) == 0 or len(mesh.boundary) == 0:
        return np.empty((0, 2), np.int32)
    rows = mesh.sides.padded(mesh.boundary)
    is_linked = np.isin(rows, links[:, 1:]).all(axis=1)
    rows, sides = rows[is_linked], mesh.boundary[is_linked]
    pairs = _by_one_link(rows, links)
    rest = np.setdiff1d(np.arange(len(rows)), pairs)
    pairs = np.vstack([pairs, rest[_by_any_links(rows[rest], links, len(mesh.points))]])
    return mesh.sides.elements[sides[pairs]]


def _links(mesh: Mesh) -> Longs:
    links = np.array(getattr(mesh.source, "periodic_nodes", ()), np.int64).reshape(-1, 3)
    if mesh.welded is not None:
        links[:, 1:] = mesh.welded[links[:, 1:]]
    return links


def _higher_order_pairs(mesh: Mesh, links: Longs) -> Iterator[Longs]:
    """Gmsh links only corners. The nodes between them follow the motion that fits a link's corners."""
    from scipy.spatial import KDTree

    if len(mesh.nodes.nodes) == len(mesh.corners.nodes) or len(links) == 0:
        return
    is_corner = np.bincount(mesh.corners.nodes, minlength=len(mesh.points)) > 0
    by_element = node_matrix(mesh)
    by_node = by_element.T.tocsr()
    for link in np.split(links[:, 1:], np.flatnonzero(np.diff(links[:, 0])) + 1):
        ours, theirs = (distinct(by_element[by_node[end].indices].indices) for end in link.T)
        ours, theirs = ours[~is_corner[ours]], theirs[~is_corner[theirs]]
        if len(link) < 2 or len(ours) == 0 or len(theirs) == 0:
            continue
        places = mesh.points[link]
        here, there = (places - places[0]).transpose(1, 0, 2)
        points, close = mesh.points[ours] - places[0, 0], _CLOSE * np.abs(here).max()
        inverse = np.linalg.pinv(here, _CLOSE)
        gaps, nearest = KDTree(mesh.points[theirs] - places[0, 1]).query(points @ (inverse @ there))
        # The corners of a flat side say nothing of what is off its plane.
        is_on = np.abs(points @ (inverse @ here) - points).max(axis=1) < close
        yield np.column_stack([ours, theirs[nearest]])[is_on & (gaps < close)]


def _by_one_link(rows: Ints, links: Longs) -> Longs:
    """The pairs of rows of which one link takes the first to the second."""
    keys = links[:, 1] << 32 | links[:, 0]
    order = np.argsort(keys)
    keys, links = keys[order], links[order]
    node_starts = np.searchsorted(links[:, 1], np.arange(rows.max(initial=0) + 2))
    starts, tried = stretches(node_starts, rows[:, 0].astype(np.int64))
    row = np.repeat(np.arange(len(rows)), np.diff(starts))
    wanted = rows[row].astype(np.int64) << 32 | links[tried, :1]
    places = np.searchsorted(keys, wanted) % len(keys)
    is_whole = (keys[places] == wanted).all(axis=1)
    image = _first_alike(np.vstack([rows, links[places[is_whole], 2]]))[len(rows) :]
    return np.column_stack([row[is_whole], image])[image < len(rows)]


def _by_any_links(rows: Ints, links: Longs, node_count: int) -> Longs:
    """Older files leave the rim of a curve or surface to links of its own, so a side there needs several.

    This comes second, as it cannot tell sides apart in a mesh that is only two elements across.
    """
    image = _first_alike(first_linked(node_count, links[:, 1], links[:, 2])[rows])
    pairs = np.column_stack([np.arange(len(rows)), image])
    # Only on the axis of a rotation may the two share a node.
    shared = (rows[:, :, None] == rows[image][:, None, :]).any(axis=2)
    on_axis = np.isin(rows, links[links[:, 1] == links[:, 2], 1])
    return pairs[(np.bincount(image)[image] == 2) & ~(shared & ~on_axis).any(axis=1)]


def _first_alike(rows: Ints | Longs) -> Longs:
    """For each row, the first that has the same set of nodes."""
    rows = rows.copy()
    rows.sort()
    rows[:, 1:][rows[:, 1:] == rows[:, :-1]] = -1
    rows.sort()
    whole = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, place = np.unique(whole, return_index=True, return_inverse=True)
    return first[place]
