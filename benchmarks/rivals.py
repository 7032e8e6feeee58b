"""The installed peers, Mt-KaHyPar and KaMinPar among them, and the clock that races against them use."""

import argparse
import tempfile
import time
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from antmesh.graph.csr import Graph, edge_sources
from antmesh.graph.metrics import cut_weight
from antmesh.peers import PEERS, installed_peers, peer_partition
from antmesh.runs import run
from antmesh.writing.metis import write_graph

OTHERS = {"mtkahypar": "Mt-KaHyPar quality", "kaminpar": "KaMinPar", "kaminpar-strong": "KaMinPar strong"}
TITLES = {name: peer.title for name, peer in PEERS.items()} | OTHERS


def installed_rivals() -> list[str]:
    return installed_peers() + [name for name in OTHERS if find_spec(name.partition("-")[0])]


def rival_cut(name: str, graph: Graph, k: int, seed: int = 1) -> tuple[int, float]:
    """The recounted cut at imbalance 0.03 on one thread, and the seconds inside the peer."""
    if name in PEERS:
        labels, seconds = peer_partition(name, graph, k, 0.03, seed)
    elif name == "mtkahypar":
        labels, seconds = _mtkahypar(graph, k, seed)
    else:
        labels, seconds = _kaminpar(name.partition("-")[2] or "default", graph, k, seed)
    return int(cut_weight(graph, labels)), seconds


def race_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sources", nargs="+", help="meshes, graphs, samples, or folders of them")
    parser.add_argument("-k", type=int, nargs="+", default=[4, 32], help="numbers of parts")
    parser.add_argument("--cpu-time", action="store_true", help="count processor time, for a busy machine")
    return parser


def set_clock(arguments: argparse.Namespace) -> None:
    if arguments.cpu_time:
        time.perf_counter = run.perf_counter = time.process_time


@cache
def _one_thread() -> Any:
    import mtkahypar

    return mtkahypar.initialize(1, False)


def _mtkahypar(graph: Graph, k: int, seed: int) -> tuple[Any, float]:
    import mtkahypar

    context = _one_thread().context_from_preset(mtkahypar.PresetType.QUALITY)
    context.set_partitioning_parameters(k, 0.03, mtkahypar.Objective.CUT)
    context.logging = False
    mtkahypar.set_seed(seed)
    sources = edge_sources(graph)
    once = sources < graph.neighbours
    edges = list(zip(sources[once].tolist(), graph.neighbours[once].tolist(), strict=True))
    weights = graph.vertex_weights.tolist(), graph.edge_weights[once].tolist()
    theirs = _one_thread().create_graph(context, graph.vertex_count, len(edges), edges, *weights)
    began = time.perf_counter()
    parted = theirs.partition(context)
    seconds = time.perf_counter() - began
    return np.array(parted.get_partition(), np.int32), seconds


def _kaminpar(preset: str, graph: Graph, k: int, seed: int) -> tuple[Any, float]:
    import kaminpar

    with tempfile.TemporaryDirectory() as folder:  # It takes a graph only from a file.
        write_graph(Path(folder, "graph"), graph)
        theirs = kaminpar.load_graph(str(Path(folder, "graph")), kaminpar.GraphFileFormat.METIS)
    kaminpar.reseed(seed)
    partitioner = kaminpar.KaMinPar(1, kaminpar.context_by_name(preset))
    began = time.perf_counter()
    labels = partitioner.compute_partition(theirs, k, 0.03)
    seconds = time.perf_counter() - began
    return np.array(labels, np.int32), seconds
