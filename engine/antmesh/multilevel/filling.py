"""Giving every vertex a part, and every part a vertex."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph, to_matrix
from antmesh.graph.metrics import part_weights
from antmesh.graph.walk import edges_of, end_of


@kernel
def adopt_orphans(graph: Graph, labels: Ints) -> None:
    """Vertices labelled -1 join the nearest part. Those that no part can reach stay as they are."""
    queue, size, head = np.empty(len(labels), np.int32), 0, 0
    for vertex in range(len(labels)):
        queue[size] = vertex
        size += labels[vertex] >= 0
    while head < size:
        for edge in edges_of(graph, queue[head]):
            other = end_of(graph, edge)
            if labels[other] < 0:
                labels[other], queue[size] = labels[queue[head]], other
                size += 1
        head += 1


def fill_parts(graph: Graph, labels: Ints, limits: Longs) -> None:
    """Give parts to the labels that are out of range, then vertices to the empty parts."""
    k = len(limits)
    labels[(labels < 0) | (labels >= k)] = -1
    adopt_orphans(graph, labels)
    orphans = labels < 0
    labels[orphans] = np.argmin(np.bincount(labels[~orphans], minlength=k))
    empty = np.flatnonzero(np.bincount(labels, minlength=k) == 0).astype(np.int32)
    shares = np.ceil(limits * (graph.vertex_weights.sum() / max(1, limits.sum()))).astype(np.int64)
    _carve(graph, labels, part_weights(graph, labels, k) - limits, empty, shares)
    _seed_empty_parts(graph, labels, k)


@kernel
def _carve(graph: Graph, labels: Ints, excess: Longs, empty: Ints, shares: Longs) -> None:
    """Grow each empty part, breadth first, out of a part that is too heavy."""
    queue, root = np.empty(len(labels), np.int32), 0
    for part in empty:
        wanted, size, head = shares[part], 0, 0
        while wanted > 0 and root < len(labels):
            if head == size:
                if excess[labels[root]] <= 0:
                    root += 1
                    continue
                queue[size], size = root, size + 1
                wanted -= _take(graph, labels, excess, root, part)
            for edge in edges_of(graph, queue[head]):
                other = end_of(graph, edge)
                if excess[labels[other]] > 0 and graph.vertex_weights[other] <= wanted:
                    queue[size], size = other, size + 1
                    wanted -= _take(graph, labels, excess, other, part)
            head += 1


@kernel
def _take(graph: Graph, labels: Ints, excess: Longs, vertex: int, part: int) -> int:
    excess[labels[vertex]] -= graph.vertex_weights[vertex]
    labels[vertex] = part
    return graph.vertex_weights[vertex]


def _seed_empty_parts(graph: Graph, labels: Ints, k: int) -> None:
    """Each part that is still empty takes a weakly attached vertex that another can spare."""
    empty = np.flatnonzero(np.bincount(labels, minlength=k) == 0)
    if len(empty):
        order = np.argsort(to_matrix(graph).sum(axis=1), kind="stable")
        _, last_of_part = np.unique(labels[order[::-1]], return_index=True)
        spare = np.delete(order, len(order) - 1 - last_of_part)[: len(empty)]
        labels[spare] = empty[: len(spare)]
