"""Small graphs, and recounts that share no code with the engine."""

import math

import numpy as np

from antmesh.graph.csr import from_edges
from antmesh.graph.model import Model


def grid(rows, columns):
    cells = np.arange(rows * columns).reshape(rows, columns)
    first, second = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
    return Model("grid", from_edges(cells.size, first, second))


def random_weighted(vertices, edges, seed, heaviest=5):
    random = np.random.default_rng(seed)
    first, second = random.integers(vertices, size=(2, edges))
    edge_weights, vertex_weights = random.integers(1, 6, edges), random.integers(1, heaviest + 1, vertices)
    return Model("random", from_edges(vertices, first, second, edge_weights, vertex_weights))


def recount_cut(graph, labels):
    labels = np.asarray(labels)
    crossing = np.repeat(labels, np.diff(graph.starts)) != labels[graph.neighbours]
    return int(graph.edge_weights[crossing].sum()) // 2


def assert_valid(result, imbalance):
    """No part is empty or too heavy, and the reported cut is the real one."""
    graph, k = result.model.graph, result.k
    assert sorted(set(result.labels.tolist())) == list(range(k))
    limit = math.floor((1 + imbalance) * math.ceil(graph.vertex_weights.sum() / k) + 1e-9)
    assert np.bincount(result.labels, graph.vertex_weights).max() <= limit
    assert result.cut == recount_cut(graph, result.labels)
