"""A partition with the figures that it is judged by."""

from typing import NamedTuple

from antmesh.arrays import Ints
from antmesh.graph.metrics import cut_weight
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.packing import excess_of
from antmesh.runs.problem import Problem


class Rank(NamedTuple):
    """Lower is better."""

    excess: int
    strays: int
    cut: float
    """Or what the problem's terms minimise in its place."""


class Partition(NamedTuple):
    """Its labels are never changed in place."""

    labels: Ints
    rank: Rank


def ranked(problem: Problem, labels: Ints) -> Partition:
    graph, terms = problem.graph, problem.terms
    strays = count_pieces(graph, labels) - problem.k if problem.contiguous else 0
    if terms:
        return Partition(labels, Rank(terms.excess(labels), strays, terms.cost(graph, labels)))
    return Partition(
        labels, Rank(excess_of(graph, labels, problem.limits), strays, int(cut_weight(graph, labels)))
    )
