"""Stepping a run on a thread, at a chosen speed. The thread lives only while there is work."""

import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from antmesh import Result, Run, Snapshot
from antmesh.runs.run import UNLIMITED_TICKS, Change
from antmesh.runs.sandbox import GESTURES, SpotParameters
from antmesh_app.session import pace
from antmesh_app.session.history import History
from antmesh_app.session.track import Track

LONGEST_GAP = 0.25
"""Seconds between snapshots that nobody takes, and the most that a late run makes up for."""
_SHARED = {*GESTURES, *SpotParameters.declared()}
"""A twin and its original live under one load."""


class Moment(NamedTuple):
    snapshot: Snapshot
    original: Snapshot | None
    """After a branch, the run that was left as it was."""

    @property
    def ticks(self) -> int:
        return max(each.ticks for each in self if each is not None)

    @property
    def done(self) -> bool:
        return all(each.done for each in self if each is not None)


class Driver:
    """`script` holds changes to replay, each at its own tick.

    After `branch`, `track` is the twin's, which the sliders act on, and `original` keeps step with it.
    """

    def __init__(self, run: Run[Any], script: Iterable[Change] = ()) -> None:
        self.track = Track(run)
        self.original: Track | None = None
        self.moment = Moment(self.track.latest, None)
        self.speed = pace.NORMAL
        self.error: Exception | None = None
        self.error_told = False
        self._script = deque(script)
        self._wanted: dict[str, Any] = {}
        self._gestures: list[tuple[str, Any]] = []
        self._between_ticks = True
        self._playing, self._owed, self._taken = False, 0, True
        self._thread: threading.Thread | None = None
        self._orders = threading.Condition()
        self._stepping, self._turnstile = threading.RLock(), threading.Lock()
        self._published, self._awaits_taking = 0.0, False

    @property
    def run(self) -> Run[Any]:
        return self.track.run

    @property
    def history(self) -> History:
        return self.track.history

    @property
    def tracks(self) -> list[Track]:
        return [each for each in (self.track, self.original) if each is not None]

    @property
    def playing(self) -> bool:
        return self._playing

    @property
    def working(self) -> bool:
        return self._thread is not None

    @property
    def values(self) -> dict[str, Any]:
        """The parameters that the next step will use."""
        with self._orders:
            return self.run.params.as_dict() | self._wanted

    def play(self) -> None:
        self._order(True, 0)

    def pause(self) -> None:
        self._order(False, 0)

    def step(self) -> None:
        self._order(False, self._owed + pace.ticks_a_frame(self._rate, self.track.span))

    def tune(self, name: str, value: Any) -> None:
        """Change a live parameter at the next step. This takes over from the script."""
        with self._orders:
            self._script.clear()
            self._wanted[name] = value

    def gesture(self, name: str, value: Any) -> None:
        """Meddle with a sandbox, at once even if it is paused. This too takes over from the script."""
        with self._orders:
            self._script.clear()
            # Of a drag, only the latest place matters.
            self._gestures = [each for each in self._gestures if each[0] != "drag"] + [(name, value)]
            self._order(self._playing, self._owed)

    def branch(self) -> None:
        """It may take as long as the run has, so it is for a job's thread."""
        with self._between_slices():
            with self._orders:
                self._script.clear()
            while not (self._between_ticks or self._done):
                self._advance(1)
            self._make_changes()
            self._publish()
            self.track, self.original = self.track.branch(), self.track
            self.moment = Moment(self.track.latest, self.original.latest)

    def keep(self, twin: bool) -> None:
        with self._between_slices(), self._orders:
            if not twin and self.original is not None:
                self.track = self.original
                self._wanted = {name: value for name, value in self._wanted.items() if name in _SHARED}
            self.original, self.moment = None, Moment(self.track.latest, None)

    def take(self) -> Moment:
        with self._orders:
            moment, self._taken = self.moment, True
            if self._awaits_taking:
                self._orders.notify()
        return moment

    def result(self) -> Result:
        with self._between_slices():
            return self.run.result()

    def record(self) -> tuple[Result, list[Change], Snapshot]:
        """The result, the changes and the state, all of one moment."""
        with self._between_slices():
            return self.run.result(), list(self.run.changes), self.run.snapshot()

    @contextmanager
    def _between_slices(self) -> Iterator[None]:
        # Locks are not fair: holding the turnstile stops a busy run from taking every turn.
        with self._turnstile, self._stepping:
            yield

    @property
    def _lead(self) -> Track:
        """The track that sets the pace: the original only once its twin is done."""
        return next((each for each in self.tracks if not each.run.done), self.track)

    @property
    def _rate(self) -> float:
        return self._lead.rate_at(self.speed)

    @property
    def _done(self) -> bool:
        return self._lead.run.done

    @property
    def _level(self) -> int:
        """A sandbox's levels are not worth stopping for."""
        return 0 if self.track.epoch_ticks else self._lead.run.level

    def _order(self, playing: bool, owed: int) -> None:
        with self._orders:
            self._playing, self._owed = playing, owed
            self._orders.notify()
            if self._thread is None and self._has_work():
                self._thread = threading.Thread(target=self._work, name="antmesh-run", daemon=True)
                self._thread.start()

    def _has_work(self) -> bool:
        return bool(self._playing or self._owed > 0 or self._gestures) and not self._done and not self.error

    def _work(self) -> None:
        while True:
            try:
                self._play_on() if self._playing else self._pay_steps()
                self._publish()
            except Exception as error:
                self.error = error
            with self._orders:
                if not self._has_work():
                    self._thread = None
                    return

    def _pay_steps(self) -> None:
        level = self._level
        while self._owed > 0 and not self._done:
            ticks = self._slice(self._owed)
            with self._orders:
                self._owed = self._owed - ticks if self._level == level else 0
        if self._gestures:
            while not self._between_ticks:
                self._slice(1)
            with self._stepping:
                self._make_changes()
                self._publish(regardless=True)

    def _play_on(self) -> None:
        """Earn ticks as time passes, and spend them frame by frame."""
        credit, earned_at = 1.0, time.perf_counter()
        while self._playing and not self._done:
            now, rate, level = time.perf_counter(), min(self._rate, UNLIMITED_TICKS), self._level
            if rate * pace.FRAME < 1.01:
                # At these speeds every tick is to be seen, however slow the browser is.
                credit = min(credit + rate * (now - earned_at) + 1e-6, 1) if self._taken else 0
            else:
                credit = min(credit + rate * (now - earned_at), rate * LONGEST_GAP)
            earned_at, frame_end = now, now + pace.FRAME
            credit -= self._spend(int(credit), frame_end)
            if self._level != level:
                self._publish()
                self._rest(pace.level_hold(self.speed, self._level > level))
                earned_at = time.perf_counter()
                continue
            if self._taken or now - self._published > LONGEST_GAP:
                self._publish()
            self._rest(frame_end - time.perf_counter())
            if credit < 1 and not self._taken:
                self._rest(LONGEST_GAP / 2, until_taken=True)  # Fewer and longer steps cost less.

    def _spend(self, ticks: int, frame_end: float) -> int:
        spent, level = 0, self._level
        while spent < ticks and self._playing and not self._done and self._level == level:
            lead = self._lead
            # Short slices leave the timeline something to show, even flat out.
            spent += self._slice(min(ticks - spent, 1 + lead.span // 50))
            if lead.run.progress - lead.latest.progress > 0.015:
                self._publish()
            if time.perf_counter() > frame_end:
                break
        return spent

    def _slice(self, most: int) -> int:
        with self._turnstile:
            pass
        with self._stepping:
            return self._advance(most)

    def _advance(self, most: int) -> int:
        run = self._lead.run
        before = run.ticks
        run.step(min(most, self._make_changes()))
        self._between_ticks = run.ticks > before
        if self.original is not None and self.original.run is not run:
            _keep_step(self.original.run, run.ticks, idle=not self._between_ticks)
        return run.ticks - before

    def _make_changes(self) -> int:
        """Make those that are due. Returns how many ticks may pass before the next."""
        with self._orders:
            now, due = self.run.ticks, []
            while self._script and self._script[0].tick <= now:
                due.append(self._script.popleft()[1:])
            # A change is recorded by its tick, so it must not fall among slices that count none.
            if self._between_ticks:
                due += [*self._wanted.items(), *self._gestures]
                self._gestures = []
            ahead = self._script[0].tick - now if self._script else UNLIMITED_TICKS
        for name, value in due:
            for track in self.tracks if name in _SHARED else [self.track]:
                track.run.apply(name, value)
        with self._orders:
            self._wanted = {name: value for name, value in self._wanted.items() if (name, value) not in due}
        return ahead

    def _publish(self, regardless: bool = False) -> None:
        with self._stepping:
            if news := [track for track in self.tracks if regardless or track.is_news]:
                for track in news:
                    track.publish()
                self.moment = Moment(self.track.latest, self.original.latest if self.original else None)
                self._taken, self._published = False, time.perf_counter()

    def _rest(self, seconds: float, until_taken: bool = False) -> None:
        with self._orders:
            if self._playing and seconds > 0 and not (until_taken and self._taken):
                self._awaits_taking = until_taken
                self._orders.wait(seconds)
                self._awaits_taking = False


def _keep_step(run: Run[Any], ticks: int, idle: bool) -> None:
    """Bring a run to its twin's ticks. While they are alike, it also mirrors slices that count none."""
    if idle and run.ticks == ticks:
        run.step(1)
    while run.ticks < ticks and not run.done:
        run.step(ticks - run.ticks)
