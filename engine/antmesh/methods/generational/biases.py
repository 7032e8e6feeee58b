"""Edge costs that tell the multilevel partitioner where a cut is welcome."""

import numpy as np

from antmesh.arrays import Bools, Ints
from antmesh.compiled.jit import kernel
from antmesh.compiled.rng import Random, uniform
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural

UNIT_COST = 32
"""Edge weights are whole numbers, so an unbiased edge costs this much, where the total has room."""


@kernel
def border_of(graph: Graph, labels: Ints) -> Bools:
    border = np.zeros(len(labels), np.bool_)
    for vertex in range(len(labels)):
        for edge in edges_of(graph, vertex):
            border[vertex] |= labels[end_of(graph, edge)] != labels[vertex]
    return border


@kernel
def distances_from(graph: Graph, border: Bools, reach: int) -> Ints:
    """Each vertex's distance from the border, or `reach` if that is less."""
    distances, queue = np.empty(len(border), np.int32), np.empty(len(border), np.int32)
    size = done = 0
    for vertex in range(len(border)):
        distances[vertex], queue[size] = 0 if border[vertex] else reach, vertex
        size += border[vertex]
    while done < size and distances[queue[done]] + 1 < reach:
        vertex = natural(queue[done])
        done += 1
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            if distances[other] == reach:
                distances[other], queue[size] = distances[vertex] + 1, other
                size += 1
    return distances


@kernel
def biased(graph: Graph, distances: Ints, slope: float, noise: float, random: Random) -> Graph:
    """The graph with each edge's weight times 1 + slope · (its ends' mean distance) + up to `noise`."""
    shares, total = np.empty(len(distances), np.float64), 0.0
    for vertex in range(len(distances)):
        shares[vertex] = 0.5 * (1 + slope * distances[vertex] + noise * uniform(random))
        for edge in edges_of(graph, vertex):
            total += 2 * shares[vertex] * graph.edge_weights[edge]
    unit, weights = min(UNIT_COST, 2.0**30 / (1 + total)), np.empty(len(graph.neighbours), np.int32)
    for vertex in range(len(distances)):
        for edge in edges_of(graph, vertex):
            cost = shares[vertex] + shares[end_of(graph, edge)]
            weights[edge] = max(1, int(unit * cost * graph.edge_weights[edge]))
    return Graph(graph.starts, graph.neighbours, weights, graph.vertex_weights)
