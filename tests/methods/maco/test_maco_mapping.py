"""Where MACO's food lies: with its element, or at random as in the paper."""

from dataclasses import replace

import numpy as np
import pytest

import antmesh
from antmesh.graph.csr import edge_sources
from antmesh.graph.model import Model
from support.graphs import assert_valid, grid, random_weighted


def graded():
    """Rings round a small hole, each a fifth wider than the last."""
    rings, sectors = np.divmod(np.arange(48 * 40), 40)
    places = 1.2**rings * np.exp(2j * np.pi * sectors / 40)
    return Model(
        "graded", grid(48, 40).graph, coordinates=np.column_stack([places.real, places.imag, 0 * rings])
    )


def near_the_end(source, k=6, **settings):
    run = antmesh.start(source, k, "maco", effort=30, **settings)
    while run.snapshot().phase != "raiding" or run.level:
        run.step(100)
    run.step(100)
    return run, run.snapshot()


@pytest.mark.parametrize("source", ["plate", "airfoil", "shell", "solid", grid(30, 40), graded()], ids=str)
def test_food_lies_at_the_borders_and_nests_in_their_parts(source):
    run, snapshot = near_the_end(source)
    scene, labels, graph = snapshot.scene, snapshot.labels, run.model.graph
    places, sources = scene.vertex_places, edge_sources(graph)
    assert (places >= 0).all() and (places < scene.food.shape[::-1]).all()
    assert np.median(np.linalg.norm(places[sources] - places[graph.neighbours], axis=1)) < 3
    columns, rows = places[sources[labels[sources] != labels[graph.neighbours]]].astype(int).T
    border = np.zeros(scene.food.shape, bool)
    border[rows, columns] = True
    assert not scene.food[~border].any() and np.mean(scene.food[border] > 0) > 0.7
    for part, nest in enumerate(scene.nests):
        assert np.linalg.norm(places[labels == part] - nest - 0.5, axis=1).min() < 3


def test_a_flat_mesh_keeps_its_shape():
    model = antmesh.load("plate")
    scene = antmesh.start(model, 6, "maco").snapshot().scene
    points, nodes = (each - each.mean(axis=0) for each in (model.mesh.points[:, :2], scene.node_places))
    assert nodes / nodes.max() == pytest.approx(points / points.max(), abs=1e-4)
    assert scene.map_note == ""


def test_a_steeply_graded_map_is_warped_and_says_so():
    scene = antmesh.start(graded(), 6, "maco").snapshot().scene
    assert "warped" in scene.map_note
    assert np.unique(scene.vertex_places.astype(int), axis=0, return_counts=True)[1].max() < 20


@pytest.mark.parametrize(
    ("model", "settings", "reason"),
    [
        (random_weighted(600, 6000, 1), {}, "do not lie close"),
        (
            replace(grid(20, 20), coordinates=np.random.default_rng(0).random((400, 3))),
            {},
            "do not lie close",
        ),
        (replace(grid(20, 20), coordinates=np.zeros((400, 3))), {}, "do not lie close"),
        (grid(20, 20), {"time_limit": 0.05}, "time limit"),
        (grid(260, 260), {}, "so large"),
    ],
)
def test_without_a_useful_map_the_papers_is_used_and_the_run_says_so(model, settings, reason):
    run = antmesh.start(model, 4, "maco", effort=10, **settings)
    while not run.done:
        run.step()
    scene, result = run.snapshot().scene, run.result()
    assert scene.vertex_places is None and reason in scene.map_note and "at random" in scene.map_note
    assert result.counts["fallbacks to the random mapping"] == 1
    assert_valid(result, 0.03)


def test_the_papers_mapping_can_be_asked_for():
    scene = near_the_end("plate", geometric=False)[1].scene
    rows, columns = np.nonzero(scene.food)
    from_nest = np.column_stack([columns, rows]) - scene.nests[scene.food_owners[rows, columns]]
    assert scene.vertex_places is None and scene.map_note == "" and abs(from_nest).max() == 2
