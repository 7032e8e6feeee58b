"""The nodal graph: a vertex for each node, and an edge where two belong to one element."""

import numpy as np
from scipy import sparse

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.graph.csr import Graph, unweighted
from antmesh.limits import MAX_EDGES
from antmesh.mesh.elements import Mesh


def nodal_graph(mesh: Mesh, standing: Ints | None) -> Graph:
    """Vertex i is node i of the file. A node of no element weighs nothing.

    `standing` is the node that stands for each, as after welding. One that another stands for also
    weighs nothing, and is tied to that one by an edge.
    """
    starts, nodes = mesh.nodes
    count = len(mesh.points)
    if standing is not None:
        nodes = standing[nodes]
    used = np.bincount(nodes, minlength=count) > 0
    if standing is not None:
        copies = np.flatnonzero(standing != np.arange(count)).astype(np.int32)
        starts = np.append(starts, starts[-1] + 2 * np.arange(1, len(copies) + 1))
        nodes = np.append(nodes, np.column_stack([copies, standing[copies]]))
    by_node = sparse.csr_array((np.ones(len(nodes), bool), nodes, starts), (len(starts) - 1, count)).tocsc()
    rows = starts, nodes, by_node.indptr.astype(np.int64), by_node.indices.astype(np.int32)
    row_starts = _gather(*rows, np.empty(0, np.int32))
    if row_starts[-1] > 2 * MAX_EDGES:
        raise InputError(f"its nodal graph has more than {MAX_EDGES:,} edges, the limit. Use the dual graph.")
    neighbours = np.empty(row_starts[-1], np.int32)
    _gather(*rows, neighbours)
    return unweighted(row_starts.astype(np.int32), neighbours)._replace(vertex_weights=used.astype(np.int64))


@kernel
def _gather(starts: Longs, nodes: Ints, node_starts: Longs, elements: Ints, neighbours: Ints) -> Longs:
    """Where each node's neighbours start. It writes them too, if `neighbours` has room."""
    row_starts = np.zeros(len(node_starts), np.int64)
    met_by = np.full(len(node_starts), -1, np.int32)
    count = 0
    for node in range(len(node_starts) - 1):
        met_by[node] = node
        for element in elements[node_starts[node] : node_starts[node + 1]]:
            for other in nodes[starts[element] : starts[element + 1]]:
                if met_by[other] != node:
                    met_by[other] = node
                    if count < len(neighbours):
                        neighbours[count] = other
                    count += 1
        row_starts[node + 1] = count
        if count > 2 * MAX_EDGES:
            row_starts[-1] = count
            break
    return row_starts
