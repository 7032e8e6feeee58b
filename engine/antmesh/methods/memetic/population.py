"""The population: tournaments, distances, and replacement by quality and distance."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.rng import Random, permutation
from antmesh.graph.csr import Graph
from antmesh.graph.distance import distance
from antmesh.graph.metrics import cut_weight, overweight, part_weights


class Individual(NamedTuple):
    labels: Ints
    excess: int
    cut: int

    @property
    def fitness(self) -> tuple[int, int]:
        """Lower is better: the paper's f2, as the weight beyond the limits, and then its f1."""
        return self.excess, self.cut


def individual(graph: Graph, labels: Ints, limits: Longs) -> Individual:
    excess = overweight(part_weights(graph, labels, len(limits)), limits)
    return Individual(labels, int(excess), int(cut_weight(graph, labels)))


class Population:
    """Individuals on one level, and the set-theoretic distance between each two."""

    def __init__(self, k: int) -> None:
        self.k = k
        self.members: list[Individual] = []
        self.distances: Floats = np.zeros((0, 0))

    @property
    def ranking(self) -> list[int]:
        """The members' places, the fittest first."""
        return sorted(range(len(self.members)), key=lambda place: self.members[place].fitness)

    @property
    def best(self) -> Individual:
        return self.members[self.ranking[0]]

    def distances_to(self, newcomer: Individual) -> Floats:
        return np.array([distance(newcomer.labels, member.labels, self.k) for member in self.members], float)

    def add(self, newcomer: Individual) -> None:
        apart = np.append(self.distances_to(newcomer), 0)
        self.members.append(newcomer)
        self.distances = np.pad(self.distances, (0, 1))
        self.distances[-1] = self.distances[:, -1] = apart

    def select_parents(self, count: int, tournament: int, random: Random) -> list[int]:
        """Each is the fittest of a random pool of those not yet chosen."""
        left, parents = self.ranking, list[int]()
        while left and len(parents) < count:
            parents.append(left.pop(permutation(random, len(left))[:tournament].min()))
        return parents

    def offer(self, offspring: Individual, apart: Floats, beta: float) -> int | None:
        """Let it in if it is the fittest, or further from all than the two closest are from each other.

        It replaces the member with the worst goodness score, f1 + β / D, whose place is returned.
        """
        nearest = (self.distances + np.diag(np.full(len(self.members), np.inf))).min(axis=1)
        fittest = offspring.fitness < self.best.fitness
        if not fittest and apart.min() <= nearest.min():
            return None
        scores = [
            (member.excess, member.cut + beta / max(gap, 1e-9))
            for member, gap in zip(self.members, nearest, strict=True)
        ]
        worst = max(self.ranking[0 if fittest else 1 :], key=scores.__getitem__)
        self.members[worst] = offspring
        self.distances[worst] = self.distances[:, worst] = apart
        self.distances[worst, worst] = 0
        return worst
