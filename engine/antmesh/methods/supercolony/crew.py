"""Running trials on several threads."""

import threading
from concurrent.futures import FIRST_COMPLETED, Future, wait
from queue import SimpleQueue

from antmesh.methods.supercolony.trial import Trial

PATIENCE_SECONDS = 0.005


class Crew:
    """If `ordered`, trials are handed back in the order they were given, whatever the threads' speed.

    Its threads are daemons, unlike an executor's, which would hold up the exit after Ctrl-C.
    """

    def __init__(self, threads: int, ordered: bool) -> None:
        self._threads, self._ordered = threads, ordered
        # Waiting for the oldest trial would leave threads idle, unless more are queued behind it.
        self._capacity = 3 * threads if ordered else threads + 1
        self._dismissed = threading.Event()
        self._jobs: dict[Future[None], Trial] = {}
        self._queue: SimpleQueue[tuple[Future[None], Trial] | None] = SimpleQueue()
        for _ in range(threads):
            threading.Thread(target=self._serve, name="antmesh-trial", daemon=True).start()

    @property
    def has_room(self) -> bool:
        return len(self._jobs) < self._capacity

    def give(self, trial: Trial) -> None:
        job: Future[None] = Future()
        self._jobs[job] = trial
        self._queue.put((job, trial))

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
        for _ in range(self._threads):
            self._queue.put(None)

    def _serve(self) -> None:
        while (given := self._queue.get()) and not self._dismissed.is_set():
            job, trial = given
            try:
                for _ in trial.steps():
                    if self._dismissed.is_set():
                        return
                job.set_result(None)
            except Exception as error:
                job.set_exception(error)
