"""The generational scheme's operators, each on its own, and its population."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import antmesh
from antmesh.compiled import rng
from antmesh.graph.csr import edge_sources, to_matrix
from antmesh.methods.generational import subdomains
from antmesh.methods.generational.biases import biased, border_of, distances_from
from antmesh.methods.generational.operators import Operators
from antmesh.methods.generational.parameters import GenerationalParameters
from antmesh.runs.problem import pose
from support.graphs import assert_valid, grid, recount_cut

GRAPH = grid(24, 24).graph
ROWS, COLUMNS = np.divmod(np.arange(576, dtype=np.int32), 24)
SQUARES = ROWS // 6 * 4 + COLUMNS // 6
BRICKS = ROWS // 3 * 2 + COLUMNS // 12
LINKS = subdomains.subdomain_graph(GRAPH, SQUARES, 16)


def operators(seed=1, **params):
    problem = pose(GRAPH, 16, imbalance=0)
    return Operators(problem, GenerationalParameters(problem, params), rng.seeded(seed))


def outcome(work):
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def test_the_subdomain_graph_of_squares_is_a_grid():
    assert nx.is_isomorphic(nx.Graph(dict(enumerate(LINKS))), nx.grid_2d_graph(4, 4))


def test_the_first_parent_gives_a_quarter_to_a_half_of_its_subdomains_all_adjacent():
    chosen = [subdomains.first_genes(LINKS, rng.seeded(seed)) for seed in range(60)]
    assert {len(each) for each in chosen} == {3, 4, 5, 6, 7}
    assert all(nx.is_connected(nx.Graph(dict(enumerate(LINKS))).subgraph(each)) for each in chosen)


def test_the_second_parent_gives_what_keeps_clear_of_the_first():
    # Square 0 overlaps bricks 0 and 2. Its neighbours, squares 1 and 4, hold half of bricks 4 and 6.
    assert subdomains.second_genes(SQUARES, BRICKS, LINKS, [0]) == [1, 3, 5, *range(7, 16)]


@pytest.mark.parametrize("seed", range(4))
def test_a_child_inherits_whole_subdomains_and_is_balanced(seed):
    breeder = operators(seed)
    child = outcome(breeder.crossover(SQUARES, BRICKS))
    assert np.bincount(child).tolist() == [36] * 16
    for parent, genes in zip((SQUARES, BRICKS), breeder.genes, strict=True):
        for part in np.unique(parent[genes]):
            assert ((child == child[parent == part][0]) == (parent == part)).all()
    assert breeder.genes[0].any() and not (breeder.genes[0] & breeder.genes[1]).any()


def test_fundamental_cycles_are_one_for_each_link_outside_a_tree():
    cycles = subdomains.fundamental_cycles(LINKS, rng.seeded(1))
    assert len(cycles) == 24 - 15
    for cycle in cycles:
        assert len(set(cycle)) == len(cycle)
        assert all(other in LINKS[part] for part, other in pairwise([*cycle, cycle[0]]))
    assert cycles != subdomains.fundamental_cycles(LINKS, rng.seeded(2))


def test_mutations_have_four_to_eight_subdomains_and_reach_all_even_without_cycles():
    path = [[1], *([part - 1, part + 1] for part in range(1, 9)), [8]]
    for links in (LINKS, path):
        sets = subdomains.mutation_sets(links, 4, 8, rng.seeded(1))
        assert all(4 <= len(each) <= 8 for each in sets)
        assert {part for each in sets for part in each} == set(range(len(links)))


def test_biases_make_edges_cheaper_the_nearer_they_are_to_the_cut():
    distances = distances_from(GRAPH, border_of(GRAPH, COLUMNS // 12), 4)
    assert (distances == np.minimum(4, abs(COLUMNS - 11.5) - 0.5)).all()
    costs = biased(GRAPH, distances, 0.5, 0.0, rng.seeded(1))
    ends = distances[edge_sources(GRAPH)] + distances[GRAPH.neighbours]
    assert (costs.edge_weights == 32 * (1 + 0.5 * ends / 2)).all()
    noisy = to_matrix(biased(GRAPH, distances, 0.5, 1.0, rng.seeded(1)))
    assert (noisy != noisy.T).nnz == 0 < (noisy != to_matrix(costs)).nnz


def test_a_mutation_changes_only_its_cycle_and_is_never_worse():
    labels = BRICKS.copy()
    outcome(operators().mutate(labels, [0, 2, 4, 6]))
    outside = ~np.isin(BRICKS, [0, 2, 4, 6])
    assert (labels[outside] == BRICKS[outside]).all() and np.bincount(labels).tolist() == [36] * 16
    assert recount_cut(GRAPH, labels) < recount_cut(GRAPH, BRICKS)
    best = SQUARES.copy()
    outcome(operators(noise=2, mutation_bias=0).hill_climb(best))
    assert recount_cut(GRAPH, best) == 144


def test_a_restart_keeps_about_two_thirds_of_the_border():
    breeder, border = operators(), border_of(GRAPH, BRICKS)
    restarted = np.mean([border_of(GRAPH, outcome(breeder.randomise(BRICKS)))[border] for _ in range(8)])
    founded = np.mean([border_of(GRAPH, outcome(breeder.found()))[border] for _ in range(8)])
    assert founded < restarted == pytest.approx(0.65, abs=0.15)


def test_the_population_converges_restarts_and_finds_the_best_cut():
    result = antmesh.partition(grid(12, 12), 9, "generational", imbalance=0, generations=40)
    assert_valid(result, 0)
    assert result.cut == 48 and result.counts["restarts"] > 0


def test_selection_is_elitist():
    run, best = antmesh.start(grid(30, 30), 12, "generational", crossover=0.8, generations=8), []
    while not run.done:
        run.step()
        scene = run.snapshot().scene
        if scene.generation and not scene.restarts:
            best.append(scene.population_cuts[0])
    assert best == sorted(best, reverse=True) and best[-1] < best[0]
