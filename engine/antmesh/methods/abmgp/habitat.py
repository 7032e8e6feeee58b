"""The part of a large graph that is worth fighting over: a band along the borders."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph
from antmesh.graph.quotient import quotient
from antmesh.graph.walk import edges_of, end_of


class Habitat(NamedTuple):
    """The band as a graph of its own, in which the rest of each territory is one vertex, its anchor.

    A partition of it has the cut and the weights of the partition that it stands for.
    """

    graph: Graph
    vertices: Ints
    """The level's vertex for each inhabited vertex. The anchors follow those, and are not listed."""
    places: Ints
    """The habitat's vertex for each vertex of the level."""
    labels: Ints


def whole_habitat(graph: Graph, labels: Ints) -> Habitat:
    everything = np.arange(graph.vertex_count, dtype=np.int32)
    return Habitat(graph, everything, everything, labels.copy())


def border_habitat(graph: Graph, labels: Ints, k: int, depth: int) -> Habitat:
    """The vertices within `depth` steps of a hostile one."""
    vertices = np.sort(_band(graph, labels, depth))
    if len(vertices) in (0, graph.vertex_count):
        return whole_habitat(graph, labels)
    interior = np.ones(graph.vertex_count, np.bool_)
    interior[vertices] = False
    anchored = np.bincount(labels, interior, k) > 0
    places = (len(vertices) - 1 + np.cumsum(anchored, dtype=np.int32)).take(labels)
    places[vertices] = np.arange(len(vertices))
    owners = np.append(labels[vertices], np.flatnonzero(anchored).astype(np.int32))
    return Habitat(quotient(graph, places, len(owners)), vertices, places, owners)


@kernel
def _band(graph: Graph, labels: Ints, depth: int) -> Ints:
    depths, size = np.zeros(len(labels), np.int32), 0
    queue = np.empty(len(labels) + 1, np.int32)
    for vertex in range(len(labels)):
        for edge in edges_of(graph, vertex):
            depths[vertex] |= labels[end_of(graph, edge)] != labels[vertex]
        queue[size] = vertex
        size += depths[vertex]
    head = 0
    while head < size and depths[queue[head]] < depth:
        for edge in edges_of(graph, queue[head]):
            other = end_of(graph, edge)
            if depths[other] == 0:
                depths[other], queue[size] = depths[queue[head]] + 1, other
                size += 1
        head += 1
    return queue[:size]
