"""The sandbox's load, and what a viewer can do to it."""

import numpy as np
import pytest

import antmesh
from antmesh import InputError
from antmesh.graph.geometry import geometry_of
from support.colonies import run_epochs
from support.graphs import assert_valid


def sandbox(sample="gear", **settings):
    return antmesh.start(sample, 4, "maco", sandbox=True, **settings)


def test_the_spot_wanders_on_one_path_for_every_seed_and_stands_at_speed_0():
    first, second = sandbox(seed=1), sandbox(seed=2)
    paths = [[run_epochs(run, 5).load.centre for _ in range(4)] for run in (first, second)]
    assert paths[0] == paths[1]
    assert len(set(paths[0])) == 4
    first.params.spot_speed = 0
    assert len({run_epochs(first, 3).load.centre for _ in range(3)}) == 1


@pytest.mark.parametrize("sample", ["gear", "solid", "caterpillar"])
def test_a_dragged_spot_is_heaviest_where_it_was_put(sample):
    run = sandbox(sample, spot_strength=3)
    run.apply("drag", (17, 0))
    load, places = run.snapshot().load, geometry_of(run.model).places
    by_distance = load.weights[np.argsort(np.linalg.norm(places - places[17], axis=1))]
    assert (np.diff(by_distance) <= 0).all()
    assert by_distance[0] == 4 * by_distance[-1]
    run_epochs(run, 2)
    assert np.array_equal(run.result().model.graph.vertex_weights, load.weights)
    assert_valid(run.result(), 0.03)


def test_paint_stays_until_it_is_erased_and_its_part_shrinks():
    run = sandbox(spot_strength=0)
    before = run.snapshot()
    run.apply("paint", (5, 0.05))
    after = run_epochs(run, 100)
    painted = after.load.weights > before.load.weights
    assert painted[5]
    assert painted.mean() == pytest.approx(0.05, abs=0.01)
    owner = np.bincount(after.labels[painted]).argmax()
    assert (after.labels == owner).sum() < 0.9 * (before.labels == owner).sum()
    run.apply("erase", (5, 0.1))
    assert np.array_equal(run.snapshot().load.weights, before.load.weights)


@pytest.mark.parametrize("gesture", [(-1, 0.1), (10**6, 0.1), (3, 2), (1.5, 0.1), 3, "ab"])
def test_a_gesture_off_the_mesh_is_refused(gesture):
    with pytest.raises(InputError, match="paint takes a vertex"):
        sandbox("teaching").apply("paint", gesture)


def test_a_sandbox_makes_its_own_weights():
    with pytest.raises(InputError, match="endless=True"):
        sandbox("teaching").reweigh(np.ones(205))
