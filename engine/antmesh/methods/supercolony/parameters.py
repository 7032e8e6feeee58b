"""The supercolony's parameters. Each ingredient is switched off by a value of 0."""

from antmesh.runs.parameters import Parameter, Parameters, retired
from antmesh.runs.problem import Problem


def _effort(problem: Problem) -> int:
    """Fewer trials on large graphs, so that the wait grows more slowly than the graph."""
    return round(min(24, max(4, 6000 / (1 + problem.graph.edge_count) ** 0.5)))


class SupercolonyParameters(Parameters):
    heat = Parameter(
        0.8, 0.2, 1.2, "Where annealing starts, as a share of the heat that dissolves borders.", primary=True
    )
    sweeps = Parameter(
        500, 0, 4000, "Sweeps of the borders in each annealing; a time limit stretches it.", primary=True
    )
    colonies = Parameter(32, 1, 64, "The most colonies that are founded, early in the run.", primary=True)
    recombination = Parameter(
        0.1, 0, 1, "The share of the work that goes to crossing colonies; 0 stops all merging."
    )
    reheating = Parameter(0.9, 0, 1, "The share that goes to annealing a colony again.")
    effort = Parameter(24, 1, 1000, "The work without a time limit, in trials.", live=False, scaled=_effort)
    ants, resettling = retired(0.03, 0, 1), retired(0.45, 0, 1)
    region, flow_depth = retired(8, 0, 32), retired(20, 0, 60)
