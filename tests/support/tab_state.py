"""Driving a tab's state as the page's ticks do, without a browser."""

import time

from antmesh_app.session import pace
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import open_sample
from antmesh_app.session.state import TabState


def tick_until(state, condition):
    deadline = time.monotonic() + 180
    state.tick()
    while not condition():
        assert time.monotonic() < deadline, messages(state)
        time.sleep(0.002)
        state.tick()
    return state


def settle(state):
    """Tick until the state's threads have nothing left to do, and what they did is on show."""
    tick_until(state, lambda: not state.jobs and not (state.playback and state.playback.driver.working))
    return tick_until(state, lambda: not state.jobs)


def opened(sample="teaching", **settings):
    state = TabState()
    state.open(open_sample(sample, Settings(**settings)))
    return settle(state)


def step(state, times=1):
    for _ in range(times):
        state.step()
        settle(state)
    return state


def finish(state):
    state.speed = pace.FLAT_OUT
    state.play()
    return settle(tick_until(state, lambda: not state.playing))


def messages(state):
    return " ".join(notice.text for notice in state.notices.showing())
