"""The graph of groups of vertices."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import lean
from antmesh.compiled.prefetch import prefetch
from antmesh.compiled.threads import at_once, spans
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural

_AHEAD = 8


def group_members(groups: Ints, count: int) -> tuple[Ints, Ints]:
    """The vertices listed group by group, and where each group starts in that list."""
    members, starts = np.empty(len(groups), np.int32), np.zeros(count + 2, np.int32)
    _sort_by_group(groups, members, starts)
    return members, starts[:-1]


def quotient(graph: Graph, groups: Ints, count: int, threads: int = 1) -> Graph:
    """A vertex for each group, with its weight, and an edge for all the edges between two groups."""
    members, firsts = group_members(groups, count)
    starts, sizes = np.zeros(count + 1, np.int32), np.empty(count, np.int64)

    def rows(span: tuple[int, int]) -> tuple[Ints, Ints]:
        # Only the pages that are written take memory.
        ends, weights = np.empty(len(graph.neighbours), np.int32), np.empty(len(graph.neighbours), np.int32)
        ties = np.zeros(count, np.int32)
        used = _merge_rows(graph, groups, members, firsts, span, Graph(starts, ends, weights, sizes), ties)
        return ends[:used], weights[:used]

    stretches = spans(count, len(graph.neighbours), threads)
    pieces = at_once(rows, stretches, threads)
    if len(pieces) == 1:
        return Graph(starts, *pieces[0], sizes)
    for first, last in stretches[1:]:
        starts[first + 1 : last + 1] += starts[first]
    neighbours, edge_weights = at_once(np.concatenate, list(zip(*pieces, strict=True)), threads)
    return Graph(starts, neighbours, edge_weights, sizes)


@lean
def _sort_by_group(groups: Ints, members: Ints, starts: Ints) -> None:
    for vertex in range(len(groups)):
        starts[natural(groups[vertex]) + 2] += 1
    for group in range(len(starts) - 2):
        starts[group + 2] += starts[group + 1]
    for vertex in range(len(groups)):
        slot = natural(groups[vertex]) + 1
        members[natural(starts[slot])] = vertex
        starts[slot] += 1


@lean
def _merge_rows(
    graph: Graph,
    groups: Ints,
    members: Ints,
    firsts: Ints,
    span: tuple[int, int],
    merged: Graph,
    ties: Ints,
) -> int:
    """Fill the rows of the groups in `span`, from slot 0 on. Returns how many slots they take."""
    used, last = 0, len(members) - 1
    for group in range(natural(span[0]), natural(span[1])):
        size, listed = 0, used
        for index in range(natural(firsts[group]), natural(firsts[group + 1])):
            later = members[natural(min(index + 2 * _AHEAD, last))]
            prefetch(graph.starts, later)
            prefetch(graph.vertex_weights, later)
            row = graph.starts[natural(members[natural(min(index + _AHEAD, last))])]
            prefetch(graph.neighbours, row)
            prefetch(graph.edge_weights, row)
            for edge in edges_of(graph, natural(members[natural(min(index + _AHEAD // 2, last))])):
                prefetch(groups, end_of(graph, edge))
            vertex = natural(members[index])
            size += graph.vertex_weights[vertex]
            for edge in edges_of(graph, vertex):
                other = natural(groups[end_of(graph, edge)])
                ties[other] += graph.edge_weights[edge]
                merged.neighbours[natural(listed)] = other
                listed += 1
        # Repeats are dropped afterwards: a test for them above would stall each read behind the last.
        ties[group] = 0
        for slot in range(natural(used), natural(listed)):
            other = natural(merged.neighbours[slot])
            weight, ties[other] = ties[other], 0
            merged.neighbours[natural(used)], merged.edge_weights[natural(used)] = other, weight
            used += weight > 0
        merged.vertex_weights[group], merged.starts[group + 1] = size, used
    return used
