"""MACO's colonies on a partition of the test's choosing."""

import numpy as np

from antmesh.compiled import rng
from antmesh.methods.maco.colonies import Colonies
from antmesh.methods.maco.parameters import MacoParameters
from antmesh.runs.problem import pose


def settled(graph, owners, k, imbalance=0.03, **params):
    problem = pose(graph, k, imbalance=imbalance)
    colonies = Colonies(problem.limits, MacoParameters(problem, params), rng.seeded(1))
    colonies.settle(graph, np.array(owners, np.int32))
    colonies.plan(10**9)
    return colonies


def active_ants(colonies):
    return colonies.habitat.ants[: colonies.params.ants * len(colonies.habitat.nests)]


def cell_at(colonies, column, row):
    return row * colonies.state["columns"] + column


def carried(colonies):
    pieces, vertices = colonies.world.food.pieces, []
    for ant in active_ants(colonies):
        vertex = ant["cargo"]
        for _ in range(ant["load"]):
            vertices.append(int(vertex))
            vertex = pieces["next"][vertex]
    return vertices


def run_epochs(run, epochs):
    """Step an endless run, and return its snapshot."""
    end = run.ticks + epochs * run.epoch_ticks
    while run.ticks < end:
        run.step(end - run.ticks)
    return run.snapshot()
