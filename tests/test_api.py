"""The Python interface's settings and refusals."""

import numpy as np
import pytest

import antmesh
from support.graphs import grid


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"k": 0}, "k must be a whole number from 1 to 36"),
        ({"k": 37}, "the number of graph vertices"),
        ({"k": 2.5}, "k must be a whole number"),
        ({"imbalance": -0.1}, "imbalance must be from 0"),
        ({"imbalance": float("nan")}, "imbalance must be from 0"),
        ({"seed": -1}, "seed must be"),
        ({"time_limit": 0}, "time limit must be"),
        ({"threads": 0}, "threads must be"),
        ({"targets": [1, 0]}, "targets must be 2 numbers above 0"),
        ({"method": "metis"}, "There is no method 'metis'"),
        ({"alpha": 6}, "alpha must be a number from 0 to 5"),
        ({"ants": 2.5}, "ants must be a whole number"),
        ({"multilevel": "maybe"}, "multilevel must be true or false"),
        ({"alfa": 1}, "Did you mean alpha"),
    ],
)
def test_a_bad_setting_is_refused_by_name(settings, cause):
    with pytest.raises(antmesh.InputError, match=cause):
        antmesh.start(grid(6, 6), **{"k": 2, "method": "maco", **settings})


def test_parameters_change_in_mid_run_unless_they_need_a_restart():
    run = antmesh.start(grid(12, 12), 2, "maco")
    run.step(1)
    run.params.evaporation = 0.2
    run.step(1)
    assert run.changes == [(1, "evaporation", 0.2)]
    with pytest.raises(antmesh.InputError, match="cannot change in mid-run"):
        run.params.spacing = 5
    with pytest.raises(antmesh.InputError, match="from 0 to 1"):
        run.params.evaporation = 2
    assert run.result().params["evaporation"] == 0.2


def test_a_snapshot_is_a_copy():
    run = antmesh.start(grid(12, 12), 2, "maco", multilevel=False)
    run.step(20)
    snapshot = run.snapshot()
    labels, trails = snapshot.labels.copy(), snapshot.scene.trails.copy()
    run.step(100)
    assert (snapshot.labels == labels).all() and (snapshot.scene.trails == trails).all()
    assert (run.snapshot().labels != labels).any()


def test_weights_that_cannot_be_balanced_are_reported():
    result = antmesh.partition(grid(3, 3), 3, "multilevel", weights=np.array([100] + [1] * 8))
    assert not result.balanced
    assert "one vertex alone weighs 100" in result.warnings[0]
