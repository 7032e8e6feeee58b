"""Balancing by jumps, for weight that no chain of neighbouring parts can carry away."""

from antmesh.arrays import Longs
from antmesh.compiled.jit import helper, kernel
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import overweight
from antmesh.graph.walk import edges_of, end_of
from antmesh.refine.borders import Borders, best_link, move
from antmesh.refine.heap import Heap, heap_size, new_heap, pop, put


@kernel
def shed_by_jumps(graph: Graph, borders: Borders, limits: Longs) -> None:
    """Move the cheapest vertices of heavy parts to any part with room, adjacent or not."""
    labels, weights = borders.labels, borders.weights
    if not overweight(weights, limits):
        return
    heap, refuge = new_heap(len(labels)), roomiest(weights, limits)
    for vertex in range(len(labels)):
        _offer(graph, borders, limits, heap, vertex)
    while heap_size(heap):
        promised, vertex = heap.keys[1], pop(heap)
        source, weight = labels[vertex], graph.vertex_weights[vertex]
        if weights[source] <= limits[source] or borders.sizes[source] == 1:
            continue
        target, joined = best_link(graph, borders, vertex, limits)
        if joined - borders.inner[vertex] < promised:
            _offer(graph, borders, limits, heap, vertex)
            continue
        if target < 0 and weights[refuge] + weight > limits[refuge]:
            refuge = roomiest(weights, limits)
        target = refuge if target < 0 else target
        if weights[target] + weight <= limits[target]:
            move(graph, borders, vertex, target)
            for edge in edges_of(graph, vertex):
                _offer(graph, borders, limits, heap, end_of(graph, edge))


@helper
def roomiest(weights: Longs, limits: Longs) -> int:
    best = 0
    for part in range(len(limits)):
        if limits[part] - weights[part] > limits[best] - weights[best]:
            best = part
    return best


@helper
def _offer(graph: Graph, borders: Borders, limits: Longs, heap: Heap, vertex: int) -> None:
    part = borders.labels[vertex]
    if borders.weights[part] > limits[part] and graph.vertex_weights[vertex] > 0:
        put(heap, vertex, best_link(graph, borders, vertex, limits)[1] - borders.inner[vertex])
