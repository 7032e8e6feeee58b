from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from antmesh.graph.distance import distance, match_parts, renumbered


def random_labels(vertices, k, seed):
    return np.random.default_rng(seed).integers(k, size=(2, vertices), dtype=np.int32)


@pytest.mark.parametrize("seed", range(10))
def test_distance_is_the_least_over_all_numberings(seed):
    first, second = random_labels(30, 4, seed)
    least = min(np.count_nonzero(np.take(order, first) != second) for order in permutations(range(4)))
    assert distance(first, second, 4) == distance(second, first, 4) == least


@pytest.mark.parametrize("k", [1, 7, 300])
def test_renumbering_undoes_a_shuffle_of_the_parts(k):
    labels, _ = random_labels(2000, k, 1)
    shuffled = np.random.default_rng(2).permutation(k).astype(np.int32)[labels]
    assert np.array_equal(renumbered(shuffled, labels, k), labels)
    assert distance(shuffled, labels, k) == 0


def test_many_parts_are_matched_as_well_as_by_a_full_table():
    k = 400
    first, second = random_labels(900, k, 3)
    shared = np.zeros((k, k), int)
    np.add.at(shared, (first, second), 1)
    assert sorted(match_parts(first, second, k)) == list(range(k))
    assert distance(first, second, k) == 900 - shared[linear_sum_assignment(shared, maximize=True)].sum()


def test_vertices_without_a_part_keep_none():
    labels, reference = np.array([[1, 1, -1, 0, 0], [0, 0, 1, 1, -1]], np.int32)
    assert renumbered(labels, reference, 2).tolist() == [0, 0, -1, 1, 1]
