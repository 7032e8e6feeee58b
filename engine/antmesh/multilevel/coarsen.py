"""Coarsening: a stack of ever smaller graphs with the same total weight and the same cuts."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, kernel
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.multilevel.matching import match, match_plainly

LEAST_SHRINKAGE = 0.95
"""A level that keeps more than this share of the vertices is not worth having."""


class Stage(NamedTuple):
    """The graph that a run is working on, and its present partition."""

    graph: Graph
    labels: Ints
    """A part for each vertex of that graph, or -1 while nobody owns it."""
    clusters: Ints | None = None
    """On a coarse level, the coarse vertex of each original vertex. Never changed in place."""
    level: int = 0
    """How many times the graph has been coarsened; 0 is the original."""
    levels: int = 1

    def over(self, groups: Ints | None) -> "Stage":
        """The same stage, for a graph whose vertices were merged into `groups` before any coarsening."""
        if groups is None:
            return self
        return self._replace(clusters=groups if self.clusters is None else self.clusters.take(groups))


class Hierarchy:
    """Level 0 is the given graph, and `parents[level]` maps its vertices to those of the next.

    Vertices that differ in `keep` are never merged, so that partition exists on every level. Nor are
    those that differ in `pins`. If `graph` was made by merging groups, `origin` maps the original to it.
    """

    def __init__(
        self, graph: Graph, keep: Ints | None = None, origin: Ints | None = None, pins: Ints | None = None
    ) -> None:
        self.graphs, self.pins, self._origin = [graph], [pins], origin
        if pins is not None:
            keep = pins if keep is None else np.where(pins < 0, keep, -2 - pins)
        self.parents: list[Ints] = []
        self._keep = np.empty(0, np.int32) if keep is None else keep.astype(np.int32)
        self._clusters: dict[int, Ints] = {}

    def coarsen(self, random: Random, smallest: int, heaviest: int, plainly: bool = False) -> bool:
        """Add a level, unless the top has at most `smallest` vertices or would hardly shrink.

        No merged vertex weighs more than `heaviest`, unless pairs are matched `plainly`, at random.
        """
        top, pins = self.graphs[-1], self.pins[-1]
        if (top.vertex_count if pins is None else np.count_nonzero(pins < 0)) <= smallest:
            return False
        keep = self._keep
        mates = match_plainly(top, keep, random) if plainly else match(top, keep, int(heaviest), random)
        coarse, parents = contract(top, mates)
        if coarse.vertex_count > LEAST_SHRINKAGE * top.vertex_count:
            return False
        self.graphs.append(coarse)
        self.parents.append(parents)
        self.pins.append(None if pins is None else self.lift(len(self.parents), pins))
        if len(self._keep):
            self._keep = self.lift(len(self.parents), self._keep)
        return True

    def lift(self, level: int, labels: Ints) -> Ints:
        """The labels of the level below, carried up to this one. A cluster takes one member's."""
        return _lift(labels, self.parents[level - 1], self.graphs[level].vertex_count)

    def project(self, level: int, labels: Ints) -> Ints:
        """The labels of this level, carried to the finer one below it."""
        return labels.take(self.parents[level - 1])

    def restrict(self, level: int, labels: Ints) -> Ints:
        """Labels of the original graph, carried up to this level."""
        if self._origin is not None:
            labels = _lift(labels, self._origin, self.graphs[0].vertex_count)
        for coarser in range(1, level + 1):
            labels = self.lift(coarser, labels)
        return labels if level else labels.copy()

    def clusters(self, level: int) -> Ints | None:
        """The vertex of this level that holds each original vertex; None if it is that vertex."""
        if level == 0:
            return self._origin
        if level not in self._clusters:
            finer = self.clusters(level - 1)
            parents = self.parents[level - 1]
            self._clusters[level] = parents if finer is None else parents.take(finer)
        return self._clusters[level]

    def stage(self, level: int, labels: Ints) -> Stage:
        return Stage(self.graphs[level], labels, self.clusters(level), level, len(self.graphs))


@kernel
def _lift(labels: Ints, parents: Ints, coarse_count: int) -> Ints:
    lifted = np.empty(coarse_count, np.int32)
    for vertex in range(len(parents)):
        lifted[natural(parents[vertex])] = labels[vertex]
    return lifted


@kernel
def contract(graph: Graph, mates: Ints) -> tuple[Graph, Ints]:
    """The graph with each vertex merged with its mate, and the coarse vertex of each fine one."""
    parents, leaders, count = np.empty(len(mates), np.int32), np.empty(len(mates) + 1, np.int32), 0
    for vertex in range(len(mates)):
        mate = natural(mates[vertex])
        parents[vertex], leaders[count] = count, vertex
        parents[vertex] = parents[min(mate, vertex)]
        count += mate >= vertex
    slots = len(graph.neighbours) + 1
    starts, weights = np.empty(count + 1, np.int32), np.empty(count, np.int64)
    coarse = Graph(starts, np.empty(slots, np.int32), np.zeros(slots, np.int32), weights)
    used = _merge_edges(graph, mates, parents, leaders, coarse, np.zeros(count, np.int32))
    return Graph(starts, coarse.neighbours[1 : used + 1], coarse.edge_weights[1 : used + 1], weights), parents


@helper
def _merge_edges(graph: Graph, mates: Ints, parents: Ints, leaders: Ints, coarse: Graph, slots: Ints) -> int:
    """Fill `coarse` from slot 1 on, without a branch for each edge. Slot 0 swallows the loops."""
    free = 1
    for merged in range(len(slots)):
        first, vertex, size = free, natural(leaders[merged]), 0
        coarse.starts[merged] = first - 1
        while True:
            size += graph.vertex_weights[vertex]
            for edge in edges_of(graph, vertex):
                other = natural(parents[end_of(graph, edge)])
                known = natural(slots[other])
                fresh = (known < first) & (other != merged)
                slot = natural((free if fresh else known) * (other != merged))
                slots[other], coarse.neighbours[slot] = slot, other
                coarse.edge_weights[slot] += graph.edge_weights[edge]
                free += fresh
            if mates[vertex] <= vertex:
                break
            vertex = natural(mates[vertex])
        coarse.vertex_weights[merged] = size
    coarse.starts[len(slots)] = free - 1
    return free - 1
