"""A sweep's runs on a Dask cluster."""

import pickle
import warnings
from collections.abc import Callable, Generator
from concurrent.futures import CancelledError
from functools import lru_cache
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any

import antmesh
from antmesh.errors import InputError
from antmesh.sweeps.common import Common
from antmesh.sweeps.measures import Row

CONNECT_SECONDS = 10


def run_on_cluster(
    common: Common, cases: list[Row], address: str, stop: Event, notify: Callable[[str], None]
) -> Generator[Row, None, None]:
    """Each case's row as its run ends, until all have or `stop` is set."""
    with _connect(address) as client:
        if not client.nthreads():
            notify(f"The scheduler has no workers yet. Start some with: dask worker {address}")
        # As a task, not scattered data, the model stays with the scheduler and outlives any worker.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            packed = client.submit(bytes, pickle.dumps(common), pure=False)
        ended: SimpleQueue[Any] = SimpleQueue()
        futures = [
            client.submit(_run_packed, packed, antmesh.__version__, case, pure=False, priority=-place)
            for place, case in enumerate(cases)
        ]
        for future in futures:
            future.add_done_callback(ended.put)
        waiting = len(futures)
        while waiting and not stop.is_set():
            try:
                yield _row_of(ended.get(timeout=0.1), address)
                waiting -= 1
            except Empty:
                if client.status != "running":
                    raise _lost(address) from None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError("A scheduler needs Dask. Install antmesh with its extra: '.[cluster]'.") from None
    try:
        get_address_host_port(address)  # A client that fails on the address's form then hangs as it closes.
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, NotImplementedError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give the "
            "address that it prints, such as tcp://127.0.0.1:8786."
        ) from None


def _row_of(future: Any, address: str) -> Row:
    try:
        return future.result()
    except (CancelledError, OSError):
        raise _lost(address) from None


def _lost(address: str) -> InputError:
    return InputError(f"The scheduler at {address} was lost. Run the same sweep again to go on from here.")


def _run_packed(packed: bytes, version: str, case: Row) -> Row | None:
    if version != antmesh.__version__:
        raise InputError(f"A worker has antmesh {antmesh.__version__}. Install {version} on every worker.")
    return _unpacked(packed).run(case)


@lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> Common:
    """Kept from run to run, since a model's geometry and reference cut are worked out once."""
    return pickle.loads(packed)
