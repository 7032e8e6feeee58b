"""The edges that shared nodes do not show: across periodic sides, and at hanging nodes."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.graph.csr import Graph, from_edges, to_matrix, unweighted
from antmesh.graph.dual import dual_graph
from antmesh.graph.nodal import nodal_graph
from antmesh.mesh.elements import Mesh
from antmesh.mesh.hanging import hanging_nodes, hanging_sides
from antmesh.mesh.owners import distinct
from antmesh.mesh.periodic import periodic_elements, periodic_nodes


class Joins(NamedTuple):
    """The pairs of vertices that each option of `load` joins, or would join."""

    periodic: Ints
    hanging: Ints


def joined_graph(mesh: Mesh, nodal: bool) -> tuple[Graph, Joins]:
    """The graph with those of the joins that the mesh asks for."""
    if nodal:
        joins = Joins(periodic_nodes(mesh), _each_once(hanging_nodes(mesh)))
        standing, edges = mesh.welded, [joins.hanging] * mesh.hanging
        if mesh.periodic:
            # To a solver the two are one node, and a mere edge would make the seam cheap to cut.
            first = np.arange(len(mesh.points), dtype=np.int32)
            first[joins.periodic[:, 0]] = joins.periodic[:, 1]
            standing, edges = first if standing is None else first[standing], [first[each] for each in edges]
        graph = nodal_graph(mesh, standing)
    else:
        graph = dual_graph(mesh)
        joins = Joins(*map(_each_once, (periodic_elements(mesh), mesh.sides.elements[hanging_sides(mesh)])))
        edges = [joins.periodic] * mesh.periodic + [joins.hanging] * mesh.hanging
    return (_with_edges(graph, np.vstack(edges)) if any(map(len, edges)) else graph), joins


def _each_once(pairs: Ints) -> Ints:
    low, high = np.sort(pairs[pairs[:, 0] != pairs[:, 1]]).astype(np.int64).T
    return np.column_stack(np.divmod(distinct(low << 32 | high), 2**32)).astype(np.int32)


def _with_edges(graph: Graph, pairs: Ints) -> Graph:
    matrix = to_matrix(graph) + to_matrix(from_edges(graph.vertex_count, pairs[:, 0], pairs[:, 1]))
    joined = unweighted(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32))
    return joined._replace(vertex_weights=graph.vertex_weights)
