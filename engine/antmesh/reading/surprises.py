"""Warnings for a mesh whose right graph is not the one that its user expects."""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints
from antmesh.graph.csr import Graph
from antmesh.graph.joins import Joins
from antmesh.graph.model import Offer
from antmesh.graph.pieces import label_pieces
from antmesh.mesh.building import build_mesh, count_by_dimension, originals
from antmesh.mesh.elements import Mesh
from antmesh.mesh.shapes import KINDS
from antmesh.mesh.welding import first_linked, may_nearly_meet, weld_mesh

Surprise = tuple[str, Offer | None]

_NEARLY = 1e-3
"""The tolerance that is offered."""
_JOINED_AT = {"periodic": "periodic sides", "hanging": "hanging nodes"}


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
    welded = weld_mesh(mesh) if mesh.welded is None else mesh
    left = count if welded is mesh else _pieces_after_welding(welded, pieces, nodal)
    if left < count:
        yield (
            f"The mesh is in {count:,} pieces, some of which touch without sharing nodes. "
            f"Unless they are meant to be apart, weld the nodes (--weld), which leaves {left:,}.",
            Offer("Weld coincident nodes", {"weld": True}),
        )
    assert welded.welded is not None
    if left > 1 and (mesh.tolerance or 0) < _NEARLY and may_nearly_meet(mesh, welded.welded, _NEARLY):
        plain = mesh if mesh.welded is None else build_mesh(mesh.source, mesh.dimension)
        if (fewer := _pieces_after_welding(weld_mesh(plain, tolerance=_NEARLY), pieces, nodal)) < left:
            left = fewer
            yield (
                f"The mesh is in {count:,} pieces, some of which nearly meet. Unless they are meant to be "
                f"apart, weld with a tolerance (--weld --tolerance {_NEARLY}), which leaves {left:,}.",
                Offer("Weld nodes that nearly meet", {"weld": True, "tolerance": _NEARLY}),
            )
    if left == count:
        shared = "node" if nodal else "whole side"
        yield f"The mesh has {count:,} bodies that share no {shared}, so a part may span several.", None


def missed_neighbours(mesh: Mesh, joins: Joins, nodal: bool) -> Iterator[Surprise]:
    """Joins that are there and were not asked for."""
    for name, pairs in joins._asdict().items():
        if len(pairs) and not getattr(mesh, name):
            count = f"{len(pairs):,} pair{'s' * (len(pairs) > 1)} of {'nodes' if nodal else 'elements'}"
            yield (
                f"The mesh has {_JOINED_AT[name]}, where the graph misses {count}, so a cut may look "
                f"better than it is. Join them (--{name}) to count them.",
                Offer(f"Join {_JOINED_AT[name]}", {name: True}),
            )


def idle_options(mesh: Mesh, joins: Joins) -> Iterator[Surprise]:
    """Joins that were asked for and are not there."""
    if mesh.periodic and not len(joins.periodic):
        sources = "Pairs come from Gmsh's $Periodic section and OpenFOAM's cyclic patches"
        yield f"The option periodic found nothing to join. {sources}.", None
    if mesh.hanging and not len(joins.hanging):
        yield "The option hanging found nothing to join: no side is covered by smaller ones.", None
    if mesh.welded is not None and (mesh.welded == np.arange(len(mesh.points))).all():
        yield "The option weld found nothing to join: no two nodes are close enough.", None


def repeated_elements(mesh: Mesh, edge_count: int) -> Iterator[Surprise]:
    """`edge_count` leaves out the joins."""
    twins = mesh.sides.twins
    shared = np.flatnonzero((twins >= 0) & (twins != np.arange(len(twins), dtype=np.int32)))
    # Where sides meet in pairs that each make an edge, as in most meshes, there is no need to look.
    if len(shared) == 2 * edge_count and (twins[twins[shared]] == shared).all():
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


def _pieces_after_welding(welded: Mesh, pieces: Ints, nodal: bool) -> int:
    assert welded.welded is not None
    if nodal:
        first, second, present = pieces, pieces[welded.welded], pieces[welded.nodes.nodes]
    elif (welded.welded == np.arange(len(welded.points))).all():
        return int(pieces.max()) + 1
    else:
        shared = welded.sides.across >= 0
        first, second = pieces[welded.sides.elements[shared]], pieces[welded.sides.across[shared]]
        present = pieces
    return int(np.count_nonzero(np.bincount(first_linked(int(pieces.max()) + 1, first, second)[present])))
