"""One trip up a stack of coarser graphs and down again, in steps that can be watched."""

from collections.abc import Generator, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.balance import INCOMPLETE, fault_of, rebalance, shed_excess
from antmesh.multilevel.bisection import bisections
from antmesh.multilevel.coarsen import Hierarchy, Stage
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.filling import fill_parts
from antmesh.multilevel.priced.books import Books
from antmesh.multilevel.priced.mending import ROUGH_LEEWAY, complete, settle
from antmesh.multilevel.priced.starting import starts
from antmesh.multilevel.terms import Terms
from antmesh.refine.borders import Borders, survey
from antmesh.refine.fm import Search, begin_round, new_search, search_from
from antmesh.refine.pair_fm import refine_pairs

ROUND_TICKS = 4
SLICE_SEEDS = 2000
HALVED_COARSEST = 30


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
    Under `terms`, their loads and limits take the place of the graph's weights and of `limits`. It is `rough`
    if its graph is itself a coarse level, whose balance the finer ones can still mend.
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
        terms: Terms | None = None,
        rough: bool = False,
    ) -> None:
        keep = start if keep is None else keep
        if terms is not None:
            (graph, limits), keep = terms.blended(graph), terms.apart(keep)
        self.hierarchy, self._terms = Hierarchy(graph, keep), [terms]
        self.limits, self.random, self.effort, self.contiguous = limits, random, effort, contiguous
        self.allowance = ROUND_TICKS
        """The most ticks that a step may take."""
        self.level, self.phase = 0, "coarsening"
        self.labels = np.full(graph.vertex_count, -1, np.int32) if start is None else start.copy()
        self.borders: Borders | None = None
        self.search: Search | None = None
        self._books: Books | None = None
        self._rough = rough
        self._fresh, self._total = start is None, int(graph.vertex_weights.sum())
        self._weighted = self._total != graph.vertex_count * int(graph.vertex_weights.max())

    @property
    def graph(self) -> Graph:
        return self.hierarchy.graphs[self.level]

    @property
    def terms(self) -> Terms | None:
        return self._terms[self.level]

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
            if self.terms:
                yield from self._choose_start()
        yield from self.descend()

    def coarsen(self) -> Iterator[int]:
        smallest = self.effort.coarsest * len(self.limits)
        hierarchy, heaviest = self.hierarchy, 3 * self._total // smallest + 1
        while hierarchy.coarsen(self.random, smallest + self._pinned_count(), heaviest):
            count = hierarchy.graphs[-1].vertex_count
            self._terms.append(self.terms and self.terms.coarsened(self.graph, hierarchy.parents[-1], count))
            self.level += 1
            self.labels = self.hierarchy.lift(self.level, self.labels)
            yield 1

    def _pinned_count(self) -> int:
        """Scattered pins cannot merge, so they do not count towards the size of a level."""
        return int(self.terms.pinned.sum()) if self.terms else 0

    def split(self) -> Iterator[int]:
        self.phase = "bisecting"
        halve = self._halve if self.terms and self.terms.loads.shape[1] > 1 and len(self.limits) > 2 else None
        for _ in bisections(self.graph, self.labels, self.limits, self.effort.tries, self.random, halve):
            yield 1
        if fault_of(self.graph, self.labels, self.limits) == INCOMPLETE:
            fill_parts(self.graph, self.labels, self.limits)

    def _halve(self, group: Graph, vertices: Ints, share: float, slack: float) -> Ints:
        """A bisection that shares out every load."""
        assert self.terms is not None
        terms = self.terms.halved(vertices, share, slack)
        effort = self.effort._replace(coarsest=HALVED_COARSEST)
        return Cycle(
            group, terms.limits, self.random, effort, None, None, self.contiguous, terms, rough=True
        ).finish()

    def _choose_start(self) -> Iterator[int]:
        """Bisection knows little of the terms, so it is weighed against other starts once all are refined."""
        assert self.terms is not None
        graph, terms, best = self.graph, self.terms.lent(self.effort.leeway), None
        homes = (self._terms[0] or terms).homes
        for labels in starts(self.hierarchy, homes, self.terms, self.labels, self.effort.tries, self.random):
            complete(graph, terms, labels)
            books = yield from settle(graph, terms, labels, self.contiguous, self.random, finest=False)
            search = new_search(len(labels))
            for _ in range(self.effort.rounds):
                seeds = begin_round(books.borders, search, self.random)
                books.search_from(search, seeds, self.effort.patience, self.effort.climb)
            pieces = count_pieces(graph, labels) if self.contiguous else 0
            rank = (
                terms.lent(ROUGH_LEEWAY).excess(labels),
                pieces,
                terms.excess(labels),
                terms.cost(graph, labels),
            )
            if best is None or rank < best:
                best, self.labels[:] = rank, labels
            yield 0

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
        borders = yield from self.balanced(limits)
        yield from self.refine(borders, limits)

    def balanced(self, limits: Longs) -> Generator[int, None, Borders]:
        """The borders of the present level, once its parts are within the limits."""
        graph, labels = self.graph, self.labels
        if self.terms:
            terms = self.terms.lent(self.effort.leeway) if self.level else self.terms
            finest = self.level == 0 and not self._rough
            self._books = yield from settle(graph, terms, labels, self.contiguous, self.random, finest)
            self.borders = self._books.borders
            return self.borders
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
        searcher = self._books.search_from if self._books else partial(search_from, graph, borders, limits)
        while rounds < self.effort.rounds and len(seeds := begin_round(borders, search, self.random)):
            rounds += 1
            ticks, done = max(ROUND_TICKS, len(seeds) // SLICE_SEEDS), 0
            while done < ticks:
                step = min(self.allowance, ticks - done, max(1, SLICE_SEEDS * ticks // len(seeds)))
                batch = seeds[len(seeds) * done // ticks : len(seeds) * (done + step) // ticks]
                searcher(search, batch, self.effort.patience, self.effort.climb)
                done += step
                yield step
        # With less than a vertex of room in each part, only exchanges can lower the cut.
        tight = (int(limits.sum()) - self._total) * graph.vertex_count < self._total * len(limits)
        if rounds and tight and not self.terms:
            for _ in refine_pairs(graph, borders, limits, 2 * self.effort.patience, self.random):
                yield 0

    def _lent_limits(self) -> Longs:
        """Heavy coarse vertices could hardly move within the real limits."""
        spare = (int(self.limits.sum()) - self._total) / len(self.limits)
        return self.limits + max(0, int(self.effort.leeway * self._total / self.graph.vertex_count - spare))
