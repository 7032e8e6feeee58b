"""Stepping one run on a thread, at a chosen speed. The thread lives only while there is work."""

import threading
import time
from collections import deque
from collections.abc import Iterable
from typing import Any

from antmesh import Result, Run, Snapshot
from antmesh.runs.run import UNLIMITED_TICKS, Change
from antmesh_app.session import pace
from antmesh_app.session.history import History

LONGEST_GAP = 0.25
"""Seconds between snapshots that nobody takes, and the most that a late run makes up for."""


class Driver:
    """`script` holds parameter changes to replay, each at its own tick."""

    def __init__(self, run: Run[Any], script: Iterable[Change] = ()) -> None:
        self.run = run
        self.speed = pace.NORMAL
        self.error: Exception | None = None
        self.error_told = False
        self.expected_ticks = run.expected_ticks
        self.latest = run.snapshot()
        self.history = History(self.latest)
        self._script = deque(script)
        self._wanted: dict[str, Any] = {}
        self._between_ticks = True
        self._playing, self._owed, self._taken = False, 0, True
        self._thread: threading.Thread | None = None
        self._orders = threading.Condition()
        self._stepping, self._turnstile = threading.Lock(), threading.Lock()
        self._published = 0.0

    @property
    def rate(self) -> float:
        return self.rate_at(self.speed)

    def rate_at(self, speed: int) -> float:
        return pace.tick_rate(speed, self.latest.ticks, self.expected_ticks)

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
        self._order(False, self._owed + pace.ticks_a_frame(self.rate, self.expected_ticks))

    def tune(self, name: str, value: Any) -> None:
        """Change a live parameter at the next step. This takes over from the script."""
        with self._orders:
            self._script.clear()
            self._wanted[name] = value

    def take(self) -> Snapshot:
        latest, self._taken = self.latest, True
        return latest

    def result(self) -> Result:
        # Locks are not fair: holding the turnstile stops a busy run from taking every turn.
        with self._turnstile, self._stepping:
            return self.run.result()

    def _order(self, playing: bool, owed: int) -> None:
        with self._orders:
            self._playing, self._owed = playing, owed
            self._orders.notify()
            if self._thread is None and self._has_work():
                self._thread = threading.Thread(target=self._work, name="antmesh-run", daemon=True)
                self._thread.start()

    def _has_work(self) -> bool:
        return (self._playing or self._owed > 0) and not self.run.done and self.error is None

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
        level = self.run.level
        while self._owed > 0 and not self.run.done:
            ticks = self._slice(self._owed)
            with self._orders:
                self._owed = self._owed - ticks if self.run.level == level else 0

    def _play_on(self) -> None:
        """Earn ticks as time passes, and spend them frame by frame."""
        credit, earned_at = 1.0, time.perf_counter()
        while self._playing and not self.run.done:
            now, rate, level = time.perf_counter(), min(self.rate, UNLIMITED_TICKS), self.run.level
            if rate * pace.FRAME < 1.01:
                # At these speeds every tick is to be seen, however slow the browser is.
                credit = min(credit + rate * (now - earned_at) + 1e-6, 1) if self._taken else 0
            else:
                credit = min(credit + rate * (now - earned_at), rate * LONGEST_GAP)
            earned_at, frame_end = now, now + pace.FRAME
            credit -= self._spend(int(credit), frame_end)
            if self.run.level != level:
                self._publish()
                self._rest(pace.level_hold(self.speed))
                earned_at = time.perf_counter()
                continue
            if self._taken or now - self._published > LONGEST_GAP:
                self._publish()
            self._rest(frame_end - time.perf_counter())

    def _spend(self, ticks: int, frame_end: float) -> int:
        spent, level = 0, self.run.level
        while spent < ticks and self._playing and not self.run.done and self.run.level == level:
            # Short slices leave the timeline something to show, even flat out.
            spent += self._slice(min(ticks - spent, 1 + self.expected_ticks // 50))
            if self.run.progress - self.latest.progress > 0.015:
                self._publish()
            if time.perf_counter() > frame_end:
                break
        return spent

    def _slice(self, most: int) -> int:
        run, before = self.run, self.run.ticks
        with self._orders:
            while self._script and self._script[0].tick <= before:
                _, name, self._wanted[name] = self._script.popleft()
            if self._script:
                most = min(most, self._script[0].tick - before)
            # A change is recorded by its tick, so it must not fall among slices that count none.
            while self._between_ticks and self._wanted:
                setattr(run.params, *self._wanted.popitem())
        with self._turnstile:
            pass
        with self._stepping:
            run.step(most)
        self._between_ticks = run.ticks > before
        return run.ticks - before

    def _publish(self) -> None:
        run, latest = self.run, self.latest
        if (run.ticks, run.level, run.done) != (latest.ticks, latest.level, latest.done):
            snapshot, self.expected_ticks = run.snapshot(), run.expected_ticks
            self.history.record(snapshot)
            self.latest, self._taken, self._published = snapshot, False, time.perf_counter()

    def _rest(self, seconds: float) -> None:
        with self._orders:
            if self._playing and seconds > 0:
                self._orders.wait(seconds)
