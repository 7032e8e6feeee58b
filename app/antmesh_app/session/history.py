"""What is kept of a run as it goes, in bounded memory: its cut, and frames for the timeline."""

import copy
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import is_dataclass, replace
from functools import partial
from types import MethodType
from typing import Any, NamedTuple

import numpy as np

from antmesh import Snapshot
from antmesh.arrays import Ints
from antmesh.runs.gauges import Readings

MOST_POINTS = 500
MOST_FRAMES = 360
MOST_BYTES = 128 * 2**20


class Point(NamedTuple):
    ticks: int
    level: int
    cut: float
    best_cut: float
    imbalance: float
    readings: Readings


class History:
    """One thread records while another reads: the lists are replaced, never changed in place.

    What is more than `window` ticks old is forgotten.
    """

    def __init__(self, first: Snapshot, most_bytes: int = MOST_BYTES, window: float = math.inf) -> None:
        self.points: list[Point] = []
        self.frames: list[Snapshot] = []
        self.owner_changes: Ints = np.zeros(len(first.labels), np.int32)
        self.bytes = 0
        self._most_bytes, self._window = most_bytes, window
        self._owners = first.labels
        self._users: Counter[int] = Counter()
        self.record(first)

    def record(self, snapshot: Snapshot) -> None:
        best = math.nan if snapshot.best_cut is None else snapshot.best_cut
        point = Point(
            snapshot.ticks, snapshot.level, charted_cut(snapshot), best, snapshot.imbalance, snapshot.readings
        )
        points = [*self.points[self._outdated(self.points, snapshot) :], point]
        if len(points) > MOST_POINTS:
            del points[_least_missed(points)]
        self.points = points
        changed = np.flatnonzero(snapshot.labels != self._owners)
        self.owner_changes[changed] += self._owners[changed] >= 0
        self._owners = snapshot.labels
        self._keep(replace(snapshot, level_labels=snapshot.level_labels.astype(np.int16)))

    def copy(self) -> "History":
        twin = copy.copy(self)
        twin.owner_changes, twin._users = self.owner_changes.copy(), self._users.copy()
        return twin

    def frames_from(self, ticks: float) -> list[Snapshot]:
        frames = self.frames
        return frames[bisect_left(frames, ticks, key=lambda frame: frame.ticks) :]

    def _outdated(self, kept: Sequence[Point] | Sequence[Snapshot], now: Snapshot) -> int:
        """How many of the first entries have left the window. The last before it still anchors a line."""
        return max(0, bisect_left(kept, now.ticks - self._window, key=lambda each: each.ticks) - 1)

    def _keep(self, frame: Snapshot) -> None:
        outdated = self._outdated(self.frames, frame)
        for old in self.frames[:outdated]:
            self._count(old, -1)
        frames = [*self.frames[outdated:], frame]
        self._count(frame, 1)
        while len(frames) > 2 and (len(frames) > MOST_FRAMES or self.bytes > self._most_bytes):
            self._count(frames.pop(_least_missed(frames)), -1)
        self.frames = frames

    def _count(self, frame: Snapshot, users: int) -> None:
        """Frames share arrays, such as a level's clusters, so each is counted once."""
        for array in _arrays_in(frame):
            was_used = id(array) in self._users
            self._users[id(array)] += users
            if not self._users[id(array)]:
                del self._users[id(array)]
            self.bytes += array.nbytes * ((id(array) in self._users) - was_used)


def charted_cut(snapshot: Snapshot) -> float:
    """NaN while some vertex is nobody's, or some part is empty: such a cut is misleadingly low."""
    return snapshot.cut if snapshot.level_labels.min() >= 0 and snapshot.part_weights.all() else math.nan


def unpacked(frame: Snapshot) -> Snapshot:
    """A kept frame as a full snapshot. It is a copy, so that the labels it caches are not kept."""
    return replace(frame, level_labels=frame.level_labels.astype(np.int32))


def evenly(frames: Sequence[Snapshot], most: int) -> list[Snapshot]:
    """No more than this many, among them the first and the last."""
    return [frames[index] for index in np.unique(np.linspace(0, len(frames) - 1, most).round().astype(int))]


def _least_missed(kept: Sequence[Point] | Sequence[Snapshot]) -> int:
    """The entry whose loss leaves the smallest gap. The first of each level goes last."""

    def loss(index: int) -> tuple[bool, int]:
        before = kept[index - 1]
        return kept[index].level != before.level, kept[index + 1].ticks - before.ticks

    return min(range(1, len(kept) - 1), key=loss)


def _arrays_in(value: Any) -> list[np.ndarray]:
    if isinstance(value, np.ndarray):
        return [value]
    if isinstance(value, MethodType):
        return _arrays_in(value.__self__)
    if isinstance(value, partial):
        value = (*value.args, *value.keywords.values())
    elif is_dataclass(value):
        value = [getattr(value, name) for name in value.__dataclass_fields__]
    return [array for part in value for array in _arrays_in(part)] if isinstance(value, tuple | list) else []
