"""A part of a graph as a graph of its own."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural


def subgraph(graph: Graph, vertices: Ints) -> Graph:
    """The given vertices, numbered in that order, and the edges between them."""
    return extract(graph, vertices, np.zeros(graph.vertex_count, np.int32))


@kernel
def extract(graph: Graph, vertices: Ints, numbers: Ints) -> Graph:
    """`subgraph`, without a pass over the graph. `numbers` is a zero for each vertex, and is left so."""
    slots = 1
    starts, weights = np.empty(len(vertices) + 1, np.int32), np.empty(len(vertices), np.int64)
    for index in range(len(vertices)):
        vertex = natural(vertices[index])
        numbers[vertex], weights[index] = index + 1, graph.vertex_weights[vertex]
        slots += graph.starts[vertex + 1] - graph.starts[vertex]
    neighbours, edge_weights, used = np.empty(slots, np.int32), np.empty(slots, np.int32), 0
    for index in range(len(vertices)):
        starts[index] = used
        for edge in edges_of(graph, natural(vertices[index])):
            number = numbers[end_of(graph, edge)]
            neighbours[used], edge_weights[used] = number - 1, graph.edge_weights[edge]
            used += number > 0
    starts[len(vertices)] = used
    for vertex in vertices:
        numbers[vertex] = 0
    return Graph(starts, neighbours[:used], edge_weights[:used], weights)
