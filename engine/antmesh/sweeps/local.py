"""A sweep's runs on this machine's cores. Kernels release the GIL, so threads share one graph."""

import os
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Event

from antmesh.sweeps.plan import Common, Row


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(
    common: Common, cases: list[Row], workers: int | None, stop: Event
) -> Generator[Row, None, None]:
    """Each case's row as its run ends, until all have or `stop` is set."""
    workers = workers or max(1, usable_cores() // common.settings["threads"])
    pool = ThreadPoolExecutor(workers, "antmesh-sweep")
    try:
        for future in as_completed([pool.submit(common.run, case, stop.is_set) for case in cases]):
            if (row := future.result()) is None:
                return
            yield row
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
