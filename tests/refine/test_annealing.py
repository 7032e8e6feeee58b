import networkx as nx
import numpy as np

import antmesh
from antmesh.compiled import rng
from antmesh.graph.csr import from_edges
from antmesh.refine.annealing import Cooling, anneal, cooling_for
from antmesh.refine.front import open_front
from support.graphs import grid, recount_cut


def test_only_crowded_graphs_are_annealed_by_default():
    assert cooling_for(grid(30, 30).graph) is cooling_for(antmesh.load("solid").graph) is None
    assert cooling_for(antmesh.load(nx.barabasi_albert_graph(500, 2, 1)).graph).sweeps > 0


def test_annealing_turns_stripes_into_blocks_with_no_room_to_spare():
    graph, labels = grid(24, 24).graph, (np.arange(576) // 64).astype(np.int32)
    assert recount_cut(graph, labels) > 190
    sum(anneal(graph, open_front(graph, labels, np.full(9, 64)), Cooling(4000, 0.8), rng.seeded(1)))
    assert recount_cut(graph, labels) <= 110  # Nine squares cut 96.
    assert np.bincount(labels).max() <= 66


def test_annealing_never_empties_a_part():
    graph, labels = from_edges(30, np.zeros(29), np.arange(1, 30)), (np.arange(30) % 5).astype(np.int32)
    sum(anneal(graph, open_front(graph, labels, np.full(5, 30)), Cooling(200, 0.6), rng.seeded(1)))
    assert sorted(np.bincount(labels, minlength=5)) == [1, 1, 1, 1, 26]
