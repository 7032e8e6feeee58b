"""The multilevel method as a run."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.model import Model
from antmesh.methods.multilevel.scene import MultilevelScene
from antmesh.multilevel.cycle import ROUND_TICKS, Cycle, Effort
from antmesh.refine.borders import CUT, Borders
from antmesh.refine.fm import ROUND_BEGAN
from antmesh.runs.parameters import Parameter, Parameters
from antmesh.runs.problem import Problem
from antmesh.runs.run import Run

_USUAL = Effort()
_MOST_TRIES = 4
_MESSAGES = {
    "coarsening": "Neighbouring vertices merge in pairs, so that each level is about half the last.",
    "bisecting": "The coarsest graph is cut in two, and each half again, until there are enough parts.",
    "refining": "FM moves border vertices, best gain first, and takes back the moves that led nowhere.",
}


class MultilevelParameters(Parameters):
    rounds = Parameter(_USUAL.rounds, 0, 20, "Rounds of FM searches on each level.", primary=True)
    patience = Parameter(
        _USUAL.patience, 1, 200, "Moves that a search makes without a gain before it gives up.", primary=True
    )
    climb = Parameter(
        _USUAL.climb,
        0,
        3,
        "How far a search may climb above its best cut, in multiples of the moving vertex's edge weight.",
        primary=True,
    )
    coarsest = Parameter(
        _USUAL.coarsest, 2, 500, "Coarsening stops at this many vertices for each part.", live=False
    )
    tries = Parameter(_USUAL.tries, 1, 32, "Attempts at each bisection of the coarsest graph.", live=False)
    leeway = Parameter(_USUAL.leeway, 0, 10, "Room lent to each part on a coarse level, in vertices.")
    cycles = Parameter(1, 1, 20, "Trips up and down the levels; each later one refines the best so far.")


class _RecordedCycle(Cycle):
    """A cycle that remembers how each level began and ended."""

    cuts: dict[int, tuple[int, Longs]]
    arrival: Ints

    def coarsen(self) -> Iterator[int]:
        self.cuts = {}
        return super().coarsen()

    def refine(self, borders: Borders, limits: Longs) -> Iterator[int]:
        self.cuts[self.level] = int(borders.totals[CUT]), borders.totals
        self.arrival = self.labels.copy()
        yield 1
        yield from super().refine(borders, limits)


class MultilevelRun(Run[MultilevelParameters]):
    method = "multilevel"
    parameters = MultilevelParameters

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self._cycle: _RecordedCycle | None = None

    @property
    def expected_ticks(self) -> int:
        params, k = self.params, self.problem.k
        levels = max(0, math.ceil(math.log(self.problem.graph.vertex_count / (params.coarsest * k), 1.85)))
        return k - 1 + params.cycles * (levels + (levels + 1) * (1 + ROUND_TICKS * params.rounds))

    def _schedule_progress(self) -> float:
        return min(0.99, self.ticks / self.expected_ticks)

    def _search(self) -> Iterator[int]:
        """Under a time limit, fresh starts take turns with cycles that refine the best partition."""
        problem, trips = self.problem.core, 0
        while trips < self.params.cycles or problem.time_limit is not None or self._tries_again(trips):
            fresh = self._best is None or (problem.time_limit is not None and trips % 2 == 1)
            fresh |= self._needs_fresh_starts() if trips == 0 else self._tries_again(trips)
            start = None if fresh or self._best is None else self.problem.gathered(self._best.labels)
            cycle = _RecordedCycle(
                problem.graph,
                problem.limits,
                self._random,
                self._effort(),
                start,
                None,
                problem.contiguous,
                problem.terms,
            )
            yield from self._follow(cycle)
            self._offer(self.problem.spread(cycle.labels))
            trips += 1
            self._counts["cycles"] = trips

    def _tries_again(self, trips: int) -> bool:
        """Under demands, whether the parts can be balanced and whole may hang on how they first lay."""
        flawed = self._best is not None and any(self._best.rank[:2])
        return flawed and bool(self.problem.demands) and trips < _MOST_TRIES

    def _follow(self, cycle: _RecordedCycle) -> Iterator[int]:
        self._cycle, cycle.allowance, values = cycle, self._allowance, self._values
        for ticks in cycle.steps():
            if self._stage.labels is not cycle.labels:
                self._stage = cycle.stage().over(self.problem.clusters)
            self._phase, self._message = cycle.phase, _MESSAGES[cycle.phase]
            yield ticks
            cycle.allowance = self._allowance
            if values is not self._values:
                cycle.effort, values = self._effort(), self._values

    def _effort(self) -> Effort:
        return Effort(*(self._values[name] for name in Effort._fields))

    def _scene(self) -> MultilevelScene | None:
        cycle = self._cycle
        if cycle is None:
            return None
        graphs, clusters = cycle.hierarchy.graphs, cycle.stage().over(self.problem.clusters).clusters
        before, after = np.full((2, len(graphs)), -1)
        for level, (arrived, totals) in cycle.cuts.items():
            before[level], after[level] = arrived, totals[CUT]
        moved = undone = np.zeros(len(cycle.labels), np.bool_)
        if cycle.search is not None:
            moved = cycle.labels != cycle.arrival
            undone = (cycle.search.tried > cycle.search.counters[ROUND_BEGAN]) & ~moved
        return MultilevelScene(
            level=cycle.level,
            vertex_counts=np.array([graph.vertex_count for graph in graphs]),
            cuts_before=before,
            cuts_after=after,
            moved=moved if clusters is None else moved.take(clusters),
            undone=undone if clusters is None else undone.take(clusters),
        )
