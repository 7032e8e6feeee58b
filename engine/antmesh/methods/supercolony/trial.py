"""One attempt to found a colony or to better one. It shares nothing, so any thread may run it."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.graph.pieces import count_pieces
from antmesh.graph.quotient import quotient
from antmesh.graph.subgraph import subgraph
from antmesh.methods.maco.colonies import Colonies
from antmesh.methods.maco.parameters import MacoParameters
from antmesh.methods.supercolony.tempering import TemperedCycle
from antmesh.multilevel.cycle import Effort
from antmesh.multilevel.packing import excess_of
from antmesh.refine.annealing import Cooling
from antmesh.runs.problem import Problem, pose
from antmesh.runs.snapshot import Stage

X = dict(
    gate=0.03,
    lo=0.55,
    hi=1.25,
    flo=0.85,
    fhi=1.15,
    cold=0.15,
    soft=0.03,
    stiff=0.3,
    found=0.25,
    end=0.8,
    whole=0.4,
    stretch=1.0,
    mlee=2.0,
    rounds=2,
    coarsest=40,
    vary=1.0,
    tops=(15, 60, 250, 2**20),
    mcoarsest=8,
)
NEVER = 2**30
"""A `coarsest` that prevents all coarsening."""


class Rank(NamedTuple):
    """Lower is better. Each figure is a sum over the parts, so a region's change is the whole's."""

    excess: int
    strays: int
    cut: int


class Partition(NamedTuple):
    """Its labels are never changed in place."""

    labels: Ints
    rank: Rank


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


def ranked(graph: Graph, labels: Ints, limits: Longs, contiguous: bool) -> Partition:
    strays = count_pieces(graph, labels) - len(limits) if contiguous else 0
    return Partition(labels, Rank(excess_of(graph, labels, limits), strays, int(cut_weight(graph, labels))))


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
        self._problem, self._graph, self._limits = problem, problem.graph, problem.limits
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
        promising = variant is self._partner or variant.rank.cut <= (1 + X["gate"]) * before.rank.cut + 1
        if self.plan.merges and promising and not np.array_equal(variant.labels, before.labels):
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
        return self._ranked(local[self.vertices])

    def _variant(self) -> Work:
        if self._partner is not None:
            return self._partner
        if self.plan.kind == "resettling":
            return (yield from self._fresh())
        if self.plan.kind == "raiding":
            return (yield from self._raided())
        coarsest = self._dice.choice(X["tops"])
        cycle = self._begin(Effort(coarsest=int(coarsest), rounds=X["rounds"]), self.before.labels)
        return (yield from self._tempered(cycle, self._dice.uniform(X["lo"], X["hi"])))

    def _fresh(self) -> Work:
        return self._tempered(
            self._begin(Effort(coarsest=X["coarsest"], rounds=X["rounds"])),
            self._dice.uniform(X["flo"], X["fhi"]),
        )

    def _merged(self, better: Partition, worse: Partition) -> Work:
        """No edge that either cuts is contracted, so wherever they differ, one move swaps them."""
        overlay = better.labels * np.int32(len(self._limits)) + worse.labels
        return self._finished(
            self._begin(
                Effort(coarsest=X["mcoarsest"], rounds=X["rounds"], leeway=X["mlee"]), better.labels, overlay
            )
        )

    def _raided(self) -> Work:
        """MACO's ants raid the region's borders; FM and flows then tidy up after them."""
        graph, cycle = self._graph, self._begin(Effort(coarsest=NEVER), self.before.labels)
        params = MacoParameters(pose(graph, len(self._limits)), {})
        colonies, cycle.phase = Colonies(self._limits, params, self._random), "raiding"
        colonies.move_nests(graph, cycle.labels)
        for rounds in colonies.refine(graph, cycle.labels):
            self.ant_steps += rounds * params.ants * len(self._limits)
            yield 1
        return (yield from self._finished(cycle))

    def _tempered(self, cycle: TemperedCycle, warmth: float) -> Work:
        cycle.cooling = Cooling(self.plan.sweeps, warmth * self.plan.heat, X["cold"], X["soft"], X["stiff"])
        return self._finished(cycle)

    def _begin(self, effort: Effort, start: Ints | None = None, keep: Ints | None = None) -> TemperedCycle:
        contiguous = self._problem.contiguous
        cycle = TemperedCycle(self._graph, self._limits, self._random, effort, start, keep, contiguous)
        self._cycle, cycle.flow_depth = cycle, self.plan.flow_depth
        return cycle

    def _finished(self, cycle: TemperedCycle) -> Work:
        yield from cycle.steps()
        self.offers += cycle.offers
        return self._ranked(cycle.labels)

    def _ranked(self, labels: Ints) -> Partition:
        return ranked(self._graph, labels, self._limits, self._problem.contiguous)
