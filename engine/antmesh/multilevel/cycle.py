"""One trip up a stack of coarser graphs and down again, in steps that can be watched."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.multilevel.balance import INCOMPLETE, fault_of, rebalance, shed_excess
from antmesh.multilevel.bisection import bisections
from antmesh.multilevel.coarsen import Hierarchy, Stage
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.filling import fill_parts
from antmesh.refine.borders import Borders, survey
from antmesh.refine.fm import Search, begin_round, new_search, search_from
from antmesh.refine.pair_fm import refine_pairs

ROUND_TICKS = 4
SLICE_SEEDS = 2000


class Effort(NamedTuple):
    coarsest: int = 40
    """Coarsening stops at this many vertices for each part."""
    tries: int = 4
    """Attempts at each bisection of the coarsest graph."""
    rounds: int = 3
    """Rounds of FM searches on each level."""
    patience: int = 25
    """Moves that a search makes without a gain before it gives up."""
    climb: float = 0.6
    """How far a search may climb above its best cut, in the edge weight of the vertex that moves."""
    leeway: float = 2.0
    """The room that each part is lent on a coarse level, in mean vertex weights."""


class Cycle:
    """Coarsens a graph, partitions the top level, and refines on the way back.

    Given `start`, it refines that partition instead of making one. Vertices that differ in `keep`,
    which is `start` unless given, are never merged. `effort` and `allowance` may change between steps.
    """

    def __init__(
        self,
        graph: Graph,
        limits: Longs,
        random: Random,
        effort: Effort,
        start: Ints | None = None,
        keep: Ints | None = None,
        contiguous: bool = False,
    ) -> None:
        self.hierarchy = Hierarchy(graph, start if keep is None else keep)
        self.limits, self.random, self.effort, self.contiguous = limits, random, effort, contiguous
        self.allowance = ROUND_TICKS
        """The most ticks that a step may take."""
        self.level, self.phase = 0, "coarsening"
        self.labels = np.full(graph.vertex_count, -1, np.int32) if start is None else start.copy()
        self.borders: Borders | None = None
        self.search: Search | None = None
        self._fresh, self._total = start is None, int(graph.vertex_weights.sum())
        self._weighted = self._total != graph.vertex_count * int(graph.vertex_weights.max())

    @property
    def graph(self) -> Graph:
        return self.hierarchy.graphs[self.level]

    def stage(self) -> Stage:
        return self.hierarchy.stage(self.level, self.labels)

    def finish(self) -> Ints:
        for _ in self.steps():
            pass
        return self.labels

    def steps(self) -> Iterator[int]:
        """Yields the ticks of each step. In the end `labels` is a partition of the given graph."""
        yield from self.coarsen()
        if self._fresh:
            yield from self.split()
        yield from self.descend()

    def coarsen(self) -> Iterator[int]:
        smallest = self.effort.coarsest * len(self.limits)
        while self.hierarchy.coarsen(self.random, smallest, 3 * self._total // smallest + 1):
            self.level += 1
            self.labels = self.hierarchy.lift(self.level, self.labels)
            yield 1

    def split(self) -> Iterator[int]:
        self.phase = "bisecting"
        for _ in bisections(self.graph, self.labels, self.limits, self.effort.tries, self.random):
            yield 1
        if fault_of(self.graph, self.labels, self.limits) == INCOMPLETE:
            fill_parts(self.graph, self.labels, self.limits)

    def descend(self) -> Iterator[int]:
        self.phase = "refining"
        while True:
            yield from self.improve(self._lent_limits() if self.level else self.limits)
            if self.level == 0:
                return
            self.labels, self.search = self.hierarchy.project(self.level, self.labels), None
            self.level -= 1

    def improve(self, limits: Longs) -> Iterator[int]:
        """All the work on one level."""
        return self.refine(self.balanced(limits), limits)

    def balanced(self, limits: Longs) -> Borders:
        """The borders of the present level, once its parts are within the limits."""
        graph, labels = self.graph, self.labels
        if self.contiguous:
            make_contiguous(graph, labels, limits)
        if self.level == 0 and self._weighted:
            rebalance(graph, labels, limits)
        self.borders = survey(graph, labels, len(limits))
        shed_excess(graph, self.borders, limits)
        return self.borders

    def refine(self, borders: Borders, limits: Longs) -> Iterator[int]:
        """Rounds of FM searches on the present level."""
        graph, rounds = self.graph, 0
        self.search = search = new_search(graph.vertex_count)
        while rounds < self.effort.rounds and len(seeds := begin_round(borders, search, self.random)):
            rounds += 1
            ticks, done = max(ROUND_TICKS, len(seeds) // SLICE_SEEDS), 0
            while done < ticks:
                step = min(self.allowance, ticks - done, max(1, SLICE_SEEDS * ticks // len(seeds)))
                batch = seeds[len(seeds) * done // ticks : len(seeds) * (done + step) // ticks]
                search_from(graph, borders, limits, search, batch, self.effort.patience, self.effort.climb)
                done += step
                yield step
        # With less than a vertex of room in each part, only exchanges can lower the cut.
        if rounds and (int(limits.sum()) - self._total) * graph.vertex_count < self._total * len(limits):
            for _ in refine_pairs(graph, borders, limits, 2 * self.effort.patience, self.random):
                yield 0

    def _lent_limits(self) -> Longs:
        """Heavy coarse vertices could hardly move within the real limits."""
        spare = (int(self.limits.sum()) - self._total) / len(self.limits)
        return self.limits + max(0, int(self.effort.leeway * self._total / self.graph.vertex_count - spare))
