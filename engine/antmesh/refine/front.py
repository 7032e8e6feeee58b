"""A partition that knows, for each vertex, the weight of its edges within its part and out of it.

Their difference bounds the gain of any move. It is far cheaper to keep than the links of `Borders`.
"""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.threads import at_once, spans
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural


class Front(NamedTuple):
    labels: Ints
    inner: Ints
    outer: Ints
    excess: Longs
    """Each part's weight less its limit."""
    sizes: Ints
    """How many vertices each part holds."""

    @property
    def cut(self) -> int:
        return int(self.outer.sum()) // 2


def open_front(graph: Graph, labels: Ints, limits: Longs, threads: int = 1) -> Front:
    """It shares `labels`, so that moves show in them."""
    inner, outer = np.empty_like(labels), np.empty_like(labels)

    def measured(span: tuple[int, int]) -> Front:
        front = Front(labels, inner, outer, np.zeros(len(limits), np.int64), np.zeros(len(limits), np.int32))
        _measure(graph, front, span)
        return front

    front, *others = at_once(measured, spans(len(labels), len(graph.neighbours), threads), threads)
    for other in others:
        front.excess[:] += other.excess
        front.sizes[:] += other.sizes
    front.excess[:] -= limits
    return front


@lean
def _measure(graph: Graph, front: Front, span: tuple[int, int]) -> None:
    for vertex in range(natural(span[0]), natural(span[1])):
        part, inside, total = natural(front.labels[vertex]), 0, 0
        for edge in edges_of(graph, vertex):
            inside += graph.edge_weights[edge] * (front.labels[end_of(graph, edge)] == part)
            total += graph.edge_weights[edge]
        front.inner[vertex], front.outer[vertex] = inside, total - inside
        front.excess[part] += graph.vertex_weights[vertex]
        front.sizes[part] += 1


@helper
def shift(graph: Graph, front: Front, vertex: int, target: int) -> None:
    """Move a vertex. It writes nothing about other parts than its two, so other threads may have those."""
    source, joined = natural(front.labels[vertex]), 0
    for edge in edges_of(graph, vertex):
        other = end_of(graph, edge)
        part = front.labels[other]
        joined += graph.edge_weights[edge] * (part == target)
        change = graph.edge_weights[edge] * (np.int64(part == target) - np.int64(part == source))
        other = other if change else vertex
        front.inner[other] += change
        front.outer[other] -= change
    relabel(graph, front, vertex, target, joined)


@helper
def relabel(graph: Graph, front: Front, vertex: int, target: int, joined: int) -> None:
    """All of a move but the neighbours' tallies. `joined` is the weight of its edges into `target`."""
    source, weight = natural(front.labels[vertex]), graph.vertex_weights[vertex]
    front.outer[vertex] += front.inner[vertex] - joined
    front.labels[vertex], front.inner[vertex] = target, joined
    front.excess[source] -= weight
    front.excess[target] += weight
    front.sizes[source] -= 1
    front.sizes[target] += 1
