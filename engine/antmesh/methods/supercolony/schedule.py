"""Deciding which trial comes next."""

import math
from typing import NamedTuple

import numpy as np

from antmesh.methods.supercolony.parameters import SupercolonyParameters
from antmesh.methods.supercolony.population import Population
from antmesh.methods.supercolony.scene import KINDS
from antmesh.methods.supercolony.trial import Plan, Trial
from antmesh.runs.problem import Problem

FOUNDING_ENDS, RIVALRY_ENDS = 0.25, 0.75
"""The run's progress when the last colony is founded, and when only one is left."""
WHOLE_REHEATS = 0.4
FIRST_SWEEPS = 60
"""Under a time limit, for the trial that measures the speed of annealing."""
MOST_RAIDED_PARTS = 16
MERGE_COST = 0.3
"""The work of a recombination, in trials that anneal the whole graph."""


class Order(NamedTuple):
    plan: Plan
    colony: int = -1
    partner: int = -1


class Schedule:
    """Colonies are founded first. Then they are improved, while the weaker ones die out."""

    def __init__(self, problem: Problem, params: SupercolonyParameters, population: Population) -> None:
        self._problem, self._params, self._population = problem, params, population
        self._dice = np.random.default_rng(problem.seed)
        self._spent = dict.fromkeys(KINDS, 0.0)
        self._turn = 0
        self._sweeps_done = self._annealing_seconds = 0.0
        self.founds = True
        """False while the run is to keep to its initial partition."""
        self.cycle_seconds = 0.0
        """How long a plain multilevel cycle takes."""

    @property
    def work(self) -> float:
        """The work that has been ordered, in trials on the whole graph."""
        return sum(self._spent.values())

    def cost(self, plan: Plan) -> float:
        return MERGE_COST if plan.kind == "recombining" else plan.parts / self._problem.k

    def first(self) -> Order:
        """A plain multilevel cycle, so that there is soon a result."""
        plan = self._plan("founding", self._problem.k, 0)._replace(flow_depth=0)
        return Order(plan._replace(kind="reheating"), 0) if self._population.living else Order(plan)

    def next(self, progress: float, seconds_left: float) -> Order:
        population, k = self._population, self._problem.k
        wanted = self._params.colonies if self.founds else 0
        if progress < FOUNDING_ENDS and self._spent["founding"] < wanted:
            kind, parts, colonies = "founding", k, []
        else:
            population.cull(self._survivors(progress))
            kind = self._neediest_kind()
            parts, colonies = self._region_size(kind), self._choose_colonies(kind)
        plan = self._plan(kind, parts, self._sweeps(kind, parts, progress, seconds_left))
        self._spent[kind] += self.cost(plan)
        return Order(plan, *colonies)

    def _survivors(self, progress: float) -> int:
        """The number falls geometrically, to one for the last stretch of the run."""
        founded = min(len(self._population.ranks), self._params.colonies)
        return max(1, round(founded ** ((RIVALRY_ENDS - progress) / (RIVALRY_ENDS - FOUNDING_ENDS))))

    def _neediest_kind(self) -> str:
        params = self._params
        shares = {
            "recombining": params.recombination * (len(self._population.living) > 1),
            "reheating": params.reheating,
            "resettling": params.resettling,
            "raiding": 0
            if self._problem.terms
            else params.ants,  # The ants know only the cut and one weight.
        }
        wanted = [kind for kind in shares if shares[kind]] or ["reheating"]
        return min(wanted, key=lambda kind: (self._spent[kind] + 0.1) / (shares[kind] or 1))

    def _region_size(self, kind: str) -> int:
        """With very many parts regions grow too, since finding one costs a pass over the whole graph."""
        k = self._problem.k
        most = min(k, self._params.region * max(1, k // 128))
        if kind == "raiding":
            most = min(most if most > 1 else k, MOST_RAIDED_PARTS)
        elif (
            kind == "recombining" or most < 2 or (kind == "reheating" and self._dice.random() < WHOLE_REHEATS)
        ):
            return k
        return int(self._dice.integers(2, most + 1))

    def _choose_colonies(self, kind: str) -> list[int]:
        """Colonies take turns. The child of two replaces the better."""
        living = self._population.best_first()
        self._turn += 1
        place = self._turn % len(living)
        if kind != "recombining":
            return [living[place]]
        other = (place + int(self._dice.integers(1, len(living)))) % len(living)
        return [living[min(place, other)], living[max(place, other)]]

    def _sweeps(self, kind: str, parts: int, progress: float, seconds_left: float) -> int:
        """Brief trials first, to find a good layout of parts; longer ones later, to perfect its borders.

        More time is split evenly between longer trials and more of them. Few parts need less annealing.
        """
        ripeness = 0 if kind == "founding" else progress * (0.2 if kind == "resettling" else 1)
        problem, sweeps = self._problem, math.ceil(self._params.sweeps * (0.2 + ripeness))
        if problem.time_limit is None or not sweeps:
            return sweeps
        if not self._annealing_seconds:
            return min(sweeps, FIRST_SWEEPS)
        share = sweeps / 4000 * math.log2(min(parts, 64))
        seconds = share * math.sqrt(problem.time_limit * self.cycle_seconds)
        seconds = min(seconds, seconds_left / 2 * problem.k / parts)
        return max(10, int(seconds * self._sweeps_done / self._annealing_seconds))

    def learn(self, trial: Trial) -> None:
        """Note how fast annealing goes on this graph and this machine."""
        if trial.annealing_seconds:
            self._annealing_seconds += trial.annealing_seconds
            self._sweeps_done += trial.plan.sweeps * self.cost(trial.plan)

    def _plan(self, kind: str, parts: int, sweeps: int) -> Plan:
        params, seed = self._params, int(self._dice.integers(2**63))
        return Plan(kind, parts, sweeps, params.heat, params.flow_depth, params.recombination > 0, seed)
