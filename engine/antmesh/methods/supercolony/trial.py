"""One attempt to found a colony or to better one. It shares nothing, so any thread may run it."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.graph.quotient import quotient
from antmesh.graph.subgraph import subgraph
from antmesh.methods.maco.colonies import Colonies
from antmesh.methods.maco.parameters import MacoParameters
from antmesh.methods.supercolony.partition import Partition, ranked
from antmesh.methods.supercolony.tempering import TemperedCycle
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.coarsen import Stage
from antmesh.multilevel.cycle import Effort
from antmesh.refine.annealing import Cooling
from antmesh.runs.problem import Problem, pose

WORTH_MERGING = 1.04
"""A variant whose cut is further above its parent's has nothing to offer it."""

# No one recipe suits meshes, circuits and dense graphs alike, so each trial draws its own.
FRESH_COARSEST, FRESH_WARMTH = (25, 60, 200), (0.8, 1.3)
REHEATED_COARSEST, REHEATED_WARMTH = (15, 60, 250, 2**20), (0.55, 1.25)
STIFFNESS = (0.15, 1.5)


class Plan(NamedTuple):
    kind: str
    parts: int
    """How many parts the region has."""
    sweeps: int
    heat: float
    flow_depth: int
    merges: bool
    seed: int


Work = Generator[int, None, Partition]


class Trial:
    """Makes a variant of its parent, in a region or everywhere, and merges the best of the two.

    `before` and `after` are partitions of the region, whose `vertices` and `parts` number from 0.
    """

    before: Partition
    after: Partition

    def __init__(
        self, problem: Problem, plan: Plan, parent: Partition | None, partner: Partition | None
    ) -> None:
        self.plan, self.parent, self._partner = plan, parent, partner
        self.vertices: Ints | None = None
        self.parts = np.arange(problem.k, dtype=np.int32)
        self.offers = self.ant_steps = 0
        self.annealing_seconds = 0.0
        self._problem, self._graph, self._limits = problem, problem.graph, problem.limits
        self._terms = problem.terms
        self._dice, self._random = np.random.default_rng(plan.seed), np.array([plan.seed], np.uint64)
        self._cycle: TemperedCycle | None = None

    def steps(self) -> Iterator[int]:
        if self.parent is None:
            self.after = yield from self._fresh()
            return
        whole = self.plan.parts == self._problem.k
        self.before = self.after = before = self.parent if whole else self._enter_region(self.parent.labels)
        variant = yield from self._variant()
        better, worse = (variant, before) if variant.rank <= before.rank else (before, variant)
        self.after = better
        promising = variant is self._partner or variant.rank.cut <= WORTH_MERGING * before.rank.cut + 1
        if self.plan.merges and promising:
            child = yield from self._merged(better, worse)
            self.after = child if child.rank <= better.rank else better

    @property
    def activity(self) -> str:
        return "coarsening" if self._cycle is None else self._cycle.phase

    def stage(self) -> Stage:
        """What it is working on, in the region's own numbers. Only between its steps."""
        assert self._cycle is not None
        return self._cycle.stage()

    def picture(self) -> tuple[Ints, int]:
        """Its present part for each original vertex, or -1, and its level. Any thread may ask."""
        picture, cycle = np.full(self._problem.graph.vertex_count, -1, np.int32), self._cycle
        if cycle is None:
            return picture, 0
        # The level is told from the labels, since another thread may be between the two.
        labels = cycle.labels
        level = [graph.vertex_count for graph in cycle.hierarchy.graphs].index(len(labels))
        clusters = cycle.hierarchy.clusters(level)
        parts = np.append(self.parts, -1)[labels]
        picture[slice(None) if self.vertices is None else self.vertices] = (
            parts if clusters is None else parts[clusters]
        )
        return picture, level

    def _enter_region(self, labels: Ints) -> Partition:
        """Narrow the work to some parts that share long borders."""
        k = len(self._limits)
        touching, ties = quotient(self._graph, labels, k), np.full(k, 1e-9)
        self.parts, numbers = self.parts[: self.plan.parts], np.full(k, -1, np.int32)
        for number in range(len(self.parts)):
            part = np.argmax(ties * (0.2 + self._dice.random(k)))
            self.parts[number], numbers[part], ties[part] = part, number, -np.inf
            edges = slice(touching.starts[part], touching.starts[part + 1])
            ties[touching.neighbours[edges]] += touching.edge_weights[edges]
        local = numbers.take(labels)
        self.vertices = np.flatnonzero(local >= 0).astype(np.int32)
        self._graph, self._limits = subgraph(self._graph, self.vertices), self._limits[self.parts]
        self._terms = self._terms and self._terms.within(self.vertices, self.parts)
        return self._ranked(local[self.vertices])

    def _variant(self) -> Work:
        if self._partner is not None:
            return self._partner
        if self.plan.kind == "resettling":
            return (yield from self._fresh())
        if self.plan.kind == "raiding":
            return (yield from self._raided())
        return (yield from self._tempered(REHEATED_COARSEST, REHEATED_WARMTH, self.before.labels))

    def _fresh(self) -> Work:
        return self._tempered(FRESH_COARSEST, FRESH_WARMTH, None)

    def _merged(self, better: Partition, worse: Partition) -> Work:
        """No edge that either cuts is contracted, so wherever they differ, one move swaps them."""
        overlay = better.labels * np.int32(len(self._limits)) + worse.labels
        return self._finished(self._begin(8, better.labels, overlay))

    def _raided(self) -> Work:
        """MACO's ants raid the region's borders; FM then tidies up after them."""
        graph, cycle = self._graph, self._begin(self._graph.vertex_count, self.before.labels)
        params = MacoParameters(pose(graph, len(self._limits)), {})
        colonies, cycle.phase = Colonies(self._limits, params, self._random), "raiding"
        colonies.move_nests(graph, cycle.labels)
        for rounds in colonies.refine(graph, cycle.labels):
            self.ant_steps += rounds * params.ants * len(self._limits)
            yield 1
        rebalance(graph, cycle.labels, self._limits)
        return (yield from self._finished(cycle))

    def _tempered(self, coarsest: tuple[int, ...], warmth: tuple[float, float], start: Ints | None) -> Work:
        cycle = self._begin(int(self._dice.choice(coarsest)), start)
        hot = self.plan.heat * self._dice.uniform(*warmth)
        stiff = float(np.exp(self._dice.uniform(*np.log(STIFFNESS))))
        cycle.cooling = Cooling(self.plan.sweeps, hot, soft=stiff / 8, stiff=stiff)
        return self._finished(cycle)

    def _begin(self, coarsest: int, start: Ints | None, keep: Ints | None = None) -> TemperedCycle:
        effort, contiguous = Effort(coarsest, tries=3, rounds=2), self._problem.contiguous
        self._cycle = TemperedCycle(
            self._graph, self._limits, self._random, effort, start, keep, contiguous, self._terms
        )
        # A variant leaves the flows to the merge that follows it.
        is_variant = self.parent is not None and keep is None and self.plan.merges
        self._cycle.flow_depth = 0 if is_variant else self.plan.flow_depth
        return self._cycle

    def _finished(self, cycle: TemperedCycle) -> Work:
        yield from cycle.steps()
        self.offers += cycle.offers
        self.annealing_seconds += cycle.annealing_seconds
        return self._ranked(cycle.labels)

    def _ranked(self, labels: Ints) -> Partition:
        return ranked(self._graph, labels, self._limits, self._problem.contiguous, self._terms)
