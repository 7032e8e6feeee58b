"""A finished partition, held to the promises that every result makes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled import rng
from antmesh.graph.loads import load_table, sum_rows
from antmesh.graph.metrics import cut_weight, overweight, part_weights
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.filling import fill_parts
from antmesh.multilevel.light import fuller, light_parts
from antmesh.multilevel.priced.mending import complete, mend
from antmesh.multilevel.terms import scales_of
from antmesh.runs.demands import which_load
from antmesh.runs.problem import Problem

FILLING_SHARE, FILLING_EDGES = 0.005, 2
"""To fill light parts the cut may rise by this share, or by this many edges for each of them."""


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
    cost: float
    """The cut or the volume, plus the price of any migration."""

    @property
    def balanced(self) -> bool:
        return self.excess == 0

    @property
    def rank(self) -> tuple[int, int, float]:
        """Lower is better: balance comes first, then contiguity, then the cost."""
        return self.excess, self.strays, self.cost


def assess(problem: Problem, labels: Ints, repairs: int = 0) -> Outcome:
    graph = problem.graph
    weights = part_weights(graph, labels, problem.k)
    strays = count_pieces(graph, labels) - problem.k if problem.contiguous else 0
    cut, terms = int(cut_weight(graph, labels)), problem.terms
    excess = terms.excess(labels) if terms else int(overweight(weights, problem.limits))
    return Outcome(labels, cut, weights, excess, strays, repairs, terms.cost(graph, labels) if terms else cut)


def repair(problem: Problem, labels: Ints) -> Outcome:
    """A copy of `labels` in which every vertex has a part, and the constraints are met if they can be."""
    mended = problem.spread(_mended(problem.core, problem.gathered(labels)))
    if (
        problem.together is not None
        and problem.contiguous
        and count_pieces(problem.graph, mended) > problem.k
    ):
        # A group that lies in several places was one vertex until now. Bridges must join its places.
        pins = np.where(problem.together >= 0, mended, -1 if problem.fixed is None else problem.fixed)
        mended = _mended(replace(problem, fixed=pins, together=None), mended)
    return assess(problem, mended, int(np.count_nonzero(mended != labels)))


def bound(problem: Problem, labels: Ints) -> Ints:
    """Labels in which pins and groups hold and no part is empty. They need not be balanced."""
    if not problem.demands:
        return labels
    core, labels = problem.core, problem.gathered(labels)
    if core.terms:
        complete(core.graph, core.terms, labels)
    else:
        fill_parts(core.graph, labels, core.limits)
    return problem.spread(labels)


def with_light_parts_filled(problem: Problem, outcome: Outcome) -> Outcome:
    """The outcome with its very light parts topped up, if that costs little and breaks no promise."""
    core = problem.core
    if core.terms or not (light := light_parts(outcome.weights, problem.targets, problem.imbalance)).size:
        return outcome
    edge = core.graph.edge_weights.mean() if core.graph.edge_count else 0
    worst = (
        *outcome.rank[:2],
        outcome.cut + max(FILLING_SHARE * outcome.cut, FILLING_EDGES * edge * len(light)),
    )
    if problem.initial is not None:  # A valid start is never made worse.
        worst = min(worst, repair(problem, problem.initial).rank)
    for labels in fuller(core.graph, problem.gathered(outcome.labels), light, problem.targets):
        filled = repair(problem, problem.spread(labels))
        if filled.rank <= worst and filled.weights[light].min() > outcome.weights[light].min():
            moved = int(np.count_nonzero(filled.labels != outcome.labels))
            return filled._replace(repairs=outcome.repairs + moved)
    return outcome


def _mended(problem: Problem, labels: Ints) -> Ints:
    if problem.terms:
        mend(problem.graph, problem.terms, labels, problem.contiguous, rng.seeded(0))
        return labels
    rebalance(problem.graph, labels, problem.limits)
    if problem.contiguous:
        make_contiguous(problem.graph, labels, problem.limits)
    return labels


def broken_promises(problem: Problem, outcome: Outcome) -> tuple[str, ...]:
    """A warning for each constraint that the outcome misses, with the likely cause."""
    graph, warnings = problem.graph, []
    if not outcome.balanced:
        loads, limits = load_table(graph, problem.loads), problem.load_limits
        held = sum_rows(loads, outcome.labels, problem.k)
        part, column = divmod(int(((held - limits) * scales_of(loads)).argmax()), loads.shape[1])
        heaviest = loads[:, column].max()
        despite = " with the pins and groups" * (problem.fixed is not None or problem.together is not None)
        cause = (
            f"one vertex alone weighs {heaviest}"
            if heaviest > limits[:, column].max()
            else f"no way was found to fit the vertex weights{despite}"
        )
        warnings.append(
            f"Not balanced: part {part} weighs {held[part, column]}{which_load(loads, column)} against a "
            f"limit of {limits[part, column]}, because {cause}. Allow more imbalance or ask for fewer parts."
        )
    if outcome.strays:
        bodies = count_pieces(graph, np.zeros_like(outcome.labels))
        cause = (
            f"the graph itself is in {bodies} pieces"
            if bodies > 1
            else "no way was found to join what is pinned or grouped far apart"
            if problem.fixed is not None or problem.together is not None
            else "no way was found to join them within the balance; more imbalance may help"
        )
        pieces = outcome.strays + problem.k
        warnings.append(f"Not contiguous: the {problem.k} parts are in {pieces} pieces, because {cause}.")
    return tuple(warnings)
