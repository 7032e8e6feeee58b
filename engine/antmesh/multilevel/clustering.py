"""Choosing the small clusters that one step of coarsening merges, by a pass of label propagation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.prefetch import prefetch
from antmesh.compiled.rng import Random, below
from antmesh.compiled.threads import at_once, spans
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural

LARGEST = 6.5
"""A cluster weighs at most this many mean vertices."""
BIAS = 2.0
"""Added to a cluster's size when it is rated, so that small ones are favoured only a little."""
MOST_STRETCHES, LEAVING_SHARE = 8, 0.2
LONELY_SHARE = 0.25
"""When more than this share is left alone, as round a hub, vertices with a neighbour in common may merge."""
_AHEAD = 16


class Clusters(NamedTuple):
    leaders: Ints
    tallies: NDArray[np.float32]
    """For each leader its cluster's size, and beside it in memory its tie to the vertex at hand."""
    unit: float
    """Sizes are weights times this, so that the mean vertex has size 1."""
    most: float


def cluster(graph: Graph, keep: Ints, heaviest: int, random: Random, threads: int = 1) -> Ints:
    """The leader of each vertex's cluster. A cluster weighs at most `heaviest`, and agrees in `keep`."""
    count, salt = graph.vertex_count, below(random, 2**24) | 1
    unit = count / (1 + int(graph.vertex_weights.sum()))
    clusters = Clusters(
        np.empty(count, np.int32), np.empty(2 * count, np.float32), unit, min(LARGEST, heaviest * unit)
    )
    lonely = sum(at_once(lambda span: _join(graph, keep, clusters, span, salt), _stretches(graph), threads))
    _join_the_lonely(graph, keep, clusters, lonely)
    return clusters.leaders


def _stretches(graph: Graph) -> list[tuple[int, int]]:
    """Stretches of vertices that few edges leave, to be clustered apart, whatever the threads."""
    count, edges = graph.vertex_count, len(graph.neighbours)
    stretches = spans(count, edges // 2, MOST_STRETCHES)
    if len(stretches) > 1:
        sample = np.arange(0, edges, edges // 1000, dtype=np.int32)
        ends = np.array([graph.starts.searchsorted(sample, "right") - 1, graph.neighbours[sample]], np.int64)
        while np.not_equal(*(ends * len(stretches) // count)).mean() > LEAVING_SHARE:
            stretches = spans(count, edges, len(stretches) // 2)
    return stretches


@lean
def _join(graph: Graph, keep: Ints, clusters: Clusters, span: tuple[int, int], salt: int) -> int:
    """Each vertex that is alone joins the cluster with the best tie³ / weight that has room.

    It sees only the vertices in `span`. Returns how many stay alone.
    """
    leaders, tallies, first, end = clusters.leaders, clusters.tallies, natural(span[0]), natural(span[1])
    for vertex in range(first, end):
        leaders[vertex] = vertex
        tallies[2 * vertex], tallies[2 * vertex + 1] = _size(graph, clusters, vertex), 0
    vertex, lonely, last = first + salt % max(1, end - first), 0, len(graph.neighbours) - 1
    for _ in range(first, end):
        vertex = natural(vertex + 1 if vertex + 1 < end else first)
        size = _size(graph, clusters, vertex)
        if tallies[2 * vertex] != size:
            continue
        chosen, best, room = vertex, np.float32(0), np.float32(clusters.most) - size
        for edge in edges_of(graph, vertex):
            prefetch(leaders, end_of(graph, min(edge + 2 * _AHEAD, last)))
            prefetch(tallies, 2 * leaders[end_of(graph, min(edge + _AHEAD, last))])
            other, weight = _seen(graph, edge, span, vertex), graph.edge_weights[edge]
            leader = natural(leaders[other])
            tie = tallies[2 * leader + 1] = tallies[2 * leader + 1] + np.float32(weight)
            noise = np.float32(65536 + (((leader ^ vertex) * salt >> 8) & 255))
            rating = tie * tie * tie * noise / (tallies[2 * leader] + size + np.float32(BIAS))
            fits = (tallies[2 * leader] <= room) & (other != vertex) & agree(keep, vertex, other)
            rating = rating if fits else np.float32(0)
            chosen, best = leader if rating > best else chosen, rating if rating > best else best
        for edge in edges_of(graph, vertex):
            tallies[2 * natural(leaders[_seen(graph, edge, span, vertex)]) + 1] = 0
        leaders[vertex] = chosen
        tallies[2 * chosen] += size * (chosen != vertex)
        lonely += chosen == vertex
    return lonely


@helper
def _seen(graph: Graph, edge: int, span: tuple[int, int], instead: int) -> int:
    other = end_of(graph, edge)
    outside = ((other - span[0]) | (span[1] - 1 - other)) >> 63  # A branch here would often be guessed wrong.
    return natural(other + ((instead - other) & outside))


@helper
def _size(graph: Graph, clusters: Clusters, vertex: int) -> np.float32:
    """No vertex has size 0, so a cluster's size tells whether anyone has joined it."""
    return np.float32(graph.vertex_weights[vertex] * clusters.unit + 0.01)


@lean
def _join_the_lonely(graph: Graph, keep: Ints, clusters: Clusters, lonely: int) -> None:
    """Gather lonely vertices whose first neighbour is the same, and those that have no edge at all."""
    leaders, tallies, isolated = clusters.leaders, clusters.tallies, -1
    for hub in range(len(leaders) if lonely > LONELY_SHARE * len(leaders) else 0):
        edges = edges_of(graph, hub)
        waiting = -1 if len(edges) else isolated
        for edge in range(edges.start, max(edges.stop, edges.start + 1)):
            other = end_of(graph, edge) if len(edges) else hub
            size = _size(graph, clusters, other)
            if leaders[other] != other or tallies[2 * other] != size:
                continue
            if len(edges) and graph.neighbours[graph.starts[other]] != hub:
                continue
            if waiting >= 0 and tallies[2 * waiting] + size <= clusters.most and agree(keep, other, waiting):
                leaders[other] = waiting
                tallies[2 * waiting] += size
            else:
                waiting = other
        isolated = isolated if len(edges) else waiting


@helper
def agree(keep: Ints, first: int, second: int) -> bool:
    return len(keep) == 0 or keep[first] == keep[second]
