"""Making each part one connected piece, as far as the graph and the balance allow."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.graph.pieces import count_pieces, label_pieces
from antmesh.multilevel.balance import rebalance, shed_along_borders
from antmesh.multilevel.filling import adopt_orphans
from antmesh.multilevel.packing import excess_of
from antmesh.refine.borders import survey

ATTEMPTS = 4


def make_contiguous(graph: Graph, labels: Ints, limits: Longs) -> None:
    """Give stray pieces to their neighbours and restore the balance, in place.

    The result is never less balanced, nor in more pieces, than what was given.
    """
    if count_pieces(graph, labels) <= len(limits):
        return
    best = _rank(graph, labels, limits)
    fewest = max(len(limits), count_pieces(graph, np.zeros_like(labels)))
    trial = labels.copy()
    for _ in range(ATTEMPTS):
        if best[1] <= fewest:
            return
        _absorb_strays(graph, trial, limits, 0)
        rebalance(graph, trial, limits)
        if (rank := _rank(graph, trial, limits)) < best:
            best, labels[:] = rank, trial
    # Some strays are needed, as when a part must span two bodies. Spare the heaviest.
    spared = 1
    while spared < best[1] - len(limits):
        trial = labels.copy()
        _absorb_strays(graph, trial, limits, spared)
        if (rank := _rank(graph, trial, limits)) < best:
            best, labels[:] = rank, trial
        spared += 1 + spared // 2


def _rank(graph: Graph, labels: Ints, limits: Longs) -> tuple[int, int, int]:
    return excess_of(graph, labels, limits), count_pieces(graph, labels), int(cut_weight(graph, labels))


def _absorb_strays(graph: Graph, labels: Ints, limits: Longs, spared: int) -> None:
    """Keep each part's heaviest piece, and `spared` more; then shed weight without splitting any."""
    count, pieces = label_pieces(graph, labels)
    owners = np.empty(count, np.int32)
    owners[pieces] = labels
    heaviest_first = np.argsort(-np.bincount(pieces, graph.vertex_weights), kind="stable")
    _, mains = np.unique(owners[heaviest_first], return_index=True)
    owners[np.delete(heaviest_first, mains)[spared:]] = -1
    absorbed = owners[pieces]
    adopt_orphans(graph, absorbed)
    np.copyto(labels, absorbed, where=absorbed >= 0)
    shed_along_borders(graph, survey(graph, labels, len(limits)), limits, keep_whole=True)
