"""Constraints are met at a small cost in cut. That every method meets them is among the promises."""

import numpy as np
import pytest

import antmesh
from antmesh.graph.csr import from_edges
from antmesh.graph.pieces import count_pieces
from support.graphs import grid

both_methods = pytest.mark.parametrize(
    "settings",
    [{"method": "multilevel"}, {"method": "supercolony", "effort": 4}],
    ids=["multilevel", "supercolony"],
)


@both_methods
@pytest.mark.parametrize("sample", ["plate", "gear", "solid"])
@pytest.mark.parametrize("imbalance", [0, 0.03])
def test_contiguous_parts_cost_little(settings, sample, imbalance):
    model = antmesh.load(sample)
    free, whole = (
        antmesh.partition(model, 24, imbalance=imbalance, contiguous=each, **settings)
        for each in (False, True)
    )
    assert count_pieces(model.graph, whole.labels) == 24 and not whole.warnings
    assert whole.cut <= 1.1 * free.cut


@both_methods
def test_a_star_cannot_be_contiguous_and_says_so(settings):
    model = antmesh.Model("star", from_edges(20, np.zeros(19), np.arange(1, 20)))
    result = antmesh.partition(model, 2, contiguous=True, imbalance=0, **settings)
    assert result.balanced and "Not contiguous" in result.warnings[0]


@both_methods
def test_bodies_keep_their_own_parts(settings):
    first = np.delete(np.arange(399), 299)
    model = antmesh.Model("two rods", from_edges(400, first, first + 1))
    result = antmesh.partition(model, 4, contiguous=True, **settings)
    assert result.cut == 2 and not result.warnings


@both_methods
def test_unequal_targets_cut_a_strip_straight_across(settings):
    result = antmesh.partition(grid(6, 200), 4, targets=[1, 2, 3, 4], **settings)
    assert (result.part_weights <= 1.03 * 120 * np.array([1, 2, 3, 4])).all()
    assert result.cut == 18


@both_methods
def test_widely_spread_weights_are_balanced_exactly_at_a_modest_cost(settings):
    model = antmesh.load("plate")
    weights = np.random.default_rng(1).integers(1, 100, model.graph.vertex_count)
    loose, exact = (
        antmesh.partition(model, 8, weights=weights, imbalance=each, **settings) for each in (0.03, 0)
    )
    assert np.bincount(exact.labels, weights).max() == -(-weights.sum() // 8)
    assert exact.cut <= 1.4 * loose.cut
