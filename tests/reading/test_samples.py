import itertools

import numpy as np
import pytest

import antmesh
from antmesh.graph import generators
from antmesh.graph.pieces import count_pieces
from antmesh.reading.samples import DEFAULT_SAMPLE, SAMPLES
from support.graphs import recount_cut


def degrees(model):
    return np.diff(model.graph.starts)


@pytest.mark.parametrize(
    ("name", "shapes", "flat", "size"),
    [
        ("teaching", {"triangle"}, True, 205),
        ("plate", {"triangle"}, True, 4435),
        ("airfoil", {"triangle"}, True, 7202),
        ("gear", {"triangle", "quad"}, True, 3395),
        ("shell", {"triangle"}, False, 5188),
        ("solid", {"tetra"}, False, 6409),
    ],
)
def test_each_mesh_is_one_clean_body(name, shapes, flat, size):
    model = antmesh.load(name)
    assert (model.name, model.warnings, model.graph.vertex_count) == (name, (), size)
    assert {block.shape for block in model.mesh.blocks} == shapes
    assert (np.ptp(model.mesh.points[:, 2]) == 0) == flat
    assert count_pieces(model.graph, np.zeros(size, np.int32)) == 1
    assert SAMPLES[name].path.stat().st_size < 400_000


def test_the_default_is_a_mesh():
    assert SAMPLES[DEFAULT_SAMPLE].path.is_file()


@pytest.mark.parametrize("name", generators.GRAPH_SAMPLES)
def test_each_graph_draws_its_vertices_apart_and_is_always_the_same(name):
    model = antmesh.load(name)
    assert len(np.unique(model.coordinates.round(6), axis=0)) == model.graph.vertex_count
    assert np.array_equal(model.graph.neighbours, antmesh.load(name).graph.neighbours)


@pytest.mark.parametrize(
    ("model", "optimum"),
    [
        (generators.grid(3, 4), 3),
        (generators.grid(3, 4, wrapped=True), 6),
        (generators.caterpillar(2, legs=4), 1),
        (generators.planted_regular(12, 0), 0),
    ],
)
def test_stated_optima_against_every_bisection(model, optimum):
    halves = itertools.combinations(range(12), 6)
    assert min(recount_cut(model.graph, np.isin(np.arange(12), half)) for half in halves) == optimum


@pytest.mark.parametrize(
    "name", [name for name, sample in generators.GRAPH_SAMPLES.items() if sample.bisection]
)
def test_the_stated_bisection_is_found_and_not_beaten(name):
    cuts = [antmesh.partition(name, 2, "multilevel", imbalance=0, seed=seed).cut for seed in range(20)]
    assert min(cuts) == generators.GRAPH_SAMPLES[name].bisection


def test_sizes_are_those_of_the_published_graphs():
    sizes = [
        (model.graph.vertex_count, model.graph.edge_count)
        for model in (generators.grid(20, 50), generators.grid(20, 50, True), generators.caterpillar(50))
    ]
    assert sizes == [(1000, 1930), (1000, 2000), (352, 351)]


def test_a_planted_graph_is_cubic_and_its_numbering_hides_the_halves():
    model = generators.planted_regular(500, 16, seed=3)
    assert set(degrees(model)) == {3}
    assert recount_cut(model.graph, model.coordinates[:, 0] > 0) == 16
    assert recount_cut(model.graph, np.arange(500) < 250) > 300
    with pytest.raises(antmesh.InputError, match="degree 3"):
        generators.planted_regular(500, 15)


def test_random_classes_have_their_expected_degrees():
    assert degrees(generators.random_graph(2000, 0.005)).mean() == pytest.approx(10, rel=0.05)
    assert degrees(generators.random_geometric(4000, 10)).mean() == pytest.approx(10, rel=0.05)
    assert set(degrees(generators.random_graph(30, 1))) == {29}
