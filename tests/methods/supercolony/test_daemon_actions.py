"""Annealing and minimum cuts, each on its own."""

import numpy as np
import pytest
from scipy.sparse.csgraph import maximum_flow

from antmesh.compiled import rng
from antmesh.graph.csr import edge_sources, from_edges, to_matrix
from antmesh.multilevel.cycle import Cycle, Effort
from antmesh.refine.annealing import Cooling, anneal
from antmesh.refine.borders import survey
from antmesh.refine.flows import cut_pairs
from antmesh.refine.network import FREE, SINK, SOURCE, maximise_flow, new_network
from support.graphs import grid, random_weighted, recount_cut


def recut(graph, labels, limits):
    list(cut_pairs(graph, survey(graph, labels, len(limits)), limits, 20, rng.seeded(1)))
    return recount_cut(graph, labels)


@pytest.mark.parametrize("seed", range(8))
def test_the_flow_is_scipys_and_the_heights_mark_a_minimum_cut(seed):
    graph, roles = random_weighted(80, 300, seed).graph, np.full(80, FREE, np.int32)
    roles[:2] = SOURCE, SINK
    network = new_network(graph, roles)
    flow = maximise_flow(graph, network)
    assert flow == maximum_flow(to_matrix(graph), 0, 1).flow_value == recount_cut(graph, network.heights < 80)


def test_flows_find_a_weak_seam_that_is_many_moves_away():
    plain = grid(12, 60).graph
    seam = edge_sources(plain) % 60 + plain.neighbours % 60 == 34 + 35
    graph = plain._replace(edge_weights=np.where(seam, 2, 3).astype(np.int32))
    labels = (np.arange(720) % 60 >= 30).astype(np.int32)
    assert recut(graph, labels.copy(), np.full(2, 35 * 12)) == 24
    assert recut(graph, labels.copy(), np.full(2, 35 * 12 - 1)) > 24


def test_flows_pick_the_one_minimum_cut_that_is_balanced():
    rows, columns = np.divmod(np.arange(720), 60)
    labels = (columns >= np.where(rows < 6, 26, 34)).astype(np.int32)
    assert recut(grid(12, 60).graph, labels, np.full(2, 360)) == 12
    assert np.bincount(labels).tolist() == [360, 360]


@pytest.mark.parametrize("seed", range(6))
def test_flows_keep_the_limits_and_never_raise_the_cut(seed):
    graph = random_weighted(500, 700, seed).graph
    limits = np.full(4, int(1.05 * graph.vertex_weights.sum() / 4))
    labels = Cycle(graph, limits, rng.seeded(seed), Effort()).finish()
    before = recount_cut(graph, labels)
    assert recut(graph, labels, limits) <= before
    assert (np.bincount(labels, graph.vertex_weights) <= limits).all()


def test_annealing_turns_stripes_into_blocks_with_no_room_to_spare():
    graph, labels = grid(24, 24).graph, (np.arange(576) // 64).astype(np.int32)
    assert recount_cut(graph, labels) > 190
    sum(anneal(graph, labels, np.full(9, 64), Cooling(4000, 0.8), rng.seeded(1)))
    assert recount_cut(graph, labels) <= 110  # Nine squares cut 96.
    assert np.bincount(labels).max() <= 66


def test_annealing_never_empties_a_part():
    graph, labels = from_edges(30, np.zeros(29), np.arange(1, 30)), (np.arange(30) % 5).astype(np.int32)
    sum(anneal(graph, labels, np.full(5, 30), Cooling(200, 0.6), rng.seeded(1)))
    assert sorted(np.bincount(labels, minlength=5)) == [1, 1, 1, 1, 26]
