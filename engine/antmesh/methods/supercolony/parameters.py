"""The supercolony's parameters. Each ingredient is switched off by a value of 0."""

from antmesh.runs.parameters import Parameter, Parameters
from antmesh.runs.problem import Problem


def _effort(problem: Problem) -> int:
    """Fewer trials on large graphs, so that the wait grows more slowly than the graph."""
    return round(min(24, max(2, 6000 / (1 + problem.graph.edge_count) ** 0.5)))


class SupercolonyParameters(Parameters):
    heat = Parameter(
        0.65, 0.2, 1.2, "Where annealing starts, as a share of the heat that dissolves borders.", primary=True
    )
    sweeps = Parameter(
        350, 0, 4000, "Sweeps of the borders in each annealing; a time limit stretches it.", primary=True
    )
    region = Parameter(
        8, 0, 32, "The most parts in a region; 0 keeps trials to the whole graph.", primary=True
    )
    ants = Parameter(0.03, 0, 1, "The share of the work that goes to raids by MACO's ants.", primary=True)
    recombination = Parameter(0.15, 0, 1, "The share that goes to crossing colonies; 0 stops all merging.")
    resettling = Parameter(0.45, 0, 1, "The share that goes to partitioning regions afresh.")
    reheating = Parameter(0.35, 0, 1, "The share that goes to annealing a partition again.")
    flow_depth = Parameter(20, 0, 60, "Layers on each side of a border that a minimum cut may cross.")
    colonies = Parameter(32, 1, 64, "The most colonies that are founded, in the first quarter of the run.")
    effort = Parameter(
        24,
        1,
        1000,
        "The work without a time limit, in trials on the whole graph.",
        live=False,
        scaled=_effort,
    )
