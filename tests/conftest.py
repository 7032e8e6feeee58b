"""Kernels run with bounds checks in every test, and in the servers and commands that tests start."""

import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["NUMBA_BOUNDSCHECK"] = "1"
# numba's cache does not tell checked kernels from unchecked ones, so these get their own.
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parent.parent / ".numba_cache"))

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What has been imported lives for ever, and need not be walked at each full collection."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def broken_pipes_raise():
    """Starting Gmsh lets a broken pipe kill the process, which would end a later test's worker."""
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)


@pytest.fixture(autouse=True)
def in_this_process(request, monkeypatch):
    """A process for each HDF5 file would only make the tests slow."""
    if "isolated" not in request.node.name:
        monkeypatch.setattr("antmesh.reading.loading.needs_isolation", lambda file: False)
