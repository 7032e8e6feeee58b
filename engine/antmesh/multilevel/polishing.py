"""Balancing and FM refinement in one call."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random, seeded
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.multilevel.balance import fault_of, rebalance
from antmesh.multilevel.cycle import Cycle, Effort
from antmesh.refine.annealing import Cooling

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


def compile_refinement(graph: Graph, limits: Longs) -> None:
    """Anneal and refine one level, which needs none of the kernels that coarsen or bisect."""
    stripes = (np.arange(graph.vertex_count) % len(limits)).astype(np.int32)
    cycle = Cycle(graph, limits, seeded(0), _QUICK, stripes)
    cycle.cooling = Cooling(2, 0.5)
    for _ in cycle.descend():
        pass
