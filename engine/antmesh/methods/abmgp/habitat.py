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
    pins: Ints | None = None
    """With pins, the part of each anchor and -1 for the rest. Pinned vertices lie in the anchors."""


def whole_habitat(graph: Graph, labels: Ints, pins: Ints | None = None) -> Habitat:
    everything = np.arange(graph.vertex_count, dtype=np.int32)
    if pins is not None:
        return _anchored(graph, np.where(pins < 0, labels, pins), everything[pins < 0], True)
    return Habitat(graph, everything, everything, labels.copy())


def border_habitat(graph: Graph, labels: Ints, k: int, depth: int, pins: Ints | None = None) -> Habitat:
    """The vertices within `depth` steps of a hostile one."""
    vertices = np.sort(_band(graph, labels, depth))
    vertices = vertices if pins is None else vertices[pins[vertices] < 0]
    if len(vertices) in (0, graph.vertex_count):
        return whole_habitat(graph, labels, pins)
    return _anchored(graph, labels, vertices, pins is not None, k)


def _anchored(graph: Graph, labels: Ints, vertices: Ints, pinned: bool, k: int = 0) -> Habitat:
    interior = np.ones(graph.vertex_count, np.bool_)
    interior[vertices] = False
    anchored = np.bincount(labels, interior, k) > 0
    places = (len(vertices) - 1 + np.cumsum(anchored, dtype=np.int32)).take(labels)
    places[vertices] = np.arange(len(vertices))
    owners = np.append(labels[vertices], np.flatnonzero(anchored).astype(np.int32))
    pins = np.where(np.arange(len(owners)) < len(vertices), -1, owners) if pinned else None
    return Habitat(quotient(graph, places, len(owners)), vertices, places, owners, pins)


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
