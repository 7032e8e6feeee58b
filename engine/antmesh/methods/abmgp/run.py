"""ABMGP as a resumable run: Figure 3.1 of the thesis, on one level or on many."""

import math
from collections.abc import Generator, Iterator, Mapping
from typing import ClassVar

import numpy as np

from antmesh.arrays import Ints
from antmesh.graph.metrics import cut_weight
from antmesh.graph.model import Model
from antmesh.methods.abmgp.battle import COUNTS, Battle, Bounds
from antmesh.methods.abmgp.campaign import next_battle
from antmesh.methods.abmgp.habitat import Habitat, border_habitat, whole_habitat
from antmesh.methods.abmgp.observe import (
    AFTER_KL,
    AT_THE_FRONT,
    BEFORE_KL,
    FIGHTS_WON,
    scene_of,
    share_at_the_front,
)
from antmesh.methods.abmgp.parameters import AbmgpParameters, Schedule
from antmesh.methods.abmgp.scene import AbmgpScene
from antmesh.methods.levels import LevelledRun
from antmesh.multilevel.coarsen import Stage
from antmesh.multilevel.filling import fill_parts
from antmesh.multilevel.priced.pins import fitted_to_pins
from antmesh.refine.kernighan_lin import pairwise_kernighan_lin
from antmesh.runs.endless import RoamingRun
from antmesh.runs.gauges import Gauge, Rate, Readings
from antmesh.runs.problem import Problem

COARSEST, COARSEST_FOR_A_PART = 150, 12
"""Coarsening stops at whichever is more vertices."""

_BORDER_GROWTH = 0.55
"""A border grows with about this power of a level's size: 1/2 in 2D meshes, 2/3 in 3D."""
_SHORTEST_ROUND = 5


