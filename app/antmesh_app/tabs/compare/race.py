"""A race on one thread: whoever has used the least compute time goes next."""

import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple, Self

from antmesh import InputError, Model
from antmesh.arrays import Ints
from antmesh.graph.distance import renumbered
from antmesh.runs.problem import Problem
from antmesh_app.tabs.compare.entrants import Entrant, Entry, Standing, enter

LETTERS = "ABCD"
SHORTEST, LONGEST = 0.1, 600
PUBLISH_EVERY = 0.1
MOST_POINTS = 400


class Point(NamedTuple):
    seconds: float
    cut: int
    valid: bool


def matched(labels: Ints, reference: Ints | None) -> Ints:
    """The same partition, numbered like the reference. Either may be unfinished, or have more parts."""
    if reference is None or min(labels.max(), reference.max()) < 0:
        return labels
    return renumbered(labels, reference, int(max(labels.max(), reference.max())) + 1)


class Race:
    """Other threads may read `standings`, `courses`, `preparing`, `done` and `error`."""

    def __init__(self, model: Model, problem: Problem, entries: Sequence[Entry], seconds: float) -> None:
        if not SHORTEST <= seconds <= LONGEST:
            raise InputError(f"A race takes from {SHORTEST} to {LONGEST} seconds for each entrant.")
        self.model, self.entries, self.seconds = model, tuple(entries), seconds
        self.standings: tuple[Standing, ...] = ()
        """With each entrant's parts renumbered to match the first's."""
        self.courses: list[list[Point]] = [[] for _ in entries]
        self.preparing, self.done = "", False
        self.error: Exception | None = None
        self._stop = threading.Event()
        self._entrants: list[Entrant] = []
        for letter, entry in zip(LETTERS, entries, strict=False):
            try:
                self._entrants.append(enter(entry, model, problem, seconds))
            except InputError as error:
                raise InputError(f"{letter}, {entry.title}: {error}") from None

    def start(self) -> Self:
        threading.Thread(target=self.run, name="antmesh-race", daemon=True).start()
        return self

    def stop(self) -> None:
        """End soon, each entrant with its best partition so far."""
        self._stop.set()

    def run(self) -> None:
        try:
            with ExitStack() as stack:
                for entry, entrant in zip(self.entries, self._entrants, strict=True):
                    self.preparing = entry.title
                    stack.callback(entrant.close)
                    entrant.prepare()
                    if self._stop.is_set():
                        return
                self.preparing = ""
                self._take_turns()
        except Exception as error:
            self.error = error
        finally:
            self.preparing, self.done, self._entrants = "", True, []

    def _take_turns(self) -> None:
        due = 0.0
        while (racing := [each for each in self._entrants if not each.done]) and not self._stop.is_set():
            min(racing, key=lambda entrant: entrant.seconds).advance(self._stop.is_set)
            if (began := time.perf_counter()) > due:
                self._publish(final=False)
                due = began + max(PUBLISH_EVERY, 5 * (time.perf_counter() - began))
        self._publish(final=True)

    def _publish(self, final: bool) -> None:
        standings = [entrant.standing(final) for entrant in self._entrants]
        # The first keeps its own colours from frame to frame, even when a population's leader changes.
        reference = self.standings[0].labels if self.standings else None
        for index, standing in enumerate(standings):
            standings[index] = standing._replace(labels=matched(standing.labels, reference))
            reference = standings[0].labels
            if standing.cut is not None:
                self._note(index, Point(standing.seconds, standing.cut, standing.valid))
        self.standings = tuple(standings)

    def _note(self, index: int, point: Point) -> None:
        course = self.courses[index]
        if len(course) > 1 and course[-2][1:] == course[-1][1:] == point[1:]:
            course = course[:-1]
        self.courses[index] = [*(course if len(course) < MOST_POINTS else course[::2]), point]
