"""The multilevel memetic algorithm as a resumable run: Algorithm 1 of the paper."""

import math
from collections.abc import Generator, Iterator, Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.rng import below
from antmesh.graph.distance import renumbered
from antmesh.methods.diversity import DIVERSITY
from antmesh.methods.levels import LevelledRun
from antmesh.methods.memetic.climbing import Climb, ticks_for
from antmesh.methods.memetic.parameters import MemeticParameters
from antmesh.methods.memetic.population import Individual, Population
from antmesh.methods.memetic.recombination import recombine
from antmesh.methods.memetic.scene import MemeticScene
from antmesh.runs.gauges import Gauge, Rate, Readings

COARSEST_FOR_A_PART = 6

TIME_GROWTH = 0.6
"""Against the clock, a level's share of the time goes by this power of its size."""
PASSES_A_SEARCH = 40
"""A local search is not worth starting with less time than this many passes over its level take."""
_NOBODY: Ints = np.empty(0, np.int32)
_ACCEPTED = Gauge("children accepted", "The share of the offspring that win a place in the population.")


class MemeticRun(LevelledRun[MemeticParameters]):
    method = "memetic"
    parameters = MemeticParameters
    tick_name = "burst"
    gauges = DIVERSITY, _ACCEPTED
    warm_up_params: ClassVar[Mapping[str, object]] = {"population": 2, "recombinations": 1, "coarsest": 400}

    _population: Population | None = None
    _mating: MemeticScene
    """The scene, but for the population, which changes at other times."""

    def _search(self) -> Iterator[int]:
        self._counts.update({"iterations": 0, "perturbations": 0, "offspring": 0, "offspring kept": 0})
        yield from self._coarsen(self._smallest)
        hierarchy = self._hierarchy
        top = len(hierarchy.graphs) - 1
        starts = [self._random_partition(top) for _ in range(self.params.population)]
        if self.problem.initial is not None:
            starts[0] = hierarchy.restrict(top, self.problem.initial)
        for level in range(top, -1, -1):
            self._allot_time(level, TIME_GROWTH)
            population = yield from self._short_hill_climbing(level, starts)
            yield from self._memetic_refinement(level, population)
            self._offer_level(level, population.best.labels)
            starts = [population.members[place].labels for place in population.ranking]

    def _short_hill_climbing(self, level: int, starts: list[Ints]) -> Generator[int, None, Population]:
        """Improve each individual of the level above. When time is short, only the fittest go on."""
        population, params = Population(self.problem.k), self.params
        coarsest = level == len(self._hierarchy.graphs) - 1
        searches = self._affordable_searches(level)
        starts = starts[: max(1, searches // 2)]
        self._phase, self._mating = "climbing", _before_mating()
        for number, start in enumerate(starts):
            labels = start if coarsest else self._hierarchy.project(level + 1, start)
            self._message = f"Individual {number + 1} of {len(starts)} gets a short local search."
            breeding = min(params.recombinations, searches - len(starts)) if len(starts) > 1 else 0
            work_left = (len(starts) - number) * params.search_before + breeding * params.search_after
            found = yield from self._improve(level, labels, params.search_before, work_left)
            if population.members:
                found = found._replace(labels=renumbered(found.labels, population.best.labels, population.k))
            population.add(found)
            self._population = population
            if level == 0 and found is population.best:
                self._offer(found.labels)
        return population

    def _memetic_refinement(self, level: int, population: Population) -> Iterator[int]:
        graph, limits, params, born = self._hierarchy.graphs[level], self._level_limits(level), self.params, 0
        while len(population.members) > 1:
            to_come = min(params.recombinations - born, self._affordable_searches(level))
            if to_come < 1:
                return
            born += 1
            parents = population.select_parents(self._parent_count(), params.tournament, self._random)
            genes = [population.members[parent].labels for parent in parents]
            labels, backbone = recombine(graph, genes, limits, self._random)
            labels = renumbered(labels, population.best.labels, population.k)
            self._mating = replace(
                _before_mating(), parents=np.array(parents, np.int32), backbone=backbone, recombination=born
            )
            self._phase = "recombining"
            self._message = (
                f"Offspring {born} keeps the {backbone.mean():.0%} on which its parents agree; "
                "local search sorts out the rest."
            )
            self._stage = self._hierarchy.stage(level, labels)
            yield 1
            offspring = yield from self._improve(
                level, labels, params.search_after, to_come * params.search_after
            )
            yield self._replace(level, population, offspring)

    def _parent_count(self) -> int:
        usual, spread = self.params.parents, self.params.parent_spread
        fewest = max(2, usual - spread)
        return fewest + below(self._random, usual + spread - fewest + 1) if spread else usual

    def _replace(self, level: int, population: Population, offspring: Individual) -> int:
        apart, count = population.distances_to(offspring), len(offspring.labels)
        replaced = population.offer(offspring, apart, self.params.diversity * count)
        self._mating = replace(
            self._mating, offspring_cut=offspring.cut, offspring_distances=apart / count, replaced=replaced
        )
        self._counts["offspring"] += 1
        self._counts["offspring kept"] += replaced is not None
        self._phase, self._stage = "replacing", self._hierarchy.stage(level, offspring.labels)
        self._message = (
            "The offspring is neither the best nor different enough, so it is turned away."
            if replaced is None
            else "The offspring replaces the individual that scores worst on cut and distance together."
        )
        if level == 0 and offspring is population.best:
            self._offer(offspring.labels)
        return 1

    def _improve(
        self, level: int, labels: Ints, effort: float, work_left: float
    ) -> Generator[int, None, Individual]:
        """Local search for `effort` iterations a vertex, or for that share of the level's work and time."""
        graph, limits = self._hierarchy.graphs[level], self._level_limits(level)
        end = self.seconds + self._level_seconds() * effort / work_left - 4 * self._pass_seconds(level)
        climb, self._stage = Climb(graph, labels, limits), self._hierarchy.stage(level, labels)
        ticks_left = ticks_for(graph.vertex_count, effort) if end == math.inf else math.inf
        while ticks_left:
            ticks = climb.advance(self.params, self._random, min(ticks_left, self._allowance))
            ticks_left = ticks_left - ticks if self.seconds < end else 0
            yield ticks
        for name, count in climb.counts.items():
            self._counts[name] += count
        return climb.finish()

    def _affordable_searches(self, level: int) -> int:
        return int(min(self._level_seconds() / (PASSES_A_SEARCH * self._pass_seconds(level) + 1e-4), 1e6))

    @property
    def _smallest(self) -> int:
        return max(self.params.coarsest, COARSEST_FOR_A_PART * self.problem.k)

    @property
    def expected_ticks(self) -> int:
        params = self.params
        return sum(
            params.population * ticks_for(count, params.search_before)
            + params.recombinations * (2 + ticks_for(count, params.search_after))
            for count in self._expected_sizes(self._smallest)
        )

    def _readings(self) -> Readings:
        population, counts = self._population, self._counts
        found: Readings = {_ACCEPTED.name: Rate(counts.get("offspring kept", 0), counts.get("offspring", 0))}
        if population is not None and (others := len(population.members) - 1):
            apart = population.distances[population.ranking[0]].sum()
            found[DIVERSITY.name] = float(apart / others / len(population.best.labels))
        return found

    def _scene(self) -> MemeticScene | None:
        if (population := self._population) is None:
            return None
        return replace(
            self._mating,
            cuts=np.array([member.cut for member in population.members], np.int64),
            balanced=np.array([member.excess == 0 for member in population.members]),
            distances=population.distances / len(population.best.labels),
            best=population.ranking[0],
        )


def _before_mating() -> MemeticScene:
    none = np.empty(0, np.int64)
    return MemeticScene(none, none > 0, np.empty((0, 0)), 0, _NOBODY, None, None, None, None, 0)
