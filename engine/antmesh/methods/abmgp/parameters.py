"""ABMGP's parameters. The defaults are those of the thesis's Table 4.1, except in an endless run."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from antmesh.methods.abmgp.colonies import Rules
from antmesh.runs.parameters import Parameter, Parameters, if_endless
from antmesh.runs.problem import Problem

LARGEST_FLAT = 1500
"""Graphs with more vertices than this are coarsened by default."""


class Schedule(NamedTuple):
    """The rounds of one level."""

    rounds: int
    iterations: int
    everywhere: bool
    """Whether the animats live on the whole level, rather than along its borders."""
    rounds_a_start: int
    """After this many rounds on the whole level, the colonies start again from a random partition."""


def _hunger(problem: Problem) -> float:
    """With many parts, small differences between neighbours add up along a chain of them."""
    return min(problem.k, 40.0) if problem.endless else 0.0


class AbmgpParameters(Parameters):
    solve_only = frozenset({"rounds", "iterations", "local_optimization", "multilevel", "final_rebalancing"})
    published: ClassVar[Mapping[str, Any]] = {
        "multilevel": False,
        "final_rebalancing": False,
        "evaporation": 0.08,
        "ants": 1.8,
        "underdog": 2,
        "hunger": 0,
        "flanking": 0,
        "rebalancing": 0.2,
        "jolt_rate": 0.05,
    }

    alpha = Parameter(1.0, 0, 5, "How strongly pheromone draws an animat to a vertex (α).", primary=True)
    beta = Parameter(
        0.0, 0, 8, "How strongly an animat prefers vertices that its colony surrounds (β).", primary=True
    )
    evaporation = Parameter(
        0.08,
        0,
        1,
        "The share of the pheromone that is lost in each iteration (ε).",
        primary=True,
        scaled=if_endless(0.2, 0.08),
    )
    ants = Parameter(
        1.8,
        1,
        6,
        "Animats for each vertex; a lone one must stay, so at 1 nobody fights (ι).",
        primary=True,
        scaled=if_endless(2.1, 1.8),
    )
    activation = Parameter(0.9, 0, 1, "The probability that an animat acts, early in a round (π).")
    mobility = Parameter(0.9, 0, 1, "The probability that a defensive animat moves rather than stays.")
    underdog = Parameter(
        2.0,
        0,
        100,
        "How much a fight favours the colony that is further below its target (the factor in φ size).",
        scaled=if_endless(30.0, 2.0),
    )
    hunger = Parameter(
        0.0,
        0,
        100,
        "How much a fight favours the colony that has long been below its target.",
        scaled=_hunger,
    )
    flanking = Parameter(
        0.0,
        0,
        10,
        "How much a fight favours the colony that holds more of the target's neighbours.",
        scaled=if_endless(2.6, 0.0),
    )
    inflexion = Parameter(0.65, 0, 1, "The share of a round after which the animats calm down (ς start).")
    standstill = Parameter(1.15, 1, 3, "When they would stand still, in lengths of a round (ς stop).")
    pheromone_min = Parameter(1.0, 0.01, 10, "The least pheromone of a colony on a vertex (ρ min).")
    pheromone_max = Parameter(500.0, 10, 1000, "The most pheromone of a colony on a vertex (ρ max).")
    rebalancing = Parameter(
        0.2, 0, 1, "How often the territories are forced back into balance (ϱ).", scaled=if_endless(0.0, 0.2)
    )
    final_rebalancing = Parameter(True, 0, 1, "Whether every round ends with a rebalancing too.")
    plateau_length = Parameter(20, 1, 200, "Iterations on a plateau before a jolt (φ count).")
    plateau_width = Parameter(
        0.025, 0, 0.2, "How far the cut may vary on a plateau, as a share of the edges (φ width)."
    )
    jolt_rate = Parameter(
        0.05,
        0,
        0.5,
        "The share of the vertices whose owners a jolt swaps (ν).",
        scaled=if_endless(0.0, 0.05),
    )
    rounds = Parameter(
        20, 1, 200, "The number of rounds; each finer level has two fifths as many (γ).", live=False
    )
    iterations = Parameter(
        500, 10, 5000, "Iterations in a round; a coarsened graph takes fewer (σ).", live=False
    )
    local_optimization = Parameter(True, 0, 1, "Whether Kernighan-Lin polishes the best of each round.")
    multilevel = Parameter(
        False,
        0,
        1,
        f"Whether to fight on a coarsened graph first; on by itself above {LARGEST_FLAT:,} vertices.",
        live=False,
        scaled=lambda problem: problem.graph.vertex_count > LARGEST_FLAT,
    )
    band = Parameter(3, 1, 10, "How many vertices deep the fighting goes on a finer level.")

    def rules(self) -> Rules:
        return Rules(*(float(getattr(self, name)) for name in Rules._fields))

    def schedule(self, level: int, top: int) -> Schedule:
        """The thesis's on a single level. With more, many short rounds do better than a few long ones."""
        if top == 0:
            return Schedule(self.rounds, self.iterations, True, self.rounds)
        if level == top:
            return Schedule(self.rounds, math.ceil(self.iterations / 4), True, 4)
        return Schedule(math.ceil(0.4 * self.rounds), math.ceil(self.iterations / 12), False, 1)
