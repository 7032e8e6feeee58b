"""Tabs whose connection has dropped, kept for a while in case their browsers come back."""

import asyncio
import secrets
from collections.abc import Callable

from antmesh_app.session.state import TabState

KEPT_SECONDS = 120

_leases: dict[str, "Lease"] = {}


class Lease:
    """One page's hold on a tab's state. `stop` halts what that page does besides."""

    def __init__(self, state: TabState, stop: Callable[[], object]) -> None:
        self.key, self.dropped = secrets.token_urlsafe(16), False
        self._state, self._stop, self._was_playing = state, stop, False
        _leases[self.key] = self

    def drop(self) -> None:
        if self.dropped:
            return
        self.dropped, self._was_playing = True, self._state.playing
        self._state.pause()
        self._stop()
        self._stop = bool
        watchers = (each for kinds in self._state.param.watchers.values() for each in kinds["value"])
        for watcher in {id(each): each for each in watchers}.values():
            self._state.param.unwatch(watcher)
        asyncio.get_running_loop().call_later(KEPT_SECONDS, _forget, self.key)


def resumed(key: str) -> TabState | None:
    """The state that a page had under this key, playing if it was, unless it has been forgotten."""
    lease = _leases.pop(key, None)
    if lease is None:
        return None
    lease.drop()  # The browser may know of a dead line before the server does.
    lease._state.param.update(playing=lease._was_playing, hidden=False)
    return lease._state


def _forget(key: str) -> None:
    if lease := _leases.pop(key, None):
        lease._state.close()
