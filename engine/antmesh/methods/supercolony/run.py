"""The supercolony as a run."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import ClassVar

import numpy as np

from antmesh.compiled.rng import offshoot
from antmesh.compiled.threads import side_by_side
from antmesh.graph.model import Model
from antmesh.methods.diversity import DIVERSITY, Diversity
from antmesh.methods.supercolony.parameters import SupercolonyParameters
from antmesh.methods.supercolony.partition import Rank, ranked
from antmesh.methods.supercolony.scene import KINDS, SupercolonyScene
from antmesh.methods.supercolony.schedule import COSTS, Schedule
from antmesh.methods.supercolony.trial import Plan, Trial
from antmesh.multilevel.coarsen import Stage
from antmesh.multilevel.polishing import compile_refinement
from antmesh.runs.gauges import Gauge, Rate, Readings
from antmesh.runs.problem import Problem
from antmesh.runs.run import Run

_MESSAGES = {
    "founding": "A new colony partitions the graph from scratch, annealing its borders on every level.",
    "recombining": "Two colonies are overlaid, and their child takes the better stretches of border.",
    "reheating": "A colony melts its borders and lets them set again.",
}
_GAINING = Gauge("trials that gain", "The share of the trials on a colony that lower its cut.")
_MOST_SHOWN = 2**62
"""A dear migration of heavy vertices can cost more than a scene's integers hold."""
_WIDEST = 8
_TRIAL_TICKS = 60
"""About the ticks of a trial on a small graph."""


class SupercolonyRun(Run[SupercolonyParameters]):
    method = "supercolony"
    parameters = SupercolonyParameters
    gauges = DIVERSITY, _GAINING
    warm_up_params: ClassVar[Mapping[str, object]] = {"effort": 8, "sweeps": 20}

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self._schedule, self._diversity = (
            Schedule(problem.core, self.params, self._random),
            Diversity(problem.k),
        )
        self._shown: Trial | None = None
        self._tries, self._wins, self._gains = np.zeros((3, len(KINDS)), np.int64)
        self._work, self._ticks_then = 0.0, 0
        self._counts = {"trials": 0, "annealing offers": 0, "ant steps": 0}  # Old programs read the last.
        self._offered: Rank | None = None

    @classmethod
    def _warm_up_pieces(cls, model: Model, problem: Problem) -> list[Callable[[], object]]:
        return [
            *super()._warm_up_pieces(model, problem),
            partial(compile_refinement, model.graph, problem.limits),
        ]

    @property
    def expected_ticks(self) -> int:
        return round(self.params.effort * (self._ticks_then + _TRIAL_TICKS) / (self._work + 1))

    def _schedule_progress(self) -> float:
        return self._work / self.params.effort

    def _search(self) -> Iterator[int]:
        """It begins with the cycle that `multilevel` runs, so that it can only end better."""
        problem, schedule = self.problem, self._schedule
        schedule.founds = self._needs_fresh_starts()
        if self._best is not None:
            schedule.adopt(-1, ranked(problem.core, problem.gathered(self._best.labels)))
        first = Plan("reheating", 0) if schedule.living else Plan("founding")
        yield from self._carry_out(
            [Trial(problem.core, first, schedule.living, self._random, problem.threads)]
        )
        schedule.cycle_seconds, self._work = self.seconds, 0.0
        timed = problem.time_limit is not None
        while timed or schedule.work < self.params.effort:
            progress = self.progress if timed else schedule.work / self.params.effort
            plans = schedule.batch(self._width(), progress, self._seconds_left())
            yield from self._carry_out(
                [Trial(problem.core, plan, schedule.living, offshoot(self._random)) for plan in plans]
            )

    def _width(self) -> int:
        """How many trials begin together. Without a time limit the labels must not depend on the threads."""
        if self.problem.time_limit is not None:
            return self.problem.threads
        return min(self.params.effort, 2 * max(1, min(self.params.effort // 12, _WIDEST // 2)))

    def _carry_out(self, trials: list[Trial]) -> Iterator[int]:
        self._phase, self._message = trials[0].plan.kind, _MESSAGES[trials[0].plan.kind]
        yield from side_by_side([self._follow(trial) for trial in trials], self.problem.threads)
        for trial in trials:
            self._conclude(trial)
        yield 0

    def _follow(self, trial: Trial) -> Iterator[int]:
        for _ in trial.steps():
            self._shown = trial
            yield 1

    def _conclude(self, trial: Trial) -> None:
        schedule, kind = self._schedule, KINDS.index(trial.plan.kind)
        self._work, self._ticks_then = self._work + COSTS[trial.plan.kind], self.ticks
        gain = schedule.adopt(trial.plan.colony, trial.outcome)
        self._tries[kind] += 1
        self._wins[kind] += gain > 0
        self._gains[kind] = min(int(self._gains[kind]) + gain, _MOST_SHOWN)
        self._counts["trials"] += 1
        self._counts["annealing offers"] += trial.offers
        if self._offered is None or trial.outcome.rank < self._offered:
            self._offered = trial.outcome.rank
            self._stage = Stage(
                self.problem.graph, self._offer(self.problem.spread(trial.outcome.labels)).labels
            )

    def _present(self) -> Stage:
        return (
            self._stage if self.done or self._schedule.ranks or self._shown is None else self._trial_stage()
        )

    def _trial_stage(self) -> Stage:
        assert self._shown is not None and self._shown.cycle is not None
        return self._shown.cycle.stage().over(self.problem.clusters)

    def _readings(self) -> Readings:
        colonies = [self._schedule.living[number].labels for number in self._schedule.best_first()]
        gaining = Rate(int(self._wins[1:].sum()), int(self._tries[1:].sum()))  # The first kind is founding.
        return self._diversity.reading(colonies) | {_GAINING.name: gaining}

    def _scene(self) -> SupercolonyScene | None:
        trial, schedule = self._shown, self._schedule
        if trial is None or trial.cycle is None:
            return None
        stage = self._trial_stage()
        return SupercolonyScene(
            colony_cuts=np.array([min(round(rank.cut), _MOST_SHOWN) for rank in schedule.ranks], np.int64),
            colony_alive=tuple(number in schedule.living for number in range(len(schedule.ranks))),
            kind=trial.plan.kind,
            colony=trial.plan.colony,
            partner=trial.plan.partner,
            trial_labels=stage.labels.copy() if stage.clusters is None else stage.labels.take(stage.clusters),
            activity=trial.cycle.phase,
            level=stage.level,
            tries=self._tries.copy(),
            wins=self._wins.copy(),
            gains=self._gains.copy(),
        )
