"""A finished partition, held to the promises that every result makes."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.metrics import cut_weight, overweight, part_weights
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.runs.problem import Problem


class Outcome(NamedTuple):
    labels: Ints
    cut: int
    weights: Longs
    excess: int
    """The weight beyond the parts' limits."""
    strays: int
    """Pieces beyond one a part; counted only when contiguous parts were asked for."""
    repairs: int
    """The vertices that were moved to keep the promises."""

    @property
    def balanced(self) -> bool:
        return self.excess == 0

    @property
    def rank(self) -> tuple[int, int, int]:
        """Lower is better: balance comes first, then contiguity, then the cut."""
        return self.excess, self.strays, self.cut


def assess(problem: Problem, labels: Ints, repairs: int = 0) -> Outcome:
    graph = problem.graph
    weights = part_weights(graph, labels, problem.k)
    strays = count_pieces(graph, labels) - problem.k if problem.contiguous else 0
    excess = int(overweight(weights, problem.limits))
    return Outcome(labels, int(cut_weight(graph, labels)), weights, excess, strays, repairs)


def repair(problem: Problem, labels: Ints) -> Outcome:
    """A copy of `labels` in which every vertex has a part, and the constraints are met if they can be."""
    mended = labels.copy()
    rebalance(problem.graph, mended, problem.limits)
    if problem.contiguous:
        make_contiguous(problem.graph, mended, problem.limits)
    return assess(problem, mended, int(np.count_nonzero(mended != labels)))


def broken_promises(problem: Problem, outcome: Outcome) -> tuple[str, ...]:
    """A warning for each constraint that the outcome misses, with the likely cause."""
    graph, warnings = problem.graph, []
    if not outcome.balanced:
        part = int((outcome.weights - problem.limits).argmax())
        heaviest = graph.vertex_weights.max()
        cause = (
            f"one vertex alone weighs {heaviest}"
            if heaviest > problem.limits.max()
            else "no way was found to fit the vertex weights"
        )
        warnings.append(
            f"Not balanced: part {part} weighs {outcome.weights[part]} against a limit of "
            f"{problem.limits[part]}, because {cause}. Allow more imbalance or ask for fewer parts."
        )
    if outcome.strays:
        bodies = count_pieces(graph, np.zeros_like(outcome.labels))
        cause = (
            f"the graph itself is in {bodies} pieces"
            if bodies > 1
            else "no way was found to join them within the balance; more imbalance may help"
        )
        pieces = outcome.strays + problem.k
        warnings.append(f"Not contiguous: the {problem.k} parts are in {pieces} pieces, because {cause}.")
    return tuple(warnings)
