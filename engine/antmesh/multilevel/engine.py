"""Multilevel partitioning and refinement in one call each, for the methods that build on them."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.multilevel.balance import fault_of, rebalance
from antmesh.multilevel.cycle import Cycle, Effort
from antmesh.rng import Random

QUICK = Effort()
THOROUGH = Effort(tries=8, rounds=8, patience=50, climb=1.0)


def partition_graph(graph: Graph, limits: Longs, random: Random, effort: Effort = QUICK) -> Ints:
    """A partition within the limits, where the vertex weights allow one, and with no empty part."""
    if len(limits) == 1 or graph.vertex_count < 2:
        return np.zeros(graph.vertex_count, np.int32)
    return Cycle(graph, limits, random, effort).finish()


def refine(graph: Graph, labels: Ints, limits: Longs, random: Random, effort: Effort = QUICK) -> int:
    """Balance `labels` and improve them by FM, in place. Returns the cut."""
    rebalance(graph, labels, limits)
    cycle = Cycle(graph, limits, random, effort, labels)
    for _ in cycle.descend():
        pass
    return _keep_better(graph, labels, cycle.labels, limits)


def v_cycle(graph: Graph, labels: Ints, limits: Longs, random: Random, effort: Effort = QUICK) -> int:
    """Coarsen round the partition and refine it on every level, in place. Returns the cut.

    A valid partition never gets worse.
    """
    rebalance(graph, labels, limits)
    return _keep_better(graph, labels, Cycle(graph, limits, random, effort, labels).finish(), limits)


def _keep_better(graph: Graph, labels: Ints, trial: Ints, limits: Longs) -> int:
    before, after = ((fault_of(graph, each, limits), cut_weight(graph, each)) for each in (labels, trial))
    if after <= before:
        labels[:] = trial
    return int(min(before, after)[1])
