"""The colonies on one habitat, round after round."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight, overweight, part_weights
from antmesh.graph.pieces import count_pieces
from antmesh.methods.abmgp.colonies import (
    ACTIVATIONS,
    ATTACKS,
    BEST_CUT,
    BEST_EXCESS,
    CAPTURES,
    JOLTED,
    JOLTS,
    LAST_JOLT,
    PLATEAU_LENGTH,
    WINS,
    Rules,
    adopt,
    found_colonies,
)
from antmesh.methods.abmgp.habitat import Habitat
from antmesh.methods.abmgp.iterations import Round, clock_at, iterate, record_if_good
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.priced.pins import rebalance_round

_SLICE_WORK = 400_000
COUNTS = {"activations": ACTIVATIONS, "attacks": ATTACKS, "wins": WINS, "captures": CAPTURES, "jolts": JOLTS}
_JOLT_NEWS = 5
_WHOLENESS = 1.03
"""Parts in one piece are worth this factor in the cut, most of which the next rounds win back."""


class Bounds:
    """What each territory may weigh. The floors are 0 unless sizes must differ by at most 1."""

    def __init__(self, floors: Longs, limits: Longs) -> None:
        self.floors, self.limits = floors, limits

    def rank(self, graph: Graph, labels: Ints) -> tuple[int, int]:
        """Lower is better: the weight out of bounds, then the cut."""
        sizes = part_weights(graph, labels, len(self.limits))
        excess = overweight(sizes, self.limits) + overweight(self.floors, sizes)
        return int(excess), int(cut_weight(graph, labels))

    def rebalance(self, graph: Graph, labels: Ints, pins: Ints | None = None) -> None:
        limits = self.limits
        if self.floors.any():
            # Limits that add up to the total leave no part short. The largest keep the odd vertices.
            sizes, limits = part_weights(graph, labels, len(limits)), self.floors.copy()
            limits[np.argsort(-sizes, kind="stable")[: sizes.sum() - limits.sum()]] += 1
        rebalance_round(graph, labels, limits, pins)

    def without_strays(self, graph: Graph, labels: Ints) -> Ints:
        """The partition with its stray pieces given to their neighbours, if that costs little."""
        if count_pieces(graph, labels) == len(self.limits):
            return labels
        joined = labels.copy()
        make_contiguous(graph, joined, self.limits)
        self.rebalance(graph, joined)
        excess, cut = self.rank(graph, labels)
        return joined if self.rank(graph, joined) <= (excess, cut * _WHOLENESS) else labels


class Battle:
    def __init__(self, habitat: Habitat, bounds: Bounds, targets: Longs, rules: Rules) -> None:
        self.habitat, self.bounds = habitat, bounds
        graph, inhabited = habitat.graph, len(habitat.vertices)
        self.colonies = found_colonies(graph, inhabited, habitat.labels, targets, rules.pheromone_min)
        edge_weight = int(graph.edge_weights.sum()) // 2
        self.round = Round(1, edge_weight, bounds.floors, bounds.limits, habitat.labels.copy())
        self.iteration = 0

    def begin_round(self, iterations: int, held_clock: float = 0.0) -> None:
        self.round, self.iteration = self.round._replace(iterations=iterations, held_clock=held_clock), 0
        self.colonies.tally[[BEST_EXCESS, BEST_CUT]] = np.iinfo(np.int64).max
        self.colonies.tally[[JOLTED, PLATEAU_LENGTH]] = 0

    def shorten_round(self, iterations: int) -> None:
        self.round = self.round._replace(iterations=max(iterations, self.iteration + 1))

    def advance(self, rules: Rules, random: Random, most: int, final_rebalancing: bool = True) -> int:
        """Do up to `most` iterations of the round, and say how many."""
        graph = self.habitat.graph
        most = min(most, 1 + _SLICE_WORK // (len(graph.neighbours) + 8 * graph.vertex_count))
        first, last = self.iteration, min(self.iteration + most, self.round.iterations)
        self.iteration, due = iterate(graph, self.colonies, rules, self.round, random, first, last)
        if due or (self.over and final_rebalancing):
            self.rebalance(rules)
        return self.iteration - first

    @property
    def over(self) -> bool:
        return self.iteration == self.round.iterations

    def take_counts(self) -> dict[str, int]:
        """What has happened since they were last taken."""
        counts = {name: int(self.colonies.tally[place]) for name, place in COUNTS.items()}
        self.colonies.tally[list(COUNTS.values())] = 0
        return counts

    @property
    def since_jolt(self) -> int:
        """Iterations since this round's last jolt; the length of the round if it has had none."""
        tally = self.colonies.tally
        return int(self.iteration - tally[LAST_JOLT]) if tally[JOLTED] else self.round.iterations

    def news(self, rules: Rules) -> str:
        if self.colonies.tally[JOLTED] and self.since_jolt < _JOLT_NEWS:
            return "the cut had stalled, so a jolt has swapped the owners of random vertices."
        if clock_at(self.round, self.iteration) > rules.inflexion:
            return "the animats calm down, and the territories are forced into balance more often."
        return "animats mark their territory with pheromone, and attack along its borders."

    def rebalance(self, rules: Rules) -> None:
        labels = self.colonies.owners.copy()
        self.bounds.rebalance(self.habitat.graph, labels, self.habitat.pins)
        self.adopt(labels, rules)
        record_if_good(self.colonies, self.round)

    def adopt(self, labels: Ints, rules: Rules) -> None:
        adopt(self.habitat.graph, self.colonies, labels, rules.pheromone_min)
