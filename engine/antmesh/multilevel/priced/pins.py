"""Pins alone, for methods that have searches of their own."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled import rng
from antmesh.graph.csr import Graph
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.coarsen import Hierarchy
from antmesh.multilevel.priced.mending import mend
from antmesh.multilevel.priced.starting import starts
from antmesh.multilevel.terms import PINNED, Terms


def rebalance_round(graph: Graph, labels: Ints, limits: Longs, pins: Ints | None) -> None:
    """`rebalance`, with the pinned vertices in their parts."""
    if pins is None:
        rebalance(graph, labels, limits)
    else:
        mend(graph, _terms(graph, limits, pins), labels, False, rng.seeded(0))


def fitted_to_pins(hierarchy: Hierarchy, labels: Ints, limits: Longs) -> Ints:
    """Parts of the top level that formed without regard to the pins: renumbered, or else grown from them."""
    graph, pins, finest = hierarchy.graphs[-1], hierarchy.pins[-1], hierarchy.pins[0]
    if pins is None or finest is None:
        return labels
    terms, random = _terms(graph, limits, pins).lent(1), rng.seeded(0)
    choices = list(starts(hierarchy, finest, terms, labels, 1, random))
    for choice in choices:
        mend(graph, terms, choice, False, random)
    return min(choices, key=lambda choice: (terms.excess(choice), terms.cost(graph, choice)))


def _terms(graph: Graph, limits: Longs, pins: Ints) -> Terms:
    loads, stays = graph.vertex_weights.reshape(-1, 1), np.where(pins < 0, 0, PINNED)
    return Terms(loads, np.array(limits, np.int64).reshape(-1, 1), np.ones(1, np.int64), pins, stays, None)
