"""A tab in the sandbox, and a run beside its twin."""

import numpy as np
import pytest

import antmesh
from antmesh_app.session import pace
from antmesh_app.shell.parameter_panel import ParameterPanel
from antmesh_app.tabs.live.figures import figures
from support.graphs import assert_valid, recount_cut
from support.tab_state import finish, messages, opened, settle, step, tick_until


def flat_out(state):
    state.speed = pace.FLAT_OUT
    return state


def test_the_switch_sets_the_sandbox_going_with_a_method_that_can_follow():
    state = opened(method="multilevel", k=3)
    state.set_mode(True)
    tick_until(state, lambda: state.snapshot is not None and state.snapshot.ticks)
    assert (state.settings.method, state.settings.k, state.playing) == ("maco", 3, True)
    assert "runs MACO" in messages(state)
    state.tune(spot_speed=2, alpha=3)
    state.set_mode(False)
    assert (settle(state).snapshot.load, state.settings.params) == (None, {"alpha": 3})


def test_a_gesture_shows_while_paused_and_the_export_is_valid_for_the_load():
    state = step(opened("gear", k=3, sandbox=True), 3)
    before = state.snapshot
    state.gesture("scramble", 0, 0.1)
    assert settle(state).snapshot.cut > 2 * before.cut
    assert state.snapshot.ticks == before.ticks
    result = state.result()
    assert np.array_equal(result.model.graph.vertex_weights, state.snapshot.load.weights)
    assert_valid(result, 0.03)


def test_a_long_sandbox_keeps_one_window_of_its_past(monkeypatch):
    monkeypatch.setattr(pace, "WINDOW_EPOCHS", 20)
    state = flat_out(opened(sandbox=True))
    state.play()
    tick_until(state, lambda: state.snapshot.ticks > 200 * state.run.epoch_ticks)
    state.pause()
    first, last = settle(state).playback.extent
    history = state.playback.driver.history
    assert last - first == 20 * state.run.epoch_ticks
    assert history.frames[1].ticks >= first <= history.points[1].ticks
    state.seek(0.5)
    past = settle(state).snapshot
    assert (first + last) / 2 <= past.ticks <= last
    assert past.cut == recount_cut(state.model.graph, past.labels)


def test_the_yardstick_is_a_fresh_partition_of_the_same_load():
    state = opened("gear", k=3, sandbox=True)
    seen = {0: state.snapshot}
    flat_out(state)
    while len(state.fresh.comparisons) < 2:
        now = step(state).snapshot
        seen[now.ticks] = now
    first, second = state.fresh.comparisons
    before, after = seen[first.ticks], seen[second.ticks]
    fresh = antmesh.partition(state.model, 3, "multilevel", weights=after.load.weights)
    assert (second.fresh_cut, second.moved) == (fresh.cut, (before.labels != after.labels).sum())


def branched(state):
    state.branch()
    return settle(state)


@pytest.mark.parametrize("settings", [{}, {"method": "multilevel"}, {"sandbox": True}])
def test_a_twin_stays_identical_until_a_slider_moves(settings):
    state = branched(step(flat_out(opened("gear", k=3, **settings)), 8))
    state.gesture("paint", 3, 0.05)
    for _ in range(10):
        assert step(state).snapshot.ticks == state.original.ticks
        assert np.array_equal(state.snapshot.labels, state.original.labels)


@pytest.mark.parametrize("twin", [True, False])
def test_sliders_act_on_the_twin_alone_and_either_can_be_kept(twin):
    state = branched(step(flat_out(opened("gear", k=3)), 8))
    state.tune(alpha=0)
    finish(state)
    plain = antmesh.partition("gear", 3, "maco")
    assert np.array_equal(state.original.labels, plain.labels)
    assert not np.array_equal(state.snapshot.labels, plain.labels)
    kept = state.snapshot if twin else state.original
    state.keep(twin)
    assert settle(state).original is None
    assert np.array_equal(state.result().labels, kept.labels)
    assert state.values["alpha"] == (0 if twin else plain.params["alpha"])


def test_a_gauge_answers_a_slider_within_a_few_frames():
    def food(state):
        step(state, 8)
        return figures(state, [])["gauges"][0][-1][-1]

    state = step(flat_out(opened("plate", sandbox=True)), 10)
    usual = food(state)
    state.tune(alpha=0, beta=0)
    assert food(state) < 0.7 * usual


@pytest.mark.parametrize(("method", "given"), [("maco", {}), ("abmgp", {"rebalancing": 0.5})])
def test_the_sandbox_hides_only_sliders_that_do_nothing_there(method, given):
    def labels(**params):
        run = antmesh.start("teaching", 3, method, sandbox=True, **given, **params)
        while run.ticks < 12 * run.epoch_ticks:
            run.step(run.epoch_ticks)
        return run.snapshot().labels

    state = opened(method=method)
    panel, parameters = ParameterPanel(state), state.settings.kind.parameters
    panel._rest._toggle()
    shown = set(panel._widgets)
    state.set_mode(True)
    state.close()
    hidden = shown - set(panel._widgets)
    assert hidden == parameters.solve_only
    declared = parameters.declared()
    low, high = ({name: getattr(declared[name], end) for name in hidden} for end in ("low", "high"))
    assert np.array_equal(labels(**low), labels(**high))
