"""CHC: elitist selection, incest prevention and restarts, over the subdomain operators."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from antmesh.arrays import Bools, Ints
from antmesh.compiled.rng import permutation, uniform
from antmesh.graph.distance import renumbered
from antmesh.graph.model import Model
from antmesh.methods.diversity import DIVERSITY, Diversity
from antmesh.methods.generational.biases import border_of
from antmesh.methods.generational.operators import Operators, Value, Work
from antmesh.methods.generational.parameters import GenerationalParameters
from antmesh.methods.generational.scene import GenerationalScene
from antmesh.methods.generational.subdomains import members
from antmesh.multilevel.coarsen import Stage
from antmesh.runs.gauges import Gauge, Rate, Readings
from antmesh.runs.outcome import Outcome
from antmesh.runs.problem import Problem
from antmesh.runs.run import Run

THRESHOLD_DECREMENT = 10
RESTARTS = 3

_ACCEPTED = Gauge("children accepted", "The share of crossover's children that survive their generation.")
_KEPT = Gauge("mutations kept", "The share of the mutations that are no worse than what they cut again.")
_MESSAGES = {
    "founding": "The multilevel partitioner makes the first individuals, each under small random biases.",
    "crossover": "The child inherits whole subdomains from both parents, and the rest is cut anew.",
    "mutation": "A cycle of subdomains is cut again near its old borders, and kept unless that is worse.",
    "restart": "The population has converged, so it is bred afresh from its best individual.",
}


class Individual(NamedTuple):
    outcome: Outcome
    border: Bools


def distance(first: Individual, second: Individual) -> int:
    """The vertices, less the border vertices that the two have in common."""
    return len(first.border) - int(np.count_nonzero(first.border & second.border))


class GenerationalRun(Run[GenerationalParameters]):
    method = "generational"
    parameters = GenerationalParameters
    tick_name = "subgraph cut"
    gauges = DIVERSITY, _ACCEPTED, _KEPT
    warm_up_params: ClassVar[Mapping[str, object]] = {"population": 2, "generations": 2}

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self._operators = Operators(problem, self.params, self._random)
        self._population: list[Individual] = []
        self._parents: tuple[Outcome, ...] = ()
        self._threshold = 0.0
        self._generation = self._restarts = self._founded_at = self._children = self._survivors = 0
        self._diversity = Diversity(problem.k)

    def _search(self) -> Iterator[int]:
        yield from self._populate([] if self._best is None else [self._individual(self._best.labels)])
        self._founded_at = self.ticks
        while self._generation < self.params.generations or self.problem.time_limit is not None:
            self._generation += 1
            self._counts["generations"] = self._generation
            if not (yield from self._breed()):
                self._threshold -= THRESHOLD_DECREMENT
            best = self._population[0]
            if self._threshold < distance(best, best):
                self._restarts += 1
                self._counts["restarts"] = self._restarts
                yield from self._populate([best] if self._restarts % (RESTARTS + 1) else [])
            yield 0

    def _populate(self, survivors: list[Individual]) -> Iterator[int]:
        """Fill the population with variations on a survivor of a restart, or with new individuals."""
        self._population, self._parents, operators = survivors, (), self._operators
        restarting = bool(survivors and self._restarts)
        while len(self._population) < self.params.population:
            work = operators.randomise(survivors[0].outcome.labels) if restarting else operators.found()
            labels = yield from self._watched(work)
            if self._population and self.problem.limits.min() == self.problem.limits.max():
                labels[:] = renumbered(labels, self._population[0].outcome.labels, self.problem.k)
            self._population.append(self._individual(labels))
            self._show()
            yield 1
        self._population.sort(key=lambda individual: individual.outcome.rank)
        pairs = [
            distance(self._population[first], self._population[second]) for first, second in self._pairs()
        ]
        self._threshold = float(np.mean(pairs))

    def _breed(self) -> Work[bool]:
        """One generation. Returns whether it let in a child, or a mutation improved a parent."""
        population, children, improved = self._population, [], False
        for pair in self._pairs():
            if distance(population[pair[0]], population[pair[1]]) < self._threshold:
                continue
            self._parents = tuple(population[index].outcome for index in pair)
            if uniform(self._random) < self.params.crossover:
                crossing = self._operators.crossover(self._parents[0].labels, self._parents[1].labels)
                if (labels := (yield from self._watched(crossing))) is not None:
                    children.append((yield from self._climbed(labels)))
                continue
            for index in pair:
                parent = population[index]
                self._operators.genes = tuple(np.full(len(parent.border), index == each) for each in pair)
                mutant = yield from self._climbed(parent.outcome.labels.copy())
                improved |= mutant.outcome.rank < parent.outcome.rank
                population[index] = mutant if mutant.outcome.rank <= parent.outcome.rank else parent
        worst = max(individual.outcome.rank for individual in population)
        ranked = sorted(population + children, key=lambda individual: individual.outcome.rank)
        self._population = ranked[: len(population)]
        self._children += len(children)
        self._survivors += sum(child is each for child in children for each in self._population)
        return improved or any(child.outcome.rank < worst for child in children)

    def _pairs(self) -> list[list[int]]:
        size = len(self._population)
        return permutation(self._random, size)[: size // 2 * 2].reshape(-1, 2).tolist()

    def _climbed(self, labels: Ints) -> Work[Individual]:
        yield from self._watched(self._operators.hill_climb(labels))
        return self._individual(labels)

    def _individual(self, labels: Ints) -> Individual:
        outcome = self._offer(labels)
        return Individual(outcome, border_of(self.problem.graph, outcome.labels))

    def _watched(self, work: Work[Value]) -> Work[Value]:
        """The same work, with the run's picture brought up to date at each of its pauses."""
        while True:
            try:
                ticks = next(work)
            except StopIteration as end:
                return end.value
            self._show()
            if self._seconds_left() <= 0 and self._operators.name == "mutation":
                self._offer(self._operators.labels)  # An unfinished hill-climb may hold the best yet.
            yield ticks

    def _show(self) -> None:
        operators = self._operators
        self._stage = Stage(self.problem.graph, operators.labels)
        self._phase, self._message = operators.name, _MESSAGES[operators.name]
        self._counts["subgraph cuts"], self._counts["improving mutations"] = (
            operators.cuts,
            operators.improvements,
        )

    @property
    def expected_ticks(self) -> int:
        params = self.params
        if self._generation > 3:
            each = (self.ticks - self._founded_at) / (self._generation - 0.5)
        else:
            each = 0.7 * params.population * max(1, 0.55 * self.problem.k)
        return int(params.population + each * params.generations)

    def _schedule_progress(self) -> float:
        return max(0, self._generation - 1) / self.params.generations

    def _readings(self) -> Readings:
        ranked = sorted((each.outcome for each in self._population), key=lambda outcome: outcome.rank)
        return self._diversity.reading([outcome.labels for outcome in ranked]) | {
            _ACCEPTED.name: Rate(self._survivors, self._children),
            _KEPT.name: Rate(self._operators.kept, self._operators.mutations),
        }

    def _scene(self) -> GenerationalScene:
        operators = self._operators
        labels, cuts = operators.labels, [individual.outcome.cut for individual in self._population]
        return GenerationalScene(
            operator=operators.name,
            parents=tuple(parent.labels for parent in self._parents),
            parent_cuts=tuple(parent.cut for parent in self._parents),
            genes=operators.genes if self._parents else (),
            region=members(labels, operators.cycle, self.problem.k) | (labels < 0),
            cycle=np.array(operators.cycle, np.int32),
            accepted=operators.accepted,
            population_cuts=np.sort(np.array(cuts, np.int32)),
            generation=self._generation,
            restarts=self._restarts,
        )
