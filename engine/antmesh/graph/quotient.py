"""The graph of groups of vertices."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural


@kernel
def group_members(groups: Ints, count: int) -> tuple[Ints, Ints]:
    """The vertices listed group by group, and where each group starts in that list."""
    starts, members = np.zeros(count + 2, np.int32), np.empty(len(groups), np.int32)
    for group in groups:
        starts[group + 2] += 1
    for group in range(count):
        starts[group + 2] += starts[group + 1]
    for vertex in range(len(groups)):
        members[starts[groups[vertex] + 1]] = vertex
        starts[groups[vertex] + 1] += 1
    return members, starts[:-1]


@kernel
def quotient(graph: Graph, groups: Ints, count: int) -> Graph:
    """A vertex for each group, with its weight, and an edge for all the edges between two groups."""
    members, firsts = group_members(groups, count)
    starts, sizes = np.zeros(count + 1, np.int32), np.zeros(count, np.int64)
    neighbours, weights = np.empty(len(graph.neighbours), np.int32), np.empty(len(graph.neighbours), np.int32)
    ends, used = np.zeros(count, np.int32), 0
    for group in range(count):
        for index in range(firsts[group], firsts[group + 1]):
            vertex = natural(members[index])
            sizes[group] += graph.vertex_weights[vertex]
            for edge in edges_of(graph, vertex):
                other = natural(groups[end_of(graph, edge)])
                if other == group:
                    continue
                if ends[other] <= starts[group]:
                    neighbours[used], weights[used], ends[other] = other, 0, used + 1
                    used += 1
                weights[ends[other] - 1] += graph.edge_weights[edge]
        starts[group + 1] = used
    return Graph(starts, neighbours[:used], weights[:used], sizes)
