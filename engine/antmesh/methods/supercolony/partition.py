"""A partition with the figures that it is judged by."""

from typing import NamedTuple

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.packing import excess_of
from antmesh.multilevel.terms import Terms


class Rank(NamedTuple):
    """Lower is better. Each figure is a sum over the parts, so a region's change is the whole's."""

    excess: int
    strays: int
    cut: float
    """Or what the problem's terms minimise in its place."""


class Partition(NamedTuple):
    """Its labels are never changed in place."""

    labels: Ints
    rank: Rank


def ranked(
    graph: Graph, labels: Ints, limits: Longs, contiguous: bool, terms: Terms | None = None
) -> Partition:
    strays = count_pieces(graph, labels) - len(limits) if contiguous else 0
    if terms:
        return Partition(labels, Rank(terms.excess(labels), strays, terms.cost(graph, labels)))
    return Partition(labels, Rank(excess_of(graph, labels, limits), strays, int(cut_weight(graph, labels))))
