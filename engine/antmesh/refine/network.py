"""Maximum flow between two sets of vertices, by pushing and relabelling."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import helper, kernel, lean
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural

SOURCE, SINK, FREE = 0, 1, 2


class Network(NamedTuple):
    """A preflow on a graph whose edge weights are the capacities. Terminals may be added at any time."""

    roles: Ints
    """SOURCE, SINK or FREE, for each vertex."""
    spare: Ints
    """The capacity left on each edge."""
    reverse: Ints
    excess: Longs
    heights: Ints
    queue: Ints


@kernel
def new_network(graph: Graph, roles: Ints) -> Network:
    count, slots = len(roles), len(graph.neighbours)
    spare, reverse = np.empty(slots, np.int32), np.empty(slots, np.int32)
    # Each vertex is handed the edges that arrive at it, and pairs them with its own.
    arrivals, senders = np.empty(slots, np.int32), np.empty(slots, np.int32)
    filled, own = np.zeros(count, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            spare[edge], own[other] = graph.edge_weights[edge], edge
            if other > vertex:
                slot = graph.starts[other] + filled[other]
                arrivals[slot], senders[slot] = edge, vertex
                filled[other] += 1
        for slot in range(graph.starts[vertex], graph.starts[vertex] + filled[vertex]):
            reverse[arrivals[slot]], reverse[own[senders[slot]]] = own[senders[slot]], arrivals[slot]
    return Network(roles, spare, reverse, np.zeros(count, np.int64), own, filled)


@lean
def maximise_flow(graph: Graph, network: Network) -> int:
    """Returns the flow. Then a vertex's height is below the vertex count just if it can reach a sink."""
    count = len(network.roles)
    for vertex in range(count):
        if network.roles[vertex] == SOURCE:
            for edge in edges_of(graph, vertex):
                _push(graph, network, vertex, edge, network.spare[edge])
    while True:
        active = _measure_heights(graph, network)
        if active == 0:
            break
        _discharge(graph, network, active)
    flow = 0
    for vertex in range(count):
        flow += network.excess[vertex] * (network.roles[vertex] == SINK)
    return flow


@helper
def _push(graph: Graph, network: Network, vertex: int, edge: int, amount: int) -> None:
    network.spare[edge] -= amount
    network.spare[natural(network.reverse[edge])] += amount
    network.excess[vertex] -= amount
    network.excess[end_of(graph, edge)] += amount


@helper
def _measure_heights(graph: Graph, network: Network) -> int:
    """Set each height to the distance from a sink, and queue the vertices with flow to pass on."""
    count, size, head, queue = len(network.roles), 0, 0, network.queue
    for vertex in range(count):
        sink = network.roles[vertex] == SINK
        network.heights[vertex], queue[size] = 0 if sink else count, vertex
        size += sink
    sinks = size
    while head < size:
        vertex = natural(queue[head])
        head += 1
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            if (network.heights[other] == count) & (network.spare[natural(network.reverse[edge])] > 0):
                network.heights[other], queue[size] = network.heights[vertex] + 1, other
                size += 1
    active = 0
    for index in range(sinks, size):
        queue[active] = queue[index]
        active += network.excess[natural(queue[index])] > 0
    return active


@helper
def _discharge(graph: Graph, network: Network, active: int) -> None:
    """Pass flow downhill, first in first out, until the heights are due to be measured again."""
    count, heights, head, tail = len(network.roles), network.heights, 0, active
    for _ in range(count):
        if head == tail:
            return
        vertex, lowest = natural(network.queue[head]), count
        head = head + 1 if head + 1 < count else 0
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            if network.spare[edge] > 0 and heights[other] < heights[vertex]:
                if network.excess[other] == 0 and network.roles[other] == FREE:
                    network.queue[tail], tail = other, tail + 1 if tail + 1 < count else 0
                _push(graph, network, vertex, edge, min(network.excess[vertex], network.spare[edge]))
                if network.excess[vertex] == 0:
                    break
            lowest = min(lowest, heights[other] if network.spare[edge] > 0 else count)
        if network.excess[vertex] > 0:
            heights[vertex] = min(lowest + 1, count)
            if heights[vertex] < count:
                network.queue[tail], tail = vertex, tail + 1 if tail + 1 < count else 0
