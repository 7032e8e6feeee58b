"""A sandbox's yardstick: now and then the load is partitioned afresh, as a simulation might do instead."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from antmesh import Model
from antmesh.arrays import Ints
from antmesh_app.session import pace, preparing
from antmesh_app.session.driver import Driver, Moment
from antmesh_app.session.jobs import Job, Jobs
from antmesh_app.session.settings import Settings


class Comparison(NamedTuple):
    """Moves are counted since the last comparison, and are NaN for the first."""

    ticks: int
    fresh_cut: int
    fresh_moved: float
    """With the fresh parts numbered to match the last ones as well as they can."""
    moved: float
    original_moved: float


class FreshPartitions:
    def __init__(self, model: Model, settings: Settings, jobs: Jobs) -> None:
        self.comparisons: list[Comparison] = []
        self._model, self._settings, self._jobs = model, settings, jobs
        self._job: Job | None = None
        self._last: tuple[Moment, Ints] | None = None
        self._due = 0

    def follow(self, driver: Driver) -> None:
        """Compare once a second at normal speed, or as often as a large mesh allows."""
        moment, track = driver.moment, driver.track
        if moment.ticks < self._due or (self._job is not None and not self._job.outcome.done()):
            return
        self._due = moment.ticks + pace.EPOCHS_A_SECOND * (track.epoch_ticks or 1)
        self._job = self._jobs.start(partial(self._compare, moment, moment.ticks - track.span), None, "")

    def _compare(self, moment: Moment, oldest: int) -> None:
        from antmesh.graph.distance import distance  # Slow to import.

        assert moment.snapshot.load is not None
        fresh = preparing.reference(
            self._model, replace(self._settings, weights=moment.snapshot.load.weights)
        )
        moves = [np.nan] * 3
        if self._last is not None:
            before, fresh_before = self._last
            moves[0] = distance(fresh.labels, fresh_before, fresh.k)
            for place, (now, then) in enumerate(zip(moment, before, strict=True), 1):
                if now is not None:
                    moves[place] = int(np.sum(now.labels != (then or before.snapshot).labels))
        self._last = moment, fresh.labels
        kept = [each for each in self.comparisons[:-1] if each.ticks >= oldest] + self.comparisons[-1:]
        self.comparisons = [*kept, Comparison(moment.ticks, fresh.cut, *moves)]
