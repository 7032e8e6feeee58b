"""The graph that every method works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from antmesh.arrays import Ints, Longs


class Graph(NamedTuple):
    """An undirected graph in compressed sparse rows, each edge stored at both of its ends.

    Kernels trust it: no loops, no repeated edges, indices in range, edge weights of at least 1
    that sum to less than 2^31, vertex weights of at least 0, and contiguous, writable arrays.
    """

    starts: Ints
    neighbours: Ints
    edge_weights: Ints
    vertex_weights: Longs

    @property
    def vertex_count(self) -> int:
        return len(self.vertex_weights)

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2


def from_edges(
    vertex_count: int,
    first: ArrayLike,
    second: ArrayLike,
    edge_weights: ArrayLike | None = None,
    vertex_weights: ArrayLike | None = None,
) -> Graph:
    """The graph of valid edges given once each. Loops are dropped, and repeated edges add up."""
    first, second = np.asarray(first, np.int32), np.asarray(second, np.int32)
    weights = np.ones(len(first), np.int32) if edge_weights is None else np.asarray(edge_weights, np.int32)
    proper = first != second
    half = sparse.coo_array((weights[proper], (first[proper], second[proper])), (vertex_count, vertex_count))
    matrix = (half + half.T).tocsr()
    matrix.sort_indices()
    return Graph(
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data.astype(np.int32),
        np.ones(vertex_count, np.int64) if vertex_weights is None else np.array(vertex_weights, np.int64),
    )


def to_matrix(graph: Graph) -> sparse.csr_array:
    """The weighted adjacency matrix, sharing the graph's arrays."""
    shape = graph.vertex_count, graph.vertex_count
    return sparse.csr_array((graph.edge_weights, graph.neighbours, graph.starts), shape)


def edge_sources(graph: Graph) -> Ints:
    """The vertex that each entry of `neighbours` starts from."""
    return np.repeat(np.arange(graph.vertex_count, dtype=np.int32), np.diff(graph.starts))


def unweighted(starts: Ints, neighbours: Ints) -> Graph:
    """The graph of valid rows, with every weight 1. It sorts each row in place."""
    graph = Graph(starts, neighbours, np.ones(len(neighbours), np.int32), np.ones(len(starts) - 1, np.int64))
    to_matrix(graph).sort_indices()
    return graph
