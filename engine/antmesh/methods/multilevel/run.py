"""The multilevel method as a run."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.model import Model
from antmesh.methods.multilevel.scene import MultilevelScene
from antmesh.multilevel.coarsen import Stage
from antmesh.multilevel.contest import Contest
from antmesh.multilevel.cycle import Effort
from antmesh.multilevel.polishing import compile_refinement
from antmesh.multilevel.rounds import ROUND_TICKS
from antmesh.refine.annealing import cooling_for
from antmesh.refine.search import TRIED
from antmesh.runs.parameters import Parameter, Parameters
from antmesh.runs.problem import Problem
from antmesh.runs.run import Run

_USUAL = Effort()
_MOST_TRIES = 4
_MESSAGES = {
    "coarsening": "Neighbouring vertices merge in small clusters, so that each level is far smaller.",
    "bisecting": "The coarsest graph is cut in two, and each half again, until there are enough parts.",
    "annealing": "Vertices with many edges first cross borders at random, ever more rarely at a loss.",
    "refining": "FM moves border vertices, best gain first, and takes back the moves that led nowhere.",
}


class MultilevelParameters(Parameters):
    rounds = Parameter(_USUAL.rounds, 0, 20, "Rounds of FM searches on each level.", primary=True)
    patience = Parameter(
        _USUAL.patience,
        1,
        200,
        "Losing moves that a search makes without a gain before it gives up.",
        primary=True,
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
    rivalry = Parameter(
        Contest.rivalry,
        0,
        4,
        "Work spent on rival partitions of a coarse level, as a share of the rest.",
        live=False,
    )
    cycles = Parameter(1, 1, 20, "Trips up and down the levels; each later one refines the best so far.")


class _RecordedCycle(Contest):
    """A cycle that remembers how each level began and ended."""

    arrival: Ints

    @cached_property
    def cuts(self) -> dict[int, list[int]]:
        return {}

    def refine(self, limits: Longs) -> Iterator[int]:
        self.cuts[self.level] = cuts = [self.cut]
        self.arrival = self.labels.copy()
        yield 1
        yield from super().refine(limits)
        cuts.append(self.cut)


class MultilevelRun(Run[MultilevelParameters]):
    method = "multilevel"
    parameters = MultilevelParameters

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self._cycle: _RecordedCycle | None = None

    @classmethod
    def _warm_up_pieces(cls, model: Model, problem: Problem) -> list[Callable[[], object]]:
        return [
            *super()._warm_up_pieces(model, problem),
            partial(compile_refinement, model.graph, problem.limits),
        ]

    @property
    def expected_ticks(self) -> int:
        params, k = self.params, self.problem.k
        levels = max(0, math.ceil(math.log(self.problem.graph.vertex_count / (params.coarsest * k), 4)))
        return k - 1 + params.cycles * (levels + (levels + 1) * (1 + ROUND_TICKS * params.rounds))

    def _schedule_progress(self) -> float:
        return min(0.99, self.ticks / self.expected_ticks)

    def _search(self) -> Iterator[int]:
        """Under a time limit, fresh starts take turns with cycles that refine the best partition."""
        problem, trips = self.problem.core, 0
        cooling = cooling_for(problem.graph)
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
                threads=problem.threads,
            )
            cycle.rivalry, cycle.cooling = self.params.rivalry, cooling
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
            self._phase, self._message = cycle.phase, _MESSAGES[cycle.phase]
            yield ticks
            cycle.allowance = self._allowance
            if values is not self._values:
                cycle.effort, values = self._effort(), self._values

    def _present(self) -> Stage:
        cycle = self._cycle
        return self._stage if self.done or cycle is None else cycle.stage().over(self.problem.clusters)

    def _effort(self) -> Effort:
        return Effort(*(self._values[name] for name in Effort._fields))

    def _scene(self) -> MultilevelScene | None:
        cycle = self._cycle
        if cycle is None:
            return None
        graphs, clusters = cycle.hierarchy.graphs, cycle.stage().over(self.problem.clusters).clusters
        before, after = np.full((2, len(graphs)), -1)
        for level, (arrived, *left) in cycle.cuts.items():
            before[level], after[level] = arrived, left[0] if left else cycle.cut
        moved = undone = np.zeros(len(cycle.labels), np.bool_)
        if cycle.search is not None:
            moved = cycle.labels != cycle.arrival
            undone = (cycle.search.marks & TRIED > 0) & ~moved
        return MultilevelScene(
            level=cycle.level,
            vertex_counts=np.array([graph.vertex_count for graph in graphs]),
            cuts_before=before,
            cuts_after=after,
            moved=moved if clusters is None else moved.take(clusters),
            undone=undone if clusters is None else undone.take(clusters),
        )
