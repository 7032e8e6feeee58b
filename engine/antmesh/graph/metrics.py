"""The figures that every method needs: cut and balance."""

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.jit import kernel, lean


@lean
def cut_weight(graph: Graph, labels: Ints) -> int:
    """The total weight of the edges between different parts."""
    total = 0
    for vertex in range(len(labels)):
        for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
            if labels[graph.neighbours[edge]] != labels[vertex]:
                total += graph.edge_weights[edge]
    return total // 2


@kernel
def part_weights(graph: Graph, labels: Ints, k: int) -> Longs:
    weights = np.zeros(k, np.int64)
    for vertex in range(len(labels)):
        weights[labels[vertex]] += graph.vertex_weights[vertex]
    return weights


@lean
def overweight(weights: Longs, limits: Longs) -> int:
    """The weight that parts hold beyond their limits; 0 when the partition is balanced."""
    total = 0
    for part in range(len(limits)):
        total += max(0, weights[part] - limits[part])
    return total


def imbalance_of(weights: Longs, targets: Longs | Floats) -> float:
    """How far the fullest part is above its target, as a fraction of that target."""
    return max(0.0, float((weights / np.maximum(targets, 1)).max()) - 1)
