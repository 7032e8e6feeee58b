from math import comb

import numpy as np
import pytest

import antmesh
from antmesh.compiled.rng import seeded
from antmesh.graph import generators
from antmesh.methods.fusion_fission.operators import (
    balance_steps,
    choose_part_count,
    fission,
    fusion,
    refinement,
)
from antmesh.multilevel.cycle import Effort
from support.graphs import assert_valid, grid, recount_cut


def test_the_number_of_parts_is_binomial_round_k():
    random = seeded(1)
    counts = np.bincount([choose_part_count(8, 2, 100, random) for _ in range(4000)])
    assert counts / 4000 == pytest.approx([0] * 6 + [comb(4, heads) / 16 for heads in range(5)], abs=0.025)
    assert {choose_part_count(2, 3, 4, random) for _ in range(200)} == {2, 3, 4}


def test_fission_splits_each_part_into_even_compact_fragments():
    graph, labels = grid(12, 24).graph, (np.arange(288) % 24 // 12).astype(np.int32)
    nucleons = np.empty_like(labels)
    assert list(fission(graph, labels, nucleons, 4, seeded(1), Effort())) == [1, 2]
    assert np.array_equal(nucleons // 4, labels)
    assert np.bincount(nucleons).max() <= 37
    assert recount_cut(graph, nucleons) <= 12 + 2 * 30


def test_a_part_with_too_few_vertices_is_split_into_them():
    labels, nucleons = np.array([0, 0, 1, 1, 1, 1, 1, 1], np.int32), np.empty(8, np.int32)
    list(fission(grid(1, 8).graph, labels, nucleons, 3, seeded(1), Effort()))
    assert np.bincount(nucleons).tolist() == [1, 1, 2, 2, 2]


def test_fusion_merges_whole_fragments_that_belong_together():
    graph, nucleons = grid(4, 24).graph, np.tile(np.repeat([3, 0, 5, 1, 4, 2], 4), 4).astype(np.int32)
    labels = np.empty_like(nucleons)
    list(fusion(graph, nucleons, labels, np.full(3, 32), seeded(1), Effort()))
    assert len(set(zip(nucleons, labels, strict=True))) == 6
    assert (recount_cut(graph, labels), np.bincount(labels).tolist()) == (8, [32] * 3)


@pytest.mark.parametrize(
    ("imbalance", "stepwise", "limits"),
    [
        (0.05, True, [100, 101, 103, 105]),
        (0.02, True, [100, 101, 102]),
        (0, True, [100]),
        (0.05, False, [105]),
    ],
)
def test_the_balance_loosens_in_the_steps_of_the_paper(imbalance, stepwise, limits):
    assert [step[0] for step in balance_steps(np.array([100, 100]), imbalance, stepwise)] == limits


def test_refinement_balances_and_smooths():
    graph, labels = grid(10, 20).graph, np.tile(np.arange(20, dtype=np.int32) // 12, (10, 1))
    labels[::2, 12:14] = 0
    labels = labels.ravel()
    list(refinement(graph, labels, balance_steps(np.array([100, 100]), 0.03, True), seeded(1), Effort()))
    assert recount_cut(graph, labels) == 10
    assert np.bincount(labels).max() <= 103


def test_the_best_partition_is_kept_for_every_number_of_parts():
    model, cuts = grid(20, 20), {}
    run = antmesh.start(model, 6, "fusion-fission", iterations=30)
    while not run.done:
        run.step(1)
        snapshot = run.snapshot()
        if snapshot.phase in ("starting", "refinement") and snapshot.scene is not None:
            assert len(set(snapshot.labels)) == snapshot.scene.parts_after
            cuts.setdefault(snapshot.scene.parts_after, []).append(snapshot.cut)
        elif snapshot.phase == "fusion":
            assert (
                len(set(snapshot.scene.nucleons)) == snapshot.scene.parts_before * snapshot.scene.parts_after
            )
    scene = snapshot.scene
    assert len(cuts) >= 4
    assert scene.counts.tolist() == sorted(cuts)
    assert scene.best_cuts.tolist() == [min(cuts[count]) for count in scene.counts]
    assert scene.visits.tolist() == [len(cuts[count]) for count in scene.counts]
    assert all(recount_cut(model.graph, run.records[count].labels) == min(cuts[count]) for count in cuts)
    assert (run.result().cut, run.ticks) == (min(cuts[6]), run.expected_ticks)


def test_the_spread_acts_in_mid_run():
    run = antmesh.start(grid(12, 12), 4, "fusion-fission", spread=0)
    while run.ticks < 41:
        run.step(1)
    assert run.snapshot().scene.counts.tolist() == [4]
    run.params.spread = 2
    while not run.done:
        run.step()
    assert len(run.snapshot().scene.counts) > 2


@pytest.mark.parametrize(
    ("model", "k", "optimum"),
    [(generators.grid(20, 30), 2, 20), (generators.grid(16, 16), 4, 32), (generators.caterpillar(48), 2, 1)],
    ids=lambda value: getattr(value, "name", value),
)
def test_known_optima_are_found(model, k, optimum):
    result = antmesh.partition(model, k, "fusion-fission", imbalance=0)
    assert_valid(result, 0)
    assert result.cut == optimum
