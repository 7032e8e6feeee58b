"""The generational scheme's parameters."""

from collections.abc import Mapping
from typing import Any, ClassVar

from antmesh.runs.parameters import Parameter, Parameters
from antmesh.runs.problem import Problem


def _generations(problem: Problem) -> int:
    return min(12, 2 + 200_000 // problem.graph.vertex_count)


class GenerationalParameters(Parameters):
    published: ClassVar[Mapping[str, Any]] = {"population": 50, "noise": 0.1, "polishing": False}

    crossover = Parameter(0.3, 0, 1, "The chance that a pair crosses over rather than mutates.", primary=True)
    mutation_bias = Parameter(
        0.5, 0, 8, "How much dearer an edge is far from the old cut, when a cycle is cut again.", primary=True
    )
    bias_reach = Parameter(
        3, 1, 12, "The distance from the old cut at which that bias is full.", primary=True
    )
    crossover_bias = Parameter(0.3, 0, 2, "How much dearer the edges are that neither parent cuts.")
    noise = Parameter(0.4, 0, 2, "The random part of every edge's cost.", primary=True)
    polishing = Parameter(True, 0, 1, "Whether FM refines each biased cut under the true costs.")
    shortest_cycle = Parameter(4, 2, 8, "The fewest subdomains in a mutation's cycle.")
    longest_cycle = Parameter(8, 3, 16, "The most subdomains in a mutation's cycle.")
    population = Parameter(4, 2, 50, "How many partitions evolve together.", live=False)
    generations = Parameter(
        12, 1, 1000, "How many generations are bred; a time limit overrides it.", scaled=_generations
    )
