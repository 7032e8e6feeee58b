"""One attempt to found a colony or to better one. It shares nothing, so any thread may run it."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.rng import Random, below, uniform
from antmesh.methods.supercolony.partition import Partition, ranked
from antmesh.multilevel.contest import Contest
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.cycle import Effort
from antmesh.refine.annealing import Cooling, cooling_for
from antmesh.runs.problem import Problem

WORTH_MERGING = 1.03
"""A variant whose cut is further above its parent's has nothing to offer it."""
RIVALRY = 3.0
THOROUGH = Effort(coarsest=30, tries=6, rounds=12, leeway=1.0)

# No one recipe suits meshes, circuits and dense graphs alike, so each trial draws its own.
FRESH_COARSEST, FRESH_WARMTH = (25, 50, 150), (0.8, 1.3)
REHEATED_COARSEST, REHEATED_WARMTH = (40, 100, 2**20), (0.55, 1.25)
STIFFNESS = (0.7, 4.0)


class Plan(NamedTuple):
    kind: str
    colony: int = -1
    partner: int = -1
    sweeps: int | None = None
    """None for the very cycle that `multilevel` would run."""
    heat: float = 0.0
    merges: bool = False


class Trial:
    """Makes a variant of its parent, and merges the best of the two. `outcome` is never worse than either."""

    outcome: Partition

    def __init__(
        self, problem: Problem, plan: Plan, colonies: dict[int, Partition], random: Random, threads: int = 1
    ) -> None:
        self.plan, self._problem, self._random, self._threads = plan, problem, random, threads
        self._parent, self._partner = colonies.get(plan.colony), colonies.get(plan.partner)
        self.offers = 0
        self.cycle: Contest | None = None

    def steps(self) -> Iterator[int]:
        parent = self._parent
        self.outcome = variant = self._partner or (yield from self._annealed())
        if parent is None:
            return
        better, worse = (variant, parent) if variant.rank <= parent.rank else (parent, variant)
        self.outcome = better
        if self.plan.merges and (self._partner or variant.rank.cut <= WORTH_MERGING * parent.rank.cut + 1):
            # No edge that either cuts is contracted, so wherever they differ, one move swaps them.
            overlay = better.labels * np.int32(self._problem.k) + worse.labels
            child = yield from self._cycled(THOROUGH._replace(rounds=5), None, better.labels, overlay)
            self.outcome = child if child.rank <= better.rank else better

    def _annealed(self) -> Generator[int, None, Partition]:
        start, sweeps, random = self._parent and self._parent.labels, self.plan.sweeps, self._random
        if sweeps is None:
            return self._cycled(Effort(), cooling_for(self._problem.graph), start)
        sizes, (coolest, warmest) = (
            (REHEATED_COARSEST, REHEATED_WARMTH) if self._parent else (FRESH_COARSEST, FRESH_WARMTH)
        )
        hot = self.plan.heat * (coolest + (warmest - coolest) * uniform(random))
        stiff = STIFFNESS[0] * (STIFFNESS[1] / STIFFNESS[0]) ** uniform(random)
        cooling = Cooling(sweeps, hot, 0.1, stiff / 8, stiff) if sweeps else None
        return self._cycled(THOROUGH._replace(coarsest=sizes[below(random, len(sizes))]), cooling, start)

    def _cycled(
        self, effort: Effort, cooling: Cooling | None, start: Ints | None, keep: Ints | None = None
    ) -> Generator[int, None, Partition]:
        problem = self._problem
        graph, limits, contiguous = problem.graph, problem.limits, problem.contiguous
        self.cycle = cycle = Contest(
            graph, limits, self._random, effort, start, keep, contiguous, problem.terms, threads=self._threads
        )
        cycle.cooling, cycle.rivalry = cooling, cycle.rivalry if self.plan.sweeps is None else RIVALRY
        yield from cycle.steps()
        self.offers += cycle.offers
        if contiguous and not problem.terms:
            make_contiguous(graph, cycle.labels, limits)
        return ranked(problem, cycle.labels)
