"""MACO's colonies under a load that moves, and the gauges."""

import tracemalloc

import numpy as np
import pytest

import antmesh
from support.graphs import recount_cut


def played(run, ticks, at_a_time=10**9):
    until = run.ticks + ticks
    while run.ticks < until:
        run.step(min(at_a_time, until - run.ticks))
    return run.snapshot()


def followed(run, epochs):
    """The mean cut and imbalance, recounted."""
    figures = []
    for _ in range(epochs):
        snapshot = played(run, run.epoch_ticks)
        weights = np.bincount(snapshot.labels, snapshot.load.weights)
        figures.append((recount_cut(run.model.graph, snapshot.labels), weights.max() / weights.mean() - 1))
    return np.mean(figures, axis=0)


@pytest.fixture(scope="module")
def sandbox():
    run = antmesh.start("plate", 6, "maco", sandbox=True)
    followed(run, 60)
    return run


@pytest.mark.parametrize(("sample", "k"), [("plate", 6), ("airfoil", 12), ("solid", 4)])
def test_the_ants_alone_keep_up_with_the_hot_spot(sample, k):
    run, ratios = antmesh.start(sample, k, "maco", sandbox=True), []
    for _ in range(6):
        cut, imbalance = followed(run, 20)
        ratios.append((cut / antmesh.partition(run.model, k, "multilevel").cut, imbalance))
    assert (np.mean(ratios, axis=0) < (1.5, 0.05)).all()


@pytest.mark.parametrize("name", ["alpha", "beta", "evaporation"])
def test_a_slider_at_zero_loses_the_balance_and_moving_it_back_restores_it(sandbox, name):
    run, usual = sandbox.branch(), followed(sandbox.branch(), 100)[1]
    run.apply(name, 0)
    assert followed(run, 100)[1] > usual + 0.02
    run.apply(name, getattr(sandbox.params, name))
    followed(run, 40)
    assert followed(run, 30)[1] < 0.04


def test_without_evaporation_ants_keep_to_roads_but_bring_less_home(sandbox):
    def rates(evaporation):
        run = sandbox.branch()
        run.apply("evaporation", evaporation)
        before, after = (played(run, 50 * run.epoch_ticks).readings for _ in range(2))
        gains = (np.subtract(after[name], before[name]) for name in ("ants on roads", "food brought home"))
        return [events / chances for events, chances in gains]

    (roads, food), (stale_roads, stale_food) = rates(sandbox.params.evaporation), rates(0)
    assert stale_roads > 1.3 * roads and stale_food < 0.8 * food


def test_a_scrambled_region_heals(sandbox):
    run, untouched = sandbox.branch(), sandbox.branch()
    run.apply("scramble", (1000, 0.15))
    assert run.snapshot().cut > 4 * sandbox.snapshot().cut
    followed(run, 90), followed(untouched, 90)
    assert followed(run, 20)[0] < 1.3 * followed(untouched, 20)[0]


def test_nests_follow_their_parts(sandbox):
    run, moved, inside = sandbox.branch(), 0, []
    for _ in range(10):
        snapshot = played(run, 10 * run.epoch_ticks)
        scene = snapshot.scene
        apart = np.linalg.norm(scene.vertex_places[:, None] - (scene.nests + 0.5), axis=2)
        inside += [apart[snapshot.labels == part, part].min() < 2 for part in range(6)]
        moved = max(moved, abs(scene.nests - sandbox.snapshot().scene.nests).max())
    assert moved > 5 and np.mean(inside) > 0.9


def test_slicing_changes_nothing(sandbox):
    ends = []
    for at_a_time in (10**9, 7):
        run = sandbox.branch()
        played(run, 130, at_a_time)
        run.apply("scramble", (5, 0.1))
        run.apply("ants", 5)
        ends.append(played(run, 400, at_a_time))
    assert (ends[0].labels == ends[1].labels).all() and (ends[0].scene.trails == ends[1].scene.trails).all()
    assert ends[0].readings == ends[1].readings


def test_the_state_does_not_grow(sandbox):
    run, sizes = sandbox.branch(), []
    tracemalloc.start()
    for cycles in (2, 20):
        played(run, 3 * cycles * run.epoch_ticks)
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] < 1.2 * sizes[0]


def test_the_gauges_agree_with_a_recount_from_the_scenes():
    start = antmesh.partition("plate", 4, "multilevel")
    run = antmesh.start("plate", 4, "maco", endless=True, initial=start, lanes=1, evaporation=0.5)
    first = before = played(run, 100)
    food = searching = on_roads = 0
    for _ in range(300):  # Several levels come and go.
        after, scene = played(run, 1), before.scene
        food += np.maximum(scene.ant_loads - after.scene.ant_loads, 0).sum()
        searchers = np.isin(np.array(scene.ant_states)[scene.ant_activities], scene.ant_states[:5])
        columns, rows = scene.ant_places[searchers].T
        searching += searchers.sum()
        on_roads += np.count_nonzero(scene.trails[scene.ant_colonies[searchers], rows, columns] >= 5)
        before = after

    def gain(name):
        return tuple(np.subtract(after.readings[name], first.readings[name]))

    assert food > 25 and gain("food brought home") == (1000 * food, 300 * len(scene.ant_loads))
    # Within a tick, a carrier may mark a cell just before a searcher's turn.
    assert gain("ants on roads") == (pytest.approx(on_roads, rel=0.02), searching)
    laid = np.sort(np.maximum(after.scene.trails - 1, 0).sum(axis=0), axis=None)
    focus = laid[-4 * run.params.spacing :].sum() / laid.sum()
    assert 0.2 < focus < 0.95 and after.readings["trail focus"] == pytest.approx(focus, rel=1e-4)
