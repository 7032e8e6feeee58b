"""Where a partition's boundaries run. A vertex labelled -1 has no owner yet, and borders nothing."""

import numpy as np

from antmesh.arrays import Bools, Ints
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph
from antmesh.graph.pieces import label_pieces


@kernel
def crossings(graph: Graph, labels: Ints) -> tuple[Ints, Ints]:
    """Each cut edge from both of its ends: the vertex, and the edge's place in `graph.neighbours`."""
    vertices = np.empty(len(graph.neighbours), np.int32)
    edges = np.empty(len(graph.neighbours), np.int32)
    count = 0
    for vertex in range(len(labels)):
        for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
            other = labels[graph.neighbours[edge]]
            if other != labels[vertex] and other >= 0 and labels[vertex] >= 0:
                vertices[count], edges[count] = vertex, edge
                count += 1
    return vertices[:count], edges[:count]


def cut_edges(graph: Graph, labels: Ints, between: tuple[int, int] | None = None) -> tuple[Ints, Ints]:
    """The two ends of every cut edge, or of those that lead from one given part to another."""
    first, edges = crossings(graph, labels)
    second = graph.neighbours[edges]
    if between is None:
        wanted = first < second
    else:
        wanted = (labels[first] == between[0]) & (labels[second] == between[1])
    return first[wanted], second[wanted]


def border(graph: Graph, labels: Ints) -> Bools:
    """Which vertices have a neighbour in another part."""
    marked = np.zeros(len(labels), np.bool_)
    marked[crossings(graph, labels)[0]] = True
    return marked


def halo(graph: Graph, labels: Ints, part: int | None, depth: int) -> Ints:
    """Each vertex's distance from a part: 0 inside it, 1 to `depth` in its halo, and -1 beyond.

    Without a part, it is the first halo layer of any other part that the vertex lies in.
    """
    sources, nearest = (border(graph, labels), 1) if part is None else (labels == part, 0)
    distances = np.where(sources & (nearest <= depth), nearest, -1).astype(np.int32)
    _spread(graph, distances, np.flatnonzero(distances >= 0).astype(np.int32), depth)
    return distances


@kernel
def _spread(graph: Graph, distances: Ints, sources: Ints, depth: int) -> None:
    queue = np.empty(len(distances), np.int32)
    head, tail = 0, len(sources)
    for index in range(tail):
        queue[index] = sources[index]
    while head < tail and distances[queue[head]] < depth:
        vertex = queue[head]
        head += 1
        for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
            other = graph.neighbours[edge]
            if distances[other] < 0:
                distances[other], queue[tail] = distances[vertex] + 1, other
                tail += 1


def piece_owners(graph: Graph, labels: Ints) -> tuple[Ints, Ints]:
    """The connected piece of each vertex, and the part of each piece."""
    count, pieces = label_pieces(graph, labels)
    owners = np.empty(count, np.int32)
    owners[pieces] = labels
    return pieces, owners


def strays(graph: Graph, labels: Ints) -> Bools:
    """Which vertices lie outside the largest connected piece of their part."""
    pieces, owners = piece_owners(graph, labels)
    largest_first = np.argsort(-np.bincount(pieces), kind="stable")
    stray = owners >= 0
    stray[largest_first[np.unique(owners[largest_first], return_index=True)[1]]] = False
    return stray[pieces]


def gains(graph: Graph, labels: Ints, vertex: int) -> dict[int, int]:
    """How far the cut would fall if the vertex moved to each part beside it, best first."""
    edges = slice(graph.starts[vertex], graph.starts[vertex + 1])
    parts, places = np.unique(labels[graph.neighbours[edges]], return_inverse=True)
    ties = dict(zip(parts.tolist(), np.bincount(places, graph.edge_weights[edges]).tolist(), strict=True))
    ties.pop(-1, 0)
    own = ties.pop(int(labels[vertex]), 0)
    return {part: int(ties[part] - own) for part in sorted(ties, key=lambda part: -ties[part])}
