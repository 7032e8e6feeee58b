"""The supercolony as a run."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

import numpy as np

from antmesh.graph.model import Model
from antmesh.methods.diversity import DIVERSITY, Diversity
from antmesh.methods.supercolony.crew import Crew
from antmesh.methods.supercolony.parameters import SupercolonyParameters
from antmesh.methods.supercolony.partition import Rank, ranked
from antmesh.methods.supercolony.population import Population
from antmesh.methods.supercolony.scene import KINDS, SupercolonyScene
from antmesh.methods.supercolony.schedule import Order, Schedule
from antmesh.methods.supercolony.trial import Trial
from antmesh.multilevel.coarsen import Stage
from antmesh.runs.gauges import Gauge, Rate, Readings
from antmesh.runs.problem import Problem
from antmesh.runs.run import Run

_MESSAGES = {
    "founding": "A new colony partitions the graph from scratch, annealing its borders on every level.",
    "recombining": "Two colonies are overlaid, and their child takes the better stretches of border.",
    "reheating": "A colony melts some of its borders and lets them set again.",
    "resettling": "A few neighbouring parts are wiped and partitioned afresh.",
    "raiding": "MACO's ants raid the borders between a few neighbouring parts.",
}
_GAINING = Gauge("trials that gain", "The share of the trials on a colony that lower its cut.")
_MOST_SHOWN = 2**62
"""A dear migration of heavy vertices can cost more than a scene's integers hold."""
_TRIAL_TICKS = 60
"""About the ticks of a trial on the whole of a small graph."""


class SupercolonyRun(Run[SupercolonyParameters]):
    method = "supercolony"
    parameters = SupercolonyParameters
    gauges = DIVERSITY, _GAINING
    warm_up_params: ClassVar[Mapping[str, object]] = {"effort": 8, "sweeps": 20, "ants": 0.5, "region": 5}

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self._population, self._diversity = Population(), Diversity(problem.k)
        self._schedule = Schedule(problem.core, self.params, self._population)
        self._under_way: dict[Trial, Order] = {}
        self._shown: tuple[Trial, Order] | None = None
        self._tries, self._wins, self._gains = np.zeros((3, len(KINDS)), np.int64)
        self._work, self._ticks_then = 0.0, 0
        self._counts = {"trials": 0, "annealing offers": 0, "ant steps": 0}
        self._offered: Rank | None = None

    @property
    def expected_ticks(self) -> int:
        return round(self.params.effort * (self._ticks_then + _TRIAL_TICKS) / (self._work + 1))

    def _schedule_progress(self) -> float:
        return self._work / self.params.effort

    def _search(self) -> Iterator[int]:
        self._schedule.founds = self._needs_fresh_starts()
        if self._best is not None:
            core, labels = self.problem.core, self.problem.gathered(self._best.labels)
            self._population.found(ranked(core.graph, labels, core.limits, core.contiguous, core.terms))
        yield from self._carry_out(self._schedule.first())
        self._schedule.cycle_seconds, self._work = self.seconds, 0.0
        if self.problem.threads > 1:
            yield from self._share_out()
        while self._has_work():
            yield from self._carry_out(self._next_order())

    def _carry_out(self, order: Order) -> Iterator[int]:
        trial = self._begin(order)
        for _ in trial.steps():
            if not self._population.ranks:
                self._stage = trial.stage().over(self.problem.clusters)
            yield 1
        self._conclude(trial)
        yield 0

    def _share_out(self) -> Iterator[int]:
        crew = Crew(self.problem.threads, ordered=self.problem.time_limit is None)
        try:
            while self._has_work() or self._under_way:
                while self._has_work() and crew.has_room:
                    crew.give(self._begin(self._next_order()))
                trial = crew.take()
                if trial is not None:
                    self._conclude(trial)
                yield int(trial is not None)
        finally:
            crew.dismiss()

    def _has_work(self) -> bool:
        return self.problem.time_limit is not None or self._schedule.work < self.params.effort

    def _next_order(self) -> Order:
        timed = self.problem.time_limit is not None
        progress = self.progress if timed else self._schedule.work / self.params.effort
        return self._schedule.next(progress, self._seconds_left())

    def _begin(self, order: Order) -> Trial:
        living = self._population.living
        trial = Trial(self.problem.core, order.plan, living.get(order.colony), living.get(order.partner))
        self._under_way[trial], self._shown = order, (trial, order)
        self._phase, self._message = order.plan.kind, _MESSAGES[order.plan.kind]
        return trial

    def _conclude(self, trial: Trial) -> None:
        order, population = self._under_way.pop(trial), self._population
        self._work += self._schedule.cost(order.plan)
        self._schedule.learn(trial)
        self._ticks_then = self.ticks
        gain = population.found(trial.after) if order.colony < 0 else population.adopt(order.colony, trial)
        kind = KINDS.index(order.plan.kind)
        self._tries[kind] += 1
        self._wins[kind] += gain > 0
        self._gains[kind] = min(int(self._gains[kind]) + gain, _MOST_SHOWN)
        self._counts["trials"] += 1
        self._counts["annealing offers"] += trial.offers
        self._counts["ant steps"] += trial.ant_steps
        leader = population.living[population.best_first()[0]]
        if self._offered is None or leader.rank < self._offered:
            self._offered = leader.rank
            self._stage = Stage(self.problem.graph, self._offer(self.problem.spread(leader.labels)).labels)

    def _readings(self) -> Readings:
        colonies = [self._population.living[number].labels for number in self._population.best_first()]
        gaining = Rate(int(self._wins[1:].sum()), int(self._tries[1:].sum()))  # The first kind is founding.
        return self._diversity.reading(colonies) | {_GAINING.name: gaining}

    def _scene(self) -> SupercolonyScene | None:
        if self._shown is None:
            return None
        (trial, order), population = self._shown, self._population
        labels, level = trial.picture()
        return SupercolonyScene(
            colony_cuts=np.array([min(round(rank.cut), _MOST_SHOWN) for rank in population.ranks], np.int64),
            colony_alive=tuple(number in population.living for number in range(len(population.ranks))),
            kind=order.plan.kind,
            colony=order.colony,
            partner=order.partner,
            trial_labels=self.problem.spread(labels),
            activity=trial.activity,
            level=level,
            tries=self._tries.copy(),
            wins=self._wins.copy(),
            gains=self._gains.copy(),
        )
