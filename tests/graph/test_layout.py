import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree, procrustes

import antmesh
from antmesh.graph import generators
from antmesh.graph.csr import edge_sources, from_edges, to_matrix
from antmesh.graph.layout import layout
from support.graphs import random_weighted


def test_a_grid_is_recovered():
    model = generators.grid(20, 30)
    places = layout(model.graph)
    assert procrustes(model.coordinates, places)[2] < 0.02
    nodes = (places @ [1, 1j, 0]).reshape(20, 30)
    turns = np.diff(nodes, axis=0)[:, :-1] / np.diff(nodes, axis=1)[:-1]
    assert len(np.unique(np.sign(turns.imag))) == 1, "No square is folded over."


def test_a_graded_mesh_keeps_neighbours_together_and_edges_even():
    graph = antmesh.load("airfoil", nodal=True).graph
    places = layout(graph)
    nearest = KDTree(places).query(places, 2)[1][:, 1]
    assert to_matrix(graph)[np.arange(len(places)), nearest].mean() > 0.85
    lengths = np.linalg.norm(places[edge_sources(graph)] - places[graph.neighbours], axis=1)
    assert lengths.max() < 4 * np.median(lengths)


def test_a_mesh_stays_flat_unless_it_is_a_solid():
    assert not layout(antmesh.load("plate").graph)[:, 2].any()
    cube = nx.grid_graph((10, 8, 6))
    assert procrustes(np.array(list(cube)), layout(antmesh.load(cube).graph))[2] < 0.02


def test_separate_pieces_do_not_overlap():
    ring = np.arange(60)
    places = layout(from_edges(65, ring, ring // 20 * 20 + (ring + 1) % 20))
    pieces = [*np.split(places[:60, :2], 3), *places[60:, None, :2]]
    for index, piece in enumerate(pieces):
        for other in pieces[:index]:
            assert ((piece.min(0) > other.max(0)) | (other.min(0) > piece.max(0))).any()


@pytest.mark.parametrize(
    "graph",
    [
        from_edges(1, [], []),
        from_edges(2, [0], [1]),
        from_edges(40, [], []),
        from_edges(300, [0] * 299, range(1, 300)),
        generators.random_graph(8, 1).graph,
        random_weighted(200, 150, seed=1).graph,
    ],
)
def test_odd_graphs_get_the_same_distinct_places_every_time(graph):
    places = layout(graph)
    assert np.isfinite(places).all() and np.array_equal(places, layout(graph))
    assert len(np.unique(places.round(6), axis=0)) == graph.vertex_count
