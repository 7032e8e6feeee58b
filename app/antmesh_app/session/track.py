"""A run, with what has been seen of it."""

import math
from typing import Any

from antmesh import Run
from antmesh.runs.sandbox import Sandbox
from antmesh_app.session import pace
from antmesh_app.session.history import History


class Track:
    def __init__(self, run: Run[Any], history: History | None = None) -> None:
        self.run = run
        self.epoch_ticks = run.epoch_ticks if isinstance(run, Sandbox) else None
        """None outside a sandbox."""
        self.latest = run.snapshot()
        self.span = self._span()
        """The ticks that the run is expected to take; in a sandbox, those that are kept of it."""
        self.history = history or History(self.latest, window=self.span if self.epoch_ticks else math.inf)

    @property
    def is_news(self) -> bool:
        run, latest = self.run, self.latest
        return (run.ticks, run.level, run.done) != (latest.ticks, latest.level, latest.done)

    def publish(self) -> None:
        snapshot, self.span = self.run.snapshot(), self._span()
        self.history.record(snapshot)
        self.latest = snapshot

    def branch(self) -> "Track":
        return Track(self.run.branch(), self.history.copy())

    def rate_at(self, speed: int) -> float:
        if self.epoch_ticks:
            return pace.sandbox_rate(speed, self.epoch_ticks)
        return pace.tick_rate(speed, self.latest.ticks, self.span)

    def _span(self) -> int:
        return pace.WINDOW_EPOCHS * self.epoch_ticks if self.epoch_ticks else self.run.expected_ticks
