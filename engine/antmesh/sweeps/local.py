"""A sweep's runs on this machine's cores.

On a small mesh, methods spend much of their time in Python between kernels, so threads would mostly
wait for each other. This process runs one case at a time, and each further core gets a process.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any, cast

from antmesh.compiled.crew import usable_cores
from antmesh.sweeps.common import Common
from antmesh.sweeps.measures import Row
from antmesh.sweeps.worker import Worker

HEAD_START_SECONDS = 0.3
"""A sweep that is over this soon starts no process."""
_POLL_SECONDS = 0.05


def run_locally(
    common: Common, cases: list[Row], workers: int | None, stop: Event
) -> Generator[Row, None, None]:
    """Each case's row as its run ends, until all have or `stop` is set."""
    workers = workers or usable_cores() // common.settings["threads"]
    common.compile()  # The other processes then find the kernels in the cache.
    crew = _Crew(common, cases, stop)
    tasks = [crew.work_here] + [crew.work_apart] * (min(workers, len(cases)) - 1)
    threads = [Thread(target=task, name="antmesh-sweep", daemon=True) for task in tasks]
    for thread in threads:
        thread.start()
    try:
        for _, ending in zip(cases, _until(stop.is_set, crew.ended), strict=False):
            if isinstance(ending, Exception):
                raise ending
            yield ending
    finally:
        stop.set()
        for worker in crew.workers:
            worker.kill()
        for thread in threads:
            thread.join()


class _Crew:
    def __init__(self, common: Common, cases: list[Row], stop: Event) -> None:
        self.common, self.stop = common, stop
        self.workers: list[Worker] = []
        self.waiting: SimpleQueue[Row] = SimpleQueue()
        self.ended: SimpleQueue[Row | Exception] = SimpleQueue()
        for case in cases:
            self.waiting.put(case)

    def work_here(self) -> None:
        try:
            for case in _until(self.stop.is_set, self.waiting):
                if (row := self.common.run(case, self.stop.is_set)) is not None:
                    self.ended.put(row)
        except Exception as failure:
            self.ended.put(failure)

    def work_apart(self) -> None:
        """Feed one process. If it dies its case goes back, and a fault of the case itself will show here."""
        if self.stop.wait(HEAD_START_SECONDS) or self.waiting.empty():
            return
        with suppress(Exception), closing(Worker()) as worker:
            self.workers.append(worker)
            if not self.stop.is_set():
                worker.prepare(self.common)
            for case in _until(self.stop.is_set, self.waiting):
                try:
                    self.ended.put(cast(Row, worker.run(case)))
                except BaseException:
                    self.waiting.put(case)
                    raise


def _until(stopped: Callable[[], bool], queue: SimpleQueue[Any]) -> Iterator[Any]:
    while not stopped():
        with suppress(Empty):
            yield queue.get(timeout=_POLL_SECONDS)
