import threading

import numpy as np
import pytest

import antmesh
from antmesh.methods.supercolony.partition import ranked
from antmesh.methods.supercolony.population import Population
from antmesh.methods.supercolony.scene import KINDS
from antmesh.methods.supercolony.trial import Plan, Trial
from antmesh.runs.problem import pose
from support.graphs import assert_valid, grid, recount_cut


def tried(problem, kind, parts, labels, other=None, seed=1):
    parent, partner = (
        None if each is None else ranked(problem.graph, each.astype(np.int32), problem.limits, False)
        for each in (labels, other)
    )
    trial = Trial(problem, Plan(kind, parts, 100, 0.65, 0, True, seed), parent, partner)
    sum(trial.steps())
    return trial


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
    baseline = np.mean([antmesh.partition("plate", 16, "multilevel", seed=seed).cut for seed in range(4)])
    assert cuts == sorted(cuts, reverse=True)
    assert cuts[0] < 1.1 * baseline and cuts[-1] < 0.95 * baseline


def test_a_child_takes_the_better_border_of_each_parent():
    trial = tried(pose(grid(8, 60).graph, 3), "recombining", 3, bands(3, {1}), bands(3, {2}))
    assert trial.after.rank.cut == 16


@pytest.mark.parametrize("kind", ["reheating", "resettling", "raiding"])
def test_a_trial_mends_its_region_and_leaves_the_rest(kind):
    problem, labels, population = pose(grid(8, 120).graph, 6), bands(6, range(6)), Population()
    trial = tried(problem, kind, 3, labels)
    population.found(trial.parent)
    assert population.adopt(0, trial) > 0
    colony, outside = population.living[0], ~np.isin(labels, trial.parts)
    assert np.ptp(trial.parts) == 2 and np.array_equal(colony.labels[outside], labels[outside])
    assert colony.rank.cut == recount_cut(problem.graph, colony.labels)


def test_trials_begun_together_add_up_unless_they_overlap():
    problem, labels, population = pose(grid(8, 120).graph, 6), bands(6, range(6)), Population()
    trials = [tried(problem, "resettling", 2, labels, seed=seed) for seed in range(12)]
    population.found(trials[0].parent)
    gains = [population.adopt(0, trial) for trial in trials]
    colony = population.living[0]
    assert np.count_nonzero(gains) > 1
    assert colony.rank == ranked(problem.graph, colony.labels, problem.limits, False).rank


def test_threads_give_the_same_labels_every_time_and_then_end():
    first, second = (antmesh.partition("plate", 12, threads=2, effort=8, sweeps=50) for _ in range(2))
    assert_valid(first, 0.03)
    assert np.array_equal(first.labels, second.labels) and first.counts == second.counts
    for thread in threading.enumerate():
        if thread.name.startswith("antmesh-trial"):
            thread.join(5)
            assert not thread.is_alive()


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
    counts = antmesh.partition(grid(20, 20), 6, ants=0, sweeps=0, effort=6).counts
    assert counts["ant steps"] == counts["annealing offers"] == 0
    counts = antmesh.partition(grid(20, 20), 6, effort=6).counts
    assert counts["ant steps"] > 0 and counts["annealing offers"] > 0
