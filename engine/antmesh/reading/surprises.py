"""Warnings for a mesh whose right graph is not the one that its user expects."""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints
from antmesh.graph.csr import Graph
from antmesh.graph.model import Offer
from antmesh.graph.pieces import label_pieces
from antmesh.mesh.building import count_by_dimension, originals
from antmesh.mesh.elements import Mesh
from antmesh.mesh.shapes import KINDS
from antmesh.mesh.welding import weld_mesh

Surprise = tuple[str, Offer | None]


def hidden_elements(mesh: Mesh) -> Iterator[Surprise]:
    """Cells of a lower dimension that outnumber the elements, and are more than their boundary."""
    counts = count_by_dimension(mesh.source)
    for dimension in range(mesh.dimension - 1, 0, -1):
        if counts[dimension] > mesh.element_count / 2 and _apart(mesh, dimension) > mesh.element_count / 2:
            left_out = f"{counts[dimension]:,} {KINDS[dimension]}"
            yield (
                f"Only the {mesh.element_count:,} {KINDS[mesh.dimension]} are partitioned, and {left_out} "
                f"are left out. To partition those instead, choose dimension {dimension}.",
                Offer(f"Use the {left_out}", {"dimension": dimension}),
            )


def loose_pieces(mesh: Mesh, graph: Graph, nodal: bool) -> Iterator[Surprise]:
    """Several bodies, or one that falls apart because its elements do not share their nodes."""
    pieces = label_pieces(graph, np.zeros(graph.vertex_count, np.int32))[1]
    count = len(np.unique(pieces[graph.vertex_weights > 0])) if nodal else int(pieces.max()) + 1
    if count == 1:
        return
    if mesh.welded is None and (joined := _pieces_after_welding(mesh, pieces, nodal)) < count:
        yield (
            f"The mesh is in {count:,} pieces, some of which touch without sharing nodes. "
            f"Unless they are meant to be apart, weld the nodes, which leaves {joined:,}.",
            Offer("Weld coincident nodes", {"weld": True}),
        )
    else:
        shared = "node" if nodal else "whole side"
        yield f"The mesh has {count:,} bodies that share no {shared}, so a part may span several.", None


def repeated_elements(mesh: Mesh, graph: Graph) -> Iterator[Surprise]:
    twins = mesh.sides.twins
    shared = np.flatnonzero((twins >= 0) & (twins != np.arange(len(twins), dtype=np.int32)))
    # Where sides meet in pairs that each make an edge, as in most meshes, there is no need to look.
    if len(shared) == len(graph.neighbours) and (twins[twins[shared]] == shared).all():
        return
    if copies := np.count_nonzero(originals(mesh) != np.arange(mesh.element_count)):
        yield (
            f"Elements that have the same corners as another ({copies:,}) count as elements of their own.",
            None,
        )


def unused_nodes(mesh: Mesh) -> Iterator[Surprise]:
    if unused := len(mesh.points) - np.count_nonzero(np.bincount(mesh.nodes.nodes)):
        yield f"Nodes that belong to no element ({unused:,}) get a part, but weigh nothing.", None


def _apart(mesh: Mesh, dimension: int) -> int:
    """How many cells of that dimension have a node that no element has."""
    used = np.bincount(mesh.nodes.nodes, minlength=len(mesh.points)) > 0
    blocks = [cells.data for cells in mesh.source.cells if len(cells) and cells.dim == dimension]
    return sum(int((~used[nodes.astype(np.int64)].all(axis=1)).sum()) for nodes in blocks)


def _pieces_after_welding(mesh: Mesh, pieces: Ints, nodal: bool) -> int:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    welded = weld_mesh(mesh)
    assert welded.welded is not None
    if nodal:
        first, second, present = pieces, pieces[welded.welded], pieces[mesh.nodes.nodes]
    elif (welded.welded == np.arange(len(mesh.points))).all():
        return int(pieces.max()) + 1
    else:
        shared = welded.sides.across >= 0
        first, second = pieces[welded.sides.elements[shared]], pieces[welded.sides.across[shared]]
        present = pieces
    links = coo_array((np.ones(len(first), bool), (first, second)), (int(pieces.max()) + 1,) * 2)
    return int(np.count_nonzero(np.bincount(connected_components(links, directed=False)[1][present])))
