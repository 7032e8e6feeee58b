"""One individual's local search, in ticks."""

import math

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.methods.memetic.parameters import MemeticParameters
from antmesh.methods.memetic.population import Individual, individual
from antmesh.multilevel.balance import rebalance
from antmesh.refine.borders import LISTED
from antmesh.refine.tabu import ITERATION, PERTURBATIONS, Settings, begin_search, local_search

_SLICE_ITERATIONS = 3000


def burst_length(vertex_count: int) -> int:
    """The iterations that make one tick."""
    return min(math.ceil(vertex_count / 4), _SLICE_ITERATIONS)


def ticks_for(vertex_count: int, effort: float) -> int:
    """The ticks of a search of `effort` iterations for each vertex."""
    return math.ceil(effort * vertex_count / burst_length(vertex_count))


class Climb:
    """It moves the vertices in the `labels` that it is given, so that it can be watched."""

    def __init__(self, graph: Graph, labels: Ints, limits: Longs) -> None:
        rebalance(graph, labels, limits)
        self._graph, self._start = graph, individual(graph, labels.copy(), limits)
        self._search = begin_search(graph, labels, limits)
        self._border = int(self._search.borders.totals[LISTED]) / len(limits)
        # Putting a vertex too many in its place costs about one edge.
        edge_weight = graph.edge_weights.sum() / max(len(graph.edge_weights), 1)
        self._penalty = float(edge_weight * graph.vertex_count / max(graph.vertex_weights.sum(), 1))

    def advance(self, params: MemeticParameters, random: Random, most: float) -> int:
        """Search for up to `most` ticks, and say for how many."""
        count, burst = self._graph.vertex_count, burst_length(self._graph.vertex_count)
        slice_iterations = _SLICE_ITERATIONS * count // (count + self._graph.edge_count // 4)
        ticks = int(min(most, max(1, slice_iterations // burst)))
        settings = Settings(
            tenure=int(params.tenure * self._border),
            patience=math.ceil(params.patience * count),
            strength=int(params.perturbation * count),
            penalty=self._penalty,
        )
        local_search(self._graph, self._search, settings, random, ticks * burst)
        return ticks

    @property
    def counts(self) -> dict[str, int]:
        tally = self._search.tally
        return {"iterations": int(tally[ITERATION]), "perturbations": int(tally[PERTURBATIONS])}

    def finish(self) -> Individual:
        """The best partition met, brought within the limits; or the start, if that is still fitter."""
        best, limits = self._search.best, self._search.limits
        rebalance(self._graph, best, limits)
        return min(individual(self._graph, best, limits), self._start, key=lambda each: each.fitness)
