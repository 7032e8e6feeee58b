import numpy as np
import pytest

from antmesh.graph.csr import from_edges
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.contiguity import make_contiguous
from support.graphs import grid, random_weighted, recount_cut

GRAPHS = {
    "grid": grid(20, 30).graph,
    "star": from_edges(600, np.zeros(599), np.arange(1, 600)),
    "edgeless": from_edges(600, [], []),
    "weighted": random_weighted(600, 1500, 1).graph,
    "disconnected": random_weighted(600, 250, 2).graph,
    "widely weighted": random_weighted(600, 1500, 3, heaviest=200).graph,
    "partly weightless": grid(20, 30).graph._replace(vertex_weights=np.arange(600) % 3),
}


def exact_limits(graph, k):
    return np.full(k, -(-graph.vertex_weights.sum() // k))


def assert_balanced(graph, labels, limits):
    assert np.array_equal(np.unique(labels), np.arange(len(limits)))
    assert (np.bincount(labels, graph.vertex_weights) <= limits).all()


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("k", [2, 7, 40])
@pytest.mark.parametrize("start", ["unowned", "one part", "random", "lopsided"])
def test_any_labels_become_exactly_balanced(name, k, start):
    graph = GRAPHS[name]
    labels = {
        "unowned": np.full(600, -1),
        "one part": np.zeros(600),
        "random": np.random.default_rng(k).integers(-1, k + 2, 600),
        "lopsided": np.linspace(0, 0.999, 600) ** 2 * k,
    }[start].astype(np.int32)
    given, limits = labels.copy(), exact_limits(graph, k)
    assert rebalance(graph, labels, limits) == np.count_nonzero(labels != given)
    assert_balanced(graph, labels, limits)
    assert rebalance(graph, labels, limits) == 0


def test_weight_passes_through_full_parts_at_no_cost():
    path = grid(1, 40).graph
    labels = np.repeat(np.arange(4, dtype=np.int32), [13, 10, 10, 7])
    rebalance(path, labels, exact_limits(path, 4))
    assert labels.tolist() == np.repeat(range(4), 10).tolist()


def test_the_most_parts():
    graph = grid(128, 128).graph
    labels, limits = np.zeros(128 * 128, np.int32), exact_limits(graph, 4096)
    rebalance(graph, labels, limits)
    assert_balanced(graph, labels, limits)


def test_heavy_vertices_are_exchanged_for_several_light_ones():
    graph = grid(1, 8).graph._replace(vertex_weights=np.array([7, 7, 1, 1, 1, 1, 1, 1]))
    labels, limits = np.array([0, 0, 1, 1, 1, 1, 1, 1], np.int32), np.array([10, 10])
    rebalance(graph, labels, limits)
    assert_balanced(graph, labels, limits)


def test_a_vertex_above_the_limit_ends_alone():
    graph = grid(1, 9).graph._replace(vertex_weights=np.array([50] + [1] * 8))
    labels = np.repeat(np.arange(3, dtype=np.int32), 3)
    rebalance(graph, labels, exact_limits(graph, 3))
    assert np.count_nonzero(labels == labels[0]) == 1


@pytest.mark.parametrize("k", [2, 5, 24])
@pytest.mark.parametrize("noise", [0.05, 0.5])
def test_scattered_parts_become_whole_and_stay_balanced(k, noise):
    graph, random = GRAPHS["grid"], np.random.default_rng(k)
    labels, limits = (np.arange(600) * k // 600).astype(np.int32), exact_limits(graph, k)
    scattered = np.flatnonzero(random.random(600) < noise)
    labels[scattered] = random.permutation(labels[scattered])
    before = recount_cut(graph, labels)
    make_contiguous(graph, labels, limits)
    assert_balanced(graph, labels, limits)
    assert count_pieces(graph, labels) == k
    assert recount_cut(graph, labels) < before


def test_only_one_part_spans_two_bodies():
    first = np.delete(np.arange(99), 59)
    graph = from_edges(100, first, first + 1)
    labels, limits = np.repeat(np.arange(4, dtype=np.int32), 25), np.full(4, 25)
    labels[[3, 30]] = labels[[30, 3]]
    make_contiguous(graph, labels, limits)
    assert_balanced(graph, labels, limits)
    assert count_pieces(graph, labels) == 5
