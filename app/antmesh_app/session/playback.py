"""Which moment of a run is on show: the newest, or one from the timeline."""

import time

from antmesh import Snapshot
from antmesh_app.session import pace
from antmesh_app.session.driver import Driver, Moment
from antmesh_app.session.history import unpacked

REPLAY_FRAME = 0.08
"""Seconds for each kept frame, at normal speed."""


class Playback:
    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.shown = driver.take()
        self._past: list[Snapshot] = []
        """While in the past, the kept frames from the one on show onwards."""
        self._turned = 0.0
        self._length = 0

    @property
    def in_past(self) -> bool:
        return bool(self._past)

    @property
    def at_end(self) -> bool:
        return not self.in_past and (self.shown.done or self.driver.error is not None)

    @property
    def extent(self) -> tuple[int, int]:
        """The first and last tick of the timeline and the charts."""
        moment, span = self.driver.moment, max(track.span for track in self.driver.tracks)
        if self.driver.track.epoch_ticks:
            return max(0, moment.ticks - span), max(span, moment.ticks)
        if moment.done:
            return 0, max(moment.ticks, 1)
        # The estimate is refined all the time; the axis follows it in a few jumps.
        expected = max(span, moment.ticks, 1)
        if moment.ticks > self._length or not 0.8 < self._length / expected < 1.3:
            self._length = expected + expected // 12
        return 0, self._length

    def seek(self, fraction: float) -> None:
        self.driver.pause()
        first, last = self.extent
        self._show_past(self.driver.history.frames_from(first + fraction * (last - first)))

    def return_to_present(self) -> None:
        self._show_past([])

    def step(self) -> None:
        if self.in_past:
            self._show_past(self._past[1:])
        else:
            self.driver.step()

    def advance(self, playing: bool, ready: bool) -> None:
        """Move on to what should be on show now. A replay that reaches the present goes on live."""
        if self.in_past:
            frame_time = REPLAY_FRAME / pace.NOTCH ** max(self.driver.speed - pace.NORMAL, -3)
            if playing and ready and time.monotonic() - self._turned > frame_time:
                self.step()
            return
        if playing and not self.driver.playing:
            self.driver.play()
        if ready or not self.driver.working:
            self.shown = self.driver.take()

    def _show_past(self, frames: list[Snapshot]) -> None:
        self._past, self._turned = frames if len(frames) > 1 else [], time.monotonic()
        if not self._past:
            self.shown = self.driver.take()
            return
        beside = None
        if (original := self.driver.original) is not None:
            beside = unpacked((original.history.frames_from(frames[0].ticks) or [original.latest])[0])
        self.shown = Moment(unpacked(frames[0]), beside)
