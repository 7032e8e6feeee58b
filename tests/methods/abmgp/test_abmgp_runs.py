import numpy as np
import pytest

import antmesh
from antmesh.graph import generators
from antmesh.graph.pieces import count_pieces
from antmesh.methods.abmgp.habitat import border_habitat
from antmesh.methods.abmgp.scene import CAPTURED
from support.graphs import assert_valid, grid, random_weighted, recount_cut


@pytest.mark.parametrize(
    ("model", "k", "optimum"),
    [
        (generators.grid(10, 10), 2, 10),
        (generators.grid(10, 10), 4, 20),
        (generators.grid(20, 30), 2, 20),
        (generators.grid(10, 10, wrapped=True), 2, 20),
        (generators.caterpillar(12, 10), 2, 1),
        (generators.planted_regular(500, 12), 2, 12),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_known_optima_are_found(model, k, optimum):
    result = antmesh.partition(model, k, "abmgp", imbalance=0)
    assert_valid(result, 0)
    assert result.cut == optimum


def test_the_animats_form_territories_without_kernighan_lin():
    settings = {"imbalance": 0, "local_optimization": False, "rounds": 5}
    assert antmesh.partition(grid(16, 16), 4, "abmgp", **settings).cut <= 44
    assert antmesh.partition(grid(16, 16), 4, "abmgp", activation=0, **settings).cut > 250


@pytest.mark.parametrize("multilevel", [False, True])
def test_at_imbalance_0_sizes_differ_by_at_most_1(multilevel):
    result = antmesh.partition(grid(19, 21), 32, "abmgp", imbalance=0, rounds=2, multilevel=multilevel)
    assert set(np.bincount(result.labels)) == {12, 13}


def test_a_large_graph_is_coarsened_and_ends_in_whole_compact_parts():
    run = antmesh.start(grid(64, 64), 4, "abmgp")
    assert run.params.multilevel
    expected = run.expected_ticks
    while not run.done:
        run.step()
    result = run.result()
    assert result.cut <= 140
    assert count_pieces(result.model.graph, result.labels) == 4
    assert run.ticks == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("depth", [1, 2])
def test_a_band_has_the_cuts_and_weights_of_the_graph_it_stands_for(depth):
    graph = grid(12, 12).graph._replace(vertex_weights=np.arange(144) % 5)
    labels = (np.arange(144) // 72).astype(np.int32)
    habitat = border_habitat(graph, labels, 2, depth)
    assert habitat.vertices.tolist() == list(range(72 - 12 * depth, 72 + 12 * depth))
    assert np.array_equal(habitat.labels[habitat.places], labels)
    owners = np.random.default_rng(1).integers(2, size=habitat.graph.vertex_count)
    assert recount_cut(habitat.graph, owners) == recount_cut(graph, owners[habitat.places])
    assert habitat.graph.vertex_weights @ owners == graph.vertex_weights @ owners[habitat.places]


def test_the_scene_shows_the_fights_and_jolts_of_the_level_on_show():
    model = grid(30, 30)
    run = antmesh.start(model, 3, "abmgp", multilevel=True, rounds=2, iterations=400, plateau_length=5)
    before, seen = run.snapshot(), set()
    while not run.done:
        run.step(1)
        now, fought = run.snapshot(), before.phase == "fighting"
        if (scene := now.scene) is not None and now.phase == "fighting" and fought:
            assert len(scene.animats) == len(scene.pheromone) == len(now.level_labels)
            assert scene.contested[scene.attackers].all()
            assert (scene.animats[~scene.contested] == 1).all()
            if len(scene.attackers) and scene.iteration > 1:
                assert before.level_labels[scene.attackers[0]] != before.level_labels[scene.targets[0]]
            vertex = int(scene.animats.argmax())
            odds = scene.fight_odds(vertex, 1, 0)
            assert (now.level_labels[odds.targets] != now.level_labels[vertex]).all()
            seen |= {"capture"} if CAPTURED in scene.outcomes else set()
            seen |= {"jolt"} if scene.since_jolt == 0 and "jolt" in now.message else set()
            seen |= set() if scene.contested.all() else {"band"}
        before = now
    assert seen == {"capture", "jolt", "band"}


def test_a_slider_acts_in_the_next_iteration():
    run = antmesh.start(random_weighted(200, 500, seed=1), 4, "abmgp")
    while run.ticks < 200:
        run.step(200 - run.ticks)
    assert run.snapshot().scene.pheromone.max() > 3
    run.params.evaporation, run.params.jolt_rate = 1, 0
    run.step(1)
    assert run.snapshot().scene.pheromone.max() == 1
