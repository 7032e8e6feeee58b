import numpy as np
import pytest

from antmesh.compiled.rng import seeded
from antmesh.methods.memetic.population import Individual, Population
from antmesh.methods.memetic.recombination import recombine
from support.graphs import grid


def split_at(place, count=40):
    return (np.arange(count) >= place).astype(np.int32)


def population_of(cuts_by_place):
    population = Population(2)
    for place, cut in cuts_by_place.items():
        population.add(Individual(split_at(place), 0, cut))
    return population


def offer(population, place, cut, beta=0.0, excess=0):
    offspring = Individual(split_at(place), excess, cut)
    return population.offer(offspring, population.distances_to(offspring), beta)


def test_the_backbone_is_kept_and_the_rest_follows_the_reference_as_often_as_parents_do():
    parents = [1 - split_at(16), split_at(18), split_at(19), split_at(20)]
    graph, random, kept = grid(1, 40).graph, seeded(1), np.zeros(40)
    for _ in range(2000):
        offspring, backbone = recombine(graph, parents, np.array([40, 40]), random)
        kept += offspring == parents[-1]
    assert np.flatnonzero(~backbone).tolist() == [16, 17, 18, 19]
    assert (kept[backbone] == 2000).all()
    inherited = np.array([2, 2, 1, 0]) / 3
    assert kept[16:20] / 2000 == pytest.approx(inherited + (1 - inherited) / 2, abs=0.04)


def test_unassigned_vertices_go_only_where_they_fit():
    random = np.random.default_rng(1)
    parents = [random.permutation(120).astype(np.int32) % 6 for _ in range(3)]
    offspring, _ = recombine(grid(10, 12).graph, parents, np.full(6, 20), seeded(1))
    assert np.bincount(offspring).tolist() == [20] * 6
    assert (offspring != parents[-1]).any()


def test_tournaments_choose_distinct_parents_and_favour_the_fit():
    population, random = population_of({10: 7, 12: 5, 14: 9, 16: 6}), seeded(1)
    assert population.select_parents(3, 4, random) == [1, 3, 0]
    assert sorted(population.select_parents(8, 1, random)) == [0, 1, 2, 3]
    firsts = np.bincount([population.select_parents(1, 2, random)[0] for _ in range(2000)], minlength=4)
    assert firsts / 2000 == pytest.approx([1 / 6, 3 / 6, 0, 2 / 6], abs=0.04)


def test_an_offspring_gets_in_by_being_the_best_or_by_being_different():
    members = {10: 5, 13: 6, 20: 9}
    assert offer(population_of(members), 11, 6) is None
    assert offer(population_of(members), 23, 6) is None
    assert offer(population_of(members), 11, 4, excess=1) is None
    assert offer(population_of(members), 11, 4) == 2
    assert offer(population_of(members), 24, 50) == 2


def test_diversity_turns_replacement_from_the_worst_cut_to_the_nearest_twin():
    population = population_of({10: 5, 11: 6, 20: 9})
    assert offer(population, 25, 7, beta=10.0) == 1
    assert population.distances.tolist() == [[0, 15, 10], [15, 0, 5], [10, 5, 0]]


def test_the_best_is_replaced_only_by_a_better():
    population = population_of({10: 5, 11: 5})
    assert offer(population, 20, 9, beta=10.0) == 1
    assert population.best.cut == 5
