"""One tab's state, driven without a browser."""

import threading
import time

import numpy as np
import pytest

import antmesh
from antmesh import InputError
from antmesh_app.session import pace
from antmesh_app.shell.mesh_panel import open_upload
from antmesh_app.widgets.columns import use_file
from support.graphs import recount_cut
from support.tab_state import finish, messages, opened, settle, step, tick_until

TWO_LOOSE_TRIANGLES = b"OFF\n6 2 0\n0 0 0\n1 0 0\n0 1 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 3 4 5\n"


def upload(state, files):
    state.load(lambda progress: open_upload(files, progress), "Reading")
    return settle(state)


@pytest.mark.parametrize("method", ["maco", "abmgp"])
def test_a_watched_run_gives_the_labels_of_one_run_flat_out(method):
    state = step(opened(method=method, k=3, seed=5), 3)
    state.speed = pace.FLAT_OUT - 1
    state.play()
    tick_until(state, lambda: state.snapshot.progress > 0.02)
    finish(state)
    expected = antmesh.partition("teaching", 3, method, seed=5)
    assert np.array_equal(state.snapshot.labels, expected.labels)
    assert state.result().cut == state.snapshot.cut == expected.cut


def test_step_at_the_slowest_speed_is_one_tick():
    state = opened()
    state.speed = pace.SLOWEST
    assert step(state, 12).snapshot.ticks == 12


def test_pause_shows_where_the_engine_stopped_and_leaves_no_thread():
    state = opened()
    state.play()
    tick_until(state, lambda: state.snapshot.ticks > 8)
    state.pause()
    held = settle(state).snapshot
    time.sleep(0.1)
    assert settle(state).snapshot is held
    assert held.ticks == state.run.ticks
    assert "antmesh-run" not in [thread.name for thread in threading.enumerate()]


def test_a_live_parameter_reaches_the_same_run_at_its_next_step():
    state = step(opened(), 8)
    run, ticks = state.run, state.run.ticks
    state.tune(evaporation=0.77)
    assert step(state).run is run
    assert run.params.evaporation == 0.77
    assert run.changes == [(ticks, "evaporation", 0.77)]


def test_a_parameter_that_is_not_live_starts_again_and_defaults_come_back():
    state = step(opened(), 8)
    defaults = state.values
    state.tune(multilevel=False, alpha=3)
    assert (settle(state).run.ticks, state.run.params.multilevel, state.run.params.alpha) == (0, False, 3)
    state.restore_defaults()
    assert settle(state).run.params.as_dict() == defaults
    assert state.settings.params == {}


@pytest.mark.parametrize(
    ("wrong", "told"),
    [
        ({"k": 0}, "k must"),
        ({"k": 65}, "up to 64"),
        ({"seed": None}, "seed"),
        ({"targets": (1, 2)}, "targets"),
    ],
)
def test_a_wrong_setting_gives_a_message_and_keeps_the_run(wrong, told):
    state = step(opened())
    run, settings = state.run, state.settings
    state.configure(**wrong)
    assert told in messages(state)
    assert (state.run, state.settings) == (run, settings)


def test_an_error_in_the_run_is_shown_and_reset_recovers(caplog):
    state = opened()
    state.run.step = lambda ticks: 1 / 0
    finish(state)
    assert "ZeroDivisionError" in messages(state)
    assert "Traceback" in caplog.text
    state.reset()
    assert finish(settle(state)).snapshot.done
    assert not messages(state)


def test_a_bad_upload_leaves_the_mesh_in_place():
    state = opened()
    model = state.model
    assert "wing.msh" in messages(upload(state, {"wing.msh": b"\x00\x01 not a mesh"}))
    assert state.model is model


def test_unshared_nodes_come_with_an_offer_to_weld():
    state = upload(opened(), {"loose.off": TWO_LOOSE_TRIANGLES})
    assert (state.model.graph.edge_count, state.settings.k) == (0, 2)
    (notice,) = state.notices.showing()
    state.notices.accept(notice.number, next(label for label in notice.offers if "weld" in label.lower()))
    assert settle(state).model.graph.edge_count == 1


def test_weights_targets_and_contiguity_reach_the_run():
    state = opened(k=2, targets=(1, 3), contiguous=True)
    weights = 1 + np.arange(state.model.graph.vertex_count) % 3
    use_file(state, "weights", "work.txt", "\n".join(map(str, weights)).encode())
    result = finish(settle(state)).result()
    assert np.bincount(result.labels, weights) / weights.sum() == pytest.approx([0.25, 0.75], abs=0.03)
    assert antmesh.evaluate(state.model, result.labels).pieces == 2


def test_an_opened_partition_is_shown_and_exported_untouched_and_then_improved():
    state = opened()
    with pytest.raises(InputError, match="Press Play"):
        state.result()
    given = (np.arange(state.model.graph.vertex_count) % 5 == 0).astype(int)
    use_file(state, "initial", "other.part", "\n".join(map(str, given + 1)).encode())
    assert settle(state).settings.k == 2
    assert "other.part has no part 0" in messages(state)
    assert np.array_equal(state.snapshot.labels, given)
    assert np.array_equal(state.result().labels, given)
    assert finish(state).result().cut < recount_cut(state.model.graph, given)


def test_a_wrong_partition_file_is_refused_by_its_own_name():
    state = opened()
    use_file(state, "initial", "short.part", b"0\n1\n")
    assert messages(settle(state)).startswith("short.part has 2 part numbers")
    assert state.settings.initial is None


def test_the_reference_line_is_the_multilevel_cut_of_the_same_problem():
    expected = antmesh.partition("teaching", 3, "multilevel", imbalance=0.1, seed=4).cut
    assert opened(k=3, imbalance=0.1, seed=4).reference == expected


def test_the_compiling_notice_lasts_until_the_run_is_ready(monkeypatch):
    state = opened()
    monkeypatch.setattr(type(state.run), "is_compiled", classmethod(lambda *_: False))
    state.reset()
    state.play()
    assert state.jobs.label.startswith("Preparing MACO")
    tick_until(state, lambda: state.snapshot is not None and state.snapshot.ticks > 0)
    assert "MACO" not in state.jobs.label
    state.close()
