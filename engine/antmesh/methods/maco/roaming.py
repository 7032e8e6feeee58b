"""Raids without end, under a load that moves: down a few levels, over and over.

On the original graph alone, borders follow the load but the parts grow long and thin.
"""

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.metrics import part_weights
from antmesh.methods.maco.colonies import Colonies
from antmesh.multilevel.matching import match, match_plainly
from antmesh.runs.endless import EPOCH_TICKS
from antmesh.runs.problem import Problem

_COARSEST = 120
"""Clusters a part. Larger ones would move too much weight at once for the balance."""
_CYCLE_EPOCHS = 3
"""Only the coarse levels move much weight, so they must come round before the load has gone far."""
_USUAL_K, _USUAL_PART = 6, 740
"""With this many parts, of this many vertices, `EPOCH_TICKS` let the colonies keep up with a hot spot."""
_K_POWER, _PART_POWER = 0.8, 0.2
"""With more parts, weight passes through more hands; with larger ones there is more border to tend."""


def epoch_ticks(problem: Problem) -> int:
    part = problem.graph.vertex_count / problem.k
    scale = (problem.k / _USUAL_K) ** _K_POWER * (part / _USUAL_PART) ** _PART_POWER
    return max(1, round(EPOCH_TICKS * scale))


class Roaming:
    """Each cycle coarsens the graph afresh within the present parts, so that no cluster lasts."""

    def __init__(self, colonies: Colonies, problem: Problem, labels: Ints, random: Random) -> None:
        self._colonies, self._problem, self._random = colonies, problem, random
        self._hierarchy, self._level, self._owners = problem.hierarchy(), 0, problem.gathered(labels)
        self._rounds_left = 0
        colonies.roaming, colonies.limits = True, problem.limits

    @property
    def labels(self) -> Ints:
        clusters = self._hierarchy.clusters(self._level)
        return self._owners if clusters is None else self._owners.take(clusters)

    def follow(self, problem: Problem) -> None:
        """Take up its weights and limits."""
        self._problem, self._colonies.limits = problem, problem.limits
        if self._rounds_left:
            self._colonies.reweigh(self._weights())

    def advance(self, rounds: int) -> int:
        if not self._rounds_left:
            self._change_level()
        rounds = self._colonies.advance(min(rounds, self._rounds_left))
        self._rounds_left -= rounds
        return rounds

    def _weights(self) -> Longs:
        graph, clusters = self._problem.graph, self._hierarchy.clusters(self._level)
        return graph.vertex_weights if clusters is None else part_weights(graph, clusters, len(self._owners))

    def _change_level(self) -> None:
        if self._level:
            self._owners = self._hierarchy.project(self._level, self._owners)
            self._level -= 1
        else:
            self._coarsen()
        graphs = self._hierarchy.graphs
        graph = graphs[self._level]._replace(vertex_weights=self._weights())
        clusters, pins = self._hierarchy.clusters(self._level), self._hierarchy.pins[self._level]
        self._colonies.settle(graph, self._owners, clusters, pins)
        self._rounds_left = max(1, _CYCLE_EPOCHS * epoch_ticks(self._problem) // len(graphs))

    def _coarsen(self) -> None:
        problem, params, labels = self._problem, self._colonies.params, self.labels
        self._hierarchy = hierarchy = problem.hierarchy(labels)
        smallest, heaviest = _COARSEST * problem.k, int(problem.limits.max())
        merging = match_plainly if params.plain_matching else match
        while params.multilevel and hierarchy.coarsen(self._random, smallest, heaviest, merging):
            self._level += 1
        self._owners = hierarchy.restrict(self._level, labels)
