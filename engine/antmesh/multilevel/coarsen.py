"""Coarsening: a stack of ever smaller graphs with the same total weight and the same cuts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import lean
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.quotient import quotient
from antmesh.graph.walk import natural
from antmesh.multilevel.matching import match

LEAST_SHRINKAGE = 0.95
"""A level that keeps more than this share of the vertices is not worth having."""

Merging = Callable[[Graph, Ints, int, Random], Ints]
"""From a graph, `keep` and `heaviest`, the vertex that each one merges into; or itself."""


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

    def coarsen(
        self, random: Random, smallest: int, heaviest: int, merging: Merging = match, threads: int = 1
    ) -> bool:
        """Add a level, unless the top has at most `smallest` vertices or would hardly shrink.

        No merged vertex weighs more than `heaviest`, if `merging` heeds weights.
        """
        top, pins = self.graphs[-1], self.pins[-1]
        if (top.vertex_count if pins is None else np.count_nonzero(pins < 0)) <= smallest:
            return False
        parents = merging(top, self._keep, int(heaviest), random)
        count = _number(parents, np.empty_like(parents))
        if count > LEAST_SHRINKAGE * top.vertex_count:
            return False
        self.graphs.append(quotient(top, parents, count, threads))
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
        return _taken(labels, self.parents[level - 1])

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
            self._clusters[level] = parents if finer is None else _taken(parents, finer)
        return self._clusters[level]

    def stage(self, level: int, labels: Ints) -> Stage:
        return Stage(self.graphs[level], labels, self.clusters(level), level, len(self.graphs))


def _lift(labels: Ints, parents: Ints, coarse_count: int) -> Ints:
    lifted = np.empty(coarse_count, np.int32)
    _scatter(labels, parents, lifted)
    return lifted


def _taken(values: Ints, indices: Ints) -> Ints:
    """NumPy's `take` would first widen every index."""
    taken = np.empty_like(indices)
    _gather(values, indices, taken)
    return taken


@lean
def _gather(values: Ints, indices: Ints, taken: Ints) -> None:
    for place in range(len(indices)):
        taken[place] = values[natural(indices[place])]


@lean
def _scatter(labels: Ints, parents: Ints, lifted: Ints) -> None:
    for vertex in range(len(parents)):
        lifted[natural(parents[vertex])] = labels[vertex]


@lean
def _number(leaders: Ints, numbers: Ints) -> int:
    """Turn leaders into the numbers of their clusters, and count those."""
    count = 0
    for vertex in range(len(leaders)):
        numbers[vertex] = count
        count += leaders[vertex] == vertex
    for vertex in range(len(leaders)):
        leaders[vertex] = numbers[natural(leaders[vertex])]
    return count
