"""Founding, crossover, mutation and restart: each has the multilevel partitioner cut a biased subgraph."""

from collections.abc import Generator
from typing import TypeVar

import numpy as np

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.distance import renumbered
from antmesh.graph.metrics import cut_weight, overweight, part_weights
from antmesh.graph.pieces import count_pieces
from antmesh.graph.subgraph import subgraph
from antmesh.methods.generational import subdomains
from antmesh.methods.generational.biases import biased, border_of, distances_from
from antmesh.methods.generational.parameters import GenerationalParameters
from antmesh.multilevel.cycle import Cycle, Effort
from antmesh.multilevel.polishing import refine
from antmesh.runs.problem import Problem

Value = TypeVar("Value")
Work = Generator[int, None, Value]

RESTART_BIAS = 4.0
_PAUSE_ABOVE = 8000
"""The vertices of a subgraph whose cutting is too long for one slice."""
_EFFORT = Effort(coarsest=40, tries=4, rounds=3, patience=25)


class Operators:
    """Each operator yields one tick for each subgraph cut. The attributes say what it is doing."""

    def __init__(self, problem: Problem, params: GenerationalParameters, random: Random) -> None:
        self._problem, self._params, self._random = problem, params, random
        self.labels = np.full(problem.graph.vertex_count, -1, np.int32)
        self.name, self.cycle = "founding", list(range(problem.k))
        self.accepted: bool | None = None
        self.genes: tuple[Bools, ...] = ()
        self.cuts = self.mutations = self.kept = self.improvements = 0

    def found(self) -> Work[Ints]:
        """A new individual, from random but small biases."""
        graph = self._problem.graph
        return (yield from self._cut_whole("founding", np.zeros(graph.vertex_count, np.int32), 0.0))

    def randomise(self, labels: Ints) -> Work[Ints]:
        """A mutation of the whole partition that keeps much of its border."""
        graph = self._problem.graph
        distances = distances_from(graph, border_of(graph, labels), 1)
        return (yield from self._cut_whole("restart", distances, RESTART_BIAS))

    def crossover(self, first: Ints, second: Ints) -> Work[Ints | None]:
        """Whole subdomains of both parents, and the rest cut anew. None if the rest cannot fit."""
        graph, limits, k = self._problem.graph, self._problem.limits, self._problem.k
        links = subdomains.subdomain_graph(graph, first, k)
        chosen = subdomains.first_genes(links, self._random)
        child = subdomains.inherit(
            first, second, (chosen, subdomains.second_genes(first, second, links, chosen)), limits
        )
        parts, vertices = np.setdiff1d(np.arange(k), child), np.flatnonzero(child < 0).astype(np.int32)
        if not 0 < len(parts) <= len(vertices) or graph.vertex_weights[vertices].sum() > limits[parts].sum():
            return None
        from_first = subdomains.members(first, chosen, k)
        self.genes = from_first, (child >= 0) & ~from_first
        self._show("crossover", child, parts.tolist())
        yield 1
        rest = subgraph(graph, vertices)
        uncut = ~(border_of(rest, first[vertices]) | border_of(rest, second[vertices]))
        labels = yield from self._cut(
            rest, limits[parts], uncut.astype(np.int32), self._params.crossover_bias
        )
        child[vertices], self.accepted = parts[labels], True
        yield 1
        return child

    def hill_climb(self, labels: Ints) -> Work[None]:
        """Mutate `labels` in place along each fundamental cycle of a random spanning tree."""
        params, k = self._params, self._problem.k
        links = subdomains.subdomain_graph(self._problem.graph, labels, k)
        for cycle in subdomains.mutation_sets(
            links, params.shortest_cycle, params.longest_cycle, self._random
        ):
            yield from self.mutate(labels, cycle)

    def mutate(self, labels: Ints, cycle: list[int]) -> Work[None]:
        """Cut the cycle's subdomains again near their old borders, and keep that unless it is worse."""
        self._show("mutation", labels, cycle)
        problem, params, parts = self._problem, self._params, np.array(cycle, np.int32)
        vertices = np.flatnonzero(subdomains.members(labels, cycle, problem.k)).astype(np.int32)
        region, limits, numbers = (
            subgraph(problem.graph, vertices),
            problem.limits[parts],
            np.empty(problem.k, np.int32),
        )
        numbers[parts] = np.arange(len(parts))
        old = numbers.take(labels[vertices])
        distances = distances_from(region, border_of(region, old), params.bias_reach)
        new = yield from self._cut(region, limits, distances, params.mutation_bias / params.bias_reach)
        before, after = self._fitness(region, old, limits), self._fitness(region, new, limits)
        self.accepted = after <= before
        if self.accepted:
            # Where the limits allow it, a subdomain keeps its number, and so its colour.
            alike = renumbered(new, old, len(parts)) if limits.min() == limits.max() else new
            labels[vertices] = parts.take(alike)
        self.mutations += 1
        self.kept += self.accepted
        self.improvements += after < before
        yield 1

    def _cut_whole(self, name: str, distances: Ints, slope: float) -> Work[Ints]:
        problem = self._problem
        self._show(name, self.labels, list(range(problem.k)))
        self.labels = yield from self._cut(problem.graph, problem.limits, distances, slope)
        self.accepted = True
        return self.labels

    def _cut(self, graph: Graph, limits: Longs, distances: Ints, slope: float) -> Work[Ints]:
        """Partition under biased costs, then refine under the true ones unless that might split a part."""
        self.cuts += 1
        if len(limits) == 1:
            return np.zeros(graph.vertex_count, np.int32)
        costs = biased(graph, distances, slope, self._params.noise, self._random)
        cycle = Cycle(costs, limits, self._random, _EFFORT, contiguous=self._problem.contiguous)
        for _ in cycle.steps():
            if graph.vertex_count > _PAUSE_ABOVE:
                yield 0
        if self._params.polishing and not self._problem.contiguous:
            refine(graph, cycle.labels, limits, self._random, _EFFORT)
        return cycle.labels

    def _fitness(self, graph: Graph, labels: Ints, limits: Longs) -> tuple[int, int, int]:
        pieces = count_pieces(graph, labels) if self._problem.contiguous else 0
        return overweight(part_weights(graph, labels, len(limits)), limits), pieces, cut_weight(graph, labels)

    def _show(self, name: str, labels: Ints, cycle: list[int]) -> None:
        self.name, self.labels, self.cycle, self.accepted = name, labels, cycle, None
