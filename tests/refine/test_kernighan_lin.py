from itertools import combinations

import numpy as np
import pytest

from antmesh.compiled.rng import seeded
from antmesh.graph.csr import from_edges
from antmesh.graph.generators import caterpillar
from antmesh.refine.kernighan_lin import pairs_by_cut, pairwise_kernighan_lin
from support.graphs import grid, random_weighted, recount_cut


def optimized(graph, labels, floors, limits, kl_ratio=None):
    labels, floors, limits = (
        np.array(labels, np.int32),
        np.array(floors, np.int64),
        np.array(limits, np.int64),
    )
    for _ in pairwise_kernighan_lin(graph, labels, floors, limits, seeded(1), kl_ratio or len(limits)):
        pass
    return labels


def test_a_ragged_border_is_straightened_by_swaps_alone():
    graph, labels = grid(8, 12).graph, np.tile(np.arange(12) // 6, (8, 1))
    labels[::2, 6:8], labels[1::2, 4:6] = 0, 1
    labels = optimized(graph, labels.ravel(), [48, 48], [48, 48])
    assert (recount_cut(graph, labels), labels.sum()) == (8, 48)


def test_a_pass_climbs_out_of_a_trap_that_the_weaker_pass_cannot():
    """Four cliques of four. Moving any fewer than a whole clique to its partner raises the cut."""
    edges = [
        (a + 4 * clique, b + 4 * clique, inner)
        for clique, inner in enumerate([5, 4, 4, 5])
        for a, b in combinations(range(4), 2)
    ]
    edges += [(vertex, vertex + 8, 1) for vertex in range(8)]
    graph, start = from_edges(16, *zip(*edges, strict=True)), np.arange(16) // 8
    assert recount_cut(graph, optimized(graph, start, [8, 8], [8, 8], kl_ratio=6)) == 8
    assert recount_cut(graph, optimized(graph, start, [8, 8], [8, 8], kl_ratio=2)) == 0


def test_a_pass_walks_along_a_spine_by_taking_the_leaves_at_the_border_first():
    graph, spine = caterpillar(20).graph, np.repeat([0, 1, 0], [6, 10, 6])
    hips = graph.neighbours[graph.starts[22:-1]]
    labels = optimized(graph, np.append(spine, spine[hips]), [70, 70], [72, 72])
    assert recount_cut(graph, labels) == 1


def test_room_in_the_limits_is_used():
    graph = from_edges(6, range(5), range(1, 6), [9, 1, 9, 9, 9])
    assert recount_cut(graph, optimized(graph, [0, 0, 0, 1, 1, 1], [0, 0], [4, 4])) == 1
    assert optimized(graph, [0, 0, 0, 1, 1, 1], [3, 3], [4, 4]).sum() == 3


def test_pairs_with_the_most_cut_come_first():
    graph = from_edges(4, [0, 1, 2], [1, 2, 3], [2, 7, 4])
    assert pairs_by_cut(graph, np.arange(4, dtype=np.int32), np.ones(4, bool)).tolist() == [
        [1, 2],
        [2, 3],
        [0, 1],
    ]


@pytest.mark.parametrize("seed", range(8))
def test_weighted_parts_stay_in_bounds_and_the_cut_falls(seed):
    graph, start = random_weighted(120, 300, seed).graph, np.arange(120) % 5
    sizes = np.bincount(start, graph.vertex_weights)
    labels = optimized(graph, start, sizes - seed, sizes + seed)
    assert np.abs(np.bincount(labels, graph.vertex_weights) - sizes).max() <= seed
    assert recount_cut(graph, labels) < 0.8 * recount_cut(graph, start)
