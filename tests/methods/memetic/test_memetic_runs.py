import numpy as np
import pytest

import antmesh
from antmesh.graph import generators
from support.graphs import assert_valid, grid


@pytest.mark.parametrize(
    ("model", "k", "optimum"),
    [
        (generators.grid(20, 30), 2, 20),
        (generators.grid(24, 24), 4, 48),
        (generators.grid(12, 20, wrapped=True), 2, 24),
        (generators.planted_regular(500, 12), 2, 12),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_known_optima_are_found(model, k, optimum):
    result = antmesh.partition(model, k, "memetic", imbalance=0)
    assert_valid(result, 0)
    assert result.cut == optimum


def test_every_level_breeds_and_the_scene_shows_it():
    run = antmesh.start(grid(24, 24), 5, "memetic", population=5, recombinations=3, parents=3)
    expected, births, lowest = run.expected_ticks, [], {}
    while not run.done:
        run.step(1)
        snapshot = run.snapshot()
        if snapshot.phase == "replacing":
            scene = snapshot.scene
            births.append((snapshot.level, scene.recombination))
            assert len(scene.backbone) == len(snapshot.level_labels)
            assert len(set(scene.parents)) == 3
            assert scene.offspring_cut == snapshot.cut
            assert scene.replaced is None or scene.cuts[scene.replaced] == snapshot.cut
            assert scene.distances.shape == (5, 5)
            assert np.array_equal(scene.distances, scene.distances.T)
            assert scene.cuts[scene.best] <= lowest.get(snapshot.level, np.inf)
            lowest[snapshot.level] = scene.cuts[scene.best]
    assert births == [(level, born) for level in reversed(range(snapshot.levels)) for born in (1, 2, 3)]
    assert run.result().cut <= lowest[0]
    assert run.ticks == pytest.approx(expected, rel=0.3)


def test_sliders_act_in_mid_run():
    run = antmesh.start(grid(20, 20), 4, "memetic")
    for parents in (4, 2):
        run.params.parents = parents
        run.step()
        while run.snapshot().phase != "replacing":
            run.step()
        assert len(run.snapshot().scene.parents) == parents


def test_the_published_number_of_parents_is_drawn_from_2_to_6():
    brief = {"population": 8, "recombinations": 60, "search_before": 0.25, "search_after": 0.25}
    run, counts = antmesh.start(grid(8, 8), 2, "memetic", preset="published", **brief), set()
    while not run.done:
        run.step()
        if (snapshot := run.snapshot()).phase == "replacing":
            counts.add(len(snapshot.scene.parents))
    assert counts == {2, 3, 4, 5, 6}
