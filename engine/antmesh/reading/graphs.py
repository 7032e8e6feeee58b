"""Checked graphs from matrices, edge lists and NetworkX. Nothing unchecked may reach a kernel."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.graph.csr import Graph, from_edges
from antmesh.limits import MAX_EDGE_WEIGHT, MAX_EDGES, MAX_VERTEX_WEIGHT
from antmesh.mesh.building import check_size

Warn = Callable[[str], None]
_FINEST_WEIGHT = 1000


def check_counts(vertices: int, edges: int) -> None:
    if vertices < 1:
        raise InputError("it has no vertices. Choose a graph that has some.")
    check_size(vertices, "vertices")
    if edges > MAX_EDGES:
        raise InputError(f"it has {edges:,} edges, and the limit is {MAX_EDGES:,}. Use a smaller one.")


def check_weights(edge_weights: NDArray[Any], vertex_weights: NDArray[Any]) -> None:
    """`edge_weights` holds each edge once."""
    if edge_weights.min(initial=1) < 1:
        raise InputError(f"an edge weighs {edge_weights.min()}. Give every edge a weight of at least 1.")
    if vertex_weights.min() < 0 or not vertex_weights.any():
        raise InputError("a vertex weight is negative, or all are 0. Give weights of 0 or more, not all 0.")
    for kind, weights, most in (
        ("edge", edge_weights, MAX_EDGE_WEIGHT),
        ("vertex", vertex_weights, MAX_VERTEX_WEIGHT),
    ):
        if weights.sum(dtype=np.float64) > most:
            raise InputError(f"its {kind} weights add up to more than {most:,}, the limit. Scale them down.")


def graph_from_pairs(count: int, first: Longs, second: Longs, weights: Floats | None, warn: Warn) -> Graph:
    """An edge may be listed once, or from both ends. Loops are dropped, as no partition cuts one."""
    check_counts(count, len(first) // 2)
    keys = np.minimum(first, second).astype(np.int64) * count + np.maximum(first, second)
    if weights is None:
        return from_edges(count, *np.divmod(np.unique(keys), count))
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise InputError("an edge weight is negative or not a number. Give weights of 0 or more.")
    kept = (first != second) & (weights > 0)
    keys, weights, backward = keys[kept], weights[kept], (first > second)[kept]
    edges, edge = np.unique(keys, return_inverse=True)
    there, back = (np.bincount(edge, weights * side, len(edges)) for side in (~backward, backward))
    mirrored = np.isclose(there, back, rtol=1e-9, atol=0)
    if (~mirrored & (there > 0) & (back > 0)).any():
        warn("Some edges weigh differently in their two directions, so the two weights were added.")
        mirrored[:] = False
    totals = _whole_weights(np.where(mirrored, there, there + back), MAX_EDGE_WEIGHT, "Edge", warn)
    return from_edges(count, *np.divmod(edges, count), totals)


def graph_from_matrix(matrix: Any, warn: Warn) -> Graph:
    """An adjacency matrix gives its weights. Any other square matrix gives its pattern, as in METIS."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        size = " × ".join(f"{length:,}" for length in matrix.shape)
        raise InputError(f"it is {size}, and only a square matrix is a graph. For its rows, use A @ A.T.")
    check_counts(matrix.shape[0], matrix.nnz // 2)
    entries = sparse.coo_array(matrix).tocsr().tocoo()
    kept = (entries.row != entries.col) & (entries.data != 0)
    first, second, values = entries.row[kept], entries.col[kept], entries.data[kept]
    if not np.isfinite(values).all():
        raise InputError("it has entries that are not finite numbers. Mend or remove them.")
    one_sided = (first < second).all() or (first > second).all()
    symmetric = one_sided or (sparse.csr_array(entries) != sparse.csr_array(entries.T)).nnz == 0
    weights = None
    if symmetric and values.dtype.kind != "c" and (values > 0).all():
        weights = values.astype(np.float64)
    elif not symmetric:
        warn("The matrix is not symmetric. The graph is the pattern of A + Aᵀ, with every weight 1.")
    else:
        warn("The matrix has entries that are not positive. The graph is its pattern, with every weight 1.")
    return graph_from_pairs(matrix.shape[0], first, second, weights, warn)


def graph_from_networkx(network: Any, warn: Warn) -> Graph:
    """Vertex i is node i of `network.nodes`. The attribute "weight" counts on edges and on nodes."""
    index = {node: place for place, node in enumerate(network)}
    try:
        edges = [(index[a], index[b], weight) for a, b, weight in network.edges(data="weight", default=1)]
        first, second, weights = np.array(edges, np.float64).reshape(-1, 3).T
        loads = np.array([weight for _, weight in network.nodes(data="weight", default=1)], np.float64)
    except (TypeError, ValueError):
        raise InputError('an attribute "weight" is not a number. Mend or remove it.') from None
    if network.is_directed():
        warn("The graph is directed. Its edges were taken without their directions.")
    else:
        first, second = np.minimum(first, second), np.maximum(first, second)
    graph = graph_from_pairs(len(index), first.astype(np.int64), second.astype(np.int64), weights, warn)
    if loads.ndim != 1 or not (np.isfinite(loads) & (loads >= 0)).all() or not loads.any():
        raise InputError("node weights must be numbers of 0 or more, and not all 0. Mend or remove them.")
    return graph._replace(vertex_weights=_whole_weights(loads, MAX_VERTEX_WEIGHT, "Vertex", warn))


def _whole_weights(weights: Floats, most: int, kind: str, warn: Warn) -> Longs:
    """As they are if they are whole and fit; else scaled by a power of ten, and rounded."""
    largest = weights.max(initial=0)
    if largest <= most and weights.sum() <= most and (weights == np.floor(weights)).all():
        return weights.astype(np.int64)
    if not 1e-290 < largest < 1e290:
        raise InputError(f"its largest weight is {largest:g}. Scale the weights to a usual size.")
    room = (most - len(weights)) / weights.sum()
    scale = 10.0 ** np.floor(np.log10(min(10 * _FINEST_WEIGHT / largest, room)))
    warn(f"{kind} weights were multiplied by {scale:g} and rounded. Figures are in those units.")
    return np.maximum(np.rint(weights * scale), weights > 0).astype(np.int64)
