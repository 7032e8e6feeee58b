"""The figures that every method needs: cut and balance."""

import numpy as np
from numpy.typing import ArrayLike

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import kernel, lean
from antmesh.errors import InputError
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of


@lean
def cut_weight(graph: Graph, labels: Ints) -> int:
    """The total weight of the edges between different parts."""
    total = 0
    for vertex in range(len(labels)):
        for edge in edges_of(graph, vertex):
            if labels[end_of(graph, edge)] != labels[vertex]:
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


def part_targets(total: int, k: int, sizes: ArrayLike | None = None) -> Longs:
    """Each part's share of `total`, rounded up: equal, or in proportion to `sizes`."""
    if sizes is None:
        return np.full(k, -(-total // k), np.int64)
    try:
        shares = np.asarray(sizes, np.float64)
    except (TypeError, ValueError):
        shares = np.empty(0)
    if shares.shape != (k,) or not (np.isfinite(shares) & (shares > 0)).all():
        raise InputError(f"targets must be {k} numbers above 0, one for each part, not {sizes!r}.")
    shares = shares / shares.max()
    # Rounding first keeps a share of 30.000000000000004 from becoming 31.
    return np.maximum(np.ceil(np.round(total * shares / shares.sum(), 6)), 1).astype(np.int64)
