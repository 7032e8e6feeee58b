"""One trip up a stack of coarser graphs and down again, in steps that can be watched."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight, overweight, part_weights
from antmesh.graph.pieces import count_pieces
from antmesh.multilevel.balance import INCOMPLETE, fault_of, rebalance, shed_excess
from antmesh.multilevel.bisection import bisections
from antmesh.multilevel.clustering import cluster
from antmesh.multilevel.coarsen import Hierarchy, Stage
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.filling import fill_parts
from antmesh.multilevel.priced.books import Books
from antmesh.multilevel.priced.mending import ROUGH_LEEWAY, complete, settle
from antmesh.multilevel.priced.starting import starts
from antmesh.multilevel.rounds import ROUND_TICKS, in_ranges, in_slices
from antmesh.multilevel.terms import Terms
from antmesh.refine.annealing import Cooling, anneal
from antmesh.refine.borders import CUT, survey
from antmesh.refine.fm import Parts, search_from
from antmesh.refine.front import Front, open_front
from antmesh.refine.pair_fm import refine_pairs
from antmesh.refine.search import Search, begin_round, first_marks, new_search

HALVED_COARSEST = 30


class Effort(NamedTuple):
    coarsest: int = 40
    """Coarsening stops at this many vertices for each part."""
    tries: int = 4
    """Attempts at each bisection of the coarsest graph."""
    rounds: int = 6
    """Rounds of FM searches on each level."""
    patience: int = 25
    """Losing moves that a search makes without a gain before it gives up."""
    climb: float = 0.7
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
        threads: int = 1,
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
        self.cooling: Cooling | None = None
        """If set, each level is annealed before FM."""
        self.offers = 0
        """The moves that annealing has weighed."""
        self._front: Front | None = None
        self.search: Search | None = None
        self._books: Books | None = None
        self._rough, self._threads = rough, threads
        self._fresh, self._total = start is None, int(graph.vertex_weights.sum())
        self._weighted = self._total != graph.vertex_count * int(graph.vertex_weights.max())

    @property
    def graph(self) -> Graph:
        return self.hierarchy.graphs[self.level]

    @property
    def terms(self) -> Terms | None:
        return self._terms[self.level]

    @property
    def cut(self) -> int:
        """Of the level that is being refined."""
        if self._front is not None:
            return self._front.cut
        return int(self._books.borders.totals[CUT] if self._books else cut_weight(self.graph, self.labels))

    def stage(self) -> Stage:
        return self.hierarchy.stage(self.level, self.labels)

    def finish(self) -> Ints:
        for _ in self.steps():
            pass
        return self.labels

    def steps(self) -> Iterator[int]:
        """Yields the ticks of each step. In the end `labels` is a partition of the given graph."""
        return self._round_trip(0)

    def _round_trip(self, floor: int) -> Iterator[int]:
        yield from self.coarsen()
        if self._fresh:
            yield from self.split()
            if self.terms:
                yield from self._choose_start()
        yield from self.descend(floor)

    def coarsen(self, fewest_edges: int = -1) -> Iterator[int]:
        smallest = self.effort.coarsest * len(self.limits)
        hierarchy, heaviest = self.hierarchy, 3 * self._total // smallest + 1
        merging = partial(cluster, threads=self._threads)
        while len(self.graph.neighbours) > fewest_edges and hierarchy.coarsen(
            self.random, smallest + self._pinned_count(), heaviest, merging, self._threads
        ):
            count = hierarchy.graphs[-1].vertex_count
            self._terms.append(self.terms and self.terms.coarsened(self.graph, hierarchy.parents[-1], count))
            self.level += 1
            self.labels = hierarchy.lift(self.level, self.labels)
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
            search = new_search(first_marks(len(labels)), len(self.limits))
            for _ in range(self.effort.rounds):
                seeds = begin_round(books.borders.link_counts, search, self.random)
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

    def descend(self, floor: int = 0) -> Iterator[int]:
        while True:
            yield from self.improve(self._level_limits())
            if self.level == floor:
                return
            self._step_down()

    def _step_down(self) -> None:
        self.labels = self.hierarchy.project(self.level, self.labels)
        self.level, self.search, self._front, self._books = self.level - 1, None, None, None

    def improve(self, limits: Longs) -> Iterator[int]:
        """All the work on one level."""
        if self.cooling is not None:
            self.phase = "annealing"
            for offers in self._anneal(self.cooling):
                self.offers += offers
                yield 1
        self.phase = "refining"
        yield from self._balance(limits)
        yield from self.refine(limits)

    def _anneal(self, cooling: Cooling) -> Iterator[int]:
        if self.terms:
            return Books(self.graph, self.terms, self.labels, self.contiguous).anneal(cooling, self.random)
        front = open_front(self.graph, self.labels, self.limits, self._threads)
        return anneal(self.graph, front, cooling, self.random)

    def _balance(self, limits: Longs) -> Iterator[int]:
        graph, labels, finest = self.graph, self.labels, self.level == 0 and not self._rough
        if self.terms:
            terms = self.terms.lent(self.effort.leeway) if self.level else self.terms
            self._books = yield from settle(graph, terms, labels, self.contiguous, self.random, finest)
            return
        if self.contiguous:
            make_contiguous(graph, labels, limits)
        if finest and self._weighted:
            rebalance(graph, labels, limits)
        if overweight(part_weights(graph, labels, len(limits)), limits):
            shed_excess(graph, survey(graph, labels, len(limits)), limits)
        self._front = open_front(graph, labels, limits, self._threads)

    def refine(self, limits: Longs) -> Iterator[int]:
        """Rounds of FM searches on the present level."""
        graph, front, rounds = self.graph, self._front, 0
        outer = front.outer if front else self._opened_books().borders.link_counts
        self.search = search = new_search(first_marks(graph.vertex_count), len(limits))
        while rounds < self.effort.rounds and len(seeds := begin_round(outer, search, self.random)):
            rounds += 1 if self.cooling is None else 2  # Annealing leaves FM little to do.
            if front:
                yield from in_ranges(graph, front, self._search, search, seeds, self._pace, self._threads)
            else:
                yield from in_slices(self._search_by_books, search, seeds, self._pace)
        # With less than a vertex of room in each part, only exchanges can lower the cut.
        tight = (int(limits.sum()) - self._total) * graph.vertex_count < self._total * len(limits)
        if rounds and tight and front:
            self._front, borders = None, survey(graph, self.labels, len(limits))
            for _ in refine_pairs(graph, borders, limits, 2 * self.effort.patience, self.random):
                yield 0

    def _pace(self) -> int:
        return self.allowance

    def _search(self, front: Front, parts: Parts, search: Search, seeds: Ints) -> None:
        search_from(self.graph, front, parts, search, seeds, self.effort.patience, self.effort.climb)

    def _search_by_books(self, search: Search, seeds: Ints) -> None:
        self._opened_books().search_from(search, seeds, self.effort.patience, self.effort.climb)

    def _opened_books(self) -> Books:
        assert self._books is not None
        return self._books

    def _level_limits(self) -> Longs:
        """Heavy coarse vertices could hardly move within the real limits, so they are lent more."""
        if self.level == 0:
            return self.limits
        spare = (int(self.limits.sum()) - self._total) / len(self.limits)
        return self.limits + max(0, int(self.effort.leeway * self._total / self.graph.vertex_count - spare))
