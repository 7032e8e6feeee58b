"""The speed control, the timeline and the animation."""

import io
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageSequence

from antmesh_app.session import history, pace
from antmesh_app.shell.takeaways import animation
from support.graphs import recount_cut
from support.tab_state import finish, opened, settle, step, tick_until


@pytest.mark.parametrize("expected", [40, 800, 20_000, 10**8])
def test_normal_speed_takes_half_a_minute_and_each_notch_is_no_slower(expected):
    ticks = seconds = 0
    while ticks < expected:
        ticks, seconds = (
            ticks + pace.FRAME * pace.tick_rate(pace.NORMAL, ticks, expected),
            seconds + pace.FRAME,
        )
    assert 20 < seconds < 35
    rates = [pace.tick_rate(speed, expected // 2, expected) for speed in range(pace.FLAT_OUT + 1)]
    assert rates == sorted(rates)
    assert rates[0] * pace.FRAME <= 1


def test_dragging_back_shows_an_earlier_state_and_play_replays_to_the_end():
    state = finish(opened("plate"))
    final, run = state.snapshot, state.run
    state.seek(0.5)
    past = settle(state).snapshot
    assert 0.5 * final.ticks <= past.ticks < final.ticks
    assert past.cut == recount_cut(state.model.graph, past.labels)
    assert past.ticks < step(state, 2).snapshot.ticks
    assert finish(state).snapshot is final
    assert state.run is run


def test_a_replay_that_reaches_the_present_goes_on_live():
    state = step(opened(), 10)
    reached = state.run.ticks
    state.seek(0)
    assert settle(state).snapshot.ticks == 0
    state.play()
    tick_until(state, lambda: state.snapshot.ticks > reached)
    state.close()
    assert state.run.ticks > reached


def test_a_long_history_keeps_to_its_memory_and_spans_the_run_evenly():
    first = replace(opened().snapshot, level_labels=np.zeros(20_000, np.int32))
    tracemalloc.start()
    kept = history.History(first, most_bytes=2**20)
    for ticks in range(1, 601):
        kept.record(replace(first, ticks=ticks))
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    ticks = [frame.ticks for frame in kept.frames]
    assert held < 1.5 * 2**20
    assert (ticks[0], ticks[-1], len(kept.points)) == (0, 600, history.MOST_POINTS)
    assert np.diff(ticks).max() < 3 * 600 / len(ticks)


def test_owner_changes_count_moves_between_parts_but_not_the_first_claim():
    blank = opened().snapshot
    frames = [replace(blank, level_labels=np.array(labels, np.int32)) for labels in ([-1, 0], [0, 1], [0, 0])]
    kept = history.History(frames[0])
    for frame in frames[1:]:
        kept.record(frame)
    assert kept.owner_changes.tolist() == [0, 2]


def test_the_chart_leaves_out_cuts_from_before_every_part_exists():
    state = opened(method="multilevel", k=6)
    finish(state)
    kept = state.playback.driver.history
    charted = {point.ticks: np.isfinite(point.cut) for point in kept.points}
    parts = {frame.ticks: len(set(frame.level_labels.tolist()) - {-1}) for frame in kept.frames}
    assert any(1 < count < 6 for count in parts.values())
    assert charted == {ticks: count == 6 for ticks, count in parts.items()}


@pytest.mark.parametrize("method", ["maco", "multilevel"])
def test_the_animation_is_a_gif_whose_frames_differ(method):
    name, data = animation(finish(opened(method=method)))
    frames = [
        frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(Image.open(io.BytesIO(data)))
    ]
    assert name == f"teaching-{method}.gif"
    assert len(set(frames)) > 3
