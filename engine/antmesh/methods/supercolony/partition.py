"""A partition with the figures that it is judged by."""

from typing import NamedTuple

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.packing import excess_of


class Rank(NamedTuple):
    """Lower is better. Each figure is a sum over the parts, so a region's change is the whole's."""

    excess: int
    strays: int
    cut: int


class Partition(NamedTuple):
    """Its labels are never changed in place."""

    labels: Ints
    rank: Rank


def ranked(graph: Graph, labels: Ints, limits: Longs, contiguous: bool) -> Partition:
    strays = count_pieces(graph, labels) - len(limits) if contiguous else 0
    return Partition(labels, Rank(excess_of(graph, labels, limits), strays, int(cut_weight(graph, labels))))
