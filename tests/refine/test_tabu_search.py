import numpy as np
import pytest

from antmesh.compiled.rng import seeded
from antmesh.graph.csr import from_edges, to_matrix
from antmesh.refine.tabu import (
    BEST_CUT,
    BEST_EXCESS,
    NEIGHBOURHOOD,
    PERTURBATIONS,
    Settings,
    begin_search,
    local_search,
    perturb,
)
from support.graphs import grid, random_weighted, recount_cut

CALM = Settings(tenure=5, patience=10**9, strength=0, penalty=1.0)


def search_of(graph, labels, limits):
    return begin_search(graph, np.array(labels, np.int32), np.array(limits, np.int64))


def moves_of_one_iteration(graph, search, random, settings=CALM):
    before = search.borders.labels.copy()
    local_search(graph, search, settings, random, 1)
    return [
        (vertex, before[vertex], search.borders.labels[vertex])
        for vertex in np.flatnonzero(before != search.borders.labels)
    ]


@pytest.mark.parametrize("seed", range(10))
def test_move_1_brings_the_highest_gain_border_vertex_from_a_heavier_part(seed):
    graph, labels = random_weighted(30, 90, seed, heaviest=1).graph, np.repeat([0, 1], [18, 12])
    links = to_matrix(graph) @ np.eye(2)[labels]
    gains = np.where((labels == 0) & (links[:, 1] > 0), links[:, 1] - links[:, 0], -np.inf)
    [(vertex, source, target)] = moves_of_one_iteration(
        graph, search_of(graph, labels, [15, 15]), seeded(seed)
    )
    assert (source, target, gains[vertex]) == (0, 1, gains.max())


def test_ties_go_to_the_vertex_that_has_moved_least_and_then_to_the_one_that_balances():
    graph = from_edges(5, [0, 0, 0], [1, 2, 3], vertex_weights=[1, 1, 3, 9, 6])
    for frequencies, expected in (([0, 0, 0, 0, 0], 3), ([0, 0, 0, 1, 0], 2), ([0, 0, 1, 1, 0], 1)):
        search = search_of(graph, [0, 1, 1, 1, 1], [10, 10])
        search.frequencies[:] = frequencies
        assert moves_of_one_iteration(graph, search, seeded(1)) == [(expected, 1, 0)]


def test_the_neighbourhoods_take_turns_and_move_2_fills_two_parts():
    graph, random = grid(12, 12).graph, seeded(1)
    search, doubles = search_of(graph, np.arange(144) % 4, [36] * 4), 0
    for _ in range(300):
        second, cut = search.tally[NEIGHBOURHOOD], recount_cut(graph, search.borders.labels)
        targets = [target for _, _, target in moves_of_one_iteration(graph, search, random)]
        assert len(set(targets)) == len(targets) <= 1 + second
        assert (search.tally[NEIGHBOURHOOD] == second) == (recount_cut(graph, search.borders.labels) < cut)
        assert search.borders.weights.max() <= 37
        doubles += len(targets) == 2
    assert doubles > 30


def test_a_vertex_that_has_moved_is_tabu_for_its_tenure():
    graph, random, last_moved, rests = random_weighted(64, 200, 1, heaviest=1).graph, seeded(1), {}, []
    search = search_of(graph, np.arange(64) // 32, [32, 32])
    for iteration in range(500):
        for vertex, _, _ in moves_of_one_iteration(graph, search, random):
            rests += [iteration - last_moved[vertex]] if vertex in last_moved else []
            last_moved[vertex] = iteration
    assert min(rests) == CALM.tenure + 1


def test_a_perturbation_moves_inner_vertices_too_and_keeps_the_balance():
    graph, labels = grid(40, 40).graph, np.arange(1600) // 400
    search = search_of(graph, labels, [400] * 4)
    perturb(graph, search, seeded(1), 32)
    moved = np.flatnonzero(search.borders.labels != labels)
    assert 28 <= len(moved) <= 32
    assert np.count_nonzero(np.isin(moved // 40 % 10, [0, 9], invert=True)) > 16
    assert search.borders.weights.max() <= 401
    assert np.array_equal(search.best, labels)


def test_perturbations_come_when_the_search_stalls():
    graph = from_edges(10, [], [])
    search = search_of(graph, np.arange(10) % 2, [5, 5])
    local_search(graph, search, CALM._replace(patience=25), seeded(1), 100)
    assert search.tally[PERTURBATIONS] == 4


@pytest.mark.parametrize("scale", [1, 10_000])
def test_the_best_partition_met_is_kept(scale):
    graph = random_weighted(100, 250, seed=2).graph
    graph = graph._replace(edge_weights=graph.edge_weights * np.int32(scale))
    start, limits = np.arange(100) % 5, [graph.vertex_weights.sum() // 5 + 3] * 5
    search = search_of(graph, start, limits)
    local_search(graph, search, Settings(3, 20, 3, float(scale)), seeded(1), 3000)
    assert search.tally[BEST_CUT] == recount_cut(graph, search.best) < 0.5 * recount_cut(graph, start)
    assert (
        search.tally[BEST_EXCESS] == (np.bincount(search.best, graph.vertex_weights) - limits).clip(0).sum()
    )


def test_a_random_bisection_of_a_grid_is_improved_to_the_optimum():
    graph = grid(8, 14).graph
    search = search_of(graph, np.random.default_rng(1).permutation(112) % 2, [56, 56])
    local_search(graph, search, Settings(2, 20, 2, 1.0), seeded(1), 5000)
    assert (recount_cut(graph, search.best), search.best.sum()) == (8, 56)
