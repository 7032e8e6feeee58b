"""Choosing pairs of vertices to merge, for the methods whose papers coarsen by matching."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, kernel
from antmesh.compiled.rng import Random, below, next_word
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.multilevel.clustering import agree

WINDOW = 4096
"""Vertices are shuffled within windows of this many, which stay in the processor's cache."""
LONELY_SHARE = 0.3
"""When more than this share finds no partner, vertices with a neighbour in common may pair."""


@kernel
def match(graph: Graph, keep: Ints, heaviest: int, random: Random) -> Ints:
    """The first vertex of each one's pair, or itself. Mates weigh at most `heaviest` together.

    They also agree in `keep`, unless that is empty.
    """
    count = len(graph.vertex_weights)
    mates, order = np.full(count, -1, np.int32), np.empty(count, np.int32)
    _shuffle(order, random)
    lonely = _match_neighbours(graph, keep, heaviest, order, mates, random)
    if lonely > LONELY_SHARE * count:
        _match_two_hops(graph, keep, heaviest, mates)
    return _firsts(mates)


@kernel
def match_plainly(graph: Graph, keep: Ints, heaviest: int, random: Random) -> Ints:
    """A random maximal independent set of edges, whatever they and their ends weigh."""
    count = len(graph.vertex_weights)
    mates, order = np.full(count, -1, np.int32), np.empty(count, np.int32)
    _shuffle(order, random)
    for place in range(count):
        vertex = natural(order[place])
        if mates[vertex] >= 0:
            continue
        mate, free = vertex, 0
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            if mates[other] < 0 and agree(keep, vertex, other):
                free += 1
                mate = other if below(random, free) == 0 else mate
        mates[vertex], mates[mate] = mate, vertex
    return _firsts(mates)


@kernel
def _firsts(mates: Ints) -> Ints:
    for vertex in range(len(mates)):
        mates[vertex] = min(mates[vertex], vertex)
    return mates


@helper
def _shuffle(order: Ints, random: Random) -> None:
    for vertex in range(len(order)):
        other = vertex - below(random, vertex % WINDOW + 1)
        order[vertex] = order[other]
        order[other] = vertex


@helper
def _match_neighbours(
    graph: Graph, keep: Ints, heaviest: int, order: Ints, mates: Ints, random: Random
) -> int:
    """Each vertex takes the free neighbour with the best w² / (|u| · |v|). Counts those left alone."""
    lonely = 0
    for index in range(len(order)):
        vertex = natural(order[index])
        if mates[vertex] >= 0:
            continue
        mate, best, room = vertex, 0.0, heaviest - graph.vertex_weights[vertex]
        noise = np.int64(next_word(random) >> np.uint64(40)) | 1
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            size, weight = graph.vertex_weights[other], float(graph.edge_weights[edge])
            free = (mates[other] < 0) & (size <= room) & agree(keep, vertex, other)
            rating = weight * weight * (65536 + ((other * noise >> 8) & 255)) / (size + 0.01) * free
            mate = other if rating > best else mate
            best = max(best, rating)
        mates[vertex], mates[mate] = mate, vertex
        lonely += mate == vertex
    return lonely


@helper
def _match_two_hops(graph: Graph, keep: Ints, heaviest: int, mates: Ints) -> None:
    """Pair lonely vertices that hang from one hub, and those that have no edge at all."""
    isolated = -1
    for hub in range(len(mates)):
        if graph.starts[hub] == graph.starts[hub + 1]:
            isolated = _pair_or_wait(graph, keep, heaviest, mates, isolated, hub)
    # Leaves first, since pairing them hides no cut that matters.
    for most_edges in (1, 2, len(mates)):
        for hub in range(len(mates)):
            waiting = -1
            for edge in edges_of(graph, hub):
                other = end_of(graph, edge)
                if mates[other] == other and graph.starts[other + 1] - graph.starts[other] <= most_edges:
                    waiting = _pair_or_wait(graph, keep, heaviest, mates, waiting, other)


@helper
def _pair_or_wait(graph: Graph, keep: Ints, heaviest: int, mates: Ints, waiting: int, vertex: int) -> int:
    """Pair the vertex with the one that waits if they suit; return whichever now waits, or -1."""
    if waiting < 0 or not agree(keep, vertex, waiting):
        return vertex
    if graph.vertex_weights[vertex] + graph.vertex_weights[waiting] > heaviest:
        return vertex if graph.vertex_weights[vertex] < graph.vertex_weights[waiting] else waiting
    mates[vertex], mates[waiting] = waiting, vertex
    return -1
