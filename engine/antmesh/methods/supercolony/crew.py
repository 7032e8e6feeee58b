"""Running trials on several threads."""

import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from antmesh.methods.supercolony.trial import Trial

PATIENCE_SECONDS = 0.005


class Crew:
    """If `ordered`, trials are handed back in the order they were given, whatever the threads' speed."""

    def __init__(self, threads: int, ordered: bool) -> None:
        self._pool = ThreadPoolExecutor(threads, "antmesh-trial")
        self._ordered = ordered
        # Waiting for the oldest trial would leave threads idle, unless more are queued behind it.
        self._capacity = 3 * threads if ordered else threads + 1
        self._dismissed = threading.Event()
        self._jobs: dict[Future[None], Trial] = {}

    @property
    def has_room(self) -> bool:
        return len(self._jobs) < self._capacity

    def give(self, trial: Trial) -> None:
        self._jobs[self._pool.submit(self._work, trial)] = trial

    def take(self) -> Trial | None:
        """A finished trial, or None after a short wait."""
        awaited = list(self._jobs)[: 1 if self._ordered else None]
        done = wait(awaited, PATIENCE_SECONDS, FIRST_COMPLETED).done
        if not done:
            return None
        job = done.pop()
        job.result()
        return self._jobs.pop(job)

    def dismiss(self) -> None:
        """The threads stop at the end of their present slices."""
        self._dismissed.set()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _work(self, trial: Trial) -> None:
        for _ in trial.steps():
            if self._dismissed.is_set() or not threading.main_thread().is_alive():
                return
