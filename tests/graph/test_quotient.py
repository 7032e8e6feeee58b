import numpy as np

from antmesh.graph.csr import to_matrix
from antmesh.graph.quotient import group_members, quotient
from support.graphs import random_weighted


def test_the_graph_of_groups_sums_their_weights_and_the_edges_between_them():
    graph = random_weighted(60, 200, seed=1).graph
    groups = np.random.default_rng(1).choice([0, 1, 2, 4, 5], 60).astype(np.int32)
    membership = np.eye(6, dtype=int)[groups]
    between = membership.T @ to_matrix(graph).toarray() @ membership
    np.fill_diagonal(between, 0)
    merged = quotient(graph, groups, 6)
    assert np.array_equal(to_matrix(merged).toarray(), between)
    assert len(merged.neighbours) == np.count_nonzero(between)
    assert np.array_equal(merged.vertex_weights, graph.vertex_weights @ membership)


def test_members_are_listed_group_by_group():
    members, starts = group_members(np.array([2, 0, 2, 3, 0], np.int32), 4)
    assert members.tolist() == [1, 4, 0, 2, 3]
    assert starts.tolist() == [0, 2, 2, 4, 5]
