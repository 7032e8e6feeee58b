"""Whole MACO runs."""

import numpy as np
import pytest

import antmesh
from antmesh.graph.pieces import count_pieces
from support.graphs import assert_valid, grid


def test_ants_alone_find_the_best_bisection_of_a_grid():
    result = antmesh.partition(grid(16, 40), 2, "maco", imbalance=0, cycles=6)
    assert result.cut == 16
    assert result.counts["rebalancing moves"] == 0 and "ungathered pieces" not in result.counts


def test_ants_gather_the_coarsest_level_then_raid_on_every_level():
    run, seen = antmesh.start(grid(30, 30), 4, "maco", tries=1), []
    while not run.done:
        run.step(10)
        snapshot = run.snapshot()
        if not seen or seen[-1] != (snapshot.phase, snapshot.level):
            seen.append((snapshot.phase, snapshot.level))
    top = snapshot.levels - 1
    assert top >= 4
    assert seen[top:] == [
        ("gathering", top),
        *(("raiding", level) for level in range(top, -1, -1)),
        ("done", 0),
    ]


def mean_cut(**params):
    model, params = antmesh.load("plate"), {"geometric": False} | params
    return np.mean([antmesh.partition(model, 8, "maco", seed=seed, **params).cut for seed in range(8)])


def test_under_the_random_mapping_ants_need_trails_or_a_keen_scent_and_levels():
    default = mean_cut()
    assert mean_cut(alpha=0, beta=1) > 1.03 * default
    assert mean_cut(beta=0) > 1.03 * default
    assert mean_cut(multilevel=False) > 1.3 * default


def test_a_mesh_is_left_without_confetti():
    result = antmesh.partition("plate", 8, "maco")
    assert count_pieces(result.model.graph, result.labels) <= 9


def test_the_most_colonies():
    assert_valid(antmesh.partition(grid(48, 48), 1024, "maco", effort=5, tries=1), 0.03)
    with pytest.raises(antmesh.InputError, match="at most 1,024 parts"):
        antmesh.start(grid(48, 48), 1025, "maco")


def test_deep_heaps_are_gathered_to_the_bottom():
    result = antmesh.partition(grid(50, 50), 2, "maco", multilevel=False, spacing=3, tries=1, effort=5)
    assert_valid(result, 0.03)
    assert "ungathered pieces" not in result.counts


@pytest.mark.parametrize("geometric", [True, False])
def test_gatherings_are_brief_and_keep_out_of_the_corners(geometric):
    run, cornered = antmesh.start("plate", 6, "maco", geometric=geometric), []
    while not run.done:
        run.step(1 if run.snapshot().phase == "gathering" else 200)
        if (snapshot := run.snapshot()).phase == "gathering":
            places = (snapshot.scene.ant_places + 0.5) / snapshot.scene.food.shape[::-1]
            cornered.append(np.mean(np.minimum(places, 1 - places).max(axis=1) < 0.1))
    assert 0 < len(cornered) < 0.07 * run.ticks
    assert np.mean(cornered) < 0.05  # The corners are 4% of the grid.


def test_a_best_partition_is_on_offer_for_most_of_the_run():
    run, bests = antmesh.start("plate", 6, "maco"), []
    while not run.done:
        run.step(50)
        bests.append(run.snapshot().best_cut)
    shown = [cut for cut in bests if cut is not None]
    assert len(shown) > 0.7 * len(bests) and len(set(shown)) > 3
    assert shown == sorted(shown, reverse=True) and shown[-1] == run.result().cut


def test_the_published_preset_is_valid_but_worse():
    result = antmesh.partition("plate", 8, "maco", preset="published")
    assert_valid(result, 0.03)
    assert [result.params[name] for name in ("geometric", "plain_matching", "lanes", "daring")] == [
        0,
        1,
        1,
        0,
    ]
    assert mean_cut(preset="published") > 1.1 * mean_cut()
