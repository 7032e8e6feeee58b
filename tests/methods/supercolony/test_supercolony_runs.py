import numpy as np
import pytest

import antmesh
from antmesh.compiled import rng
from antmesh.methods.supercolony.partition import ranked
from antmesh.methods.supercolony.scene import KINDS
from antmesh.methods.supercolony.trial import Plan, Trial
from antmesh.runs.problem import pose
from support.graphs import assert_valid, grid


def tried(plan, *parents):
    problem = pose(grid(8, 60).graph, 3)
    colonies = {number: ranked(problem, labels.astype(np.int32)) for number, labels in enumerate(parents)}
    trial = Trial(problem, plan, colonies, rng.seeded(1))
    sum(trial.steps())
    return trial.outcome


def bands(count, teeth):
    """A strip of 8 rows in bands of 20 columns. The borders listed in `teeth` are ragged."""
    rows, columns = np.divmod(np.arange(160 * count), 20 * count)
    return sum(columns >= 20 * border + (border in teeth) * (rows % 2 * 8 - 4) for border in range(1, count))


@pytest.mark.parametrize(("k", "optimum"), [(2, 24), (4, 48), (9, 96)])
def test_it_finds_the_best_blocks_of_a_grid(k, optimum):
    result = antmesh.partition(grid(24, 24), k, imbalance=0)
    assert result.method == "supercolony"
    assert_valid(result, 0)
    assert result.cut == optimum


def test_it_starts_as_well_as_multilevel_and_ends_well_below_it():
    run, cuts = antmesh.start("plate", 16), []
    while not run.done:
        run.step()
        cuts.append(run.snapshot().best_cut)
    cuts = [cut for cut in cuts if cut is not None]
    assert cuts == sorted(cuts, reverse=True)
    plain = [antmesh.partition("plate", 16, "multilevel", seed=seed).cut for seed in range(1, 5)]
    assert cuts[0] == plain[0] and cuts[-1] < 0.95 * np.mean(plain)


def test_a_child_takes_the_better_border_of_each_parent():
    assert tried(Plan("recombining", 0, 1, 0, merges=True), bands(3, {1}), bands(3, {2})).rank.cut == 16


def test_reheating_straightens_ragged_borders():
    assert tried(Plan("reheating", 0, -1, 100, 0.6), bands(3, {1, 2})).rank.cut == 16


def test_threads_do_not_change_the_labels():
    alone, *shared = (antmesh.partition("plate", 12, threads=count, sweeps=30) for count in (1, 2, 3))
    assert_valid(alone, 0.03)
    assert all(np.array_equal(alone.labels, each.labels) and alone.counts == each.counts for each in shared)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_scene_follows_the_trials(threads):
    run, kinds = antmesh.start(grid(30, 30), 8, threads=threads, effort=12, sweeps=20), set()
    while not run.done:
        run.step()
        scene = run.snapshot().scene
        kinds.add(scene.kind)
        assert scene.trial_labels.shape == (900,) and scene.trial_labels.max() < 8
    assert kinds == set(KINDS) or threads > 1
    assert scene.colony_cuts.min() == run.result().cut and scene.tries.sum() == run.result().counts["trials"]


def test_switches_stop_their_ingredients():
    assert antmesh.partition(grid(20, 20), 6, effort=6).counts["annealing offers"] > 0
    run = antmesh.start(grid(20, 20), 6, sweeps=0, recombination=0, effort=12)
    while not run.done:
        run.step()
    assert (
        run.result().counts["annealing offers"] == run.snapshot().scene.tries[KINDS.index("recombining")] == 0
    )


@pytest.mark.parametrize("name", ["ants", "region", "resettling", "flow_depth"])
def test_a_retired_parameter_is_accepted_and_said_to_do_nothing(name):
    usual = antmesh.partition(grid(20, 20), 6, effort=2)
    with pytest.warns(FutureWarning, match=f"{name} no longer has any effect"):
        given = antmesh.partition(grid(20, 20), 6, effort=2, **{name: 0})
    assert given.params[name] == 0 and np.array_equal(given.labels, usual.labels)
