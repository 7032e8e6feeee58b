"""The colonies under a load that moves, and the gauges."""

import numpy as np
import pytest

import antmesh
from antmesh.graph.csr import edge_sources
from antmesh.methods.abmgp.scene import LOST
from support.graphs import grid, recount_cut


def played(run, ticks):
    until = run.ticks + ticks
    while run.ticks < until:
        run.step(until - run.ticks)
    return run.snapshot()


def followed(run, epochs):
    """The mean cut and imbalance."""
    snapshots = (played(run, run.epoch_ticks) for _ in range(epochs))
    return np.mean([(each.cut, each.imbalance) for each in snapshots], axis=0)


@pytest.fixture(scope="module")
def sandbox():
    run = antmesh.start("plate", 6, "abmgp", sandbox=True)
    followed(run, 60)
    return run


def test_the_animats_alone_restore_the_balance():
    cells = np.arange(900)
    start = {"endless": True, "initial": cells % 30 // 15}
    for ants, balanced in (2.1, True), (1, False):
        run = antmesh.start(grid(30, 30), 2, "abmgp", ants=ants, **start)
        run.reweigh(np.where(cells % 30 < 6, 4, 1))
        snapshot = played(run, 600)
        assert (snapshot.imbalance < 0.04) == balanced
        assert snapshot.cut <= 45


@pytest.mark.parametrize(("name", "wrong"), [("alpha", 5), ("beta", 5), ("evaporation", 0)])
def test_a_wrong_slider_loses_the_balance_and_moving_it_back_restores_it(sandbox, name, wrong):
    run = sandbox.branch()
    run.apply(name, wrong)
    assert followed(run, 36)[1] > 0.1
    run.apply(name, getattr(sandbox.params, name))
    followed(run, 10)
    assert followed(run, 20)[1] < 0.05


def test_a_scrambled_region_heals(sandbox):
    run = sandbox.branch()
    run.apply("scramble", (1000, 0.15))
    assert run.snapshot().cut > 4 * sandbox.snapshot().cut
    followed(run, 20)
    assert followed(run, 10)[0] < 1.4 * sandbox.snapshot().cut


def test_fights_won_and_animats_at_the_front_are_those_of_the_scene():
    model, cells = grid(20, 20), np.arange(400)
    run, outcomes = antmesh.start(model, 2, "abmgp", endless=True, initial=cells % 20 // 8 % 2), []
    sources = edge_sources(model.graph)
    for _ in range(40):
        snapshot = played(run, 1)
        scene, labels = snapshot.scene, snapshot.labels
        outcomes += scene.outcomes.tolist()
        assert snapshot.readings["fights won"] == (len(outcomes) - outcomes.count(LOST), len(outcomes))
        front = np.isin(cells, sources[labels[sources] != labels[model.graph.neighbours]]) & scene.contested
        share = scene.animats[front].sum() / scene.animats[scene.contested].sum()
        assert snapshot.readings["animats at the front"] == pytest.approx(share)
    assert set(snapshot.readings) == {gauge.name for gauge in run.gauges}
    assert 0 < outcomes.count(LOST) < len(outcomes)


def test_the_cuts_before_and_after_kernighan_lin():
    model, brief = grid(20, 20), {"rounds": 1, "iterations": 40}
    unpolished = antmesh.partition(model, 4, "abmgp", local_optimization=False, **brief)
    run = antmesh.start(model, 4, "abmgp", **brief)
    while "cut after KL" not in (snapshot := run.snapshot()).readings:
        polished = snapshot.labels
        run.step()
    assert snapshot.readings["cut before KL"] == recount_cut(model.graph, unpolished.labels)
    assert snapshot.readings["cut after KL"] == recount_cut(model.graph, polished) < unpolished.cut
