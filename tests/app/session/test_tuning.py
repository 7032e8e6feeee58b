"""Curves and peers, made by real worker processes."""

import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest

import antmesh
from antmesh.sweeps.pool import Pool
from antmesh.sweeps.trials import Bench, Request
from antmesh_app.session import preparing, tuning
from antmesh_app.session.peers import peer_runs
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import open_sample
from antmesh_app.session.state import TabState
from antmesh_app.session.tuning import Tuning
from antmesh_app.tabs.live.figures import figures
from support.command import wait_until
from support.tab_state import finish, settle, step, tick_until


def workers(parent=None):
    children = (child for child in psutil.Process(parent).children() if child.status() != "zombie")
    return [child for child in children if "sweeps.worker" in str(child.cmdline())]


@pytest.fixture(scope="module")
def pool():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "PERIOD", 0.02)
        patch.setattr("antmesh.sweeps.worker._NICENESS", 1)  # Or a busy machine stalls.
        yield Pool(1)
    for worker in workers():
        worker.kill()


class Tab:
    """On a model of its own unless one is given, so that nothing is kept from other tests."""

    def __init__(self, pool, *names, model=None, **settings):
        opening = open_sample("teaching", Settings(**{"method": "multilevel", "k": 3} | settings))
        self.state, self.names = TabState(), names
        self.tuning = Tuning(self.state, pool)
        self.state.open(replace(opening, model=model or replace(opening.model)))
        settle(self.state)

    def until(self, condition):
        tick_until(self.state, lambda: self.tuning.tick(self.names) and condition())
        return self

    def runs(self):
        return min(self.tuning.curves[name].runs for name in self.names)


@pytest.mark.parametrize(
    ("name", "settings", "seeds"),
    [
        ("rounds", {"params": {"tries": 1}, "imbalance": 0.01, "targets": (1, 2, 2)}, 24),
        ("alpha", {"method": "maco", "sandbox": True, "params": {"spot_speed": 2, "ants": 2}}, 1),
    ],
)
def test_a_curves_numbers_are_those_of_a_sweep(pool, name, settings, seeds):
    tab = Tab(pool, name, **settings)
    tab.until(lambda: tab.runs() >= seeds).tuning.close()
    response = tab.tuning.curves[name].response("cut")
    asked = {"method": "multilevel", **settings, **settings["params"]}
    del asked["params"]
    vary = {name: [point.value for point in response.points]}
    table = antmesh.sweep("teaching", 3, vary=vary, seeds=response.runs, workers=1, **asked)
    for point, (_, cuts) in zip(response.points, table.groupby(name).cut, strict=True):
        assert [point.lower, point.median, point.upper] == pytest.approx(
            list(cuts.quantile([0.25, 0.5, 0.75]))
        )


def test_a_change_outdates_the_other_curves_and_going_back_needs_no_runs(pool):
    tab = Tab(pool, "rounds", "climb")
    tab.until(lambda: tab.runs() == 24)
    before = tab.state.values["rounds"]
    tab.state.tune(rounds=before + 1)
    assert list(tab.tuning.curves) == ["rounds"] and not tab.state.peers
    tab.state.tune(rounds=before)
    assert tab.until(lambda: True).runs() == 24
    assert Tab(pool, "climb", model=tab.state.model).until(lambda: True).runs() == 24
    assert Tab(pool, "climb", model=tab.state.model, k=4).until(lambda: True).runs() < 24


def test_peers_are_the_other_seeds_until_a_slider_moves_midway(pool):
    tab = Tab(pool, seed=2)
    state = tab.until(lambda: len(tab.state.peers) == 24).state
    cuts = [antmesh.partition("teaching", 3, "multilevel", seed=seed).cut for seed in range(1, 26)]
    own = cuts.pop(1)
    assert [peer.cut for peer in peer_runs(finish(state))] == cuts
    assert f"better than {sum(cut > own for cut in cuts)} of 24 seeds" in figures(state, cuts)["message"]

    state.reset()
    step(settle(state)).tune(rounds=1)
    tab.until(lambda: len(state.peers) == 24)
    assert not peer_runs(state) and not peer_runs(finish(state))
    assert "not ranked" in figures(state, cuts)["message"]


def test_a_large_mesh_is_timed_once_and_then_waits_to_be_asked(pool, monkeypatch):
    monkeypatch.setattr(preparing, "LARGE", 10)
    tab = Tab(pool, "rounds")
    cost = tab.until(lambda: tab.tuning.cost).tuning.cost
    assert len(tab.state.peers) == 1 and tab.runs() == 0
    assert cost.runs == 24 * len(tab.tuning.curves["rounds"].trials) and cost.seconds > 0
    tab.tuning.agree(True)
    tab.until(lambda: tab.runs() == 24 and tab.tuning.cost is None)


def test_a_hidden_tab_gives_way_and_a_killed_worker_loses_nothing(pool, monkeypatch):
    monkeypatch.setattr(tuning, "RUN_SECONDS", 1e6)
    slow = Tab(pool, method="maco", params={"effort": 2000, "cycles": 100, "tries": 32})
    slow.until(lambda: pool._running)
    (worker,) = workers()
    assert worker.nice() > psutil.Process().nice() or worker.nice() == 19
    slow.state.hidden = True
    slow.tuning.tick(())
    wait_until(lambda: not pool._running)
    assert not slow.state.peers and worker.is_running()
    worker.kill()
    tab = Tab(pool)
    tab.until(lambda: len(tab.state.peers) == 24)


def test_a_run_that_is_too_slow_or_is_refused_is_dropped(pool):
    bench = Bench(antmesh.load("teaching"), 3, "maco", {})
    slow, wrong = bench.trial({"effort": 2000, "cycles": 100}), bench.trial({"alpha": -1})
    pool.ask("test", bench, [Request(slow, 1), Request(wrong, 1)], cpu_limit=0.05)
    wait_until(lambda: wrong.error)
    assert (slow.rows, slow.overran) == ({}, 0.05) and "alpha must be" in wrong.error


def test_a_worker_ends_when_its_parent_is_killed():
    script = "from antmesh.sweeps.worker import Worker; worker = Worker(); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as parent:
        parent.stdout.readline()
        (worker,) = workers(parent.pid)
        parent.kill()

    def alive():
        with suppress(psutil.NoSuchProcess):
            return worker.status() != "zombie"

    wait_until(lambda: not alive())
