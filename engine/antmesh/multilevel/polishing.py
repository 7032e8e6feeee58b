"""Balancing and FM refinement in one call."""

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.multilevel.balance import fault_of, rebalance
from antmesh.multilevel.cycle import Cycle, Effort

_QUICK = Effort()


def refine(graph: Graph, labels: Ints, limits: Longs, random: Random, effort: Effort = _QUICK) -> int:
    """Balance `labels` and improve them by FM, in place. Returns the cut."""
    rebalance(graph, labels, limits)
    cycle = Cycle(graph, limits, random, effort, labels)
    for _ in cycle.descend():
        pass
    trial = cycle.labels
    before, after = ((fault_of(graph, each, limits), cut_weight(graph, each)) for each in (labels, trial))
    if after <= before:
        labels[:] = trial
    return int(min(before, after)[1])