class AbmgpRun(RoamingRun[AbmgpParameters], LevelledRun[AbmgpParameters]):
    method = "abmgp"
    parameters = AbmgpParameters
    tick_name = "iteration"
    gauges: tuple[Gauge, ...] = FIGHTS_WON, BEFORE_KL, AFTER_KL
    warm_up_params: ClassVar[Mapping[str, object]] = {"multilevel": True, "rounds": 1, "iterations": 40}

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self._counts.update(dict.fromkeys(COUNTS, 0), rounds=0)
        self._battle: Battle | None = None
        self._round = 0
        self._round_cuts: Readings = {}
        if problem.endless:  # Kernighan-Lin plays no part while the colonies roam.
            self.gauges = FIGHTS_WON, AT_THE_FRONT

    def _search(self) -> Iterator[int]:
        yield from self._coarsen(self._smallest)
        hierarchy, initial = self._hierarchy, self.problem.initial
        top = len(hierarchy.graphs) - 1
        labels = self._random_partition(top) if initial is None else hierarchy.restrict(top, initial)
        for level in range(top, -1, -1):
            self._allot_time(level, _BORDER_GROWTH, 3 if level == top else 1)
            labels = yield from self._settle(level, labels, self.params.schedule(level, top))
            if level == top:
                labels = fitted_to_pins(hierarchy, labels, self._level_limits(level))
            self._offer_level(level, labels)
            if level:
                labels = hierarchy.project(level, labels)

    def _settle(self, level: int, best: Ints, schedule: Schedule) -> Generator[int, None, Ints]:
        """The rounds of one level. Returns the best partition that any of them found."""
        graph, bounds, k = self._hierarchy.graphs[level], self._bounds(level), self.problem.k
        bounds.rebalance(graph, best, pins := self._hierarchy.pins[level])
        if not schedule.everywhere and pins is None:
            best = bounds.without_strays(graph, best)
        best_rank = bounds.rank(graph, best)
        round_seconds = 8 * self._pass_seconds(level)
        self._battle, self._round, self._stage = None, 0, self._hierarchy.stage(level, best.copy())
        while self._has_a_round_left(schedule, round_seconds):
            began, battle = self.seconds, self._next_battle(level, best, bounds, schedule)
            yield from self._fight(battle, schedule.iterations)
            found, habitat = battle.round.best, battle.habitat
            unpolished = int(cut_weight(habitat.graph, found))
            yield from self._optimize(habitat, found, bounds, 3 * k if schedule.everywhere else k)
            battle.adopt(found, self.params.rules())
            rank, self._round_cuts = bounds.rank(habitat.graph, found), {BEFORE_KL.name: unpolished}
            if self.params.local_optimization:
                self._round_cuts[AFTER_KL.name] = rank[1]
            if rank <= best_rank:
                improved, best, best_rank = rank < best_rank, found.take(habitat.places), rank
                if improved and level == 0:
                    self._offer(self.problem.spread(best))
            round_seconds = self.seconds - began
        habitat = self._habitat(level, best, schedule)
        self._stage.labels[:] = best
        yield from self._optimize(habitat, habitat.labels, bounds, k)
        return habitat.labels.take(habitat.places)

    def _has_a_round_left(self, schedule: Schedule, round_seconds: float) -> bool:
        if self.problem.time_limit is None:
            return self._round < schedule.rounds
        return self._level_seconds() > 0.5 * round_seconds or (self._round == 0 and schedule.everywhere)

    def _next_battle(self, level: int, best: Ints, bounds: Bounds, schedule: Schedule) -> Battle:
        """On the whole graph the colonies fight on from round to round; a band follows the best border."""
        afresh = self._round > 0 and self._round % schedule.rounds_a_start == 0 and schedule.everywhere
        if self._battle is None or afresh or not schedule.everywhere:
            labels = self._random_partition(level) if afresh and self.problem.initial is None else best
            habitat = self._habitat(level, labels, schedule)
            self._battle = Battle(habitat, bounds, self.problem.targets, self.params.rules())
            self._stage.labels[:] = habitat.labels.take(habitat.places)
        self._round += 1
        self._counts["rounds"] += 1
        return self._battle

    def _fight(self, battle: Battle, iterations: int) -> Iterator[int]:
        battle.begin_round(iterations)
        began, seconds = self.seconds, 0.6 * self._level_seconds()
        if self._counts["rounds"] == 1:  # Nothing later makes up for territories that never formed.
            seconds = max(seconds, 0.3 * self._seconds_left())
        while battle.iteration < battle.round.iterations:
            yield self._advance(battle, f"Round {self._round}")
            if seconds < math.inf and battle.iteration < battle.round.iterations:
                # Against the clock, a round that would overrun runs through its phases faster.
                affordable = int(battle.iteration * seconds / (self.seconds - began))
                battle.shorten_round(min(iterations, max(affordable, _SHORTEST_ROUND)))

    def _advance(self, battle: Battle, heading: str) -> int:
        rules, final_rebalancing = self.params.rules(), self.params.final_rebalancing and not self._roaming
        ticks = battle.advance(rules, self._random, self._allowance, final_rebalancing)
        for name, count in battle.take_counts().items():
            self._counts[name] += count
        self._show(battle.habitat, battle.colonies.owners)
        self._phase, self._message = "fighting", f"{heading}: {battle.news(rules)}"
        return ticks

    def _inhabit(self, labels: Ints) -> None:
        fill_parts(self.problem.graph, labels, self.problem.limits)
        self._stage = Stage(self.problem.core.graph, self.problem.gathered(labels), self.problem.clusters)
        if not self._roaming:
            self._battle = None
        self._muster()

    def _follow_weights(self) -> None:
        self._stage = self._stage._replace(graph=self.problem.core.graph)
        self._muster()

    def _muster(self) -> Battle:
        params = self.params
        self._battle = next_battle(
            self.problem.core, self._stage.labels, params.band, params.rules(), self._battle
        )
        return self._battle

    def _roam(self) -> int:
        battle = self._battle
        if battle is None or battle.over:
            battle = self._muster()
        return self._advance(battle, "Following the load")

    def _optimize(self, habitat: Habitat, labels: Ints, bounds: Bounds, kl_ratio: int) -> Iterator[int]:
        if not self.params.local_optimization:
            return
        self._phase = "optimizing"
        self._message = "Kernighan-Lin swaps vertices between territories to polish the best partition."
        hasty = self._stage.level < self._stage.levels - 1
        for _ in pairwise_kernighan_lin(
            habitat.graph, labels, bounds.floors, bounds.limits, self._random, kl_ratio, hasty, habitat.pins
        ):
            self._show(habitat, labels)
            yield 0
            if self.seconds > self._last_moment:
                return

    def _show(self, habitat: Habitat, owners: Ints) -> None:
        self._stage.labels[habitat.vertices] = owners[: len(habitat.vertices)]

    def _habitat(self, level: int, labels: Ints, schedule: Schedule) -> Habitat:
        graph, pins = self._hierarchy.graphs[level], self._hierarchy.pins[level]
        if schedule.everywhere:
            return whole_habitat(graph, labels, pins)
        return border_habitat(graph, labels, self.problem.k, self.params.band, pins)

    def _offer_level(self, level: int, labels: Ints) -> None:
        """What is offered keeps the thesis's balance, which is stricter than the one that is checked."""
        problem, clusters = self.problem, self._hierarchy.clusters(level)
        if level and clusters is not None:
            labels = problem.gathered(labels.take(clusters))
            self._bounds(0).rebalance(problem.core.graph, labels, problem.core.fixed)
        self._offer(problem.spread(labels))

    def _bounds(self, level: int) -> Bounds:
        problem, limits = self.problem, self._level_limits(level)
        floors, weights = np.zeros_like(limits), problem.core.graph.vertex_weights
        if level == 0 and problem.imbalance == 0 and weights.max() == 1 and np.ptp(limits) == 0:
            floors += weights.sum() // problem.k
        return Bounds(floors, limits)

    @property
    def _smallest(self) -> int:
        if not self.params.multilevel:
            return self.problem.graph.vertex_count
        return max(COARSEST, COARSEST_FOR_A_PART * self.problem.k)

    @property
    def expected_ticks(self) -> int:
        top = len(self._expected_sizes(self._smallest)) - 1
        schedules = (self.params.schedule(level, top) for level in range(top + 1))
        return sum(schedule.rounds * schedule.iterations for schedule in schedules)

    def _readings(self) -> Readings:
        found: Readings = {FIGHTS_WON.name: Rate(self._counts["wins"], self._counts["attacks"])}
        if not self.problem.endless:
            return found | self._round_cuts
        if self._battle is not None:
            found[AT_THE_FRONT.name] = share_at_the_front(self._battle.colonies)
        return found

    def _scene(self) -> AbmgpScene | None:
        if self._battle is None or len(self._battle.habitat.places) != len(self._stage.labels):
            return None
        return scene_of(self._battle, self.params.rules(), self._round, self._counts["jolts"])
