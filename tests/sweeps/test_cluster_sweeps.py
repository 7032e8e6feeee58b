"""A real `dask scheduler` and two real workers, on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from distributed import Client

import antmesh
from antmesh.sweeps import cluster
from antmesh.sweeps.job import SweepJob
from antmesh.sweeps.plan import Sweep
from support.command import command, wait_until

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def dask(tmp_path):
    """The scheduler's address, then its process and those of the workers."""
    with ExitStack() as stack:

        def spawn(*arguments):
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK], cwd=tmp_path, stderr=subprocess.DEVNULL
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        contact = tmp_path / "scheduler.json"
        scheduler = spawn("scheduler", "--port", "0", "--scheduler-file", contact)
        workers = [
            spawn("worker", "--scheduler-file", contact, "--nthreads", "1", "--no-nanny") for _ in range(2)
        ]
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, *workers


def cuts(job):
    return {job.sweep.key(row): row["cut"] for row in job.rows}


def test_cuts_are_the_same_though_a_worker_is_killed_and_a_lost_scheduler_is_reported(dask, monkeypatch):
    address, scheduler, first_worker, _ = dask
    sweep = Sweep(antmesh.load("plate"), 32, "multilevel", {"imbalance": [0, 0.03, 0.1]}, seeds=20)
    local = SweepJob(sweep).start()
    assert local.wait(120)
    sizes, submit = [], Client.submit

    def measuring(client, function, *arguments, **options):
        sizes.append(sum(len(argument) for argument in arguments if isinstance(argument, bytes)))
        return submit(client, function, *arguments, **options)

    monkeypatch.setattr(Client, "submit", measuring)
    remote = SweepJob(sweep, scheduler=address).start()
    wait_until(lambda: len(remote.rows) >= 5 or remote.done)
    first_worker.kill()
    assert len(remote.rows) < sweep.total
    assert remote.wait(120) and remote.error is None
    assert cuts(remote) == cuts(local) and len(remote.rows) == 60 and len(set(cuts(local).values())) > 5
    assert [size > 0 for size in sizes] == [True] + [False] * 60, "The graph is sent once."

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    orphan = SweepJob(Sweep(sweep.model, 8, "multilevel", {}, seeds=500), scheduler=address).start()
    wait_until(lambda: orphan.rows or orphan.done)
    scheduler.kill()
    assert orphan.wait(120) and "was lost" in orphan.error and orphan.rows


def test_a_scheduler_that_is_not_there(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        code, _, err = command("sweep", "grid", "-k", 2, "--scheduler", address, "-o", tmp_path / "x.csv")
    assert code == 2 and f"No Dask scheduler answers at {address}" in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:port", "what://127.0.0.1:1"])
def test_a_malformed_address_is_refused_before_any_client_is_made(tmp_path, monkeypatch, address):
    monkeypatch.setattr("distributed.Client", None)
    code, _, err = command("sweep", "grid", "-k", 2, "--scheduler", address, "-o", tmp_path / "x.csv")
    assert code == 2 and "such as tcp://" in err
