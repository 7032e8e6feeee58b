"""Making any labelling a balanced partition, at little cost in cut."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import overweight
from antmesh.multilevel.chains import shed_along_chains
from antmesh.multilevel.filling import fill_parts
from antmesh.multilevel.jumps import shed_by_jumps
from antmesh.multilevel.packing import can_fit, excess_of, repacked, shed_by_swaps
from antmesh.multilevel.trades import shed_by_trades
from antmesh.refine.borders import Borders, survey

VALID, OVERWEIGHT, INCOMPLETE = 0, 1, 2


def rebalance(graph: Graph, labels: Ints, limits: Longs) -> int:
    """Mend `labels` in place, and return how many changed. A valid partition is left alone.

    Labels that are out of range get a part, empty parts get vertices, and the limits are met where
    the vertex weights allow. No random numbers are drawn.
    """
    if fault_of(graph, labels, limits) == VALID:
        return 0
    given = labels.copy()
    _mend(graph, labels, limits)
    if excess_of(graph, labels, limits) and can_fit(graph, limits):
        _pack(graph, labels, limits)
    return int(np.count_nonzero(labels != given))


def shed_excess(graph: Graph, borders: Borders, limits: Longs) -> bool:
    """Lighten heavy parts by single moves, and tell whether all now meet their limits."""
    if overweight(borders.weights, limits):
        shed_along_chains(graph, borders, limits, False)
        shed_by_jumps(graph, borders, limits)
    return not overweight(borders.weights, limits)


def shed_along_borders(graph: Graph, borders: Borders, limits: Longs, keep_whole: bool) -> None:
    """Lighten heavy parts by moves between neighbours only."""
    weights = graph.vertex_weights
    spare, typical = (limits - borders.weights).mean(), int(weights.mean())
    # Where hardly a vertex fits into the room there is, chains wander far and trades do better.
    if (
        2 * spare < typical - 1
        and np.ptp(weights)
        and overweight(borders.weights, limits)
        and can_fit(graph, limits)
    ):
        shed_along_chains(graph, borders, limits + typical, keep_whole)
        shed_by_trades(graph, borders, limits)
    shed_along_chains(graph, borders, limits, keep_whole)


@kernel
def fault_of(graph: Graph, labels: Ints, limits: Longs) -> int:
    k = len(limits)
    weights, sizes = np.zeros(k, np.int64), np.zeros(k, np.int32)
    for vertex in range(len(labels)):
        part = labels[vertex]
        if not 0 <= part < k:
            return INCOMPLETE
        weights[part] += graph.vertex_weights[vertex]
        sizes[part] += 1
    for part in range(k):
        if sizes[part] == 0:
            return INCOMPLETE
    return OVERWEIGHT if overweight(weights, limits) else VALID


def _mend(graph: Graph, labels: Ints, limits: Longs) -> None:
    if fault_of(graph, labels, limits) == INCOMPLETE:
        fill_parts(graph, labels, limits)
    borders = survey(graph, labels, len(limits))
    shed_along_borders(graph, borders, limits, keep_whole=False)
    shed_by_jumps(graph, borders, limits)


def _pack(graph: Graph, labels: Ints, limits: Longs) -> None:
    """Ever more drastic ways to fit awkward weights. A repacking counts only if it balances."""
    shed_by_swaps(graph, labels, limits)
    for loyal in (True, False):
        if excess_of(graph, labels, limits):
            packed = repacked(graph, labels, limits, loyal)
            _mend(graph, packed, limits)
            shed_by_swaps(graph, packed, limits)
            if not excess_of(graph, packed, limits):
                labels[:] = packed
