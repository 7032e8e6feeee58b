"""METIS and KaHIP, from the `peers` extra. They are for comparison only: no method of ours calls them."""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Floats, Ints
from antmesh.errors import InputError
from antmesh.graph.csr import Graph


class Peer(NamedTuple):
    title: str
    module: str


class PeerResult(NamedTuple):
    labels: Ints
    """As the peer gave them: they may be out of balance."""
    seconds: float
    """Inside the peer, leaving out the conversion of the graph."""


PEERS = {"metis": Peer("METIS", "pymetis"), "kahip": Peer("KaHIP strong", "kahip")}


def installed_peers() -> list[str]:
    return [name for name, peer in PEERS.items() if find_spec(peer.module)]


def check_peer(name: str, graph: Graph, unequal: bool) -> None:
    """Refuse what a peer cannot be asked."""
    if name not in installed_peers():
        raise InputError(f"{name} is not installed. Install antmesh with its `peers` extra.")
    if name == "kahip" and unequal:
        raise InputError("KaHIP makes only equal parts. Clear the target sizes, or leave it out.")
    if graph.vertex_weights.sum() >= 2**31:
        raise InputError(f"{PEERS[name].title} takes weights that sum to less than 2^31. Scale them down.")


def peer_partition(
    name: str, graph: Graph, k: int, imbalance: float = 0.03, seed: int = 1, targets: Floats | None = None
) -> PeerResult:
    """One run of METIS k-way or KaHIP strong. It holds the interpreter until it ends."""
    check_peer(name, graph, targets is not None)
    if k == 1:
        return PeerResult(np.zeros(graph.vertex_count, np.int32), 0.0)
    seed %= 2**31
    call = (
        _metis(graph, k, imbalance, seed, targets) if name == "metis" else _kahip(graph, k, imbalance, seed)
    )
    began = time.perf_counter()
    _, labels = call()
    seconds = time.perf_counter() - began
    return PeerResult(np.array(labels, np.int32), seconds)


def _metis(graph: Graph, k: int, imbalance: float, seed: int, targets: Floats | None) -> Callable[[], Any]:
    import pymetis

    starts, neighbours, edge_weights, weights = (array.astype(pymetis.zero_copy_dtype()) for array in graph)
    adjacency = pymetis.CSRAdjacency(starts, neighbours)
    options = pymetis.Options(ufactor=max(1, round(1000 * imbalance)), seed=seed)
    # Multiples of a power of two add up to exactly 1, as pymetis asks.
    ends = None if targets is None else np.round(np.cumsum(targets) / targets.sum() * 2**40) / 2**40
    shares = None if ends is None else np.diff(ends, prepend=0).tolist()
    return lambda: pymetis.part_graph(
        k, adjacency, vweights=weights, eweights=edge_weights, tpwgts=shares, recursive=False, options=options
    )


def _kahip(graph: Graph, k: int, imbalance: float, seed: int) -> Callable[[], Any]:
    import kahip

    starts, neighbours, edge_weights, weights = (array.tolist() for array in graph)
    return lambda: kahip.kaffpa(
        weights, starts, edge_weights, neighbours, k, imbalance, True, seed, kahip.STRONG
    )


class PeerProcess:
    """A peer in a process of its own, where it can be stopped, and cannot stall or crash a server."""

    def __init__(self, name: str, graph: Graph, k: int, imbalance: float, targets: Floats | None) -> None:
        self._title = PEERS[name].title
        command = [sys.executable, "-P", "-c", f"from {__name__} import answer_seeds; answer_seeds()"]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self._ask((name, graph, k, imbalance, targets))

    def partition(self, seed: int) -> PeerResult:
        return self._ask(seed)

    def kill(self) -> None:
        """From any thread. A call of `partition` that is under way fails."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()

    def _ask(self, question: object) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(question, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise InputError(f"{self._title} failed on this graph. Leave it out.") from None


def answer_seeds() -> None:
    """The other end of a `PeerProcess`."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a peer prints must not get among the answers.
    name, graph, k, imbalance, targets = pickle.load(sys.stdin.buffer)
    answer = None
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        answer = peer_partition(name, graph, k, imbalance, pickle.load(sys.stdin.buffer), targets)
